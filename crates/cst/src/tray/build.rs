//! A tray from sorted strings.

use std::ops::Range;

use tersa_csa::Symbol;

use super::search::{NONE, Node, Strings, Tray};
use crate::hash_index::HashIndex;

impl Tray {
    /// Builds it in time linear in the number of strings, apart from sorting the symbols of its edges
    /// and balancing the children of each node.
    pub(super) fn new<S: Symbol>(strings: &impl Strings<S>) -> Self {
        Self::of_trie(compacted_trie(strings))
    }

    /// Gives each of `nodes` an array or a search tree of its children.
    fn of_trie(mut nodes: Vec<Node>) -> Self {
        let mut alphabet: Vec<u32> =
            nodes[..nodes.len() - 1].iter().map(|node| node.symbol).collect();
        alphabet.sort_unstable();
        alphabet.dedup();

        let mut arrays = Vec::new();
        for number in 0..nodes.len() {
            let children = nodes[number].children[0]..nodes[number].children[1];
            let weight = |child: usize| nodes[child].ranks[1] - nodes[child].ranks[0];
            let mut heavy = children.clone().filter(|&child| weight(child) >= alphabet.len());
            let (first_heavy, second_heavy) = (heavy.next(), heavy.next());
            if second_heavy.is_none() {
                nodes[number].entry = balance(&mut nodes, children, first_heavy);
                continue;
            }
            let start = arrays.len();
            arrays.resize(start + alphabet.len(), NONE);
            for child in children {
                let code = alphabet.partition_point(|&symbol| symbol < nodes[child].symbol);
                arrays[start + code] = child;
            }
            (nodes[number].has_array, nodes[number].entry) = (1, start);
        }

        let codes: Vec<(u64, usize)> =
            alphabet.iter().map(|&symbol| symbol.into()).zip(0..).collect();
        let codes = HashIndex::new(&codes);
        Self { alphabet: alphabet.into(), codes, nodes: nodes.into(), arrays: arrays.into() }
    }
}

/// Links `siblings` into a search tree, and returns its top. That is `top` if given, and else the
/// sibling at the middle of their weight. So the weight halves with each level of this recursion.
fn balance(nodes: &mut [Node], siblings: Range<usize>, top: Option<usize>) -> usize {
    let own = &nodes[siblings.clone()];
    let (Some(first), Some(last)) = (own.first(), own.last()) else { return NONE };
    let middle = first.ranks[0].midpoint(last.ranks[1]);
    let top = top.unwrap_or(siblings.start + own.partition_point(|node| node.ranks[1] <= middle));
    nodes[top].sides =
        [siblings.start..top, top + 1..siblings.end].map(|side| balance(nodes, side, None));
    top
}

/// A node whose last string has not been seen yet.
#[derive(Debug, Clone, Copy, Default)]
struct Open {
    depth: usize,
    first_rank: usize,
    /// Where its children start among the nodes that wait for their parent.
    first_waiting: usize,
}

/// The nodes of the trie, by one sweep over the strings with a stack of the open nodes.
///
/// The children of a node must be adjacent, so a node that has ended waits until its parent ends too.
/// All its siblings are then known, and they move to the list together.
fn compacted_trie<S: Symbol>(strings: &impl Strings<S>) -> Vec<Node> {
    let (mut nodes, mut waiting) = (Vec::<Node>::new(), Vec::<Node>::new());
    let mut close = |node: Open, end_rank: usize, waiting: &mut Vec<Node>| {
        let first_child = nodes.len();
        for child in waiting.drain(node.first_waiting..) {
            nodes.push(Node { symbol: strings.symbol(child.ranks[0], node.depth).into(), ..child });
        }
        waiting.push(Node {
            symbol: 0,
            has_array: 0,
            entry: NONE,
            depth: node.depth,
            ranks: [node.first_rank, end_rank],
            children: [first_child, nodes.len()],
            sides: [NONE; 2],
        });
    };
    let mut open: Vec<Open> = Vec::new();
    let deepest = |open: &[Open]| open.last().map_or(0, |node| node.depth);
    for rank in 0..strings.count() {
        if strings.len(rank) > deepest(&open) {
            open.push(Open {
                depth: strings.len(rank),
                first_rank: rank,
                first_waiting: waiting.len(),
            });
        }
        let shared = strings.shared(rank + 1);
        while let Some(ended) = open.pop_if(|node| node.depth > shared) {
            // The next string forks off the edge above the node that has ended.
            if deepest(&open) < shared {
                open.push(Open { depth: shared, ..ended });
            }
            close(ended, rank + 1, &mut waiting);
        }
    }
    close(Open::default(), strings.count(), &mut waiting);
    nodes.append(&mut waiting);
    nodes
}
