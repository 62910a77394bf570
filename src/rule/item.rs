//! What a library holds.

use std::sync::{Arc, OnceLock};

use super::compile::{self, Compiled, Division};
use super::{Pattern, Rule, Symbols};
use crate::limits::Limits;
use crate::syntax::item::ItemKind;
use crate::syntax::script::{Expr, Ident, Strategy};
use crate::syntax::{self, Diagnostic, Diagnostics, Span};

/// Where an item stands, and its doc comment: the `##` lines above it.
#[derive(Clone, Debug)]
pub(crate) struct Origin {
    pub name: Ident,
    pub doc: String,
    pub span: Span,
    pub built_in: bool,
}

impl Origin {
    pub(super) fn new(name: Ident, span: Span, built_in: bool) -> Origin {
        Origin { name, doc: syntax::doc_comment(&span), span, built_in }
    }

    pub fn file(&self) -> &str {
        &self.span.source.name
    }
}

#[derive(Debug)]
pub(crate) struct RuleItem {
    pub origin: Origin,
    pub rule: Arc<Rule>,
    /// Whether it has a `by`. That is a claim, until the derivation has been run.
    pub derived: bool,
    pub(super) derivation: OnceLock<Result<Arc<Derivation>, Diagnostics>>,
    divisions: Vec<Division>,
    primes_as_labels: Vec<Span>,
}

impl RuleItem {
    pub(super) fn new(origin: Origin, compiled: Compiled, derived: bool) -> RuleItem {
        let Compiled { rule, divisions, primes_as_labels, .. } = compiled;
        RuleItem { origin, rule: Arc::new(rule), derived, derivation: OnceLock::new(), divisions, primes_as_labels }
    }

    pub fn without_derivation(&self) -> RuleItem {
        let (origin, rule, derivation) = (self.origin.clone(), self.rule.clone(), OnceLock::new());
        RuleItem { origin, rule, derived: false, derivation, divisions: Vec::new(), primes_as_labels: Vec::new() }
    }

    /// Each divisor that can be zero while the guards hold, with values that show it, and each `p` that looks like a
    /// variable.
    pub fn lints(&self) -> Vec<Diagnostic> {
        let prime = |span| {
            Diagnostic::new(span, "`p` is the prime, so it is 0 in a label").with_help("a variable needs another name")
        };
        self.primes_as_labels.iter().map(prime).chain(compile::unguarded(&self.divisions, &self.rule)).collect()
    }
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

/// Names clash only within one of these.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Namespace {
    Callable,
    Shape,
    Test,
}

impl Namespace {
    pub const COUNT: usize = Self::ALL.len();
    pub const ALL: [Namespace; 3] = [Namespace::Callable, Namespace::Shape, Namespace::Test];
}

#[derive(Clone, Debug)]
pub(crate) enum Item {
    Rule(Arc<RuleItem>),
    Strategy(Arc<StrategyItem>),
    Shape(Arc<ShapeItem>),
    Test(Arc<TestItem>),
}

impl Item {
    /// `None` for an import.
    pub(super) fn compile(
        item: syntax::item::Item,
        built_in: bool,
        limits: &Limits,
    ) -> Result<Option<Item>, Diagnostics> {
        let origin = Origin::new(item.name, item.span, built_in);
        Ok(Some(match item.kind {
            ItemKind::Import => return Ok(None),
            ItemKind::Rule(equation, links) => {
                let compiled = Compiled::new(&equation)?;
                let derivation = (!links.is_empty()).then(|| compiled.derivation(links)).transpose()?;
                let mut item = RuleItem::new(origin, compiled, derivation.is_some());
                item.derivation = derivation.map_or_else(OnceLock::new, |derivation| Ok(Arc::new(derivation)).into());
                Item::Rule(Arc::new(item))
            }
            ItemKind::Strategy(parameters, body) => Item::Strategy(Arc::new(StrategyItem { origin, parameters, body })),
            ItemKind::Shape(parameters, body) => Item::Shape(Arc::new(ShapeItem { origin, parameters, body })),
            ItemKind::Test(text, strategy) => Item::Test(Arc::new(TestItem {
                origin,
                diagram: syntax::read_diagram_at(&text, None, limits)?,
                strategy,
            })),
        }))
    }

    pub fn origin(&self) -> &Origin {
        match self {
            Item::Rule(item) => &item.origin,
            Item::Strategy(item) => &item.origin,
            Item::Shape(item) => &item.origin,
            Item::Test(item) => &item.origin,
        }
    }

    pub fn name(&self) -> &str {
        &self.origin().name.text
    }

    /// The word that the item starts with, after any `mixed`.
    pub fn keyword(&self) -> &'static str {
        match self {
            Item::Rule(item) => item.rule.keyword.word(),
            Item::Strategy(_) => "strategy",
            Item::Shape(_) => "shape",
            Item::Test(_) => "test",
        }
    }

    pub fn namespace(&self) -> Namespace {
        match self {
            Item::Rule(_) | Item::Strategy(_) => Namespace::Callable,
            Item::Shape(_) => Namespace::Shape,
            Item::Test(_) => Namespace::Test,
        }
    }

    pub fn as_rule(&self) -> Option<&Arc<RuleItem>> {
        match self {
            Item::Rule(item) => Some(item),
            _ => None,
        }
    }
}
