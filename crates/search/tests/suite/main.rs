//! Every search against a naive one.

mod automata;
mod fixture;
mod inexact;
mod naive;
mod ngrams;
mod regex;
mod smems;
