//! Lets the caller of long work get a word in. Such work checks a limit as it goes, or else calls [`poll`].

use std::cell::Cell;

/// Few enough that slow steps are still heard from, and enough that fast ones do not pay for a clock.
const CHECKS_FOR_A_CALL: u32 = 32;

type Hook = Option<fn()>;

thread_local! {
    static HOOK: Cell<(u32, Hook)> = const { Cell::new((CHECKS_FOR_A_CALL, None)) };
}

/// From now on, work on this thread calls the hook now and then, which may stop it by unwinding. Gives the earlier one.
pub(crate) fn set_hook(hook: Hook) -> Hook {
    HOOK.replace((CHECKS_FOR_A_CALL, hook)).1
}

#[inline]
pub(crate) fn poll() {
    let due = HOOK.with(|cell| {
        let (left, hook) = cell.get();
        cell.set((left.checked_sub(1).unwrap_or(CHECKS_FOR_A_CALL), hook));
        hook.filter(|_| left == 0)
    });
    if let Some(hook) = due {
        hook();
    }
}
