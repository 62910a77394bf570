//! Protocols such as teleportation, which are circuits once a wire or two is seen as a Bell pair.

use smallvec::smallvec;

use super::{Plan, circuit};
use crate::draw::figure::{Figure, Glyph, Link, Node};
use crate::draw::formula::Formula;
use crate::draw::geometry::{Curve, point};
use crate::draw::scene::Path;

/// The most links with which one pair is looked for, and two.
const SEARCHED: [usize; 2] = [120, 45];

/// A wire that bends back at a spider with two legs, or within a link.
#[derive(Clone, Copy)]
enum Cup {
    AtNode { node: usize, links: [usize; 2] },
    InLink(usize),
}

/// A plan for a figure with measurements that is a circuit when some of its wires start as Bell pairs.
pub(super) fn recognise(figure: &Figure) -> Option<Plan> {
    if figure.links.len() > SEARCHED[0] || figure.nodes.iter().all(|node| node.glyph != Glyph::Ground) {
        return None;
    }
    let arms = figure.arms();
    let at_nodes = arms.iter().enumerate().filter_map(|(node, arms)| match arms[..] {
        [x, y] if figure.nodes[node].glyph == Glyph::Z && x.to != node => {
            Some(Cup::AtNode { node, links: [x.link, y.link] })
        }
        _ => None,
    });
    let is_inner = |link: &usize| figure.links[*link].ends.iter().all(|&end| arms[end].len() > 2);
    let cups: Vec<Cup> = at_nodes.chain((0..figure.links.len()).filter(is_inner).map(Cup::InLink)).collect();
    let pairs = (0..cups.len()).flat_map(|second| (0..second).map(move |first| [first, second]));
    let pairs = pairs.filter(|_| figure.links.len() <= SEARCHED[1]).map(|pair| pair.map(|cup| cups[cup]).to_vec());
    let best = |choices: Vec<Vec<Cup>>| {
        let plans = choices.into_iter().filter_map(|cups| {
            let in_links = cups.iter().filter(|cup| matches!(cup, Cup::InLink(_))).count();
            let plan = with_cups(figure, &cups)?;
            let height = |link: &Link| (plan.at[link.ends[0]].y - plan.at[link.ends[1]].y).abs();
            let heights = figure.links.iter().map(height).sum::<f64>();
            Some(((in_links, heights as i64, plan.bounds(figure).size().x as i64), plan))
        });
        plans.min_by_key(|plan| plan.0).map(|plan| plan.1)
    };
    best(cups.iter().map(|&cup| vec![cup]).collect()).or_else(|| best(pairs.collect()))
}

/// Cuts each cup into two states, lays out that circuit, and joins them again.
fn with_cups(figure: &Figure, cups: &[Cup]) -> Option<Plan> {
    let mut cut = figure.clone();
    let mut states = Vec::new();
    for &cup in cups {
        let state = cut.add(Node::new(Glyph::Point, Formula::default()));
        states.push(match cup {
            Cup::AtNode { node, links } => {
                *cut.links[links[1]].ends.iter_mut().find(|end| **end == node)? = state;
                [node, state]
            }
            Cup::InLink(link) => {
                let other = cut.add(Node::new(Glyph::Point, Formula::default()));
                let end = std::mem::replace(&mut cut.links[link].ends[1], state);
                cut.links.push(Link::plain(other, end));
                [state, other]
            }
        });
    }
    let mut plan = circuit::recognise(&cut, &states)?;
    let arms = cut.arms();
    for (&cup, states) in cups.iter().zip(states) {
        let (starts, nexts) = (states.map(|state| plan.at[state]), states.map(|state| plan.at[arms[state][0].to]));
        // Each state must start a row, and not hang from one.
        if (0..2).any(|k| starts[k].y != nexts[k].y || starts[k].x >= nexts[k].x) {
            return None;
        }
        let (x, middle) = (starts[0].x.min(starts[1].x), f64::midpoint(starts[0].y, starts[1].y));
        let apex = point(x - 16.0, middle).rounded();
        let halves = nexts.map(|next| -> Path {
            let level = point(x + 10.0, next.y);
            let bend = Curve([apex, point(apex.x, apex.y + 0.6 * (next.y - apex.y)), point(x - 5.0, next.y), level]);
            smallvec![bend, Curve::line(level, next)]
        });
        match cup {
            Cup::AtNode { node, links } => {
                plan.at[node] = apex;
                plan.paths.extend(links.into_iter().zip(halves));
            }
            Cup::InLink(link) => {
                let [first, second] = halves;
                plan.paths.insert(link, first.iter().rev().map(|curve| curve.reversed()).chain(second).collect());
            }
        }
    }
    plan.at.truncate(figure.nodes.len());
    plan.paths.retain(|&link, _| link < figure.links.len());
    Some(plan)
}
