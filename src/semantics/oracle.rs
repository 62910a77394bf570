//! The generators' defining sums, contracted literally in exact cyclotomic arithmetic.
//! It shares nothing with the closed form, which the tests check against it.

use std::collections::BTreeMap;

use crate::algebra::Scalar;
use crate::diagram::{Diagram, EdgeKind, VertexKind};

/// An element of Z[i][ω]: the real and imaginary coefficients of each power of ω.
#[derive(Clone, Debug)]
struct Cyclotomic(Vec<[i128; 2]>);

impl Cyclotomic {
    /// The sum of ω to each of the exponents.
    fn sum(p: usize, exponents: impl IntoIterator<Item = usize>) -> Cyclotomic {
        let mut sum = vec![[0, 0]; p];
        exponents.into_iter().for_each(|t| sum[t % p][0] += 1);
        Cyclotomic(sum)
    }

    fn times_i(mut self, power: u8) -> Cyclotomic {
        (0..power).for_each(|_| self.0.iter_mut().for_each(|z| *z = [-z[1], z[0]]));
        self
    }

    /// By Gauss's theorem, Σ ω^(k²) is √p or i·√p.
    fn times_root_p(self, power: i64) -> Cyclotomic {
        let p = self.0.len();
        let root = Cyclotomic::sum(p, (0..p).map(|k| k * k)).times_i(if p % 4 == 3 { 3 } else { 0 });
        (0..power).fold(self, |product, _| product.times(&root))
    }

    fn add_product(&mut self, x: &Cyclotomic, y: &Cyclotomic) {
        let p = self.0.len();
        for (t, y) in y.0.iter().enumerate().filter(|(_, y)| **y != [0, 0]) {
            for (s, x) in x.0.iter().enumerate() {
                self.0[(s + t) % p][0] += x[0] * y[0] - x[1] * y[1];
                self.0[(s + t) % p][1] += x[0] * y[1] + x[1] * y[0];
            }
        }
    }

    fn times(&self, other: &Cyclotomic) -> Cyclotomic {
        let mut product = Cyclotomic::sum(self.0.len(), []);
        product.add_product(self, other);
        product.reduced()
    }

    fn conjugate(&self) -> Cyclotomic {
        let p = self.0.len();
        Cyclotomic((0..p).map(|t| self.0[(p - t) % p]).map(|z| [z[0], -z[1]]).collect())
    }

    /// The only relation is that the powers of ω sum to 0.
    fn reduced(mut self) -> Cyclotomic {
        let last = self.0[self.0.len() - 1];
        self.0.iter_mut().for_each(|z| *z = [z[0] - last[0], z[1] - last[1]]);
        self
    }

    fn is_zero(&self) -> bool {
        self.0.iter().all(|z| *z == self.0[0])
    }

    fn of(scalar: Scalar, p: usize) -> (Cyclotomic, i64) {
        match scalar.powers() {
            None => (Cyclotomic::sum(p, []), 0),
            Some((s, t, r)) => (Cyclotomic::sum(p, [t.value() as usize]).times_i(s), r),
        }
    }
}

/// A diagram's value on its boundaries and then its grounds, over a common power of √p.
pub(super) struct Tensor {
    p: usize,
    root_p: i64,
    grounds: usize,
    entries: BTreeMap<Vec<usize>, Cyclotomic>,
}

pub(super) fn tuples(p: usize, length: usize) -> impl Iterator<Item = Vec<usize>> {
    (0..p.pow(length as u32)).map(move |n| (0..length).rev().map(|k| n / p.pow(k as u32) % p).collect())
}

type Table = dyn Fn(&[usize]) -> Cyclotomic;

/// A generator on some half-edges, which are numbered 2e and 2e + 1 for the edge e.
struct Factor {
    legs: Vec<usize>,
    value: Box<Table>,
}

impl Tensor {
    /// `None` if one step would have to visit more than `budget` tuples.
    pub fn of(diagram: &Diagram, budget: usize) -> Option<Tensor> {
        let p = diagram.prime().get() as usize;
        let (mut scalar, mut root_p) = Cyclotomic::of(diagram.scalar(), p);
        let halves: Vec<_> = diagram.edges().iter().flat_map(|edge| edge.ends).collect();
        let legs_of = |vertex| (0..halves.len()).filter(|&half| halves[half] == vertex).collect::<Vec<_>>();
        let delta = move |j: &[usize]| Cyclotomic::sum(p, (j[0] == j[1]).then_some(0));
        let mut factors = Vec::new();
        let mut open: Vec<usize> = diagram.boundaries().flat_map(legs_of).collect();
        for (vertex, kind) in diagram.vertices() {
            let legs = legs_of(vertex);
            let phase = |phase: crate::diagram::Phase| {
                let (a, b) = (phase.a.value() as usize, phase.b.value() as usize);
                move |k: usize| (a * k + b * k * k) * p.div_ceil(2)
            };
            match kind {
                VertexKind::Boundary => {}
                VertexKind::Ground => open.extend(legs),
                VertexKind::Star => scalar = scalar.times_i(2),
                VertexKind::Wire => factors.push(Factor { legs, value: Box::new(delta) }),
                VertexKind::Z(labels) => {
                    let phase = phase(labels);
                    let value =
                        move |j: &[usize]| Cyclotomic::sum(p, (0..p).filter(|k| j.iter().all(|j| j == k)).map(phase));
                    factors.push(Factor { legs, value: Box::new(value) });
                }
                VertexKind::X(labels) => {
                    let phase = phase(labels);
                    let value = move |j: &[usize]| {
                        Cyclotomic::sum(p, (0..p).map(|k| phase(k) + (p - k) * j.iter().sum::<usize>()))
                    };
                    root_p -= legs.len() as i64;
                    factors.push(Factor { legs, value: Box::new(value) });
                }
            }
        }
        for (index, edge) in diagram.edges().iter().enumerate() {
            let legs = vec![2 * index, 2 * index + 1];
            factors.push(match edge.kind {
                EdgeKind::Plain => Factor { legs, value: Box::new(delta) },
                EdgeKind::H(w) => {
                    root_p -= 1;
                    Factor { legs, value: Box::new(move |j| Cyclotomic::sum(p, [w.value() as usize * j[0] * j[1]])) }
                }
            });
        }
        let (front, entries) = contract(factors, scalar, budget)?;
        let places: Vec<_> = open.iter().map(|leg| front.iter().position(|other| other == leg).unwrap()).collect();
        let entries = entries.into_iter().map(|(j, z)| (places.iter().map(|&place| j[place]).collect(), z)).collect();
        Some(Tensor { p, root_p, grounds: open.len() - diagram.boundaries().count(), entries })
    }

    pub fn has_entry(&self, at: &[usize], expected: Scalar) -> bool {
        let zero = Cyclotomic::sum(self.p, []);
        self.agrees(self.entries.get(at).unwrap_or(&zero).clone(), self.root_p, expected)
    }

    pub fn has_channel_entry(&self, kets: &[usize], bras: &[usize], expected: Scalar) -> bool {
        self.agrees(self.traced(kets, bras), 2 * self.root_p, expected)
    }

    /// Whether Σ_y ω^(2·m·y) · ρ(x + y, x − y) is 0.
    pub fn wigner_vanishes(&self, x: &[usize], m: &[usize]) -> bool {
        let p = self.p;
        let mut sum = Cyclotomic::sum(p, []);
        for y in tuples(p, x.len()) {
            let [kets, bras] = [1, p - 1].map(|k| x.iter().zip(&y).map(|(x, y)| (x + k * y) % p).collect::<Vec<_>>());
            let phase = Cyclotomic::sum(p, [m.iter().zip(&y).map(|(m, y)| 2 * m * y).sum()]);
            sum.add_product(&self.traced(&kets, &bras), &phase);
        }
        sum.is_zero()
    }

    /// Σ_g D(kets, g) · conj D(bras, g)
    fn traced(&self, kets: &[usize], bras: &[usize]) -> Cyclotomic {
        let mut sum = Cyclotomic::sum(self.p, []);
        for g in tuples(self.p, self.grounds) {
            if let [Some(ket), Some(bra)] = [kets, bras].map(|at| self.entries.get(&[at, &g].concat())) {
                sum.add_product(ket, &bra.conjugate());
            }
        }
        sum
    }

    fn agrees(&self, value: Cyclotomic, root_p: i64, expected: Scalar) -> bool {
        let (expected, r) = Cyclotomic::of(expected, self.p);
        if expected.is_zero() {
            return value.is_zero();
        }
        value.times_root_p(root_p - r).reduced().0 == expected.times_root_p(r - root_p).reduced().0
    }
}

type Entries = BTreeMap<Vec<usize>, Cyclotomic>;

/// Multiplies the factors in, summing over each half-edge when its second factor arrives.
fn contract(mut factors: Vec<Factor>, scalar: Cyclotomic, budget: usize) -> Option<(Vec<usize>, Entries)> {
    let p = scalar.0.len();
    let (mut front, mut entries) = (Vec::new(), Entries::from([(Vec::new(), scalar)]));
    let growth = |factor: &Factor, front: &[usize]| {
        factor.legs.iter().map(|leg| if front.contains(leg) { -2 } else { 1 }).sum::<i32>()
    };
    while let Some(best) = (0..factors.len()).min_by_key(|&index| growth(&factors[index], &front)) {
        let Factor { legs, value } = factors.swap_remove(best);
        let fresh: Vec<usize> = legs.iter().copied().filter(|leg| !front.contains(leg)).collect();
        if entries.len().max(1).saturating_mul(p.saturating_pow(fresh.len() as u32)) > budget {
            return None;
        }
        let all = [&front[..], &fresh].concat();
        front.retain(|leg| !legs.contains(leg));
        front.extend(&fresh);
        let mut next = Entries::new();
        for (old, z) in &entries {
            for new in tuples(p, fresh.len()) {
                let j = [&old[..], &new].concat();
                let pick = |legs: &[usize]| -> Vec<usize> {
                    legs.iter().map(|leg| j[all.iter().position(|other| other == leg).unwrap()]).collect()
                };
                let factor = value(&pick(&legs));
                if !factor.is_zero() {
                    next.entry(pick(&front)).or_insert_with(|| Cyclotomic::sum(p, [])).add_product(z, &factor);
                }
            }
        }
        entries = next.into_iter().filter(|(_, z)| !z.is_zero()).map(|(j, z)| (j, z.reduced())).collect();
    }
    Some((front, entries))
}
