//! The values that a search may invent.

use crate::algebra::{Formulas, Prime, Zp};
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
    /// The number of least magnitude that has this value, or its formula.
    pub fn number(value: Zp, prime: Prime) -> Literal {
        if prime.is_symbolic() {
            let text = value.to_string();
            let cost = if value.is_zero() { 0 } else { text.trim_start_matches('-').len().min(3) as i32 };
            return Literal { value, cost: cost + i32::from(text.starts_with('-')), text };
        }
        let negated = prime.neg(value);
        let text = if negated < value { format!("-{negated}") } else { value.to_string() };
        Literal { value, text, cost: value.min(negated).value().min(3) as i32 }
    }

    /// Those of a symbolic prime's table, under their names.
    pub fn variables(prime: Prime) -> Vec<Literal> {
        let all = |table: &mut Formulas| {
            table.variables().into_iter().map(|text| Literal { value: table.variable(&text), text, cost: 1 }).collect()
        };
        if prime.is_symbolic() { prime.formulas(all) } else { Vec::new() }
    }

    /// Every value at a small prime; at a larger one, those near 0 and those that the diagrams have. With symbols, also
    /// the variables and the inverses that exist.
    pub fn for_diagrams(ends: [&Diagram; 2]) -> Vec<Literal> {
        const SMALLEST: i64 = 6;
        const MOST: usize = 40;
        let prime = ends[0].prime();
        let phases = ends.iter().flat_map(|end| end.vertices()).flat_map(|(_, kind)| match kind {
            VertexKind::Z(phase) | VertexKind::X(phase) => vec![phase.a, phase.b],
            _ => Vec::new(),
        });
        let labels = phases.chain(ends.iter().flat_map(|end| end.edges()).filter_map(|edge| edge.kind.weight()));
        let labels: Vec<Zp> = labels.chain(Literal::variables(prime).iter().map(|variable| variable.value)).collect();
        let inverses = labels.iter().filter(|&&z| prime.is_symbolic() && prime.is_unit(z)).flat_map(|&z| prime.inv(z));
        let present = labels.iter().copied().chain(inverses).flat_map(|z| [z, prime.neg(z)]);
        let present = present.map(|z| Literal::number(z, prime));
        let smallest = if prime.is_symbolic() { 2 } else { SMALLEST };
        let small = (-smallest..=smallest).map(|n| Literal::number(prime.element(n), prime));
        let small =
            small.map(|x| if prime.is_symbolic() && x.text.ends_with('2') { Literal { cost: 3, ..x } } else { x });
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
