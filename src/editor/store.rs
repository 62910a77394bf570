//! Keeps each piece of work in a file of its own, after every change.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::{SystemTime, UNIX_EPOCH};

use serde::de::DeserializeOwned;

const FOLDER: &str = ".zxp-edit";

pub(super) struct Store {
    folder: PathBuf,
    /// The work in hand, once it has a file, and the lock that keeps another editor from it.
    held: Option<(u64, File)>,
}

/// Neither a link nor anything else that could lead out of the folder.
fn is_plain(path: &Path, is_kind: fn(&fs::Metadata) -> bool) -> bool {
    fs::symlink_metadata(path).is_ok_and(|found| is_kind(&found))
}

impl Store {
    pub fn new(root: &Path) -> Store {
        Store { folder: root.join(FOLDER), held: None }
    }

    fn path(&self, id: u64, extension: &str) -> PathBuf {
        self.folder.join(format!("{id}.{extension}"))
    }

    /// Each piece but the one in hand, with when it last changed in seconds since 1970. The latest is first.
    pub fn list(&self) -> Vec<(u64, u64)> {
        let entries = is_plain(&self.folder, fs::Metadata::is_dir).then(|| fs::read_dir(&self.folder).ok()).flatten();
        let piece = |entry: fs::DirEntry| {
            let id = entry.file_name().to_str()?.strip_suffix(".json")?.parse().ok()?;
            Some((entry.metadata().ok()?.modified().ok()?.duration_since(UNIX_EPOCH).ok()?, id))
        };
        let mut all: Vec<_> = entries.into_iter().flatten().flatten().filter_map(piece).collect();
        all.sort_unstable_by_key(|&piece| std::cmp::Reverse(piece));
        let others = all.into_iter().filter(|piece| self.held.as_ref().is_none_or(|held| held.0 != piece.1));
        others.map(|(changed, id)| (id, changed.as_secs())).collect()
    }

    pub fn read<T: DeserializeOwned>(&self, id: u64) -> Option<T> {
        let path = Some(self.path(id, "json"))
            .filter(|path| is_plain(path, fs::Metadata::is_file) && is_plain(&self.folder, fs::Metadata::is_dir))?;
        serde_json::from_slice(&fs::read(path).ok()?).ok()
    }

    /// Goes on in that piece's file, unless another editor has it. The next change then starts a new one.
    pub fn resume(&mut self, id: u64) {
        self.held = self.lock(id).ok().map(|lock| (id, lock));
    }

    /// The next change starts a new file.
    pub fn release(&mut self) {
        self.held = None;
    }

    fn lock(&self, id: u64) -> io::Result<File> {
        let path = self.path(id, "lock");
        let file = if is_plain(&path, fs::Metadata::is_file) { File::open(path) } else { File::create_new(path) }?;
        match file.try_lock() {
            Err(fs::TryLockError::WouldBlock) => Err(io::ErrorKind::WouldBlock.into()),
            // Some file systems have no locks.
            _ => Ok(file),
        }
    }

    pub fn keep(&mut self, json: &[u8]) -> io::Result<()> {
        if !is_plain(&self.folder, fs::Metadata::is_dir) {
            fs::create_dir(&self.folder)?;
            fs::write(self.folder.join(".gitignore"), "*\n")?;
        }
        let id = match self.held {
            Some((id, _)) => id,
            None => {
                let id = SystemTime::now().duration_since(UNIX_EPOCH).map_or(0, |time| time.as_micros() as u64);
                self.held.insert((id, self.lock(id)?)).0
            }
        };
        let mut file = tempfile::NamedTempFile::new_in(&self.folder)?;
        file.write_all(json)?;
        file.persist(self.path(id, "json")).map(drop).map_err(|refusal| refusal.error)
    }
}
