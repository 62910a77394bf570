//! Searching on from the moves so far, and keeping them as a lemma.

use std::rc::Rc;
use std::sync::Arc;

use super::case::{Reached, Work};
use super::tree::Spot;
use super::{Claim, Rulebook, Workbench};
use crate::api::lemma::{body_of, derivation, derivation_by_cases, statement};
use crate::api::{Error, ErrorKind, Search};
use crate::diagram::Diagram;
use crate::limits::Limits;
use crate::proof::Event;
use crate::prover::search::{Made, Trail, WorkedInstance, onward, transcript};
use crate::rewrite::Host;
use crate::rule::{Item, Library};
use crate::strategy::Options;
use crate::syntax::{Source, is_item_name};

pub(super) fn worked(statement: &str, limits: Limits) -> Result<WorkedInstance, Error> {
    let items = Library::built_in().load_source(&Source::new("<claim>", statement.to_owned()), &limits)?;
    let worked = items.first().and_then(Item::as_rule).and_then(WorkedInstance::of);
    worked.ok_or_else(|| Error::input("no instance was found that meets the guards"))
}

/// The moves of the proof from one end, with the diagram after each, for a [`Trail`] to borrow.
struct Line {
    origin: Arc<Diagram>,
    moves: Vec<(String, Rc<Vec<Event>>, Rc<Reached>)>,
    last: Rc<Reached>,
}

impl Line {
    fn trail(&self) -> Trail<'_> {
        let moves = self.moves.iter().map(|(text, events, after)| Made { text, events, after: &after.now.diagram });
        Trail { origin: &self.origin, moves: moves.collect(), host: &self.last.host, now: &self.last.now }
    }
}

impl Work<'_> {
    /// Without a goal, the right end is where the left one has come to.
    fn lines(&mut self) -> Result<[Line; 2], Error> {
        let [left, right] = [0, 1].map(|end| {
            let Some(origin) = self.live.origins.get(end).cloned() else {
                let origin = Arc::new(self.tip(0)?.now.diagram.clone());
                return Ok(Line {
                    last: Rc::new(Reached::new(Host::new(&origin), &origin)?),
                    origin,
                    moves: Vec::new(),
                });
            };
            let (tree, mut moves) = (self.case.trees[end].clone(), Vec::new());
            for (node, made) in tree.path(tree.tip).into_iter().filter_map(|node| Some((node, tree.move_to(node)?))) {
                moves.push((made.text.clone(), self.events(end, node)?, self.reached(end, Spot::after(node))?));
            }
            Ok::<_, Error>(Line { origin, moves, last: self.tip(end)? })
        });
        Ok([left?, right?])
    }
}

impl Workbench {
    /// The proof as a lemma with its derivation, which `check` has accepted.
    pub fn lemma(&mut self, name: &str, book: &mut Rulebook) -> Result<String, Error> {
        if !is_item_name(name) {
            return Err(Error::input(format_args!("`{name}` cannot be the name of a lemma")));
        }
        if book.library.callable(name)?.is_some() {
            return Err(Error::input(format_args!("`{name}` is taken; choose another name")));
        }
        self.check_is_met(book)?;
        let (library, limits) = (book.library.clone(), book.limits);
        let Claim::General(diagrams, domain, _) = &self.claim else {
            return self.here(book, |work| {
                let lines = work.lines()?;
                Ok(derivation(name, &lines.each_ref().map(Line::trail), work.claim.worked(), &library, limits)?.0)
            });
        };
        let (mut diagrams, domain, leaves) = (diagrams.clone(), domain.clone(), self.attempt.leaves(0));
        if diagrams.len() == 1 {
            if leaves.len() > 1 {
                return Err(Error::input("a lemma has one right side for all cases, so set a goal first"));
            }
            diagrams.push(self.here(book, |work| Ok(domain.text_of(&work.tip(0)?.now.diagram, &[])))?.parse()?);
        }
        let (body, in_sight) = match self.claim.worked() {
            Some(worked) => (worked.item.rule.body().to_owned(), worked.in_sight.clone()),
            None => body_of([&diagrams[0], &diagrams[1]], &domain)?,
        };
        let statement = statement(diagrams.iter().any(|side| side.is_mixed()), &domain, &body);
        derivation_by_cases(name, &statement, &library, limits, |detail| {
            let calls = |work: &mut Work| {
                let lines = work.lines()?;
                let calls = transcript(&library, &lines.each_ref().map(Line::trail), &in_sight, &[], detail);
                Ok(calls.map(|calls| (work.case.guard(), calls)))
            };
            leaves.iter().map(|&case| self.in_case(case, book, calls).ok()?).collect()
        })
    }

    /// Searches from the last move of each end by these rules, or by the axioms, and makes what it finds.
    pub fn search(
        &mut self,
        using: &[String],
        book: &mut Rulebook,
        progress: impl FnMut(u64, u64),
    ) -> Result<String, Error> {
        if self.attempt.claim.len() < 2 {
            return Err(Error::input("there is no goal to search for"));
        }
        if let Some(difference) = self.difference(book)? {
            return Err(Error::new(ErrorKind::No, format_args!("the goal is out of reach: {difference}")));
        }
        let search = Search::new(&book.library, book.limits).on_progress(progress);
        let mut search = if using.is_empty() { search } else { search.using(using)? };
        search.interrupt = Some(book.interrupt.clone());
        self.here(book, |work| {
            let (lines, worked) = (work.lines()?, work.claim.worked());
            let (trails, subject) = (lines.each_ref().map(Line::trail), worked.map(|worked| &*worked.item));
            // Formulas are general already, but for the number of legs, and a case is no derivation of the rule.
            let is_whole = |worked: &&WorkedInstance| {
                !work.prime().is_symbolic() || worked.has_groups() && work.case.guards.is_empty()
            };
            let worked = worked.filter(is_whole);
            let report =
                search.run(subject, |library, rules, budget| onward(&trails, worked, library, rules, budget))?;
            let Some(calls) = &report.calls else { return Err(Error::new(ErrorKind::No, report)) };
            for (end, strategy) in calls.strategies().iter().enumerate() {
                work.case.trees[end].at = Spot::after(work.case.trees[end].tip);
                work.run(end, strategy, "search", Options::default())?;
            }
            Ok(report.to_string())
        })
    }
}
