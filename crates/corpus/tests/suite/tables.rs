//! Parquet and Arrow, as their own libraries write them.

use std::sync::Arc;

use arrow_array::types::Int8Type;
use arrow_array::{
    Array, ArrayRef, DictionaryArray, FixedSizeBinaryArray, Int64Array, LargeStringArray,
    ListArray, RecordBatch, StringArray, StringViewArray, StructArray,
};
use arrow_buffer::OffsetBuffer;
use arrow_ipc::CompressionType;
use arrow_ipc::writer::{FileWriter, IpcWriteOptions, StreamWriter};
use arrow_schema::Field;
use parquet::arrow::ArrowWriter;
use parquet::basic::Compression;
use parquet::file::metadata::ParquetMetaDataReader;
use parquet::file::properties::WriterProperties;
use tersa_corpus::internal::{Editor, Listing};
use tersa_corpus::{Error, Format, ReadOptions, Skipped, Warning};

use crate::files::{contents, gzip, named, read, refusal};
use crate::portions::check_portions;

fn table() -> RecordBatch {
    let strings = |all: [&str; 3]| Arc::new(StringArray::from(all.to_vec())) as ArrayRef;
    let members = vec![
        ("role", strings(["user", "bot", "user"])),
        ("content", strings(["hi", "hello", "bye"])),
    ];
    let messages = StructArray::try_from(members).unwrap();
    let item = Arc::new(Field::new("item", messages.data_type().clone(), true));
    let columns: [(&str, ArrayRef); 4] = [
        (
            "messages",
            Arc::new(ListArray::new(
                item,
                OffsetBuffer::from_lengths([2, 0, 1]),
                Arc::new(messages),
                None,
            )),
        ),
        ("id", Arc::new(Int64Array::from(vec![Some(i64::MAX), Some(2), None]))),
        ("text", Arc::new(LargeStringArray::from(vec![Some("café"), None, Some("")]))),
        ("language", Arc::new(DictionaryArray::<Int8Type>::from_iter(["fr", "en", "fr"]))),
    ];
    RecordBatch::try_from_iter(columns).unwrap()
}

fn parquet(table: &RecordBatch, compression: Compression, group_len: usize) -> Vec<u8> {
    let properties = WriterProperties::builder()
        .set_compression(compression)
        .set_max_row_group_row_count(Some(group_len));
    let mut writer =
        ArrowWriter::try_new(Vec::new(), table.schema(), Some(properties.build())).unwrap();
    writer.write(table).unwrap();
    writer.into_inner().unwrap()
}

/// A file and a stream, each of two batches.
fn arrow(table: &RecordBatch, compression: Option<CompressionType>) -> [Vec<u8>; 2] {
    let options = IpcWriteOptions::default().try_with_compression(compression).unwrap();
    let mut file =
        FileWriter::try_new_with_options(Vec::new(), &table.schema(), options.clone()).unwrap();
    let mut stream =
        StreamWriter::try_new_with_options(Vec::new(), &table.schema(), options).unwrap();
    for batch in [table.slice(0, 1), table.slice(1, table.num_rows() - 1)] {
        file.write(&batch).unwrap();
        stream.write(&batch).unwrap();
    }
    [file.into_inner().unwrap(), stream.into_inner().unwrap()]
}

fn savings() -> Vec<Vec<u8>> {
    let mut codecs =
        vec![Compression::UNCOMPRESSED, Compression::SNAPPY, Compression::GZIP(Default::default())];
    let mut arrow_codecs = vec![None, Some(CompressionType::LZ4_FRAME)];
    if cfg!(feature = "zstd") {
        codecs.push(Compression::ZSTD(Default::default()));
        arrow_codecs.push(Some(CompressionType::ZSTD));
    }
    let parquets = codecs.into_iter().map(|codec| parquet(&table(), codec, 2));
    parquets.chain(arrow_codecs.into_iter().flat_map(|codec| arrow(&table(), codec))).collect()
}

#[test]
fn every_saving_gives_the_same_rows() {
    for bytes in savings().into_iter().flat_map(|bytes| [gzip(&bytes), bytes]) {
        let (documents, summary) = read("t", &bytes, &ReadOptions::new()).unwrap();
        assert_eq!(documents, named(&[("9223372036854775807", "café"), ("t:3", "")]));
        assert_eq!(
            (summary.skipped().collect::<Vec<_>>(), summary.warnings()),
            (vec![(Skipped::Empty, 1)], &[][..])
        );

        let chats = ReadOptions::new().fields(["messages.content", "text"]).id_field("language");
        let expected = named(&[("fr", "hi\nhello\ncafé"), ("en", ""), ("fr", "bye\n")]);
        assert_eq!(read("t", &bytes, &chats).unwrap().0, expected);
        assert_eq!(
            contents("t", &bytes, &ReadOptions::new().field("messages.1.role").skip_bad(true)),
            ["bot"]
        );
        for (field, words) in [
            ("body", "among [messages, id, text, language]"),
            ("messages.text", "among [role, content]"),
        ] {
            assert!(refusal("t", &bytes, &ReadOptions::new().field(field)).contains(words));
        }
    }
}

#[test]
fn only_the_wanted_columns_of_parquet_are_read() {
    let mut bytes = parquet(&table(), Compression::SNAPPY, 3);
    let metadata =
        ParquetMetaDataReader::new().parse_and_finish(&bytes::Bytes::from(bytes.clone())).unwrap();
    let (start, len) = metadata.row_group(0).column(0).byte_range();
    bytes[start as usize..][..len as usize].fill(0x1f);
    assert_eq!(
        contents("t.parquet", &bytes, &ReadOptions::new().field("messages.content")),
        ["hi\nhello", "", "bye"]
    );
    assert!(
        refusal("t.parquet", &bytes, &ReadOptions::new().field("messages.role"))
            .contains("damaged")
    );
}

#[test]
fn a_table_streams_within_its_buffer_or_is_refused() {
    let texts = |count: usize, len: usize| {
        let column = StringArray::from_iter_values(
            (0..count).map(|number| format!("{number:05}{}", "a".repeat(len))),
        );
        RecordBatch::try_from_iter([("text", Arc::new(column) as ArrayRef)]).unwrap()
    };
    let limited = ReadOptions::new().max_buffer(4 << 20);
    assert_eq!(
        contents("t", parquet(&texts(12_000, 1_000), Compression::SNAPPY, 12_000), &limited).len(),
        12_000
    );
    let large = texts(2, 5 << 20);
    let [file, stream] = arrow(&large, Some(CompressionType::LZ4_FRAME));
    for bytes in [parquet(&large, Compression::SNAPPY, 2), file, stream] {
        assert!(
            bytes.len() < 1 << 20
                && matches!(read("t", &bytes, &limited), Err(Error::TooLarge { .. }))
        );
    }
}

#[test]
fn a_cut_table_never_passes_for_whole() {
    let [file, stream] = arrow(&table(), None);
    for (name, bytes) in [
        ("t.parquet", parquet(&table(), Compression::SNAPPY, 2)),
        ("t.arrow", file),
        ("t.arrow", stream),
    ] {
        for len in (0..bytes.len()).step_by(8) {
            match read(name, &bytes[..len], &ReadOptions::new()) {
                Ok((_, summary)) => assert!(
                    matches!(summary.warnings(), [Warning::NoEndMark { .. }]),
                    "{name} at {len}"
                ),
                Err(error) => {
                    assert!(error.to_string().contains("damaged or cut short"), "{error}")
                }
            }
        }
    }
}

#[test]
fn an_id_of_sixteen_bytes_is_spelled_as_a_uuid() {
    let id = 0x123e4567_e89b_12d3_a456_426614174000_u128.to_be_bytes();
    let columns: [(&str, ArrayRef); 2] = [
        ("id", Arc::new(FixedSizeBinaryArray::try_from_iter([id].into_iter()).unwrap())),
        ("text", Arc::new(StringArray::from(vec!["a"]))),
    ];
    let table = RecordBatch::try_from_iter(columns).unwrap();
    let bytes = parquet(&table, Compression::SNAPPY, 1);
    let (documents, _) = read("t", &bytes, &ReadOptions::new()).unwrap();
    assert_eq!(documents, named(&[("123e4567-e89b-12d3-a456-426614174000", "a")]));
}

/// The cut of the current document, those of the later ones, and the length of the documents that are dropped.
struct Cutting(Option<std::ops::Range<u64>>, std::vec::IntoIter<Option<std::ops::Range<u64>>>, u64);

impl Editor for Cutting {
    fn next_cut(&mut self) -> Option<std::ops::Range<u64>> {
        self.0.take()
    }

    fn end_document(&mut self, len: u64) -> bool {
        self.0 = self.1.next().flatten();
        len != self.2
    }
}

#[test]
fn a_table_is_written_again_with_its_other_columns() {
    let [file, stream] = arrow(&table(), Some(CompressionType::LZ4_FRAME));
    let files = [
        (Format::Parquet, parquet(&table(), Compression::SNAPPY, 2)),
        (Format::Arrow, file),
        (Format::Arrow, gzip(stream)),
    ];
    let (folder, field) = (tempfile::tempdir().unwrap(), |name| ReadOptions::new().field(name));
    for (format, bytes) in files {
        let path = folder.path().join("table");
        std::fs::write(&path, &bytes).unwrap();
        let listing = Listing::new(&[path], &field("messages.content")).unwrap();
        // The documents are `hi\nhello`, an empty one, and `bye`.
        for (dropped_len, messages, languages) in [
            (99, &["h\nllo", "", "be"][..], &["fr", "en", "fr"][..]),
            (0, &["h\nllo", "be"], &["fr", "fr"]),
        ] {
            let (mut editor, mut copy) =
                (Cutting(Some(1..5), vec![None, Some(1..2)].into_iter(), dropped_len), Vec::new());
            listing.rewrite(&listing.files()[0], format, &mut editor, &mut copy).unwrap();
            assert_eq!(copy[..2], bytes[..2]);
            assert_eq!(contents("copy", &copy, &field("messages.content")), messages);
            assert_eq!(contents("copy", &copy, &field("language")), languages);
            assert_eq!(contents("copy", &copy, &field("messages.role"))[0], "user\nbot");
            assert_eq!(contents("copy", &copy, &field("text")), ["café", ""]);
        }
    }
}

#[test]
fn a_dropped_row_leaves_no_bytes_in_a_column_of_views() {
    let secret = "a note that is too long for a view";
    let columns: [(&str, ArrayRef); 2] = [
        ("text", Arc::new(StringArray::from(vec!["kept", "x"]))),
        ("note", Arc::new(StringViewArray::from(vec!["another long note", secret]))),
    ];
    let [file, _] = arrow(&RecordBatch::try_from_iter(columns).unwrap(), None);
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("table");
    std::fs::write(&path, file).unwrap();
    let listing = Listing::new(&[path], &ReadOptions::new()).unwrap();
    let (mut editor, mut copy) = (Cutting(None, Vec::new().into_iter(), 1), Vec::new());
    listing.rewrite(&listing.files()[0], Format::Arrow, &mut editor, &mut copy).unwrap();
    assert_eq!(contents("copy", &copy, &ReadOptions::new().field("note")), ["another long note"]);
    assert!(!String::from_utf8_lossy(&copy).contains(secret));
}

#[test]
fn a_table_can_be_read_from_any_mark() {
    let texts = (0..12).map(|row| (row % 5 != 2).then(|| format!("row {row}")));
    let texts: ArrayRef = Arc::new(StringArray::from_iter(texts));
    let table = RecordBatch::try_from_iter([("text", texts)]).unwrap();
    for group_len in [1, 3, 100] {
        let bytes = parquet(&table, Compression::SNAPPY, group_len);
        check_portions("a.parquet", &bytes, &ReadOptions::new());
    }
    for bytes in arrow(&table, None) {
        check_portions("a.arrow", &bytes, &ReadOptions::new());
    }
}
