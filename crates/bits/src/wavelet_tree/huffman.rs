//! The shape of one block's tree: a 4-ary Huffman tree over the symbols that occur in it.

use super::layout::{Edge, MAX_DEPTH};
use crate::huffman::{self, Top};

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

impl Shape {
    /// The tree for symbols that occur `counts` times.
    pub(super) fn new(counts: &[u32]) -> Self {
        let merges = huffman::merges(counts, MAX_DEPTH);
        let mut starts = vec![0];
        for children in merges.iter().rev() {
            let weight: u32 = children.iter().map(|child| child.weight as u32).sum();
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
                before[digit] += child.weight as u32;
            }
            shape.nodes.push(node);
        }
        debug_assert!(before.iter().all(|&total| total <= u16::MAX.into()));
        shape
    }
}
