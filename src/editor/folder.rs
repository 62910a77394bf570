//! The files that the editor may touch: those under the folder where it was started, and the one on its command line.

use std::fs::{self, File};
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use super::server::MOST_BODY_BYTES;
use crate::api::{Document, Error, decode};

pub(super) struct Folder {
    pub root: PathBuf,
    named: Option<PathBuf>,
}

/// Tells whether a file's bytes have changed.
pub(super) fn fingerprint(bytes: &[u8]) -> String {
    format!("{}-{:x}", bytes.len(), BuildHasherDefault::<DefaultHasher>::default().hash_one(bytes))
}

/// With every link followed. The file need not exist, but a link that leads nowhere has no such path.
fn real(path: &Path) -> Option<PathBuf> {
    match fs::symlink_metadata(path) {
        Ok(_) => fs::canonicalize(path).ok(),
        Err(_) => Some(real(path.parent()?)?.join(path.file_name()?)),
    }
}

fn failure(name: &str, cause: &io::Error) -> Error {
    Error::input(decode::describe(cause)).about(name)
}

impl Folder {
    pub fn here(named: Option<&Path>) -> Result<Folder, Error> {
        let root = fs::canonicalize(".").map_err(|cause| failure("the current folder", &cause))?;
        Ok(Folder { named: named.and_then(|path| real(&root.join(path))), root })
    }

    /// The real path, if that may be touched.
    pub fn resolve(&self, name: impl AsRef<Path>) -> Result<PathBuf, Error> {
        let path = real(&self.root.join(&name))
            .filter(|path| path.starts_with(&self.root) || self.named.as_ref() == Some(path));
        let why = "this is outside the folder where `zxp edit` was started";
        path.ok_or_else(|| Error::input(why).about(name.as_ref().display()))
    }

    /// One name for all the ways to spell a path.
    pub fn name_of(&self, name: impl AsRef<Path>) -> Result<String, Error> {
        let path = self.resolve(name)?;
        Ok(path.strip_prefix(&self.root).unwrap_or(&path).to_string_lossy().into_owned())
    }

    /// `None` if there is no such file.
    pub fn read(&self, name: &str) -> Result<Option<Vec<u8>>, Error> {
        const LARGEST: u64 = MOST_BODY_BYTES as u64 / 2;
        let path = self.resolve(name)?;
        match fs::metadata(&path) {
            Err(cause) if cause.kind() == io::ErrorKind::NotFound => return Ok(None),
            Ok(file) if !file.is_file() => return Err(Error::input("this is not a file").about(name)),
            _ => {}
        }
        let mut bytes = Vec::new();
        File::open(&path)
            .and_then(|file| file.take(LARGEST + 1).read_to_end(&mut bytes))
            .map_err(|cause| failure(name, &cause))?;
        if bytes.len() as u64 > LARGEST {
            return Err(Error::input(format_args!("the editor opens files of up to {} MiB", LARGEST >> 20)).about(name));
        }
        Ok(Some(bytes))
    }

    /// Puts a whole file in place, if what is there still has this fingerprint, or if nothing is and none is given.
    /// `false` if that is not so.
    pub fn write(&self, name: &str, bytes: &[u8], expected: Option<&str>) -> Result<bool, Error> {
        let (path, failed) = (self.resolve(name)?, |cause: io::Error| failure(name, &cause));
        let inside = path.strip_prefix(&self.root).ok().filter(|_| self.named.as_ref() != Some(&path));
        if inside.is_some_and(|path| path.iter().any(|part| part.as_encoded_bytes().starts_with(b"."))) {
            return Err(Error::input("the editor writes no hidden file").about(name));
        }
        let permissions = fs::metadata(&path).ok().map(|file| file.permissions());
        if permissions.as_ref().is_some_and(fs::Permissions::readonly) {
            return Err(Error::input("the file is read-only").about(name));
        }
        let folder = path
            .parent()
            .filter(|folder| folder.is_dir())
            .ok_or_else(|| Error::input("there is no such folder").about(name))?;
        let mut file = tempfile::Builder::new()
            .prefix(".zxp-")
            .suffix(".tmp")
            .make_in(folder, |path| File::create_new(path))
            .map_err(failed)?;
        // Some file systems have no permissions to keep.
        let _ = permissions.map(|permissions| file.as_file().set_permissions(permissions));
        file.write_all(bytes).and_then(|()| file.as_file().sync_all()).map_err(failed)?;
        let present = self.read(name)?.map(|bytes| fingerprint(&bytes));
        if present.is_some() && present.as_deref() != expected {
            return Ok(false);
        }
        let placed = if present.is_some() { file.persist(&path) } else { file.persist_noclobber(&path) };
        placed.map(|_| true).map_err(|refusal| failed(refusal.error))
    }

    /// Some of the files that may be opened, the nearest first.
    pub fn list(&self) -> Vec<String> {
        const MOST_ENTRIES: usize = 20_000;
        let (mut names, mut folders, mut budget) =
            (Vec::new(), std::collections::VecDeque::from([self.root.clone()]), 0..MOST_ENTRIES);
        while let Some(folder) = folders.pop_front() {
            let mut entries: Vec<_> =
                fs::read_dir(folder).into_iter().flatten().flatten().zip(&mut budget).map(|pair| pair.0).collect();
            entries.sort_by_key(fs::DirEntry::file_name);
            for entry in entries.iter().filter(|entry| !entry.file_name().as_encoded_bytes().starts_with(b".")) {
                let path = entry.path();
                let is_readable =
                    matches!(Document::of_name(&path), Some(Document::Diagram | Document::Library | Document::Proof));
                if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                    folders.extend(
                        (!["target", "node_modules"].iter().any(|built| path.ends_with(built))).then_some(path),
                    );
                } else if is_readable || path.extension().is_some_and(|end| end == "json") {
                    names.extend(self.name_of(&path));
                }
            }
        }
        names
    }
}
