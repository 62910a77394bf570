//! Finds a library's items without parsing them.

use std::ops::Range;

use super::Span;
use super::zx::first_word;

/// The start of an item: its keyword, without `mixed`, and its name. An import's name is empty.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Heading<'t> {
    pub keyword: &'t str,
    pub name: &'t str,
}

pub(crate) const ITEM_KEYWORDS: [&str; 8] = ["define", "axiom", "lemma", "rule", "strategy", "shape", "test", "import"];

/// Words that can follow a name inside an item, where that name may happen to be `rule` or `test`.
const CONNECTIVES: [&str; 13] =
    ["at", "as", "in", "where", "order", "by", "meets", "then", "else", "do", "and", "or", "for"];

impl<'t> Heading<'t> {
    /// The heading that the text starts with, if its keyword and name are on one line.
    pub fn of(text: &'t str) -> Option<Heading<'t>> {
        let text = if first_word(text) == "mixed" { text["mixed".len()..].trim_start() } else { text };
        let keyword = Some(first_word(text)).filter(|word| ITEM_KEYWORDS.contains(word))?;
        let rest = text[keyword.len()..].trim_start_matches([' ', '\t']);
        let name = first_word(rest);
        let fits = if keyword == "import" { rest.starts_with('"') } else { !name.is_empty() };
        (fits && !CONNECTIVES.contains(&name)).then_some(Heading { keyword, name })
    }
}

/// Cuts the text before each heading in the first column. Only the first piece can lack a heading.
pub(crate) fn outline(text: &str) -> Vec<(Option<Heading<'_>>, Range<usize>)> {
    let mut pieces = vec![(Heading::of(text), 0..text.len())];
    for (line_end, _) in text.match_indices('\n') {
        if let Some(heading) = Heading::of(&text[line_end + 1..])
            && !ends_with_mixed(&text[..line_end])
        {
            let last = pieces.len() - 1;
            pieces[last].1.end = line_end;
            pieces.push((Some(heading), line_end + 1..text.len()));
        }
    }
    pieces
}

/// Whether the last word is a `mixed` that belongs to the next line's rule.
fn ends_with_mixed(text: &str) -> bool {
    let line = text.trim_end().rsplit('\n').next().unwrap_or("");
    line.split('#').next().and_then(|code| code.split_whitespace().next_back()) == Some("mixed")
}

/// The `##` lines directly above an item, without the marks.
pub(crate) fn doc_comment(item: &Span) -> String {
    let before = item.source.text[..item.range.start].trim_end_matches([' ', '\t']);
    let above = before.strip_suffix('\n').unwrap_or("").rsplit('\n').map(str::trim);
    let comments = above.take_while(|line| line.starts_with('#'));
    let mut lines: Vec<&str> = comments.filter_map(|line| line.strip_prefix("##")).map(str::trim).collect();
    lines.reverse();
    lines.join("\n")
}
