//! What the neighbours of a file say about it.
//!
//! A folder is a *source tree*, and all its files are text, if it has any code, or no data, or if its data
//! is only a small part of it. Otherwise it is a *data set*. Each file is then read as if it had been named,
//! except for the *side files*: indexes, checksums, descriptions, and text beside sequences.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use super::content::{self, Content, Reach};
use super::names::{self, Side};
use crate::stream::{Input, decompress_fully};
use crate::walk::Listed;
use crate::{Format, ReadOptions};

/// Data that is outnumbered by other files has to outweigh them by this factor.
const DATA_WEIGHT: u64 = 10;

/// Where a file stands.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Place {
    /// It was named, or is in a data set.
    Alone,
    /// In a data set, files with its extension have this format, though it does not look like them.
    AmongShards(Format),
    InTree {
        has_code: bool,
    },
}

impl Place {
    /// Its number among [`all`](Self::all).
    pub(crate) fn code(self) -> u8 {
        Self::all().position(|place| place == self).unwrap_or_default() as u8
    }

    pub(crate) fn of_code(code: u8) -> Self {
        Self::all().nth(code.into()).unwrap_or(Self::Alone)
    }

    fn all() -> impl Iterator<Item = Self> {
        [Self::Alone, Self::InTree { has_code: false }, Self::InTree { has_code: true }]
            .into_iter()
            .chain(Format::ALL.iter().map(|&format| Self::AmongShards(format)))
    }
}

/// What a file is to its folder.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Role {
    Data(Format),
    /// JSON that is meant as records, but lacks the wanted fields.
    Fieldless,
    /// An archive or a compression that cannot be read, and may hold data.
    Opaque,
    Side,
    Other,
}

/// Gives each of the `files` of one folder its place, and moves the side files to `skipped`.
pub(crate) fn arrange(files: &mut Vec<Listed>, options: &ReadOptions, skipped: &mut Vec<PathBuf>) {
    if options.format != Format::Auto {
        let is_side =
            |file: &Listed| names::side(&file.path).is_some() && role(file, options) == Role::Side;
        if has_records(options.format) && !files.iter().all(is_side) {
            skipped.extend(files.extract_if(.., |file| is_side(file)).map(|file| file.path));
        }
        return;
    }
    let has_code = files.iter().any(|file| names::is_code(&file.path));
    let Some(roles) = roles_in_data_set(files, has_code, options) else {
        for file in files {
            file.place = Place::InTree { has_code };
        }
        return;
    };

    let mut shards: HashMap<String, Format> = HashMap::new();
    for (file, role) in files.iter().zip(&roles) {
        if let Role::Data(format) = *role {
            shards.insert(names::extension(&file.path), format);
        }
    }
    let is_sequences = !shards.is_empty() && shards.values().all(|format| format.has_sequences());
    let is_text_wanted = !is_sequences && !options.names_fields();
    for (mut file, role) in std::mem::take(files).into_iter().zip(roles) {
        // A file with the very extension of the shards is one of them, and must not be lost if it is broken.
        let like = shards
            .get(&names::extension(&file.path))
            .filter(|_| names::format(&file.path).is_some());
        match (role, like) {
            (Role::Data(_), _) | (Role::Opaque, Some(_)) => {}
            (Role::Opaque, None) if !is_sequences && !has_code => {}
            (Role::Other | Role::Fieldless, Some(&format)) => {
                file.place = Place::AmongShards(format)
            }
            (Role::Fieldless, None) if !is_sequences => {}
            (Role::Other, None) if is_text_wanted => {}
            _ => {
                skipped.push(file.path);
                continue;
            }
        }
        files.push(file);
    }
}

/// Moves to `skipped` the side files that were named together with data, as by `ref/*`. An index or a checksum
/// always goes. Any other goes only if everything in its folder was named, since otherwise it was picked on purpose.
pub(crate) fn arrange_named(
    files: &mut Vec<Listed>,
    named: &[PathBuf],
    options: &ReadOptions,
    skipped: &mut Vec<PathBuf>,
) {
    let is_json =
        |file: &Listed| matches!(names::format(&file.path), Some(Format::Json | Format::Jsonl));
    let has_side_name = files.iter().any(|file| file.is_named && names::side(&file.path).is_some());
    let has_json_among_others =
        files.iter().any(|file| file.is_named && is_json(file)) && !files.iter().all(is_json);
    if !has_records(options.format)
        || !(has_side_name || has_json_among_others)
        || files.iter().any(|file| names::is_code(&file.path))
    {
        return;
    }
    let in_data_set = |file: &Listed| {
        if let Place::InTree { .. } = file.place { Role::Other } else { role(file, options) }
    };
    let roles: Vec<Role> = files.iter().map(in_data_set).collect();
    if !roles.iter().any(|role| matches!(role, Role::Data(_))) {
        return;
    }
    let is_sequences =
        !roles.iter().any(|role| matches!(role, Role::Data(format) if !format.has_sequences()));
    let named: HashSet<&Path> = named.iter().map(PathBuf::as_path).collect();
    let mut is_whole_folder: HashMap<PathBuf, bool> = HashMap::new();
    for (file, role) in std::mem::take(files).into_iter().zip(roles) {
        let is_side = match role {
            _ if !file.is_named || !file.path.is_file() => false,
            Role::Data(_) => false,
            Role::Side => true,
            Role::Fieldless => is_sequences,
            // Text that is named with sequences is meant to be read, unless a side file shows that a glob named it.
            Role::Other | Role::Opaque => is_sequences && has_side_name,
        };
        let folder = file.path.parent().unwrap_or(Path::new(""));
        let mut is_whole = || {
            *is_whole_folder
                .entry(folder.to_owned())
                .or_insert_with(|| is_all_named(folder, &named, options))
        };
        if is_side && (names::side(&file.path) == Some(Side::Derived) || is_whole()) {
            skipped.push(file.path);
        } else {
            files.push(file);
        }
    }
}

fn has_records(format: Format) -> bool {
    !matches!(format, Format::Text | Format::Raw | Format::Lines)
}

/// Whether all that `folder/*` stands for is `named`. The index that is being built does not count.
fn is_all_named(folder: &Path, named: &HashSet<&Path>, options: &ReadOptions) -> bool {
    let Ok(entries) = folder.join(".").read_dir() else { return false };
    entries.flatten().all(|entry| {
        let path = folder.join(entry.file_name());
        entry.file_name().as_encoded_bytes().starts_with(b".")
            || named.contains(&*path)
            || (options.is_index)(&path)
    })
}

/// The role of each file, or `None` if they are a source tree. Whoever names fields wants records, so then
/// any file that has fields makes a data set.
fn roles_in_data_set(files: &[Listed], has_code: bool, options: &ReadOptions) -> Option<Vec<Role>> {
    let wants_fields = options.names_fields();
    if has_code && !wants_fields {
        return None;
    }
    let total_len: u64 = files.iter().map(|file| file.len).sum();
    let mut roles = Vec::with_capacity(files.len());
    let (mut data_count, mut other_count, mut other_len) = (0, 0, 0);
    for file in files {
        let role = role(file, options);
        match role {
            Role::Data(_) | Role::Fieldless => data_count += 1,
            Role::Other | Role::Opaque => {
                (other_count, other_len) = (other_count + 1, other_len + file.len)
            }
            Role::Side => {}
        }
        roles.push(role);
        // Opening the remaining files could not change the outcome.
        let most_data = data_count + files.len() - roles.len();
        if !wants_fields
            && other_count > most_data
            && DATA_WEIGHT * other_len > total_len - other_len
        {
            return None;
        }
    }
    let has_fields = |role: &Role| matches!(role, Role::Data(format) if format.has_fields());
    let has_data = roles.iter().any(|role| matches!(role, Role::Data(_)));
    let is_data_set = match wants_fields {
        true => {
            roles.iter().any(has_fields)
                || roles.contains(&Role::Fieldless)
                || (has_data && !has_code)
        }
        false => has_data || (data_count > 0 && other_count == 0),
    };
    is_data_set.then_some(roles)
}

fn role(file: &Listed, options: &ReadOptions) -> Role {
    let path = &file.path;
    if names::is_code(path) {
        return Role::Other;
    }
    // A pipe would lose what is read from it. What cannot be opened fails again when it is read.
    let input = path.is_file().then(|| Input::open(path, options.max_buffer).ok()).flatten();
    let content = input.map_or(Content::Unknown, |input| {
        content::of(path, &mut decompress_fully(input), Reach::FirstRecord, options)
    });
    let (extension, side) = (names::format(path), names::side(path));
    let insists = options.names_fields() || extension == Some(Format::Jsonl);
    match (content, extension) {
        // A sequence dictionary looks like SAM, and the metadata of a Parquet data set like Parquet.
        (Content::Records(format), _) if side.is_none() || format == Format::Fasta => {
            Role::Data(format)
        }
        _ if side.is_some() => Role::Side,
        (Content::Fieldless { is_lone: true, .. }, _) if extension != Some(Format::Jsonl) => {
            Role::Side
        }
        (Content::Fieldless { .. } | Content::Doubtful(Format::Json), _)
            if insists || options.strict_json =>
        {
            Role::Fieldless
        }
        (Content::Foreign(found), None) if found.is_opaque => Role::Opaque,
        (Content::Unknown, Some(Format::Csv | Format::Tsv)) if options.names_fields() => {
            Role::Fieldless
        }
        (_, Some(format)) if names::is_always_records(format) => Role::Data(format),
        _ if file.len == 0 => Role::Side,
        _ => Role::Other,
    }
}
