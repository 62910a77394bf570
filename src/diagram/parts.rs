use crate::algebra::Zp;

/// A vertex of one diagram.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct VertexId(u32);

impl VertexId {
    /// Stands for "no vertex" in tables.
    pub(crate) const NONE: VertexId = VertexId(u32::MAX);

    pub(crate) const fn new(index: usize) -> VertexId {
        VertexId(index as u32)
    }

    pub(crate) const fn index(self) -> usize {
        self.0 as usize
    }
}

/// A spider's labels: `Z(a, b)` weighs the value k by ω^((ak + bk²)/2).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Phase {
    /// The linear, or Pauli, label.
    pub a: Zp,
    /// The quadratic, or Clifford, label.
    pub b: Zp,
}

impl Phase {
    /// No phase.
    pub const ZERO: Phase = Phase { a: Zp::ZERO, b: Zp::ZERO };
}

/// What a vertex is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum VertexKind {
    /// An input or output, with one leg.
    Boundary,
    /// A green spider.
    Z(Phase),
    /// A red spider.
    X(Phase),
    /// Traces out its one leg.
    Ground,
    /// The scalar −1, with no legs.
    Star,
    /// A point on a wire, with two legs.
    Wire,
}

impl VertexKind {
    /// The number of legs that the kind demands; a spider takes any.
    pub(crate) fn arity(self) -> Option<usize> {
        match self {
            VertexKind::Z(_) | VertexKind::X(_) => None,
            VertexKind::Star => Some(0),
            VertexKind::Boundary | VertexKind::Ground => Some(1),
            VertexKind::Wire => Some(2),
        }
    }

    pub(crate) fn is_green(self) -> bool {
        matches!(self, VertexKind::Z(_))
    }
}

/// What an edge is. Edges have no direction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum EdgeKind {
    /// A plain wire.
    Plain,
    /// An H-box with its weight.
    H(Zp),
}

impl EdgeKind {
    /// `None` for a plain wire.
    pub(crate) fn weight(self) -> Option<Zp> {
        match self {
            EdgeKind::Plain => None,
            EdgeKind::H(weight) => Some(weight),
        }
    }
}

/// An edge; its two ends may be the same vertex.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Edge {
    /// The vertices that it joins.
    pub ends: [VertexId; 2],
    /// Plain, or an H-box.
    pub kind: EdgeKind,
}

/// An edge as seen from one end. Equal legs of a vertex are interchangeable, so a leg needs no id.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Leg {
    pub to: VertexId,
    pub kind: EdgeKind,
}
