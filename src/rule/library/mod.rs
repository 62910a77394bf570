//! Named items, built in or loaded.

mod built_in;
mod load;
#[cfg(test)]
mod tests;
mod theory;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use built_in::BUILT_IN;
use indexmap::IndexMap;
use load::Loaded;
pub(crate) use load::{LoadError, library_files};

use super::{Callable, Derivation, Item, Namespace, Rule, RuleItem, ShapeItem};
use crate::limits::Limits;
use crate::syntax::{Diagnostics, Report, Source};

/// Rules, strategies, shapes and tests by name.
///
/// Names are looked up when they are used, so a loaded item takes the place of a built-in one everywhere.
#[derive(Clone, Debug)]
pub struct Library {
    /// The loaded items of each namespace.
    loaded: Arc<[IndexMap<String, Item>; Namespace::COUNT]>,
    files: Arc<BTreeSet<PathBuf>>,
    /// The rules that take the place of the built-in axioms, if any do.
    own_axioms: Option<Arc<[Arc<RuleItem>]>>,
}

impl Library {
    /// The calculus, its lemmas and its strategies.
    pub fn built_in() -> Library {
        Library { loaded: Arc::default(), files: Arc::default(), own_axioms: None }
    }

    /// Loads a file, or every `.rules` file under a folder, with their imports, and gives their items in order.
    /// They shadow earlier items of the same name. After an error the library is as it was.
    pub(crate) fn load_path(&mut self, path: &Path, limits: &Limits) -> Result<Vec<Item>, LoadError> {
        Ok(self.add(load::path(path, limits)?))
    }

    /// As [`Self::load_path`]. The source's name is the path that its imports are relative to.
    pub(crate) fn load_source(&mut self, source: &Arc<Source>, limits: &Limits) -> Result<Vec<Item>, Diagnostics> {
        self.load_confined(source, limits, &|_| true)
    }

    /// As [`Self::load_source`], but no file is imported that `may_import` refuses.
    pub(crate) fn load_confined(
        &mut self,
        source: &Arc<Source>,
        limits: &Limits,
        may_import: &dyn Fn(&Path) -> bool,
    ) -> Result<Vec<Item>, Diagnostics> {
        Ok(self.add(load::source(source, limits, may_import)?))
    }

    /// The canonical path of every file that was loaded or imported.
    pub(crate) fn files(&self) -> impl Iterator<Item = &PathBuf> {
        self.files.iter()
    }

    pub(crate) fn loaded(&self) -> impl Iterator<Item = &Item> {
        self.loaded.iter().flat_map(IndexMap::values)
    }

    pub(crate) fn is_built_in_file(name: &str) -> bool {
        built_in::FILES.iter().any(|file| file.0 == name)
    }

    fn add(&mut self, Loaded { items, files }: Loaded) -> Vec<Item> {
        Arc::make_mut(&mut self.files).extend(files);
        let loaded = Arc::make_mut(&mut self.loaded);
        for item in &items {
            loaded[item.namespace() as usize].insert(item.name().to_owned(), item.clone());
        }
        items
    }

    pub(crate) fn item(&self, namespace: Namespace, name: &str) -> Result<Option<Item>, Diagnostics> {
        match self.loaded[namespace as usize].get(name) {
            Some(item) => Ok(Some(item.clone())),
            None => BUILT_IN.get(namespace, name).map(|entry| entry.item().cloned()).transpose(),
        }
    }

    pub(crate) fn callable(&self, name: &str) -> Result<Option<Callable>, Diagnostics> {
        Ok(match self.item(Namespace::Callable, name)? {
            Some(Item::Rule(rule)) => Some(Callable::Rule(rule)),
            Some(Item::Strategy(strategy)) => Some(Callable::Strategy(strategy)),
            _ => None,
        })
    }

    pub(crate) fn rule(&self, name: &str) -> Result<Option<Arc<RuleItem>>, Diagnostics> {
        Ok(self.item(Namespace::Callable, name)?.and_then(|item| item.as_rule().cloned()))
    }

    pub(crate) fn shape(&self, name: &str) -> Result<Option<Arc<ShapeItem>>, Diagnostics> {
        Ok(match self.item(Namespace::Shape, name)? {
            Some(Item::Shape(shape)) => Some(shape),
            _ => None,
        })
    }

    /// `None` for a rule with no `by`. A built-in lemma's is compiled on the first call.
    pub(crate) fn derivation(&self, item: &RuleItem) -> Result<Option<Arc<Derivation>>, Diagnostics> {
        item.derived.then(|| item.derivation.get_or_init(|| built_in::derivation(item)).clone()).transpose()
    }

    /// Every item that is not shadowed: the built-in ones, then the loaded ones, in the order of their files.
    pub(crate) fn items(&self) -> Result<Vec<Item>, Diagnostics> {
        let mut report = Report::default();
        let visible =
            BUILT_IN.entries().filter(|entry| !self.loaded[entry.namespace as usize].contains_key(entry.name));
        let mut items: Vec<Item> = visible.filter_map(|entry| report.take(entry.item()).cloned()).collect();
        let mut files: IndexMap<&str, Vec<&Item>> = IndexMap::new();
        for item in self.loaded() {
            files.entry(item.origin().file()).or_default().push(item);
        }
        for mut file in files.into_values() {
            file.sort_by_key(|item| item.origin().span.range.start);
            items.extend(file.into_iter().cloned());
        }
        report.finish(items)
    }

    /// The items whose names or doc comments hold all the words, in any case.
    pub(crate) fn mentioning(&self, words: &[String]) -> Result<Vec<Item>, Diagnostics> {
        let holds = |item: &Item| {
            let text = format!("{} {}", item.name(), item.origin().doc).to_lowercase();
            words.iter().all(|word| text.contains(&word.to_lowercase()))
        };
        Ok(self.items()?.into_iter().filter(holds).collect())
    }

    pub(crate) fn names(&self, namespace: Namespace) -> Vec<&str> {
        let loaded = &self.loaded[namespace as usize];
        let built_in = BUILT_IN.entries().filter(|entry| entry.namespace == namespace).map(|entry| entry.name);
        built_in.filter(|name| !loaded.contains_key(*name)).chain(loaded.keys().map(String::as_str)).collect()
    }

    pub(crate) fn callable_names(&self) -> Vec<&str> {
        self.names(Namespace::Callable)
    }

    pub(crate) fn shape_names(&self) -> Vec<&str> {
        self.names(Namespace::Shape)
    }

    /// The built-in rule with the same statement, shadowed or not. An axiom or definition comes before a lemma.
    pub(crate) fn built_in_rule(rule: &Rule) -> Option<Arc<RuleItem>> {
        BUILT_IN.by_statement(rule).cloned()
    }
}
