//! Finding the next match without looking again where nothing has changed.

use super::host::{Host, Sorts, Touch};
use super::matcher::Matcher;
use crate::diagram::VertexId;
use crate::rule::Scope;

/// One pattern's place in its first pass over the host, and in the host's work list.
#[derive(Clone, Debug, Default)]
pub(crate) struct Cursor {
    era: u64,
    /// The pass covers the ids that were in use when it began; later ones are on the work list.
    pass: std::ops::Range<usize>,
    touch: usize,
    /// Where a search that has to look everywhere last succeeded.
    resume: usize,
}

impl Cursor {
    /// Searches until the matcher stops, and gives the anchor at which it did.
    ///
    /// `same_question` says that the caller gives and accepts the same as on each earlier call, by
    /// looking only at the matched vertices and their legs. A miss then stays one until they change.
    #[inline]
    pub fn next(&mut self, matcher: &mut Matcher, same_question: bool) -> Option<VertexId> {
        let (host, plan) = (matcher.host, matcher.plan);
        let Some((_, first)) = plan.anchored.first() else {
            return matcher.search(&plan.whole, VertexId::NONE).then_some(VertexId::NONE);
        };
        if !plan.nodes.iter().flatten().all(|test| test.scope != Scope::Once || host.may_have_anywhere(&test.outline)) {
            return None;
        }
        let end = host.touch_count();
        let fresh = self.era != host.era();
        if fresh {
            *self = Cursor { era: host.era(), pass: 0..host.id_bound(), touch: end, resume: 0 };
        }
        let sorts = plan.first_sorts();
        while !self.pass.is_empty() {
            let anchor = VertexId::new(self.pass.start);
            if host.is_among(anchor, sorts) && matcher.search(first, anchor) {
                return Some(anchor);
            }
            self.pass.start += 1;
        }
        while self.touch < end {
            let mut matches = |anchor: &VertexId| plan.anchored.iter().any(|(_, ops)| matcher.search(ops, *anchor));
            let found = match host.touch_at(self.touch) {
                Touch::Vertex(vertex) => {
                    Some(vertex).filter(|&vertex| host.is_among(vertex, Sorts::ANY)).filter(matches)
                }
                Touch::Block => host.block().vertices().find(|anchor| matches(anchor)),
                Touch::Superseded => None,
            };
            if found.is_some() {
                return found;
            }
            self.touch += 1;
        }
        if fresh || same_question && plan.local {
            return None;
        }
        let round = (self.resume..host.id_bound()).chain(0..self.resume).map(VertexId::new);
        let found =
            round.filter(|&anchor| host.is_among(anchor, sorts)).find(|&anchor| matcher.search(first, anchor))?;
        self.resume = found.index();
        Some(found)
    }

    /// Sends a rewritten anchor to the back of the queue, so that a spider with many legs is
    /// searched once a round and not once a step.
    #[inline]
    pub fn move_past(&mut self, host: &mut Host, anchor: VertexId) {
        if anchor != VertexId::NONE {
            self.pass.start += usize::from(!self.pass.is_empty() && self.pass.start == anchor.index());
            host.touch(anchor);
        }
        host.trim_work_list();
    }
}
