//! The examples of channels.

use std::fs;

use crate::{Sandbox, repository};

/// Each example, and a line of it without which the qutrit does not come through.
const EXAMPLES: [(&str, &str); 3] = [
    ("teleportation.zx", "corrected -H(-1)- frequency; scalar sqrt(p)"),
    ("qutrit_code.zx", "a -- syndrome: X -- b; c -- syndrome; syndrome -- ground; scalar p"),
    ("qutrit_code_erasure.zx", "decoded -M(2)-> copy: X -- a; copy -- X -- ground; scalar sqrt(p)"),
];

fn example(name: &str) -> String {
    fs::read_to_string(repository("examples").join(name)).unwrap()
}

#[test]
fn each_example_is_the_identity_channel_with_a_proof() {
    let dir = Sandbox::new();
    dir.write("identity.zx", example("identity_channel.zx"));
    for (name, _) in EXAMPLES {
        dir.write(name, example(name));
        assert_eq!(dir.zxp(&["equal", name, "identity.zx", "--proof", "same.proof"]).success(), "equal\n");
        dir.zxp(&["replay", "same.proof"]).success();
    }
}

#[test]
fn without_its_last_correction_none_is() {
    let dir = Sandbox::new();
    dir.write("identity.zx", example("identity_channel.zx"));
    for (name, correction) in EXAMPLES {
        assert!(example(name).contains(correction));
        dir.write(name, example(name).replace(correction, ""));
        let run = dir.zxp(&["equal", name, "identity.zx", "--up-to-scalar"]).no();
        assert!(run.stdout.starts_with("different"), "{name}: {}", run.stdout);
    }
}
