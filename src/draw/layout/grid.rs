//! The layout for figures of no special shape: a rough embedding, snapped to a grid and improved there.

use hashbrown::HashSet;

use super::anneal::{Annealer, Effort, Skeleton};
use super::{Plan, ROW, reach, stress};
use crate::draw::figure::{Figure, Glyph, Side};
use crate::draw::geometry::{Point, point};
use crate::draw::route::FLARE;

/// Above this many nodes and links, annealing takes too long to pay.
const ANNEALED: usize = 500;
/// The least distance between two columns.
const COLUMN: f64 = 40.0;

pub(super) fn plan(figure: &Figure, effort: Effort) -> Plan {
    Plan::new(spread(figure, &search(figure, effort).1))
}

/// How untidy the figure is at its best; less is better.
pub(in crate::draw) fn energy(figure: &Figure) -> f64 {
    search(figure, Effort::Quick).0
}

fn search(figure: &Figure, effort: Effort) -> (f64, Vec<Point>) {
    let skeleton = skeleton(figure);
    let count = skeleton.sides.len();
    let size = count + skeleton.links.len();
    let mut rng = fastrand::Rng::with_seed(1);
    let rough = |rng: &mut fastrand::Rng| {
        let ends = [Side::Left, Side::Right].map(|side| (side, figure.ends(side)));
        snap(&skeleton, &stress::embed(&skeleton.neighbours, ends, rng))
    };
    if size > ANNEALED || count == 0 {
        return (0.0, rough(&mut rng));
    }
    let (starts, sweeps) = match (effort, size) {
        (Effort::Quick, _) => (3, 60),
        (_, 0..=40) => (8, 200),
        (_, 41..=120) => (3, 140),
        _ => (1, 100),
    };
    let attempt = |_| {
        let mut annealer = Annealer::new(&skeleton, rough(&mut rng));
        annealer.run(sweeps * count, 2.5, &mut rng);
        (annealer.total_energy(), annealer.at)
    };
    (0..starts).map(attempt).min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or_default()
}

fn skeleton(figure: &Figure) -> Skeleton {
    let mut sides: Vec<Option<Side>> = figure.nodes.iter().map(|node| node.side).collect();
    let mut links = Vec::new();
    for [u, v] in figure.links.iter().map(|link| link.ends).filter(|[u, v]| u != v) {
        if sides[u].and(sides[v]).is_some() {
            // A bare wire borrows a node for its ends to stand beside.
            links.extend([[u, sides.len()], [v, sides.len()]]);
            sides.push(None);
        } else {
            links.push([u.min(v), u.max(v)]);
        }
    }
    links.sort_unstable();
    links.dedup();
    let mut neighbours = vec![Vec::new(); sides.len()];
    for &[u, v] in &links {
        neighbours[u].push(v);
        neighbours[v].push(u);
    }
    let stacked: Vec<[usize; 2]> = figure.ellipses.iter().copied().filter(|pair| !figure.is_open(pair[0])).collect();
    let successive = figure.inputs.windows(2).chain(figure.outputs.windows(2)).map(|pair| [pair[0], pair[1]]);
    let grounds =
        (0..sides.len()).map(|node| figure.nodes.get(node).is_some_and(|n| n.glyph == Glyph::Ground)).collect();
    Skeleton {
        neighbours,
        sides,
        grounds,
        links,
        ordered: successive.chain(stacked.iter().copied()).collect(),
        stacked,
    }
}

/// Moves each node to the nearest free cell.
fn snap(skeleton: &Skeleton, rough: &[Point]) -> Vec<Point> {
    let count = rough.len();
    let extent = |of: fn(&Point) -> f64| rough.iter().map(of).fold(0.0, |far: f64, x| far.max(x.abs())) * 2.0 + 1.0;
    let crowding = (count + skeleton.links.len()) as f64 / (extent(|at| at.x) * extent(|at| at.y));
    let scale = (0.7 * crowding).sqrt().max(1.0);
    let mut taken = HashSet::new();
    let mut at = vec![Point::default(); count];
    for node in (0..count).filter(|&node| skeleton.sides[node].is_none()) {
        let goal = rough[node] * scale;
        let (x, y) = (goal.x.round() as i32, goal.y.round() as i32);
        let miss = |&(x, y): &(i32, i32)| (point(x.into(), y.into()) - goal).length();
        let cell = (0..).find_map(|r: i32| {
            let ring = (-r..=r).flat_map(|k| [(x + k, y - r), (x + k, y + r), (x - r, y + k), (x + r, y + k)]);
            ring.filter(|cell| !taken.contains(cell)).min_by(|a, b| miss(a).total_cmp(&miss(b)))
        });
        let cell = cell.unwrap_or_default();
        taken.insert(cell);
        at[node] = point(cell.0.into(), cell.1.into());
    }
    for (end, side) in skeleton.sides.iter().enumerate() {
        if let (Some(side), Some(&inner)) = (side, skeleton.neighbours[end].first()) {
            at[end] = point(at[inner].x + side.sign(), (rough[end].y * scale * 2.0).round() / 2.0);
        }
    }
    at
}

/// Turns cells into pixels: each column is as wide as its labels need, and the open ends line up in order.
fn spread(figure: &Figure, cells: &[Point]) -> Vec<Point> {
    let arms = figure.arms();
    let mut inner: Vec<usize> = (0..figure.nodes.len()).filter(|&node| !figure.is_open(node)).collect();
    inner.sort_by(|&a, &b| cells[a].x.total_cmp(&cells[b].x));
    let width = |node: usize| figure.nodes[node].size().x;
    let is_short_and_upright = |[u, v]: [usize; 2]| cells[u].x == cells[v].x && (cells[u].y - cells[v].y).abs() == 1.0;
    let boxed = figure.links.iter().any(|link| link.wire_label.is_some() && is_short_and_upright(link.ends));
    let pitch = if boxed { 58.0 } else { ROW };
    let mut at: Vec<Point> = cells[..figure.nodes.len()].iter().map(|cell| point(0.0, cell.y * pitch)).collect();
    // A box on an upright link may be wider than the nodes of its column.
    let overhang = |node: usize| {
        let upright = arms[node].iter().filter(|arm| cells[arm.to].x == cells[node].x);
        upright.map(|arm| (figure.links[arm.link].label_size().x - width(node)) / 2.0).fold(0.0, f64::max)
    };
    let overhang: Vec<f64> = (0..arms.len()).map(overhang).collect();
    let mut previous: &[usize] = &[];
    for column in inner.chunk_by(|&a, &b| cells[a].x == cells[b].x) {
        let mut x = previous.first().map_or(0.0, |&node| at[node].x + COLUMN);
        for &node in column {
            for &other in previous.iter().filter(|&&other| (cells[other].y - cells[node].y).abs() <= 1.0) {
                x = x.max(at[other].x + (width(other) + width(node)) / 2.0 + 12.0);
            }
            for arm in arms[node].iter().filter(|arm| !figure.is_open(arm.to) && cells[arm.to].x < cells[node].x) {
                let parallel = arms[node].iter().take(8).filter(|other| other.to == arm.to).count();
                let boxes = overhang[node] + overhang[arm.to];
                x = x.max(at[arm.to].x + reach(figure, arm.link) + boxes + 8.0 * (parallel.max(1) - 1) as f64);
            }
        }
        column.iter().for_each(|&node| at[node].x = x.round());
        previous = column;
    }
    for side in [Side::Left, Side::Right] {
        let ends = figure.ends(side);
        let mut heights: Vec<f64> = ends.iter().map(|&end| at[end].y).collect();
        heights.sort_by(f64::total_cmp);
        let mut floor = f64::MIN;
        for (&end, y) in ends.iter().zip(heights) {
            at[end].y = y.max(floor);
            floor = at[end].y + pitch / 2.0;
        }
        let beyond = |node: usize| side.sign() * at[node].x + width(node) / 2.0 + 18.0;
        let body = inner.iter().map(|&node| beyond(node)).fold(f64::MIN, f64::max);
        let mut edge = body;
        for (&end, arm) in ends.iter().flat_map(|end| arms[*end].iter().map(move |arm| (end, arm))) {
            let (rise, length) = ((at[end].y - at[arm.to].y).abs(), reach(figure, arm.link));
            edge = edge.max(match figure.nodes[arm.to].side {
                None => {
                    side.sign() * at[arm.to].x
                        + length
                        + if rise > 0.0 || figure.nodes[end].is_fan { FLARE / 3.0 } else { 4.0 }
                }
                Some(other) if other == side => body.max(0.0) + 10.0 + 0.45 * rise,
                Some(_) => length / 2.0 + 14.0 + 0.3 * rise,
            });
        }
        ends.iter().for_each(|&end| at[end].x = side.sign() * edge.round());
    }
    at
}
