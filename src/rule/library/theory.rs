//! What a library takes for granted.

use std::sync::Arc;

use super::{BUILT_IN, Library};
use crate::rule::{Item, Keyword, Rule, RuleItem};
use crate::syntax::{Diagnostics, is_letter};

impl Library {
    /// The built-in rules of one keyword, shadowed or not.
    pub(crate) fn built_in_rules(keyword: Keyword) -> impl Iterator<Item = Arc<RuleItem>> {
        let entries = BUILT_IN.entries().filter(move |entry| entry.keyword == Some(keyword));
        entries.filter_map(|entry| entry.item().ok()?.as_rule().cloned())
    }

    /// Makes the axioms those of the rules that have no derivation, or are called axioms.
    pub(crate) fn set_axioms(&mut self, items: &[Item]) {
        let mut known: Vec<Arc<RuleItem>> = Library::built_in_rules(Keyword::Define).collect();
        let definitions = known.len();
        for item in items.iter().filter_map(Item::as_rule) {
            let is_new = known.iter().all(|other| !other.rule.same_statement(&item.rule));
            if is_new && (!item.derived || item.rule.keyword == Keyword::Axiom) {
                known.push(item.clone());
            }
        }
        self.own_axioms = Some(known[definitions..].into());
    }

    /// With axioms of its own, a library's rules are known by their statements alone, and a built-in lemma's derivation
    /// names the built-in items.
    pub(crate) fn has_own_axioms(&self) -> bool {
        self.own_axioms.is_some()
    }

    /// The library with the built-in axioms as its own, unless it has others.
    pub(crate) fn as_theory(&self) -> Library {
        Library { own_axioms: Some(self.axioms().into()), ..self.clone() }
    }

    pub(crate) fn axioms(&self) -> Vec<Arc<RuleItem>> {
        self.own_axioms.as_ref().map_or_else(|| Library::built_in_rules(Keyword::Axiom).collect(), |own| own.to_vec())
    }

    /// The one of its own axioms that has this statement.
    pub(crate) fn axiom_stating(&self, rule: &Rule) -> Option<&Arc<RuleItem>> {
        self.own_axioms.as_ref()?.iter().find(|axiom| axiom.rule.same_statement(rule))
    }

    /// The lemmas that have this statement and a derivation: the loaded ones, and then the built-in ones.
    ///
    /// An axiom that was left out stays out, so a built-in lemma that restates one counts only if it is named.
    pub(crate) fn lemmas_stating(&self, rule: &Rule) -> Vec<Arc<RuleItem>> {
        let is_axiom = Library::built_in_rule(rule).is_some_and(|item| item.rule.keyword == Keyword::Axiom);
        let words = || self.loaded().flat_map(|item| item.origin().span.text().split(|c| !is_letter(c)));
        let is_named = |name: &str| rule.name == name || words().any(|word| word == name);
        let built_in = Library::built_in_rules(Keyword::Lemma).filter(|item| item.rule.same_statement(rule));
        let built_in = built_in.filter(|item| !is_axiom || is_named(&item.rule.name));
        let lemmas = self.loaded().filter_map(Item::as_rule).cloned().chain(built_in);
        lemmas.filter(|item| item.derived && item.rule.same_statement(rule)).collect()
    }

    /// The axioms and the definitions, short of those that cannot be called because another item has their name.
    pub(crate) fn foundations(&self) -> Result<Vec<Arc<RuleItem>>, Diagnostics> {
        let mut callable = Vec::new();
        for item in self.axioms().into_iter().chain(Library::built_in_rules(Keyword::Define)) {
            callable.extend(self.rule(&item.rule.name)?.filter(|named| named.rule.same_statement(&item.rule)));
        }
        Ok(callable)
    }
}
