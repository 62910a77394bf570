//! Strategies as the interpreter runs them: names resolved, and every pattern planned.

use std::sync::Arc;

use super::function::{Function, VertexTest};
use super::value::Value;
use crate::rewrite::{Applier, LoneVertex, Plan, SymbolId};
use crate::rule::{NodeId, RuleItem};
use crate::syntax::Span;
use crate::syntax::script::Operator;

/// A place in the running strategy's frame of values.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Local(pub usize);

/// A named strategy or shape, by its index in the program.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct RoutineId(pub usize);

/// A place where a pattern is searched for. Each keeps its own cursor and statistics.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct SiteId(pub usize);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct RoutineKey {
    pub name: Arc<str>,
    pub is_shape: bool,
    pub built_in: bool,
    /// It was compiled for diagrams that are not channels.
    pub only_pure: bool,
}

/// Everything that has been compiled so far.
#[derive(Debug, Default)]
pub(super) struct Program {
    pub routines: Vec<Routine>,
    pub named: hashbrown::HashMap<RoutineKey, RoutineId>,
    pub sites: Vec<SiteInfo>,
    /// What compiles, but cannot be what was meant.
    pub warnings: Vec<(Span, &'static str)>,
}

#[derive(Debug)]
pub(super) struct SiteInfo {
    /// A rule's name, with `~` when reversed, or the place of a pattern.
    pub label: SiteLabel,
    pub rule: Option<Arc<RuleItem>>,
}

#[derive(Debug)]
pub(super) enum SiteLabel {
    Rule(String),
    Pattern(Span),
}

#[derive(Debug)]
pub(super) struct Routine {
    pub name: Arc<str>,
    pub locals: usize,
    /// A shape's body is an `Assert` of its condition.
    pub body: Node,
    pub may_fail: bool,
}

#[derive(Debug)]
pub(super) enum Node {
    Skip,
    Fail(Span),
    Rule(Box<RuleCall>),
    /// Each match of the rule in turn, until the rest succeeds.
    Any(Box<RuleCall>, Box<Node>),
    Call(RoutineId, Vec<Term>, Span),
    /// `undoes` when a part may fail after an earlier one has changed the diagram.
    Sequence {
        parts: Vec<Node>,
        undoes: bool,
    },
    Choice(Vec<Node>),
    Try(Box<Node>),
    Repeat(Box<Node>, Span),
    If(Term, Box<[Node; 2]>),
    Assert(Term),
    Let(Local, Term),
    With(Box<Selection>, Box<Node>),
    Each(Box<Selection>, Box<Node>),
    /// The end of a link in a derivation: succeeds if the diagram is the link's goal.
    Goal,
}

#[derive(Debug)]
pub(super) struct Term {
    pub kind: TermKind,
    pub span: Span,
}

#[derive(Debug)]
pub(super) enum TermKind {
    Constant(Value),
    /// A literal too long for an integer, which can only be meant in Z_p.
    Digits(String),
    Local(Local),
    Function(Function, Vec<Term>),
    Shape(RoutineId, Vec<Term>),
    Neg(Box<Term>),
    Not(Box<Term>),
    Binary(Operator, Box<[Term; 2]>),
    Index(Box<[Term; 2]>),
    List(Vec<Term>),
    Collect(Box<Term>, Box<Selection>),
    Some(Box<Selection>),
    Can(Box<Node>),
}

#[derive(Debug, Default)]
pub(super) struct Filter {
    pub condition: Option<Term>,
    pub order: Vec<Term>,
}

/// A conjunct of a `where` that is about one node, and so is tested as soon as that is placed.
#[derive(Clone, Copy, Debug)]
pub(super) struct Screen {
    pub node: NodeId,
    pub test: VertexTest,
    pub wanted: bool,
}

/// What a rule call and a selection by pattern have in common.
#[derive(Debug)]
pub(super) struct Search {
    pub site: SiteId,
    pub given: Vec<(SymbolId, Term)>,
    /// The symbols that are copied to locals before the filter runs.
    pub exposed: Vec<(SymbolId, Local)>,
    pub filter: Filter,
    pub screens: Vec<Screen>,
    /// Whether a miss stays a miss until the vertices involved change.
    pub same_question: bool,
    pub span: Span,
}

#[derive(Debug)]
pub(super) struct RuleCall {
    pub applier: Applier,
    pub search: Search,
    pub results: Vec<(SymbolId, Local)>,
    /// Nothing looks at the family's members, so they need not be spelt out.
    pub may_go_wholesale: bool,
}

#[derive(Debug)]
pub(super) enum Selection {
    Pattern {
        plan: Box<Plan>,
        search: Search,
        /// For `each`: the same pattern with its named vertices given, to see if a choice still holds.
        recheck: Option<Box<Plan>>,
        lone: Option<LoneVertex>,
    },
    List {
        list: Term,
        entry: Local,
        filter: Filter,
        span: Span,
    },
}

impl RuleCall {
    /// The rule's name, after `~` if it is used backwards.
    pub fn label(&self) -> String {
        self.applier.direction.label(&self.applier.rule.name)
    }
}

impl Selection {
    pub fn filter(&self) -> &Filter {
        match self {
            Selection::Pattern { search, .. } => &search.filter,
            Selection::List { filter, .. } => filter,
        }
    }

    pub fn span(&self) -> &Span {
        match self {
            Selection::Pattern { search, .. } => &search.span,
            Selection::List { span, .. } => span,
        }
    }

    /// The locals that a choice sets.
    pub fn locals(&self) -> impl Iterator<Item = Local> + '_ {
        let (exposed, entry) = match self {
            Selection::Pattern { search, .. } => (&search.exposed[..], None),
            Selection::List { entry, .. } => (&[][..], Some(*entry)),
        };
        exposed.iter().map(|exposed| exposed.1).chain(entry)
    }
}

impl Node {
    pub fn may_fail(&self, program: &Program) -> bool {
        match self {
            Node::Skip | Node::Try(_) | Node::Repeat(..) | Node::Assert(_) | Node::Let(..) | Node::Each(..) => false,
            Node::Fail(_) | Node::Rule(_) | Node::Any(..) | Node::With(..) | Node::Goal => true,
            Node::Call(routine, ..) => program.routines[routine.0].may_fail,
            Node::Sequence { parts, .. } => parts.iter().any(|part| part.may_fail(program)),
            Node::Choice(options) => options.iter().all(|option| option.may_fail(program)),
            Node::If(_, branches) => branches.iter().any(|branch| branch.may_fail(program)),
        }
    }

    pub fn may_change(&self) -> bool {
        match self {
            Node::Skip | Node::Fail(_) | Node::Assert(_) | Node::Let(..) | Node::Goal => false,
            Node::If(_, branches) => branches.iter().any(Node::may_change),
            _ => true,
        }
    }
}
