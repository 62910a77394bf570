//! What a library takes for granted.

use std::sync::Arc;

use super::{BUILT_IN, Library};
use crate::rule::{Keyword, RuleItem};
use crate::syntax::Diagnostics;

impl Library {
    /// The built-in axioms, or the built-in definitions, shadowed or not.
    pub(crate) fn built_in_rules(keyword: Keyword) -> impl Iterator<Item = Arc<RuleItem>> {
        let entries = BUILT_IN.entries().filter(move |entry| entry.keyword == Some(keyword));
        entries.filter_map(|entry| entry.item().ok()?.as_rule().cloned())
    }

    /// The axioms and the definitions, short of those that cannot be called because another item has their name.
    pub(crate) fn foundations(&self) -> Result<Vec<Arc<RuleItem>>, Diagnostics> {
        let axioms = self
            .own_axioms
            .as_ref()
            .map_or_else(|| Library::built_in_rules(Keyword::Axiom).collect(), |own| own.to_vec());
        let mut callable = Vec::new();
        for item in axioms.into_iter().chain(Library::built_in_rules(Keyword::Define)) {
            callable.extend(self.rule(&item.rule.name)?.filter(|named| named.rule.same_statement(&item.rule)));
        }
        Ok(callable)
    }
}
