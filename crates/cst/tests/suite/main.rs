//! Every structure and job against naive ones.

mod jobs;
mod naive;
mod searches;
mod tree;
