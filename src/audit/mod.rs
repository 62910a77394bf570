//! Checking a library: its static errors, the soundness of its rules, and its derivations.

mod dependencies;
mod primes;
mod report;
pub(crate) mod snapshot;
#[cfg(test)]
mod tests;
mod theory;

use std::sync::Arc;

use crate::algebra::Prime;
use crate::limits::Limits;
use crate::prover::{Applied, DeriveError, Deriver};
use crate::rule::{Instance, InstanceError, Item, Keyword, Library, Rule, RuleItem};
use crate::semantics::{Decision, Obstacle, Soundness, instances, prove_rule};
use crate::strategy::RunError;
use crate::syntax::{Diagnostic, Diagnostics};
use dependencies::Dependencies;
use primes::{family_sizes_for, primes_for};
use report::Refutation;
pub(crate) use theory::{Completeness, Theory, refutation_of};

/// Every class mod 8, which settles whether −1 and 2 are squares.
const SMALL_PRIMES: [u64; 6] = [3, 5, 7, 11, 13, 17];
/// One of each class mod 4. A derivation may count up to a label, so only soundness uses them.
const LARGE_PRIMES: [u64; 2] = [65_537, (1 << 31) - 1];

/// Every prime below this gets a few instances.
const GLANCED_BELOW: u64 = 50;
/// Every prime below this is tried against guards that no small prime meets.
const GUARDS_BELOW: u64 = 1000;

/// Which instances to try.
#[derive(Clone, Debug)]
pub(crate) struct Trials {
    /// In order.
    pub primes: Vec<Prime>,
    /// At each prime.
    pub instances: usize,
}

#[derive(Clone, Debug)]
pub(crate) struct AuditOptions {
    pub soundness: Trials,
    pub derivations: Trials,
    /// Whether other primes are tried as well.
    pub looks_further: bool,
    /// Whether a rule that is proved is tested all the same.
    pub tests_all: bool,
    pub seed: u64,
    pub limits: Limits,
}

impl Default for AuditOptions {
    fn default() -> AuditOptions {
        let primes = |list: &[u64]| list.iter().flat_map(|&p| Prime::new(p)).collect();
        AuditOptions {
            soundness: Trials { primes: primes(&[&SMALL_PRIMES[..], &LARGE_PRIMES].concat()), instances: 100 },
            derivations: Trials { primes: primes(&SMALL_PRIMES), instances: 20 },
            looks_further: true,
            tests_all: false,
            seed: 0,
            limits: Limits::default(),
        }
    }
}

impl AuditOptions {
    /// Tries these primes, if there are any, and this many instances, for soundness and derivations alike.
    pub fn choosing(mut self, mut primes: Vec<Prime>, instances: Option<usize>) -> AuditOptions {
        primes.sort_by_key(|prime| prime.get());
        primes.dedup();
        self.looks_further = primes.is_empty();
        self.tests_all = !primes.is_empty() || instances.is_some();
        for trials in [&mut self.soundness, &mut self.derivations] {
            trials.instances = instances.unwrap_or(trials.instances);
            if !primes.is_empty() {
                trials.primes.clone_from(&primes);
            }
        }
        self
    }
}

/// How far a rule can be relied on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Status {
    Definition,
    Axiom,
    /// Its derivation ran, and goes down to the axioms and definitions.
    Derived,
    /// Its derivation ran, but rests on a rule that is not derived.
    PartlyDerived,
    OnlyTested,
    /// No instance could be tried.
    Untested,
    Unsound,
    /// Its derivation does not compile, does not reach its goal, or rests on itself.
    BadDerivation,
}

impl Status {
    pub fn is_failure(self) -> bool {
        matches!(self, Status::Unsound | Status::BadDerivation)
    }

    pub fn words(self) -> &'static str {
        match self {
            Status::Definition => "definition",
            Status::Axiom => "axiom",
            Status::Derived => "derived",
            Status::PartlyDerived => "partly derived",
            Status::OnlyTested => "only tested",
            Status::Untested => "untested",
            Status::Unsound => "unsound",
            Status::BadDerivation => "bad derivation",
        }
    }
}

/// What every rule, or their axioms together, can be asked to be.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Requirement {
    /// True in all its instances
    Proved,
    /// An axiom, a definition, or derived from those by derivations that all ran
    Derived,
    /// With `--axioms`: every built-in axiom follows from them
    Complete,
}

#[derive(Debug)]
pub(crate) enum DerivationFault {
    /// The causes are among the audit's errors.
    DoesNotCompile,
    /// The names along the circle, from the lemma back to itself.
    Circular(Vec<String>),
    Fails(Instance, Box<DeriveError>),
}

/// What became of one rule.
#[derive(Debug)]
pub(crate) struct Finding {
    pub item: Arc<RuleItem>,
    pub status: Status,
    pub soundness: Soundness,
    /// Whether it is known to hold in every instance.
    pub proved: bool,
    /// Why it is neither proved nor refuted.
    pub obstacle: Option<Obstacle>,
    /// Whether it is known that no instance meets its guards.
    pub is_vacuous: bool,
    pub refutation: Option<Refutation>,
    /// The instances on which the derivation reached its goal.
    pub derived_instances: usize,
    pub fault: Option<DerivationFault>,
    /// The rules under its derivation that are neither trusted nor derived.
    pub rests_on: Vec<(String, Status)>,
    /// The loaded lemmas under its derivation that this audit was not asked to run.
    pub assumes: Vec<String>,
    /// Under axioms of one's own: the rules that its derivation applied, and the axioms that those use.
    applied: Vec<Arc<Rule>>,
    pub axioms: Option<Vec<String>>,
}

#[derive(Debug, Default)]
pub(crate) struct Audit {
    pub errors: Vec<Diagnostic>,
    pub warnings: Vec<Diagnostic>,
    pub findings: Vec<Finding>,
    /// If the library has axioms of its own.
    pub completeness: Option<Completeness>,
}

impl Audit {
    /// Checks some of a library's items, and calls `starting` before each.
    pub fn run(library: &Library, items: &[Item], options: &AuditOptions, mut starting: impl FnMut(&Item)) -> Audit {
        let mut deriver = Deriver::new(library, options.limits);
        let mut audit = Audit::default();
        let dependencies = Dependencies::new(&deriver, items.iter().filter_map(Item::as_rule));
        for item in items {
            starting(item);
            let compiled = match item {
                Item::Rule(rule) => deriver.check_derivation(rule),
                Item::Strategy(strategy) => deriver.engine.check_strategy(strategy),
                Item::Shape(shape) => deriver.engine.check_shape(shape),
                Item::Test(test) => deriver.engine.compile_test(test).map(drop),
            };
            if let Item::Rule(rule) = item {
                let circular = || dependencies.circle_through(rule).map(DerivationFault::Circular);
                let fault = compiled.is_err().then_some(DerivationFault::DoesNotCompile).or_else(circular);
                audit.findings.push(Finding::new(rule, fault, &mut deriver, options));
                audit.warnings.extend(rule.lints());
            }
            audit.warnings.extend(deriver.engine.take_warnings());
            // Each caller of a faulty strategy finds the fault again.
            for error in compiled.err().into_iter().flat_map(|Diagnostics(errors)| errors) {
                if !audit.errors.contains(&error) {
                    audit.errors.push(error);
                }
            }
        }
        match library.has_own_axioms() {
            true => audit.trace_to_own_axioms(&mut deriver, options),
            false => dependencies.trace(&mut audit.findings),
        }
        audit
    }

    /// A false axiom is reported, whatever was asked about.
    fn trace_to_own_axioms(&mut self, deriver: &mut Deriver, options: &AuditOptions) {
        let mut unsound = Vec::new();
        for axiom in deriver.engine.library().axioms() {
            let is_it = |finding: &Finding| finding.item.rule.same_statement(&axiom.rule);
            if !self.findings.iter().any(is_it) && Library::built_in_rule(&axiom.rule).is_none() {
                let finding = Finding::new(&axiom, None, deriver, options);
                self.findings.extend((finding.status == Status::Unsound).then_some(finding));
            }
            if self.findings.iter().any(|finding| is_it(finding) && finding.status == Status::Unsound) {
                unsound.push(axiom.rule.name.clone());
            }
        }
        let mut theory = Theory::new(deriver, options);
        self.completeness = Some(Completeness { unsound, ..theory.completeness(&self.findings) });
        theory.trace(&mut self.findings);
    }

    /// Whether something could not be checked, for bad input or a limit.
    pub fn is_incomplete(&self) -> bool {
        let stopped = |finding: &Finding| match &finding.fault {
            Some(DerivationFault::Fails(_, error)) => {
                matches!(
                    **error,
                    DeriveError::Run(RunError::Stopped(_)) | DeriveError::Instance(InstanceError::Limit(_))
                )
            }
            _ => false,
        };
        !self.errors.is_empty() || self.findings.iter().any(stopped)
    }
}

/// The status that a rule has if its checks pass. Only a statement is trusted, under any name.
fn claimed_status(item: &RuleItem, library: &Library) -> Status {
    if item.derived {
        return Status::Derived;
    }
    match Library::built_in_rule(&item.rule).map(|built_in| built_in.rule.keyword) {
        Some(Keyword::Define) => Status::Definition,
        Some(Keyword::Axiom) if !library.has_own_axioms() => Status::Axiom,
        _ if library.axiom_stating(&item.rule).is_some() => Status::Axiom,
        _ => Status::OnlyTested,
    }
}

impl Finding {
    fn new(
        item: &Arc<RuleItem>,
        fault: Option<DerivationFault>,
        deriver: &mut Deriver,
        options: &AuditOptions,
    ) -> Finding {
        let (rule, AuditOptions { seed, limits, .. }) = (&item.rule, options);
        let further = |bound| if options.looks_further { primes_for(rule, bound) } else { Vec::new() };
        let has_instance = |prime: &Prime| !instances(rule, *prime, 1, *seed).is_empty();
        let is_barred = !options.derivations.primes.iter().any(has_instance);
        let admitted = is_barred.then(|| further(GUARDS_BELOW).into_iter().find(has_instance)).flatten();
        let mut primes = options.soundness.primes.clone();
        primes.extend(admitted.filter(|prime| !options.soundness.primes.contains(prime)));
        primes.sort_by_key(|prime| prime.get());
        let decision = prove_rule(rule, limits);
        let is_tested = options.tests_all || matches!(decision, Decision::Refuted(_) | Decision::Open(_));
        let primes = if is_tested { primes } else { Vec::new() };
        let mut soundness = Soundness::test(rule, &primes, options.soundness.instances, *seed, limits);
        if let Decision::Refuted(instance) = &decision {
            soundness.adopt(rule, instance, limits);
        }
        if is_tested && soundness.counterexample.is_none() {
            let met = soundness.tried.iter().take(2).map(|tried| tried.0);
            let sizes = met.flat_map(|prime| family_sizes_for(rule).into_iter().map(move |size| (prime, size)));
            let others = further(GLANCED_BELOW).into_iter().filter(|prime| !primes.contains(prime));
            let corners: Vec<_> = sizes.chain(others.map(|prime| (prime, 0))).collect();
            soundness.look_further(rule, &corners, *seed, limits);
        }
        let mut finding = Finding {
            item: item.clone(),
            status: claimed_status(item, deriver.engine.library()),
            refutation: soundness.counterexample.as_ref().map(|at| Refutation::new(&item.rule, at, &options.limits)),
            proved: matches!(decision, Decision::Proved) && soundness.counterexample.is_none(),
            is_vacuous: matches!(decision, Decision::Vacuous),
            obstacle: if let (Decision::Open(why), None) = (decision, &soundness.counterexample) {
                Some(why)
            } else {
                None
            },
            soundness,
            derived_instances: 0,
            fault,
            rests_on: Vec::new(),
            assumes: Vec::new(),
            applied: Vec::new(),
            axioms: None,
        };
        let is_unsound = finding.soundness.counterexample.is_some();
        if item.derived && !is_unsound && finding.fault.is_none() {
            finding.fault = finding.derive(deriver, options, admitted).err();
        }
        finding.status = match finding.status {
            _ if is_unsound => Status::Unsound,
            _ if finding.fault.is_some() => Status::BadDerivation,
            Status::Derived | Status::OnlyTested if finding.soundness.total() == 0 && !finding.proved => {
                Status::Untested
            }
            Status::Derived if finding.derived_instances == 0 => Status::OnlyTested,
            status => status,
        };
        finding
    }

    pub fn meets(&self, requirement: Requirement) -> bool {
        match requirement {
            Requirement::Complete => true,
            Requirement::Proved => self.proved,
            Requirement::Derived => self.status <= Status::Derived && self.assumes.is_empty(),
        }
    }

    /// Stops at the first instance that fails, which is the smallest.
    fn derive(
        &mut self,
        deriver: &mut Deriver,
        options: &AuditOptions,
        also: Option<Prime>,
    ) -> Result<(), DerivationFault> {
        let library = deriver.engine.library().clone();
        let mut applied = Applied::new(&library, options.limits);
        for &prime in options.derivations.primes.iter().chain(&also) {
            for instance in instances(&self.item.rule, prime, options.derivations.instances, options.seed) {
                match deriver.derive(&self.item, &instance) {
                    Ok(links) if library.has_own_axioms() => applied.add_run(links),
                    Ok(_) => {}
                    Err(error) => return Err(DerivationFault::Fails(instance, Box::new(error))),
                }
                self.derived_instances += 1;
            }
        }
        self.applied = applied.rules;
        Ok(())
    }
}
