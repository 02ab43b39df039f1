//! The command's escapes and hexadecimal patterns.
#![no_main]

#[allow(dead_code, reason = "only the parsers and their inverses are wanted")]
#[path = "../../crates/cli/src/escape.rs"]
mod escape;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    drop((escape::unescape(bytes), escape::from_hex(bytes)));
    let text = escape::escaped(bytes);
    assert!(!text.contains(char::is_control));
    assert_eq!(escape::unescape(text.as_bytes()).as_deref(), Some(bytes));
    let digits: Vec<u8> = bytes.iter().copied().flat_map(escape::hex_digits).collect();
    assert_eq!(escape::from_hex(&digits).as_deref(), Some(bytes));
});
