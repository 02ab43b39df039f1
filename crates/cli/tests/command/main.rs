//! The command as scripts see it.

mod analyses;
mod building;
mod queries;
mod retrieval;
mod sandbox;
