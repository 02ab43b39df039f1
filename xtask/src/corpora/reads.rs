//! A reference, reads from it, and guides.

use std::fs;
use std::io::Write;
use std::path::Path;

use anyhow::Result;
use fastrand::Rng;

use super::prepare;

const BASES: &[u8; 4] = b"ACGT";
const READS: usize = 100_000;
const READ_LEN: usize = 100;
const GUIDES: usize = 10_000;
const GUIDE_LEN: usize = 20;

/// dna as one FASTA record; reads without N, with 1% of their bases substituted and every other one on the reverse
/// strand; and random guides.
pub(super) fn write(path: &Path) -> Result<()> {
    let (dna, mut random) = (fs::read(prepare("dna")?)?, Rng::with_seed(1));
    fs::create_dir(path)?;
    let lines: Vec<&[u8]> =
        [&b">dna"[..]].into_iter().chain(dna.chunks(80)).chain([&b""[..]]).collect();
    fs::write(path.join("reference.fa"), lines.join(&b'\n'))?;

    let mut reads = Vec::new();
    for number in 0..READS {
        let mut digits = cut_read(&dna, &mut random);
        for digit in &mut digits {
            if random.u8(..100) == 0 {
                *digit = (*digit + random.usize(1..4)) % 4;
            }
        }
        if number % 2 == 1 {
            digits = digits.into_iter().rev().map(|digit| 3 - digit).collect();
        }
        let bases: String = digits.into_iter().map(|digit| char::from(BASES[digit])).collect();
        writeln!(reads, "@read{number}\n{bases}\n+\n{}", "I".repeat(READ_LEN))?;
    }
    fs::write(path.join("reads.fq"), reads)?;

    let mut guides = Vec::new();
    for number in 0..GUIDES {
        let bases: String = (0..GUIDE_LEN).map(|_| char::from(BASES[random.usize(..4)])).collect();
        writeln!(guides, ">guide{number}\n{bases}")?;
    }
    Ok(fs::write(path.join("guides.fa"), guides)?)
}

/// A random stretch of `dna` that has only the four bases, as their places among those.
fn cut_read(dna: &[u8], random: &mut Rng) -> Vec<usize> {
    loop {
        let stretch = &dna[random.usize(..dna.len() - READ_LEN)..][..READ_LEN];
        if let Some(digits) =
            stretch.iter().map(|base| BASES.iter().position(|known| known == base)).collect()
        {
            return digits;
        }
    }
}
