//! Which variables a match can bind, and which the caller must give.

use super::{Plan, SymbolId};
use crate::rule::{FamilyId, Integer, Label, Link, NodeKind, Pattern, Scope, VarId};

/// Why no search could ever succeed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Unplannable {
    Parameters(Vec<VarId>),
    /// The family has no edge to a vertex outside it, and its members are not given.
    Rootless(FamilyId),
}

/// Every label that is compared with the host.
pub(super) fn labels(pattern: &Pattern) -> impl Iterator<Item = &Label> {
    let phases = pattern.vertices.iter().filter_map(|vertex| match &vertex.kind {
        NodeKind::Z(a, b) | NodeKind::X(a, b) => Some([a, b]),
        _ => None,
    });
    phases.flatten().chain(pattern.edges.iter().filter_map(|edge| match &edge.link {
        Link::H(w) | Link::E(w) | Link::Phase(w) => Some(w),
        Link::Plain | Link::Bundle(_) => None,
    }))
}

pub(super) fn loose_vars(plan: &Plan) -> Result<Vec<VarId>, Unplannable> {
    let vars = || (0..plan.symbols.vars.len()).map(VarId);
    let mut known = Known(vars().map(|var| plan.is_given(SymbolId::Var(var))).collect());
    loop {
        let in_bundles = plan.pattern.edges.iter().filter_map(|edge| match &edge.link {
            Link::Bundle(count) => known.solves_integer(count),
            _ => None,
        });
        let solved = labels(&plan.pattern).filter_map(|label| known.solves(label)).chain(in_bundles).next();
        let Some(var) = solved else { break };
        known.0[var.0] = true;
    }
    // A member's variable is no parameter yet: the family may turn out to be empty.
    let is_parameter = |var: &VarId| !known.0[var.0] && plan.symbols.vars[var.0].scope == Scope::Once;
    let parameters: Vec<VarId> = vars().filter(is_parameter).collect();
    if !parameters.is_empty() {
        return Err(Unplannable::Parameters(parameters));
    }
    Ok(vars().filter(|&var| !plan.is_given(SymbolId::Var(var)) && !is_always_bound(plan, var)).collect())
}

fn is_always_bound(plan: &Plan, var: VarId) -> bool {
    let scope = plan.symbols.vars[var.0].scope;
    let is_var = |label: &Label| matches!(label, Label::Var(v, _) if *v == var);
    let mut tests = plan.nodes.iter().flatten().filter(|test| test.scope == scope);
    let mut edges = plan.pattern.edges.iter().filter(|edge| edge.scope == scope);
    tests.any(|test| matches!(&test.kind, NodeKind::Z(a, b) | NodeKind::X(a, b) if is_var(a) || is_var(b)))
        || edges.any(|edge| matches!(&edge.link, Link::H(w) | Link::E(w) | Link::Phase(w) if is_var(w)))
}

struct Known(Vec<bool>);

impl Known {
    fn covers(&self, visit_vars: impl FnOnce(&mut dyn FnMut(VarId, crate::rule::Index))) -> bool {
        let mut covered = true;
        visit_vars(&mut |var, _| covered &= self.0[var.0]);
        covered
    }

    /// The one unknown that the label's value would determine.
    fn solves(&self, label: &Label) -> Option<VarId> {
        match label {
            Label::Var(var, _) => (!self.0[var.0]).then_some(*var),
            Label::Neg(x) => self.solves(x),
            Label::Add(x, y) | Label::Sub(x, y) | Label::Mul(x, y) | Label::Div(x, y) => {
                let (_, unknown) =
                    [(x, y), (y, x)].into_iter().find(|(side, _)| self.covers(|f| side.visit_vars(f)))?;
                self.solves(unknown)
            }
            Label::Number(_) | Label::Digits(_) | Label::Pow(..) | Label::Residue(_) => None,
        }
    }

    fn solves_integer(&self, integer: &Integer) -> Option<VarId> {
        match integer {
            Integer::Representative(label) => self.solves(label),
            Integer::Add(x, y) | Integer::Sub(x, y) => {
                let (_, unknown) =
                    [(x, y), (y, x)].into_iter().find(|(side, _)| self.covers(|f| side.visit_vars(f)))?;
                self.solves_integer(unknown)
            }
            _ => None,
        }
    }
}
