//! Why a step's rule may be believed: its statement is built in, or the evaluator finds this instance true.

use std::sync::Arc;

use hashbrown::{HashMap, HashSet};

use super::cases::holds_throughout;
use super::{Fault, Graph, StepTables, ensure};
use crate::proof::{Application, Basis, ReplayOptions, RuleUse};
use crate::rule::{Instance, Keyword, Library, NodeKind, Pattern, RestId, Rule};
use crate::semantics::instance_holds;
use crate::symbolic::Assumptions;

/// What the built-in library calls a rule with this statement. The rule's own name and keyword count for nothing.
pub(crate) fn classify(rule: &Rule) -> (Basis, String) {
    let Some(item) = Library::built_in_rule(rule) else { return (Basis::Evaluated, rule.name.clone()) };
    let basis = match item.rule.keyword {
        Keyword::Define => Basis::Definition,
        Keyword::Axiom => Basis::Axiom,
        Keyword::Lemma | Keyword::Rule => Basis::Lemma,
    };
    (basis, item.rule.name.clone())
}

/// What the steps so far rest on.
#[derive(Default)]
pub(super) struct Trust {
    /// In order of first use. Holding the rules keeps their addresses apart.
    pub uses: Vec<RuleUse>,
    pub merges: u64,
    by_address: HashMap<usize, usize>,
    evaluated: HashSet<(usize, Instance)>,
    /// Those of the claim and of the current case, in a proof with symbols.
    pub assumptions: Option<Assumptions>,
}

impl Trust {
    /// Bounds the memory of a long proof whose instances all differ.
    const REMEMBERED: usize = 1 << 16;

    pub fn enter_case(&mut self, assumptions: Assumptions) {
        self.assumptions = Some(assumptions);
        self.evaluated.clear();
    }

    /// The rule's place among the uses, and its basis.
    pub fn look_up(&mut self, rule: &Arc<Rule>) -> (usize, Basis) {
        let index = *self.by_address.entry(Arc::as_ptr(rule).addr()).or_insert_with(|| {
            let (basis, name) = classify(rule);
            self.uses.push(RuleUse { rule: rule.clone(), name, basis, steps: 0 });
            self.uses.len() - 1
        });
        (index, self.uses[index].basis)
    }

    /// Accepts or refuses the application that the tables describe.
    pub fn admit(
        &mut self,
        application: &Application,
        made: &StepTables,
        graph: &Graph,
        options: &ReplayOptions,
    ) -> Result<(), Fault> {
        let rule = &application.rule;
        let (index, basis) = self.look_up(rule);
        self.uses[index].steps += 1;
        self.merges += made.merges;
        ensure!(!rule.mixed || graph.first().is_mixed(), "the rule holds only for channels, but the proof is pure");
        if options.axioms_only {
            let trusted = matches!(basis, Basis::Axiom | Basis::Definition);
            ensure!(trusted, "the rule's statement is not that of a built-in axiom or definition");
            ensure!(made.merges == 0, "the step merges H-edges, which is not an axiom");
        }
        if basis == Basis::Evaluated {
            let case = (index, instance(application, made, graph));
            if !self.evaluated.contains(&case) {
                // Only a mixed rule, which a pure proof cannot use, is compared as a channel.
                let holds = match &self.assumptions {
                    Some(assumptions) => holds_throughout(rule, &case.1, assumptions, &options.limits)?,
                    None => instance_holds(rule, &case.1, &options.limits)?,
                };
                ensure!(holds, "the rule is not built in, and the evaluator finds it false on this instance");
                if self.evaluated.len() >= Self::REMEMBERED {
                    self.evaluated.clear();
                }
                self.evaluated.insert(case);
            }
        }
        Ok(())
    }
}

/// The instance that the step uses, or a smaller one that is true exactly when it is.
///
/// Where a rest is on spiders of one colour on both sides, the instance with n > 1 legs there is the instance with
/// one leg, followed on both sides by the same injective map: a spider of that colour from one leg to n.
fn instance(application: &Application, made: &StepTables, graph: &Graph) -> Instance {
    let rule = &application.rule;
    let mut arities = made.arities.clone();
    for (rest, copies) in arities.iter_mut().enumerate() {
        if let (Some(NodeKind::Z(..)), Some(NodeKind::Z(..))) | (Some(NodeKind::X(..)), Some(NodeKind::X(..))) =
            (holder(&rule.left, RestId(rest)), holder(&rule.right, RestId(rest)))
        {
            copies.iter_mut().for_each(|legs| *legs = (*legs).min(1));
        }
    }
    Instance { prime: graph.prime(), counts: made.counts.clone(), values: application.values.clone(), arities }
}

fn holder(side: &Pattern, rest: RestId) -> Option<&NodeKind> {
    let node = side.rests.iter().find(|held| held.rest == rest)?.node;
    side.vertices.iter().find(|vertex| vertex.node == node).map(|vertex| &vertex.kind)
}
