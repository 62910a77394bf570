//! Where a rule applies around some chosen vertices, and applying it just there.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::ops::Range;
use std::sync::Arc;

use hashbrown::HashMap;

use super::matcher::Role;
use super::{Applier, Buffers, Host, Match, MatchFilter, Matcher, Path, SymbolId};
use crate::algebra::Zp;
use crate::diagram::{Leg, VertexId, VertexKind};
use crate::limits::Limits;
use crate::proof::Step;
use crate::rule::{
    Direction, EndId, InstanceError, Label, Link, NodeId, Pattern, RestId, Rule, Scope, Terminal, VarId,
};

/// The most sites of one rule that are offered, and the most matches that are looked at for them.
const MOST_SITES: usize = 6;
const MOST_MATCHES: usize = 500;
const MOST_PLACINGS: usize = 20_000;
/// With more vertices chosen, only rules that need no values are looked for among them.
const FEW: usize = 8;

/// What the user points at.
#[derive(Clone, Debug, Default)]
pub(crate) struct Choice {
    pub vertices: Vec<VertexId>,
    pub edge: Option<(VertexId, Leg)>,
    /// Where to look if nothing is chosen.
    pub in_sight: Vec<VertexId>,
}

/// How a match stands to a choice, the closest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Serialize)]
pub(crate) enum Reach {
    Exact,
    /// It has more vertices.
    Beyond,
    /// It has only some of them.
    Within,
    /// Its pattern is empty.
    Anywhere,
}

/// One direction of a rule, planned for whatever it must be given.
pub(crate) struct Probe {
    plans: Vec<(Applier, Vec<VarId>)>,
    /// If a family has no root, the chosen vertices stand for this node, and these variables need a value for each.
    members: Option<(NodeId, Vec<VarId>)>,
}

pub(crate) struct Site {
    plan: usize,
    found: Match,
    pub reach: Reach,
    /// Each copy of a variable that the match does not determine, and a small value at which it matches.
    pub parameters: Vec<(VarId, usize, i64)>,
    /// In the order of the rule's nodes.
    pub vertices: Vec<VertexId>,
    pub edges: Vec<[VertexId; 2]>,
}

/// A vertex whose remaining legs are to be shared among several rests.
pub(crate) struct Fork {
    pub vertex: VertexId,
    pub rests: Vec<RestId>,
    /// The vertex that each leg leads to.
    pub legs: Vec<VertexId>,
}

impl Probe {
    pub fn new(rule: &Arc<Rule>, direction: Direction) -> Probe {
        let (plans, (matched, written)) = (Applier::with_parameters(rule, direction, &[]), rule.sides(direction));
        let scope = |node: NodeId| rule.symbols.nodes[node.0].scope;
        let member =
            matched.vertices.iter().map(|vertex| vertex.node).find(|&node| matches!(scope(node), Scope::Each(_)));
        let Some(node) = member.filter(|_| plans.is_empty()) else { return Probe { plans, members: None } };
        let mut weights = bare_weights(written);
        weights.retain(|var| rule.symbols.vars[var.0].scope == scope(node) && !bare_weights(matched).contains(var));
        let given: Vec<_> = weights.iter().map(|&var| SymbolId::Var(var)).chain([SymbolId::Node(node)]).collect();
        Probe { plans: Applier::with_parameters(rule, direction, &given), members: Some((node, weights)) }
    }

    /// Sites with different results. Those that have all that is chosen, or else those within it.
    pub fn sites(&self, host: &Host, choice: &Choice) -> Vec<Site> {
        let usable = |plan: &usize| host.is_mixed() || !self.plans[*plan].0.rule.mixed;
        let plans = || (0..self.plans.len()).filter(usable);
        let mut tries = [false, true].into_iter().flat_map(|within| plans().map(move |plan| (plan, within)));
        let mut found = tries.find_map(|(plan, within)| self.search(plan, host, choice, within)).unwrap_or_default();
        // With symbols, a rule may match and yet have no result: `-[p]-` is no number of wires.
        found.retain(|site| !host.prime().is_symbolic() || self.rehearse(site, host).is_some());
        let (mut sites, mut results) = (Vec::<Site>::new(), Vec::new());
        let sorted = |site: &Site| {
            let mut vertices = site.vertices.clone();
            vertices.sort_unstable();
            vertices
        };
        for site in &found {
            let has_rival = found.iter().filter(|other| sorted(other) == sorted(site)).count() > 1;
            results.push((sorted(site), has_rival.then(|| self.result(site, host))));
        }
        for (at, site) in found.into_iter().enumerate() {
            sites.extend((!results[..at].contains(&results[at])).then_some(site));
        }
        sites.sort_by_key(|site| site.reach);
        sites.truncate(MOST_SITES);
        sites
    }

    fn search(&self, plan: usize, host: &Host, choice: &Choice, within: bool) -> Option<Vec<Site>> {
        const VALUES: [i64; 4] = [0, 1, -1, 2];
        let (applier, once) = &self.plans[plan];
        let inner: Vec<_> =
            choice.vertices.iter().copied().filter(|&v| host.kind(v) != Some(VertexKind::Boundary)).collect();
        let is_open = choice.vertices.is_empty() && choice.edge.is_none();
        let (pattern, is_anchored) = (&applier.plan.pattern, !applier.plan.anchored.is_empty());
        let ends = choice.edge.iter().flat_map(|(from, leg)| [*from, leg.to]);
        let anchors: Vec<VertexId> = match within {
            _ if self.members.is_some() && (within || inner.is_empty() || inner.len() > FEW) => return None,
            _ if self.members.is_none() && !is_anchored && (within || !is_open) => return None,
            false if choice.vertices.len() > 2 * FEW || (is_open && is_anchored) => return None,
            false => choice.vertices.iter().copied().chain(ends).collect(),
            true if !is_in_one_piece(pattern) || (!once.is_empty() && (is_open || inner.len() > FEW)) => return None,
            true if is_open => choice.in_sight.clone(),
            true if inner.len() > 1 => inner.clone(),
            true => return None,
        };
        let weights = self
            .members
            .iter()
            .flat_map(|(_, vars)| vars)
            .flat_map(|&var| (0..inner.len()).map(move |copy| (var, copy, 1)));
        let odometer =
            |n: usize| (0..once.len()).map(|at| VALUES[n.unbounded_shr(2 * at as u32) % 4]).collect::<Vec<_>>();
        let count = VALUES.len().pow(once.len().min(2) as u32);
        let uniform = VALUES.iter().take(count).map(|&value| vec![value; once.len()]);
        uniform.chain((1..count).filter(|_| once.len() > 1).map(odometer)).find_map(|values| {
            let parameters: Vec<_> =
                once.iter().zip(values).map(|(&var, value)| (var, 0, value)).chain(weights.clone()).collect();
            let values: Vec<Zp> = parameters.iter().map(|parameter| host.prime().element(parameter.2)).collect();
            let (mut given, mut sites, mut looks) =
                (self.given(applier, host, &parameters, &values, &inner), Vec::<Site>::new(), 0);
            let visit = |found: &Match| {
                looks += 1;
                let vertices = declared(applier, found);
                let reach = if within {
                    (is_open || vertices.iter().all(|vertex| inner.contains(vertex))).then_some(Reach::Within)
                } else {
                    reach(found, &vertices, &inner, choice)
                };
                if let Some(reach) =
                    reach.filter(|_| sites.iter().all(|site| !is_same_place(applier, &site.found, found)))
                {
                    let edges = found.claims.iter().filter(|claim| is_own(claim.role));
                    let edges = edges.map(|claim| [claim.half.vertex, claim.half.leg.to]).collect();
                    sites.push(Site {
                        plan,
                        found: found.clone(),
                        reach,
                        parameters: parameters.clone(),
                        vertices,
                        edges,
                    });
                }
                looks > MOST_MATCHES || sites.len() >= 2 * MOST_SITES
            };
            applier.search_around(host, &anchors, within, &mut given, visit);
            (!sites.is_empty()).then_some(sites)
        })
    }

    fn given(
        &self,
        applier: &Applier,
        host: &Host,
        parameters: &[(VarId, usize, i64)],
        values: &[Zp],
        members: &[VertexId],
    ) -> Match {
        let mut given = Match::new(&applier.rule.symbols, host.prime());
        parameters.iter().zip(values).for_each(|(&(var, copy, _), &value)| given.bind(var, copy, value));
        if let Some((node, _)) = self.members
            && let Scope::Each(family) = applier.rule.symbols.nodes[node.0].scope
        {
            given.set_count(family, Some(members.len()));
            members.iter().enumerate().for_each(|(copy, &member)| given.set_node(node, copy, member));
        }
        given
    }

    pub fn forks(&self, site: &Site, host: &Host) -> Vec<Fork> {
        let rule = &self.plans[site.plan].0;
        let mut rests = rule.rule.sides(rule.direction).0.rests.clone();
        rests.retain(|held| rule.rule.symbols.rests[held.rest.0].scope == Scope::Once);
        rests.sort_by_key(|held| held.node);
        let shared = rests.chunk_by(|a, b| a.node == b.node).filter(|held| held.len() > 1);
        shared
            .map(|held| {
                let vertex = site.found.node(held[0].node, 0);
                let free = host.half_edges(vertex).filter(|&half| site.found.claim_on(half).is_none());
                let rests = held.iter().map(|held| held.rest).collect();
                Fork { vertex, rests, legs: free.map(|half| half.leg.to).collect() }
            })
            .collect()
    }

    /// Rewrites at a site, with a value for each of its parameters and the legs of some rests. `None` if the rule does
    /// not match there with those.
    pub fn apply(
        &self,
        site: &Site,
        values: &[Zp],
        rests: &[(RestId, Vec<VertexId>)],
        host: &mut Host,
        limits: &Limits,
    ) -> Result<Option<Step>, InstanceError> {
        let planned = &self.plans[site.plan].0;
        let symbols: Vec<_> =
            planned.plan.given.iter().copied().chain(rests.iter().map(|rest| SymbolId::Rest(rest.0))).collect();
        let Ok(applier) = Applier::new(&planned.rule, planned.direction, &symbols) else { return Ok(None) };
        let members = self.members.iter().flat_map(|(node, _)| site.found.nodes[node.0].iter().copied());
        let mut found = self.given(&applier, host, &site.parameters, values, &members.collect::<Vec<_>>());
        rests.iter().for_each(|(rest, legs)| found.set_rest(*rest, 0, legs.clone()));
        let anchors: Vec<_> = site.vertices.iter().chain(site.edges.iter().flatten()).copied().collect();
        if !applier
            .search_around(host, &anchors, false, &mut found, |found| is_same_place(&applier, found, &site.found))
        {
            return Ok(None);
        }
        let mut buffers = Buffers::default();
        applier.apply(host, &mut found, Path::Plain, limits, &mut buffers)?;
        Ok(Some(applier.step(host, &mut found, &mut buffers).clone()))
    }

    /// What a site becomes with its small values.
    fn rehearse(&self, site: &Site, before: &Host) -> Option<Host> {
        let (mut host, applier) = (before.fork(), &self.plans[site.plan].0);
        applier
            .apply(&mut host, &mut site.found.clone(), Path::Plain, &Limits::default(), &mut Buffers::default())
            .ok()?;
        Some(host)
    }

    /// A hash of what a site becomes, which does not tell the rule's own vertices apart by id. It only thins out a list.
    fn result(&self, site: &Site, before: &Host) -> Vec<u64> {
        const WORTH_A_COPY: usize = 5000;
        if before.id_bound() + before.edge_count() > WORTH_A_COPY {
            return site.edges.iter().map(|[u, v]| (u.index() + v.index()) as u64).collect();
        }
        let Some(host) = self.rehearse(site, before) else { return Vec::new() };
        let hasher = BuildHasherDefault::<DefaultHasher>::default();
        let own = site.vertices.iter().copied().chain((before.id_bound()..host.id_bound()).map(VertexId::new));
        let mut colours: HashMap<VertexId, u64> =
            own.filter_map(|v| Some((v, hasher.hash_one(host.kind(v)?)))).collect();
        for _ in 0..3 {
            let refined = |(&vertex, colour): (&VertexId, &u64)| {
                let far = |to: VertexId| colours.get(&to).copied().unwrap_or(to.index() as u64);
                let legs = host.half_edges(vertex).map(|half| hasher.hash_one((half.leg.kind, far(half.leg.to))));
                (vertex, hasher.hash_one((colour, legs.fold(0, u64::wrapping_add))))
            };
            colours = colours.iter().map(refined).collect();
        }
        let mut colours: Vec<u64> = colours.into_values().collect();
        colours.sort_unstable();
        colours
    }
}

/// Gives up on a search that has tried too many vertices, as one for a pattern in several pieces may.
struct Patient<F> {
    visit: F,
    placings: Range<usize>,
}

impl<F: FnMut(&Match) -> bool> MatchFilter for Patient<F> {
    fn screens(&self) -> bool {
        true
    }

    fn screen(&mut self, _: NodeId, _: VertexId) -> bool {
        self.placings.next().is_some()
    }

    fn accept(&mut self, found: &Match) -> bool {
        (self.visit)(found)
    }
}

impl Applier {
    /// Whether `visit` accepts a match that has one of the anchors as a node: as its first, if that is enough.
    fn search_around(
        &self,
        host: &Host,
        anchors: &[VertexId],
        first_only: bool,
        found: &mut Match,
        visit: impl FnMut(&Match) -> bool,
    ) -> bool {
        let (mut filter, plan) = (Patient { visit, placings: 0..MOST_PLACINGS + anchors.len() }, &self.plan);
        let mut matcher = Matcher::new(host, plan, found, false, &mut filter);
        if plan.anchored.is_empty() {
            return matcher.search_everywhere();
        }
        let starts = &plan.anchored[..if first_only { 1 } else { plan.anchored.len() }];
        anchors.iter().any(|&anchor| starts.iter().any(|(_, ops)| matcher.search(ops, anchor)))
    }
}

fn is_in_one_piece(pattern: &Pattern) -> bool {
    let node = |terminal| if let Terminal::Node(node, _) = terminal { Some(node) } else { None };
    let edges: Vec<_> = pattern.edges.iter().map(|edge| edge.ends.map(node)).collect();
    let mut reached: Vec<NodeId> = pattern.vertices.iter().take(1).map(|vertex| vertex.node).collect();
    let onward = |[u, v]: [Option<NodeId>; 2], reached: &[NodeId]| match [u?, v?].map(|end| reached.contains(&end)) {
        [true, false] => v,
        [false, true] => u,
        _ => None,
    };
    while let Some(next) = edges.iter().find_map(|&ends| onward(ends, &reached)) {
        reached.push(next);
    }
    reached.len() == pattern.vertices.len().max(1) && !edges.contains(&[None, None])
}

/// The variables that stand alone as the weight of an edge.
fn bare_weights(pattern: &Pattern) -> Vec<VarId> {
    let mut vars: Vec<VarId> = (pattern.edges.iter())
        .filter_map(|edge| match &edge.link {
            Link::H(Label::Var(var, _)) | Link::E(Label::Var(var, _)) | Link::Phase(Label::Var(var, _)) => Some(*var),
            _ => None,
        })
        .collect();
    vars.sort_unstable();
    vars.dedup();
    vars
}

fn declared(applier: &Applier, found: &Match) -> Vec<VertexId> {
    let copies = |node: NodeId| {
        (0..found.copies(applier.rule.symbols.nodes[node.0].scope)).map(move |copy| found.node(node, copy))
    };
    applier.plan.pattern.vertices.iter().flat_map(|vertex| copies(vertex.node)).collect()
}

/// Whether the edge is part of the pattern, and does not only lead out of it.
fn is_own(role: Role) -> bool {
    matches!(role, Role::Inner | Role::Bare { .. } | Role::End { takes_label: true, .. })
}

fn reach(found: &Match, declared: &[VertexId], inner: &[VertexId], choice: &Choice) -> Option<Reach> {
    let mut own = found.claims.iter().filter(|claim| is_own(claim.role));
    if declared.is_empty() && found.claims.is_empty() {
        return Some(Reach::Anywhere);
    }
    if let Some((from, leg)) = choice.edge {
        let is_chosen = |half: super::host::HalfEdge| (half.vertex, half.leg) == (from, leg);
        if !own.any(|claim| is_chosen(claim.half) || is_chosen(claim.half.opposite())) {
            return None;
        }
    } else if declared.is_empty() {
        let has_chosen = |ends: [VertexId; 2]| choice.vertices.iter().all(|vertex| ends.contains(vertex));
        let is_meant = choice.vertices.len() == 2 || inner.is_empty();
        return (is_meant && own.any(|claim| has_chosen([claim.half.vertex, claim.half.leg.to])))
            .then_some(Reach::Beyond);
    } else if inner.is_empty() {
        return None;
    }
    let extra = declared.len().checked_sub(inner.len())?;
    inner.iter().all(|vertex| declared.contains(vertex)).then_some(if extra == 0 {
        Reach::Exact
    } else {
        Reach::Beyond
    })
}

fn is_same_place(applier: &Applier, a: &Match, b: &Match) -> bool {
    let symbols = &applier.rule.symbols;
    let bare = |found: &Match| -> Vec<_> {
        let cuts = found.claims.iter().filter_map(|claim| match claim.role {
            Role::Bare { cut_at, .. } => Some((claim.half.vertex, claim.half.index, cut_at)),
            _ => None,
        });
        cuts.collect()
    };
    let mut nodes = applier.plan.pattern.vertices.iter().map(|vertex| vertex.node);
    nodes.all(|node| symbols.nodes[node.0].scope != Scope::Once || a.node(node, 0) == b.node(node, 0))
        && (0..symbols.ends.len())
            .all(|end| symbols.ends[end].scope != Scope::Once || a.end(EndId(end), 0) == b.end(EndId(end), 0))
        && bare(a) == bare(b)
}
