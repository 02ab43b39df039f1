//! CSV and TSV, as spreadsheets and programs write them.

use tersa_corpus::ReadOptions;

use crate::files::{contents, encodings, named, read, refusal};

fn by_text() -> ReadOptions {
    ReadOptions::new().field("text")
}

#[test]
fn quoted_cells_come_back_as_they_were() {
    let mut random = fastrand::Rng::with_seed(1);
    for (delimiter, end) in
        [",", ";", "\t", "|"].into_iter().flat_map(|one| [(one, "\n"), (one, "\r\n"), (one, "\r")])
    {
        let mut cell = || {
            (0..random.usize(..8))
                .map(|_| {
                    random.choice(["a", "é", "\"", ",", "\t", ";", "\n", "\r\n", " "]).unwrap()
                })
                .collect()
        };
        let texts: Vec<String> = (0..60).map(|_| cell()).collect();
        let mut file = ["n", "text", "last"].join(delimiter) + end;
        for text in &texts {
            let needs_quotes = text.contains(['"', '\n', '\r']) || text.contains(delimiter);
            let written = if needs_quotes {
                format!("\"{}\"", text.replace('"', "\"\""))
            } else {
                text.clone()
            };
            file += &(["1", &written, ""].join(delimiter) + end);
        }
        for bytes in encodings(&file) {
            assert_eq!(contents("data", bytes, &by_text()), texts, "{file:?}");
        }
    }
}

#[test]
fn what_a_spreadsheet_adds_is_passed_over() {
    let file =
        "sep=;\nSurvey of May;;\n;;\n ID ;Text ;\nq1;one, two;\n;;\n ID ;Text ;\n;three;;;\n";
    assert_eq!(
        read("a.csv", file.as_bytes(), &by_text()).unwrap().0,
        named(&[("q1", "one, two"), ("a.csv:8", "three")])
    );
    let both = ReadOptions::new().fields(["b", "a"]).id_field("c");
    assert_eq!(read("a.csv", b"a,b,c\n1,2,3", &both).unwrap().0, named(&[("3", "2\n1")]));
}

#[test]
fn a_stray_quote_swallows_no_row() {
    for rows in [
        ["\"Hi,\" she said", "two", "three"],
        ["\"open", "two", "three"],
        ["\"open", "two", "a \"word\""],
    ] {
        let tsv: String = rows.iter().map(|text| format!("{text}\t0\n")).collect();
        assert_eq!(contents("a.tsv", format!("text\tlabel\n{tsv}"), &by_text()), rows);
    }
    for (csv, words) in [
        ("id,text\n1,\"open\n2,two\n", "a.csv:2: a quoted cell does not end"),
        ("id,text\n1,\"open\n2,\"two\"\n", "a.csv:2: a quoted cell does not end"),
        ("id,text\n1,one\n2,two, three\n", "a.csv:3: the row has 3 cells, and the header has 2"),
        ("id,text\n1,one\n2", "a.csv:3: the row has 1 cells"),
        ("id,text,label\n1,one\n2,cut he", "a.csv:3: the row has 2 cells"),
        ("id,body,type\n1,one,image\n2,two,text\n", "no field `text` among [id, body, type]"),
    ] {
        let message = refusal("a.csv", csv, &by_text());
        assert!(message.contains(words), "{message}");
    }
}

#[test]
fn the_rows_after_a_stray_quote_are_kept_with_skip_bad() {
    let csv = "id,text\n1,\"open\n2,two\n3,\"th\nree\"\n4,\"open\n5,five\n6,six";
    assert_eq!(
        contents("a.csv", csv, &by_text().skip_bad(true)),
        ["two", "th\nree", "five", "six"]
    );
    let (_, summary) = read("a.tsv", b"id\ttext\n1\t\"one\n2\ttwo\"\n", &by_text()).unwrap();
    assert!(summary.warnings()[0].to_string().contains("a.tsv:2: a quoted cell spans"));
}
