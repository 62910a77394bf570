//! The examples of channels.

use std::fs;

use crate::{Sandbox, repository};

/// Each example, a part of it, and a mistake in that part.
const EXAMPLES: [(&str, &str, &str); 3] = [
    ("teleportation.zx", "corrected -H(-1)- frequency", "corrected -H- frequency"),
    ("qutrit_code.zx", "b -- X -- difference", "b -- difference"),
    ("qutrit_code_erasure.zx", "decoded -M(2)-> copy", "decoded -- copy"),
];

fn example(name: &str) -> String {
    fs::read_to_string(repository("examples").join(name)).unwrap()
}

#[test]
fn each_example_is_the_identity_channel_with_a_proof() {
    let dir = Sandbox::new();
    dir.write("identity.zx", example("identity_channel.zx"));
    for (name, ..) in EXAMPLES {
        dir.write(name, example(name));
        assert_eq!(dir.zxp(&["equal", name, "identity.zx", "--proof", "same.proof"]).success(), "equal\n");
        dir.zxp(&["replay", "same.proof"]).success();
    }
}

#[test]
fn with_one_mistake_in_decoding_none_is() {
    let dir = Sandbox::new();
    dir.write("identity.zx", example("identity_channel.zx"));
    for (name, part, mistake) in EXAMPLES {
        assert!(example(name).contains(part));
        dir.write(name, example(name).replace(part, mistake));
        let run = dir.zxp(&["equal", name, "identity.zx", "--up-to-scalar"]).no();
        assert!(run.stdout.starts_with("different"), "{name}: {}", run.stdout);
    }
}
