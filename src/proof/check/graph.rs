//! The checker's own multigraph. Adding or removing an edge costs the logarithm of a degree.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::sync::Arc;

use hashbrown::HashMap;

use super::rows::Block;
use super::{Fault, ensure};
use crate::algebra::{Prime, Scalar, Zp};
use crate::diagram::{Diagram, EdgeKind, Leg, Name, VertexId, VertexKind};
use crate::limits::{Limit, Limits};

/// Where a set of legs is stored. Legs point at slots, so a whole set can pass to another vertex at no cost.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::proof) struct Slot(u32);

#[derive(Clone, Debug)]
pub(in crate::proof) struct Vertex {
    pub id: VertexId,
    pub kind: VertexKind,
    /// How many legs of each kind lead to each neighbour, apart from those in the block. A loop is two legs.
    pub listed: BTreeMap<(Slot, EdgeKind), u32>,
    /// Their total.
    pub listed_degree: usize,
    /// Its row, if it is in the block.
    pub row: Option<u32>,
}

/// The diagram that a chain has reached. Its vertices have the chain's ids.
#[derive(Clone, Debug)]
pub(crate) struct Graph {
    first: Arc<Diagram>,
    /// Without the √p of each edge that an update of the block has made.
    pub(in crate::proof) scalar: Scalar,
    /// The slot of each vertex of the first diagram that is still there, and of each newer one.
    old_slots: Vec<Option<Slot>>,
    new_slots: HashMap<VertexId, Slot>,
    vertex_count: usize,
    vertices: Vec<Vertex>,
    free: Vec<Slot>,
    listed_edges: usize,
    /// Stays empty unless steps are made by rows.
    pub(in crate::proof) block: Block,
}

impl Graph {
    /// Keeps the counts of legs from wrapping, whatever the limits are set to.
    const MAX_EDGES: u64 = 1 << 30;

    pub fn new(first: Arc<Diagram>) -> Graph {
        let mut graph = Graph {
            first: first.clone(),
            scalar: first.scalar(),
            old_slots: vec![None; first.vertex_count()],
            new_slots: HashMap::new(),
            vertex_count: 0,
            vertices: Vec::with_capacity(first.vertex_count()),
            free: Vec::new(),
            listed_edges: 0,
            block: Block::new(first.prime().fixed().unwrap_or(Prime::LARGEST)),
        };
        for (id, kind) in first.vertices() {
            let slot = graph.allocate();
            graph.assign_id(slot, id, kind);
        }
        for edge in first.edges() {
            let [u, v] = edge.ends.map(|end| Slot(end.index() as u32));
            graph.list_edges(u, v, edge.kind, 1);
        }
        graph
    }

    /// The diagram that the chain started from.
    pub fn first(&self) -> &Arc<Diagram> {
        &self.first
    }

    pub fn prime(&self) -> Prime {
        self.first.prime()
    }

    pub fn scalar(&self) -> Scalar {
        self.block.scaled(self.scalar)
    }

    pub fn name(&self, id: VertexId) -> Name {
        self.first.name(id)
    }

    pub fn vertex_count(&self) -> usize {
        self.vertex_count
    }

    pub fn edge_count(&self) -> usize {
        self.listed_edges + self.block.edge_count()
    }

    /// Every vertex, in order.
    pub fn ids(&self) -> Vec<VertexId> {
        let old = self.old_slots.iter().flatten().map(|&slot| self.at(slot).id);
        let mut ids: Vec<VertexId> = old.chain(self.new_slots.keys().copied()).collect();
        ids.sort_unstable();
        ids
    }

    pub fn kind(&self, id: VertexId) -> Option<VertexKind> {
        self.find(id).map(|slot| self.at(slot).kind)
    }

    /// In order. A vertex that is not there has none.
    pub fn legs(&self, id: VertexId) -> Vec<Leg> {
        self.find(id).map_or_else(Vec::new, |slot| self.legs_at(slot))
    }

    #[inline]
    pub(in crate::proof) fn find(&self, id: VertexId) -> Option<Slot> {
        self.old_slots.get(id.index()).map_or_else(|| self.new_slots.get(&id).copied(), |&slot| slot)
    }

    pub(super) fn slot(&self, id: VertexId) -> Result<Slot, Fault> {
        self.find(id).ok_or_else(|| Fault::Wrong(format!("there is no vertex `{}`", self.name(id))))
    }

    pub(super) fn check_fresh(&self, id: VertexId) -> Result<(), Fault> {
        ensure!(self.find(id).is_none(), "the new vertex `{}` is already in the diagram", self.name(id));
        Ok(())
    }

    /// Whether the lists, with that many more edges, are within the limits.
    pub(super) fn check_size(&self, more_edges: usize, limits: &Limits) -> Result<(), Fault> {
        let edges = self.listed_edges.saturating_add(more_edges) as u64;
        limits.check(Limit::Vertices, self.vertex_count as u64)?;
        limits.check(Limit::Edges, edges)?;
        if edges > Self::MAX_EDGES {
            return Err(Fault::TooLarge(None, "the diagram is past the fixed limit of 2^30 edges".to_owned()));
        }
        Ok(())
    }

    pub(in crate::proof) fn at(&self, slot: Slot) -> &Vertex {
        &self.vertices[slot.0 as usize]
    }

    pub(super) fn at_mut(&mut self, slot: Slot) -> &mut Vertex {
        &mut self.vertices[slot.0 as usize]
    }

    pub(super) fn name_at(&self, slot: Slot) -> Name {
        self.name(self.at(slot).id)
    }

    pub(super) fn degree(&self, slot: Slot) -> usize {
        self.at(slot).listed_degree + self.block.legs(self.at(slot).row).count()
    }

    pub(super) fn legs_at(&self, slot: Slot) -> Vec<Leg> {
        let vertex = self.at(slot);
        let listed = vertex.listed.iter().flat_map(|(&leg, &count)| (0..count).map(move |_| leg));
        let legs = listed.chain(self.block.legs(vertex.row)).map(|(to, kind)| Leg { to: self.at(to).id, kind });
        let mut legs: Vec<Leg> = legs.collect();
        legs.sort_unstable();
        legs
    }

    /// A slot with no legs, which is not yet a vertex.
    pub(super) fn allocate(&mut self) -> Slot {
        self.free.pop().unwrap_or_else(|| {
            let (id, kind) = (VertexId::NONE, VertexKind::Wire);
            self.vertices.push(Vertex { id, kind, listed: BTreeMap::new(), listed_degree: 0, row: None });
            Slot(self.vertices.len() as u32 - 1)
        })
    }

    /// Makes a slot's legs those of the given vertex.
    pub(super) fn assign_id(&mut self, slot: Slot, id: VertexId, kind: VertexKind) {
        if !kind.is_green() {
            self.evict(slot);
        }
        let vertex = self.at_mut(slot);
        (vertex.id, vertex.kind) = (id, kind);
        let earlier = match self.old_slots.get_mut(id.index()) {
            Some(place) => place.replace(slot),
            None => self.new_slots.insert(id, slot),
        };
        self.vertex_count += usize::from(earlier.is_none());
    }

    /// Takes a vertex out of the diagram. Its slot stays, to be given an id again or released.
    pub(super) fn forget(&mut self, id: VertexId) {
        let earlier = self.old_slots.get_mut(id.index()).map_or_else(|| self.new_slots.remove(&id), Option::take);
        self.vertex_count -= usize::from(earlier.is_some());
    }

    /// The slot must have no legs.
    pub(super) fn release(&mut self, slot: Slot) {
        self.evict(slot);
        debug_assert_eq!(self.degree(slot), 0);
        self.free.push(slot);
    }

    pub(super) fn add_edges(&mut self, u: Slot, v: Slot, kind: EdgeKind, copies: usize) {
        if copies > 0 && !self.add_to_block(u, v, kind, copies) {
            self.list_edges(u, v, kind, copies);
        }
    }

    pub(super) fn remove_edges(&mut self, u: Slot, v: Slot, kind: EdgeKind, copies: usize) -> Result<(), Fault> {
        if copies == 0 || self.remove_from_block(u, v, kind, copies) || self.unlist_edges(u, v, kind, copies) {
            return Ok(());
        }
        let link = match kind {
            EdgeKind::H(weight) => format!("-H({weight})-"),
            EdgeKind::Plain if copies == 1 => "--".to_owned(),
            EdgeKind::Plain => format!("-[{copies}]-"),
        };
        Err(Fault::Wrong(format!("the edge `{} {link} {}` is missing", self.name_at(u), self.name_at(v))))
    }

    pub(super) fn list_edges(&mut self, u: Slot, v: Slot, kind: EdgeKind, copies: usize) {
        for (from, to) in [(u, v), (v, u)] {
            let vertex = self.at_mut(from);
            *vertex.listed.entry((to, kind)).or_default() += copies as u32;
            vertex.listed_degree += copies;
        }
        self.listed_edges += copies;
    }

    /// False if there are too few.
    pub(super) fn unlist_edges(&mut self, u: Slot, v: Slot, kind: EdgeKind, copies: usize) -> bool {
        for (from, to) in [(u, v), (v, u)] {
            let vertex = self.at_mut(from);
            let Entry::Occupied(mut legs) = vertex.listed.entry((to, kind)) else { return false };
            match (*legs.get() as usize).checked_sub(copies) {
                None => return false,
                Some(0) => drop(legs.remove()),
                Some(left) => *legs.get_mut() = left as u32,
            }
            vertex.listed_degree -= copies;
        }
        self.listed_edges -= copies;
        true
    }

    /// The weights of the listed H-edges between two slots, from the least, and how many edges have each.
    pub(super) fn listed_weights(&self, u: Slot, v: Slot) -> impl Iterator<Item = (Zp, u32)> {
        let legs = self.at(u).listed.range((v, EdgeKind::H(Zp::ZERO))..);
        legs.map_while(move |(&(to, kind), &count)| Some((kind.weight().filter(|_| to == v)?, count)))
    }

    /// The least weight of an H-edge between two slots, if they are different green spiders.
    pub(super) fn least_weight(&self, u: Slot, v: Slot) -> Option<Zp> {
        let green = u != v && self.at(u).kind.is_green() && self.at(v).kind.is_green();
        self.weight_in_block(u, v).or_else(|| Some(self.listed_weights(u, v).next()?.0)).filter(|_| green)
    }

    /// Writes `-E(weight)-`, with a weight other than 0. Returns the weight that it was added to, if there was one,
    /// and the power of √p that it brings.
    pub(super) fn merge_edge(&mut self, u: Slot, v: Slot, weight: Zp) -> Result<(Option<Zp>, i64), Fault> {
        let present = self.least_weight(u, v);
        // Formulas have no order.
        let is_ambiguous = present.and_then(Zp::handle).is_some() && self.listed_weights(u, v).nth(1).is_some();
        ensure!(!is_ambiguous, "`{}` and `{}` have H-edges of several weights", self.name_at(u), self.name_at(v));
        let sum = self.prime().add(present.unwrap_or(Zp::ZERO), weight);
        if let Some(present) = present {
            self.remove_edges(u, v, EdgeKind::H(present), 1)?;
        }
        self.add_edges(u, v, EdgeKind::H(sum), usize::from(!sum.is_zero()));
        Ok((present, i64::from(!sum.is_zero()) - i64::from(present.is_some())))
    }

    /// Moves the legs of the smaller slot to the larger, which it returns. Edges between the two become loops.
    pub(super) fn unite(&mut self, a: Slot, b: Slot) -> Slot {
        let size = |slot| (self.at(slot).listed_degree, self.at(slot).row);
        let (small, large) = if size(a) < size(b) { (a, b) } else { (b, a) };
        self.evict(small);
        while let Some((&(to, kind), &legs)) = self.at(small).listed.first_key_value() {
            let (new_to, copies) = if to == small { (large, legs / 2) } else { (to, legs) };
            self.unlist_edges(small, to, kind, copies as usize);
            self.add_edges(large, new_to, kind, copies as usize);
        }
        self.release(small);
        large
    }
}
