//! Places for the vertices that have none, among those that keep theirs.

use crate::draw::figure::{Arm, Figure};
use crate::draw::geometry::{Point, Rect, Segment, point};
use crate::draw::label::arrange_freely;
use crate::draw::layout;

/// The page snaps to this too.
const GRID: f64 = 10.0;
/// With more new vertices than this, and more than old ones, the old places are no help.
const MANY: usize = 40;
/// The least room between the inputs and the outputs of a fresh layout.
const NARROWEST: f64 = 300.0;

fn snapped(at: Point) -> Point {
    (at * (1.0 / GRID)).rounded() * GRID
}

/// The layouts need a regular figure, in which each open end, ground and point has the legs that it should.
pub(super) fn settle(figure: &Figure, known: &[Option<Point>], scene: Option<Point>, is_regular: bool) -> Vec<Point> {
    let fresh: Vec<usize> = (0..known.len()).filter(|&node| known[node].is_none()).collect();
    let kept = known.len() - fresh.len();
    if fresh.len() > MANY.max(kept) || (kept == 0 && scene.is_none() && is_regular) {
        return afresh(figure, is_regular);
    }
    let (arms, mut at) = (figure.arms(), known.to_vec());
    let scene = scene.or_else(|| centre(known.iter().flatten().copied())).unwrap_or_default();
    let mut goals: Vec<Point> = known.iter().map(|at| at.unwrap_or(scene)).collect();
    for &node in fresh.iter().cycle().take(16 * fresh.len()) {
        let around = arms[node].iter().filter(|arm| arm.to != node).map(|arm| goals[arm.to]);
        let outwards = figure.nodes[node].side.map_or(0.0, |side| 70.0 * side.sign());
        goals[node] = centre(around).unwrap_or(scene) + point(outwards, 0.0);
    }
    for node in fresh {
        at[node] = Some(free_place(figure, node, &arms[node], snapped(goals[node]), &at));
    }
    at.into_iter().flatten().collect()
}

/// The layout of a picture, with room for labels to grow and for vertices to come.
fn afresh(figure: &Figure, is_regular: bool) -> Vec<Point> {
    let plan = if is_regular { layout::diagram(figure) } else { layout::on_grid(figure, layout::Effort::Quick) };
    let is_small = figure.links.len() <= 100;
    let at: Vec<Point> =
        if is_small { arrange_freely(figure, &plan).0.marks.iter().map(|mark| mark.at).collect() } else { plan.at };
    let xs = || at.iter().map(|at| at.x);
    let width = xs().fold(0.0, f64::max) - xs().fold(f64::INFINITY, f64::min);
    let has_both_ends = !figure.inputs.is_empty() && !figure.outputs.is_empty();
    let stretch = if has_both_ends { (NARROWEST / width).clamp(1.7, 8.0) } else { 1.7 };
    let outwards = figure.nodes.iter().map(|node| node.side.map_or(0.0, |side| 20.0 * side.sign()));
    at.into_iter().zip(outwards).map(|(at, outwards)| snapped(point(at.x * stretch + outwards, at.y * 1.45))).collect()
}

fn centre(places: impl Iterator<Item = Point>) -> Option<Point> {
    let (sum, count) = places.fold((Point::default(), 0.0), |(sum, count), at| (sum + at, count + 1.0));
    (count > 0.0).then(|| sum * (1.0 / count))
}

/// A place near the goal that is clear of vertices, and if possible of edges.
fn free_place(figure: &Figure, node: usize, arms: &[Arm], goal: Point, at: &[Option<Point>]) -> Point {
    const NEAR: f64 = 400.0;
    let size = figure.nodes[node].size();
    let placed = figure.nodes.iter().zip(at).filter_map(|(other, at)| Some(Rect::around((*at)?, other.size())));
    let others: Vec<Rect> = placed.collect();
    let edges = figure.links.iter().filter_map(|link| Some([at[link.ends[0]]?, at[link.ends[1]]?]));
    let edges: Vec<Segment> = edges.filter(|&edge| goal.distance_to(edge) < NEAR).take(200).collect();
    let cost = |here: Point| {
        let body = Rect::around(here, size);
        if others.iter().any(|other| body.grown(14.0).overlaps(*other)) {
            return f64::INFINITY;
        }
        let faults = |arm: &Arm| {
            let Some(to) = at[arm.to] else { return 0 };
            let label = figure.links[arm.link].label_size();
            let is_cramped = label.x > 0.0
                && Rect::around(here, size + label * 2.0)
                    .grown(12.0)
                    .overlaps(Rect::around(to, figure.nodes[arm.to].size()));
            let is_blocked = others.iter().any(|other| other.centre() != to && other.grown(4.0).is_cut_by([here, to]));
            2 * usize::from(is_cramped) + usize::from(is_blocked)
        };
        let crossed = edges.iter().filter(|&&edge| body.grown(8.0).is_cut_by(edge)).take(2).count();
        40.0 * (crossed + arms.iter().take(6).map(faults).sum::<usize>()) as f64
    };
    let mut best = (f64::INFINITY, goal);
    for ring in 0_i32.. {
        if f64::from(ring) * GRID >= best.0 {
            break;
        }
        let cells = (-ring..=ring).flat_map(|k| [(k, -ring), (k, ring), (-ring, k), (ring, k)]);
        // Far out, every other cell will do.
        for (x, y) in cells.filter(|(x, y)| ring < 6 || (x % 2, y % 2) == (0, 0)) {
            let here = goal + point(x.into(), y.into()) * GRID;
            let miss = (here - goal).length();
            if let Some(total) = (miss < best.0).then(|| miss + cost(here)).filter(|&total| total < best.0) {
                best = (total, here);
            }
        }
    }
    best.1
}
