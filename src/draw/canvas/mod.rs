//! A sketch as a scene whose parts a page can select and move.

mod place;

use hashbrown::HashMap;
use serde::Serialize;

use super::figure::{Figure, Glyph, Link, Node, Side, Stroke};
use super::formula::Formula;
use super::geometry::{Point, point};
use super::label::arrange;
use super::layout::Plan;
use super::scene::Mark;
use super::write::svg::{Markup, Shape};
use crate::rule::{Guard, Integer, Label, ScalarExpr, Scope};
use crate::syntax::sketch::{Body, Bond, EdgeName, Location, Places, Skeleton, Sketch};

/// The most vertices and edges of a diagram that is shown whole.
const WHOLE: [usize; 2] = [400, 1200];
/// Those of a neighbourhood.
const PART: [usize; 2] = [100, 300];
/// More plain wires than this between two vertices are drawn as one.
const COUNTABLE: usize = 8;

#[derive(Debug, Serialize)]
pub(crate) struct Canvas {
    vertices: Vec<Vertex>,
    wires: Vec<Wire>,
    /// The number of vertices in the diagram, which may be more than are shown.
    pub total: usize,
    /// The vertex that a neighbourhood is around.
    middle: Option<String>,
    /// As HTML.
    scalar: String,
    assumptions: String,
    prime: String,
}

#[derive(Debug, Serialize)]
struct Piece {
    at: Location,
    size: [f64; 2],
    /// SVG, centred on the origin.
    shape: String,
}

#[derive(Debug, Serialize)]
struct Vertex {
    name: String,
    body: Body,
    #[serde(flatten)]
    piece: Piece,
    /// Whether it has a wrong number of legs.
    unfinished: bool,
    /// The number of its legs that are not shown.
    hidden: usize,
    /// The vertex that a multiplier points at.
    target: Option<String>,
}

#[derive(Debug, Serialize)]
struct Wire {
    #[serde(flatten)]
    edge: EdgeName,
    bond: Bond,
    /// The start, and three more for each Bézier curve.
    points: Vec<Location>,
    label: Option<Piece>,
}

fn location(at: Point) -> Location {
    [at.x.round() as i32, at.y.round() as i32]
}

impl Piece {
    fn of(mark: &Mark) -> Piece {
        let size = mark.area().size();
        Piece { at: location(mark.at), size: [size.x, size.y], shape: Shape(mark).to_string() }
    }
}

impl Canvas {
    /// Shows the whole sketch or, if it is large, what is near `focus`. A vertex with no place gets one, near `scene` if
    /// nothing else holds it.
    pub fn of(sketch: &Sketch, places: &Places, focus: &[String], scene: Option<Location>) -> Canvas {
        let skeleton = sketch.skeleton();
        let (shown, edges) = window(&skeleton, focus);
        let vertex = |node: usize| skeleton.vertices.get_index(shown[node]).expect("the window is of this skeleton");
        let (mut legs, mut drawn_legs) = (vec![0; skeleton.vertices.len()], vec![0; shown.len()]);
        skeleton.edges.iter().flat_map(|edge| edge.0).for_each(|end| legs[end] += 1);
        edges.iter().flat_map(|edge| edge.ends.map(|end| (end, edge.copies))).for_each(|(end, n)| drawn_legs[end] += n);
        let is_unfinished = |node: usize| vertex(node).1.arity().is_some_and(|arity| arity != legs[shown[node]]);

        let (prime, mut labels) = (sketch.settings("prime").first().copied().unwrap_or_default(), Labels::default());
        let mut figure = Figure { links: edges.iter().map(|edge| labels.link(edge)).collect(), ..Figure::default() };
        for (node, &legs) in drawn_legs.iter().enumerate() {
            figure.add(labels.node(vertex(node).1));
            let side = [(Body::Input, Side::Left), (Body::Output, Side::Right)]
                .into_iter()
                .find(|end| end.0 == **vertex(node).1);
            side.into_iter().filter(|_| legs == 1).for_each(|(_, side)| figure.open(node, side));
        }
        let minus_one = [Some(-1), prime.parse().ok().map(|prime: i64| prime - 1)].map(|n| n.map(Formula::integer));
        figure.find_multipliers(|weight| minus_one.iter().flatten().any(|known| known == weight));

        let as_point = |[x, y]: Location| point(x.into(), y.into());
        let known: Vec<_> = (0..shown.len()).map(|node| places.get(*vertex(node).0).copied().map(as_point)).collect();
        let is_regular =
            (0..shown.len()).all(|node| vertex(node).1.arity().is_none_or(|legs| legs == drawn_legs[node]));
        let at = place::settle(&figure, &known, scene.map(as_point), is_regular);
        let scene = arrange(&figure, &Plan::new(at)).0;

        let name = |node: usize| (*vertex(node).0).to_owned();
        let vertices = (0..shown.len()).map(|node| Vertex {
            name: name(node),
            body: (*vertex(node).1).clone(),
            piece: Piece::of(&scene.marks[node]),
            unfinished: is_unfinished(node),
            hidden: legs[shown[node]] - drawn_legs[node],
            target: figure.nodes[node].target.map(name),
        });
        let wires = edges.iter().zip(&scene.wires).map(|(edge, wire)| {
            let later = wire.path.iter().flat_map(|curve| [curve.0[1], curve.0[2], curve.0[3]]);
            Wire {
                edge: EdgeName { ends: edge.ends.map(name), nth: edge.nth },
                bond: if edge.copies > 1 { Bond::Bundle(edge.copies.to_string()) } else { edge.bond.clone() },
                points: [wire.path[0].start()].into_iter().chain(later).map(location).collect(),
                label: wire.wire_label.map(|label| Piece::of(&scene.marks[label.mark])),
            }
        });
        let scalar =
            |text| Formula::written(text, |notation, x: &ScalarExpr| notation.scalars(&[(Scope::Once, x.clone())]));
        let guard = |text| Formula::written(text, |notation, guard: &Guard| notation.guard(guard));
        let guards = Formula::joined(sketch.settings("where").into_iter().map(guard), &Formula::words(", "));
        let product = sketch.settings("scalar").join(" * ");
        Canvas {
            vertices: vertices.collect(),
            wires: wires.collect(),
            total: skeleton.vertices.len(),
            middle: (focus.iter().find(|name| skeleton.vertices.contains_key(name.as_str())).cloned())
                .or_else(|| (!shown.is_empty()).then(|| name(0))),
            scalar: if product.is_empty() { String::new() } else { Markup(&scalar(&product), false).to_string() },
            assumptions: Markup(&guards, false).to_string(),
            prime: prime.to_owned(),
        }
    }

    /// Of the vertices that are shown.
    pub fn places(&self) -> Places {
        self.vertices.iter().map(|vertex| (vertex.name.clone(), vertex.piece.at)).collect()
    }

    pub fn is_whole(&self) -> bool {
        self.vertices.len() == self.total
    }
}

/// An edge between two of the vertices shown, or all the plain ones between them.
struct Strand<'a> {
    ends: [usize; 2],
    nth: usize,
    bond: &'a Bond,
    copies: usize,
}

/// The vertices to show, in order, and the edges among them. The nearest edges come first if there are too many.
fn window<'a>(skeleton: &Skeleton<'a>, focus: &[String]) -> (Vec<usize>, Vec<Strand<'a>>) {
    let pair = |[u, v]: [usize; 2]| [u.min(v), u.max(v)];
    let (mut strands, mut counts) = (Vec::new(), HashMap::<[usize; 2], [usize; 2]>::new());
    for &(ends, bond) in &skeleton.edges {
        let [all, plain] = counts.entry(pair(ends)).or_default();
        strands.push(Strand { ends, nth: *all, bond, copies: 1 });
        (*all, *plain) = (*all + 1, *plain + usize::from(*bond == Bond::Plain));
    }
    counts.retain(|[u, v], [_, plain]| u != v && *plain > COUNTABLE);
    strands.retain_mut(|strand| {
        let many = counts.get_mut(&pair(strand.ends)).filter(|_| *strand.bond == Bond::Plain);
        strand.copies = many.map_or(1, |[_, plain]| std::mem::take(plain));
        strand.copies > 0
    });
    let total = skeleton.vertices.len();
    if total <= WHOLE[0] && strands.len() <= WHOLE[1] {
        return ((0..total).collect(), strands);
    }
    let mut neighbours = vec![Vec::new(); total];
    for &Strand { ends: [u, v], .. } in &strands {
        neighbours[u].push(v);
        neighbours[v].push(u);
    }
    let mut near: indexmap::IndexSet<usize> =
        focus.iter().filter_map(|name| skeleton.vertices.get_index_of(&**name)).take(PART[0] / 2).collect();
    for next in 0..PART[0].min(total) {
        if next == near.len() {
            near.extend((0..total).find(|vertex| !near.contains(vertex)));
        }
        for &other in &neighbours[near[next]] {
            near.extend((near.len() < PART[0]).then_some(other));
        }
    }
    strands.retain(|strand| strand.ends.iter().all(|end| near.contains(end)));
    strands.sort_by_key(|strand| strand.ends.map(|end| near.get_index_of(&end)).into_iter().min());
    strands.truncate(PART[1]);
    near.sort_unstable();
    strands.iter_mut().for_each(|strand| strand.ends = strand.ends.map(|end| near.get_index_of(&end).unwrap_or(0)));
    (near.into_iter().collect(), strands)
}

/// Sets each text once.
#[derive(Default)]
struct Labels<'a>(HashMap<&'a str, Formula>);

impl<'a> Labels<'a> {
    fn formula(&mut self, text: &'a str) -> Formula {
        let written = |_| Formula::written(text, |notation, label: &Label| notation.label(label, &Default::default()));
        self.0.entry(text).or_insert_with(|| text.parse().map_or_else(written, Formula::integer)).clone()
    }

    fn node(&mut self, body: &'a Body) -> Node {
        let glyph = match body {
            Body::Z { .. } => Glyph::Z,
            Body::X { .. } => Glyph::X,
            Body::Ground => Glyph::Ground,
            Body::Star => Glyph::Star,
            Body::Wire => Glyph::Point,
            Body::Input | Body::Output => Glyph::End,
        };
        match body {
            Body::Z { a, b } | Body::X { a, b } if a != "0" || b != "0" => {
                Node::new(glyph, Formula::pair(self.formula(a), self.formula(b)))
            }
            _ => Node::new(glyph, Formula::default()),
        }
    }

    fn link(&mut self, &Strand { ends, bond, copies, .. }: &Strand<'a>) -> Link {
        let mut boxed = |weight: &'a str| {
            Some((Glyph::Hadamard, if weight == "1" { Formula::default() } else { self.formula(weight) }))
        };
        let (stroke, wire_label) = match bond {
            Bond::Plain if copies > 1 => (Stroke::Bundle, Some((Glyph::Count, Formula::integer(copies as i64)))),
            Bond::Plain | Bond::Multiplier(_) => (Stroke::Plain, None),
            Bond::H(weight) => (Stroke::Plain, boxed(weight)),
            Bond::E(weight) => (Stroke::Scaled, boxed(weight)),
            Bond::Bundle(count) => {
                let count = Formula::written(count, |notation, n: &Integer| notation.count(n, &Default::default()));
                (Stroke::Bundle, Some((Glyph::Count, count)))
            }
        };
        Link { ends, stroke, wire_label }
    }
}
