//! Mismatches and edits, by every method and with every choice of parts.

use fastrand::Rng;
use proptest::prelude::*;
use tersa_search::csa::{Csa, Kind, Options, Sadakane, StoredText, Text};
use tersa_search::internal::Method;
use tersa_search::{Alignment, Classes, Error, Operation, Pattern, Searcher, Tolerance};
use tersa_store::testing::forgeries;

use crate::fixture::{Fixture, config, documents, excerpt, mutated, places, random_text};
use crate::naive::Sought;

type Places = Vec<(usize, usize, u32)>;

/// The places of `pattern`, which every way must agree on.
fn search(fixture: &Fixture, pattern: Pattern<'_>, tolerance: Tolerance) -> Places {
    let find = |searcher: &Searcher<'_>| {
        places(&fixture.index, &searcher.inexact(&[pattern; 2], tolerance).unwrap(), 1)
    };
    let found = find(&Searcher::new(&fixture.index).method(Method::Scan));
    for method in [None, Some(Method::Scheme), Some(Method::Parts)] {
        for searcher in fixture.searchers() {
            // A scheme that branches without bounds hands over to the next method.
            let searcher = method.into_iter().fold(searcher.max_steps(300_000), Searcher::method);
            assert_eq!(find(&searcher), found, "{method:?} {searcher:?} {pattern:?} {tolerance:?}");
        }
    }
    found
}

fn check(fixture: &Fixture, pattern: Pattern<'_>, sought: &Sought<'_>, tolerance: Tolerance) {
    let (found, mut expected) = (search(fixture, pattern, tolerance), Places::new());
    for (first, document) in fixture.starts() {
        let within = sought.all_within(document, tolerance.errors(), tolerance.has_indels());
        expected.extend(
            within.into_iter().map(|(start, end, distance)| (first + start, first + end, distance)),
        );
    }
    let context = format!("{} {tolerance:?} {:?}", sought.pattern.escape_ascii(), sought.free);
    if !tolerance.has_indels() {
        assert_eq!(found, expected, "{context}");
    }
    assert!(found.windows(2).all(|pair| pair[0] != pair[1]), "{context}");
    for row in &found {
        assert!(expected.binary_search(row).is_ok(), "{row:?} is no match: {context}");
    }
    for &(start, end, distance) in &expected {
        let covers = |row: &(usize, usize, u32)| row.0 < end && start < row.1 && row.2 <= distance;
        assert!(found.iter().any(covers), "{start}..{end} is lost: {context}");
        assert!(
            distance > 0 || found.contains(&(start, end, 0)),
            "{start}..{end} is exact: {context}"
        );
    }
    for &(start, end, distance) in found.iter().take(20) {
        let text = fixture.index.extract((start as u64).into()..(end as u64).into()).unwrap();
        check_alignment(
            &Alignment::new(pattern, &text, tolerance).unwrap(),
            sought,
            &text,
            distance,
        );
    }
}

fn check_alignment(alignment: &Alignment, sought: &Sought<'_>, text: &[u8], distance: u32) {
    let (mut codes, mut symbols) = (sought.pattern.iter().copied(), text.iter().copied());
    for operation in alignment.runs().iter().flat_map(|&(operation, len)| vec![operation; len]) {
        let code = (operation != Operation::OnlyInText).then(|| codes.next().unwrap());
        let symbol = (operation != Operation::OnlyInPattern).then(|| symbols.next().unwrap());
        let is_match =
            code.zip(symbol).is_some_and(|(code, symbol)| (sought.matches)(code, symbol));
        assert_eq!(is_match, operation == Operation::Match);
    }
    assert_eq!(
        (codes.next(), symbols.next(), alignment.distance()),
        (None, None, distance as usize)
    );
}

fn is_base_of(code: u8, symbol: u8) -> bool {
    let bases: &[u8] = match code {
        b'N' => b"ACGT",
        b'R' => b"AG",
        b'U' => b"T",
        _ => &[code],
    };
    bases.contains(&symbol)
}

fn check_random(seed: u64, kind: Kind, has_indels: bool) {
    let random = &mut Rng::with_seed(seed);
    let letters =
        [&b"ACGT"[..], b"AC", b"ACGTACGTACGTN", b"ACDEFGHIKLMNPQRSTVWY\0\xff"][random.usize(..4)];
    let (fixture, bases) = (Fixture::new(documents(random, letters, 400), kind), Classes::bases());
    for longest in [4, 12, 30, 70] {
        let (len, edits) = (random.usize(1..longest), random.usize(..4));
        let source = excerpt(random, &fixture.documents, len);
        let mut symbols = mutated(random, letters, &source, edits, has_indels);
        let has_codes = letters.len() < 20 && random.u8(..4) == 0;
        if has_codes {
            symbols = mutated(random, b"NRU", &symbols, 3, false);
        }
        let len = symbols.len();
        let errors = random.u32(..len as u32).min(if random.u8(..6) == 0 { 40 } else { 5 });
        let (fixed, pattern) = (random.usize(..=len + 1), Pattern::new(&symbols));
        let (pattern, free) = match random.u8(..5) {
            0 => (pattern.fixed_end(fixed), 0..len.saturating_sub(fixed)),
            1 => (pattern.fixed_start(fixed), fixed.min(len)..len),
            _ => (pattern, 0..len),
        };
        let tolerance =
            if has_indels { Tolerance::edits(errors) } else { Tolerance::mismatches(errors) };
        match has_codes {
            true => check(
                &fixture,
                pattern.classes(&bases),
                &Sought { pattern: &symbols, free, matches: &is_base_of },
                tolerance,
            ),
            false => check(
                &fixture,
                pattern,
                &Sought { pattern: &symbols, free, matches: &|a, b| a == b },
                tolerance,
            ),
        }
    }
}

fn kinds() -> impl Strategy<Value = Kind> {
    prop_oneof![3 => Just(Kind::Fm), 2 => prop::sample::select(Kind::ALL)]
}

proptest! {
    #![proptest_config(config(120))]

    #[test]
    fn mismatches_equal_a_scan(seed: u64, kind in kinds()) {
        check_random(seed, kind, false);
    }

    #[test]
    fn edits_cover_the_dynamic_programme(seed: u64, kind in kinds()) {
        check_random(seed, kind, true);
    }

    #[test]
    fn other_cases_cost_no_error(seed: u64) {
        let random = &mut Rng::with_seed(seed);
        let (lower, others) = ("sékσр x", [&["S", "ſ"][..], &["É"], &["K", "\u{212a}"], &["Σ", "ς"], &["Р"], &[], &["X"]]);
        let lower: Vec<char> = lower.chars().collect();
        let pattern: String = (0..4).map(|_| lower[random.usize(..7)]).collect();
        let (mut text, mut folded, percent) = (String::new(), String::new(), [0, 2, 50][seed as usize % 3]);
        for _ in 0..300 {
            let at = random.usize(..7);
            folded.push(lower[at]);
            match random.choice(others[at]).filter(|_| pattern.contains(lower[at]) && random.u8(..100) < percent) {
                Some(other) => text.push_str(other),
                None => text.push(lower[at]),
            }
        }
        let [fixture, plain] = [text, folded].map(|text| Fixture::new(vec![text.into_bytes()], Kind::Fm));
        let pattern = pattern.into_bytes();
        let classes = Classes::new().ignoring_case();
        for tolerance in [Tolerance::mismatches(1), Tolerance::mismatches(3), Tolerance::edits(1)] {
            let distances = |places: Places| Vec::from_iter(places.into_iter().map(|place| place.2));
            let found = search(&fixture, Pattern::new(&pattern).classes(&classes), tolerance);
            prop_assert_eq!(distances(found), distances(search(&plain, Pattern::new(&pattern), tolerance)));
        }
    }
}

/// A genome that is long enough for the flat layout, and for windows that are cut.
fn genome(random: &mut Rng) -> Vec<u8> {
    let mut genome = random_text(random, b"ACGT", 150_000);
    genome[70_000..70_500].fill(b'N');
    genome
}

#[test]
fn a_planted_read_has_one_site_at_any_length() {
    let random = &mut Rng::with_seed(1);
    let fixture = Fixture::new(vec![genome(random)], Kind::Fm);
    let shapes = [(20, 2), (30, 3), (100, 3), (100, 4), (150, 8), (1_000, 60)].repeat(25);
    for (len, errors) in shapes.into_iter().chain([(20_000, 2), (20_000, 1_000)]) {
        let start = random.usize(..50_000);
        for tolerance in [Tolerance::mismatches(errors), Tolerance::edits(errors)] {
            let (source, edits) =
                (&fixture.documents[0][start..start + len], random.usize(..=errors as usize));
            let read = mutated(random, b"ACGT", source, edits, tolerance.has_indels());
            for searcher in
                [0, 3].map(|choice| fixture.searchers().into_iter().nth(choice).unwrap())
            {
                let hits = searcher.inexact(&[Pattern::new(&read)], tolerance).unwrap();
                let mut near = places(&fixture.index, &hits, 0);
                near.retain(|place| place.0.abs_diff(start) < len);
                assert!(
                    near.len() == 1 && near[0].2 as usize <= edits,
                    "{near:?} for {start} {len} {tolerance:?}"
                );
            }
        }
    }
}

#[test]
fn a_long_tandem_repeat_has_the_same_sites_in_any_windows() {
    let random = &mut Rng::with_seed(2);
    let text = mutated(random, b"ACGT", &b"ACAGT".repeat(15_000), 3_000, true);
    let fixture = Fixture::new(vec![text], Kind::Fm);
    for (pattern, errors) in [(&b"ACAGTACAGTACTGTACAGT"[..], 2), (b"CAGTT", 3)] {
        let [scanned, filtered] = [Method::Scan, Method::Scheme].map(|method| {
            let hits = Searcher::new(&fixture.index)
                .method(method)
                .inexact(&[Pattern::new(pattern)], Tolerance::edits(errors));
            places(&fixture.index, &hits.unwrap(), 0)
        });
        assert!(scanned.len() > 5_000 && scanned == filtered);
        // A part of the text has the same sites, away from its ends.
        let part = Fixture::new(vec![fixture.documents[0][32_000..34_000].to_vec()], Kind::Fm);
        let inner = |places: Places, first: usize| {
            let moved = places
                .into_iter()
                .map(|(start, end, distance)| (start + first, end + first, distance));
            Vec::from_iter(moved.filter(|place| (32_100..33_900).contains(&place.0)))
        };
        assert_eq!(
            inner(search(&part, Pattern::new(pattern), Tolerance::edits(errors)), 32_000),
            inner(scanned, 0)
        );
    }
}

#[test]
fn the_work_follows_the_pattern_and_not_the_text() {
    let random = &mut Rng::with_seed(3);
    let fixture = Fixture::new(vec![genome(random), vec![b'A'; 100_000]], Kind::Fm);
    let read = mutated(random, b"ACGT", &fixture.documents[0][900..1_000], 3, false);
    for searcher in fixture.searchers() {
        let searcher = searcher.max_steps(3_000).max_hits(100);
        for tolerance in [Tolerance::mismatches(3), Tolerance::edits(3)] {
            assert_eq!(searcher.inexact(&[Pattern::new(&read)], tolerance).unwrap().len(), 1);
        }
        // Equal strings stay one range of rows, and a limit spares the verification of most sites.
        let run = Pattern::new(&[b'A'; 40]);
        let searcher = searcher.max_steps(30_000);
        let hits = searcher.inexact(&[run], Tolerance::mismatches(2)).unwrap();
        assert!(hits.iter().map(|hit| hit.count()).sum::<u64>() >= 100_000 - 39);
        let searcher = searcher.max_hits(5_000);
        assert!(searcher.inexact(&[run], Tolerance::edits(2)).is_err());
        assert!(searcher.inexact_up_to(&[run], Tolerance::edits(2), 5).unwrap().len() >= 5);
    }
}

#[test]
fn a_run_of_n_is_not_spelled_out() {
    let (fixture, bases) =
        (Fixture::new(vec![genome(&mut Rng::with_seed(7))], Kind::Fm), Classes::bases());
    let half = [&[b'N'; 50][..], &fixture.documents[0][950..1_000]].concat();
    let hits = Searcher::new(&fixture.index)
        .max_steps(5_000)
        .inexact(&[Pattern::new(&half).classes(&bases)], Tolerance::mismatches(1));
    assert_eq!(places(&fixture.index, &hits.unwrap(), 0), [(900, 1_000, 0)]);
}

#[test]
fn hopeless_searches_are_refused() {
    let fixture = Fixture::new(vec![genome(&mut Rng::with_seed(4))], Kind::Fm);
    let patterns = [&fixture.documents[0][..2_000], b"ACGTACGT"].map(Pattern::new);
    let searcher = || Searcher::new(&fixture.index);
    let refusal = |searcher: Searcher<'_>, patterns: &[Pattern<'_>], tolerance| {
        searcher.inexact(patterns, tolerance).unwrap_err()
    };
    assert!(matches!(
        refusal(searcher(), &patterns, Tolerance::edits(8)),
        Error::TooManyErrors { pattern: 1, .. }
    ));
    let error = refusal(searcher().max_steps(1_000_000), &patterns[..1], Tolerance::edits(900));
    assert!(matches!(error, Error::TooManySteps { pattern: 0, .. }));
    let error = refusal(searcher().max_hits(1_000), &patterns, Tolerance::edits(5));
    assert!(matches!(error, Error::TooManyHits { pattern: 1, .. }));
}

#[test]
fn tokens_are_searched_like_bytes() {
    let random = &mut Rng::with_seed(5);
    let bytes = Fixture::new(documents(random, b"ABCDEFGH", 2_000), Kind::Fm);
    let widen = |bytes: &[u8]| Vec::from_iter(bytes.iter().map(|&byte| u32::from(byte) * 70_001));
    let text: Text<u32> = bytes.documents.iter().map(|document| widen(document)).collect();
    let [index, reverse] =
        [text.clone(), text.reversed()].map(|text| Sadakane::new(text, &Options::new()).unwrap());
    let stored = StoredText::new(&text);
    for tolerance in [Tolerance::mismatches(2), Tolerance::edits(3)] {
        let pattern = excerpt(random, &bytes.documents, 14);
        let searcher =
            Searcher::new(&index).with_reverse(&reverse).with_text(&stored).method(Method::Scheme);
        let hits = searcher.inexact(&[Pattern::new(&widen(&pattern))], tolerance).unwrap();
        assert_eq!(places(&index, &hits, 0), search(&bytes, Pattern::new(&pattern), tolerance));
    }
}

#[test]
fn forged_parts_break_no_search() {
    let random = &mut Rng::with_seed(6);
    for letters in [&b"ACGT"[..], b"abcdefghijkl"] {
        let sound =
            Fixture::new(vec![random_text(random, letters, 20_000), b"ACGTN".to_vec()], Kind::Fm);
        let read = mutated(random, letters, &sound.documents[0][500..560], 2, false);
        let query = |index: &_, reverse: &_, text: &StoredText| {
            let searcher =
                Searcher::new(index).with_reverse(reverse).with_text(text).max_steps(100_000);
            for tolerance in [Tolerance::mismatches(2), Tolerance::edits(2), Tolerance::edits(17)] {
                drop(
                    searcher.inexact(&[Pattern::new(&read), Pattern::new(&read[..18])], tolerance),
                );
            }
            drop(searcher.smems(&[&read], 5));
        };
        let mut count = 0;
        for forged in forgeries(&sound.index, 6).filter(|forged| forged.len() == sound.index.len())
        {
            query(&forged, &sound.reverse, &sound.text);
            query(&sound.index, &forged, &sound.text);
            count += 1;
        }
        for forged in forgeries(&sound.text, 10).filter(|forged| forged.len() == sound.index.len())
        {
            query(&sound.index, &sound.reverse, &forged);
        }
        assert!(count > 20);
    }
}
