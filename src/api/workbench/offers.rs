//! The rules that apply at a selection, applying one, and why another does not.

use std::rc::Rc;

use serde::{Deserialize, Serialize};

use super::case::{Reached, Work, step_label};
use super::{Rulebook, Workbench};
use crate::api::{Error, ErrorKind};
use crate::diagram::{Leg, Name, VertexId};
use crate::limits::Limit;
use crate::proof::Event;
use crate::rewrite::{Choice, Probe, Reach, Site, example_call};
use crate::rule::{Direction, Keyword, Rule, Scope};
use crate::strategy::Options;
use crate::syntax::counted;
use crate::syntax::sketch::EdgeName;

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default)]
pub(crate) struct Selection {
    vertices: Vec<String>,
    edge: Option<EdgeName>,
    /// Where to look if nothing is selected.
    in_sight: Vec<String>,
}

/// A rule in one direction, and where it applies.
#[derive(Debug, Serialize)]
pub(crate) struct Offer {
    /// With `~` if it goes from right to left.
    rule: String,
    reach: Reach,
    /// By how many vertices and edges the pattern grows.
    growth: i64,
    is_false: bool,
    sites: Vec<SiteView>,
}

#[derive(Debug, Serialize)]
struct SiteView {
    vertices: Vec<String>,
    edges: Vec<[String; 2]>,
    /// Each value that it needs, with one that will do.
    values: Vec<(String, i64)>,
    forks: Vec<ForkView>,
}

#[derive(Debug, Serialize)]
struct ForkView {
    vertex: String,
    rests: Vec<String>,
    /// The vertex that each leg leads to.
    legs: Vec<String>,
}

/// One site of an offer, with the answers to what it asks.
#[derive(Debug, Deserialize)]
pub(crate) struct Pick {
    rule: String,
    site: usize,
    #[serde(default)]
    values: Vec<String>,
    /// For each fork and each of its legs, the place of its rest.
    #[serde(default)]
    legs: Vec<Vec<usize>>,
}

impl Selection {
    fn choice(&self, at: &Reached) -> Choice {
        let diagram = &at.now.diagram;
        let ids: hashbrown::HashMap<Name, VertexId> =
            diagram.vertices().map(|(vertex, _)| (diagram.name(vertex), vertex)).collect();
        let find = |name: &String| ids.get(&Name::new(name)).copied();
        let in_host = |vertex: VertexId| at.now.ids[vertex.index()];
        let edge = self.edge.as_ref().and_then(|EdgeName { ends: [u, v], nth }| {
            let (u, v) = (find(u)?, find(v)?);
            let edge = diagram.edges().iter().filter(|edge| edge.ends == [u, v] || edge.ends == [v, u]).nth(*nth)?;
            Some((in_host(u), Leg { to: in_host(v), kind: edge.kind }))
        });
        let all = |names: &[String]| names.iter().filter_map(find).map(in_host).collect();
        Choice { vertices: all(&self.vertices), edge, in_sight: all(&self.in_sight) }
    }
}

fn parameter_names(rule: &Rule, site: &Site) -> Vec<String> {
    let name = |&(var, copy, _): &(crate::rule::VarId, usize, i64)| match &rule.symbols.vars[var.0] {
        symbol if symbol.scope == Scope::Once => symbol.name.clone(),
        symbol => format!("{}[{copy}]", symbol.name),
    };
    site.parameters.iter().map(name).collect()
}

impl Workbench {
    /// The closest fits first, and among them the rules that make the diagram smaller.
    pub fn offers(&mut self, selection: &Selection, book: &mut Rulebook) -> Result<Vec<Offer>, Error> {
        let own = self.attempt.rule.clone();
        self.here(book, |work| {
            let at = work.shown(work.end)?;
            let (choice, origin, mut offers) = (selection.choice(&at), work.live.origins[work.end].clone(), Vec::new());
            let names = |vertices: &[VertexId]| vertices.iter().map(|&id| origin.name(id).to_string()).collect();
            for (item, direction, probe) in
                work.book.probes()?.iter().filter(|entry| Some(&entry.0.rule.statement) != own.as_ref())
            {
                work.book.limits.check(Limit::Matches, offers.len() as u64)?;
                let (rule, sites) = (&item.rule, probe.sites(&at.host, &choice));
                let Some(reach) = sites.first().map(|site| site.reach) else { continue };
                let view = |site: &Site| SiteView {
                    vertices: names(&site.vertices),
                    edges: site.edges.iter().map(|ends| ends.map(|id| origin.name(id).to_string())).collect(),
                    values: parameter_names(rule, site)
                        .into_iter()
                        .zip(site.parameters.iter().map(|value| value.2))
                        .collect(),
                    forks: (probe.forks(site, &at.host).iter().filter(|fork| !fork.legs.is_empty()))
                        .map(|fork| ForkView {
                            vertex: origin.name(fork.vertex).to_string(),
                            rests: fork.rests.iter().map(|rest| rule.symbols.rests[rest.0].name.clone()).collect(),
                            legs: names(&fork.legs),
                        })
                        .collect(),
                };
                let (matched, written) = rule.sides(*direction);
                let (growth, is_false) = (written.size() as i64 - matched.size() as i64, work.book.is_false(item));
                let offer = Offer {
                    rule: direction.label(&rule.name),
                    reach,
                    growth,
                    is_false,
                    sites: sites.iter().map(view).collect(),
                };
                // One's own rules, then the axioms, are the ones that a user knows.
                let rank = if item.origin.built_in { 1 + u8::from(rule.keyword != Keyword::Axiom) } else { 0 };
                offers.push(((reach, is_false, growth >= 0, rank, growth.signum()), offer));
            }
            offers.sort_by_key(|offer| offer.0);
            Ok(offers.into_iter().map(|offer| offer.1).collect())
        })
    }

    pub fn apply(&mut self, selection: &Selection, pick: &Pick, book: &mut Rulebook) -> Result<(), Error> {
        self.here(book, |work| {
            let (at, probes) = (work.shown(work.end)?, work.book.probes()?);
            let gone = || Error::input(format_args!("`{}` no longer applies there", pick.rule));
            let (item, _, probe) =
                probes.iter().find(|(item, way, _)| way.label(&item.rule.name) == pick.rule).ok_or_else(gone)?;
            let site = probe.sites(&at.host, &selection.choice(&at)).into_iter().nth(pick.site).ok_or_else(gone)?;
            work.apply(&at, &item.rule, probe, &site, pick)
        })
    }

    /// Why a rule is not offered at a selection.
    pub fn why_not(&mut self, call: &str, selection: &Selection, book: &mut Rulebook) -> Result<String, Error> {
        let (name, direction) =
            call.strip_prefix('~').map_or((call, Direction::Forward), |name| (name, Direction::Backward));
        let rule = book.library.rule_called(name)?.rule.clone();
        let head = example_call(&rule, direction, None).unwrap_or_else(|| call.to_owned());
        let pattern = rule.sides(direction).0;
        let nodes =
            pattern.vertices.iter().filter(|vertex| rule.symbols.nodes[vertex.node.0].scope == Scope::Once).count();
        let chosen = selection.edge.as_ref().map_or(&selection.vertices[..], |edge| &edge.ends[..nodes.min(2)]);
        match (nodes, pattern.vertices.len()) {
            (0, 0) if !pattern.edges.is_empty() && selection.edge.is_none() => {
                return Ok("It applies to a wire: select one.".to_owned());
            }
            (0, 0) if pattern.edges.is_empty() && !chosen.is_empty() => {
                return Ok("It has nothing to match: select nothing.".to_owned());
            }
            (0, 1..) => {
                let why = "It takes the selected vertices as its family, and they do not match at small values";
                return Ok(format!("{why}. To give others, type the call as a strategy."));
            }
            (_, all) if nodes == all && chosen.len() > nodes => {
                return Ok(format!("Its side has {}, and {} are selected.", counted(nodes, "vertex"), chosen.len()));
            }
            _ => {}
        }
        let mut best: Option<(usize, String, Vec<String>)> = None;
        for placing in placings(chosen, &rule, direction) {
            let outcome = self.here(book, |work| {
                work.rehearse(work.end, &placing.replace('@', &head), Options { diagnose: true, ..Options::default() })
            });
            let (rank, text) = match outcome {
                Ok(_) => (0, "It does apply somewhere. Select just that place.".to_owned()),
                Err(error) => reason(&error),
            };
            if best.as_ref().is_none_or(|best| rank > best.0) {
                best = Some((rank, text, self.open.clone()));
            }
        }
        let text;
        (_, text, self.open) = best.unwrap_or_default();
        Ok(text)
    }
}

/// Calls that put the selected vertices on the rule's in each way, with `@` for the rule and its arguments.
fn placings(vertices: &[String], rule: &Rule, direction: Direction) -> Vec<String> {
    const MOST: usize = 24;
    let nodes = rule.sides(direction).0.vertices.iter().map(|vertex| &rule.symbols.nodes[vertex.node.0]);
    let count = nodes.filter(|node| node.scope == Scope::Once).count().min(vertices.len());
    let mut orders: Vec<Vec<&str>> = vec![Vec::new()];
    for _ in 0..count {
        let pairs = orders.iter().flat_map(|order| vertices.iter().map(move |next| (order, next.as_str())));
        let longer =
            pairs.filter(|(order, next)| !order.contains(next)).map(|(order, next)| [&order[..], &[next]].concat());
        orders = longer.take(MOST).collect();
    }
    orders
        .iter()
        .map(|order| if order.is_empty() { "@".to_owned() } else { format!("@ at {}", order.join(", ")) })
        .collect()
}

/// The cause of a failure, and how near the match came.
fn reason(error: &Error) -> (usize, String) {
    const STAGES: [&str; 5] = ["wrong kind", "missing edge", "dangling edge", "wrong label", "the guard fails"];
    let message = error.faults().first().map_or_else(|| error.to_string(), |fault| fault.message.clone());
    let cause = message.split_once("does not match: ").map_or(&*message, |parts| parts.1);
    let stage = STAGES.iter().position(|stage| cause.starts_with(stage)).filter(|_| error.kind() == ErrorKind::No);
    let mut letters = cause.chars();
    (
        1 + stage.unwrap_or(0),
        letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).chain(['.']).collect(),
    )
}

impl Work<'_> {
    fn apply(&mut self, at: &Rc<Reached>, rule: &Rule, probe: &Probe, site: &Site, pick: &Pick) -> Result<(), Error> {
        let origin = self.live.origins[self.end].clone();
        let typed = |(at, parameter): (usize, &(_, _, i64))| {
            pick.values.get(at).cloned().unwrap_or_else(|| parameter.2.to_string())
        };
        let texts: Vec<String> = site.parameters.iter().enumerate().map(typed).collect();
        let values = texts.iter().map(|text| self.value(text)).collect::<Result<Vec<_>, _>>()?;
        let mut arguments: Vec<_> =
            parameter_names(rule, site).iter().zip(&texts).map(|(name, text)| format!("{name} = {text}")).collect();
        let mut rests = Vec::new();
        for (fork, shares) in probe.forks(site, &at.host).iter().filter(|fork| !fork.legs.is_empty()).zip(&pick.legs) {
            for (place, &rest) in fork.rests.iter().enumerate().skip(1) {
                let legs: Vec<_> =
                    fork.legs.iter().zip(shares).filter(|leg| *leg.1 == place).map(|leg| *leg.0).collect();
                let names: Vec<_> = legs.iter().map(|&id| origin.name(id).to_string()).collect();
                arguments.push(format!("{} = [{}]", rule.symbols.rests[rest.0].name, names.join(", ")));
                rests.push((rest, legs));
            }
        }
        let mut host = at.host.fork();
        let made = probe.apply(site, &values, &rests, &mut host, &self.book.limits);
        let Some(step) = made.map_err(|why| Error::past(why.limit(), why))? else {
            let guard = rule.statement.split('{').next().and_then(|head| head.split_once(" where "));
            let needs = guard.map_or(String::new(), |(_, guard)| format!(": it needs `{}`", guard.trim()));
            return Err(Error::new(
                ErrorKind::No,
                format_args!("`{}` does not match there with those values{needs}", pick.rule),
            ));
        };
        let label = step_label(&step, &origin);
        let call = if arguments.is_empty() {
            label.clone()
        } else {
            label.replacen(&pick.rule, &format!("{}({})", pick.rule, arguments.join(", ")), 1)
        };
        // A family's values have no spelling one by one.
        let text = if site.parameters.iter().all(|value| rule.symbols.vars[value.0.0].scope == Scope::Once) {
            call.clone()
        } else {
            String::new()
        };
        self.add(self.end, call, text, vec![Event::Step(step)], host)
    }
}
