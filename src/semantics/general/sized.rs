//! A rule at chosen sizes, as a claim about its variables.

use super::decide::{Claim, Point};
use super::degree::Degree;
use crate::algebra::{Prime, Scalar, Whole, Zp};
use crate::diagram::{Diagram, EdgeKind, Name, Phase, VertexId, VertexKind};
use crate::limits::Limits;
use crate::rule::{
    ConcreteSide, FamilyId, Guard, Instance, InstanceError, Label, NodeId, NodeKind, Pattern, PatternVertex, Rule,
    Scope, Terminal, Undefined, Valuation, VarId, all_hold,
};
use crate::semantics::{Meaning, Monomial, instance_sides};

#[derive(Clone, Debug)]
pub(super) struct SizedRule<'a> {
    pub rule: &'a Rule,
    pub counts: Vec<usize>,
    /// The legs of every rest.
    arity: usize,
    /// Families of like members that stand for every size from 1 up. Each has one member, and a last variable that
    /// is the number of further ones.
    pub unbounded: Vec<FamilyId>,
    /// The families whose size no guard may be asked about, at a symbolic prime.
    pub unguarded: Vec<FamilyId>,
    pub variables: Vec<String>,
}

/// An instance in which some families have further members.
pub(super) struct Setting {
    pub instance: Instance,
    further: Vec<(FamilyId, Whole)>,
}

impl Valuation for Setting {
    fn prime(&self) -> Prime {
        self.instance.prime
    }

    fn value(&self, var: VarId, copy: usize) -> Option<Zp> {
        self.instance.value(var, copy)
    }

    fn count(&self, family: FamilyId) -> Option<usize> {
        self.instance.count(family)
    }

    fn size(&self, family: FamilyId) -> Option<Whole> {
        let shown = self.instance.size(family)?;
        let further = self.further.iter().find(|further| further.0 == family);
        Some(further.map_or(shown.clone(), |(_, n)| self.prime().formulas(|table| table.whole_sum(&shown, n))))
    }
}

impl<'a> SizedRule<'a> {
    pub fn new(rule: &'a Rule, counts: Vec<usize>, arity: usize, unbounded: &[FamilyId]) -> SizedRule<'a> {
        let symbols = &rule.symbols;
        let copies = symbols.vars.iter().flat_map(|var| {
            let name =
                move |copy| if var.scope == Scope::Once { var.name.clone() } else { format!("{}[{copy}]", var.name) };
            (0..var.scope.size(&counts)).map(name)
        });
        let unbounded: Vec<_> = unbounded.iter().copied().filter(|family| counts[family.0] > 0).collect();
        let further = unbounded.iter().map(|family| format!("count({}) - 1", symbols.families[family.0]));
        let variables = copies.chain(further).collect();
        SizedRule { rule, counts, arity, unbounded, unguarded: Vec::new(), variables }
    }

    fn shown(&self, prime: Prime, values: &[Zp]) -> Instance {
        let (symbols, mut values) = (&self.rule.symbols, values.iter().copied());
        let values = symbols.vars.iter().map(|var| values.by_ref().take(var.scope.size(&self.counts)).collect());
        let arities = symbols.rests.iter().map(|rest| rest.scope.turns(&self.counts).map(|_| self.arity).collect());
        Instance { prime, counts: self.counts.clone(), values: values.collect(), arities: arities.collect() }
    }

    fn further(&self, values: &[Zp]) -> Vec<(FamilyId, Zp)> {
        self.unbounded.iter().copied().zip(values[values.len() - self.unbounded.len()..].iter().copied()).collect()
    }

    pub fn instance(&self, Point { prime, values }: &Point) -> Instance {
        let mut instance = self.shown(*prime, values);
        self.further(values).into_iter().for_each(|(family, n)| instance.counts[family.0] += n.value() as usize);
        instance
    }

    /// At a symbolic prime. `None` if a guard fails.
    pub fn setting(&self, prime: Prime, values: &[Zp]) -> Option<Setting> {
        let natural = |(family, n)| (family, prime.formulas(|table| table.natural(n)));
        let further = self.further(values).into_iter().map(natural).collect();
        let setting = Setting { instance: self.shown(prime, values), further };
        (all_hold(self.guards(), &setting) != Some(false)).then_some(setting)
    }

    fn guards(&self) -> impl Iterator<Item = &Guard> {
        self.rule.guards.iter().filter(|guard| !Degree(&|family| self.unguarded.contains(&family)).is_in_guard(guard))
    }

    pub fn side(&self, setting: &Setting, pattern: &Pattern, limits: &Limits) -> Result<Diagram, InstanceError> {
        let mut side = setting.instance.side_in(setting, &self.rule.symbols, pattern, limits)?;
        for (family, n) in &setting.further {
            let (member, core) = self.member(setting, pattern, *family, limits)?;
            repeat_member(&mut side, &Meaning::new(&member.diagram, limits)?, &core, n)?;
        }
        if self.rule.mixed {
            side.diagram.make_mixed();
        }
        Ok(side.diagram)
    }

    /// The statements of `for family`, alone. The spiders outside it that they touch lose their labels, and each gets
    /// an input that has the value which the spider sums over. Those spiders are given too, in order.
    pub fn member(
        &self,
        setting: &Setting,
        pattern: &Pattern,
        family: FamilyId,
        limits: &Limits,
    ) -> Result<(ConcreteSide, Vec<NodeId>), InstanceError> {
        let (symbols, scope) = (&self.rule.symbols, Scope::Each(family));
        let core = touched(self.rule, pattern, |own| own == scope, Scope::Once);
        let bare = |vertex: &PatternVertex| {
            let kind = if matches!(vertex.kind, NodeKind::X(..)) { NodeKind::X } else { NodeKind::Z };
            PatternVertex { node: vertex.node, kind: kind(Label::Number(0), Label::Number(0)) }
        };
        let own = pattern.vertices.iter().filter(|vertex| symbols.nodes[vertex.node.0].scope == scope).cloned();
        let alone = Pattern {
            vertices: pattern
                .vertices
                .iter()
                .filter(|vertex| core.contains(&vertex.node))
                .map(bare)
                .chain(own)
                .collect(),
            edges: pattern.edges.iter().filter(|edge| edge.scope == scope).cloned().collect(),
            rests: pattern.rests.iter().filter(|rest| symbols.rests[rest.rest.0].scope == scope).copied().collect(),
            scalars: pattern.scalars.iter().filter(|scalar| scalar.0 == scope).cloned().collect(),
        };
        let mut member = setting.instance.side_in(setting, symbols, &alone, limits)?;
        for node in &core {
            let input = member.diagram.add_input(fresh_name(&member.diagram));
            probe(&mut member.diagram, member.nodes[node.0][0], input);
        }
        Ok((member, core))
    }
}

pub(super) fn fresh_name(diagram: &Diagram) -> Name {
    diagram.name(VertexId::new(diagram.vertex_count()))
}

/// The nodes of one scope that the edges of some scopes touch, in order.
pub(super) fn touched(rule: &Rule, pattern: &Pattern, by: impl Fn(Scope) -> bool, of: Scope) -> Vec<NodeId> {
    let ends = pattern.edges.iter().filter(|edge| by(edge.scope)).flat_map(|edge| edge.ends);
    let nodes = ends.filter_map(|end| if let Terminal::Node(node, _) = end { Some(node) } else { None });
    let mut nodes: Vec<_> = nodes.filter(|node| rule.symbols.nodes[node.0].scope == of).collect();
    nodes.sort_unstable();
    nodes.dedup();
    nodes
}

/// Adds the edge that makes `other` equal to the variable which `spider` sums over, and brings no factor.
pub(super) fn probe(diagram: &mut Diagram, spider: VertexId, other: VertexId) {
    let is_red = matches!(diagram.kind(spider), VertexKind::X(_));
    diagram.add_edge(spider, other, if is_red { EdgeKind::H(Zp::ONE) } else { EdgeKind::Plain });
}

/// Multiplies a side by the n-th power of a member's scalar and phase. Its equations are there already, in the member
/// that the side shows.
fn repeat_member(side: &mut ConcreteSide, member: &Meaning, core: &[NodeId], n: &Whole) -> Result<(), Undefined> {
    let (f, diagram) = (member.prime, &mut side.diagram);
    if member.is_zero() {
        return Ok(());
    }
    let power = f.formulas(|table| table.scalar_power(member.form.scalar, n).zip(table.residue(n)));
    let (mut scalar, n) = power.ok_or(Undefined::Open)?;
    for &(Monomial(u, v), coefficient) in &member.form.phase {
        let weight = f.mul(n, coefficient);
        let mut copy_of = |variable: u32, phase| {
            let copy = diagram.add_vertex(VertexKind::Z(phase));
            probe(diagram, side.nodes[core[variable as usize].0][0], copy);
            copy
        };
        match v {
            None => drop(copy_of(u, Phase { a: f.add(weight, weight), b: Zp::ZERO })),
            Some(v) => {
                let [u, v] = [u, v].map(|variable| copy_of(variable, Phase::ZERO));
                diagram.add_edge(u, v, EdgeKind::H(weight));
                scalar = scalar.mul(Scalar::ROOT_P, f)?;
            }
        }
    }
    diagram.set_scalar(diagram.scalar().mul(scalar, f)?);
    Ok(())
}

impl Claim for SizedRule<'_> {
    fn variables(&self) -> &[String] {
        &self.variables
    }

    fn sides(&self, prime: Prime, values: &[Zp], limits: &Limits) -> Result<Option<[Diagram; 2]>, InstanceError> {
        const LARGEST_TRIED: u32 = 2_000;
        if prime.is_symbolic() {
            let Some(setting) = self.setting(prime, values) else { return Ok(None) };
            return Ok(Some([
                self.side(&setting, &self.rule.left, limits)?,
                self.side(&setting, &self.rule.right, limits)?,
            ]));
        }
        let instance = self.instance(&Point { prime, values: values.to_vec() });
        let is_tried = self.further(values).iter().all(|further| further.1.value() <= LARGEST_TRIED);
        let is_met = is_tried && all_hold(&self.rule.guards, &instance) == Some(true);
        is_met.then(|| instance_sides(self.rule, &instance, limits)).transpose()
    }

    fn is_finite(&self) -> bool {
        self.unbounded.is_empty() && self.guards().count() == self.rule.guards.len()
    }
}
