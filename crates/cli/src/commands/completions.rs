//! `tersa completions`.

use anyhow::Result;
use clap_complete::Shell;

use crate::context::{Context, Outcome};

#[derive(Debug, clap::Args)]
#[command(after_help = "\
Example:
  source <(tersa completions bash)")]
pub(crate) struct Completions {
    /// The shell
    shell: Shell,
}

impl Completions {
    pub(super) fn run(self, context: &mut Context) -> Result<Outcome> {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut (context.definition)(), "tersa", &mut script);
        context.output.raw(&script)?;
        Ok(Outcome::Done)
    }
}
