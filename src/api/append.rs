//! Adding a lemma to a library's file.

use std::path::Path;
use std::{fs, io};

use super::{Error, Library, Reader};
use crate::syntax::{decode, is_letter};

/// A file's new contents, which start with its old ones.
pub(crate) struct Appended {
    pub bytes: Vec<u8>,
    /// Whether the lemma uses loaded items that the file cannot import, since both define some name.
    pub needs_others: bool,
}

impl Reader {
    /// The file, which need not exist, with the lemma at its end in the file's own encoding and line ends. It imports
    /// the files of the loaded items that the lemma names.
    pub(crate) fn with_lemma(&self, path: &Path, lemma: &str, loaded: &Library) -> Result<Appended, Error> {
        let (name, limits) = (decode::display_name(path), &self.0.limits);
        let (old, text, mut own) = match fs::read(path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => (Vec::new(), String::new(), Library::built_in()),
            // Whatever else is wrong, reading it as a library says so.
            bytes => (bytes.unwrap_or_default(), decode::read(path, limits)?.text.to_string(), Library::built_in()),
        };
        if !old.is_empty() {
            own.load_path(path, limits)?;
        }
        let words: Vec<&str> =
            lemma.split_once("\n  by ").map_or(lemma, |parts| parts.1).split(|c| !is_letter(c)).collect();
        let used = loaded.loaded().filter(|item| words.contains(&item.name()));
        let mut files: Vec<_> = used.flat_map(|item| fs::canonicalize(item.origin().file())).collect();
        files.retain(|file| own.files().all(|known| known != file));
        files.sort();
        files.dedup();
        let folder = fs::canonicalize(Path::new(".").join(path).parent().unwrap_or(path)).unwrap_or_default();
        let import = |file: &Path| format!("import \"{}\"\n", file.strip_prefix(&folder).unwrap_or(file).display());
        let imports: String = files.iter().map(|file| import(file)).collect();

        let gap = if text.is_empty() {
            ""
        } else if text.ends_with('\n') {
            "\n"
        } else {
            "\n\n"
        };
        let with = |imports: &str| {
            let addition = format!("{gap}{imports}{lemma}\n");
            let written = if old.contains(&b'\r') { addition.replace('\n', "\r\n") } else { addition.clone() };
            let wide = |bytes_of: fn(u16) -> [u8; 2]| written.encode_utf16().flat_map(bytes_of).collect::<Vec<u8>>();
            let encodings = [written.clone().into_bytes(), wide(u16::to_le_bytes), wide(u16::to_be_bytes)];
            let read_back = encodings.into_iter().map(|tail| [&old[..], &tail].concat()).find_map(|bytes| {
                let source = decode::source(&name, bytes.clone()).ok()?;
                (source.text.strip_prefix(&text) == Some(&addition)).then_some((bytes, source))
            });
            let unwritable = || Error::input("the lemma cannot be written in this file's encoding").about(&name);
            let (bytes, source) = read_back.ok_or_else(unwritable)?;
            Library::built_in().load_source(&source, limits)?;
            Ok::<_, Error>(bytes)
        };
        let bare = with("")?;
        Ok(with(&imports)
            .map_or(Appended { bytes: bare, needs_others: true }, |bytes| Appended { bytes, needs_others: false }))
    }
}
