//! Which of some suffixes goes on with a given symbol after the prefix that they share.
//!
//! That is how a suffix tree finds a child: it has a row of each child, and their shared prefix is the parent's label.

use tersa_sa_construct::Symbol;

use crate::Position;
use crate::alphabet::FIRST_SYMBOL;
use crate::engine::Engine;

/// What is known about the length of the prefix that some suffixes share.
#[derive(Clone, Copy)]
pub enum PrefixLen<'a> {
    /// The length itself.
    Known(u64),
    /// It follows from the position of any suffix but the first. There must be at least two.
    ByPosition(&'a dyn Fn(Position) -> u64),
}

impl std::fmt::Debug for PrefixLen<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("PrefixLen").finish_non_exhaustive()
    }
}

/// See [`Csa::find_branch`](crate::Csa::find_branch). All suffixes are moved past the prefix at once.
pub(crate) fn by_lookups<S: Symbol, E: Engine<S> + ?Sized>(
    engine: &E,
    rows: &[usize],
    shared: PrefixLen<'_>,
    code: usize,
) -> Result<usize, usize> {
    let mut rows = rows.to_vec();
    match shared {
        PrefixLen::Known(len) => engine.advance_many(&mut rows, len as usize),
        PrefixLen::ByPosition(shared_len) => pass_unknown_prefix(engine, &mut rows, shared_len),
    }
    rows.binary_search_by_key(&code, |&row| engine.first_code(row))
}

fn pass_unknown_prefix<S: Symbol, E: Engine<S> + ?Sized>(
    engine: &E,
    rows: &mut [usize],
    shared_len: &dyn Fn(Position) -> u64,
) {
    if rows.len() < 2 {
        return;
    }
    // The length costs a lookup. Most prefixes are so short that stepping until the first and the last row differ is cheaper.
    let (trials, len) = (engine.cheap_steps() / 2, engine.row_count());
    for _ in 0..trials {
        let first = engine.first_code(rows[0]);
        if first < FIRST_SYMBOL || first != engine.first_code(rows[rows.len() - 1]) {
            return;
        }
        engine.advance_many(rows, 1);
    }
    engine.lookup_many(rows);
    let second = (rows[1] % len + len - trials % len) % len;
    let rest = (shared_len(Position(second as u64)) as usize).saturating_sub(trials);
    engine.invert_after(rows, rest);
}
