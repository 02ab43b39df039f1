//! Balanced parentheses against a tree of pointers.

use fastrand::Rng;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use tersa_bits::{Error, Parentheses};
use tersa_store::Persist;
use tersa_store::testing::{forgeries, reloaded};

/// The balanced sequence that follows `wishes` wherever it can.
fn balanced(wishes: impl IntoIterator<Item = bool>) -> Vec<bool> {
    let (mut bits, mut depth) = (Vec::new(), 0);
    for wish in wishes {
        bits.push(wish || depth == 0);
        depth = if wish || depth == 0 { depth + 1 } else { depth - 1 };
    }
    [bits, vec![false; depth]].concat()
}

fn check(bits: &[bool]) {
    let tree = reloaded(&Parentheses::new(bits.iter().copied()).unwrap());
    let (mut path, mut nodes, mut leaves) = (Vec::<usize>::new(), Vec::new(), 0);
    let mut random = Rng::with_seed(1);
    for (position, &is_open) in bits.iter().enumerate() {
        assert_eq!((tree.leaf_rank(position), tree.node_rank(position)), (leaves, nodes.len()));
        if !is_open {
            let node = path.pop().unwrap();
            assert_eq!(
                (tree.find_open(position), tree.find_close(node)),
                (Some(node), Some(position))
            );
            assert_eq!((tree.find_close(position), tree.find_open(node)), (None, None));
            continue;
        }
        assert_eq!(
            (tree.enclose(position), tree.depth(position)),
            (path.last().copied(), Some(path.len()))
        );
        path.push(position);
        nodes.push(position);
        let levels = random.usize(..=path.len());
        assert_eq!(tree.level_ancestor(position, levels), path.iter().rev().nth(levels).copied());
        let back = random.usize(..nodes.len()) >> random.u8(..16);
        let other = nodes[nodes.len() - 1 - back];
        let above_both = path[..path.partition_point(|&node| node <= other)].last().copied();
        assert_eq!(tree.lowest_common_ancestor(position, other), above_both);
        if !bits[position + 1] {
            assert_eq!(tree.leaf_select(leaves), Some(position));
            leaves += 1;
        }
    }
    assert_eq!((tree.leaf_select(leaves), tree.leaf_select(usize::MAX)), (None, None));
    assert_eq!((tree.leaf_rank(usize::MAX), tree.enclose(usize::MAX)), (leaves, None));
    assert!(tree.inner_nodes().eq(nodes.into_iter().filter(|&node| bits[node + 1])));
}

#[test]
fn paths_stars_and_random_trees_across_many_groups() {
    let mut random = Rng::with_seed(2);
    for len in [0, 1, 31, 32, 255, 256, 257, 8191, 8192, 70_000] {
        check(&balanced(vec![true; len]));
        check(&balanced((0..2 * len).map(|at| at == 0 || at % 2 == 1)));
        check(&balanced((0..2 * len).map(|_| random.bool())));
        check(&balanced((0..2 * len).map(|at| random.u8(..10) < 4 + (at / 30_000 % 3) as u8)));
    }
    let bits = balanced((0..200_000).map(|_| random.bool()));
    assert!(
        8 * Parentheses::new(bits.clone()).unwrap().size_in_bytes() < bits.len() as u64 * 113 / 100
    );
}

#[test]
fn unbalanced_parentheses_are_refused() {
    for (text, expected) in [(")(", 0), ("(()", 3), ("())()", 2)] {
        let refused = Parentheses::new(text.bytes().map(|byte| byte == b'('));
        assert!(matches!(refused, Err(Error::Unbalanced { position, .. }) if position == expected));
    }
}

#[test]
fn forged_parentheses_keep_their_direction() {
    let mut random = Rng::with_seed(3);
    let tree = Parentheses::new(balanced((0..70_000).map(|_| random.u8(..20) < 11))).unwrap();
    for forged in forgeries(&tree, 20) {
        for at in (0..80_000).step_by(997) {
            assert!(forged.find_close(at).is_none_or(|close| close >= at));
            assert!(forged.level_ancestor(at, 1 + at % 700).is_none_or(|above| above < at));
            _ = (forged.lowest_common_ancestor(at, at / 3), forged.leaf_select(at / 4));
            _ = (forged.find_open(at), forged.leaf_range(at), forged.depth(at));
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 128, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default()
    })]

    #[test]
    fn any_forest(runs in vec((any::<bool>(), 1usize..40), 0..100)) {
        check(&balanced(runs.iter().flat_map(|&(bit, len)| vec![bit; len])));
    }
}
