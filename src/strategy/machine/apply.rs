//! Running a rule call.

use std::time::Instant;

use super::Machine;
use super::explain::describe_match;
use super::find::value_of;
use super::state::{Halt, Scratch, halt_past};
use crate::diagram::VertexId;
use crate::rewrite::{Applied, Buffers, Match, Matcher, Path};
use crate::rule::{InstanceError, Undefined};
use crate::strategy::memory::Held;
use crate::strategy::program::{Node, RuleCall};

impl<'a> Machine<'a> {
    /// A rule about channels says nothing about pure maps.
    #[inline]
    pub(super) fn may_use(&self, call: &RuleCall) -> bool {
        !call.applier.rule.mixed || self.host.is_mixed()
    }

    #[inline(never)]
    pub(super) fn apply(&mut self, call: &RuleCall) -> Result<bool, Halt> {
        let (site, start) = (call.search.site, self.options.timed.then(Instant::now));
        let mut scratch = self.state.borrow_scratch(site, &call.applier.plan, self.host);
        let applied = self.may_use(call) && self.find_and_rewrite(call, &mut scratch)?;
        self.state.return_scratch(site, scratch);
        self.state.tallies[site.0].count(applied, start);
        Ok(applied || self.rule_failed(call)?)
    }

    #[inline]
    fn find_and_rewrite(&mut self, call: &RuleCall, scratch: &mut Scratch) -> Result<bool, Halt> {
        let (search, plan) = (&call.search, &call.applier.plan);
        if !search.filter.order.is_empty() {
            let found = self.reader().find_least(search, plan, &mut scratch.found)?;
            return Ok(found && self.rewrite(call, &mut scratch.found, &mut scratch.buffers)?);
        }
        let mut wholesale = call.may_go_wholesale && self.options.path != Path::Plain;
        loop {
            let Some(anchor) = self.reader().find_any(search, plan, scratch, wholesale)? else {
                return Ok(false);
            };
            if anchor != VertexId::NONE {
                self.prefer_mirror_image(call, &mut scratch.found)?;
            }
            if self.rewrite(call, &mut scratch.found, &mut scratch.buffers)? {
                scratch.cursor.move_past(self.host, anchor);
                return Ok(true);
            }
            wholesale = false;
        }
    }

    /// Keeps a spider with many legs where it is, so that fusing a star is not quadratic.
    #[inline]
    fn prefer_mirror_image(&mut self, call: &RuleCall, found: &mut Match) -> Result<(), Halt> {
        let (search, plan) = (&call.search, &call.applier.plan);
        let Some((giver, vertex)) = call.applier.lopsided(self.host, found) else { return Ok(()) };

        let mut mirrored = Match::new(&plan.symbols, self.host.prime());
        let mut reader = self.reader();
        reader.give(search, plan, &mut mirrored)?;
        let drive = |matcher: &mut Matcher| matcher.search_from(giver, vertex);
        if reader.with_matcher((search, plan), &mut mirrored, false, |_, _| Ok(true), drive)? {
            *found = mirrored;
        }
        Ok(())
    }

    /// `false` if the match has to be found again with its family spelt out.
    #[inline]
    fn rewrite(&mut self, call: &RuleCall, found: &mut Match, buffers: &mut Buffers) -> Result<bool, Halt> {
        let (applier, span) = (&call.applier, &call.search.span);
        self.state.spend(span)?;
        self.report_progress();
        let shown = self.options.trace.is_some().then(|| describe_match(&applier.plan, found, self.origin));
        let applied = applier.apply(self.host, found, self.options.path, &self.state.limits, buffers);
        if applied.map_err(|why| refusal(why, call))? != Applied::Done {
            return Ok(false);
        }
        if let Some(shown) = shown {
            self.trace(format_args!("{}: {shown}", call.label()));
        }
        if let Some(recorder) = &mut self.recorder {
            recorder.step(applier.step(self.host, found, buffers))?;
        }
        call.results.iter().for_each(|&(symbol, local)| self.state.set(local, value_of(symbol, &applier.plan, found)));
        self.state.check_memory(self.host.undo_bytes(), span)?;
        Ok(true)
    }

    pub(super) fn all_matches(&mut self, call: &RuleCall) -> Result<Vec<Match>, Halt> {
        if self.may_use(call) { self.reader().matches(&call.search, &call.applier.plan) } else { Ok(Vec::new()) }
    }

    pub(super) fn apply_at(&mut self, call: &RuleCall, mut found: Match) -> Result<bool, Halt> {
        self.state.tallies[call.search.site.0].count(true, None);
        self.rewrite(call, &mut found, &mut Buffers::default())
    }

    pub(super) fn apply_until(&mut self, call: &RuleCall, rest: &'a Node) -> Result<bool, Halt> {
        let matches = self.all_matches(call)?;
        if matches.is_empty() {
            return self.rule_failed(call);
        }
        let _waiting = Held::new(matches.iter().map(Match::bytes).sum());
        for found in matches {
            self.caught += 1;
            let succeeded = self.atomically(|this| Ok(this.apply_at(call, found)? && this.run(rest, false)?))?;
            self.caught -= 1;
            if succeeded {
                return Ok(true);
            }
        }
        Ok(self.failed(&call.search.span, || format!("no match of `{}` lets the rest succeed", call.label())))
    }
}

#[cold]
fn refusal(why: InstanceError, call: &RuleCall) -> Halt {
    let (span, name) = (&call.search.span, &call.applier.rule.name);
    let hint = match why {
        InstanceError::Undefined(Undefined::Open) => ": a number of wires, or a label's power, must be a number",
        _ => "",
    };
    halt_past(why.limit(), span, format_args!("in a step by `{name}`: {why}{hint}"))
}
