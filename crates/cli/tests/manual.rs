//! Runs the manual's commands, and those of the last release, as they would be pasted into a shell.
#![cfg(unix)]

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use tempfile::TempDir;

fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

/// Gives all that the script printed. It runs in a folder of its own, which has the examples and a map.
fn run(script: &str) -> String {
    let folder = TempDir::new().unwrap();
    std::os::unix::fs::symlink(root().join("examples"), folder.path().join("examples")).unwrap();
    fs::copy(root().join("tests/fixtures/cleaned-map.ctf"), folder.path().join("map.ctf")).unwrap();
    let built = Path::new(env!("CARGO_BIN_EXE_relaxed-denoise")).parent().unwrap();
    let output = Command::new("sh")
        .args(["-ec", &format!("exec 2>&1\n{script}")])
        .env("PATH", format!("{}:{}", built.display(), std::env::var("PATH").unwrap()))
        .current_dir(&folder)
        .output()
        .unwrap();
    let printed = String::from_utf8(output.stdout).unwrap();
    assert!(output.status.success(), "{script}\n{printed}");
    printed
}

#[test]
fn the_manuals_commands_work_and_print_what_it_shows() {
    let mut compared = 0;
    for page in ["getting-started.md", "command.md"] {
        let text = fs::read_to_string(root().join("docs").join(page)).unwrap();
        let blocks: Vec<&str> = text.split("```").skip(1).step_by(2).collect();
        for (at, block) in blocks.iter().enumerate() {
            let Some(script) = block
                .strip_prefix("sh\n")
                .filter(|script| script.lines().any(|line| line.starts_with("relaxed-denoise")))
            else {
                continue;
            };
            let printed = run(script);
            if let Some(shown) = blocks.get(at + 1).and_then(|next| next.strip_prefix("text\n")) {
                assert_eq!(printed, shown);
                compared += 1;
            }
        }
    }
    assert_eq!(compared, 2);
}

#[test]
fn the_released_flags_still_work() {
    let printed = run(&fs::read_to_string(root().join("tests/fixtures/released/command.sh")).unwrap());
    assert!(printed.contains("--reading 2"), "{printed}");
}
