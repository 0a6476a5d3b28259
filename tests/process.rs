//! The command among files, descriptors, signals and limits, as a shell sets them up.

#![cfg(all(feature = "cli", target_os = "linux"))]

use std::fs;
use std::os::unix::fs::{MetadataExt, chown};
use std::path::PathBuf;
use std::process::Command;

const BASIS: &str = "x\n7\nx\n";

/// A folder with the system `in.ms`, in which scripts call the command as `$E`.
struct Folder(PathBuf);

impl Folder {
    fn new(name: &str) -> Self {
        let path = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join(format!("{name}-{}", std::process::id()));
        fs::create_dir_all(&path).unwrap();
        fs::write(path.join("in.ms"), "x\n7\n2x").unwrap();
        Self(path)
    }

    /// What the script prints, with its messages.
    fn run(&self, script: &str) -> String {
        let mut shell = Command::new("sh");
        shell.current_dir(&self.0).env("E", env!("CARGO_BIN_EXE_escalier"));
        String::from_utf8(shell.args(["-c", &format!("exec 2>&1; {script}")]).output().unwrap().stdout).unwrap()
    }
}

impl Drop for Folder {
    fn drop(&mut self) {
        fs::remove_dir_all(&self.0).unwrap();
    }
}

#[test]
fn a_file_is_written_whole_or_left_alone() {
    let folder = Folder::new("whole");
    assert_eq!(folder.run("$E gb in.ms -o out; cat out"), BASIS);
    let failed = folder.run("echo 'x\n7\ny' | $E gb - -o out 2>log; echo $?; cat out; ls -A");
    assert_eq!(failed, format!("2\n{BASIS}in.ms\nlog\nout\n"));
    assert_eq!(folder.run("$E reduce in.ms x+1 -o=out; cat out"), "1\n");
}

#[test]
fn a_link_is_followed_and_stays() {
    let folder = Folder::new("link");
    assert_eq!(folder.run("ln -s new link; $E gb in.ms -o link; cat new; readlink link"), format!("{BASIS}new\n"));
    assert!(folder.run("ln -s circle circle; $E gb in.ms -o circle").contains("circle"));
}

#[test]
fn a_descriptor_is_shared_with_the_shell() {
    let script = "ln -s /proc/self/fd/1 link; { echo before; $E gb in.ms -o link; echo after; } >log; cat log";
    assert_eq!(Folder::new("descriptor").run(script), format!("before\n{BASIS}after\n"));
}

#[test]
fn a_stale_draft_is_no_obstacle() {
    let script = "sh -c 'echo stale >.escalier-$$-0.part; exec $E gb in.ms -o out'; cat out .escalier-*";
    assert_eq!(Folder::new("stale").run(script), format!("{BASIS}stale\n"));
}

#[test]
fn the_owner_and_the_mode_stay_and_hard_links_get_a_warning() {
    let folder = Folder::new("owner");
    folder.run("echo old >out; chmod 640 out; ln out other");
    // Only root can give the file away. For others the owner is their own.
    let _ = chown(folder.0.join("out"), Some(1234), Some(1234));
    let identity = || fs::metadata(folder.0.join("out")).map(|file| (file.uid(), file.gid(), file.mode())).unwrap();
    let before = identity();
    let printed = folder.run("$E gb in.ms -o out; cat other out");
    assert!(printed.contains("hard links") && printed.ends_with(&format!("old\n{BASIS}")), "{printed}");
    assert_eq!(identity(), before);
}

#[test]
fn a_signal_while_writing_leaves_the_file_and_no_draft() {
    let script = "$E generate katsura 7 >in.ms; echo old >out; (ulimit -c 0; ulimit -f 1; $E gb in.ms -o out) 2>&1 | \
                  wc -l >log; cat out; ls -A";
    assert!(Folder::new("signal").run(script).ends_with("old\nin.ms\nlog\nout\n"));
}

#[test]
fn an_ignored_interrupt_stays_ignored_and_termination_ends_the_run() {
    // The command has set up its signals by the time that it opens its input.
    let start = "rm -f pipe; mkfifo pipe; trap '' INT; $E gb pipe -o out & exec 3>pipe";
    let folder = Folder::new("interrupt");
    assert_eq!(folder.run(&format!("{start}; kill -INT $!; cat in.ms >&3; exec 3>&-; wait $!; cat out")), BASIS);
    assert!(
        folder.run(&format!("{start}; kill -TERM $!; wait $!; echo $?; ls -A")).ends_with("143\nin.ms\nout\npipe\n")
    );
}

#[test]
fn threads_that_cannot_start_change_nothing() {
    let folder = Folder::new("threads");
    let expected = folder.run("$E generate katsura 9 >in.ms; $E info in.ms --threads 1");
    assert_eq!(folder.run("ulimit -v 400000; RUST_MIN_STACK=1000000000 $E info in.ms --threads 256"), expected);
}
