//! Finds the qudits' wires in a diagram that came from a circuit.
//!
//! This is a causal flow: a wire moves on from a junction when only one of the junction's neighbours has not
//! been reached. The other neighbours are then across gates.

use crate::draw::figure::{Arm, Figure, Glyph, Side};

/// A way from one junction to the next, through nodes that have two arms.
#[derive(Clone, Debug)]
pub(super) struct Strand {
    pub from: usize,
    /// Each step's link and the node that it reaches.
    pub steps: Vec<Arm>,
}

impl Strand {
    pub fn to(&self) -> usize {
        self.steps[self.steps.len() - 1].to
    }

    pub fn interior(&self) -> &[Arm] {
        &self.steps[..self.steps.len() - 1]
    }
}

pub(super) struct Flow {
    /// The first node of each wire: the inputs, then the states.
    pub sources: Vec<usize>,
    /// The wires' strands, in an order in which a gate's ends both come before whatever follows it.
    pub advances: Vec<Strand>,
    /// For each junction, its strands that no wire takes: gates, and what hangs from it.
    pub branches: Vec<Vec<Strand>>,
    /// The wire that each junction is on.
    pub wire: Vec<Option<usize>>,
    /// Whether any step had to be guessed.
    pub guessed: bool,
}

struct Search<'a> {
    figure: &'a Figure,
    arms: Vec<Vec<Arm>>,
    fronts: Vec<usize>,
    flow: Flow,
}

/// No wire starts at one of the `effects`.
pub(super) fn find(figure: &Figure, effects: &[usize]) -> Option<Flow> {
    let arms = figure.arms();
    let strands = |from: usize| arms[from].iter().map(|&arm| follow(&arms, from, arm)).collect();
    let branches = (0..arms.len()).map(|node| if arms[node].len() == 2 { Vec::new() } else { strands(node) }).collect();
    let flow = Flow { sources: vec![], advances: vec![], branches, wire: vec![None; arms.len()], guessed: false };
    let mut search = Search { figure, arms, fronts: Vec::new(), flow };
    figure.inputs.iter().for_each(|&input| search.start(input));
    let mut states = (0..figure.nodes.len()).filter(|node| !effects.contains(node));
    loop {
        while search.sweep(false) {}
        if let Some(state) = states.find(|&node| search.is_unused_state(node)) {
            search.start(state);
        } else if !search.sweep(true) {
            break;
        }
        search.flow.guessed = true;
    }
    let Search { arms, flow, .. } = search;
    let reached = |node: usize| flow.wire[node].is_some();
    let settled = |node: usize| match flow.branches[node].as_slice() {
        [only] if arms[node].len() == 1 => reached(node) || reached(only.to()),
        _ => reached(node) || arms[node].len() == 2,
    };
    ((0..arms.len()).all(settled) && !flow.sources.is_empty()).then_some(flow)
}

fn follow(arms: &[Vec<Arm>], from: usize, mut arm: Arm) -> Strand {
    let mut steps = vec![arm];
    while let &[first, second] = arms[arm.to].as_slice() {
        arm = if first.link == arm.link { second } else { first };
        steps.push(arm);
    }
    Strand { from, steps }
}

impl Search<'_> {
    fn start(&mut self, source: usize) {
        self.flow.wire[source] = Some(self.fronts.len());
        self.flow.sources.push(source);
        self.fronts.push(source);
    }

    fn is_leaf(&self, node: usize) -> bool {
        self.arms[node].len() == 1 && !self.figure.is_open(node)
    }

    fn is_unused_state(&self, node: usize) -> bool {
        let unreached = |node: usize| self.flow.wire[node].is_none();
        self.is_leaf(node)
            && self.figure.nodes[node].glyph != Glyph::Ground
            && unreached(node)
            && self.flow.branches[node].iter().all(|strand| unreached(strand.to()))
    }

    /// Moves each wire on by one strand if it can. When `lenient`, a wire passes by the leaves that hang from it.
    fn sweep(&mut self, lenient: bool) -> bool {
        let mut moved = false;
        for wire in 0..self.fronts.len() {
            let front = self.fronts[wire];
            let Some(choice) = self.way_on(front, lenient) else { continue };
            let strand = self.flow.branches[front].remove(choice);
            let (next, last) = (strand.to(), strand.steps[strand.steps.len() - 1].link);
            self.flow.branches[next].retain(|back| back.steps[0].link != last);
            (self.fronts[wire], self.flow.wire[next], moved) = (next, Some(wire), true);
            self.flow.advances.push(strand);
            if lenient {
                break;
            }
        }
        moved
    }

    fn way_on(&self, front: usize, lenient: bool) -> Option<usize> {
        let strands = &self.flow.branches[front];
        let mut ways: Vec<usize> =
            (0..strands.len()).filter(|&way| self.flow.wire[strands[way].to()].is_none()).collect();
        let node = |way: usize| &self.figure.nodes[strands[way].to()];
        // A measurement has a ground, and its outcome is the later of its outputs.
        let ground = ways.iter().position(|&way| node(way).glyph == Glyph::Ground);
        let outputs = ways.iter().copied().filter(|&way| node(way).side == Some(Side::Right));
        let outcome = outputs.max_by_key(|&way| strands[way].to());
        if let (Some(ground), Some(outcome), true) = (ground, outcome, ways.len() > 2) {
            ways.remove(ground);
            ways.retain(|&way| way != outcome);
        }
        if lenient && ways.len() > 1 {
            ways.retain(|&way| !self.is_leaf(strands[way].to()));
        }
        match ways.as_slice() {
            &[only] => Some(only),
            _ => None,
        }
    }
}
