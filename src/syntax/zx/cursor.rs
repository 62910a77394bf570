//! Cuts a diagram's text into statements, and a statement into words and numbers.

use std::ops::Range;

use super::{first_word, is_name};

const BLANKS: [char; 3] = [' ', '\t', '\r'];

/// An integer of any length.
#[derive(Clone, Copy, Debug)]
pub(super) struct Numeral<'t> {
    pub negative: bool,
    pub digits: &'t str,
}

impl Numeral<'_> {
    pub const ONE: Numeral<'static> = Numeral { negative: false, digits: "1" };
}

/// What is left of a statement, with no blank at either end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Cursor<'t> {
    pub rest: &'t str,
    pub start: usize,
}

/// The statements in a range of the text, without comments and empty statements.
pub(super) fn statements(text: &str, range: Range<usize>) -> impl Iterator<Item = Cursor<'_>> {
    let bytes = &text.as_bytes()[..range.end];
    let mut next = range.start;
    std::iter::from_fn(move || {
        while next < bytes.len() {
            let start = next;
            let length = bytes[start..].iter().position(|byte| matches!(byte, b'\n' | b';' | b'#'));
            let end = length.map_or(bytes.len(), |length| start + length);
            next = match bytes.get(end) {
                Some(b'#') => text[end..].find('\n').map_or(bytes.len(), |length| end + length),
                _ => end + 1,
            };
            let mut cursor = Cursor { rest: text[start..end].trim_end_matches(BLANKS), start };
            cursor.advance(0);
            if !cursor.is_done() {
                return Some(cursor);
            }
        }
        None
    })
}

impl<'t> Cursor<'t> {
    pub fn is_done(self) -> bool {
        self.rest.is_empty()
    }

    pub fn range(self) -> Range<usize> {
        self.start..self.start + self.rest.len()
    }

    pub fn word(self) -> &'t str {
        first_word(self.rest)
    }

    pub fn advance(&mut self, bytes: usize) {
        let rest = self.rest[bytes..].trim_start_matches(BLANKS);
        self.start += self.rest.len() - rest.len();
        self.rest = rest;
    }

    pub fn skip(&mut self, prefix: &str) -> bool {
        let found = self.rest.starts_with(prefix);
        if found {
            self.advance(prefix.len());
        }
        found
    }

    /// What has been taken since an earlier cursor, without the blanks after it.
    pub fn since(self, earlier: Cursor<'t>) -> Range<usize> {
        earlier.start..earlier.start + earlier.rest[..self.start - earlier.start].trim_end_matches(BLANKS).len()
    }

    pub fn name(&mut self) -> Option<&'t str> {
        let name = Some(self.word()).filter(|word| is_name(word))?;
        self.advance(name.len());
        Some(name)
    }

    /// Takes an integer and then each of the closers. On `None`, part of that may have been taken.
    pub fn integer(&mut self, closers: &[&str]) -> Option<Numeral<'t>> {
        let negative = !self.skip("+") && self.skip("-");
        let digits = &self.rest[..self.rest.bytes().take_while(u8::is_ascii_digit).count()];
        self.advance(digits.len());
        (!digits.is_empty() && closers.iter().all(|closer| self.skip(closer))).then_some(Numeral { negative, digits })
    }

    /// Takes the text up to a comma or a closing bracket that is its own, and then each of the closers.
    pub fn expression(&mut self, closers: &[&str]) -> Option<Range<usize>> {
        let (start, mut depth) = (*self, 0);
        self.advance(self.rest.find(|c| {
            depth += i32::from(matches!(c, '(' | '[')) - i32::from(matches!(c, ')' | ']'));
            depth < 0 || (depth == 0 && c == ',')
        })?);
        let range = self.since(start);
        (!range.is_empty() && closers.iter().all(|closer| self.skip(closer))).then_some(range)
    }

    /// As [`Self::integer`], in round brackets.
    pub fn bracketed(&mut self, closer: &str) -> Option<Numeral<'t>> {
        self.skip("(").then(|| self.integer(&[")", closer]))?
    }
}
