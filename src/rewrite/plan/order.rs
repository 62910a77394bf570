//! The order of a search: outward from what is known, and the choices that can go wrong last.

use super::{Plan, SymbolId, Unplannable};
use crate::rule::{EndId, FamilyId, Label, Link, NodeId, NodeKind, PatternEdge, RestId, Scope, Terminal};

/// Where the candidates for a node come from.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Origin {
    Given,
    /// The vertex that the search starts from.
    Anchor,
    /// The neighbours of the vertex given for an open end.
    Beside(EndId),
    Anywhere,
}

/// One choice of a search. An `edge` is an index into the pattern's edges.
#[derive(Clone, Debug)]
pub(crate) enum Op {
    Place(NodeId, Origin),
    /// Goes along an edge from its placed end, and places the other.
    Follow {
        edge: usize,
        from: usize,
    },
    /// Finds an edge between placed nodes.
    Connect {
        edge: usize,
    },
    /// Picks a leg for an open end.
    End {
        edge: usize,
        given: bool,
    },
    /// Picks an edge for two open ends.
    Bare {
        edge: usize,
        given: [bool; 2],
        anchored: bool,
    },
    /// Tests what can be tested so far, before the cost of a family.
    Guards,
    /// Makes a member of every leg of a root that can start one. Each search starts on that leg.
    Members {
        family: FamilyId,
        entries: Vec<(NodeId, Vec<Op>)>,
    },
    /// Runs a search for each pass through a scope, and keeps its first answer.
    Turns {
        scope: Scope,
        ops: Vec<Op>,
    },
    /// Claims the legs given for a rest.
    Split {
        node: NodeId,
        rest: RestId,
    },
}

pub(super) fn arrange(plan: &mut Plan) -> Result<(), Unplannable> {
    /// A search from each node of a larger pattern would cost more to plan than it saves.
    const SMALL: usize = 100;
    let pinned = plan.given.iter().any(|symbol| match symbol {
        SymbolId::Node(_) | SymbolId::End(_) => true,
        SymbolId::Var(_) | SymbolId::Rest(_) | SymbolId::Family(_) => false,
    });
    let fixed: Vec<NodeId> = Arranger::new(plan).nodes_of(Scope::Once).collect();
    let has_bare = |scope| plan.pattern.edges.iter().any(|edge| is_bare(edge) && edge.scope == scope);
    let is_small = plan.pattern.size() <= SMALL;
    let starts: Vec<Option<NodeId>> = match (pinned, fixed.is_empty()) {
        (false, false) => fixed.into_iter().map(Some).take(if is_small { SMALL } else { 1 }).collect(),
        (false, true) if plan.pattern.vertices.is_empty() && has_bare(Scope::Once) => vec![None],
        _ => {
            plan.whole = Arranger::new(plan).search(None, false)?;
            return Ok(());
        }
    };
    let search = |start: Option<NodeId>| Ok((start, Arranger::new(plan).search(start, start.is_none())?));
    plan.anchored = starts.into_iter().map(search).collect::<Result<_, _>>()?;
    let bare_edges = plan.pattern.edges.iter().filter(|edge| is_bare(edge)).count();
    plan.local = is_small && bare_edges <= usize::from(plan.pattern.vertices.is_empty()) && members_are_free(plan);
    Ok(())
}

/// Whether only a member's colour and its edges to the roots decide if it matches.
fn members_are_free(plan: &Plan) -> bool {
    let uses = |label: &Label| {
        let Label::Var(var, _) = label else { return usize::MAX };
        let mut uses = usize::from(plan.symbols.vars[var.0].scope == Scope::Once);
        super::parameters::labels(&plan.pattern).for_each(|l| l.visit_vars(&mut |v, _| uses += usize::from(v == *var)));
        uses
    };
    let is_member =
        |end: &Terminal| matches!(end, Terminal::Node(n, _) if plan.symbols.nodes[n.0].scope != Scope::Once);
    let is_root = |end: &Terminal| matches!(end, Terminal::Node(..)) && !is_member(end);
    plan.pattern.edges.iter().all(|edge| !edge.ends.iter().any(is_member) || edge.ends.iter().any(is_root))
        && plan.nodes.iter().flatten().filter(|test| test.scope != Scope::Once).all(|test| {
            let free_labels =
                matches!(&test.kind, NodeKind::Z(a, b) | NodeKind::X(a, b) if uses(a) == 1 && uses(b) == 1);
            free_labels && !test.closed
        })
}

fn is_bare(edge: &PatternEdge) -> bool {
    matches!(edge.ends[0], Terminal::End(..))
}

#[derive(Clone)]
struct Arranger<'a> {
    plan: &'a Plan,
    placed: Vec<bool>,
    done: Vec<bool>,
}

impl<'a> Arranger<'a> {
    fn new(plan: &'a Plan) -> Arranger<'a> {
        Arranger { plan, placed: vec![false; plan.nodes.len()], done: vec![false; plan.pattern.edges.len()] }
    }

    fn search(mut self, anchor: Option<NodeId>, anchor_bare: bool) -> Result<Vec<Op>, Unplannable> {
        let mut ops = Vec::new();
        if let Some(node) = anchor {
            self.placed[node.0] = true;
            ops.push(Op::Place(node, Origin::Anchor));
        }
        self.inside(Scope::Once, &mut ops);
        let families = (0..self.plan.symbols.families.len()).map(FamilyId);
        let (counted, rooted): (Vec<_>, Vec<_>) = families.clone().partition(|&f| self.plan.is_counted(f));
        for &family in &counted {
            self.turns(Scope::Each(family), &mut ops, Self::inside);
        }
        self.ends(Scope::Once, &mut ops);
        for &family in &counted {
            if !self.is_paired(family) {
                self.turns(Scope::Each(family), &mut ops, Self::ends);
            }
        }
        for &family in &rooted {
            ops.extend([Op::Guards, self.members(family)?]);
        }
        // Edges between members go before the members' open ends, which could take any leg.
        for edge in &self.plan.pattern.edges {
            if matches!(edge.scope, Scope::Pairs(_) | Scope::Product(..)) {
                self.turns(edge.scope, &mut ops, Self::inside);
            }
        }
        for test in self.plan.nodes.iter().flatten() {
            self.turns(test.scope, &mut ops, Self::inside);
        }
        for family in families.clone() {
            self.turns(Scope::Each(family), &mut ops, Self::ends);
        }
        self.bare(Scope::Once, anchor_bare, &mut ops);
        self.splits(Scope::Once, &mut ops);
        for scope in families.map(Scope::Each) {
            self.turns(scope, &mut ops, |this, scope, ops| {
                this.bare(scope, false, ops);
                this.splits(scope, ops);
            });
        }
        Ok(ops)
    }

    fn nodes_of(&self, scope: Scope) -> impl Iterator<Item = NodeId> + use<'a> {
        let plan = self.plan;
        plan.pattern.vertices.iter().map(|v| v.node).filter(move |node| plan.symbols.nodes[node.0].scope == scope)
    }

    /// The edges of a scope that no op has yet.
    fn open_edges(&self, scope: Scope) -> Vec<(usize, &'a PatternEdge)> {
        let edges = self.plan.pattern.edges.iter().enumerate();
        edges.filter(|(at, edge)| edge.scope == scope && !self.done[*at]).collect()
    }

    fn is_placed(&self, terminal: Terminal) -> bool {
        matches!(terminal, Terminal::Node(node, _) if self.placed[node.0])
    }

    fn is_paired(&self, family: FamilyId) -> bool {
        self.plan.pattern.edges.iter().any(|edge| match edge.scope {
            Scope::Pairs(f) => f == family,
            Scope::Product(f, g) => f == family || g == family,
            Scope::Once | Scope::Each(_) => false,
        })
    }

    fn turns(&mut self, scope: Scope, ops: &mut Vec<Op>, fill: impl FnOnce(&mut Self, Scope, &mut Vec<Op>)) {
        let mut inner = Vec::new();
        fill(self, scope, &mut inner);
        if !inner.is_empty() {
            ops.push(Op::Turns { scope, ops: inner });
        }
    }

    /// Places a scope's nodes and finds the edges between nodes.
    fn inside(&mut self, scope: Scope, ops: &mut Vec<Op>) {
        loop {
            let edges = self.open_edges(scope);
            let unplaced = |node: &NodeId| !self.placed[node.0];
            let inner = || edges.iter().filter(|(_, edge)| matches!(edge.ends[1], Terminal::Node(..)));
            let connect = inner().find(|(_, edge)| edge.ends.iter().all(|&end| self.is_placed(end)));
            let given = self.nodes_of(scope).filter(unplaced).find(|&node| self.plan.is_given(SymbolId::Node(node)));
            let follow = |optional: bool| {
                let mut edges = inner().filter(|(_, e)| matches!(e.link, Link::Phase(_) | Link::Bundle(_)) == optional);
                edges.find_map(|&(edge, e)| {
                    Some(Op::Follow { edge, from: e.ends.iter().position(|&t| self.is_placed(t))? })
                })
            };
            let beside = edges.iter().find_map(|(_, edge)| match edge.ends {
                [Terminal::Node(node, _), Terminal::End(end, _)]
                    if unplaced(&node) && self.plan.is_given(SymbolId::End(end)) =>
                {
                    Some(Op::Place(node, Origin::Beside(end)))
                }
                _ => None,
            });
            let next = (connect.map(|&(edge, _)| Op::Connect { edge }))
                .or(given.map(|node| Op::Place(node, Origin::Given)))
                .or(follow(false))
                .or(beside)
                .or(follow(true))
                .or(self.nodes_of(scope).find(unplaced).map(|node| Op::Place(node, Origin::Anywhere)));
            let Some(op) = next else { return };
            self.push(op, ops);
        }
    }

    fn push(&mut self, op: Op, ops: &mut Vec<Op>) {
        match op {
            Op::Place(node, _) => self.placed[node.0] = true,
            Op::Follow { edge, from } => {
                self.done[edge] = true;
                if let Terminal::Node(node, _) = self.plan.pattern.edges[edge].ends[1 - from] {
                    self.placed[node.0] = true;
                }
            }
            Op::Connect { edge } | Op::End { edge, .. } | Op::Bare { edge, .. } => self.done[edge] = true,
            Op::Guards | Op::Members { .. } | Op::Turns { .. } | Op::Split { .. } => {}
        }
        ops.push(op);
    }

    fn is_given(&self, terminal: Terminal) -> bool {
        matches!(terminal, Terminal::End(end, _) if self.plan.is_given(SymbolId::End(end)))
    }

    /// The open ends on nodes, the choosiest first.
    fn ends(&mut self, scope: Scope, ops: &mut Vec<Op>) {
        let mut edges = self.open_edges(scope);
        edges.retain(|(_, edge)| matches!(edge.ends, [Terminal::Node(..), Terminal::End(..)]));
        edges.sort_by_key(|(_, edge)| (!self.is_given(edge.ends[1]), edge.link == Link::Plain));
        for (edge, pattern) in edges {
            self.push(Op::End { edge, given: self.is_given(pattern.ends[1]) }, ops);
        }
    }

    fn bare(&mut self, scope: Scope, mut anchored: bool, ops: &mut Vec<Op>) {
        for (edge, pattern) in self.open_edges(scope).into_iter().filter(|(_, edge)| is_bare(edge)) {
            let given = pattern.ends.map(|end| self.is_given(end));
            self.push(Op::Bare { edge, given, anchored: std::mem::take(&mut anchored) }, ops);
        }
    }

    fn splits(&self, scope: Scope, ops: &mut Vec<Op>) {
        for rest in &self.plan.pattern.rests {
            if self.plan.symbols.rests[rest.rest.0].scope == scope && self.plan.is_given(SymbolId::Rest(rest.rest)) {
                ops.push(Op::Split { node: rest.node, rest: rest.rest });
            }
        }
    }

    fn members(&mut self, family: FamilyId) -> Result<Op, Unplannable> {
        let scope = Scope::Each(family);
        let before = self.clone();
        let mut entries = Vec::new();
        for (edge, pattern) in before.open_edges(scope) {
            let is_root = |&end: &Terminal| matches!(end, Terminal::Node(node, _) if self.plan.symbols.nodes[node.0].scope == Scope::Once);
            let Some(from) = pattern.ends.iter().position(is_root) else { continue };
            let Terminal::Node(root, _) = pattern.ends[from] else { continue };
            let first = match pattern.ends[1 - from] {
                Terminal::End(..) => Op::End { edge, given: false },
                other if is_root(&other) => Op::Connect { edge },
                Terminal::Node(..) => Op::Follow { edge, from },
            };
            *self = before.clone();
            let mut ops = Vec::new();
            self.push(first, &mut ops);
            self.inside(scope, &mut ops);
            if !self.is_paired(family) {
                self.ends(scope, &mut ops);
            }
            entries.push((root, ops));
        }
        if entries.is_empty() { Err(Unplannable::Rootless(family)) } else { Ok(Op::Members { family, entries }) }
    }
}
