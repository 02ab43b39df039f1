//! Regular expressions against the regex crate on the plain text.

use std::ops::Range;

use fastrand::Rng;
use proptest::prelude::*;
use tersa_search::csa::{Csa, Kind, Position};
use tersa_search::internal::Prices;
use tersa_search::{Regex, RegexOptions, Searcher};

use crate::fixture::{Fixture, config, random_text};

const WORDS: [&[u8]; 16] = [
    b"a",
    b"a",
    b"b",
    b"ab",
    b"c",
    b"abc",
    b"K",
    b" ",
    b"0",
    b"17",
    b"\xc3\xa9",
    b"\xc3\x89",
    b"\xe2\x84\xaa",
    b"\xce\xb1",
    b"\xff",
    b"\0",
];

fn expressions() -> impl Strategy<Value = String> {
    let atoms = [
        "a",
        "b",
        "c",
        "ab",
        "abc",
        "k",
        "é",
        "α",
        " ",
        "17",
        ".",
        r"\w",
        r"\W",
        r"\d",
        r"\s",
        "[ab]",
        "[^a]",
        r"\p{Greek}",
        r"(?-u:\xff)",
        "(?s:.)",
        "(?-u:.)",
        "^",
        "$",
        r"\A",
        r"\z",
        r"\b",
        r"\B",
        r"\<",
        "",
    ];
    let counts = ["*", "+", "?", "*?", "+?", "{2}", "{1,3}", "{2,}", "{0,70}", "{0}"];
    prop::sample::select(atoms.to_vec()).prop_map(str::to_owned).prop_recursive(4, 24, 5, move |inner| {
        prop_oneof![
            4 => prop::collection::vec(inner.clone(), 2..5).prop_map(|items| items.concat()),
            1 => prop::collection::vec(inner.clone(), 2..4).prop_map(|items| format!("({})", items.join("|"))),
            2 => (inner.clone(), prop::sample::select(counts.to_vec())).prop_map(|(item, count)| format!("(?:{item}){count}")),
            1 => inner.prop_map(|item| format!("(?i:{item})")),
        ]
    })
}

/// Documents with short lines, long ones or none.
fn documents(random: &mut Rng) -> Vec<Vec<u8>> {
    let line_len = [3, 20, 400][random.usize(..3)];
    let mut document = || {
        let mut text = Vec::new();
        for _ in 0..[0, 2, 60, 700][random.usize(..4)] {
            text.extend(if random.usize(..line_len) == 0 {
                b"\n"
            } else {
                WORDS[random.usize(..WORDS.len())]
            });
        }
        text
    };
    (0..4).map(|_| document()).collect()
}

/// The matches in each line, as `strand` reads that line.
fn scan(fixture: &Fixture, pattern: &str, complements: Option<&[u8; 256]>) -> Vec<Range<usize>> {
    let (regex, mut matches) = (::regex::bytes::Regex::new(pattern).unwrap(), Vec::new());
    for (mut start, document) in fixture.starts() {
        for piece in document.split_inclusive(|&byte| byte == b'\n') {
            let line = piece.strip_suffix(b"\n").unwrap_or(piece);
            if let Some(complements) = complements {
                let strand: Vec<u8> =
                    line.iter().rev().map(|&byte| complements[byte as usize]).collect();
                let end = start + line.len();
                matches.extend(
                    regex.find_iter(&strand).map(|found| end - found.end()..end - found.start()),
                );
            } else {
                matches.extend(
                    regex.find_iter(line).map(|found| start + found.start()..start + found.end()),
                );
            }
            start += piece.len();
        }
    }
    matches.sort_by_key(|found| (found.start, found.end));
    matches
}

fn numbers(matches: impl Iterator<Item = Range<Position>>) -> Vec<Range<usize>> {
    matches.map(|found| found.start.into()..found.end.into()).collect()
}

/// Checks a scan, and candidates after little planning and after much.
fn check(fixture: &Fixture, regex: &Regex, expected: &[Range<usize>]) {
    for searcher in &fixture.searchers()[..2] {
        for (candidate, scan) in [(1, 0), (0, 4_000), (100, u64::MAX)] {
            let found = searcher.regex_at_prices(regex, Prices { candidate, scan });
            assert_eq!(numbers(found), expected, "at the prices {candidate} and {scan}");
        }
    }
}

proptest! {
    #![proptest_config(config(500))]

    #[test]
    fn matches_are_those_of_the_regex_crate(pattern in expressions(), seed: u64) {
        let mut random = Rng::with_seed(seed);
        let kind = Kind::ALL[random.usize(..Kind::ALL.len())];
        let fixture = Fixture::new(documents(&mut random), kind);
        check(&fixture, &Regex::new(&pattern).unwrap(), &scan(&fixture, &pattern, None));
    }
}

proptest! {
    #![proptest_config(config(150))]

    #[test]
    fn the_reverse_strand_is_searched_from_its_own_start(pattern in expressions(), seed: u64) {
        let mut complements: [u8; 256] = std::array::from_fn(|byte| byte as u8);
        (complements[b'a' as usize], complements[b'b' as usize], complements[b'c' as usize]) = (b'b', b'a', b'a');
        let fixture = Fixture::new(documents(&mut Rng::with_seed(seed)), Kind::Fm);
        let regex = Regex::new(&pattern).unwrap().on_reverse_strand(&complements);
        check(&fixture, &regex, &scan(&fixture, &pattern, Some(&complements)));
    }
}

/// The number of candidates that the planner leaves at the index's own prices, unless it scans.
fn candidates(searcher: &Searcher, len: u64, pattern: &str) -> Option<u64> {
    let ranges =
        searcher.candidates(Regex::new(pattern).unwrap().factors(), searcher.prices(len), &drop)?;
    Some(ranges.iter().map(|rows| rows.len()).sum())
}

#[test]
fn the_plan_follows_the_counts() {
    let mut text = "if (pointer == NULL) return 0x17;\n".repeat(10_000);
    text.push_str("mask = 0x00ff00ff00ff00ffULL; /* Rare */\n");
    let fixture = Fixture::new(vec![text.into_bytes()], Kind::Fm);
    let count = |pattern| candidates(&Searcher::new(&fixture.index), fixture.index.len(), pattern);
    // No literal of the first is rare. In the others the rare factor is first, inside, or one of several.
    assert_eq!(count("[0-9a-f]{16}ULL"), Some(1));
    assert_eq!(count("mask.*NULL"), Some(0));
    assert_eq!(count(r"\S+ (?i)(rare|absent)\s*.+"), Some(1));
    assert_eq!(count("(mask|Rare)+.*[ =]"), Some(2));
    assert_eq!(count("absent"), Some(0));
    assert_eq!(count("NULL"), None);
    assert_eq!(count("(mask)?"), None);
}

#[test]
fn expressions_with_huge_automata_end() {
    let text = random_text(&mut Rng::with_seed(1), b"ab", 300_000);
    let fixture = Fixture::new(vec![text], Kind::Fm);
    // Their deterministic automata, in one direction or the other, have 2^30 states and more.
    for pattern in [
        "b[ab]{30}a[ab]*c?$",
        "^[ab]*a[ab]{30}b",
        "(a|aa)+(b?){40}a{18}",
        "((a{1,20}b){1,20}b){20}",
    ] {
        let found =
            Searcher::new(&fixture.index).regex(&Regex::new(pattern).unwrap()).collect::<Vec<_>>();
        assert_eq!(numbers(found.into_iter()), scan(&fixture, pattern, None), "{pattern}");
    }
}

#[test]
fn a_scan_goes_on_after_its_first_piece() {
    let lines = ["some words\n".repeat(95_325), "x".repeat(5_000), "\n\nend".into()].concat();
    let fixture = Fixture::new(vec![lines.into_bytes(), Vec::new(), b"x\n".to_vec()], Kind::Fm);
    let searcher = Searcher::new(&fixture.index).with_text(&fixture.text);
    let found = numbers(searcher.regex(&Regex::new("^x*").unwrap()));
    assert_eq!(found, scan(&fixture, "^x*", None));
}

#[test]
fn literals_are_any_bytes_in_any_case() {
    let fixture = Fixture::new(vec![b"(\xffK. (\xff\xe2\x84\xaa. (\xffkx".to_vec()], Kind::Fm);
    let options = RegexOptions::new().literal(true).ignore_case(true);
    check(&fixture, &Regex::any_of(&[b"(\xffk."], &options).unwrap(), &[0..4, 5..11]);
}

#[test]
fn a_mistake_is_pointed_at() {
    let shown =
        |pattern: &[u8]| Regex::any_of(&[pattern], &RegexOptions::new()).unwrap_err().to_string();
    assert_eq!(
        shown("é+ (main".as_bytes()),
        "bad regular expression: unclosed group\n    é+ (main\n       ^"
    );
    assert!(shown(br"one\ntwo").ends_with("newline\n    one\\ntwo\n       ^^"));
    assert!(shown(b"\x1b[z-a]").ends_with("\n    ·[z-a]\n      ^^^"));
    assert!(shown(b"caf\xe9").contains("not UTF-8"));
    assert!(shown(br"(\w{1000}){1000}").contains("would pass 100 MiB"));
}
