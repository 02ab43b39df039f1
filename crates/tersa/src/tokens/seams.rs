//! Tokenizing a long text in blocks, with the tokens that the whole would have.
//!
//! The library takes over a hundred bytes of memory for each byte of a text, and one thread. So a long text is cut at *seams*, and each
//! block is tokenized with a margin on both sides. The tokens near the edge of a margin may be wrong, but a tokenizer looks only so far.
//! Where both blocks have the same tokens at the same places after a seam, one takes over from the other.
//!
//! ```text
//! for each seam:
//!     if the blocks disagree, as in a long run of one letter, tokenize the later again from the start of a token of the earlier
//!     if they still do, as within an endless word, tokenize the earlier again at twice its length
//! ```
//!
//! A unigram model weighs a word as a whole. In a periodic word that is longer than a block, its ties may so fall otherwise.

use std::borrow::Cow;
use std::ops::Range;

use tersa_bits::parallel;

use super::engine::Engine;

const BLOCK_LEN: usize = 1 << 16;
const MARGIN_LEN: usize = 1 << 11;
/// So many tokens have to agree, and they lie in the first half of the margin.
const PROOF_LEN: usize = 8;

/// The tokens between two seams, and those of the margins.
struct Block {
    /// The offset of its first margin.
    start: usize,
    /// The offset of a token near the start of the next block's margin.
    restart: Option<usize>,
    ids: Vec<u32>,
    /// The tokens after its first seam and after its last.
    proofs: [Option<Proof>; 2],
}

struct Proof {
    /// The number of the first in its block.
    first: usize,
    tokens: Vec<(u32, Range<usize>)>,
}

/// The ids of each of `texts`. It is refused if more than `max_len` bytes would have to be tokenized at once.
pub(super) fn encode_all(
    engine: &Engine,
    texts: &[Cow<'_, str>],
    max_len: usize,
) -> Result<Vec<Vec<u32>>, String> {
    let texts: Vec<Blocks<'_>> = texts
        .iter()
        .map(|text| Blocks { engine, text, count: (text.len() / BLOCK_LEN).max(1) })
        .collect();
    let tasks = texts.iter().flat_map(|text| (0..text.count).map(move |number| (text, number)));
    let mut blocks = parallel::map(tasks, |(text, number)| {
        text.encode(text.start_of(number), number..number + 1)
    })
    .into_iter();
    let mut all = Vec::with_capacity(texts.len());
    for text in &texts {
        let own: Result<Vec<Block>, String> = blocks.by_ref().take(text.count).collect();
        all.push(text.join(own?, max_len)?);
    }
    Ok(all)
}

/// A text of so many blocks.
struct Blocks<'a> {
    engine: &'a Engine,
    text: &'a str,
    count: usize,
}

impl Blocks<'_> {
    /// The start of the margin before a `seam`.
    fn start_of(&self, seam: usize) -> usize {
        self.text.floor_char_boundary((seam * BLOCK_LEN).saturating_sub(MARGIN_LEN))
    }

    /// The block between these `seams`, with its first margin from `start` on.
    fn encode(&self, start: usize, seams: Range<usize>) -> Result<Block, String> {
        if seams.len() == self.count {
            return Ok(Block {
                start,
                ids: self.engine.encode(self.text)?,
                proofs: [None, None],
                restart: None,
            });
        }
        let end = if seams.end == self.count {
            self.text.len()
        } else {
            self.text.floor_char_boundary(seams.end * BLOCK_LEN + MARGIN_LEN)
        };
        let tokens = self.engine.encode_with_offsets(&self.text[start..end])?;
        let first_from =
            |offset: usize| tokens.iter().position(|(_, bytes)| start + bytes.start >= offset);
        let proof = |seam: usize| {
            let first = first_from(seam * BLOCK_LEN)?;
            let after = tokens[first..]
                .get(..PROOF_LEN)?
                .iter()
                .map(|(id, bytes)| (*id, start + bytes.start..start + bytes.end));
            let proof = Proof { first, tokens: after.collect() };
            (proof.tokens[PROOF_LEN - 1].1.end <= seam * BLOCK_LEN + MARGIN_LEN / 2)
                .then_some(proof)
        };
        let restart = first_from(self.start_of(seams.end))
            .map(|first| self.text.floor_char_boundary(start + tokens[first].1.start));
        Ok(Block {
            start,
            proofs: [proof(seams.start), proof(seams.end)],
            restart: restart.filter(|&restart| restart <= seams.end * BLOCK_LEN - MARGIN_LEN / 2),
            ids: tokens.into_iter().map(|(id, _)| id).collect(),
        })
    }

    fn join(&self, blocks: Vec<Block>, max_len: usize) -> Result<Vec<u32>, String> {
        let mut blocks = blocks.into_iter();
        // The current block, its seams, and the number of its tokens that the block before it has given.
        let (Some(mut block), mut seams, mut given) = (blocks.next(), 0..1, 0) else {
            return Ok(Vec::new());
        };
        let mut ids = Vec::new();
        while let Some(mut next) = blocks.next() {
            if let (None, Some(restart)) = (block.hand_over(&next), block.restart) {
                next = self.encode(restart, seams.end..seams.end + 1)?;
            }
            if let Some((ours, theirs)) = block.hand_over(&next) {
                ids.extend(block.ids[..ours].iter().skip(given));
                (block, seams, given) = (next, seams.end..seams.end + 1, theirs);
                continue;
            }
            blocks.by_ref().take(seams.len() - 1).for_each(drop);
            seams.end = self.count.min(seams.end + seams.len());
            if seams.len() * BLOCK_LEN > max_len {
                let (len, start) =
                    (seams.len() * BLOCK_LEN / 2, &self.text[..self.text.floor_char_boundary(40)]);
                return Err(format!(
                    "the text that starts with {start:?} has {len} bytes or more in which no word ends, and tokenizing that needs more memory than is allowed; \
                     allow more, or cut the text"
                ));
            }
            block = self.encode(block.start, seams.clone())?;
        }
        ids.extend(block.ids.iter().skip(given));
        Ok(ids)
    }
}

impl Block {
    /// The numbers of one token in this block and in the `next`, if they agree from there on.
    fn hand_over(&self, next: &Self) -> Option<(usize, usize)> {
        let (ours, theirs) = self.proofs[1].as_ref().zip(next.proofs[0].as_ref())?;
        (ours.tokens == theirs.tokens).then_some((ours.first, theirs.first))
    }
}
