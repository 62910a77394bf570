//! Circuits: a row for each qudit, and gates from left to right.

use smallvec::smallvec;

use super::flow::{self, Flow, Strand};
use super::{Plan, ROW};
use crate::circuit::Position;
use crate::draw::figure::{Figure, Glyph};
use crate::draw::geometry::{Curve, Point, point};
use crate::draw::route::FLARE;
use crate::draw::scene::Path;

/// The space on each side of a gate.
const MARGIN: f64 = 10.0;
/// The room for one node between two rows.
const STOREY: f64 = 26.0;

struct Schedule<'a> {
    figure: &'a Figure,
    flow: &'a Flow,
    /// The row of each wire.
    rows: Vec<usize>,
    pitch: f64,
    /// For each row, the x from which it is empty.
    free: Vec<f64>,
    plan: Plan,
}

/// A plan for a figure whose wires run from the inputs to the outputs with gates between them.
/// The two states of each of the `pairs` get neighbouring rows.
pub(super) fn recognise(figure: &Figure, pairs: &[[usize; 2]]) -> Option<Plan> {
    along(figure, flow::find(figure, &[])?, pairs)
}

/// The same for a small figure in which a wire or two ends at a spider, as where an outcome is postselected.
pub(super) fn postselected(figure: &Figure) -> Option<Plan> {
    const MOST_LEAVES: usize = 12;
    let arms = figure.arms();
    let is_leaf = |&node: &usize| arms[node].len() == 1 && matches!(figure.nodes[node].glyph, Glyph::Z | Glyph::X);
    // A state is most often phase-free, and written before an effect.
    let mut leaves: Vec<usize> = (0..arms.len()).rev().filter(is_leaf).collect();
    leaves.sort_by_key(|&leaf| figure.nodes[leaf].label.is_empty());
    let choices = (0..leaves.len()).flat_map(|gap| leaves.windows(gap + 1).map(move |run| [run[0], run[gap]]));
    let mut flows = choices.filter(|_| leaves.len() <= MOST_LEAVES).filter_map(|effects| flow::find(figure, &effects));
    flows.find_map(|flow| along(figure, flow, &[]))
}

fn along(figure: &Figure, flow: Flow, pairs: &[[usize; 2]]) -> Option<Plan> {
    let rungs = || flow.branches.iter().flatten().filter(|s| flow.wire[s.from].and(flow.wire[s.to()]).is_some());
    let slanted = rungs().filter(|rung| partner(&flow, rung.from).is_none()).count();
    let along_a_wire = rungs().any(|rung| flow.wire[rung.from] == flow.wire[rung.to()]);
    let ends_wire = rungs().any(|rung| flow.wire[rung.from].is_some_and(|wire| flow.sources[wire] == rung.from));
    // Only a measurement's outcome may leave a wire for an output.
    let mut strays =
        flow.branches.iter().filter(|strands| strands.first().is_some_and(|s| flow.wire[s.from].is_some()));
    let has = |strands: &[Strand], glyph| strands.iter().any(|strand| figure.nodes[strand.to()].glyph == glyph);
    let leaks = strays.any(|strands| has(strands, Glyph::End) && !has(strands, Glyph::Ground));
    if along_a_wire || ends_wire || leaks || (flow.guessed && slanted > 0) {
        return None;
    }
    let mut exits = vec![usize::MAX; flow.sources.len()];
    for (place, &output) in figure.outputs.iter().enumerate() {
        flow.wire[output].into_iter().for_each(|wire| exits[wire] = place);
    }
    let mut order: Vec<usize> = (0..flow.sources.len()).collect();
    let rank = |wire: usize| (exits[wire] != usize::MAX, exits[wire]);
    order[figure.inputs.len()..].sort_by_key(|&wire| {
        let pair = pairs.iter().position(|pair| pair.contains(&flow.sources[wire]));
        let last = pair.and_then(|pair| pairs[pair].iter().filter_map(|&state| flow.wire[state]).map(rank).max());
        // A pair at the top has its output above, which leaves its other wire beside the next pair.
        let is_top = pairs.len() > 1 && figure.inputs.is_empty() && last == Some((true, 0));
        (last.unwrap_or(rank(wire)), pair, rank(wire).0 != is_top, exits[wire])
    });
    let mut rows = vec![0; order.len()];
    order.iter().enumerate().for_each(|(row, &wire)| rows[wire] = row);
    let storeys = |strand: &Strand| {
        let hanging = flow.wire[strand.to()].is_none() && !figure.is_open(strand.to());
        let boxes = strand.steps.iter().filter(|arm| figure.links[arm.link].wire_label.is_some()).count();
        strand.interior().len() + usize::from(hanging) + boxes
    };
    let branches = flow.branches.iter().flatten().filter(|strand| flow.wire[strand.from].is_some());
    let pitch = ROW.max(STOREY * (branches.map(storeys).max().unwrap_or(0) + 1) as f64 + 4.0);
    let plan = Plan::new(vec![Point::default(); figure.nodes.len()]);
    let mut schedule = Schedule { figure, flow: &flow, free: vec![0.0; rows.len()], rows, pitch, plan };
    schedule.place_wires();
    schedule.place_branches();
    let mut plan = schedule.plan;
    let right = schedule.free.iter().fold(0.0, |far: f64, &x| far.max(x)) + MARGIN;
    place_outputs(figure, &mut plan, |output| flow.wire[output].is_some(), right, pitch);
    Some(plan)
}

/// The other end of the gate at this junction, if they are joined to nothing else.
fn partner(flow: &Flow, node: usize) -> Option<usize> {
    let only = |node: usize| {
        let mut others = flow.branches[node].iter().map(Strand::to).filter(|&other| flow.wire[other].is_some());
        others.next().filter(|&first| others.all(|other| other == first))
    };
    only(node).filter(|&other| only(other) == Some(node))
}

impl Schedule<'_> {
    fn row(&self, node: usize) -> usize {
        self.flow.wire[node].map_or(0, |wire| self.rows[wire])
    }

    /// Half the width of a junction with whatever branches off it.
    fn half_width(&self, node: usize) -> f64 {
        let branches = &self.flow.branches[node];
        let steps = branches.iter().flat_map(|strand| &strand.steps);
        let widths =
            steps.map(|arm| self.figure.nodes[arm.to].size().x.max(self.figure.links[arm.link].label_size().x));
        let widest = widths.fold(self.figure.nodes[node].size().x, f64::max);
        let abreast = branches.iter().filter(|strand| !self.figure.is_open(strand.to())).count().max(1);
        (widest + (abreast - 1) as f64 * (widest + 8.0).min(34.0)) / 2.0
    }

    fn place_wires(&mut self) {
        for &source in &self.flow.sources {
            let row = self.row(source);
            let half = self.figure.nodes[source].size().x / 2.0;
            // A state stands clear of the line of inputs.
            let x = if self.figure.is_open(source) { 0.0 } else { (half + 2.0 * MARGIN).round() };
            self.plan.at[source] = point(x, row as f64 * self.pitch);
            self.free[row] = x + half + MARGIN;
        }
        let mut waiting: Vec<Option<&Strand>> = vec![None; self.figure.nodes.len()];
        for strand in &self.flow.advances {
            match partner(self.flow, strand.to()).map(|other| waiting[other]) {
                None => self.place_gate(&[strand]),
                Some(None) => waiting[strand.to()] = Some(strand),
                Some(Some(other)) => self.place_gate(&[strand, other]),
            }
        }
    }

    /// Places the ends of some strands one above another, as far left as the rows between them allow.
    fn place_gate(&mut self, strands: &[&Strand]) {
        strands.iter().for_each(|strand| self.place_approach(strand));
        let rows = strands.iter().map(|strand| self.row(strand.to()));
        let top = rows.clone().min().unwrap_or(0);
        let mut bottom = rows.max().unwrap_or(0);
        // An outcome leaves downwards across all the lower rows.
        let branches = strands.iter().flat_map(|strand| &self.flow.branches[strand.to()]);
        let measured = branches.clone().any(|branch| self.figure.is_open(branch.to()));
        if measured {
            bottom = self.free.len() - 1;
        }
        let half = strands.iter().map(|strand| self.half_width(strand.to())).fold(0.0, f64::max);
        let x = (self.free[top..=bottom].iter().fold(0.0, |far: f64, &x| far.max(x)) + MARGIN + half).round();
        for strand in strands {
            self.plan.at[strand.to()] = point(x, self.row(strand.to()) as f64 * self.pitch);
        }
        if !self.figure.is_open(strands[0].to()) {
            self.free[top..=bottom].fill(x + half + MARGIN + if measured { STOREY } else { 0.0 });
        }
    }

    /// Places the single-qudit gates before a junction, after every gate that they must follow.
    fn place_approach(&mut self, strand: &Strand) {
        let row = self.row(strand.from);
        for other in self.flow.branches[strand.from].iter().map(Strand::to) {
            self.free[row] = self.free[row].max(self.plan.at[other].x + MARGIN);
        }
        for arm in &strand.steps {
            let wire_label = self.figure.links[arm.link].label_size().x;
            if wire_label > 0.0 {
                self.free[row] += wire_label + MARGIN;
            }
            if arm.to != strand.to() {
                let half = self.figure.nodes[arm.to].size().x / 2.0;
                let x = (self.free[row] + MARGIN + half).round();
                self.plan.at[arm.to] = point(x, row as f64 * self.pitch);
                self.free[row] = x + half + MARGIN;
            }
        }
    }

    /// Places the nodes inside gates, and those that hang below a wire.
    fn place_branches(&mut self) {
        let on_wire = |node: usize| self.flow.wire[node].is_some();
        for junction in (0..self.figure.nodes.len()).filter(|&node| on_wire(node)) {
            let mut strands: Vec<&Strand> = self.flow.branches[junction].iter().collect();
            let goal = |strand: &Strand| on_wire(strand.to()).then(|| strand.to());
            strands.retain(|strand| goal(strand).is_none_or(|other| junction < other));
            strands.sort_by_key(|strand| (goal(strand), !self.figure.is_open(strand.to())));
            for abreast in strands.chunk_by(|a, b| goal(a) == goal(b)) {
                let spacing = self.half_width(junction).clamp(20.0, 34.0);
                for (place, strand) in abreast.iter().enumerate() {
                    let centred = if goal(strand).is_some() { (abreast.len() - 1) as f64 / 2.0 } else { 0.0 };
                    self.place_branch(strand, (place as f64 - centred) * spacing);
                }
            }
        }
    }

    fn place_branch(&mut self, strand: &Strand, aside: f64) {
        let start = self.plan.at[strand.from];
        let is_rung = self.flow.wire[strand.to()].is_some();
        let end = if is_rung { self.plan.at[strand.to()] } else { start + point(0.0, self.pitch) };
        let nodes = if is_rung { strand.interior() } else { &strand.steps };
        let weight = |link: usize| if self.figure.links[link].wire_label.is_some() { 2.0 } else { 1.0 };
        let total: f64 = strand.steps.iter().map(|arm| weight(arm.link)).sum::<f64>() + f64::from(!is_rung);
        // Whatever the gate's height, its inner nodes stay between the first two rows.
        let first_gap = self.pitch / (end.y - start.y).abs();
        let mut along = 0.0;
        for arm in nodes {
            along += weight(arm.link);
            self.plan.at[arm.to] = (start.towards(end, first_gap * along / total) + point(aside, 0.0)).rounded();
        }
    }
}

/// Puts the outputs in order on the right: first those that end a row, then the outcomes below them.
fn place_outputs(figure: &Figure, plan: &mut Plan, ends_row: impl Fn(usize) -> bool, right: f64, pitch: f64) {
    let arms = figure.arms();
    let inner = (0..figure.nodes.len()).filter(|&node| ends_row(node) || !figure.is_open(node));
    let mut bottom = (inner.map(|node| plan.at[node].y).fold(0.0, f64::max) / pitch).ceil() * pitch - pitch / 2.0;
    bottom =
        bottom.max(figure.outputs.iter().filter(|&&end| ends_row(end)).map(|&end| plan.at[end].y).fold(0.0, f64::max));
    let mut heights = Vec::new();
    for &output in &figure.outputs {
        if !ends_row(output) {
            bottom += if heights.iter().all(|&y| y <= bottom - 1.0) { pitch } else { STOREY };
            plan.at[output].y = bottom;
        }
        heights.push(plan.at[output].y);
    }
    heights.sort_by(f64::total_cmp);
    let jump = figure.outputs.iter().zip(&heights).map(|(&end, y)| (plan.at[end].y - y).abs()).fold(0.0, f64::max);
    let far = if jump > 0.0 { right + FLARE + 0.4 * jump } else { right + MARGIN };
    for (&output, y) in figure.outputs.iter().zip(heights) {
        let (turn, end) = (point(right, plan.at[output].y), point(far, y).rounded());
        let start = plan.at[arms[output][0].to];
        let mut path = if start.y == turn.y { smallvec![Curve::line(start, turn)] } else { elbow(start, turn) };
        if turn.y == end.y {
            let last = path.len() - 1;
            path[last] = Curve::line(path[last].start(), end);
        } else {
            path.push(Curve::slide(turn, end));
        }
        plan.at[output] = end;
        plan.paths.insert(arms[output][0].link, path);
    }
}

/// Down, round a corner, and to the right.
fn elbow(start: Point, end: Point) -> Path {
    let (corner, radius) = (point(start.x, end.y), 12.0);
    let (above, beside) = (point(0.0, -radius), point(radius, 0.0));
    let bend = Curve([corner + above, corner + above * 0.45, corner + beside * 0.45, corner + beside]);
    smallvec![Curve::line(start, corner + above), bend, Curve::line(corner + beside, end)]
}

/// The plan for a circuit whose rows and columns are known. Each column is as wide as its widest mark.
pub(in crate::draw) fn from_positions(figure: &Figure, positions: &[Position]) -> Plan {
    let mut widths = vec![0.0_f64; positions.iter().map(|position| position.column + 1).max().unwrap_or(0)];
    let mut widen = |column: usize, width: f64| widths[column] = widths[column].max(width + 2.0 * MARGIN);
    for (node, position) in figure.nodes.iter().zip(positions) {
        widen(position.column, node.size().x);
    }
    for link in &figure.links {
        let [first, second] = link.ends.map(|end| positions[end]);
        let column = first.column.min(second.column);
        match (first.row == second.row, first.column == second.column) {
            (_, true) => widen(column, link.label_size().x),
            (true, false) if link.wire_label.is_some() => widen(column + 1, link.label_size().x - MARGIN),
            (true, false) => {}
            (false, false) => widen(column, FLARE + 0.3 * ROW * first.row.abs_diff(second.row) as f64),
        }
    }
    let mut edge = 0.0;
    let centre = |width: &f64| {
        edge += width;
        edge - width / 2.0
    };
    let centres: Vec<f64> = widths.iter().map(centre).collect();
    let middle = positions.iter().map(|position| position.row).max().unwrap_or(0) as f64 / 2.0;
    let place = |position: &Position| point(centres[position.column], (position.row as f64 - middle) * ROW).rounded();
    let mut plan = Plan::new(positions.iter().map(place).collect());
    for (index, link) in figure.links.iter().enumerate() {
        let [start, end] = link.ends.map(|end| plan.at[end]);
        if start.x != end.x && start.y != end.y {
            plan.paths.insert(index, smallvec![Curve::slide(start, end)]);
        }
    }
    plan
}
