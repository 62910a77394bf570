//! The values that a search may invent.

use crate::algebra::{Prime, Zp};
use crate::diagram::{Diagram, VertexKind};

/// A value that a move may invent, as a strategy writes it.
#[derive(Clone, Debug)]
pub(crate) struct Literal {
    pub value: Zp,
    pub text: String,
    /// How far-fetched it is.
    pub cost: i32,
}

impl Literal {
    /// The number of least magnitude that has this value.
    pub fn number(value: Zp, prime: Prime) -> Literal {
        let negated = prime.neg(value);
        let text = if negated < value { format!("-{negated}") } else { value.to_string() };
        Literal { value, text, cost: value.min(negated).value().min(3) as i32 }
    }

    /// Every value at a small prime; at a larger one, those near 0 and those that the diagrams have.
    pub fn for_diagrams(ends: [&Diagram; 2]) -> Vec<Literal> {
        const SMALLEST: i64 = 6;
        const MOST: usize = 40;
        let prime = ends[0].prime();
        let phases = ends.iter().flat_map(|end| end.vertices()).flat_map(|(_, kind)| match kind {
            VertexKind::Z(phase) | VertexKind::X(phase) => vec![phase.a, phase.b],
            _ => Vec::new(),
        });
        let labels = phases.chain(ends.iter().flat_map(|end| end.edges()).filter_map(|edge| edge.kind.weight()));
        let present = labels.flat_map(|z| [z, prime.neg(z)]).map(|z| Literal::number(z, prime));
        let small = (-SMALLEST..=SMALLEST).map(|n| Literal::number(prime.element(n), prime));
        let mut literals =
            Literal::distinct(small.chain(present.map(|x| Literal { cost: x.cost.min(2), ..x })).collect());
        literals.truncate(MOST);
        literals
    }

    /// The cheapest for each value, the cheapest first.
    pub fn distinct(mut literals: Vec<Literal>) -> Vec<Literal> {
        let mut seen = hashbrown::HashSet::new();
        literals.sort_by_key(|literal| literal.cost);
        literals.retain(|literal| seen.insert(literal.value));
        literals
    }
}
