//! The command among the habits of a Unix shell: pipes, links, closed readers and exit statuses.
#![cfg(unix)]

use std::fs;
use std::os::unix::fs::{FileTypeExt, MetadataExt};
use std::process::Command;

use tempfile::TempDir;

/// A folder with `code.png`, and with `log.csv`, which has a spike in row 20.
fn folder() -> TempDir {
    let folder = TempDir::new().unwrap();
    let rows: String =
        (0..50).map(|row| format!("{row},{}\n", if row == 20 { 250 } else { 100 + row })).collect();
    fs::write(folder.path().join("log.csv"), format!("time,heading\n{rows}")).unwrap();
    assert_eq!(shell(&folder, "rd compose same same same -o code.png").0, 0);
    folder
}

/// Gives the exit status, standard output and standard error. `rd` is the command.
fn shell(folder: &TempDir, line: &str) -> (i32, String, String) {
    let output = Command::new("sh")
        .args(["-c", &format!("rd() {{ \"$COMMAND\" \"$@\"; }}; {line}")])
        .env("COMMAND", env!("CARGO_BIN_EXE_relaxed-denoise"))
        .current_dir(folder)
        .output()
        .unwrap();
    let [out, error] =
        [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
    (output.status.code().unwrap(), out, error)
}

#[test]
fn standard_input_is_read_once() {
    let folder = folder();
    assert_eq!(shell(&folder, "rd scan - < code.png").1, "same\n");
    assert!(shell(&folder, "cat log.csv | rd clean -").1.contains("\n20,120.0"));
    assert_eq!(
        shell(&folder, "printf '0,0,0,1\\n0,0,0.1,0.995\\n' | rd clean - --reading 2").1.lines().count(),
        2
    );
}

#[test]
fn a_result_goes_through_what_is_at_its_path() {
    let folder = folder();
    let metadata = |name: &str| folder.path().join(name).symlink_metadata().unwrap();
    let is_clean = |name: &str| fs::read_to_string(folder.path().join(name)).unwrap().contains("\n20,120.0");
    shell(&folder, "mkfifo pipe; cat pipe > piped & rd clean log.csv -o pipe; wait");
    assert!(metadata("pipe").file_type().is_fifo() && is_clean("piped"));
    shell(&folder, "ln -s target.csv link.csv; rd clean log.csv -o link.csv");
    assert!(metadata("link.csv").is_symlink() && is_clean("target.csv"));
    assert_eq!(shell(&folder, "ln log.csv twin.csv; rd clean log.csv -o twin.csv").0, 2);
    assert_eq!(shell(&folder, "rd clean log.csv --in-place").0, 0);
    assert!(metadata("log.csv").nlink() == 2 && is_clean("twin.csv"));
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 7);
}

#[test]
fn a_result_is_printed_while_a_later_file_is_still_awaited() {
    // The second picture arrives only after the first result has been read.
    let line =
        "mkfifo later; rd scan code.png later | { read first; echo $first; cat code.png > later; cat; }";
    assert_eq!(shell(&folder(), line).1, "code.png same\nlater\tsame\n");
}

#[test]
fn a_closed_pipe_is_no_error() {
    let line =
        "mkfifo later; { rd scan - < later; echo status $? >&2; } | { exec <&-; cat code.png > later; }";
    assert_eq!(shell(&folder(), line).2, "status 0\n");
}

#[test]
fn a_wrong_command_exits_with_two_and_writes_nothing() {
    let folder = folder();
    for flags in [
        "--lambda=-1",
        "--boundary-angle 90",
        "--model binary-tv",
        "--jobs 0",
        "-o cleaned",
        "--report log.csv",
        "--columns 1,2 --content quaternion",
        "--columns heading --content angle",
    ] {
        assert_eq!(shell(&folder, &format!("rd clean log.csv {flags}")).0, 2, "{flags}");
    }
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 2);
}

#[test]
fn other_formats_are_read_or_named() {
    let folder = folder();
    let code = image::open(folder.path().join("code.png")).unwrap().into_rgb8();
    for ending in ["gif", "bmp", "tiff", "ppm"] {
        code.save(folder.path().join(format!("code.{ending}"))).unwrap();
        assert_eq!(shell(&folder, &format!("rd scan code.{ending}")).1, "same\n", "{ending}");
    }
    let (status, out, _) = shell(&folder, "printf %%PDF-1.4 > a.pdf; rd scan --json a.pdf");
    let line: serde_json::Value = serde_json::from_str(&out).unwrap();
    assert!(status == 1 && line["file"] == "a.pdf" && line["error"].as_str().unwrap().contains("pdftoppm"));
}

#[test]
fn columns_can_be_named_and_the_changes_are_reported_and_drawn() {
    let folder = folder();
    let line = "sed 's/heading/<b>/' log.csv > odd.csv; rd clean odd.csv --columns '<b>' --content angle --unit degrees \
        --time 1 -o out.csv --plot plot.svg --report -";
    let report: serde_json::Value = serde_json::from_str(&shell(&folder, line).1).unwrap();
    let spike = &report["changes"][0];
    assert!(spike["kind"] == "spike" && spike["first"] == 20 && spike["lines"][0] == 22, "{report}");
    let plot = fs::read_to_string(folder.path().join("plot.svg")).unwrap();
    assert!(plot.contains("<polyline") && plot.contains("&lt;b&gt; (°)"));
    assert!(shell(&folder, "rd completions bash").1.contains("--keep-copies"));
}

#[test]
fn a_report_or_a_plot_replaces_only_its_own_kind() {
    let folder = folder();
    shell(&folder, "cp log.csv a.csv; cp log.csv b.csv; mkdir out");
    for flags in
        ["-o out --report a.csv b.csv log.csv", "--plot a.csv b.csv", "a.csv --in-place --report no/r.json"]
    {
        assert_ne!(shell(&folder, &format!("rd clean {flags}")).0, 0, "{flags}");
        assert_eq!(shell(&folder, "cmp a.csv log.csv").0, 0, "{flags}");
    }
    let twice = "rd clean code.png --report r.json; for _ in 1 2; do rd clean a.csv --report r.json --plot p.svg || exit; done";
    assert_eq!(shell(&folder, twice).0, 0);
    assert_eq!(shell(&folder, "rd clean a.csv --report p.svg").0, 2);
    assert_eq!(shell(&folder, "rd compose a b c -o drawn.svg && rd clean a.csv --plot drawn.svg").0, 2);
}

#[test]
fn a_closed_pipe_keeps_the_report() {
    let line =
        "mkfifo later; rd clean - --report r.json < later | { exec <&-; cat log.csv > later; }; cat r.json";
    assert!(shell(&folder(), line).1.contains("Removed 1 spike"));
}

#[test]
fn a_log_that_grows_is_not_replaced() {
    let folder = folder();
    // The plot is written between reading and replacing, and this pipe holds the command there. The plot is larger than
    // the pipe's buffer.
    let line = "seq 20000 | awk '{ print $1 \",\" 100 + $1 % 7 }' | sed '1i\\\ntime,heading' > long.csv; cp long.csv old.csv
        mkfifo plot; rd clean long.csv --in-place --plot plot &
        { echo 20001,100 | tee -a old.csv >> long.csv; cat > /dev/null; } < plot; wait; cmp long.csv old.csv";
    let (status, _, error) = shell(&folder, line);
    assert!(status == 0 && error.contains("left as it is"), "{error}");
}

#[test]
#[cfg(target_os = "linux")]
fn a_log_that_a_logger_holds_open_is_not_replaced() {
    let (status, _, error) = shell(&folder(), "exec 3>> log.csv; rd clean log.csv --in-place");
    assert!(status == 1 && error.contains("has it open for writing"), "{error}");
}

#[test]
fn a_replaced_file_keeps_its_extended_attributes() {
    let folder = folder();
    let log = folder.path().join("log.csv");
    // Some file systems for temporary files have none.
    let kept = xattr::set(&log, "user.origin", b"boat").ok().map(|()| b"boat".to_vec());
    assert_eq!(shell(&folder, "rd clean log.csv --in-place").0, 0);
    assert_eq!(xattr::get(&log, "user.origin").ok().flatten(), kept);
}

#[test]
fn bodies_are_asked_about_and_then_cleaned_apart() {
    let folder = folder();
    let row = |at: usize| {
        format!("{},{},{}\n", at / 2, at % 2, if at == 41 { 20 } else { 50 + 100 * (at % 2) + at / 2 })
    };
    fs::write(
        folder.path().join("two.csv"),
        "time,c7,heading\n".to_owned() + &(0..100).map(row).collect::<String>(),
    )
    .unwrap();
    for flags in ["", "--columns heading --content angle --unit degrees"] {
        let (status, _, question) = shell(&folder, &format!("rd clean two.csv {flags}"));
        assert!(
            status == 1 && question.contains("--reading 4 ") && question.contains("--by c7"),
            "{question}"
        );
        for answer in ["--by c7", "--by 2", "--reading 4"] {
            let output = shell(&folder, &format!("rd clean two.csv {flags} {answer} --plot p.svg")).1;
            assert!(output.contains("\n20,0,70.0") && output.contains("\n20,1,170.0"), "{answer}: {output}");
        }
        assert!(shell(&folder, &format!("rd clean two.csv {flags} --reading 3")).2.contains("no series"));
        assert_eq!(shell(&folder, &format!("rd clean two.csv {flags} --force")).0, 0);
    }
}

#[test]
fn a_reading_keeps_its_number_when_others_are_not_offered() {
    let folder = folder();
    let row = |at: usize| format!("{},{},{}\n", 100 + 9 * at, 300 - 2 * at, 20 + at % 5);
    fs::write(folder.path().join("p.csv"), "x,y,phase\n".to_owned() + &(0..60).map(row).collect::<String>())
        .unwrap();
    let question = shell(&folder, "rd clean p.csv").2;
    assert!(question.contains("--reading 1  angles") && !question.contains("--reading 2"), "{question}");
    assert!(shell(&folder, "rd clean p.csv --reading 2").2.contains("directions in 2 dimensions from x, y"));
}
