//! Sequences as databases, aligners and people write them.

use tersa_corpus::{Format, Patterns, ReadOptions};

use crate::files::{contents, named, read, refusal, savings};

#[test]
fn comments_and_positions_are_no_residues() {
    for fasta in [
        ">a\n#note\nGATTACA\n",
        "# made today\n>a\nGATTACA\n",
        ">a\nORIGIN\n        1 gatt aca\n//\n",
        ">a\nGATT 4\n5ACA7\n",
    ] {
        for name in ["a.fa", "a.txt"] {
            assert_eq!(contents(name, fasta, &ReadOptions::new()), ["GATTACA"], "{fasta}");
        }
    }
    assert_eq!(
        contents("a.fa", "\u{feff}>a\nAC\n\u{feff}>b\nGT\n", &ReadOptions::new()),
        ["AC", "GT"]
    );
}

const GENBANK: &str = "\
LOCUS       FIRST        12 bp    DNA     circular
DEFINITION  A plasmid, with the word
            ORIGIN in its text.
ACCESSION   AB000001 AB000002
VERSION     AB000001.2
FEATURES             Location/Qualifiers
     CDS             1..12
                     /translation=\"MKV\"
ORIGIN      5 bp upstream
        1 gattacaggc tt
//
LOCUS       my_clone      4 bp    DNA
ACCESSION   .
ORIGIN
        1 acgt
//
";

#[test]
fn genbank_gives_its_sequences_by_their_versions() {
    for bytes in savings(GENBANK) {
        let expected = named(&[("AB000001.2", "GATTACAGGCTT"), ("my_clone", "ACGT")]);
        assert_eq!(read("records", &bytes, &ReadOptions::new()).unwrap().0, expected);
    }
    let contig = format!("LOCUS       X  9 bp\nCONTIG      join(Y:1..9)\n//\n{GENBANK}");
    for (text, words, left) in
        [(&*contig, "has no sequence", 2), (&GENBANK[..GENBANK.len() - 5], "cut short", 1)]
    {
        assert!(refusal("a.gb", text, &ReadOptions::new()).contains(words));
        assert_eq!(contents("a.gb", text, &ReadOptions::new().skip_bad(true)).len(), left);
    }
}

#[test]
fn lines_are_sequences_for_an_index_of_sequences() {
    let described = |lines: &str, expect: fn(&mut Patterns)| {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, lines).unwrap();
        let mut patterns = Patterns::open(&file, Format::Auto).unwrap();
        expect(&mut patterns);
        let described = patterns.map(Result::unwrap).map(|one| {
            let name = if one.is_sequence() { one.name() } else { b"" };
            format!("{}={}", name.escape_ascii(), one.content().escape_ascii())
        });
        described.collect::<Vec<_>>().join(" ")
    };
    for (lines, expected) in [
        ("name\tfwd\trev\n# note\nGAT TAC \nfwd\tgattaca\t60\n", "=GATTAC fwd=GATTACA"),
        (
            "cat\tGGCC\nTTAA\tEGFR\n\"p 1\",ACGT\nMYC TTAC\np2\tEGFR\tGGYC\n",
            "cat=GGCC EGFR=TTAA p 1=ACGT MYC=TTAC p2=GGYC",
        ),
        ("pair;GATTACAGGC;TTAACCGTACG\n", "pair=GATTACAGGC pair=TTAACCGTACG"),
    ] {
        assert_eq!(described(lines, Patterns::expect_bases), expected);
    }
    assert_eq!(
        described("name,peptide\nGATA,MEEMG\nMEEM GC\np1 LLF\n", Patterns::expect_peptides),
        "GATA=MEEMG =MEEMGC p1=LLF"
    );
}

#[cfg(feature = "bam")]
mod alignments {
    use super::*;
    use crate::files::gzip;

    /// The name, the flags and the bases of each record.
    const RECORDS: [(&str, u16, &str); 6] = [
        ("a", 4, "GATTACA"),
        ("b", 16, "AACGN"),
        ("b", 256, ""),
        ("b", 2048, "AA"),
        ("p", 65, "CC"),
        ("p", 145, "CA"),
    ];

    fn reads() -> crate::files::Named {
        named(&[("a", "GATTACA"), ("b", "NCGTT"), ("p/1", "CC"), ("p/2", "TG")])
    }

    /// By section 4.2 of the SAM specification.
    fn bam() -> Vec<u8> {
        let mut bytes = b"BAM\x01\x04\0\0\0@CO\n\x01\0\0\0\x02\0\0\0c\0\x09\0\0\0".to_vec();
        for (name, flags, bases) in RECORDS {
            let mut record =
                [[0xff; 8], [name.len() as u8 + 1, 0, 0, 0, 0, 0, flags as u8, (flags >> 8) as u8]]
                    .concat();
            record.extend(
                [bases.len() as u32, u32::MAX, u32::MAX, 0].into_iter().flat_map(u32::to_le_bytes),
            );
            record.extend(name.bytes().chain([0]));
            let code = |base: Option<&u8>| {
                b"=ACMGRSVTWYHKDBN".iter().position(|known| Some(known) == base).unwrap_or(0) as u8
            };
            record.extend(
                bases.as_bytes().chunks(2).map(|pair| code(pair.first()) << 4 | code(pair.get(1))),
            );
            record.extend(vec![30; bases.len()]);
            bytes.extend((record.len() as u32).to_le_bytes().into_iter().chain(record));
        }
        bytes
    }

    #[test]
    fn sam_gives_each_read_once_as_it_was_sequenced() {
        let line = |(name, flags, bases): (&str, u16, &str)| {
            format!(
                "{name}\t{flags}\t*\t0\t0\t*\t*\t0\t0\t{}\t*\n",
                if bases.is_empty() { "*" } else { bases }
            )
        };
        for header in ["", "@HD\tVN:1.6\n@CO\tnotes\n"] {
            for bytes in savings(&(header.to_owned() + &RECORDS.map(line).concat())) {
                assert_eq!(read("reads", &bytes, &ReadOptions::new()).unwrap().0, reads());
            }
        }
        assert!(
            refusal("a.sam", "a\t4\t*\t0\t0\t*\t*\t0\t0\tGATT", &ReadOptions::new())
                .contains("eleven columns")
        );
    }

    #[test]
    fn bam_gives_the_same_and_shows_every_cut() {
        let bytes = bam();
        assert_eq!(read("reads", &gzip(&bytes), &ReadOptions::new()).unwrap().0, reads());
        let accepted = (1..bytes.len())
            .filter(|&len| read("a.bam", &gzip(&bytes[..len]), &ReadOptions::new()).is_ok());
        assert_eq!(accepted.count(), RECORDS.len(), "only the cuts between records");
    }
}
