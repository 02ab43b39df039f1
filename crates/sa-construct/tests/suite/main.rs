//! The sorters and the arrays that follow from a suffix array, in memory and stored.

mod reference;
mod sorting;
mod stored;
