use fastrand::Rng;
use hashbrown::HashMap;

use super::*;
use crate::diagram::random::Recipe;

fn drawn(stage: &mut Stage, diagram: &Diagram) -> String {
    let text = stage.run(diagram).to_string();
    assert!(!text.contains("scalar"), "{text}");
    text
}

#[test]
fn each_scalar_has_a_drawing_of_its_own() {
    let mut stage = Stage::new("scalar_form");
    for p in [3, 5, 7, 17] {
        let mut scalars = vec!["0".to_owned()];
        for unit in ["1", "-1", "i", "-i"].iter().take(if p % 4 == 3 { 4 } else { 2 }) {
            scalars.extend((0..p).flat_map(|t| (-2..=2).map(move |r| format!("{unit} * omega^{t} * sqrt(p)^{r}"))));
        }
        let mut owners = HashMap::new();
        for scalar in scalars {
            let drawing = drawn(&mut stage, &parsed(&format!("prime {p}; scalar {scalar}")));
            // Reading the drawing back reaches the same scalar by another way.
            assert_eq!(drawn(&mut stage, &parsed(&drawing)), drawing);
            assert_eq!(owners.insert(drawing, scalar), None);
        }
    }
}

#[test]
fn diagrams_with_one_meaning_get_one_drawing() {
    let (mut stage, mut rng) = (Stage::new("scalar_form"), Rng::with_seed(1));
    for (p, outputs, grounds) in [(3, 0, 0), (5, 0, 0), (3, 1, 0), (5, 1, 2)] {
        let mut drawings = HashMap::new();
        for _ in 0..200 {
            let diagram = Recipe::new(p).spiders(3).boundaries(0, outputs).grounds(grounds).generate(&mut rng);
            let drawing = drawn(&mut stage, &diagram);
            assert_eq!(*drawings.entry(Meaning::of(&diagram)).or_insert_with(|| drawing.clone()), drawing);
        }
        assert!(drawings.len() < 180 && drawings.keys().any(Meaning::is_zero), "too few cases met at p = {p}");
    }
}

#[test]
fn zero_is_one_spider_beside_the_zero_form() {
    let zero = parsed("prime 5; inputs x; outputs y; x -H- y; X(2, 0)");
    let expected = parsed("prime 5; inputs x; outputs y; x -- Z; Z -- y; Z(1, 0)");
    assert!(Stage::new("scalar_form").run(&zero).isomorphism(&expected).is_some());
}
