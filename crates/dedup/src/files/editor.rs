//! Telling a file's writer what each document loses.

use std::io;
use std::ops::Range;

use tersa_bits::internal::checkpoint;
use tersa_corpus::internal::Editor;

use super::Report;
use crate::spans::ShardSpans;

/// The editor of one file.
pub(super) struct Cutter<'a> {
    spans: &'a mut ShardSpans,
    report: &'a mut Report,
    drop_above: f64,
    /// The documents of the file that have not been begun.
    documents_left: u64,
    current: Option<Current>,
    /// Whether the file has had other documents than at first.
    has_changed: bool,
    failure: Option<io::Error>,
}

/// The document that is being written.
struct Current {
    /// Its length when it was first read.
    len: u64,
    /// What has been cut from it so far.
    stretches: u64,
    bytes: u64,
}

impl<'a> Cutter<'a> {
    pub(super) fn new(
        spans: &'a mut ShardSpans,
        report: &'a mut Report,
        drop_above: f64,
        documents: u64,
    ) -> Self {
        Self {
            spans,
            report,
            drop_above,
            documents_left: documents,
            current: None,
            has_changed: false,
            failure: None,
        }
    }

    /// Whether the file has had the same documents as at first.
    pub(super) fn finish(self) -> io::Result<bool> {
        self.failure.map_or(Ok(!self.has_changed && self.documents_left == 0), Err)
    }

    fn read_cut(&mut self) -> io::Result<Option<Range<u64>>> {
        if self.current.is_none() && self.documents_left > 0 {
            self.documents_left -= 1;
            self.current =
                self.spans.next_document()?.map(|len| Current { len, stretches: 0, bytes: 0 });
        }
        let Some(Current { stretches, bytes, .. }) = &mut self.current else { return Ok(None) };
        let cut = self.spans.next_span()?;
        if let Some(cut) = &cut {
            (*stretches, *bytes) = (*stretches + 1, *bytes + cut.end - cut.start);
        }
        Ok(cut)
    }
}

impl Editor for Cutter<'_> {
    fn next_cut(&mut self) -> Option<Range<u64>> {
        if self.failure.is_some() {
            return None;
        }
        self.read_cut().unwrap_or_else(|failure| {
            self.failure = Some(failure);
            None
        })
    }

    fn end_document(&mut self, len: u64) -> bool {
        checkpoint();
        let Some(Current { stretches, bytes, .. }) =
            self.current.take().filter(|current| current.len == len)
        else {
            self.has_changed = true;
            return true;
        };
        let is_dropped = bytes > 0 && bytes as f64 / len as f64 > self.drop_above;
        if is_dropped {
            self.report.dropped_documents += 1;
            self.report.dropped_bytes += len;
        } else if bytes > 0 {
            self.report.cut_documents += 1;
            self.report.cut_stretches += stretches;
            self.report.cut_bytes += bytes;
            self.report.emptied_documents += u64::from(bytes == len);
        }
        !is_dropped
    }
}
