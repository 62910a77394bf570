//! Source text, places in it, and messages about those places.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

use crate::limits::{Limit, LimitExceeded};

/// A decoded file, or a piece of text from the command line.
#[derive(Debug)]
pub(crate) struct Source {
    pub name: String,
    pub text: std::borrow::Cow<'static, str>,
}

impl Source {
    pub fn new(name: impl Into<String>, text: impl Into<std::borrow::Cow<'static, str>>) -> Arc<Source> {
        Arc::new(Source { name: name.into(), text: text.into() })
    }
}

/// A range of bytes in a source.
#[derive(Clone)]
pub(crate) struct Span {
    pub source: Arc<Source>,
    pub range: Range<usize>,
}

impl Span {
    pub fn new(source: &Arc<Source>, range: Range<usize>) -> Span {
        Span { source: source.clone(), range }
    }

    pub fn text(&self) -> &str {
        self.source.text.get(self.range.clone()).unwrap_or("")
    }

    pub fn place(&self) -> Place {
        let text = &*self.source.text;
        let (before, after) = text.split_at_checked(self.range.start).unwrap_or((text, ""));
        let line_start = before.rfind('\n').map_or(0, |at| at + 1);
        let line_end = before.len() + after.find('\n').unwrap_or(after.len());
        Place {
            file: self.source.name.clone(),
            line: before.matches('\n').count() + 1,
            column: before[line_start..].chars().count() + 1,
            width: self.text().lines().next().map_or(0, |first| first.chars().count()),
            line_text: text[line_start..line_end].to_owned(),
        }
    }
}

impl fmt::Debug for Span {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.place().fmt(f)
    }
}

/// Where a message points. Lines and columns count characters from 1.
#[derive(Clone, PartialEq, Eq)]
pub(crate) struct Place {
    pub file: String,
    pub line: usize,
    pub column: usize,
    pub width: usize,
    pub line_text: String,
}

impl Place {
    /// An empty margin, the line and its carets; nothing for a blank line.
    fn marked_line(&self) -> String {
        // The renderer measures all that it is given, and a line may be a whole file.
        const CONTEXT: usize = 200;
        let skipped = self.column.saturating_sub(CONTEXT + 1);
        let line: String = self.line_text.chars().skip(skipped).take(2 * CONTEXT).collect();
        let byte = |column: usize| line.char_indices().nth(column - skipped).map_or(line.len(), |(at, _)| at);
        let marked = byte(self.column - 1)..byte(self.column - 1 + self.width);
        if line.trim().is_empty() {
            return String::new();
        }
        let snippet = Snippet::source(&line).line_numbering(false).annotation(AnnotationKind::Primary.span(marked));
        Renderer::plain().render(&[Group::with_level(Level::ERROR).element(snippet)])
    }
}

impl fmt::Debug for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}:{}", self.file, self.line, self.column)
    }
}

/// One thing wrong with the input. It prints as `file:line:column: cause`, then the marked line.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Diagnostic {
    pub place: Box<Place>,
    pub message: String,
    pub help: Option<Box<str>>,
    /// The limit that the input is past, if raising one would help.
    pub limit: Option<Limit>,
}

impl Diagnostic {
    pub fn new(span: &Span, message: impl fmt::Display) -> Diagnostic {
        Diagnostic::at(span.place(), message)
    }

    pub fn at(place: Place, message: impl fmt::Display) -> Diagnostic {
        Diagnostic { place: Box::new(place), message: message.to_string(), help: None, limit: None }
    }

    pub fn over_limit(span: &Span, exceeded: LimitExceeded) -> Diagnostic {
        Diagnostic::new(span, exceeded).limited(exceeded.limit)
    }

    pub fn limited(self, limit: impl Into<Option<Limit>>) -> Diagnostic {
        Diagnostic { limit: limit.into(), ..self }
    }

    pub fn with_help(mut self, help: impl fmt::Display) -> Diagnostic {
        self.help = Some(help.to_string().into());
        self
    }

    /// Gives more particular help, if there is any.
    pub fn or_better(self, help: Option<impl fmt::Display>) -> Diagnostic {
        help.into_iter().fold(self, Diagnostic::with_help)
    }

    /// Adds "did you mean" if one of the known names is close to the misspelt one.
    pub fn suggesting<'a>(self, misspelt: &str, known: impl IntoIterator<Item = &'a str>) -> Diagnostic {
        self.or_better(closest(misspelt, known).map(|name| format!("did you mean `{name}`?")))
    }
}

/// The known name nearest to a misspelt one, if any is near.
pub(crate) fn closest<'a>(misspelt: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let tolerance = (misspelt.len() / 3).clamp(1, 4);
    known
        .into_iter()
        .filter(|name| name.len().abs_diff(misspelt.len()) <= tolerance && name.len() <= 100)
        .map(|name| (strsim::osa_distance(misspelt, name), name))
        .filter(|&(distance, _)| distance <= tolerance)
        .min()
        .map(|(_, name)| name)
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}: {}", self.place, self.message)?;
        self.place.marked_line().lines().skip(1).try_for_each(|line| write!(f, "\n {}", line.trim_end()))?;
        self.help.iter().try_for_each(|help| write!(f, "\n  help: {help}"))
    }
}

impl std::error::Error for Diagnostic {}

/// One or more things wrong with the input, in the order found.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Diagnostics(pub Vec<Diagnostic>);

impl Diagnostics {
    /// The limit that the first is about.
    pub fn limit(&self) -> Option<Limit> {
        self.0.first()?.limit
    }
}

impl From<Diagnostic> for Diagnostics {
    fn from(diagnostic: Diagnostic) -> Diagnostics {
        Diagnostics(vec![diagnostic])
    }
}

impl fmt::Display for Diagnostics {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let messages: Vec<String> = self.0.iter().map(Diagnostic::to_string).collect();
        f.write_str(&messages.join("\n"))
    }
}

impl std::error::Error for Diagnostics {}

#[cfg(test)]
mod tests {
    use super::*;

    fn marking(text: &str, word: &str) -> String {
        let start = text.rfind(word).unwrap();
        Diagnostic::new(&Span::new(&Source::new("t", text.to_owned()), start..start + word.len()), "no").to_string()
    }

    #[test]
    fn carets_stand_under_the_word_however_wide_the_text_before_it() {
        assert_eq!(marking("a\nh 漢字[0]; oops", "oops"), "t:2:10: no\n  | h 漢字[0]; oops\n  |            ^^^^");
        assert_eq!(marking("\te\u{301} 漢", "漢"), "t:1:5: no\n  |     e\u{301} 漢\n  |       ^^");
        assert_eq!(marking("Z --", ""), "t:1:5: no\n  | Z --\n  |     ^");
        assert_eq!(marking("Z\n", ""), "t:2:1: no");
        assert!(!marking("\u{1b}[2J oops", "oops").contains('\u{1b}'));
        let long = marking(&format!("{0} oops {0}", "é-".repeat(9_000)), "oops");
        let [_, line, carets] = long.lines().collect::<Vec<_>>()[..] else { panic!("{long}") };
        assert_eq!(line[..line.find("oops").unwrap()].chars().count(), carets.find("^^^^").unwrap());
        assert!(line.chars().count() < 160);
    }
}
