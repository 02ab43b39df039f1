//! The choice of cases.

/// Words that a case's name must all hold.
#[derive(Debug)]
pub(super) struct Filter {
    words: Vec<String>,
}

impl Filter {
    pub(super) fn new(words: Vec<String>) -> Self {
        Self { words }
    }

    /// Whether the case with this suite, corpus, metric and subject is chosen.
    pub(super) fn takes(&self, case: [&str; 4]) -> bool {
        let name = case.join("/") + "$";
        self.words.iter().all(|word| word.split(',').any(|choice| name.contains(choice)))
    }
}

#[test]
fn every_word_must_match_in_one_of_its_forms() {
    let filter = Filter::new(vec!["query/dna".into(), "fm$,genedex".into()]);
    assert!(filter.takes(["query", "dna", "count", "tersa-fm"]));
    assert!(!filter.takes(["query", "dna", "count", "tersa-fm-avx2"]));
    assert!(!filter.takes(["build", "dna", "time", "genedex"]));
}
