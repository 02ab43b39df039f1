//! Writing JSON again. Bytes are only left out, so a record keeps its spaces, its escapes and the spelling of its numbers.

use std::io::Write;

use super::text::{decoded, edit_lines};
use super::{Editor, Job, RewriteError, losses, up_to_damage, without};
use crate::records::fields::Fields;
use crate::records::json::{JsonValues, value_in};

/// What is left of `bytes`, of which `record` is a part, unless that is not kept. A broken record stays as it is.
fn edited(
    bytes: &[u8],
    record: &[u8],
    fields: &mut Fields,
    editor: &mut dyn Editor,
) -> Option<Vec<u8>> {
    let Ok(value) = value_in(record, "") else { return Some(bytes.to_vec()) };
    let mut cuts = Vec::new();
    for (string, lost) in losses(value, fields, editor)? {
        let start = string.0.as_ptr().addr() - bytes.as_ptr().addr();
        cuts.extend(
            string.as_written(&lost).into_iter().map(|cut| start + cut.start..start + cut.end),
        );
    }
    // The fields may be in another order than in the document.
    cuts.sort_by_key(|cut| cut.start);
    Some(without(bytes, &cuts))
}

pub(super) fn rewrite_lines(job: Job<'_, '_>) -> Result<(), RewriteError> {
    let mut fields = Fields::new(job.options);
    edit_lines(job, |lines, editor| edited(lines.line(), lines.trimmed(), &mut fields, editor))
}

/// A record that is not kept takes the comma before it along, or the one after it if it is the first of its array. So `[A,B,C]`
/// without A is `[B,C]`, and without B it is `[A,C]`.
pub(super) fn rewrite_values(job: Job<'_, '_>) -> Result<(), RewriteError> {
    let Job { path, input, options, editor, output } = job;
    let mut values = JsonValues::new(path, decoded(input, options, output)?, options);
    let (mut fields, mut gap, mut has_kept_none) = (Fields::new(options), Vec::new(), true);
    while up_to_damage(values.advance(&mut |byte| gap.push(byte)), options)? {
        let record = edited(values.record(), values.record(), &mut fields, editor);
        let has_bracket = gap.contains(&b'[') || gap.contains(&b']');
        let would_lead_with_comma = has_kept_none && gap.contains(&b',');
        if has_bracket || (record.is_some() && !would_lead_with_comma) {
            output.write_all(&gap)?;
        }
        has_kept_none = (has_kept_none || has_bracket) && record.is_none();
        output.write_all(&record.unwrap_or_default())?;
        gap.clear();
    }
    Ok(output.write_all(&gap)?)
}
