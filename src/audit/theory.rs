//! Checking a library against axioms of its own.
//!
//! Here a rule is its statement. A statement follows if it is an axiom or a definition, or if some lemma that has it
//! is derived from statements that follow already.

use std::collections::BTreeSet;
use std::fmt;
use std::sync::Arc;

use hashbrown::HashSet;
use indexmap::IndexMap;

use super::{AuditOptions, Finding, Status};
use crate::limits::Limits;
use crate::proof::{Basis, classify};
use crate::prover::Deriver;
use crate::rule::{Keyword, Library, Rule, RuleItem, StatementKey};
use crate::syntax::counted;

/// A counterexample to the rule, in words, if `check` finds one.
pub(crate) fn refutation_of(item: &RuleItem, limits: Limits) -> Option<String> {
    let mut deriver = Deriver::new(&Library::built_in(), limits);
    let options = AuditOptions { limits, ..AuditOptions::default() };
    Finding::new(&Arc::new(item.without_derivation()), None, &mut deriver, &options).refutation_text()
}

/// Places among the library's axioms.
type Axioms = BTreeSet<usize>;

struct Statement {
    rule: Arc<Rule>,
    /// The axioms that it uses, once it is known to follow.
    follows: Option<Axioms>,
    /// The lemmas with this statement, short of those that have failed.
    supports: Vec<Support>,
    /// What stands in its way, if it has no such lemma.
    status: Status,
}

/// The statements that a derivation needs, and once it has run, those of them that it was seen to apply.
struct Support {
    lemma: Arc<RuleItem>,
    needs: Vec<usize>,
    applies: Option<Vec<usize>>,
}

/// What follows from a library's axioms, worked out as far as it has been asked.
pub(crate) struct Theory<'a> {
    deriver: &'a mut Deriver,
    options: &'a AuditOptions,
    axioms: Vec<Arc<RuleItem>>,
    statements: IndexMap<StatementKey, Statement>,
    /// The statements before this one have their supports.
    explored: usize,
}

impl<'a> Theory<'a> {
    pub fn new(deriver: &'a mut Deriver, options: &'a AuditOptions) -> Theory<'a> {
        Theory { axioms: deriver.engine.library().axioms(), deriver, options, statements: IndexMap::new(), explored: 0 }
    }

    /// The axioms that the rule uses, or else the rules under it that are not derived.
    pub fn under(&mut self, rule: &Arc<Rule>) -> Result<Vec<Arc<RuleItem>>, Vec<(String, Status)>> {
        let at = self.place(rule);
        self.settle(&[]);
        let used = self.statements[at].follows.as_ref().ok_or_else(|| self.gaps(&[at]))?;
        Ok(used.iter().map(|&axiom| self.axioms[axiom].clone()).collect())
    }

    /// Says of each derived lemma which axioms it uses, or what keeps it from following.
    pub(super) fn trace(&mut self, findings: &mut [Finding]) {
        let support = |finding: &Finding| self.support(&finding.item).and_then(|named| self.as_run(named, finding));
        let supports: Vec<_> = findings.iter().map(support).collect();
        self.settle(findings);
        for (finding, support) in findings.iter_mut().zip(supports).filter_map(|(one, support)| Some((one, support?))) {
            match self.axioms_under(&support) {
                Some(used) => finding.axioms = Some(used.iter().map(|&at| self.axioms[at].rule.name.clone()).collect()),
                None => (finding.status, finding.rests_on) = (Status::PartlyDerived, self.gaps(&support.needs)),
            }
        }
    }

    /// `findings` saves running those lemmas again.
    pub(super) fn completeness(&mut self, findings: &[Finding]) -> Completeness {
        let built_in: Vec<_> =
            Library::built_in_rules(Keyword::Axiom).map(|item| (self.place(&item.rule), item)).collect();
        self.settle(findings);
        let (axioms, library) = (self.axioms.iter().map(|item| item.rule.name.clone()), self.deriver.engine.library());
        let mut found = Completeness { axioms: axioms.collect(), ..Completeness::default() };
        for (at, item) in built_in {
            let list = match self.statements[at].follows {
                Some(_) if library.axiom_stating(&item.rule).is_some() => &mut found.kept,
                Some(_) => &mut found.derived,
                None if item.rule.mixed => &mut found.missing_mixed,
                None => &mut found.missing_pure,
            };
            list.push(item.rule.name.clone());
        }
        found
    }

    fn place(&mut self, rule: &Arc<Rule>) -> usize {
        let entry = self.statements.entry(rule.key());
        let at = entry.index();
        entry.or_insert_with(|| {
            let axiom = self.axioms.iter().position(|axiom| axiom.rule.same_statement(rule));
            let is_given = axiom.is_some() || classify(rule).0 == Basis::Definition;
            let follows = is_given.then(|| axiom.into_iter().collect());
            Statement { rule: rule.clone(), follows, supports: Vec::new(), status: Status::OnlyTested }
        });
        at
    }

    fn support(&mut self, lemma: &Arc<RuleItem>) -> Option<Support> {
        let named = self.deriver.dependencies(lemma).ok()?;
        let needs = named.iter().map(|item| self.place(&item.rule)).collect();
        Some(Support { lemma: lemma.clone(), needs, applies: None })
    }

    /// `None` unless the derivation ran.
    fn as_run(&mut self, mut support: Support, finding: &Finding) -> Option<Support> {
        let applies: Vec<usize> = finding.applied.iter().map(|rule| self.place(rule)).collect();
        support.needs.extend(&applies);
        (finding.status == Status::Derived).then_some(Support { applies: Some(applies), ..support })
    }

    /// Finds which of the statements met so far follow. A derivation is run only once all that it names does.
    fn settle(&mut self, findings: &[Finding]) {
        loop {
            self.explore();
            let ready = |(at, statement): (usize, &Statement)| {
                let supports = statement.follows.is_none().then_some(&statement.supports)?;
                Some((at, supports.iter().position(|support| self.has_all(&support.needs))?))
            };
            let Some((at, which)) = self.statements.values().enumerate().find_map(ready) else { return };
            if let Some(axioms) = self.axioms_under(&self.statements[at].supports[which]) {
                self.statements[at].follows = Some(axioms);
                continue;
            }
            let support = self.statements[at].supports.remove(which);
            let known = findings.iter().find(|finding| Arc::ptr_eq(&finding.item, &support.lemma));
            let fresh = known.is_none().then(|| Finding::new(&support.lemma, None, self.deriver, self.options));
            let finding = known.or(fresh.as_ref()).expect("it is one or the other");
            match self.as_run(support, finding) {
                Some(support) => self.statements[at].supports.insert(which, support),
                None => self.statements[at].status = finding.status,
            }
        }
    }

    fn explore(&mut self) {
        while let Some((_, statement)) = self.statements.get_index(self.explored) {
            let library = self.deriver.engine.library();
            let lemmas = if statement.follows.is_some() { Vec::new() } else { library.lemmas_stating(&statement.rule) };
            for lemma in lemmas {
                match self.support(&lemma) {
                    Some(support) => self.statements[self.explored].supports.push(support),
                    None => self.statements[self.explored].status = Status::BadDerivation,
                }
            }
            self.explored += 1;
        }
    }

    fn has_all(&self, needs: &[usize]) -> bool {
        needs.iter().all(|&at| self.statements[at].follows.is_some())
    }

    fn axioms_under(&self, Support { needs, applies, .. }: &Support) -> Option<Axioms> {
        let applies = applies.as_ref().filter(|_| self.has_all(needs))?;
        Some(applies.iter().filter_map(|&at| self.statements[at].follows.as_ref()).flatten().copied().collect())
    }

    /// Under these statements, the built-in axioms that do not follow and the rules that have no derivation. If there
    /// is only a circle of lemmas, those.
    fn gaps(&self, needs: &[usize]) -> Vec<(String, Status)> {
        let (mut waiting, mut seen, mut gaps, mut lemmas) = (needs.to_vec(), HashSet::new(), Vec::new(), Vec::new());
        while let Some(at) = waiting.pop() {
            let Statement { rule, follows, supports, status } = &self.statements[at];
            if follows.is_none() && seen.insert(at) {
                let (basis, name) = classify(rule);
                let attempts =
                    supports.iter().filter(|support| basis != Basis::Axiom || !support.lemma.origin.built_in);
                waiting.extend(attempts.flat_map(|support| &support.needs));
                let list = if supports.is_empty() || basis == Basis::Axiom { &mut gaps } else { &mut lemmas };
                list.push((name, if supports.is_empty() { *status } else { Status::OnlyTested }));
            }
        }
        let mut gaps = if gaps.is_empty() { lemmas } else { gaps };
        gaps.sort();
        gaps
    }
}

/// How the built-in axioms stand with a library's own.
#[derive(Clone, Debug, Default)]
pub(crate) struct Completeness {
    /// The library's own.
    pub axioms: Vec<String>,
    /// Those of its own that are false. Then nothing follows.
    pub unsound: Vec<String>,
    pub kept: Vec<String>,
    pub derived: Vec<String>,
    pub missing_pure: Vec<String>,
    pub missing_mixed: Vec<String>,
}

impl Completeness {
    pub fn holds_for_pure_maps(&self) -> bool {
        self.unsound.is_empty() && self.missing_pure.is_empty()
    }

    pub fn holds(&self) -> bool {
        self.holds_for_pure_maps() && self.missing_mixed.is_empty()
    }

    pub fn missing(&self) -> Vec<&str> {
        self.missing_pure.iter().chain(&self.missing_mixed).map(String::as_str).collect()
    }
}

impl fmt::Display for Completeness {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if !self.unsound.is_empty() {
            return write!(f, "The axioms are refused, since these are false: {}.", self.unsound.join(", "));
        }
        let (axioms, kept, missing) = (counted(self.axioms.len(), "axiom"), self.kept.len(), self.missing());
        let total = kept + self.derived.len() + missing.len();
        let derived = if self.derived.is_empty() { "none".to_owned() } else { self.derived.join(", ") };
        writeln!(f, "The theory has {axioms}. Of the {total} built-in ones it keeps {kept}, and derives {derived}.")?;
        if !missing.is_empty() {
            write!(f, "Not shown to follow: {}.", missing.join(", "))?;
        }
        match self.holds_for_pure_maps() {
            true if missing.is_empty() => f.write_str(
                "So it is complete too: it proves every true equation between diagrams, as pure maps or as channels.",
            ),
            true => f.write_str(
                "\nThose are about channels. So it is complete for pure maps: it proves every true equation between them.",
            ),
            false => Ok(()),
        }
    }
}
