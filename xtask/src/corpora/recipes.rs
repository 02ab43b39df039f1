//! The real corpora, from the files of Debian packages.

use std::collections::HashMap;
use std::fs::{self, File};
use std::io::{BufWriter, Read, Write};
use std::path::Path;
use std::process::Command;

use anyhow::Result;
use flate2::read::MultiGzDecoder;

use super::{debian, prepare};
use crate::shell;

const SOURCES_LEN: usize = 200 << 20;
const RAGOUT: &str = "usr/share/doc/ragout/examples";

/// The start of human chromosome X.
pub(super) fn dna(path: &Path) -> Result<()> {
    let fasta = gunzip("smalt-examples", "usr/share/doc/smalt/test/data/hs37chrXtrunc.fa.gz")?;
    Ok(fs::write(path, joined_sequences(&fasta).to_ascii_uppercase())?)
}

/// The Collaborative International Dictionary of English.
pub(super) fn english(path: &Path) -> Result<()> {
    Ok(fs::write(path, gunzip("dict-gcide", "usr/share/dictd/gcide.dict.dz")?)?)
}

/// The runs of letters and digits in english, as 32-bit numbers from 1 in order of first appearance.
pub(super) fn words(path: &Path) -> Result<()> {
    let (text, mut ids, mut bytes) = (fs::read(prepare("english")?)?, HashMap::new(), Vec::new());
    for word in text.split(|byte| !byte.is_ascii_alphanumeric()).filter(|word| !word.is_empty()) {
        let next = ids.len() as u32 + 1;
        bytes.extend(ids.entry(word).or_insert(next).to_le_bytes());
    }
    Ok(fs::write(path, bytes)?)
}

pub(super) fn proteins(path: &Path) -> Result<()> {
    let fasta = gunzip("mmseqs2-examples", "usr/share/doc/mmseqs2/example-data/DB.fasta.gz")?;
    Ok(fs::write(path, joined_sequences(&fasta))?)
}

/// The source tree of Linux 6.1.
pub(super) fn kernel(path: &Path) -> Result<()> {
    let archive = debian::file("linux-source-6.1", "usr/src/linux-source-6.1.tar.xz")?;
    fs::create_dir(path)?;
    shell::run(
        Command::new("tar").arg("xf").arg(archive).arg("--strip-components=1").current_dir(path),
    )
}

/// The kernel's C files outside `drivers`, end to end.
pub(super) fn sources(path: &Path) -> Result<()> {
    let (kernel, mut text) = (prepare("kernel")?, Vec::new());
    for file in shell::files_below(&kernel)? {
        let is_c = file.extension().is_some_and(|extension| extension == "c" || extension == "h");
        if is_c && !file.starts_with(kernel.join("drivers")) && text.len() < SOURCES_LEN {
            text.extend(fs::read(file)?);
        }
    }
    text.truncate(SOURCES_LEN);
    Ok(fs::write(path, text)?)
}

/// Five genomes of Staphylococcus aureus, a line each.
pub(super) fn strains(path: &Path) -> Result<()> {
    let mut genomes = Vec::new();
    for strain in ["COL", "JKD6008", "N315", "RF122", "USA300_FPR3757"] {
        let file = format!("{RAGOUT}/S.Aureus/references/{strain}.fasta.gz");
        genomes.push(joined_sequences(&gunzip("ragout-examples", &file)?));
    }
    Ok(fs::write(path, genomes.join(&b'\n'))?)
}

/// Two genomes of Escherichia coli.
pub(super) fn ecoli(path: &Path) -> Result<()> {
    fs::create_dir(path)?;
    let reference = format!("{RAGOUT}/E.Coli/references/MG1655-K12.fasta.gz");
    fs::write(path.join("reference.fasta"), gunzip("ragout-examples", &reference)?)?;
    let query = "usr/share/doc/bowtie/examples/genomes/NC_008253.fna.gz";
    Ok(fs::write(path.join("query.fasta"), gunzip("bowtie-examples", query)?)?)
}

/// So many sequences, as FASTA: the first million bases of Escherichia coli, and copies, each of a random earlier one with 200
/// random substitutions.
pub(super) fn pangenome(path: &Path, count: usize) -> Result<()> {
    const LEN: usize = 1_000_000;
    let original = joined_sequences(&fs::read(prepare("ecoli")?.join("reference.fasta"))?);
    let (mut random, mut output) =
        (fastrand::Rng::with_seed(1), BufWriter::new(File::create(path)?));
    // The substitutions that lead from the original to each sequence.
    let mut lineages: Vec<Vec<(usize, u8)>> = Vec::new();
    for number in 0..count {
        let mut lineage =
            if number == 0 { Vec::new() } else { lineages[random.usize(..number)].clone() };
        let mut sequence = original[..LEN].to_vec();
        for &(position, base) in &lineage {
            sequence[position] = base;
        }
        for _ in 0..if number == 0 { 0 } else { 200 } {
            let position = random.usize(..LEN);
            let others = Vec::from_iter(b"ACGT".iter().filter(|&&base| base != sequence[position]));
            sequence[position] = *others[random.usize(..others.len())];
            lineage.push((position, sequence[position]));
        }
        writeln!(output, ">copy-{number}")?;
        output.write_all(&sequence)?;
        writeln!(output)?;
        lineages.push(lineage);
    }
    Ok(output.flush()?)
}

fn gunzip(package: &str, path: &str) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    MultiGzDecoder::new(File::open(debian::file(package, path)?)?).read_to_end(&mut bytes)?;
    Ok(bytes)
}

fn joined_sequences(fasta: &[u8]) -> Vec<u8> {
    let lines = fasta.split(|&byte| byte == b'\n').filter(|line| !line.starts_with(b">"));
    lines.flat_map(<[u8]>::trim_ascii).copied().collect()
}
