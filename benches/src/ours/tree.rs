//! The suffix trees. A query is a row, and works on the parent of that row's leaf.

use std::time::Instant;

use anyhow::{Context, Result};
use tersa::csa::{AnyCsa, Csa, Options, Row};
use tersa::cst::{Form, Node, SampledTree, SuffixTree};
use tersa::store::{self, Persist};
use tersa_benches::{Reply, Request, Setting, digest, serve, timed, timed_digest};

type Tree = SuffixTree<AnyCsa>;

/// A subject is such as `tree:sadakane:small`.
pub(crate) fn drive(setting: &Setting) -> Result<()> {
    let kind = setting.subject.split(':').nth(1).context("a subject has three parts")?.parse()?;
    let form = if setting.subject.ends_with("small") { Form::Small } else { Form::Fast };
    let mut opened: Option<Tree> = None;
    serve(|request| {
        if !matches!(request.task.as_str(), "build" | "open") {
            return Ok(query(opened.as_ref().context("no tree is open")?, request));
        }
        let started = Instant::now();
        if request.task == "build" || !setting.store.exists() {
            store::save(
                &Tree::new(setting.read_text()?, &Options::new().kind(kind), form)?,
                &setting.store,
            )?;
        }
        Ok(Some((started.elapsed(), opened.insert(store::open(&setting.store)?).size_in_bytes())))
    })
}

/// Its size is that of all but its suffix array.
pub(crate) fn drive_sampled(setting: &Setting) -> Result<()> {
    let tree = SampledTree::<AnyCsa>::new(setting.read_text()?, &Options::new(), 32.try_into()?)?;
    let size = tree.size_in_bytes() - tree.csa().size_in_bytes();
    serve(|request| Ok(timed(|| size, |size| size).filter(|_| request.task == "open")))
}

fn query(tree: &Tree, request: &Request) -> Reply {
    let parent = |node: Node| tree.parent(node).unwrap_or(tree.root());
    let leaves: Vec<Node> =
        request.numbers().into_iter().filter_map(|row| tree.leaf(Row(row))).collect();
    let nodes: Vec<Node> = leaves.iter().copied().map(parent).collect();
    let each = |step: &dyn Fn(usize) -> Option<Node>| {
        let rows = |node: Option<Node>| tree.rows(node.unwrap_or(tree.root()));
        let answer = |found: Vec<_>| {
            digest(found.into_iter().map(rows).flat_map(|rows| [rows.start().0, rows.len()]))
        };
        timed(|| (0..nodes.len()).map(step).collect(), answer)
    };
    match request.task.as_str() {
        "parent" => each(&|at| tree.parent(nodes[at])),
        "depth" => timed_digest(&nodes, |&node| tree.string_depth(node)),
        "link" => each(&|at| tree.suffix_link(nodes[at])),
        "lca" => {
            each(&|at| Some(tree.lowest_common_ancestor(nodes[at], nodes[(at + 1) % nodes.len()])))
        }
        "child" => {
            // The symbol that leads back to the leaf, if any does.
            let symbol = |at: usize| {
                let row = [tree.rows(leaves[at]).start()];
                tree.csa()
                    .first_symbol(tree.csa().advance_many(&row, tree.string_depth(nodes[at]))?[0])
            };
            let symbols: Vec<Option<u8>> = (0..nodes.len()).map(symbol).collect();
            each(&|at| tree.child(nodes[at], symbols[at]?))
        }
        _ => None,
    }
}
