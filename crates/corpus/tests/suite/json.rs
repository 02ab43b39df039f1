//! JSON against serde_json, and as Python writes it.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use serde_json::{Value, json};
use tersa_corpus::{Format, ReadOptions, Warning};

use crate::files::{contents, named, read, refusal, savings};

fn values() -> impl Strategy<Value = Value> {
    let leaves = prop_oneof![
        Just(Value::Null),
        any::<bool>().prop_map(Value::from),
        any::<i64>().prop_map(Value::from),
        any::<f64>().prop_map(Value::from),
        "[\\[\\]{}\",\\\\ a]{0,6}".prop_map(Value::from),
    ];
    leaves.prop_recursive(3, 12, 3, |inner| {
        prop_oneof![
            prop::collection::vec(inner.clone(), 0..3).prop_map(Value::from),
            prop::collection::vec(("text|a|\"", inner), 0..3).prop_map(Value::from_iter),
        ]
    })
}

/// As Python writes by default: only ASCII, with surrogate pairs.
fn in_ascii(json: &str) -> String {
    let escaped = |unit: u16| {
        if unit < 128 { char::from(unit as u8).to_string() } else { format!("\\u{unit:04x}") }
    };
    json.encode_utf16().map(escaped).collect()
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 150, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn every_layout_gives_the_strings_that_were_written(records in prop::collection::vec(("(?s).{0,12}", values()), 1..4)) {
        let texts: Vec<&str> = records.iter().map(|(text, _)| &**text).collect();
        let records: Vec<Value> = records.iter().map(|(text, other)| json!({"a": other, "text": text, "z": other})).collect();
        let lines: String = records.iter().map(|record| format!("{record}\n")).collect();
        let pretty: String = records.iter().map(|record| format!("{record:#}\n")).collect();
        let array = Value::from(records);
        for layout in [in_ascii(&lines), lines, pretty, array.to_string(), in_ascii(&format!("{array:#}"))] {
            prop_assert_eq!(&contents("data", layout, &ReadOptions::new().field("text")), &texts);
        }
    }

    #[test]
    fn what_serde_json_refuses_is_refused(other in values(), at in 0..100_usize, byte in "[\\[\\]{}\",:\\\\ 0.+x-]?") {
        let mut other = other.to_string();
        let at = at % other.len();
        other.replace_range(at..=at, &byte);
        let line = format!("{{\"text\": \"x\", \"other\": {other}}}");
        let ours = read("a", line.as_bytes(), &ReadOptions::new().format(Format::Jsonl));
        let theirs = serde_json::from_str::<Value>(&line);
        if !theirs.as_ref().is_err_and(|error| error.to_string().contains("out of range")) {
            prop_assert_eq!(ours.is_ok(), theirs.is_ok(), "{}", line);
        }
    }
}

#[test]
fn what_python_writes_is_read() {
    let line = r#"{"a": NaN, "b": [Infinity, -Infinity, 1e999], "\ud83d": 0, "text": "\ud83d x \ude00\ud83d\ud83d\ude00"}"#;
    assert_eq!(contents("a.json", line, &ReadOptions::new()), ["\u{fffd} x \u{fffd}\u{fffd}😀"]);
}

#[test]
fn a_name_is_its_digits_or_the_chosen_field() {
    let lines = "{\"id\": 123456789012345678901234567890, \"text\": \"a\", \"m\": {\"url\": \"u\"}}\n\
                 {\"id\": 123456789012345678901234567891, \"text\": \"b\", \"m\": {\"url\": 1.50}}\n";
    let names = |options: ReadOptions| read("a.jsonl", lines.as_bytes(), &options).unwrap().0;
    let long = [("123456789012345678901234567890", "a"), ("123456789012345678901234567891", "b")];
    assert_eq!(names(ReadOptions::new()), named(&long));
    assert_eq!(names(ReadOptions::new().id_field("m.url")), named(&[("u", "a"), ("1.50", "b")]));
    let qualified = named(&[("a.jsonl:u", "a"), ("a.jsonl:1.50", "b")]);
    assert_eq!(names(ReadOptions::new().id_field("m.url").qualify(true)), qualified);
    assert!(
        refusal("a.jsonl", lines, &ReadOptions::new().id_field("url"))
            .contains("no field `url` among [id, text, m]")
    );
}

#[test]
fn fields_pass_through_arrays_and_are_joined() {
    let chat =
        json!({"title": "t", "n": 7, "ids": [7], "none": null, "tags": ["x", "y"], "empty": [], "messages": [
            {"role": "user", "content": "hi"},
            {"role": "tool", "content": null},
            {"role": "bot", "content": [{"type": "image"}, {"type": "text", "text": "hello"}]},
        ]})
        .to_string();
    let cases: [(&[&str], &str); 7] = [
        (&["messages.0.content"], "hi"),
        (&["messages.content"], "hi\nhello"),
        (&["messages.2.role", "title"], "bot\nt"),
        (&["tags"], "x\ny"),
        (&["tags.1"], "y"),
        (&["empty"], ""),
        (&["none", "title", "n"], "t\n7"),
    ];
    for (fields, expected) in cases {
        assert_eq!(
            contents("a.jsonl", &chat, &ReadOptions::new().fields(fields.iter().copied())),
            [expected]
        );
    }
    for (field, words) in [
        ("messages", "an object of [content, role]"),
        ("messages.3.content", "no item 3 in an array of 3"),
        ("messages.body", "no field `body` among [content, role]"),
        ("n", "a number, not a string"),
        ("ids", "an array of numbers, not a string"),
    ] {
        let message = refusal("a.jsonl", &chat, &ReadOptions::new().field(field));
        assert!(message.contains(words), "{message}");
    }
    let (_, summary) =
        read("a.jsonl", chat.as_bytes(), &ReadOptions::new().fields(["title", "tilte"])).unwrap();
    assert!(
        matches!(summary.warnings(), [Warning::MissingField { field, .. }] if field == "tilte")
    );

    let lists = "[{\"content\": \"a\"}, {\"content\": \"b\"}]\n[{\"content\": \"c\"}]\n";
    assert_eq!(contents("a.jsonl", lists, &ReadOptions::new().field("content")), ["a\nb", "c"]);
}

#[test]
fn an_array_streams_and_says_where_it_breaks() {
    for bytes in savings("[\n{\"text\": \"a\"},\n\"b\",\n{\"id\": \"c\",\n \"text\": \"]\"}\n]\n") {
        let expected = named(&[("a.json:1", "a"), ("a.json:2", "b"), ("c", "]")]);
        assert_eq!(read("a.json", &bytes, &ReadOptions::new()).unwrap().0, expected);
    }
    let long = format!("[{}{{\"text\": \"z\"}}]", "{\"text\": \"\\\\\\\"\"},".repeat(20_000));
    assert_eq!(contents("a.json", &long, &ReadOptions::new().max_len(100)).len(), 20_001);
    for (cut, words) in [
        ("[{\"text\": \"a\"},\n", "a.json:2: the JSON array is cut"),
        ("[{\"text\": \"a\"},\n{\"te", "a.json:2: in record 2"),
    ] {
        assert!(refusal("a.json", cut, &ReadOptions::new()).contains(words), "{cut}");
        assert_eq!(contents("a.json", cut, &ReadOptions::new().skip_bad(true)), ["a"]);
    }
}
