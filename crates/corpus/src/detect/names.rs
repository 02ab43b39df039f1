//! What the name of a file says about it.

use std::path::Path;

use crate::Format;

const COMPRESSIONS: &str = "gz bgz bgzf gzip zst zstd xz bz2";

/// Extensions and whole names of source code and its build files. Shell scripts are not among them, since
/// they also stand beside the data that they fetched.
const CODE_EXTENSIONS: &str = "asm c cc cjs clj cmake cpp cs css cu cxx d dart el erl ex f f90 go gradle h hh \
    hpp hs ipynb java jl js jsx kt lua m mjs ml mm nf nim php pl pm proto py pyi pyx r rb rs s scala smk sql \
    svelte swift tex ts tsx v vue wdl zig";
const CODE_NAMES: &str = "cargo.toml cmakelists.txt dockerfile gemfile go.mod makefile package.json pom.xml pyproject.toml snakefile";

/// Indexes and checksums of other files.
const DERIVED_EXTENSIONS: &str = "0123 64 alt amb ann bai bt2 bt2l bwt crai crc csi dict ebwt ebwtl fai fxi gzi \
    ht2 ht2l idx md5 metadata mmi ndb nhr nin njs nog nos not nsq ntf nto pac pbi pdb phr pin pjs pot psq ptf pto \
    sa sha1 sha256 sha512 sizes tbi";
const DERIVED_NAMES: &str = "_common_metadata _metadata _success checksums dataset_dict.json dataset_info.json \
    dataset_infos.json md5checksums.txt md5sum.txt md5sums sha256sums state.json";

/// Annotations of a genome, and the first words of the names of descriptions.
const ANNOTATION_EXTENSIONS: &str = "agp bed gff gff3 gtf vcf";
const DESCRIPTION_STEMS: &str = "authors changelog changes checksum checksums citation copying licence license \
    manifest md5 md5sum md5sums notice readme sha256sums";

/// Why a file may stand beside data without being any.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Side {
    /// A tool made it from the data, and nobody wants it searched.
    Derived,
    /// It describes the data.
    Description,
}

/// The extension in lower case. That of a compression is passed over, as in `reads.fq.gz`.
pub(crate) fn extension(path: &Path) -> String {
    let extension = path.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase();
    match path.file_stem() {
        Some(stem) if is_in(COMPRESSIONS, &extension) => self::extension(Path::new(stem)),
        _ => extension,
    }
}

pub(crate) fn is_compressed(path: &Path) -> bool {
    is_in(
        COMPRESSIONS,
        &path.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase(),
    )
}

/// The record format that the extension names.
pub(crate) fn format(path: &Path) -> Option<Format> {
    Some(match extension(path).as_str() {
        "fa" | "fasta" | "fna" | "faa" | "ffn" | "frn" | "fas" | "mfa" => Format::Fasta,
        "fq" | "fastq" => Format::Fastq,
        "jsonl" | "ndjson" => Format::Jsonl,
        "json" => Format::Json,
        "parquet" => Format::Parquet,
        "arrow" | "arrows" | "feather" => Format::Arrow,
        "csv" => Format::Csv,
        "tsv" | "tab" => Format::Tsv,
        "gb" | "gbk" | "gbff" | "genbank" | "gpff" => Format::Genbank,
        "sam" => Format::Sam,
        "bam" => Format::Bam,
        _ => return None,
    })
}

/// Whether a file that is named as `format` is nothing but records. JSON and tables are also read as text.
pub(crate) fn is_always_records(format: Format) -> bool {
    !matches!(format, Format::Json | Format::Csv | Format::Tsv)
}

pub(crate) fn is_code(path: &Path) -> bool {
    is_in(CODE_EXTENSIONS, &extension(path)) || is_in(CODE_NAMES, &name(path))
}

pub(crate) fn side(path: &Path) -> Option<Side> {
    let (name, extension) = (name(path), extension(path));
    let stem = name.split(['.', '-', '_']).next().unwrap_or_default();
    if is_in(DERIVED_EXTENSIONS, &extension) || is_in(DERIVED_NAMES, &name) {
        Some(Side::Derived)
    } else if is_in(ANNOTATION_EXTENSIONS, &extension) {
        Some(Side::Description)
    } else {
        // `licenses.jsonl` and `readme-00.json.gz` are data about such files.
        let is_description = is_in(DESCRIPTION_STEMS, stem) || extension == "readme";
        (is_description && format(path).is_none()).then_some(Side::Description)
    }
}

fn name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().to_ascii_lowercase()
}

fn is_in(words: &str, word: &str) -> bool {
    words.split(' ').any(|known| known == word)
}
