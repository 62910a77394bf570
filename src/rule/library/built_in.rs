//! The library in the binary. Start-up only finds its items; each is parsed when it is first used.

use std::sync::{Arc, LazyLock, OnceLock};

use hashbrown::HashMap;

use crate::limits::Limits;
use crate::rule::compile::Compiled;
use crate::rule::{Derivation, Item, Keyword, Namespace, Rule, RuleItem};
use crate::syntax::item::{self, ItemKind};
use crate::syntax::{self, Diagnostic, Diagnostics, Source, Span};

/// The path and text of each file.
pub(super) const FILES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/built_in_rules.rs"));

pub(super) static BUILT_IN: LazyLock<BuiltIn> = LazyLock::new(BuiltIn::index);

pub(super) struct BuiltIn {
    entries: Vec<Entry>,
    places: [HashMap<&'static str, usize>; Namespace::COUNT],
}

pub(super) struct Entry {
    pub namespace: Namespace,
    pub name: &'static str,
    pub keyword: Option<Keyword>,
    /// From the item's first word to the next item.
    text: Span,
    item: OnceLock<Result<Item, Diagnostics>>,
}

impl BuiltIn {
    fn index() -> BuiltIn {
        let mut index = BuiltIn { entries: Vec::new(), places: Default::default() };
        for &(path, text) in FILES {
            let source = Source::new(path, text);
            for (heading, range) in syntax::outline(text) {
                // Every file is present, so an import adds nothing.
                let Some(heading) = heading.filter(|heading| heading.keyword != "import") else { continue };
                let namespace = match heading.keyword {
                    "shape" => Namespace::Shape,
                    "test" => Namespace::Test,
                    _ => Namespace::Callable,
                };
                index.places[namespace as usize].insert(heading.name, index.entries.len());
                index.entries.push(Entry {
                    namespace,
                    name: heading.name,
                    keyword: Keyword::from_word(heading.keyword),
                    text: Span::new(&source, range),
                    item: OnceLock::new(),
                });
            }
        }
        index
    }

    pub fn entries(&self) -> impl Iterator<Item = &Entry> {
        self.entries.iter()
    }

    pub fn get(&self, namespace: Namespace, name: &str) -> Option<&Entry> {
        self.places[namespace as usize].get(name).map(|&place| &self.entries[place])
    }

    /// The name is only a hint, which saves compiling every lemma.
    pub fn by_statement(&self, rule: &Rule) -> Option<&Arc<RuleItem>> {
        let is_trusted = |entry: &&Entry| matches!(entry.keyword, Some(Keyword::Axiom | Keyword::Define));
        let namesake = self.get(Namespace::Callable, &rule.name);
        let trusted = namesake.into_iter().chain(self.entries()).filter(is_trusted);
        let candidates = trusted.chain(namesake).chain(self.entries()).filter(|entry| entry.keyword.is_some());
        candidates.filter_map(|entry| entry.item().ok()?.as_rule()).find(|item| item.rule.same_statement(rule))
    }
}

impl Entry {
    pub fn item(&self) -> Result<&Item, Diagnostics> {
        self.item.get_or_init(|| self.compile()).as_ref().map_err(Diagnostics::clone)
    }

    fn compile(&self) -> Result<Item, Diagnostics> {
        let limits = Limits::default();
        if self.keyword.is_none() {
            return Item::compile(parse(&self.text)?, true, &limits)?.ok_or_else(|| not_one_item(&self.text));
        }
        let (equation, span) = syntax::parse_leading_equation(&self.text, &limits)?;
        let derived = span.range.end > equation.span.range.end;
        let origin = crate::rule::Origin::new(equation.name.clone(), span, true);
        Ok(Item::Rule(Arc::new(RuleItem::new(origin, Compiled::new(&equation)?, derived))))
    }
}

pub(super) fn derivation(item: &RuleItem) -> Result<Arc<Derivation>, Diagnostics> {
    match parse(&item.origin.span)?.kind {
        ItemKind::Rule(equation, links) => Ok(Arc::new(Compiled::new(&equation)?.derivation(links)?)),
        _ => Err(not_one_item(&item.origin.span)),
    }
}

fn parse(text: &Span) -> Result<item::Item, Diagnostics> {
    let [item] = syntax::parse_items(text, &Limits::default())?.try_into().map_err(|_| not_one_item(text))?;
    Ok(item)
}

fn not_one_item(text: &Span) -> Diagnostics {
    Diagnostic::new(text, "each built-in item must start in the first column").into()
}
