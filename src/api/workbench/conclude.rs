//! Whether the ends meet, and going between a workbench and a checked proof.

use serde::{Deserialize, Serialize};

use super::attempt::{Attempt, Case};
use super::case::{Work, step_label};
use super::record::{Recording, steps};
use super::tree::{Move, Spot, Tree};
use super::{Claim, Rulebook, Workbench};
use crate::algebra::Scalar;
use crate::api::cases::writing;
use crate::api::{Equality, Error, ErrorKind, Rewriter};
use crate::draw::{DrawOptions, StepRange, tikz_chain, viewer};
use crate::proof::{self, CheckedProof, Event, Meeting, ProofWriter, ReplayOptions};
use crate::prover::{Chain, Sides, write_case};
use crate::rule::Library;
use crate::semantics::{equal, is_one};
use crate::syntax::decode;

/// How the two ends of a case stand.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(tag = "state", content = "factor", rename_all = "snake_case")]
pub(crate) enum Closure {
    NoGoal,
    Apart,
    /// The diagram's end is this many times the goal's.
    UpTo(String),
    Met,
}

/// What a proof can be saved as.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Keepsake {
    Proof,
    Page,
    Tikz,
    /// A whole LaTeX document.
    Tex,
}

impl Work<'_> {
    fn meeting(&mut self) -> Result<Option<Meeting>, Error> {
        let (left, right, prime) = (self.tip(0)?, self.tip(1)?, self.prime());
        let (left, right) = (&left.now.diagram, &right.now.diagram);
        let factor = match (left.scalar(), right.scalar()) {
            (x, y) if x == y => Some(Scalar::ONE),
            (x, y) => x.div(y, prime).ok().filter(|factor| !factor.is_zero()),
        };
        let factor = factor.map(|x| if prime.is_symbolic() && is_one(x, prime) { Scalar::ONE } else { x });
        Ok(factor.and_then(|factor| Some(Meeting::new(left, right, &left.isomorphism_up_to_scalar(right)?, factor))))
    }

    pub fn closure(&mut self) -> Result<Closure, Error> {
        if self.live.origins.len() == 1 {
            return Ok(Closure::NoGoal);
        }
        Ok(match self.meeting()? {
            None => Closure::Apart,
            Some(Meeting { factor: Scalar::ONE, .. }) => Closure::Met,
            Some(Meeting { factor, .. }) => Closure::UpTo(factor.to_string()),
        })
    }

    fn chain(&mut self, end: usize) -> Result<Chain, Error> {
        let (tip, mut events) = (self.tip(end)?, Vec::new());
        for node in self.case.trees[end].path(self.case.trees[end].tip) {
            events.extend(self.events(end, node)?.iter().cloned());
        }
        events.extend(tip.tidying.iter().cloned());
        Ok(Chain { first: (*self.live.origins[end]).clone(), events, last: tip.now.clone() })
    }
}

impl Workbench {
    /// Whether every case is closed, perhaps up to a scalar.
    fn is_joined(&mut self, book: &mut Rulebook) -> Result<bool, Error> {
        let mut leaves = self.attempt.leaves(0).into_iter();
        leaves.try_fold(true, |all, case| {
            Ok(all && matches!(self.in_case(case, book, |work| work.closure())?, Closure::Met | Closure::UpTo(_)))
        })
    }

    /// A proof that the diagram equals the goal if the ends meet, and otherwise of the moves from the end that is shown.
    /// The checker has accepted it.
    pub fn keepsake(&mut self, form: Keepsake, title: &str, book: &mut Rulebook) -> Result<String, Error> {
        let ends = if self.is_joined(book)? { vec![0, 1] } else { vec![self.attempt.end] };
        let parts = |work: &mut Work| {
            let chains = ends.iter().map(|&end| work.chain(end)).collect::<Result<Vec<_>, _>>()?;
            Ok::<_, Error>((chains, if ends.len() == 2 { work.meeting()? } else { None }))
        };
        let mut text = Vec::new();
        if let Claim::General(sides, domain, _) = &self.claim {
            let (mut sides, domain) = (ends.iter().map(|&end| sides[end].clone()).collect::<Vec<_>>(), domain.clone());
            if self.here(book, |work| Ok(work.live.origins[0].is_mixed()))? {
                sides.iter_mut().for_each(|side| side.shape.make_mixed());
            }
            let sides = Sides { diagrams: &sides.iter().collect::<Vec<_>>(), domain: &domain, up_to_scalar: false };
            writing(sides, Some(&mut text), |writer| {
                let writer = writer.expect("there is somewhere to write");
                self.attempt.leaves(0).into_iter().try_for_each(|case| {
                    self.in_case(case, book, |work| {
                        let (chains, meeting) = parts(work)?;
                        Ok(write_case(writer, &work.case.guards, &chains, meeting.as_ref())?)
                    })
                })
            })?;
        } else {
            let (chains, meeting) = self.here(book, parts)?;
            let mut writer = ProofWriter::new(&mut text, chains[0].first.prime(), chains[0].first.is_mixed());
            chains.iter().try_for_each(|chain| chain.write(&mut writer))?;
            writer.finish(meeting.as_ref()).map_err(Error::output)?;
        }
        let checked =
            CheckedProof::read(title, &text[..], &ReplayOptions { limits: book.limits, ..ReplayOptions::default() })?;
        let options = DrawOptions { names: false, limits: book.limits };
        Ok(match form {
            Keepsake::Proof => String::from_utf8_lossy(&text).into_owned(),
            Keepsake::Page => viewer(&checked, title, ""),
            Keepsake::Tikz | Keepsake::Tex => {
                tikz_chain(&checked, StepRange::default(), form == Keepsake::Tex, &options)?
            }
        })
    }

    /// Checks a proof, and makes its steps the moves.
    pub fn of_proof(name: &str, bytes: &[u8], book: &Rulebook) -> Result<Workbench, Error> {
        let options = ReplayOptions { limits: book.limits, ..ReplayOptions::default() };
        let checked = CheckedProof::read(name, decode::stream(bytes), &options)?;
        let report = checked.report();
        let texts: Vec<String> = match &report.general {
            None => checked.chains().iter().map(|chain| chain.first().to_string()).collect(),
            Some(general) => (general.diagrams.iter())
                .map(|diagram| {
                    let mut assuming = diagram.clone();
                    assuming.domain = general.assumptions.clone();
                    assuming.to_string()
                })
                .collect(),
        };
        let claim = Claim::read(&texts.iter().map(String::as_str).collect::<Vec<_>>(), book.limits)?;
        let mut attempt = Attempt::new(claim.texts());
        for number in 0..report.cases.len() {
            let (shown, chains, _) = checked.case(number);
            let guards: Vec<String> = shown.guards().iter().map(|guard| guard.text().to_owned()).collect();
            let mut case = Case { guards, ..Case::default() };
            shown.within(|| case.trees.iter_mut().zip(chains).for_each(|(tree, chain)| *tree = moves_of(chain)));
            if report.cases.len() == 1 && case.guards.is_empty() {
                attempt.cases[0] = case;
            } else {
                attempt.cases.push(Case { part_of: Some((0, name.to_owned())), ..case });
                (attempt.cases[0].split, attempt.case) = (Some(name.to_owned()), 1);
            }
        }
        Ok(Workbench::at(attempt, claim))
    }

    /// Why no true rule can join the diagram and the goal, if that is so. The evaluator decides.
    pub fn difference(&self, book: &Rulebook) -> Result<Option<String>, Error> {
        Ok(match &self.claim {
            Claim::Plain(sides) if sides.len() == 2 && !equal(&sides[0], &sides[1], &book.limits)? => {
                Rewriter::new(&Library::built_in(), book.limits)
                    .compare(&sides[0], &sides[1], Equality::Exact)?
                    .difference()
            }
            Claim::General(sides, ..) if sides.len() == 2 => {
                let verdict = sides[0].compare(&sides[1], Equality::Exact)?;
                (verdict.holds() == Some(false)).then(|| verdict.sentence(["the diagram", "the goal"]))
            }
            Claim::Rule(worked) => crate::audit::refutation_of(&worked.item, book.limits)
                .and_then(|text| Some(text.lines().next()?.to_owned())),
            _ => None,
        })
    }

    pub(super) fn check_is_met(&mut self, book: &mut Rulebook) -> Result<(), Error> {
        for case in self.attempt.leaves(0) {
            if !matches!(self.in_case(case, book, |work| work.closure())?, Closure::Met | Closure::NoGoal) {
                return Err(Error::new(ErrorKind::No, "the ends do not meet yet, so there is no lemma"));
            }
        }
        Ok(())
    }
}

/// A move for each outermost step or strategy, or one for all if they are many.
fn moves_of(chain: &proof::Chain) -> Tree {
    const LISTED: usize = 200;
    let (mut parts, mut open, mut groups) = (Vec::<Vec<Event>>::new(), Vec::new(), chain.groups().iter().peekable());
    for (at, step) in chain.steps().iter().enumerate() {
        parts.extend(open.is_empty().then(Vec::new));
        let events = parts.last_mut().expect("a part is open");
        while let Some(group) = groups.next_if(|group| group.steps.start <= at) {
            open.extend((!group.steps.is_empty()).then_some(group.steps.end));
            events.extend((!group.steps.is_empty()).then(|| Event::Enter(group.strategy.clone())));
        }
        events.push(Event::Step(step.clone()));
        while open.pop_if(|end| *end <= at + 1).is_some() {
            events.push(Event::Leave);
        }
    }
    let (mut tree, is_long) = (Tree::default(), parts.len() > LISTED);
    for events in if is_long { vec![parts.concat()] } else { parts } {
        let label = match &events[0] {
            Event::Enter(strategy) if !is_long => strategy.to_string(),
            Event::Step(step) if !is_long => step_label(step, chain.first()),
            _ => "the proof".to_owned(),
        };
        let (recording, steps) = (Recording::of(&events), steps(&events).count());
        tree.add(tree.tip, Move { label, text: String::new(), recording, steps, false_rules: Vec::new() });
    }
    tree.go_to(Spot::default());
    tree
}
