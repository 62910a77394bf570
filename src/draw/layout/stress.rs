//! A first, rough layout in which distances on the page follow distances in the graph.
//!
//! It is stochastic gradient descent on the stress, with a fixed seed. A large graph measures its distances from
//! a few pivots only.

use std::collections::VecDeque;

use crate::draw::figure::Side;
use crate::draw::geometry::{Point, point};

pub(super) const UNREACHABLE: u16 = u16::MAX;

/// The number of links from one node to each.
pub(super) fn distances(neighbours: &[Vec<usize>], from: usize) -> Vec<u16> {
    let mut distances = vec![UNREACHABLE; neighbours.len()];
    let mut queue = VecDeque::from([from]);
    distances[from] = 0;
    while let Some(node) = queue.pop_front() {
        for &next in &neighbours[node] {
            if distances[next] == UNREACHABLE {
                distances[next] = (distances[node] + 1).min(UNREACHABLE - 1);
                queue.push_back(next);
            }
        }
    }
    distances
}

/// Places in units of one link. `ends` are the open ends of each side, from the top.
pub(super) fn embed(neighbours: &[Vec<usize>], ends: [(Side, &[usize]); 2], rng: &mut fastrand::Rng) -> Vec<Point> {
    const ROUNDS: i32 = 24;
    const PIVOTS: usize = 150;
    let count = neighbours.len();
    let mut terms: Vec<(usize, usize, f64)> = Vec::new();
    let stride = count.div_ceil(PIVOTS).max(1);
    for pivot in (0..count).step_by(stride) {
        let reached = distances(neighbours, pivot).into_iter().enumerate().filter(|&(_, d)| d != UNREACHABLE);
        let wanted = reached.filter(|&(other, _)| other > pivot || other % stride != 0);
        terms.extend(wanted.map(|(other, distance)| (pivot, other, f64::from(distance))));
    }
    if stride > 1 {
        terms.extend((0..count).flat_map(|node| neighbours[node].iter().map(move |&next| (node, next, 1.0))));
    }
    rng.shuffle(&mut terms);
    let diameter = terms.iter().map(|term| term.2).fold(1.0, f64::max);
    let mut at: Vec<Point> = (0..count).map(|_| point(rng.f64() - 0.5, rng.f64() - 0.5) * diameter).collect();
    let mut rate = diameter * diameter;
    // Repeated square roots are exact on every machine, which a power is not.
    let decay = (0.02 / rate).sqrt().sqrt().sqrt().sqrt();
    for round in 0..ROUNDS {
        for (side, ends) in ends {
            for (place, &end) in ends.iter().enumerate() {
                let goal = point(side.sign() * diameter / 2.0, place as f64 - (ends.len() - 1) as f64 / 2.0);
                at[end] = at[end].towards(goal, (rate * 0.5).min(1.0));
            }
        }
        for &(u, v, distance) in &terms {
            let apart = at[u] - at[v];
            let shift = apart.unit() * ((apart.length() - distance) / 2.0 * (rate / (distance * distance)).min(1.0));
            (at[u], at[v]) = (at[u] - shift, at[v] + shift);
        }
        if round % 3 != 0 {
            rate *= decay;
        }
    }
    at
}
