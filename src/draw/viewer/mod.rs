//! The proof viewer: one HTML page that needs nothing else.
//!
//! Its pages are the claim, each step, and the end. Each page stands alone. Whole diagrams are laid out here. A step
//! in a large diagram keeps only a record of its neighbourhood, which the script lays out if the reader comes to it.

mod chunk;
mod record;
mod stage;
#[cfg(test)]
mod tests;
mod window;

use chunk::{Chunks, Highlights, PAGES, pack, shape};
use hashbrown::HashMap;
use indexmap::IndexMap;
use serde_json::{Value, json};
use stage::Stage;
use window::{Taken, View, Window};

use super::abbreviation::Abbreviations;
use super::figure::{Figure, Glyph, Side};
use super::formula::Formula;
use super::geometry::Point;
use super::label::{arrange, arrange_freely};
use super::layout::{self, Plan};
use super::picture::{DrawOptions, Picture};
use super::scene::Mark;
use super::timeline::{basis, bindings, rule_title};
use super::write::svg::{Escaped, Markup, Svg};
use crate::algebra::Scalar;
use crate::diagram::{Diagram, VertexId};
use crate::proof::{Basis, Chain, CheckedProof, Claim, Cursor, Neighbourhood, Step};
use crate::rule::{Direction, Expression, Guard, NodeId, Rule, Scope, Symbol};

/// The most vertices and edges with which a step shows the whole diagram.
const WHOLE: usize = 360;
/// A diagram that shrinks to this is shown whole again. The gap keeps the view from flickering.
const WHOLE_AGAIN: usize = 240;
/// The most with which the first and last pages show a diagram.
const OVERVIEW: usize = 1200;

/// What the script calls the marks that it draws.
const GLYPHS: [(&str, Glyph); 7] = [
    ("Z", Glyph::Z),
    ("X", Glyph::X),
    ("H", Glyph::Hadamard),
    ("end", Glyph::End),
    ("ground", Glyph::Ground),
    ("star", Glyph::Star),
    ("wire", Glyph::Point),
];

const SCRIPTS: [&str; 5] = [
    include_str!("pictures.js"),
    include_str!("records.js"),
    include_str!("neighbourhood.js"),
    include_str!("tree.js"),
    include_str!("viewer.js"),
];

struct Pages<'a> {
    proof: &'a CheckedProof,
    chunks: Chunks,
    /// What the page says of each rule, by its address and direction. `None` is a step without one.
    rules: IndexMap<Option<(*const Rule, Direction)>, Value>,
    /// The rule of each step.
    steps: Vec<usize>,
    letters: Abbreviations,
}

/// The whole page. A `remark` stands beside the title.
pub(crate) fn viewer(proof: &CheckedProof, title: &str, remark: &str) -> String {
    let (chunks, rules, steps, letters) = Default::default();
    let (mut pages, report) = (Pages { proof, chunks, rules, steps, letters }, proof.report());
    pages.claim();
    for chain in proof.chains() {
        report.cases[chain.case].within(|| pages.chain(chain));
    }
    report.claim.within(|| pages.ending());
    let conditions = |guards: &[Expression<Guard>]| -> Value {
        guards.iter().map(|guard| Markup(&Formula::guard(guard), false).to_string()).collect()
    };
    let case = |case: &Claim| json!({ "text": case.condition(), "guards": conditions(case.guards()), "factor": case.within(|| markup(case.factor)) });
    let prime = report.general.as_ref().map_or(Some(report.claim.left.prime()), |claim| claim.assumptions.prime);
    let contents = json!({
        "prime": prime.map(|prime| prime.get()),
        "remark": remark,
        "mixed": report.mixed,
        "assumptions": report.general.as_ref().map(|claim| conditions(&claim.assumptions.guards)),
        "cases": report.cases.iter().map(case).collect::<Value>(),
        "chains": proof.chains().iter().map(outline).collect::<Value>(),
        "rules": pages.rules.into_values().collect::<Value>(),
        "steps": pages.steps,
        "chunkPages": PAGES,
        "glyphs": GLYPHS.map(|(name, glyph)| (name, shape(&Mark::new(Point::default(), glyph, Formula::default()))))
            .into_iter().collect::<Value>(),
    });
    let (head, tail) = include_str!("page.html").split_once("%DATA%").expect("the page has a place for its data");
    // The title goes in last, so that nothing in it is taken for a placeholder.
    let mut page =
        head.replace("/*STYLE*/", include_str!("viewer.css")).replace("%TITLE%", &Escaped(title).to_string());
    page += &pack(&contents);
    pages.chunks.finish().iter().for_each(|chunk| page.extend(["\n", chunk]));
    page + &tail.replace("/*SCRIPT*/", &SCRIPTS.join("\n"))
}

fn markup(scalar: Scalar) -> String {
    Markup(&Formula::scalar(scalar), false).to_string()
}

/// A chain's length and its strategies, each as name, first step, end and depth.
fn outline(chain: &Chain) -> Value {
    let groups =
        chain.groups().iter().map(|group| json!([*group.strategy, group.steps.start, group.steps.end, group.depth]));
    json!({ "length": chain.len(), "groups": groups.collect::<Value>() })
}

impl Pages<'_> {
    fn claim(&mut self) {
        let report = self.proof.report();
        let pane = |side: usize| match report.general.as_ref().and_then(|claim| claim.diagrams.get(side)) {
            Some(written) => {
                written.shown(|diagram| self.overview(diagram, false, layout::diagram)).unwrap_or_default()
            }
            None => {
                let diagram = [&report.claim.left, &report.claim.right][side];
                report.claim.within(|| self.overview(diagram, false, layout::diagram))
            }
        };
        let panes = [0, 1].map(pane);
        self.push(json!({ "panes": panes }));
    }

    /// Adds a page that is drawn here, with the meaning of its letters.
    fn push(&mut self, mut page: Value) {
        let definitions = self.letters.definitions();
        if !definitions.is_empty() {
            page["letters"] = definitions.iter().map(|formula| Markup(formula, false).to_string()).collect();
        }
        self.chunks.push(page);
    }

    /// The first case's last diagram, or the two that meet, laid out alike so that the eye can check the map.
    fn ending(&mut self) {
        let (_, chains, meeting) = self.proof.case(0);
        let left = chains[0].last();
        let mut places = HashMap::new();
        let mut panes = vec![self.overview(left, chains.len() > 1, |figure| {
            let plan = layout::diagram(figure);
            places.extend(left.vertices().map(|(vertex, _)| left.name(vertex)).zip(plan.at.iter().copied()));
            plan
        })];
        if let (Some(meeting), [_, right]) = (meeting, chains) {
            let right = right.last();
            let twins: HashMap<_, _> = meeting.pairs.iter().map(|[left, right]| (right, left)).collect();
            let place = |vertex| places.get(*twins.get(&right.name(vertex))?).copied();
            let at: Option<Vec<Point>> = right.vertices().map(|(vertex, _)| place(vertex)).collect();
            panes.push(self.overview(right, true, |figure| at.map_or_else(|| layout::diagram(figure), Plan::new)));
        }
        self.push(json!({ "panes": panes }));
    }

    fn overview(&mut self, diagram: &Diagram, names: bool, plan: impl FnOnce(&Figure) -> Plan) -> Value {
        let size = [diagram.vertex_count(), diagram.edges().len()];
        let scene = (size[0] + size[1] <= OVERVIEW).then(|| {
            let mut figure = Figure::of(diagram, names);
            self.letters.shorten_labels(&mut figure);
            self.chunks.scene(&arrange_freely(&figure, &plan(&figure)).0, &Highlights::default())
        });
        json!({ "scene": scene, "size": size, "scalar": markup(diagram.scalar()) })
    }

    fn chain(&mut self, chain: &Chain) {
        let first = chain.first();
        let inputs = first.inputs().iter().map(|&end| (end, Side::Left));
        let sides: HashMap<VertexId, Side> =
            inputs.chain(first.outputs().iter().map(|&end| (end, Side::Right))).collect();
        let (mut cursor, mut stage, mut was_whole) = (chain.cursor(), Stage::new(chain), false);
        // A record has no room for formulas, so with them larger diagrams are drawn whole, and the largest not at all.
        let has_formulas = first.prime().is_symbolic();
        let fits = |cursor: &Cursor<'_>, most: usize| {
            let most = if has_formulas { OVERVIEW } else { most };
            cursor.vertex_count() <= most && cursor.vertex_count() + cursor.edge_count() <= most
        };
        let sizes = |cursor: &Cursor<'_>| [cursor.vertex_count(), cursor.edge_count()];
        let mut near = Neighbourhood::default();
        for (index, step) in chain.steps().iter().enumerate() {
            self.note_rule(step);
            let mut before = None;
            let undrawn = |cursor: &Cursor<'_>| json!({ "size": sizes(cursor), "scalar": markup(cursor.scalar()) });
            let undrawn_before = has_formulas.then(|| undrawn(&cursor));
            cursor.look_before(&mut near);
            if fits(&cursor, if was_whole || index == 0 { WHOLE } else { WHOLE_AGAIN }) {
                if !was_whole {
                    stage.reset(&cursor);
                }
                before = cursor.step().map(|step| (step, sizes(&cursor), cursor.scalar())).zip(cursor.advance());
            } else {
                cursor.seek(index + 1);
            }
            let Some(((step, size, scalar), change)) = before.filter(|_| fits(&cursor, WHOLE)) else {
                if let Some(before) = undrawn_before {
                    let [vertices, values] = bindings(chain, step);
                    self.push(json!({ "at": vertices, "values": values, "panes": [before, undrawn(&cursor)] }));
                } else {
                    cursor.look_after(&mut near);
                    self.chunks.records.step(chain, step, &near, &sides);
                    self.chunks.push(Value::Null);
                }
                was_whole = false;
                continue;
            };
            let taken = Taken { chain, step, change: &change, after: &cursor };
            let window = taken.whole();
            let at = stage.whole(&window);
            let moments = [(size, scalar), (sizes(&cursor), cursor.scalar())];
            let panes = window.views.iter().zip(moments).map(|(view, (size, scalar))| {
                json!({ "scene": self.view(&taken, &window, view, &at, &sides), "size": size, "scalar": markup(scalar) })
            });
            let panes: Value = panes.collect();
            let [vertices, values] = bindings(chain, step);
            let mut page =
                json!({ "at": vertices, "values": values, "factor": change.factor.map(markup), "whole": true });
            page["panes"] = panes;
            self.push(page);
            was_whole = true;
        }
    }

    fn view(
        &mut self,
        taken: &Taken,
        window: &Window,
        view: &View,
        at: &[Point],
        sides: &HashMap<VertexId, Side>,
    ) -> Value {
        let (mut figure, places) = taken.figure(window, view, sides);
        self.letters.shorten_labels(&mut figure);
        let scene = arrange(&figure, &Plan::new(places.iter().map(|&place| at[place]).collect())).0;
        let matched = |&node: &usize| view.matched[places[node]];
        let wires =
            (0..view.edges.len()).filter(|&wire| view.edges[wire].1 || figure.links[wire].ends.iter().all(matched));
        let highlights = Highlights { marks: (0..places.len()).filter(matched).collect(), wires: wires.collect() };
        self.chunks.scene(&scene, &highlights)
    }

    fn note_rule(&mut self, step: &Step) {
        let applied = step.application.as_ref();
        let entry = self.rules.entry(applied.map(|applied| (std::ptr::from_ref(&*applied.rule), applied.direction)));
        self.steps.push(entry.index());
        entry.or_insert_with(|| {
            let options = DrawOptions { names: true, ..DrawOptions::default() };
            let picture = applied.and_then(|applied| Picture::of_rule(&applied.rule, applied.direction, &options).ok());
            let mut entry = json!({
                "name": rule_title(self.proof, step, Direction::Forward),
                "statement": applied.map(|applied| &applied.rule.statement),
                "basis": basis(self.proof, step).map(Basis::label),
                "picture": picture.map(|Picture(scene)| Svg(&scene).to_string()),
            });
            if let Some(applied) = applied {
                let (symbols, sides) = (&applied.rule.symbols, <[_; 2]>::from(applied.rule.sides(applied.direction)));
                let symbol = |symbol: &Symbol| {
                    json!({ "name": (!symbol.anonymous).then_some(&symbol.name), "isFamily": symbol.scope != Scope::Once })
                };
                entry["vars"] = symbols.vars.iter().map(symbol).collect();
                entry["nodes"] = symbols.nodes.iter().map(symbol).collect();
                for node in 0..symbols.nodes.len() {
                    let declares = sides.map(|side| side.vertices.iter().any(|vertex| vertex.node == NodeId(node)));
                    entry["nodes"][node]["sides"] = json!(declares);
                }
            }
            entry
        });
    }
}
