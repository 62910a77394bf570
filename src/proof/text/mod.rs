//! The `.proof` format, which `docs/proofs.md` defines.

mod general;
mod lines;
mod read;
mod step;
mod write;

use std::sync::Arc;

pub(super) use read::Reader;
pub(crate) use write::ProofWriter;

use crate::algebra::Scalar;
use crate::diagram::{Diagram, Name, VertexId};

/// The newest. A proof without symbols is written in version 1.
const VERSION: u64 = 2;

/// Words that start a line or a clause, and so cannot be the label of a rule.
const KEYWORDS: [&str; 10] = ["from", "to", "use", "by", "cut", "join", "rename", "map", "factor", "qed"];

/// A part of a proof. They come in the order `First`, any of the next three, `Last`, perhaps all that again, `Qed`.
#[derive(Clone, Debug)]
pub(crate) enum Entry {
    First(Arc<Diagram>),
    Enter(Arc<str>),
    /// The step stays with whoever read it, so that its tables are used again.
    Step,
    Leave,
    /// With the id in the chain of each of its vertices.
    Last(Arc<Diagram>, Vec<VertexId>),
    /// The end of the file, or of a case. An equality has a meeting.
    Qed(Option<Meeting>),
}

/// How the two chains of an equality meet: the left one ends at `factor` times the right one's end.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Meeting {
    /// Each vertex of the left chain's last diagram, and its image in the right one's.
    pub pairs: Vec<[Name; 2]>,
    pub factor: Scalar,
}

impl Meeting {
    /// `map` gives the image in `right` of each vertex of `left`.
    pub fn new(left: &Diagram, right: &Diagram, map: &[VertexId], factor: Scalar) -> Meeting {
        let pairs = left.vertices().zip(map).map(|((from, _), &to)| [left.name(from), right.name(to)]).collect();
        Meeting { pairs, factor }
    }
}
