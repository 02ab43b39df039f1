//! The nodes of a tray, and the search through them.

use std::cmp::Ordering;
use std::ops::Range;

use bytemuck::{Pod, Zeroable};
use tersa_csa::Symbol;
use tersa_store::{Array, Feature, Persist, Sections, Source};

use crate::hash_index::HashIndex;

pub(super) const NONE: usize = usize::MAX;
/// No sound search tree is deeper, since the weight halves at every level below its top.
const MAX_PROBES: usize = 66;

/// Strings in their order, by rank.
pub(super) trait Strings<S> {
    fn count(&self) -> usize;

    /// The LCP of the string with the one before it; 0 for the first and at the end.
    fn shared(&self, rank: usize) -> usize;

    fn len(&self, rank: usize) -> usize;

    /// The symbol at an `offset` below the length.
    fn symbol(&self, rank: usize, offset: usize) -> S;
}

#[derive(Debug, Clone)]
pub(super) struct Tray {
    /// The symbols that edges start with, in order. A symbol's place here is its *code*.
    pub(super) alphabet: Array<u32>,
    /// The code of each symbol.
    pub(super) codes: HashIndex,
    /// The children of a node are adjacent. The root is last.
    pub(super) nodes: Array<Node>,
    /// For each node that has an array, the child for each code.
    pub(super) arrays: Array<usize>,
}

#[derive(Debug, Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Node {
    /// The first symbol of its edge.
    pub(super) symbol: u32,
    /// 1 if its children are found by an array, and 0 if by a search tree.
    pub(super) has_array: u32,
    /// Where that array starts, or the child at the top of that search tree.
    pub(super) entry: usize,
    pub(super) depth: usize,
    /// The first of the strings that start with its label, and their end.
    pub(super) ranks: [usize; 2],
    /// Its first child, and the end of its children.
    pub(super) children: [usize; 2],
    /// The smaller and the larger sibling below it in the search tree of its parent.
    pub(super) sides: [usize; 2],
}

impl Tray {
    /// The ranks of the `strings` that start with `pattern`. If there are none, the range is empty and
    /// lies where they would be.
    pub(super) fn search<S: Symbol>(
        &self,
        strings: &impl Strings<S>,
        pattern: &[S],
    ) -> Range<usize> {
        let [start, end] = self.descend(strings, pattern, &mut 0);
        start.min(strings.count())..end.min(strings.count())
    }

    /// Adds the number of children that it looks at to `probes`.
    pub(super) fn descend<S: Symbol>(
        &self,
        strings: &impl Strings<S>,
        pattern: &[S],
        probes: &mut usize,
    ) -> [usize; 2] {
        let (mut node, mut depth) = (&self.nodes[self.nodes.len() - 1], 0);
        while let Some(&symbol) = pattern.get(depth) {
            let Some(child) = self.child(node, symbol.into(), probes) else {
                return [self.gap(node, symbol.into()); 2];
            };
            let [first, end] = child.ranks;
            for (offset, wanted) in pattern.iter().enumerate().take(child.depth).skip(depth + 1) {
                match wanted.cmp(&strings.symbol(first, offset)) {
                    Ordering::Less => return [first; 2],
                    Ordering::Greater => return [end; 2],
                    Ordering::Equal => {}
                }
            }
            (node, depth) = (child, child.depth.max(depth + 1));
        }
        node.ranks
    }

    fn child(&self, node: &Node, symbol: u32, probes: &mut usize) -> Option<&Node> {
        let mut next = node.entry;
        if node.has_array == 1 {
            let is_it = |code: usize| self.alphabet.get(code) == Some(&symbol);
            next = *self.arrays.get(next.checked_add(self.codes.find(symbol.into(), is_it)?)?)?;
        }
        for _ in 0..MAX_PROBES {
            let child = self.nodes.get(next)?;
            *probes += 1;
            if child.symbol == symbol {
                return Some(child);
            }
            next = child.sides[usize::from(child.symbol < symbol)];
        }
        None
    }

    /// The rank at which strings would lie that leave `node` by a `symbol` that none of its children has.
    fn gap(&self, node: &Node, symbol: u32) -> usize {
        let children = self.nodes.get(node.children[0]..node.children[1]).unwrap_or_default();
        let next = children.get(children.partition_point(|child| child.symbol < symbol));
        next.map_or(node.ranks[1], |next| next.ranks[0])
    }
}

impl Persist for Tray {
    fn save<'a>(&'a self, sections: &mut Sections<'a>) {
        sections.require(Feature::Tray);
        sections.array("alphabet", &self.alphabet);
        sections.part("codes", &self.codes);
        sections.array("nodes", &self.nodes);
        sections.array("arrays", &self.arrays);
    }

    fn load(source: &Source) -> Result<Self, tersa_store::Error> {
        let nodes: Array<Node> = source.array("nodes")?;
        source.require(!nodes.is_empty(), "nodes")?;
        let (alphabet, codes) = (source.array("alphabet")?, source.part("codes")?);
        Ok(Self { alphabet, codes, nodes, arrays: source.array("arrays")? })
    }
}
