//! Syntax trees of a library's items.

use super::Span;
use super::pattern::Side;
use super::script::{Expr, Ident, Strategy};

#[derive(Clone, Debug)]
pub(crate) struct Item {
    /// For an import, the path.
    pub name: Ident,
    pub kind: ItemKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(crate) enum ItemKind {
    Import,
    /// With the links of its derivation, if any.
    Rule(Box<Equation>, Vec<WrittenLink>),
    Strategy(Vec<Ident>, Strategy),
    Shape(Vec<Ident>, Expr),
    /// The text of the diagram, and the strategy.
    Test(Span, Strategy),
}

/// `mixed lemma name where GUARD { LEFT = RIGHT }`
#[derive(Clone, Debug)]
pub(crate) struct Equation {
    pub mixed: bool,
    pub keyword: Ident,
    pub name: Ident,
    pub guard: Option<Expr>,
    pub left: Side,
    pub right: Side,
    pub span: Span,
}

/// `by FORWARD meets BACKWARD = { GOAL }`
#[derive(Clone, Debug)]
pub(crate) struct WrittenLink {
    pub forward: Strategy,
    pub backward: Option<Strategy>,
    /// The last link has none.
    pub goal: Option<Side>,
    pub span: Span,
}

impl Equation {
    /// The text on one line and without comments.
    pub fn one_line(&self) -> String {
        let mixed = if self.mixed { "mixed " } else { "" };
        let guard = self.guard.as_ref().map_or(String::new(), |guard| format!(" where {}", squeeze(guard.span.text())));
        let (left, right) = (one_line(&self.left), one_line(&self.right));
        format!("{mixed}{} {}{guard} {{ {left}  =  {right} }}", self.keyword.text, self.name.text)
    }
}

fn one_line(side: &Side) -> String {
    let statements = side.statements.iter().map(|statement| match &statement.kind {
        super::pattern::StatementKind::For(_, body) => {
            let header = &statement.span.source.text[statement.span.range.start..body.span.range.start];
            format!("{} {} }}", squeeze(header), one_line(body))
        }
        _ => squeeze(statement.span.text()),
    });
    if side.statements.is_empty() { "empty".to_owned() } else { statements.collect::<Vec<_>>().join("; ") }
}

fn squeeze(text: &str) -> String {
    let code = text.lines().map(|line| line.split('#').next().unwrap_or(line));
    code.flat_map(str::split_ascii_whitespace).collect::<Vec<_>>().join(" ")
}
