//! `tersa sync`.

use std::path::{Path, PathBuf};
use std::time::Instant;

use anyhow::{Result, ensure};
use tersa::{Builder, Index};

use crate::context::{Context, Outcome};
use crate::progress::Meter;
use crate::reading::{self, Reading};
use crate::summary;
use crate::terminal::counted;

#[derive(Debug, clap::Args)]
#[command(after_help = "\
An index remembers the inputs and options of `build` and `add`. This reads their new and changed files,
and removes the deleted ones. Readers see all of the change or none.

Without INDEX it takes the nearest .tersa, in the working folder or above. If there is none, it builds
one here, which `tersa grep` then finds and git ignores. Only that build takes options for reading.

Examples:
  tersa sync
  tersa sync corpus.tersa")]
pub(crate) struct Sync {
    /// An index, or a folder whose .tersa is meant
    index: Option<PathBuf>,

    #[command(flatten)]
    reading: Reading,
}

impl Sync {
    pub(super) fn run(self, context: &mut Context) -> Result<Outcome> {
        let path = match self.index {
            None => Index::find(".").unwrap_or_else(|| Index::FOLDER_NAME.into()),
            Some(folder)
                if folder.is_dir()
                    && !Index::is_at(&folder)
                    && !folder.ends_with(Index::FOLDER_NAME) =>
            {
                folder.join(Index::FOLDER_NAME)
            }
            Some(path) => path,
        };
        if let Some(tree) = tree_without_index(&path) {
            return build(tree, &path, self.reading, context);
        }
        ensure!(
            self.reading == Reading::default(),
            "{} remembers how its files are read; to read them in another way, give the options to `tersa build`",
            path.display()
        );

        let (started, terminal) = (Instant::now(), context.terminal);
        let mut builder = Builder::update(&path, &context.options())?;
        let meter = Meter::of(&mut builder, terminal);
        let changes = meter.show("Listing files", || builder.sync())??;
        for input in changes.missing_inputs() {
            terminal.warn(format_args!(
                "the input {} is not there, so its files count as deleted",
                input.display()
            ));
        }
        if changes.is_empty() {
            terminal.note(format_args!("{} is up to date", path.display()));
            return Ok(Outcome::Done);
        }
        reading::warn_of_files(changes.summary(), terminal);
        reading::warn_of_losses(changes.summary(), terminal);
        let index = meter.show("Indexing", || builder.finish())??;
        summary::repeated_names(&index, terminal);
        terminal.note(format_args!(
            "Found {}, {} changed and {} deleted",
            counted(changes.new_files(), "new file"),
            changes.changed_files(),
            changes.deleted_files()
        ));
        summary::written(&index, &path, started, terminal);
        Ok(Outcome::Done)
    }
}

/// The folder whose own index `path` would be, if no build of that has finished.
fn tree_without_index(path: &Path) -> Option<&Path> {
    let tree = path.parent().filter(|_| path.ends_with(Index::FOLDER_NAME))?;
    let tree = if tree.as_os_str().is_empty() { Path::new(".") } else { tree };
    let is_unfinished = || {
        matches!(
            Index::open(path),
            Err(tersa::Error::Store(tersa::store::Error::Unfinished { .. }))
        )
    };
    (tree.is_dir() && (!Index::is_at(path) || is_unfinished())).then_some(tree)
}

fn build(tree: &Path, path: &Path, reading: Reading, context: &Context) -> Result<Outcome> {
    let (started, terminal) = (Instant::now(), context.terminal);
    let mut builder = Builder::create(path, &context.options())?;
    let (read, meter) = reading.in_folder(tree).read(&["."], &mut builder, false, terminal)?;
    let index = meter.show("Indexing", || builder.finish())??;
    summary::repeated_names(&index, terminal);
    summary::read(&read, terminal);
    summary::written(&index, path, started, terminal);
    Ok(Outcome::Done)
}
