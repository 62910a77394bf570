//! `zxp derive`: a lemma's own derivation, or a library's as one document.

use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use super::context::{Answer, Context, Outcome};
use super::draw::supply_styles;
use super::output::{self, note, out, outln};
use crate::api::{
    Derived, Document, DrawOptions, Error, Medium, PictureFormat, Sizes, appendix, counted, decode, viewer,
};

#[derive(clap::Args, Debug)]
#[command(group(clap::ArgGroup::new("subject").required(true)))]
pub(super) struct Args {
    /// The lemma's name
    #[arg(group = "subject")]
    lemma: Option<String>,
    /// Every rule in `--rules`, or else every built-in one; without `-o`, list the form that each derivation takes
    #[arg(long, group = "subject")]
    all: bool,
    /// The members of a family or the legs of a rest, as in i=3, or of them all, as in 3; may repeat [default: 2 members, 1 leg]
    #[arg(long, value_name = "[NAME=]N", value_parser = size)]
    size: Vec<(Option<String>, usize)>,
    /// The file to write: .proof, .html, .tikz or .tex [default: the proof, on standard output]
    #[arg(short, long, value_name = "OUT", value_hint = clap::ValueHint::FilePath)]
    output: Option<PathBuf>,
}

fn size(text: &str) -> Result<(Option<String>, usize), String> {
    let (name, number) = text.split_once('=').map_or((None, text), |(name, number)| (Some(name), number));
    let number = number.trim().parse().map_err(|_| "write a number, or a name, `=` and a number, as in `i=3`")?;
    Ok((name.map(|name| name.trim().trim_end_matches('.').to_owned()), number))
}

/// `None` for a proof.
fn medium_of(path: &Path) -> Result<Option<Medium>, Error> {
    match (Document::of_name(path), PictureFormat::of(path)) {
        (Some(Document::Proof), _) => Ok(None),
        (Some(Document::Page), _) => Ok(Some(Medium::Page)),
        (_, Some(PictureFormat::Tex)) => Ok(Some(Medium::Document)),
        (_, Some(PictureFormat::Tikz)) => Ok(Some(Medium::Fragment)),
        _ => Err(Error::input("the name does not tell the format; end it in .proof, .html, .tikz or .tex")
            .about(path.display())),
    }
}

pub(super) fn run(args: Args, context: &Context) -> Outcome {
    let target = args.output.as_deref().filter(|path| !decode::is_standard_stream(path));
    let medium = target.map(medium_of).transpose()?.flatten();
    if args.all && args.output.is_some() && medium.is_none() {
        return Err(Error::input("a proof has one claim, so `--all` writes a file that ends in .tex, .tikz or .html"));
    }
    let named = args.size.iter().filter_map(|(name, size)| Some((name.clone()?, *size))).collect();
    let sizes = Sizes { all: args.size.iter().rfind(|size| size.0.is_none()).map(|size| size.1), named };
    let (library, reader) = (context.library()?, context.reader());
    let all = match &args.lemma {
        Some(name) => vec![reader.derive(&library, name, &sizes)?],
        None => reader.derive_all(&library, &sizes)?,
    };
    let single = all.first().filter(|_| !args.all).and_then(|one| Some((one, one.proof.as_ref()?.as_ref().ok()?)));
    match (target, medium, single) {
        (Some(path), Some(Medium::Page), Some((one, proof))) => {
            let page = viewer(&proof.checked, &one.item.rule.name, &proof.remark());
            context.write(path, Document::Page, page)?;
        }
        (Some(path), Some(medium), _) => {
            let articles: Vec<_> = all.iter().map(Derived::article).collect();
            let kind = if medium == Medium::Page { Document::Page } else { Document::Latex };
            context.write(
                path,
                kind,
                appendix(&articles, medium, &DrawOptions { names: false, limits: context.limits() })?,
            )?;
            if medium == Medium::Fragment {
                supply_styles(path, context)?;
            }
        }
        (Some(path), None, Some((one, proof))) => context.write(path, Document::Proof, proof.file(&one.item))?,
        (None, _, Some((one, proof))) if !context.json => out!("{}", proof.file(&one.item)),
        _ => {}
    }
    match single {
        Some((one, proof)) if context.json => {
            let mut shown = to_json(one);
            if target.is_none() {
                shown["proof"] = json!(proof.file(&one.item));
            }
            output::json(&shown);
        }
        Some((_, proof)) if !proof.choices.is_empty() => note!("{}", proof.remark()),
        Some(_) => {}
        None => summarise(&all, target.is_none(), context.json),
    }
    Ok(Answer::of(!all.iter().any(Derived::has_failed)))
}

fn summarise(all: &[Derived], in_full: bool, as_json: bool) {
    let lemmas: Vec<&Derived> = all.iter().filter(|one| one.proof.is_some()).collect();
    let count = |form| lemmas.iter().filter(|one| one.form() == Some(form)).count();
    for one in &lemmas {
        if let Some(Err(cause)) = one.proof.as_ref().filter(|_| one.has_failed()) {
            note!("`{}`: {cause}", one.item.rule.name);
        }
    }
    if as_json {
        let each: Vec<Value> = lemmas.iter().map(|one| to_json(one)).collect();
        return output::json(&json!({ "general": count("general"), "instances": count("instance"), "lemmas": each }));
    }
    let width = lemmas.iter().map(|one| one.item.rule.name.chars().count()).max().unwrap_or(0);
    for one in lemmas.iter().filter(|_| in_full) {
        let detail = match &one.proof {
            Some(Ok(proof)) if !proof.choices.is_empty() => format!(": {}", proof.choices.join(", ")),
            Some(Ok(proof)) if proof.checked.report().cases.len() > 1 => {
                format!(", in {} cases", proof.checked.report().cases.len())
            }
            _ => String::new(),
        };
        outln!("{:width$}  {}{detail}", one.item.rule.name, one.form().unwrap_or_default());
    }
    let others = [("instance", "as an instance"), ("no instance", "with no instance"), ("failed", "failed")];
    let others = others.iter().filter(|other| count(other.0) > 0).map(|(form, how)| format!(", {} {how}", count(form)));
    outln!("{}: {} in general form{}", counted(lemmas.len(), "lemma"), count("general"), others.collect::<String>());
}

fn to_json(one: &Derived) -> Value {
    let mut shown = json!({ "name": one.item.rule.name, "form": one.form() });
    match &one.proof {
        Some(Ok(proof)) => {
            let report = proof.checked.report();
            shown["instance"] = json!(proof.choices);
            shown["sizes"] = proof.sizes.iter().cloned().collect();
            (shown["steps"], shown["cases"]) = (json!(report.steps), json!(report.cases.len()));
        }
        Some(Err(cause)) => shown["cause"] = json!(cause.to_string()),
        None => {}
    }
    shown
}
