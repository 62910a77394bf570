//! Cuts QASM into tokens.

/// The text still to read. It always starts at a token, or is empty.
#[derive(Clone, Copy)]
pub(super) struct Scanner<'t> {
    rest: &'t str,
    /// The empty text just after the last token.
    after_last: &'t str,
}

fn is_word_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_' || !byte.is_ascii()
}

impl<'t> Scanner<'t> {
    pub fn new(text: &'t str) -> Scanner<'t> {
        let mut scanner = Scanner { rest: text, after_last: text };
        scanner.take(0);
        scanner
    }

    pub fn rest(self) -> &'t str {
        self.rest
    }

    pub fn after_last(self) -> &'t str {
        &self.after_last[..0]
    }

    /// Whether a line ends between the last token and the next.
    pub fn is_on_new_line(self) -> bool {
        self.after_last[..self.after_last.len() - self.rest.len()].contains('\n')
    }

    /// Takes so many bytes, and the spaces and comments after them. A comment left open stays, as a bad token.
    #[inline]
    pub fn take(&mut self, length: usize) -> &'t str {
        let taken;
        (taken, self.after_last) = self.rest.split_at(length);
        self.rest = self.after_last.trim_ascii_start();
        if self.rest.starts_with('/') {
            self.skip_comments();
        }
        taken
    }

    #[cold]
    fn skip_comments(&mut self) {
        loop {
            let end = match self.rest.as_bytes() {
                [b'/', b'/', ..] => Some(self.rest.find('\n').unwrap_or(self.rest.len())),
                [b'/', b'*', ..] => self.rest[2..].find("*/").map(|length| length + 4),
                _ => None,
            };
            let Some(end) = end else { return };
            self.rest = self.rest[end..].trim_ascii_start();
        }
    }

    #[inline]
    pub fn eat(&mut self, symbol: &str) -> bool {
        let found = self.rest.starts_with(symbol);
        if found {
            self.take(symbol.len());
        }
        found
    }

    /// Letters, digits and `_`; empty if there are none.
    #[inline]
    pub fn word(&mut self) -> &'t str {
        self.take(self.rest.bytes().take_while(|&byte| is_word_byte(byte)).count())
    }

    /// What might be meant as a number: a sign, then a word that may hold points.
    #[inline]
    pub fn number(&mut self) -> &'t str {
        let sign = usize::from(self.rest.starts_with(['-', '+']));
        self.take(sign + self.rest.bytes().skip(sign).take_while(|&byte| is_word_byte(byte) || byte == b'.').count())
    }

    /// A formula: it ends at the first space outside brackets that is not beside an operator.
    pub fn formula(&mut self) -> &'t str {
        const OPERATORS: [char; 6] = ['+', '-', '*', '/', '^', '%'];
        let (text, mut depth) = (self.rest, 0);
        let end = text.char_indices().find(|&(at, c)| {
            let (before, after) = (text[..at].trim_end(), text[at..].trim_start());
            let is_outside = depth <= 0;
            depth += i32::from(matches!(c, '(' | '{')) - i32::from(matches!(c, ')' | '}'));
            let is_between = c == ' ' || c == '\t' || (c.is_alphabetic() && before.ends_with([')', '}']));
            matches!(c, ';' | '\n')
                || (is_outside && is_between && !before.ends_with(OPERATORS) && !after.starts_with(OPERATORS))
        });
        self.take(end.map_or(text.len(), |(at, _)| at))
    }

    /// Goes past the end of the statement or of the line, to read on after an error.
    pub fn skip_statement(&mut self) {
        let mut depth = 0usize;
        while let Some(next) = self.rest.chars().next() {
            if self.rest.starts_with("/*") {
                self.take(self.rest.len());
                return;
            }
            self.take(next.len_utf8());
            match next {
                '{' => depth += 1,
                '}' => depth = depth.saturating_sub(1),
                _ => {}
            }
            if depth == 0 && (matches!(next, ';' | '}') || self.is_on_new_line() && !self.rest.starts_with('{')) {
                return;
            }
        }
    }
}
