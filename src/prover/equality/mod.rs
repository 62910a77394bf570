//! Deciding whether two diagrams are equal, by rewriting both.

mod pairwise;

use std::io::Write;

use super::prove;
use crate::algebra::{Prime, Scalar};
use crate::diagram::Diagram;
use crate::proof::{Meeting, ProofWriter};
use crate::strategy::{Engine, Options, RunError};

/// Why two diagrams can be neither equal nor different.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Incomparable {
    /// They are over different primes.
    #[error("their primes differ: {0} and {1}")]
    Primes(Prime, Prime),
    /// They have different numbers of inputs and outputs.
    #[error("their shapes differ: {} inputs and {} outputs, against {} and {}", .0.0, .0.1, .1.0, .1.1)]
    Shapes((usize, usize), (usize, usize)),
}

/// Two diagrams of one prime and shape, both pure or both channels.
#[derive(Clone, Debug)]
pub(crate) struct Question {
    diagrams: [Diagram; 2],
    up_to_scalar: bool,
    pairwise: bool,
}

#[derive(Clone, Debug)]
pub(crate) enum Verdict {
    Equal(Meeting),
    /// With the two forms that were reached.
    Different(Box<[Diagram; 2]>),
}

impl Question {
    /// If one is a channel, the other is read as one.
    pub fn new(mut diagrams: [Diagram; 2]) -> Result<Question, Incomparable> {
        let primes = diagrams.each_ref().map(Diagram::prime);
        let shapes = diagrams.each_ref().map(|diagram| (diagram.inputs().len(), diagram.outputs().len()));
        if primes[0] != primes[1] {
            return Err(Incomparable::Primes(primes[0], primes[1]));
        }
        if shapes[0] != shapes[1] {
            return Err(Incomparable::Shapes(shapes[0], shapes[1]));
        }
        if diagrams.iter().any(Diagram::is_mixed) {
            diagrams.iter_mut().for_each(Diagram::make_mixed);
        }
        Ok(Question { diagrams, up_to_scalar: false, pairwise: false })
    }

    pub fn up_to_scalar(self, up_to_scalar: bool) -> Question {
        Question { up_to_scalar, ..self }
    }

    pub fn pairwise(self, pairwise: bool) -> Question {
        Question { pairwise, ..self }
    }

    /// `change` must keep the prime and the shape.
    pub fn with_second(&self, change: impl FnOnce(&Diagram) -> Diagram) -> Question {
        Question { diagrams: [self.diagrams[0].clone(), change(&self.diagrams[1])], ..*self }
    }

    pub fn diagrams(&self) -> [&Diagram; 2] {
        self.diagrams.each_ref()
    }

    pub fn first(&self) -> &Diagram {
        &self.diagrams[0]
    }
}

impl Engine {
    /// Writes the two chains, but leaves the proof for the caller to finish with the meeting.
    pub fn compare<W: Write>(
        &mut self,
        question: &Question,
        mut writer: Option<&mut ProofWriter<W>>,
        mut options: Options,
    ) -> Result<Verdict, RunError> {
        let moves = question.pairwise.then(|| self.simplify_pair(&question.diagrams)).transpose()?;
        let mut reduce = |side: usize| {
            let diagram = &question.diagrams[side];
            let mut rewrite = |options: Options| match &moves {
                Some(moves) => self.reduce_and_move(diagram, &moves[side], options),
                None => self.normalise(diagram, options),
            };
            match &mut writer {
                Some(writer) => prove(writer, diagram, options.reborrow(), rewrite),
                None => rewrite(options.reborrow()),
            }
        };
        let (left, right) = (reduce(0)?.diagram, reduce(1)?.diagram);
        let is_same = left.edges() == right.edges() && left.vertices().eq(right.vertices());
        // The look-up is for a user's own strategy, whose result may have no canonical numbering.
        let map = is_same
            .then(|| left.vertices().map(|(id, _)| id).collect())
            .or_else(|| left.isomorphism_up_to_scalar(&right));
        let factor = match (left.scalar(), right.scalar()) {
            (a, b) if a == b => Some(Scalar::ONE),
            (a, b) => a.div(b, left.prime()).ok().filter(|factor| !factor.is_zero()),
        };
        Ok(match (map, factor) {
            (Some(map), Some(factor)) if factor == Scalar::ONE || question.up_to_scalar => {
                Verdict::Equal(Meeting::new(&left, &right, &map, factor))
            }
            _ => Verdict::Different(Box::new([left, right])),
        })
    }
}
