//! The stretches and the cleaned files, against a naive set of windows.

mod files;
mod naive;
mod spans;
