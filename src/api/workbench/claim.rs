//! From the texts beside a canvas to what is to be proved.

use super::lemma;
use crate::api::{Equality, Error, ErrorKind, Reader};
use crate::diagram::Diagram;
use crate::format::{AnyInput, Format};
use crate::limits::Limits;
use crate::prover::Question;
use crate::prover::search::WorkedInstance;
use crate::rule::{Expression, Label, loose};
use crate::symbolic::{Assumptions, SymbolicDiagram};
use crate::syntax::sketch::Sketch;
use crate::syntax::{Source, decode};

/// One diagram, or two that are to be joined.
pub(super) enum Claim {
    Plain(Vec<Diagram>),
    /// With the rule whose sides they are, if there is one.
    General(Vec<SymbolicDiagram>, Assumptions, Option<Box<WorkedInstance>>),
    /// One instance of a rule that symbols cannot state.
    Rule(Box<WorkedInstance>),
}

impl Claim {
    pub fn read(texts: &[&str], limits: Limits) -> Result<Claim, Error> {
        let reader = Reader::new().limits(limits);
        let inputs = texts.iter().map(|text| reader.drawing(text)).collect::<Result<Vec<_>, _>>()?;
        let mismatch = |why: Error| why.about("the goal does not fit the diagram");
        if inputs.iter().all(|input| matches!(input, AnyInput::Plain(_))) {
            let plain = inputs.into_iter().flat_map(AnyInput::into_plain).map(|input| input.into_diagram());
            return Ok(Claim::Plain(match <[Diagram; 2]>::try_from(plain.collect::<Vec<_>>()) {
                Ok(two) => Question::new(two)
                    .map_err(|why| mismatch(Error::input(why)))?
                    .diagrams()
                    .map(Diagram::clone)
                    .to_vec(),
                Err(one) => one,
            }));
        }
        // Beside `prime p`, a diagram's numbers must stay as they are written.
        let sides =
            texts.iter().map(|text| SymbolicDiagram::read(&loose("<diagram>", &decode::tidy(text)), None, &limits));
        let sides = sides.collect::<Result<Vec<_>, _>>()?;
        sides.iter().try_for_each(SymbolicDiagram::check_can_be_rewritten)?;
        Ok(match &sides[..] {
            [left, right] => {
                let equation = left.equation(right, Equality::Exact).map_err(mismatch)?;
                Claim::General(equation.sides.to_vec(), equation.domain, None)
            }
            _ => Claim::General(sides.clone(), sides[0].domain.clone(), None),
        })
    }

    pub fn of_rule(statement: &str, limits: Limits) -> Result<Claim, Error> {
        let worked = lemma::worked(statement, limits)?;
        Ok(match worked.with_symbols(&limits).map(|[left, right]| Claim::read(&[&left, &right], limits)) {
            Some(Ok(Claim::General(sides, domain, _))) => {
                let worked = worked.on([&sides[0].shape, &sides[1].shape]);
                Claim::General(sides, domain, Some(Box::new(worked)))
            }
            _ => Claim::Rule(Box::new(worked)),
        })
    }

    pub fn worked(&self) -> Option<&WorkedInstance> {
        match self {
            Claim::Plain(_) => None,
            Claim::General(.., worked) => worked.as_deref(),
            Claim::Rule(worked) => Some(worked),
        }
    }

    pub fn texts(&self) -> Vec<String> {
        match self {
            Claim::Plain(sides) => sides.iter().map(Diagram::to_string).collect(),
            Claim::General(sides, ..) => sides.iter().map(SymbolicDiagram::to_string).collect(),
            Claim::Rule(worked) => worked.sides.iter().map(|side| side.diagram.to_string()).collect(),
        }
    }
}

impl Reader {
    /// Reads the text beside a canvas, which is always `.zx`.
    pub(crate) fn drawing(&self, text: &str) -> Result<AnyInput, Error> {
        let mut reader = Reader::new().limits(self.0.limits);
        reader.0.format = Some(Format::Zx);
        reader.any_input_in(&Source::new("<diagram>", decode::tidy(text).into_owned()))
    }

    pub(crate) fn check_label(&self, text: &str) -> Result<(), Error> {
        Ok(Expression::<Label>::parse(&loose("<label>", text), &self.0.limits).map(drop)?)
    }

    /// The `.zx` text of any diagram, circuit or code. That of a `.zx` file is the file's own, if the options leave it so.
    pub(crate) fn drawing_of(&self, name: &str, bytes: Vec<u8>) -> Result<(String, bool), Error> {
        let printed = |input| match input {
            AnyInput::Plain(input) => input.into_diagram().to_string(),
            AnyInput::Symbolic(input) => input.diagram.to_string(),
        };
        let source = decode::source(name, bytes)?;
        let is_zx = Format::of_name(name.as_ref()) == Some(Format::Zx);
        match self.any_input_in(&source).map(printed) {
            // An unfinished drawing opens too, with its errors.
            Err(error) if is_zx && error.kind() == ErrorKind::Input => Ok((source.text.to_string(), true)),
            Err(error) => Err(error),
            Ok(text) => Ok(match Sketch::new(&source.text).skeleton().vertices.is_empty() && !is_zx {
                false if self.drawing(&source.text).map(printed).is_ok_and(|own| own == text) => {
                    (source.text.to_string(), true)
                }
                _ => (text, false),
            }),
        }
    }
}
