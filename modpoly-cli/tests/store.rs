//! How `modpoly tune` treats what `--out` names.
#![cfg(unix)]

use std::fs;
use std::os::unix::fs::{FileTypeExt, PermissionsExt, symlink};
use std::path::PathBuf;
use std::process::{Command, Output};

const KERNEL: &str = "tft, L = 64, prime = 257, simd = scalar";
/// Lets the tuner write its sources, but only a part of a [`large_wisdom`].
const SMALL_DISK: &str = "ulimit -c 0; ulimit -f 512";

fn large_wisdom() -> String {
    format!("version = 1\n{}", "# Mine.\n".repeat(100_000))
}

struct Folder(tempfile::TempDir);

impl Folder {
    /// It holds a compiler that never finishes, so that the tuner soon saves the default plan.
    fn new() -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        fs::write(folder.path("rustc"), "#!/bin/sh\nexec sleep 30\n").unwrap();
        fs::set_permissions(folder.path("rustc"), fs::Permissions::from_mode(0o755)).unwrap();
        folder
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn text(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// The sizes of the new files that have not taken an old one's place.
    fn leftovers(&self) -> Vec<u64> {
        let entries = fs::read_dir(&self.0).unwrap().map(Result::unwrap);
        let own = entries.filter(|entry| entry.file_name().to_string_lossy().starts_with('.'));
        own.map(|entry| entry.metadata().unwrap().len()).collect()
    }

    /// Runs the tuner in a shell that has run `setup`.
    fn tune(&self, setup: &str, out: &str) -> Output {
        self.tune_for("1", setup, out)
    }

    fn tune_for(&self, budget: &str, setup: &str, out: &str) -> Output {
        Command::new("sh")
            .args(["-c", &format!("{setup}\nexec \"$@\""), "sh", env!("CARGO_BIN_EXE_modpoly")])
            .args(["tune", KERNEL, "--budget", budget, "--out", out])
            .env("RUSTC", self.path("rustc"))
            .current_dir(&self.0)
            .output()
            .unwrap()
    }

    fn complaint(&self, setup: &str, out: &str) -> String {
        let output = self.tune(setup, out);
        assert_eq!(output.status.code(), Some(1), "{output:?}");
        String::from_utf8(output.stderr).unwrap()
    }
}

#[test]
fn it_writes_through_links_whether_or_not_their_file_exists() {
    for old in [None, Some("version = 1\n# Mine.\n")] {
        let folder = Folder::new();
        fs::create_dir(folder.path("inner")).unwrap();
        symlink("inner/second", folder.path("first")).unwrap();
        symlink("w.toml", folder.path("inner/second")).unwrap();
        old.inspect(|old| fs::write(folder.path("inner/w.toml"), old).unwrap());
        assert!(folder.tune("", "first").status.success());
        assert!(folder.path("first").is_symlink() && folder.path("inner/second").is_symlink());
        let text = folder.text("inner/w.toml");
        assert!(text.starts_with(old.unwrap_or("")) && text.contains("[[kernel]]"), "{text}");
    }
}

#[test]
fn it_refuses_what_is_not_a_regular_file() {
    let folder = Folder::new();
    assert!(Command::new("mkfifo").arg(folder.path("pipe")).status().unwrap().success());
    symlink("pipe", folder.path("link")).unwrap();
    for out in ["pipe", "link", ".", "new/"] {
        let complaint = folder.complaint("", out);
        assert!(complaint.starts_with(&format!("error: {out} is not a regular")), "{complaint}");
    }
    assert!(fs::metadata(folder.path("link")).unwrap().file_type().is_fifo());
}

#[test]
fn it_refuses_links_that_lead_to_no_folder() {
    let folder = Folder::new();
    for (link, target) in [("loop", "loop"), ("astray", "absent/w.toml")] {
        symlink(target, folder.path(link)).unwrap();
        assert!(folder.complaint("", link).starts_with("error: cannot write"));
        assert!(folder.path(link).is_symlink());
    }
}

#[test]
fn a_tuner_that_is_killed_as_it_writes_leaves_the_old_file() {
    let folder = Folder::new();
    fs::write(folder.path("w.toml"), large_wisdom()).unwrap();
    // The system sends a fatal signal at the write that passes the limit.
    assert!(!folder.tune(SMALL_DISK, "w.toml").status.success());
    assert!(folder.text("w.toml") == large_wisdom());
    assert!(folder.leftovers().iter().any(|&size| size > 0), "it did not die while writing");
}

#[test]
fn a_save_that_fails_still_prints_the_plan() {
    let folder = Folder::new();
    fs::write(folder.path("w.toml"), large_wisdom()).unwrap();
    // With the signal ignored, the write fails as on a full disk.
    let complaint = folder.complaint(&format!("{SMALL_DISK}; trap '' XFSZ"), "w.toml");
    assert!(complaint.contains("\nerror: cannot save to w.toml"), "{complaint}");
    assert!(folder.text("w.toml") == large_wisdom() && folder.leftovers().is_empty());

    let (_, plan) = complaint.trim_end().rsplit_once("plan = ").unwrap();
    assert!(folder.tune("", "new.toml").status.success());
    assert!(folder.text("new.toml").contains(&format!("plan = \"{plan}\"")), "{complaint}");
}

#[test]
fn a_budget_that_times_only_the_default_is_too_small_and_replaces_nothing() {
    let folder = Folder::new();
    // This compiler finishes only its first candidate, which is the default plan.
    let once = "#!/bin/sh\n[ -e compiled ] && exec sleep 30\ntouch compiled\nexec rustc \"$@\"\n";
    fs::write(folder.path("rustc"), once).unwrap();
    let old =
        format!("version = 1\n[[kernel]]\nspec = \"{KERNEL}\"\nplan = \"shoup(definition)\"\n");
    fs::write(folder.path("w.toml"), &old).unwrap();
    let output = folder.tune_for("4", "", "w.toml");
    let [report, progress] = [output.stdout, output.stderr].map(|x| String::from_utf8(x).unwrap());
    assert!(report.contains("The budget of 4 s was too small"), "{report}");
    assert!(progress.contains("/4 s  the default plan\n"), "{progress}");
    assert_eq!(folder.text("w.toml"), old);
}
