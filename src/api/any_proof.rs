//! One face for proofs with symbols and without, for a front end whose types need not tell them apart.

use std::io::Read;
use std::path::Path;

use super::cases::read_back;
use super::read::{UNNAMED, as_file};
use super::{Derived, Error, Proof, Reader, Steps, SymbolicProof};
use crate::algebra::Prime;
use crate::diagram::Diagram;
use crate::format::{AnyInput, Input};
use crate::limits::Limits;
use crate::proof::{CheckedProof, Claim, ReplayOptions};
use crate::prover::{ExpandOptions, Sizes, expand};
use crate::rule::Library;
use crate::symbolic::SymbolicDiagram;
use crate::syntax::decode;

/// Of the inner proof's methods, only those that show no label may be used.
pub(crate) struct AnyProof(Proof);

/// A diagram of a proof, which means the same outside its case.
#[derive(Clone)]
pub(crate) enum Stated {
    Numbers(Diagram),
    Formulas(String),
}

impl Stated {
    pub fn read(&self, limits: &Limits) -> Result<AnyInput, Error> {
        Ok(match self {
            Stated::Numbers(diagram) => AnyInput::Plain(Input::Diagram(diagram.clone())),
            Stated::Formulas(text) => AnyInput::Symbolic(Box::new(read_back(text, limits)?.into())),
        })
    }
}

impl From<Proof> for AnyProof {
    fn from(proof: Proof) -> AnyProof {
        AnyProof(proof)
    }
}

impl From<SymbolicProof> for AnyProof {
    fn from(SymbolicProof { name, text, checked, limits, .. }: SymbolicProof) -> AnyProof {
        AnyProof(Proof { name, text, checked, limits })
    }
}

impl Reader {
    pub(crate) fn any_proof(&self, text: &[u8]) -> Result<AnyProof, Error> {
        self.any_proof_in(UNNAMED.to_owned(), decode::stream(text))
    }

    pub(crate) fn any_proof_file(&self, path: &Path) -> Result<AnyProof, Error> {
        self.any_proof_in(decode::display_name(as_file(path)), decode::open(as_file(path))?)
    }

    /// A lemma's own derivation, and in words how it falls short of the lemma.
    pub(crate) fn derivation(&self, library: &Library, name: &str, sizes: &Sizes) -> Result<(AnyProof, String), Error> {
        let Derived { item, proof } = self.derive(library, name, sizes)?;
        let proof = proof.ok_or_else(|| Error::input(format_args!("`{name}` has no derivation")))??;
        let (text, remark) = (proof.file(&item).into_bytes(), proof.remark());
        Ok((AnyProof(Proof { name: name.to_owned(), text, checked: proof.checked, limits: self.0.limits }), remark))
    }

    fn any_proof_in(&self, name: String, input: impl Read) -> Result<AnyProof, Error> {
        let (text, limits) = (self.whole_proof(&name, input)?, self.0.limits);
        let checked = CheckedProof::read(&name, &text[..], &ReplayOptions { axioms_only: false, limits })?;
        Ok(AnyProof(Proof { name, text, checked, limits }))
    }
}

impl AnyProof {
    pub fn checked(&self) -> &CheckedProof {
        &self.0.checked
    }

    pub fn text(&self) -> String {
        self.0.to_string()
    }

    /// What each case shows. Without symbols there is one.
    pub fn cases(&self) -> &[Claim] {
        &self.checked().report().cases
    }

    /// With symbols, the diagram that it rewrites or the two of an equality, under the claim's assumptions alone.
    pub fn diagrams(&self) -> Option<&[SymbolicDiagram]> {
        Some(&self.checked().report().general.as_ref()?.diagrams)
    }

    /// To be walked with [`Steps::at`].
    pub fn steps(&self) -> Steps<'_> {
        self.0.steps()
    }

    /// To be called [within](Claim::within) that case.
    pub fn stated(&self, case: usize, diagram: &Diagram) -> Stated {
        let guards: Vec<String> = self.cases()[case].guards().iter().map(|guard| guard.text().to_owned()).collect();
        match &self.checked().report().general {
            Some(general) => Stated::Formulas(general.assumptions.text_of(diagram, &guards)),
            None => Stated::Numbers(diagram.clone()),
        }
    }

    pub fn is_of(&self, subjects: Vec<AnyInput>, limits: Limits) -> Result<bool, Error> {
        let subjects = subjects.into_iter();
        Ok(match &self.checked().report().general {
            Some(general) => {
                let named = subjects.map(|subject| Ok((String::new(), subject.into_symbolic(limits)?)));
                general.mismatch(self.cases(), &named.collect::<Result<Vec<_>, Error>>()?).is_none()
            }
            None => {
                let named = subjects.map(|subject| Some((String::new(), subject.into_plain().ok()?.into_diagram())));
                named.collect::<Option<Vec<_>>>().is_some_and(|named| self.cases()[0].mismatch(&named).is_none())
            }
        })
    }

    pub fn instance(&self, prime: Prime, values: &[(&str, i64)], limits: Limits) -> Result<Proof, Error> {
        self.diagrams().ok_or_else(|| Error::input("the proof has no symbols, so it is its only instance"))?;
        SymbolicProof::check(&self.0.name, self.0.text.clone(), limits)?.instance(prime, values)
    }

    pub fn expand(&self, library: &Library, levels: Option<u32>, limits: Limits) -> Result<Proof, Error> {
        if self.diagrams().is_some() {
            return Err(Error::input("the proof has symbols, and expanding needs one `instance` of it"));
        }
        let options = ExpandOptions { limits, levels, ..ExpandOptions::default() };
        Proof::written(limits, |out| Ok(expand(&self.0.name, &self.0.text[..], out, library, &options).map(drop)?))
    }

    pub fn check_axioms_only(&self) -> Result<(), Error> {
        self.0.check_axioms_only()
    }

    pub fn axioms_used(&self, library: &Library) -> Result<Vec<String>, Error> {
        self.0.axioms_used(library)
    }

    pub fn to_html(&self, title: &str) -> String {
        self.0.to_html(title)
    }
}
