//! Every structure against naive scans, and against its formulas.

mod compressed;
mod integers;
mod interfaces;
mod parentheses;
mod sequences;
