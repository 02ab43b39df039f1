//! The structures of the `bits` crate, queried at random places.
//!
//! Among the bit vectors, `tersa` is `SmallBitVector`, and `sux-rank9` is what `BitVector` wraps. All can select zeros too.
//! A short range has up to 100 items, and a long one any number.

use anyhow::Result;
use fastrand::Rng;

use crate::bench::Run;
use crate::bench::contest::{Contest, Task};
use crate::bench::programs::Program::{RustPeers, Sdsl};
use crate::bench::subjects::Subject;
use crate::bench::workloads::Workload;

const QUERIES: usize = 500_000;

/// A task, and how to draw one of its queries on so many items.
type Draw = (&'static str, fn(&mut Rng, u64) -> u64);

struct Case {
    suite: &'static str,
    corpus: &'static str,
    /// The bits of the corpus in one item.
    item_bits: u64,
    subjects: &'static [Subject],
    draws: &'static [Draw],
}

const RANK: Draw = ("rank", |random, len| random.u64(..len));

const RRR: Case = Case {
    suite: "rrr",
    corpus: "dense-bits",
    item_bits: 1,
    subjects: &[Subject::ours("tersa", "rrr"), Subject::new("sdsl", Sdsl, "rrr-vector")],
    draws: &[RANK],
};

const PLAIN: Case = Case {
    suite: "bit-vector",
    subjects: &[
        Subject::ours("tersa", "ranked-bits"),
        Subject::new("sux-small", RustPeers, "sux-small"),
        Subject::new("sux-rank9", RustPeers, "sux-rank9"),
        Subject::new("vers-vecs", RustPeers, "vers-vecs"),
    ],
    draws: &[RANK, ("select", |random, len| random.u64(..len * 49 / 100))],
    ..RRR
};

const WAVELET: Case = Case {
    suite: "wavelet-tree",
    corpus: "dna",
    item_bits: 8,
    subjects: &[
        Subject::ours("tersa", "wavelet-tree"),
        Subject::new("qwt", RustPeers, "qwt"),
        Subject::new("qwt-huffman", RustPeers, "qwt-huffman"),
    ],
    draws: &[("rank", |random, len| random.u64(..len) << 32 | random.u64(..len))],
};

const CASES: &[Case] = &[
    PLAIN,
    Case {
        corpus: "sparse-bits",
        draws: &[RANK, ("select", |random, len| random.u64(..len * 49 / 1000))],
        ..PLAIN
    },
    WAVELET,
    Case { corpus: "english", ..WAVELET },
    Case { corpus: "proteins", ..WAVELET },
    Case { corpus: "sources", ..WAVELET },
    RRR,
    Case { corpus: "sparse-bits", ..RRR },
    Case {
        suite: "range-minimum",
        corpus: "numbers",
        item_bits: 32,
        subjects: &[
            Subject::ours("tersa", "range-minimum"),
            Subject::new("sdsl", Sdsl, "range-minimum"),
        ],
        draws: &[
            ("short", |random, len| range(random, len, 100)),
            ("long", |random, len| range(random, len, len)),
        ],
    },
];

pub(super) fn run(run: &mut Run) -> Result<()> {
    for case in if run.is_full() { CASES } else { &[] } {
        let mut contest = Contest::new(case.suite, case.corpus);
        let tasks: Vec<Task> = case.draws.iter().map(|draw| Task::each(draw.0)).collect();
        let subjects = contest.chosen(run, case.subjects, &tasks);
        if subjects.is_empty() {
            continue;
        }
        let path = run.path(case.corpus)?;
        let len = 8 * path.metadata()?.len() / case.item_bits;
        contest.open(run, &subjects, &path, len)?;
        for (task, (_, draw)) in tasks.iter().zip(case.draws) {
            contest.measure(run, task, |_| {
                Workload::of_numbers(QUERIES, |random| draw(random, len))
            })?;
        }
    }
    Ok(())
}

/// A range of at most `longest` items, with its start in the high 32 bits.
fn range(random: &mut Rng, len: u64, longest: u64) -> u64 {
    let range_len = random.u64(1..=longest);
    let start = random.u64(..=len - range_len);
    start << 32 | (start + range_len)
}
