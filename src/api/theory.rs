//! Working from axioms of one's own.

use std::fmt;
use std::io::BufRead;
use std::path::Path;
use std::sync::Arc;

use super::read::as_file;
use super::{Error, Reader};
use crate::audit::{Audit, AuditOptions, Completeness, Requirement, Theory, refutation_of};
use crate::limits::Limits;
use crate::proof::{Basis, CheckedProof, Entry, Invalid, Replay, ReplayError, ReplayOptions, Report, classify};
use crate::prover::{Applied, Deriver, rules_under_proof};
use crate::rule::{Item, Library, Rule};
use crate::syntax::decode;

/// Axioms of one's own.
///
/// ```
/// use zxp::{Library, Limits, Reader, Rewriter};
///
/// let mut library = Library::built_in();
/// Reader::new().axioms(&mut library, "
///     axiom unit { x -- Z -- y = x -- y }
///     axiom swap { u: Z(a, b); u -H- xs... = u: X(-a, b); u -- xs... }
/// ")?;
/// let diagram = "prime 5; inputs x; outputs y; x -H- wire -H- X -- y".parse()?;
/// let proof = Rewriter::default().prove_run("hadamard_product", &diagram)?;
/// assert_eq!(proof.axioms_used(&library)?, ["unit", "swap"]);
/// assert!(Rewriter::default().prove_normalise(&diagram)?.axioms_used(&library).is_err());
/// assert!(library.check_theory(Limits::default())?.missing().contains(&"fusion"));
/// # Ok::<(), zxp::Error>(())
/// ```
impl Reader {
    /// As [`rules`](Self::rules), and the rules that have no derivation take the place of the library's axioms: in
    /// [`Proof::expand`](crate::Proof::expand), [`Proof::axioms_used`](crate::Proof::axioms_used),
    /// [`Library::check_theory`] and a [`Search`](crate::Search). The definitions stay.
    ///
    /// # Errors
    /// An axiom is false. The error has its counterexample, and the library is as it was.
    pub fn axioms(&self, library: &mut Library, text: impl AsRef<[u8]>) -> Result<(), Error> {
        let mut own = library.clone();
        let items = own.load_source(&self.source(text.as_ref())?, &self.0.limits)?;
        own.set_axioms(&items);
        *library = self.if_sound(own)?;
        Ok(())
    }

    /// As [`axioms`](Self::axioms), from a file or from every `.rules` file under a folder.
    pub fn axioms_file(&self, library: &mut Library, path: impl AsRef<Path>) -> Result<(), Error> {
        *library = self.if_sound(self.with_axioms(library, as_file(path.as_ref()))?)?;
        Ok(())
    }

    /// The library under the file's axioms, which may be false.
    pub(crate) fn with_axioms(&self, library: &Library, path: &Path) -> Result<Library, Error> {
        let mut own = library.clone();
        let items = own.load_path(path, &self.0.limits)?;
        own.set_axioms(&items);
        Ok(own)
    }

    pub(crate) fn if_sound(&self, library: Library) -> Result<Library, Error> {
        let axioms = library.axioms();
        let mut new = axioms.iter().filter(|axiom| Library::built_in_rule(&axiom.rule).is_none());
        match new.find_map(|axiom| refutation_of(axiom, self.0.limits)) {
            Some(refutation) => Err(Error::input(format_args!("an unsound rule cannot be an axiom:\n{refutation}"))),
            None => Ok(library),
        }
    }

    /// As [`Self::replay`] from the library's axioms, and as [`Self::walkable`] too if the steps are to be kept.
    pub(crate) fn replay_from(
        &self,
        library: &Library,
        path: &Path,
        axioms_only: bool,
        keeps_steps: bool,
    ) -> Result<(Report, Vec<String>, Option<CheckedProof>), Error> {
        let (name, options) = (decode::display_name(path), ReplayOptions { axioms_only, limits: self.0.limits });
        let (mut input, mut text) = (decode::open(path)?, Vec::new());
        if !keeps_steps {
            return replay_from(library, &name, input, &options).map(|(report, axioms)| (report, axioms, None));
        }
        input.read_to_end(&mut text).map_err(|cause| Error::input(decode::describe(&cause)).about(&name))?;
        let (report, axioms) = replay_from(library, &name, &text[..], &options)?;
        let steps = CheckedProof::read(&name, &text[..], &ReplayOptions { axioms_only: false, ..options })?;
        Ok((report, axioms, Some(steps)))
    }
}

/// Checks a proof as ever, so that its truth owes nothing to the library, and then that each step follows from the
/// library's axioms. Gives the report in their terms, and the names of those that the proof uses.
pub(super) fn replay_from(
    library: &Library,
    name: &str,
    input: impl BufRead,
    &ReplayOptions { axioms_only, limits }: &ReplayOptions,
) -> Result<(Report, Vec<String>), Error> {
    let library = &library.as_theory();
    let mut replay = Replay::new(name, input, &ReplayOptions { axioms_only: false, limits })?;
    let under = match replay.general() {
        None if !axioms_only => rules_under_proof(&mut replay, library, limits)?,
        _ => rules_under_statements(&mut replay, library, axioms_only, limits)?,
    };
    let mut report = replay.into_report();
    for used in &mut report.uses {
        match library.axiom_stating(&used.rule) {
            Some(axiom) => (used.basis, used.name) = (Basis::Axiom, axiom.rule.name.clone()),
            None if used.basis == Basis::Definition => {}
            None => used.basis = Basis::Lemma,
        }
    }
    let is_used = |axiom: &Rule| under.iter().any(|rule| rule.same_statement(axiom));
    let used = library.axioms().into_iter().filter(|axiom| is_used(&axiom.rule)).map(|axiom| axiom.rule.name.clone());
    Ok((report, used.collect()))
}

/// Where a step stands for many instances, its whole rule must follow, as `check` would have it.
fn rules_under_statements<R: BufRead>(
    replay: &mut Replay<R>,
    library: &Library,
    axioms_only: bool,
    limits: Limits,
) -> Result<Vec<Arc<Rule>>, ReplayError> {
    // Only the simple method counts every merge.
    replay.by_rows = None;
    let (mut applied, mut first_steps) = (Applied::new(library, limits), Vec::new());
    let mut follow = |replay: &mut Replay<R>| {
        let mut merges = replay.merges();
        loop {
            match (replay.next_entry()?, &replay.step().application) {
                (Entry::Step, Some(step)) => applied.add(&step.rule),
                (Entry::Qed(_), _) => return Ok(()),
                _ => continue,
            }
            if std::mem::replace(&mut merges, replay.merges()) < merges {
                if axioms_only {
                    let cause = replay.diagnostic("the step merges H-edges, which is not an axiom");
                    return Err(ReplayError::Invalid(Invalid { step: Some(replay.steps()), cause }));
                }
                applied.add_merging();
            }
            first_steps.resize_with(applied.rules.len(), || (replay.steps(), replay.diagnostic("")));
        }
    };
    while replay.next_case(&mut follow)?.is_some() {}

    let (mut deriver, options) = (Deriver::new(library, limits), AuditOptions { limits, ..AuditOptions::default() });
    let (mut theory, mut under) = (Theory::new(&mut deriver, &options), Vec::new());
    for (rule, (step, mut cause)) in applied.rules.iter().zip(first_steps) {
        let (basis, name) = classify(rule);
        let is_given = basis == Basis::Definition || library.axiom_stating(rule).is_some();
        cause.message = match (is_given || !axioms_only).then(|| theory.under(rule)) {
            Some(Ok(axioms)) => {
                under.extend(axioms.iter().map(|axiom| axiom.rule.clone()));
                continue;
            }
            Some(Err(gaps)) => {
                let gaps: Vec<String> = gaps.into_iter().map(|(name, _)| format!("`{name}`")).collect();
                format!("`{name}` is not derived from the axioms, for want of {}", gaps.join(", "))
            }
            None => format!("the statement of `{name}` is not that of one of the axioms or of a definition"),
        };
        return Err(ReplayError::Invalid(Invalid { step: Some(step), cause }));
    }
    Ok(under)
}

/// What [`Library::check_theory`] found. It prints as `zxp check --axioms` prints it.
#[derive(Debug)]
pub struct TheoryReport {
    audit: Audit,
    completeness: Completeness,
}

impl Library {
    /// Proves the loaded rules and runs their derivations, down to the [axioms](Reader::axioms). Then it looks for a
    /// derivation of each built-in axiom among them.
    ///
    /// # Errors
    /// An item does not compile, or a derivation stopped at a limit.
    pub fn check_theory(&self, limits: Limits) -> Result<TheoryReport, Error> {
        let items: Vec<Item> = self.items()?.into_iter().filter(|item| !item.origin().built_in).collect();
        let audit = Audit::run(&self.as_theory(), &items, &AuditOptions { limits, ..AuditOptions::default() }, |_| {});
        if audit.is_incomplete() {
            let faults = audit.findings.iter().filter_map(|finding| finding.fault_text());
            let faults: Vec<String> = audit.errors.iter().map(ToString::to_string).chain(faults).collect();
            return Err(Error::input(faults.join("\n")));
        }
        Ok(TheoryReport { completeness: audit.completeness.clone().unwrap_or_default(), audit })
    }
}

impl TheoryReport {
    /// Whether every loaded rule is true, and is an axiom or derived from the axioms.
    pub fn passes(&self) -> bool {
        self.audit.findings.iter().all(|finding| finding.meets(Requirement::Derived))
    }

    /// Whether every built-in axiom follows. Then so does every true equation.
    pub fn is_complete(&self) -> bool {
        self.completeness.holds()
    }

    /// The same, short of the axioms of `ground`.
    pub fn is_complete_for_pure_maps(&self) -> bool {
        self.completeness.holds_for_pure_maps()
    }

    /// The built-in axioms that were not shown to follow.
    pub fn missing(&self) -> Vec<&str> {
        self.completeness.missing()
    }

    /// The axioms that a loaded lemma uses, through the lemmas under it. `None` unless it is derived from them.
    pub fn axioms_used(&self, lemma: &str) -> Option<&[String]> {
        self.audit.findings.iter().find(|finding| finding.item.rule.name == lemma)?.axioms.as_deref()
    }
}

impl fmt::Display for TheoryReport {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.audit.fmt(f)
    }
}
