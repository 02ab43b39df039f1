//! Tokenizing a long text in blocks, with the tokens that the whole would have.
//!
//! The library takes over a hundred bytes of memory for each byte of a text, and one thread. So a long text is cut at *seams*, and each
//! block is tokenized with a margin on both sides. The tokens near the edge of a margin may be wrong, but a tokenizer looks only so far.
//! Where both blocks have the same tokens at the same places after a seam, one takes over from the other. Where they have not, as
//! within an endless word, the first is tokenized again at twice its length.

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
    ids: Vec<u32>,
    /// The tokens after its first seam and after its last.
    proofs: [Option<Proof>; 2],
}

struct Proof {
    /// The number of the first in its block.
    first: usize,
    tokens: Vec<(u32, Range<usize>)>,
}

/// The ids of each of `texts`.
pub(super) fn encode_all(engine: &Engine, texts: &[Cow<'_, str>]) -> Result<Vec<Vec<u32>>, String> {
    let block_count = |text: &str| (text.len() / BLOCK_LEN).max(1);
    let tasks =
        texts.iter().flat_map(|text| (0..block_count(text)).map(move |number| (text, number)));
    let mut blocks = parallel::map(tasks, |(text, number)| {
        encode(engine, text, number..number + 1, block_count(text))
    })
    .into_iter();
    let mut all = Vec::with_capacity(texts.len());
    for text in texts {
        let own: Result<Vec<Block>, String> = blocks.by_ref().take(block_count(text)).collect();
        all.push(join(engine, text, own?)?);
    }
    Ok(all)
}

/// The block between these `seams` of a text that has so many blocks.
fn encode(engine: &Engine, text: &str, seams: Range<usize>, count: usize) -> Result<Block, String> {
    if seams.len() == count {
        return Ok(Block { ids: engine.encode(text)?, proofs: [None, None] });
    }
    let start = text.floor_char_boundary((seams.start * BLOCK_LEN).saturating_sub(MARGIN_LEN));
    let end = if seams.end == count {
        text.len()
    } else {
        text.floor_char_boundary(seams.end * BLOCK_LEN + MARGIN_LEN)
    };
    let tokens = engine.encode_with_offsets(&text[start..end])?;
    let proof = |seam: usize| {
        let first = tokens.iter().position(|(_, bytes)| start + bytes.start >= seam * BLOCK_LEN)?;
        let after = tokens[first..]
            .get(..PROOF_LEN)?
            .iter()
            .map(|(id, bytes)| (*id, start + bytes.start..start + bytes.end));
        let proof = Proof { first, tokens: after.collect() };
        (proof.tokens[PROOF_LEN - 1].1.end <= seam * BLOCK_LEN + MARGIN_LEN / 2).then_some(proof)
    };
    Ok(Block {
        proofs: [proof(seams.start), proof(seams.end)],
        ids: tokens.into_iter().map(|(id, _)| id).collect(),
    })
}

fn join(engine: &Engine, text: &str, blocks: Vec<Block>) -> Result<Vec<u32>, String> {
    let count = blocks.len();
    let mut blocks: Vec<Option<Block>> = blocks.into_iter().map(Some).collect();
    // The seams of the current block, and the number of its tokens that the block before it has given.
    let (mut ids, mut seams, mut given) = (Vec::new(), 0..1, 0);
    let mut current = blocks[0].take();
    while let Some(block) = current.take() {
        let Some(next) = blocks.get_mut(seams.end).and_then(Option::take) else {
            ids.extend(block.ids.iter().skip(given));
            break;
        };
        match (&block.proofs[1], &next.proofs[0]) {
            (Some(ours), Some(theirs)) if ours.tokens == theirs.tokens => {
                ids.extend(block.ids[..ours.first].iter().skip(given));
                (seams, given) = (seams.end..seams.end + 1, theirs.first);
                current = Some(next);
            }
            _ => {
                seams.end = count.min(seams.end + seams.len());
                current = Some(encode(engine, text, seams.clone(), count)?);
            }
        }
    }
    Ok(ids)
}
