//! Finds lemmas in a library by what they state.

use std::sync::Arc;

use hashbrown::HashMap;

use super::Obstacle;
use crate::limits::Limits;
use crate::proof::{Basis, classify};
use crate::rule::{Item, Library, Rule, RuleItem, StatementKey, parse_statement};
use crate::syntax::{Source, Span};

/// The equations that say what merging a written `E` edge does.
#[derive(Clone, Copy)]
pub(super) enum EdgeLaw {
    Sum,
    Zero,
}

impl EdgeLaw {
    fn statement(self) -> &'static str {
        match self {
            EdgeLaw::Sum => {
                "lemma edge_sum { u: Z(a, b) -H(s)- v: Z(c, d); u -H(t)- v; u -- xs...; v -- ys...; scalar sqrt(p) \
                 = u: Z(a, b) -H(s + t)- v: Z(c, d); u -- xs...; v -- ys... }"
            }
            EdgeLaw::Zero => {
                "lemma edge_zero { u: Z(a, b) -H(0)- v: Z(c, d); u -- xs...; v -- ys...; scalar sqrt(p) \
                 = u: Z(a, b); v: Z(c, d); u -- xs...; v -- ys... }"
            }
        }
    }
}

/// The library's rule for a law, whose nodes are u and v.
pub(super) struct Law {
    pub rule: Arc<Rule>,
    /// For each of its variables, the place in `a, b, c, d, s, t`.
    pub places: Vec<usize>,
}

/// What a step's rule stands for.
#[derive(Clone)]
pub(super) enum Behind {
    /// An axiom or a definition, as the expansion states it.
    Given(Arc<Rule>),
    /// The lemmas that may derive it, in the order to try them.
    Lemmas(Arc<[Arc<RuleItem>]>),
}

pub(super) struct Lemmas<'a> {
    library: &'a Library,
    /// What each rule met so far stands for. The rules are held so that no other takes an address.
    by_address: HashMap<usize, (Arc<Rule>, Behind)>,
    /// The first derived lemma with each statement. Listing them reads the whole library, so it waits for a need.
    derived: Option<HashMap<StatementKey, Arc<RuleItem>>>,
    laws: [Option<Law>; 2],
}

impl<'a> Lemmas<'a> {
    pub fn new(library: &'a Library) -> Lemmas<'a> {
        Lemmas { library, by_address: HashMap::new(), derived: None, laws: [None, None] }
    }

    pub fn behind(&mut self, rule: &Arc<Rule>) -> Result<Behind, Obstacle> {
        let address = Arc::as_ptr(rule).addr();
        if let Some((_, known)) = self.by_address.get(&address) {
            return Ok(known.clone());
        }
        let behind = if self.library.has_own_axioms() { self.in_theory(rule)? } else { self.in_calculus(rule)? };
        self.by_address.insert(address, (rule.clone(), behind.clone()));
        Ok(behind)
    }

    fn in_calculus(&mut self, rule: &Arc<Rule>) -> Result<Behind, Obstacle> {
        let lemma = match classify(rule) {
            // Only the name tells a user's lemma that restates an axiom from the axiom, which its derivation may use.
            (Basis::Axiom | Basis::Definition, _) => {
                self.library.rule(&rule.name)?.filter(|item| item.derived && item.rule.same_statement(rule))
            }
            (basis, name) => Some(self.find(rule)?.ok_or_else(|| {
                Obstacle::Cause(match basis {
                    Basis::Lemma => format!("the lemma `{name}` is only tested: it has no derivation"),
                    _ => format!("`{name}` has no derivation: give a lemma with its statement and a `by` in `--rules`"),
                })
            })?),
        };
        Ok(lemma.map_or_else(|| Behind::Given(rule.clone()), |lemma| Behind::Lemmas([lemma].into())))
    }

    fn in_theory(&self, rule: &Arc<Rule>) -> Result<Behind, Obstacle> {
        if let Some(axiom) = self.library.axiom_stating(rule) {
            return Ok(Behind::Given(axiom.rule.clone()));
        }
        match (classify(rule), self.library.lemmas_stating(rule)) {
            ((Basis::Definition, _), _) => Ok(Behind::Given(rule.clone())),
            ((_, name), lemmas) if lemmas.is_empty() => {
                Err(Obstacle::Cause(format!("`{name}` is not one of the axioms, and no lemma derives its statement")))
            }
            (_, lemmas) => Ok(Behind::Lemmas(lemmas.into())),
        }
    }

    fn find(&mut self, rule: &Rule) -> Result<Option<Arc<RuleItem>>, Obstacle> {
        if let Some(built_in) = Library::built_in_rule(rule) {
            // A user's lemma that takes the place of the built-in one brings its own derivation.
            let mut candidates = self.library.rule(&built_in.rule.name)?.into_iter().chain([built_in]);
            if let Some(item) = candidates.find(|item| item.derived && item.rule.same_statement(rule)) {
                return Ok(Some(item));
            }
        }
        if self.derived.is_none() {
            let lemmas = self.library.items()?.into_iter().rev().filter_map(|item| match item {
                Item::Rule(item) if item.derived => Some((item.rule.key(), item)),
                _ => None,
            });
            self.derived = Some(lemmas.collect());
        }
        Ok(self.derived.as_ref().and_then(|derived| derived.get(&rule.key())).cloned())
    }

    pub fn law(&mut self, law: EdgeLaw) -> Result<&Law, Obstacle> {
        let found = match self.laws[law as usize].take() {
            Some(known) => known,
            None => self.find_law(law.statement())?,
        };
        Ok(self.laws[law as usize].insert(found))
    }

    fn find_law(&mut self, statement: &'static str) -> Result<Law, Obstacle> {
        let source = Source::new("<built in>", statement);
        let wanted = parse_statement(&Span::new(&source, 0..statement.len()), &Limits::default())?;
        let item = self.find(&wanted)?.or_else(|| Library::built_in_rule(&wanted));
        let item = item.ok_or_else(|| Obstacle::Cause(format!("merging H-edges needs `{statement}`")))?;
        let places = wanted.symbols.vars.iter().filter_map(|var| "abcdst".find(&var.name)).collect();
        Ok(Law { rule: item.rule.clone(), places })
    }
}
