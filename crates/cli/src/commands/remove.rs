//! `tersa remove`.

use std::ffi::OsString;
use std::path::PathBuf;
use std::time::Instant;

use anyhow::{Result, bail};
use tersa::{AnyIndex, Builder};

use crate::context::{Context, Outcome};
use crate::escape::{escaped, unescape};
use crate::progress::Meter;
use crate::summary;
use crate::terminal::counted;

#[derive(Debug, clap::Args)]
#[command(after_help = "\
The documents are gone from every answer at once. Their bytes stay in the files until
`tersa compact`. If any name is not in the index, nothing is removed.

Example:
  tersa remove src.tersa src/old.rs")]
pub(crate) struct Remove {
    /// An index folder
    index: PathBuf,

    /// Names, as they are or as other commands print them. All documents of a name are removed
    #[arg(value_name = "DOCUMENT", required = true)]
    documents: Vec<OsString>,
}

impl Remove {
    pub(super) fn run(self, context: &mut Context) -> Result<Outcome> {
        let (started, terminal) = (Instant::now(), context.terminal);
        let (mut builder, mut count) = (Builder::update(&self.index, &context.options())?, 0);
        let before = AnyIndex::open(&self.index)?;
        for given in self.documents.iter().map(|name| name.as_encoded_bytes()) {
            let mut names =
                Vec::from_iter([Some(given.to_vec()), unescape(given)].into_iter().flatten());
            names.dedup();
            names.retain(|name| before.documents_named(name).next().is_some());
            let (path, given) = (self.index.display(), escaped(given));
            count += match &names[..] {
                [name] => builder.remove(name)?,
                [] => {
                    bail!("{path} has no document called `{given}`; `tersa docs` lists its names")
                }
                _ => bail!(
                    "`{given}` is one name as it is and another as an escape; spell it another way"
                ),
            };
        }
        // Windows deletes no file that is still mapped.
        drop(before);
        let index =
            Meter::of(&mut builder, terminal).show("Removing", || builder.finish_any())??;
        terminal.note(format_args!("Removed {}", counted(count, "document")));
        summary::written(&index, &self.index, started, terminal);
        Ok(Outcome::Done)
    }
}
