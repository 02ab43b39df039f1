//! The command as scripts see it.

mod analyses;
mod building;
mod changes;
#[cfg(unix)]
mod corpora;
#[cfg(unix)]
mod faults;
mod genomes;
#[cfg(unix)]
mod guides;
mod hard_cases;
mod inputs;
#[cfg(target_os = "linux")]
mod odd_files;
#[cfg(unix)]
mod peers;
mod queries;
mod retrieval;
mod sandbox;
#[cfg(target_os = "linux")]
mod system;
#[cfg(unix)]
mod trees;
