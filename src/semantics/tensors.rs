//! A diagram's generators, written as one Gauss sum.

use petgraph::unionfind::UnionFind;

use super::sum::GaussSum;
use crate::algebra::{Scalar, Zp};
use crate::diagram::{Diagram, Edge, EdgeKind, VertexId, VertexKind};

/// The open variables are the boundaries. A channel is the diagram beside its conjugate, with the
/// grounds shared, and has the conjugate's boundaries after its own.
pub(super) fn gauss_sum(diagram: &Diagram, channel: bool) -> GaussSum {
    let f = diagram.prime();
    let (size, layers) = (diagram.vertex_count(), 1 + usize::from(channel));
    let is_red = |v: VertexId| matches!(diagram.kind(v), VertexKind::X(_));
    let place = |layer: usize, v: VertexId| match diagram.kind(v) {
        VertexKind::Ground => v.index(),
        _ => layer * size + v.index(),
    };
    // Every vertex but a red one has a single value on all its legs, which a plain edge passes on.
    let copies = |edge: &&Edge| edge.kind == EdgeKind::Plain && !edge.ends.into_iter().any(is_red);
    let mut classes = UnionFind::<usize>::new(layers * size);
    for layer in 0..layers {
        for edge in diagram.edges().iter().filter(copies) {
            classes.union(place(layer, edge.ends[0]), place(layer, edge.ends[1]));
        }
    }
    let classes = classes.into_labeling();
    let mut variables = vec![None; layers * size];
    let mut sum = GaussSum::new(f, layers * diagram.boundaries().count());
    let boundaries = (0..layers).flat_map(|layer| diagram.boundaries().map(move |v| place(layer, v)));
    for (open, boundary) in (0..).zip(boundaries) {
        match variables[classes[boundary]] {
            Some(earlier) => sum.identify(open, earlier),
            None => variables[classes[boundary]] = Some(open),
        }
    }
    for layer in 0..layers {
        let signed = |z: Zp| if layer == 0 { z } else { f.neg(z) };
        let mut variable = |v: VertexId, sum: &mut GaussSum| {
            *variables[classes[place(layer, v)]].get_or_insert_with(|| sum.summed_variable())
        };
        let h_box = |sum: &mut GaussSum, u: u32, v: u32, weight: Zp| {
            sum.add_product(u, v, signed(weight));
            sum.multiply(Scalar::root_p(-1));
        };
        sum.multiply(if layer == 0 { diagram.scalar() } else { diagram.scalar().conjugate(f) });
        for (vertex, kind) in diagram.vertices() {
            if kind == VertexKind::Star {
                sum.multiply(Scalar::MINUS_ONE);
                continue;
            }
            let v = variable(vertex, &mut sum);
            if let VertexKind::Z(phase) | VertexKind::X(phase) = kind {
                sum.add_phase(v, signed(phase.a), signed(phase.b));
            }
        }
        // A red spider is a green one with H(−1) on every leg.
        let minus_one = f.neg(Zp::ONE);
        for edge in diagram.edges().iter().filter(|edge| !copies(edge)) {
            let [first, second] = edge.ends.map(|end| is_red(end).then_some(minus_one));
            let own = if let EdgeKind::H(weight) = edge.kind { Some(weight) } else { None };
            let mut weights = [first, own, second].into_iter().flatten().peekable();
            let [mut from, end] = edge.ends.map(|end| variable(end, &mut sum));
            while let Some(weight) = weights.next() {
                let to = if weights.peek().is_some() { sum.summed_variable() } else { end };
                h_box(&mut sum, from, to, weight);
                from = to;
            }
        }
    }
    sum
}
