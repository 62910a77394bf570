//! Read, normalise with a proof, and replay. The meaning is kept, and the normal form is its own normal form.
#![no_main]

use std::cell::RefCell;

use libfuzzer_sys::{fuzz_mutator, fuzz_target};
use zxp::{Library, Rewriter};
use zxp_fuzz::{assert_same_meaning, assert_true, limits, reader, within_limits};

fuzz_mutator!(|data: &mut [u8], size: usize, max_size: usize, seed: u32| {
    zxp_fuzz::mutate(data, size, max_size, seed)
});

thread_local! {
    static REWRITER: RefCell<Rewriter> = RefCell::new(Rewriter::new(&Library::built_in(), limits()));
}

fuzz_target!(|bytes: &[u8]| {
    REWRITER.with_borrow_mut(|rewriter| check(rewriter, bytes));
});

fn check(rewriter: &mut Rewriter, bytes: &[u8]) -> Option<()> {
    let diagram = reader().diagram(bytes).ok()?;
    let proof = within_limits(rewriter.prove_normalise(&diagram))?;
    assert_same_meaning(&diagram, proof.left());
    assert_true(&proof);
    let normal = proof.right().to_string();
    assert_eq!(within_limits(rewriter.normalise(proof.right()))?.to_string(), normal);
    // Another diagram of the same meaning reaches the same form by other steps.
    let mirrored = within_limits(rewriter.normalise(&diagram.adjoint()))?.adjoint();
    assert_eq!(within_limits(rewriter.normalise(&mirrored))?.to_string(), normal);
    Some(())
}
