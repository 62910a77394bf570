use std::path::Path;

use super::*;
use crate::limits::Limits;
use crate::rule::{Item, Library};

/// After a deliberate change, `cargo run -- test rules --update` stores them all anew.
#[test]
fn the_built_in_library_does_what_its_snapshots_say() {
    let library = Library::built_in();
    let items = library.items().unwrap();
    let mut recorder = Recorder::new(&library, Limits::default());
    let mut sheets = Vec::new();
    for file in items.chunk_by(|a, b| a.origin().file() == b.origin().file()) {
        for suite in [Suite::Tests, Suite::Samples] {
            let snapshots = recorder.snapshots(suite, file).unwrap_or_else(|errors| panic!("{errors}"));
            sheets.extend(
                (!snapshots.is_empty())
                    .then(|| (suite.path(Path::new(file[0].origin().file())), snapshots.to_string())),
            );
        }
    }
    let strategies = items.iter().filter(|item| matches!(item, Item::Strategy(_))).map(Item::name);
    let idle: Vec<&str> = strategies.filter(|name| !recorder.has_reached(name)).collect();
    assert!(idle.is_empty(), "no snapshot shows these strategies at work, so give them `test` items: {idle:?}");

    for (path, text) in &sheets {
        let broken = [
            "forward: fails",
            "forward: stopped",
            "backward: fails",
            "backward: stopped",
            "gives prime",
            ": stuck:",
            "no small",
        ];
        assert_eq!(text.lines().find(|line| broken.iter().any(|words| line.contains(words))), None, "{path:?}");
        let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join(path.parent().unwrap());
        insta::with_settings!({ snapshot_path => folder, prepend_module_to_snapshot => false, omit_expression => true }, {
            insta::assert_snapshot!(path.file_stem().unwrap().to_str().unwrap(), text);
        });
    }
    for (stored, _) in BUILT_IN_SNAPSHOTS {
        assert!(sheets.iter().any(|(path, _)| path == Path::new(stored)), "{stored} is obsolete");
    }
}

#[test]
fn a_sheet_reads_back_with_or_without_its_header() {
    let mut snapshots = SnapshotFile::default();
    snapshots.add("test a".to_owned(), "---\n== test b\n  deeper");
    snapshots.add("test c".to_owned(), "x");
    for text in [snapshots.file_text(), snapshots.to_string(), snapshots.file_text().replace('\n', " \r\n")] {
        assert_eq!(SnapshotFile::parse(&text).as_ref(), Ok(&snapshots));
    }
}

#[test]
fn a_bad_sheet_is_refused_at_its_line() {
    for (text, expected) in [
        ("", SnapshotError::NotASnapshotFile(1)),
        ("---\n---\nprime 3", SnapshotError::NotASnapshotFile(3)),
        ("zxp snapshot 2", SnapshotError::Newer(1, 2)),
        ("zxp snapshot 1\n  stray", SnapshotError::Damaged(2)),
        ("zxp snapshot 1\n== test a\n<<<<<<< HEAD", SnapshotError::Damaged(3)),
        ("zxp snapshot 1\n== test a\n\n== test a", SnapshotError::Damaged(4)),
    ] {
        assert_eq!(SnapshotFile::parse(text), Err(expected));
    }
}
