//! What a session has only with symbols: assumptions, and cases that each have their own line of moves.

use std::cell::RefCell;
use std::rc::Rc;

use super::cases::{read_back, with_open_questions, writing};
use super::session::{Goal, Position, Stage};
use super::{Equality, Error, Session, Side, SymbolicProof};
use crate::algebra::{Cases, Doubt, Formulas, Leaf, Prime, Scalar};
use crate::diagram::Diagram;
use crate::limits::{Limit, Limits};
use crate::proof::Meeting;
use crate::prover::{CasesError, Chain, Sides, splitting_late, write_case};
use crate::rule::{Expression, Guard, Label, Library, loose};
use crate::semantics::further_guards;
use crate::symbolic::{Assumptions, SymbolicDiagram, Values};

/// The claim of a session with symbols, and its cases.
#[derive(Clone)]
pub(super) struct Branches {
    /// The first diagram, and the goal if there is one.
    diagrams: Rc<[SymbolicDiagram]>,
    domain: Assumptions,
    /// The ends of the current one are kept by the stage, and stale here.
    cases: Vec<Branch>,
    current: usize,
}

#[derive(Clone)]
struct Branch {
    guards: Vec<Expression<Guard>>,
    table: Table,
    /// It has no branches of its own.
    ends: Stage,
}

/// What the labels of a case are handles into. It only grows, so the stages of a case share it.
#[derive(Clone)]
struct Table(Rc<RefCell<Formulas>>);

impl Table {
    fn new(formulas: Formulas) -> Table {
        Table(Rc::new(RefCell::new(formulas)))
    }

    fn enter<T>(&self, work: impl FnOnce() -> Result<T, Error>) -> Result<T, Error> {
        // It is borrowed only while it is entered.
        let Ok(mut formulas) = self.0.try_borrow_mut() else { return work() };
        formulas.start_afresh();
        let advice = "`assume GUARD` adds an assumption, and `split EXPR` opens two cases";
        formulas.enter(|_| work())?.map_err(|error| with_open_questions(error, &mut formulas, advice))
    }
}

impl Branch {
    fn texts(&self) -> Vec<String> {
        self.guards.iter().map(|guard| guard.text().to_owned()).collect()
    }

    fn is_reached(&self) -> bool {
        self.ends
            .goal
            .as_ref()
            .is_some_and(|goal| self.ends.here.now.diagram.isomorphism(&goal.other.now.diagram).is_some())
    }
}

impl Branches {
    fn of(diagram: SymbolicDiagram, limits: &Limits, label: &str) -> Result<Stage, Error> {
        diagram.check_can_be_rewritten()?;
        let (domain, mut formulas) = (diagram.domain.clone(), diagram.domain.table(limits)?);
        let here = Position::start(
            formulas.enter(|prime| diagram.at(Values::at(prime)))?.map_err(crate::syntax::Diagnostic::from)?,
        );
        let ends = Stage { label: String::new(), here, goal: None, branches: None };
        let cases = vec![Branch { guards: Vec::new(), table: Table::new(formulas), ends }];
        Ok(Branches { diagrams: [diagram].into(), domain, cases, current: 0 }.into_stage(label))
    }

    fn into_stage(self, label: &str) -> Stage {
        let ends = self.cases[self.current].ends.clone();
        Stage { label: label.to_owned(), branches: Some(Rc::new(self)), ..ends }
    }

    /// The claim's assumptions and these guards.
    fn under(&self, guards: &[Expression<Guard>]) -> Assumptions {
        let mut all = self.domain.clone();
        guards.iter().for_each(|guard| all.add(guard.clone()));
        all
    }

    fn guards(&self, text: &str, limits: &Limits) -> Result<Vec<Expression<Guard>>, Error> {
        let guards = Expression::conjuncts(&loose("<guard>", text), limits)?;
        match guards.iter().flat_map(|guard| &guard.variables).find(|name| !self.domain.variables.contains(name)) {
            Some(name) => Err(Error::input(format_args!("the diagram has no variable `{name}`"))),
            None => Ok(guards),
        }
    }
}

impl Stage {
    /// Runs `work` where the labels of this stage have their meaning.
    pub fn within<T>(&self, work: impl FnOnce() -> Result<T, Error>) -> Result<T, Error> {
        match &self.branches {
            Some(branches) => branches.cases[branches.current].table.enter(work),
            None => work(),
        }
    }

    fn all_cases(&self) -> Result<Branches, Error> {
        let none = || Error::input("the diagram has no symbols, so there is nothing to assume and there are no cases");
        let mut branches = self.branches.as_deref().ok_or_else(none)?.clone();
        branches.cases[branches.current].ends = Stage { branches: None, ..self.clone() };
        Ok(branches)
    }
}

impl Session {
    pub(crate) fn with_symbols(diagram: SymbolicDiagram, library: &Library, limits: Limits) -> Result<Session, Error> {
        Ok(Session::starting_at(Branches::of(diagram, &limits, "start")?, library, limits))
    }

    /// As [`restart`](Self::restart).
    pub(crate) fn restart_with_symbols(&mut self, diagram: SymbolicDiagram, label: &str) -> Result<(), Error> {
        Branches::of(diagram, &self.limits, label).map(|stage| self.push(stage))
    }

    /// If so, the labels of [`diagram`](Self::diagram) mean something only in [`shown`](Self::shown).
    pub(crate) fn is_symbolic(&self) -> bool {
        self.stage().branches.is_some()
    }

    /// Shows the diagram where its labels, and those of the goal, print as formulas.
    pub(crate) fn shown<T>(&self, show: impl FnOnce(&Diagram) -> T) -> Result<T, Error> {
        self.stage().within(|| Ok(show(self.diagram())))
    }

    /// The diagram now, with the current case among its assumptions.
    pub(crate) fn symbolic_diagram(&self) -> Result<SymbolicDiagram, Error> {
        self.with_assumptions(self.diagram())
    }

    /// For either end.
    pub(crate) fn with_assumptions(&self, diagram: &Diagram) -> Result<SymbolicDiagram, Error> {
        let Some(branches) = &self.stage().branches else { return SymbolicDiagram::from_diagram(diagram, self.limits) };
        let text = self.shown(|_| branches.domain.text_of(diagram, &branches.cases[branches.current].texts()))?;
        read_back(&text, &self.limits)
    }

    /// The first diagram and any goal, and what is assumed of them.
    pub(super) fn stated(&self) -> Result<(&[SymbolicDiagram], &Assumptions), Error> {
        let branches = self.stage().branches.as_ref().ok_or_else(|| Error::input("the diagram has no symbols"))?;
        Ok((&branches.diagrams, &branches.domain))
    }

    /// The guard of each case, and how things would stand there.
    pub(super) fn each_case(&self) -> Result<Vec<(String, Stage)>, Error> {
        let branches = self.stage().all_cases()?;
        let stage = |(current, guard)| (guard, Branches { current, ..branches.clone() }.into_stage(""));
        Ok(self.cases().into_iter().enumerate().map(stage).collect())
    }

    /// The primes and values that the claim is about, in words.
    pub(crate) fn claim(&self) -> Option<String> {
        Some(self.stage().branches.as_ref()?.domain.describe())
    }

    /// The guard of each case. That of the only case is empty.
    pub(crate) fn cases(&self) -> Vec<String> {
        let guard = |case: &Branch| Assumptions { guards: case.guards.clone(), ..Assumptions::default() }.conjunction();
        self.stage()
            .branches
            .as_ref()
            .map_or(vec![String::new()], |branches| branches.cases.iter().map(guard).collect())
    }

    pub(crate) fn current_case(&self) -> usize {
        self.stage().branches.as_ref().map_or(0, |branches| branches.current)
    }

    /// The cases in which the goal is not reached, if there are a goal and symbols.
    pub(crate) fn open_cases(&self) -> Vec<usize> {
        let cases = self.stage().all_cases().map_or(Vec::new(), |branches| branches.cases);
        (0..cases.len()).filter(|&case| cases[case].ends.goal.is_some() && !cases[case].is_reached()).collect()
    }

    pub(crate) fn go_to_case(&mut self, case: usize) -> Result<(), Error> {
        let branches = self.stage().all_cases()?;
        if case >= branches.cases.len() {
            return Err(Error::input(format_args!("there is no such case: there are {}", branches.cases.len())));
        }
        if case != branches.current {
            self.push(Branches { current: case, ..branches }.into_stage(&format!("case {}", case + 1)));
        }
        Ok(())
    }

    /// Gives the number of moves that were lost.
    pub(crate) fn assume(&mut self, guard: &str) -> Result<usize, Error> {
        let mut branches = self.stage().all_cases()?;
        branches.guards(guard, &self.limits)?.into_iter().for_each(|guard| branches.domain.add(guard));
        self.narrow_all(branches, false, &format!("assume {guard}"))
    }

    /// Gives the number of moves that were lost. The work so far may be without symbols.
    pub(crate) fn set_symbolic_goal(&mut self, goal: SymbolicDiagram) -> Result<usize, Error> {
        goal.check_can_be_rewritten()?;
        let mut branches = match self.stage().all_cases() {
            Ok(branches) => branches,
            Err(_) => {
                let first = SymbolicDiagram::from_diagram(&self.stage().ends().0.origin, self.limits)?;
                let first = Branches::of(first, &self.limits, "")?.branches;
                Stage { branches: first, ..self.stage().clone() }.all_cases()?
            }
        };
        let first = branches.diagrams[0].clone();
        first.equation(&goal, Equality::Exact)?;
        let starts_again = !self.is_symbolic() || goal.is_mixed() != self.diagram().is_mixed();
        for case in &mut branches.cases {
            case.ends = Stage { here: case.ends.ends().0.clone(), goal: None, ..case.ends.clone() };
        }
        (branches.domain, branches.diagrams) = (branches.domain.and(&goal.domain), [first, goal].into());
        self.narrow_all(branches, starts_again, "goal")
    }

    /// Gives the number of moves that were lost.
    pub(crate) fn split(&mut self, formula: &str) -> Result<usize, Error> {
        let (mut branches, span) = (self.stage().all_cases()?, loose("<guard>", formula));
        let (divisors, sides) = match Expression::<Label>::parse(&span, &self.limits) {
            Ok(label) => (label.divisors, [format!("{formula} != 0"), format!("{formula} == 0")]),
            Err(_) => (
                Expression::<Guard>::parse(&span, &self.limits)?.divisors,
                [formula.to_owned(), negation(formula, &self.limits)],
            ),
        };
        let sides = [branches.guards(&sides[0], &self.limits)?, branches.guards(&sides[1], &self.limits)?];
        for divisor in divisors {
            let label = Expression::<Label>::parse(&divisor, &self.limits)?;
            let is_unit = |f: Prime| Values::at(f).label(&label).is_ok_and(|z| f.is_unit(z));
            if !self.shown(|diagram| is_unit(diagram.prime()))? {
                return Err(Error::input(format_args!("`{}` may be 0, so split on that first", label.text())));
            }
        }
        let (whole, mut parts, mut lost) = (branches.cases[branches.current].clone(), Vec::new(), 0);
        for (side, other) in [(&sides[0], &sides[1]), (&sides[1], &sides[0])] {
            let Some((part, more)) = self.narrowed(&branches, &whole, side, false)? else {
                let known = Assumptions { guards: other.clone(), ..Assumptions::default() }.conjunction();
                return Err(Error::input(format_args!(
                    "there is nothing to split: `{known}` holds throughout this case"
                )));
            };
            parts.push(part);
            lost += more;
        }
        branches.cases.splice(branches.current..=branches.current, parts);
        self.limits.check(Limit::Cases, branches.cases.len() as u64)?;
        self.push(branches.into_stage(&format!("split {formula}")));
        Ok(lost)
    }

    /// Runs `canonical`. With symbols, the current case is split wherever a guard is open.
    pub(crate) fn normalise(&mut self) -> Result<usize, Error> {
        let Ok(mut branches) = self.stage().all_cases() else { return self.run("canonical") };
        let (whole, limits) = (branches.cases[branches.current].clone(), self.limits);
        let all = branches.under(&whole.guards);
        let first = all.case(&limits)?.ok_or_else(|| all.unmet())?;
        let (mut cases, mut parts, mut steps) = (Cases::new(&all.variables, first.clone(), &limits), Vec::new(), 0);
        let work = |this: &mut Session, prime: Prime| {
            if all.hold(Values::at(prime)) == Some(false) || prime.formulas(Formulas::split_on_unsolved) {
                return Ok(None);
            }
            let (ends, _) = prime.unasked(|| this.made_again(&branches, &whole.ends, prime))?;
            let normalise = |this: &mut Session| {
                let mut steps = 0;
                splitting_late(prime, |strategy| this.run(strategy).map(|more| steps += more).map(|()| false))?;
                Ok(steps + this.run("canonical")?)
            };
            this.aside(ends, normalise).map(Some)
        };
        while let Some(Leaf { case, outcome, formulas }) = cases.next(|prime| work(self, prime)) {
            let further = further_guards(&case, &first, &all.variables);
            let Some((ends, more)) = outcome.map_err(CasesError::from)?? else { continue };
            let mut guards = whole.guards.clone();
            for guard in further {
                guards.extend(branches.guards(&guard, &limits)?);
            }
            parts.push(self.judged(&branches, Branch { guards, table: Table::new(formulas), ends })?);
            steps += more;
        }
        if parts.is_empty() {
            return Err(all.unmet());
        }
        if steps > 0 || parts.len() > 1 {
            branches.cases.splice(branches.current..=branches.current, parts);
            self.push(branches.into_stage("normalise"));
        }
        Ok(steps)
    }

    pub(crate) fn symbolic_proof(&self) -> Result<SymbolicProof, Error> {
        let Branches { diagrams, domain, cases, .. } = self.stage().all_cases()?;
        let is_reached = cases.iter().all(Branch::is_reached);
        let wanted = if is_reached { 0..2 } else { self.side() as usize..self.side() as usize + 1 };
        let mut stated = diagrams[wanted.clone()].to_vec();
        if self.diagram().is_mixed() {
            stated.iter_mut().for_each(|diagram| diagram.shape.make_mixed());
        }
        let (stated, mut text): (Vec<_>, _) = (stated.iter().collect(), Vec::new());
        writing(Sides { diagrams: &stated, domain: &domain, up_to_scalar: false }, Some(&mut text), |mut writer| {
            cases.iter().try_for_each(|case| {
                let (left, right) = case.ends.ends();
                let ends: Vec<_> = [left].into_iter().chain(right).collect();
                let chains: Vec<_> = ends[wanted.clone()].iter().map(|end| end.chain()).collect();
                let meeting = chains.get(1).and_then(|right| {
                    let (left, right) = (&chains[0].last.diagram, &right.last.diagram);
                    Some(Meeting::new(left, right, &left.isomorphism(right)?, Scalar::ONE))
                });
                let write = |writer: &mut &mut _| write_case(writer, &case.texts(), &chains, meeting.as_ref());
                case.table.enter(|| Ok(writer.iter_mut().try_for_each(write)?))
            })
        })?;
        SymbolicProof::check("<proof>", text, self.limits)
    }

    /// Brings every case under the claim's new assumptions, as a move. Those that they rule out go.
    fn narrow_all(&mut self, mut branches: Branches, starts_again: bool, label: &str) -> Result<usize, Error> {
        let (earlier, current, mut lost) =
            (std::mem::take(&mut branches.cases), std::mem::take(&mut branches.current), 0);
        for (place, case) in earlier.iter().enumerate() {
            let Some((narrower, more)) = self.narrowed(&branches, case, &[], starts_again)? else { continue };
            branches.current = if place == current { branches.cases.len() } else { branches.current };
            branches.cases.push(narrower);
            lost += more;
        }
        if branches.cases.is_empty() {
            return Err(branches.domain.unmet());
        }
        self.push(branches.into_stage(label));
        Ok(lost)
    }

    /// A case under more guards and the claim as it now is, with the number of moves that it lost. `None` if it is empty.
    fn narrowed(
        &mut self,
        branches: &Branches,
        case: &Branch,
        more: &[Expression<Guard>],
        starts_again: bool,
    ) -> Result<Option<(Branch, usize)>, Error> {
        let (guards, mut formulas) = ([&case.guards[..], more].concat(), case.table.0.borrow().clone());
        let mut all = branches.under(&guards);
        // Facts number the variables, so they must do so as the table does.
        all.variables.iter().for_each(|name| _ = formulas.variable(name));
        all.variables = formulas.variables();
        let Some(facts) = all.case(&self.limits)? else { return Ok(None) };
        let mut fresh = Formulas::new(&all.variables, facts.clone(), Doubt::Refuse, &self.limits);
        if fresh.is_empty() || fresh.enter(|f| all.hold(Values::at(f)))? == Some(false) {
            return Ok(None);
        }
        formulas.start_afresh();
        let (ends, lost) = if !starts_again && formulas.learn(&facts.facts) {
            let simplified = |prime| {
                let mut ends = Stage { here: case.ends.here.simplified()?, ..case.ends.clone() };
                if let Some(goal) = &mut ends.goal {
                    goal.other = goal.other.simplified()?;
                }
                self.with_goal(branches, ends, prime)
            };
            (formulas.enter(simplified)??, 0)
        } else {
            formulas = fresh;
            formulas.enter(|prime| self.made_again(branches, &case.ends, prime))??
        };
        Ok(Some((self.judged(branches, Branch { guards, table: Table::new(formulas), ends })?, lost)))
    }

    /// Has the evaluator say whether the goal is within reach in this case.
    fn judged(&self, branches: &Branches, mut case: Branch) -> Result<Branch, Error> {
        if let ([left, right], Some(goal)) = (&branches.diagrams[..], &mut case.ends.goal) {
            let mut left = left.clone();
            left.domain = branches.under(&case.guards);
            let verdict = left.compare(right, Equality::Exact)?;
            goal.difference = verdict.difference().map(Rc::from);
        }
        Ok(case)
    }

    /// Adds the claim's goal, if it has one that these ends lack.
    fn with_goal(&mut self, branches: &Branches, mut ends: Stage, prime: Prime) -> Result<Stage, Error> {
        if let ([_, _], None) = (&branches.diagrams[..], &ends.goal) {
            let other = Position::start(starts(branches, prime)?.swap_remove(1));
            let plain = |this: &mut Session, here| this.aside(Stage { here, ..ends.clone() }, |this| this.run("skip"));
            let (here, other) = (plain(self, ends.here.clone())?.0.here, plain(self, other)?.0.here);
            (ends.here, ends.goal) = (here, Some(Goal { other, side: Side::Left, difference: None, worked: None }));
        }
        Ok(ends)
    }

    /// The ends after as many of the same moves as apply at this prime, and the number of those that do not.
    fn made_again(&mut self, branches: &Branches, ends: &Stage, prime: Prime) -> Result<(Stage, usize), Error> {
        let ((left, right), mut lost, mut reached) = (ends.ends(), 0, Vec::new());
        for (end, start) in [left].into_iter().chain(right).zip(starts(branches, prime)?) {
            let (start, moves) = (Stage { here: Position::start(start), goal: None, ..ends.clone() }, end.line());
            let again =
                |this: &mut Session| Ok(moves.iter().take_while(|made| this.make_again(made).is_some()).count());
            let (after, made) = self.aside(start, again)?;
            lost += moves.len() - made;
            reached.push(after.here);
        }
        reached.rotate_left(ends.goal.as_ref().map_or(0, |goal| goal.side as usize));
        let goal = ends.goal.clone().map(|goal| Goal { other: reached[1].clone(), ..goal });
        Ok((self.with_goal(branches, Stage { here: reached.swap_remove(0), goal, ..ends.clone() }, prime)?, lost))
    }

    /// Makes the move that led to a position of another case.
    fn make_again(&mut self, position: &Position) -> Option<()> {
        let Some(earlier) = &position.picked else { return self.run(position.strategy()).ok().map(drop) };
        let matches = self.matches(earlier.call()).ok()?;
        self.apply(matches.iter().find(|found| found.places().eq(earlier.places()))?).ok()
    }
}

fn starts(branches: &Branches, prime: Prime) -> Result<Vec<Diagram>, Error> {
    let diagrams: Vec<_> = branches.diagrams.iter().collect();
    Ok(Sides { diagrams: &diagrams, domain: &branches.domain, up_to_scalar: false }.at(prime)?)
}

/// As a person would write it.
fn negation(guard: &str, limits: &Limits) -> String {
    let is_comparison = |guard: Expression<Guard>| match guard.value {
        Guard::Not(inner) => {
            matches!(*inner, Guard::Congruent(..) | Guard::Equal(..)) && !guard.span.text().contains("==")
        }
        plain => matches!(plain, Guard::Congruent(..) | Guard::Equal(..)),
    };
    match Expression::parse(&loose("<guard>", guard), limits).is_ok_and(is_comparison) {
        true if guard.contains("==") => guard.replace("==", "!="),
        true if guard.contains("!=") => guard.replace("!=", "=="),
        _ => format!("not ({guard})"),
    }
}

impl Position {
    fn chain(&self) -> Chain {
        let events = self.trail().moves.iter().flat_map(|made| made.events).cloned().collect();
        Chain { first: (*self.origin).clone(), events, last: self.now.clone() }
    }
}
