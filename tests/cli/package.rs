//! What installing from the repository needs.

use std::fs;
use std::path::{Path, PathBuf};

use crate::repository;

/// The packages with a binary that `cargo install --git` would see. It skips hidden folders and `target`.
fn installable(folder: &Path) -> Vec<PathBuf> {
    let has_binary = |manifest: String| manifest.contains("[[bin]]") || folder.join("src/main.rs").exists();
    let own = fs::read_to_string(folder.join("Cargo.toml")).is_ok_and(has_binary).then(|| folder.to_owned());
    let is_seen = |entry: &fs::DirEntry| {
        let name = entry.file_name();
        entry.file_type().unwrap().is_dir() && name != "target" && !name.as_encoded_bytes().starts_with(b".")
    };
    let inside = fs::read_dir(folder).unwrap().map(Result::unwrap).filter(is_seen);
    own.into_iter().chain(inside.flat_map(|entry| installable(&entry.path()))).collect()
}

#[test]
fn the_repository_has_one_package_to_install() {
    assert_eq!(installable(&repository("")), [repository("")]);
}
