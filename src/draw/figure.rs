//! What is to be drawn, before anything has a place.

use hashbrown::HashMap;

use super::formula::Formula;
use super::geometry::{Point, point};
use crate::algebra::{Prime, Zp};
use crate::diagram::{Diagram, Edge, EdgeKind, Phase, VertexId, VertexKind};

/// The shape of a mark.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Glyph {
    Z,
    X,
    Hadamard,
    Multiplier,
    Ground,
    Star,
    /// A point on a wire.
    Point,
    /// The invisible end of an open wire.
    End,
    /// The number of wires in a bundle.
    Count,
    /// Three dots, one above another.
    Dots,
    /// Mathematics, such as a scalar.
    Text,
    /// A name or a remark, in grey.
    Note,
}

impl Glyph {
    /// The width and height of the mark with this label.
    pub fn size(self, label: &Formula) -> Point {
        let (text, tall) = (label.width().ceil(), if label.has_scripts() { 3.0 } else { 0.0 });
        match self {
            Glyph::Z | Glyph::X if label.is_empty() => point(14.0, 14.0),
            Glyph::Z | Glyph::X => point(text + 13.0, 20.0 + tall),
            Glyph::Hadamard if label.is_empty() => point(10.0, 10.0),
            Glyph::Hadamard | Glyph::Count => point((text + 6.0).max(14.0), 14.0 + tall),
            Glyph::Multiplier => point(text + 20.0, 26.0),
            Glyph::Ground | Glyph::Star => point(16.0, 16.0),
            Glyph::Point => point(5.0, 5.0),
            Glyph::End => point(2.0, 2.0),
            Glyph::Dots => point(4.0, 12.0),
            Glyph::Text | Glyph::Note => point(text, 13.0 + 2.0 * tall),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Side {
    Left,
    Right,
}

impl Side {
    pub fn sign(self) -> f64 {
        if self == Side::Left { -1.0 } else { 1.0 }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Node {
    pub glyph: Glyph,
    pub label: Formula,
    /// Shown on hovering.
    pub name: String,
    /// Written beside the node.
    pub note: Formula,
    /// The node that a multiplier points at.
    pub target: Option<usize>,
    /// Where an open end lies.
    pub side: Option<Side>,
    /// Whether this open end stands for any number of them.
    pub is_fan: bool,
}

impl Node {
    pub fn new(glyph: Glyph, label: Formula) -> Node {
        Node { glyph, label, name: String::new(), note: Formula::default(), target: None, side: None, is_fan: false }
    }

    pub fn of(kind: VertexKind, prime: Prime) -> Node {
        let spider = |glyph, phase: Phase| match phase {
            Phase::ZERO => Node::new(glyph, Formula::default()),
            Phase { a, b } => Node::new(glyph, Formula::pair(Formula::residue(a, prime), Formula::residue(b, prime))),
        };
        match kind {
            VertexKind::Z(phase) => spider(Glyph::Z, phase),
            VertexKind::X(phase) => spider(Glyph::X, phase),
            VertexKind::Boundary => Node::new(Glyph::End, Formula::default()),
            VertexKind::Ground => Node::new(Glyph::Ground, Formula::default()),
            VertexKind::Star => Node::new(Glyph::Star, Formula::default()),
            VertexKind::Wire => Node::new(Glyph::Point, Formula::default()),
        }
    }

    pub fn size(&self) -> Point {
        self.glyph.size(&self.label)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Stroke {
    #[default]
    Plain,
    /// An `E` edge: an H-box with a factor √p.
    Scaled,
    /// Several parallel wires.
    Bundle,
}

#[derive(Clone, Debug)]
pub(super) struct Link {
    pub ends: [usize; 2],
    pub stroke: Stroke,
    /// The H-box or count that sits on the wire.
    pub wire_label: Option<(Glyph, Formula)>,
}

impl Link {
    pub fn plain(from: usize, to: usize) -> Link {
        Link { ends: [from, to], stroke: Stroke::Plain, wire_label: None }
    }

    pub fn of(ends: [usize; 2], kind: EdgeKind, prime: Prime) -> Link {
        let wire_label = match kind {
            EdgeKind::Plain => None,
            EdgeKind::H(Zp::ONE) => Some((Glyph::Hadamard, Formula::default())),
            EdgeKind::H(weight) => Some((Glyph::Hadamard, Formula::residue(weight, prime))),
        };
        Link { ends, stroke: Stroke::Plain, wire_label }
    }

    /// The ends, the lesser first.
    pub fn pair(&self) -> [usize; 2] {
        let [u, v] = self.ends;
        [u.min(v), u.max(v)]
    }

    pub fn label_size(&self) -> Point {
        self.wire_label.as_ref().map_or(Point::default(), |(glyph, label)| glyph.size(label))
    }
}

/// One end of a link, seen from its node.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Arm {
    pub link: usize,
    pub to: usize,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Figure {
    pub nodes: Vec<Node>,
    pub links: Vec<Link>,
    /// The open ends on the left, from the top.
    pub inputs: Vec<usize>,
    pub outputs: Vec<usize>,
    /// Pairs of nodes, the upper first, with dots between them for the others of their kind.
    pub ellipses: Vec<[usize; 2]>,
}

impl Figure {
    /// Nodes are numbered as the diagram's vertices.
    pub fn of(diagram: &Diagram, all_names: bool) -> Figure {
        let mut figure = Figure::default();
        for (vertex, kind) in diagram.vertices() {
            let mut node = Node::of(kind, diagram.prime());
            node.name = diagram.name(vertex).to_string();
            if all_names || kind == VertexKind::Boundary {
                node.note = Formula::words(&node.name);
            }
            figure.nodes.push(node);
        }
        diagram.inputs().iter().for_each(|vertex| figure.open(vertex.index(), Side::Left));
        diagram.outputs().iter().for_each(|vertex| figure.open(vertex.index(), Side::Right));
        let link = |edge: &Edge| Link::of(edge.ends.map(VertexId::index), edge.kind, diagram.prime());
        figure.links = diagram.edges().iter().map(link).collect();
        figure.bundle();
        figure.find_multipliers(|weight| *weight == inverse_hadamard(diagram.prime()));
        figure
    }

    pub fn add(&mut self, node: Node) -> usize {
        self.nodes.push(node);
        self.nodes.len() - 1
    }

    /// Makes a node the lowest open end on one side.
    pub fn open(&mut self, node: usize, side: Side) {
        self.nodes[node].side = Some(side);
        if side == Side::Left { &mut self.inputs } else { &mut self.outputs }.push(node);
    }

    pub fn ends(&self, side: Side) -> &[usize] {
        if side == Side::Left { &self.inputs } else { &self.outputs }
    }

    pub fn is_open(&self, node: usize) -> bool {
        self.nodes[node].side.is_some()
    }

    /// The arms of every node. A loop is two.
    pub fn arms(&self) -> Vec<Vec<Arm>> {
        let mut arms = vec![Vec::new(); self.nodes.len()];
        for (link, &Link { ends: [u, v], .. }) in self.links.iter().enumerate() {
            arms[u].push(Arm { link, to: v });
            arms[v].push(Arm { link, to: u });
        }
        arms
    }

    /// Replaces plain parallel wires that are too many to count by eye with one thick wire and their number.
    fn bundle(&mut self) {
        const COUNTABLE: usize = 8;
        let plain = |link: &Link| Some(link.pair()).filter(|[u, v]| u != v && link.wire_label.is_none());
        let mut counts: HashMap<[usize; 2], usize> = HashMap::new();
        self.links.iter().filter_map(plain).for_each(|pair| *counts.entry(pair).or_default() += 1);
        counts.retain(|_, count| *count > COUNTABLE);
        self.links.retain_mut(|link| {
            let Some(count) = plain(link).and_then(|pair| counts.get_mut(&pair)).map(std::mem::take) else {
                return true;
            };
            (link.stroke, link.wire_label) = (Stroke::Bundle, Some((Glyph::Count, Formula::integer(count as i64))));
            count > 0
        });
    }

    /// The most links between two nodes, or loops on one.
    pub fn most_parallel(&self) -> usize {
        let mut pairs: Vec<[usize; 2]> = self.links.iter().map(Link::pair).collect();
        pairs.sort_unstable();
        pairs.chunk_by(|a, b| a == b).map(<[_]>::len).max().unwrap_or(0)
    }

    /// Turns the point of each `-H(w)- wire -H(-1)-` into a multiplier.
    pub fn find_multipliers(&mut self, is_minus_one: impl Fn(&Formula) -> bool) {
        for (node, arms) in self.arms().into_iter().enumerate() {
            let (Glyph::Point, &[first, second]) = (self.nodes[node].glyph, arms.as_slice()) else { continue };
            let weight = |arm: Arm| match &self.links[arm.link] {
                Link { stroke: Stroke::Plain, wire_label: Some((Glyph::Hadamard, weight)), .. } => Some(weight.clone()),
                _ => None,
            };
            let (Some(first_weight), Some(second_weight)) = (weight(first), weight(second)) else { continue };
            let (factor, target) = match (first_weight, second_weight) {
                // With both arms at one node, the picture could not show which way it points.
                _ if first.to == second.to => continue,
                (factor, last) if is_minus_one(&last) => (factor, second.to),
                (last, factor) if is_minus_one(&last) => (factor, first.to),
                _ => continue,
            };
            let node = &mut self.nodes[node];
            (node.glyph, node.target) = (Glyph::Multiplier, Some(target));
            node.label = if factor.is_empty() { Formula::integer(1) } else { factor };
            self.links[first.link].wire_label = None;
            self.links[second.link].wire_label = None;
        }
    }

    /// The figure on some nodes, which no link may leave, and the old number of each of its links.
    pub fn part(&self, nodes: &[usize], arms: &[Vec<Arm>]) -> (Figure, Vec<usize>) {
        let new = |old: usize| nodes.binary_search(&old).ok();
        let both = |ends: [usize; 2]| Some([new(ends[0])?, new(ends[1])?]);
        let mut links: Vec<usize> = nodes.iter().flat_map(|&node| &arms[node]).map(|arm| arm.link).collect();
        links.sort_unstable();
        links.dedup();
        let node = |&old: &usize| Node { target: self.nodes[old].target.and_then(new), ..self.nodes[old].clone() };
        let link = |&old: &usize| Some(Link { ends: both(self.links[old].ends)?, ..self.links[old].clone() });
        let figure = Figure {
            nodes: nodes.iter().map(node).collect(),
            links: links.iter().filter_map(link).collect(),
            inputs: self.inputs.iter().filter_map(|&end| new(end)).collect(),
            outputs: self.outputs.iter().filter_map(|&end| new(end)).collect(),
            ellipses: self.ellipses.iter().filter_map(|&pair| both(pair)).collect(),
        };
        (figure, links)
    }
}

/// The label of `-H(-1)-`.
pub(super) fn inverse_hadamard(prime: Prime) -> Formula {
    Formula::residue(prime.neg(Zp::ONE), prime)
}
