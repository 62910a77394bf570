//! A checked proof, and walking through it.

use std::path::Path;
use std::{fmt, io};

use super::theory::replay_from;
use super::{Error, Reader};
use crate::algebra::{Scalar, Zp};
use crate::diagram::Diagram;
use crate::limits::Limits;
use crate::proof::{self, Application, CheckedProof, Claim, Cursor, Replay, ReplayOptions, Report};
use crate::prover::{ExpandOptions, expand, expand_rest, instance};
use crate::rule::{Direction, Library};
use crate::syntax::decode;

/// A proof that [`left`](Self::left) is [`factor`](Self::factor) times [`right`](Self::right).
///
/// There is no way to make one that the checker has not accepted. It prints as a `.proof` file.
///
/// ```
/// use zxp::{Diagram, Library, Rewriter};
///
/// let diagram: Diagram = "prime 3; inputs a; outputs b; a -- X -- X -- b".parse()?;
/// let proof = Rewriter::default().prove_normalise(&diagram)?;
/// for step in proof.steps() {
///     println!("{:?} leaves\n{}", step.rule(), step.after());
/// }
/// assert!(proof.check_axioms_only().is_err());
/// proof.expand(&Library::built_in())?.check_axioms_only()?;
/// # Ok::<(), zxp::Error>(())
/// ```
#[derive(Clone)]
pub struct Proof {
    pub(super) name: String,
    pub(super) text: Vec<u8>,
    pub(super) checked: CheckedProof,
    pub(super) limits: Limits,
}

impl Proof {
    pub(super) fn check(name: &str, text: Vec<u8>, limits: Limits) -> Result<Proof, Error> {
        let options = ReplayOptions { axioms_only: false, limits };
        let checked = CheckedProof::read(name, &text[..], &options)?;
        if checked.report().general.is_some() {
            return Err(Error::input(format_args!("{name} has symbols, so it is a `SymbolicProof`")));
        }
        Ok(Proof { name: name.to_owned(), text, checked, limits })
    }

    /// The proof that `write` streams, once the checker has accepted it.
    pub(super) fn written(
        limits: Limits,
        write: impl FnOnce(&mut dyn io::Write) -> Result<(), Error>,
    ) -> Result<Proof, Error> {
        let mut text = Vec::new();
        write(&mut text)?;
        Proof::check("<proof>", text, limits)
    }

    /// The diagram that the proof starts from, or the first of an equality's two.
    pub fn left(&self) -> &Diagram {
        &self.checked.report().claim.left
    }

    /// The diagram that the proof reaches, or the second of an equality's two.
    pub fn right(&self) -> &Diagram {
        &self.checked.report().claim.right
    }

    /// The factor in the claim, which is 1 unless the equality is up to a scalar.
    pub fn factor(&self) -> Scalar {
        self.checked.report().claim.factor
    }

    /// The steps, in order. An equality has those from the left, then those from the right, to where they meet.
    pub fn steps(&self) -> Steps<'_> {
        let cursors = self.checked.chains().iter().map(|chain| chain.cursor()).collect();
        Steps { proof: &self.checked, cursors, next: 0 }
    }

    /// Checks that every step is by a built-in axiom or definition, whatever the proof calls it.
    ///
    /// # Errors
    /// The first step that is not gives an error of kind [`No`](crate::ErrorKind::No).
    pub fn check_axioms_only(&self) -> Result<(), Error> {
        let options = ReplayOptions { axioms_only: true, limits: self.limits };
        proof::replay(&self.name, &self.text[..], &options).map(drop).map_err(Error::from)
    }

    /// The names of the library's [axioms](Reader::axioms) that the proof uses, through its lemmas.
    ///
    /// # Errors
    /// The first step that is not derived from them gives an error of kind [`No`](crate::ErrorKind::No).
    pub fn axioms_used(&self, library: &Library) -> Result<Vec<String>, Error> {
        let options = ReplayOptions { axioms_only: false, limits: self.limits };
        Ok(replay_from(library, &self.name, &self.text[..], &options)?.1)
    }

    /// The proof of the same claim with each lemma replaced, recursively, by its derivation in the library.
    ///
    /// It can be thousands of times longer; [`expand_into`](Self::expand_into) does not hold it in memory.
    pub fn expand(&self, library: &Library) -> Result<Proof, Error> {
        Proof::written(self.limits, |out| self.expand_into(library, out).map(drop))
    }

    /// Streams the text of the expansion, unchecked, and gives its number of steps.
    pub fn expand_into(&self, library: &Library, mut out: impl io::Write) -> Result<u64, Error> {
        let options = ExpandOptions { limits: self.limits, ..ExpandOptions::default() };
        expand(&self.name, &self.text[..], &mut out as &mut dyn io::Write, library, &options).map_err(Error::from)
    }

    /// One self-contained page that steps through the proof in pictures.
    pub fn to_html(&self, title: &str) -> String {
        crate::draw::viewer(&self.checked, title, "")
    }
}

/// Proofs of any size, which are read as a stream.
impl Reader {
    pub(crate) fn replay(&self, path: &Path, axioms_only: bool) -> Result<Report, Error> {
        let options = ReplayOptions { axioms_only, limits: self.0.limits };
        Ok(proof::replay(&decode::display_name(path), decode::open(path)?, &options)?)
    }

    /// As [`Self::replay`], but keeps the steps.
    pub(crate) fn walkable(&self, path: &Path, axioms_only: bool) -> Result<CheckedProof, Error> {
        let options = ReplayOptions { axioms_only, limits: self.0.limits };
        Ok(CheckedProof::read(&decode::display_name(path), decode::open(path)?, &options)?)
    }

    /// Gives the number of steps written. Of a proof with symbols, it expands the instance that the reader chooses.
    pub(crate) fn expand(
        &self,
        path: &Path,
        library: &Library,
        levels: Option<u32>,
        step: Option<u64>,
        out: &mut dyn io::Write,
    ) -> Result<u64, Error> {
        let options = ExpandOptions { levels, step, limits: self.0.limits };
        let (name, limits) = (decode::display_name(path), self.0.limits);
        let replay = Replay::new(&name, decode::open(path)?, &ReplayOptions { limits, ..ReplayOptions::default() })?;
        let Some(claim) = replay.general() else { return Ok(expand_rest(replay, out, library, &options)?) };
        let point = claim.point(self.0.prime, &self.2.settings, &limits)?;
        let text = instance(replay, &point, library, limits)?;
        Ok(expand(&format!("{name} at {point}"), &text[..], out, library, &options)?)
    }
}

impl Claim {
    /// Why this is no claim about these one or two diagrams, in this order, if it is not.
    pub(crate) fn mismatch(&self, subjects: &[(String, Diagram)]) -> Option<String> {
        // A proof about channels says less, so it stands for pure diagrams only beside one that may be a channel.
        let may_be_mixed =
            subjects.iter().any(|(_, diagram)| diagram.is_mixed()) || self.equality && subjects.len() == 1;
        let is = |end: &Diagram, subject: &Diagram| {
            let mut subject = subject.clone();
            if may_be_mixed && end.is_mixed() {
                subject.make_mixed();
            }
            end.isomorphism(&subject).is_some()
        };
        let ends = [("A", &self.left, &self.right), ("B", &self.right, &self.left)];
        let ((letter, _, other), (name, subject)) =
            ends.iter().zip(subjects).find(|(end, file)| !is(end.1, &file.1))?;
        let hint = if is(other, subject) { format!("; {name} is its other diagram") } else { String::new() };
        Some(format!("the claim's {letter} is not {name}{hint}"))
    }
}

impl fmt::Display for Proof {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&String::from_utf8_lossy(&self.text))
    }
}

impl fmt::Debug for Proof {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Proof").field("steps", &self.checked.report().steps).finish_non_exhaustive()
    }
}

/// The end of a proof's claim from which a chain of steps sets out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Side {
    /// From [`Proof::left`].
    Left,
    /// From [`Proof::right`], which only an equality does.
    Right,
}

/// The steps of a [`Proof`]. `nth` and `skip` do not make the diagrams that they pass.
#[derive(Clone, Debug)]
pub struct Steps<'a> {
    proof: &'a CheckedProof,
    cursors: Vec<Cursor<'a>>,
    /// Counted through all the chains.
    next: usize,
}

impl<'a> Iterator for Steps<'a> {
    type Item = Step<'a>;

    fn next(&mut self) -> Option<Step<'a>> {
        let (chain, index) = self.place(self.next)?;
        let cursor = &mut self.cursors[chain];
        cursor.seek(index);
        let application = cursor.step()?.application.as_ref();
        let before = cursor.diagram();
        cursor.seek(index + 1);
        self.next += 1;
        Some(Step { proof: self.proof, chain, application, before, after: cursor.diagram() })
    }

    fn nth(&mut self, n: usize) -> Option<Step<'a>> {
        self.next += n.min(self.len());
        self.next()
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        let left = self.proof.chains().iter().map(|chain| chain.len()).sum::<usize>() - self.next;
        (left, Some(left))
    }
}

impl ExactSizeIterator for Steps<'_> {}

impl<'a> Steps<'a> {
    /// The chain that has the step of this number from 0, and its place there.
    fn place(&self, mut index: usize) -> Option<(usize, usize)> {
        let is_here = |chain: &proof::Chain| index.checked_sub(chain.len()).map(|later| index = later).is_none();
        Some((self.proof.chains().iter().position(is_here)?, index))
    }

    /// Shows a step, and the number of its case, where its labels have their meaning. The cost is the distance from
    /// the last one.
    #[cfg(feature = "python")]
    pub(crate) fn at<T>(&mut self, index: usize, show: impl FnOnce(Step<'a>, usize) -> T) -> Option<T> {
        let (proof, chain) = (self.proof, self.place(index)?.0);
        let case = proof.chains()[chain].case;
        self.next = index;
        proof.case(case).0.within(|| self.next().map(|step| show(step, case)))
    }
}

/// One step of a [`Proof`]. A vertex has the same name before and after, but not the same id.
#[derive(Clone)]
pub struct Step<'a> {
    proof: &'a CheckedProof,
    chain: usize,
    application: Option<&'a Application>,
    before: Diagram,
    after: Diagram,
}

impl<'a> Step<'a> {
    /// The diagram before the step.
    pub fn before(&self) -> &Diagram {
        &self.before
    }

    /// The diagram after it.
    pub fn after(&self) -> &Diagram {
        &self.after
    }

    /// Which chain it is in.
    pub fn side(&self) -> Side {
        if self.proof.report().claim.equality && self.chain % 2 == 1 { Side::Right } else { Side::Left }
    }

    /// The rule's name, which is the built-in one if its statement is built in.
    /// `None` for a step that only puts points on wires or takes them away.
    pub fn rule(&self) -> Option<&'a str> {
        Some(&self.proof.use_of(self.application?).name)
    }

    /// The rule as the proof states it, on one line.
    pub fn statement(&self) -> Option<&'a str> {
        Some(&self.application?.rule.statement)
    }

    /// Which way the rule is used.
    pub fn direction(&self) -> Option<Direction> {
        Some(self.application?.direction)
    }

    /// Each of the rule's variables with its value, or with one value for each member of its family.
    pub fn values(&self) -> Vec<(&'a str, &'a [Zp])> {
        self.application.map(Application::named_values).unwrap_or_default()
    }

    /// Each of the rule's named vertices with its name in the diagram, or with one for each member of its family.
    pub fn vertices(&self) -> Vec<(&'a str, Vec<String>)> {
        let Some(application) = self.application else { return Vec::new() };
        let chain = &self.proof.chains()[self.chain];
        (application.rule.symbols.nodes.iter().zip(&application.nodes))
            .filter(|(symbol, _)| !symbol.anonymous)
            .map(|(symbol, ids)| (&*symbol.name, ids.iter().map(|&id| chain.name(id).to_string()).collect()))
            .collect()
    }
}

impl fmt::Debug for Step<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Step").field("rule", &self.rule()).field("values", &self.values()).finish_non_exhaustive()
    }
}
