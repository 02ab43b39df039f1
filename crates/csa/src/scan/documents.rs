//! From positions to documents.

/// A table of about two entries for each document.
pub(super) struct Finder<'a> {
    separators: &'a [usize],
    shift: u32,
    /// The document at each multiple of 2^`shift`.
    firsts: Vec<usize>,
}

impl<'a> Finder<'a> {
    pub(super) fn new(separators: &'a [usize]) -> Self {
        let last = separators.last().copied().unwrap_or(0);
        let shift = (last / separators.len().max(1)).max(1).ilog2();
        let first = |slot: usize| separators.partition_point(|&end| end < slot << shift);
        Self { separators, shift, firsts: (0..(last >> shift) + 2).map(first).collect() }
    }

    /// The document at `position`, and the number of its symbols from there on.
    #[inline(always)]
    pub(super) fn find(&self, position: usize) -> (usize, usize) {
        let (first, last) =
            (self.firsts[position >> self.shift], self.firsts[(position >> self.shift) + 1]);
        // Most slots hold no separator or one, and the processor cannot predict which. Those need no branch.
        let mut document = first + usize::from(self.separators[first] < position);
        if last > first + 1 {
            document += self.separators[document..last].partition_point(|&end| end < position);
        }
        (document, self.separators[document] - position)
    }
}
