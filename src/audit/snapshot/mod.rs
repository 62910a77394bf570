//! Snapshot tests: what a library's items do, as text to store and compare.

mod file;
mod record;
mod sample;
#[cfg(test)]
mod tests;

pub(crate) use file::{Change, SnapshotError, SnapshotFile};
pub(crate) use record::Recorder;

/// The two snapshot files that a library file can have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Suite {
    /// Its `test` items.
    Tests,
    /// Its rules and strategies, on inputs that are made up for them.
    Samples,
}

impl Suite {
    /// Beside the library file.
    pub const FOLDER: &str = "snapshots";

    /// What follows the name of the library file in the name of the snapshot file.
    pub fn suffix(self) -> &'static str {
        match self {
            Suite::Tests => ".snap",
            Suite::Samples => ".samples.snap",
        }
    }

    pub fn path(self, library: &std::path::Path) -> std::path::PathBuf {
        let mut name = library.file_name().unwrap_or_default().to_owned();
        name.push(self.suffix());
        library.with_file_name(Self::FOLDER).join(name)
    }
}

/// The path and text of each snapshot file of the built-in library.
pub(crate) const BUILT_IN_SNAPSHOTS: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/built_in_snap.rs"));
