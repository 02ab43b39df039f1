//! The shape of a suffix tree from its LCP array, with no pointers on the way.
//!
//! The inner nodes are the intervals of the array's Cartesian tree in which equal minima are merged. A
//! sweep with a stack of the open nodes' depths finds how many end at each leaf, and the same sweep
//! from the right finds how many start there.
//!
//! ```text
//! suffix      #    a#   ana#  anana#  banana#  na#   nana#
//! LCP         0    0    1     3       0        0     2
//! tree      ( () ( () ( ()    () ) )  ()     ( ()    () ) )
//! ```

use tersa_bits::{BitWriter, Parentheses};
use tersa_sa_construct::internal::Letter;

/// The tree over leaves with these `lcp` entries, of which the first is 0.
///
/// The entries are overwritten. The returned part of them has the string depths of the inner nodes
/// other than the root, in preorder.
pub(crate) fn of_lcp<O: Letter>(lcp: &mut [O]) -> (Parentheses, &[O]) {
    let (mut closing, inner_count) = count_closing(lcp);
    let len = 2 * (lcp.len() + inner_count + 1);
    let mut words = vec![0u64; len / 64 + 1];
    let mut open = |position: usize| words[position / 64] |= 1 << (position % 64);

    let (mut stack, mut position, mut depths_start) = (Stack::default(), len - 1, lcp.len());
    for row in (0..lcp.len()).rev() {
        position -= closing.pop() + 2;
        open(position);
        // Each node that starts here was pushed for a later entry, so its depth has a free place.
        stack.settle(lcp[row].index(), |depth| {
            (position, depths_start) = (position - 1, depths_start - 1);
            open(position);
            lcp[depths_start] = O::from_index(depth);
        });
    }
    open(0);
    let tree = Parentheses::from_bits(BitWriter::from_words(words, len));
    (tree.expect("every node that opens has closed"), &lcp[depths_start..])
}

/// How many inner nodes other than the root end at each leaf, and how many there are.
fn count_closing<O: Letter>(lcp: &[O]) -> (Counts, usize) {
    let (mut stack, mut counts, mut total) = (Stack::default(), Counts::default(), 0);
    for row in 1..=lcp.len() {
        let mut count = 0;
        stack.settle(lcp.get(row).map_or(0, |next| next.index()), |_| count += 1);
        counts.push(count);
        total += count;
    }
    (counts, total)
}

/// The depths of the open nodes. The deepest is `top`, and the root's is 0.
#[derive(Debug, Default)]
struct Stack {
    top: usize,
    below: Vec<usize>,
}

impl Stack {
    /// Ends the nodes that are deeper than `depth`, deepest first, and leaves one of that depth open.
    #[inline(always)]
    fn settle(&mut self, depth: usize, mut end: impl FnMut(usize)) {
        while self.top > depth {
            end(self.top);
            self.top = self.below.pop().unwrap_or(0);
        }
        if self.top < depth {
            self.below.push(std::mem::replace(&mut self.top, depth));
        }
    }
}

/// A stack of numbers that nearly all fit in a byte.
#[derive(Debug, Default)]
struct Counts {
    small: Vec<u8>,
    large: Vec<usize>,
}

impl Counts {
    fn push(&mut self, count: usize) {
        self.small.push(count.min(u8::MAX.into()) as u8);
        if count >= u8::MAX.into() {
            self.large.push(count);
        }
    }

    fn pop(&mut self) -> usize {
        match self.small.pop().unwrap_or(0) {
            u8::MAX => self.large.pop().unwrap_or(0),
            count => count.into(),
        }
    }
}
