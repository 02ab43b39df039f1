//! Learning the phrases of a text, and finding the longest of them at a position.
//!
//! The method is that of OnPair (Gargiulo and Venturini, "OnPair: short strings compression for fast random access", 2025):
//!
//! ```text
//! start with a phrase for each byte
//! until the dictionary is full, take a piece of the text at random, and cut it into longest phrases:
//!     count each pair of neighbours
//!     once a pair is frequent, it becomes a phrase
//! ```
//!
//! The hashes decide which pairs become phrases, so they are fixed here: the same text must always give the same file.

/// A phrase has at most so many bytes.
pub(super) const MAX_PHRASE_LEN: usize = 16;
const MAX_PHRASES: usize = 1 << 16;
/// A pair becomes a phrase when it has been seen so often.
const MIN_PAIR_COUNT: u8 = 12;
/// The phrases are learned from at most so many pieces of this length.
const MAX_PIECES: usize = 1 << 15;
const PIECE_LEN: usize = 1 << 10;
/// `lens_by_prefix` files a phrase of 3 to 6 bytes under its first 3, and a longer one under its first 7.
const PREFIX_LENS: [usize; 2] = [3, 7];

/// Phrases, each of which is its bytes as a number, the first lowest.
#[derive(Debug)]
pub(super) struct Dictionary {
    pub(super) phrases: Vec<u128>,
    pub(super) lens: Vec<u8>,
    /// A hash table with linear probing. A slot has 16 more bits of a phrase's hash, and below those its code. Zero is empty.
    slots: Vec<u32>,
    /// For the hash of a prefix, a one at bit n − 1 if a phrase of n bytes has that prefix. It spares most probes.
    lens_by_prefix: Vec<u16>,
}

impl Dictionary {
    /// Learns the phrases of `text`, from at most 32 MiB of it.
    pub(super) fn of(text: &[u8]) -> Self {
        let pieces = Vec::from_iter(
            text.chunks(PIECE_LEN).step_by(text.len().div_ceil(PIECE_LEN * MAX_PIECES).max(1)),
        );
        let mut order = Vec::from_iter(0..pieces.len());
        order.sort_by_key(|&number| hash(number as u128, 0));

        let table_len = (text.len() / 16).clamp(1 << 10, 4 * MAX_PHRASES).next_power_of_two();
        let mut dictionary = Self {
            phrases: (0..256).collect(),
            lens: vec![1; 256],
            slots: vec![0; table_len],
            lens_by_prefix: vec![0; table_len / 2],
        };
        // Pairs with the same hash share a count. That only makes a few rare ones into phrases.
        let mut pair_counts = vec![0; 16 * table_len];
        for piece in order.into_iter().map(|number| pieces[number]) {
            if dictionary.is_full() {
                break;
            }
            dictionary.learn(piece, &mut pair_counts);
        }
        dictionary
    }

    /// Appends the codes of the longest phrases that `text` is made of.
    pub(super) fn encode(&self, mut text: &[u8], codes: &mut Vec<u16>) {
        while !text.is_empty() {
            let (code, len) = self.longest_at(text);
            codes.push(code as u16);
            text = &text[len..];
        }
    }

    fn is_full(&self) -> bool {
        self.phrases.len() >= MAX_PHRASES.min(self.slots.len() / 2)
    }

    fn learn(&mut self, mut piece: &[u8], pair_counts: &mut [u8]) {
        let mut previous = None;
        while !piece.is_empty() && !self.is_full() {
            let (mut code, len) = self.longest_at(piece);
            piece = &piece[len..];
            if let Some(first) = previous
                && let first_len = usize::from(self.lens[first])
                && first_len + len <= MAX_PHRASE_LEN
            {
                let pair = self.phrases[first] | self.phrases[code] << (8 * first_len);
                let count = &mut pair_counts[place(hash(pair, first_len + len), pair_counts.len())];
                *count += 1;
                if *count == MIN_PAIR_COUNT {
                    (*count, code) = (0, self.insert(pair, first_len + len));
                }
            }
            previous = Some(code);
        }
    }

    /// The code of `phrase`, which is added unless it is there.
    fn insert(&mut self, phrase: u128, len: usize) -> usize {
        self.find(phrase, len).unwrap_or_else(|slot| {
            let code = self.phrases.len();
            self.slots[slot] = (hash(phrase, len) as u32) << 16 | code as u32;
            self.phrases.push(phrase);
            self.lens.push(len as u8);
            if let Some(&prefix_len) = PREFIX_LENS.iter().rfind(|&&prefix_len| prefix_len <= len) {
                let place = self.place_of_prefix(phrase, prefix_len);
                self.lens_by_prefix[place] |= 1 << (len - 1);
            }
            code
        })
    }

    /// The code and the length of the longest phrase at the start of `text`, which is not empty.
    #[inline(always)]
    fn longest_at(&self, text: &[u8]) -> (usize, usize) {
        let window =
            u128::from_le_bytes(text.first_chunk().copied().unwrap_or_else(|| padded(text)));
        let mut lens = 0b10;
        for prefix_len in PREFIX_LENS {
            lens |= u32::from(self.lens_by_prefix[self.place_of_prefix(window, prefix_len)]);
        }
        lens &= (1 << text.len().min(MAX_PHRASE_LEN)) - 1;
        while let Some(bit) = lens.checked_ilog2() {
            let len = bit as usize + 1;
            if let Ok(code) = self.find(first_bytes(window, len), len) {
                return (code, len);
            }
            lens ^= 1 << bit;
        }
        (text[0].into(), 1)
    }

    /// The code of a `phrase` of two bytes or more, or else the slot that it would take.
    #[inline(always)]
    fn find(&self, phrase: u128, len: usize) -> Result<usize, usize> {
        let hash = hash(phrase, len);
        let mut slot = place(hash, self.slots.len());
        while self.slots[slot] != 0 {
            let (tag, code) =
                ((self.slots[slot] >> 16) as u16, usize::from(self.slots[slot] as u16));
            if tag == hash as u16
                && self.phrases[code] == phrase
                && usize::from(self.lens[code]) == len
            {
                return Ok(code);
            }
            slot = (slot + 1) & (self.slots.len() - 1);
        }
        Err(slot)
    }

    #[inline(always)]
    fn place_of_prefix(&self, bytes: u128, len: usize) -> usize {
        place(hash(first_bytes(bytes, len), len), self.lens_by_prefix.len())
    }
}

#[inline(always)]
fn first_bytes(bytes: u128, len: usize) -> u128 {
    bytes & u128::MAX >> (8 * (MAX_PHRASE_LEN - len))
}

#[cold]
fn padded(text: &[u8]) -> [u8; MAX_PHRASE_LEN] {
    std::array::from_fn(|at| text.get(at).copied().unwrap_or(0))
}

#[inline(always)]
fn hash(bytes: u128, len: usize) -> u64 {
    let low = bytes as u64 ^ 0x9e37_79b9_7f4a_7c15;
    let high = (bytes >> 64) as u64 ^ 0xc2b2_ae3d_27d4_eb4f_u64.wrapping_mul(len as u64 + 1);
    let product = u128::from(low) * u128::from(high);
    product as u64 ^ (product >> 64) as u64
}

/// Where `hash` belongs in a table whose `len` is a power of two.
#[inline(always)]
fn place(hash: u64, len: usize) -> usize {
    (hash >> 16) as usize & (len - 1)
}
