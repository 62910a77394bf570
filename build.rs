//! Lists the libraries and snapshots under `rules/` for embedding, so that a new file needs no change to the code.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=rules");
    let out = PathBuf::from(env::var_os("OUT_DIR").ok_or_else(|| io::Error::other("cargo did not set OUT_DIR"))?);
    let mut files = Vec::new();
    collect(Path::new("rules"), &mut files)?;
    files.sort();
    for extension in ["rules", "snap"] {
        let rows = files.iter().filter(|file| file.extension().is_some_and(|own| own == extension)).map(|file| {
            let name = file.to_string_lossy().replace('\\', "/");
            format!("({name:?}, include_str!(concat!(env!(\"CARGO_MANIFEST_DIR\"), \"/\", {name:?}))),\n")
        });
        fs::write(out.join(format!("built_in_{extension}.rs")), format!("&[\n{}]\n", rows.collect::<String>()))?;
    }
    Ok(())
}

fn collect(folder: &Path, files: &mut Vec<PathBuf>) -> io::Result<()> {
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        if entry.file_type()?.is_dir() {
            collect(&entry.path(), files)?;
        } else if !entry.file_name().as_encoded_bytes().starts_with(b".") {
            files.push(entry.path());
        }
    }
    Ok(())
}
