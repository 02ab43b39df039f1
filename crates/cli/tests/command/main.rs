//! The command as scripts see it.

mod building;
mod queries;
mod sandbox;
