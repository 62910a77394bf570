//! Rewriting a diagram with symbols in each case that its steps call for.

use std::io::Write;

use super::canonical::renumbered;
use super::prove;
use crate::algebra::{Cases, Leaf, Prime, Scalar, Undecided};
use crate::diagram::Diagram;
use crate::proof::{Event, Meeting, ProofWriter};
use crate::rewrite::{Host, HostDiagram};
use crate::semantics::{further_guards, is_one};
use crate::strategy::{Engine, Options, RunError, result_of};
use crate::symbolic::{Assumptions, SymbolicDiagram, Values};
use crate::syntax::Diagnostic;

/// Why there is no result for all cases.
#[derive(Debug)]
pub(crate) enum CasesError {
    Undecided(Undecided),
    /// With the further guards of its case.
    Run(RunError, Vec<String>),
    /// Under these further guards, two normal forms are not the same formulas.
    Apart(Vec<String>),
}

impl From<Undecided> for CasesError {
    fn from(fault: Undecided) -> CasesError {
        CasesError::Undecided(fault)
    }
}

/// A run whose steps are kept, since a case's guards come first in a proof and are known last.
pub(crate) struct Chain {
    pub first: Diagram,
    pub events: Vec<Event>,
    pub last: HostDiagram,
}

impl Chain {
    pub fn write<W: Write>(&self, writer: &mut ProofWriter<W>) -> Result<(), RunError> {
        let resend = |options: Options| {
            options.sink.into_iter().try_for_each(|sink| self.events.iter().try_for_each(|event| event.send(sink)))?;
            Ok(self.last.clone())
        };
        prove(writer, &self.first, Options::default(), resend).map(drop)
    }
}

/// Writes one case of a proof, inside its table.
pub(crate) fn write_case<W: Write>(
    writer: &mut ProofWriter<W>,
    guards: &[String],
    chains: &[Chain],
    meeting: Option<&Meeting>,
) -> Result<(), RunError> {
    writer.begin_case(guards)?;
    chains.iter().try_for_each(|chain| chain.write(writer))?;
    Ok(writer.end_case(meeting)?)
}

/// One diagram to normalise, or two to bring together.
#[derive(Clone, Copy)]
pub(crate) struct Sides<'a> {
    pub diagrams: &'a [&'a SymbolicDiagram],
    pub domain: &'a Assumptions,
    pub up_to_scalar: bool,
}

impl Sides<'_> {
    pub fn is_mixed(self) -> bool {
        self.diagrams.iter().any(|diagram| diagram.shape.is_mixed())
    }

    /// Each at a symbolic prime.
    pub fn at(self, prime: Prime) -> Result<Vec<Diagram>, RunError> {
        let one = |diagram: &&SymbolicDiagram| {
            let mut diagram = diagram.at(Values::at(prime)).map_err(Diagnostic::from)?;
            if self.is_mixed() {
                diagram.make_mixed();
            }
            Ok(diagram)
        };
        self.diagrams.iter().map(one).collect()
    }

    /// If there are two ends, and they are the same formulas up to a factor that is allowed.
    fn meeting(self, ends: &[HostDiagram]) -> Option<Meeting> {
        let [HostDiagram { diagram: left, .. }, HostDiagram { diagram: right, .. }] = ends else { return None };
        let (map, prime) = (left.isomorphism_up_to_scalar(right)?, left.prime());
        let factor = match (left.scalar(), right.scalar()) {
            (Scalar::ZERO, Scalar::ZERO) => Scalar::ONE,
            (x, y) => x.div(y, prime).ok().filter(|factor| !factor.is_zero())?,
        };
        let factor = match self.up_to_scalar {
            true => Some(factor).filter(|&factor| !self.is_mixed() || factor == factor.modulus()),
            false => is_one(factor, prime).then_some(Scalar::ONE),
        };
        Some(Meeting::new(left, right, &map, factor?))
    }
}

/// One side, part of the way.
struct Line {
    first: Diagram,
    host: Host,
    events: Vec<Event>,
}

enum Outcome {
    Excluded,
    Reached(Vec<Chain>, Option<Meeting>),
    Apart,
}

impl Engine {
    /// Normalises in each case, and writes that case of the proof. Gives the first diagram's form in each, as text.
    pub fn normalise_by_cases<W: Write>(
        &mut self,
        sides: Sides,
        mut writer: Option<&mut ProofWriter<W>>,
        mut options: Options,
    ) -> Result<Vec<String>, CasesError> {
        let (domain, limits, mut forms) = (sides.domain, self.limits(), Vec::new());
        let Some(first) = domain.case(&limits)? else { return Ok(forms) };
        let (mut cases, records) = (Cases::new(&domain.variables, first.clone(), &limits), writer.is_some());
        while let Some(Leaf { case, outcome, mut formulas }) =
            cases.next(|prime| self.normalise_in_case(sides, prime, records, options.reborrow()))
        {
            let guards = further_guards(&case, &first, &domain.variables);
            let in_case = |error| CasesError::Run(error, guards.clone());
            match outcome?.map_err(in_case)? {
                Outcome::Excluded => {}
                Outcome::Apart => return Err(CasesError::Apart(guards)),
                Outcome::Reached(chains, meeting) => {
                    let written = formulas.enter(|_| {
                        writer
                            .iter_mut()
                            .try_for_each(|writer| write_case(writer, &guards, &chains, meeting.as_ref()))?;
                        Ok(domain.text_of(&chains[0].last.diagram, &guards))
                    });
                    forms.push(written?.map_err(in_case)?);
                }
            }
        }
        Ok(forms)
    }

    fn normalise_in_case(
        &mut self,
        sides: Sides,
        prime: Prime,
        records: bool,
        mut options: Options,
    ) -> Result<Outcome, RunError> {
        if sides.domain.hold(Values::at(prime)) == Some(false) || prime.formulas(|table| table.split_on_unsolved()) {
            return Ok(Outcome::Excluded);
        }
        let start = |first: Diagram| Line { host: Host::new(&first), first, events: Vec::new() };
        let mut lines: Vec<Line> = sides.at(prime)?.into_iter().map(start).collect();
        let mut advance = |engine: &mut Engine, strategy: &str| {
            let script = engine.parse_for_kind_of(strategy, &lines[0].first)?;
            let step = |Line { first, host, events }: &mut Line| {
                // A copy is searched afresh, as it must be once more is known.
                *host = host.fork();
                engine.resume(
                    &script,
                    host,
                    first,
                    Options { sink: records.then_some(events), ..options.reborrow() },
                )?;
                Ok(renumbered(&result_of(host, first, &script)?))
            };
            lines.iter_mut().map(step).collect::<Result<Vec<HostDiagram>, RunError>>()
        };
        let mut early = None;
        splitting_late(prime, |strategy| {
            let ends = advance(self, strategy)?;
            early = sides.meeting(&ends).map(|meeting| (ends, Some(meeting)));
            Ok::<_, RunError>(early.is_some())
        })?;
        let (ends, meeting) = match early {
            Some(met) => met,
            None => advance(self, "canonical")
                .map(|ends| (sides.meeting(&ends), ends))
                .map(|(meeting, ends)| (ends, meeting))?,
        };
        if ends.len() == 2 && meeting.is_none() {
            // At one prime, different formulas may agree at every value.
            return Ok(if prime.formulas(|table| table.split_on_values()) {
                Outcome::Excluded
            } else {
                Outcome::Apart
            });
        }
        let chain = |(Line { first, events, .. }, last)| Chain { first, events, last };
        Ok(Outcome::Reached(lines.into_iter().zip(ends).map(chain).collect(), meeting))
    }
}

/// Makes the steps that need no case, splits on the simplest formula that holds up another, and so on. `run` runs a
/// strategy, and says whether the work is done.
pub(crate) fn splitting_late<E>(prime: Prime, mut run: impl FnMut(&str) -> Result<bool, E>) -> Result<(), E> {
    const STRATEGY: &str = "clear_without_cases";
    while !prime.unasked(|| run(STRATEGY))? {
        // Only a pass that makes no step asks about nothing that has gone since.
        let mut is_done = Ok(false);
        let open = prime.unasked(|| prime.missed_by(|| is_done = run(STRATEGY)));
        if is_done? || !prime.formulas(|table| table.split_on_simplest(&open)) {
            break;
        }
    }
    Ok(())
}
