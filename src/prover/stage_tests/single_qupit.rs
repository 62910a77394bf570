use fastrand::Rng;

use super::*;

fn operator(p: usize, chain: &str) -> Diagram {
    parsed(&format!("prime {p}; inputs x; outputs y; x {chain} y"))
}

#[test]
fn there_is_one_form_for_each_clifford_operator() {
    let mut stage = Stage::new("single_qupit");
    for p in [3, 5] {
        let gates = ["-H-", "-- Z(1, 1) --"].map(|gate| operator(p, gate));
        let order = p.pow(3) * (p * p - 1);
        assert_eq!(stage.orbit(&operator(p, "--"), &gates, order), order, "p = {p}");
    }
}

#[test]
fn each_normal_form_is_its_own() {
    let (mut stage, mut rng) = (Stage::new("single_qupit"), Rng::with_seed(1));
    for p in [3, 5, 7, 17, 65_537] {
        for _ in 0..30 {
            let w = rng.usize(1..p);
            let [s, t, u, v] = [(); 4].map(|()| if rng.bool() { 0 } else { rng.usize(..p) });
            for end in [format!("Z({u}, {v}) --"), format!("Z({u}, 0) -H(-1)-")] {
                let form = operator(p, &format!("-M({w})-> X({s}, {t}) -- {end}"));
                assert!(stage.run(&form).isomorphism(&form).is_some(), "{form}");
            }
        }
    }
}

#[test]
fn it_fails_on_what_is_no_clifford_operator_on_one_qupit() {
    let mut stage = Stage::new("single_qupit");
    for body in [
        "empty",
        "outputs y; Z -- y",
        "inputs x; outputs y; x -H(0)- y",
        "inputs x; outputs y; x -- X; X -- y",
        "inputs x; outputs y; x -- y; scalar 0",
        "inputs x; outputs y; x -- u: Z -- y; u -- ground",
        "inputs x a; outputs y b; x -- y; a -- b",
    ] {
        let Err(RunError::Failed(why)) = stage.attempt(&parsed(&format!("prime 5; {body}"))) else { panic!("{body}") };
        assert!(!why.message.contains("assert"), "{body}: {why}");
    }
}
