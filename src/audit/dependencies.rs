//! Which rules each derivation uses.

use std::sync::Arc;

use hashbrown::HashMap;
use petgraph::algo::astar;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::{Dfs, Walker};

use super::{Finding, Status, claimed_status};
use crate::prover::Deriver;
use crate::rule::RuleItem;

/// An edge leads from a lemma to each rule that its derivation can apply.
#[derive(Default)]
pub(super) struct Dependencies {
    graph: DiGraph<Arc<RuleItem>, ()>,
    nodes: HashMap<String, NodeIndex>,
    /// For each node, what can be told without running anything.
    statuses: Vec<Status>,
}

impl Dependencies {
    /// The rules, and everything under them.
    pub fn new<'a>(deriver: &Deriver, rules: impl Iterator<Item = &'a Arc<RuleItem>>) -> Dependencies {
        let (mut all, library) = (Dependencies::default(), deriver.engine.library());
        for rule in rules {
            all.node(rule);
        }
        while all.statuses.len() < all.graph.node_count() {
            let node = NodeIndex::new(all.statuses.len());
            // Under axioms of one's own, a built-in lemma names no loaded item, so no circle of names goes through it.
            let is_closed = library.has_own_axioms() && all.graph[node].origin.built_in;
            let used = if is_closed { Ok(Vec::new()) } else { deriver.dependencies(&all.graph[node]) };
            all.statuses.push(if used.is_ok() {
                claimed_status(&all.graph[node], library)
            } else {
                Status::BadDerivation
            });
            for rule in used.iter().flatten() {
                let target = all.node(rule);
                all.graph.add_edge(node, target, ());
            }
        }
        for component in petgraph::algo::kosaraju_scc(&all.graph) {
            if component.len() > 1 || all.graph.contains_edge(component[0], component[0]) {
                component.iter().for_each(|node| all.statuses[node.index()] = Status::BadDerivation);
            }
        }
        all
    }

    fn node(&mut self, item: &Arc<RuleItem>) -> NodeIndex {
        *self.nodes.entry_ref(&item.rule.name).or_insert_with(|| self.graph.add_node(item.clone()))
    }

    fn name(&self, node: NodeIndex) -> String {
        self.graph[node].rule.name.clone()
    }

    /// A shortest chain of uses that leads from a lemma back to itself.
    pub fn circle_through(&self, item: &RuleItem) -> Option<Vec<String>> {
        let start = Some(self.nodes[&item.rule.name]).filter(|node| self.statuses[node.index()].is_failure())?;
        let (_, path) = astar(&self.graph, start, |node| self.graph.contains_edge(node, start), |_| 1, |_| 0)?;
        Some(path.into_iter().chain([start]).map(|node| self.name(node)).collect())
    }

    /// Looks under each derived lemma for rules that are not derived, or were not checked.
    pub fn trace(&self, findings: &mut [Finding]) {
        let mut checked = vec![None; self.statuses.len()];
        for finding in &*findings {
            checked[self.nodes[&finding.item.rule.name].index()] = Some(finding.status);
        }
        for finding in findings.iter_mut().filter(|finding| finding.status == Status::Derived) {
            for node in Dfs::new(&self.graph, self.nodes[&finding.item.rule.name]).iter(&self.graph) {
                match checked[node.index()].unwrap_or(self.statuses[node.index()]) {
                    Status::Derived if checked[node.index()].is_none() && !self.graph[node].origin.built_in => {
                        finding.assumes.push(self.name(node));
                    }
                    Status::Definition | Status::Axiom | Status::Derived => {}
                    status => finding.rests_on.push((self.name(node), status)),
                }
            }
            finding.assumes.sort();
            finding.rests_on.sort();
            if !finding.rests_on.is_empty() {
                finding.status = Status::PartlyDerived;
            }
        }
    }
}
