//! Reading a file that may have symbols.
//!
//! Most files have none and some are huge, so each is first read as numbers. Only if that fails is it read again.

use std::sync::Arc;

use super::input::read;
use super::{Input, ReadOptions, Reading, Remark};
use crate::algebra::{Prime, Zp};
use crate::circuit::Circuit;
use crate::rule::loose;
use crate::symbolic::{Setting, SymbolicDiagram, Values};
use crate::syntax::{Diagnostic, Diagnostics, Source, Span};

/// What is said of a file's symbols from outside it.
#[derive(Clone, Debug, Default)]
pub(crate) struct SymbolOptions {
    /// Whether a prime that the file names counts as `p`.
    pub all_primes: bool,
    pub guards: Vec<String>,
    /// Each variable with its value.
    pub settings: Vec<(String, String)>,
}

#[derive(Clone, Debug)]
pub(crate) enum AnyInput {
    Plain(Input),
    Symbolic(Box<SymbolicInput>),
}

#[derive(Clone, Debug)]
pub(crate) struct SymbolicInput {
    pub diagram: SymbolicDiagram,
    /// Its labels are places among those of the diagram.
    circuit: Option<Circuit>,
}

impl From<SymbolicDiagram> for SymbolicInput {
    fn from(diagram: SymbolicDiagram) -> SymbolicInput {
        SymbolicInput { diagram, circuit: None }
    }
}

impl SymbolicInput {
    fn circuit_at(&self, values: Values) -> Result<Option<Circuit>, Diagnostic> {
        let labels = self.diagram.labels_at(values)?;
        Ok(self
            .circuit
            .as_ref()
            .map(|circuit| circuit.relabelled(values.prime, |place: Zp| labels[place.value() as usize])))
    }

    /// Gives `work` the circuit at a symbolic prime, if this is one.
    pub fn with_circuit<T>(&self, work: impl FnOnce(Circuit) -> T) -> Option<T> {
        let mut formulas = self.diagram.domain.as_written(&self.diagram.limits)?;
        formulas.enter(|prime| self.circuit_at(Values::at(prime)).ok().flatten().map(work)).ok()?
    }
}

/// With no symbol left, the input is a plain one.
pub(crate) fn read_any(
    source: &Arc<Source>,
    options: &ReadOptions,
    symbols: &SymbolOptions,
) -> Result<(AnyInput, Vec<Remark>), Diagnostics> {
    let as_numbers = (!symbols.all_primes).then(|| read(source, options, None));
    let (mut input, remarks) = match as_numbers {
        Some(Ok(Reading { input, remarks })) if symbols.guards.is_empty() => {
            return Ok((AnyInput::Plain(input), remarks));
        }
        Some(Err(errors)) if errors.0.iter().any(|error| error.limit.is_some()) => return Err(errors),
        Some(Err(first)) => read_symbolic(source, options, false).map_err(|second| more_telling(first, second))?,
        _ => read_symbolic(source, options, symbols.all_primes)?,
    };
    let diagram = &mut input.diagram;
    for guard in &symbols.guards {
        diagram.add_guard(&loose("--where", guard))?;
    }
    let setting = |(name, value): &(String, String)| Setting::new(name, &loose("--set", value), &options.limits);
    diagram.apply(&symbols.settings.iter().map(setting).collect::<Result<Vec<_>, _>>()?)?;
    let Some(prime) = diagram.only_prime() else { return Ok((AnyInput::Symbolic(Box::new(input)), remarks)) };
    let diagram = diagram.checked_at(Values::at(prime))?;
    Ok((AnyInput::Plain(input.circuit_at(Values::at(prime))?.map_or(Input::Diagram(diagram), Input::Circuit)), remarks))
}

fn read_symbolic(
    source: &Arc<Source>,
    options: &ReadOptions,
    all_primes: bool,
) -> Result<(SymbolicInput, Vec<Remark>), Diagnostics> {
    let whole = Span::new(source, 0..source.text.len());
    let own = ReadOptions { prime: options.prime.filter(|_| !all_primes), ..*options };
    let (diagram, (circuit, remarks)) =
        SymbolicDiagram::read_by(&whole, all_primes, &options.limits, |expressions, texts| {
            let Reading { input, remarks } = read(source, &own, Some(expressions))?;
            if all_primes {
                expressions.fixed.set(options.prime);
            }
            let circuit = match &input {
                Input::Circuit(circuit) => Some(circuit.relabelled(Prime::LARGEST, |label| texts.place(label))),
                _ => None,
            };
            Ok((input.into_diagram(), (circuit, remarks)))
        })?;
    Ok((SymbolicInput { diagram, circuit }, remarks))
}

/// Of the errors of the two readings, those of the one that understood more.
fn more_telling(as_numbers: Diagnostics, as_symbols: Diagnostics) -> Diagnostics {
    let start = |errors: &Diagnostics| errors.0.first().map(|error| (error.place.line, error.place.column));
    if as_symbols.0.len() < as_numbers.0.len() || start(&as_symbols) > start(&as_numbers) {
        as_symbols
    } else {
        as_numbers
    }
}
