//! The lines of a proof file, and a scanner within one.

use std::fmt::Display;
use std::io::{BufRead, Read};

use crate::limits::{Limit, LimitExceeded, Limits};
use crate::syntax::{Diagnostic, Diagnostics, Place, found};

/// A stream of lines, of which the last one read is held.
pub(super) struct Lines<R> {
    input: R,
    limits: Limits,
    pub current: Line,
    /// Whether the next line to advance to is the current one.
    is_put_back: bool,
}

#[derive(Clone, Default)]
pub(super) struct Line {
    pub file: String,
    pub number: usize,
    pub text: String,
}

impl<R: BufRead> Lines<R> {
    pub fn new(file: &str, input: R, limits: Limits) -> Lines<R> {
        Lines { input, limits, current: Line { file: file.to_owned(), ..Line::default() }, is_put_back: false }
    }

    /// Reads a line with its line end, if it has one. False at the end of the file.
    pub fn read(&mut self) -> Result<bool, Diagnostics> {
        let line = &mut self.current;
        line.text.clear();
        line.number += 1;
        let most = self.limits.get(Limit::FileSize).saturating_add(1);
        let length = self.input.by_ref().take(most).read_line(&mut line.text);
        let length = length.map_err(|cause| line.scan().error(format_args!("the proof cannot be read: {cause}")))?;
        let allowed = self.limits.check(Limit::FileSize, length as u64);
        allowed.map_err(|cause| line.scan().over_limit("this line is ", cause))?;
        Ok(length > 0)
    }

    /// Reads a line that must be there. Only `qed` may lack a line end, so no part of a line is taken for a whole one.
    pub fn read_whole(&mut self) -> Result<(), Diagnostics> {
        self.read()?;
        let mut line = self.current.scan();
        if self.current.text.ends_with('\n') || line.word() == "qed" {
            return Ok(());
        }
        line.rest = "";
        Err(line.error("the proof is cut short: the file ends before `qed`"))
    }

    /// Reads on to a line that is more than a comment.
    pub fn advance(&mut self) -> Result<Scanner<'_>, Diagnostics> {
        if !std::mem::take(&mut self.is_put_back) {
            self.read_whole()?;
        }
        while self.current.scan().is_done() {
            self.read_whole()?;
        }
        Ok(self.current.scan())
    }

    pub fn put_back(&mut self) {
        self.is_put_back = true;
    }
}

impl Line {
    pub fn scan(&self) -> Scanner<'_> {
        Scanner { line: self, rest: self.text.trim_ascii_start() }
    }

    /// Moves messages about a piece of text to where that piece stands: on this line, after `columns` characters.
    pub fn relocate(&self, mut errors: Diagnostics, columns: usize) -> Diagnostics {
        for place in errors.0.iter_mut().map(|error| &mut error.place) {
            if place.line == 1 {
                place.column += columns;
                self.text.trim_end().clone_into(&mut place.line_text);
            }
            place.line += self.number - 1;
        }
        errors
    }
}

/// What is left of a line. It never starts with a space.
#[derive(Clone, Copy)]
pub(super) struct Scanner<'a> {
    pub line: &'a Line,
    pub rest: &'a str,
}

impl<'a> Scanner<'a> {
    pub fn is_done(&self) -> bool {
        self.rest.is_empty() || self.rest.starts_with('#')
    }

    fn take(&mut self, length: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(length);
        self.rest = rest.trim_ascii_start();
        taken
    }

    /// The text up to the end of the clause, or to a `)` that it has not opened.
    pub fn balanced(&mut self) -> &'a str {
        let mut depth = 0;
        let ends = |c: char| {
            depth += i64::from(c == '(') - i64::from(c == ')');
            depth < 0 || matches!(c, ';' | '#' | '\n')
        };
        self.take(self.rest.find(ends).unwrap_or(self.rest.len()))
    }

    /// A name, a number or a rule's label; empty if there is none.
    pub fn word(&mut self) -> &'a str {
        let within = |byte: &u8| byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'\'' | 0x80..);
        self.take(self.rest.as_bytes().iter().take_while(|byte| within(byte)).count())
    }

    #[inline]
    pub fn skip(&mut self, text: &str) -> bool {
        let there = self.rest.starts_with(text);
        if there {
            self.take(text.len());
        }
        there
    }

    pub fn skip_word(&mut self, word: &str) -> bool {
        let mut after = *self;
        let there = self.rest.starts_with(word) && after.word() == word;
        if there {
            *self = after;
        }
        there
    }

    #[inline]
    pub fn expect(&mut self, text: &str) -> Result<(), Diagnostics> {
        if self.skip(text) { Ok(()) } else { Err(self.expected(format_args!("`{text}`"))) }
    }

    pub fn digits(&mut self) -> Result<&'a str, Diagnostics> {
        let start = *self;
        let word = self.word();
        if !word.is_empty() && word.bytes().all(|byte| byte.is_ascii_digit()) {
            Ok(word)
        } else {
            Err(start.expected("a number"))
        }
    }

    /// A number too large for 64 bits reads as the largest, which is past every bound.
    pub fn natural(&mut self) -> Result<u64, Diagnostics> {
        Ok(self.digits()?.parse().unwrap_or(u64::MAX))
    }

    pub fn finish(&self) -> Result<(), Diagnostics> {
        if self.is_done() { Ok(()) } else { Err(self.expected("the end of the line")) }
    }

    /// The number of characters before this point.
    pub fn columns(&self) -> usize {
        self.line.text[..self.line.text.len() - self.rest.len()].chars().count()
    }

    #[cold]
    pub fn expected(&self, what: impl Display) -> Diagnostics {
        let next = found(self.rest.trim_end()).map_or_else(|| "the end of the line".to_owned(), |(_, next)| next);
        self.error(format_args!("expected {what}, found {next}"))
    }

    #[cold]
    pub fn error(&self, message: impl Display) -> Diagnostics {
        self.diagnostic(message).into()
    }

    #[cold]
    pub fn over_limit(&self, subject: &str, exceeded: LimitExceeded) -> Diagnostics {
        self.diagnostic(format_args!("{subject}{exceeded}")).limited(exceeded.limit).into()
    }

    pub fn diagnostic(&self, message: impl Display) -> Diagnostic {
        let line_text = self.line.text.trim_end().to_owned();
        let place = Place {
            file: self.line.file.clone(),
            line: self.line.number,
            column: self.columns().min(line_text.chars().count()) + 1,
            width: { *self }.word().chars().count(),
            line_text,
        };
        Diagnostic::at(place, message)
    }
}
