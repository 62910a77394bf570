//! Compiles a pattern, once, into the order in which the matcher looks for its parts.

mod grounded;
mod lone;
mod order;
mod parameters;

pub(crate) use grounded::GroundedFamily;
pub(crate) use lone::LoneVertex;
pub(crate) use order::{Op, Origin};
pub(crate) use parameters::Unplannable;

use super::host::{Outline, Sorts};
use crate::diagram::{Phase, VertexKind};
use crate::rule::{
    EndId, FamilyId, Guard, Index, Label, Link, NodeId, NodeKind, Pattern, PatternEdge, PatternRest, RestId, Scope,
    Symbols, Terminal, VarId,
};

/// Any of a rule's names.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum SymbolId {
    Var(VarId),
    Node(NodeId),
    End(EndId),
    Rest(RestId),
    Family(FamilyId),
}

impl SymbolId {
    /// Every symbol with its name. A labelled rest is both an open end and a family; the end comes first.
    pub fn all(symbols: &Symbols) -> impl Iterator<Item = (&str, SymbolId)> {
        type Numbering = fn(usize) -> SymbolId;
        let tables: [(_, Numbering); 4] = [
            (&symbols.vars, |id| SymbolId::Var(VarId(id))),
            (&symbols.nodes, |id| SymbolId::Node(NodeId(id))),
            (&symbols.ends, |id| SymbolId::End(EndId(id))),
            (&symbols.rests, |id| SymbolId::Rest(RestId(id))),
        ];
        let named = tables.into_iter().flat_map(|(table, id)| {
            table.iter().enumerate().filter(|(_, s)| !s.anonymous).map(move |(at, s)| (s.name.as_str(), id(at)))
        });
        named.chain(symbols.families.iter().enumerate().map(|(at, name)| (&**name, SymbolId::Family(FamilyId(at)))))
    }

    pub fn scope(self, symbols: &Symbols) -> Scope {
        match self {
            SymbolId::Var(id) => symbols.vars[id.0].scope,
            SymbolId::Node(id) => symbols.nodes[id.0].scope,
            SymbolId::End(id) => symbols.ends[id.0].scope,
            SymbolId::Rest(id) => symbols.rests[id.0].scope,
            SymbolId::Family(family) => Scope::Each(family),
        }
    }
}

/// What a vertex must be like to stand for a node.
#[derive(Clone, Debug)]
pub(crate) struct NodeTest {
    pub kind: NodeKind,
    pub scope: Scope,
    /// What the vertex must have, for a test that is quicker than a search.
    pub outline: Outline,
    pub min_degree: usize,
    pub max_degree: Option<usize>,
    /// The match must claim all its legs: the dangling condition.
    pub closed: bool,
    /// The rest that takes the legs that nothing claims.
    pub remainder: Option<RestId>,
}

/// Whether a match must account for all the legs of its vertices, as a rule's must.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fit {
    Exact,
    Loose,
}

/// A pattern made ready for searching, given which of its symbols the caller fixes.
#[derive(Clone, Debug)]
pub(crate) struct Plan {
    pub symbols: Symbols,
    pub pattern: Pattern,
    pub guards: Vec<Guard>,
    pub given: Vec<SymbolId>,
    /// By node; `None` for one that only the written side has.
    pub nodes: Vec<Option<NodeTest>>,
    /// The nodes whose legs must all be claimed.
    pub closed: Vec<(NodeId, Scope)>,
    /// By edge: whether following it may need a look at the dense block.
    pub may_be_dense: Vec<bool>,
    /// By edge: whether the rewrite leaves it where it is.
    pub stays: Vec<bool>,
    /// The variables that a match may leave without a value.
    pub loose_vars: Vec<VarId>,
    /// With no anchors, the one search to run.
    pub whole: Vec<Op>,
    /// For each node that a changed vertex could stand for, or only the first in a large pattern, the search from it.
    /// Every match is found by running the first from each vertex.
    pub anchored: Vec<(Option<NodeId>, Vec<Op>)>,
    /// Whether every new match has a changed vertex at one of the anchors.
    pub local: bool,
    pub grounded_family: Option<GroundedFamily>,
}

impl Plan {
    pub fn new(
        symbols: &Symbols,
        pattern: &Pattern,
        guards: &[Guard],
        given: &[SymbolId],
        fit: Fit,
    ) -> Result<Plan, Unplannable> {
        let mut nodes = vec![None; symbols.nodes.len()];
        for vertex in &pattern.vertices {
            nodes[vertex.node.0] = Some(node_test(symbols, pattern, vertex.node, &vertex.kind, given, fit));
        }
        let closed = |(node, test): (usize, &Option<NodeTest>)| {
            Some((NodeId(node), test.as_ref().filter(|test| test.closed)?.scope))
        };
        let mut plan = Plan {
            closed: nodes.iter().enumerate().filter_map(closed).collect(),
            symbols: symbols.clone(),
            pattern: pattern.clone(),
            guards: guards.to_vec(),
            given: given.to_vec(),
            may_be_dense: pattern.edges.iter().map(|edge| may_be_dense(edge, pattern)).collect(),
            stays: vec![false; pattern.edges.len()],
            nodes,
            loose_vars: Vec::new(),
            whole: Vec::new(),
            anchored: Vec::new(),
            local: false,
            grounded_family: None,
        };
        plan.grounded_family = GroundedFamily::recognise(&plan);
        plan.loose_vars = parameters::loose_vars(&plan)?;
        order::arrange(&mut plan)?;
        Ok(plan)
    }

    /// The sorts of vertex from which the first anchored search can succeed.
    pub fn first_sorts(&self) -> Sorts {
        let test = self.anchored.first().and_then(|(node, _)| self.nodes[(*node)?.0].as_ref());
        test.map_or(Sorts::ANY, |test| test.outline.sorts)
    }

    /// Takes out of a written side the edges that the matched side has too, and notes that they stay.
    pub fn without_common_edges(&mut self, written: &Pattern) -> Pattern {
        let mut changed = written.clone();
        // A rest that moves takes with it all the legs that are left.
        if written.rests.iter().all(|rest| self.pattern.rests.contains(rest)) {
            for (edge, stays) in self.pattern.edges.iter().zip(&mut self.stays) {
                let is_simple = matches!(
                    (edge.scope, edge.ends[1], &edge.link),
                    (Scope::Once, Terminal::Node(..), Link::Plain | Link::H(_))
                );
                let twin = changed.edges.iter().position(|other| are_parallel(edge, other) && edge.link == other.link);
                *stays = twin.filter(|_| is_simple).map(|at| changed.edges.remove(at)).is_some();
            }
        }
        changed
    }

    /// Only vertices of these sorts are tried for the node at the start of a search.
    pub fn restrict(&mut self, node: NodeId, sorts: Sorts) {
        self.nodes[node.0].iter_mut().for_each(|test| test.outline.sorts = test.outline.sorts.and(sorts));
    }

    pub fn is_given(&self, symbol: SymbolId) -> bool {
        self.given.contains(&symbol)
    }

    /// Whether the caller fixes the family's size, by giving it or a list for one of its symbols.
    pub fn is_counted(&self, family: FamilyId) -> bool {
        self.given.iter().any(|symbol| symbol.scope(&self.symbols) == Scope::Each(family))
    }

    #[inline]
    pub fn is_closed(&self, node: NodeId) -> bool {
        self.nodes[node.0].as_ref().is_some_and(|test| test.closed)
    }
}

fn are_parallel(a: &PatternEdge, b: &PatternEdge) -> bool {
    a.scope == b.scope && (a.ends == b.ends || a.ends == [b.ends[1], b.ends[0]])
}

/// The block holds only single H-edges, of weights other than 0, between green spiders.
fn may_be_dense(edge: &PatternEdge, pattern: &Pattern) -> bool {
    let may_be_green = |end: &Terminal| {
        pattern.vertices.iter().all(|vertex| {
            !matches!(end, Terminal::Node(node, _) if *node == vertex.node)
                || matches!(vertex.kind, NodeKind::Z(..) | NodeKind::Any)
        })
    };
    let is_parallel = |other: &&PatternEdge| matches!(other.link, Link::H(_) | Link::E(_)) && are_parallel(edge, other);
    edge.link != Link::H(Label::Number(0))
        && edge.ends.iter().all(may_be_green)
        && pattern.edges.iter().filter(is_parallel).count() < 2
}

fn outline(node: NodeId, kind: &NodeKind, pattern: &Pattern) -> Outline {
    let this = Terminal::Node(node, Index::Only);
    let edges = || pattern.edges.iter().filter(|edge| edge.scope == Scope::Once && edge.ends.contains(&this));
    let inner = || edges().filter(|edge| matches!(edge.ends[1], Terminal::Node(..)));
    let h_edges = || inner().filter(|edge| matches!(edge.link, Link::H(_) | Link::E(_)));
    Outline {
        sorts: match kind {
            NodeKind::Z(..) => Sorts::of(Some(VertexKind::Z(Phase::ZERO))),
            NodeKind::X(..) => Sorts::of(Some(VertexKind::X(Phase::ZERO))),
            NodeKind::Ground => Sorts::of(Some(VertexKind::Ground)),
            NodeKind::Star => Sorts::of(Some(VertexKind::Star)),
            NodeKind::Wire => Sorts::of(Some(VertexKind::Wire)),
            NodeKind::Any => Sorts::ANY,
        },
        plain_leg: inner().any(|edge| edge.link == Link::Plain),
        zero_leg: edges().any(|edge| edge.link == Link::H(Label::Number(0))),
        self_loop: inner().any(|edge| edge.ends == [this, this] && !matches!(edge.link, Link::Bundle(_))),
        parallel_legs: h_edges().any(|edge| h_edges().filter(|other| are_parallel(edge, other)).count() > 1),
    }
}

fn node_test(
    symbols: &Symbols,
    pattern: &Pattern,
    node: NodeId,
    kind: &NodeKind,
    given: &[SymbolId],
    fit: Fit,
) -> NodeTest {
    let scope = symbols.nodes[node.0].scope;
    let rests: Vec<RestId> = pattern.rests.iter().filter(|r| r.node == node).map(|r: &PatternRest| r.rest).collect();
    let free_rest = rests.iter().copied().find(|&rest| !given.contains(&SymbolId::Rest(rest)));
    let mut test = NodeTest {
        kind: kind.clone(),
        scope,
        outline: outline(node, kind, pattern),
        min_degree: 0,
        max_degree: (fit == Fit::Exact && rests.is_empty()).then_some(0),
        closed: fit == Fit::Exact && free_rest.is_none(),
        remainder: free_rest.or(rests.last().copied()),
    };
    for edge in &pattern.edges {
        let ends = edge.ends.iter().filter(|end| matches!(end, Terminal::Node(n, _) if *n == node)).count();
        if ends == 0 {
            continue;
        }
        if edge.scope != scope || matches!(edge.link, Link::Bundle(_)) {
            test.max_degree = None;
            continue;
        }
        test.max_degree = test.max_degree.map(|max| max + ends);
        test.min_degree += if matches!(edge.link, Link::Phase(_)) { 0 } else { ends };
    }
    test
}
