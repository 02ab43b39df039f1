//! The files that the recorded command lines read. Add to them, but change none: the record depends on their bytes.

use std::fs;
use std::io::Write;
use std::path::Path;

use anyhow::Result;
use flate2::Compression;
use flate2::write::GzEncoder;

use crate::shell;

const GENOME: &str = "\
>one the first chromosome
TAGATCAGTTAAATGGCAGAAAACTGGCAGGGCTTTTAGTGATTACACCGTAATGCCTTT
CCCTAACAGAGTTTTTCGAACTCGTGTTGTCGAGCGACGGAATCGTGGGATGATCAGTGG
gtaaaggtggcgcggggtaannnnnnnnnncgcgcgctaaggctcagctgcaacgcggag
>two
CTGGTGTGTTATCCATTCATCCGTAATGCCTTTCCCTAACAGAGTTTTTCGAACTCGTGT
TGTCGAGCGACGGAATGGCAGACAACTAATACGTGTAATCCATAAGCGTAGCCAACCGCA
";

const ASSEMBLY: &str = "\
>contig
CAGTTAAATGGCAGAAAACTGGCAGGGCTTTTAGTGATTATTTTT
TACGCTTATGGATTACACGTATTAGTTGTCTGCCATTCCGTCGCTCGACA
";

const READS: &str = "\
@read1
AAATGGCAGAAAACTGGCAGGGCT
+
IIIIIIIIIIIIIIIIIIIIIIII
@read2
CGCGCCACCTTTACCCACTGATCA
+
IIIIIIIIIIIIIIIIIIIIIIII
@read3
ATGCCTTTCCCTAACAGAGTTTTT
+
IIIIIIIIIIIIIIIIIIIIIIII
";

const TRAINING: &str = r#"{"id": "fox", "text": "The quick brown fox jumps over the lazy dog, and then it runs far away.", "title": "A fox"}
{"id": 7, "text": "Twice: The quick brown fox jumps over the lazy dog, and then it sleeps.", "title": "Again"}
{"text": "Caf\u00e9 au lait\nand a second line", "title": "Breakfast"}
"#;

const TEST_SET: &str = r#"{"id": "leaked", "text": "Say that the quick brown fox jumps over the lazy dog, and then it stops."}
{"id": "clean", "text": "Nothing of this was seen before."}
"#;

const FILES: [(&str, &[u8]); 18] = [
    ("cut.tersa/tersa.manifest", b"\x89TERSA\r\n\x01\0\0\0"),
    ("genome.fa", GENOME.as_bytes()),
    ("assembly.fa", ASSEMBLY.as_bytes()),
    ("reads.fq", READS.as_bytes()),
    ("training.jsonl", TRAINING.as_bytes()),
    ("test.jsonl", TEST_SET.as_bytes()),
    ("broken.jsonl", b"{\"text\": \"banana\"}\n{\"text\": \n"),
    ("patterns.txt", b"ana\r\nlock\n\nabsent\n"),
    ("latin1.txt", b"caf\xe9 cr\xe8me\n"),
    ("utf16.txt", b"\xff\xfeb\0a\0n\0a\0n\0a\0\n\0"),
    ("tree/fruit.txt", "banana\nananas\n\nBANANA split\nStraße ÉCOLE école\n".as_bytes()),
    ("tree/src/lock.c", b"void lock(void) {\n\tspin_lock();\n\tmutex_lock(); // TODO\n}\n"),
    ("tree/src/main.c", b"int main(void) {\n\tmutex_lock();\n\tspin_lock();\n\treturn 0;\n}"),
    ("tree/binary", b"\0\x01banana\xff\n"),
    ("tree/empty", b""),
    ("tree/.hidden", b"a hidden banana\n"),
    ("tree/.ignore", b"ignored.txt\n"),
    ("tree/ignored.txt", b"an ignored banana\n"),
];

/// Writes the inputs into `folder`, with copies of the golden files of version 1 under `golden`.
pub(super) fn write(folder: &Path) -> Result<()> {
    for (name, content) in FILES {
        write_file(&folder.join(name), content)?;
    }
    let mut gzip = GzEncoder::new(Vec::new(), Compression::default());
    gzip.write_all(GENOME.as_bytes())?;
    write_file(&folder.join("genome.fa.gz"), &gzip.finish()?)?;

    let golden = shell::workspace().join(super::GOLDEN).join("v1");
    for file in shell::files_below(&golden)? {
        write_file(&folder.join("golden").join(file.strip_prefix(&golden)?), &fs::read(&file)?)?;
    }
    Ok(())
}

fn write_file(path: &Path, content: &[u8]) -> Result<()> {
    if let Some(folder) = path.parent() {
        fs::create_dir_all(folder)?;
    }
    Ok(fs::write(path, content)?)
}
