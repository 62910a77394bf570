//! Proving by pointing: a tree of moves from each end of a claim, in each of its cases.
//!
//! A [`Session`](super::Session) has one line of moves, and lives in memory. Here the moves are data, which can be
//! stored, taken from a proof, or carried into a narrower case. Whatever is saved goes through the checker.

mod attempt;
mod case;
mod claim;
mod conclude;
mod lemma;
mod offers;
mod record;
mod rules;
#[cfg(test)]
mod tests;
mod tree;

pub(crate) use attempt::Attempt;
use attempt::Case;
use case::{Live, Work};
use claim::Claim;
use conclude::Closure;
pub(crate) use conclude::Keepsake;
use hashbrown::HashMap;
pub(crate) use offers::{Pick, Selection};
pub(crate) use rules::Rulebook;
use serde::Serialize;
pub(crate) use tree::Spot;
use tree::{Row, Tree};

use super::Error;
use crate::draw::Canvas;
use crate::limits::Limit;
use crate::rule::{Expression, Guard, Label, loose};
use crate::strategy::{Options, Progress};
use crate::syntax::sketch::{Places, Sketch};

pub(crate) struct Workbench {
    pub attempt: Attempt,
    claim: Claim,
    /// For the cases that have been looked at.
    live: HashMap<usize, Live>,
    /// The guards that the last piece of work could not settle.
    pub open: Vec<String>,
}

/// What a page shows of the proof.
#[derive(Debug, Serialize)]
pub(crate) struct Outline {
    cases: Vec<CaseLine>,
    case: usize,
    end: usize,
    ends: Vec<EndOutline>,
    /// The steps of the move that is shown, if it has several.
    inside: Vec<case::StepLine>,
    has_symbols: bool,
    /// The instance, in words, if the claim is a rule.
    instance: Option<String>,
}

#[derive(Debug, Serialize)]
struct CaseLine {
    case: usize,
    guard: String,
    closure: Closure,
    /// Whether a move of the proof uses a false rule.
    is_false: bool,
}

#[derive(Debug, Serialize)]
struct EndOutline {
    rows: Vec<Row>,
    at: Spot,
    can_redo: bool,
}

impl Workbench {
    /// For a diagram and perhaps a goal. It goes on with the attempt on the shelf that has this claim, or else with what
    /// still holds of the last one there. An attempt leaves the shelf only if all its moves go on.
    pub fn new(drawings: &[&str], shelf: &mut Vec<Attempt>, book: &mut Rulebook) -> Result<Workbench, Error> {
        let mut claim = Claim::read(drawings, book.limits)?;
        let texts = claim.texts();
        if let Some(at) = shelf.iter().rposition(|attempt| attempt.claim == texts) {
            if let Some(statement) = &shelf[at].rule {
                claim = Claim::of_rule(statement, book.limits)?;
            }
            return Ok(Workbench::at(shelf.remove(at), claim));
        }
        let Some(last) = shelf.last() else { return Ok(Workbench::at(Attempt::new(texts), claim)) };
        let mut bench = Workbench::at(last.carried_over(texts), claim);
        if bench.is_without_symbols() {
            bench.attempt.cases.truncate(1);
            bench.attempt.cases[0].split = None;
        }
        bench.keep_what_holds(0, book)?;
        if bench.attempt.moves() == last.moves() {
            shelf.pop();
        }
        Ok(bench)
    }

    /// For the two sides of a rule.
    pub fn for_rule(name: &str, book: &Rulebook) -> Result<Workbench, Error> {
        let statement = book.library.rule_called(name)?.rule.statement.clone();
        let claim = Claim::of_rule(&statement, book.limits)?;
        let texts = claim.texts();
        let read = Claim::read(&[&texts[0], &texts[1]], book.limits)?.texts();
        Ok(Workbench::at(Attempt { rule: Some(statement), ..Attempt::new(read) }, claim))
    }

    fn at(attempt: Attempt, claim: Claim) -> Workbench {
        Workbench { attempt, claim, live: HashMap::new(), open: Vec::new() }
    }

    fn is_without_symbols(&self) -> bool {
        !matches!(self.claim, Claim::General(..))
    }

    /// Does some work in one case. A table that has given up is dropped, with what was done in it.
    fn in_case<T>(
        &mut self,
        case: usize,
        book: &mut Rulebook,
        task: impl FnOnce(&mut Work) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let data = &mut self.attempt.cases[case];
        // It is out of the map meanwhile, so that work which is stopped leaves nothing half done there.
        let mut live = match self.live.remove(&case) {
            Some(live) => live,
            None => Live::new(&self.claim, &data.guards, &book.limits)?
                .ok_or_else(|| Error::input("no instance meets the assumptions"))?,
        };
        let (mut formulas, before) = (live.formulas.take().map(|table| table.afresh()), data.clone());
        let mut work = Work { claim: &self.claim, case: data, end: self.attempt.end, live: &mut live, book };
        let result = match &mut formulas {
            None => task(&mut work),
            Some(table) => table.enter(|_| task(&mut work)).inspect_err(|_| *data = before)?,
        };
        let open = formulas
            .iter_mut()
            .flat_map(|table| table.take_missing().iter().map(|fact| table.guard_text(fact)).collect::<Vec<_>>());
        (self.open, live.formulas) = (open.take(3).collect(), formulas);
        self.live.insert(case, live);
        result
    }

    fn here<T>(&mut self, book: &mut Rulebook, task: impl FnOnce(&mut Work) -> Result<T, Error>) -> Result<T, Error> {
        self.in_case(self.attempt.case, book, task)
    }

    /// Ends each line of moves, in the cases under this one, before the first that no longer fits. Gives their number.
    fn keep_what_holds(&mut self, whole: usize, book: &mut Rulebook) -> Result<usize, Error> {
        let before = self.attempt.moves();
        for case in whole..self.attempt.cases.len() {
            if Live::new(&self.claim, &self.attempt.cases[case].guards, &book.limits)?.is_none() {
                self.attempt.cases[case].part_of = None;
            } else {
                self.in_case(case, book, |work| (0..work.live.origins.len()).try_for_each(|end| work.prune(end)))?;
            }
        }
        let leaves = self.attempt.leaves(0);
        if !leaves.contains(&self.attempt.case) {
            self.attempt.case = leaves.first().copied().unwrap_or(0);
        }
        Ok(before - self.attempt.moves())
    }

    /// Parts the present case in two: where a formula is not 0 and where it is, or where a guard holds and where it does
    /// not. Each part starts with the moves so far. Gives the number of those that do not fit in a part.
    pub fn split(&mut self, on: &str, book: &mut Rulebook) -> Result<usize, Error> {
        let Claim::General(_, domain, _) = &self.claim else {
            return Err(Error::input("a diagram with no symbols has only one case"));
        };
        let (on, whole, limits) = (on.trim(), self.attempt.case, book.limits);
        let on = on
            .strip_suffix(" != 0")
            .or(on.strip_suffix(" == 0"))
            .filter(|formula| Expression::<Label>::parse(&loose("", formula), &limits).is_ok())
            .unwrap_or(on);
        let (variables, divisors, sides) = match Expression::<Label>::parse(&loose("<case>", on), &limits) {
            Ok(label) => (label.variables, label.divisors, [format!("{on} != 0"), format!("{on} == 0")]),
            Err(_) => {
                let guard = Expression::<Guard>::parse(&loose("<case>", on), &limits)?;
                (guard.variables, guard.divisors, [on.to_owned(), format!("not ({on})")])
            }
        };
        if let Some(name) = variables.iter().find(|name| !domain.variables.contains(name)) {
            return Err(Error::input(format_args!("the diagram has no variable `{name}`")));
        }
        divisors.iter().try_for_each(|divisor| self.here(book, |work| work.check_is_unit(divisor.text())))?;
        let (first, mut lost) = (self.attempt.cases.len(), 0);
        if self.attempt.parts(whole, on).is_empty() {
            let Case { guards, trees, .. } = self.attempt.cases[whole].clone();
            let parts = sides.map(|side| Case {
                guards: [&guards[..], &[side]].concat(),
                part_of: Some((whole, on.to_owned())),
                split: None,
                trees: trees.clone(),
            });
            for part in &parts {
                Live::new(&self.claim, &part.guards, &limits)?
                    .ok_or_else(|| Error::input("the assumptions settle that already"))?;
            }
            self.attempt.cases.extend(parts);
            lost = self.keep_what_holds(first, book)?;
        }
        self.attempt.cases[whole].split = Some(on.to_owned());
        self.attempt.case = self.attempt.leaves(whole).first().copied().unwrap_or(whole);
        Ok(lost)
    }

    /// Takes back the split that made the present case. Splitting on the same again brings its parts back.
    pub fn unsplit(&mut self) {
        if let Some((whole, _)) = self.attempt.cases[self.attempt.case].part_of {
            (self.attempt.cases[whole].split, self.attempt.case) = (None, whole);
        }
    }

    /// Shows another case, end or spot.
    pub fn go_to(&mut self, case: Option<usize>, end: Option<usize>, spot: Option<Spot>) -> Result<(), Error> {
        let (case, end) = (case.unwrap_or(self.attempt.case), end.unwrap_or(self.attempt.end));
        let exists = self.attempt.leaves(0).contains(&case) && end < self.attempt.claim.len();
        if !exists || spot.is_some_and(|spot| !self.attempt.cases[case].trees[end].go_to(spot)) {
            return Err(Error::input("there is no such step"));
        }
        (self.attempt.case, self.attempt.end) = (case, end);
        Ok(())
    }

    /// Shows the next step or the one before, if there is one.
    pub fn step(&mut self, is_later: bool) {
        let tree = self.attempt.tree();
        tree.beside(is_later).map(|spot| tree.go_to(spot));
    }

    /// Takes the last move out of the proof, or puts back the one that was last taken out.
    pub fn undo(&mut self, is_redo: bool) {
        let tree = self.attempt.tree();
        let tip = if is_redo { tree.nodes[tree.tip].next } else { tree.parent(tree.tip) };
        tip.into_iter().for_each(|tip| tree.end_at(tip));
    }

    /// Runs a strategy as one move from what is shown, and gives its number of steps.
    pub fn run(
        &mut self,
        strategy: &str,
        book: &mut Rulebook,
        progress: &mut dyn FnMut(Progress),
    ) -> Result<usize, Error> {
        self.here(book, |work| {
            work.run(work.end, strategy, strategy, Options { progress: Some(progress), ..Options::default() })
        })
    }

    /// Takes each end of the present case to its canonical form, and splits the case wherever a guard is open. Gives
    /// the number of cases that it has become.
    pub fn normalise(&mut self, book: &mut Rulebook, progress: &mut dyn FnMut(Progress)) -> Result<usize, Error> {
        let (whole, ends) = (self.attempt.case, self.attempt.claim.len());
        let mut waiting: Vec<_> = (0..ends).rev().map(|end| (whole, end)).collect();
        while let Some((case, end)) = waiting.pop() {
            self.attempt.case = case;
            let outcome = self.here(book, |work| {
                work.case.trees[end].at = Spot::after(work.case.trees[end].tip);
                work.run(
                    end,
                    "canonical",
                    "canonical",
                    Options { progress: Some(&mut *progress), ..Options::default() },
                )
            });
            if let Err(error) = outcome {
                book.limits.check(Limit::Cases, self.attempt.cases.len() as u64)?;
                let open = self.open.first().cloned().ok_or(error)?;
                self.split(&open, book)?;
                waiting.retain(|later| later.0 != case);
                waiting.extend(
                    self.attempt
                        .leaves(case)
                        .into_iter()
                        .rev()
                        .flat_map(|part| (0..ends).rev().map(move |end| (part, end))),
                );
            }
        }
        let leaves = self.attempt.leaves(whole);
        self.attempt.case = leaves.first().copied().unwrap_or(whole);
        Ok(leaves.len())
    }

    /// What is shown of one end, as `.zx`.
    pub fn text(&mut self, end: usize, book: &mut Rulebook) -> Result<String, Error> {
        self.here(book, |work| work.text(end))
    }

    pub fn outline(&mut self, book: &mut Rulebook) -> Result<Outline, Error> {
        let mut cases = Vec::new();
        for case in self.attempt.leaves(0) {
            let closure = self.in_case(case, book, |work| work.closure())?;
            let data = &self.attempt.cases[case];
            cases.push(CaseLine {
                case,
                guard: data.guard(),
                closure,
                is_false: data.trees.iter().any(Tree::is_false),
            });
        }
        let inside = self.here(book, |work| work.step_lines())?;
        let Attempt { case, end, claim, cases: all, .. } = &self.attempt;
        let of =
            |tree: &Tree| EndOutline { rows: tree.rows(), at: tree.at, can_redo: tree.nodes[tree.tip].next.is_some() };
        let ends = all[*case].trees[..claim.len()].iter().map(of).collect();
        let instance = match &self.claim {
            Claim::Rule(worked) => {
                Some(format!("{} at {}", worked.item.rule.name, worked.instance.describe(&worked.item.rule.symbols)))
            }
            _ => None,
        };
        Ok(Outline { cases, case: *case, end: *end, ends, inside, has_symbols: !self.is_without_symbols(), instance })
    }

    /// What is shown of one end, as text and as a scene. `drawn` has the places of its first diagram.
    pub fn picture(
        &mut self,
        end: usize,
        drawn: &Places,
        focus: &[String],
        book: &mut Rulebook,
    ) -> Result<(String, Canvas), Error> {
        self.here(book, |work| work.picture(end, drawn, focus))
    }

    pub fn shift(&mut self, places: Places) {
        self.attempt.tree().shift(places);
    }

    /// Lays out what is shown afresh. Earlier steps keep their places.
    pub fn tidy(&mut self, book: &mut Rulebook) -> Result<(), Error> {
        let text = self.here(book, |work| work.text(work.end))?;
        let (canvas, tree) = (Canvas::of(&Sketch::new(&text), &Places::new(), &[], None), self.attempt.tree());
        tree.nodes[tree.at.node].places.extend(canvas.places());
        Ok(())
    }
}
