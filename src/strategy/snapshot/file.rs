//! The stored form of snapshots, and their comparison.

use std::fmt;
use std::time::Duration;

use indexmap::IndexMap;

const MAGIC: &str = "zxp snapshot ";
const VERSION: u64 = 1;
const TITLE: &str = "== ";

/// The snapshots of one library file, by title.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Sheet(IndexMap<String, String>);

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum SheetError {
    #[error("{0}: expected `{MAGIC}{VERSION}`; this is not a snapshot file")]
    NotASheet(usize),
    #[error("{0}: this snapshot file has format version {1}, and this zxp reads only version {VERSION}; update zxp")]
    Newer(usize, u64),
    #[error("{0}: expected a new title, such as `{TITLE}test name`, or an indented line")]
    Damaged(usize),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Verdict {
    Same,
    /// With the lines that differ.
    Changed(String),
    /// With the lines that would be stored.
    Missing(String),
    /// Stored, but its item has gone.
    Obsolete,
}

impl Sheet {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Whether the snapshot is of a test whose strategy fails.
    pub fn records_failure(&self, title: &str) -> bool {
        self.0.get(title).is_some_and(|body| body.trim_start().starts_with("fails:"))
    }

    pub(super) fn add(&mut self, title: String, body: &str) {
        self.0.insert(title, body.lines().map(|line| format!("  {}\n", line.trim_end())).collect());
    }

    pub fn parse(text: &str) -> Result<Sheet, SheetError> {
        let mut lines = (1..).zip(text.lines().map(str::trim_end)).filter(|(_, line)| !line.is_empty()).peekable();
        if lines.next_if(|(_, line)| *line == "---").is_some() {
            lines.find(|(_, line)| *line == "---");
        }
        let (number, first) = lines.next().unwrap_or((1, ""));
        match first.strip_prefix(MAGIC).and_then(|version| version.parse().ok()) {
            Some(VERSION) => {}
            Some(version) if version > VERSION => return Err(SheetError::Newer(number, version)),
            _ => return Err(SheetError::NotASheet(number)),
        }
        let mut sheet = Sheet::default();
        for (number, line) in lines {
            match (line.strip_prefix(TITLE), sheet.0.last_mut()) {
                (None, Some((_, body))) if line.starts_with(' ') => body.extend([line, "\n"]),
                (Some(title), _) => {
                    if sheet.0.insert(title.to_owned(), String::new()).is_some() {
                        return Err(SheetError::Damaged(number));
                    }
                }
                (None, _) => return Err(SheetError::Damaged(number)),
            }
        }
        Ok(sheet)
    }

    /// The whole file. Its header is the one that `insta` expects, so Rust tests can share it.
    pub fn file_text(&self) -> String {
        format!("---\ndescription: Written by zxp test --update\n---\n{self}")
    }

    /// Each snapshot of this sheet, then each that only the stored one has.
    pub fn compare<'s>(&'s self, stored: &'s Sheet) -> impl Iterator<Item = (&'s str, Verdict)> {
        let current = self.0.iter().map(|(title, body)| {
            let verdict = match stored.0.get(title) {
                Some(old) if old == body => Verdict::Same,
                Some(old) => Verdict::Changed(diff(old, body)),
                None => Verdict::Missing(body.lines().map(|line| format!("+{line}\n")).collect()),
            };
            (&**title, verdict)
        });
        let obsolete = stored.0.keys().filter(|title| !self.0.contains_key(*title));
        current.chain(obsolete.map(|title| (&**title, Verdict::Obsolete)))
    }
}

/// Past the time allowed the diff is still right, but longer than it need be.
fn diff(old: &str, new: &str) -> String {
    similar::TextDiff::configure().timeout(Duration::from_secs(5)).diff_lines(old, new).unified_diff().to_string()
}

impl fmt::Display for Sheet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{MAGIC}{VERSION}")?;
        self.0.iter().try_for_each(|(title, body)| write!(f, "\n{TITLE}{title}\n{body}"))
    }
}
