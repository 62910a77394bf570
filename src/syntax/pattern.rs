//! Syntax trees of patterns.

use super::Span;
use super::script::{Expr, Ident};

/// The statements of one side of a rule, or of a strategy's pattern.
#[derive(Clone, Debug)]
pub(crate) struct Side {
    pub statements: Vec<Statement>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(crate) struct Statement {
    pub kind: StatementKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(crate) enum StatementKind {
    Empty,
    /// Each edge joins the elements before and after it.
    Chain(Vec<Element>, Vec<WrittenEdge>),
    Scalar(Expr),
    For(Box<Header>, Side),
}

/// What stands between `for` and `{`.
#[derive(Clone, Debug)]
pub(crate) struct Header {
    pub first: Ident,
    pub second: Option<(Pairing, Ident)>,
    /// `in xs`: the indices run over the legs of a rest.
    pub rest: Option<Ident>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Pairing {
    /// `i < j`
    Below,
    /// `i, k`
    Across,
}

/// `name`, `name[i]`, `name...`, `name: kind` or a kind alone.
#[derive(Clone, Debug)]
pub(crate) struct Element {
    pub name: Option<Ident>,
    pub index: Option<Ident>,
    pub is_rest: bool,
    pub kind: Option<Kind>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(crate) enum Kind {
    Z(Option<Box<[Expr; 2]>>),
    X(Option<Box<[Expr; 2]>>),
    Ground,
    Star,
    Wire,
}

#[derive(Clone, Debug)]
pub(crate) struct WrittenEdge {
    pub kind: Connector,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(crate) enum Connector {
    Plain,
    H(Option<Expr>),
    E(Expr),
    /// `-M(w)->`
    Forwards(Expr),
    /// `<-M(w)-`
    Backwards(Expr),
    Bundle(Expr),
}
