//! The facade against naive scans, and its files against damage and time.

mod analyses;
mod answers;
mod files;
mod golden;
mod oracle;
mod retrieval;
