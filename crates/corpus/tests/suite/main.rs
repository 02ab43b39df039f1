//! Every format, and the decision between them.

mod bed;
mod decisions;
mod delimited;
mod files;
mod json;
mod portions;
mod reading;
mod sequences;
mod streams;
#[cfg(feature = "parquet")]
mod tables;
