//! The Rust side of `calls.py`: does one job on one circuit so many times.

use std::hint::black_box;

use zxp::{Diagram, Equality, Error, Library, Limits, Reader, Rewriter, Session};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let [_, job, path, times] = &std::env::args().collect::<Vec<_>>()[..] else {
        return Err("run benches/calls.py instead".into());
    };
    let text = std::fs::read_to_string(path)?;
    let (diagram, mut rewriter): (Diagram, _) = (text.parse()?, Rewriter::default());
    let mut once = || -> Result<(), Error> {
        match job.as_str() {
            "read" => drop(black_box(Reader::new().circuit(&text)?)),
            "adjoint" => drop(black_box(diagram.adjoint())),
            "normalise" => drop(black_box(rewriter.normalise(&diagram)?)),
            "equals" => drop(black_box(rewriter.compare(&diagram, &diagram, Equality::Exact)?)),
            "prove_normalise" => drop(black_box(rewriter.prove_normalise(&diagram)?)),
            "flows" => drop(black_box(diagram.flows(Limits::default())?)),
            "session" => {
                let mut session = Session::new(diagram.clone(), &Library::built_in(), Limits::default());
                while let Some(found) = session.matches("fusion")?.first() {
                    session.apply(found)?;
                }
            }
            other => panic!("there is no job `{other}`"),
        }
        Ok(())
    };
    // The first compiles the rules.
    Ok((0..=times.parse()?).try_for_each(|_: u32| once())?)
}
