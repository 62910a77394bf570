//! Loads a rule, chooses among its matches in Rust, and prints the proof.
//!
//! Run it with `cargo run --example own_rule`.

use zxp::{Error, Library, Limits, Reader, Session};

const RULES: &str = "rule add_phases { x -- Z(a, b) -- Z(c, d) -- y  =  x -- Z(a + c, b + d) -- y }";
const CHAIN: &str = "prime 7; inputs in; outputs out; in -- Z(1, 0) -- Z(2, 5) -- Z(4, 2) -- out";

fn main() -> Result<(), Error> {
    let (reader, mut library) = (Reader::new(), Library::built_in());
    reader.rules(&mut library, RULES)?;

    let mut session = Session::new(reader.diagram(CHAIN)?, &library, Limits::default());
    while let Some(last) = session.matches("add_phases")?.pop() {
        println!("# add_phases with {last}");
        session.apply(&last)?;
    }
    session.run("g_elim")?;
    assert_eq!(session.diagram().edges().len(), 1);

    print!("{}", session.proof()?);
    Ok(())
}

#[test]
fn it_runs() -> Result<(), Error> {
    main()
}
