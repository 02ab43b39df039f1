//! From the fields of a record to its document and its name, alike for JSON and for tables.
//!
//! ```text
//! {"id": 7, "messages": [{"role": "user", "content": "hi"}, {"role": "bot", "content": "hello"}]}
//!
//! messages.0.content    hi
//! messages.content      hi\nhello
//! ```

use std::borrow::Cow;
use std::ops::Range;
use std::path::Path;

use super::Record;
use crate::{ReadOptions, Summary, Warning};

const DEFAULT_FIELD: &str = "text";
const DEFAULT_ID_FIELD: &str = "id";
/// How many of the fields that are there a message lists.
const LISTED_FIELDS: usize = 20;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    Null,
    String,
    Number,
    Boolean,
    List,
    Object,
    /// A type of a table that has no plain spelling, such as a timestamp.
    #[cfg(feature = "parquet")]
    Other,
}

impl Kind {
    fn described(self) -> &'static str {
        match self {
            Self::Null => "null",
            Self::String => "a string",
            Self::Number => "a number",
            Self::Boolean => "a boolean",
            Self::List => "an array",
            Self::Object => "an object",
            #[cfg(feature = "parquet")]
            Self::Other => "of another type",
        }
    }
}

/// A value in a record. It is a view, and nothing is decoded until it is asked for.
pub(crate) trait Value: Copy {
    fn kind(self) -> Kind;

    /// What tells it from all other values of its record, equal ones too.
    fn identity(self) -> (usize, usize);

    /// Appends a string, or a number or boolean as it is written.
    fn write(self, text: &mut Vec<u8>);

    /// Calls `visit` on each item of a list.
    fn for_each_item(self, visit: &mut dyn FnMut(Self));

    /// Calls `visit` on each key and value of an object.
    fn for_each_member(self, visit: &mut dyn FnMut(Cow<'_, [u8]>, Self));
}

/// Why a record gives no document. Each has a message.
#[derive(Debug)]
pub(crate) enum Miss {
    /// A field is null.
    Null(String),
    /// A field is not there.
    Absent(String),
    /// A field is no text.
    Wrong(String),
}

impl Miss {
    pub(crate) fn into_problem(self) -> String {
        let (Self::Null(problem) | Self::Absent(problem) | Self::Wrong(problem)) = self;
        problem
    }
}

/// The fields that are to be read.
#[derive(Debug)]
pub(crate) struct Fields {
    pub(crate) paths: Vec<String>,
    pub(crate) id: String,
    pub(crate) requires_id: bool,
    /// Whether no field was chosen, so that a record may be a bare string.
    takes_strings: bool,
    /// Whether some record has had each of the paths.
    is_seen: Vec<bool>,
}

impl Fields {
    pub(crate) fn new(options: &ReadOptions) -> Self {
        let takes_strings = options.fields.is_empty();
        let paths =
            if takes_strings { vec![DEFAULT_FIELD.to_owned()] } else { options.fields.clone() };
        Self {
            is_seen: vec![false; paths.len()],
            paths,
            id: options.id_field.as_deref().unwrap_or(DEFAULT_ID_FIELD).to_owned(),
            requires_id: options.id_field.is_some(),
            takes_strings,
        }
    }

    /// The document in `value`. Of several fields, some may be null or absent, and some may be numbers.
    pub(crate) fn record(&mut self, value: impl Value, place: u64) -> Result<Record, Miss> {
        self.record_with_parts(value, place, None)
    }

    /// Likewise, and adds each value that the document is made of to `parts`, with its offsets there.
    pub(crate) fn record_with_parts<V: Value>(
        &mut self,
        value: V,
        place: u64,
        parts: Option<&mut Parts<V>>,
    ) -> Result<Record, Miss> {
        let mut joined =
            Joined { text: Vec::new(), has_any: false, takes_numbers: self.paths.len() > 1, parts };
        if self.takes_strings && value.kind() == Kind::String {
            joined.push(value);
            return Ok(Record {
                id: self.name(value)?,
                place,
                content: joined.text,
                ..Record::default()
            });
        }
        let mut outcome = Outcome::default();
        for (path, is_seen) in self.paths.iter().zip(&mut self.is_seen) {
            let found = joined.follow(value, Some(path), path);
            *is_seen |= !matches!(found, Err(Miss::Absent(_)));
            outcome.add(found);
        }
        outcome.finish()?;
        Ok(Record { id: self.name(value)?, place, content: joined.text, ..Record::default() })
    }

    /// Warns of a field that no record had while another was there, which is likely a slip.
    pub(crate) fn report(&self, path: &Path, summary: &mut Summary) {
        if let Some(unseen) = self.is_seen.iter().position(|&is_seen| !is_seen)
            && self.is_seen.contains(&true)
        {
            summary.warn(Warning::MissingField {
                path: path.to_owned(),
                field: self.paths[unseen].clone(),
            });
        }
    }

    fn name(&self, value: impl Value) -> Result<Option<Vec<u8>>, Miss> {
        let mut name = Vec::new();
        if self.requires_id {
            let mut joined =
                Joined { text: Vec::new(), has_any: false, takes_numbers: true, parts: None };
            let found = joined.follow(value, Some(&self.id), &self.id);
            found.map_err(|miss| Miss::Wrong(miss.into_problem()))?;
            name = joined.text;
        } else if value.kind() == Kind::Object
            && let Some((id, _)) = member(value, &self.id)
            && matches!(id.kind(), Kind::String | Kind::Number)
        {
            id.write(&mut name);
        }
        Ok((!name.is_empty()).then_some(name))
    }
}

type Parts<V> = Vec<(V, Range<usize>)>;

/// Strings with newlines between them.
struct Joined<'a, V> {
    parts: Option<&'a mut Parts<V>>,
    text: Vec<u8>,
    has_any: bool,
    takes_numbers: bool,
}

impl<V: Value> Joined<'_, V> {
    fn push(&mut self, value: V) {
        if self.has_any {
            self.text.push(b'\n');
        }
        let start = self.text.len();
        value.write(&mut self.text);
        if let Some(parts) = &mut self.parts {
            parts.push((value, start..self.text.len()));
        }
        self.has_any = true;
    }

    /// Appends the strings that the `rest` of the path `field` leads to from `value`.
    fn follow(&mut self, value: V, rest: Option<&str>, field: &str) -> Result<(), Miss> {
        match (value.kind(), rest) {
            (Kind::Null, _) => {
                return Err(Miss::Null(format!("the field `{field}` is null, not a string")));
            }
            (Kind::List, _) => return self.follow_items(value, rest, field),
            (Kind::Object, Some(path)) => {
                let Some((inner, rest)) = member(value, path) else {
                    return Err(Miss::Absent(no_field(path, keys(value))));
                };
                return self.follow(inner, rest, field);
            }
            (Kind::Object, None) => {
                let keys = listed(keys(value));
                return Err(Miss::Wrong(format!(
                    "the field `{field}` is an object of {keys}, not a string"
                )));
            }
            (Kind::String, None) => self.push(value),
            (Kind::Number | Kind::Boolean, None) if self.takes_numbers => self.push(value),
            (kind, None) => {
                return Err(Miss::Wrong(format!(
                    "the field `{field}` is {}, not a string",
                    kind.described()
                )));
            }
            (kind, Some(path)) => {
                let found = kind.described();
                return Err(Miss::Absent(format!(
                    "expected an object with the field `{path}`, found {found}"
                )));
            }
        }
        Ok(())
    }

    fn follow_items(&mut self, list: V, rest: Option<&str>, field: &str) -> Result<(), Miss> {
        let (mut outcome, mut count) = (Outcome::default(), 0);
        let picked = rest.and_then(index_in);
        list.for_each_item(&mut |item| {
            match (picked, rest) {
                (Some((index, rest)), _) if index == count => {
                    outcome.add(self.follow(item, rest, field))
                }
                (Some(_), _) => {}
                // The content of a chat message may be a list of typed parts, of which some have text.
                (None, None) if item.kind() == Kind::Object && member(item, "type").is_some() => {
                    if let Some((text, _)) =
                        member(item, DEFAULT_FIELD).or_else(|| member(item, "content"))
                    {
                        outcome.add(self.follow(text, None, field));
                    }
                }
                (None, None) if item.kind() == Kind::Number && !self.takes_numbers => {
                    let problem =
                        format!("the field `{field}` is an array of numbers, not a string");
                    outcome.add(Err(Miss::Wrong(problem)));
                }
                (None, _) => outcome.add(self.follow(item, rest, field)),
            }
            count += 1;
        });
        match picked {
            Some((index, _)) if index >= count => Err(Miss::Absent(format!(
                "the field `{field}` has no item {index} in an array of {count}"
            ))),
            _ => outcome.finish(),
        }
    }
}

/// The outcome of several paths together. Nulls and absences count only if nothing is found.
#[derive(Default)]
struct Outcome {
    is_found: bool,
    miss: Option<Miss>,
}

impl Outcome {
    fn add(&mut self, found: Result<(), Miss>) {
        match found {
            Ok(()) => self.is_found = true,
            Err(miss) if self.miss.is_none() || matches!(miss, Miss::Wrong(_)) => {
                self.miss = Some(miss)
            }
            Err(_) => {}
        }
    }

    fn finish(self) -> Result<(), Miss> {
        match self.miss {
            Some(miss) if !self.is_found || matches!(miss, Miss::Wrong(_)) => Err(miss),
            _ => Ok(()),
        }
    }
}

/// What is left of `path` after `key`, if it starts with that step. A key may hold dots itself.
pub(crate) fn after_key<'p>(path: &'p str, key: &[u8]) -> Option<Option<&'p str>> {
    match path.as_bytes().strip_prefix(key)? {
        [] => Some(None),
        [b'.', ..] => Some(path.get(key.len() + 1..)),
        _ => None,
    }
}

/// The first step of `path` if that is a number, and what is left after it.
pub(crate) fn index_in(path: &str) -> Option<(usize, Option<&str>)> {
    let (step, rest) = path.split_once('.').map_or((path, None), |(step, rest)| (step, Some(rest)));
    Some((step.parse().ok()?, rest))
}

/// The member of `object` with the longest key that `path` starts with, and what is left of the path. Of
/// equal keys the last counts, as in Python and JavaScript.
fn member<V: Value>(object: V, path: &str) -> Option<(V, Option<&str>)> {
    let (mut found, mut longest) = (None, 0);
    object.for_each_member(&mut |key, value| {
        if let Some(rest) = after_key(path, &key).filter(|_| key.len() >= longest) {
            (found, longest) = (Some((value, rest)), key.len());
        }
    });
    found
}

fn keys(object: impl Value) -> Vec<String> {
    let mut keys = Vec::new();
    object.for_each_member(&mut |key, _| {
        if keys.len() <= LISTED_FIELDS {
            keys.push(String::from_utf8_lossy(&key).into_owned());
        }
    });
    keys
}

/// The message for a `path` that none of the `keys` starts.
pub(crate) fn no_field(path: &str, keys: Vec<String>) -> String {
    format!("there is no field `{path}` among {}", listed(keys))
}

/// Such as `[id, body]`. It stays short, whatever was taken for keys.
pub(crate) fn listed(mut keys: Vec<String>) -> String {
    if keys.len() > LISTED_FIELDS {
        keys.splice(LISTED_FIELDS.., ["…".to_owned()]);
    }
    for key in &mut keys {
        key.truncate(key.floor_char_boundary(60));
    }
    format!("[{}]", keys.join(", "))
}
