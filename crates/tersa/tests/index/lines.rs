//! Lines and regular expressions against the regex crate, by each way and across every seam.

use std::ops::Range;

use fastrand::Rng;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use regex::bytes::Regex;
use tersa::internal::Tuning;
use tersa::{Builder, DocumentId, Error, Index, Line, LineOptions, Options, SearchOptions, Strand};

use crate::oracle::{Documents, build, numbered};

const EXPRESSIONS: [&str; 12] = [
    "abc",
    "a+b",
    "^a",
    "c$",
    r"\bab\b",
    "^$",
    "b*",
    "(?i)É[ab]",
    r"a\w*cc",
    "[^a]{3}",
    "cab|bb.*aa",
    "absent",
];
const LITERALS: [&str; 6] = ["abc", "aa", "aab", "c", "é", "bbbb"];

/// Document, number, start, text and matches.
type Expected = (u64, u64, u64, Vec<u8>, Vec<Range<usize>>);

fn plain(line: &Line) -> Expected {
    (line.document().0, line.number(), line.start(), line.text().to_vec(), line.matches().to_vec())
}

fn lines_of(content: &[u8]) -> impl Iterator<Item = (usize, &[u8])> {
    content.split_inclusive(|&byte| byte == b'\n').scan(0, |next, piece| {
        let start = std::mem::replace(next, *next + piece.len());
        Some((start, piece.strip_suffix(b"\n").unwrap_or(piece)))
    })
}

fn scan(
    documents: &Documents,
    is_wanted: IsWanted,
    (before, after): (usize, usize),
    find: impl Fn(&[u8]) -> Vec<Range<usize>>,
) -> Vec<Expected> {
    let mut expected = Vec::new();
    for (id, (_, content)) in (0..).zip(documents).filter(|(_, (name, _))| is_wanted(name)) {
        let lines: Vec<_> =
            lines_of(content).map(|(start, text)| (start, text, find(text))).collect();
        for (number, (start, text, matches)) in lines.iter().enumerate() {
            let near = &lines[number.saturating_sub(after)..lines.len().min(number + before + 1)];
            if near.iter().any(|line| !line.2.is_empty()) {
                expected.push((
                    id,
                    number as u64 + 1,
                    *start as u64,
                    text.to_vec(),
                    matches.clone(),
                ));
            }
        }
    }
    expected
}

/// An index in a few segments that has lost some documents, with a random way of reading it.
fn fixture(random: &mut Rng) -> (Index, Documents) {
    let words = ["a", "a", "b", "b", "c", " ", "é", "É"];
    let line_len = [2, 12, 300][random.usize(..3)];
    let mut content = || -> String {
        let len = [0, 1, 40, 900][random.usize(..4)];
        (0..len)
            .map(|_| if random.usize(..line_len) == 0 { "\n" } else { words[random.usize(..8)] })
            .collect()
    };
    let mut documents = numbered(&(0..14).map(|_| content()).collect::<Vec<_>>());
    let options =
        Options::new().with_text(random.bool()).segment_len([2_500, u64::MAX][random.usize(..2)]);
    let mut builder = Builder::new(&options).unwrap();
    builder.add_index(&build(&documents, &options)).unwrap();
    for _ in 0..random.usize(..3) {
        builder.remove(documents.remove(random.usize(..documents.len())).0).unwrap();
    }
    let scan_price = [Some(0), Some(u64::MAX), None][random.usize(..3)];
    let piece_len = [Some(1), Some(3), Some(200), None][random.usize(..4)];
    (builder.finish().unwrap().tuned(Tuning { scan_price, piece_len }), documents)
}

type IsWanted = fn(&[u8]) -> bool;

fn line_options(random: &mut Rng) -> (LineOptions, (usize, usize), IsWanted) {
    let [before, after] = [(); 2].map(|()| [0, 0, 1, 3, 70][random.usize(..5)]);
    let options = LineOptions::new().context(before as u64, after as u64);
    match random.u8(..4) {
        0 => (options.glob("*[1-6]").glob("!11"), (before, after), |name| {
            (b'1'..=b'6').contains(name.last().unwrap()) && !name.ends_with(b"/11")
        }),
        _ => (options, (before, after), |_| true),
    }
}

fn config(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Default::default()
    }
}

proptest! {
    #![proptest_config(config(150))]

    #[test]
    fn the_lines_of_expressions_are_those_of_a_scan(patterns in prop::sample::subsequence(&EXPRESSIONS, 1..3), seed: u64) {
        let random = &mut Rng::with_seed(seed);
        let ((index, documents), (options, context, is_wanted)) = (fixture(random), line_options(random));
        let regex = Regex::new(&patterns.iter().map(|pattern| format!("(?:{pattern})")).collect::<Vec<_>>().join("|")).unwrap();
        let expected = scan(&documents, is_wanted, context, |line| regex.find_iter(line).map(|found| found.range()).collect());
        let lines = || index.search_lines(&patterns, &options.clone().regex(true)).unwrap();
        prop_assert_eq!(&lines().map(|line| plain(&line)).collect::<Vec<_>>(), &expected);

        // Folding goes on where the iterator has stopped.
        let (mut rest, mut folded) = (lines(), Vec::new());
        folded.extend(rest.next().as_ref().map(plain));
        let finish = |part| {
            folded.extend(part);
            Ok::<_, ()>(())
        };
        rest.fold_pieces(Vec::new, |part, line| part.push(plain(line)), finish).unwrap();
        prop_assert_eq!(folded, expected);
    }

    #[test]
    fn the_lines_of_literals_are_those_of_a_scan(patterns in prop::sample::subsequence(&LITERALS, 1..4), seed: u64) {
        let random = &mut Rng::with_seed(seed);
        let ((index, documents), (options, context, is_wanted)) = (fixture(random), line_options(random));
        let (ignore_case, first_only) = (random.bool(), random.bool());
        let find = |line: &[u8]| {
            let line = if ignore_case { str::from_utf8(line).unwrap().to_lowercase().into_bytes() } else { line.to_vec() };
            let longest = |start: usize| {
                let found = patterns.iter().filter(|pattern| line[start..].starts_with(pattern.as_bytes()));
                found.map(|pattern| start..start + pattern.len()).max_by_key(|found| found.end)
            };
            (0..line.len()).filter_map(longest).take(if first_only { 1 } else { usize::MAX }).collect()
        };
        let lines = index.search_lines(&patterns, &options.ignore_case(ignore_case).first_match_only(first_only)).unwrap();
        prop_assert_eq!(lines.map(|line| plain(&line)).collect::<Vec<_>>(), scan(&documents, is_wanted, context, find));
    }
}

proptest! {
    #![proptest_config(config(20))]

    #[test]
    fn counts_places_and_documents_are_those_of_a_scan(patterns in prop::sample::subsequence(&EXPRESSIONS, 3), seed: u64) {
        let (index, documents) = fixture(&mut Rng::with_seed(seed));
        let mut expected = Vec::new();
        for (number, regex) in patterns.iter().map(|pattern| Regex::new(pattern).unwrap()).enumerate() {
            for (id, (_, content)) in (0..).zip(&documents) {
                for (start, line) in lines_of(content) {
                    let places = regex.find_iter(line).map(|found| (start + found.start()) as u64..(start + found.end()) as u64);
                    expected.extend(places.map(|place| (number, DocumentId(id), place)));
                }
            }
        }
        let search = |patterns: &[&str]| index.search_regex(patterns, &SearchOptions::new()).unwrap();
        let found: Vec<_> = search(&patterns).sorted().map(|at| (at.pattern(), at.document(), at.range())).collect();
        prop_assert_eq!(&found, &expected);
        let count = |number: usize, id: Option<u64>| {
            expected.iter().filter(|one| one.0 == number && id.is_none_or(|id| one.1.0 == id)).count() as u64
        };
        prop_assert_eq!(search(&patterns).counts(), [0, 1, 2].map(|number| count(number, None)));

        let those = |is_in: fn([u64; 3]) -> bool| -> Vec<(DocumentId, u64)> {
            let counts = (0..documents.len() as u64).map(|id| (id, [0, 1, 2].map(|number| count(number, Some(id)))));
            counts.filter(|one| is_in(one.1)).map(|(id, [first, second, _])| (DocumentId(id), first + second)).collect()
        };
        let (wanted, unwanted) = (search(&patterns[..2]), search(&patterns[2..]));
        prop_assert_eq!(wanted.select_all().frequencies().to_vec(), those(|[a, b, _]| a > 0 && b > 0));
        prop_assert_eq!(wanted.select_any().without(&unwanted).frequencies().to_vec(), those(|[a, b, c]| a + b > 0 && c == 0));
    }
}

#[test]
fn sequences_match_in_any_case_and_on_both_strands() {
    let mut builder = Builder::new(&Options::new()).unwrap();
    builder.add_sequence("gene", "ATGCCCTAATAAGGTTATTAGGGCAT").unwrap();
    let index = builder.finish().unwrap();
    for scan_price in [0, u64::MAX] {
        let index = index.clone().tuned(Tuning { scan_price: Some(scan_price), piece_len: None });
        let frames = index
            .search_regex(&["atg(...)*?taa"], &SearchOptions::new().both_strands(true))
            .unwrap();
        // On each strand the frame ends at its own first stop.
        let found: Vec<_> = frames.sorted().map(|at| (at.range(), at.strand())).collect();
        assert_eq!(found, [(0..9, Strand::Forward), (17..26, Strand::Reverse)]);
    }
}

#[test]
fn bad_expressions_and_globs_are_errors() {
    let index = build(&numbered(&["text"]), &Options::new());
    let error = index.search_regex(&["ok", "a{2,1}"], &SearchOptions::new()).unwrap_err();
    assert!(matches!(&error, Error::Regex(mistake) if mistake.span() == Some(1..6)), "{error}");
    assert!(matches!(
        index.search_lines(&["t"], &LineOptions::new().glob("[")),
        Err(Error::Input(_))
    ));
}

#[test]
fn an_error_stops_the_fold_before_the_text_is_read() {
    let index = build(&numbered(&["line\n".repeat(20_000)]), &Options::new());
    let index = index.tuned(Tuning { scan_price: None, piece_len: Some(100) });
    let seen = std::sync::atomic::AtomicU64::new(0);
    let count = |_: &mut (), _: &Line| _ = seen.fetch_add(1, std::sync::atomic::Ordering::Relaxed);
    let lines = index.search_lines(&["n"], &LineOptions::new()).unwrap();
    assert_eq!(lines.fold_pieces(|| (), count, |()| Err("closed")), Err("closed"));
    assert!(seen.into_inner() < 10_000);
}
