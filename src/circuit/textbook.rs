//! A circuit as a textbook draws it, with a place for each vertex.

use super::translate::{GREEN, Wires};
use super::{Circuit, Gate, Qudit, Record};
use crate::algebra::{Prime, Zp};
use crate::diagram::{Diagram, EdgeKind, Phase, VertexId, VertexKind};

const RED: VertexKind = VertexKind::X(Phase::ZERO);
const ZERO_STATE: (VertexKind, EdgeKind) = (RED, EdgeKind::Plain);

/// Where a vertex stands. No two share a position.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Position {
    /// The qudit. Each measurement's outcome has a row of its own, after the qudits'.
    pub row: usize,
    /// The time. Each H-box on a row has a column to itself.
    pub column: usize,
}

struct Sheet {
    prime: Prime,
    wires: Wires,
    positions: Vec<Position>,
    /// Each row's first column that is not taken.
    free: Vec<usize>,
    outcome_rows: Vec<usize>,
}

enum Control {
    Qudit(Qudit),
    Record(Record),
}

impl Circuit {
    /// The form of a power of SUM divides by that power, and a formula may be 0.
    pub(crate) fn has_textbook_form(&self) -> bool {
        self.gates().iter().all(|gate| !matches!(*gate, Gate::Sum(.., weight) if !self.prime().is_unit(weight)))
    }

    /// The same map as [`Circuit::to_diagram`], with red spiders for SUM, X and |0⟩. Positions are by vertex id.
    pub(crate) fn to_textbook(&self) -> (Diagram, Vec<Position>) {
        let wires = Wires::new(self, ZERO_STATE);
        let (qudits, outputs) = (self.qudits(), self.qudits() + wires.outputs.len());
        // An outcome that is overwritten has its row below those of the outputs.
        let mut rows = vec![None; self.gates().iter().filter(|gate| gate.has_outcome()).count()];
        wires.outputs.iter().zip(qudits..).for_each(|(&outcome, row)| rows[outcome] = Some(row));
        let mut below = outputs..;
        let mut sheet = Sheet {
            prime: self.prime(),
            wires,
            positions: (0..qudits).map(|row| Position { row, column: 0 }).collect(),
            free: vec![1; qudits + rows.len()],
            outcome_rows: rows.into_iter().filter_map(|row| row.or_else(|| below.next())).collect(),
        };
        self.gates().iter().for_each(|&gate| sheet.gate(gate));
        let column = sheet.free.iter().copied().max().unwrap_or(1);
        sheet.positions.extend((0..outputs).map(|row| Position { row, column }));
        (sheet.wires.finish(), sheet.positions)
    }
}

impl Sheet {
    fn gate(&mut self, gate: Gate) {
        let prime = self.prime;
        let minus_one = prime.neg(Zp::ONE);
        match gate {
            Gate::Phase(qudit, phase) => drop(self.append(qudit, VertexKind::Z(phase))),
            Gate::Fourier(qudit, power) if power % 4 == 2 => drop(self.append(qudit, RED)),
            Gate::Fourier(qudit, power) => self.hadamard(qudit, if power % 4 == 1 { Zp::ONE } else { minus_one }),
            Gate::Shift(qudit, amount) => {
                self.append(qudit, RED);
                self.append(qudit, VertexKind::X(Phase { a: prime.add(amount, amount), b: Zp::ZERO }));
            }
            Gate::Multiply(qudit, factor) => self.multiplier(qudit, factor),
            Gate::Cz(first, second, weight) => self.pair(Control::Qudit(first), (second, GREEN), EdgeKind::H(weight)),
            Gate::PhaseBy(record, qudit, weight) => {
                self.pair(Control::Record(record), (qudit, GREEN), EdgeKind::H(weight))
            }
            Gate::Sum(control, target, weight) => self.sum(Control::Qudit(control), target, weight),
            Gate::ShiftBy(record, target, weight) => self.sum(Control::Record(record), target, weight),
            Gate::Swap(first, second) => {
                // Points before and after keep the crossing in one column.
                for _ in 0..2 {
                    self.align(first.index(), second.index());
                    self.append(first, VertexKind::Wire);
                    self.append(second, VertexKind::Wire);
                    self.wires.swap(first, second);
                }
                self.wires.swap(first, second);
            }
            Gate::Measure(qudit) => self.measure(qudit, gate),
            Gate::MeasureX(qudit) => {
                self.hadamard(qudit, minus_one);
                self.measure(qudit, gate);
                self.hadamard(qudit, Zp::ONE);
            }
            Gate::MeasureReset(qudit) => {
                self.measure(qudit, gate);
                self.wires.prepare(qudit, ZERO_STATE);
                self.place(qudit);
            }
            Gate::Reset(qudit) => {
                self.append(qudit, VertexKind::Ground);
                self.wires.prepare(qudit, ZERO_STATE);
                self.place(qudit);
            }
        }
    }

    /// Gives the newest vertex the next column of its row.
    fn place(&mut self, qudit: Qudit) {
        let row = qudit.index();
        self.positions.push(Position { row, column: self.free[row] });
        self.free[row] += 1;
    }

    fn append(&mut self, qudit: Qudit, kind: VertexKind) -> VertexId {
        self.place(qudit);
        self.wires.append(qudit, kind)
    }

    fn hadamard(&mut self, qudit: Qudit, weight: Zp) {
        if self.wires.ends_in_hadamard(qudit) {
            self.append(qudit, VertexKind::Wire);
        }
        self.wires.hadamard(qudit, weight);
        self.free[qudit.index()] += 1;
    }

    fn multiplier(&mut self, qudit: Qudit, factor: Zp) {
        let minus_one = self.prime.neg(Zp::ONE);
        if factor == minus_one {
            self.append(qudit, RED);
        } else if factor != Zp::ONE {
            self.hadamard(qudit, factor);
            self.hadamard(qudit, minus_one);
        }
    }

    /// The red spider gives −(j + k), so k + wj is that between the multipliers 1/w and −w.
    fn sum(&mut self, control: Control, target: Qudit, weight: Zp) {
        self.multiplier(target, self.prime.inv(weight).unwrap_or(Zp::ONE));
        self.pair(control, (target, RED), EdgeKind::Plain);
        self.multiplier(target, self.prime.neg(weight));
    }

    fn pair(&mut self, control: Control, (other, kind): (Qudit, VertexKind), edge: EdgeKind) {
        let green = match control {
            Control::Qudit(qudit) => {
                self.align(qudit.index(), other.index());
                self.append(qudit, GREEN)
            }
            Control::Record(record) => {
                let outcome = self.wires.outcome(record);
                let row = self.outcome_rows[outcome];
                self.align(row, other.index());
                let spider = self.outcome_spider(row, self.wires.outcomes[outcome]);
                self.wires.outcomes[outcome] = spider;
                spider
            }
        };
        let target = self.append(other, kind);
        self.wires.link(green, target, edge);
    }

    fn measure(&mut self, qudit: Qudit, gate: Gate) {
        let row = self.outcome_rows[self.wires.outcomes.len()];
        let column = self.align(qudit.index(), row);
        let spider = self.append(qudit, GREEN);
        let outcome = self.outcome_spider(row, spider);
        self.wires.measure(outcome, gate);
        self.positions.push(Position { row, column: column - 1 });
    }

    /// A green spider in the next column of an outcome's row, joined to an earlier vertex.
    fn outcome_spider(&mut self, row: usize, earlier: VertexId) -> VertexId {
        let spider = self.wires.diagram.add_vertex(GREEN);
        self.wires.diagram.add_edge(earlier, spider, EdgeKind::Plain);
        self.place(Qudit::new(row));
        spider
    }

    /// Brings two rows to one column, and keeps that column clear in the rows between them.
    fn align(&mut self, first: usize, second: usize) -> usize {
        let rows = &mut self.free[first.min(second)..=first.max(second)];
        let column = rows.iter().copied().max().unwrap_or(1);
        rows.fill(column + 1);
        (self.free[first], self.free[second]) = (column, column);
        column
    }
}
