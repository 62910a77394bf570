//! What the targets share: small limits, the oracle, and a mutator that keeps most texts readable.

use std::ops::Range;

use zxp::{Diagram, Error, ErrorKind, Limit, Limits, Proof, Reader};

/// Small enough that every run is quick.
pub fn limits() -> Limits {
    [
        (Limit::Vertices, 300),
        (Limit::Edges, 2_000),
        (Limit::ParallelWires, 40),
        (Limit::Qudits, 12),
        (Limit::Steps, 1_000),
        (Limit::Recursion, 30),
        (Limit::Nesting, 30),
        (Limit::Matches, 200),
        (Limit::Expansion, 300),
    ]
    .into_iter()
    .fold(Limits::default(), |limits, (limit, value)| limits.with(limit, value))
}

pub fn reader() -> Reader {
    Reader::new().limits(limits())
}

/// The value, or `None` at a limit. Any other error is a finding.
#[track_caller]
pub fn within_limits<T>(result: Result<T, Error>) -> Option<T> {
    match result {
        Ok(value) => Some(value),
        Err(error) if matches!(error.kind(), ErrorKind::Limit(_)) => None,
        Err(error) if error.to_string().contains("2^60") => None,
        Err(error) => panic!("{error}"),
    }
}

#[track_caller]
pub fn assert_same_meaning(a: &Diagram, b: &Diagram) {
    assert_ne!(within_limits(a.same_meaning(b, Limits::default())), Some(false), "{a}\nis not\n{b}");
}

/// The exact evaluator must agree with what the checker has accepted.
#[track_caller]
pub fn assert_true(proof: &Proof) {
    let factor = format!("prime {}\nscalar {}", proof.left().prime().get(), proof.factor());
    let factor: Diagram = factor.parse().expect("a scalar reads back");
    if let Some(right) = within_limits(proof.right().tensor(&factor).map_err(Error::from)) {
        assert_same_meaning(proof.left(), &right);
    }
}

const NUMBERS: [&str; 14] = [
    "0",
    "1",
    "2",
    "3",
    "5",
    "7",
    "-1",
    "257",
    "65537",
    "2147483647",
    "4294967296",
    "1152921504606846976",
    "9223372036854775807",
    "18446744073709551616",
];

/// Changes a whole word, number or line, or leaves the choice to libFuzzer.
pub fn mutate(data: &mut [u8], size: usize, max_size: usize, seed: u32) -> usize {
    let mut rng = fastrand::Rng::with_seed(seed.into());
    let text = &data[..size];
    let mut near = |belongs: fn(u8) -> bool| run_after(text, rng.usize(..=size), belongs);
    let words = [(); 2].map(|()| near(|byte| byte.is_ascii_alphanumeric() || byte == b'_'));
    let lines = [(); 2].map(|()| near(|byte| byte != b'\n'));
    let number = near(|byte| byte.is_ascii_digit());
    let line = &text[lines[1].clone()];
    let (place, new) = match rng.u8(..10) {
        0 | 1 => (words[0].clone(), text[words[1].clone()].to_vec()),
        2 | 3 => (number, NUMBERS[rng.usize(..NUMBERS.len())].into()),
        4 => (lines[0].clone(), if rng.bool() { line.to_vec() } else { Vec::new() }),
        5 => (lines[0].start..lines[0].start, [line, b"\n"].concat()),
        _ => return libfuzzer_sys::fuzzer_mutate(data, size, max_size),
    };
    let changed = [&text[..place.start], &new, &text[place.end..]].concat();
    let length = changed.len().min(max_size);
    data[..length].copy_from_slice(&changed[..length]);
    length
}

/// The first whole run of such bytes that reaches `from` or starts after it.
fn run_after(text: &[u8], from: usize, belongs: fn(u8) -> bool) -> Range<usize> {
    let inside = (from..text.len()).find(|&at| belongs(text[at])).unwrap_or(text.len());
    let start = (0..inside).rfind(|&at| !belongs(text[at])).map_or(0, |at| at + 1);
    start..(inside..text.len()).find(|&at| !belongs(text[at])).unwrap_or(text.len())
}
