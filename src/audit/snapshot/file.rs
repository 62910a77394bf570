//! The stored form of snapshots, and their comparison.

use std::fmt;
use std::time::Duration;

use indexmap::IndexMap;

const MAGIC: &str = "zxp snapshot ";
const VERSION: u64 = 1;
const TITLE: &str = "== ";

/// The snapshots of one library file, by title.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct SnapshotFile(IndexMap<String, String>);

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum SnapshotError {
    #[error("{0}: expected `{MAGIC}{VERSION}`; this is not a snapshot file")]
    NotASnapshotFile(usize),
    #[error("{0}: this snapshot file has format version {1}, and this zxp reads only version {VERSION}; update zxp")]
    Newer(usize, u64),
    #[error("{0}: expected a new title, such as `{TITLE}test name`, or an indented line")]
    Damaged(usize),
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Change {
    Same,
    /// With the lines that differ.
    Changed(String),
    /// With the lines that would be stored.
    Missing(String),
    /// Stored, but its item has gone.
    Obsolete,
}

impl Change {
    /// What it is called, or what an update does about it.
    pub fn word(&self, updating: bool) -> &'static str {
        let words = match self {
            Change::Same => ["same", "kept"],
            Change::Changed(_) => ["changed", "updated"],
            Change::Missing(_) => ["missing", "added"],
            Change::Obsolete => ["obsolete", "removed"],
        };
        words[usize::from(updating)]
    }

    pub fn diff(&self) -> Option<&str> {
        if let Change::Changed(diff) | Change::Missing(diff) = self { Some(diff) } else { None }
    }
}

impl SnapshotFile {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Why the strategy fails, for the snapshot of a test in which it does.
    pub fn failure(&self, title: &str) -> Option<&str> {
        Some(self.0.get(title)?.trim_start().strip_prefix("fails:")?.trim())
    }

    pub(super) fn add(&mut self, title: String, body: &str) {
        self.0.insert(title, body.lines().map(|line| format!("  {}\n", line.trim_end())).collect());
    }

    pub fn parse(text: &str) -> Result<SnapshotFile, SnapshotError> {
        let mut lines = (1..).zip(text.lines().map(str::trim_end)).filter(|(_, line)| !line.is_empty()).peekable();
        if lines.next_if(|(_, line)| *line == "---").is_some() {
            lines.find(|(_, line)| *line == "---");
        }
        let (number, first) = lines.next().unwrap_or((1, ""));
        match first.strip_prefix(MAGIC).and_then(|version| version.parse().ok()) {
            Some(VERSION) => {}
            Some(version) if version > VERSION => return Err(SnapshotError::Newer(number, version)),
            _ => return Err(SnapshotError::NotASnapshotFile(number)),
        }
        let mut snapshots = SnapshotFile::default();
        for (number, line) in lines {
            match (line.strip_prefix(TITLE), snapshots.0.last_mut()) {
                (None, Some((_, body))) if line.starts_with(' ') => body.extend([line, "\n"]),
                (Some(title), _) => {
                    if snapshots.0.insert(title.to_owned(), String::new()).is_some() {
                        return Err(SnapshotError::Damaged(number));
                    }
                }
                (None, _) => return Err(SnapshotError::Damaged(number)),
            }
        }
        Ok(snapshots)
    }

    /// The whole file. Its header is the one that `insta` expects, so Rust tests can share it.
    pub fn file_text(&self) -> String {
        format!("---\ndescription: Written by zxp test --update\n---\n{self}")
    }

    /// Each snapshot of this file, then each that only the stored one has.
    pub fn compare<'s>(&'s self, stored: &'s SnapshotFile) -> impl Iterator<Item = (&'s str, Change)> {
        let current = self.0.iter().map(|(title, body)| {
            let change = match stored.0.get(title) {
                Some(old) if old == body => Change::Same,
                Some(old) => Change::Changed(diff(old, body)),
                None => Change::Missing(body.lines().map(|line| format!("+{line}\n")).collect()),
            };
            (&**title, change)
        });
        let obsolete = stored.0.keys().filter(|title| !self.0.contains_key(*title));
        current.chain(obsolete.map(|title| (&**title, Change::Obsolete)))
    }
}

/// Past the time allowed the diff is still right, but longer than it need be.
fn diff(old: &str, new: &str) -> String {
    similar::TextDiff::configure().timeout(Duration::from_secs(5)).diff_lines(old, new).unified_diff().to_string()
}

impl fmt::Display for SnapshotFile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{MAGIC}{VERSION}")?;
        self.0.iter().try_for_each(|(title, body)| write!(f, "\n{TITLE}{title}\n{body}"))
    }
}
