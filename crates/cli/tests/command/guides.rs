//! The commands in the guides, and their output.

use crate::sandbox::Sandbox;

/// Runs each line that starts with `$` in the `console` blocks of a guide, and compares what follows.
fn replay(guide: &str) {
    let path = format!("{}/../../docs/guides/{guide}.md", env!("CARGO_MANIFEST_DIR"));
    let (page, sandbox) = (std::fs::read_to_string(&path).unwrap(), Sandbox::with(&[]));
    for name in ["shards/000.parquet", "shards/001.parquet", "test.jsonl", "tokenizer.json"]
        .iter()
        .filter(|_| guide == "training-data")
    {
        sandbox.write(
            name,
            std::fs::read(std::path::Path::new(&path).with_file_name("corpus").join(name)).unwrap(),
        );
    }
    let blocks = page.split("```").filter_map(|block| block.strip_prefix("console"));
    let steps: Vec<&str> = blocks.flat_map(|block| block.split("\n$ ").skip(1)).collect();
    assert!(steps.len() > 5);
    for step in steps {
        let (line, expected) = step.split_once('\n').unwrap_or((step, ""));
        let run = sandbox.shell(line);
        assert_eq!(run.status, 0, "{line}: {}", run.stderr);
        assert_eq!(
            String::from_utf8(run.stdout).unwrap().trim_end(),
            expected.trim_end(),
            "{line}"
        );
    }
}

#[test]
fn source_trees() {
    replay("source-trees");
}

#[test]
fn genomes() {
    replay("genomes");
}

#[test]
fn training_data() {
    replay("training-data");
}
