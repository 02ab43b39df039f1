//! What has been measured.

use serde::Serialize;

/// One figure. Less is better in every unit.
#[derive(Debug, Clone, Serialize)]
pub(super) struct Measurement {
    pub(super) suite: String,
    pub(super) corpus: String,
    pub(super) metric: String,
    pub(super) subject: String,
    pub(super) value: f64,
    pub(super) unit: &'static str,
}

#[derive(Debug, Default, Serialize)]
pub(super) struct Results(Vec<Measurement>);

impl Results {
    /// Records a figure for a suite, corpus, metric and subject.
    pub(super) fn add(&mut self, case: [&str; 4], value: f64, unit: &'static str) {
        eprintln!("{:<60} {:>9} {unit}", case.join("/"), rounded(value));
        let [suite, corpus, metric, subject] = case.map(str::to_owned);
        self.0.push(Measurement { suite, corpus, metric, subject, value, unit });
    }

    pub(super) fn get(&self, case: [&str; 4]) -> Option<f64> {
        let is_case =
            |one: &&Measurement| [&one.suite, &one.corpus, &one.metric, &one.subject] == case;
        self.0.iter().find(is_case).map(|found| found.value)
    }

    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &Measurement> + Clone {
        self.0.iter()
    }

    pub(super) fn of_suite(&self, suite: &str) -> impl Iterator<Item = &Measurement> + Clone {
        self.0.iter().filter(move |one| one.suite == suite)
    }
}

/// The different items, in order of first appearance.
pub(super) fn distinct<T: PartialEq>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut found = Vec::new();
    for item in items {
        if !found.contains(&item) {
            found.push(item);
        }
    }
    found
}

/// With three significant digits, or all before the point.
pub(super) fn rounded(value: f64) -> String {
    let decimals = (2.0 - value.log10().floor()).clamp(0.0, 4.0) as usize;
    format!("{value:.decimals$}")
}
