//! Every structure and job against naive ones.

mod forged;
mod jobs;
mod naive;
mod overlap;
mod searches;
mod tree;
