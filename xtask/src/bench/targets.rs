//! What Tersa aims for, and how the results compare.

use serde::Serialize;

use super::results::{Results, distinct};
use super::subjects::{RELEASE, is_ours};

/// A suite, a metric and a subject.
type Case = [&'static str; 3];

#[derive(Debug, Clone, Copy)]
enum Goal {
    /// Our figure is at most this.
    AtMost(f64),
    /// Our figure on each of these corpora is at most this.
    OnAtMost(&'static [(&'static str, f64)]),
    /// On each of these corpora, the figure of this subject is at least so many times ours.
    OnBeats(&'static str, &'static [(&'static str, f64)]),
    /// The figure of this metric and subject is at least so many times ours.
    Beats(&'static str, &'static str, f64),
    /// Our figure is at most so many times that of this subject.
    Within(&'static str, f64),
    /// Our figure exceeds that of this subject by at most so much.
    AtMostOver(&'static str, f64),
    /// Our figure is at most so many times the best of these subjects'.
    WithinBest(&'static [&'static str], f64),
    /// The best figure of any peer in any of these metrics is at least so many times ours.
    BeatsAll(&'static [&'static str], f64),
}

use Goal::{AtMost, AtMostOver, Beats, BeatsAll, OnAtMost, OnBeats, Within, WithinBest};

#[rustfmt::skip]
const TARGETS: &[(&str, Case, Goal)] = &[
    ("Size, bits per symbol", ["query", "size", "tersa-fm"], OnAtMost(&[("dna", 3.9), ("english", 5.3), ("proteins", 6.4), ("sources", 5.6)])),
    ("Batched count, speed against genedex", ["query", "count-many", "tersa-fm"], Beats("count-many", "genedex", 3.0)),
    ("Single count, speed against genedex", ["query", "count", "tersa-fm"], Beats("count", "genedex", 1.2)),
    ("Batched count, speed against genedex at its fastest", ["query", "count-many", "tersa-fm"], Beats("count-many", "genedex-flat", 1.0)),
    ("Single count, speed against genedex at its fastest", ["query", "count", "tersa-fm"], Beats("count", "genedex-flat", 1.2)),
    ("Batched count, speed against quad-fm", ["query", "count-many", "tersa-fm"], Beats("count-many", "quad-fm", 1.25)),
    ("Batched count on two threads, speed against one", ["query", "count-many", "tersa-fm-2-threads"], Beats("count-many", "tersa-fm", 1.8)),
    ("Single count of 100 symbols with the text, speed against without", ["query", "count-100", "tersa-fm-with-text"], Beats("count-100", "tersa-fm", 2.5)),
    ("Batched count of 100 symbols with the text, speed against without", ["query", "count-100-many", "tersa-fm-with-text"], Beats("count-100-many", "tersa-fm", 2.5)),
    ("Whole `tersa count -f`, time against the library", ["command", "count-file", "tersa"], Within("tersa-fm", 1.3)),
    ("Locate of frequent patterns, speed against the release", ["query", "locate-frequent", "tersa-fm"], Beats("locate-frequent", "release", 1.5)),
    ("Batched locate on two threads, speed against one", ["query", "locate-many", "tersa-fm-2-threads"], Beats("locate-many", "tersa-fm", 1.6)),
    ("Batched locate, speed against the best peer", ["query", "locate-many", "tersa-fm"], BeatsAll(&["locate", "locate-many"], 10.0)),
    ("Extract, speed against the best peer", ["query", "extract", "tersa-fm"], BeatsAll(&["extract"], 6.0)),
    ("`fm-small`, size against sdsl's hybrid", ["query", "size", "tersa-fm-small"], Within("sdsl-hybrid", 1.0)),
    ("`fm-small`, single count, speed against the hybrid", ["query", "count", "tersa-fm-small"], Beats("count", "sdsl-hybrid", 2.0)),
    ("`fm-small`, batched count, speed against the hybrid", ["query", "count-many", "tersa-fm-small"], Beats("count", "sdsl-hybrid", 6.0)),
    ("`fm-small`, size against sdsl's RRR index", ["query", "size", "tersa-fm-small"], Within("sdsl-rrr", 1.0)),
    ("`fm-small`, batched count, speed against the RRR index", ["query", "count-many", "tersa-fm-small"], Beats("count", "sdsl-rrr", 15.0)),
    ("`fm-small`, single count, speed against the RRR index", ["query", "count", "tersa-fm-small"], Beats("count", "sdsl-rrr", 15.0)),
    ("Build, speed against genedex", ["build", "time", "tersa-fm"], Beats("time", "genedex", 1.25)),
    ("Build, peak against genedex", ["build", "peak", "tersa-fm"], Within("genedex", 1.0)),
    ("Build, peak bytes per symbol", ["build", "peak", "tersa-fm"], AtMost(6.5)),
    ("DC3 on two threads, speed against libsais on one", ["sort", "time", "tersa-dc3-2-threads"], Beats("time", "libsais", 0.25)),
    ("DC3 on two threads, speed against one", ["sort", "time", "tersa-dc3-2-threads"], Beats("time", "tersa-dc3", 1.5)),
    ("DC3, peak bytes per symbol", ["sort", "peak", "tersa-dc3-2-threads"], AtMost(16.0)),
    ("LCP on two threads, speed against libsais", ["lcp", "time", "tersa-2-threads"], Beats("time", "libsais-2-threads", 0.8)),
    ("Whole `tersa count`, speed against `rg -cF`", ["command", "count", "tersa"], Beats("count", "ripgrep", 5.0)),
    ("Grossi–Vitter at ε = 1, bits per bit", ["lookup", "size", "tersa-gv-1"], OnAtMost(&[("binary", 2.3)])),
    ("Grossi–Vitter at ε = 1/2, bits per bit", ["lookup", "size", "tersa-gv-1/2"], OnAtMost(&[("binary", 5.5)])),
    ("Grossi–Vitter at ε = 1/3, bits per bit", ["lookup", "size", "tersa-gv-1/3"], OnAtMost(&[("binary", 6.5)])),
    ("Grossi–Vitter at ε = 1/4, bits per bit", ["lookup", "size", "tersa-gv-1/4"], OnAtMost(&[("binary", 7.5)])),
    ("Grossi–Vitter at ε = 1/5, bits per bit", ["lookup", "size", "tersa-gv-1/5"], OnAtMost(&[("binary", 8.5)])),
    ("Lookup at ε = 1/2, speed against ε = 1", ["lookup", "lookup", "tersa-gv-1/2"], Beats("lookup", "tersa-gv-1", 1.0)),
    ("Lookup at ε = 1/3, speed against ε = 1/2", ["lookup", "lookup", "tersa-gv-1/3"], Beats("lookup", "tersa-gv-1/2", 1.0)),
    ("Lookup at ε = 1/4, speed against ε = 1/3", ["lookup", "lookup", "tersa-gv-1/4"], Beats("lookup", "tersa-gv-1/3", 1.0)),
    ("Lookup at ε = 1/5, speed against ε = 1/4", ["lookup", "lookup", "tersa-gv-1/5"], Beats("lookup", "tersa-gv-1/4", 1.0)),
    ("Lookup at ε = 1/2, speed against `csa_sada`", ["lookup", "lookup", "tersa-gv-1/2"], Beats("lookup", "sdsl-sada", 3.0)),
    ("Sadakane, size against `csa_sada`", ["query", "size", "tersa-sadakane"], Within("sdsl-sada", 1.1)),
    ("Sadakane, single count, speed against `csa_sada`", ["query", "count", "tersa-sadakane"], Beats("count", "sdsl-sada", 3.0)),
    ("Sadakane, batched locate, speed against `csa_sada`", ["query", "locate-many", "tersa-sadakane"], Beats("locate", "sdsl-sada", 3.0)),
    ("Sadakane, build time against fm", ["build", "time", "tersa-sadakane"], Within("tersa-fm", 2.0)),
    ("Grossi–Vitter with all levels, build time against fm", ["build", "time", "tersa-gv-1/5"], Within("tersa-fm", 2.0)),
    ("Plain, build time against fm", ["build", "time", "tersa-plain"], Within("tersa-fm", 2.0)),
    ("Sadakane, peak bytes per symbol", ["build", "peak", "tersa-sadakane"], AtMost(10.0)),
    ("Grossi–Vitter with all levels, peak bytes per symbol", ["build", "peak", "tersa-gv-1/5"], AtMost(10.0)),
    ("Plain, peak bytes per symbol beyond its size", ["build", "peak", "tersa-plain"], AtMost(10.0)),
    ("RRR rank, speed against `rrr_vector<63>`", ["rrr", "rank", "tersa"], Beats("rank", "sdsl", 1.0)),
    ("RRR, size against `rrr_vector<63>`", ["rrr", "size", "tersa"], Within("sdsl", 1.1)),
    ("Minimum of a short range, speed against `rmq_succinct_sct`", ["range-minimum", "short", "tersa"], Beats("short", "sdsl", 1.0)),
    ("Minimum of a long range, speed against `rmq_succinct_sct`", ["range-minimum", "long", "tersa"], Beats("long", "sdsl", 1.0)),
    ("Range minimum, size against `rmq_succinct_sct`", ["range-minimum", "size", "tersa"], Within("sdsl", 1.1)),
    ("Small tree, size against `cst_sada`", ["tree", "size", "tersa-small"], Within("sdsl-cst-sada", 1.1)),
    ("Small tree, parent, speed against `cst_sada`", ["tree", "parent", "tersa-small"], Beats("parent", "sdsl-cst-sada", 1.5)),
    ("Small tree, string depth, speed against `cst_sada`", ["tree", "depth", "tersa-small"], Beats("depth", "sdsl-cst-sada", 1.5)),
    ("Small tree, suffix link, speed against `cst_sada`", ["tree", "link", "tersa-small"], Beats("link", "sdsl-cst-sada", 1.5)),
    ("Small tree, LCA, speed against `cst_sada`", ["tree", "lca", "tersa-small"], Beats("lca", "sdsl-cst-sada", 1.5)),
    ("Small tree, child, speed against `cst_sada`", ["tree", "child", "tersa-small"], Beats("child", "sdsl-cst-sada", 5.0)),
    ("Small tree, build, speed against `cst_sada`", ["tree-build", "time", "tersa-small"], Beats("time", "sdsl-cst-sada", 3.0)),
    ("Small tree, peak bytes per symbol", ["tree-build", "peak", "tersa-small"], AtMost(12.0)),
    ("Fast tree, size against `cst_sct3`", ["tree", "size", "tersa-fast"], Within("sdsl-cst-sct3", 1.0)),
    ("Fast tree, parent, speed against `cst_sct3`", ["tree", "parent", "tersa-fast"], Beats("parent", "sdsl-cst-sct3", 1.5)),
    ("Fast tree, string depth, speed against `cst_sct3`", ["tree", "depth", "tersa-fast"], Beats("depth", "sdsl-cst-sct3", 1.5)),
    ("Fast tree, suffix link, speed against `cst_sct3`", ["tree", "link", "tersa-fast"], Beats("link", "sdsl-cst-sct3", 1.5)),
    ("Fast tree, LCA, speed against `cst_sct3`", ["tree", "lca", "tersa-fast"], Beats("lca", "sdsl-cst-sct3", 1.5)),
    ("Fast tree, child, speed against `cst_sct3`", ["tree", "child", "tersa-fast"], Beats("child", "sdsl-cst-sct3", 5.0)),
    ("Fast tree, build, speed against `cst_sct3`", ["tree-build", "time", "tersa-fast"], Beats("time", "sdsl-cst-sct3", 3.0)),
    ("Fast tree, peak bytes per symbol", ["tree-build", "peak", "tersa-fast"], AtMost(12.0)),
    ("Sampled tree at b = 32, added bits per symbol", ["tree", "size", "tersa-sampled-32"], AtMost(0.25)),
    ("Whole `tersa mums`, speed against MUMmer", ["command", "mums", "tersa"], Beats("mums", "mummer", 5.0)),
    ("Whole `tersa mums`, peak against MUMmer", ["command", "mums-peak", "tersa"], Within("mummer", 1.0)),
    ("Whole `tersa docs` for a rare identifier, speed against `rg -lF`", ["command", "docs-rare", "tersa"], Beats("docs-rare", "ripgrep", 10.0)),
    ("Whole `tersa search` for it, speed against `rg -nF`", ["command", "search-rare", "tersa"], Beats("search-rare", "ripgrep", 4.0)),
    ("Whole `tersa docs` for `e`, speed against `rg -lF`", ["command", "docs-common", "tersa"], Beats("docs-common", "ripgrep", 1.0)),
    ("Whole `tersa docs --count` for `e`, speed against `rg -lF`", ["command", "docs-count", "tersa"], Beats("docs-common", "ripgrep", 50.0)),
    ("The rare identifier's documents in the library, speed against `rg -lF`", ["command", "list-rare", "tersa"], Beats("docs-rare", "ripgrep", 200.0)),
    ("Listing a dense pattern, speed against locating it", ["command", "list-dense", "tersa-list"], Beats("list-dense", "tersa-locate", 20.0)),
    ("The planner on the pattern `rare`, time against the better plan", ["command", "list-rare", "tersa"], WithinBest(&["tersa-list", "tersa-locate"], 1.3)),
    ("The planner on the pattern `few`, time against the better plan", ["command", "list-few", "tersa"], WithinBest(&["tersa-list", "tersa-locate"], 1.3)),
    ("The planner on the pattern `some`, time against the better plan", ["command", "list-some", "tersa"], WithinBest(&["tersa-list", "tersa-locate"], 1.3)),
    ("The planner on the pattern `many`, time against the better plan", ["command", "list-many", "tersa"], WithinBest(&["tersa-list", "tersa-locate"], 1.3)),
    ("The planner on the pattern `dense`, time against the better plan", ["command", "list-dense", "tersa"], WithinBest(&["tersa-list", "tersa-locate"], 1.3)),
    ("Listing and counting, added bits per symbol", ["command", "docs-size", "tersa"], AtMost(5.0)),
    ("The index without them, size against the text", ["command", "size", "tersa"], AtMost(0.7)),
    ("Blockwise build, peak bytes per symbol", ["build", "peak", "tersa-blockwise"], OnAtMost(&[("dna", 1.5), ("english", 2.5), ("sources", 2.5)])),
    ("Blockwise build, speed against genedex", ["build", "time", "tersa-blockwise"], OnBeats("genedex", &[("dna", 1.0), ("english", 1.0), ("sources", 0.6)])),
    ("Blockwise build on two threads, speed against one", ["build", "time", "tersa-blockwise"], Beats("time", "tersa-blockwise-1-thread", 1.7)),
    ("Build with `--memory 1G`, peak MiB", ["scale", "whole-peak", "tersa-within-1G"], AtMost(1024.0)),
    ("Build with `--memory 1G`, speed against no limit", ["scale", "time", "tersa-within-1G"], Beats("time", "tersa-unlimited", 0.7)),
    ("Build of the kernel, speed against the release", ["scale", "time", "tersa-unlimited"], Beats("time", "release", 1.4)),
    ("Build of the kernel, peak against the release", ["scale", "peak", "tersa-unlimited"], Within("release", 1.0)),
    ("`--with docs`, peak bytes per symbol", ["with-docs", "peak", "tersa-docs"], AtMost(7.0)),
    ("`--with docs`, time against a plain build", ["with-docs", "time", "tersa-docs"], Within("tersa-plain", 1.7)),
    ("`--with docs` within a budget, peak bytes per symbol", ["with-docs", "peak", "tersa-docs-within-4"], AtMost(4.0)),
    ("`--with docs` within a budget, segments", ["with-docs", "segments", "tersa-docs-within-4"], AtMost(1.0)),
    ("`--with tree`, peak against `cst_sada`", ["tree-build", "peak", "tersa-with-tree"], Within("sdsl-cst-sada", 1.0)),
    ("`compact` of eight segments, time against the release", ["compact", "time", "tersa"], Within("release", 0.6)),
    ("Run-length, MB", ["copies", "whole-size", "tersa-run-length"], OnAtMost(&[("pangenome", 8.0)])),
    ("Run-length, batched count, speed against `fm-small`", ["copies", "count-many", "tersa-run-length"], Beats("count-many", "tersa-fm-small", 1.0)),
    ("Run-length, batched locate, speed against `fm-small`", ["copies", "locate-many", "tersa-run-length"], Beats("locate-many", "tersa-fm-small", 5.0)),
    ("Run-length with `--memory 1G`, peak MiB", ["copies", "whole-peak", "tersa-run-length"], OnAtMost(&[("pangenome-10", 1024.0)])),
    ("Run-length, segments", ["copies", "segments", "tersa-run-length"], AtMost(1.0)),
    ("Run-length of ten times the copies, bits per run against before", ["copies", "growth", "tersa-run-length"], AtMost(1.3)),
    ("Blockwise build of 1 GB, time per symbol against 100 MB", ["scale", "time", "tersa-1-GB"], Within("tersa-100-MB", 1.5)),
    ("Blockwise build of 1 GB, memory per symbol against 100 MB", ["scale", "peak", "tersa-1-GB"], Within("tersa-100-MB", 1.0)),
    ("Build from zstd Parquet, time against plain text", ["inputs", "long-documents", "tersa-parquet-zstd"], Within("tersa-text", 1.1)),
    ("Build from zstd JSON Lines, time against plain text", ["inputs", "long-documents", "tersa-jsonl-zstd"], Within("tersa-text", 1.1)),
    ("Build from zstd Parquet of short documents, time against plain text", ["inputs", "short-documents", "tersa-parquet-zstd"], Within("tersa-text", 1.1)),
    ("Build from zstd JSON Lines of short documents, time against plain text", ["inputs", "short-documents", "tersa-jsonl-zstd"], Within("tersa-text", 1.1)),
    ("Periodic `overlap` at length 1,000, time against length 100", ["inputs", "overlap", "tersa-1000"], Within("tersa-100", 1.5)),
    ("Index with text and reverse, bits per base", ["reads", "size", "tersa-both"], AtMost(9.0)),
    ("Reads within 1 mismatch, speed against bowtie", ["reads", "mismatches-1", "tersa-both"], Beats("mismatches-1", "bowtie", 12.0)),
    ("Reads within 2 mismatches, speed against bowtie", ["reads", "mismatches-2", "tersa-both"], Beats("mismatches-2", "bowtie", 15.0)),
    ("Reads within 3 mismatches, speed against bowtie", ["reads", "mismatches-3", "tersa-both"], Beats("mismatches-3", "bowtie", 15.0)),
    ("Guides, speed against bowtie", ["reads", "guides", "tersa-both"], Beats("guides", "bowtie", 15.0)),
    ("Reads within 3 edits, speed against the faster of yara and razers3", ["reads", "edits-3", "tersa-both"], BeatsAll(&["edits-3"], 4.0)),
    ("SMEMs, speed against bwa", ["reads", "smems", "tersa-both"], Beats("smems", "bwa", 5.0)),
    ("Reads within 1 mismatch in the default index, speed against bowtie", ["reads", "mismatches-1", "tersa-default"], Beats("mismatches-1", "bowtie", 5.0)),
    ("Reads within 2 mismatches in the default index, speed against bowtie", ["reads", "mismatches-2", "tersa-default"], Beats("mismatches-2", "bowtie", 5.0)),
    ("Reads within 3 mismatches in the default index, speed against bowtie", ["reads", "mismatches-3", "tersa-default"], Beats("mismatches-3", "bowtie", 5.0)),
    ("Guides in the default index, speed against bowtie", ["reads", "guides", "tersa-default"], Beats("guides", "bowtie", 5.0)),
    ("SMEMs in the default index, speed against bwa", ["reads", "smems", "tersa-default"], Beats("smems", "bwa", 2.0)),
    ("Reads within 1 mismatch on two threads, speed against one", ["reads", "mismatches-1", "tersa-both-2-threads"], Beats("mismatches-1", "tersa-both", 1.6)),
    ("Reads within 2 mismatches on two threads, speed against one", ["reads", "mismatches-2", "tersa-both-2-threads"], Beats("mismatches-2", "tersa-both", 1.6)),
    ("Reads within 3 mismatches on two threads, speed against one", ["reads", "mismatches-3", "tersa-both-2-threads"], Beats("mismatches-3", "tersa-both", 1.6)),
    ("Guides on two threads, speed against one", ["reads", "guides", "tersa-both-2-threads"], Beats("guides", "tersa-both", 1.6)),
    ("Reads within 3 edits on two threads, speed against one", ["reads", "edits-3", "tersa-both-2-threads"], Beats("edits-3", "tersa-both", 1.6)),
    ("SMEMs on two threads, speed against one", ["reads", "smems", "tersa-both-2-threads"], Beats("smems", "tersa-both", 1.6)),
    ("Whole `tersa extract` with the text, speed against the default index", ["reads", "extract", "tersa-both"], Beats("extract", "tersa-default", 15.0)),
    ("`grep` where at most 500 lines match, speed against ripgrep", ["lines", "grep", "tersa"], OnBeats("ripgrep", &[("rare", 3.0), ("bulk", 3.0), ("copyright", 3.0)])),
    ("`grep`, time against ripgrep", ["lines", "grep", "tersa"], Within("ripgrep", 1.2)),
    ("`grep --no-check` for a rare word, speed against ripgrep", ["lines", "grep", "tersa-no-check"], OnBeats("ripgrep", &[("rare", 30.0)])),
    ("`grep --no-check`, speed against csearch", ["lines", "grep", "tersa-no-check"], Beats("grep", "csearch", 1.0)),
    ("`search` with the text, time against ripgrep", ["lines", "search-text", "tersa"], Within("ripgrep", 2.0)),
    ("The index with the text, size against the text", ["lines", "size", "tersa"], AtMost(0.95)),
    ("`search` without the text, time against extracting the documents that match", ["lines", "search-plain", "tersa"], Within("extraction", 1.0)),
    ("`sync` without changes, time against one search by ripgrep", ["lines", "sync", "tersa-unchanged"], Within("ripgrep", 1.0)),
    ("`sync` after edits of 100 files, speed against a build", ["lines", "sync", "tersa-100-files"], Beats("sync", "tersa-build", 50.0)),
    ("An index of tokens, bytes per token", ["tokens", "size", "tersa"], AtMost(2.2)),
    ("Count of five tokens, speed against the faster peer", ["tokens", "count", "tersa"], BeatsAll(&["count"], 20.0)),
    ("Next tokens after five, speed against the faster peer", ["tokens", "next-5", "tersa"], BeatsAll(&["next-5"], 10.0)),
    ("Next tokens after one, speed against the faster peer", ["tokens", "next-1", "tersa"], BeatsAll(&["next-1"], 2.0)),
    ("The probabilities of a whole text, speed against infini-gram", ["tokens", "predict", "tersa"], BeatsAll(&["predict"], 100.0)),
    ("Build from ids, speed against tokengrams", ["tokens", "build", "tersa"], Beats("build", "tokengrams", 1.0)),
    ("A count from Python, ns beyond the library's", ["python", "count", "tersa-python"], AtMostOver("tersa-fm", 1000.0)),
    ("`count_many` on an Arrow array, time against the library", ["python", "count-many", "tersa-python"], Within("tersa-fm", 1.2)),
    ("Two threads of Python, speed against one", ["python", "count-many", "tersa-python-2-threads"], Beats("count-many", "tersa-python", 1.6)),
    ("From Python, count of five tokens, speed against the faster peer", ["tokens", "count", "tersa-python"], BeatsAll(&["count"], 20.0)),
    ("From Python, next tokens after five, speed against the faster peer", ["tokens", "next-5", "tersa-python"], BeatsAll(&["next-5"], 10.0)),
    ("From Python, next tokens after one, speed against the faster peer", ["tokens", "next-1", "tersa-python"], BeatsAll(&["next-1"], 2.0)),
    ("From Python, the probabilities of a whole text, speed against infini-gram", ["tokens", "predict", "tersa-python"], BeatsAll(&["predict"], 100.0)),
    ("From Python, build from ids, speed against tokengrams", ["tokens", "build", "tersa-python"], Beats("build", "tokengrams", 1.0)),
    ("Build on two workers of Ray, speed against one", ["ray", "build", "tersa-2-workers"], Beats("build", "tersa-1-worker", 1.6)),
    ("Batched count on two actors, speed against two threads", ["ray", "count-many", "tersa-2-actors"], Beats("count-many", "tersa-one-process", 0.6)),
    ("`dedup --memory 1G`, peak in MiB", ["dedup", "peak", "tersa"], AtMost(1024.0)),
    ("`dedup`, time per byte against `repeats --spans` in memory", ["dedup", "time", "tersa"], Within("tersa-in-memory", 2.0)),
    ("`dedup`, temporary bytes per byte", ["dedup", "disk", "tersa"], AtMost(2.0)),
    ("`dedup`, time per byte against a tenth of the input", ["dedup", "time", "tersa"], Within("tersa-tenth", 1.4)),
    ("Cold `count`, MiB read", ["cold", "count", "tersa"], AtMost(4.0)),
    ("Cold `search`, MiB read", ["cold", "search", "tersa"], AtMost(100.0)),
    ("Adding 1 MB, speed against the build", ["scale", "whole-time", "tersa-add-1-MB"], Beats("whole-time", "tersa-unlimited", 100.0)),
];

/// A target on one corpus.
#[derive(Debug, Serialize)]
pub(super) struct Outcome {
    pub(super) target: &'static str,
    pub(super) corpus: String,
    pub(super) goal: String,
    pub(super) measured: f64,
    /// Goals are not set for small texts or users' own, which only show their ratios.
    pub(super) is_met: Option<bool>,
}

/// The outcome of each target for which the results have the figures.
pub(super) fn evaluate(results: &Results) -> Vec<Outcome> {
    let corpora = distinct(results.iter().map(|one| one.corpus.as_str()));
    let pairs =
        TARGETS.iter().flat_map(|target| corpora.iter().map(move |corpus| (target, corpus)));
    pairs.filter_map(|(target, corpus)| outcome(results, *target, corpus)).collect()
}

fn outcome(
    results: &Results,
    (target, [suite, metric, subject], goal): (&'static str, Case, Goal),
    corpus: &str,
) -> Option<Outcome> {
    let ours = results.get([suite, corpus, metric, subject])?;
    let at_most = |limit: f64| (format!("≤ {limit}"), ours, ours <= limit);
    let beats =
        |theirs: f64, times: f64| (format!("≥ {times}×"), theirs / ours, theirs >= times * ours);
    let within = |subjects: &[&str], times: f64| {
        let figures =
            subjects.iter().filter_map(|subject| results.get([suite, corpus, metric, subject]));
        let best = figures.min_by(f64::total_cmp)?;
        Some((format!("≤ {times}×"), ours / best, ours <= times * best))
    };
    let here = |figures: &[(&str, f64)]| Some(figures.iter().find(|one| one.0 == corpus)?.1);
    let (goal, measured, is_met) = match goal {
        AtMost(limit) => at_most(limit),
        AtMostOver(subject, limit) => {
            let excess = ours - results.get([suite, corpus, metric, subject])?;
            (format!("≤ {limit}"), excess, excess <= limit)
        }
        Beats(metric, subject, times) => {
            beats(results.get([suite, corpus, metric, subject])?, times)
        }
        OnAtMost(limits) => at_most(here(limits)?),
        OnBeats(subject, times) => {
            beats(results.get([suite, corpus, metric, subject])?, here(times)?)
        }
        Within(subject, times) => within(&[subject], times)?,
        WithinBest(subjects, times) => within(subjects, times)?,
        BeatsAll(metrics, times) => {
            let peers = results.of_suite(suite).filter(|one| {
                one.corpus == corpus
                    && metrics.contains(&&*one.metric)
                    && !is_ours(&one.subject)
                    && one.subject != RELEASE
            });
            beats(peers.map(|one| one.value).min_by(f64::total_cmp)?, times)
        }
    };
    let is_met = (!corpus.starts_with("quick-") && !corpus.starts_with("file-")).then_some(is_met);
    Some(Outcome { target, corpus: corpus.to_owned(), goal, measured, is_met })
}

#[test]
fn a_ratio_is_taken_against_the_best_peer() {
    let mut results = Results::default();
    for (subject, time) in [("tersa-fm", 10.0), ("slow", 900.0), ("fast", 30.0), ("tersa-x", 1.0)] {
        results.add(["query", "dna", "extract", subject], time, "ns");
    }
    let [outcome] = &evaluate(&results)[..] else { panic!("one target has its figures") };
    assert_eq!((outcome.measured, outcome.is_met), (3.0, Some(false)));
}
