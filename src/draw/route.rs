//! Finds a path for each link that keeps clear of other nodes and of the links parallel to it.

use hashbrown::HashMap;
use smallvec::smallvec;

use super::figure::{Figure, Glyph, Node, Side};
use super::geometry::{Buckets, Curve, Point, Rect, point, short_pieces};
use super::layout::Plan;
use super::scene::{Path, segments};

/// The space between a wire and a node that it passes.
const CLEARANCE: f64 = 4.0;
/// The width in which an open wire turns horizontal.
pub(super) const FLARE: f64 = 34.0;
/// How many bulges to each side a link may try.
const DETOURS: i32 = 12;
/// After this many faults the plan is too crowded for detours to be worth their time.
const HOPELESS: usize = 200;

pub(super) struct Routes {
    /// For each link, from its first end to its second.
    pub paths: Vec<Path>,
    /// The number of wires that run through a node.
    pub faults: usize,
}

struct Router<'a> {
    figure: &'a Figure,
    at: &'a [Point],
    obstacles: Buckets<(usize, Rect)>,
    faults: usize,
}

pub(super) fn route(figure: &Figure, plan: &Plan) -> Routes {
    let mut router = Router { figure, at: &plan.at, obstacles: Buckets::default(), faults: 0 };
    for (index, node) in figure.nodes.iter().enumerate() {
        let area = Rect::around(plan.at[index], node.size()).grown(CLEARANCE);
        router.obstacles.insert(area, (index, area));
    }
    let pair = |link: usize| figure.links[link].pair();
    let mut order: Vec<usize> = (0..figure.links.len()).collect();
    // Loops come last, to take the directions that the other links leave free.
    order.sort_by_key(|&link| (pair(link)[0] == pair(link)[1], pair(link)));
    let mut paths = vec![Path::new(); figure.links.len()];
    let mut taken: HashMap<usize, Vec<Point>> = HashMap::new();
    taken.extend(figure.links.iter().filter(|link| link.ends[0] == link.ends[1]).map(|link| (link.ends[0], vec![])));
    for group in order.chunk_by(|&a, &b| pair(a) == pair(b)) {
        let [u, v] = pair(group[0]);
        let found = match (group, plan.paths.get(&group[0])) {
            _ if u == v => router.loops(u, group, taken.entry(u).or_default()),
            ([_], Some(path)) if router.hits(path, [u, v]) == 0 => vec![from(plan.at[u], path.clone())],
            _ => router.between(u, v, group),
        };
        for (&link, path) in group.iter().zip(found) {
            for (node, curve) in [(u, path[0]), (v, path[path.len() - 1].reversed())] {
                taken.entry(node).and_modify(|directions| directions.push((curve.at(0.2) - curve.start()).unit()));
            }
            paths[link] = from(plan.at[figure.links[link].ends[0]], path);
        }
    }
    Routes { paths, faults: router.faults }
}

/// The path, turned round if it does not begin at `start`.
fn from(start: Point, path: Path) -> Path {
    if (path[0].start() - start).length() < 0.5 { path } else { path.iter().rev().map(|c| c.reversed()).collect() }
}

impl Router<'_> {
    /// Roughly, how many nodes lie in the path's way.
    fn hits(&self, path: &[Curve], ends: [usize; 2]) -> usize {
        let in_the_way = |piece| {
            let mut near = self.obstacles.near(Rect::spanning(piece));
            near.any(|(node, area)| area.is_cut_by(piece) && !ends.contains(node))
        };
        segments(path).flat_map(short_pieces).filter(|&piece| in_the_way(piece)).take(4).count()
    }

    /// The first clear candidate, or else the least bad.
    fn choose<T>(&mut self, candidates: impl Iterator<Item = (T, Path)>, ends: [usize; 2]) -> (T, Path) {
        let mut best: Option<(usize, (T, Path))> = None;
        for candidate in candidates {
            let hits = self.hits(&candidate.1, ends);
            if hits == 0 {
                return candidate;
            }
            if best.as_ref().is_none_or(|(fewest, _)| hits < *fewest) {
                best = Some((hits, candidate));
            }
        }
        self.faults += 1;
        best.expect("every link has a candidate").1
    }

    /// The widest label's extent in one direction.
    fn label_extent(&self, links: &[usize], direction: Point) -> f64 {
        let extent = |size: Point| size.x * direction.x.abs() + size.y * direction.y.abs();
        links.iter().map(|&link| extent(self.figure.links[link].label_size())).fold(0.0, f64::max)
    }

    /// Paths from `u` to `v` for some parallel links.
    fn between(&mut self, u: usize, v: usize, links: &[usize]) -> Vec<Path> {
        let (start, end) = (self.at[u], self.at[v]);
        let open = match (self.figure.nodes[u].side, self.figure.nodes[v].side) {
            (Some(first), Some(second)) if first == second => cups(start, end, first),
            (Some(_), Some(_)) => vec![smallvec![Curve::slide(start, end)]],
            (None, Some(side)) => self.open_wires(u, end, side),
            (Some(side), None) => self.open_wires(v, start, side).into_iter().map(|p| from(start, p)).collect(),
            (None, None) => Vec::new(),
        };
        let spacing = (self.label_extent(links, (end - start).unit().normal()) + 5.0).max(15.0);
        let spacing = if links.len() > 4 && spacing == 15.0 { 10.0 } else { spacing };
        let stride = ((end - start).length() / 30.0).clamp(8.0, 24.0);
        let detours = if self.faults > HOPELESS { 1 } else { DETOURS };
        let mut bulges: Vec<f64> = Vec::new();
        let mut paths = Vec::new();
        for place in 0..links.len() {
            let ideal = (place as f64 - (links.len() - 1) as f64 / 2.0) * spacing;
            let outermost = bulges.iter().rev().take(64).fold(ideal, |far, &bulge| far.max(bulge)) + spacing;
            let arcs = (0..=2 * detours)
                .map(|turn| ideal + stride * f64::from((turn + 1) / 2 * if turn % 2 == 0 { -1 } else { 1 }))
                .filter(|bulge| bulges.iter().rev().take(64).all(|other| (bulge - other).abs() >= spacing - 0.1))
                .chain([outermost])
                .map(|bulge| {
                    (
                        bulge,
                        smallvec![if bulge == 0.0 { Curve::line(start, end) } else { Curve::arc(start, end, bulge) }],
                    )
                });
            let (bulge, path) = self.choose(open.iter().map(|path| (0.0, path.clone())).chain(arcs), [u, v]);
            bulges.push(bulge);
            paths.push(path);
        }
        paths
    }

    /// Ways from a node to an open end that arrive horizontally.
    fn open_wires(&self, node: usize, end: Point, side: Side) -> Vec<Path> {
        let start = self.at[node];
        let room = (end.x - start.x) * side.sign();
        if (start.y - end.y).abs() < 0.5 || room < 10.0 {
            return Vec::new();
        }
        let width = FLARE.max(0.6 * (start.y - end.y).abs()) + self.figure.nodes[node].size().x / 2.0 - 7.0;
        let spider = matches!(self.figure.nodes[node].glyph, Glyph::Z | Glyph::X);
        let turn = if spider { Curve::flare } else { Curve::slide };
        if room < width + 12.0 {
            return vec![smallvec![turn(start, end)], smallvec![Curve::slide(start, end)]];
        }
        let early = point(start.x + side.sign() * width, end.y);
        let late = point(end.x - side.sign() * width, start.y);
        // Turning late would lay this wire along that of an end which is level with the node.
        let level = |(other, at): (&Node, &Point)| other.side == Some(side) && (at.y - start.y).abs() < 8.0;
        let turns_late = !self.figure.nodes.iter().zip(self.at).any(level);
        let mut ways = vec![smallvec![turn(start, early), Curve::line(early, end)]];
        ways.extend(turns_late.then(|| smallvec![Curve::line(start, late), Curve::slide(late, end)]));
        ways.push(smallvec![Curve::slide(start, end)]);
        ways
    }

    /// Loops go round the node like petals, each as far as it can from the wires already there.
    fn loops(&mut self, node: usize, links: &[usize], taken: &mut Vec<Point>) -> Vec<Path> {
        const DIRECTIONS: [f64; 8] = [-90.0, 90.0, 0.0, 180.0, -45.0, 135.0, -135.0, 45.0];
        let (centre, half) = (self.at[node], self.figure.nodes[node].size() * 0.5);
        if self.figure.nodes[node].glyph == Glyph::Point {
            return vec![circle(centre)];
        }
        let spread = if links.len() + taken.len() > 6 { 26.0 } else { 38.0 };
        let mut lengths = [0.0; DIRECTIONS.len()];
        let mut paths = Vec::new();
        for _ in links {
            let mut ways: Vec<(i32, usize)> = (0..DIRECTIONS.len())
                .map(|way| {
                    let closest =
                        taken.iter().map(|other| other.dot(Point::polar(DIRECTIONS[way]))).fold(0.1, f64::max);
                    ((closest * 10.0 + lengths[way]) as i32, way)
                })
                .collect();
            ways.sort_unstable();
            let petals = ways.into_iter().map(|(_, way)| {
                let direction = Point::polar(DIRECTIONS[way]);
                let wire_label = self.label_extent(links, direction);
                let body = half.x * direction.x.abs() + half.y * direction.y.abs();
                let length =
                    if lengths[way] == 0.0 { body + 20.0 + 0.7 * wire_label } else { lengths[way] + wire_label + 8.0 };
                let handle = |turn: f64| {
                    centre + Point::polar(DIRECTIONS[way] + turn) * (length / 0.75 / f64::to_radians(spread).cos())
                };
                ((way, length), smallvec![Curve([centre, handle(-spread), handle(spread), centre])])
            });
            let petals: Vec<_> = petals.collect();
            let ((way, length), path) = self.choose(petals.into_iter(), [node, node]);
            if lengths[way] == 0.0 {
                taken.push(Point::polar(DIRECTIONS[way]));
            }
            lengths[way] = length;
            paths.push(path);
        }
        paths
    }
}

/// A closed wire through a point.
fn circle(at: Point) -> Path {
    let (across, handle) = (at + point(28.0, 0.0), point(0.0, 18.7));
    smallvec![Curve([at, at - handle, across - handle, across]), Curve([across, across + handle, at + handle, at])]
}

/// Ways to join two open ends of one side.
fn cups(start: Point, end: Point, side: Side) -> Vec<Path> {
    let depth = 14.0 + 0.55 * (start.y - end.y).abs();
    let cup = |share: f64| {
        let inwards = point(-side.sign() * depth * share, 0.0);
        smallvec![Curve([start, start + inwards, end + inwards, end])]
    };
    [1.0, 0.7, 0.5, 1.4, 0.3].into_iter().map(cup).collect()
}
