//! A checked proof, held in memory.

use std::io::BufRead;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

use super::{Application, Claim, Cursor, Entry, Meeting, Replay, ReplayError, ReplayOptions, Report, RuleUse, Step};
use crate::algebra::Zp;
use crate::diagram::{Diagram, Name, VertexId};
use crate::limits::{Limit, Limits};

/// A valid proof: in each case, one chain, or two that meet.
#[derive(Clone, Debug)]
pub(crate) struct CheckedProof {
    chains: Vec<Chain>,
    /// For each case.
    meetings: Vec<Option<Meeting>>,
    report: Report,
}

/// The steps from one diagram to another.
#[derive(Clone, Debug)]
pub(crate) struct Chain {
    pub(super) first: Arc<Diagram>,
    last: Arc<Diagram>,
    /// The number of its case, from 0.
    pub case: usize,
    steps: Vec<Step>,
    /// Families can be far larger than the proof, so a step's are filled in only when a cursor is asked for them.
    pub(super) filled_in: Vec<OnceLock<Box<Step>>>,
    groups: Vec<Group>,
    /// Those that it was checked under.
    pub(super) limits: Limits,
}

/// The steps that one call of a named strategy made.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Group {
    pub strategy: Arc<str>,
    pub steps: Range<usize>,
    /// 0 for a group that is in no other.
    pub depth: usize,
    /// The place of the enclosing group in the chain's list.
    pub parent: Option<usize>,
}

impl CheckedProof {
    /// Reads and checks a proof. `name` is the file's name in messages.
    pub fn read(name: &str, input: impl BufRead, options: &ReplayOptions) -> Result<CheckedProof, ReplayError> {
        let mut replay = Replay::new(name, input, options)?;
        let (mut chains, mut meetings, mut bytes) = (Vec::new(), Vec::new(), 0);
        let mut hold =
            |replay: &mut Replay<_>, case| CheckedProof::hold_case(replay, case, &mut chains, &mut bytes, options);
        while let Some(meeting) = replay.next_case(|replay| hold(replay, meetings.len()))? {
            meetings.push(meeting);
        }
        Ok(CheckedProof { chains, meetings, report: replay.into_report() })
    }

    fn hold_case(
        replay: &mut Replay<impl BufRead>,
        case: usize,
        chains: &mut Vec<Chain>,
        bytes: &mut usize,
        options: &ReplayOptions,
    ) -> Result<Option<Meeting>, ReplayError> {
        let (mut steps, mut groups, mut open) = (Vec::new(), Vec::<Group>::new(), Vec::new());
        loop {
            options.limits.check(Limit::WorkingMemory, *bytes as u64).map_err(|why| {
                ReplayError::Unreadable(
                    replay.diagnostic(format_args!("the proof is too long to hold: {why}")).limited(why.limit).into(),
                )
            })?;
            match replay.next_entry()? {
                Entry::First(_) => {}
                Entry::Step => {
                    *bytes += replay.step().bytes();
                    steps.push(replay.step().clone());
                }
                Entry::Enter(strategy) => {
                    let (depth, parent) = (open.len(), open.last().copied());
                    *bytes += size_of::<Group>() + strategy.len();
                    open.push(groups.len());
                    groups.push(Group { strategy, steps: steps.len()..steps.len(), depth, parent });
                }
                Entry::Leave => open.pop().into_iter().for_each(|group| groups[group].steps.end = steps.len()),
                Entry::Last(last, _) => {
                    let (steps, groups) = (std::mem::take(&mut steps), std::mem::take(&mut groups));
                    let first = replay.graph().first().clone();
                    let filled_in = vec![OnceLock::new(); steps.len()];
                    chains.push(Chain { first, last, case, steps, filled_in, groups, limits: options.limits });
                }
                Entry::Qed(meeting) => return Ok(meeting),
            }
        }
    }

    /// One chain, or the two of an equality, for each case.
    pub fn chains(&self) -> &[Chain] {
        &self.chains
    }

    /// What a case shows, its chains, and how they meet if there are two.
    pub fn case(&self, case: usize) -> (&Claim, &[Chain], Option<&Meeting>) {
        let sides = 1 + usize::from(self.report.claim.equality);
        (&self.report.cases[case], &self.chains[sides * case..][..sides], self.meetings[case].as_ref())
    }

    pub fn report(&self) -> &Report {
        &self.report
    }

    /// What the rule of one of this proof's steps is called, and why it was believed.
    pub fn use_of(&self, application: &Application) -> &RuleUse {
        let found = self.report.uses.iter().find(|used| Arc::ptr_eq(&used.rule, &application.rule));
        found.expect("every step's rule is in the report")
    }
}

impl Chain {
    pub fn first(&self) -> &Diagram {
        &self.first
    }

    /// The last diagram as the proof states it, perhaps with other names than the chain's.
    pub fn last(&self) -> &Diagram {
        &self.last
    }

    /// The number of steps.
    pub fn len(&self) -> usize {
        self.steps.len()
    }

    /// The steps. [`Cursor::step`] fills in the families that they leave out.
    pub fn steps(&self) -> &[Step] {
        &self.steps
    }

    /// The tree of strategies, each group before those within it.
    pub fn groups(&self) -> &[Group] {
        &self.groups
    }

    pub fn name(&self, vertex: VertexId) -> Name {
        self.first.name(vertex)
    }

    /// A cursor at the first diagram.
    pub fn cursor(&self) -> Cursor<'_> {
        Cursor::new(self)
    }
}

impl Application {
    /// Each variable's name, and its value or the values of its family.
    pub fn named_values(&self) -> Vec<(&str, &[Zp])> {
        self.rule.symbols.vars.iter().zip(&self.values).map(|(var, values)| (var.name.as_str(), &values[..])).collect()
    }
}
