//! A lemma's own derivation, and a library's as one document.

use std::sync::Arc;

use hashbrown::HashSet;

use super::{Error, Reader};
use crate::draw::{Article, left_ports};
use crate::prover::{LemmaError, LemmaProof, LemmaProver, Sizes};
use crate::rule::{Callable, Item, Library, RuleItem};
use crate::symbolic::Assumptions;
use crate::syntax::suggestion;

/// A rule of a library, with its derivation if it is a lemma that has one.
pub(crate) struct Derived {
    pub item: Arc<RuleItem>,
    pub proof: Option<Result<LemmaProof, LemmaError>>,
}

impl Derived {
    /// Whether it has a derivation that does not work.
    pub fn has_failed(&self) -> bool {
        matches!(self.proof, Some(Err(LemmaError::Failed(..))))
    }

    /// `None` if it has no derivation.
    pub fn form(&self) -> Option<&'static str> {
        Some(match self.proof.as_ref()? {
            Ok(proof) if proof.choices.is_empty() => "general",
            Ok(_) => "instance",
            Err(LemmaError::NoInstance) => "no instance",
            Err(LemmaError::Failed(..)) => "failed",
        })
    }

    pub fn article(&self) -> Article<'_> {
        let remark = match &self.proof {
            Some(Ok(proof)) => proof.remark(),
            Some(Err(LemmaError::NoInstance)) => "No instance meets its guard at this prime and these sizes.".into(),
            Some(Err(LemmaError::Failed(..))) => "Its derivation fails.".into(),
            None => String::new(),
        };
        let proof = self.proof.as_ref().and_then(|proof| proof.as_ref().ok());
        Article { item: &self.item, proof: proof.map(|proof| &proof.checked), remark }
    }
}

impl LemmaProof {
    /// As a `.proof` file, which says in a comment what it is.
    pub(crate) fn file(&self, item: &RuleItem) -> String {
        let title = format!("The derivation of `{}`. {}", item.rule.name, self.remark());
        self.text.replacen('\n', &format!("\n# {}\n", title.trim_end()), 1)
    }
}

/// The reader's prime, assumptions and settings narrow the claim.
impl Reader {
    pub(crate) fn derive(&self, library: &Library, name: &str, sizes: &Sizes) -> Result<Derived, Error> {
        let item = match library.callable(name)? {
            Some(Callable::Rule(item)) if item.derived => item,
            Some(_) => {
                return Err(Error::input(format_args!("`{name}` has no derivation; only a lemma with `by` has one")));
            }
            None => {
                let help = suggestion(name, library.callable_names());
                let help = help.unwrap_or_else(|| "`zxp rules --kind lemma` lists them".into());
                return Err(Error::input(format_args!("there is no lemma called `{name}`; {help}")));
            }
        };
        check_names(sizes, &[&item], &format!("`{name}` has no"))?;
        let mut prover = LemmaProver::new(library, self.0.limits);
        match prover.prove(&item, sizes, &self.given()?, &left_ports(&item.rule)) {
            Ok(proof) => Ok(Derived { item, proof: Some(Ok(proof)) }),
            Err(error) => Err(Error::from(error).about(format_args!("`{name}`"))),
        }
    }

    /// Every rule that has been loaded, or else every built-in one, file by file. Files with no derivation come first.
    pub(crate) fn derive_all(&self, library: &Library, sizes: &Sizes) -> Result<Vec<Derived>, Error> {
        let is_own = library.loaded().next().is_some();
        let items = library.items()?;
        let mut rules: Vec<_> =
            items.iter().filter_map(Item::as_rule).filter(|x| x.origin.built_in != is_own).collect();
        check_names(sizes, &rules, "no rule has a")?;
        let derives: HashSet<_> = rules.iter().filter(|item| item.derived).map(|item| item.origin.file()).collect();
        rules.sort_by_key(|item| derives.contains(item.origin.file()));
        let given = self.given()?;
        if !given.variables.is_empty() {
            return Err(Error::input(
                "each lemma has variables of its own, so with `--all` none can be set or assumed",
            ));
        }
        let mut prover = LemmaProver::new(library, self.0.limits);
        let derived = |item: &Arc<RuleItem>| Derived {
            item: item.clone(),
            proof: item.derived.then(|| prover.prove(item, sizes, &given, &left_ports(&item.rule))),
        };
        Ok(rules.into_iter().map(derived).collect())
    }

    fn given(&self) -> Result<Assumptions, Error> {
        let mut given = Assumptions { prime: self.0.prime, ..Assumptions::default() };
        let settings = self.2.settings.iter().map(|(name, value)| format!("{name} == {value}"));
        for guard in self.2.guards.iter().cloned().chain(settings) {
            given.add_text(&guard, &self.0.limits)?;
        }
        Ok(given)
    }
}

fn check_names(sizes: &Sizes, rules: &[&Arc<RuleItem>], lack: &str) -> Result<(), Error> {
    let known = || rules.iter().flat_map(|item| Sizes::names(&item.rule));
    match sizes.named.iter().find(|(name, _)| known().all(|known| known != name)) {
        Some((name, _)) => {
            let names = known().collect::<Vec<_>>().join(", ");
            let help = (rules.len() == 1 && !names.is_empty()).then(|| format!("it has {names}"));
            Err(Error::input(format_args!("{lack} family or rest `{name}`")).with_help(help))
        }
        None => Ok(()),
    }
}
