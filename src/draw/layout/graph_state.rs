//! Graph states and canonical forms: the spiders stand on arcs, so that every edge is a chord.

use super::{Plan, reach};
use crate::draw::figure::{Arm, Figure, Glyph, Side};
use crate::draw::geometry::{Point, point};

/// An open wire, from its end to the spider that it belongs to.
struct Spoke {
    nodes: Vec<usize>,
    links: Vec<usize>,
}

impl Spoke {
    fn hub(&self) -> usize {
        self.nodes[self.nodes.len() - 1]
    }
}

/// A plan for a figure in which every spider has an open end or a ground of its own.
pub(super) fn bare(figure: &Figure) -> Option<Plan> {
    plan(figure, false)
}

/// As [`bare`], with local operators on the open wires.
pub(super) fn dressed(figure: &Figure) -> Option<Plan> {
    plan(figure, true)
}

fn plan(figure: &Figure, dressed: bool) -> Option<Plan> {
    let arms = figure.arms();
    let spokes = |ends: &[usize]| ends.iter().map(|&end| spoke(&arms, end, dressed)).collect::<Option<Vec<_>>>();
    let grounds: Vec<usize> = (0..arms.len()).filter(|&node| figure.nodes[node].glyph == Glyph::Ground).collect();
    let (left, right, below) = (spokes(&figure.inputs)?, spokes(&figure.outputs)?, spokes(&grounds)?);
    let mut group = vec![None; arms.len()];
    let mut visits = vec![0; arms.len()];
    for (number, spokes) in [&left, &right, &below].into_iter().enumerate() {
        spokes.iter().for_each(|spoke| group[spoke.hub()] = Some(number));
        spokes.iter().flat_map(|spoke| &spoke.nodes).for_each(|&node| visits[node] += 1);
    }
    if visits.iter().any(|&count| count != 1) || left.len() + right.len() == 0 {
        return None;
    }
    let joined = |a: usize, b: usize| {
        figure.links.iter().filter(|link| link.ends.map(|end| group[end]) == [Some(a), Some(b)]).count()
    };
    let crossing = (joined(0, 1) + joined(1, 0)) as f64;
    let edges = crossing + (joined(0, 0) + joined(1, 1)) as f64;
    let widest = figure.nodes.iter().map(|node| node.size().x).fold(0.0, f64::max);
    let pitch = 50.0 + 0.2 * widest + 7.0 * edges / (left.len() + right.len()) as f64;
    let one_sided = left.is_empty() || right.is_empty();
    // Spiders that are joined only to those next to them can stand in line.
    let mut rank = vec![0_usize; arms.len()];
    [&left, &right, &below]
        .into_iter()
        .flat_map(|s| s.iter().enumerate())
        .for_each(|(at, spoke)| rank[spoke.hub()] = at);
    let sweep = |number: usize| {
        let mut within = figure.links.iter().filter(|link| link.ends.map(|end| group[end]) == [Some(number); 2]);
        let skips = within.any(|link| rank[link.ends[0]].abs_diff(rank[link.ends[1]]) > 1);
        f64::from(skips) * if one_sided { 150.0 } else { 110.0 }
    };
    let tallest = left.len().max(right.len()) as f64 * pitch;
    let half_gap =
        if one_sided { 0.0 } else { widest / 2.0 + (16.0 * crossing.sqrt() + 14.0).min(0.4 * tallest + 20.0) };
    let half_gap = half_gap.max(below.len() as f64 * pitch / 2.0);
    let mut at = vec![Point::default(); arms.len()];
    for (number, side, spokes) in [(0, Side::Left, &left), (1, Side::Right, &right)] {
        let mut edge: f64 = 0.0;
        for (spoke, place) in spokes.iter().zip(arc(spokes.len(), pitch, sweep(number))) {
            let mut x = half_gap + place.x * if one_sided { 1.7 } else { 1.2 };
            at[spoke.hub()] = point(side.sign() * x, place.y).rounded();
            for (&node, &link) in spoke.nodes.iter().zip(&spoke.links).rev() {
                x += reach(figure, link);
                at[node] = point(side.sign() * x, place.y).rounded();
            }
            edge = edge.max(x + 6.0);
        }
        spokes.iter().for_each(|spoke| at[spoke.nodes[0]].x = side.sign() * edge.round());
    }
    let bottom = at.iter().map(|at| at.y).fold(0.0, f64::max) + 0.7 * pitch;
    for (spoke, place) in below.iter().zip(arc(below.len(), pitch, sweep(2))) {
        let mut y = bottom + place.x;
        at[spoke.hub()] = point(place.y, y).rounded();
        for (&node, &link) in spoke.nodes.iter().zip(&spoke.links).rev() {
            y += 32.0 + figure.links[link].label_size().y;
            at[node] = point(place.y, y).rounded();
        }
    }
    Some(Plan::new(at))
}

fn spoke(arms: &[Vec<Arm>], end: usize, dressed: bool) -> Option<Spoke> {
    let mut arm = *arms[end].first()?;
    let mut spoke = Spoke { nodes: vec![end, arm.to], links: vec![arm.link] };
    while let (true, &[first, second]) = (dressed, arms[arm.to].as_slice()) {
        arm = if first.link == arm.link { second } else { first };
        spoke.nodes.push(arm.to);
        spoke.links.push(arm.link);
    }
    Some(spoke)
}

/// Places `pitch` apart from top to bottom, on an arc of at most `sweep` degrees that starts at x = 0 and bulges right.
fn arc(count: usize, pitch: f64, sweep: f64) -> impl Iterator<Item = Point> {
    let middle = (count as f64 - 1.0) / 2.0;
    let turn = (sweep / (2.0 * middle)).min(75.0);
    (0..count).map(move |index| {
        let offset = index as f64 - middle;
        if sweep == 0.0 || count < 3 {
            return point(0.0, offset * pitch);
        }
        let radius = pitch / 2.0 / Point::polar(turn / 2.0).y;
        (Point::polar(offset * turn) - point(Point::polar(middle * turn).x, 0.0)) * radius
    })
}
