//! The answers of every kind of suffix array, and the properties that define each.

mod conformance;
mod coordinates;
mod fm;
mod merging;
mod scanning;
mod stored_text;
mod structure;
