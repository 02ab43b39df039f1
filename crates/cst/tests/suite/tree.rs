//! Every operation of the suffix trees, against a tree that is made from the definition.

use std::collections::BTreeSet;

use proptest::prelude::*;
use tersa_csa::{AnyCsa, Csa, FmIndex, Kind, Options, Position, Row, Sadakane};
use tersa_cst::{Form, Node, PointerTree, SuffixTree};
use tersa_store::Persist;
use tersa_store::testing::{forgeries, reloaded};

use crate::naive::{self, shared, sorted, span, starts};

/// The labels in preorder, each with whether it is a leaf's. An inner node is a substring that goes on
/// in two ways, where no end of a document equals another.
fn definition<'a>(suffixes: &[&'a [u8]]) -> Vec<(&'a [u8], bool)> {
    let pairs = (0..suffixes.len()).flat_map(|one| (0..one).map(move |other| (one, other)));
    let forks = pairs.map(|(one, other)| &suffixes[one][..shared(suffixes[one], suffixes[other])]);
    let inner: BTreeSet<&[u8]> = forks.chain([&[][..]]).collect();
    let mut nodes: Vec<_> = inner.into_iter().map(|label| (label, false)).collect();
    nodes.extend(suffixes.iter().map(|&suffix| (suffix, true)));
    nodes.sort();
    nodes
}

fn check(tree: &SuffixTree<impl Csa<Symbol = u8>>, documents: &[Vec<u8>]) {
    let suffixes = naive::suffixes(documents);
    let expected = definition(&suffixes);
    let nodes: Vec<Node> = tree.preorder(tree.root()).collect();
    assert_eq!((nodes.len(), tree.node_count()), (expected.len(), expected.len() as u64));
    let is_above = |one: usize, other: usize| {
        one == other || !expected[one].1 && expected[other].0.starts_with(expected[one].0)
    };
    let path = |of: usize| (0..=of).filter(|&one| is_above(one, of)).collect::<Vec<_>>();
    let parents: Vec<Option<usize>> =
        (0..nodes.len()).map(|of| path(of).into_iter().nth_back(1)).collect();
    let highest = |prefix: &[u8]| {
        expected.iter().position(|node| node.0.starts_with(prefix)).map(|at| nodes[at])
    };
    let mut random = fastrand::Rng::with_seed(1);

    for (number, (&node, &(label, is_leaf))) in nodes.iter().zip(&expected).enumerate() {
        assert_eq!((&tree.label(node)[..], tree.is_leaf(node)), (label, is_leaf));
        let (path, parent) = (path(number), parents[number]);
        assert_eq!(tree.parent(node), parent.map(|at| nodes[at]));
        assert_eq!(
            (tree.string_depth(node), tree.tree_depth(node)),
            (label.len() as u64, path.len() as u64 - 1)
        );
        assert_eq!(tree.edge_label(node), label[parent.map_or(0, |at| expected[at].0.len())..]);

        let children: Vec<Node> = (0..nodes.len())
            .filter(|&at| parents[at] == Some(number))
            .map(|at| nodes[at])
            .collect();
        assert!(tree.children(node).eq(children.iter().copied()));
        let before = children.iter().map(|&child| tree.previous_sibling(child));
        assert!(
            before.eq([None]
                .into_iter()
                .chain(children.iter().copied().map(Some))
                .take(children.len()))
        );

        let leaves: Vec<Node> = (0..nodes.len())
            .filter(|&at| expected[at].1 && is_above(number, at))
            .map(|at| nodes[at])
            .collect();
        assert!(
            tree.rows(node).iter().map(|row| tree.leaf(row).unwrap()).eq(leaves.iter().copied())
        );
        assert_eq!(
            (tree.leftmost_leaf(node), tree.rightmost_leaf(node)),
            (leaves.first().copied(), leaves.last().copied())
        );
        assert_eq!(tree.leaf_count(node), leaves.len() as u64);

        for symbol in [0, 1, 2, 19, b'a', b'b', b'A', 255] {
            let below = highest(&[label, &[symbol]].concat()).filter(|_| !is_leaf);
            assert_eq!(tree.child(node, symbol), below);
            let linked = tree.weiner_link(node, symbol);
            if is_leaf {
                let back = linked.and_then(|leaf| tree.suffix_link(leaf));
                let before = tree
                    .csa()
                    .first_symbol(tree.csa().predecessor(tree.rows(node).start()).unwrap());
                assert_eq!(back, (before == Some(symbol)).then_some(node));
            } else {
                assert_eq!(linked, highest(&[&[symbol], label].concat()));
            }
        }
        let link = tree.suffix_link(node).map(|link| (tree.label(link), tree.is_leaf(link)));
        let shorter =
            label.split_first().map_or((vec![], false), |(_, rest)| (rest.to_vec(), is_leaf));
        assert_eq!(link, parent.map(|_| shorter));

        let (other, depth) = (random.usize(..nodes.len()), random.usize(..label.len() + 2));
        let common = path.iter().rfind(|&&above| is_above(above, other)).unwrap();
        assert_eq!(tree.lowest_common_ancestor(node, nodes[other]), nodes[*common]);
        let deep =
            path.iter().find(|&&above| expected[above].0.len() >= depth).map(|&at| nodes[at]);
        assert_eq!(tree.ancestor_at_string_depth(node, depth as u64), deep);
        assert_eq!(
            tree.level_ancestor(node, depth as u64),
            path.iter().nth_back(depth).map(|&at| nodes[at])
        );
    }
    let mut postorder: Vec<usize> = (0..nodes.len()).collect();
    postorder.sort_by_cached_key(|&at| {
        ((at..nodes.len()).rfind(|&below| is_above(at, below)), std::cmp::Reverse(at))
    });
    assert!(tree.postorder(tree.root()).eq(postorder.into_iter().map(|at| nodes[at])));

    let mut previous = &[][..];
    for (row, Position(start)) in (0..).zip(tree.csa().locate(&[])) {
        let (suffix, other) = (suffixes[start as usize], random.usize(..suffixes.len()));
        assert_eq!(tree.lcp(Row(row)), Some(shared(previous, suffix) as u64));
        let extension = tree.common_extension(Position(start), Position(other as u64));
        assert_eq!(extension, Some(shared(suffix, suffixes[other]) as u64));
        let len = random.usize(..suffix.len() + 2);
        let found = tree
            .occurrences_of(span(start as usize, len))
            .map(|rows| sorted(tree.csa().locate_rows(rows)));
        assert_eq!(found, suffix.get(..len).map(|pattern| starts(&suffixes, pattern)));
        previous = suffix;
    }
    assert_eq!((tree.lcp(Row(suffixes.len() as u64)), tree.leaf(Row(u64::MAX))), (None, None));
}

fn check_pointers(documents: &[Vec<u8>]) {
    let suffixes = naive::suffixes(documents);
    let built = PointerTree::new(naive::text(documents));
    let (mut positions, lcp) = built.to_suffix_array();
    let converted =
        PointerTree::from_suffix_array(naive::text(documents), &positions, &lcp).unwrap();
    for tree in [reloaded(&built), converted] {
        let described = tree
            .preorder(tree.root())
            .map(|node| (tree.label(node), tree.position(node).is_some()));
        assert_eq!(described.collect::<Vec<_>>(), definition(&suffixes));
        for node in tree.preorder(tree.root()).skip(1) {
            let label = tree.label(node);
            assert!(tree.children(tree.parent(node).unwrap()).any(|child| child == node));
            match tree.position(node) {
                Some(start) => assert_eq!(suffixes[start.0 as usize], label),
                None => assert_eq!(tree.suffix_link(node), tree.find(&label[1..])),
            }
            let longer = [label, &[1]].concat();
            let found = tree.find(&longer).into_iter().flat_map(|top| tree.preorder(top));
            assert_eq!(
                sorted(found.filter_map(|leaf| tree.position(leaf))),
                starts(&suffixes, &longer)
            );
        }
    }
    positions.push(0);
    let refused = PointerTree::from_suffix_array(naive::text(documents), &positions, &lcp);
    let is_last = |row: u64| row == suffixes.len() as u64;
    assert!(matches!(refused, Err(tersa_cst::Error::Unsorted { row, .. }) if is_last(row)));
}

fn check_kind(documents: &[Vec<u8>], kind: Kind, form: Form) {
    let options = Options::new().kind(kind).sample(4);
    check(
        &reloaded(&SuffixTree::<AnyCsa>::new(naive::text(documents), &options, form).unwrap()),
        documents,
    );
}

proptest! {
    #![proptest_config(naive::config(96))]

    #[test]
    fn any_documents(documents in naive::documents(), kind in proptest::sample::select(Kind::ALL), is_small: bool) {
        check_kind(&documents, kind, if is_small { Form::Small } else { Form::Fast });
        check_pointers(&documents);
    }
}

#[test]
fn hard_cases() {
    for documents in naive::hard_cases() {
        for &kind in Kind::ALL {
            check_kind(&documents, kind, Form::Small);
            check_kind(&documents, kind, Form::Fast);
        }
        check_pointers(&documents);
    }
}

#[test]
fn a_large_tree_of_tokens_equals_mccreights() {
    let mut random = fastrand::Rng::with_seed(1);
    let tokens: Vec<u32> =
        (0..30_000).map(|_| 5_000f64.powf(random.f64().powi(3)) as u32 * 99).collect();
    let tokens = [&tokens[..], &tokens[..500]].concat();
    let pointers = PointerTree::new(&tokens[..]);
    assert!(pointers.size_in_bytes() < 110 * tokens.len() as u64);
    for form in [Form::Small, Form::Fast] {
        let tree = SuffixTree::<Sadakane<u32>>::new(&tokens[..], &Options::new(), form).unwrap();
        assert_eq!(tree.node_count(), pointers.node_count());
        for (node, twin) in
            tree.preorder(tree.root()).zip(pointers.preorder(pointers.root())).step_by(7)
        {
            let label = pointers.label(twin);
            assert_eq!(tree.string_depth(node), label.len() as u64);
            let Some(parent) = tree.parent(node) else { continue };
            if let Some(&symbol) = label.get(tree.string_depth(parent) as usize) {
                assert_eq!(tree.child(parent, symbol), Some(node));
            }
        }
        let bits = |name: &str| {
            tree.parts()
                .iter()
                .find(|part| part.name() == name)
                .map(|part| 8.0 * part.size_in_bytes() as f64 / tokens.len() as f64)
        };
        assert!(bits("topology").unwrap() < 4.5 && bits("lcp").is_none_or(|bits| bits < 2.15));
        assert_eq!(bits("lcp").is_some(), form == Form::Small);
    }
}

#[test]
fn a_path_as_deep_as_the_text_needs_no_recursion() {
    let text = vec![b'a'; 1_000_000];
    let tree = SuffixTree::<FmIndex>::new(&text[..], &Options::new(), Form::Fast).unwrap();
    let deepest = tree.rightmost_leaf(tree.root()).unwrap();
    assert_eq!(
        (tree.tree_depth(deepest), tree.postorder(tree.root()).count()),
        (1_000_000, 2_000_001)
    );
    assert_eq!(tree.leaf_count(tree.ancestor_at_string_depth(deepest, 1_000).unwrap()), 999_001);
    assert_eq!(PointerTree::new(&text[..200_000]).to_suffix_array().1.last(), Some(&199_999));
}

#[test]
fn labels_in_a_picture_are_escaped() {
    let picture =
        SuffixTree::<FmIndex>::new("\"\\\n<&", &Options::new(), Form::Fast).unwrap().to_dot();
    assert!(picture.contains(r#"[label=" \"\\x5c\\x0a<&amp;#"]"#), "{picture}");
    assert_eq!(picture.matches("shape=box").count(), 6);
}

#[test]
fn forged_trees_answer_something() {
    let mut random = fastrand::Rng::with_seed(2);
    let text: Vec<u8> = (0..20_000).map(|_| random.u8(..20).min(random.u8(..20))).collect();
    let mut leaves = 0;
    for form in [Form::Small, Form::Fast] {
        let sound = SuffixTree::<Sadakane>::new(&text[..], &Options::new(), form).unwrap();
        for tree in forgeries(&sound, 6) {
            for leaf in (0..20_000).step_by(3_001).filter_map(|row| tree.leaf(Row(row))) {
                let node = tree.level_ancestor(leaf, 1 + leaves % 3).unwrap_or(leaf);
                _ = (
                    tree.edge_label(node),
                    tree.child(node, 3),
                    tree.suffix_link(node),
                    tree.weiner_link(node, 1),
                );
                _ = (
                    tree.ancestor_at_string_depth(leaf, 2),
                    tree.previous_sibling(node),
                    tree.postorder(node).count(),
                );
                leaves += 1;
            }
            _ = (
                tree.search_by_topology(&text[..9]),
                tree.repeats(5, 3, 100),
                tree.size_in_bytes(),
            );
        }
    }
    assert!(leaves > 500);
}
