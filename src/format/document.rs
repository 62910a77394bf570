//! What sort of thing a file holds, by its name and by how it starts.

use std::fmt;
use std::io::Read;
use std::path::Path;

use super::Format;
use crate::syntax::{decode, outline};

/// Enough to get past a long opening comment.
const OPENING: u64 = 1 << 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Document {
    /// Or a circuit, or a code.
    Diagram,
    Library,
    Snapshots,
    Proof,
    Page,
    Svg,
    Latex,
    Dot,
    /// One of the last four, as the user chooses.
    Picture,
}

impl Document {
    pub fn of_name(path: &Path) -> Option<Document> {
        Some(match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
            // Anything may be kept as JSON.
            "json" => return None,
            "qasm" => Document::Diagram,
            "rules" => Document::Library,
            "snap" => Document::Snapshots,
            "proof" => Document::Proof,
            "html" | "htm" => Document::Page,
            "svg" => Document::Svg,
            "tex" | "tikz" | "sty" | "tikzstyles" => Document::Latex,
            "dot" | "gv" => Document::Dot,
            _ => return Format::of_name(path).map(|_| Document::Diagram),
        })
    }

    /// `None` for what zxp neither reads nor writes.
    pub fn of_file(path: &Path) -> Option<Document> {
        let mut opening = Vec::new();
        decode::open(path).ok()?.take(OPENING).read_to_end(&mut opening).ok()?;
        Document::of_text(&String::from_utf8_lossy(&opening))
    }

    pub(super) fn of_text(text: &str) -> Option<Document> {
        let first = first_line(text).to_ascii_lowercase();
        let starts = |marks: &[&str]| marks.iter().any(|mark| first.starts_with(mark));
        Some(match Format::of_content(text) {
            _ if starts(&["zxp proof "]) => Document::Proof,
            _ if text.lines().take(5).any(|line| line.starts_with("zxp snapshot ")) => Document::Snapshots,
            _ if starts(&["<!doctype html", "<html"]) => Document::Page,
            _ if starts(&["<svg", "<?xml"]) => Document::Svg,
            _ if starts(&["\\"]) => Document::Latex,
            _ if starts(&["graph ", "digraph "]) && first.ends_with('{') => Document::Dot,
            None | Some(Format::Zx) if outline(text).iter().any(|piece| piece.0.is_some()) => Document::Library,
            None if text.contains("\"zxp-diagram\"") => Document::Diagram,
            Some(Format::Json) if !text.contains("\"zxp-diagram\"") => return None,
            format => format.map(|_| Document::Diagram)?,
        })
    }

    pub fn includes(self, other: Document) -> bool {
        use Document::{Dot, Latex, Page, Picture, Svg};
        self == other || self == Picture && matches!(other, Page | Svg | Latex | Dot)
    }
}

/// The first that is no comment, in any of these languages.
pub(super) fn first_line(text: &str) -> &str {
    let is_comment = |line: &str| line.is_empty() || line.starts_with(['#', '%']) || line.starts_with("//");
    text.lines().map(str::trim).find(|line| !is_comment(line)).unwrap_or("")
}

impl fmt::Display for Document {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Document::Diagram => "a diagram or a circuit",
            Document::Library => "a library of rules",
            Document::Snapshots => "snapshots",
            Document::Proof => "a proof",
            Document::Page => "a web page",
            Document::Svg => "an SVG picture",
            Document::Latex => "LaTeX",
            Document::Dot => "a Graphviz picture",
            Document::Picture => "a picture",
        })
    }
}
