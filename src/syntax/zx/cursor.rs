//! Cuts a diagram's text into statements, and a statement into pieces.

use std::ops::Range;

use pest::Parser;

use super::{first_word, is_name};

#[derive(pest_derive::Parser)]
#[grammar = "../grammar/diagram.pest"]
pub(super) struct Grammar;

const BLANKS: [char; 3] = [' ', '\t', '\r'];

/// A word or number of a statement, and where it starts in the source.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Token<'t> {
    pub rule: Rule,
    pub text: &'t str,
    pub start: usize,
}

impl Token<'_> {
    pub fn range(self) -> Range<usize> {
        self.start..self.start + self.text.len()
    }
}

/// The tokens of one piece. The longest is `name: Z(a, b)`.
pub(super) type Piece<'t> = smallvec::SmallVec<[Token<'t>; 4]>;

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

    /// Takes one piece of the given rule, which is `element`, `edge`, `name`, `natural` or `factor`.
    pub fn take(&mut self, rule: Rule) -> Option<Piece<'t>> {
        self.take_printed(rule).or_else(|| self.take_any(rule))
    }

    pub(super) fn take_any(&mut self, rule: Rule) -> Option<Piece<'t>> {
        let whole = match rule {
            Rule::element => Rule::one_element,
            Rule::factor => Rule::one_factor,
            _ => rule,
        };
        let pairs = Grammar::parse(whole, self.rest).ok()?;
        let length = pairs.as_str().len();
        let piece = pairs
            .flatten()
            .filter(|pair| !matches!(pair.as_rule(), Rule::one_element | Rule::one_factor))
            .map(|pair| Token { rule: pair.as_rule(), text: pair.as_str(), start: self.start + pair.as_span().start() })
            .collect();
        self.advance(length);
        Some(piece)
    }

    /// A short cut past the grammar for pieces spelt as the printer spells them, of which large files consist.
    pub(super) fn take_printed(&mut self, rule: Rule) -> Option<Piece<'t>> {
        let mut ahead = *self;
        let mut piece = Piece::new();
        match rule {
            Rule::edge if ahead.rest.starts_with("--") => piece.push(ahead.token(Rule::plain, 2)),
            Rule::edge if ahead.rest.starts_with("-H-") => piece.push(ahead.token(Rule::hadamard, 3)),
            Rule::edge => {
                ahead.skip("-H(").then_some(())?;
                let weight = ahead.digits()?;
                let length = ahead.start + 2 - self.start;
                ahead.skip(")-").then_some(())?;
                piece.extend([Token { rule: Rule::hadamard, text: &self.rest[..length], start: self.start }, weight]);
            }
            Rule::element => {
                let name = Some(ahead.word()).filter(|word| is_name(word))?;
                piece.push(ahead.token(Rule::name, name.len()));
                if ahead.skip(":") {
                    let colour = match ahead.word() {
                        "Z" => Rule::green,
                        "X" => Rule::red,
                        _ => return None,
                    };
                    piece.push(ahead.token(colour, 1));
                    if ahead.skip("(") {
                        for closer in [",", ")"] {
                            piece.push(ahead.digits()?);
                            ahead.skip(closer).then_some(())?;
                        }
                    }
                }
            }
            _ => return None,
        }
        *self = ahead;
        Some(piece)
    }

    fn token(&mut self, rule: Rule, length: usize) -> Token<'t> {
        let token = Token { rule, text: &self.rest[..length], start: self.start };
        self.advance(length);
        token
    }

    fn digits(&mut self) -> Option<Token<'t>> {
        let length = self.rest.bytes().take_while(u8::is_ascii_digit).count();
        (length > 0).then(|| self.token(Rule::integer, length))
    }
}
