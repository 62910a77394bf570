//! The ways of reading a proof that `zxp replay` has checked: a page, LaTeX, and stepping in the terminal.

use std::io::{self, BufRead, IsTerminal};
use std::path::{Path, PathBuf};

use rustyline::error::ReadlineError;
use serde_json::{Value, json};

use super::context::Context;
use super::draw::{save_diagram, supply_styles};
use super::output::{self, note, out, outln};
use crate::api::diagram_json::to_value;
use crate::api::{
    CheckedProof, Document, DrawOptions, Error, PictureFormat, StepRange, Stepper, decode, tikz_chain, viewer,
};

#[derive(clap::Args, Debug)]
#[group(skip)]
pub(super) struct Args {
    /// Write the proof as one web page that steps through it
    #[arg(long, value_name = "OUT", value_hint = clap::ValueHint::FilePath)]
    html: Option<PathBuf>,
    /// Write the steps as a chain of TikZ equations; a name that ends in .tex gets a whole document
    #[arg(long, value_name = "OUT", value_hint = clap::ValueHint::FilePath)]
    tikz: Option<PathBuf>,
    /// The steps for `--tikz`, as in `3..7`, `3..`, `..7` or `3` [default: all]
    #[arg(long, value_name = "FIRST..LAST", requires = "tikz")]
    steps: Option<StepRange>,
    /// Step through the proof, by commands from the terminal or a pipe
    #[arg(long)]
    step: bool,
}

const HELP: &str = "\
next [N], n, Enter   go forward
back [N], b          go back
goto N, g N, N       go to just after step N; 0 is the start
first, last          go to the start, or to the last step
show, s              print the diagram
rule, r              print the step's rule
tree [DEPTH], t      list the cases and strategies, and their steps
draw FILE            draw the diagram as .svg, .tikz, .tex or .dot
help, quit";

impl Args {
    pub fn is_wanted(&self) -> bool {
        self.html.is_some() || self.tikz.is_some() || self.step
    }

    /// Whether standard output is taken, so that the verdict must stay off it.
    pub fn takes_stdout(&self) -> bool {
        self.step || self.html.iter().chain(&self.tikz).any(|path| decode::is_standard_stream(path))
    }

    /// Refuses what cannot work, before the proof is read.
    pub fn check(&self, proof: &Path) -> Result<(), Error> {
        if self.step && decode::is_standard_stream(proof) {
            return Err(Error::input("`--step` reads its commands from standard input, so the proof must be a file"));
        }
        if self.html.is_some() && self.html == self.tikz {
            return Err(Error::input("`--html` and `--tikz` name the same file"));
        }
        Ok(())
    }

    pub fn show(&self, proof: &CheckedProof, path: &Path, context: &Context) -> Result<(), Error> {
        if let Some(target) = &self.tikz {
            let standalone = PictureFormat::of(target) == Some(PictureFormat::Tex);
            let options = DrawOptions { names: false, limits: context.limits() };
            context.write(
                target,
                Document::Latex,
                tikz_chain(proof, self.steps.unwrap_or_default(), standalone, &options)?,
            )?;
            if !standalone {
                supply_styles(target, context)?;
            }
        }
        if let Some(target) = &self.html {
            // The page may be shared, so it does not name the folder.
            let title = decode::display_name(path.file_name().map_or(path, Path::new));
            context.write(target, Document::Page, viewer(proof, &title, ""))?;
        }
        if self.step { walk(Stepper::new(proof), context) } else { Ok(()) }
    }
}

/// In a terminal a mistaken command is reported and forgotten. In a pipe it ends the run.
fn walk(mut stepper: Stepper<'_>, context: &Context) -> Result<(), Error> {
    obey("first", &mut stepper, context)?;
    if !io::stdin().is_terminal() {
        for (number, line) in decode::stream(io::stdin().lock()).lines().enumerate() {
            let place = |error: Error| error.about(format_args!("<stdin>:{}", number + 1));
            if obey(&line.map_err(Error::input)?, &mut stepper, context).map_err(place)? == Next::Quit {
                break;
            }
            output::flush();
        }
        return Ok(());
    }
    note!("Enter goes forward and `b` back; `help` lists the commands.");
    let mut editor = rustyline::DefaultEditor::new().map_err(Error::input)?;
    loop {
        output::flush();
        let line = match editor.readline(&format!("{}> ", stepper.position())) {
            Err(ReadlineError::Eof | ReadlineError::Interrupted) => return Ok(()),
            line => line.map_err(Error::input)?,
        };
        editor.add_history_entry(&line).map_err(Error::input)?;
        match obey(&line, &mut stepper, context) {
            Ok(Next::Quit) => return Ok(()),
            Ok(Next::Continue) => {}
            Err(cause) => note!("{cause}"),
        }
    }
}

#[derive(PartialEq, Eq)]
enum Next {
    Continue,
    Quit,
}

fn obey(line: &str, stepper: &mut Stepper<'_>, context: &Context) -> Result<Next, Error> {
    let line = line.trim();
    let (command, argument) = line.split_once(char::is_whitespace).map_or((line, ""), |(a, b)| (a, b.trim()));
    let number = |text: &str, default: Option<usize>| {
        let number = if text.is_empty() { default } else { text.parse().ok() };
        number.ok_or_else(|| Error::input(format!("expected a number of steps in `{line}`")))
    };
    let say =
        |text: &dyn std::fmt::Display, value: Value| if context.json { outln!("{value}") } else { out!("{text}") };
    let (here, steps) = (stepper.position(), stepper.step_count());
    let existing = |step: usize| {
        if step > steps {
            Err(Error::input(format!("there is no step {step}: the proof has {steps}")))
        } else {
            Ok(step)
        }
    };
    let goal = match (command, argument) {
        ("" | "n" | "next" | "f" | "forward", _) => Some(here.saturating_add(number(argument, Some(1))?)),
        ("b" | "back", _) => Some(here.saturating_sub(number(argument, Some(1))?)),
        ("g" | "go" | "goto", _) => Some(existing(number(argument, None)?)?),
        (_, "") if command.starts_with(|c: char| c.is_ascii_digit()) => Some(existing(number(command, None)?)?),
        ("first", "") => Some(0),
        ("last", "") => Some(steps),
        ("s" | "show", "") => {
            let (text, mut value) = stepper.with_diagram(|diagram| (diagram.to_string(), to_value(diagram)));
            let guards = stepper.assumptions();
            let lines: String = guards.iter().map(|guard| format!("where {guard}\n")).collect();
            if !guards.is_empty() {
                value["where"] = json!(guards);
            }
            say(&text.replacen('\n', &format!("\n{lines}"), 1), value);
            None
        }
        ("r" | "rule", "") => {
            let statement = stepper.rule().map(|rule| &*rule.statement);
            say(&format_args!("{}\n", statement.unwrap_or("no rule applies here")), json!({ "statement": statement }));
            None
        }
        ("t" | "tree", _) => {
            for (depth, name, [first, last]) in stepper.stages(number(argument, Some(2))?) {
                let value = json!({ "strategy": name, "depth": depth, "first": first, "last": last });
                say(&format_args!("{}{name}  {first}..{last}\n", "  ".repeat(depth)), value);
            }
            None
        }
        ("draw", "") => return Err(Error::input("`draw` needs the name of a file")),
        ("draw", file) => {
            stepper.with_diagram(|diagram| save_diagram(diagram, Path::new(file), context))?;
            None
        }
        ("h" | "help" | "?", "") => {
            note!("{HELP}");
            None
        }
        ("q" | "quit" | "exit", "") => return Ok(Next::Quit),
        _ if command.starts_with('#') => None,
        _ => return Err(Error::input(format!("`{line}` is not a command; `help` lists them"))),
    };
    if goal.is_some_and(|goal| goal > steps) && here == steps {
        note!("this is the end of the proof");
    } else if let Some(goal) = goal {
        let stop = stepper.go_to(goal);
        say(&stop, stop.to_json());
    }
    Ok(Next::Continue)
}
