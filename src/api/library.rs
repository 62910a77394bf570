//! Choosing a library's items, and checking them.

use std::path::Path;

use super::Error;
use crate::audit::{Audit, Requirement};
use crate::draw::{DrawOptions, Picture};
use crate::rule::{Callable, Direction, Item, Library, Namespace};
use crate::syntax::suggestion;

impl Library {
    /// A name may belong to a rule or strategy, a shape and a test at once.
    pub(crate) fn named(&self, name: &str) -> Result<Vec<Item>, Error> {
        let items = Namespace::ALL.into_iter().filter_map(|namespace| self.item(namespace, name).transpose());
        let items: Vec<Item> = items.collect::<Result<_, _>>()?;
        if !items.is_empty() {
            return Ok(items);
        }
        let help = match suggestion(name, Namespace::ALL.into_iter().flat_map(|namespace| self.names(namespace))) {
            Some(help) => help,
            None if Path::new(name).exists() => {
                format!("to list a library, use `zxp rules --rules {name} --file {name}`")
            }
            None => "`zxp rules` lists them all".to_owned(),
        };
        Err(Error::input(format_args!("no item is called `{name}`")).with_help(Some(help)))
    }

    /// A rule as an equation; `~NAME` is from right to left.
    pub(crate) fn picture(&self, name: &str, options: &DrawOptions) -> Result<Picture, Error> {
        let (name, direction) =
            name.strip_prefix('~').map_or((name, Direction::Forward), |name| (name, Direction::Backward));
        match self.callable(name)? {
            Some(Callable::Rule(item)) => Ok(Picture::of_rule(&item.rule, direction, options)?),
            Some(Callable::Strategy(_)) => {
                Err(Error::input(format_args!("`{name}` is a strategy, and only a rule has a picture")))
            }
            None => {
                let help = suggestion(name, self.callable_names()).unwrap_or_else(|| "`zxp rules` lists them".into());
                Err(Error::input(format_args!("there is no rule called `{name}`; {help}")))
            }
        }
    }

    /// The items of these names, or else the loaded ones, or else the built-in ones.
    pub(crate) fn to_check(&self, names: &[String]) -> Result<Vec<Item>, Error> {
        let mut items = self.items()?;
        items.retain(|item| !item.origin().built_in || !names.is_empty() || self.loaded().next().is_none());
        Library::only(items, names)
    }

    /// Those of these names, or all if there is none.
    pub(crate) fn only(mut items: Vec<Item>, names: &[String]) -> Result<Vec<Item>, Error> {
        if let Some(name) = names.iter().find(|name| items.iter().all(|item| item.name() != *name)) {
            let help = suggestion(name, items.iter().map(Item::name)).map_or(String::new(), |help| format!("; {help}"));
            return Err(Error::input(format_args!("the library has no item `{name}`{help}")));
        }
        items.retain(|item| names.is_empty() || names.iter().any(|name| name == item.name()));
        Ok(items)
    }
}

impl Audit {
    /// Whether the library passes. There is no answer if something could not be checked.
    pub(crate) fn passes(&self, required: &[Requirement]) -> Result<bool, Error> {
        if self.is_incomplete() {
            return Err(Error::input("the check is incomplete, because of the errors above"));
        }
        let is_met = self.shortfalls(required).next().is_none();
        Ok(is_met && !self.findings.iter().any(|finding| finding.status.is_failure()))
    }

    /// A line for each requirement that is not met. With axioms of one's own, all else has to be derived.
    pub(crate) fn shortfalls(&self, required: &[Requirement]) -> impl Iterator<Item = String> {
        let is_implied = self.completeness.is_some() && !required.contains(&Requirement::Derived);
        required.iter().copied().chain(is_implied.then_some(Requirement::Derived)).filter_map(|level| {
            let short = self.findings.iter().filter(|one| !one.meets(level));
            let names: Vec<&str> = short.map(|one| &*one.item.rule.name).collect();
            if let (Requirement::Complete, Some(completeness)) = (level, &self.completeness) {
                let missing = Some(completeness.missing().join(", ")).filter(|names| !names.is_empty())?;
                return Some(format!("required to follow from the axioms, and not derived: {missing}"));
            }
            let word = format!("{level:?}").to_lowercase();
            (!names.is_empty()).then(|| format!("required to be {word}, and not: {}", names.join(", ")))
        })
    }
}
