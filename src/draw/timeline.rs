//! The steps of a proof in one sequence, numbered from 1, with an equality's right side after its left.

use std::fmt;
use std::str::FromStr;

use crate::proof::{Basis, Chain, CheckedProof, Step};
use crate::rule::{Direction, Scope};

/// Where a step is: its chain, and the number of that chain's steps before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Place {
    pub chain: usize,
    pub index: usize,
}

pub(super) fn step_count(proof: &CheckedProof) -> usize {
    proof.chains().iter().map(Chain::len).sum()
}

/// `None` unless the proof has a step of this number.
pub(super) fn locate(proof: &CheckedProof, number: usize) -> Option<Place> {
    let mut index = number.checked_sub(1)?;
    for (chain, steps) in proof.chains().iter().enumerate() {
        if index < steps.len() {
            return Some(Place { chain, index });
        }
        index -= steps.len();
    }
    None
}

/// The rule as a strategy would call it. A built-in statement has its built-in name, whatever the proof calls it.
pub(super) fn rule_name(proof: &CheckedProof, step: &Step, direction: Direction) -> String {
    let Some(applied) = &step.application else { return "(wire points)".to_owned() };
    let direction = if direction == Direction::Forward { applied.direction } else { applied.direction.reversed() };
    direction.label(&proof.use_of(applied).name)
}

/// Its name, marked so that a user's rule cannot pass for a built-in one. `direction` is the way the step is read.
pub(super) fn rule_title(proof: &CheckedProof, step: &Step, direction: Direction) -> String {
    let mark = if basis(proof, step) == Some(Basis::Evaluated) { " (user's rule)" } else { "" };
    rule_name(proof, step, direction) + mark
}

pub(super) fn basis(proof: &CheckedProof, step: &Step) -> Option<Basis> {
    step.application.as_ref().map(|applied| proof.use_of(applied).basis)
}

/// The vertex that each of the rule's named nodes stands for, and then the value of each variable.
pub(super) fn bindings(chain: &Chain, step: &Step) -> [Vec<(String, String)>; 2] {
    let Some(applied) = &step.application else { return Default::default() };
    let symbols = &applied.rule.symbols;
    let nodes = symbols.nodes.iter().zip(&applied.nodes).filter(|(symbol, _)| !symbol.anonymous);
    let nodes = nodes.map(|(symbol, ids)| (symbol.name.clone(), list(symbol.scope, ids, |&id| chain.name(id))));
    let values = symbols.vars.iter().zip(&applied.values).filter(|(symbol, _)| !symbol.anonymous);
    [
        nodes.collect(),
        values.map(|(symbol, values)| (symbol.name.clone(), list(symbol.scope, values, |&x| x))).collect(),
    ]
}

/// One value as it is, or the first few of a family in brackets.
fn list<T, D: fmt::Display>(scope: Scope, items: &[T], show: impl Fn(&T) -> D) -> String {
    const SHOWN: usize = 8;
    let shown = items.iter().take(SHOWN).map(|item| show(item).to_string()).collect::<Vec<_>>().join(", ");
    match scope {
        Scope::Once => shown,
        _ if items.len() > SHOWN => format!("[{shown}, … {} in all]", items.len()),
        _ => format!("[{shown}]"),
    }
}

/// Steps from one number to another, both included, written `3..7`, `3..`, `..7` or `3`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct StepRange {
    pub(super) first: Option<usize>,
    pub(super) last: Option<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum StepRangeError {
    #[error("expected step numbers from 1, as in `3..7`, `3..`, `..7` or `3`")]
    Malformed,
    #[error("the range ends before it starts")]
    Reversed,
}

impl FromStr for StepRange {
    type Err = StepRangeError;

    fn from_str(text: &str) -> Result<StepRange, StepRangeError> {
        let (first, last) = text.split_once("..").or(text.split_once('-')).unwrap_or((text, text));
        let number = |digits: &str| match digits.trim() {
            "" if !text.trim().is_empty() => Ok(None),
            digits => digits.parse().ok().filter(|&n: &usize| n > 0).map(Some).ok_or(StepRangeError::Malformed),
        };
        match (number(first)?, number(last.trim_start_matches('='))?) {
            (Some(first), Some(last)) if last < first => Err(StepRangeError::Reversed),
            (first, last) => Ok(StepRange { first, last }),
        }
    }
}
