//! `tersa grep`.

mod flags;

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use clap::error::{ContextKind, ContextValue, ErrorKind};
use tersa::Index;
use tersa::grep::GrepOptions;

use crate::context::{Context, Outcome};
use crate::cures::cure;
use crate::terminal::Terminal;
use flags::{Files, MatchFlags, Printing, is_stdin};

#[derive(Debug, clap::Args)]
#[command(
    args_override_self = true,
    after_help = "\
Prints what ripgrep prints, in sorted order. It searches the files as they are on disk. The nearest
.tersa, which `tersa sync` makes, only says which of them cannot match, so the answer is never stale.

Examples:
  tersa grep -w 'kmem_cache_(alloc|free)' -t c
  tersa grep --vimgrep -F 'TODO(' src"
)]
pub(crate) struct Grep {
    /// A regular expression, unless -e or -f gives one; then files and folders [default: the working folder]
    #[arg(value_name = "PATTERN | PATH")]
    arguments: Vec<PathBuf>,

    /// Use this index [default: the nearest .tersa]
    #[arg(long, value_name = "INDEX")]
    index: Option<PathBuf>,

    /// Trust the index, and so miss what is new or changed since the last `tersa sync`
    #[arg(long)]
    no_check: bool,

    #[command(flatten)]
    matching: MatchFlags,

    #[command(flatten)]
    files: Files,

    #[command(flatten)]
    printing: Printing,
}

impl Grep {
    pub(super) fn run(mut self, context: &mut Context) -> Result<Outcome> {
        let terminal = context.terminal;
        let (patterns, mut paths) =
            self.matching.patterns(std::mem::take(&mut self.arguments), terminal)?;
        let has_read_stdin = self.matching.pattern_files.iter().any(|path| is_stdin(path));
        ensure!(
            !has_read_stdin || !paths.iter().any(|path| is_stdin(path)),
            "standard input can be read only once; name a file"
        );
        if paths.is_empty() && !has_read_stdin && grep_cli::is_readable_stdin() {
            paths.push("-".into());
        }

        let mut options = GrepOptions::default();
        (options.check, options.skip_stdout) = (!self.no_check, true);
        self.matching.set(&mut options);
        self.files.set(&mut options)?;
        self.printing.set(&mut options, &paths);
        let grep = tersa::grep::Grep::new(&patterns, &options)?;

        let has_folder = paths.is_empty() || paths.iter().any(|path| path.is_dir());
        let index = if has_folder {
            open(self.index.as_deref(), options.per_match, terminal)?
        } else {
            None
        };
        let mut has_failed = false;
        let outcome = grep.run(&paths, index.as_ref(), &mut context.output, &mut |error| {
            has_failed = true;
            terminal.error(error);
        })?;
        ensure!(
            outcome.has_files() || !paths.is_empty() || has_failed,
            "there are no files to search; see --hidden, --no-ignore, --glob and --type"
        );
        Ok(match outcome.is_found() {
            true if options.quiet => Outcome::Done,
            _ if has_failed => Outcome::Failed,
            is_found => Outcome::found(is_found),
        })
    }
}

/// Replaces the tips about an unknown flag. It is more likely one of ripgrep's than a slip, and a similar one means something else.
pub(super) fn explain(error: &mut clap::Error) {
    if error.kind() == ErrorKind::UnknownArgument {
        let tips = [
            "not all of ripgrep's flags are here; `tersa grep --help` lists those that are",
            "put -e before a pattern that starts with a hyphen",
        ];
        error.remove(ContextKind::SuggestedArg);
        error.remove(ContextKind::Usage);
        error.insert(ContextKind::Suggested, ContextValue::StyledStrs(tips.map(Into::into).into()));
    }
}

/// The index that was `named`, or else the nearest. Without one that can help, the user is told how to get one, unless
/// an editor would take that for a result.
fn open(named: Option<&Path>, is_for_editor: bool, terminal: Terminal) -> Result<Option<Index>> {
    let terminal = if is_for_editor { Terminal::new(true) } else { terminal };
    let Some(path) = named.map(Path::to_owned).or_else(|| Index::find(".")) else {
        terminal.hint("there is no index, so every file is read; `tersa sync` at the top of the tree makes one");
        return Ok(None);
    };
    match Index::open(&path) {
        Ok(index) if index.inputs().is_some() => return Ok(Some(index)),
        Ok(_) => terminal.hint(format_args!(
            "{} does not remember its files, so every file is read; delete it, and `tersa sync` makes one that does",
            path.display()
        )),
        Err(error) if named.is_some() => return Err(error.into()),
        Err(error) => {
            let error = anyhow::Error::from(error);
            terminal.warn(format_args!(
                "every file is read, since the index cannot be used: {error}{}",
                cure(&error)
            ));
        }
    }
    Ok(None)
}
