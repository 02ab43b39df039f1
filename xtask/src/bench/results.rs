//! What has been measured.

use serde::{Deserialize, Serialize};

/// One figure. Less is better in every unit.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(super) struct Measurement {
    pub(super) suite: String,
    pub(super) corpus: String,
    pub(super) metric: String,
    pub(super) subject: String,
    pub(super) value: f64,
    pub(super) unit: String,
}

impl Measurement {
    fn case(&self) -> [&str; 4] {
        [&self.suite, &self.corpus, &self.metric, &self.subject].map(String::as_str)
    }
}

#[derive(Debug, Default, Serialize, Deserialize)]
pub(super) struct Results(Vec<Measurement>);

impl Results {
    /// Records a figure for a suite, corpus, metric and subject.
    pub(super) fn add(&mut self, case: [&str; 4], value: f64, unit: &'static str) {
        eprintln!("{:<60} {:>9} {unit}", case.join("/"), rounded(value));
        let [suite, corpus, metric, subject] = case.map(str::to_owned);
        self.0.push(Measurement { suite, corpus, metric, subject, value, unit: unit.to_owned() });
    }

    pub(super) fn get(&self, case: [&str; 4]) -> Option<f64> {
        self.0.iter().find(|one| one.case() == case).map(|found| found.value)
    }

    /// These results, with `earlier` ones for the cases that they lack, in the order of the earlier.
    pub(super) fn over(self, mut earlier: Self) -> Self {
        for newer in self.0 {
            match earlier.0.iter_mut().find(|older| older.case() == newer.case()) {
                Some(older) => *older = newer,
                None => earlier.0.push(newer),
            }
        }
        earlier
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
