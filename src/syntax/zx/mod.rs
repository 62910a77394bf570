//! The `.zx` format.

mod builder;
mod cursor;
mod read;
#[cfg(test)]
mod tests;
mod write;

pub(crate) use builder::wrong_legs;
pub(crate) use read::{read_diagram, read_diagram_at};
pub(crate) use write::write_diagram;

/// Words that cannot name a vertex.
pub(crate) const RESERVED: [&str; 12] =
    ["Z", "X", "ground", "star", "wire", "prime", "inputs", "outputs", "scalar", "mixed", "empty", "for"];

/// Whether a character may stand in a name.
pub(crate) fn is_letter(c: char) -> bool {
    c.is_ascii_digit() || c == '_' || c.is_alphabetic()
}

/// Whether the text can name a vertex.
pub(crate) fn is_name(text: &str) -> bool {
    !text.is_empty() && text.chars().all(is_letter) && !RESERVED.contains(&text)
}

/// The letters that the text starts with.
pub(super) fn first_word(text: &str) -> &str {
    &text[..text.find(|c| !is_letter(c)).unwrap_or(text.len())]
}

/// Help for text that should start with an edge and starts with a lone `-`.
pub(super) fn dash_help(text: &str) -> Option<&'static str> {
    let after = text.strip_prefix('-')?;
    let is_lone = after.starts_with(char::is_whitespace) || !matches!(first_word(after), "" | "H" | "E" | "M");
    is_lone.then_some("a plain edge is `--`, which a word processor may have turned into a dash")
}
