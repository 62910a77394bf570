//! What happens to text before the grammar sees it.

use super::Parsed;
use super::tree::Text;
use crate::limits::{Limit, LimitExceeded, Limits};
use crate::syntax::zx::first_word;
use crate::syntax::{Diagnostic, Heading, Span};

/// Syntax trees take hundreds of bytes for each byte of text, so a library gets only a share of the limit on a file.
pub(super) fn check_size(span: &Span, limits: &Limits) -> Parsed<()> {
    const SHARE: u64 = 64;
    let allowed = limits.get(Limit::FileSize).max(Limits::default().get(Limit::FileSize)) / SHARE;
    if span.range.len() as u64 <= allowed {
        return Ok(());
    }
    let message = format!("over the limit of {allowed} bytes of rules; raise it with `--limit file-size=N`");
    let start = Span::new(&span.source, span.range.start..span.range.start);
    Err(Diagnostic::new(&start, message)
        .limited(Limit::FileSize)
        .with_help(format_args!("a library may be 1/{SHARE} of that size")))
}

/// Turns comments into spaces, byte for byte, so that trimming finds where a phrase ends.
pub(super) fn without_comments(text: &str) -> String {
    let mut code = String::with_capacity(text.len());
    for line in text.split_inclusive('\n') {
        let mut quoted = false;
        let comment = line.bytes().position(|byte| {
            quoted ^= byte == b'"';
            byte == b'#' && !quoted
        });
        let end = line.trim_end_matches('\n').len();
        let start = comment.unwrap_or(end);
        code.push_str(&line[..start]);
        code.extend(std::iter::repeat_n(' ', end - start));
        code.push_str(&line[end..]);
    }
    code
}

/// How deep a tree may be. The parser and all that walks its trees are recursive.
#[derive(Clone, Copy, Debug)]
pub(super) struct Nesting(u64);

impl Nesting {
    /// A chain of operators deepens the tree too, but costs much less stack.
    const OPERATORS_PER_LEVEL: u64 = 10;

    pub fn new(limits: &Limits) -> Nesting {
        Nesting(limits.get(Limit::Nesting))
    }

    pub fn check_operators(self, count: usize, span: impl FnOnce() -> Span) -> Parsed<()> {
        if count as u64 <= self.0.saturating_mul(Self::OPERATORS_PER_LEVEL) {
            return Ok(());
        }
        let help = format!("{} operators in a chain count as one level", Self::OPERATORS_PER_LEVEL);
        Err(self.exceeded(&span()).with_help(help))
    }

    /// Bounds the depth of brackets and prefixes together. A prefix counts until its unit must have ended.
    pub fn check_brackets(self, text: &Text<'_>) -> Parsed<()> {
        let mut enclosing: Vec<u64> = Vec::new();
        let mut depth = 0;
        let mut rest = text.code;
        while let Some(first) = rest.chars().next() {
            let word = first_word(rest);
            let length = word.len().max(first.len_utf8());
            let floor = enclosing.last().map_or(0, |outer| outer + 1);
            match (first, word) {
                ('(' | '[' | '{', _) => {
                    enclosing.push(depth);
                    depth += 1;
                }
                (')' | ']' | '}', _) => depth = enclosing.pop().unwrap_or(depth),
                (';' | '|', _) => depth = floor,
                ('=', _) if rest[1..].trim_start().starts_with('{') => depth = floor,
                (_, "try" | "repeat" | "if" | "with" | "each" | "some" | "no" | "can") => depth += 1,
                (_, "") => {}
                _ if enclosing.is_empty() && Heading::of(rest).is_some() => depth = 0,
                _ => {}
            }
            if depth > self.0 {
                let start = text.code.len() - rest.len();
                return Err(self.exceeded(&text.span_of(start..start + length)));
            }
            rest = &rest[length..];
        }
        Ok(())
    }

    fn exceeded(self, span: &Span) -> Diagnostic {
        Diagnostic::over_limit(span, LimitExceeded { limit: Limit::Nesting, allowed: self.0 })
    }
}
