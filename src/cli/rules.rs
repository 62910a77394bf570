//! `zxp rules`: lists the library, or shows some of its items.

use std::path::Path;

use serde_json::{Value, json};

use super::context::{Answer, Context, Outcome};
use super::output::{self, outln};
use crate::api::{Error, Item, Library, suggestion};

#[derive(clap::Args, Debug)]
pub(super) struct Args {
    /// Show these items in full; a word that names none lists the items that mention it
    #[arg(value_name = "NAME")]
    names: Vec<String>,
    /// Only items of this kind; may repeat
    #[arg(long, value_parser = ["define", "axiom", "lemma", "rule", "strategy", "shape", "test"])]
    kind: Vec<String>,
    /// Only the items of this file, such as `axioms`
    #[arg(long)]
    file: Option<String>,
    /// Show every item in full, as a library that `--rules` can load
    #[arg(long)]
    source: bool,
}

pub(super) fn run(args: Args, context: &Context) -> Outcome {
    let library = context.library()?;
    let (mut items, is_named) = match named(&library, &args.names) {
        _ if args.names.is_empty() => (library.items()?, false),
        Ok(items) => (items, true),
        Err(unknown) => {
            (Some(library.mentioning(&args.names)?).filter(|items| !items.is_empty()).ok_or(unknown)?, false)
        }
    };
    if let Some(file) = &args.file {
        items = of_file(items, file)?;
    }
    items.retain(|item| args.kind.is_empty() || args.kind.iter().any(|kind| kind == item.keyword()));
    if context.json {
        print_json(&items);
    } else if args.source || is_named {
        show(&items);
    } else {
        list(&items);
    }
    Ok(Answer::Yes)
}

pub(super) fn show_named(name: &str, library: &Library, json: bool) -> Result<(), Error> {
    library.named(name).map(|items| if json { print_json(&items) } else { show(&items) })
}

fn named(library: &Library, names: &[String]) -> Result<Vec<Item>, Error> {
    let found: Vec<_> = names.iter().map(|name| library.named(name)).collect();
    let errors = found.iter().filter_map(|items| items.clone().err()).reduce(Error::and);
    errors.map_or_else(|| Ok(found.into_iter().flatten().flatten().collect()), Err)
}

fn print_json(items: &[Item]) {
    output::json(&json!({ "items": items.iter().map(to_json).collect::<Vec<_>>() }));
}

fn of_file(items: Vec<Item>, wanted: &str) -> Result<Vec<Item>, Error> {
    let (chosen, others): (Vec<Item>, Vec<Item>) =
        items.into_iter().partition(|item| stem(item) == wanted || Path::new(item.origin().file()).ends_with(wanted));
    if !chosen.is_empty() {
        return Ok(chosen);
    }
    let help = suggestion(wanted, others.iter().map(stem));
    Err(Error::input(format!("no item is in a file called `{wanted}`")).with_help(help))
}

fn stem(item: &Item) -> &str {
    Path::new(item.origin().file()).file_stem().and_then(|stem| stem.to_str()).unwrap_or("")
}

fn file_heading(item: &Item, suffix: &str) -> String {
    let origin = item.origin();
    format!("{}{suffix}{}", origin.file(), if origin.built_in { " (built in)" } else { "" })
}

fn list(items: &[Item]) {
    for (number, file) in items.chunk_by(|a, b| file_heading(a, "") == file_heading(b, "")).enumerate() {
        outln!("{}{}", if number == 0 { "" } else { "\n" }, file_heading(&file[0], ""));
        let width = file.iter().map(|item| signature(item).chars().count()).max().unwrap_or(0).min(32);
        for item in file {
            let summary = item.origin().doc.lines().next().unwrap_or("");
            outln!("  {}", format!("{:8}  {:width$}  {summary}", item.keyword(), signature(item)).trim_end());
        }
    }
}

fn show(items: &[Item]) {
    for (number, item) in items.iter().enumerate() {
        let origin = item.origin();
        let line = format!(":{}", origin.span.place().line);
        outln!("{}# {}", if number == 0 { "" } else { "\n" }, file_heading(item, &line));
        for line in origin.doc.lines() {
            outln!("{}", format!("## {line}").trim_end());
        }
        outln!("{}", origin.span.text());
    }
}

fn parameters(item: &Item) -> Vec<&str> {
    let parameters = match item {
        Item::Strategy(item) => &item.parameters[..],
        Item::Shape(item) => &item.parameters,
        Item::Rule(_) | Item::Test(_) => &[],
    };
    parameters.iter().map(|parameter| &*parameter.text).collect()
}

fn signature(item: &Item) -> String {
    match &parameters(item)[..] {
        [] => item.name().to_owned(),
        parameters => format!("{}({})", item.name(), parameters.join(", ")),
    }
}

fn to_json(item: &Item) -> Value {
    let origin = item.origin();
    let mut value = json!({
        "name": item.name(),
        "kind": item.keyword(),
        "doc": origin.doc,
        "file": origin.file(),
        "line": origin.span.place().line,
        "built_in": origin.built_in,
        "source": origin.span.text(),
    });
    match item {
        Item::Rule(item) => {
            value["statement"] = json!(item.rule.statement);
            value["mixed"] = json!(item.rule.mixed);
            value["has_derivation"] = json!(item.derived);
        }
        Item::Strategy(_) | Item::Shape(_) => value["parameters"] = json!(parameters(item)),
        Item::Test(_) => {}
    }
    value
}
