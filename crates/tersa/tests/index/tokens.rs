//! Indexes of tokens against naive counts, through changes, files and damage.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::path::Path;

use fastrand::Rng;
use proptest::prelude::*;
use tersa::store::testing::forgeries;
use tersa::{AnyIndex, Builder, DocumentId, Error, Index, Options, TokenIndex, store};

type Documents = Vec<(String, Vec<u32>)>;

fn documents(random: &mut Rng, count: usize) -> Documents {
    let vocabulary =
        [&[7][..], &[0, 1, 65_535], &[0, 3, 9, 65_536, 250_000, u32::MAX]][random.usize(..3)];
    let mut document = |_| {
        let name = random.u8(..20).to_string();
        (
            name,
            (0..random.usize(..80))
                .map(|_| vocabulary[random.usize(..vocabulary.len()).min(random.usize(..6))])
                .collect(),
        )
    };
    (0..count).map(&mut document).collect()
}

fn finish(mut builder: Builder, documents: &Documents) -> TokenIndex {
    documents.iter().for_each(|(name, ids)| builder.add_tokens(name, ids.iter().copied()).unwrap());
    builder.finish_tokens().unwrap()
}

fn places(documents: &Documents, pattern: &[u32]) -> Vec<(u64, u64)> {
    let mut places = Vec::new();
    for (number, (_, ids)) in (0..).zip(documents) {
        places.extend(
            (0..=ids.len())
                .filter(|&at| ids[at..].starts_with(pattern))
                .map(|at| (number, at as u64)),
        );
    }
    places
}

fn check(index: &TokenIndex, documents: &Documents, query: &[u32]) {
    for (document, (name, ids)) in index.documents().zip(documents) {
        assert_eq!(
            (document.name(), &index.extract(document.id(), ..).unwrap()),
            (name.clone().into_bytes(), ids)
        );
        assert_eq!(
            index.extract(document.id(), ids.len() as u64 / 3..ids.len() as u64 / 2).unwrap(),
            ids[ids.len() / 3..ids.len() / 2]
        );
    }
    assert_eq!(index.document_count(), documents.len() as u64);
    let (predictions, mut covered) = (index.probabilities(query), vec![false; query.len()]);
    for (end, found) in predictions.iter().enumerate().filter(|_| !documents.is_empty()) {
        let context = (0..=end)
            .map(|start| &query[start..end])
            .find(|context| !places(documents, context).is_empty())
            .unwrap();
        let (all, mut counts) = (places(documents, context), BTreeMap::new());
        for &(document, start) in &all {
            if let Some(&next) = documents[document as usize].1.get(start as usize + context.len())
            {
                *counts.entry(next).or_insert(0) += 1;
            }
        }
        let expected =
            (context.len(), counts.get(&query[end]).copied().unwrap_or(0), counts.values().sum());
        assert_eq!((found.context_len(), found.count(), found.total()), expected);
        let mut counts = Vec::from_iter(counts);
        counts.sort_by_key(|&(_, count)| Reverse(count));
        assert_eq!(
            (index.next_tokens(context).counts(), index.longest_suffix(&query[..end])),
            (&counts[..], context.len())
        );
        if end >= 3 && !places(documents, &query[end - 3..=end]).is_empty() {
            covered[end - 3..=end].fill(true);
        }

        let place = |found: tersa::Occurrence| (found.document().0, found.start());
        let (matches, mut unsorted) =
            (index.search(&[context]), Vec::from_iter(index.locate(context).map(place)));
        let mut holders: Vec<DocumentId> =
            all.iter().map(|&(document, _)| DocumentId(document)).collect();
        holders.dedup();
        unsorted.sort_unstable();
        assert_eq!(
            (index.count(context), matches.documents_with_any()),
            (all.len() as u64, holders)
        );
        assert_eq!((Vec::from_iter(matches.sorted().map(place)), unsorted), (all.clone(), all));
    }
    let stretches = index.overlap(query, 4);
    let is_covered = |offset: u64| stretches.iter().any(|stretch| stretch.contains(&offset));
    assert_eq!(Vec::from_iter((0..query.len() as u64).map(is_covered)), covered);
    for stretch in stretches {
        let passage = &query[stretch.start as usize..stretch.end as usize];
        let len = (1..=passage.len())
            .rfind(|&len| !places(documents, &passage[..len]).is_empty())
            .unwrap();
        let source = index.sources(&[passage])[0].unwrap();
        assert_eq!(index.extract(source.document(), source.range()).unwrap(), passage[..len]);
    }
}

proptest! {
    #![proptest_config(crate::oracle::config(40))]

    #[test]
    fn answers_equal_naive_counts_through_every_change(seed: u64, with_docs: bool, segment_len in prop::sample::select(&[150, u64::MAX][..])) {
        let (random, folder) = (&mut Rng::with_seed(seed), tempfile::tempdir().unwrap());
        let options = Options::new().tokens(true).with_docs(with_docs).sample(random.u32(1..9)).segment_len(segment_len);
        let (mut all, path) = (documents(random, 14), folder.path().join("tokens.tersa"));
        let query = [&all[0].1[..all[0].1.len() / 2], &[5], &all[13].1[all[13].1.len() / 2..], &all[1].1[..all[1].1.len() / 3]].concat();
        let added = all.split_off(12);
        check(&finish(Builder::create(&path, &options).unwrap(), &all), &all, &query);

        let (mut builder, gone) = (Builder::update(&path, &Options::new()).unwrap(), all[3].0.clone());
        builder.remove(&gone).unwrap();
        all.retain(|(name, _)| *name != gone && added.iter().all(|(new, _)| new != name));
        all.extend(added.clone());
        let changed = finish(builder, &added);
        check(&changed, &all, &query);
        let mut builder = Builder::update(&path, &Options::new()).unwrap();
        let gone = all[0].0.clone();
        builder.remove(&gone).unwrap();
        all.retain(|(name, _)| *name != gone);
        let changed = builder.finish_tokens().unwrap();
        check(&changed, &all, &query);

        let mut merger = Builder::new(&Options::new()).unwrap();
        merger.add_any_index(&TokenIndex::from_bytes(&changed.to_bytes()).unwrap()).unwrap();
        merger.add_any_index(&changed).unwrap();
        check(&merger.compact_any().unwrap().try_into().unwrap(), &[all.clone(), all].concat(), &query);
    }
}

#[test]
fn a_large_vocabulary_is_built_within_a_budget() {
    let all: Documents = (0..40_u32)
        .map(|number| {
            (
                number.to_string(),
                (0..50_000).map(|at| (number * 50_000 + at) * 7 % 300_007).collect(),
            )
        })
        .collect();
    let folder = tempfile::tempdir().unwrap();
    let index = finish(
        Builder::create(folder.path().join("i"), &Options::new().tokens(true).memory(80 << 20))
            .unwrap(),
        &all,
    );
    assert!(index.segment_count() > 1);
    for context in [&all[39].1[7..9], &[300_006]] {
        let next = index.next_tokens(context);
        assert_eq!(
            next.counts(),
            [((context[context.len() - 1] + 7) % 300_007, places(&all, context).len() as u64)]
        );
    }
}

#[test]
fn bytes_and_tokens_are_never_mistaken_for_each_other() {
    let (folder, tokens) = (tempfile::tempdir().unwrap(), Options::new().tokens(true));
    let path = folder.path().join("i");
    let index = finish(Builder::create(&path, &tokens).unwrap(), &vec![("a".into(), vec![1, 2])]);
    assert!(matches!(Index::open(&path), Err(Error::HoldsTokens)));
    assert!(matches!(
        store::from_bytes::<Index>(&index.to_bytes()),
        Err(store::Error::WrongStructure { .. })
    ));

    let mut builder = Builder::update(&path, &Options::new()).unwrap();
    assert!(matches!(builder.add("b", "text"), Err(Error::NoTokenizer)));
    builder.remove("a").unwrap();
    assert!(matches!(builder.finish(), Err(Error::HoldsTokens)));
    assert_eq!(AnyIndex::open(&path).unwrap().document_count(), 1);

    let mut builder = Builder::new(&Options::new()).unwrap();
    assert!(matches!(builder.add_tokens("a", [1_u16]), Err(Error::HoldsBytes)));
    assert!(matches!(builder.finish_tokens(), Err(Error::HoldsBytes)));
    assert!(matches!(Builder::new(&tokens.with_tree(true)), Err(Error::NotForTokens)));
}

#[test]
fn forged_indexes_break_no_query() {
    let text: tersa::csa::Text<u32> =
        (0..30).map(|number| Vec::from_iter((0..number * 9).map(|at| at * at % 37))).collect();
    let sound = tersa::csa::WideFmIndex::new(text, &tersa::csa::Options::new().sample(4)).unwrap();
    let query = |index| {
        let model = tersa::search::Ngrams::of_reversed([&index]);
        drop((
            model.next(&[]),
            model.next(&[1, 4]),
            model.probabilities(&[Vec::from_iter((0..200).map(|at| at % 10))]),
        ));
    };
    assert!(forgeries(&sound, 12).map(query).count() > 50);
}

#[test]
fn the_golden_index_of_tokens_opens_whole() {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/golden/v2/tokens.tersa");
    let all: Documents = (0..9)
        .map(|number| {
            (number.to_string(), (0..number * 20).map(|at| at * at % 23 * 10_000).collect())
        })
        .collect();
    #[cfg(feature = "tokenizers")]
    if std::env::var_os("TERSA_WRITE_GOLDEN").is_some() && !path.exists() {
        let words = r#"{"model": {"type": "WordLevel", "vocab": {"?": 0, "owl": 220000}, "unk_token": "?"}}"#;
        let options =
            Options::new().tokenizer(tersa::Tokenizer::from_json(words).unwrap()).with_docs(true);
        let mut builder = Builder::create(&path, &options).unwrap();
        builder.add_tokens("gone", all[4].1[..35].to_vec()).unwrap();
        finish(builder, &all);
        let mut builder = Builder::update(&path, &options).unwrap();
        builder.remove("gone").unwrap();
        let index = builder.finish_any().unwrap().to_bytes();
        std::fs::remove_dir_all(&path).unwrap();
        AnyIndex::from_bytes(&index).unwrap().save(&path).unwrap();
    }
    let index = TokenIndex::open(path).unwrap();
    index.verify().unwrap();
    check(&index, &all, &all[4].1[30..50]);
    assert_eq!(index.encode("owl").ok(), cfg!(feature = "tokenizers").then(|| vec![220_000]));
}

#[cfg(feature = "tokenizers")]
mod text {
    use tersa::Tokenizer;

    use super::*;

    const BYTE_PAIRS: &str = include_str!("../../../../docs/guides/corpus/tokenizer.json");
    /// It adds a space before the text, has no words to split at, and would truncate and pad.
    const PIECES: &str = r#"{
        "truncation": {"max_length": 4, "strategy": "LongestFirst", "stride": 0},
        "padding": {"strategy": {"Fixed": 99}, "direction": "Right", "pad_id": 0, "pad_type_id": 0, "pad_token": "?"},
        "pre_tokenizer": {"type": "Metaspace", "replacement": "_", "prepend_scheme": "first", "split": false},
        "decoder": {"type": "Metaspace", "replacement": "_", "prepend_scheme": "first", "split": false},
        "model": {"type": "BPE", "unk_token": "?", "dropout": 0.5,
            "vocab": {"?": 0, "_": 1, "a": 2, "aa": 3, "aaaa": 4, "_a": 5}, "merges": ["_ a", "a a", "aa aa"]}
    }"#;

    #[test]
    fn a_long_text_has_the_tokens_that_the_library_gives_it_whole() {
        let mut random = Rng::with_seed(1);
        let words = [" the", " owl", "é€", "\n\n", "   ", " a", "aaaaa", "111", "<|end|>"];
        let prose: String = (0..70_000).map(|_| words[random.usize(..words.len())]).collect();
        let texts = [
            String::new(),
            prose.clone(),
            format!("x{}{prose}", "a".repeat(200_001)),
            " ".repeat(140_000) + "a",
        ];
        for json in [BYTE_PAIRS, PIECES] {
            let mut whole: tokenizers::Tokenizer = json.replace("0.5", "null").parse().unwrap();
            whole.with_padding(None).with_truncation(None).unwrap();
            for (text, ids) in
                texts.iter().zip(Tokenizer::from_json(json).unwrap().encode_many(&texts).unwrap())
            {
                assert!(
                    ids == whole.encode(text.as_str(), false).unwrap().get_ids(),
                    "{} bytes",
                    text.len()
                );
            }
        }
    }

    #[test]
    fn a_token_is_spelled_with_its_space_or_as_a_part_of_a_character() {
        assert_eq!(Tokenizer::from_json(PIECES).unwrap().token(5).unwrap(), b" a");
        let (tokenizer, text) = (Tokenizer::from_json(BYTE_PAIRS).unwrap(), "the owl\t€\u{ad}🦉");
        let tokens =
            tokenizer.encode(text).unwrap().into_iter().flat_map(|id| tokenizer.token(id).unwrap());
        assert_eq!(Vec::from_iter(tokens), text.as_bytes());
        assert!(tokenizer.decode(&[9_999]).is_err());
    }

    #[test]
    fn texts_and_ids_keep_their_order() {
        let mut builder =
            Builder::new(&Options::new().tokenizer(Tokenizer::from_json(PIECES).unwrap())).unwrap();
        builder.add("first", "aaa").and_then(|()| builder.add_tokens("second", [4_u16])).unwrap();
        builder.add("gone", "a").and_then(|()| builder.add("third", "a a")).unwrap();
        assert_eq!(builder.remove("gone").unwrap(), 1);
        let all = vec![
            ("first".into(), vec![5, 3]),
            ("second".into(), vec![4]),
            ("third".into(), vec![5, 5]),
        ];
        let index = builder.finish_tokens().unwrap();
        check(&index, &all, &[5, 5, 3]);

        let mut other =
            Builder::new(&Options::new().tokenizer(Tokenizer::from_json(BYTE_PAIRS).unwrap()))
                .unwrap();
        assert!(matches!(other.add_any_index(&index), Err(Error::Tokenizer { .. })));
    }
}
