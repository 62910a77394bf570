//! A rule as an equation between two pictures. A family shows its first and last member, with dots between.

use hashbrown::HashMap;

use super::abbreviation::{LETTERS, WIDEST_LABEL};
use super::figure::{Figure, Glyph, Link, Node, Side, Stroke};
use super::formula::{Formula, Piece};
use super::geometry::point;
use super::label::arrange_freely;
use super::layout::{self, Effort};
use super::notation::{Members, Notation};
use super::scene::Scene;
use crate::rule::{self, Direction, Index, Label, NodeKind, Pattern, Rule, Scope, Symbol, Terminal, Turn};

/// An open end or a rest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Port {
    End(usize),
    Rest(usize),
}

struct Artist<'a> {
    rule: &'a Rule,
    notation: Notation<'a>,
    /// Every family has two members.
    counts: Vec<usize>,
    /// In the order written, each with whether it is written before its edge.
    ports: Vec<(Port, bool)>,
    /// Each long label's scope and text, in the order of their letters.
    abbreviations: Vec<(Scope, Formula)>,
    all_names: bool,
}

pub(super) fn equation(rule: &Rule, direction: Direction, all_names: bool) -> Scene {
    let mut artist = Artist::new(rule, all_names);
    let sides = artist.choose_sides();
    let (first, second) = rule.sides(direction);
    let [left, right] = [first, second].map(|pattern| {
        let figure = artist.figure(pattern, &sides);
        let picture = arrange_freely(&figure, &layout::on_grid(&figure, Effort::Full)).0;
        with_scalar(picture, artist.notation.scalars(&pattern.scalars))
    });
    let mut scene = equated(left, right);
    for (line, text) in artist.small_print().into_iter().enumerate() {
        scene = scene.with_below(Scene::text(Glyph::Text, text), if line == 0 { 14.0 } else { 3.0 });
    }
    scene.title.clone_from(&rule.statement);
    scene
}

/// The names of the open ends and rests that a rule's picture has on the left.
pub(crate) fn left_ports(rule: &Rule) -> Vec<String> {
    let mut artist = Artist::new(rule, false);
    let sides = artist.choose_sides();
    let left = artist.ports.iter().zip(sides).filter(|(_, side)| *side == Side::Left);
    left.map(|(&(port, _), _)| artist.symbol(port).name.clone()).collect()
}

pub(super) fn equated(left: Scene, right: Scene) -> Scene {
    Scene::row([left, Scene::text(Glyph::Text, Formula::symbols("=")), right], 22.0)
}

/// Puts a scalar above the picture, or before it as a factor if that is a single row with no name in the way.
pub(super) fn with_scalar(picture: Scene, scalar: Formula) -> Scene {
    match (picture.marks.is_empty(), scalar.is_empty()) {
        (true, true) => Scene::text(Glyph::Note, Formula::words("(empty)")),
        (false, true) => picture,
        (true, false) => Scene::text(Glyph::Text, scalar),
        (false, false) if picture.bounds().size().y < 30.0 && !starts_with_a_name(&picture) => {
            Scene::row([Scene::text(Glyph::Text, scalar + Piece::Operator('·')), picture], 6.0)
        }
        (false, false) => {
            let (bounds, mut picture) = (picture.bounds(), picture);
            picture.include(Scene::text(Glyph::Text, scalar), point(bounds.centre().x, bounds.min.y - 16.0));
            picture
        }
    }
}

fn starts_with_a_name(picture: &Scene) -> bool {
    picture.marks.iter().min_by(|a, b| a.at.x.total_cmp(&b.at.x)).is_some_and(|mark| mark.glyph == Glyph::Note)
}

fn ports(rule: &Rule) -> Vec<(Port, bool)> {
    let text = rule.statement.split_once('{').map_or("", |(_, body)| body);
    let is_name = |c: char| c.is_alphanumeric() || c == '_';
    let written = |name: &str| {
        let mut places = text.match_indices(name).map(|(at, _)| (at, &text[at + name.len()..]));
        let (at, after) = places
            .find(|&(at, after)| !text[..at].ends_with(is_name) && !after.starts_with(is_name))
            .unwrap_or((text.len(), ""));
        let after = after.strip_prefix('[').and_then(|index| index.split_once(']')).map_or(after, |(_, after)| after);
        (at, after.trim_start_matches(['.', ' ']).starts_with(['-', '<']))
    };
    let ends = rule.symbols.ends.iter().enumerate().map(|(id, end)| (written(&end.name), Port::End(id)));
    let rests = rule.symbols.rests.iter().enumerate().map(|(id, rest)| (written(&rest.name), Port::Rest(id)));
    let mut ports: Vec<_> = ends.chain(rests).collect();
    ports.sort_by_key(|&((at, _), _)| at);
    ports.into_iter().map(|((_, leads), port)| (port, leads)).collect()
}

impl<'a> Artist<'a> {
    fn new(rule: &'a Rule, all_names: bool) -> Artist<'a> {
        let (counts, notation) = (vec![2; rule.symbols.families.len()], Notation::new(&rule.symbols));
        Artist { rule, notation, counts, ports: ports(rule), abbreviations: Vec::new(), all_names }
    }

    fn symbol(&self, port: Port) -> &'a Symbol {
        match port {
            Port::End(id) => &self.rule.symbols.ends[id],
            Port::Rest(id) => &self.rule.symbols.rests[id],
        }
    }

    /// A rule's open ends have no direction. They go as its text suggests, unless another split draws much better.
    fn choose_sides(&mut self) -> Vec<Side> {
        let side = |left: bool| if left { Side::Left } else { Side::Right };
        let count = self.ports.len();
        let written: Vec<Side> = self.ports.iter().map(|&(_, leads)| side(leads)).collect();
        let splits = (1..count.min(6)).map(|split| (0..count).map(|port| side(port < split)).collect::<Vec<_>>());
        let others: Vec<_> = splits.filter(|sides| *sides != written).collect();
        if others.is_empty() || self.rule.symbols.nodes.len() + count > 40 {
            return written;
        }
        let rule = self.rule;
        let mut cost = |sides: &[Side]| -> f64 {
            [&rule.left, &rule.right].map(|pattern| layout::energy(&self.figure(pattern, sides))).iter().sum()
        };
        let lopsided = written.iter().all(|&side| side == written[0]);
        let mut best = (cost(&written) + if lopsided { 1.2 } else { -1.0 }, written);
        for sides in others {
            let cost = cost(&sides);
            if cost < best.0 {
                best = (cost, sides);
            }
        }
        self.abbreviations.clear();
        best.1
    }

    fn members(&self, scope: Scope, turn: Turn) -> Members {
        let member = |family, copy| if copy == 0 { Formula::integer(1) } else { self.notation.size(family) };
        match scope {
            Scope::Once => Members::default(),
            Scope::Each(f) | Scope::Pairs(f) => [member(f, turn.first), member(f, turn.second)],
            Scope::Product(f, g) => [member(f, turn.first), member(g, turn.second)],
        }
    }

    fn label(&mut self, label: &Label, scope: Scope, turn: Turn) -> Formula {
        let mut indexed = false;
        label.visit_vars(&mut |_, index| indexed |= index != Index::Only);
        let scope = if indexed { scope } else { Scope::Once };
        let members = self.members(scope, turn);
        let general = (scope, self.notation.label(label, &self.notation.any_members(scope)));
        let number = self.abbreviations.iter().position(|known| *known == general).unwrap_or(self.abbreviations.len());
        match letter(number, scope, &members) {
            Some(letter) if general.1.width() > WIDEST_LABEL => {
                if number == self.abbreviations.len() {
                    self.abbreviations.push(general);
                }
                letter
            }
            _ => self.notation.label(label, &members),
        }
    }

    fn node(&mut self, kind: &NodeKind, scope: Scope, turn: Turn) -> Node {
        let mut spider = |glyph, a: &Label, b: &Label| match (a, b) {
            (Label::Number(0), Label::Number(0)) => Node::new(glyph, Formula::default()),
            _ => Node::new(glyph, Formula::pair(self.label(a, scope, turn), self.label(b, scope, turn))),
        };
        match kind {
            NodeKind::Z(a, b) => spider(Glyph::Z, a, b),
            NodeKind::X(a, b) => spider(Glyph::X, a, b),
            NodeKind::Ground => Node::new(Glyph::Ground, Formula::default()),
            NodeKind::Star => Node::new(Glyph::Star, Formula::default()),
            NodeKind::Wire | NodeKind::Any => Node::new(Glyph::Point, Formula::default()),
        }
    }

    fn link(&mut self, ends: [usize; 2], link: &rule::Link, scope: Scope, turn: Turn) -> Link {
        let mut hadamard = |weight: &Label| match weight {
            Label::Number(1) => Some((Glyph::Hadamard, Formula::default())),
            _ => Some((Glyph::Hadamard, self.label(weight, scope, turn))),
        };
        let (stroke, wire_label) = match link {
            rule::Link::Plain => (Stroke::Plain, None),
            rule::Link::H(weight) => (Stroke::Plain, hadamard(weight)),
            rule::Link::E(weight) | rule::Link::Phase(weight) => (Stroke::Scaled, hadamard(weight)),
            rule::Link::Bundle(count) => {
                (Stroke::Bundle, Some((Glyph::Count, self.notation.count(count, &self.members(scope, turn)))))
            }
        };
        Link { ends, stroke, wire_label }
    }

    /// Adds the open ends, those of one family together by member, and returns the node of each copy.
    fn open_ends(&self, figure: &mut Figure, sides: &[Side]) -> HashMap<(Port, usize), usize> {
        let symbol = |port| self.symbol(port);
        let mut copies = Vec::new();
        for (place, &(port, _)) in self.ports.iter().enumerate() {
            let scope = symbol(port).scope;
            let kin = self.ports.iter().position(|&(other, _)| scope != Scope::Once && symbol(other).scope == scope);
            copies.extend(scope.turns(&self.counts).map(|turn| ((kin.unwrap_or(place), turn.number, place), turn)));
        }
        copies.sort_by_key(|copy| copy.0);
        let mut nodes = HashMap::new();
        let mut last = HashMap::new();
        for ((kin, member, place), turn) in copies {
            let (port, side) = (self.ports[place].0, sides[place]);
            let name = Notation::symbol(symbol(port), &self.members(symbol(port).scope, turn)[0]);
            let is_rest = matches!(port, Port::Rest(_));
            let end = figure.add(Node { note: name, is_fan: is_rest, ..Node::new(Glyph::End, Formula::default()) });
            figure.open(end, side);
            if let Some((_, above)) = last.insert((kin, side), (member, end)).filter(|&(earlier, _)| earlier < member) {
                figure.ellipses.push([above, end]);
            }
            nodes.insert((port, member), end);
        }
        nodes
    }

    fn figure(&mut self, pattern: &Pattern, sides: &[Side]) -> Figure {
        let mut figure = Figure::default();
        let ports = self.open_ends(&mut figure, sides);
        let mut nodes = vec![Vec::new(); self.rule.symbols.nodes.len()];
        for vertex in &pattern.vertices {
            let symbol = &self.rule.symbols.nodes[vertex.node.0];
            for turn in symbol.scope.turns(&self.counts) {
                let mut node = self.node(&vertex.kind, symbol.scope, turn);
                if self.all_names && !symbol.anonymous {
                    node.note = Notation::symbol(symbol, &self.members(symbol.scope, turn)[0]);
                }
                nodes[vertex.node.0].push(figure.add(node));
            }
            if let (Scope::Each(_), &[first, last]) = (symbol.scope, nodes[vertex.node.0].as_slice()) {
                figure.ellipses.push([first, last]);
            }
        }
        for edge in &pattern.edges {
            for turn in edge.scope.turns(&self.counts) {
                let ends = edge.ends.map(|terminal| match terminal {
                    Terminal::Node(node, index) => nodes[node.0][index.at(turn)],
                    Terminal::End(end, index) => ports[&(Port::End(end.0), index.at(turn))],
                });
                match &edge.link {
                    rule::Link::Bundle(rule::Integer::Number(count @ 0..=4)) => {
                        figure.links.extend((0..*count).map(|_| Link::plain(ends[0], ends[1])));
                    }
                    link => figure.links.push(self.link(ends, link, edge.scope, turn)),
                }
            }
        }
        for rest in &pattern.rests {
            for (copy, &spider) in nodes[rest.node.0].iter().enumerate() {
                figure.links.push(Link::plain(spider, ports[&(Port::Rest(rest.rest.0), copy)]));
            }
        }
        figure.find_multipliers(|weight| weight.to_string() == "−1");
        figure
    }

    /// The guards, and whatever else the pictures do not say.
    fn small_print(&self) -> Vec<Formula> {
        let rule = self.rule;
        let mut lines = Vec::new();
        for (number, (scope, text)) in self.abbreviations.iter().enumerate() {
            let letter = letter(number, *scope, &self.notation.any_members(*scope)).unwrap_or_default();
            lines.push(letter + Piece::Operator('=') + text.clone());
        }
        let mut remarks = Vec::new();
        if !rule.guards.is_empty() {
            let guards = rule.guards.iter().map(|guard| match self.notation.guard(guard) {
                text if rule.guards.len() > 1 && text.0.contains(&Piece::Words(" or ".into())) => text.bracketed(),
                text => text,
            });
            remarks.push(Formula::words("where ") + Formula::joined(guards, &Formula::words(" and ")));
        }
        let edges = || rule.left.edges.iter().chain(&rule.right.edges);
        if let Some(edge) = edges().find(|edge| matches!(edge.scope, Scope::Pairs(_))) {
            remarks.push(Formula::words("an edge for each ") + self.notation.range(edge.scope));
        }
        if edges().any(|edge| matches!(edge.link, rule::Link::E(_) | rule::Link::Phase(_))) {
            remarks.push(Formula::words("a dashed edge has a factor ") + Piece::RootP);
        }
        if rule.mixed {
            remarks.push(Formula::words("as channels"));
        }
        lines.extend((!remarks.is_empty()).then(|| Formula::joined(remarks, &Formula::words(";  "))));
        lines
    }
}

/// The Greek letter that stands for a long label, while they last.
fn letter(number: usize, scope: Scope, [first, second]: &Members) -> Option<Formula> {
    let letter = Formula::variable(LETTERS.chars().nth(number)?);
    Some(match scope {
        Scope::Once => letter,
        Scope::Each(_) => letter + Piece::Subscript(first.clone()),
        Scope::Pairs(_) | Scope::Product(..) => letter + Piece::Subscript(first.clone() + second.clone()),
    })
}
