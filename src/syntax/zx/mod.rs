//! The `.zx` format.

mod builder;
mod cursor;
mod read;
pub(crate) mod sketch;
#[cfg(test)]
mod tests;
mod write;

pub(crate) use builder::wrong_legs;
pub(crate) use read::{read_diagram, read_diagram_at, read_diagram_with};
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
