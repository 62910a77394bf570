//! A lemma's own derivation as a checked proof, in as general a form as it has.
//!
//! It is first run on numbers, which shows that it works. Then it is run with symbols, in one case and then in several.
//! If it counts wires or recurses on a value, that fails, and the numbers give way to symbols one at a time.

use std::sync::Arc;

use super::Obstacle;
use super::chain::Chain;
use super::lemmas::Lemmas;
use super::plain::Flattener;
use super::sized::{SizedLemma, Sizes, equation};
use crate::algebra::{Cases, Formulas, Prime, Scalar, Zp};
use crate::diagram::{Diagram, EdgeKind};
use crate::limits::{Limit, Limits};
use crate::proof::{CheckedProof, Graph, Meeting, ProofWriter, ReplayOptions, Step, StepSink, diagram_of};
use crate::prover::{DerivedLink, Deriver, Obligation};
use crate::rule::{Direction, Instance, InstanceError, Library, RuleItem, Undefined, loose};
use crate::semantics::further_guards;
use crate::symbolic::{Assumptions, SymbolicDiagram, Values};

/// More cases than this would not be read.
const MOST_CASES: u64 = 24;

/// A proof that a lemma's left side equals its right.
#[derive(Clone, Debug)]
pub(crate) struct LemmaProof {
    pub text: String,
    pub checked: CheckedProof,
    /// Of each family and rest.
    pub sizes: Vec<(String, usize)>,
    /// The prime and the values that it had to choose, such as `p = 5`. None if it is in general form.
    pub choices: Vec<String>,
}

impl LemmaProof {
    /// How it falls short of the lemma itself, in sentences.
    pub fn remark(&self) -> String {
        let sizes: Vec<String> = self.sizes.iter().map(|(name, size)| format!("{name} = {size}")).collect();
        let (choices, sizes) = (self.choices.join(", "), sizes.join(", "));
        let sentences = [
            (!choices.is_empty())
                .then(|| format!("An instance, with {choices}: it counts wires or recurses on a value.")),
            (!sizes.is_empty()).then(|| format!("Shown at the sizes {sizes}.")),
        ];
        sentences.into_iter().flatten().collect::<Vec<_>>().join(" ")
    }
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum LemmaError {
    #[error("no instance was found that meets the guards at these sizes")]
    NoInstance,
    #[error("{1}")]
    Failed(Option<Limit>, String),
}

impl From<Obstacle> for LemmaError {
    fn from(obstacle: Obstacle) -> LemmaError {
        match obstacle {
            Obstacle::Cause(cause) => LemmaError::Failed(None, cause),
            Obstacle::Limit(limit, cause) => LemmaError::Failed(Some(limit), cause),
            Obstacle::Io(cause) => LemmaError::Failed(None, cause.to_string()),
        }
    }
}

/// Keeps what it has compiled from one lemma to the next.
pub(crate) struct LemmaProver<'a> {
    deriver: Deriver,
    lemmas: Lemmas<'a>,
    limits: Limits,
}

type Written = (String, CheckedProof);

impl<'a> LemmaProver<'a> {
    pub fn new(library: &'a Library, limits: Limits) -> LemmaProver<'a> {
        LemmaProver { deriver: Deriver::new(library, limits), lemmas: Lemmas::new(library), limits }
    }

    /// `given` narrows the lemma's guard. The open ends and rests named in `inputs` are the claim's inputs.
    pub fn prove(
        &mut self,
        item: &RuleItem,
        sizes: &Sizes,
        given: &Assumptions,
        inputs: &[String],
    ) -> Result<LemmaProof, LemmaError> {
        let (lemma, point) = SizedLemma::with_instance(item, sizes, given, inputs, &self.limits)?;
        self.deriver.engine.set_limits(self.limits);
        let mut best = self.with_numbers(&lemma, &point)?;
        let proof = |(text, checked): Written, choices| LemmaProof { text, checked, sizes: lemma.sizes(), choices };

        // A recursion on a value that is a symbol may never end.
        let steps = self.limits.chosen(Limit::Steps).unwrap_or(200 + 20 * best.1.report().steps);
        self.deriver.engine.set_limits(self.limits.with(Limit::Steps, steps));
        let general =
            [false, true].into_iter().find_map(|splits| self.attempt(&lemma, &lemma.assumptions, splits).ok());
        if let Some(general) = general {
            return Ok(proof(general, Vec::new()));
        }
        let mut chosen = lemma.open_values(&point, &self.limits);
        let mut prime = Some(point.prime);
        let mut attempt = |prime: Option<Prime>, chosen: &[(&str, Zp)]| {
            let mut assumptions = Assumptions { prime, ..lemma.assumptions.clone() };
            for (name, value) in chosen {
                assumptions.add(equation(name, *value).ok()?);
            }
            self.attempt(&lemma, &assumptions, false).ok()
        };
        for place in (0..chosen.len()).rev() {
            let fewer = [&chosen[..place], &chosen[place + 1..]].concat();
            if let Some(wider) = attempt(prime, &fewer) {
                (best, chosen) = (wider, fewer);
            }
        }
        if lemma.assumptions.prime.is_none()
            && let Some(wider) = attempt(None, &chosen)
        {
            (best, prime) = (wider, None);
        }
        let prime = prime.filter(|_| lemma.assumptions.prime.is_none()).map(|prime| format!("p = {prime}"));
        Ok(proof(best, prime.into_iter().chain(chosen.iter().map(|(name, n)| format!("{name} = {n}"))).collect()))
    }

    fn with_numbers(&mut self, lemma: &SizedLemma, instance: &Instance) -> Result<Written, Obstacle> {
        let mut writer = ProofWriter::new(Vec::new(), instance.prime, lemma.item.rule.mixed);
        let links = self.deriver.derive(lemma.item, instance)?;
        let meeting = self.write_chains(lemma, links, None, &mut writer)?;
        self.checked(lemma, writer.finish(Some(&meeting))?)
    }

    /// A proof of all instances that meet the assumptions. Unless it `splits`, it has one case.
    fn attempt(&mut self, lemma: &SizedLemma, assumptions: &Assumptions, splits: bool) -> Result<Written, Obstacle> {
        let (mut assumptions, limits) = (assumptions.clone(), self.limits);
        let (mut formulas, sides) = loop {
            let mut formulas = assumptions.formulas(&limits)?.ok_or_else(no_instance)?;
            if let Some(instance) = formulas.enter(|prime| lemma.numbers(prime))? {
                return self.with_numbers(lemma, &instance);
            }
            let sides = formulas.enter(|prime| {
                let instance = lemma.at(prime);
                lemma.check_wires_are_counted(&instance, &limits)?;
                let sides = Obligation::of(&lemma.item.rule).sides_of(&instance, &limits);
                Ok::<_, Obstacle>(sides.map(|sides| sides.map(|side| lemma.oriented(&side))))
            });
            // A lemma holds only where its sides have a value, whether or not its guard says so.
            let needed = match (sides??, &formulas.take_missing()[..]) {
                (Ok(sides), _) => break (formulas, sides),
                (Err(InstanceError::Undefined(Undefined::NoImaginaryUnit)), _) => "p % 4 == 3".to_owned(),
                (Err(InstanceError::Undefined(Undefined::Open)), [fact, ..]) => formulas.guard_text(fact),
                (Err(error), _) => return Err(error.into()),
            };
            let known = assumptions.guards.len();
            assumptions.add_text(&needed, &limits)?;
            if assumptions.guards.len() == known {
                return Err(Undefined::Open.into());
            }
        };
        let texts = formulas.enter(|_| sides.each_ref().map(Diagram::to_string))?;
        let [left, right] = texts.map(|text| SymbolicDiagram::read(&loose("<lemma>", &text), None, &limits));
        let mut writer = ProofWriter::general(Vec::new(), &assumptions, lemma.item.rule.mixed, &[&left?, &right?])?;
        let mut write_case = |this: &mut Self, formulas: &mut Formulas, guards: &[String], links| {
            formulas.enter(|_| {
                writer.begin_case(guards)?;
                let meeting = this.write_chains(lemma, links, Some(&sides), &mut writer)?;
                Ok::<_, Obstacle>(writer.end_case(Some(&meeting))?)
            })?
        };
        if splits {
            let first = assumptions.case(&limits)?.ok_or_else(no_instance)?;
            let few = limits.with(Limit::Cases, limits.chosen(Limit::Cases).unwrap_or(MOST_CASES));
            let mut cases = Cases::new(&assumptions.variables, first.clone(), &few);
            while let Some(mut leaf) = cases.next(|prime| {
                let is_met = assumptions.hold(Values::at(prime)) != Some(false);
                is_met.then(|| self.deriver.derive(lemma.item, &lemma.at(prime)))
            }) {
                if let Some(links) = leaf.outcome? {
                    let guards = further_guards(&leaf.case, &first, &assumptions.variables);
                    write_case(self, &mut leaf.formulas, &guards, links?)?;
                }
            }
        } else {
            let links = formulas.enter(|prime| self.deriver.derive(lemma.item, &lemma.at(prime)))??;
            write_case(self, &mut formulas, &[], links)?;
        }
        self.checked(lemma, writer.finish(None)?)
    }

    /// The derivation is all in the left side's chain, so that the proof reads from left to right.
    fn write_chains(
        &mut self,
        lemma: &SizedLemma,
        links: Vec<DerivedLink>,
        claimed: Option<&[Diagram; 2]>,
        writer: &mut ProofWriter<Vec<u8>>,
    ) -> Result<Meeting, Obstacle> {
        let right = links.last().map(|link| lemma.oriented(&link.goal));
        let Chain { start, steps, .. } = Chain::new(links, Direction::Forward, &mut self.lemmas, &self.limits)?;
        let left = self.write_chain(lemma.oriented(&start), claimed.map(|sides| &sides[0]), steps, writer)?;
        let right = right.unwrap_or_else(|| left.clone());
        let right = self.write_chain(right, claimed.map(|sides| &sides[1]), Vec::new(), writer)?;
        let map = left.isomorphism_up_to_scalar(&right);
        let map = map.ok_or_else(|| Obstacle::Cause("the steps do not reach the right side".to_owned()))?;
        Ok(Meeting::new(&left, &right, &map, Scalar::ONE))
    }

    /// An `E` edge of the claim whose weight is 0 in this case is no edge of the rule's side, so it goes first.
    fn write_chain(
        &mut self,
        mut first: Diagram,
        claimed: Option<&Diagram>,
        steps: Vec<Step>,
        writer: &mut ProofWriter<Vec<u8>>,
    ) -> Result<Diagram, Obstacle> {
        let mut vanished: Vec<_> = claimed.iter().flat_map(|side| side.edges()).map(|edge| edge.ends).collect();
        for edge in first.edges() {
            vanished.iter().position(|&ends| ends == edge.ends).map(|place| vanished.remove(place));
        }
        vanished.iter().for_each(|&[u, v]| first.add_edge(u, v, EdgeKind::H(Zp::ZERO)));
        first.set_scalar(first.scalar().mul(Scalar::root_p(vanished.len() as i64), first.prime())?);
        writer.begin_chain(&first)?;
        let mut chain = Flattener::new(Graph::new(Arc::new(first)), self.limits);
        for ends in vanished {
            writer.step(&chain.pass_zero_edge(&mut self.lemmas, ends, Direction::Forward)?)?;
        }
        for mut step in steps {
            writer.step(&step)?;
            chain.pass(&mut step)?;
        }
        let last = diagram_of(chain.graph());
        writer.end_chain(&last)?;
        Ok(last)
    }

    fn checked(&self, lemma: &SizedLemma, text: Vec<u8>) -> Result<Written, Obstacle> {
        let options = ReplayOptions { limits: self.limits, ..ReplayOptions::default() };
        let checked = CheckedProof::read(&format!("<{}>", lemma.item.rule.name), &text[..], &options)?;
        Ok((String::from_utf8_lossy(&text).into_owned(), checked))
    }
}

fn no_instance() -> Obstacle {
    Obstacle::Cause(LemmaError::NoInstance.to_string())
}
