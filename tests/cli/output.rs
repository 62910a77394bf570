//! Output that fails or is interrupted leaves existing files whole.
#![cfg(target_os = "linux")]

use std::fs::{self, File, Permissions};
use std::io::Read;
use std::os::unix::fs::{PermissionsExt, symlink};
use std::os::unix::process::ExitStatusExt;
use std::process::{Command, Stdio};

use crate::{Run, Sandbox};

/// With `small.chp`, and `large.chp`, whose diagram is longer than any buffer.
fn sandbox() -> Sandbox {
    let dir = Sandbox::new();
    dir.write("small.chp", "d 3\nH 0\n");
    dir.write("large.chp", format!("d 3\n{}", "P 0\n".repeat(20_000)));
    dir
}

fn under_ulimit(dir: &Sandbox, limit: &str, arguments: &[&str]) -> Run {
    let mut shell = Command::new("sh");
    shell.args(["-c", &format!("ulimit {limit} && exec \"$@\""), "sh", env!("CARGO_BIN_EXE_zxp")]);
    shell.args(arguments).current_dir(dir.path("")).output().unwrap().into()
}

#[test]
fn a_closed_pipe_ends_quietly_and_keeps_the_answer() {
    let dir = sandbox();
    dir.write("other.chp", "d 3\nP 0\n");
    let cases: [(&[&str], i32); 4] = [
        (&["convert", "small.chp"], 0),
        (&["convert", "large.chp"], 141),
        (&["equal", "small.chp", "other.chp"], 1),
        (&["--help"], 0),
    ];
    for (arguments, code) in cases {
        // A pipe could stay open in a child that another test is starting. A socket is shut for every holder.
        let (socket, _peer) = std::os::unix::net::UnixStream::pair().unwrap();
        socket.shutdown(std::net::Shutdown::Write).unwrap();
        let run = Run::from(dir.command(arguments).stdout(std::os::fd::OwnedFd::from(socket)).output().unwrap());
        assert_eq!((run.code, run.stderr.as_str()), (code, ""), "{arguments:?}");
    }
}

#[test]
fn a_full_disk_is_an_error() {
    let dir = sandbox();
    let full = || File::options().write(true).open("/dev/full").unwrap();
    for arguments in [&["convert", "small.chp"][..], &["convert", "large.chp"], &["completions", "zsh"], &["--help"]] {
        let run = Run::from(dir.command(arguments).stdout(full()).output().unwrap());
        run.refused("cannot write to standard output: no space left on device");
    }
    dir.zxp(&["convert", "small.chp", "-o", "/dev/full"]).refused("/dev/full: cannot write it: no space left");
    dir.zxp(&["normalise", "small.chp", "--proof", "/dev/full"]).refused("/dev/full: cannot write it: no space left");
    assert_eq!(dir.command(&["convert", "missing"]).stderr(full()).status().unwrap().code(), Some(2));
}

#[test]
fn a_write_that_fails_half_way_leaves_the_old_file() {
    let dir = sandbox();
    dir.write("old", "precious");
    under_ulimit(&dir, "-f 8", &["convert", "large.chp", "-o", "old"]).refused("old: cannot write it: file too large");
    under_ulimit(&dir, "-f 8", &["normalise", "large.chp", "--proof", "old"]).refused("old: cannot write it: file too");
    assert_eq!(dir.read("old"), "precious");
    assert_eq!(dir.files(), ["large.chp", "old", "small.chp"]);
}

#[test]
fn an_interrupt_leaves_the_old_file_and_no_other() {
    let dir = sandbox();
    dir.write("old", "precious");
    dir.write("a.zx", "prime 3; Z -- Z");
    for (signal, number) in [("INT", 2), ("TERM", 15)] {
        let endless =
            ["run", "repeat (fusion; ~fusion(c = 0, d = 0))", "a.zx", "--proof", "old", "--limit", "steps=20M"];
        let mut child = dir.command(&endless).stderr(Stdio::null()).spawn().unwrap();
        while !dir.files().iter().any(|name| name.ends_with(".tmp")) {
            assert_eq!(child.try_wait().unwrap(), None);
            std::thread::sleep(std::time::Duration::from_millis(1));
        }
        Command::new("sh").args(["-c", &format!("kill -{signal} {}", child.id())]).status().unwrap();
        assert_eq!(child.wait().unwrap().signal(), Some(number));
        assert_eq!(dir.read("old"), "precious");
        assert_eq!(dir.files(), ["a.zx", "large.chp", "old", "small.chp"]);
    }
}

#[test]
fn a_replaced_file_keeps_its_permissions_and_its_links() {
    let dir = sandbox();
    let expected = dir.zxp(&["convert", "small.chp"]).success();
    dir.write("folder/real", "old");
    fs::set_permissions(dir.path("folder/real"), Permissions::from_mode(0o640)).unwrap();
    for (link, target) in [("folder/link", "real"), ("folder/dangling", "new")] {
        symlink(target, dir.path(link)).unwrap();
        dir.zxp(&["convert", "small.chp", "-o", link]).success();
        assert!(dir.path(link).is_symlink());
        assert_eq!(dir.read(&format!("folder/{target}")), expected);
    }
    let mode = |name| fs::metadata(dir.path(name)).unwrap().permissions().mode() & 0o777;
    assert_eq!((mode("folder/real"), mode("folder/new")), (0o640, mode("small.chp")));
}

#[test]
fn pipes_and_devices_are_written_directly() {
    let dir = sandbox();
    let expected = dir.zxp(&["convert", "small.chp"]).success();
    assert_eq!(dir.zxp(&["convert", "small.chp", "-o", "/dev/null"]).success(), "");
    assert_eq!(dir.zxp(&["convert", "small.chp", "-o", "/dev/stdout"]).success(), expected);
    assert!(Command::new("mkfifo").arg(dir.path("pipe")).status().unwrap().success());
    let mut child = dir.command(&["convert", "small.chp", "-o", "pipe"]).spawn().unwrap();
    let mut piped = String::new();
    File::open(dir.path("pipe")).unwrap().read_to_string(&mut piped).unwrap();
    assert!(child.wait().unwrap().success());
    assert_eq!(piped, expected);
}

#[test]
fn an_input_is_never_overwritten() {
    let dir = sandbox();
    symlink("small.chp", dir.path("link")).unwrap();
    dir.write("library/a.rules", "import \"../imported.rules\"\nstrategy go = skip");
    dir.write("imported.rules", "# No item yet.");
    for target in ["./small.chp", "link", "library/a.rules", "imported.rules"] {
        let run = dir.zxp(&["normalise", "small.chp", "--rules", "library", "--proof", target]);
        run.refused(&format!("{target}: this is an input, so it is not overwritten"));
    }
    assert_eq!(dir.read("small.chp"), "d 3\nH 0\n");
}

#[test]
fn a_target_that_cannot_be_a_file_is_refused() {
    let dir = sandbox();
    dir.zxp(&["convert", "small.chp", "-o", "no/a.zx"]).refused("no/a.zx: cannot write it: there is no folder no");
    dir.zxp(&["convert", "small.chp", "-o", "."]).refused(".: cannot write it: is a directory");
}

#[test]
fn the_command_works_in_2_gb_of_address_space() {
    let dir = sandbox();
    under_ulimit(&dir, "-v 2097152", &["normalise", "small.chp", "--proof", "proof"]).success();
    under_ulimit(&dir, "-v 2097152", &["convert", "/dev/zero"]).refused("`--limit file-size=N`");
}
