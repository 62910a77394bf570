//! Each built-in rule, in each direction, on instances of its own side.

use fastrand::Rng;

use super::{built_in_rules, engine, planted, run_checked};
use crate::algebra::Prime;
use crate::limits::Limits;
use crate::prover::value_in;
use crate::rewrite::SymbolId;
use crate::rule::Direction;
use crate::semantics::{Meaning, instances};
use crate::strategy::{Options, RunError};

#[test]
fn every_rule_matches_its_own_sides_and_keeps_the_meaning_wherever_it_matches() {
    let (mut engine, mut rng, limits) = (engine(), Rng::with_seed(1), Limits::default());
    let (mut rewritten_in_context, mut arities) = (0, [0; 4]);
    for (rule, direction) in built_in_rules().iter().flat_map(|r| [(r, Direction::Forward), (r, Direction::Backward)]) {
        let (matched, written) = rule.sides(direction);
        let mut call = |wanted: &dyn Fn(SymbolId) -> bool| {
            let mut given: Vec<_> = SymbolId::all(&rule.symbols).filter(|symbol| wanted(symbol.1)).collect();
            given.retain(|(name, symbol)| SymbolId::all(&rule.symbols).find(|s| s.0 == *name).unwrap().1 == *symbol);
            let (names, symbols): (Vec<_>, Vec<_>) = given.into_iter().unzip();
            let value = |(name, symbol): (&&str, &SymbolId)| match symbol {
                SymbolId::Family(_) => format!("{name} = count({name})"),
                _ => format!("{name} = {name}"),
            };
            let arguments = names.iter().zip(&symbols).map(value).collect::<Vec<_>>().join(", ");
            let text =
                direction.label(&rule.name) + &if names.is_empty() { String::new() } else { format!("({arguments})") };
            (engine.parse_with(&text, &names), symbols)
        };
        let is_matched = |node| matched.vertices.iter().any(|vertex| vertex.node == node);
        let everything = call(&|symbol| !matches!(symbol, SymbolId::Node(node) if !is_matched(node)));
        let values = call(&|symbol| matches!(symbol, SymbolId::Var(_) | SymbolId::Family(_)));
        let script = everything.0.unwrap_or_else(|error| panic!("{error}"));
        for instance in [3, 5].into_iter().flat_map(|p| instances(rule, Prime::new(p).unwrap(), 8, 1)) {
            let [from, to] = [matched, written].map(|pattern| {
                let mut side = instance.side(&rule.symbols, pattern, &limits).unwrap();
                if rule.mixed {
                    side.diagram.make_mixed();
                }
                side
            });
            let arguments = |symbols: &[SymbolId]| -> Vec<_> {
                symbols.iter().map(|&symbol| value_in(symbol, &rule.symbols, &instance, &from)).collect()
            };
            let options = Options { arguments: &arguments(&everything.1), ..Options::default() };
            let result = run_checked(&mut engine, &script, &from.diagram, options);
            let result = result.unwrap_or_else(|error| panic!("{error}\n{}", from.diagram));
            assert_eq!(Meaning::of(&result), Meaning::of(&to.diagram), "{}\n{}", rule.name, from.diagram);
            assert_eq!(result.vertex_count(), to.diagram.vertex_count(), "{}\n{}", rule.name, from.diagram);
            let sizes = instance.arities.iter().flatten().chain(&instance.counts);
            sizes.for_each(|&size| arities[size.min(3)] += 1);

            let (Ok(script), host) = (&values.0, planted(&from.diagram, &mut rng)) else { continue };
            match run_checked(
                &mut engine,
                script,
                &host,
                Options { arguments: &arguments(&values.1), ..Options::default() },
            ) {
                Ok(result) => {
                    assert_eq!(Meaning::of(&result), Meaning::of(&host), "{}\n{host}", rule.name);
                    rewritten_in_context += 1;
                }
                Err(RunError::Failed(_)) => {}
                Err(error) => panic!("{error}\n{host}"),
            }
        }
    }
    assert!(arities[..3].iter().all(|&count| count > 200), "{arities:?}");
    assert!(rewritten_in_context > 2000, "{rewritten_in_context}");
}
