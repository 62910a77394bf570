//! Moves that a user has made: writing them as a derivation, and searching on from where they lead.

use std::sync::Arc;

use super::frontier::{Frontier, Problem};
use super::spell::{Detail, Speller};
use super::{Budget, Calls, Literal, Stop, Trial, first_chain, generic};
use crate::diagram::Diagram;
use crate::limits::Limits;
use crate::proof::{Event, Graph, StepTables, diagram_of};
use crate::prover::Obligation;
use crate::rewrite::{Host, HostDiagram};
use crate::rule::{ConcreteSide, Instance, Library, RuleItem, VarId};
use crate::strategy::Value;

/// An instance of a rule to work on by hand.
#[derive(Debug)]
pub(crate) struct WorkedInstance {
    pub item: Arc<RuleItem>,
    pub instance: Instance,
    pub sides: [ConcreteSide; 2],
    /// For each side, what a derivation that starts from it can name.
    pub in_sight: [Vec<(String, Value)>; 2],
}

impl WorkedInstance {
    /// `None` if no instance was found.
    pub fn of(item: &Arc<RuleItem>) -> Option<WorkedInstance> {
        let obligation = Obligation::of(&item.rule);
        let (instance, sides) = generic::legible_instance(&obligation)?;
        let in_sight = [0, 1].map(|end| obligation.values_in_sight(end, &instance, &sides[end]));
        Some(WorkedInstance { item: item.clone(), instance, sides, in_sight })
    }

    fn literals(&self) -> Vec<Literal> {
        generic::literals(&Obligation::of(&self.item.rule), &self.instance)
    }
}

/// The moves from one end.
#[derive(Clone)]
pub(crate) struct Trail<'a> {
    pub origin: &'a Diagram,
    pub moves: Vec<Made<'a>>,
    pub host: &'a Host,
    pub now: &'a HostDiagram,
}

#[derive(Clone, Copy)]
pub(crate) struct Made<'a> {
    /// A strategy that may name the diagram's vertices.
    pub text: &'a str,
    pub events: &'a [Event],
    pub after: &'a Diagram,
}

impl Trail<'_> {
    /// The moves as calls that name only what is in sight. A move stays as it was typed where that works.
    fn transcript(&self, speller: &mut Speller, literals: &[Literal]) -> Option<()> {
        let (mut graph, mut tables) = (Graph::new(Arc::new(self.origin.clone())), StepTables::default());
        for Made { text, events, after } in &self.moves {
            let steps =
                || events.iter().filter_map(|event| if let Event::Step(step) = event { Some(step) } else { None });
            let is_single = steps().filter(|step| step.application.is_some()).count() == 1;
            let target = speller.state_of(after)?;
            let as_typed = !text.is_empty() && speller.as_typed(text, is_single, &target).is_some();
            for mut step in steps().cloned() {
                tables.perform(&mut graph, &mut step, &Limits::default(), None).ok()?;
                let Some(applied) = step.application.filter(|_| !as_typed) else { continue };
                let literal = |var: VarId| {
                    let value = *applied.values[var.0].first()?;
                    let known = literals.iter().find(|literal| literal.value == value);
                    Some(known.cloned().unwrap_or_else(|| Literal::number(value, after.prime())))
                };
                let target = speller.state_of(&diagram_of(&graph))?;
                speller.step_with(&applied.rule, applied.direction, literal, &target)?;
            }
        }
        Some(())
    }
}

/// Ways to write two trails that meet as a link, from the closest to what was typed. None has been tried on another
/// instance.
pub(crate) fn transcripts<'a>(
    library: &'a Library,
    trails: &'a [Trail<'a>; 2],
    in_sight: &'a [Vec<(String, Value)>; 2],
    worked: Option<&WorkedInstance>,
) -> impl Iterator<Item = Calls> + 'a {
    let literals = worked.map_or(Vec::new(), WorkedInstance::literals);
    [Detail::AsTyped, Detail::Brief, Detail::Full].into_iter().filter_map(move |detail| {
        let [forward, backward] = [0, 1].map(|end| {
            let mut speller = Speller::new(library, trails[end].origin, in_sight[end].clone(), detail);
            trails[end].transcript(&mut speller, &literals).map(|()| speller.finish())
        });
        Some(Calls([forward?, backward?]))
    })
}

/// A move for each end, in the names that its diagram has now, after which the two meet. For a rule, all the moves
/// together then make a derivation of it.
pub(crate) fn onward(
    trails: &[Trail; 2],
    worked: Option<&WorkedInstance>,
    library: &Library,
    rules: &[Arc<RuleItem>],
    budget: &mut Budget,
) -> Result<Calls, Stop> {
    let ends = trails.each_ref().map(|trail| &trail.now.diagram);
    let obligation = worked.map(|worked| Obligation::of(&worked.item.rule));
    let general = worked.zip(obligation.as_ref());
    let problem = match general {
        Some((worked, obligation)) => generic::problem(obligation, &worked.instance, &worked.sides),
        None => Problem::between(ends),
    };
    let frontier = Frontier::new(Problem { ends: ends.map(Diagram::clone), ..problem }, rules, &budget.limits);
    let mut trial = general.map(|(worked, obligation)| (worked, Trial::new(obligation, library)));
    first_chain(vec![frontier], budget, |_, halves| {
        let Some((_, meeting)) = halves[0].last().or(halves[1].last()) else { return Some(Calls::default()) };
        let meeting = meeting.to_diagram(ends[0]);
        [Detail::Brief, Detail::Full].into_iter().find_map(|detail| {
            let [forward, backward] = [0, 1].map(|end| {
                let Trail { origin, host, now, .. } = trails[end];
                let vertices = now.ids.iter().map(|&id| (origin.name(id).to_string(), Value::Vertex(id)));
                let given = worked.iter().flat_map(|worked| &worked.in_sight[end]);
                let others = given.filter(|(_, value)| !matches!(value, Value::Vertex(_))).cloned();
                let mut speller = Speller::new(library, origin, vertices.chain(others).collect(), detail).at(host);
                halves[end].iter().try_for_each(|hop| speller.hop(hop)).map(|()| speller.finish())
            });
            let calls = Calls([forward?, backward?]);
            let Some((worked, trial)) = &mut trial else { return Some(calls) };
            let (texts, mut longer) = (calls.strategies(), trails.clone());
            for end in (0..2).filter(|&end| !calls.0[end].is_empty()) {
                longer[end].moves.push(Made { text: &texts[end], events: &[], after: &meeting });
            }
            let holds = transcripts(library, &longer, &worked.in_sight, Some(worked)).any(|whole| trial.passes(&whole));
            holds.then_some(calls)
        })
    })
}
