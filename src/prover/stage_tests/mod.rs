//! Tests of the built-in normal forms: their counts, their uniqueness, and that they keep the meaning.

mod channels;
mod scalars;
mod single_qupit;

use indexmap::IndexMap;

use super::canonical::renumbered;
use crate::algebra::Scalar;
use crate::diagram::Diagram;
use crate::limits::Limits;
use crate::rule::Library;
use crate::semantics::Meaning;
use crate::strategy::{Engine, Options, RunError, Script};
use crate::syntax::{Source, read_diagram};

fn parsed(text: &str) -> Diagram {
    let source = Source::new("test", text.to_owned());
    read_diagram(&source, None, &Limits::default()).unwrap_or_else(|error| panic!("{error}"))
}

/// A strategy over the built-in library.
struct Stage {
    engine: Engine,
    script: Script,
}

impl Stage {
    fn new(strategy: &str) -> Stage {
        let mut engine = Engine::new(&Library::built_in(), Limits::default());
        let script = engine.parse(strategy).unwrap_or_else(|error| panic!("{error}"));
        Stage { engine, script }
    }

    fn attempt(&mut self, diagram: &Diagram) -> Result<Diagram, RunError> {
        Ok(renumbered(&self.engine.run(&self.script, diagram, Options::default())?).diagram)
    }

    /// The result, which the evaluator confirms.
    fn run(&mut self, diagram: &Diagram) -> Diagram {
        let result = self.attempt(diagram).unwrap_or_else(|error| panic!("{error}\n{diagram}"));
        assert!(Meaning::of(&result) == Meaning::of(diagram), "{diagram}\nbecame\n{result}");
        result
    }

    /// The number of forms, up to scalars, that the gates lead to from `start`.
    fn orbit(&mut self, start: &Diagram, gates: &[Diagram], most: usize) -> usize {
        let mut form = |diagram: &Diagram| {
            let mut form = self.run(diagram);
            form.set_scalar(Scalar::ONE);
            (form.to_string(), form)
        };
        let mut forms = IndexMap::from([form(start)]);
        let mut done = 0;
        while done < forms.len() && forms.len() <= most {
            let next: Vec<_> = gates.iter().map(|gate| form(&forms[done].compose(gate).unwrap())).collect();
            forms.extend(next);
            done += 1;
        }
        forms.len()
    }
}

/// Generators of the Clifford group on two qutrits.
fn two_qutrit_gates() -> Vec<Diagram> {
    ["a -H- c; b -- d", "a -- Z(1, 1) -- c; b -- d", "a -- d; b -- c", "a -- u: Z -- c; b -- v: Z -- d; u -H- v"]
        .map(two_qutrit_gate)
        .into()
}

fn two_qutrit_gate(body: &str) -> Diagram {
    parsed(&format!("prime 3; inputs a b; outputs c d; {body}"))
}

#[test]
fn two_qutrits_have_360_canonical_states() {
    let start = parsed("prime 3; outputs a b; X -- a; X -- b");
    assert_eq!(Stage::new("canonical").orbit(&start, &two_qutrit_gates(), 360), 360);
}

#[test]
fn two_qutrits_have_481_canonical_mixed_states() {
    let start = parsed("prime 3; mixed; outputs a b; X -- a; X -- b");
    let mut gates = two_qutrit_gates();
    gates.push(two_qutrit_gate("a -- ground; ground -- c; b -- d"));
    gates.push(two_qutrit_gate("a -- u: Z -- c; u -- ground; b -- d"));
    assert_eq!(Stage::new("canonical").orbit(&start, &gates, 481), 481);
}
