//! The matcher against the definition of a match: try every instance, and every injection.

use std::collections::BTreeSet;

use fastrand::Rng;

use super::{built_in_rules, planted};
use crate::algebra::{Prime, Zp};
use crate::diagram::random::Recipe;
use crate::diagram::{Diagram, EdgeKind, VertexId, VertexKind};
use crate::limits::Limits;
use crate::rewrite::{Fit, Host, Match, MatchFilter, Matcher, Plan};
use crate::rule::{ConcreteSide, Instance, Link, NodeId, Pattern, Rule, Scope, Valuation, VarId};

/// The fixed vertices, the sizes of the families, and the values of the fixed variables.
type Found = (Vec<VertexId>, Vec<usize>, Vec<Zp>);

const MAX_COUNT: usize = 2;

fn fixed_nodes<'a>(rule: &'a Rule, side: &'a Pattern) -> impl Iterator<Item = NodeId> + 'a {
    side.vertices.iter().map(|vertex| vertex.node).filter(|node| rule.symbols.nodes[node.0].scope == Scope::Once)
}

fn fixed_values(rule: &Rule, values: &impl Valuation) -> Vec<Zp> {
    let vars = (0..rule.symbols.vars.len()).filter(|&var| rule.symbols.vars[var].scope == Scope::Once);
    vars.map(|var| values.value(VarId(var), 0).unwrap()).collect()
}

/// Every instance at p = 3 whose rests are empty, or nothing if there are too many.
fn all_instances(rule: &Rule, prime: Prime) -> Option<Vec<Instance>> {
    let (symbols, mut all) = (&rule.symbols, Vec::new());
    for count in 0..=if symbols.families.is_empty() { 0 } else { MAX_COUNT } {
        let counts = vec![count; symbols.families.len()];
        let unknowns: usize = symbols.vars.iter().map(|var| var.scope.size(&counts)).sum();
        for mut digits in 0..3i64.pow(u32::try_from(unknowns).ok().filter(|&n| n <= 8)?) {
            let mut next = |_| (prime.element(digits % 3), digits /= 3).0;
            let values = symbols.vars.iter().map(|var| (0..var.scope.size(&counts)).map(&mut next).collect()).collect();
            let arities = symbols.rests.iter().map(|rest| (0..rest.scope.size(&counts)).map(|_| 0).collect()).collect();
            all.push(Instance { prime, counts: counts.clone(), values, arities });
        }
    }
    all.retain(|instance| rule.guards.iter().all(|guard| guard.holds(instance) == Ok(true)));
    Some(all)
}

struct Embedding<'a> {
    side: &'a Diagram,
    host: &'a Diagram,
    has_rest: Vec<VertexId>,
    /// By vertex of the side; its boundaries have none.
    images: Vec<Option<VertexId>>,
    /// For each edge of the host: its two ends, and its label.
    used: Vec<[bool; 3]>,
}

impl Embedding<'_> {
    fn place(&mut self, next: usize, visit: &mut dyn FnMut(&[Option<VertexId>])) {
        let Some((_, wanted)) = self.side.vertices().nth(next) else {
            if self.connect(0) {
                visit(&self.images);
            }
            return;
        };
        if wanted == VertexKind::Boundary {
            return self.place(next + 1, visit);
        }
        for (vertex, _) in self.host.vertices().filter(|vertex| vertex.1 == wanted) {
            if !self.images.contains(&Some(vertex)) {
                self.images[next] = Some(vertex);
                self.place(next + 1, visit);
                self.images[next] = None;
            }
        }
    }

    fn connect(&mut self, next: usize) -> bool {
        let Some(edge) = self.side.edges().get(next) else {
            let closed = |v: VertexId| {
                self.images
                    .iter()
                    .position(|&i| i == Some(v))
                    .is_some_and(|at| !self.has_rest.contains(&VertexId::new(at)))
            };
            return self
                .host
                .edges()
                .iter()
                .zip(&self.used)
                .all(|(e, used)| (0..2).all(|end| used[end] || !closed(e.ends[end])));
        };
        let [u, v] = edge.ends.map(|end| self.images[end.index()]);
        (0..self.host.edges().len()).flat_map(|at| [(at, 0), (at, 1)]).any(|(at, near)| {
            let (there, before) = (self.host.edges()[at], self.used[at]);
            let fits = match (u, v) {
                (None, _) => there.ends.iter().all(|end| !self.images.contains(&Some(*end))),
                _ => u == Some(there.ends[near]) && v.is_none_or(|v| v == there.ends[1 - near]),
            };
            let mut wanted = [u.is_none() || v.is_some(); 3];
            (wanted[near], wanted[2]) = (true, edge.kind != EdgeKind::Plain);
            let label_fits = edge.kind == there.kind || edge.kind == EdgeKind::Plain && v.is_none();
            if !fits || !label_fits || (0..3).any(|part| wanted[part] && before[part]) {
                return false;
            }
            self.used[at] = std::array::from_fn(|part| wanted[part] || before[part]);
            (self.connect(next + 1), self.used[at] = before).0
        })
    }
}

fn by_definition(
    rule: &Rule,
    pattern: &Pattern,
    sides: &[(Instance, ConcreteSide)],
    host: &Diagram,
) -> BTreeSet<Found> {
    let mut found = BTreeSet::new();
    for (instance, side) in sides.iter().filter(|(_, side)| host.scalar().is_zero() || !side.diagram.scalar().is_zero())
    {
        let has_rest = pattern.rests.iter().flat_map(|rest| side.nodes[rest.node.0].clone()).collect();
        let (images, used) = (vec![None; side.diagram.vertex_count()], vec![[false; 3]; host.edges().len()]);
        Embedding { side: &side.diagram, host, has_rest, images, used }.place(0, &mut |images| {
            let vertices = fixed_nodes(rule, pattern).map(|node| images[side.nodes[node.0][0].index()].unwrap());
            found.insert((vertices.collect(), instance.counts.clone(), fixed_values(rule, instance)));
        });
    }
    found
}

struct Collect<'a>(&'a Rule, &'a Pattern, BTreeSet<Found>);

impl MatchFilter for Collect<'_> {
    fn screens(&self) -> bool {
        false
    }

    fn screen(&mut self, _: NodeId, _: VertexId) -> bool {
        true
    }

    fn accept(&mut self, found: &Match) -> bool {
        let counts: Vec<_> =
            (0..self.0.symbols.families.len()).map(|f| found.count(crate::rule::FamilyId(f)).unwrap()).collect();
        if counts.iter().all(|&count| count <= MAX_COUNT) {
            self.2.insert((
                fixed_nodes(self.0, self.1).map(|node| found.node(node, 0)).collect(),
                counts,
                fixed_values(self.0, found),
            ));
        }
        false
    }
}

#[test]
fn the_matcher_finds_exactly_the_matches_of_the_definition() {
    let (prime, mut rng, limits) = (Prime::new(3).unwrap(), Rng::with_seed(2), Limits::default());
    let (mut patterns, mut matches) = (0, 0);
    for rule in built_in_rules().iter().filter(|rule| rule.symbols.families.len() <= 1) {
        for pattern in [&rule.left, &rule.right] {
            let Ok(plan) = Plan::new(&rule.symbols, pattern, &rule.guards, &[], Fit::Exact) else { continue };
            // A family takes all it can, and a variable that no label determines is not searched for.
            let is_greedy = !rule.symbols.families.is_empty()
                && pattern.rests.iter().any(|rest| rule.symbols.rests[rest.rest.0].scope == Scope::Once);
            let has_phases = pattern.edges.iter().any(|edge| matches!(edge.link, Link::Phase(_)));
            let has_products = rule.statement.contains('*');
            let is_open_ended =
                !plan.loose_vars.is_empty() && (!rule.symbols.families.is_empty() || has_phases || has_products);
            if is_greedy || is_open_ended || pattern.vertices.len() > 5 {
                continue;
            }
            let Some(instances) = all_instances(rule, prime) else { continue };
            let concrete =
                |instance: Instance| Some((instance.clone(), instance.side(&rule.symbols, pattern, &limits).ok()?));
            let mut sides: Vec<_> = instances.into_iter().filter_map(concrete).collect();
            // A member has at least one real edge.
            sides.retain(|(_, side)| {
                let members =
                    pattern.vertices.iter().filter(|vertex| rule.symbols.nodes[vertex.node.0].scope != Scope::Once);
                let is_attached = |v: &VertexId| {
                    side.diagram.edges().iter().any(|e| {
                        e.ends.contains(v) && e.ends.iter().all(|&end| side.diagram.kind(end) != VertexKind::Boundary)
                    })
                };
                members.flat_map(|vertex| &side.nodes[vertex.node.0]).all(is_attached)
            });
            patterns += 1;
            for round in 0..if sides.is_empty() { 0 } else { 10 } {
                let mut host = match round % 2 {
                    0 => planted(&sides[rng.usize(..sides.len())].1.diagram, &mut rng),
                    _ => Recipe::new(3).spiders(4).edges(4).generate(&mut rng),
                };
                host.dissolve_wire_points();
                // An instance has no edge for E(0), where the matcher also takes a written H(0).
                if has_phases && host.edges().iter().any(|edge| edge.kind == EdgeKind::H(Zp::ZERO)) {
                    continue;
                }
                let mut collected = Collect(rule, pattern, BTreeSet::new());
                Matcher::new(&Host::new(&host), &plan, &mut Match::new(&rule.symbols, prime), false, &mut collected)
                    .search_everywhere();
                assert_eq!(collected.2, by_definition(rule, pattern, &sides, &host), "{}\n{host}", rule.statement);
                matches += collected.2.len();
            }
        }
    }
    assert!(patterns > 100 && matches > 1000, "{patterns} patterns, {matches} matches");
}
