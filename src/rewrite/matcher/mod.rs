//! The one matcher: a backtracking search that follows a plan.
//!
//! It tries every choice for the fixed part of a pattern. Within a family it keeps the first way
//! in which each member fits, so a spider with many legs costs no more than their number.

mod edges;
mod families;
mod open;
mod solve;
mod state;

use smallvec::SmallVec;
use solve::{Equation, Solved};
use state::Progress;
pub(crate) use state::{Claim, Match, Role};

use super::host::{HalfEdge, Host};
use super::plan::{Op, Origin, Plan};
use crate::algebra::Scalar;
use crate::diagram::{VertexId, VertexKind};
use crate::limits::with_stack_room;
use crate::rule::{NodeId, NodeKind, Terminal, Turn, Undefined, Valuation, VarId};

/// The condition at which a search turned back.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Miss {
    Kind(NodeId, VertexId),
    /// No vertex at all is of the node's kind.
    Absent(NodeId),
    Labels(NodeId, VertexId),
    /// The vertex already stands for another node.
    Taken(NodeId, VertexId),
    TooFewLegs(NodeId, VertexId),
    Dangling(NodeId, VertexId),
    /// No leg of the vertex fits this edge of the pattern.
    Edge(usize, VertexId),
    /// A label that is an expression in other labels has another value.
    Equation,
    Guard(usize),
    Unbound(VarId),
    NotZero,
    /// The caller turned the match down.
    Refused,
}

/// The caller's part in a search.
pub(crate) trait MatchFilter {
    /// Whether `screen` is worth asking.
    fn screens(&self) -> bool;
    /// `false` if no match in which this vertex stands for this node would be accepted.
    fn screen(&mut self, node: NodeId, vertex: VertexId) -> bool;
    /// Whether a match is wanted at all. It is asked before an open guard is, which may cost a case.
    fn wants(&mut self, _: &Match) -> bool {
        true
    }
    /// Sees each match, and says whether to stop.
    fn accept(&mut self, found: &Match) -> bool;
}

/// What to do at the end of a list of ops.
#[derive(Clone, Copy)]
enum Goal {
    Whole,
    /// A member or a turn is complete. Its equations start at this index.
    Part(usize),
}

/// The ops that remain, and what they are for.
#[derive(Clone, Copy)]
struct Next<'a> {
    ops: &'a [Op],
    turn: Turn,
    goal: Goal,
}

#[derive(Clone, Copy)]
struct Mark {
    progress: Progress,
    waiting: usize,
}

/// One search. Its methods return `true` to stop with the match as it stands.
pub(crate) struct Matcher<'a> {
    pub(super) host: &'a Host,
    pub(super) plan: &'a Plan,
    found: &'a mut Match,
    filter: &'a mut dyn MatchFilter,
    screened: bool,
    anchor: VertexId,
    /// The leg on which a member's search must start.
    entry: Option<HalfEdge>,
    waiting: SmallVec<[(Equation<'a>, Turn); 2]>,
    /// Whether the family may be left to the fast path, and not spelt out.
    wholesale: bool,
    /// When asked for: the miss of the search that got furthest, and how far that was.
    furthest: Option<Option<(usize, Miss)>>,
}

impl<'a> Matcher<'a> {
    /// `found` holds what the caller gives.
    #[inline]
    pub fn new(
        host: &'a Host,
        plan: &'a Plan,
        found: &'a mut Match,
        wholesale: bool,
        filter: &'a mut dyn MatchFilter,
    ) -> Matcher<'a> {
        let (anchor, waiting, screened) = (VertexId::NONE, SmallVec::new(), filter.screens());
        Matcher { host, plan, found, filter, screened, anchor, entry: None, waiting, wholesale, furthest: None }
    }

    /// Runs one of the plan's searches.
    #[inline]
    pub(super) fn search(&mut self, ops: &'a [Op], anchor: VertexId) -> bool {
        // An explanation wants the reason, which only the search gives.
        if let (Some(Op::Place(node, Origin::Anchor)), None) = (ops.first(), &self.furthest)
            && (self.plan.nodes[node.0].as_ref().is_some_and(|test| !self.host.may_have(anchor, &test.outline))
                || self.screened && !self.filter.screen(*node, anchor))
        {
            return false;
        }
        self.anchor = anchor;
        self.run(Next { ops, turn: Turn::default(), goal: Goal::Whole })
    }

    /// Looks for a match in which this vertex stands for this node.
    pub fn search_from(&mut self, node: NodeId, vertex: VertexId) -> bool {
        self.plan.anchored.iter().any(|(start, ops)| *start == Some(node) && self.search(ops, vertex))
    }

    /// Goes through every match.
    pub fn search_everywhere(&mut self) -> bool {
        match self.plan.anchored.first() {
            None => self.search(&self.plan.whole, VertexId::NONE),
            Some((_, ops)) => self.host.ids_of(self.plan.first_sorts()).any(|anchor| self.search(ops, anchor)),
        }
    }

    /// Why nothing is accepted: the miss of the search that got furthest.
    pub fn explain(&mut self) -> Option<Miss> {
        if let Some(&(Some(node), _)) = self.plan.anchored.first()
            && self.host.ids_of(self.plan.first_sorts()).next().is_none()
        {
            return Some(Miss::Absent(node));
        }
        self.furthest = Some(None);
        if self.search_everywhere() { None } else { self.furthest.flatten().map(|(_, miss)| miss) }
    }

    #[inline]
    fn miss(&mut self, miss: Miss) -> bool {
        if let Some(furthest) = &mut self.furthest {
            let stage = match miss {
                Miss::Taken(..) | Miss::Edge(..) => 0,
                // Nobody meant a boundary to match.
                Miss::Kind(_, vertex) if self.host.kind(vertex) == Some(VertexKind::Boundary) => 1,
                Miss::Kind(..) => 2,
                Miss::Labels(..) => 3,
                Miss::Refused => 5,
                _ => 4,
            };
            let depth = self.found.progress().depth() * 6 + stage;
            if furthest.is_none_or(|(best, _)| depth > best) {
                *furthest = Some((depth, miss));
            }
        }
        false
    }

    #[inline]
    fn mark(&self) -> Mark {
        Mark { progress: self.found.progress(), waiting: self.waiting.len() }
    }

    /// Tries something, and takes it back unless it stops the search.
    #[inline]
    fn attempt(&mut self, action: impl FnOnce(&mut Self) -> bool) -> bool {
        let mark = self.mark();
        action(self) || self.back_to(mark)
    }

    #[inline]
    fn back_to(&mut self, mark: Mark) -> bool {
        self.found.rewind(mark.progress);
        self.waiting.truncate(mark.waiting);
        false
    }

    /// Each op takes a few frames of the stack, so a long search may need more of it.
    #[inline]
    fn run(&mut self, at: Next<'a>) -> bool {
        const LONG: usize = 64;
        if at.ops.len() < LONG { self.run_op(at) } else { self.run_op_with_room(at) }
    }

    #[cold]
    #[inline(never)]
    fn run_op_with_room(&mut self, at: Next<'a>) -> bool {
        with_stack_room(|| self.run_op(at))
    }

    /// Each op is kept out of line, so that this stays a bare jump table.
    fn run_op(&mut self, at: Next<'a>) -> bool {
        let Some((op, ops)) = at.ops.split_first() else {
            return match at.goal {
                Goal::Whole => self.attempt(Self::finish),
                Goal::Part(first) => self.attempt(|this| this.finish_part(first)),
            };
        };
        let next = Next { ops, ..at };
        match op {
            Op::Place(node, origin) => self.place_from(*node, *origin, next),
            Op::Follow { edge, from } => self.follow(*edge, *from, next),
            Op::Connect { edge } => self.connect(*edge, next),
            Op::End { edge, given } => self.open_end(*edge, *given, next),
            Op::Bare { edge, given, anchored } => self.bare(*edge, *given, *anchored, next),
            Op::Guards => self.guards_then(next),
            Op::Members { family, entries } => self.members(*family, entries, next),
            Op::Turns { scope, ops } => self.turns(*scope, ops, next),
            Op::Split { node, rest } => self.split(*node, *rest, next),
        }
    }

    #[inline(never)]
    fn guards_then(&mut self, next: Next<'a>) -> bool {
        self.attempt(|this| this.settle(0).is_some() && this.guards_allow(false) && this.run(next))
    }

    #[inline(never)]
    fn place_from(&mut self, node: NodeId, origin: Origin, next: Next<'a>) -> bool {
        let (host, turn) = (self.host, next.turn);
        let only = match origin {
            Origin::Given => self.found.node(node, turn.number),
            Origin::Anchor => self.anchor,
            Origin::Anywhere => {
                crate::limits::interrupt::poll();
                return host.ids().any(|vertex| self.place_and_run(node, vertex, next));
            }
            Origin::Beside(end) => {
                let outside = self.found.end(end, turn.number);
                return host.kind(outside).is_some()
                    && self.neighbours(outside).into_iter().any(|vertex| self.place_and_run(node, vertex, next));
            }
        };
        self.place_and_run(node, only, next)
    }

    fn neighbours(&self, vertex: VertexId) -> Vec<VertexId> {
        let mut neighbours: Vec<_> = self.host.half_edges(vertex).map(|half| half.leg.to).collect();
        neighbours.sort_unstable();
        neighbours.dedup();
        neighbours
    }

    #[inline]
    fn place_and_run(&mut self, node: NodeId, vertex: VertexId, next: Next<'a>) -> bool {
        self.attempt(|this| this.place(node, vertex, next.turn) && this.run(next))
    }

    /// Makes a vertex stand for the copy of a node that belongs to this turn.
    #[inline]
    fn place(&mut self, node: NodeId, vertex: VertexId, turn: Turn) -> bool {
        let Some(test) = &self.plan.nodes[node.0] else { return false };
        let labels = match (&test.kind, self.host.kind(vertex)) {
            (NodeKind::Z(a, b), Some(VertexKind::Z(phase))) | (NodeKind::X(a, b), Some(VertexKind::X(phase))) => {
                Some([Equation::Label(a, phase.a), Equation::Label(b, phase.b)])
            }
            (NodeKind::Ground, Some(VertexKind::Ground))
            | (NodeKind::Star, Some(VertexKind::Star))
            | (NodeKind::Wire, Some(VertexKind::Wire))
            | (NodeKind::Any, Some(_)) => None,
            _ => return self.miss(Miss::Kind(node, vertex)),
        };
        if self.screened && !self.filter.screen(node, vertex) {
            return self.miss(Miss::Refused);
        }
        if self.found.is_declared(vertex) {
            return self.miss(Miss::Taken(node, vertex));
        }
        if labels.is_some_and(|[a, b]| !(self.require(a, turn) && self.require(b, turn))) {
            return self.miss(Miss::Labels(node, vertex));
        }
        let legs = self.host.sparse_degree(vertex);
        if test.max_degree.is_some_and(|max| legs > max) {
            return self.miss(Miss::Dangling(node, vertex));
        }
        if legs < test.min_degree && !self.host.is_dense(vertex) {
            return self.miss(Miss::TooFewLegs(node, vertex));
        }
        self.found.declare(node, turn.number, vertex);
        true
    }

    /// The vertex of a terminal that is a placed node.
    #[inline]
    fn vertex(&self, terminal: Terminal, turn: Turn) -> VertexId {
        match terminal {
            Terminal::Node(node, index) => self.found.node(node, index.at(turn)),
            Terminal::End(end, index) => self.found.end(end, index.at(turn)),
        }
    }

    #[inline(always)]
    fn require(&mut self, equation: Equation<'a>, turn: Turn) -> bool {
        let solved = self.found.solve(equation, turn);
        if solved == Solved::NotYet {
            self.waiting.push((equation, turn));
        }
        solved != Solved::No
    }

    /// Solves what it can of the waiting equations from `first` on, and says how many still wait.
    #[inline]
    fn settle(&mut self, first: usize) -> Option<usize> {
        let mut before = self.waiting.len() - first;
        while before > 0 {
            let mut left = 0;
            for at in first..self.waiting.len() {
                let (equation, turn) = self.waiting[at];
                match self.found.solve(equation, turn) {
                    Solved::Yes => {}
                    Solved::NotYet => left += 1,
                    Solved::No => {
                        self.miss(Miss::Equation);
                        return None;
                    }
                }
            }
            if left == before {
                break;
            }
            before = left;
        }
        Some(before)
    }

    #[inline(never)]
    fn finish_part(&mut self, first: usize) -> bool {
        let left = self.settle(first);
        if left == Some(0) {
            self.waiting.truncate(first);
        }
        left.is_some()
    }

    /// Until the match is `complete`, a guard with an unknown in it passes.
    #[inline]
    fn guards_allow(&mut self, complete: bool) -> bool {
        if self.host.prime().is_symbolic() {
            return self.guards_may_hold(complete);
        }
        let failed = self.plan.guards.iter().position(|guard| match guard.holds(self.found) {
            Ok(holds) => !holds,
            Err(Undefined::Unbound(_) | Undefined::Uncounted(_)) => complete,
            Err(_) => true,
        });
        failed.is_none_or(|guard| self.miss(Miss::Guard(guard)))
    }

    #[inline(never)]
    fn finish(&mut self) -> bool {
        if !self.found.wholesale && !self.plan.closed.is_empty() && !self.nothing_dangles() {
            return false;
        }
        let Some(waiting) = self.settle(0) else { return false };
        for &var in &self.plan.loose_vars {
            let copies = self.plan.symbols.vars[var.0].scope.size(&self.found.counts);
            if (0..copies).any(|copy| self.found.value(var, copy).is_none()) {
                return self.miss(Miss::Unbound(var));
            }
        }
        if waiting > 0 && !self.found.hopeful {
            return self.miss(Miss::Equation);
        }
        if !self.guards_allow(true) {
            return false;
        }
        if !self.plan.pattern.scalars.is_empty()
            && !self.host.is_zero()
            && self.plan.pattern.written_scalar(self.found, &self.found.counts) == Ok(Scalar::ZERO)
        {
            return self.miss(Miss::NotZero);
        }
        if self.host.prime().is_symbolic() && !self.settles_what_is_open() {
            return false;
        }
        self.filter.accept(self.found) || self.miss(Miss::Refused)
    }

    fn closed_vertices(&self) -> impl Iterator<Item = (NodeId, VertexId)> + '_ {
        self.plan.closed.iter().flat_map(|&(node, scope)| {
            self.found.nodes[node.0].iter().take(scope.size(&self.found.counts)).map(move |&vertex| (node, vertex))
        })
    }

    /// No vertex has more claimed legs than legs, so the totals agree only if each does.
    #[inline(never)]
    fn nothing_dangles(&mut self) -> bool {
        if self.closed_vertices().map(|(_, vertex)| self.host.degree(vertex)).sum::<usize>() == self.found.closed_legs {
            return true;
        }
        let dangles = |&(_, v): &(_, VertexId)| self.host.half_edges(v).any(|half| self.found.claim_on(half).is_none());
        let culprit = self.furthest.and_then(|_| self.closed_vertices().find(dangles));
        culprit.is_some_and(|(node, vertex)| self.miss(Miss::Dangling(node, vertex)))
    }
}
