//! Which columns of a table the wanted fields need.
//!
//! A nested column is stored as its *leaves*, the plain columns at the bottom of its type. They are numbered
//! in the order of the schema, so `messages.content` reads one of the two leaves of `messages`.

use std::path::Path;

use arrow_schema::{DataType, Schema};

use crate::Error;
use crate::records::fields::{Fields, after_key, index_in, no_field};

/// For each leaf of `schema`, whether `fields` need it.
pub(super) fn wanted_leaves(
    path: &Path,
    schema: &Schema,
    fields: &Fields,
) -> Result<Vec<bool>, Error> {
    let table = DataType::Struct(schema.fields().clone());
    let mut leaves = vec![false; leaf_count(&table)];
    let missing = |problem: String| Error::NoField { path: path.to_owned(), problem };
    for field in &fields.paths {
        mark(&table, Some(field), &mut leaves).map_err(missing)?;
    }
    match mark(&table, Some(&fields.id), &mut leaves) {
        Err(problem) if fields.requires_id => Err(missing(problem)),
        _ => Ok(leaves),
    }
}

pub(super) fn leaf_count(data_type: &DataType) -> usize {
    match data_type {
        DataType::Struct(members) => {
            members.iter().map(|member| leaf_count(member.data_type())).sum()
        }
        DataType::List(item)
        | DataType::LargeList(item)
        | DataType::FixedSizeList(item, _)
        | DataType::Map(item, _) => leaf_count(item.data_type()),
        _ => 1,
    }
}

/// Marks those of the `leaves` of `data_type` that lie below `path`.
fn mark(data_type: &DataType, path: Option<&str>, leaves: &mut [bool]) -> Result<(), String> {
    match (data_type, path) {
        (DataType::Struct(members), Some(path)) => {
            let (mut found, mut first_leaf) = (None, 0);
            let mut longest = 0;
            for member in members {
                let (key, end) =
                    (member.name().as_bytes(), first_leaf + leaf_count(member.data_type()));
                if let Some(rest) = after_key(path, key).filter(|_| key.len() >= longest) {
                    (found, longest) = (Some((member, rest, first_leaf..end)), key.len());
                }
                first_leaf = end;
            }
            let names = || members.iter().map(|member| member.name().clone()).collect();
            let (member, rest, own_leaves) = found.ok_or_else(|| no_field(path, names()))?;
            mark(member.data_type(), rest, &mut leaves[own_leaves])
        }
        (
            DataType::List(item) | DataType::LargeList(item) | DataType::FixedSizeList(item, _),
            Some(path),
        ) => mark(item.data_type(), index_in(path).map_or(Some(path), |(_, rest)| rest), leaves),
        // The path ends here, or goes on by the keys of a map, or fails at the first row.
        _ => {
            leaves.fill(true);
            Ok(())
        }
    }
}
