//! Which sizes of a rule decide all sizes: the hypotheses of the three theorems in `docs/all-instances.md`.

use std::collections::BTreeMap;

use super::decide::{Claim, Obstacle};
use super::degree::Degree;
use super::sized::{Setting, SizedRule, fresh_name, probe, touched};
use crate::algebra::{Case, Cases, Undecided, Zp};
use crate::diagram::{Diagram, EdgeKind, VertexId};
use crate::limits::Limits;
use crate::rule::{FamilyId, InstanceError, Link, NodeId, NodeKind, Pattern, Rule, Scope, Terminal, Undefined};
use crate::semantics::{Meaning, Monomial};

/// A rule holds at every size if it holds with one leg on each rest, with each `alike` family empty or unbounded, and
/// with up to `members` members in all in the `others`.
#[derive(Clone, Debug)]
pub(super) struct Cutoff {
    pub alike: Vec<FamilyId>,
    pub others: Vec<FamilyId>,
    pub members: usize,
}

/// A member has two bases to try for each open end.
const MOST_ENDS: usize = 5;

fn kind(pattern: &Pattern, node: NodeId) -> Option<&NodeKind> {
    pattern.vertices.iter().find(|vertex| vertex.node == node).map(|vertex| &vertex.kind)
}

/// Whether a node is red, if it is a spider.
fn colour(pattern: &Pattern, node: NodeId) -> Option<bool> {
    match kind(pattern, node)? {
        NodeKind::Z(..) => Some(false),
        NodeKind::X(..) => Some(true),
        _ => None,
    }
}

fn is_among_pairs(scope: Scope) -> bool {
    matches!(scope, Scope::Pairs(_) | Scope::Product(..))
}

fn families_of(scope: Scope) -> Vec<FamilyId> {
    match scope {
        Scope::Once => Vec::new(),
        Scope::Each(family) => vec![family],
        Scope::Pairs(family) => vec![family, family],
        Scope::Product(first, second) => vec![first, second],
    }
}

fn require(holds: bool, otherwise: &'static str) -> Result<(), Obstacle> {
    if holds { Ok(()) } else { Err(Obstacle::Arity(otherwise)) }
}

/// Whether every member is the same function of the spiders outside the family.
fn is_alike(rule: &Rule, family: FamilyId) -> bool {
    let symbols = &rule.symbols;
    let is_paired = |scope| is_among_pairs(scope) && families_of(scope).contains(&family);
    let is_own = |scope| scope == Scope::Each(family);
    !symbols.vars.iter().chain(&symbols.ends).chain(&symbols.rests).any(|symbol| is_own(symbol.scope))
        && !symbols.nodes.iter().any(|node| is_paired(node.scope))
        && [&rule.left, &rule.right].into_iter().all(|side| {
            !side.edges.iter().map(|edge| edge.scope).chain(side.scalars.iter().map(|scalar| scalar.0)).any(is_paired)
                && !(side.vertices.iter()).any(|v| v.kind == NodeKind::Ground && is_own(symbols.nodes[v.node.0].scope))
        })
}

impl Cutoff {
    pub fn of(rule: &Rule, limits: &Limits) -> Result<Cutoff, Obstacle> {
        let (left, right) = (&rule.left, &rule.right);
        let keeps_colour = left.rests.iter().all(|before| {
            right
                .rests
                .iter()
                .any(|after| after.rest == before.rest && colour(left, before.node) == colour(right, after.node))
        });
        require(keeps_colour, "a rest with plain edges changes the colour of its spider")?;
        let (alike, others) =
            (0..rule.symbols.families.len()).map(FamilyId).partition(|&family| is_alike(rule, family));
        let mut cutoff = Cutoff { alike, others, members: 0 };
        let degree = cutoff.check_form(rule, left)?.max(cutoff.check_form(rule, right)?);
        if !cutoff.others.is_empty() {
            let is_member = |scope| cutoff.others.iter().any(|&family| scope == Scope::Each(family));
            let core =
                [left, right].map(|side| touched(rule, side, is_member, Scope::Once).len() << u8::from(rule.mixed));
            let mut constrains = [false; 2];
            for &family in &cutoff.others {
                cutoff.check_members(rule, family, &mut constrains, limits)?;
            }
            let constraining: usize = (0..2).filter(|&side| constrains[side]).map(|side| core[side] + 1).sum();
            cutoff.members = degree.saturating_add(constraining + core[0].max(core[1]));
        }
        Ok(cutoff)
    }

    /// The hypotheses that can be read off a side. Gives the most members on which one factor depends, at least 2.
    fn check_form(&self, rule: &Rule, side: &Pattern) -> Result<usize, Obstacle> {
        let nodes = &rule.symbols.nodes;
        let is_other = |family| self.others.contains(&family);
        let others_in = |scope| families_of(scope).into_iter().filter(|&family| is_other(family)).count();
        // A member is examined with the alike families empty, so it may depend on no size.
        let sizes = |scope| if others_in(scope) > 0 { Degree(&|_| true) } else { Degree(&is_other) };
        let is_counted = side.vertices.iter().any(|vertex| sizes(nodes[vertex.node.0].scope).is_in_kind(&vertex.kind))
            || side.edges.iter().any(|edge| sizes(edge.scope).is_in_link(&edge.link));
        require(!is_counted, "a label depends on the size of a family whose members differ")?;
        let ends = side.edges.iter().filter(|edge| edge.scope != Scope::Once).flat_map(|edge| edge.ends);
        let mut outside = ends.filter(|end| match end {
            Terminal::Node(node, _) => nodes[node.0].scope == Scope::Once,
            Terminal::End(end, _) => rule.symbols.ends[end.0].scope == Scope::Once,
        });
        let is_spider = |end| matches!(end, Terminal::Node(node, _) if colour(side, node).is_some());
        require(outside.all(is_spider), "a family is joined to something that is not a spider")?;
        let member_colour = |end| match end {
            Terminal::Node(node, _) if matches!(nodes[node.0].scope, Scope::Each(_)) => colour(side, node),
            _ => None,
        };
        let are_phases = side.edges.iter().filter(|edge| is_among_pairs(edge.scope)).all(|edge| {
            match (edge.ends.map(member_colour), &edge.link) {
                ([Some(false), Some(false)], Link::H(_) | Link::E(_) | Link::Phase(_)) => true,
                ([Some(first), Some(second)], Link::Plain) => first != second,
                _ => false,
            }
        });
        let are_direct = !side.vertices.iter().any(|vertex| is_among_pairs(nodes[vertex.node.0].scope));
        require(are_phases && are_direct, "pairs of members are joined by more than a controlled phase")?;
        side.scalars.iter().try_fold(2, |most: usize, (scope, scalar)| {
            let is_fixed = others_in(*scope) == 0 && Degree(&is_other).is_constant(scalar);
            let degree = if is_fixed { Some(0) } else { Degree(&is_other).scalar(scalar) };
            let degree = degree.ok_or(Obstacle::Arity("a scalar's exponents are not polynomials in the sizes"))?;
            Ok(most.max(degree.saturating_add(others_in(*scope))))
        })
    }

    /// That, whatever its labels, a member has a basis in which it is regular on both sides.
    fn check_members(
        &self,
        rule: &Rule,
        family: FamilyId,
        constrains: &mut [bool; 2],
        limits: &Limits,
    ) -> Result<(), Obstacle> {
        let counts = (0..rule.symbols.families.len()).map(|other| usize::from(other == family.0)).collect();
        let mut one = SizedRule::new(rule, counts, 1, &[]);
        one.unguarded = [&self.alike[..], &self.others].concat();
        let mut cases = Cases::new(&one.variables, Case::default(), limits);
        let examine = |prime| {
            let Some(setting) = one.setting(prime, &one.values(prime)) else { return Ok(Some([false; 2])) };
            let left = Member::new(&one, &setting, &rule.left, family, limits)?;
            let right = Member::new(&one, &setting, &rule.right, family, limits)?;
            for basis in (0..1 << left.ends.len().min(MOST_ENDS)).filter(|_| left.ends.len() <= MOST_ENDS) {
                if let Some(first) = left.regular(basis, limits)?
                    && let Some(second) = right.regular(basis, limits)?
                    && first.ties.as_ref().zip(second.ties.as_ref()).is_none_or(|(first, second)| first == second)
                {
                    return Ok(Some([first.constrains, second.constrains]));
                }
            }
            Ok::<_, InstanceError>(None)
        };
        while let Some(leaf) = cases.next(examine) {
            match leaf.outcome? {
                Ok(Some(found)) => (0..2).for_each(|side| constrains[side] |= found[side]),
                Err(InstanceError::Limit(exceeded)) => return Err(Undecided::from(exceeded).into()),
                Err(InstanceError::Undefined(Undefined::Open)) => return Err(Obstacle::Integers),
                Ok(None) | Err(_) => {
                    return Err(Obstacle::Arity("a member cannot be taken away by plugging its open ends"));
                }
            }
        }
        Ok(())
    }
}

/// One member of one side. Its inputs are the spiders outside the family, and its last outputs those of its own
/// spiders that are joined to other members.
struct Member {
    diagram: Diagram,
    ends: Vec<VertexId>,
    joined: usize,
}

/// An open end's place among those of its member, and for a channel its half of the double.
type End = (usize, usize);

/// What Theorem 3 needs to know of a regular member.
struct Regular {
    constrains: bool,
    /// The ends that are linear forms in the other ends, as a ground makes them. `None` if the member is 0.
    ties: Option<BTreeMap<End, BTreeMap<End, Zp>>>,
}

impl Member {
    fn new(
        one: &SizedRule,
        setting: &Setting,
        side: &Pattern,
        family: FamilyId,
        limits: &Limits,
    ) -> Result<Member, InstanceError> {
        let (symbols, scope) = (&one.rule.symbols, Scope::Each(family));
        // The written scalars are not 0, and have been counted by their degree.
        let (mut member, _) = one.member(setting, &Pattern { scalars: Vec::new(), ..side.clone() }, family, limits)?;
        let ends = symbols.ends.iter().zip(&member.ends).filter(|(end, _)| end.scope == scope).map(|(_, ids)| ids[0]);
        let rests = symbols.rests.iter().zip(&member.rests).filter(|(rest, _)| rest.scope == scope);
        let ends = ends.chain(rests.map(|(_, legs)| legs[0][0])).collect();
        let joined = touched(one.rule, side, is_among_pairs, scope);
        for node in &joined {
            let output = member.diagram.add_output(fresh_name(&member.diagram));
            probe(&mut member.diagram, member.nodes[node.0][0], output);
        }
        if one.rule.mixed {
            member.diagram.make_mixed();
        }
        Ok(Member { diagram: member.diagram, ends, joined: joined.len() })
    }

    /// With a Hadamard on each end whose bit is set in `basis`. `None` if it is not regular then.
    fn regular(&self, basis: usize, limits: &Limits) -> Result<Option<Regular>, InstanceError> {
        let mut layer = Diagram::empty(self.diagram.prime());
        for output in self.diagram.outputs() {
            let is_turned = self.ends.iter().position(|end| end == output).is_some_and(|bit| basis >> bit & 1 == 1);
            let (from, to) = (layer.add_input(fresh_name(&layer)), layer.add_output(fresh_name(&layer)));
            layer.add_edge(from, to, if is_turned { EdgeKind::H(Zp::ONE) } else { EdgeKind::Plain });
        }
        let meaning = Meaning::new(&self.diagram.compose(&layer).map_err(|_| Undefined::Overflow)?, limits)?;
        if meaning.is_zero() {
            return Ok(Some(Regular { constrains: true, ties: None }));
        }
        let (wires, form) = (meaning.inputs + meaning.outputs, &meaning.form);
        let is_outside = |variable: u32| variable as usize % wires < meaning.inputs;
        let is_joined = |variable: u32| variable as usize % wires >= wires - self.joined;
        let is_end = |variable| !is_outside(variable) && !is_joined(variable);
        let fits = (0..meaning.variable_count() as u32).all(|variable| match form.fixed.get(&variable) {
            None => !is_joined(variable),
            Some(value) if is_outside(variable) => value.terms.iter().all(|term| is_outside(term.0)),
            Some(value) => {
                (is_joined(variable) || value.constant.is_zero()) && value.terms.iter().all(|term| is_end(term.0))
            }
        });
        let vanishes_at_zero = form.phase.iter().all(|&(Monomial(u, v), _)| is_end(u) || v.is_some_and(is_end));
        if !(fits && vanishes_at_zero) {
            return Ok(None);
        }
        let end = |variable: u32| {
            let output = self.diagram.outputs()[variable as usize % wires - meaning.inputs];
            (self.ends.iter().position(|&end| end == output).unwrap_or(usize::MAX), variable as usize / wires)
        };
        let ties = form.fixed.iter().filter(|fixed| is_end(*fixed.0));
        let ties = ties.map(|(&tied, value)| (end(tied), value.terms.iter().map(|&(x, k)| (end(x), k)).collect()));
        Ok(Some(Regular {
            constrains: form.fixed.keys().any(|&variable| is_outside(variable)),
            ties: Some(ties.collect()),
        }))
    }
}
