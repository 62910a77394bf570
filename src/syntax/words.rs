//! Phrases that many messages share.

use super::closest;

/// A count with its noun, in the plural unless it is 1.
pub(crate) fn counted(count: impl std::fmt::Display, noun: &str) -> String {
    match (count.to_string().as_str(), noun) {
        ("1", _) => format!("1 {noun}"),
        (count, "vertex") => format!("{count} vertices"),
        (count, _) => format!("{count} {noun}s"),
    }
}

/// "did you mean …?", if one of the known names is close to the misspelt one.
pub(crate) fn suggestion<'a>(misspelt: &str, known: impl IntoIterator<Item = &'a str>) -> Option<String> {
    closest(misspelt, known).map(|name| format!("did you mean `{name}`?"))
}
