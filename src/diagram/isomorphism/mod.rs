//! Isomorphism of diagrams, by colour refinement and individualisation.
//!
//! Symmetry is what makes a plain search blow up. So after each refinement the edges that the
//! colours already imply are dropped, and the components that remain are paired off one by one:
//! a failure in one never revisits the choices made in another.

mod partition;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;

use hashbrown::HashMap;
use petgraph::unionfind::UnionFind;
use smallvec::SmallVec;

use super::{Diagram, Edge, EdgeKind, VertexId};
use partition::Partition;

impl Diagram {
    /// For each vertex, its image in `other`, if the two are the same up to names and order of
    /// statements. Boundaries keep their positions; the prime, scalar and mixedness must agree.
    pub fn isomorphism(&self, other: &Diagram) -> Option<Vec<VertexId>> {
        if self.scalar() == other.scalar() { self.isomorphism_up_to_scalar(other) } else { None }
    }

    /// As [`Self::isomorphism`], whatever the written scalars are, even 0.
    pub fn isomorphism_up_to_scalar(&self, other: &Diagram) -> Option<Vec<VertexId>> {
        let outline = |d: &Diagram| {
            (d.prime(), d.is_mixed(), d.inputs().len(), d.outputs().len(), d.vertex_count(), d.edges().len())
        };
        if outline(self) != outline(other) {
            return None;
        }
        let image = GraphPair::of([self, other]).solve()?;
        Some(image.into_iter().map(|vertex| VertexId::new(vertex as usize - self.vertex_count())).collect())
    }
}

/// All the edges from one vertex to another, under a number that stands for their kinds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Adjacency {
    label: u32,
    to: u32,
}

/// Two simple coloured graphs side by side: the first half of the vertices, and the second.
struct GraphPair {
    colours: Vec<u32>,
    adjacencies: Vec<Vec<Adjacency>>,
}

impl GraphPair {
    fn of(diagrams: [&Diagram; 2]) -> GraphPair {
        let half = diagrams[0].vertex_count();
        let mut pair = GraphPair { colours: Vec::with_capacity(2 * half), adjacencies: vec![Vec::new(); 2 * half] };
        let (mut labels, mut colours) = (HashMap::new(), HashMap::new());
        for (diagram, offset) in diagrams.into_iter().zip([0, half]) {
            let ordered = |&Edge { ends: [u, v], kind }| (u.min(v).index(), u.max(v).index(), kind);
            let mut edges: Vec<_> = diagram.edges().iter().map(ordered).collect();
            edges.sort_unstable();
            let mut loops = vec![None; half];
            for parallel in edges.chunk_by(|x, y| (x.0, x.1) == (y.0, y.1)) {
                let kinds: SmallVec<[EdgeKind; 2]> = parallel.iter().map(|edge| edge.2).collect();
                let (u, v, label) = (parallel[0].0, parallel[0].1, number(&mut labels, kinds));
                if u == v {
                    loops[u] = Some(label);
                } else {
                    pair.adjacencies[u + offset].push(Adjacency { label, to: (v + offset) as u32 });
                    pair.adjacencies[v + offset].push(Adjacency { label, to: (u + offset) as u32 });
                }
            }
            let mut positions = vec![None; half];
            diagram.boundaries().enumerate().for_each(|(position, v)| positions[v.index()] = Some(position));
            let traits = diagram.vertices().map(|(v, kind)| (kind, positions[v.index()], loops[v.index()]));
            pair.colours.extend(traits.map(|traits| number(&mut colours, traits)));
        }
        pair
    }

    fn half(&self) -> usize {
        self.colours.len() / 2
    }

    /// The image in the second half of each vertex of the first.
    fn solve(&self) -> Option<Vec<u32>> {
        let partition = Partition::equitable(self)?;
        let half = self.half();
        let mut image = vec![0; half];
        if partition.cell_count() == half {
            for cell in 0..half as u32 {
                let members = partition.members(cell);
                image[members[0].min(members[1]) as usize] = members[0].max(members[1]);
            }
            return Some(image);
        }
        let rest = self.without_implied_adjacencies(&partition);
        for [firsts, mut seconds] in rest.components_by_colours().into_values() {
            if firsts.len() != seconds.len() {
                return None;
            }
            // Isomorphism is transitive, so any partner that fits is as good as another.
            for first in firsts.iter().rev() {
                let (at, inner) = (0..seconds.len()).rev().find_map(|at| Some((at, rest.fit(first, &seconds[at])?)))?;
                let second = seconds.swap_remove(at);
                for (&vertex, target) in first.iter().zip(inner) {
                    image[vertex as usize] = second[target as usize - first.len()];
                }
            }
        }
        Some(image)
    }

    /// Drops the adjacencies that join a vertex to a whole cell alike: any colour-keeping map keeps them.
    fn without_implied_adjacencies(&self, partition: &Partition) -> GraphPair {
        let colours: Vec<u32> = (0..self.colours.len() as u32).map(|vertex| partition.cell_of(vertex)).collect();
        let key = |adjacency: &Adjacency| (colours[adjacency.to as usize], adjacency.label);
        let telling = |(adjacencies, &own): (&Vec<Adjacency>, &u32)| {
            let mut adjacencies = adjacencies.clone();
            adjacencies.sort_unstable_by_key(key);
            let is_partial = |alike: &&[Adjacency]| {
                let (cell, _) = key(&alike[0]);
                alike.len() + usize::from(cell == own) < partition.members(cell).len() / 2
            };
            adjacencies.chunk_by(|x, y| key(x) == key(y)).filter(is_partial).flatten().copied().collect()
        };
        GraphPair { adjacencies: self.adjacencies.iter().zip(&colours).map(telling).collect(), colours }
    }

    /// The components of each half, each sorted by colour, grouped by their lists of colours.
    fn components_by_colours(&self) -> BTreeMap<Vec<u32>, [Vec<Vec<u32>>; 2]> {
        let mut sets = UnionFind::<u32>::new(self.colours.len());
        for (vertex, adjacencies) in (0..).zip(&self.adjacencies) {
            for adjacency in adjacencies {
                sets.union(vertex, adjacency.to);
            }
        }
        let roots = sets.into_labeling();
        let mut vertices: Vec<u32> = (0..self.colours.len() as u32).collect();
        vertices.sort_by_key(|&vertex| (roots[vertex as usize], self.colours[vertex as usize]));
        let mut groups = BTreeMap::<_, [Vec<_>; 2]>::new();
        for component in vertices.chunk_by(|&u, &v| roots[u as usize] == roots[v as usize]) {
            let colours = component.iter().map(|&vertex| self.colours[vertex as usize]).collect();
            groups.entry(colours).or_default()[usize::from(component[0] as usize >= self.half())]
                .push(component.to_vec());
        }
        groups
    }

    /// Solves the pair made of two components with the same colours, by fixing one vertex's image.
    fn fit(&self, first: &[u32], second: &[u32]) -> Option<Vec<u32>> {
        let half = first.len();
        if half == 1 {
            return Some(vec![1]);
        }
        let vertices = || first.iter().chain(second);
        let places: HashMap<u32, u32> = vertices().copied().zip(0..).collect();
        let moved = |adjacency: &Adjacency| Adjacency { to: places[&adjacency.to], ..*adjacency };
        let mut inner = GraphPair {
            colours: vertices().map(|&vertex| self.colours[vertex as usize]).collect(),
            adjacencies: vertices()
                .map(|&vertex| self.adjacencies[vertex as usize].iter().map(moved).collect())
                .collect(),
        };
        let rarest = inner.colours[..half].chunk_by(|x, y| x == y).min_by_key(|cell| cell.len())?;
        let (colour, size) = (rarest[0], rarest.len());
        let chosen = inner.colours[..half].partition_point(|&other| other < colour);
        let unused = inner.colours[half - 1] + 1;
        inner.colours[chosen] = unused;
        (half + chosen..half + chosen + size).find_map(|candidate| {
            inner.colours[candidate] = unused;
            let image = inner.solve();
            inner.colours[candidate] = colour;
            image
        })
    }
}

/// Numbers keys in the order that they are first seen.
fn number<K: std::hash::Hash + Eq>(table: &mut HashMap<K, u32>, key: K) -> u32 {
    let next = table.len() as u32;
    *table.entry(key).or_insert(next)
}
