//! The facade against naive scans, and its files against damage and time.

mod analyses;
mod answers;
mod changes;
#[cfg(feature = "cluster")]
mod cluster;
mod damage;
mod files;
mod golden;
mod golden_structures;
mod huge;
mod inexact;
mod joins;
mod lines;
mod memory;
mod monitor;
mod oracle;
mod retrieval;
mod sync;
mod tokens;
