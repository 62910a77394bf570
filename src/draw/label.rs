//! Turns a figure and its plan into a scene, by finding a free place for each H-box, note and ellipsis.

use smallvec::smallvec;

use super::figure::{Figure, Glyph, Link, Node, Side, Stroke};
use super::formula::Formula;
use super::geometry::{Buckets, Curve, Point, Rect, Segment, point, short_pieces};
use super::layout::Plan;
use super::route::{FLARE, route};
use super::scene::{Facing, Mark, Path, Scene, Wire, WireLabel, segments};

/// The space between two marks.
const GAP: f64 = 2.0;

/// What is wrong with a scene.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Flaws {
    /// Marks over other marks, and wires through nodes.
    pub collisions: usize,
    /// Labels that a wire other than their own touches.
    pub blemishes: usize,
}

#[derive(Default)]
struct Sheet {
    scene: Scene,
    areas: Buckets<Rect>,
    strokes: Buckets<(usize, Segment)>,
    flaws: Flaws,
}

/// Marks and wires are numbered as the figure's nodes and links; the other marks follow.
pub(super) fn arrange(figure: &Figure, plan: &Plan) -> (Scene, Flaws) {
    let routes = route(figure, plan);
    let mut sheet = Sheet::default();
    sheet.flaws.collisions = routes.faults;
    for (node, &at) in figure.nodes.iter().zip(&plan.at) {
        let mark = Mark { name: node.name.clone(), ..Mark::new(at, node.glyph, node.label.clone()) };
        sheet.flaws.collisions += usize::from(sheet.is_taken(mark.area().grown(1.0)));
        sheet.put(mark);
    }
    for (link, path) in figure.links.iter().zip(routes.paths) {
        sheet.scene.wires.push(Wire { ends: link.ends, stroke: link.stroke, path, wire_label: None });
    }
    for (index, link) in figure.links.iter().enumerate().filter(|(_, link)| figure.nodes[link.ends[1]].is_fan) {
        sheet.fan(index, link.ends);
    }
    for (index, wire) in sheet.scene.wires.iter().enumerate() {
        segments(&wire.path).flat_map(short_pieces).for_each(|s| sheet.strokes.insert(Rect::spanning(s), (index, s)));
    }
    sheet.orient(figure);
    let (open, inner): (Vec<usize>, Vec<usize>) = (0..figure.nodes.len()).partition(|&node| figure.is_open(node));
    open.into_iter().for_each(|node| sheet.note(node, &figure.nodes[node]));
    // Short wires have the fewest places to offer, so they choose first.
    let mut links: Vec<_> =
        sheet.scene.wires.iter().map(|wire| length(&wire.path)).zip(0..figure.links.len()).collect();
    links.sort_by(|a, b| a.0.total_cmp(&b.0));
    for (_, link) in links {
        if let Some((glyph, label)) = &figure.links[link].wire_label {
            sheet.wire_label(link, *glyph, label);
        }
    }
    figure.ellipses.iter().for_each(|&pair| sheet.ellipsis(pair, figure.nodes[pair[0]].side));
    inner.into_iter().for_each(|node| sheet.note(node, &figure.nodes[node]));
    (sheet.scene, sheet.flaws)
}

/// Like [`arrange`], but spreads the plan out until nothing collides, and a little more if that helps.
pub(super) fn arrange_freely(figure: &Figure, plan: &Plan) -> (Scene, Flaws) {
    let mut best = arrange(figure, plan);
    // A large figure takes long strides, because each attempt costs more.
    let (growth, polish, largest) = match figure.links.len() {
        0..=300 => (1.15, 1.6, 40.0),
        301..=2500 => (1.5, 1.0, 40.0),
        _ => (3.0, 1.0, 16.0),
    };
    let mut scale = growth;
    while scale < largest && (best.1.collisions > 0 || (best.1.blemishes > 0 && scale < polish)) {
        let attempt = arrange(figure, &plan.scaled(scale));
        if attempt.1 < best.1 {
            best = attempt;
        }
        scale *= if scale < 2.0 { growth } else { 1.5 };
    }
    best
}

fn length(path: &Path) -> f64 {
    segments(path).map(|[from, to]| (to - from).length()).sum()
}

/// 0, 1, −1, 2, −2, … as far as `reach`.
fn outwards(reach: i32) -> impl Iterator<Item = f64> + Clone {
    (0..=2 * reach).map(|turn| f64::from((turn + 1) / 2 * if turn % 2 == 0 { -1 } else { 1 }))
}

impl Sheet {
    fn put(&mut self, mark: Mark) -> usize {
        self.areas.insert(mark.area(), mark.area());
        self.scene.marks.push(mark);
        self.scene.marks.len() - 1
    }

    fn is_taken(&self, area: Rect) -> bool {
        self.areas.near(area).any(|other| other.overlaps(area))
    }

    fn is_crossed(&self, area: Rect, own: Option<usize>) -> bool {
        self.strokes.near(area).any(|&(wire, segment)| Some(wire) != own && area.is_cut_by(segment))
    }

    /// The first of the best places, and what is wrong with it.
    fn choose<T>(
        &self,
        size: Point,
        own: Option<usize>,
        places: impl Iterator<Item = (Point, T)>,
    ) -> (Flaws, Point, T) {
        // Once many labels are crossed, the picture is too dense for a long search to find better places.
        let patience = if self.flaws.blemishes < 100 { 40 } else { 0 };
        let mut best: Option<(Flaws, Point, T)> = None;
        let mut free = 0;
        for (at, detail) in places {
            let area = Rect::around(at, size);
            let taken = self.is_taken(area.grown(GAP));
            let crossed = taken || self.is_crossed(area.grown(1.5), own);
            let flaws = Flaws { collisions: taken.into(), blemishes: crossed.into() };
            if best.as_ref().is_none_or(|(least, ..)| flaws < *least) {
                best = Some((flaws, at, detail));
            }
            free += usize::from(!taken);
            if !crossed || free > patience {
                break;
            }
        }
        best.expect("every label has a place to try")
    }

    fn accept(&mut self, flaws: Flaws, mark: Mark) -> usize {
        self.flaws.collisions += flaws.collisions;
        self.flaws.blemishes += flaws.blemishes;
        self.put(mark)
    }

    /// Replaces the wire from a spider to an open end by two, with dots between them.
    fn fan(&mut self, link: usize, [spider, end]: [usize; 2]) {
        let (start, middle) = (self.scene.marks[spider].at, self.scene.marks[end].at);
        let outwards = (middle.x - start.x).signum();
        let turn = start.x + outwards * (self.scene.marks[spider].area().size().x / 2.0 + FLARE);
        let [upper, lower] = [-11.0, 11.0].map(|rise| {
            let (tip, level) = (middle + point(0.0, rise), point(turn, middle.y + rise));
            let path = if (tip.x - turn) * outwards > 12.0 {
                smallvec![Curve::flare(start, level), Curve::line(level, tip)]
            } else {
                smallvec![Curve::flare(start, tip)]
            };
            let tip = self.put(Mark::new(tip, Glyph::End, Formula::default()));
            Wire { ends: [spider, tip], stroke: Stroke::Plain, path, wire_label: None }
        });
        self.scene.wires[link] = upper;
        self.scene.wires.push(lower);
        self.put(Mark::new(middle - point(4.0 * outwards, 0.0), Glyph::Dots, Formula::default()));
    }

    /// A ground faces away from its wire, and a multiplier along the way through it.
    fn orient(&mut self, figure: &Figure) {
        let mut flow = vec![Point::default(); figure.nodes.len()];
        for (Link { ends: [u, v], .. }, Wire { path, .. }) in figure.links.iter().zip(&self.scene.wires) {
            for (node, other, curve) in [(*u, *v, path[0]), (*v, *u, path[path.len() - 1].reversed())] {
                let leaving = (curve.at(0.1) - curve.start()).unit();
                flow[node] = flow[node] + leaving * if figure.nodes[node].target == Some(other) { 1.1 } else { -1.0 };
            }
        }
        for (mark, direction) in self.scene.marks.iter_mut().zip(flow) {
            if matches!(mark.glyph, Glyph::Ground | Glyph::Multiplier) {
                mark.facing = Facing::along(direction);
            }
        }
    }

    fn wire_label(&mut self, link: usize, glyph: Glyph, label: &Formula) {
        let Wire { ends, path, .. } = &self.scene.wires[link];
        let lengths: Vec<f64> = path.iter().map(|&curve| length(&Path::from_buf([curve]))).collect();
        let total = lengths.iter().sum::<f64>().max(1.0);
        // The middle of the part that shows between the two nodes.
        let direction = (path[path.len() - 1].end() - path[0].start()).unit();
        let [first, second] = ends.map(|end| {
            let half = self.scene.marks[end].area().size() * 0.5;
            (half.x / direction.x.abs().max(1e-9)).min(half.y / direction.y.abs().max(1e-9))
        });
        let (middle, stride) = ((total + first - second) / 2.0, (total / 60.0).max(4.0));
        let places = outwards((total / 2.0 / stride) as i32).map(|turn| {
            let (mut along, mut curve) = (middle + turn * stride, 0);
            while curve + 1 < path.len() && along > lengths[curve] {
                (along, curve) = (along - lengths[curve], curve + 1);
            }
            let t = (along / lengths[curve].max(1.0)).clamp(0.04, 0.96);
            (path[curve].at(t), (curve, t))
        });
        // A box keeps well away from the wires that cross its own if it can, above all on a circuit's level wires.
        let size = glyph.size(label);
        let margin = if direction.y == 0.0 { point(16.0, 0.0) } else { point(7.0, 7.0) };
        let roomy = (self.flaws.blemishes < 3).then(|| self.choose(size + margin, Some(link), places.clone()));
        let roomy = roomy.filter(|(flaws, ..)| *flaws == Flaws::default());
        let (flaws, at, (curve, t)) = roomy.unwrap_or_else(|| self.choose(size, Some(link), places));
        let mark = self.accept(flaws, Mark::new(at, glyph, label.clone()));
        self.scene.wires[link].wire_label = Some(WireLabel { mark, curve, t });
    }

    /// An open end's note lies beyond it; any other goes wherever there is room nearby.
    fn note(&mut self, index: usize, node: &Node) {
        const WAYS: [(f64, f64); 8] =
            [(0.0, -1.0), (0.0, 1.0), (0.9, -0.9), (-0.9, -0.9), (0.9, 0.9), (-0.9, 0.9), (1.0, 0.0), (-1.0, 0.0)];
        if node.note.is_empty() {
            return;
        }
        let (centre, size) = (self.scene.marks[index].at, Glyph::Note.size(&node.note));
        let beyond = node.side.map(|side| ((side.sign(), 0.0), 4.0));
        let around = [GAP + 0.5, 6.0, 12.0, 20.0].into_iter().flat_map(|gap| WAYS.map(|way| (way, gap)));
        let places = beyond.into_iter().chain(around).map(|((x, y), gap)| {
            let reach = (node.size() + size) * 0.5 + point(gap, gap);
            (centre + point(x * reach.x, y * reach.y), ())
        });
        let (flaws, at, ()) = self.choose(size, None, places);
        self.accept(flaws, Mark::new(at, Glyph::Note, node.note.clone()));
    }

    /// Dots are left out where they would touch something.
    fn ellipsis(&mut self, pair: [usize; 2], side: Option<Side>) {
        let [upper, lower] = pair.map(|node| self.scene.marks[node].at);
        let inwards = point(-4.0 * side.map_or(0.0, Side::sign), 0.0);
        let places = [0.5, 0.27, 0.73].into_iter().map(|share| (upper.towards(lower, share) + inwards, ()));
        let (flaws, at, ()) = self.choose(Glyph::Dots.size(&Formula::default()), None, places);
        if flaws == Flaws::default() {
            self.put(Mark::new(at, Glyph::Dots, Formula::default()));
        }
    }
}
