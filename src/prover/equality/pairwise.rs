//! The paper's way to compare: both to rGS+LC, then move marks until the pair is simplified.
//!
//! The choice of the two vertices needs both diagrams, so it is made here; `move_mark` does the rest.

use crate::diagram::{Diagram, EdgeKind, VertexId};
use crate::prover::canonical::renumbered;
use crate::rewrite::{Host, HostDiagram};
use crate::strategy::{Engine, Options, RunError, Script, Value, result_of};

/// From the spider on one boundary to the spider on another, by their positions.
pub(super) type Move = [usize; 2];

/// The paper has no pairwise method for channels or for zero: those get their normal forms.
const REDUCE: &str = "rgs_lc; if is_zero or is_mixed then canonical";

/// Each boundary's spider, and whether it is marked.
fn spiders(host: &Host) -> Vec<(VertexId, bool)> {
    let legs = host.boundaries().into_iter().flat_map(|boundary| host.sparse_legs(boundary));
    legs.map(|leg| (leg.to, leg.kind != EdgeKind::Plain)).collect()
}

/// In one of the diagrams, an edge from a spider that only it marks to one that only the other does.
fn next_move(hosts: &[Host; 2]) -> Option<(usize, Move)> {
    let spiders = &hosts.each_ref().map(spiders);
    let only_in =
        |side: usize| (0..spiders[side].len()).filter(move |&k| spiders[side][k].1 && !spiders[1 - side][k].1);
    (0..2).find_map(|side| {
        let adjacent = |&[q, r]: &Move| hosts[side].between(spiders[side][q].0, spiders[side][r].0).next().is_some();
        only_in(side).flat_map(|q| only_in(1 - side).map(move |r| [q, r])).find(adjacent).map(|found| (side, found))
    })
}

impl Engine {
    /// The moves for each side. Each makes two more spiders agree, so there are few.
    pub(super) fn simplify_pair(&mut self, diagrams: &[Diagram; 2]) -> Result<[Vec<Move>; 2], RunError> {
        let [reduce, move_mark] = self.pairwise_scripts()?;
        let mut hosts = diagrams.each_ref().map(Host::new);
        for (host, origin) in hosts.iter_mut().zip(diagrams) {
            self.resume(&reduce, host, origin, Options::default())?;
        }
        let mut moves = [Vec::new(), Vec::new()];
        let allowed = if diagrams[0].is_mixed() { 0 } else { hosts[0].boundary_count() };
        for _ in 0..allowed {
            let Some((side, found)) = next_move(&hosts) else { break };
            self.make_move(&move_mark, &mut hosts[side], &diagrams[side], found, Options::default())?;
            moves[side].push(found);
        }
        Ok(moves)
    }

    /// One side's whole chain, run again so that its steps can stream to a proof.
    pub(super) fn reduce_and_move(
        &mut self,
        origin: &Diagram,
        moves: &[Move],
        mut options: Options,
    ) -> Result<HostDiagram, RunError> {
        let [reduce, move_mark] = self.pairwise_scripts()?;
        let mut host = Host::new(origin);
        self.resume(&reduce, &mut host, origin, options.reborrow())?;
        for &found in moves {
            self.make_move(&move_mark, &mut host, origin, found, options.reborrow())?;
        }
        Ok(renumbered(&result_of(&host, origin, &reduce)?))
    }

    fn pairwise_scripts(&mut self) -> Result<[Script; 2], RunError> {
        Ok([self.parse(REDUCE)?, self.parse_with("move_mark(m, n)", &["m", "n"])?])
    }

    fn make_move(
        &mut self,
        script: &Script,
        host: &mut Host,
        origin: &Diagram,
        found: Move,
        mut options: Options,
    ) -> Result<(), RunError> {
        let spiders = spiders(host);
        let arguments = found.map(|position| Value::Vertex(spiders[position].0));
        self.resume(script, host, origin, Options { arguments: &arguments, ..options.reborrow() })
    }
}
