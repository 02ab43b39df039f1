//! Searching and printing one file after another, by ripgrep's crates.

use std::fs::File;
use std::io::{self, ErrorKind, Read};
use std::path::Path;
use std::thread::{self, ThreadId};

use grep_printer::{
    ColorSpecs, JSON, JSONBuilder, Standard, StandardBuilder, Stats, Summary, SummaryBuilder,
    SummaryKind,
};
use grep_regex::RegexMatcher;
use grep_searcher::{BinaryDetection, Searcher, SearcherBuilder, Sink};
use same_file::Handle;

use super::files::Haystack;
use super::painter::Painter;
use super::{Grep, GrepOptions, Report};
use crate::Error;

/// ripgrep maps a named file, and then tells binary ones a little differently. Up to this size, one is read whole to match that.
const MAX_WHOLE_LEN: u64 = 16 << 20;

pub(super) struct Worker<'a> {
    options: &'a GrepOptions,
    /// A copy of the matcher is fastest on the thread that first uses it, so each thread gets a new one.
    matcher: RegexMatcher,
    thread: ThreadId,
    searcher: Searcher,
    printer: Printer<'a>,
    /// Standard output, if it is a file that must be left out.
    stdout: Option<Handle>,
}

enum Printer<'a> {
    Standard(Standard<Painter<'a>>),
    Summary(Summary<Painter<'a>>),
    Json(JSON<Painter<'a>>),
}

/// The outcome for one file.
#[derive(Debug, Default)]
pub(super) struct Searched {
    pub(super) is_found: bool,
    /// Only JSON has them.
    pub(super) stats: Option<Box<Stats>>,
}

enum Source {
    Stdin,
    File(File),
    Whole(Vec<u8>),
}

impl<'a> Worker<'a> {
    pub(super) fn new(grep: &'a Grep, painter: Painter<'a>) -> Self {
        let options = &grep.options;
        let has_lines = matches!(options.report, Report::Lines | Report::Json);
        let searcher = SearcherBuilder::new()
            .max_matches(options.max_count)
            .invert_match(options.invert)
            .line_number(options.line_number && has_lines)
            .multi_line(options.multiline)
            .before_context(options.before)
            .after_context(options.after)
            .build();
        let is_file =
            |handle: &Handle| handle.as_file().metadata().is_ok_and(|found| found.is_file());
        let stdout = options.skip_stdout.then(|| Handle::stdout().ok()).flatten().filter(is_file);
        Self {
            options,
            matcher: grep.matcher.clone(),
            thread: thread::current().id(),
            searcher,
            printer: Printer::new(options, painter),
            stdout,
        }
    }

    pub(super) fn painter(&mut self) -> &mut Painter<'a> {
        match &mut self.printer {
            Printer::Standard(printer) => printer.get_mut(),
            Printer::Summary(printer) => printer.get_mut(),
            Printer::Json(printer) => printer.get_mut(),
        }
    }

    pub(super) fn search(&mut self, haystack: &Haystack) -> Result<Searched, Error> {
        if self.thread != thread::current().id() {
            (self.matcher, self.thread) = (self.matcher.clone(), thread::current().id());
        }
        self.searcher.set_binary_detection(match haystack.is_named {
            _ if self.options.text => BinaryDetection::none(),
            true => BinaryDetection::convert(0),
            false => BinaryDetection::quit(0),
        });
        let searched = match self.open(haystack) {
            Ok(Some(Source::Stdin)) => self.print(Source::Stdin, Path::new("<stdin>")),
            Ok(Some(source)) => self.print(source, &haystack.path),
            Ok(None) => Ok(Searched::default()),
            // It has been deleted since its folder was listed.
            Err(cause) if cause.kind() == ErrorKind::NotFound && !haystack.is_named => {
                Ok(Searched::default())
            }
            Err(cause) => Err(cause),
        };
        searched.map_err(|cause| Error::Unreadable { path: haystack.path.clone(), cause })
    }

    /// The content of `haystack`, unless that is where the results go.
    fn open(&self, haystack: &Haystack) -> io::Result<Option<Source>> {
        if haystack.is_named && haystack.path == Path::new("-") {
            return Ok(Some(Source::Stdin));
        }
        let mut file = File::open(&haystack.path)?;
        if haystack.is_named {
            if !file.metadata().is_ok_and(|found| found.is_file() && found.len() <= MAX_WHOLE_LEN) {
                return Ok(Some(Source::File(file)));
            }
            let mut bytes = Vec::new();
            file.read_to_end(&mut bytes)?;
            return Ok(Some(Source::Whole(bytes)));
        }
        match &self.stdout {
            Some(stdout) if is_same(stdout, &file)? => Ok(None),
            _ => Ok(Some(Source::File(file))),
        }
    }

    fn print(&mut self, source: Source, path: &Path) -> io::Result<Searched> {
        let (searcher, matcher) = (&mut self.searcher, &self.matcher);
        Ok(match &mut self.printer {
            Printer::Standard(printer) => {
                let mut sink = printer.sink_with_path(matcher, path);
                source.search(searcher, matcher, &mut sink)?;
                Searched { is_found: sink.has_match(), stats: None }
            }
            Printer::Summary(printer) => {
                let mut sink = printer.sink_with_path(matcher, path);
                source.search(searcher, matcher, &mut sink)?;
                Searched { is_found: sink.has_match(), stats: sink.stats().cloned().map(Box::new) }
            }
            Printer::Json(printer) => {
                let mut sink = printer.sink_with_path(matcher, path);
                source.search(searcher, matcher, &mut sink)?;
                Searched { is_found: sink.has_match(), stats: Some(Box::new(sink.stats().clone())) }
            }
        })
    }
}

fn is_same(stdout: &Handle, file: &File) -> io::Result<bool> {
    #[cfg(unix)]
    return file.metadata().map(|found| {
        use std::os::unix::fs::MetadataExt;
        (found.dev(), found.ino()) == (stdout.dev(), stdout.ino())
    });
    #[cfg(not(unix))]
    Ok(Handle::from_file(file.try_clone()?)? == *stdout)
}

impl Source {
    fn search(
        self,
        searcher: &mut Searcher,
        matcher: &RegexMatcher,
        sink: impl Sink<Error = io::Error>,
    ) -> io::Result<()> {
        match self {
            Self::Stdin => {
                searcher.search_reader(matcher, &mut io::stdin().lock() as &mut dyn Read, sink)
            }
            Self::File(mut file) => {
                searcher.search_reader(matcher, &mut file as &mut dyn Read, sink)
            }
            Self::Whole(bytes) => searcher.search_slice(matcher, &bytes, sink),
        }
    }
}

impl<'a> Printer<'a> {
    fn new(options: &GrepOptions, painter: Painter<'a>) -> Self {
        let (colours, after_path) = (ColorSpecs::default_with_color(), options.null.then_some(0));
        let kind = match options.report {
            Report::FilesWithoutMatch if options.quiet => SummaryKind::QuietWithoutMatch,
            _ if options.quiet => SummaryKind::QuietWithMatch,
            Report::LineCounts => SummaryKind::Count,
            Report::MatchCounts => SummaryKind::CountMatches,
            Report::FilesWithMatches => SummaryKind::PathWithMatch,
            Report::FilesWithoutMatch => SummaryKind::PathWithoutMatch,
            Report::Json => return Self::Json(JSONBuilder::new().build(painter)),
            Report::Lines => {
                let mut builder = StandardBuilder::new();
                builder
                    .color_specs(colours)
                    .path(options.with_path)
                    .path_terminator(after_path)
                    .heading(options.heading);
                builder.column(options.column).only_matching(options.only_matching);
                builder.per_match(options.per_match).per_match_one_line(true);
                return Self::Standard(builder.build(painter));
            }
        };
        let mut builder = SummaryBuilder::new();
        builder.kind(kind).color_specs(colours).path(options.with_path).path_terminator(after_path);
        Self::Summary(builder.stats(options.report == Report::Json).build(painter))
    }
}
