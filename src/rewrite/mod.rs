//! Search plans, matching and the pushouts.
