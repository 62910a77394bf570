//! Bytes to text: encodings, line ends and look-alike characters.
//!
//! Every reader gets UTF-8 with `\n` line ends, plain spaces and ASCII minus signs, however the file was saved.

mod encoding;
mod lookalike;
#[cfg(test)]
mod tests;

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, BufRead, Read};
use std::path::Path;
use std::sync::Arc;

use encoding::{Decoder, NotText};
use lookalike::LookalikeReplacer;

use super::Source;
use crate::limits::{Limit, LimitExceeded, Limits};

/// Why a file gave no text.
#[derive(Debug, thiserror::Error)]
#[error("{file}: {cause}")]
pub(crate) struct ReadError {
    file: String,
    cause: Cause,
}

impl ReadError {
    /// The limit that the file is past, if that is the cause.
    pub fn limit(&self) -> Option<Limit> {
        if let Cause::TooLarge(exceeded) = self.cause { Some(exceeded.limit) } else { None }
    }
}

#[derive(Debug, thiserror::Error)]
enum Cause {
    #[error("cannot read it: {}", describe(.0))]
    Io(#[from] io::Error),
    #[error("this is a folder, not a file")]
    Folder,
    #[error(transparent)]
    TooLarge(#[from] LimitExceeded),
    #[error(transparent)]
    NotText(#[from] NotText),
}

/// The system's words for an error, without its number.
pub(crate) fn describe(error: &io::Error) -> String {
    let text = error.to_string();
    text.split_once(" (os error").map_or(text.clone(), |(words, _)| words.to_lowercase())
}

/// Whether the path is `-`, which stands for standard input or output.
pub(crate) fn is_standard_stream(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// What messages call an input.
pub(crate) fn display_name(path: &Path) -> String {
    if is_standard_stream(path) { "<stdin>".to_owned() } else { path.display().to_string() }
}

/// The text of a file, or of standard input for `-`.
pub(crate) fn read(path: &Path, limits: &Limits) -> Result<Arc<Source>, ReadError> {
    let file = display_name(path);
    match read_bytes(path, limits) {
        Ok(bytes) => source(&file, bytes),
        Err(cause) => Err(ReadError { file, cause }),
    }
}

fn read_bytes(path: &Path, limits: &Limits) -> Result<Vec<u8>, Cause> {
    let (reader, size) = open_bytes(path)?;
    limits.check(Limit::FileSize, size)?;
    let mut bytes = Vec::new();
    bytes.try_reserve_exact(usize::try_from(size).unwrap_or(usize::MAX)).map_err(io::Error::from)?;
    // A pipe does not know its size, so read one byte past the limit and no more.
    reader.take(limits.get(Limit::FileSize).saturating_add(1)).read_to_end(&mut bytes)?;
    limits.check(Limit::FileSize, bytes.len() as u64)?;
    Ok(bytes)
}

/// The bytes, and their number where that is known.
fn open_bytes(path: &Path) -> Result<(Box<dyn Read>, u64), Cause> {
    if is_standard_stream(path) {
        return Ok((Box::new(io::stdin()), 0));
    }
    if path.is_dir() {
        return Err(Cause::Folder);
    }
    let file = File::open(path)?;
    let size = file.metadata()?.len();
    Ok((Box::new(file), size))
}

/// The text of bytes that are already in memory.
pub(crate) fn source(name: &str, bytes: Vec<u8>) -> Result<Arc<Source>, ReadError> {
    let bytes = match String::from_utf8(bytes) {
        Ok(text) if lookalike::is_plain(text.as_bytes()) => return Ok(Source::new(name, text)),
        Ok(text) => text.into_bytes(),
        Err(error) => error.into_bytes(),
    };
    let mut text = String::with_capacity(bytes.len());
    match Decoder::default().decode(&bytes, true, &mut text) {
        Ok(()) => Ok(Source::new(name, text)),
        Err(cause) => Err(ReadError { file: name.to_owned(), cause: cause.into() }),
    }
}

/// Text with its line ends and look-alike characters made plain.
pub(crate) fn tidy(text: &str) -> Cow<'_, str> {
    if lookalike::is_plain(text.as_bytes()) {
        return Cow::Borrowed(text);
    }
    let mut tidied = String::with_capacity(text.len());
    LookalikeReplacer::default().push(text, &mut tidied);
    Cow::Owned(tidied)
}

/// A file of any size, or standard input for `-`, decoded as it is read.
pub(crate) fn open(path: &Path) -> Result<Box<dyn BufRead>, ReadError> {
    match open_bytes(path) {
        Ok((reader, _)) => Ok(Box::new(stream(reader))),
        Err(cause) => Err(ReadError { file: display_name(path), cause }),
    }
}

/// Decodes bytes as they are read. What is not text is an error of kind `InvalidData`.
pub(crate) fn stream(bytes: impl Read) -> impl BufRead {
    Stream { bytes, decoder: Decoder::default(), chunk: Vec::new(), text: String::new(), consumed: 0, ended: false }
}

struct Stream<R> {
    bytes: R,
    decoder: Decoder,
    chunk: Vec<u8>,
    text: String,
    consumed: usize,
    ended: bool,
}

const CHUNK: usize = 1 << 16;

impl<R: Read> BufRead for Stream<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        while self.consumed == self.text.len() && !self.ended {
            self.text.clear();
            self.chunk.clear();
            self.consumed = 0;
            self.ended = self.bytes.by_ref().take(CHUNK as u64).read_to_end(&mut self.chunk)? < CHUNK;
            self.decoder
                .decode(&self.chunk, self.ended, &mut self.text)
                .map_err(|cause| io::Error::new(io::ErrorKind::InvalidData, cause))?;
        }
        Ok(&self.text.as_bytes()[self.consumed..])
    }

    fn consume(&mut self, amount: usize) {
        self.consumed = self.text.len().min(self.consumed + amount);
    }
}

impl<R: Read> Read for Stream<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let amount = self.fill_buf()?.read(buffer)?;
        self.consume(amount);
        Ok(amount)
    }
}
