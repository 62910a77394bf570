//! A checked rule: two patterns over one table of symbols.
//!
//! Shorthand is gone. `-M(w)->` is two H-edges and a `wire`; a `wire` beside a plain edge is
//! removed unless it closes a circle; and `u -H- xs...`, or any rest whose edge is not plain on
//! some side, is a family of open ends `xs[i]` on both sides.

use super::{Guard, Integer, Label, ScalarExpr};

macro_rules! ids {
    ($($(#[$doc:meta])* $name:ident),*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub(crate) struct $name(pub usize);
    )*};
}

ids! {
    /// A `for` index, such as `i`.
    FamilyId,
    /// A variable in Z_p, such as `a` or `w[i]`.
    VarId,
    /// A declared vertex. A name on both sides is one node.
    NodeId,
    /// An open end, such as `x` or `n[i]`.
    EndId,
    /// Any number of open ends, such as `xs...` or `rest[i]...`.
    RestId
}

/// Which way a rule is used.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Direction {
    /// Left to right.
    Forward,
    /// Right to left, written `~name`.
    Backward,
}

impl Direction {
    /// A rule's name as a strategy writes it for this direction.
    pub(crate) fn label(self, name: &str) -> String {
        format!("{}{name}", if self == Direction::Backward { "~" } else { "" })
    }

    pub(crate) fn reversed(self) -> Direction {
        match self {
            Direction::Forward => Direction::Backward,
            Direction::Backward => Direction::Forward,
        }
    }
}

/// How often a statement or a symbol occurs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Scope {
    Once,
    /// `for i`
    Each(FamilyId),
    /// `for i < j`
    Pairs(FamilyId),
    /// `for i, k`
    Product(FamilyId, FamilyId),
}

/// One pass through a scope.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Turn {
    pub first: usize,
    pub second: usize,
    /// The number of this pass, from 0.
    pub number: usize,
}

impl Scope {
    /// Every pass, given each family's size. The second index runs fastest.
    pub fn turns(self, counts: &[usize]) -> impl Iterator<Item = Turn> + use<> {
        let (firsts, seconds, above) = match self {
            Scope::Once => (1, 1, false),
            Scope::Each(f) => (counts[f.0], 1, false),
            Scope::Pairs(f) => (counts[f.0], counts[f.0], true),
            Scope::Product(f, g) => (counts[f.0], counts[g.0], false),
        };
        (0..firsts)
            .flat_map(move |first| (if above { first + 1 } else { 0 }..seconds).map(move |second| (first, second)))
            .enumerate()
            .map(|(number, (first, second))| Turn { first, second, number })
    }

    /// The number of passes.
    pub fn size(self, counts: &[usize]) -> usize {
        match self {
            Scope::Once => 1,
            Scope::Each(f) => counts[f.0],
            Scope::Pairs(f) => counts[f.0].saturating_mul(counts[f.0].saturating_sub(1)) / 2,
            Scope::Product(f, g) => counts[f.0].saturating_mul(counts[g.0]),
        }
    }
}

/// Which copy of a symbol a statement means.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Index {
    /// The symbol's scope is `Once`.
    Only,
    /// The copy at the statement's first index. In an `Each` scope, every member symbol has this.
    First,
    /// The copy at the statement's second index.
    Second,
    /// An anonymous vertex of a `Pairs` or `Product` scope, which has a copy for each pass.
    Turn,
}

impl Index {
    #[inline]
    pub fn at(self, turn: Turn) -> usize {
        match self {
            Index::Only => 0,
            Index::First => turn.first,
            Index::Second => turn.second,
            Index::Turn => turn.number,
        }
    }
}

/// A variable, node, open end or rest. Names are distinct across all four tables of a rule.
#[derive(Clone, Debug)]
pub(crate) struct Symbol {
    /// Without its index. What the text leaves unnamed is called `_1`, `_2`, … in order.
    pub name: String,
    pub anonymous: bool,
    /// Only nodes can have `Pairs` or `Product`.
    pub scope: Scope,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum NodeKind {
    Z(Label, Label),
    X(Label, Label),
    Ground,
    Star,
    Wire,
    /// Only in a strategy's pattern: a name with no kind is any vertex, even a boundary.
    Any,
}

/// A declared vertex, in its node's scope.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct PatternVertex {
    pub node: NodeId,
    pub kind: NodeKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Terminal {
    Node(NodeId, Index),
    /// Each copy of an open end has exactly one edge on each side, in the end's own scope.
    End(EndId, Index),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Link {
    Plain,
    H(Label),
    /// `-E(w)-` that is not between two distinct green nodes: exactly `H(w)` times √p.
    E(Label),
    /// `-E(w)-` between two distinct green nodes: absent at 0, and merged when it is written.
    Phase(Label),
    /// `-[n]-`, only between spider nodes.
    Bundle(Integer),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct PatternEdge {
    pub scope: Scope,
    /// If exactly one terminal is an open end, it is the second.
    pub ends: [Terminal; 2],
    pub link: Link,
}

/// `node -- rest...`: plain, once on each side, on a spider of the rest's own scope.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct PatternRest {
    pub node: NodeId,
    pub rest: RestId,
}

/// One side of a rule. Lists are in the order written.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Pattern {
    pub vertices: Vec<PatternVertex>,
    pub edges: Vec<PatternEdge>,
    pub rests: Vec<PatternRest>,
    /// Factors, multiplied together. The √p of each `E` and `Phase` edge is not among them.
    pub scalars: Vec<(Scope, ScalarExpr)>,
}

/// The names that a rule's patterns use, indexed by their ids.
#[derive(Clone, Debug, Default)]
pub(crate) struct Symbols {
    /// The index names. The family of a labelled rest `xs...` is called `xs`.
    pub families: Vec<String>,
    pub vars: Vec<Symbol>,
    pub nodes: Vec<Symbol>,
    pub ends: Vec<Symbol>,
    pub rests: Vec<Symbol>,
    /// Only in a derivation: the rests that some diagram in between takes leg by leg. The last families and
    /// the last open ends stand for them, one each. An [`Instance`](super::Instance) has no entries for those.
    pub unrolled: Vec<RestId>,
}

/// The keyword that introduced a rule. It is a claim, and earns no trust.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Keyword {
    Define,
    Axiom,
    Lemma,
    Rule,
}

impl Keyword {
    pub fn word(self) -> &'static str {
        match self {
            Keyword::Define => "define",
            Keyword::Axiom => "axiom",
            Keyword::Lemma => "lemma",
            Keyword::Rule => "rule",
        }
    }

    pub fn from_word(word: &str) -> Option<Keyword> {
        [Keyword::Define, Keyword::Axiom, Keyword::Lemma, Keyword::Rule]
            .into_iter()
            .find(|keyword| keyword.word() == word)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Rule {
    pub name: String,
    pub keyword: Keyword,
    /// Holds for channels only: it is marked `mixed` or has a `ground`.
    pub mixed: bool,
    pub symbols: Symbols,
    /// Conjuncts, over variables of scope `Once`.
    pub guards: Vec<Guard>,
    pub left: Pattern,
    pub right: Pattern,
    /// The item on one line, without its derivation. It parses back to this rule.
    pub statement: String,
}

impl Rule {
    /// The side that is matched, and the side that is written.
    pub fn sides(&self, direction: Direction) -> (&Pattern, &Pattern) {
        match direction {
            Direction::Forward => (&self.left, &self.right),
            Direction::Backward => (&self.right, &self.left),
        }
    }
}

/// A strategy's pattern: nodes and `Plain` or `H` edges, all of scope `Once`.
#[derive(Clone, Debug)]
pub(crate) struct Query {
    pub symbols: Symbols,
    pub pattern: Pattern,
}
