//! The work on one claim as plain data: its cases, and in each the moves from either end.

use serde::{Deserialize, Serialize};

use super::tree::Tree;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Attempt {
    /// The diagram and perhaps a goal, as `zxp convert` prints them.
    pub(super) claim: Vec<String>,
    /// The same as they were last drawn, with their comments and places.
    pub drawings: Vec<String>,
    /// The statement of the rule whose sides those are an instance of.
    pub(super) rule: Option<String>,
    /// The first is the whole claim.
    pub(super) cases: Vec<Case>,
    pub(super) case: usize,
    pub(super) end: usize,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct Case {
    /// Beyond the claim's own.
    pub guards: Vec<String>,
    /// The case that it is part of, and what that was split on.
    pub part_of: Option<(usize, String)>,
    /// What it is split on now. The parts of an earlier split are kept, and count for nothing.
    pub split: Option<String>,
    pub trees: [Tree; 2],
}

impl Case {
    /// Its guards as one.
    pub fn guard(&self) -> String {
        let may_bind_loosely = |guard: &String| self.guards.len() > 1 && guard.contains(" or ");
        let parts =
            self.guards.iter().map(|guard| if may_bind_loosely(guard) { format!("({guard})") } else { guard.clone() });
        parts.collect::<Vec<_>>().join(" and ")
    }
}

impl Attempt {
    pub(super) fn new(claim: Vec<String>) -> Attempt {
        Attempt { drawings: claim.clone(), claim, cases: vec![Case::default()], ..Attempt::default() }
    }

    /// The moves from the same diagrams, for a claim that differs in its goal or its assumptions.
    pub(super) fn carried_over(&self, claim: Vec<String>) -> Attempt {
        let graph = |texts: &[String], end: usize| {
            let lines = texts.get(end).map(|text| text.lines().filter(|line| !line.starts_with("where ")));
            lines.map(Iterator::collect::<Vec<_>>).map(|lines| lines.join("\n"))
        };
        let is_kept = [0, 1].map(|end| graph(&self.claim, end) == graph(&claim, end));
        let mut cases = self.cases.clone();
        if !is_kept[0] {
            cases.truncate(1);
            cases[0].split = None;
        }
        for (end, tree) in cases.iter_mut().flat_map(|case| case.trees.iter_mut().enumerate()) {
            if !is_kept[end] {
                *tree = Tree::default();
            }
        }
        let case = if is_kept[0] { self.case } else { 0 };
        Attempt { end: self.end.min(claim.len() - 1), drawings: claim.clone(), claim, rule: None, cases, case }
    }

    /// In all cases and branches.
    pub fn moves(&self) -> usize {
        self.cases.iter().flat_map(|case| &case.trees).map(|tree| tree.nodes.len() - 1).sum()
    }

    pub fn claim(&self) -> &[String] {
        &self.claim
    }

    /// 0 at the diagram, and 1 at the goal.
    pub fn end(&self) -> usize {
        self.end
    }

    /// Lets the vertices of one end stand where they are drawn.
    pub fn follow_drawing(&mut self, end: usize) {
        self.cases.iter_mut().for_each(|case| case.trees[end].nodes[0].places.clear());
    }

    pub(super) fn parts(&self, whole: usize, split: &str) -> Vec<usize> {
        let is_part =
            |case: &usize| self.cases[*case].part_of.as_ref().is_some_and(|of| (of.0, &*of.1) == (whole, split));
        (whole + 1..self.cases.len()).filter(is_part).collect()
    }

    /// The cases under this one that are not split.
    pub(super) fn leaves(&self, case: usize) -> Vec<usize> {
        match &self.cases[case].split {
            None => vec![case],
            Some(split) => self.parts(case, split).into_iter().flat_map(|part| self.leaves(part)).collect(),
        }
    }

    pub(super) fn tree(&mut self) -> &mut Tree {
        &mut self.cases[self.case].trees[self.end]
    }
}
