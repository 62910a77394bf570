//! Runs the commands in the documentation, and compares what they print with what is shown.
//!
//! In a `console` block, `$ zxp …` is a command and the lines up to the next are its output, messages included.
//! A line `…` or `...` stands for any number of lines, and `…` within a line for any text.
//! `zxp` commands may be joined by `|`, and the last may end in `> FILE`. What follows a prompt, `zxp> ` or `3> `, is
//! typed into the command. `$ echo $?` shows the exit code, which must otherwise be 0.
//! An `sh` block has commands alone, which must exit with 0.
//! A block whose opening says `file=NAME` is that file, and one that says `append=NAME` is added to it.

use std::fs::{self, File};
use std::io::Write;
use std::path::Path;
use std::process::Stdio;

use crate::{Sandbox, repository};

/// Splits as a shell does, for quotes without escapes.
fn words(command: &str) -> Vec<String> {
    let (mut words, mut word, mut quote) = (Vec::new(), None::<String>, None);
    for c in command.chars() {
        match (c, quote) {
            ('#', None) if word.is_none() => break,
            ('\'' | '"', None) => quote = Some(c),
            (' ', None) => words.extend(word.take()),
            _ if quote == Some(c) => quote = None,
            _ => word.get_or_insert_default().push(c),
        }
    }
    words.into_iter().chain(word).collect()
}

/// The exit code, and all that a terminal would show.
fn execute(dir: &Sandbox, command: &str, typed: &str) -> (i32, String) {
    let words = words(&command.replacen("cargo run --release --", "zxp", 1));
    let stages: Vec<&[String]> = words.split(|word| word == "|").collect();
    let screen = tempfile::NamedTempFile::new().unwrap();
    let to_screen = || Stdio::from(screen.as_file().try_clone().unwrap());
    let mut children: Vec<std::process::Child> = Vec::new();
    for (place, stage) in stages.iter().enumerate() {
        let (arguments, output) = match stage {
            [arguments @ .., arrow, file] if arrow == ">" => (arguments, File::create(dir.path(file)).unwrap().into()),
            _ if place + 1 < stages.len() => (*stage, Stdio::piped()),
            _ => (*stage, to_screen()),
        };
        assert_eq!(arguments[0], "zxp", "in `{command}`");
        let input = children.last_mut().and_then(|child| child.stdout.take()).map_or_else(Stdio::piped, Stdio::from);
        let mut stage = dir.command(&[]);
        children.push(stage.args(&arguments[1..]).stdin(input).stdout(output).stderr(to_screen()).spawn().unwrap());
    }
    children[0].stdin.take().unwrap().write_all(typed.as_bytes()).unwrap();
    let codes: Vec<i32> = children.iter_mut().map(|child| child.wait().unwrap().code().unwrap()).collect();
    (codes.into_iter().max().unwrap(), fs::read_to_string(screen.path()).unwrap())
}

fn typed(line: &str) -> Option<&str> {
    line.split_once("> ").filter(|(prompt, _)| *prompt == "zxp" || prompt.parse::<u32>().is_ok()).map(|parts| parts.1)
}

fn fits(shown: &str, printed: &str) -> bool {
    let Some((start, rest)) = shown.split_once('…') else { return shown == printed };
    printed
        .strip_prefix(start)
        .is_some_and(|tail| (0..=tail.len()).filter_map(|n| tail.get(n..)).any(|t| fits(rest, t)))
}

fn agrees(shown: &[&str], printed: &[&str]) -> bool {
    match shown {
        [] => printed.is_empty(),
        [gap, rest @ ..] if matches!(gap.trim(), "..." | "…") => {
            (0..=printed.len()).any(|n| agrees(rest, &printed[n..]))
        }
        [line, rest @ ..] => printed.first().is_some_and(|first| fits(line, first)) && agrees(rest, &printed[1..]),
    }
}

/// Runs a `console` block, and gives the number of `zxp` commands in it.
fn run_block(dir: &Sandbox, block: &[&str], faults: &mut Vec<String>) -> usize {
    let entries: Vec<&[&str]> = block.chunk_by(|_, next| !next.starts_with("$ ")).collect();
    let mut count = 0;
    for (place, entry) in entries.iter().enumerate() {
        let command = entry[0].strip_prefix("$ ").expect("a console block starts with a command");
        if !command.starts_with("zxp ") && !command.starts_with("cargo run --release -- ") {
            continue;
        }
        let input: String = entry.iter().filter_map(|line| Some(format!("{}\n", typed(line)?))).collect();
        let shown: Vec<&str> = entry[1..].iter().copied().filter(|line| typed(line).is_none()).collect();
        let wanted = match entries.get(place + 1) {
            Some(["$ echo $?", code]) => code.parse().unwrap(),
            _ => 0,
        };
        let (code, printed) = execute(dir, command, &input);
        if code != wanted || !agrees(&shown, &printed.lines().map(str::trim_end).collect::<Vec<_>>()) {
            faults.push(format!("$ {command}\nshould exit {wanted}; it exits {code} and prints\n{printed}"));
        }
        count += 1;
    }
    count
}

/// Follows a page in the folder, and gives the number of commands run.
fn follow(page: &str, dir: &Sandbox) -> usize {
    let text = fs::read_to_string(repository(page)).unwrap();
    let (mut lines, mut faults, mut count) = (text.lines(), Vec::new(), 0);
    while let Some(opening) = lines.find_map(|line| line.strip_prefix("```")) {
        let block: Vec<&str> = lines.by_ref().take_while(|line| *line != "```").collect();
        match opening.split(' ').next_back().unwrap().split_once('=') {
            Some(("file", name)) => dir.write(name, block.join("\n") + "\n"),
            Some(("append", name)) => dir.write(name, format!("{}\n{}\n", dir.read(name), block.join("\n"))),
            _ if opening == "console" => count += run_block(dir, &block, &mut faults),
            _ if opening == "sh" => {
                for command in block {
                    count += run_block(dir, &[&format!("$ {command}"), "…"], &mut faults);
                }
            }
            _ => {}
        }
    }
    assert!(faults.is_empty(), "{page} does not show what these print:\n\n{}", faults.join("\n"));
    count
}

fn copy_folder(from: &Path, to: &Path) {
    fs::create_dir_all(to).unwrap();
    for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
        let (from, to) = (entry.path(), to.join(entry.file_name()));
        if from.is_dir() { copy_folder(&from, &to) } else { fs::copy(from, to).map(drop).unwrap() }
    }
}

/// A stand-in for the root of the repository, so that what the commands write lands elsewhere.
fn checkout() -> Sandbox {
    let dir = Sandbox::new();
    ["examples", "rules", "tests/data/v2"]
        .into_iter()
        .for_each(|folder| copy_folder(&repository(folder), &dir.path(folder)));
    dir
}

#[test]
fn the_tutorial_runs_as_shown_and_ends_with_the_files_in_examples() {
    let dir = Sandbox::new();
    assert!(follow("docs/tutorial.md", &dir) >= 15);
    for entry in fs::read_dir(repository("examples/tutorial")).unwrap().map(Result::unwrap) {
        let name = entry.file_name().into_string().unwrap();
        if entry.path().is_file() {
            assert_eq!(fs::read_to_string(entry.path()).unwrap(), dir.read(&name), "{name}");
        }
    }
}

#[test]
fn the_page_on_the_repl_runs_as_shown() {
    assert!(follow("docs/repl.md", &checkout()) >= 1);
}

#[test]
fn the_pages_on_proofs_and_pictures_run_as_shown() {
    assert!(follow("docs/proofs.md", &checkout()) >= 2);
    assert!(follow("docs/normal-forms.md", &checkout()) >= 2);
    assert!(follow("docs/pictures.md", &checkout()) >= 2);
    assert!(follow("docs/derivations.md", &Sandbox::new()) >= 4);
}

#[test]
fn the_examples_that_lead_the_reference_pages_run_as_shown() {
    for page in ["calculus", "diagrams", "meaning", "rules", "search", "theories"] {
        assert!(follow(&format!("docs/{page}.md"), &checkout()) >= 1);
    }
}

#[test]
fn the_page_on_symbols_runs_as_shown() {
    assert!(follow("docs/symbols.md", &Sandbox::new()) >= 1);
    assert!(follow("docs/cases.md", &Sandbox::new()) >= 1);
}

#[test]
fn the_pages_on_codes_and_extraction_run_as_shown() {
    assert!(follow("docs/codes.md", &checkout()) >= 3);
    assert!(follow("docs/extraction.md", &checkout()) >= 1);
}

#[test]
fn the_readme_runs_as_shown() {
    assert!(follow("README.md", &checkout()) >= 2);
}

#[test]
fn only_a_gap_excuses_a_difference() {
    assert!(agrees(&["a", "...", "d"], &["a", "b", "c", "d"]));
    assert!(!agrees(&["a", "...", "d"], &["a", "b", "c"]));
    assert!(agrees(&["in … steps"], &["in 12 steps"]) && !agrees(&["in … steps"], &["in 1 step"]));
    assert!(!agrees(&["a"], &["a", "b"]) && !agrees(&["a", "b"], &["a"]) && !agrees(&["a"], &["b"]));
}
