//! Checked proofs with symbols, and their instances.

use std::fmt;
use std::io::BufRead;
use std::path::Path;

use super::read::as_file;
use super::theory::replay_from;
use super::{Error, Proof, Reader};
use crate::algebra::Prime;
use crate::limits::Limits;
use crate::proof::{CheckedProof, Claim, GeneralClaim, Replay, ReplayOptions, Report};
use crate::prover::{Point, instance};
use crate::rule::{Expression, Label, Library, loose};
use crate::symbolic::{SymbolicDiagram, Values};
use crate::syntax::decode;

/// A proof for every prime and all values that meet its assumptions, case by case. It is about one diagram, which each
/// case rewrites, or about two that are equal up to each case's factor.
///
/// There is no way to make one that the checker has not accepted. It prints as a `.proof` file of version 2.
///
/// ```
/// use zxp::{Prime, Reader};
///
/// let proof = Reader::new().symbolic_proof_file("tests/data/v2/equality.proof")?;
/// assert_eq!(proof.assumptions(), ["b != 0"]);
/// let instance = proof.instance(Prime::new(7)?, &[("a", 3), ("b", 2)])?;
/// assert_eq!(instance.left().prime().get(), 7);
/// # Ok::<(), zxp::Error>(())
/// ```
#[derive(Clone)]
pub struct SymbolicProof {
    pub(super) name: String,
    pub(super) text: Vec<u8>,
    pub(super) checked: CheckedProof,
    claim: std::sync::Arc<GeneralClaim>,
    pub(super) limits: Limits,
}

impl SymbolicProof {
    pub(super) fn check(name: &str, text: Vec<u8>, limits: Limits) -> Result<SymbolicProof, Error> {
        let checked = CheckedProof::read(name, &text[..], &ReplayOptions { limits, ..ReplayOptions::default() })?;
        let claim = checked.report().general.clone();
        let claim = claim.ok_or_else(|| Error::input(format_args!("{name} has no symbols, so it is a `Proof`")))?;
        Ok(SymbolicProof { name: name.to_owned(), text, checked, claim, limits })
    }

    /// The diagram that it rewrites, or the two of an equality.
    pub fn diagrams(&self) -> &[SymbolicDiagram] {
        &self.claim.diagrams
    }

    /// The `where` lines of its claim.
    pub fn assumptions(&self) -> Vec<&str> {
        self.claim.assumptions.guards.iter().map(|guard| guard.text()).collect()
    }

    /// The further `where` lines of each case.
    pub fn cases(&self) -> Vec<Vec<&str>> {
        let cases = self.checked.report().cases.iter();
        cases.map(|case| case.guards().iter().map(|guard| guard.text()).collect()).collect()
    }

    /// The proof without symbols, at this prime and these values.
    ///
    /// # Errors
    /// A variable has no value, or an assumption does not hold.
    pub fn instance(&self, prime: Prime, values: &[(&str, i64)]) -> Result<Proof, Error> {
        let settings: Vec<_> = values.iter().map(|(name, value)| (name.to_string(), value.to_string())).collect();
        let options = ReplayOptions { limits: self.limits, ..ReplayOptions::default() };
        let replay = Replay::new(&self.name, &self.text[..], &options)?;
        let point = self.claim.point(Some(prime), &settings, &self.limits)?;
        Proof::check(&self.name, instance(replay, &point, &Library::built_in(), self.limits)?, self.limits)
    }

    /// As [`Proof::axioms_used`]. Each step stands for many instances, so its whole rule must be derived.
    pub fn axioms_used(&self, library: &Library) -> Result<Vec<String>, Error> {
        let options = ReplayOptions { limits: self.limits, ..ReplayOptions::default() };
        Ok(replay_from(library, &self.name, &self.text[..], &options)?.1)
    }

    /// One self-contained page that steps through the proof in pictures.
    pub fn to_html(&self, title: &str) -> String {
        crate::draw::viewer(&self.checked, title, "")
    }
}

impl fmt::Display for SymbolicProof {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&String::from_utf8_lossy(&self.text))
    }
}

impl fmt::Debug for SymbolicProof {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SymbolicProof").field("cases", &self.cases()).finish_non_exhaustive()
    }
}

impl Reader {
    /// Reads and checks a proof with symbols.
    pub fn symbolic_proof(&self, text: impl AsRef<[u8]>) -> Result<SymbolicProof, Error> {
        self.symbolic_proof_in("<proof>", decode::stream(text.as_ref()))
    }

    /// As [`symbolic_proof`](Self::symbolic_proof), from a file.
    pub fn symbolic_proof_file(&self, path: impl AsRef<Path>) -> Result<SymbolicProof, Error> {
        let path = as_file(path.as_ref());
        self.symbolic_proof_in(&decode::display_name(path), decode::open(path)?)
    }

    fn symbolic_proof_in(&self, name: &str, input: impl BufRead) -> Result<SymbolicProof, Error> {
        SymbolicProof::check(name, self.whole_proof(name, input)?, self.0.limits)
    }

    /// Why the claim is not about these one or two files, in this order, if it is not.
    pub(crate) fn mismatch(report: &Report, subjects: &[(Reader, &Path)]) -> Result<Option<String>, Error> {
        let Some(general) = &report.general else {
            let read =
                |(reader, path): &(Reader, &Path)| Ok((decode::display_name(path), reader.input(path)?.into_diagram()));
            return Ok(report.claim.mismatch(&subjects.iter().map(read).collect::<Result<Vec<_>, Error>>()?));
        };
        let read = |(reader, path): &(Reader, &Path)| {
            Ok((decode::display_name(path), reader.any_input(path)?.into_symbolic(reader.0.limits)?))
        };
        Ok(general.mismatch(&report.cases, &subjects.iter().map(read).collect::<Result<Vec<_>, Error>>()?))
    }
}

impl GeneralClaim {
    /// As [`Claim::mismatch`], through all the cases.
    pub(super) fn mismatch(&self, cases: &[Claim], subjects: &[(String, SymbolicDiagram)]) -> Option<String> {
        // With one file of an equality, the other may be what brings an assumption.
        if subjects.len() >= self.diagrams.len() {
            let stated = subjects.iter().fold(subjects[0].1.domain.clone(), |all, (_, next)| all.and(&next.domain));
            let both = stated.and(&self.assumptions);
            if let Some(guard) = both.guards.get(stated.guards.len()) {
                return Some(format!("the claim also assumes `{}`", guard.text()));
            }
        }
        let other_prime = |subject: &SymbolicDiagram| self.assumptions.prime.filter(|&p| subject.prime() != Some(p));
        if let Some(prime) = subjects.iter().find_map(|(_, subject)| other_prime(subject)) {
            return Some(format!("the claim is only for p = {prime}"));
        }
        cases.iter().find_map(|case| {
            case.within(|| {
                let at = |(name, subject): &(String, SymbolicDiagram)| {
                    let diagram = subject.at(Values::at(case.left.prime())).ok().filter(|_| subject.bundles.is_empty());
                    Ok((name.clone(), diagram.ok_or_else(|| format!("the claim is not about {name}"))?))
                };
                subjects.iter().map(at).collect::<Result<Vec<_>, String>>().map_or_else(Some, |all| case.mismatch(&all))
            })
        })
    }

    /// The instance that a prime and some settings choose. A value may use those before it.
    pub(super) fn point(
        &self,
        prime: Option<Prime>,
        settings: &[(String, String)],
        limits: &Limits,
    ) -> Result<Point, Error> {
        let (own, variables) = (self.assumptions.prime, &self.assumptions.variables);
        if let Some((own, asked)) = own.zip(prime).filter(|(own, asked)| own != asked) {
            return Err(Error::input(format_args!("the proof has prime {own}, but {asked} was asked for")));
        }
        if let Some((name, _)) = settings.iter().find(|(name, _)| !variables.contains(name)) {
            return Err(Error::input(format_args!("the proof's claim has no variable `{name}`")));
        }
        let unset = variables.iter().filter(|name| settings.iter().all(|given| given.0 != **name));
        let mut flags: Vec<String> = unset.map(|name| format!("--set {name}=N")).collect();
        let (Some(prime), true) = (own.or(prime), flags.is_empty()) else {
            flags.splice(..0, own.or(prime).is_none().then(|| "--prime P".to_owned()));
            let help = format!("pass `{}`", flags.join(" "));
            return Err(Error::input("the proof has symbols, and this needs one instance of it").with_help(Some(help)));
        };
        let mut point = Point { prime, values: Vec::new() };
        for (name, text) in settings {
            let formula = Expression::<Label>::parse(&loose("--set", text), limits)?;
            let (names, values): (Vec<_>, Vec<_>) = point.values.iter().cloned().unzip();
            let value = Values::new(prime, &names, &values).label(&formula);
            point
                .values
                .push((name.clone(), value.map_err(|cause| Error::input(format_args!("{name}={text}: {cause}")))?));
        }
        let fails = |guard: &&Expression<_>| point.evaluate(guard, |values| values.holds(guard)) != Some(true);
        match self.assumptions.guards.iter().find(fails) {
            Some(guard) => {
                Err(Error::input(format_args!("the assumption `{}` does not hold at {point}", guard.text())))
            }
            None => Ok(point),
        }
    }
}
