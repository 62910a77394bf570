//! Gathers several errors from one input.

use super::zx::first_word;
use super::{Diagnostic, Diagnostics};

/// The errors found so far. Each costs a scan for its line number, so only so many are taken.
#[derive(Debug, Default)]
pub(crate) struct Report(Vec<Diagnostic>);

impl Report {
    pub const CAPACITY: usize = 25;

    pub fn add(&mut self, error: Diagnostic) {
        if !self.is_full() && !self.0.contains(&error) {
            self.0.push(error);
        }
    }

    /// The value, or `None` once its errors have been taken.
    pub fn take<T>(&mut self, result: Result<T, impl Into<Diagnostics>>) -> Option<T> {
        result.map_err(|errors| errors.into().0.into_iter().for_each(|error| self.add(error))).ok()
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn is_full(&self) -> bool {
        self.0.len() >= Self::CAPACITY
    }

    /// The value if nothing was reported.
    pub fn finish<T>(self, value: T) -> Result<T, Diagnostics> {
        if self.is_empty() { Ok(value) } else { Err(self.into_diagnostics()) }
    }

    /// The errors in the order of their places, file by file.
    pub fn into_diagnostics(mut self) -> Diagnostics {
        let files: Vec<String> = self.0.iter().map(|error| error.place.file.clone()).collect();
        self.0.sort_by_key(|error| {
            (files.iter().position(|file| *file == error.place.file), error.place.line, error.place.column)
        });
        if let Some(last) = self.0.get_mut(Self::CAPACITY - 1) {
            last.message.push_str(&format!(" (stopped looking after {} errors)", Self::CAPACITY));
        }
        Diagnostics(self.0)
    }
}

/// The length and a description of the token that the text starts with, for "expected …, found …".
pub(crate) fn found(text: &str) -> Option<(usize, String)> {
    const LONGEST: usize = 30;
    let first = text.chars().next()?;
    let token = match first_word(text) {
        "" if first == '\n' => return Some((0, "the end of the line".to_owned())),
        "" if !first.is_ascii_graphic() => {
            let shown = if first.is_control() { String::new() } else { format!("`{first}` ") };
            return Some((first.len_utf8(), format!("the character {shown}(U+{:04X})", u32::from(first))));
        }
        "" if matches!(first, '-' | '<') => text.split(char::is_whitespace).next()?,
        "" => &text[..1],
        word => word,
    };
    let shown: String = token.chars().take(LONGEST).filter(|c| !c.is_control()).collect();
    Some((token.len(), format!("`{shown}{}`", if shown.len() < token.len() { "…" } else { "" })))
}

/// Asserts that each text fails with exactly the errors beside it, written `line:column: message`, one a line.
#[cfg(test)]
#[track_caller]
pub(crate) fn assert_errors<T>(cases: &[(&str, &str)], read: impl Fn(&str) -> Result<T, Diagnostics>) {
    let brief = |error: &Diagnostic| format!("{}:{}: {}", error.place.line, error.place.column, error.message);
    let mut wrong = String::new();
    for (text, expected) in cases {
        let errors = read(text).err().map_or(Vec::new(), |errors| errors.0.iter().map(brief).collect()).join("\n");
        if errors != *expected {
            wrong.push_str(&format!("\n{text:.200?}\n  expected: {expected}\n     found: {errors}"));
        }
    }
    assert!(wrong.is_empty(), "{wrong}");
}
