//! Syntax trees of strategies and of the expressions that rules and strategies share.

use super::{Span, pattern::Side};

/// A name as written, with its place.
#[derive(Clone, Debug)]
pub(crate) struct Ident {
    pub text: String,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(crate) struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(crate) enum ExprKind {
    /// Decimal digits, of any length.
    Number(String),
    Name(String),
    /// `w[i]`
    Index(Box<Expr>, Box<Expr>),
    Call(Ident, Vec<Expr>),
    Neg(Box<Expr>),
    Not(Box<Expr>),
    Binary(Operator, Box<Expr>, Box<Expr>),
    /// `[a, b]`
    List(Vec<Expr>),
    /// `[value for SELECTION]`
    Collect(Box<Expr>, Box<Selection>),
    /// `some SELECTION`; `no SELECTION` is its negation.
    Some(Box<Selection>),
    /// `can STRATEGY`
    Can(Box<Strategy>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Operator {
    Add,
    Sub,
    Mul,
    Div,
    Rem,
    Pow,
    Eq,
    Ne,
    Lt,
    Le,
    Gt,
    Ge,
    And,
    Or,
}

/// `where CONDITION order by KEY, KEY`, both parts optional.
#[derive(Clone, Debug, Default)]
pub(crate) struct Filter {
    pub condition: Option<Expr>,
    pub order: Vec<Expr>,
}

/// What `with`, `each`, `some` and `[… for …]` range over.
#[derive(Clone, Debug)]
pub(crate) struct Selection {
    pub range: Range,
    pub filter: Filter,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(crate) enum Range {
    /// `{ u: Z(_, b) -H(w)- n }`
    Pattern(Side),
    /// `n in LIST`
    List(Ident, Expr),
}

#[derive(Clone, Debug)]
pub(crate) struct Strategy {
    pub kind: StrategyKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(crate) enum StrategyKind {
    Skip,
    Fail,
    Call(Box<Call>),
    /// `s; t; …`, with two or more parts.
    Sequence(Vec<Strategy>),
    /// `s | t | …`, with two or more parts.
    Choice(Vec<Strategy>),
    Try(Box<Strategy>),
    Repeat(Box<Strategy>),
    If(Expr, Box<Strategy>, Option<Box<Strategy>>),
    Assert(Expr),
    Let(Ident, Expr),
    With(Box<Selection>, Box<Strategy>),
    Each(Box<Selection>, Box<Strategy>),
}

/// `any ~name(ARGUMENTS) at u, v where … order by … as (v = fresh)`: a rule or a named strategy.
#[derive(Clone, Debug)]
pub(crate) struct Call {
    pub any: bool,
    pub reversed: bool,
    pub name: Ident,
    pub arguments: Vec<Argument>,
    pub at: Vec<Expr>,
    pub filter: Filter,
    /// Pairs of the rule's name for a thing and the strategy's name for it. `as m` is `as (m = m)`.
    pub results: Vec<(Ident, Ident)>,
}

/// `name = value`, or a value alone.
#[derive(Clone, Debug)]
pub(crate) struct Argument {
    pub name: Option<Ident>,
    pub value: Expr,
}
