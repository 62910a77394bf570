//! Putting diagrams with symbols together.

use super::Error;
use super::cases::read_back;
use crate::diagram::{CombineError, Diagram};
use crate::format::{AnyInput, Input};
use crate::limits::Limits;
use crate::symbolic::{SymbolicDiagram, Values};
use crate::syntax::Diagnostic;

/// A name is one variable in both parts, and the result has the assumptions of both.
///
/// ```
/// use zxp::{Equality, SymbolicDiagram};
///
/// let gate: SymbolicDiagram = "prime p; inputs x; outputs y; x -- Z(a, 1/b) -H- y".parse()?;
/// let wire: SymbolicDiagram = "prime p; inputs x; outputs y; x -- y".parse()?;
/// assert_eq!(gate.compose(&gate.adjoint()?)?.compare(&wire, Equality::Exact)?.holds(), Some(true));
/// # Ok::<(), zxp::Error>(())
/// ```
impl SymbolicDiagram {
    /// As [`Diagram::compose`].
    pub fn compose(&self, next: &SymbolicDiagram) -> Result<SymbolicDiagram, Error> {
        combined(&[self, next], |parts| Ok(parts[0].compose(&parts[1])?))
    }

    /// As [`Diagram::tensor`].
    pub fn tensor(&self, other: &SymbolicDiagram) -> Result<SymbolicDiagram, Error> {
        combined(&[self, other], |parts| Ok(parts[0].tensor(&parts[1])?))
    }

    /// As [`Diagram::adjoint`].
    pub fn adjoint(&self) -> Result<SymbolicDiagram, Error> {
        combined(&[self], |parts| Ok(parts[0].adjoint()))
    }
}

/// What `build` makes of one or more diagrams, with formulas for their labels.
fn combined(
    parts: &[&SymbolicDiagram],
    build: impl FnOnce(Vec<Diagram>) -> Result<Diagram, Error>,
) -> Result<SymbolicDiagram, Error> {
    let (mut domain, limits) = (parts[0].domain.clone(), parts[0].limits);
    for part in parts {
        if let Some((first, second)) = domain.prime.zip(part.prime()).filter(|(first, second)| first != second) {
            return Err(CombineError::Primes(first, second).into());
        }
        if !part.bundles.is_empty() {
            return Err(part.needs_values("this needs the number of wires in each `-[n]-`"));
        }
        domain = domain.and(&part.domain);
    }
    let mut formulas = domain.as_written(&limits).filter(|table| !table.is_empty()).ok_or_else(|| domain.unmet())?;
    let text = formulas.enter(|prime| {
        let parts = parts.iter().map(|part| part.at(Values::at(prime)).map_err(Diagnostic::from));
        build(parts.collect::<Result<_, _>>()?).map(|whole| domain.text_of(&whole, &[]))
    });
    read_back(&text??, &limits)
}

impl AnyInput {
    /// What `build` makes of their diagrams. It has symbols if one of them has.
    pub(crate) fn combined(
        parts: Vec<AnyInput>,
        limits: Limits,
        build: impl FnOnce(Vec<Diagram>) -> Result<Diagram, Error>,
    ) -> Result<AnyInput, Error> {
        if parts.iter().all(|part| matches!(part, AnyInput::Plain(_))) {
            let parts = parts.into_iter().map(|part| part.into_plain().map(Input::into_diagram));
            return Ok(AnyInput::Plain(Input::Diagram(build(parts.collect::<Result<_, _>>()?)?)));
        }
        let parts = parts.into_iter().map(|part| part.into_symbolic(limits)).collect::<Result<Vec<_>, _>>()?;
        Ok(AnyInput::Symbolic(Box::new(combined(&parts.iter().collect::<Vec<_>>(), build)?.into())))
    }
}
