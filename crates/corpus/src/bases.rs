//! The pairing of bases.

/// The complement of a base or of an IUPAC code, in the same case. Any other byte is its own.
#[inline]
pub fn complement(base: u8) -> u8 {
    COMPLEMENTS[usize::from(base)]
}

static COMPLEMENTS: [u8; 256] = {
    let (bases, complements) = (b"ACGTURYKMBVDH", b"TGCAAYRMKVBHD");
    let (mut table, mut index) = ([0; 256], 0);
    while index < 256 {
        table[index] = index as u8;
        index += 1;
    }
    index = 0;
    while index < bases.len() {
        table[bases[index] as usize] = complements[index];
        table[bases[index].to_ascii_lowercase() as usize] = complements[index].to_ascii_lowercase();
        index += 1;
    }
    table
};
