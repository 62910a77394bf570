//! A view of pest's tree with source spans and without punctuation.

use std::ops::Range;

use pest::iterators::{Pair, Pairs};

use super::prepare::Nesting;
use super::{Parsed, Rule, error};
use crate::syntax::Span;
use crate::syntax::script::Ident;

/// The piece of a source that is being parsed.
pub(super) struct Text<'t> {
    pub span: &'t Span,
    /// The span's text without its comments.
    pub code: &'t str,
    pub nesting: Nesting,
}

impl Text<'_> {
    pub fn span_of(&self, range: Range<usize>) -> Span {
        let offset = self.span.range.start;
        Span::new(&self.span.source, offset + range.start..offset + range.end)
    }
}

#[derive(Clone)]
pub(super) struct Node<'t> {
    pair: Pair<'t, Rule>,
    text: &'t Text<'t>,
    /// The operators of the expressions round this node.
    operators: usize,
}

impl<'t> Node<'t> {
    pub fn rule(&self) -> Rule {
        self.pair.as_rule()
    }

    pub fn as_str(&self) -> &'t str {
        self.pair.as_str().trim_ascii_end()
    }

    pub fn span(&self) -> Span {
        let start = self.pair.as_span().start();
        self.text.span_of(start..start + self.as_str().len())
    }

    /// All the text being parsed, up to its last token.
    pub fn whole_text(&self) -> Span {
        self.text.span_of(0..self.text.code.trim_ascii_end().len())
    }

    /// The text from the end of an earlier node to the start of this one.
    pub fn gap_since(&self, earlier: &Span) -> &'t str {
        &self.text.code[earlier.range.end - self.text.span.range.start..self.pair.as_span().start()]
    }

    pub fn ident(&self) -> Ident {
        Ident { text: self.as_str().to_owned(), span: self.span() }
    }

    pub fn children(self) -> Children<'t> {
        Children { pairs: self.pair.into_inner(), text: self.text, operators: self.operators }
    }

    /// The children of a chain of operators, each of which may add a level to the tree.
    pub fn operands(self) -> Parsed<Children<'t>> {
        let is_operand = |child: &Node<'_>| matches!(child.rule(), Rule::sum | Rule::operand);
        let own = match self.rule() {
            Rule::operand => self.clone().children().count() - 1,
            _ => self.clone().children().filter(|child| !is_operand(child)).count(),
        };
        let operators = self.operators + own;
        self.text.nesting.check_operators(operators, || self.span())?;
        Ok(Children { operators, ..self.children() })
    }
}

#[derive(Clone)]
pub(super) struct Children<'t> {
    pairs: Pairs<'t, Rule>,
    text: &'t Text<'t>,
    operators: usize,
}

impl<'t> Children<'t> {
    pub fn top(pairs: Pairs<'t, Rule>, text: &'t Text<'t>) -> Children<'t> {
        Children { pairs, text, operators: 0 }
    }

    /// The next child, which the grammar demands.
    pub fn one(&mut self) -> Node<'t> {
        self.next().expect("the grammar demands another child")
    }

    pub fn next_if(&mut self, wanted: impl FnOnce(&Node<'t>) -> bool) -> Option<Node<'t>> {
        let mut ahead = self.clone();
        let node = ahead.next().filter(wanted)?;
        *self = ahead;
        Some(node)
    }

    /// The next child, if it is of that rule.
    pub fn optional(&mut self, rule: Rule) -> Option<Node<'t>> {
        self.next_if(|node| node.rule() == rule)
    }
}

impl<'t> Iterator for Children<'t> {
    type Item = Node<'t>;

    fn next(&mut self) -> Option<Node<'t>> {
        let pair = self.pairs.find(|pair| pair.as_rule() != Rule::EOI && error::token(pair.as_rule()).is_none())?;
        Some(Node { pair, text: self.text, operators: self.operators })
    }
}
