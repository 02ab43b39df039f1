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

use tersa_bits::internal::VarintStack;
use tersa_bits::{BitWriter, Parentheses};

/// The tree over leaves with these `lcp` entries, of which the first is 0.
pub(crate) fn of_lcp(lcp: impl Iterator<Item = u64>) -> Parentheses {
    let mut builder = TopologyBuilder::new(lcp.size_hint().0);
    for entry in lcp {
        builder.push(entry as usize);
    }
    builder.finish(false).0
}

/// Takes the LCP entries of the leaves in order. The first is 0.
#[derive(Debug)]
pub(crate) struct TopologyBuilder {
    entries: VarintStack,
    leaf_count: usize,
    open: Stack,
    /// For each entry a zero for each inner node that ends at the leaf before it, and a one.
    closing: BitWriter,
}

impl TopologyBuilder {
    /// Starts a tree of about `len` leaves.
    pub(crate) fn new(len: usize) -> Self {
        let entries = VarintStack::with_capacity(len + len / 4);
        Self { entries, leaf_count: 0, open: Stack::default(), closing: BitWriter::new() }
    }

    #[inline]
    pub(crate) fn push(&mut self, entry: usize) {
        self.close_down_to(entry);
        self.entries.push(entry as u64);
        self.leaf_count += 1;
    }

    /// The tree. If it `keeps_depths`, the stack has the string depths of the inner nodes other than the root, in preorder from its top.
    pub(crate) fn finish(mut self, keeps_depths: bool) -> (Parentheses, VarintStack) {
        self.close_down_to(0);
        // Those bits are one for each leaf, one for each inner node other than the root, and one more.
        let (mut last_one, len) = (self.closing.position() - 1, 2 * self.closing.position());
        let (closing, mut words) = (self.closing.finish(), vec![0u64; len / 64 + 1]);
        let mut open = |position: usize| words[position / 64] |= 1 << (position % 64);

        let mut depths = VarintStack::with_capacity(if keeps_depths { self.leaf_count } else { 0 });
        let (mut stack, mut position) = (self.open, len - 1);
        for entry in self.entries.iter() {
            let one = previous_one(&closing, last_one);
            position -= (last_one - one - 1) + 2;
            last_one = one;
            open(position);
            stack.settle(entry as usize, |depth| {
                position -= 1;
                open(position);
                if keeps_depths {
                    depths.push(depth as u64);
                }
            });
        }
        open(0);
        drop((self.entries, closing));
        let tree = Parentheses::from_bits(BitWriter::from_words(words, len));
        (tree.expect("every node that opens has closed"), depths)
    }

    #[inline(always)]
    fn close_down_to(&mut self, depth: usize) {
        let mut count = 0;
        self.open.settle(depth, |_| count += 1);
        self.closing.put_unary(count);
    }
}

/// The last one in `words` before `position`. There is one.
#[inline(always)]
fn previous_one(words: &[u64], mut position: usize) -> usize {
    loop {
        let last = position - 1;
        match words[last / 64] << (63 - last % 64) {
            0 => position = last / 64 * 64,
            word => return last - word.leading_zeros() as usize,
        }
    }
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
