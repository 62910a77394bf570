//! Replaces what editors, word processors and PDFs put in the place of ASCII.

/// Whether there is nothing to replace. It has no branch inside a block, so that it compiles to vector code.
pub(super) fn is_plain(bytes: &[u8]) -> bool {
    let plain = |byte: u8| (b' '..=b'~').contains(&byte) | (byte == b'\n') | (byte == b'\t');
    bytes.chunks(256).all(|block| block.iter().fold(true, |all, &byte| all & plain(byte)))
}

/// Tidies text that arrives in pieces.
#[derive(Default)]
pub(super) struct LookalikeReplacer {
    after_carriage_return: bool,
    /// Between straight quotes is a file's name, which must stay as it is.
    quoted: bool,
}

impl LookalikeReplacer {
    pub fn push(&mut self, piece: &str, text: &mut String) {
        if is_plain(piece.as_bytes()) && !self.after_carriage_return {
            let (earlier_lines, last_line) = piece.rsplit_once('\n').map_or((false, piece), |(_, last)| (true, last));
            self.quoted = (self.quoted && !earlier_lines) ^ (last_line.matches('"').count() % 2 == 1);
            text.push_str(piece);
        } else {
            piece.chars().for_each(|character| self.push_character(character, text));
        }
    }

    fn push_character(&mut self, character: char, text: &mut String) {
        let after_carriage_return = std::mem::replace(&mut self.after_carriage_return, character == '\r');
        match character {
            '\n' if after_carriage_return => {}
            '\n' | '\r' | '\u{85}' | '\u{2028}' | '\u{2029}' => {
                self.quoted = false;
                text.push('\n');
            }
            '"' => {
                self.quoted = !self.quoted;
                text.push('"');
            }
            ' '..='~' | '\t' => text.push(character),
            _ if self.quoted => text.push(character),
            // Byte-order marks, other marks of no width, and the end-of-file mark of DOS.
            '\u{feff}' | '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{1a}' => {}
            '\u{2010}'..='\u{2015}' | '\u{2212}' | '\u{fe58}' | '\u{fe63}' | '\u{ff0d}' => text.push('-'),
            '\u{201c}' | '\u{201d}' => text.push('"'),
            '\u{2026}' => text.push_str("..."),
            _ if character.is_whitespace() => text.push(' '),
            _ => text.push(character),
        }
    }
}
