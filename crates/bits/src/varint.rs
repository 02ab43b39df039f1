//! Integers in LEB128: seven bits in each byte, the lowest first. The high bit of a byte says that
//! more follow.

use either::Either;

/// Appends `number` to `bytes`.
#[inline]
pub fn put(bytes: &mut Vec<u8>, mut number: u64) {
    while number >= 0x80 {
        bytes.push(number as u8 | 0x80);
        number >>= 7;
    }
    bytes.push(number as u8);
}

/// Takes a number off the front of `bytes`. Beyond their end, it reads zeros.
pub(crate) fn take(bytes: &mut &[u8]) -> u64 {
    let mut number = 0;
    for shift in (0..u64::BITS).step_by(7) {
        let byte = bytes.split_off_first().copied().unwrap_or(0);
        number |= u64::from(byte & 0x7f) << shift;
        if byte < 0x80 {
            break;
        }
    }
    number
}

/// The values of an iterator, kept in a few bytes each until all have been seen. A structure needs
/// their number and their size before it can lay out the first.
#[derive(Debug, Default)]
pub(crate) struct Buffer {
    bytes: Vec<u8>,
    len: usize,
}

impl Buffer {
    pub(crate) fn push(&mut self, value: u64) {
        put(&mut self.bytes, value);
        self.len += 1;
    }

    pub(crate) fn iter(&self) -> impl ExactSizeIterator<Item = u64> + Clone {
        let mut rest = &self.bytes[..];
        (0..self.len).map(move |_| take(&mut rest))
    }
}

/// The number of `values`, and the values. If the iterator does not know its length, they are first read
/// into `buffer`. Its size hint decides, because a `Range<u64>` is no `ExactSizeIterator`.
pub(crate) fn counted(
    values: impl Iterator<Item = u64>,
    buffer: &mut Buffer,
) -> (usize, impl Iterator<Item = u64>) {
    let (least, most) = values.size_hint();
    if most == Some(least) {
        return (least, Either::Left(values));
    }
    *buffer = values.collect();
    (buffer.len, Either::Right(buffer.iter()))
}

impl FromIterator<u64> for Buffer {
    fn from_iter<I: IntoIterator<Item = u64>>(values: I) -> Self {
        let mut buffer = Self::default();
        for value in values {
            buffer.push(value);
        }
        buffer
    }
}

/// A stack of numbers, in a byte for every seven of their bits. The first byte of each has its high bit clear.
#[derive(Debug, Default)]
pub struct Stack(Vec<u8>);

impl Stack {
    /// An empty stack whose first `bytes` need no reallocation.
    pub fn with_capacity(bytes: usize) -> Self {
        Self(Vec::with_capacity(bytes))
    }

    /// Puts `number` on top.
    #[inline]
    pub fn push(&mut self, mut number: u64) {
        self.0.push(number as u8 & 0x7f);
        while number >= 0x80 {
            number >>= 7;
            self.0.push(number as u8 | 0x80);
        }
    }

    /// The numbers from the top down.
    pub fn iter(&self) -> impl Iterator<Item = u64> + Clone {
        let mut bytes = self.0.iter().rev();
        std::iter::from_fn(move || {
            let mut number = 0;
            loop {
                let &byte = bytes.next()?;
                number = number << 7 | u64::from(byte & 0x7f);
                if byte < 0x80 {
                    return Some(number);
                }
            }
        })
    }
}
