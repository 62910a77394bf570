use super::*;

/// Decodes both at once and as a stream, which must agree.
fn decoded(bytes: &[u8]) -> Result<String, String> {
    let whole = source("f", bytes.to_vec()).map(|source| source.text.to_string()).map_err(|error| error.to_string());
    let streamed = io::read_to_string(stream(bytes)).map_err(|error| format!("f: {error}"));
    assert_eq!(whole, streamed);
    whole
}

fn encodings(text: &str) -> [Vec<u8>; 5] {
    [
        text.as_bytes().to_vec(),
        text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        text.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect(),
        text.chars().flat_map(|c| u32::from(c).to_be_bytes()).collect(),
    ]
}

#[test]
fn every_unicode_encoding_reads_with_or_without_its_mark() {
    let text = "# 量子 𝜔\nprime 3\n";
    for bytes in encodings(text).iter().chain(&encodings(&format!("\u{feff}{text}"))) {
        assert_eq!(decoded(bytes).unwrap(), text);
    }
}

#[test]
fn a_chunk_may_end_anywhere() {
    for padding in 0..12 {
        let text = format!("{}{}", "x".repeat(padding + 2), "𝜔\u{2212}a\r\n".repeat(CHUNK / 8));
        for bytes in encodings(&text) {
            assert!(decoded(&bytes).unwrap() == text.replace('\u{2212}', "-").replace('\r', ""));
        }
    }
}

#[test]
fn legacy_bytes_are_windows_1252() {
    assert_eq!(decoded(b"Z(\x961,\xa00) # caf\xe9").unwrap(), "Z(-1, 0) # café");
}

#[test]
fn lookalikes_become_ascii_except_in_a_quoted_name() {
    assert_eq!(tidy("a\u{a0}\u{2013}\u{2013}\u{202f}xs\u{2026}\rb\r\n\u{feff}c\u{1a}"), "a -- xs...\nb\nc");
    assert_eq!(tidy("import \"a\u{2013}b\" \u{2212}\n# \"\n\u{2212}1"), "import \"a\u{2013}b\" -\n# \"\n-1");
}

#[test]
fn what_is_not_text_is_named() {
    assert_eq!(decoded(b"\x1f\x8b\x08\0").unwrap_err(), "f: this is a gzip archive, not a text file");
    assert!(decoded(b"prime 3\nZ\0\n").unwrap_err().contains("line 2 holds a zero byte"));
    assert_eq!(
        decoded(b"\xff\xfea\0\n\0b").unwrap_err(),
        "f: the file starts as UTF-16, but is cut short or damaged on line 2"
    );
}
