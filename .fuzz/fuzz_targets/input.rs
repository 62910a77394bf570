//! Any bytes as a diagram, its JSON form or a circuit. What is read must print and read back the same.
#![no_main]

use libfuzzer_sys::{fuzz_mutator, fuzz_target};
use zxp::Diagram;

fuzz_mutator!(|data: &mut [u8], size: usize, max_size: usize, seed: u32| {
    zxp_fuzz::mutate(data, size, max_size, seed)
});

fuzz_target!(|bytes: &[u8]| {
    let Ok(diagram) = zxp_fuzz::reader().state(bytes.len() % 4 == 0).diagram(bytes) else { return };
    let (text, json) = (diagram.to_string(), diagram.to_json());
    for printed in [&text, &json] {
        let again: Diagram = printed.parse().unwrap_or_else(|error| panic!("{error}\nin\n{printed}"));
        zxp_fuzz::assert_same_meaning(&diagram, &again);
        // A reader numbers the boundaries first, so only the order of the lines may differ.
        assert_eq!(sorted_lines(&again.to_string()), sorted_lines(&text));
    }
});

fn sorted_lines(text: &str) -> Vec<&str> {
    let mut lines: Vec<_> = text.lines().collect();
    lines.sort_unstable();
    lines
}
