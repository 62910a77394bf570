//! The options that every command takes.

use crate::Sandbox;

#[test]
fn a_mistaken_limit_is_explained() {
    let dir = Sandbox::new();
    let limit = |text| dir.zxp(&["completions", "bash", "--limit", text]);
    limit("step=5").refused("there is no limit `step` (did you mean `steps`?); the limits are file-size, nesting,");
    limit("steps").refused("write NAME=VALUE; the limits are file-size,");
    limit("steps=-1").refused("`-1` is not a whole number");
    limit("steps=99999999999G").refused("`99999999999G` is too large");
    limit("recursion=18446744073709551615").refused("there is no memory for a stack");
}

#[test]
fn the_prime_option_must_be_an_odd_prime() {
    let dir = Sandbox::new();
    let prime = |text| dir.zxp(&["completions", "bash", "--prime", text]);
    prime("2").refused("2 is even");
    prime("9").refused("9 is not prime");
    prime("99999999999999999999999").refused("below 2^31");
    prime("three").refused("expected an odd prime");
}

#[test]
fn completions_know_the_commands_and_options() {
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        let script = Sandbox::new().zxp(&["completions", shell]).success();
        assert!(script.contains("normalise") && script.contains("prime"), "{shell}");
    }
}
