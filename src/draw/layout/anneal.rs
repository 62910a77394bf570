//! Improves a layout on a grid by simulated annealing, with a fixed seed.
//!
//! Columns are one unit apart and rows half a unit, so that a spider can sit between two wires. An open end stands
//! one column beyond its neighbour, and its wire runs on from there to the edge of the picture.

use hashbrown::HashMap;

use super::stress::{UNREACHABLE, distances};
use crate::draw::figure::Side;
use crate::draw::geometry::{Point, Rect, Segment, cross, point};

/// How long to search.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::draw) enum Effort {
    /// Enough to compare alternatives.
    Quick,
    Full,
}

/// A figure reduced to what the search needs. Every open end has one neighbour, which is not open.
pub(super) struct Skeleton {
    pub neighbours: Vec<Vec<usize>>,
    pub sides: Vec<Option<Side>>,
    pub grounds: Vec<bool>,
    pub links: Vec<[usize; 2]>,
    /// Pairs whose first must lie above the second.
    pub ordered: Vec<[usize; 2]>,
    /// Pairs that should also share a column, with room for dots between them.
    pub stacked: Vec<[usize; 2]>,
}

const OVERLAP: f64 = 12.0;
const OCCLUSION: f64 = 4.0;
const CROSSING: f64 = 1.1;
const DISORDER: f64 = 4.0;
const SLANT: f64 = 0.12;
/// Draws open ends outwards, which straightens the wires that lead to them.
const TENSION: f64 = 0.25;
const GRAVITY: f64 = 0.008;
const FAR: f64 = 1000.0;

pub(super) struct Annealer<'a> {
    skeleton: &'a Skeleton,
    distances: Vec<Vec<u16>>,
    /// The links, then for each open end the rest of its wire, as a pair of that end with itself.
    strokes: Vec<[usize; 2]>,
    pub at: Vec<Point>,
    moving: Vec<bool>,
}

impl<'a> Annealer<'a> {
    pub fn new(skeleton: &'a Skeleton, at: Vec<Point>) -> Annealer<'a> {
        let rays = (0..at.len()).filter(|&node| skeleton.sides[node].is_some()).map(|end| [end, end]);
        Annealer {
            skeleton,
            distances: (0..at.len()).map(|node| distances(&skeleton.neighbours, node)).collect(),
            strokes: skeleton.links.iter().copied().chain(rays).collect(),
            moving: vec![false; at.len()],
            at,
        }
    }

    #[inline]
    fn segment(&self, [u, v]: [usize; 2]) -> Segment {
        match self.skeleton.sides[u] {
            Some(side) if u == v => [self.at[u], point(side.sign() * FAR, self.at[u].y)],
            _ => [self.at[u], self.at[v]],
        }
    }

    pub fn total_energy(&mut self) -> f64 {
        self.moving.fill(true);
        let energy = self.energy(&(0..self.at.len()).collect::<Vec<_>>(), f64::INFINITY);
        self.moving.fill(false);
        energy
    }

    /// The terms of the energy that depend on the moving nodes, or some of them that already exceed `enough`.
    fn energy(&self, moved: &[usize], enough: f64) -> f64 {
        crate::limits::interrupt::poll();
        let mut energy = 0.0;
        for &node in moved {
            let here = self.at[node];
            energy += GRAVITY * here.dot(here) - self.skeleton.sides[node].map_or(0.0, |s| TENSION * s.sign() * here.x);
            // A ground reads best at the end of its wire, like an output.
            energy -= f64::from(self.skeleton.grounds[node]) * TENSION / 2.0 * here.x;
            for (other, &steps) in self.distances[node].iter().enumerate() {
                if self.moving[other] && other <= node {
                    continue;
                }
                let apart = self.at[other] - here;
                if apart.x == 0.0 && apart.y.abs() < 1.0 {
                    energy += OVERLAP;
                }
                if steps != UNREACHABLE {
                    let strain = apart.length() / f64::from(steps) - 1.0;
                    let open = self.skeleton.sides[node].or(self.skeleton.sides[other]).is_some();
                    energy += strain * strain * if open { 0.35 } else { 1.0 };
                }
            }
        }
        let moves = |[u, v]: [usize; 2]| self.moving[u] || self.moving[v];
        for (index, &stroke) in self.strokes.iter().enumerate() {
            // No term from here on is negative.
            if energy > enough {
                return energy;
            }
            let segment = self.segment(stroke);
            let area = Rect::spanning(segment).grown(0.3);
            let occlusion = |node: usize| {
                let here = self.at[node];
                let close = area.overlaps(Rect { min: here, max: here }) && !stroke.contains(&node);
                if close { OCCLUSION * (1.0 - here.distance_to(segment) / 0.4).max(0.0) } else { 0.0 }
            };
            if !moves(stroke) {
                energy += moved.iter().map(|&node| occlusion(node)).sum::<f64>();
                continue;
            }
            energy += (0..self.at.len()).map(occlusion).sum::<f64>();
            let others = self.strokes.iter().enumerate().filter(|&(other, &ends)| other > index || !moves(ends));
            energy += CROSSING * others.filter(|&(_, &ends)| cross(segment, self.segment(ends))).count() as f64;
            let along = segment[1] - segment[0];
            if stroke.iter().any(|&end| self.skeleton.sides[end].is_some()) {
                energy += 0.4 * along.y * along.y + 0.3 * along.y.abs();
            } else if along.y != 0.0 {
                energy += SLANT + 0.02 * along.y.abs();
            }
        }
        for &[upper, lower] in self.skeleton.ordered.iter().filter(|&&pair| moves(pair)) {
            let drop = self.at[lower].y - self.at[upper].y;
            energy += if drop < 1.0 { DISORDER * (1.5 - drop / 2.0) } else { 0.05 * drop };
        }
        for &pair in &self.skeleton.stacked {
            let [upper, lower] = pair.map(|node| self.at[node]);
            let hides_dots = |&node: &usize| (self.at[node] - upper.towards(lower, 0.5)).length() < 0.6;
            if moves(pair) {
                energy += 1.5 * (lower.x - upper.x).abs() + 1.5 * (2.0 - (lower.y - upper.y)).max(0.0);
                energy += OCCLUSION * (0..self.at.len()).filter(hides_dots).count() as f64;
            } else {
                energy += OCCLUSION * moved.iter().filter(|node| hides_dots(node)).count() as f64;
            }
        }
        energy
    }

    pub fn run(&mut self, moves: usize, heat: f64, rng: &mut fastrand::Rng) {
        let mut shifts: Vec<(usize, Point)> = Vec::new();
        let mut moved: Vec<usize> = Vec::new();
        // The energy of each set of nodes that has been tried since the last move. Few moves are taken.
        let mut known: HashMap<Vec<usize>, f64> = HashMap::new();
        for turn in 0..moves {
            shifts.clear();
            self.propose(&mut shifts, rng);
            moved.clear();
            moved.extend(shifts.iter().map(|shift| shift.0));
            moved.iter().for_each(|&node| self.moving[node] = true);
            let before = known.get(&moved).copied().unwrap_or_else(|| {
                let energy = self.energy(&moved, f64::INFINITY);
                known.insert(moved.clone(), energy);
                energy
            });
            shifts.iter().for_each(|&(node, shift)| self.at[node] = self.at[node] + shift);
            let cooling = (1.0 - 1.15 * turn as f64 / moves as f64).max(0.0);
            let tolerance = heat * cooling * cooling * rng.f64() * rng.f64();
            if self.energy(&moved, before + tolerance + 1e-6) - before > tolerance + 1e-9 {
                shifts.iter().for_each(|&(node, shift)| self.at[node] = self.at[node] - shift);
            } else if shifts.iter().any(|shift| shift.1 != Point::default()) {
                known.clear();
            }
            moved.iter().for_each(|&node| self.moving[node] = false);
        }
    }

    fn propose(&self, shifts: &mut Vec<(usize, Point)>, rng: &mut fastrand::Rng) {
        let Skeleton { neighbours, sides, .. } = self.skeleton;
        let count = self.at.len();
        let mut carry = |node: usize, shift: Point| {
            let ends = neighbours[node].iter().copied().filter(|&next| sides[next].is_some());
            shifts.extend(ends.chain([node]).map(|node| (node, shift)));
        };
        let (node, other) = (rng.usize(..count), rng.usize(..count));
        let reach = if rng.u8(..4) == 0 { 2 } else { 1 };
        let shift = point(rng.i32(-reach..=reach).into(), f64::from(rng.i32(-2 * reach..=2 * reach)) / 2.0);
        let inner = (0..count).filter(|&node| sides[node].is_none());
        match (sides[node], rng.u8(..10)) {
            (Some(_), 0..=1) if sides[other] == sides[node] && other != node => {
                let drop = point(0.0, self.at[other].y - self.at[node].y);
                shifts.extend([(node, drop), (other, drop * -1.0)]);
            }
            (Some(_), _) => shifts.push((node, point(0.0, shift.y))),
            (None, 0) if sides[other].is_none() && other != node => {
                carry(node, self.at[other] - self.at[node]);
                carry(other, self.at[node] - self.at[other]);
            }
            // Everything on one side of a link, which lets a bent chain straighten in one move.
            (None, 1..=2) if count <= 40 => {
                let pivot = neighbours[node].get(other % neighbours[node].len().max(1)).copied();
                let beyond = |next: usize| match (self.distances[node][next], pivot) {
                    (UNREACHABLE, _) => false,
                    (steps, Some(pivot)) if sides[pivot].is_none() => steps < self.distances[pivot][next],
                    _ => true,
                };
                inner.filter(|&next| beyond(next)).for_each(|next| carry(next, shift));
            }
            (None, _) => carry(node, shift),
        }
    }
}
