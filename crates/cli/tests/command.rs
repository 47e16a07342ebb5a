//! Runs the built command in a folder of its own.

use std::fs;
use std::process::Command;

use image::{ExtendedColorType, ImageEncoder};
use tempfile::TempDir;

/// The exit status, standard output and standard error.
fn run(folder: &TempDir, arguments: &[&str]) -> (i32, String, String) {
    let output = Command::new(env!("CARGO_BIN_EXE_relaxed-denoise"))
        .current_dir(folder)
        .args(arguments)
        .output()
        .unwrap();
    let [out, error] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    (output.status.code().unwrap(), out, error)
}

fn folder_with_a_log() -> (TempDir, String) {
    let rows: String =
        (0..50).map(|row| format!("{row},{}\n", if row == 20 { 250 } else { 100 + row })).collect();
    let (folder, log) = (TempDir::new().unwrap(), format!("time,heading\n{rows}"));
    fs::write(folder.path().join("log.csv"), &log).unwrap();
    (folder, log)
}

#[test]
fn composed_codes_scan_without_raw_controls_and_a_bad_file_stops_nothing() {
    let (folder, _) = folder_with_a_log();
    assert_eq!(run(&folder, &["compose", "one", "a\nb\u{202e}c", "\u{1b}[2J", "-o", "code.png"]).0, 0);
    let (status, out, error) = run(&folder, &["scan", "log.csv", "code.png"]);
    assert!(
        out.starts_with("code.png\tone\ncode.png\ta\\nb\\u{202e}c\n") && !out.contains('\u{1b}'),
        "{out}"
    );
    assert!(status == 1 && error.starts_with("log.csv: "), "{error}");

    let (status, out, _) = run(&folder, &["scan", "--json", "code.png"]);
    let parsed: serde_json::Value = serde_json::from_str(&out).unwrap();
    assert!(status == 0 && !out.contains(['\u{202e}', '\u{1b}']));
    assert_eq!(parsed["codes"][0]["payloads"][1]["text"], "a\nb\u{202e}c");

    run(&folder, &["compose", "a", "b", "c", "-o", "code.svg"]);
    assert!(
        fs::read_to_string(folder.path().join("code.svg"))
            .unwrap()
            .contains("<path fill=\"#000000\" d=\"M4 4h1")
    );
    assert_eq!(run(&folder, &["compose", "a", "b", "c", "-o", "code.gif"]).0, 2);
}

#[test]
fn a_code_that_reads_only_in_part_fails_and_names_the_layer() {
    let folder = TempDir::new().unwrap();
    run(&folder, &["compose", "one", "two", "three", "-o", "code.png"]);
    let mut code = image::open(folder.path().join("code.png")).unwrap().into_rgb8();
    code.pixels_mut().for_each(|pixel| pixel[1] = 128);
    code.save(folder.path().join("code.png")).unwrap();
    let (status, out, error) = run(&folder, &["scan", "code.png"]);
    assert_eq!((status, &out[..]), (1, "one\nthree\n"));
    assert!(error.contains("only a part") && error.contains("code 1, green layer"), "{error}");
}

#[test]
fn corners_follow_the_exif_orientation() {
    let folder = TempDir::new().unwrap();
    run(&folder, &["compose", "a", "a", "a", "-o", "code.png"]);
    let (code, mut file) = (image::open(folder.path().join("code.png")).unwrap().into_rgb8(), Vec::new());
    let mut encoder = image::codecs::jpeg::JpegEncoder::new(&mut file);
    // One tag: the picture is to be shown upside down.
    encoder
        .set_exif_metadata(b"MM\0*\0\0\0\x08\0\x01\x01\x12\0\x03\0\0\0\x01\0\x03\0\0\0\0\0\0".to_vec())
        .unwrap();
    encoder.write_image(&code, code.width(), code.height(), ExtendedColorType::Rgb8).unwrap();
    fs::write(folder.path().join("turned.jpg"), file).unwrap();
    let parsed: serde_json::Value =
        serde_json::from_str(&run(&folder, &["scan", "--json", "turned.jpg"]).1).unwrap();
    assert!((parsed["codes"][0]["symbol"]["corners"][0][0].as_f64().unwrap() - 200.0).abs() < 2.0);
}

#[test]
fn clean_writes_where_it_is_told_and_never_over_its_input_unasked() {
    let (folder, log) = folder_with_a_log();
    let content = |name: &str| fs::read_to_string(folder.path().join(name)).unwrap();
    let (status, out, error) = run(&folder, &["clean", "log.csv"]);
    assert!(
        status == 0
            && out.contains("\n20,120.0")
            && error.contains("Removed 1 spike")
            && error.lines().count() == 1
    );
    assert!(run(&folder, &["clean", "--outliers", "--lambda", "0", "log.csv"]).1.contains("\n20,250.0"));
    for target in ["./log.csv", "."] {
        assert_eq!(
            (run(&folder, &["clean", "log.csv", "-o", target]).0, content("log.csv")),
            (2, log.clone())
        );
    }
    fs::create_dir(folder.path().join("out")).unwrap();
    assert_eq!(
        (run(&folder, &["clean", "absent.csv", "log.csv", "-o", "out"]).0, content("out/log.csv")),
        (1, out.clone())
    );
    assert_eq!(fs::read_dir(folder.path().join("out")).unwrap().count(), 1);
    assert_eq!(run(&folder, &["clean", "out/log.csv", "log.csv"]).0, 2);
    assert_eq!((run(&folder, &["clean", "--in-place", "log.csv"]).0, content("log.csv")), (0, out));
}

#[test]
fn an_ambiguous_file_lists_the_flags_that_settle_it() {
    let folder = TempDir::new().unwrap();
    fs::write(folder.path().join("q.csv"), "0,0,0,1\n0,0,0.1,0.995\n").unwrap();
    let (status, out, error) = run(&folder, &["clean", "q.csv"]);
    assert!(status == 1 && out.is_empty() && error.contains("\n  --reading 2  "), "{error}");
    assert_eq!(run(&folder, &["clean", "q.csv", "--reading", "2"]).0, 0);
    assert_eq!(run(&folder, &["clean", "q.csv", "--reading", "0"]).0, 2);
    assert_eq!(run(&folder, &["clean", "q.csv", "--reading", "9"]).0, 1);
}

#[test]
fn a_reading_means_the_same_in_every_file() {
    let folder = TempDir::new().unwrap();
    fs::create_dir(folder.path().join("out")).unwrap();
    for (name, rows) in [("a.csv", "0,0,0,1\n0,0,0.1,0.995\n"), ("b.csv", "t,heading\n0,1.5\n1,2.5\n")] {
        fs::write(folder.path().join(name), rows).unwrap();
    }
    let (status, _, error) = run(&folder, &["clean", "a.csv", "b.csv", "--reading", "1", "-o", "out"]);
    let written = ["out/a.csv", "out/b.csv"].map(|name| folder.path().join(name).exists());
    assert_eq!((status, written), (1, [true, false]), "{error}");
}

#[test]
fn a_cleaned_map_does_not_depend_on_the_number_of_threads() {
    let folder = TempDir::new().unwrap();
    fs::write(folder.path().join("map.ctf"), lab::polycrystal::generate(100, 40_000.0, 3).0).unwrap();
    let [alone, shared] = ["1", "5"].map(|threads| {
        let mut command = Command::new(env!("CARGO_BIN_EXE_relaxed-denoise"));
        command
            .current_dir(&folder)
            .env("RAYON_NUM_THREADS", threads)
            .args(["clean", "map.ctf"])
            .output()
            .unwrap()
    });
    assert!(alone.status.success() && alone.stdout.len() > 100_000);
    assert!(alone == shared);
}

#[test]
fn a_folder_stands_for_its_pictures_or_its_logs_and_says_what_it_leaves_out() {
    let (folder, log) = folder_with_a_log();
    for name in ["in", "in/deeper", "out", "empty"] {
        fs::create_dir(folder.path().join(name)).unwrap();
    }
    run(&folder, &["compose", "a", "b", "c", "-o", "in/code.png"]);
    fs::rename(folder.path().join("in/code.png"), folder.path().join("in/code.PNG")).unwrap();
    for name in ["in/one.csv", "in/two.CSV", "in/.hidden.csv"] {
        fs::write(folder.path().join(name), &log).unwrap();
    }
    let (status, out, error) = run(&folder, &["scan", "in"]);
    assert_eq!((status, out.replace('\\', "/").lines().next()), (0, Some("in/code.PNG\ta")));
    assert!(error.starts_with("in: left out 3 of its entries"), "{error}");

    assert_eq!(run(&folder, &["clean", "in", "-o", "out"]).0, 0);
    let mut written: Vec<_> =
        fs::read_dir(folder.path().join("out")).unwrap().map(|entry| entry.unwrap().file_name()).collect();
    written.sort();
    assert_eq!(written, ["one.csv", "two.CSV"]);
    assert!(run(&folder, &["clean", "in", "-o", "in"]).2.contains("is an input"));
    assert!(run(&folder, &["scan", "empty"]).2.contains("the folder empty has no file that ends in .png"));
}

#[test]
fn a_tiff_that_cannot_be_read_is_told_how_to_be_converted() {
    let folder = TempDir::new().unwrap();
    let mut tiff = std::io::Cursor::new(Vec::new());
    image::RgbImage::new(4, 4).write_to(&mut tiff, image::ImageFormat::Tiff).unwrap();
    // The tags of the colours and of the coding, with the values of a palette, of YCbCr and of Group 3.
    for (tag, value) in [(262u16, 3), (262, 6), (259, 3)] {
        let mut bytes = tiff.get_ref().clone();
        let entry = [&tag.to_le_bytes()[..], &[3, 0, 1, 0, 0, 0]].concat();
        let start = bytes.windows(8).position(|window| window == entry).unwrap();
        bytes[start + 8] = value;
        fs::write(folder.path().join("odd.tif"), bytes).unwrap();
        let (status, _, error) = run(&folder, &["scan", "odd.tif"]);
        assert!(status == 1 && error.contains("magick IN.tif OUT.png"), "{error}");
    }
}
