//! A compacted trie over sorted strings, searched as a tray (Cole, Kopelowitz and Lewenstein, "Suffix
//! trays and suffix trists", 2006).
//!
//! A node is *heavy* if at least σ strings are below it. Fewer than n / σ nodes have two heavy children,
//! so those can afford an array with a place for each symbol. Every other node has its children in a
//! search tree that is balanced by their weights, with the heavy child, if there is one, on top. Each
//! further probe halves the weight that is left, so a whole search makes O(|P| + lg σ) of them.

use std::cmp::Ordering;
use std::collections::HashMap;
use std::ops::Range;

use tersa_csa::Symbol;

const NONE: usize = usize::MAX;

/// Strings in their order, by rank.
pub(super) trait Strings<S> {
    fn count(&self) -> usize;

    /// What the string shares with the one before it; 0 for the first and at the end.
    fn shared(&self, rank: usize) -> usize;

    fn len(&self, rank: usize) -> usize;

    /// The symbol at an `offset` below the length.
    fn symbol(&self, rank: usize, offset: usize) -> S;
}

#[derive(Debug, Clone)]
pub(super) struct Tray<S> {
    alphabet: Vec<S>,
    /// The rank in the alphabet of each symbol.
    codes: HashMap<u32, usize>,
    /// The children of a node are adjacent. The root is last.
    nodes: Vec<Node<S>>,
    /// For each node that has an array, the child for each symbol.
    arrays: Vec<usize>,
}

#[derive(Debug, Clone)]
struct Node<S> {
    /// The first symbol of its edge.
    symbol: S,
    depth: usize,
    /// The strings that start with its label.
    ranks: Range<usize>,
    children: Range<usize>,
    entry: Entry,
    /// The siblings below it in the search tree of its parent.
    sides: [usize; 2],
}

/// How a child is found.
#[derive(Debug, Clone, Copy)]
enum Entry {
    Array(usize),
    Tree(usize),
}

impl<S: Symbol> Tray<S> {
    /// Builds it in time linear in the number of strings, but for sorting the symbols of its edges and
    /// balancing each node's children.
    pub(super) fn new(strings: &impl Strings<S>) -> Self {
        let nodes = compacted_trie(strings);
        let mut alphabet: Vec<S> =
            nodes[..nodes.len() - 1].iter().map(|node| node.symbol).collect();
        alphabet.sort_unstable();
        alphabet.dedup();
        let codes = alphabet.iter().map(|&symbol| symbol.into()).zip(0..).collect();
        let mut tray = Self { alphabet, codes, nodes, arrays: Vec::new() };
        for number in 0..tray.nodes.len() {
            tray.nodes[number].entry = tray.arrange(tray.nodes[number].children.clone());
        }
        tray
    }

    /// The strings that start with `pattern`, as an empty range where they would be if there are none,
    /// and the number of probes for children.
    pub(super) fn search(&self, strings: &impl Strings<S>, pattern: &[S]) -> (Range<usize>, usize) {
        let (mut node, mut probes) = (&self.nodes[self.nodes.len() - 1], 0);
        while let Some(&symbol) = pattern.get(node.depth) {
            let Some(child) = self.child(node, symbol, &mut probes) else {
                let children = &self.nodes[node.children.clone()];
                let next = children.get(children.partition_point(|child| child.symbol < symbol));
                let place = next.map_or(node.ranks.end, |next| next.ranks.start);
                return (place..place, probes);
            };
            for (offset, wanted) in
                pattern.iter().enumerate().take(child.depth).skip(node.depth + 1)
            {
                match wanted.cmp(&strings.symbol(child.ranks.start, offset)) {
                    Ordering::Less => return (child.ranks.start..child.ranks.start, probes),
                    Ordering::Greater => return (child.ranks.end..child.ranks.end, probes),
                    Ordering::Equal => {}
                }
            }
            node = child;
        }
        (node.ranks.clone(), probes)
    }

    /// The number of nodes, and of places in arrays.
    pub(super) fn size(&self) -> [usize; 2] {
        [self.nodes.len(), self.arrays.len()]
    }

    fn child(&self, node: &Node<S>, symbol: S, probes: &mut usize) -> Option<&Node<S>> {
        let mut next = match node.entry {
            Entry::Array(start) => self.arrays[start + self.codes.get(&symbol.into())?],
            Entry::Tree(top) => top,
        };
        loop {
            let child = self.nodes.get(next)?;
            *probes += 1;
            if child.symbol == symbol {
                return Some(child);
            }
            next = child.sides[usize::from(child.symbol < symbol)];
        }
    }

    fn arrange(&mut self, children: Range<usize>) -> Entry {
        let mut heavy =
            children.clone().filter(|&child| self.nodes[child].ranks.len() >= self.alphabet.len());
        let (top, None) = (heavy.next(), heavy.next()) else {
            let start = self.arrays.len();
            self.arrays.resize(start + self.alphabet.len(), NONE);
            children.for_each(|child| {
                self.arrays[start + self.codes[&self.nodes[child].symbol.into()]] = child
            });
            return Entry::Array(start);
        };
        Entry::Tree(self.balance(children, top))
    }

    /// Links `siblings` below `top`, or else below the one at the middle of their weight. The weight
    /// halves with each level of this recursion.
    fn balance(&mut self, siblings: Range<usize>, top: Option<usize>) -> usize {
        let nodes = &self.nodes[siblings.clone()];
        let (Some(first), Some(last)) = (nodes.first(), nodes.last()) else { return NONE };
        let middle = first.ranks.start.midpoint(last.ranks.end);
        let top =
            top.unwrap_or(siblings.start + nodes.partition_point(|node| node.ranks.end <= middle));
        self.nodes[top].sides =
            [siblings.start..top, top + 1..siblings.end].map(|side| self.balance(side, None));
        top
    }
}

/// The nodes, by a sweep with a stack of the open ones. Those that have ended wait for their parent to.
fn compacted_trie<S: Symbol>(strings: &impl Strings<S>) -> Vec<Node<S>> {
    /// Its depth, its first rank, and where its children start among the waiting.
    struct Open(usize, usize, usize);
    let (mut nodes, mut waiting) = (Vec::<Node<S>>::new(), Vec::<Node<S>>::new());
    let mut end = |Open(depth, first, children): Open, last: usize, waiting: &mut Vec<Node<S>>| {
        let start = nodes.len();
        let with_symbol =
            |child: Node<S>| Node { symbol: strings.symbol(child.ranks.start, depth), ..child };
        nodes.extend(waiting.drain(children..).map(with_symbol));
        let (ranks, children) = (first..last, start..nodes.len());
        waiting.push(Node {
            symbol: S::zeroed(),
            depth,
            ranks,
            children,
            entry: Entry::Tree(NONE),
            sides: [NONE; 2],
        });
    };
    let mut open: Vec<Open> = Vec::new();
    let depth = |open: &[Open]| open.last().map_or(0, |top| top.0);
    for rank in 0..strings.count() {
        if strings.len(rank) > depth(&open) {
            open.push(Open(strings.len(rank), rank, waiting.len()));
        }
        let shared = strings.shared(rank + 1);
        while let Some(ended) = open.pop_if(|top| top.0 > shared) {
            if depth(&open) < shared {
                open.push(Open(shared, ended.1, ended.2));
            }
            end(ended, rank + 1, &mut waiting);
        }
    }
    end(Open(0, 0, 0), strings.count(), &mut waiting);
    nodes.append(&mut waiting);
    nodes
}
