//! Any bytes as a proof. If the checker accepts it, the exact evaluator must find its claim true.
#![no_main]

use libfuzzer_sys::{fuzz_mutator, fuzz_target};
use zxp_fuzz::{assert_same_meaning, assert_true, reader};

fuzz_mutator!(|data: &mut [u8], size: usize, max_size: usize, seed: u32| {
    zxp_fuzz::mutate(data, size, max_size, seed)
});

fuzz_target!(|bytes: &[u8]| {
    let Ok(proof) = reader().proof(bytes) else { return };
    assert_true(&proof);
    for step in proof.steps().take(8) {
        assert_same_meaning(step.before(), step.after());
    }
});
