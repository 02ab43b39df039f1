//! Options as words, such as `format=jsonl` or `hidden`, so that an index can remember how it has read its files.

use crate::ReadOptions;

impl ReadOptions {
    /// The options that decide which documents there are. Limits and threads are not among them.
    #[doc(hidden)]
    pub fn to_words(&self) -> Vec<String> {
        let mut words = vec![format!("format={}", self.format)];
        words.extend(self.fields.iter().map(|field| format!("field={field}")));
        words.extend(self.id_field.iter().map(|field| format!("id-field={field}")));
        words.extend(self.encoding.iter().map(|label| format!("encoding={label}")));
        words.extend(self.separator.iter().map(|id| format!("separator={id}")));
        words.extend(self.globs.iter().map(|glob| format!("glob={glob}")));
        let switches = [
            ("qualify", self.qualify),
            ("strict-json", self.strict_json),
            ("hidden", self.hidden),
            ("no-ignore", self.no_ignore),
            ("follow", self.follow),
            ("skip-bad", self.skip_bad),
        ];
        words.extend(
            switches.iter().filter(|(_, is_on)| *is_on).map(|(name, _)| (*name).to_owned()),
        );
        words
    }

    /// These options and one of those words, unless it is unknown.
    #[doc(hidden)]
    pub fn with_word(mut self, word: &str) -> Option<Self> {
        Some(match word.split_once('=').unwrap_or((word, "")) {
            ("format", name) => self.format(name.parse().ok()?),
            ("field", field) => {
                self.fields.push(field.to_owned());
                self
            }
            ("id-field", field) => self.id_field(field),
            ("encoding", label) => self.encoding(label),
            ("separator", id) => self.separator(id.parse().ok()?),
            ("glob", glob) => self.glob(glob),
            ("qualify", _) => self.qualify(true),
            ("strict-json", _) => self.strict_json(true),
            ("hidden", _) => self.hidden(true),
            ("no-ignore", _) => self.no_ignore(true),
            ("follow", _) => self.follow(true),
            ("skip-bad", _) => self.skip_bad(true),
            _ => return None,
        })
    }

    /// Whether these options make the same documents of a file as the `other` do.
    #[doc(hidden)]
    pub fn reads_like(&self, other: &Self) -> bool {
        (self.format, &self.fields, &self.id_field, self.qualify, &self.encoding, self.separator)
            == (
                other.format,
                &other.fields,
                &other.id_field,
                other.qualify,
                &other.encoding,
                other.separator,
            )
    }

    /// Whether a walk with these options surely lists every file that one with the `other` does.
    #[doc(hidden)]
    pub fn lists_all_of(&self, other: &Self) -> bool {
        // A glob both leaves files out, and takes in hidden and ignored ones.
        self.globs.is_empty()
            && other.globs.iter().all(|glob| glob.starts_with('!'))
            && (self.hidden || !other.hidden)
            && self.follow == other.follow
            && self.no_ignore == other.no_ignore
    }
}
