//! Rules with their derivations, as the appendix of a paper sets them: each statement, then its chain of pictures.

use std::path::Path;

use super::chain::{A4_LINE, ChainError, Chains, LINE, document, fitted, paragraph};
use super::picture::{DrawOptions, Picture, fits_tex};
use super::timeline::StepRange;
use super::write::svg::{Escaped, Svg};
use super::write::tikz::Words;
use crate::proof::CheckedProof;
use crate::rule::{Direction, Keyword, RuleItem};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Medium {
    /// A whole LaTeX document.
    Document,
    /// LaTeX to `\input`.
    Fragment,
    /// A web page.
    Page,
}

pub(crate) struct Article<'a> {
    pub item: &'a RuleItem,
    pub proof: Option<&'a CheckedProof>,
    /// What the reader must know of the proof, or why there is none.
    pub remark: String,
}

const PAGE: &str = r#"<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>Derivations</title>
<style>
body { max-width: 70rem; margin: auto; padding: 1rem; background: #fff; color: #000; font: 16px/1.4 "Latin Modern Roman", serif; }
section { border-top: 1px solid #ddd; content-visibility: auto; contain-intrinsic-size: auto 30rem; }
svg { max-width: 100%; height: auto; }
sup, sub { line-height: 0; }
.statement { text-align: center; }
.chain, .term { display: flex; align-items: center; gap: 1rem; min-width: 0; }
.chain { flex-wrap: wrap; }
.reason { text-align: center; line-height: 1; padding-bottom: 0.8em; }
</style>
"#;

/// Several articles go under the names of their files.
pub(crate) fn appendix(articles: &[Article], medium: Medium, options: &DrawOptions) -> Result<String, ChainError> {
    let line = if medium == Medium::Fragment { LINE } else { A4_LINE };
    let mut body = String::new();
    for file in articles.chunk_by(|a, b| a.item.origin.file() == b.item.origin.file()) {
        let path = Path::new(file[0].item.origin.file());
        let title = capitalised(&path.file_stem().unwrap_or_default().to_string_lossy().replace('_', " "));
        match medium {
            _ if articles.len() == 1 => {}
            Medium::Page => body += &format!("<h1>{}</h1>\n", Escaped(&title)),
            _ => body += &format!("\\section{{{}}}\n", Words(&title)),
        }
        for article in file {
            let Picture(statement) = Picture::of_rule(&article.item.rule, Direction::Forward, options)?;
            let chains = article.proof.map(|proof| Chains::new(proof, StepRange::default(), options)).transpose()?;
            let (kind, name) = (article.kind(), &article.item.rule.name);
            let doc = article.item.origin.doc.replace('\n', " ");
            if medium == Medium::Page {
                let (name, doc, remark) = (Escaped(name), Escaped(&doc.replace('`', "")), Escaped(&article.remark));
                body += &format!("<section id=\"{name}\">\n<p><b>{kind} {name}.</b> {doc}</p>\n");
                body += &format!("<div class=\"statement\">{}</div>\n", Svg(&statement));
                body += &chains.map_or(format!("<p>{remark}</p>\n"), |x| x.html(&format!("<i>Proof.</i> {remark} ")));
                body += "</section>\n";
                continue;
            }
            fits_tex(&statement)?;
            body += "\\bigbreak\n";
            body += &paragraph(format!("\\textbf{{{kind} {}.}} {}", Words(name), with_code(&doc)));
            body +=
                &format!("\\medskip\\centerline{{%\n{}}}\\nopagebreak\\medskip\n", fitted(&statement, line).trim_end());
            match chains {
                Some(chains) => {
                    body += &chains.set(&format!("\\textit{{Proof.}} {} ", Words(&article.remark)), line, line)
                }
                None if article.remark.is_empty() => {}
                None => body += &paragraph(Words(&article.remark)),
            }
        }
    }
    Ok(match medium {
        Medium::Document => document(A4_LINE, 0.0, &body),
        Medium::Fragment => body,
        Medium::Page => format!("{PAGE}{body}</html>\n"),
    })
}

impl Article<'_> {
    fn kind(&self) -> String {
        let keyword = self.item.rule.keyword;
        capitalised(if keyword == Keyword::Define { "definition" } else { keyword.word() })
    }
}

fn capitalised(text: &str) -> String {
    text.chars().take(1).flat_map(char::to_uppercase).chain(text.chars().skip(1)).collect()
}

/// What stands between backticks is set in typewriter type.
fn with_code(doc: &str) -> String {
    let part =
        |(place, text)| if place % 2 == 1 { format!("\\texttt{{{}}}", Words(text)) } else { Words(text).to_string() };
    doc.split('`').enumerate().map(part).collect()
}
