//! A diagram whose labels are formulas, and its instances.

use indexmap::IndexSet;

use super::assume::is_rational;
use super::{Assumptions, Values};
use crate::algebra::{Case, Doubt, Formulas, Prime, Scalar, Zp};
use crate::diagram::{Diagram, EdgeKind, VertexId};
use crate::limits::{Limit, Limits};
use crate::rule::{Expression, Guard, InstanceError, Integer, Label, ScalarExpr, Undefined, add_bundle, loose};
use crate::syntax::{Diagnostic, Diagnostics, Expressions, Report, Span, read_diagram_with};

/// A diagram with symbols: it stands for one [`Diagram`] for each prime and each value of its variables that meet its
/// assumptions.
///
/// ```
/// use zxp::{Prime, SymbolicDiagram};
///
/// let phase: SymbolicDiagram = "prime p; inputs x; outputs y; x -- Z(a, 1/b) -- y".parse()?;
/// assert_eq!(phase.variables(), ["a", "b"]);
/// assert_eq!(phase.assumptions(), ["b != 0"]);
/// let instance = phase.instance(Prime::new(7)?, &[("a", 1), ("b", 2)])?;
/// assert!(instance.to_string().contains("Z(1, 4)"));
/// # Ok::<(), zxp::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct SymbolicDiagram {
    pub(crate) domain: Assumptions,
    /// Each label is a place in `labels`. Its prime and its scalar mean nothing.
    pub(crate) shape: Diagram,
    pub(super) labels: Vec<Expression<Label>>,
    pub(super) scalars: Vec<Expression<ScalarExpr>>,
    pub(crate) bundles: Vec<([VertexId; 2], Expression<Integer>)>,
    pub(crate) limits: Limits,
    start: Span,
}

/// Numbers the texts of labels. 0 and 1 keep their meaning.
#[derive(Debug)]
pub(crate) struct LabelTexts(IndexSet<String>);

impl LabelTexts {
    pub fn place(&mut self, label: Zp) -> Zp {
        Zp::from_reduced(self.0.insert_full(label.to_string()).0 as u32)
    }
}

/// Why something has no value in an instance, and where it is written.
#[derive(Clone, Debug)]
pub(crate) struct Unevaluated {
    pub error: InstanceError,
    pub span: Span,
}

impl SymbolicDiagram {
    /// Runs a reader that takes symbols. What else it reads, it gives back with its labels numbered.
    pub(crate) fn read_by<T>(
        whole: &Span,
        all_primes: bool,
        limits: &Limits,
        read: impl FnOnce(&Expressions, &mut LabelTexts) -> Result<(Diagram, T), Diagnostics>,
    ) -> Result<(SymbolicDiagram, T), Diagnostics> {
        let mut texts = LabelTexts(["0", "1"].map(str::to_owned).into());
        let reading = Formulas::new(&[], Case::default(), Doubt::Split, limits).enter(|prime| {
            let expressions = Expressions::new(prime, all_primes);
            let (diagram, more) = read(&expressions, &mut texts)?;
            let scalar = (diagram.scalar() != Scalar::ONE).then(|| diagram.scalar().to_string());
            let shape = diagram.relabelled(Prime::LARGEST, |label| texts.place(label));
            Ok::<_, Diagnostics>((shape, scalar, more, expressions.fixed.get(), expressions.written.take()))
        });
        let start = Span::new(&whole.source, whole.range.start..whole.range.start);
        let (shape, scalar, more, prime, written) = reading.map_err(|fault| Diagnostic::new(&start, fault))??;
        let domain = Assumptions { prime, ..Assumptions::default() };
        let (labels, scalars, bundles) = (Vec::new(), Vec::new(), Vec::new());
        let mut diagram = SymbolicDiagram { domain, shape, labels, scalars, bundles, limits: *limits, start };
        let mut report = Report::default();
        for span in &written.guards {
            report.take(diagram.add_guard(span));
        }
        // A reader may have combined the labels as written, so their errors are looked for first.
        for span in written.labels.values() {
            report.take(Expression::<Label>::parse(span, limits).and_then(|label| diagram.assume_defined(&label)));
        }
        for span in written.units.iter().filter(|_| report.is_empty()).collect::<Vec<_>>() {
            let unit = Expression::<Label>::parse(span, limits)?;
            diagram.assume_defined(&unit.divided_by())?;
        }
        let name = &whole.source.name;
        for span in written.scalars.iter().chain(&scalar.map(|text| loose(name, &text))) {
            let scalar = report.take(Expression::parse(span, limits));
            diagram.scalars.extend(
                scalar.filter(|scalar| report.take(assume_defined(&mut diagram.domain, scalar, limits)).is_some()),
            );
        }
        for (ends, span) in &written.bundles {
            if ends.iter().any(|&end| diagram.shape.kind(end).arity().is_some()) {
                report.add(Diagnostic::new(span, "a number of wires that is a formula must join two spiders"));
            }
            let wires = report.take(Expression::parse(span, limits));
            let wires = wires.filter(|wires| report.take(diagram.assume_defined(wires)).is_some());
            diagram.bundles.extend(wires.map(|wires| (*ends, wires)));
        }
        for text in texts.0.iter().filter(|_| report.is_empty()).collect::<Vec<_>>() {
            let span = written.labels.get(text).cloned().unwrap_or_else(|| loose(name, text));
            let label = Expression::parse(&span, limits)?;
            diagram.assume_defined(&label)?;
            diagram.labels.push(if written.labels.contains_key(text) { label } else { simplified(label, limits) });
        }
        diagram.list_variables();
        report.finish((diagram, more))
    }

    /// Reads the `.zx` form. `prime` stands in for a missing `prime` statement.
    pub(crate) fn read(span: &Span, prime: Option<Prime>, limits: &Limits) -> Result<SymbolicDiagram, Diagnostics> {
        let read =
            |expressions: &Expressions, _: &mut _| Ok((read_diagram_with(span, prime, limits, Some(expressions))?, ()));
        SymbolicDiagram::read_by(span, false, limits, read).map(|read| read.0)
    }

    pub(crate) fn add_guard(&mut self, span: &Span) -> Result<(), Diagnostic> {
        Expression::<Guard>::conjuncts(span, &self.limits)?.into_iter().for_each(|guard| self.domain.add(guard));
        Ok(())
    }

    /// Adds a `scalar` statement, and assumes nothing more.
    pub(crate) fn multiply(&mut self, scalar: &str) -> Result<(), Diagnostic> {
        self.scalars.push(Expression::parse(&loose("<scalar>", scalar), &self.limits)?);
        Ok(())
    }

    pub(super) fn assume_defined<T>(&mut self, formula: &Expression<T>) -> Result<(), Diagnostic> {
        assume_defined(&mut self.domain, formula, &self.limits)
    }

    pub(super) fn list_variables(&mut self) {
        let lists = (self.labels.iter().map(|label| &label.variables))
            .chain(self.scalars.iter().map(|scalar| &scalar.variables))
            .chain(self.bundles.iter().map(|bundle| &bundle.1.variables))
            .chain(self.domain.guards.iter().map(|guard| &guard.variables));
        let names: std::collections::BTreeSet<_> = lists.flatten().cloned().collect();
        self.domain.variables = names.into_iter().collect();
    }

    /// The value of each label, by its place.
    pub(crate) fn labels_at(&self, values: Values) -> Result<Vec<Zp>, Unevaluated> {
        self.labels.iter().map(|label| values.label(label).map_err(|error| unevaluated(error, label))).collect()
    }

    /// The diagram at these values, whatever the guards say. At a symbolic prime, a number of wires that is a formula
    /// is replaced by something that means the same.
    pub(crate) fn at(&self, values: Values) -> Result<Diagram, Unevaluated> {
        self.within(values, &self.limits)
    }

    /// As `at`, with other limits.
    pub(crate) fn within(&self, values: Values, limits: &Limits) -> Result<Diagram, Unevaluated> {
        let (f, labels) = (values.prime, self.labels_at(values)?);
        let mut diagram = self.shape.relabelled(f, |place| labels[place.value() as usize]);
        for scalar in &self.scalars {
            let product = values.scalar(scalar).and_then(|factor| Ok(factor.mul(diagram.scalar(), f)?));
            diagram.set_scalar(product.map_err(|error| unevaluated(error, scalar))?);
        }
        for (ends, wires) in &self.bundles {
            let mut add = || {
                let n = values.integer(wires)?;
                if f.is_symbolic() {
                    return add_bundle(&mut diagram, *ends, &n);
                }
                let n = n.as_number().and_then(|n| u64::try_from(n).ok()).ok_or(InstanceError::NegativeBundle)?;
                limits.check(Limit::ParallelWires, n)?;
                limits.check(Limit::Edges, n.saturating_add(diagram.edges().len() as u64))?;
                (0..n).for_each(|_| diagram.add_edge(ends[0], ends[1], EdgeKind::Plain));
                Ok(())
            };
            add().map_err(|error| unevaluated(error, wires))?;
        }
        Ok(diagram)
    }

    /// The diagram at a prime that is a number, if the guards hold.
    pub(crate) fn checked_at(&self, values: Values) -> Result<Diagram, Diagnostic> {
        let diagram = self.at(values)?;
        match self.domain.guards.iter().find(|guard| values.holds(guard) != Some(true)) {
            None => Ok(diagram),
            Some(guard) => Err(Diagnostic::new(
                &guard.span,
                format_args!(
                    "the assumption `{}` does not hold at p = {} with the values given",
                    guard.text(),
                    values.prime
                ),
            )),
        }
    }

    /// The first place in its file that has a variable, or else the start.
    pub(crate) fn first_symbol(&self) -> Span {
        let labels = self.labels.iter().filter(|label| !label.variables.is_empty()).map(|label| &label.span);
        let in_file = labels.filter(|span| std::sync::Arc::ptr_eq(&span.source, &self.start.source));
        in_file.min_by_key(|span| span.range.start).unwrap_or(&self.start).clone()
    }

    /// Its one prime, if it has no symbol left.
    pub(crate) fn only_prime(&self) -> Option<Prime> {
        self.domain.prime.filter(|_| self.domain.variables.is_empty())
    }
}

fn unevaluated<T>(error: impl Into<InstanceError>, formula: &Expression<T>) -> Unevaluated {
    Unevaluated { error: error.into(), span: formula.span.clone() }
}

impl From<Unevaluated> for Diagnostic {
    fn from(Unevaluated { error, span }: Unevaluated) -> Diagnostic {
        match error {
            InstanceError::Limit(exceeded) => Diagnostic::over_limit(&span, exceeded),
            _ => Diagnostic::new(&span, error),
        }
    }
}

/// The value of a label as text, and the factors of its divisors, if it is a quotient of polynomials.
fn as_fraction(
    label: &Expression<Label>,
    inverted: bool,
    limits: &Limits,
) -> Option<Result<(String, Vec<String>), Undefined>> {
    let mut variables = label.variables.clone();
    variables.sort();
    let mut table = Formulas::new(&variables, Case::default(), Doubt::Split, limits);
    let text = is_rational(&label.value).then(|| {
        table.enter(|f| {
            let value = Values::at(f).label(label)?;
            if inverted { f.inv(value).ok_or(Undefined::DivisionByZero) } else { Ok(value) }
                .map(|value| value.to_string())
        })
    });
    Some(text?.ok()?.map(|text| (text, table.case().guards(&variables))))
}

/// In lowest terms, if it is a quotient of polynomials.
pub(super) fn simplified(label: Expression<Label>, limits: &Limits) -> Expression<Label> {
    let Some(Ok((text, _))) = as_fraction(&label, false, limits) else { return label };
    Expression::parse(&loose(&label.span.source.name, &text), limits).unwrap_or(label)
}

/// Adds the assumptions that a formula needs to have a value: that its divisors are not 0, and that there is an `i`.
fn assume_defined<T>(domain: &mut Assumptions, formula: &Expression<T>, limits: &Limits) -> Result<(), Diagnostic> {
    let mut needed: Vec<_> = formula.has_i.then(|| "p % 4 == 3".to_owned()).into_iter().collect();
    for span in &formula.divisors {
        match as_fraction(&Expression::parse(span, limits)?, true, limits) {
            Some(Ok((_, factors))) => needed.extend(factors),
            Some(Err(error)) => return Err(Diagnostic::new(span, error)),
            None => needed.push(format!("1/({}) != 0", span.text())),
        }
    }
    for text in needed {
        let guard = Expression::<Guard>::parse(&loose(&formula.span.source.name, &text), limits)?;
        let is_idle = |prime| guard.variables.is_empty() && Values::at(prime).holds(&guard) == Some(true);
        if !domain.prime.is_some_and(is_idle) {
            domain.add(guard);
        }
    }
    Ok(())
}
