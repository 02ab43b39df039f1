//! Building the tree in one pass. The counts of the symbols give each node its place beforehand, so every digit is
//! written where it stays.

use super::{Edge, MAX_DEPTH, WideTree};
use crate::DigitVector;
use crate::huffman::{self, Top};
use crate::line::{DIGITS_PER_LINE, Line, Packer};
use crate::walks::starts_of;

/// Takes a sequence in pieces.
#[derive(Debug)]
pub struct WideTreeBuilder {
    starts: Vec<usize>,
    codes: Vec<u64>,
    nodes: Vec<[Edge; 4]>,
    /// The position of the next digit of each node.
    cursors: Vec<usize>,
    digit_count: usize,
    lines: Vec<Line>,
}

impl WideTreeBuilder {
    /// Starts a sequence in which each symbol occurs `counts` times.
    pub fn new(counts: &[u64]) -> Self {
        assert!(counts.len() <= Edge::LEAF as usize, "the alphabet has at most 2^31 symbols");
        let shape = shape(counts);
        let starts =
            starts_of(&Vec::from_iter(counts.iter().map(|&count| count as usize))).to_vec();
        let (mut cursors, mut digit_count) = (Vec::with_capacity(shape.len()), 0);
        for children in &shape {
            cursors.push(digit_count);
            digit_count += children.iter().map(|&(_, weight)| weight).sum::<usize>();
        }

        // The digits that lead to each node, and how many bits they take.
        let mut paths = vec![(0_u64, 0_u32); shape.len()];
        let (mut codes, mut nodes) = (vec![0; counts.len()], Vec::with_capacity(shape.len()));
        // How often each digit occurs in the earlier nodes.
        let mut before = [0; 4];
        for (number, children) in shape.iter().enumerate() {
            let (mut node, (path, bits)) = ([Edge::default(); 4], paths[number]);
            for (digit, &(child, weight)) in children.iter().enumerate() {
                let path = path | (digit as u64) << bits;
                let (target, first) = match child {
                    Top::Leaf { symbol } => {
                        codes[symbol] = path | 4 << bits;
                        (Edge::LEAF | symbol as u32, starts[symbol])
                    }
                    Top::Node { merge } => {
                        let child = shape.len() - 1 - merge;
                        paths[child] = (path, bits + 2);
                        (child as u32, cursors[child])
                    }
                };
                node[digit] = Edge { shift: first.wrapping_sub(before[digit]) as u64, target };
                before[digit] += weight;
            }
            nodes.push(node);
        }
        let lines = bytemuck::zeroed_vec(digit_count / DIGITS_PER_LINE + 1);
        Self { starts, codes, nodes, cursors, digit_count, lines }
    }

    /// Appends `symbols`, in O(1) time for each of their digits.
    pub fn extend(&mut self, symbols: &[u32]) {
        for &symbol in symbols {
            let (mut code, mut node) = (self.codes[symbol as usize], 0);
            while code > 1 {
                let position = self.cursors[node];
                self.lines[position / DIGITS_PER_LINE].put(position % DIGITS_PER_LINE, code);
                self.cursors[node] += 1;
                node = self.nodes[node][code as usize % 4].target();
                code >>= 2;
            }
        }
    }

    /// The tree, once all symbols have been appended.
    pub fn finish(mut self) -> WideTree {
        let mut packer = Packer::default();
        for line in &mut self.lines {
            *line = packer.count(*line);
        }
        WideTree {
            starts: self.starts.into(),
            codes: self.codes.into(),
            nodes: self.nodes.into(),
            digits: DigitVector::of_lines(self.digit_count, self.lines),
        }
    }
}

/// The children of each node with their weights, the heaviest first. There is a root even for one symbol, or none.
fn shape(counts: &[u64]) -> Vec<Vec<(Top, usize)>> {
    let mut nodes = Vec::new();
    for children in huffman::merges(counts, MAX_DEPTH).into_iter().rev() {
        nodes.push(children.iter().rev().map(|child| (child.top, child.weight as usize)).collect());
    }
    if nodes.is_empty() {
        let only = counts.iter().position(|&count| count > 0);
        nodes.push(Vec::from_iter(
            only.map(|symbol| (Top::Leaf { symbol }, counts[symbol] as usize)),
        ));
    }
    nodes
}
