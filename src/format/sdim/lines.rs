//! Cuts a `.chp` file into its free text, instructions and words.

use super::names::operation;
use crate::format::reading::Integer;

/// The words of a line, up to a comment or a brace. Spaces between quotes do not end a word.
#[derive(Clone, Copy)]
pub(super) struct Words<'t>(&'t str);

impl<'t> Iterator for Words<'t> {
    type Item = &'t str;

    #[inline]
    fn next(&mut self) -> Option<&'t str> {
        let text = self.0.trim_ascii_start();
        let bytes = text.as_bytes();
        let (mut end, mut quote) = (0, None);
        while let Some(&byte) = bytes.get(end) {
            match (quote, byte) {
                (None, b' ' | b'\t' | b'#' | b'{' | b'}') => break,
                (None, b'/') if bytes.get(end + 1) == Some(&b'/') => break,
                (None, b'"' | b'\'') => quote = Some(byte),
                (Some(_), b'\\') => end += 1,
                (Some(opening), _) if opening == byte => quote = None,
                _ => {}
            }
            end += 1;
        }
        let word;
        (word, self.0) = text.split_at(end.min(text.len()));
        (end > 0).then_some(word)
    }
}

/// The instructions of a text, each as its first word and the rest. A brace is an instruction of its own.
#[derive(Clone, Copy)]
pub(super) struct Lines<'t> {
    /// What is left of a line that has a brace.
    line: &'t str,
    rest: &'t str,
}

impl<'t> Lines<'t> {
    pub fn new(text: &'t str) -> Lines<'t> {
        Lines { line: "", rest: text }
    }

    /// The lines still to come, unless one has been begun.
    pub fn whole_lines(&mut self) -> Option<&mut &'t str> {
        self.line.is_empty().then_some(&mut self.rest)
    }
}

impl<'t> Iterator for Lines<'t> {
    type Item = (&'t str, Words<'t>);

    fn next(&mut self) -> Option<(&'t str, Words<'t>)> {
        while !self.line.is_empty() || !self.rest.is_empty() {
            if self.line.is_empty() {
                (self.line, self.rest) = self.rest.split_once('\n').unwrap_or((self.rest, ""));
            }
            let line = std::mem::take(&mut self.line).trim_ascii_start();
            if line.starts_with(['{', '}']) {
                self.line = &line[1..];
                return Some((&line[..1], Words("")));
            }
            let mut words = Words(line);
            let Some(first) = words.next() else { continue };
            if line.bytes().any(|byte| matches!(byte, b'{' | b'}')) {
                let mut end = words;
                end.by_ref().for_each(drop);
                self.line = end.0;
            }
            return Some((first, words));
        }
        None
    }
}

/// The first instruction, if it is a known name and then a number.
fn first_instruction(text: &str) -> Option<(&str, Words<'_>)> {
    let (name, words) = Lines::new(text).next()?;
    let is_number = |word: &str| Integer::parse(word).is_some() || (word == "p" && name.eq_ignore_ascii_case("d"));
    (operation(name).is_some() && { words }.next().is_some_and(is_number)).then_some((name, words))
}

pub(super) fn is_dimension(name: &str, mut words: Words<'_>) -> bool {
    name.eq_ignore_ascii_case("d") && !words.next().is_some_and(|word| word.contains('='))
}

/// A file's instructions, without its free text.
pub(super) struct Body<'t> {
    pub text: &'t str,
    /// The first word of the free text, if that may have been meant as the circuit's first gate.
    pub lost_gate: Option<&'t str>,
}

/// As in sdim, all before the first line `#` is free text. But a file may also start at once with its dimension,
/// and then such a line is a comment.
pub(super) fn body(text: &str) -> Body<'_> {
    let is_alone = |at: usize| {
        let (before, after) =
            (text[..at].trim_end_matches([' ', '\t']), text[at + 1..].trim_start_matches([' ', '\t']));
        (before.is_empty() || before.ends_with('\n')) && (after.is_empty() || after.starts_with('\n'))
    };
    let Some((at, _)) = text.match_indices('#').find(|&(at, _)| is_alone(at)) else {
        return Body { text, lost_gate: None };
    };
    let (title, rest) = (&text[..at], &text[at + 1..]);
    let is_well_formed = |(_, words): &(&str, Words<'_>)| {
        { *words }.all(|word| Integer::parse(word).is_some() || word == "p" || word.contains('='))
    };
    let has_dimension = first_instruction(rest).is_some_and(|(name, words)| is_dimension(name, words));
    match first_instruction(title).filter(|first| !has_dimension && is_well_formed(first)) {
        Some((name, words)) if is_dimension(name, words) => Body { text, lost_gate: None },
        first => Body { text: rest, lost_gate: first.map(|(name, _)| name) },
    }
}

pub(in crate::format) fn is_sdim(text: &str) -> bool {
    let body = body(text);
    body.lost_gate.is_some() || first_instruction(body.text).is_some()
}
