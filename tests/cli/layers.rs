//! The direction of imports, as `docs/architecture.md` gives it.

use super::*;

/// A module may import only those before it.
const CORE: [&str; 16] = [
    "limits",
    "algebra",
    "diagram",
    "syntax",
    "rule",
    "symbolic",
    "semantics",
    "proof",
    "rewrite",
    "strategy",
    "prover",
    "audit",
    "circuit",
    "format",
    "draw",
    "api",
];
const FRONT_ENDS: [&str; 3] = ["cli", "python", "editor"];

fn may_import(module: &str, imported: &str) -> bool {
    let rank = |name| CORE.iter().position(|core| *core == name);
    match rank(module) {
        Some(own) => rank(imported).is_some_and(|other| other <= own),
        // The Python package holds the command too, and the command starts the editor.
        None => {
            [module, "api"].contains(&imported) || [("python", "cli"), ("cli", "editor")].contains(&(module, imported))
        }
    }
}

fn sources(path: &Path) -> Vec<PathBuf> {
    let name = path.file_stem().unwrap().to_str().unwrap();
    if name.ends_with("tests") {
        Vec::new()
    } else if path.is_dir() {
        fs::read_dir(path).unwrap().flat_map(|entry| sources(&entry.unwrap().path())).collect()
    } else {
        Vec::from_iter((path.extension().unwrap() == "rs").then(|| path.to_owned()))
    }
}

/// What follows each way of naming the crate's root, outside comments and tests. `depth` is the module's.
fn imports(text: &str, depth: usize) -> Vec<String> {
    let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
    let lines = code.lines().filter(|line| !line.trim_start().starts_with("//"));
    let code = lines.collect::<Vec<_>>().join("\n").replace(&"super::".repeat(depth), "crate::");
    let word = |rest: &str| rest.chars().take_while(|c| c.is_alphanumeric() || *c == '_').collect();
    code.split("crate::").skip(1).map(word).collect()
}

#[test]
fn a_module_imports_only_those_above_it_and_a_front_end_only_the_api() {
    let (root, mut faults, mut seen) = (repository("src"), Vec::new(), 0);
    for file in sources(&root) {
        let path = file.strip_prefix(&root).unwrap().with_extension("");
        let parts: Vec<_> = path.iter().map(|part| part.to_str().unwrap()).filter(|part| *part != "mod").collect();
        if ["lib", "main"].contains(&parts[0]) {
            continue;
        }
        assert!(CORE.contains(&parts[0]) || FRONT_ENDS.contains(&parts[0]), "{} has no place in the order", parts[0]);
        for imported in imports(&fs::read_to_string(&file).unwrap(), parts.len()) {
            seen += 1;
            faults.extend((!may_import(parts[0], &imported)).then(|| format!("{}: crate::{imported}", path.display())));
        }
    }
    assert!(seen > 300 && faults.is_empty(), "{seen} imports, of which these go the wrong way: {faults:#?}");
}

#[test]
fn the_api_hands_out_nothing_that_rewrites_or_checks() {
    let text = fs::read_to_string(repository("src/api/mod.rs")).unwrap();
    let engines = ["Engine", "Deriver", "Host", "ProofWriter", "Replay", "Recorder", "replay", "expand", "prove"];
    let exports = text.split("pub(crate) use crate::").skip(1).map(|rest| rest.split(';').next().unwrap());
    let words: Vec<_> = exports.flat_map(|export| export.split(|c: char| !c.is_alphanumeric() && c != '_')).collect();
    assert!(words.contains(&"Diagram") && !engines.iter().any(|engine| words.contains(engine)), "{words:?}");
}
