//! Output files that are whole or absent.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use super::output;
use super::temporary::Temporary;
use crate::api::{Document, Error, decode};

/// A file being written. Its old contents stay until [`OutputFile::commit`].
pub(super) struct OutputFile {
    path: PathBuf,
    writer: BufWriter<Box<dyn Write + Send>>,
    /// `None` for a pipe or a device, which cannot be replaced and is written directly.
    replacement: Option<Replacement>,
}

struct Replacement {
    temporary: Temporary,
    target: PathBuf,
}

impl OutputFile {
    /// `-` is standard output.
    pub fn create(path: &Path) -> Result<OutputFile, Error> {
        let (writer, replacement) = open(path).map_err(|error| Error::output(naming(path, &error)))?;
        Ok(OutputFile { path: path.to_owned(), writer: BufWriter::with_capacity(1 << 16, writer), replacement })
    }

    /// Puts the file in its place.
    pub fn commit(mut self) -> Result<(), Error> {
        self.flush().map_err(Error::output)?;
        drop(self.writer);
        let Some(Replacement { temporary, target }) = self.replacement else {
            return Ok(());
        };
        temporary.rename(&target).map_err(|error| Error::output(naming(&self.path, &error)))
    }
}

impl Write for OutputFile {
    #[inline]
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.write_all(bytes).map(|()| bytes.len())
    }

    #[inline]
    fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.writer.write_all(bytes).map_err(|error| naming(&self.path, &error))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush().map_err(|error| naming(&self.path, &error))
    }
}

/// Refuses a name that says something else, and a file that holds something else. One of unknown content is replaced
/// only if its name says that it is of this kind, or if `bare_is_free` and the name has no extension.
pub(super) fn check_kind(path: &Path, kind: Document, bare_is_free: bool) -> Result<(), Error> {
    let refusal = |cause: String| Err(Error::input(format!("{}: {cause}; choose another name", path.display())));
    let has_content = !is_stream(path) && fs::metadata(path).is_ok_and(|file| file.is_file() && file.len() > 0);
    let is_free =
        path.extension().map_or(bare_is_free, |end| end == "json" && kind == Document::Diagram && bare_is_free);
    match (has_content.then(|| Document::of_file(path)), Document::of_name(path)) {
        (Some(Some(held)), _) if !kind.includes(held) => {
            refusal(format!("it holds {held}, which {kind} does not replace"))
        }
        (_, Some(named)) if !kind.includes(named) => refusal(format!("that is a name for {named}, and this is {kind}")),
        (Some(None), None) if !is_free => refusal(format!("it holds something else, which {kind} does not replace")),
        _ => Ok(()),
    }
}

fn is_stream(path: &Path) -> bool {
    decode::is_standard_stream(path) || ["/dev/stdout", "/dev/stderr"].map(Path::new).contains(&path)
}

#[cold]
fn naming(path: &Path, error: &io::Error) -> io::Error {
    io::Error::new(error.kind(), format!("{}: cannot write it: {}", path.display(), decode::describe(error)))
}

fn open(path: &Path) -> io::Result<(Box<dyn Write + Send>, Option<Replacement>)> {
    if decode::is_standard_stream(path) || path == Path::new("/dev/stdout") {
        return Ok((Box::new(output::stdout()), None));
    }
    if path == Path::new("/dev/stderr") {
        return Ok((Box::new(io::stderr()), None));
    }
    // Opening refuses a folder or a read-only file now, before the work is done.
    let permissions = match File::options().write(true).open(path) {
        Ok(file) if !file.metadata()?.is_file() => return Ok((Box::new(file), None)),
        Ok(file) => Some(file.metadata()?.permissions()),
        Err(error) if error.kind() == io::ErrorKind::NotFound => None,
        Err(error) => return Err(error),
    };
    let target = follow_links(path);
    let (file, temporary) = Temporary::beside(&target)?;
    if let Some(permissions) = permissions {
        // Some file systems have no permissions to keep.
        let _ = file.set_permissions(permissions);
    }
    Ok((Box::new(file), Some(Replacement { temporary, target })))
}

/// The file that a path leads to, which need not exist yet.
fn follow_links(path: &Path) -> PathBuf {
    const MAX_LINKS: usize = 40;
    let next = |link: &PathBuf| Some(link.parent()?.join(fs::read_link(link).ok()?));
    std::iter::successors(Some(path.to_owned()), next).take(MAX_LINKS).last().unwrap_or_default()
}
