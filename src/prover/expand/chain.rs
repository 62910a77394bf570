//! Joins the links of a derivation into one forward chain.

use std::sync::Arc;

use super::Obstacle;
use super::expansion::{Fresh, Renaming};
use super::lemmas::Lemmas;
use super::plain::Flattener;
use crate::diagram::{Diagram, VertexId};
use crate::limits::Limits;
use crate::proof::{Event, Graph, Step};
use crate::prover::DerivedLink;
use crate::rule::{ConcreteSide, Copies, Direction};

/// Steps from one side of an instance to the other.
pub(super) struct Chain {
    pub start: ConcreteSide,
    pub steps: Vec<Step>,
    /// The vertices that end up as the other side's nodes.
    pub written: Copies<VertexId>,
}

impl Chain {
    pub fn new(
        mut links: Vec<DerivedLink>,
        direction: Direction,
        lemmas: &mut Lemmas<'_>,
        limits: &Limits,
    ) -> Result<Chain, Obstacle> {
        if direction == Direction::Backward {
            links.reverse();
            for link in &mut links {
                std::mem::swap(&mut link.start, &mut link.goal);
                std::mem::swap(&mut link.forward, &mut link.backward);
                link.meeting.iter_mut().for_each(|pair| pair.reverse());
            }
        }
        let start = links.first().ok_or_else(|| Obstacle::Cause("a derivation has no link".to_owned()))?.start.clone();
        let mut fresh = Fresh::from(start.diagram.vertex_count());
        let mut chain = Chain { start, steps: Vec::new(), written: Copies::new() };
        // From the ids of the diagram between two links to the chain's.
        let mut names = Renaming::default();
        for link in links {
            chain.extend(steps_of(link.forward), &mut names, &mut fresh)?;
            let (undoing, theirs) = undo(link.goal.diagram, link.backward, lemmas, limits)?;
            names = link.meeting.iter().map(|&[ours, other]| (theirs.get(other), names.get(ours))).collect();
            chain.extend(undoing, &mut names, &mut fresh)?;
            chain.written = link.goal.nodes;
        }
        chain.written.iter_mut().flatten().for_each(|id| *id = names.get(*id));
        Ok(chain)
    }

    fn extend(
        &mut self,
        steps: impl IntoIterator<Item = Step>,
        names: &mut Renaming,
        fresh: &mut Fresh,
    ) -> Result<(), Obstacle> {
        for mut step in steps {
            names.translate(&mut step, fresh)?;
            self.steps.push(step);
        }
        Ok(())
    }
}

pub(super) fn steps_of(events: Vec<Event>) -> impl Iterator<Item = Step> {
    events.into_iter().filter_map(|event| if let Event::Step(step) = event { Some(step) } else { None })
}

/// The steps that lead from where some events end back to the diagram, and the ids that they use.
fn undo(
    diagram: Diagram,
    events: Vec<Event>,
    lemmas: &mut Lemmas<'_>,
    limits: &Limits,
) -> Result<(Vec<Step>, Renaming), Obstacle> {
    let (mut steps, mut names) = (Vec::new(), Renaming::default());
    if !events.is_empty() {
        let (prime, mut fresh) = (diagram.prime(), Fresh::from(diagram.vertex_count()));
        let mut flattener = Flattener::new(Graph::new(Arc::new(diagram)), *limits);
        for mut step in steps_of(events) {
            names.translate(&mut step, &mut fresh)?;
            let pieces = flattener.flatten(step, lemmas, Some(&mut fresh))?;
            steps.extend(pieces.into_iter().map(|piece| piece.reversed(prime)));
        }
        steps.reverse();
    }
    Ok((steps, names))
}
