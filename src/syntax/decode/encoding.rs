//! Tells a file's encoding from its first bytes, and decodes it a chunk at a time.

use encoding_rs::{UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::lookalike::LookalikeReplacer;

/// Why bytes are not text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(super) enum NotText {
    #[error("this is {0}, not a text file")]
    Packed(&'static str),
    #[error("this is not a text file: line {0} holds a zero byte (is it binary, or in two encodings at once?)")]
    ZeroByte(usize),
    #[error("the file starts as {0}, but is cut short or damaged on line {1}")]
    Damaged(&'static str, usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Encoding {
    /// Bytes that are not UTF-8 are read as Windows-1252. Other code pages differ from it only in comments.
    Utf8,
    Utf16 {
        little_endian: bool,
    },
    Utf32 {
        little_endian: bool,
    },
}

const PACKED: [(&[u8], &str); 6] = [
    (b"\x1f\x8b", "a gzip archive"),
    (b"PK\x03\x04", "a zip archive or a word processor's document"),
    (b"\xfd7zXZ\0", "an xz archive"),
    (b"\x28\xb5\x2f\xfd", "a zstd archive"),
    (b"\x89PNG", "a PNG picture"),
    (b"%PDF-", "a PDF document"),
];

impl Encoding {
    /// A byte-order mark stays in the text, where the replacer drops it.
    fn of(start: &[u8]) -> Result<Encoding, NotText> {
        if let Some((_, kind)) = PACKED.iter().find(|(magic, _)| start.starts_with(magic)) {
            return Err(NotText::Packed(kind));
        }
        Ok(match start {
            [0xff, 0xfe, 0, 0, ..] | [1..0x80, 0, 0, 0, 1..=0xff, _, 0, 0, ..] => {
                Encoding::Utf32 { little_endian: true }
            }
            [0, 0, 0xfe, 0xff, ..] | [0, 0, 0, 1..0x80, 0, 0, ..] => Encoding::Utf32 { little_endian: false },
            [0xff, 0xfe, ..] => Encoding::Utf16 { little_endian: true },
            [0xfe, 0xff, ..] => Encoding::Utf16 { little_endian: false },
            _ => Encoding::unmarked(&start[..start.len().min(1 << 14)]),
        })
    }

    /// In UTF-16 an ASCII character has a zero byte, always on the same side.
    fn unmarked(sample: &[u8]) -> Encoding {
        let zeros = |side: usize| sample.iter().skip(side).step_by(2).filter(|&&byte| byte == 0).count();
        let (first, second) = (zeros(0), zeros(1));
        let (most, least) = (first.max(second), first.min(second));
        if most > 4 * least + 1 && most * 32 > sample.len() {
            Encoding::Utf16 { little_endian: second > first }
        } else {
            Encoding::Utf8
        }
    }
}

#[derive(Default)]
pub(super) struct Decoder {
    encoding: Option<Encoding>,
    /// The start of a character that the last chunk cut in two.
    unfinished: Vec<u8>,
    replacer: LookalikeReplacer,
    lines: usize,
}

impl Decoder {
    /// Appends a chunk's text. The first chunk must be long enough to show the encoding.
    pub fn decode(&mut self, chunk: &[u8], last: bool, text: &mut String) -> Result<(), NotText> {
        let encoding = self.encoding.map_or_else(|| Encoding::of(chunk), Ok)?;
        self.encoding = Some(encoding);
        let joined;
        let mut bytes = chunk;
        if !self.unfinished.is_empty() {
            joined = [&self.unfinished, chunk].concat();
            bytes = &joined;
        }
        let (whole, unfinished) = bytes.split_at(if last { bytes.len() } else { whole_characters(bytes, encoding) });
        self.unfinished = unfinished.to_vec();

        let start = text.len();
        let decoded = self.decode_whole(whole, encoding, text);
        let new = &text[start..];
        let lines = |text: &str| self.lines + text.bytes().filter(|&byte| byte == b'\n').count();
        if let Some(at) = new.find('\0') {
            return Err(NotText::ZeroByte(lines(&new[..at]) + 1));
        }
        self.lines = lines(new);
        decoded.map_err(|name| NotText::Damaged(name, self.lines + 1))
    }

    /// Stops at damage, and names the encoding.
    fn decode_whole(&mut self, bytes: &[u8], encoding: Encoding, text: &mut String) -> Result<(), &'static str> {
        match encoding {
            Encoding::Utf8 => match str::from_utf8(bytes) {
                Ok(valid) => self.replacer.push(valid, text),
                Err(_) => bytes.utf8_chunks().for_each(|part| {
                    self.replacer.push(part.valid(), text);
                    self.replacer.push(&WINDOWS_1252.decode_without_bom_handling(part.invalid()).0, text);
                }),
            },
            Encoding::Utf16 { little_endian } => {
                let (decoded, damaged) =
                    if little_endian { UTF_16LE } else { UTF_16BE }.decode_without_bom_handling(bytes);
                if damaged {
                    self.replacer.push(decoded.split(char::REPLACEMENT_CHARACTER).next().unwrap_or(""), text);
                    return Err("UTF-16");
                }
                self.replacer.push(&decoded, text);
            }
            Encoding::Utf32 { little_endian } => {
                let number = if little_endian { u32::from_le_bytes } else { u32::from_be_bytes };
                for unit in bytes.chunks(4) {
                    let character = unit.try_into().ok().and_then(|unit| char::from_u32(number(unit)));
                    self.replacer.push(character.ok_or("UTF-32")?.encode_utf8(&mut [0; 4]), text);
                }
            }
        }
        Ok(())
    }
}

/// The length of a prefix that does not end inside a character.
fn whole_characters(bytes: &[u8], encoding: Encoding) -> usize {
    let length = bytes.len();
    match encoding {
        Encoding::Utf8 => (length.saturating_sub(3)..length).rfind(|&at| bytes[at] >= 0xc0).unwrap_or(length),
        Encoding::Utf16 { little_endian } => {
            let even = length - length % 2;
            let high_byte = even.checked_sub(2).map(|unit| bytes[unit + usize::from(little_endian)]);
            if matches!(high_byte, Some(0xd8..0xdc)) { even - 2 } else { even }
        }
        Encoding::Utf32 { .. } => length - length % 4,
    }
}
