//! Huffman's algorithm for codes of 2-bit digits, with a limit on their length.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// A child of a node.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Subtree {
    /// The weight, with each rare symbol raised to a floor.
    priority: u64,
    pub(crate) top: Top,
    pub(crate) weight: u64,
    height: u32,
}

/// Among equal weights, leaves merge first, which keeps the tree shallow.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Top {
    Leaf { symbol: usize },
    Node { merge: usize },
}

/// The nodes of a tree of at most `max_depth` levels over the symbols that occur, each `counts` times. The root is
/// last, and each node lists its lightest child first. Fewer than two symbols have no node.
pub(crate) fn merges(counts: &[impl Copy + Into<u64>], max_depth: u32) -> Vec<Vec<Subtree>> {
    // Raising the floor flattens the tree at its rarest symbols, where that costs least.
    (0..).find_map(|doublings| merge(counts, 1 << doublings, max_depth)).unwrap_or_default()
}

/// The same with every weight raised to at least `floor`, unless that tree is too deep.
fn merge(
    counts: &[impl Copy + Into<u64>],
    floor: u64,
    max_depth: u32,
) -> Option<Vec<Vec<Subtree>>> {
    let leaves =
        counts.iter().map(|&count| count.into()).enumerate().filter(|&(_, weight)| weight > 0);
    let mut heap: BinaryHeap<Reverse<Subtree>> = leaves
        .map(|(symbol, weight)| {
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
    heap.iter().all(|root| root.0.height <= max_depth).then_some(merges)
}
