//! Linear changes of variable as gates.

use super::{Circuit, Gate, Qudit};
use crate::algebra::Echelon;

impl Circuit {
    /// Puts the value of each equation's left side, `pivot − value`, on the qudit of its pivot.
    pub(super) fn push_equations(&mut self, echelon: &Echelon) {
        for (pivot, value) in echelon.equations().rev() {
            for &(earlier, k) in &value.terms {
                self.push(Gate::Sum(Qudit::new(earlier as usize), Qudit::new(pivot as usize), self.prime().neg(k)));
            }
        }
    }

    /// Swaps the given qudits to the front, in order.
    pub(super) fn gather(&mut self, qudits: impl Iterator<Item = usize>) {
        let mut occupants: Vec<usize> = (0..self.qudits()).collect();
        let mut places = occupants.clone();
        for (front, qudit) in qudits.enumerate() {
            let place = places[qudit];
            if place != front {
                self.push(Gate::Swap(Qudit::new(front), Qudit::new(place)));
                places.swap(qudit, occupants[front]);
                occupants.swap(front, place);
            }
        }
    }
}
