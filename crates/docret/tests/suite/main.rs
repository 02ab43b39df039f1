//! Boundaries and retrieval against naive scans.

mod boundaries;
mod retrieval;
