//! Gives every node a place. The same figure always gets the same plan.

mod anneal;
mod bell;
mod circuit;
mod flow;
mod graph_state;
mod grid;
mod stress;

use std::collections::BTreeMap;

pub(super) use anneal::Effort;
pub(super) use circuit::from_positions;
pub(super) use grid::energy;
use petgraph::unionfind::UnionFind;

use super::figure::{Figure, Glyph};
use super::geometry::{Point, Rect, point};
use super::scene::Path;

/// The distance between two rows.
pub(super) const ROW: f64 = 48.0;

#[derive(Clone, Debug, Default)]
pub(super) struct Plan {
    pub at: Vec<Point>,
    /// The paths that the layout has in mind for some links. They may run either way.
    pub paths: BTreeMap<usize, Path>,
}

impl Plan {
    pub fn new(at: Vec<Point>) -> Plan {
        Plan { at, paths: BTreeMap::new() }
    }

    pub fn scaled(&self, factor: f64) -> Plan {
        self.mapped(|at| (at * factor).rounded())
    }

    pub fn mapped(&self, change: impl Fn(Point) -> Point) -> Plan {
        let path = |path: &Path| path.iter().map(|curve| curve.map(&change)).collect();
        Plan {
            at: self.at.iter().map(|&at| change(at)).collect(),
            paths: self.paths.iter().map(|(&link, old)| (link, path(old))).collect(),
        }
    }

    /// The room that the nodes need, with their loops.
    fn bounds(&self, figure: &Figure) -> Rect {
        let nodes = figure.nodes.iter().zip(&self.at).map(|(node, &at)| Rect::around(at, node.size()));
        let loops = figure.links.iter().filter(|link| link.ends[0] == link.ends[1]);
        let loops = loops.map(|link| match (figure.nodes[link.ends[0]].glyph, self.at[link.ends[0]]) {
            (Glyph::Point, at) => Rect::around(at + point(14.0, 0.0), point(28.0, 28.0) + link.label_size()),
            (_, at) => Rect::around(at, point(70.0, 70.0) + link.label_size()),
        });
        nodes.chain(loops).reduce(Rect::union).unwrap_or_default()
    }
}

/// Lays out a diagram as a graph state or a circuit if it is one, and otherwise on a grid.
pub(super) fn diagram(figure: &Figure) -> Plan {
    by_components(figure, |part| {
        graph_state::bare(part)
            .or_else(|| circuit::recognise(part, &[]))
            .or_else(|| graph_state::dressed(part))
            .or_else(|| bell::recognise(part))
            .or_else(|| circuit::postselected(part))
            .unwrap_or_else(|| grid::plan(part, Effort::Full))
    })
}

/// Lays out a figure on a grid, whatever its shape.
pub(super) fn on_grid(figure: &Figure, effort: Effort) -> Plan {
    by_components(figure, |part| grid::plan(part, effort))
}

/// Lays out everything that reaches an open end, centred on y = 0, and shelves the closed components above it.
fn by_components(figure: &Figure, lay_out: impl Fn(&Figure) -> Plan) -> Plan {
    const GAP: f64 = 20.0;
    let outside = figure.nodes.len();
    let mut sets = UnionFind::new(outside + 1);
    let open = figure.inputs.iter().chain(&figure.outputs).map(|&end| [end, outside]);
    for [u, v] in figure.links.iter().map(|link| link.ends).chain(figure.ellipses.iter().copied()).chain(open) {
        sets.union(u, v);
    }
    let mut components = indexmap::IndexMap::from([(sets.find_mut(outside), Vec::new())]);
    (0..outside).for_each(|node| components.entry(sets.find_mut(node)).or_default().push(node));
    let arms = figure.arms();
    let mut plan = Plan::new(vec![Point::default(); outside]);
    let mut place = |nodes: &[usize], links: &[usize], own: &Plan, shift: Point| {
        let own = own.mapped(|at| at + shift.rounded());
        nodes.iter().zip(own.at).for_each(|(&node, at)| plan.at[node] = at);
        plan.paths.extend(own.paths.into_iter().map(|(link, path)| (links[link], path)));
    };
    let mut parts = components.values().map(|nodes| {
        let (part, links) = figure.part(nodes, &arms);
        let own = if nodes.len() <= 1 { Plan::new(vec![Point::default(); nodes.len()]) } else { lay_out(&part) };
        (nodes, links, own.bounds(&part), own)
    });
    let (mut floor, mut width) = (None, 60.0 * (components.len() as f64).sqrt() + 240.0);
    if let Some((nodes, links, bounds, own)) = parts.next().filter(|part| !part.0.is_empty()) {
        let shift = point(-bounds.min.x, -middle(&own.at));
        place(nodes, &links, &own, shift);
        (floor, width) = (Some(bounds.min.y + shift.y), width.max(bounds.size().x));
    }
    let mut closed = parts.peekable();
    while closed.peek().is_some() {
        let (mut shelf, mut x) = (Vec::new(), 0.0);
        while let Some(part) = closed.next_if(|_| x < width) {
            let left = x;
            x += part.2.size().x + GAP;
            shelf.push((left, part));
        }
        let height = shelf.iter().map(|(_, part)| part.2.size().y).fold(0.0, f64::max);
        let y = floor.map_or(0.0, |floor| floor - GAP - height / 2.0);
        for (x, (nodes, links, bounds, own)) in shelf {
            place(nodes, &links, &own, point(x - bounds.min.x, y - bounds.centre().y));
        }
        floor = Some(y - height / 2.0);
    }
    plan
}

/// The height half way between the highest place and the lowest.
fn middle(places: &[Point]) -> f64 {
    places.iter().map(|&at| Rect::spanning([at, at])).reduce(Rect::union).unwrap_or_default().centre().y
}

/// The horizontal distance that a link needs between the centres of its ends.
fn reach(figure: &Figure, link: usize) -> f64 {
    let link = &figure.links[link];
    let bodies: f64 = link.ends.iter().map(|&end| figure.nodes[end].size().x / 2.0).sum();
    bodies + if link.wire_label.is_some() { link.label_size().x + 26.0 } else { 20.0 }
}
