//! `tersa sync`.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use tersa::internal::{index_to_sync, tree_of, tree_to_build};
use tersa::{AnyIndex, Builder, store};

use crate::context::{Context, Outcome};
use crate::progress::Meter;
use crate::reading::Reading;
use crate::summary;
use crate::terminal::{Terminal, counted};

#[derive(Debug, clap::Args)]
#[command(after_help = "\
An index remembers the inputs and options of `build` and `add`. This reads their new and changed
files, and removes the deleted ones. Readers see all of the change or none. If another process is
writing the index, it waits.

Without INDEX it takes the nearest .tersa, in the working folder or above. If there is none, it
builds one here, which `tersa grep` then finds and git ignores. Only that build takes the options
for reading; --skip-bad also holds for any one sync.

Examples:
  tersa sync
  tersa sync corpus.tersa")]
pub(crate) struct Sync {
    /// An index, or a folder whose .tersa is meant
    index: Option<PathBuf>,

    #[command(flatten)]
    reading: Reading,
}

/// How often it asks whether another writer has finished.
const POLL_INTERVAL: Duration = Duration::from_millis(100);

impl Sync {
    pub(super) fn run(self, context: &mut Context) -> Result<Outcome> {
        let path = index_to_sync(self.index);
        // The other writer may have listed the files before their latest change, so this one cannot leave the work to it.
        let mut has_waited = false;
        loop {
            let outcome = match tree_to_build(&path) {
                Some(tree) => build(tree, &path, self.reading.clone(), context),
                None => update(&path, &self.reading, context),
            };
            match outcome.as_ref().err().and_then(|error| error.downcast_ref()) {
                Some(tersa::Error::Store(store::Error::Locked { .. })) => {
                    if !std::mem::replace(&mut has_waited, true) {
                        context
                            .terminal
                            .note(format_args!("Waiting for another writer of {}", path.display()));
                    }
                    std::thread::sleep(POLL_INTERVAL);
                }
                _ => return outcome,
            }
        }
    }
}

fn update(path: &Path, reading: &Reading, context: &Context) -> Result<Outcome> {
    ensure!(
        reading.is_at_most_skip_bad(),
        "{} remembers how its files are read; to read them in another way, remove it and sync again with the options, or give those to `tersa build`",
        path.display()
    );
    let (started, terminal) = (Instant::now(), context.terminal);
    let mut builder = Builder::update(path, &context.options())?;
    warn_of_other_tree(path, terminal)?;
    let meter = Meter::of(&mut builder, terminal);
    let sync = if reading.skips_bad() { Builder::sync_skipping_bad } else { Builder::sync };
    let changes = meter.show("Listing files", || sync(&mut builder))??;
    if changes.is_empty() {
        terminal.note(format_args!("{} is up to date", path.display()));
        return Ok(Outcome::Done);
    }
    for input in changes.missing_inputs().iter().filter(|_| changes.deleted_files() > 0) {
        terminal.warn(format_args!(
            "the input {} is not there, so its files count as deleted",
            input.display()
        ));
    }
    summary::warn_of_files(changes.summary(), terminal);
    summary::warn_of_losses(changes.summary(), terminal);
    let index = meter.show("Indexing", || builder.finish_any())??;
    summary::repeated_names(&index, terminal);
    terminal.note(format_args!(
        "Found {}, {} changed and {} deleted",
        counted(changes.new_files(), "new file"),
        changes.changed_files(),
        changes.deleted_files()
    ));
    summary::written(&index, path, started, terminal);
    Ok(Outcome::Done)
}

/// A `.tersa` that was built from outside its tree, and then copied with it, still follows the original.
fn warn_of_other_tree(path: &Path, terminal: Terminal) -> Result<()> {
    let (Some(tree), Some(inputs)) =
        (tree_of(path).and_then(|tree| tree.canonicalize().ok()), AnyIndex::open(path)?.inputs())
    else {
        return Ok(());
    };
    let is_of_tree = |input: &PathBuf| {
        input
            .canonicalize()
            .map_or(true, |input| input.starts_with(&tree) || tree.starts_with(input))
    };
    if let Some(first) = inputs.first().filter(|_| !inputs.iter().any(is_of_tree)) {
        terminal.warn(format_args!(
            "{} follows {}, and not the folder that holds it; to index that folder, delete it and sync again",
            path.display(),
            first.display()
        ));
    }
    Ok(())
}

fn build(tree: &Path, path: &Path, reading: Reading, context: &Context) -> Result<Outcome> {
    let (started, terminal) = (Instant::now(), context.terminal);
    let mut builder = Builder::create(path, &reading.index_options(context)?)?;
    let (read, meter) = reading.in_folder(tree).read(&["."], &mut builder, false, terminal)?;
    let index = meter.show("Indexing", || builder.finish_any())??;
    summary::repeated_names(&index, terminal);
    summary::read(&read, terminal);
    summary::written(&index, path, started, terminal);
    Ok(Outcome::Done)
}
