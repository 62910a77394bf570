//! Walks through a checked proof and describes each step in words.

use std::fmt;

use serde_json::{Value, json};

use super::timeline::{Place, basis, bindings, locate, rule_name, rule_title, step_count};
use crate::diagram::{Diagram, Edge, EdgeKind, Name, Phase, VertexId, VertexKind};
use crate::proof::{Basis, Change, CheckedProof, Claim, Cursor};
use crate::rule::{Direction, Rule};

/// How many lines of each sign a description lists.
const LISTED: usize = 12;

pub(crate) struct Stepper<'a> {
    proof: &'a CheckedProof,
    /// Each is made when its chain is first reached.
    cursors: Vec<Option<Cursor<'a>>>,
    /// The number of the step just taken; 0 before the first.
    position: usize,
}

/// One stop of a walk.
#[derive(Debug, Default)]
pub(crate) struct Stop {
    number: usize,
    steps: usize,
    /// In a proof with symbols, the number of the case and what it assumes.
    case: Option<(usize, Vec<String>)>,
    /// For an equality, `left` or `right`.
    side: Option<&'static str>,
    rule: Option<String>,
    title: Option<String>,
    basis: Option<Basis>,
    strategies: Vec<String>,
    vertices: Vec<(String, String)>,
    values: Vec<(String, String)>,
    /// Statements of the `.zx` format that the step takes away, and that it adds.
    removed: Vec<String>,
    added: Vec<String>,
    factor: Option<String>,
    scalar: String,
    size: [usize; 2],
}

impl<'a> Stepper<'a> {
    pub fn new(proof: &'a CheckedProof) -> Stepper<'a> {
        Stepper { proof, cursors: proof.chains().iter().map(|_| None).collect(), position: 0 }
    }

    pub fn position(&self) -> usize {
        self.position
    }

    pub fn step_count(&self) -> usize {
        step_count(self.proof)
    }

    fn place(&self) -> Option<Place> {
        locate(self.proof, self.position)
    }

    fn chain(&self) -> usize {
        self.place().map_or(0, |place| place.chain)
    }

    fn case(&self) -> &'a Claim {
        &self.proof.report().cases[self.proof.chains()[self.chain()].case]
    }

    /// The assumptions of the claim and of the current case.
    pub fn assumptions(&self) -> Vec<String> {
        let of_claim = self.proof.report().general.iter().flat_map(|claim| &claim.assumptions.guards);
        of_claim.chain(self.case().guards()).map(|guard| guard.text().to_owned()).collect()
    }

    /// Shows the diagram after the current step, whose labels mean nothing elsewhere.
    pub fn with_diagram<T>(&self, show: impl FnOnce(&Diagram) -> T) -> T {
        let (cursor, chain) = (self.cursors[self.chain()].as_ref(), &self.proof.chains()[self.chain()]);
        self.case().within(|| show(&cursor.map_or_else(|| chain.first().clone(), Cursor::diagram)))
    }

    /// The rule of the current step.
    pub fn rule(&self) -> Option<&'a Rule> {
        let Place { chain, index } = self.place()?;
        self.proof.chains()[chain].steps()[index].application.as_ref().map(|applied| &*applied.rule)
    }

    /// The cases, and in them the outer levels of strategies, each with its depth and its first and last step.
    pub fn stages(&self, levels: usize) -> Vec<(usize, String, [usize; 2])> {
        let (mut stages, mut before) = (Vec::new(), 0);
        for case in 0..self.proof.report().cases.len() {
            let (claim, chains, _) = self.proof.case(case);
            let indent = usize::from(!claim.guards().is_empty());
            let title = || format!("case {}: {}", case + 1, claim.condition());
            stages.extend((indent > 0).then(|| (0, title(), [before + 1, claim.last_step as usize])));
            for chain in chains {
                for group in chain.groups().iter().filter(|group| group.depth + indent < levels) {
                    let steps = [before + group.steps.start + 1, before + group.steps.end];
                    stages.push((group.depth + indent, group.strategy.to_string(), steps));
                }
                before += chain.len();
            }
        }
        stages
    }

    /// Goes to just after a step, or to the start for 0. A number past the end means the last step.
    pub fn go_to(&mut self, number: usize) -> Stop {
        self.position = number.min(self.step_count());
        self.case().within(|| self.describe())
    }

    fn describe(&mut self) -> Stop {
        let (place, number, report) = (self.place(), self.chain(), self.proof.report());
        let chain = &self.proof.chains()[number];
        let mut stop = Stop { number: self.position, steps: self.step_count(), ..Stop::default() };
        stop.case = report.general.as_ref().map(|_| (chain.case + 1, self.assumptions()));
        stop.side = report.claim.equality.then_some(["left", "right"][number % 2]);
        let cursor = self.cursors[number].get_or_insert_with(|| chain.cursor());
        cursor.seek(place.map_or(0, |place| place.index));
        if let Some((Place { index, .. }, step, change)) =
            place.and_then(|at| Some((at, cursor.step()?, cursor.advance()?)))
        {
            let around = chain.groups().iter().filter(|group| group.steps.contains(&index));
            stop.strategies = around.map(|group| group.strategy.to_string()).collect();
            stop.rule = Some(rule_name(self.proof, step, Direction::Forward));
            stop.title = Some(rule_title(self.proof, step, Direction::Forward));
            stop.basis = basis(self.proof, step);
            [stop.vertices, stop.values] = bindings(chain, step);
            [stop.removed, stop.added] = statements(&change, |vertex| chain.name(vertex));
            stop.factor = change.factor.map(|factor| factor.to_string());
        }
        (stop.scalar, stop.size) = (cursor.scalar().to_string(), [cursor.vertex_count(), cursor.edge_count()]);
        stop
    }
}

fn statements(change: &Change, name: impl Fn(VertexId) -> Name) -> [Vec<String>; 2] {
    let vertex = |(id, kind): (VertexId, VertexKind)| {
        let spider = |colour: char, phase: Phase| match phase {
            Phase::ZERO => colour.to_string(),
            Phase { a, b } => format!("{colour}({a}, {b})"),
        };
        let kind = match kind {
            VertexKind::Z(phase) => spider('Z', phase),
            VertexKind::X(phase) => spider('X', phase),
            _ => format!("{kind:?}").to_lowercase(),
        };
        format!("{}: {kind}", name(id))
    };
    let edge = |&Edge { ends: [u, v], kind }: &Edge| match kind {
        EdgeKind::Plain => format!("{} -- {}", name(u), name(v)),
        EdgeKind::H(weight) => format!("{} -H({weight})- {}", name(u), name(v)),
    };
    let old = change.removed.iter().copied().chain(change.relabelled.iter().map(|&(id, old, _)| (id, old)));
    let new = change.created.iter().copied().chain(change.relabelled.iter().map(|&(id, _, new)| (id, new)));
    [
        old.map(vertex).chain(change.removed_edges.iter().map(edge)).collect(),
        new.map(vertex).chain(change.added_edges.iter().map(edge)).collect(),
    ]
}

impl Stop {
    pub fn to_json(&self) -> Value {
        let table = |pairs: &[(String, String)]| pairs.iter().cloned().collect::<Value>();
        let mut stop = json!({
            "step": self.number, "steps": self.steps, "side": self.side, "rule": self.rule,
            "basis": self.basis.map(Basis::label),
            "strategies": self.strategies, "at": table(&self.vertices), "values": table(&self.values),
            "removed": self.removed, "added": self.added, "factor": self.factor, "scalar": self.scalar,
            "vertices": self.size[0], "edges": self.size[1],
        });
        if let Some((case, assumptions)) = &self.case {
            (stop["case"], stop["where"]) = (json!(case), json!(assumptions));
        }
        stop
    }
}

impl fmt::Display for Stop {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "step {} of {}", self.number, self.steps)?;
        self.case.iter().try_for_each(|(case, _)| write!(f, ", case {case}"))?;
        self.side.iter().try_for_each(|side| write!(f, ", {side} side"))?;
        writeln!(f, ": {}", self.title.as_deref().unwrap_or("the first diagram"))?;
        if let Some((_, assumptions)) = self.case.as_ref().filter(|case| !case.1.is_empty()) {
            writeln!(f, "  where  {}", assumptions.join(", "))?;
        }
        if !self.strategies.is_empty() {
            writeln!(f, "  in     {}", self.strategies.join(" > "))?;
        }
        for (heading, pairs) in [("at  ", &self.vertices), ("with", &self.values)] {
            let pairs: Vec<String> = pairs.iter().map(|(name, value)| format!("{name} = {value}")).collect();
            if !pairs.is_empty() {
                writeln!(f, "  {heading}   {}", pairs.join(", "))?;
            }
        }
        for (sign, lines) in [('-', &self.removed), ('+', &self.added)] {
            lines.iter().take(LISTED).try_for_each(|line| writeln!(f, "  {sign} {line}"))?;
            if lines.len() > LISTED {
                writeln!(f, "  {sign} … and {} more", lines.len() - LISTED)?;
            }
        }
        if let Some(factor) = self.factor.as_ref().filter(|factor| *factor != "1") {
            writeln!(f, "  times  {factor}")?;
        }
        let [vertices, edges] = self.size;
        writeln!(f, "  now    vertices {vertices}, edges {edges}, scalar {}", self.scalar)
    }
}
