//! The checker's own multigraph. Adding or removing an edge costs the same at any degree.

use std::sync::Arc;

use hashbrown::HashMap;
use smallvec::SmallVec;

use super::{Fault, ensure};
use crate::algebra::{Prime, Scalar, Zp};
use crate::diagram::{Diagram, EdgeKind, Leg, Name, VertexId, VertexKind};
use crate::limits::{Limit, Limits};

/// Where a set of legs is stored. Legs point at slots, so a whole set can pass to another vertex at no cost.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Slot(u32);

/// The legs to one neighbour: each kind, in order, and how many there are. A loop is two legs.
type Bundle = SmallVec<[(EdgeKind, u32); 1]>;

#[derive(Clone, Debug)]
struct Vertex {
    id: VertexId,
    kind: VertexKind,
    degree: usize,
    bundles: HashMap<Slot, Bundle>,
}

/// The diagram that a chain has reached. Its vertices have the chain's ids.
#[derive(Clone, Debug)]
pub(crate) struct Graph {
    first: Arc<Diagram>,
    pub(super) scalar: Scalar,
    slots: HashMap<VertexId, Slot>,
    vertices: Vec<Vertex>,
    free: Vec<Slot>,
    edge_count: usize,
}

impl Graph {
    /// Keeps the counts in a bundle from wrapping, whatever the limits are set to.
    const MAX_EDGES: u64 = 1 << 30;

    pub fn new(first: Arc<Diagram>) -> Graph {
        let mut graph = Graph {
            first: first.clone(),
            scalar: first.scalar(),
            slots: HashMap::with_capacity(first.vertex_count()),
            vertices: Vec::with_capacity(first.vertex_count()),
            free: Vec::new(),
            edge_count: 0,
        };
        for (id, kind) in first.vertices() {
            let slot = graph.allocate();
            graph.assign_id(slot, id, kind);
        }
        for edge in first.edges() {
            let [u, v] = edge.ends.map(|end| Slot(end.index() as u32));
            graph.add_edges(u, v, edge.kind, 1);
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
        self.scalar
    }

    pub fn name(&self, id: VertexId) -> Name {
        self.first.name(id)
    }

    pub fn vertex_count(&self) -> usize {
        self.slots.len()
    }

    pub fn edge_count(&self) -> usize {
        self.edge_count
    }

    /// Every vertex, in order.
    pub fn ids(&self) -> Vec<VertexId> {
        let mut ids: Vec<VertexId> = self.slots.keys().copied().collect();
        ids.sort_unstable();
        ids
    }

    pub fn kind(&self, id: VertexId) -> Option<VertexKind> {
        self.slots.get(&id).map(|&slot| self.kind_at(slot))
    }

    /// In order. A vertex that is not there has none.
    pub fn legs(&self, id: VertexId) -> Vec<Leg> {
        self.slots.get(&id).map_or_else(Vec::new, |&slot| self.legs_at(slot))
    }

    pub(super) fn slot(&self, id: VertexId) -> Result<Slot, Fault> {
        self.slots.get(&id).copied().ok_or_else(|| Fault::Wrong(format!("there is no vertex `{}`", self.name(id))))
    }

    pub(super) fn check_fresh(&self, id: VertexId) -> Result<(), Fault> {
        ensure!(!self.slots.contains_key(&id), "the new vertex `{}` is already in the diagram", self.name(id));
        Ok(())
    }

    /// Whether the graph, with that many more edges, is within the limits.
    pub(super) fn check_size(&self, more_edges: usize, limits: &Limits) -> Result<(), Fault> {
        let edges = self.edge_count.saturating_add(more_edges) as u64;
        limits.check(Limit::Vertices, self.slots.len() as u64)?;
        limits.check(Limit::Edges, edges)?;
        if edges > Self::MAX_EDGES {
            return Err(Fault::TooLarge("the diagram is past the fixed limit of 2^30 edges".to_owned()));
        }
        Ok(())
    }

    fn at(&self, slot: Slot) -> &Vertex {
        &self.vertices[slot.0 as usize]
    }

    fn at_mut(&mut self, slot: Slot) -> &mut Vertex {
        &mut self.vertices[slot.0 as usize]
    }

    pub(super) fn id_at(&self, slot: Slot) -> VertexId {
        self.at(slot).id
    }

    pub(super) fn kind_at(&self, slot: Slot) -> VertexKind {
        self.at(slot).kind
    }

    pub(super) fn degree(&self, slot: Slot) -> usize {
        self.at(slot).degree
    }

    pub(super) fn legs_at(&self, slot: Slot) -> Vec<Leg> {
        let mut legs = Vec::with_capacity(self.degree(slot));
        for (&to, bundle) in &self.at(slot).bundles {
            for &(kind, count) in bundle {
                legs.extend((0..count).map(|_| Leg { to: self.id_at(to), kind }));
            }
        }
        legs.sort_unstable();
        legs
    }

    /// A slot with no legs, which is not yet a vertex.
    pub(super) fn allocate(&mut self) -> Slot {
        self.free.pop().unwrap_or_else(|| {
            self.vertices.push(Vertex {
                id: VertexId::NONE,
                kind: VertexKind::Wire,
                degree: 0,
                bundles: HashMap::new(),
            });
            Slot(self.vertices.len() as u32 - 1)
        })
    }

    /// Makes a slot's legs those of the given vertex.
    pub(super) fn assign_id(&mut self, slot: Slot, id: VertexId, kind: VertexKind) {
        let vertex = self.at_mut(slot);
        (vertex.id, vertex.kind) = (id, kind);
        self.slots.insert(id, slot);
    }

    /// Takes a vertex out of the diagram. Its slot stays, to be given a new id or released.
    pub(super) fn forget(&mut self, id: VertexId) {
        self.slots.remove(&id);
    }

    pub(super) fn release(&mut self, slot: Slot) {
        debug_assert_eq!(self.degree(slot), 0);
        self.free.push(slot);
    }

    pub(super) fn add_edges(&mut self, u: Slot, v: Slot, kind: EdgeKind, copies: usize) {
        if copies == 0 {
            return;
        }
        for (from, to) in [(u, v), (v, u)] {
            let vertex = self.at_mut(from);
            vertex.degree += copies;
            let bundle = vertex.bundles.entry(to).or_default();
            match bundle.binary_search_by_key(&kind, |entry| entry.0) {
                Ok(at) => bundle[at].1 += copies as u32,
                Err(at) => bundle.insert(at, (kind, copies as u32)),
            }
        }
        self.edge_count += copies;
    }

    pub(super) fn remove_edges(&mut self, u: Slot, v: Slot, kind: EdgeKind, copies: usize) -> Result<(), Fault> {
        if copies > 0 && !(self.remove_legs(u, v, kind, copies) && self.remove_legs(v, u, kind, copies)) {
            let link = match kind {
                EdgeKind::H(weight) => format!("-H({weight})-"),
                EdgeKind::Plain if copies == 1 => "--".to_owned(),
                EdgeKind::Plain => format!("-[{copies}]-"),
            };
            let [u, v] = [u, v].map(|slot| self.name(self.id_at(slot)));
            return Err(Fault::Wrong(format!("the edge `{u} {link} {v}` is missing")));
        }
        self.edge_count -= copies;
        Ok(())
    }

    fn remove_legs(&mut self, from: Slot, to: Slot, kind: EdgeKind, copies: usize) -> bool {
        let vertex = self.at_mut(from);
        let Some(bundle) = vertex.bundles.get_mut(&to) else { return false };
        let Ok(at) = bundle.binary_search_by_key(&kind, |entry| entry.0) else { return false };
        match (bundle[at].1 as usize).checked_sub(copies) {
            None => return false,
            Some(0) if bundle.len() == 1 => drop(vertex.bundles.remove(&to)),
            Some(0) => drop(bundle.remove(at)),
            Some(left) => bundle[at].1 = left as u32,
        }
        vertex.degree -= copies;
        // Listing a vertex's legs takes time in proportion to the table, so a table that has emptied must shrink.
        if vertex.bundles.capacity() > 8 * vertex.bundles.len() + 256 {
            vertex.bundles.shrink_to_fit();
        }
        true
    }

    /// The least weight of an H-edge between two slots.
    pub(super) fn least_weight(&self, u: Slot, v: Slot) -> Option<Zp> {
        self.at(u).bundles.get(&v)?.iter().find_map(|entry| match entry.0 {
            EdgeKind::H(weight) => Some(weight),
            EdgeKind::Plain => None,
        })
    }

    /// Moves the legs of the smaller slot to the larger, which it returns. Edges between the two become loops.
    pub(super) fn unite(&mut self, a: Slot, b: Slot) -> Result<Slot, Fault> {
        let (small, large) = if self.degree(a) < self.degree(b) { (a, b) } else { (b, a) };
        let bundles = self.at(small).bundles.iter();
        let moving: SmallVec<[(Slot, EdgeKind, u32); 8]> =
            bundles.flat_map(|(&to, bundle)| bundle.iter().map(move |&(kind, legs)| (to, kind, legs))).collect();
        for (to, kind, legs) in moving {
            let (new_to, copies) = if to == small { (large, legs / 2) } else { (to, legs) };
            self.remove_edges(small, to, kind, copies as usize)?;
            self.add_edges(large, new_to, kind, copies as usize);
        }
        self.release(small);
        Ok(large)
    }
}
