//! A step in a large diagram as a few dozen numbers, which neighbourhood.js reads and lays out.

use hashbrown::HashMap;

use crate::algebra::Zp;
use crate::diagram::{Name, VertexId, VertexKind};
use crate::draw::figure::Side;
use crate::proof::{Chain, Neighbourhood, Step, View};

/// Numbers of seven bits to a byte, the lowest first. The top bit says that more follow.
#[derive(Default)]
pub(super) struct Records(pub Vec<u8>);

impl Records {
    pub fn step(&mut self, chain: &Chain, step: &Step, near: &Neighbourhood, sides: &HashMap<VertexId, Side>) {
        self.counts([near.vertices.len(), near.own]);
        for (&id, before) in near.vertices.iter().zip(&near.views[0].vertices) {
            self.name(chain.name(id));
            if let Some((VertexKind::Boundary, _)) = before {
                self.counts([1 + usize::from(sides.get(&id) == Some(&Side::Right))]);
            } else {
                self.counts([0]);
            }
        }
        near.views.iter().for_each(|view| self.view(view));
        let Some(applied) = &step.application else { return };
        self.counts([applied.counts.contains(&None).into()]);
        for ids in &applied.nodes {
            self.counts([ids.len()]);
            ids.iter().take(Neighbourhood::FEW).for_each(|&id| self.name(chain.name(id)));
        }
        for values in &applied.values {
            self.counts([values.len()]);
            values.iter().take(Neighbourhood::FEW).for_each(|&value| self.label(value));
        }
    }

    fn view(&mut self, view: &View) {
        let optional = |count: Option<usize>| count.map_or(0, |count| count + 1);
        self.counts([view.vertex_count, optional(view.edge_count)]);
        let powers = view.scalar.and_then(|scalar| scalar.powers());
        self.counts([optional(powers.map(|(i, ..)| i.into()))]);
        if let Some((_, omega, root_p)) = powers {
            self.label(omega);
            self.number(root_p.unsigned_abs() << 1 | u64::from(root_p < 0));
        }
        for vertex in &view.vertices {
            let Some((kind, degree)) = *vertex else {
                self.counts([0]);
                continue;
            };
            let (code, phase) = match kind {
                VertexKind::Z(phase) => (1, Some(phase)),
                VertexKind::X(phase) => (2, Some(phase)),
                VertexKind::Boundary => (3, None),
                VertexKind::Ground => (4, None),
                VertexKind::Star => (5, None),
                VertexKind::Wire => (6, None),
            };
            self.counts([code + 8 * optional(degree)]);
            phase.iter().flat_map(|phase| [phase.a, phase.b]).for_each(|label| self.label(label));
        }
        self.counts([view.edges.len()]);
        for edge in &view.edges {
            let [u, v] = edge.ends.map(VertexId::index);
            self.counts([v * (v + 1) / 2 + u, optional(edge.kind.weight().map(|weight| weight.value() as usize))]);
        }
    }

    fn name(&mut self, name: Name) {
        match name {
            Name::Numbered(number) => self.number(number << 1),
            Name::Text(text) => {
                self.counts([text.len() << 1 | 1]);
                self.0.extend_from_slice(text.as_bytes());
            }
        }
    }

    fn label(&mut self, label: Zp) {
        self.number(label.value().into());
    }

    fn counts<const N: usize>(&mut self, counts: [usize; N]) {
        counts.into_iter().for_each(|count| self.number(count as u64));
    }

    #[inline]
    fn number(&mut self, mut number: u64) {
        while number >= 0x80 {
            self.0.push(number as u8 | 0x80);
            number >>= 7;
        }
        self.0.push(number as u8);
    }
}
