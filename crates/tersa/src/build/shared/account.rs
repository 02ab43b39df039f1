//! The summary of a reading, in a form that travels between machines.

use std::collections::BTreeMap;
use std::mem::discriminant;

use borsh::{BorshDeserialize, BorshSerialize};
use tersa_corpus::Summary;

use crate::Format;

/// What a [`Summary`] says, in words. Every method takes O(1) time.
#[derive(Debug, Clone, Default, BorshSerialize, BorshDeserialize)]
pub struct Account {
    documents: u64,
    files: BTreeMap<String, u64>,
    skipped: BTreeMap<String, u64>,
    /// The first of each kind: that kind, its message and its advice.
    warnings: Vec<[String; 3]>,
}

impl Account {
    /// The account of `summary`.
    #[doc(hidden)]
    pub fn of(summary: &Summary) -> Self {
        let in_words = |warning: &tersa_corpus::Warning| {
            [
                format!("{:?}", discriminant(warning)),
                warning.to_string(),
                warning.advice().to_owned(),
            ]
        };
        Self {
            documents: summary.documents(),
            files: summary.files().map(|(format, count)| (format.to_string(), count)).collect(),
            skipped: summary.skipped().map(|(reason, count)| (reason.to_string(), count)).collect(),
            warnings: summary.warnings().iter().map(in_words).collect(),
        }
    }

    /// How many documents were read.
    pub fn documents(&self) -> u64 {
        self.documents
    }

    /// How many files were read in each format.
    pub fn files(&self) -> impl Iterator<Item = (Format, u64)> {
        self.files.iter().filter_map(|(name, &count)| Some((name.parse().ok()?, count)))
    }

    /// How many things were left out for each reason, which is a plural noun.
    pub fn skipped(&self) -> impl Iterator<Item = (&str, u64)> {
        self.skipped.iter().map(|(reason, &count)| (reason.as_str(), count))
    }

    /// The first warning of each kind, and what the command would add to its message.
    pub fn warnings(&self) -> impl Iterator<Item = (&str, &str)> {
        self.warnings.iter().map(|[_, message, advice]| (message.as_str(), advice.as_str()))
    }

    /// Adds the account of another reading.
    #[doc(hidden)]
    pub fn absorb(&mut self, other: &Self) {
        self.documents += other.documents;
        for (sums, more) in [(&mut self.files, &other.files), (&mut self.skipped, &other.skipped)] {
            for (name, count) in more {
                *sums.entry(name.clone()).or_default() += count;
            }
        }
        for warning in &other.warnings {
            if self.warnings.iter().all(|known| known[0] != warning[0]) {
                self.warnings.push(warning.clone());
            }
        }
    }
}
