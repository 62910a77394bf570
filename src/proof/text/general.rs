//! What version 2 adds to the reader: the claim, the heads of cases, and formulas.

use std::cell::{Cell, RefCell};
use std::fmt::Display;
use std::io::BufRead;

use hashbrown::HashMap;

use super::lines::Scanner;
use super::read::Reader;
use crate::algebra::{Prime, Scalar, Zp};
use crate::diagram::Diagram;
use crate::limits::Limits;
use crate::proof::GeneralClaim;
use crate::rule::{Expression, Guard, Label, ScalarExpr, Typed};
use crate::symbolic::{Assumptions, SymbolicDiagram, Values};
use crate::syntax::{Diagnostics, Source, Span};

/// What a proof calls the diagrams of its claim.
pub(super) const LETTERS: [&str; 2] = ["A", "B"];

/// Evaluates the formulas of one case, in the table that is entered.
#[derive(Default)]
pub(super) struct FormulaReader {
    labels: RefCell<HashMap<Box<str>, Zp>>,
    /// Why something has no value in this case. That makes the proof invalid, which is for the checker to say.
    pub undefined: Cell<Option<String>>,
}

/// Some text of the current line, as a source of its own.
fn piece(start: &Scanner<'_>, text: &str) -> Span {
    let text = text.trim_end();
    Span::new(&Source::new(&start.line.file, text.to_owned()), 0..text.len())
}

fn parse<T: Typed>(start: &Scanner<'_>, text: &str, limits: &Limits) -> Result<Expression<T>, Diagnostics> {
    Expression::parse(&piece(start, text), limits).map_err(|error| start.line.relocate(error.into(), start.columns()))
}

impl FormulaReader {
    fn lacks_value<T>(&self, text: &str, cause: impl Display, stand_in: T) -> T {
        self.undefined.set(Some(format!("`{}` has no value in this case: {cause}", text.trim())));
        stand_in
    }

    /// A number or a name, perhaps with a sign, or any formula in brackets.
    pub fn label(&self, line: &mut Scanner<'_>, prime: Prime, limits: &Limits) -> Result<Zp, Diagnostics> {
        let start = *line;
        if line.skip("(") {
            line.balanced();
            line.expect(")")?;
        } else {
            line.skip("-");
            if line.word().is_empty() {
                return Err(start.expected("a number, a name, or a formula in brackets"));
            }
        }
        let text = start.rest[..start.rest.len() - line.rest.len()].trim_end();
        if let Some(&known) = self.labels.borrow().get(text) {
            return Ok(known);
        }
        let value = Values::at(prime).label(&parse::<Label>(&start, text, limits)?);
        let value = value.unwrap_or_else(|cause| self.lacks_value(text, cause, Zp::ZERO));
        self.labels.borrow_mut().insert(text.into(), value);
        Ok(value)
    }

    pub fn scalar(&self, line: &mut Scanner<'_>, prime: Prime, limits: &Limits) -> Result<Scalar, Diagnostics> {
        let (start, text) = (*line, line.balanced());
        let value = Values::at(prime).scalar(&parse::<ScalarExpr>(&start, text, limits)?);
        Ok(value.unwrap_or_else(|cause| self.lacks_value(text, cause, Scalar::ZERO)))
    }

    /// Its own `where` lines count for nothing.
    pub fn diagram(&self, diagram: &SymbolicDiagram, prime: Prime) -> Diagram {
        if let Some(own) = diagram.domain.prime.filter(|&own| Some(own) != prime.fixed()) {
            self.lacks_value(&format!("prime {own}"), "that need not be the prime", ());
        }
        if let Some((_, wires)) = diagram.bundles.first() {
            self.lacks_value(wires.text(), "a proof needs a number of wires to be a number", ());
        }
        let evaluated = diagram.at(Values::at(prime));
        evaluated.unwrap_or_else(|fault| self.lacks_value(fault.span.text(), fault.error, Diagram::empty(prime)))
    }
}

impl<R: BufRead> Reader<R> {
    /// What follows `pure` or `mixed`.
    pub(super) fn read_claim(&mut self, prime: Option<Prime>) -> Result<GeneralClaim, Diagnostics> {
        let mut assumptions = Assumptions { prime, ..Assumptions::default() };
        self.read_guards()?.into_iter().for_each(|guard| assumptions.add(guard));
        let mut diagrams = Vec::new();
        for letter in LETTERS {
            if !self.lines.advance()?.skip_word("diagram") && !diagrams.is_empty() {
                self.lines.put_back();
                break;
            }
            let diagram = self.read_block(&["diagram", letter], SymbolicDiagram::read)?;
            assumptions.add_variables(&diagram.domain.variables);
            diagrams.push(diagram);
        }
        Ok(GeneralClaim { assumptions, diagrams })
    }

    fn read_guards(&mut self) -> Result<Vec<Expression<Guard>>, Diagnostics> {
        let mut guards = Vec::new();
        loop {
            let mut line = self.lines.advance()?;
            if !line.skip_word("where") {
                self.lines.put_back();
                return Ok(guards);
            }
            let text = piece(&line, line.rest.split('#').next().unwrap_or_default());
            let conjuncts = Expression::conjuncts(&text, &self.vocabulary.limits);
            guards.extend(conjuncts.map_err(|error| line.line.relocate(error.into(), line.columns()))?);
        }
    }

    /// The `where` lines of the next case. `None` at `qed`.
    pub fn next_case(&mut self) -> Result<Option<Vec<Expression<Guard>>>, Diagnostics> {
        self.opening = None;
        loop {
            let start = self.lines.advance()?;
            let mut line = start;
            match line.word() {
                "use" => self.state_rule()?,
                "qed" => return self.read_qed().map(|()| None),
                "case" => {
                    line.expect("{")?;
                    line.finish()?;
                    self.opening = Some(self.lines.current.clone());
                    return self.read_guards().map(Some);
                }
                _ => return Err(start.expected("`case` or `qed`")),
            }
        }
    }

    /// The entries of the case may now be read, at the symbolic prime of its table.
    pub fn enter_case(&mut self, prime: Prime) {
        (self.vocabulary.prime, self.vocabulary.formulas, self.diagrams) = (prime, FormulaReader::default(), 0);
    }

    /// Passes over the rest of a case, but for the rules that it states.
    pub fn skip_case(&mut self) -> Result<(), Diagnostics> {
        let mut depth = 1;
        while depth > 0 {
            let mut line = self.lines.advance()?;
            if line.skip_word("use") {
                self.state_rule()?;
            } else if line.rest.starts_with('}') {
                depth -= 1;
            } else if line.rest.split('#').next().is_some_and(|text| text.trim_end().ends_with('{')) {
                depth += 1;
            }
        }
        Ok(())
    }

    /// `from A` or `from B`, which is the current line.
    pub(super) fn read_claimed(&mut self, claim: &GeneralClaim) -> Result<Diagram, Diagnostics> {
        let (mut line, side) = (self.lines.current.scan(), self.diagrams / 2);
        if !(line.skip_word("from") && line.skip_word(LETTERS[side])) {
            return Err(self.lines.current.scan().expected(format_args!("`from {}`", LETTERS[side])));
        }
        line.finish()?;
        Ok(self.vocabulary.formulas.diagram(&claim.diagrams[side], self.vocabulary.prime))
    }

    /// Why a formula of the last entry has no value, if one has none.
    pub fn take_undefined(&self) -> Option<String> {
        self.vocabulary.formulas.undefined.take()
    }
}
