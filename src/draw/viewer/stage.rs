//! Where the viewer puts vertices. A vertex gets its place when it appears, and keeps it.

use hashbrown::HashMap;

use super::window::{View, Window};
use crate::algebra::Zp;
use crate::diagram::{EdgeKind, Phase, VertexId, VertexKind};
use crate::draw::abbreviation::Abbreviations;
use crate::draw::figure::{Figure, Node};
use crate::draw::geometry::{Point, Rect, Segment, point};
use crate::draw::layout;
use crate::proof::{Chain, Cursor};

pub(super) struct Stage {
    /// The width of the widest spider that can come.
    widest: f64,
    places: HashMap<VertexId, Point>,
}

impl Stage {
    pub fn new(chain: &Chain) -> Stage {
        let prime = chain.first().prime();
        let widest = if prime.is_symbolic() {
            let (mut cursor, mut letters) = (chain.cursor(), Abbreviations::default());
            let widths = (0..=chain.len()).map(|position| {
                cursor.seek(position);
                if cursor.vertex_count() + cursor.edge_count() > super::OVERVIEW {
                    return 0.0;
                }
                let mut figure = Figure::of(&cursor.diagram(), false);
                letters.shorten_labels(&mut figure);
                let on_wires = figure.links.iter().map(|link| link.label_size().x + 14.0);
                figure.nodes.iter().map(|node| node.size().x).chain(on_wires).fold(0.0, f64::max)
            });
            widths.fold(30.0, f64::max)
        } else {
            let long = prime.element((prime.get() / 2 + 1).into());
            let long = if prime.get() < 100 { prime.neg(Zp::ONE) } else { long };
            Node::of(VertexKind::Z(Phase { a: long, b: long }), prime).size().x
        };
        Stage { widest, places: HashMap::new() }
    }

    /// Lays out the whole diagram afresh, with room for labels to grow and for vertices to come.
    pub fn reset(&mut self, cursor: &Cursor<'_>) {
        let figure = Figure::of(&cursor.diagram(), false);
        let stretch = ((self.widest + 26.0) / 34.0).max(1.6);
        let outwards = figure.nodes.iter().map(|node| node.side.map_or(0.0, |side| 60.0 * side.sign()));
        let places = layout::diagram(&figure).at.into_iter().zip(outwards);
        let places = places.map(|(at, outwards)| point(at.x * stretch + outwards, at.y * 1.5).rounded());
        self.places = cursor.vertices().into_iter().zip(places).collect();
    }

    /// The places of a window on the whole diagram. Only the vertices that the step made get new ones.
    pub fn whole(&mut self, window: &Window) -> Vec<Point> {
        let [before, after] = &window.views;
        let mut at: Vec<Option<Point>> =
            window.vertices.iter().map(|vertex| self.places.get(vertex).copied()).collect();
        let fresh: Vec<usize> = (0..at.len()).filter(|&place| at[place].is_none()).collect();
        if !fresh.is_empty() {
            let goals = goals(&at, &fresh, before, after);
            for &place in &fresh {
                at[place] = Some(self.free_place(place, goals[place], &at, after));
            }
        }
        let at: Vec<Point> = at.into_iter().flatten().collect();
        for ((&vertex, kind), &place) in window.vertices.iter().zip(&after.kinds).zip(&at) {
            if kind.is_some() {
                self.places.insert(vertex, place)
            } else {
                self.places.remove(&vertex)
            };
        }
        at
    }

    /// A place near the goal that is clear of vertices, and if possible of edges.
    fn free_place(&self, place: usize, goal: Point, at: &[Option<Point>], view: &View) -> Point {
        let room = point(self.widest + 8.0, 32.0);
        let others: Vec<Point> = at.iter().zip(&view.kinds).filter_map(|(at, kind)| kind.and(*at)).collect();
        let ends = view.edges.iter().map(|(edge, _)| (edge.ends.map(VertexId::index), edge.kind));
        let edges: Vec<Segment> = ends.clone().filter_map(|([u, v], _)| Some([at[u]?, at[v]?])).collect();
        let own = ends.filter(|(ends, _)| ends.contains(&place));
        let neighbours: Vec<(Point, EdgeKind)> =
            own.filter_map(|([u, v], kind)| Some((at[u].or(at[v])?, kind))).collect();
        let open = at.iter().zip(&view.kinds).filter(|(_, kind)| **kind == Some(VertexKind::Boundary));
        let open: Vec<Point> = open.filter_map(|(at, _)| *at).collect();
        let middle =
            others.iter().map(|&at| Rect::spanning([at, at])).reduce(Rect::union).unwrap_or_default().centre().x;
        let cost = |here: Point| {
            let area = Rect::around(here, room * 2.0);
            if others.iter().any(|&other| area.overlaps(Rect::spanning([other, other]))) {
                return f64::INFINITY;
            }
            let body = Rect::around(here, room * 0.8);
            let crossed = edges.iter().filter(|&&edge| body.is_cut_by(edge)).count();
            let blocked =
                |&&(to, _): &&(Point, EdgeKind)| others.iter().any(|&o| o != to && o.distance_to([here, to]) < 14.0);
            let cramped = |&&(to, kind): &&(Point, EdgeKind)| {
                kind != EdgeKind::Plain && (to.x - here.x).abs() < room.x + 16.0 && (to.y - here.y).abs() < 46.0
            };
            let outside = open.iter().any(|end| (here.x - end.x) * (end.x - middle).signum() > -24.0);
            let near = || neighbours.iter().take(6);
            let faults = crossed.min(3) + near().filter(blocked).count() + 3 * near().filter(cramped).count();
            30.0 * (faults + 3 * usize::from(outside)) as f64
        };
        let mut best = (f64::INFINITY, goal);
        for ring in 0_i32.. {
            if f64::from(ring) * 18.0 >= best.0 {
                break;
            }
            let cells = (-ring..=ring).flat_map(|k| [(k, -ring), (k, ring), (-ring, k), (ring, k)]);
            for here in cells.map(|(x, y)| (goal + point(x.into(), y.into()) * 18.0).rounded()) {
                let miss = (here - goal).length();
                if miss < best.0 {
                    best = [best, (miss + cost(here), here)]
                        .into_iter()
                        .min_by(|a, b| a.0.total_cmp(&b.0))
                        .unwrap_or(best);
                }
            }
        }
        best.1
    }
}

/// Where new vertices would like to be: each among its neighbours, or else where the match was.
fn goals(at: &[Option<Point>], fresh: &[usize], before: &View, after: &View) -> Vec<Point> {
    let changed =
        before.edges.iter().filter(|(_, changed)| *changed).flat_map(|(edge, _)| edge.ends.map(VertexId::index));
    let matched = (0..at.len()).filter(|&place| before.matched[place]);
    let centre = |places: Vec<Point>| {
        (!places.is_empty())
            .then(|| places.iter().fold(Point::default(), |sum, &at| sum + at) * (1.0 / places.len() as f64))
    };
    let scene = centre(matched.filter_map(|place| at[place]).collect());
    let scene = scene.or_else(|| centre(changed.filter_map(|place| at[place]).collect())).unwrap_or_default();
    let mut goals: Vec<Point> = at.iter().map(|at| at.unwrap_or(scene)).collect();
    for _ in 0..12 {
        for &place in fresh {
            let ends = after.edges.iter().map(|(edge, _)| edge.ends.map(VertexId::index));
            let around = ends.filter(|ends| ends.contains(&place)).map(|[u, v]| goals[u + v - place]);
            goals[place] = centre(around.collect()).unwrap_or(scene);
        }
    }
    goals
}
