//! Seeded texts, which need no download.

use std::fs;
use std::path::Path;

use anyhow::Result;
use fastrand::Rng;

const QUICK_LEN: usize = 1 << 20;

/// Random bases, of which a fifth are copies of earlier stretches.
pub(super) fn dna(path: &Path) -> Result<()> {
    let (mut random, mut text) = (Rng::with_seed(1), Vec::new());
    while text.len() < QUICK_LEN {
        text.extend((0..1200).map(|_| b"ACGT"[random.usize(..4)]));
        let start = random.usize(..text.len() - 300);
        text.extend_from_within(start..start + 300);
    }
    Ok(fs::write(path, text)?)
}

/// Lines of made-up words, whose frequencies fall as in a language.
pub(super) fn prose(path: &Path) -> Result<()> {
    let (mut random, mut text) = (Rng::with_seed(1), String::new());
    let mut word = || (0..random.usize(2..10)).map(|_| random.lowercase()).collect();
    let words: Vec<String> = (0..5000).map(|_| word()).collect();
    while text.len() < QUICK_LEN {
        text += &words[(words.len() as f64).powf(random.f64()) as usize - 1];
        text.push(if random.u8(..12) == 0 { '\n' } else { ' ' });
    }
    Ok(fs::write(path, text)?)
}

/// 2^26 random bits, as the letters 0 and 1.
pub(super) fn binary(path: &Path) -> Result<()> {
    let mut random = Rng::with_seed(1);
    Ok(fs::write(path, (0..1 << 26).map(|_| random.u8(b'0'..=b'1')).collect::<Vec<u8>>())?)
}

/// 2^28 bits, eight to a byte, each of which is a one with the probability `density`.
pub(super) fn bits(path: &Path, density: f32) -> Result<()> {
    let mut random = Rng::with_seed(1);
    let byte = |_| (0..8).map(|bit| u8::from(random.f32() < density) << bit).sum();
    Ok(fs::write(path, (0..1 << 25).map(byte).collect::<Vec<u8>>())?)
}

/// 2^26 random 32-bit numbers.
pub(super) fn numbers(path: &Path) -> Result<()> {
    let mut bytes = vec![0; 4 << 26];
    Rng::with_seed(1).fill(&mut bytes);
    Ok(fs::write(path, bytes)?)
}
