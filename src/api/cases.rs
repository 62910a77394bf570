//! Rewriting diagrams with symbols.

use std::io::Write;

use super::confirm::naming_replacements;
use super::{Equality, Error, ErrorKind, Rewriter, SymbolicProof, Verdict, Warning, WarningKind};
use crate::algebra::Formulas;
use crate::limits::Limits;
use crate::proof::ProofWriter;
use crate::prover::{CasesError, Chain, Sides, write_case};
use crate::rule::loose;
use crate::strategy::{Options, RunError, VertexNames};
use crate::symbolic::{Assumptions, SymbolicDiagram};

type Writer<'a> = ProofWriter<&'a mut Vec<u8>>;

/// The same rules and strategies, on diagrams with symbols.
///
/// ```
/// use zxp::{Equality, Rewriter, SymbolicDiagram};
///
/// let two: SymbolicDiagram = "prime p; inputs x; outputs y; x -- Z(a, b) -- Z(c, d) -- y".parse()?;
/// let mut rewriter = Rewriter::default();
/// let one = rewriter.run_symbolic("fusion", &two)?;
/// assert!(one.to_string().contains("Z(a + c, b + d)"));
/// let proof = rewriter.prove_equal_symbolic(&two, &one, Equality::Exact)?;
/// assert!(proof.to_string().starts_with("zxp proof 2"));
///
/// let scalar: SymbolicDiagram = "prime p; Z(a, b)".parse()?;
/// let cases = rewriter.normalise_symbolic(&scalar)?;
/// assert_eq!(cases[0].to_string(), "prime p\nwhere b != 0\nscalar gauss(b) * omega^(-a^2/(8*b))\n");
/// assert_eq!(cases.len(), 3);
/// # Ok::<(), zxp::Error>(())
/// ```
impl Rewriter {
    /// As [`run`](Self::run). A rule whose guard the assumptions leave open does not match.
    pub fn run_symbolic(&mut self, strategy: &str, diagram: &SymbolicDiagram) -> Result<SymbolicDiagram, Error> {
        Ok(self.rewrite_symbolic(Some(strategy), diagram, None, Options::default())?.swap_remove(0))
    }

    /// A proof, for all instances, that the diagram equals what [`run_symbolic`](Self::run_symbolic) makes of it.
    pub fn prove_run_symbolic(&mut self, strategy: &str, diagram: &SymbolicDiagram) -> Result<SymbolicProof, Error> {
        self.checked(|this, out| this.write_chains(Some(strategy), diagram, Some(out), Options::default()))
            .map(|done| done.1)
    }

    /// The normal form in each case, with that case among its assumptions. Each instance is in exactly one.
    pub fn normalise_symbolic(&mut self, diagram: &SymbolicDiagram) -> Result<Vec<SymbolicDiagram>, Error> {
        self.rewrite_symbolic(None, diagram, None, Options::default())
    }

    /// One proof that in each case the diagram equals its normal form.
    pub fn prove_normalise_symbolic(&mut self, diagram: &SymbolicDiagram) -> Result<SymbolicProof, Error> {
        self.checked(|this, out| this.write_chains(None, diagram, Some(out), Options::default())).map(|done| done.1)
    }

    /// One proof that the two are equal in every instance, by rewriting both in each case.
    ///
    /// # Errors
    /// If they are different, the error is of kind [`No`](ErrorKind::No) and gives a counterexample.
    pub fn prove_equal_symbolic(
        &mut self,
        a: &SymbolicDiagram,
        b: &SymbolicDiagram,
        equality: Equality,
    ) -> Result<SymbolicProof, Error> {
        let verdict = a.compare(b, equality)?;
        match verdict.holds() {
            Some(true) => self.prove_verdict(&verdict, Options::default()),
            Some(false) => Err(Error::new(ErrorKind::No, verdict)),
            None => Err(Error::past(verdict.limit(), verdict)),
        }
    }

    /// For two diagrams that the evaluator has found equal.
    pub(crate) fn prove_verdict(&mut self, verdict: &Verdict, options: Options) -> Result<SymbolicProof, Error> {
        let equation = &verdict.equation;
        let corrections = || verdict.finding.corrections.iter().map(|case| case.1.as_ref());
        if corrections().flatten().any(|correction| correction.pauli.is_some()) {
            return Err(Error::input(
                "with symbols, a proof cannot have a Pauli between its sides; write it into the second",
            ));
        }
        let up_to_scalar = corrections().flatten().any(|correction| correction.factor != "1");
        let sides = Sides { diagrams: &equation.sides.each_ref(), domain: &equation.domain, up_to_scalar };
        let proof = self.checked(|this, out| this.write_cases(sides, Some(out), options));
        Ok(proof
            .map_err(|error| {
                error
                    .no_answer()
                    .reworded(|why| format!("only the verdict is available, and no proof by rewriting:\n{why}"))
            })?
            .1)
    }

    /// Runs a strategy, or with none normalises. A proof is replayed before any of it is written.
    pub(crate) fn rewrite_symbolic(
        &mut self,
        strategy: Option<&str>,
        diagram: &SymbolicDiagram,
        proof: Option<&mut dyn Write>,
        options: Options,
    ) -> Result<Vec<SymbolicDiagram>, Error> {
        // A normal form must be true whatever the library holds.
        let is_doubtful = strategy.is_none() && self.engine.library().replacements().next().is_some();
        let texts = if proof.is_some() || is_doubtful {
            let (texts, checked) =
                self.checked(|this, out| this.write_chains(strategy, diagram, Some(out), options))?;
            proof.into_iter().try_for_each(|out| write!(out, "{checked}")).map_err(Error::output)?;
            texts
        } else {
            self.write_chains(strategy, diagram, None, options)?
        };
        texts.iter().map(|text| read_back(text, &self.engine.limits())).collect()
    }

    fn checked<T>(
        &mut self,
        work: impl FnOnce(&mut Rewriter, &mut Vec<u8>) -> Result<T, Error>,
    ) -> Result<(T, SymbolicProof), Error> {
        let mut text = Vec::new();
        let result = work(self, &mut text)?;
        let proof = SymbolicProof::check("<proof>", text, self.engine.limits());
        let is_built_in = self.engine.rules_called().iter().all(|item| item.origin.built_in);
        let explain = |error: Error| {
            match error.kind() {
            ErrorKind::No if is_built_in => error.no_answer().reworded(|why| {
                let why: String = why.lines().next().unwrap_or_default().chars().take(200).collect();
                format!(
                    "the checker cannot follow the steps, so there is no proof: {why}\n  help: it knows less under an \
                     equation that is linear in no variable; rule that case out with `--where`, or give a small `--prime`"
                )
            }),
            _ => error.reworded(|why| format!("the proof does not replay:\n{why}")),
        }
        };
        Ok((result, proof.map_err(explain)?))
    }

    fn write_chains(
        &mut self,
        strategy: Option<&str>,
        diagram: &SymbolicDiagram,
        out: Option<&mut Vec<u8>>,
        options: Options,
    ) -> Result<Vec<String>, Error> {
        let sides = Sides { diagrams: &[diagram], domain: &diagram.domain, up_to_scalar: false };
        match strategy {
            Some(strategy) => {
                writing(sides, out, |writer| Ok(vec![self.run_as_assumed(strategy, sides, writer, options)?]))
            }
            None => self.write_cases(sides, out, options),
        }
    }

    fn write_cases(&mut self, sides: Sides, out: Option<&mut Vec<u8>>, options: Options) -> Result<Vec<String>, Error> {
        let forms = writing(sides, out, |writer| Ok(self.engine.normalise_by_cases(sides, writer, options)?));
        match forms.map_err(|error| naming_replacements(&self.engine, error))? {
            forms if forms.is_empty() => Err(sides.domain.unmet()),
            forms => Ok(forms),
        }
    }

    fn run_as_assumed(
        &mut self,
        strategy: &str,
        sides: Sides,
        writer: Option<&mut Writer>,
        mut options: Options,
    ) -> Result<String, Error> {
        let mut formulas = sides.domain.table(&self.engine.limits())?;
        let result = formulas.enter(|prime| {
            let (first, mut events) = (sides.at(prime)?.swap_remove(0), Vec::new());
            let script = self.engine.parse_for(strategy, VertexNames::of(&first))?;
            let last = self.engine.run(
                &script,
                &first,
                Options { sink: writer.is_some().then_some(&mut events), ..options.reborrow() },
            )?;
            let text = sides.domain.text_of(&last.diagram, &[]);
            writer.map(|writer| write_case(writer, &[], &[Chain { first, events, last }], None)).transpose()?;
            Ok::<_, RunError>(text)
        });
        let advice = "`--where` adds an assumption, and `zxp normalise` splits into cases";
        let text = result?.map_err(|error| {
            with_open_questions(naming_replacements(&self.engine, error.into()), &mut formulas, advice)
        })?;
        if let Some(open) = open_questions(&mut formulas) {
            let note = format!("note: a match was passed over, since {open}\n  help: {advice}");
            self.listener.hear(Warning::new(WarningKind::OpenGuard, note));
        }
        Ok(text)
    }
}

/// Runs `work` with a writer, if there is somewhere to write, and ends the proof.
pub(super) fn writing<T>(
    sides: Sides,
    out: Option<&mut Vec<u8>>,
    work: impl FnOnce(Option<&mut Writer>) -> Result<T, Error>,
) -> Result<T, Error> {
    sides.diagrams.iter().try_for_each(|diagram| diagram.check_can_be_rewritten())?;
    let writer = out.map(|out| ProofWriter::general(out, sides.domain, sides.is_mixed(), sides.diagrams));
    let mut writer = writer.transpose().map_err(Error::output)?;
    let result = work(writer.as_mut())?;
    writer.map(|writer| writer.finish(None)).transpose().map_err(Error::output)?;
    Ok(result)
}

/// What the table was asked since this was last called, and could not tell.
pub(super) fn open_questions(formulas: &mut Formulas) -> Option<String> {
    const SHOWN: usize = 4;
    let open = formulas.take_missing();
    let shown: Vec<_> = open.iter().take(SHOWN).map(|fact| format!("`{}`", formulas.guard_text(fact))).collect();
    let more = if open.len() > SHOWN { ", …" } else { "" };
    (!open.is_empty()).then(|| format!("the assumptions leave open whether {}{more}", shown.join(", ")))
}

/// Adds to a failure the assumptions that it lacked.
pub(super) fn with_open_questions(error: Error, formulas: &mut Formulas, advice: &str) -> Error {
    let open = open_questions(formulas).filter(|_| error.kind() == ErrorKind::No);
    error.with_help(open.map(|open| format!("{open}; {advice}")))
}

pub(super) fn read_back(text: &str, limits: &Limits) -> Result<SymbolicDiagram, Error> {
    Ok(SymbolicDiagram::read(&loose("<result>", text), None, limits)?)
}

impl Assumptions {
    /// A table that knows these and assumes nothing else.
    pub(super) fn table(&self, limits: &Limits) -> Result<Formulas, Error> {
        self.formulas(limits)?.ok_or_else(|| self.unmet())
    }
}

impl SymbolicDiagram {
    pub(super) fn check_can_be_rewritten(&self) -> Result<(), Error> {
        if self.bundles.is_empty() {
            Ok(())
        } else {
            Err(self.needs_values("rewriting needs the number of wires in each `-[n]-`"))
        }
    }
}

impl From<CasesError> for Error {
    fn from(error: CasesError) -> Error {
        let place = |guards: &[String]| {
            if guards.is_empty() { "in the general case".to_owned() } else { format!("where {}", guards.join(" and ")) }
        };
        match error {
            CasesError::Undecided(fault) => fault.into(),
            CasesError::Run(error, guards) => {
                Error::from(error).no_answer().reworded(|text| format!("{text}\n  note: this is {}", place(&guards)))
            }
            CasesError::Apart(guards) => {
                Error::input(format_args!("rewriting does not bring the two to the same formulas {}", place(&guards)))
            }
        }
    }
}
