use std::path::{Path, PathBuf};

use clap::ValueEnum;
use serde_json::json;

use super::context::{Answer, Context, Outcome};
use super::output::{self, note, out};
use crate::api::{AnyInput, Diagram, Document, DrawOptions, Error, Picture, PictureFormat, STYLE_FILES, decode};

#[derive(clap::Args, Debug)]
#[command(group(clap::ArgGroup::new("subject").required(true)))]
pub(super) struct Args {
    /// A diagram or a circuit
    #[arg(group = "subject", value_hint = clap::ValueHint::FilePath)]
    file: Option<PathBuf>,
    /// Draw a rule as an equation; `~NAME` draws it from right to left
    #[arg(long, group = "subject", value_name = "NAME")]
    rule: Option<String>,
    /// Write the TikZ style files, zxp.sty and zxp.tikzstyles, into a folder
    #[arg(long, group = "subject", value_name = "FOLDER", conflicts_with_all = ["output", "to", "names"])]
    styles: Option<PathBuf>,
    /// The file to write: .svg, .tikz, .tex or .dot [default: standard output]
    #[arg(short, long, value_name = "OUT", value_hint = clap::ValueHint::FilePath)]
    output: Option<PathBuf>,
    /// The format to write [default: the one that OUT's extension names, or svg for standard output]
    #[arg(long, value_name = "FORMAT", ignore_case = true)]
    to: Option<PictureFormat>,
    /// Write the name of every vertex beside it
    #[arg(long)]
    names: bool,
    /// Draw FILE equal to its canonical form
    #[arg(long, conflicts_with_all = ["rule", "styles"])]
    canonical: bool,
}

pub(super) fn run(args: Args, context: &Context) -> Outcome {
    if let Some(folder) = &args.styles {
        STYLE_FILES.iter().try_for_each(|(name, text)| context.write(&folder.join(name), Document::Latex, text))?;
        if context.json {
            output::json(&json!({ "files": STYLE_FILES.map(|(name, _)| folder.join(name).display().to_string()) }));
        }
        return Ok(Answer::Yes);
    }
    let target = args.output.as_deref().filter(|path| !decode::is_standard_stream(path));
    let format = match (args.to, target) {
        (Some(format), _) => format,
        (None, None) => PictureFormat::Svg,
        (None, Some(path)) => {
            format_of(path).map_err(|error| error.reworded(|cause| format!("{cause}, or give `--to`")))?
        }
    };
    let options = DrawOptions { names: args.names, limits: context.limits() };
    let picture = match (&args.file, &args.rule) {
        (Some(file), _) => match context.any_input(file)? {
            AnyInput::Symbolic(input) if !args.canonical => input.picture(&options)?,
            input => {
                let input = input.into_plain()?;
                let form =
                    args.canonical.then(|| context.rewriter()?.normalise(&input.clone().into_diagram())).transpose()?;
                Picture::of_input(&input, form.as_ref(), &options)
                    .map_err(|error| Error::from(error).about(decode::display_name(file)))?
            }
        },
        (None, name) => context.library()?.picture(name.as_deref().unwrap_or_default(), &options)?,
    };
    let text = picture.write(format)?;
    if let Some(path) = target {
        save(&text, format, path, context)?;
    }
    let format = format.to_possible_value().map(|value| value.get_name().to_owned());
    match (context.json, target) {
        (true, Some(path)) => output::json(&json!({ "format": format, "file": path.display().to_string() })),
        (true, None) => output::json(&json!({ "format": format, "picture": text })),
        (false, None) => out!("{text}"),
        (false, Some(_)) => {}
    }
    Ok(Answer::Yes)
}

fn format_of(path: &Path) -> Result<PictureFormat, Error> {
    let cause = "the name does not tell the format; end it in .svg, .tikz, .tex or .dot";
    PictureFormat::of(path).ok_or_else(|| Error::input(format!("{}: {cause}", path.display())))
}

/// Draws a diagram with its names, in the format that the file's name asks for.
pub(super) fn save_diagram(diagram: &Diagram, path: &Path, context: &Context) -> Result<(), Error> {
    save_named(path, context, |options| Ok(Picture::of_diagram(diagram, options)?))
}

pub(super) fn save_named(
    path: &Path,
    context: &Context,
    picture: impl FnOnce(&DrawOptions) -> Result<Picture, Error>,
) -> Result<(), Error> {
    let (format, options) = (format_of(path)?, DrawOptions { names: true, limits: context.limits() });
    save(&picture(&options)?.write(format)?, format, path, context)
}

fn save(picture: &str, format: PictureFormat, path: &Path, context: &Context) -> Result<(), Error> {
    context.write(path, Document::Picture, picture)?;
    if format == PictureFormat::Tikz { supply_styles(path, context) } else { Ok(()) }
}

/// Puts the style files beside a TikZ file. One that is there already may have been edited, so it stays.
pub(super) fn supply_styles(picture: &Path, context: &Context) -> Result<(), Error> {
    for (name, text) in STYLE_FILES {
        let path = picture.with_file_name(name);
        if picture.is_file() && !path.exists() {
            context.write(&path, Document::Latex, text)?;
            note!("wrote {}, which `\\usepackage{{zxp}}` loads", path.display());
        }
    }
    Ok(())
}
