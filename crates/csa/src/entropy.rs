//! Empirical entropy.
//!
//! Let a context w of k symbols be followed m times by any symbol, and mₐ times by the symbol a. Its
//! followers then take m lg m − Σ mₐ lg mₐ bits. The occurrences of w, and those of wa, are runs of
//! rows in the suffix array, which the LCP array delimits.

use std::cmp::Ordering;
use std::mem::take;

use tersa_bits::memory::{LOOKAHEAD, prefetch_far};
use tersa_sa_construct::internal::hand_on;
use tersa_sa_construct::{Sorter, Symbol, common_prefix_len};

use crate::Text;
use crate::alphabet::Alphabet;
use crate::sorting;
use crate::text::with_letters;

/// The empirical entropies H₀ to Hₖ of `text`, in bits per symbol, for k = `order`.
///
/// Hₖ is the least that a code can take for a symbol if it knows the k before it. No context crosses
/// the start of a document, and the first k symbols of each cost nothing. It takes O(k n) time, and
/// the memory of sorting.
///
/// ```
/// let entropies = tersa_csa::entropies("abababab", 1);
/// assert_eq!(entropies, [1.0, 0.0]);
/// ```
pub fn entropies<S: Symbol>(text: impl Into<Text<S>>, order: u8) -> Vec<f64> {
    let text = text.into();
    let symbols = (text.len() - text.documents().len() as u64).max(1);
    let mut orders = vec![Order::default(); usize::from(order) + 1];
    let alphabet = Alphabet::of(text.symbols(), text.separators().len());
    let letters = text.into_letters(&alphabet);
    let positions = sorting::sort(&letters, &Sorter::default());
    with_letters!(letters, |letters| {
        let mut previous = &letters[..0];
        hand_on(positions, "Counting", &mut |block| {
            for (row, position) in block.iter().enumerate() {
                prefetch_far(&letters, block.get(row + LOOKAHEAD).unwrap_or(0) as usize);
                previous = count_suffix(&mut orders, previous, &letters[position as usize..]);
            }
        });
    });
    orders.into_iter().map(|order| order.finish() / symbols as f64).collect()
}

/// Counts the `suffix` of the next row in all `orders`. Returns its start, as far as they look at it
/// and its document goes. That is the `previous` of the row after it.
fn count_suffix<'a, L: Symbol>(orders: &mut [Order], previous: &[L], suffix: &'a [L]) -> &'a [L] {
    let len = suffix.iter().take(orders.len()).take_while(|letter| letter.index() > 0).count();
    let shared = common_prefix_len(previous, &suffix[..len]);
    for (k, order) in orders[..len].iter_mut().enumerate() {
        // A context at the end of a document has no follower, and sorts before its equals. So the
        // row after it starts that context anew.
        order.count(if k < previous.len() { shared.cmp(&k) } else { Ordering::Less });
    }
    &suffix[..len]
}

/// The tally for one k.
#[derive(Debug, Clone, Default)]
struct Order {
    bits: f64,
    /// The rows so far with the present context, and with the present context and follower.
    context: u64,
    follower: u64,
    /// Σ mₐ lg mₐ over the earlier followers of the present context.
    saved: f64,
}

impl Order {
    /// Counts a row. `shared` compares its LCP with k: less starts a new context, equal starts a new
    /// follower of the same context, and greater goes on with both.
    fn count(&mut self, shared: Ordering) {
        if shared.is_le() {
            self.saved += weight(take(&mut self.follower));
        }
        if shared.is_lt() {
            self.bits += weight(take(&mut self.context)) - take(&mut self.saved);
        }
        (self.context, self.follower) = (self.context + 1, self.follower + 1);
    }

    fn finish(mut self) -> f64 {
        self.count(Ordering::Less);
        self.bits
    }
}

fn weight(count: u64) -> f64 {
    if count < 2 { 0.0 } else { count as f64 * (count as f64).log2() }
}
