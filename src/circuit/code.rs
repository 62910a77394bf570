//! Stabiliser codes, their projectors and their encoders.

use hashbrown::HashMap;

use super::flows::twist;
use super::synthesis::{Image, lightest_generators, synthesise};
use super::translate::{GREEN, Wires};
use super::{Circuit, Flows, Qudit};
use crate::algebra::{Prime, Zp};
use crate::diagram::{Diagram, EdgeKind, Phase, VertexKind};
use crate::limits::{Limit, LimitExceeded, Limits};

/// The qudits on which a stabiliser acts, in order, each with its x and z.
pub(crate) type Row = Vec<(usize, [Zp; 2])>;

/// A stabiliser code: rows (x, z) that commute, each of which is the operator ω^(x·z/2) X^x Z^z.
///
/// Rows may be dependent. Two codes are the same if their [projectors](Self::to_diagram) are equal.
#[derive(Clone, Debug)]
pub struct Code {
    prime: Prime,
    qudits: usize,
    rows: Vec<Row>,
}

/// Why some rows are no code.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum NoCode {
    /// The earlier row and the later, from 0.
    #[error("rows {} and {} do not commute", .0[0], .0[1])]
    DoNotCommute([usize; 2]),
    #[error(transparent)]
    Limit(#[from] LimitExceeded),
}

impl Code {
    pub(crate) fn new(prime: Prime, qudits: usize, mut rows: Vec<Row>, limits: &Limits) -> Result<Code, NoCode> {
        rows.iter_mut().for_each(|row| row.retain(|entry| entry.1 != [Zp::ZERO; 2]));
        let vertices = (2 * qudits + rows.iter().map(|row| 1 + 3 * row.len()).sum::<usize>()) as u64;
        limits.check(Limit::Qudits, qudits as u64)?;
        limits.check(Limit::Vertices, vertices)?;
        limits.check(Limit::Edges, 2 * vertices)?;
        // Only a row with X on a qudit can clash with one that has Z there.
        let mut acting = vec![[Vec::new(), Vec::new()]; qudits];
        for (later, row) in rows.iter().enumerate() {
            let mut products = HashMap::<usize, Zp>::new();
            for &(qudit, [x, z]) in row {
                for (own, others) in [(x, &acting[qudit][1]), (prime.neg(z), &acting[qudit][0])] {
                    for &(earlier, other) in others.iter().filter(|_| !own.is_zero()) {
                        let product = products.entry(earlier).or_default();
                        *product = prime.add(*product, prime.mul(own, other));
                    }
                }
            }
            if let Some(earlier) = products.into_iter().filter(|entry| !entry.1.is_zero()).map(|entry| entry.0).min() {
                return Err(NoCode::DoNotCommute([earlier, later]));
            }
            for &(qudit, powers) in row {
                (0..2).filter(|&k| !powers[k].is_zero()).for_each(|k| acting[qudit][k].push((later, powers[k])));
            }
        }
        Ok(Code { prime, qudits, rows })
    }

    /// The code in whose space a map's outputs lie. `None` if a stabiliser has a phase that no row can hold.
    pub(crate) fn of_outputs(flows: &Flows) -> Option<Code> {
        let prime = flows.prime();
        let stabilisers = flows.generators().iter().filter(|flow| flow.input.is_empty() && !flow.output.is_empty());
        let row = |flow: &super::Flow| {
            (flow.outcomes.is_empty() && flow.image(prime).phase.is_zero()).then(|| flow.output.clone())
        };
        Some(Code { prime, qudits: flows.names[1].len(), rows: stabilisers.map(row).collect::<Option<_>>()? })
    }

    /// The dimension of each qudit.
    pub fn prime(&self) -> Prime {
        self.prime
    }

    /// The number of physical qudits.
    pub fn qudits(&self) -> usize {
        self.qudits
    }

    pub(crate) fn rows(&self) -> &[Row] {
        &self.rows
    }

    /// The rows as [X|Z].
    pub fn check_matrix(&self) -> Vec<Vec<Zp>> {
        let dense = |row: &Row| {
            let mut entries = vec![Zp::ZERO; 2 * self.qudits];
            row.iter().for_each(|&(qudit, [x, z])| (entries[qudit], entries[self.qudits + qudit]) = (x, z));
            entries
        };
        self.rows.iter().map(dense).collect()
    }

    /// The projector onto the code space, with its exact scalar.
    pub fn to_diagram(&self) -> Diagram {
        let f = self.prime;
        let mut wires = Wires::new(&Circuit::new(f, self.qudits), (GREEN, EdgeKind::Plain));
        // A row's projector is the mean of its powers, and one spider sums over the exponent.
        for row in self.rows.iter().filter(|row| !row.is_empty()) {
            let half = twist(row, f);
            let exponent = wires.diagram.add_vertex(VertexKind::Z(Phase { a: Zp::ZERO, b: f.add(half, half) }));
            wires.root_p -= 2;
            let controlled_phase = |wires: &mut Wires, qudit, weight| {
                let spider = wires.append(qudit, GREEN);
                wires.link(exponent, spider, EdgeKind::H(weight));
            };
            for (qudit, [x, z]) in row.iter().map(|&(qudit, powers)| (Qudit::new(qudit), powers)) {
                if !z.is_zero() {
                    controlled_phase(&mut wires, qudit, z);
                }
                if !x.is_zero() {
                    wires.hadamard(qudit, Zp::ONE);
                    controlled_phase(&mut wires, qudit, x);
                    wires.hadamard(qudit, f.neg(Zp::ONE));
                }
            }
        }
        wires.finish()
    }

    pub(crate) fn encoding_circuit(&self, limits: &Limits) -> Result<Circuit, LimitExceeded> {
        let rows = self.rows.iter().map(|row| Image { powers: row.clone(), phase: Zp::ZERO }).collect();
        let independent = lightest_generators(rows, self.qudits, self.prime, limits)?;
        synthesise(self.prime, self.qudits, &[], &independent, limits)
    }
}
