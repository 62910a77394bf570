//! The library that a workbench uses, and which of its rules are false.

use std::path::Path;
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use hashbrown::{HashMap, HashSet};
use serde::Serialize;

use super::record::{Statements, steps};
use crate::api::Error;
use crate::audit::{Audit, AuditOptions, Finding, refutation_of};
use crate::limits::Limits;
use crate::proof::Event;
use crate::rewrite::Probe;
use crate::rule::{Direction, Item, Library, RuleItem};
use crate::strategy::Engine;
use crate::syntax::{Diagnostic, Source, decode};

type Probes = Rc<Vec<(Arc<RuleItem>, Direction, Probe)>>;

pub(crate) struct Rulebook {
    pub library: Library,
    pub limits: Limits,
    /// The library without the text that is being written.
    base: Library,
    pub(super) engine: Engine,
    pub(super) statements: Statements,
    pub(super) interrupt: Arc<AtomicBool>,
    probes: Option<Probes>,
    /// By statement, whether a rule has a counterexample.
    falsity: HashMap<String, bool>,
}

/// A rule or a strategy that a user may call.
#[derive(Debug, Serialize)]
pub(crate) struct Entry {
    name: String,
    keyword: &'static str,
    doc: String,
    /// That of a rule.
    statement: Option<String>,
    built_in: bool,
    /// Whether a strategy has any.
    has_parameters: bool,
    /// The rule itself if it is false, or the false rules that a strategy can apply.
    false_rules: Vec<String>,
}

/// What `check` says of the loaded items.
#[derive(Debug)]
pub(crate) struct RulesReport {
    pub verdicts: Vec<RuleVerdict>,
    pub errors: Vec<Diagnostic>,
    pub warnings: Vec<Diagnostic>,
}

#[derive(Debug, Serialize)]
pub(crate) struct RuleVerdict {
    name: String,
    standing: String,
    evidence: String,
    is_failure: bool,
    /// The counterexample, or where the derivation fails.
    details: Option<String>,
}

fn is_public(item: &Item) -> bool {
    !item.origin().built_in || !item.origin().file().contains("/private/")
}

impl Rulebook {
    /// Long work ends with an error once the flag is set.
    pub fn new(base: &Library, limits: Limits, interrupt: Arc<AtomicBool>) -> Rulebook {
        let (library, engine) = (base.clone(), Engine::new(base, limits));
        let (statements, falsity) = Default::default();
        let mut book =
            Rulebook { library, limits, base: base.clone(), engine, statements, interrupt, probes: None, falsity };
        book.restart();
        book
    }

    /// Forgets whatever work that was stopped may have left half done.
    pub fn restart(&mut self) {
        self.engine = Engine::new(&self.library, self.limits);
        self.engine.stop_at(Some(self.interrupt.clone()));
    }

    /// Puts a text in place of the last. Its imports are relative to `name`. After an error the rules are as they were.
    pub fn load(&mut self, name: &str, text: &str, may_import: &dyn Fn(&Path) -> bool) -> Result<(), Error> {
        let mut library = self.base.clone();
        library.load_confined(&Source::new(name, decode::tidy(text).into_owned()), &self.limits, may_import)?;
        self.library = library;
        self.restart();
        let mut kept: HashMap<_, _> = HashMap::new();
        let old = self.probes.take().and_then(Rc::into_inner).unwrap_or_default();
        kept.extend(old.into_iter().map(|(item, direction, probe)| ((Arc::as_ptr(&item), direction), (item, probe))));
        self.probes = Some(self.plan(|item, direction| kept.remove(&(Arc::as_ptr(item), direction)).map(|old| old.1))?);
        Ok(())
    }

    pub(super) fn probes(&mut self) -> Result<Probes, Error> {
        let probes = self.probes.clone().map_or_else(|| self.plan(|_, _| None), Ok)?;
        Ok(self.probes.insert(probes).clone())
    }

    fn plan(&self, mut known: impl FnMut(&Arc<RuleItem>, Direction) -> Option<Probe>) -> Result<Probes, Error> {
        let items = self.library.items()?;
        let rules = items.iter().filter(|item| is_public(item)).filter_map(Item::as_rule);
        let both = rules.flat_map(|item| [(item, Direction::Forward), (item, Direction::Backward)]);
        let probe =
            |(item, way)| (Arc::clone(item), way, known(item, way).unwrap_or_else(|| Probe::new(&item.rule, way)));
        Ok(Rc::new(both.map(probe).collect()))
    }

    pub(super) fn is_false(&mut self, item: &RuleItem) -> bool {
        let limits = self.limits;
        !item.origin.built_in
            && *self.falsity.entry_ref(&item.rule.statement).or_insert_with(|| refutation_of(item, limits).is_some())
    }

    /// A rule that is not in the library came from a checked proof, or was judged when the move was first made.
    pub(super) fn false_rules_in(&mut self, events: &[Event]) -> Vec<String> {
        let (mut seen, mut names) = (HashSet::new(), Vec::new());
        for rule in steps(events)
            .filter_map(|step| Some(&step.application.as_ref()?.rule))
            .filter(|rule| seen.insert(Arc::as_ptr(rule)))
        {
            let item =
                self.library.rule(&rule.name).ok().flatten().filter(|item| item.rule.statement == rule.statement);
            if item.map_or(self.falsity.get(&rule.statement) == Some(&true), |item| self.is_false(&item)) {
                names.push(rule.name.clone());
            }
        }
        names
    }

    pub fn catalogue(&mut self) -> Result<Vec<Entry>, Error> {
        let items = self.library.items()?;
        let rules = items.iter().filter_map(Item::as_rule);
        let wrong: Vec<&str> = rules.filter(|item| self.is_false(item)).map(|item| &*item.rule.name).collect();
        let is_pipeline_wrong = self.library.replacements().next().is_some();
        let entry = |item: &Item| {
            let (used, has_parameters) = match item {
                Item::Rule(rule) => (vec![rule.clone()], false),
                Item::Strategy(strategy) => {
                    let mut engine = Engine::new(&self.library, self.limits);
                    if !wrong.is_empty() && (is_pipeline_wrong || !strategy.origin.built_in) {
                        // Its errors are for `check` to report.
                        let _ = engine.check_strategy(strategy);
                    }
                    (engine.rules_called(), !strategy.parameters.is_empty())
                }
                Item::Shape(_) | Item::Test(_) => return None,
            };
            let used = used.iter().filter(|rule| !rule.origin.built_in).map(|rule| rule.rule.name.clone());
            Some(Entry {
                name: item.name().to_owned(),
                keyword: item.keyword(),
                doc: item.origin().doc.replace('\n', " "),
                statement: item.as_rule().map(|item| item.rule.statement.clone()),
                built_in: item.origin().built_in,
                has_parameters,
                false_rules: used.filter(|name| wrong.contains(&&**name)).collect(),
            })
        };
        Ok(items.iter().filter(|item| is_public(item)).filter_map(entry).collect())
    }

    /// Calls `starting` with each item's name.
    pub fn check(&self, mut starting: impl FnMut(&str)) -> Result<RulesReport, Error> {
        let mut items = self.library.items()?;
        items.retain(|item| !item.origin().built_in);
        let options = AuditOptions { limits: self.limits, ..AuditOptions::default() };
        let Audit { mut errors, warnings, findings, .. } =
            Audit::run(&self.library, &items, &options, |item| starting(item.name()));
        let verdict = |finding: &Finding| RuleVerdict {
            name: finding.item.rule.name.clone(),
            standing: finding.standing().to_owned(),
            evidence: finding.evidence(),
            is_failure: finding.status.is_failure(),
            details: finding.refutation_text().or_else(|| finding.fault_text()),
        };
        errors.extend(findings.iter().filter(|finding| finding.status.is_failure()).map(
            |Finding { item, refutation, .. }| {
                let fault = refutation
                    .as_ref()
                    .map_or("has a derivation that fails".to_owned(), |at| format!("is false at {}", at.instance));
                Diagnostic::new(&item.origin.name.span, format_args!("`{}` {fault}", item.rule.name))
            },
        ));
        Ok(RulesReport { verdicts: findings.iter().map(verdict).collect(), errors, warnings })
    }
}
