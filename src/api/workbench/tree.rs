//! The moves made from one end of a claim in one case. None is ever dropped: going on from an earlier one makes a branch.

use serde::{Deserialize, Serialize};

use super::record::Recording;
use crate::syntax::sketch::Places;

/// A place in a tree: after a move, or after only some of its steps.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Spot {
    pub node: usize,
    pub steps: Option<usize>,
}

impl Spot {
    pub(super) fn after(node: usize) -> Spot {
        Spot { node, steps: None }
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Move {
    pub label: String,
    /// A strategy that makes it, or nothing.
    pub text: String,
    pub recording: Recording,
    pub steps: usize,
    /// The rules that it uses and that have a counterexample.
    pub false_rules: Vec<String>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct Node {
    /// `None` only for the root, which is the first node.
    pub made: Option<(usize, Move)>,
    /// The child that was last part of the proof.
    pub next: Option<usize>,
    /// Of the vertices that were first seen here, or laid out afresh.
    pub places: Places,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Tree {
    pub nodes: Vec<Node>,
    /// The last move of the proof.
    pub tip: usize,
    /// What is shown, which is on the way to the tip.
    pub at: Spot,
}

impl Default for Tree {
    fn default() -> Tree {
        Tree { nodes: vec![Node::default()], tip: 0, at: Spot::default() }
    }
}

/// A line in the list of steps.
#[derive(Debug, Serialize)]
pub(crate) struct Row {
    node: usize,
    label: String,
    steps: usize,
    false_rules: Vec<String>,
    /// The other ways on from here: the first node of each, its label, and its number of moves.
    branches: Vec<Row>,
}

impl Tree {
    pub fn parent(&self, node: usize) -> Option<usize> {
        self.nodes[node].made.as_ref().map(|made| made.0)
    }

    pub fn move_to(&self, node: usize) -> Option<&Move> {
        self.nodes[node].made.as_ref().map(|made| &made.1)
    }

    /// From the root.
    pub fn path(&self, node: usize) -> Vec<usize> {
        let mut path: Vec<_> =
            std::iter::successors(Some(node), |&node| self.parent(node)).take(self.nodes.len()).collect();
        path.reverse();
        path
    }

    fn onwards(&self, node: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(node), |&node| self.nodes[node].next).take(self.nodes.len())
    }

    /// Makes this the last move of the proof, and shows it.
    pub fn end_at(&mut self, tip: usize) {
        for pair in self.path(tip).windows(2) {
            self.nodes[pair[0]].next = Some(pair[1]);
        }
        (self.tip, self.at) = (tip, Spot::after(tip));
    }

    pub fn add(&mut self, parent: usize, made: Move) -> usize {
        self.nodes.push(Node { made: Some((parent, made)), ..Node::default() });
        self.end_at(self.nodes.len() - 1);
        self.tip
    }

    /// Shows a spot. If it is on another branch, that becomes the proof. `false` if there is no such spot.
    pub fn go_to(&mut self, spot: Spot) -> bool {
        if spot.node >= self.nodes.len() {
            return false;
        }
        if !self.path(self.tip).contains(&spot.node) {
            self.end_at(self.onwards(spot.node).last().unwrap_or(spot.node));
        }
        let all = self.move_to(spot.node).map_or(0, |made| made.steps);
        self.at = match spot.steps {
            Some(0) => Spot::after(self.parent(spot.node).unwrap_or(0)),
            steps => Spot { node: spot.node, steps: steps.filter(|&steps| steps < all) },
        };
        true
    }

    /// The spot one step later or earlier in the proof.
    pub fn beside(&self, is_later: bool) -> Option<Spot> {
        let Spot { node, steps } = self.at;
        match (is_later, steps) {
            (true, None) => {
                self.nodes[node].next.filter(|_| node != self.tip).map(|node| Spot { node, steps: Some(1) })
            }
            (true, Some(steps)) => Some(Spot { node, steps: Some(steps + 1) }),
            (false, _) => Some(Spot { node, steps: Some(steps.or(self.move_to(node).map(|made| made.steps))? - 1) }),
        }
    }

    /// Puts two moves in place of one, and gives the node between them.
    pub fn divide(&mut self, node: usize, [first, second]: [Move; 2]) -> usize {
        let (parent, places) = (self.parent(node).unwrap_or(0), self.nodes[node].places.clone());
        self.nodes.push(Node { made: Some((parent, first)), next: Some(node), places });
        self.nodes[node].made = Some((self.nodes.len() - 1, second));
        self.nodes.len() - 1
    }

    /// Where the vertices stand at a node.
    pub fn places(&self, node: usize, drawn: &Places) -> Places {
        let mut places = drawn.clone();
        self.path(node).into_iter().for_each(|node| places.extend(self.nodes[node].places.clone()));
        places
    }

    /// Moves vertices at the node that is shown, and at the earlier ones where they stand in the same place.
    pub fn shift(&mut self, places: Places) {
        let path = self.path(self.at.node);
        for (name, at) in places {
            let owner = path.iter().rfind(|&&node| self.nodes[node].places.contains_key(&name));
            self.nodes[owner.copied().unwrap_or(0)].places.insert(name, at);
        }
    }

    pub fn is_false(&self) -> bool {
        self.path(self.tip).into_iter().filter_map(|node| self.move_to(node)).any(|made| !made.false_rules.is_empty())
    }

    pub fn rows(&self) -> Vec<Row> {
        let (path, mut children) = (self.path(self.tip), vec![Vec::new(); self.nodes.len()]);
        (1..self.nodes.len()).for_each(|node| children[self.parent(node).unwrap_or(0)].push(node));
        let row = |node: usize, steps: usize, branches| Row {
            node,
            label: self.move_to(node).map(|made| made.label.clone()).unwrap_or_default(),
            steps,
            false_rules: self.move_to(node).map(|made| made.false_rules.clone()).unwrap_or_default(),
            branches,
        };
        let standing = |(at, &node): (usize, &usize)| {
            let others = children[node].iter().filter(|&child| path.get(at + 1) != Some(child));
            let branches = others.map(|&child| row(child, self.onwards(child).count(), Vec::new()));
            row(node, self.move_to(node).map_or(0, |made| made.steps), branches.collect())
        };
        path.iter().enumerate().map(standing).collect()
    }
}
