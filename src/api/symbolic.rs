//! Diagrams with symbols: reading them, giving values, and what they mean.

use std::path::Path;
use std::str::FromStr;
use std::sync::Arc;

use super::read::as_file;
use super::{Error, Reader, WarningKind};
use crate::algebra::{Prime, Zp};
use crate::diagram::Diagram;
use crate::draw::{DrawOptions, Picture, PictureFormat};
use crate::format::{self, AnyInput, CircuitFormat, Input, SymbolicInput};
use crate::limits::Limits;
use crate::rule::loose;
use crate::semantics::{Meaning, WireNames, closed_forms};
use crate::symbolic::{Setting, SymbolicDiagram, Values};
use crate::syntax::{Diagnostic, Diagnostics, Source, decode};

impl Reader {
    /// Whether a file that names a prime is read as if it said `p`.
    #[must_use]
    pub fn all_primes(mut self, all: bool) -> Reader {
        self.2.all_primes = all;
        self
    }

    /// Adds an assumption, such as `b != 0`, to what is read.
    #[must_use]
    pub fn assume(mut self, guard: &str) -> Reader {
        self.2.guards.push(guard.to_owned());
        self
    }

    /// Puts a number or a formula in place of a variable in what is read.
    #[must_use]
    pub fn set(mut self, variable: &str, value: &str) -> Reader {
        self.2.settings.push((variable.to_owned(), value.to_owned()));
        self
    }

    /// As [`diagram`](Self::diagram), for a text that may have symbols.
    pub fn symbolic(&self, text: impl AsRef<[u8]>) -> Result<SymbolicDiagram, Error> {
        self.any_input_in(&self.source(text.as_ref())?)?.into_symbolic(self.0.limits)
    }

    /// As [`symbolic`](Self::symbolic), from a file.
    pub fn symbolic_file(&self, path: impl AsRef<Path>) -> Result<SymbolicDiagram, Error> {
        self.any_input(as_file(path.as_ref()))?.into_symbolic(self.0.limits)
    }

    pub(crate) fn any_input(&self, path: &Path) -> Result<AnyInput, Error> {
        self.any_input_in(&decode::read(path, &self.0.limits)?)
    }

    pub(crate) fn any_input_in(&self, source: &Arc<Source>) -> Result<AnyInput, Error> {
        let (input, remarks) = format::read_any(source, &self.0, &self.2)?;
        remarks.into_iter().for_each(|remark| self.warn(WarningKind::Circuit, remark));
        Ok(input)
    }
}

impl AnyInput {
    /// For work that needs numbers.
    pub(crate) fn into_plain(self) -> Result<Input, Error> {
        match self {
            AnyInput::Plain(input) => Ok(input),
            AnyInput::Symbolic(input) => Err(input.diagram.needs_values("this needs numbers")),
        }
    }

    pub(crate) fn into_symbolic(self, limits: Limits) -> Result<SymbolicDiagram, Error> {
        match self {
            AnyInput::Plain(input) => SymbolicDiagram::from_diagram(&input.into_diagram(), limits),
            AnyInput::Symbolic(input) => Ok(input.diagram),
        }
    }
}

impl SymbolicInput {
    pub(crate) fn picture(&self, options: &DrawOptions) -> Result<Picture, Error> {
        match self.with_circuit(|circuit| {
            circuit.has_textbook_form().then(|| Picture::of_input(&Input::Circuit(circuit), None, options))
        }) {
            Some(Some(picture)) => Ok(picture?.assuming(&self.diagram.domain.guards)),
            _ => self.diagram.picture(options),
        }
    }

    /// The circuit's file, with its powers as formulas.
    pub(crate) fn export(&self, format: CircuitFormat) -> Result<String, Error> {
        match self.with_circuit(|circuit| circuit.write(format)) {
            Some(written) => Ok(written.map_err(Error::input)?.text),
            None => Err(self.diagram.needs_values("extracting a circuit needs numbers")),
        }
    }
}

impl FromStr for SymbolicDiagram {
    type Err = Error;

    fn from_str(text: &str) -> Result<SymbolicDiagram, Error> {
        Reader::new().symbolic(text)
    }
}

impl From<Diagnostic> for Error {
    fn from(error: Diagnostic) -> Error {
        Diagnostics::from(error).into()
    }
}

impl SymbolicDiagram {
    /// An ordinary diagram, as one whose only instance is itself.
    pub fn from_diagram(diagram: &Diagram, limits: Limits) -> Result<SymbolicDiagram, Error> {
        Ok(SymbolicDiagram::read(&loose("<diagram>", &diagram.to_string()), None, &limits)?)
    }

    /// The dimension, or `None` for every odd prime.
    pub fn prime(&self) -> Option<Prime> {
        self.domain.prime
    }

    /// The names of its variables, in order.
    pub fn variables(&self) -> &[String] {
        &self.domain.variables
    }

    /// Its `where` lines, with one for each factor of a divisor.
    pub fn assumptions(&self) -> Vec<&str> {
        self.domain.guards.iter().map(|guard| guard.text()).collect()
    }

    /// Whether the diagram is a channel.
    pub fn is_mixed(&self) -> bool {
        self.shape.is_mixed()
    }

    /// The same diagram under one more assumption, such as `b != 0` or `p % 4 == 3`.
    pub fn assume(&self, guard: &str) -> Result<SymbolicDiagram, Error> {
        let mut narrower = self.clone();
        narrower.add_guard(&loose("<guard>", guard))?;
        Ok(narrower)
    }

    /// The same diagram with a number or a formula in place of a variable.
    ///
    /// # Errors
    /// It has no such variable, or the value plainly breaks an assumption.
    pub fn set(&self, variable: &str, value: &str) -> Result<SymbolicDiagram, Error> {
        self.check_variable(variable)?;
        let mut changed = self.clone();
        changed.apply(&[Setting::new(variable, &loose("<value>", value), &self.limits)?])?;
        Ok(changed)
    }

    /// The same diagram at one prime.
    ///
    /// # Errors
    /// It names another.
    pub fn at_prime(&self, prime: Prime) -> Result<SymbolicDiagram, Error> {
        if let Some(own) = self.prime().filter(|&own| own != prime) {
            return Err(Error::input(format_args!("the diagram has prime {own}, but {prime} was asked for")));
        }
        let mut fixed = self.clone();
        fixed.domain.prime = Some(prime);
        Ok(fixed)
    }

    /// The ordinary diagram at this prime and these values.
    ///
    /// # Errors
    /// A variable has no value, or an assumption does not hold.
    pub fn instance(&self, prime: Prime, values: &[(&str, i64)]) -> Result<Diagram, Error> {
        values.iter().try_for_each(|(name, _)| self.check_variable(name))?;
        let value = |name: &String| {
            let given = values.iter().rfind(|given| given.0 == name);
            given
                .map(|given| prime.element(given.1))
                .ok_or_else(|| Error::input(format_args!("`{name}` needs a value")))
        };
        let values = self.variables().iter().map(value).collect::<Result<Vec<Zp>, Error>>()?;
        Ok(self.at_prime(prime)?.checked_at(Values::new(prime, self.variables(), &values))?)
    }

    /// The JSON form. `to_string` gives the `.zx` form, and both read back to the same diagram.
    pub fn to_json(&self) -> String {
        self.json().to_string()
    }

    /// A picture of the diagram, as an SVG file.
    pub fn to_svg(&self) -> Result<String, Error> {
        Ok(self.picture(&DrawOptions::default())?.write(PictureFormat::Svg)?)
    }

    /// A picture of the diagram, as a `tikzpicture`.
    pub fn to_tikz(&self) -> Result<String, Error> {
        Ok(self.picture(&DrawOptions::default())?.write(PictureFormat::Tikz)?)
    }

    /// The general entry of its matrix, case by case, as `zxp eval` prints it.
    pub fn closed_form(&self) -> Result<String, Error> {
        let names = WireNames::of(&self.shape);
        let forms = self.closed_forms(|meaning| meaning.closed_form_text(&names))?;
        let kind = if self.is_mixed() { "channel" } else { "linear map" };
        Ok(format!("A {kind} for {}\n{}", self.domain.describe(), by_cases(&forms)))
    }

    /// Something of its meaning in each case, after the guards of that case.
    pub(crate) fn closed_forms<T>(&self, show: impl FnMut(&Meaning) -> T) -> Result<Vec<(Vec<String>, T)>, Error> {
        match closed_forms(self, &self.limits, show)? {
            forms if forms.is_empty() => Err(self.domain.unmet()),
            forms => Ok(forms),
        }
    }

    pub(crate) fn picture(&self, options: &DrawOptions) -> Result<Picture, Error> {
        if !self.bundles.is_empty() {
            return Err(self.needs_values("a picture needs the number of wires in each `-[n]-`"));
        }
        Ok(self.shown(|diagram| Picture::of_diagram(diagram, options))??.assuming(&self.domain.guards))
    }

    fn check_variable(&self, name: &str) -> Result<(), Error> {
        let is_known = self.variables().iter().any(|variable| variable == name);
        if is_known { Ok(()) } else { Err(Error::input(format_args!("the diagram has no variable `{name}`"))) }
    }

    /// Says which values are lacking, and for what.
    pub(crate) fn needs_values(&self, why: &str) -> Error {
        let prime = self.prime().is_none().then(|| ("p".to_owned(), "--prime P".to_owned()));
        let values = self.variables().iter().map(|name| (name.clone(), format!("--set {name}=N")));
        let (names, flags): (Vec<_>, Vec<_>) = prime.into_iter().chain(values).unzip();
        let message = format!("{why}, but there is no value for {}", names.join(", "));
        Diagnostic::new(&self.first_symbol(), message).with_help(format_args!("pass `{}`", flags.join(" "))).into()
    }
}

/// Each text under a line that gives its case, unless there is only one.
fn by_cases(cases: &[(Vec<String>, String)]) -> String {
    match cases {
        [(_, only)] => only.clone(),
        _ => (cases.iter().map(|(guards, text)| {
            let lines: String = text.lines().map(|line| format!("  {line}\n")).collect();
            format!("\nIf {}:\n{lines}", guards.join(" and "))
        }))
        .collect(),
    }
}

impl crate::symbolic::Assumptions {
    pub(crate) fn unmet(&self) -> Error {
        Error::input(format_args!("no instance meets the assumptions: {}", self.describe()))
    }
}
