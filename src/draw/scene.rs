//! A finished picture: marks and wires with their places. Every writer starts from this.

use smallvec::SmallVec;

use super::figure::{Glyph, Stroke};
use super::formula::Formula;
use super::geometry::{Curve, Point, Rect, Segment, point};

/// Where a multiplier or a ground points, in quarter turns clockwise.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Facing {
    #[default]
    Right,
    Down,
    Left,
    Up,
}

impl Facing {
    pub fn along(direction: Point) -> Facing {
        match (direction.x.abs() >= direction.y.abs(), direction.x >= 0.0, direction.y >= 0.0) {
            (true, true, _) => Facing::Right,
            (true, false, _) => Facing::Left,
            (false, _, true) => Facing::Down,
            (false, _, false) => Facing::Up,
        }
    }

    pub fn unit(self) -> Point {
        [point(1.0, 0.0), point(0.0, 1.0), point(-1.0, 0.0), point(0.0, -1.0)][self as usize]
    }
}

#[derive(Clone, Debug)]
pub(super) struct Mark {
    pub at: Point,
    pub glyph: Glyph,
    pub label: Formula,
    pub facing: Facing,
    /// Shown on hovering.
    pub name: String,
}

impl Mark {
    pub fn new(at: Point, glyph: Glyph, label: Formula) -> Mark {
        Mark { at, glyph, label, facing: Facing::Right, name: String::new() }
    }

    pub fn area(&self) -> Rect {
        Rect::around(self.at, self.glyph.size(&self.label))
    }
}

/// Curves, each starting where the last ended.
pub(super) type Path = SmallVec<[Curve; 1]>;

pub(super) fn segments(path: &[Curve]) -> impl Iterator<Item = Segment> {
    path.iter().flat_map(|curve| curve.segments())
}

/// The mark that sits on a wire, and where along its path.
#[derive(Clone, Copy, Debug)]
pub(super) struct WireLabel {
    pub mark: usize,
    pub curve: usize,
    pub t: f64,
}

#[derive(Clone, Debug)]
pub(super) struct Wire {
    pub ends: [usize; 2],
    pub stroke: Stroke,
    pub path: Path,
    pub wire_label: Option<WireLabel>,
}

/// One curve between two marks, for formats in which an edge joins two nodes.
pub(super) struct Span {
    pub ends: [usize; 2],
    pub stroke: Stroke,
    pub curve: Curve,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Scene {
    pub(super) marks: Vec<Mark>,
    pub(super) wires: Vec<Wire>,
    /// Says what the picture shows, to those who cannot see it.
    pub(super) title: String,
}

impl Scene {
    pub(super) fn text(glyph: Glyph, text: Formula) -> Scene {
        Scene { marks: vec![Mark::new(Point::default(), glyph, text)], ..Scene::default() }
    }

    pub(super) fn bounds(&self) -> Rect {
        let wires = self.wires.iter().flat_map(|wire| segments(&wire.path)).map(Rect::spanning);
        self.marks.iter().map(Mark::area).chain(wires).reduce(Rect::union).unwrap_or_default()
    }

    /// Adds another scene, moved by whole pixels.
    pub(super) fn include(&mut self, other: Scene, shift: Point) {
        let (first, shift) = (self.marks.len(), shift.rounded());
        self.marks.extend(other.marks.into_iter().map(|mark| Mark { at: mark.at + shift, ..mark }));
        self.wires.extend(other.wires.into_iter().map(|wire| Wire {
            ends: wire.ends.map(|end| end + first),
            stroke: wire.stroke,
            path: wire.path.iter().map(|curve| curve.map(|at| at + shift)).collect(),
            wire_label: wire.wire_label.map(|wire_label| WireLabel { mark: wire_label.mark + first, ..wire_label }),
        }));
    }

    /// Scenes from left to right, each keeping its own line y = 0.
    pub(super) fn row(parts: impl IntoIterator<Item = Scene>, gap: f64) -> Scene {
        let (mut row, mut x) = (Scene::default(), 0.0);
        for part in parts.into_iter().filter(|part| !part.marks.is_empty()) {
            let bounds = part.bounds();
            row.include(part, point(x - bounds.min.x, 0.0));
            x += bounds.size().x + gap;
        }
        row
    }

    /// Adds a scene below this one, centred.
    pub(super) fn with_below(mut self, other: Scene, gap: f64) -> Scene {
        let (upper, lower) = (self.bounds(), other.bounds());
        self.include(other, point(upper.centre().x - lower.centre().x, upper.max.y + gap - lower.min.y));
        self
    }

    /// The wires cut at their labels and bends, and the marks with an invisible one at each bend.
    pub(super) fn spans(&self) -> (Vec<Mark>, Vec<Span>) {
        let (mut marks, mut spans) = (self.marks.clone(), Vec::new());
        for wire in &self.wires {
            let mut pieces: Vec<(Curve, Option<usize>)> = Vec::new();
            for (index, &curve) in wire.path.iter().enumerate() {
                let cut = match wire.wire_label {
                    Some(wire_label) if wire_label.curve == index => Some((wire_label.t, Some(wire_label.mark))),
                    _ => (curve.start() == curve.end()).then_some((0.5, None)),
                };
                match cut.map(|(t, mark)| (curve.split(t), mark)) {
                    Some(([before, after], mark)) => pieces.extend([(before, mark), (after, None)]),
                    None => pieces.push((curve, None)),
                }
            }
            let (mut from, last) = (wire.ends[0], pieces.len() - 1);
            for (index, (curve, stop)) in pieces.into_iter().enumerate() {
                let to = stop.or((index == last).then_some(wire.ends[1])).unwrap_or_else(|| {
                    marks.push(Mark::new(curve.end(), Glyph::End, Formula::default()));
                    marks.len() - 1
                });
                spans.push(Span { ends: [from, to], stroke: wire.stroke, curve });
                from = to;
            }
        }
        (marks, spans)
    }
}
