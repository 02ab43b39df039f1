//! The results as Markdown tables.

use super::results::{Results, distinct, rounded};
use super::targets::Outcome;
use crate::corpora::{QUICK, STANDARD};

pub(super) fn markdown(results: &Results, outcomes: &[Outcome]) -> String {
    let suites = distinct(results.iter().map(|one| one.suite.as_str()));
    let mut sections: Vec<String> = suites.iter().map(|suite| figures(results, suite)).collect();
    if !outcomes.is_empty() {
        sections.push(targets(outcomes));
    }
    sections.join("\n")
}

/// The texts that all subjects take share their tables. Any other corpus has its own.
fn figures(results: &Results, suite: &str) -> String {
    let corpora = distinct(results.of_suite(suite).map(|one| one.corpus.as_str()));
    let (usual, others): (Vec<&str>, Vec<&str>) =
        corpora.iter().partition(|corpus| STANDARD.contains(corpus) || QUICK.contains(corpus));
    let groups = [&usual[..]].into_iter().chain(others.chunks(1)).filter(|group| !group.is_empty());
    groups.map(|corpora| tables(results, suite, corpora)).collect::<Vec<_>>().join("\n")
}

/// A row for each subject and a column for each metric.
fn tables(results: &Results, suite: &str, corpora: &[&str]) -> String {
    let all = results.of_suite(suite).filter(|one| corpora.contains(&one.corpus.as_str()));
    let subjects = distinct(all.clone().map(|one| one.subject.as_str()));
    let metrics = distinct(all.map(|one| (one.metric.as_str(), one.unit.as_str())));
    let tables = metrics.chunks(5).map(|metrics| {
        let heads = metrics.iter().map(|(metric, unit)| format!("{metric}, {unit}"));
        let rows = subjects.iter().filter_map(|&subject| {
            let cells: Vec<String> = (metrics.iter())
                .map(|(metric, _)| {
                    let value = |&corpus: &&str| results.get([suite, corpus, metric, subject]);
                    joined(corpora.iter().map(|corpus| value(corpus).map(rounded)).collect())
                })
                .collect();
            cells.iter().any(|cell| !cell.is_empty()).then(|| row(subject, cells))
        });
        row("", heads)
            + &row("---", metrics.iter().map(|_| "---".into()))
            + &String::from_iter(rows)
    });
    let tables = tables.collect::<Vec<_>>().join("\n");
    format!("### {suite}: {}\n\n{tables}", corpora.join(" / "))
}

fn targets(outcomes: &[Outcome]) -> String {
    let mut table =
        "### Targets\n\n| Target | Corpora | Goal | Measured |\n|---|---|---|---|\n".to_owned();
    for group in outcomes.chunk_by(|one, other| one.target == other.target) {
        let goals: Vec<&str> = group.iter().map(|one| one.goal.as_str()).collect();
        let goals = if distinct(&goals).len() == 1 { &goals[..1] } else { &goals };
        let measured = |one: &Outcome| match one.is_met {
            Some(false) => Some(format!("**{}** (missed)", rounded(one.measured))),
            _ => Some(rounded(one.measured)),
        };
        let corpora = joined(group.iter().map(|one| Some(one.corpus.clone())).collect());
        let measured = joined(group.iter().map(measured).collect());
        table += &row(group[0].target, [corpora, goals.join(" / "), measured]);
    }
    table
}

fn row(first: &str, cells: impl IntoIterator<Item = String>) -> String {
    cells.into_iter().fold(format!("| {first} |"), |row, cell| format!("{row} {cell} |")) + "\n"
}

/// One cell for the values of all corpora. It is empty if there are none.
fn joined(values: Vec<Option<String>>) -> String {
    match values.iter().any(Option::is_some) {
        true => values
            .iter()
            .map(|value| value.as_deref().unwrap_or("–"))
            .collect::<Vec<_>>()
            .join(" / "),
        false => String::new(),
    }
}
