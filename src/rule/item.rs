//! What a library holds.

use std::sync::Arc;

use super::{Pattern, Rule, Symbols};
use crate::syntax::Span;
use crate::syntax::pattern::Side;
use crate::syntax::script::{Expr, Ident, Strategy};

/// Where an item stands, and its doc comment: the `##` lines above it.
#[derive(Clone, Debug)]
pub(crate) struct Origin {
    pub name: Ident,
    pub doc: String,
    pub span: Span,
    pub built_in: bool,
}

#[derive(Debug)]
pub(crate) struct RuleItem {
    pub origin: Origin,
    pub rule: Arc<Rule>,
}

/// A lemma's chain of links from its left side to its right.
#[derive(Debug)]
pub(crate) struct Derivation {
    /// The rule's symbols under the same ids, then the nodes of the diagrams in between.
    pub symbols: Symbols,
    pub links: Vec<ChainLink>,
}

#[derive(Debug)]
pub(crate) struct ChainLink {
    pub forward: Strategy,
    /// What follows `meets`; for `both`, a copy of `forward`.
    pub backward: Option<Strategy>,
    /// The diagram after the link. The last link's is the right side.
    pub goal: Pattern,
    pub span: Span,
}

#[derive(Debug)]
pub(crate) struct StrategyItem {
    pub origin: Origin,
    pub parameters: Vec<Ident>,
    pub body: Strategy,
}

#[derive(Debug)]
pub(crate) struct ShapeItem {
    pub origin: Origin,
    pub parameters: Vec<Ident>,
    pub body: Expr,
}

/// `test name { DIAGRAM } by STRATEGY`
#[derive(Debug)]
pub(crate) struct TestItem {
    pub origin: Origin,
    pub diagram: crate::diagram::Diagram,
    pub strategy: Strategy,
}

/// What a name in a strategy can stand for. Rules and strategies share their names.
#[derive(Clone, Debug)]
pub(crate) enum Callable {
    Rule(Arc<RuleItem>),
    Strategy(Arc<StrategyItem>),
}
