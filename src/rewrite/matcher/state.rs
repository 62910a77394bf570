//! A match, as it is built up and taken back.

use hashbrown::HashMap;
use smallvec::{SmallVec, smallvec};

use crate::algebra::{Fact, Prime, Zp};
use crate::diagram::VertexId;
use crate::rewrite::host::{HalfEdge, LegIndex};
use crate::rule::{Copies, EndId, FamilyId, NodeId, RestId, Scope, Symbols, Valuation, VarId};

/// What a leg of the host stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// An edge between nodes, with both its ends.
    Inner,
    /// An open end. If it does not take the edge's H label, the label stays outside the match.
    End {
        end: EndId,
        copy: usize,
        takes_label: bool,
    },
    /// An edge between open ends. A plain one on an H-edge is the part next to `cut_at`'s vertex.
    Bare {
        ends: [(EndId, usize); 2],
        cut_at: Option<usize>,
    },
    Rest {
        rest: RestId,
        copy: usize,
    },
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Claim {
    pub half: HalfEdge,
    pub role: Role,
    /// An `E` edge, which brings a factor √p.
    pub scaled: bool,
    /// The rewrite leaves the edge where it is.
    pub stays: bool,
}

/// The vertices and half-edges in use: a stack that also gets an index once it is tall.
#[derive(Clone, Debug, Default)]
struct Marks {
    stack: Vec<(u64, usize)>,
    index: HashMap<u64, usize>,
}

impl Marks {
    const SEARCHED: usize = 12;
    /// In place of a leg index, marks the vertex itself.
    const VERTEX: LegIndex = LegIndex::MAX;

    fn key(vertex: VertexId, leg: LegIndex) -> u64 {
        (vertex.index() as u64) << 32 | u64::from(leg)
    }

    #[inline]
    fn get(&self, vertex: VertexId, leg: LegIndex) -> Option<usize> {
        let key = Marks::key(vertex, leg);
        match self.stack.iter().take(Marks::SEARCHED).find(|mark| mark.0 == key) {
            None if self.stack.len() > Marks::SEARCHED => self.index.get(&key).copied(),
            found => found.map(|mark| mark.1),
        }
    }

    #[inline]
    fn push(&mut self, vertex: VertexId, leg: LegIndex, claim: usize) {
        let key = Marks::key(vertex, leg);
        if self.stack.len() >= Marks::SEARCHED {
            self.add_to_index(key, claim);
        }
        self.stack.push((key, claim));
    }

    #[inline]
    fn truncate(&mut self, length: usize) {
        if self.stack.len() > Marks::SEARCHED {
            self.unindex(length.max(Marks::SEARCHED));
        }
        self.stack.truncate(length);
    }

    #[inline(never)]
    fn unindex(&mut self, first: usize) {
        for (key, _) in &self.stack[first..] {
            self.index.remove(key);
        }
    }

    #[inline(never)]
    fn add_to_index(&mut self, key: u64, claim: usize) {
        self.index.insert(key, claim);
    }
}

/// Where a pattern lies in a host, and the values of its variables.
///
/// A table may hold stale entries past a family's count.
#[derive(Clone, Debug)]
pub(crate) struct Match {
    prime: Prime,
    pub(in crate::rewrite) counts: Vec<usize>,
    counted: Vec<bool>,
    values: Copies<Option<Zp>>,
    pub(in crate::rewrite) nodes: Copies<VertexId>,
    pub(in crate::rewrite) ends: Copies<VertexId>,
    /// What the caller gave for each rest.
    pub(super) rests: Copies<Vec<VertexId>>,
    pub(in crate::rewrite) claims: Vec<Claim>,
    /// How many claimed legs belong to closed nodes.
    pub(super) closed_legs: usize,
    /// The family was not spelt out: it is all the neighbours of the roots, for the fast path.
    pub(in crate::rewrite) wholesale: bool,
    /// The members of a grounded family that was not spelt out, each with the weight of its edge to the root.
    pub(in crate::rewrite) grounded_members: Vec<(VertexId, Zp)>,
    /// Whether two labels that may be equal are let pass, so as to say what a match would need.
    pub(super) hopeful: bool,
    /// What a hopeful match needs.
    pub(super) needs: Vec<Fact>,
    marks: Marks,
    trail: Vec<(VarId, usize)>,
}

/// How far a match had got.
#[derive(Clone, Copy, Default)]
pub(super) struct Progress {
    claims: usize,
    closed_legs: usize,
    marks: usize,
    trail: usize,
}

impl Progress {
    pub fn depth(self) -> usize {
        self.marks + self.trail
    }
}

#[inline(always)]
fn put<T: Clone>(table: &mut SmallVec<[T; 1]>, copy: usize, entry: T, filler: T) {
    #[cold]
    fn extend<T: Clone>(table: &mut SmallVec<[T; 1]>, copy: usize, entry: T, filler: T) {
        table.resize(copy, filler);
        table.push(entry);
    }
    match table.get_mut(copy) {
        Some(place) => *place = entry,
        None => extend(table, copy, entry, filler),
    }
}

impl Match {
    pub fn new(symbols: &Symbols, prime: Prime) -> Match {
        Match {
            prime,
            counts: vec![0; symbols.families.len()],
            counted: vec![false; symbols.families.len()],
            values: vec![smallvec![None]; symbols.vars.len()],
            nodes: vec![smallvec![VertexId::NONE]; symbols.nodes.len()],
            ends: vec![smallvec![VertexId::NONE]; symbols.ends.len()],
            rests: vec![SmallVec::new(); symbols.rests.len()],
            claims: Vec::new(),
            closed_legs: 0,
            wholesale: false,
            grounded_members: Vec::new(),
            hopeful: false,
            needs: Vec::new(),
            marks: Marks::default(),
            trail: Vec::new(),
        }
    }

    /// About how much memory a copy takes.
    pub fn bytes(&self) -> usize {
        const SYMBOL: usize = 32;
        const MARK: usize = 48;
        let symbols = self.values.len() + self.nodes.len() + self.ends.len() + self.rests.len() + self.trail.len();
        size_of::<Match>() + symbols * SYMBOL + self.marks.stack.len() * MARK + size_of_val(&self.claims[..])
    }

    /// Forgets everything, and keeps the memory.
    #[inline]
    pub fn reset(&mut self, prime: Prime) {
        self.prime = prime;
        self.rewind(Progress::default());
        (0..self.counts.len()).for_each(|family| self.set_count(FamilyId(family), None));
    }

    #[inline]
    pub fn node(&self, node: NodeId, copy: usize) -> VertexId {
        self.nodes[node.0][copy]
    }

    /// How many copies a symbol of this scope has.
    pub fn copies(&self, scope: Scope) -> usize {
        scope.size(&self.counts)
    }

    /// The vertex that an open end's leg leads to.
    pub fn end(&self, end: EndId, copy: usize) -> VertexId {
        self.ends[end.0][copy]
    }

    #[inline]
    pub fn set_node(&mut self, node: NodeId, copy: usize, vertex: VertexId) {
        put(&mut self.nodes[node.0], copy, vertex, VertexId::NONE);
    }

    pub fn set_end(&mut self, end: EndId, copy: usize, vertex: VertexId) {
        put(&mut self.ends[end.0], copy, vertex, VertexId::NONE);
    }

    pub fn set_rest(&mut self, rest: RestId, copy: usize, neighbours: Vec<VertexId>) {
        put(&mut self.rests[rest.0], copy, neighbours, Vec::new());
    }

    pub fn set_count(&mut self, family: FamilyId, count: Option<usize>) {
        self.counts[family.0] = count.unwrap_or(0);
        self.counted[family.0] = count.is_some();
    }

    #[inline(always)]
    pub fn bind(&mut self, var: VarId, copy: usize, value: Zp) {
        put(&mut self.values[var.0], copy, Some(value), None);
        self.trail.push((var, copy));
    }

    #[inline]
    pub fn is_declared(&self, vertex: VertexId) -> bool {
        self.marks.get(vertex, Marks::VERTEX).is_some()
    }

    #[inline]
    pub(super) fn declare(&mut self, node: NodeId, copy: usize, vertex: VertexId) {
        self.set_node(node, copy, vertex);
        self.marks.push(vertex, Marks::VERTEX, 0);
    }

    /// The index of the claim on a half-edge.
    #[inline]
    pub(in crate::rewrite) fn claim_on(&self, half: HalfEdge) -> Option<usize> {
        self.marks.get(half.vertex, half.index)
    }

    /// `closed` says how many of the claimed ends are on closed nodes.
    #[inline]
    pub(super) fn claim(&mut self, claim: Claim, closed: usize) {
        self.marks.push(claim.half.vertex, claim.half.index, self.claims.len());
        if matches!(claim.role, Role::Inner | Role::Bare { .. }) {
            self.marks.push(claim.half.leg.to, claim.half.back, self.claims.len());
        }
        self.claims.push(claim);
        self.closed_legs += closed;
    }

    #[inline]
    pub(super) fn progress(&self) -> Progress {
        let (claims, marks, trail) = (self.claims.len(), self.marks.stack.len(), self.trail.len());
        Progress { claims, closed_legs: self.closed_legs, marks, trail }
    }

    #[inline]
    pub(super) fn rewind(&mut self, to: Progress) {
        self.claims.truncate(to.claims);
        self.closed_legs = to.closed_legs;
        self.marks.truncate(to.marks);
        self.wholesale = false;
        for &(var, copy) in &self.trail[to.trail..] {
            self.values[var.0][copy] = None;
        }
        self.trail.truncate(to.trail);
    }
}

impl Valuation for Match {
    #[inline]
    fn prime(&self) -> Prime {
        self.prime
    }

    #[inline]
    fn value(&self, var: VarId, copy: usize) -> Option<Zp> {
        *self.values[var.0].get(copy)?
    }

    fn count(&self, family: FamilyId) -> Option<usize> {
        self.counted[family.0].then(|| self.counts[family.0])
    }
}
