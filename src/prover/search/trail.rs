//! Moves that a user has made: writing them as a derivation, and searching on from where they lead.

use std::sync::Arc;

use super::frontier::{Frontier, Generic, Problem};
use super::spell::{Detail, Speller};
use super::{Budget, Calls, Literal, Stop, Trial, first_chain, generic};
use crate::diagram::Diagram;
use crate::limits::Limits;
use crate::proof::{Event, Graph, StepTables, diagram_of};
use crate::prover::Obligation;
use crate::rewrite::{Host, HostDiagram};
use crate::rule::{ConcreteSide, Expression, Instance, Integer, Library, Link, RuleItem, Scope, VarId, loose};
use crate::strategy::Value;
use crate::symbolic::Assumptions;

/// An instance of a rule to work on by hand.
#[derive(Clone, Debug)]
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

    /// The `.zx` forms of its sides with the variables as symbols, if a diagram with symbols can say as much.
    pub fn with_symbols(&self, limits: &Limits) -> Option<[String; 2]> {
        let (rule, mut domain) = (&self.item.rule, Assumptions::default());
        let is_formula = |link: &Link| matches!(link, Link::Bundle(wires) if !matches!(wires, Integer::Number(_)));
        if rule.symbols.vars.iter().any(|var| var.scope != Scope::Once || var.anonymous)
            || rule.left.edges.iter().chain(&rule.right.edges).any(|edge| is_formula(&edge.link))
        {
            return None;
        }
        let names: Vec<String> = rule.symbols.vars.iter().map(|var| var.name.clone()).collect();
        domain.add_variables(&names);
        let guards = rule.guard_text().map(|text| Expression::conjuncts(&loose("<guard>", text), limits));
        guards.transpose().ok()?.into_iter().flatten().for_each(|guard| domain.add(guard));
        let sides = domain.as_written(limits)?.enter(|prime| {
            let values = names.iter().map(|name| [prime.formulas(|table| table.variable(name))].into_iter().collect());
            let instance = Instance { prime, values: values.collect(), ..self.instance.clone() };
            let sides = Obligation::of(rule).sides_of(&instance, limits).ok()?;
            Some(sides.map(|side| domain.text_of(&side.diagram, &[])))
        });
        sides.ok()?
    }

    /// For work on two diagrams with symbols that have the names of its sides.
    pub fn on(&self, diagrams: [&Diagram; 2]) -> WorkedInstance {
        fn carried(value: &Value, from: &Diagram, to: &Diagram) -> Option<Value> {
            match value {
                Value::Vertex(vertex) => to.find(&from.name(*vertex)).map(Value::Vertex),
                Value::List(entries) => {
                    entries.iter().map(|entry| carried(entry, from, to)).collect::<Option<Vec<_>>>().map(Value::list)
                }
                Value::Element(_) => None,
                other => Some(other.clone()),
            }
        }
        let in_sight = [0, 1].map(|end| {
            let named = self.in_sight[end].iter();
            named
                .filter_map(|(name, x)| Some((name.clone(), carried(x, &self.sides[end].diagram, diagrams[end])?)))
                .collect()
        });
        WorkedInstance { in_sight, ..self.clone() }
    }

    /// Whether it has a rest or a family, which stands for any number.
    pub fn has_groups(&self) -> bool {
        !self.instance.counts.is_empty() || !self.instance.arities.is_empty()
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
    let literals =
        worked.filter(|_| !trails[0].origin.prime().is_symbolic()).map_or(Vec::new(), WorkedInstance::literals);
    Detail::ALL.into_iter().filter_map(move |detail| transcript(library, trails, in_sight, &literals, detail))
}

/// One such way. A value that is among the `literals` is written as it is there.
pub(crate) fn transcript(
    library: &Library,
    trails: &[Trail; 2],
    in_sight: &[Vec<(String, Value)>; 2],
    literals: &[Literal],
    detail: Detail,
) -> Option<Calls> {
    let [forward, backward] = [0, 1].map(|end| {
        let mut speller = Speller::new(library, trails[end].origin, in_sight[end].clone(), detail);
        trails[end].transcript(&mut speller, literals).map(|()| speller.finish())
    });
    Some(Calls([forward?, backward?]))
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
        Some((worked, _)) if ends[0].prime().is_symbolic() => {
            let generic = Generic { groups: generic::groups(&worked.sides[0]), units: None };
            Problem { generic: Some(generic), ..Problem::between(ends) }
        }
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
