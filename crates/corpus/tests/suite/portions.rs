//! A file that is read from its marks on gives the documents of one whole reading.

use std::fs;

use tersa_corpus::internal::{Listing, Mark, Portion};
use tersa_corpus::{Documents, Format, ReadOptions};

use crate::files::{encodings, savings};

/// Checks that the documents between any two neighbouring marks, and from any mark to the end, are those of a whole reading.
pub(crate) fn check_portions(name: &str, bytes: &[u8], options: &ReadOptions) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(name);
    fs::write(&path, bytes).unwrap();
    let listing = Listing::new(&[path], options).unwrap();
    let open = |portion| {
        let file = listing.detach(&listing.files()[0]);
        Documents::of_listing(Listing::of_detached(file, portion, options))
    };

    let (mut whole, mut marks, mut documents) =
        (vec![], vec![Mark::default()], open(Portion::default()));
    while let Some(document) = documents.next() {
        whole.push(document.unwrap().into_parts());
        marks.extend(documents.mark());
    }
    assert!(
        whole.len() >= 3 && marks.len() >= whole.len(),
        "{name} can be cut after each document"
    );
    for (number, &start) in marks.iter().enumerate() {
        for end in [marks.get(number + 1).map(|next| next.documents), None] {
            let portion = open(Portion { start, end }).map(|one| one.unwrap().into_parts());
            let expected =
                &whole[start.documents as usize..end.map_or(whole.len(), |end| end as usize)];
            assert_eq!(
                portion.collect::<Vec<_>>(),
                expected,
                "{start:?} in {}",
                bytes.escape_ascii()
            );
        }
    }
}

#[test]
fn records_can_be_read_from_any_mark_however_they_are_saved() {
    let locus = |name| format!("LOCUS       {name} 4 bp DNA\nORIGIN\n        1 acgt\n//\n");
    let files = [
        ("a.fa", "; notes\n>one first\nacgt\nAC\n>empty\n>three\nNNNN\n".to_owned()),
        ("a.fq", "@one\nacgt\nAC\n+\n@III\nII\n@empty\n\n+\n\n@three\nNN\n+\n+I\n".to_owned()),
        (
            "a.jsonl",
            "{\"text\": \"é\"}\n{\"text\": \"\", \"id\": 7}\n{\"text\": \"c\"}\n".to_owned(),
        ),
        ("a.json", "[\n{\"text\": \"é\"},\n{\"text\": \"b\"}, {\"text\": \"c\"}\n]\n".to_owned()),
        ("a.csv", "n,text\n1,é\n2,\"b\nb\"\n3,c\n".to_owned()),
        ("a.gb", ["one", "two", "three"].map(locus).concat()),
    ];
    for (name, text) in files {
        for bytes in savings(&text) {
            check_portions(name, &bytes, &ReadOptions::new().field("text"));
        }
    }
    for bytes in savings("one\n\né\nthree\n") {
        check_portions("a", &bytes, &ReadOptions::new().format(Format::Lines));
    }
}

#[test]
fn broken_records_that_are_skipped_move_no_mark() {
    let text = "{\n{\"text\": \"a\"}\n{\"text\": 1}\n{\n{\"text\": \"b\"}\n{\"text\": \"c\"}\n{";
    for bytes in encodings(text) {
        check_portions("a.jsonl", &bytes, &ReadOptions::new().skip_bad(true));
    }
}

#[test]
fn token_ids_can_be_read_from_any_separator() {
    let ids = [0_u16, 5, 6, 0, 0, 7, 0, 8, 9].map(u16::to_le_bytes).concat();
    check_portions("a", &ids, &ReadOptions::new().format(Format::TokensU16).separator(0));
}
