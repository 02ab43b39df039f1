//! The shape of one block's tree: a 4-ary Huffman tree over the symbols that occur in it.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::layout::{Edge, MAX_DEPTH};

/// A tree, with the nodes numbered and their digits placed in order of falling weight.
#[derive(Debug)]
pub(super) struct Shape {
    pub(super) root: Edge,
    pub(super) nodes: Vec<[Edge; 4]>,
    /// The position of each node's first digit, and then the number of digits.
    pub(super) starts: Vec<u32>,
    /// The code of each symbol, as in [`Entries::code`](super::layout::Entries::code).
    pub(super) codes: Vec<u32>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Subtree {
    /// The weight, with each rare symbol raised to a floor.
    priority: u32,
    top: Top,
    weight: u32,
    height: u32,
}

/// Among equal weights, leaves merge first, which keeps the tree shallow.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Top {
    Leaf { symbol: usize },
    Node { merge: usize },
}

impl Shape {
    /// The tree for symbols that occur `counts` times.
    pub(super) fn new(counts: &[u32]) -> Self {
        // Raising the floor flattens the tree at its rarest symbols, where that costs least.
        let merges = (0..).find_map(|doublings| merge(counts, 1 << doublings)).unwrap_or_default();
        let mut starts = vec![0];
        for children in merges.iter().rev() {
            let weight: u32 = children.iter().map(|child| child.weight).sum();
            starts.push(starts[starts.len() - 1] + weight);
        }
        let mut shape =
            Self { root: Edge::default(), nodes: Vec::new(), starts, codes: vec![0; counts.len()] };
        if merges.is_empty() {
            let only = counts.iter().position(|&count| count > 0);
            shape.root = Edge::to_leaf(only.unwrap_or(0), 0);
            if let Some(symbol) = only {
                shape.codes[symbol] = 1;
            }
        }

        // The digits to each node, and how many bits they take.
        let mut paths = vec![(0u32, 0u32); merges.len()];
        let mut before = [0u32; 4];
        for (number, children) in merges.iter().rev().enumerate() {
            // The heaviest child gets the rarest digit so far. The four totals then differ by at
            // most a block's length, which keeps each within the 16 bits that a line has for it.
            let mut digits = [0, 1, 2, 3];
            digits.sort_by_key(|&digit| before[digit]);
            let (path, bits) = paths[number];
            let mut node = [Edge::to_leaf(0, 0); 4];
            for (child, digit) in children.iter().rev().zip(digits) {
                let path = path | (digit as u32) << bits;
                let shift = -(before[digit] as i32);
                node[digit] = match child.top {
                    Top::Leaf { symbol } => {
                        shape.codes[symbol] = path | 4 << bits;
                        Edge::to_leaf(symbol, shift)
                    }
                    Top::Node { merge } => {
                        let child = merges.len() - 1 - merge;
                        paths[child] = (path, bits + 2);
                        Edge::to_node(child, shift + shape.starts[child] as i32)
                    }
                };
                before[digit] += child.weight;
            }
            shape.nodes.push(node);
        }
        debug_assert!(before.iter().all(|&total| total <= u16::MAX.into()));
        shape
    }
}

/// Huffman's algorithm, with every weight raised to at least `floor`. Returns the nodes with the root
/// last, each as its children with the lightest first. Returns `None` if the tree is too deep.
fn merge(counts: &[u32], floor: u32) -> Option<Vec<Vec<Subtree>>> {
    let leaves = counts.iter().enumerate().filter(|&(_, &weight)| weight > 0);
    let mut heap: BinaryHeap<Reverse<Subtree>> = leaves
        .map(|(symbol, &weight)| {
            Reverse(Subtree {
                priority: weight.max(floor),
                top: Top::Leaf { symbol },
                weight,
                height: 0,
            })
        })
        .collect();
    let mut merges = Vec::new();
    while heap.len() > 1 {
        // Only the first node may have fewer than four children.
        let arity = (heap.len() - 2) % 3 + 2;
        let children: Vec<Subtree> = (0..arity).filter_map(|_| Some(heap.pop()?.0)).collect();
        heap.push(Reverse(Subtree {
            priority: children.iter().map(|child| child.priority).sum(),
            top: Top::Node { merge: merges.len() },
            weight: children.iter().map(|child| child.weight).sum(),
            height: children.iter().fold(0, |height, child| height.max(child.height + 1)),
        }));
        merges.push(children);
    }
    heap.iter().all(|root| root.0.height <= MAX_DEPTH).then_some(merges)
}
