//! What a table holds besides orientations stays as it is, and only readings that fit its values are offered.

use relaxed_denoise::frames::{Content, Copies, Layout, Unit, read, update};
use relaxed_denoise::{CleanOptions, Error, clean};

use super::{open, refusal};
use crate::harm::noise;
use crate::support::test;

fn table(header: &str, rows: usize, line: impl Fn(usize) -> String) -> String {
    format!("{header}\n") + &(0..rows).map(|row| line(row) + "\n").collect::<String>()
}

fn cleaned(file: &str, layout: Option<&Layout>) -> String {
    let solve = |frames| Ok(clean(&frames, &CleanOptions::default())?.answer.solution);
    String::from_utf8(update(file.as_bytes(), layout, Copies::Rewrite, solve).unwrap()).unwrap()
}

/// They count from 0, below a header of one line.
fn unchanged_rows(file: &str, layout: Option<&Layout>) -> Vec<usize> {
    let result = cleaned(file, layout);
    let pairs = file.lines().zip(result.lines()).skip(1).enumerate();
    pairs.filter(|(_, (before, after))| before == after).map(|(row, _)| row).collect()
}

fn offered(file: &str) -> Vec<Layout> {
    let Err(Error::Ambiguous { choices, .. }) = read(file.as_bytes(), None) else {
        panic!("{}", refusal(file))
    };
    choices.into_iter().map(|choice| choice.layout).collect()
}

#[test]
fn words_marks_and_calms_stay_while_holes_are_filled() {
    let line = |row: usize| match row {
        10 => format!("{row},3,VRB"),
        20 | 21 => format!("{row},2,990"),
        30 => format!("{row},4,-99"),
        40 | 41 => format!("{row},0,"),
        50 => format!("{row},0,0"),
        60 => format!("{row},5,"),
        70 => format!("{row},5,999"),
        _ => format!("{row},{},{:.0}", 3 + row % 5, 200.0 + 9.0 * noise(row, 1)),
    };
    for header in ["time,wind_speed,wind_direction", "time,c2,wind_direction"] {
        assert_eq!(unchanged_rows(&table(header, 100, line), None), [10, 20, 21, 30, 40, 41, 50], "{header}");
    }
    // A flag that is 0 where the reading is missing is no speed.
    let flagged =
        |row: usize| if row % 30 == 9 { format!("{row},0,") } else { format!("{row},1,{}", 100 + row) };
    assert!(unchanged_rows(&table("time,valid,heading", 100, flagged), None).is_empty());
}

#[test]
fn further_rows_of_a_header_stay() {
    let header = "number;wind_direction;air\n00417;Grad;C\nNummer;Richtung;Luft";
    let file = table(header, 30, |row| format!("{row};{};4,5", 200 + row % 3));
    assert!(cleaned(&file, None).starts_with(header));
}

#[test]
fn a_vector_keeps_its_length_also_where_its_names_repeat() {
    let length = |row: usize| 480.0 + 5.0 * noise(row, 2);
    let file = table("time,Mag X,Mag X,Mag Y,Mag Y,Mag Z,Mag Z", 60, |row| {
        let (sine, cosine) = (row as f64 / 20.0 + 0.01 * noise(row, 1)).sin_cos();
        let parts = [0.8 * cosine, 0.8 * sine, -0.6]
            .map(|part| format!("{:.4},{:.4}", length(row) * part, 7.0 * part));
        format!("{row},{}", parts.join(","))
    });
    let layouts = offered(&file);
    assert_eq!([&layouts[0].columns[..], &layouts[1].columns[..]], [[1, 3, 5], [2, 4, 6]]);
    for (row, line) in cleaned(&file, Some(&layouts[0])).lines().skip(1).enumerate() {
        let squares: f64 =
            line.split(',').skip(1).step_by(2).map(|cell| cell.parse::<f64>().unwrap().powi(2)).sum();
        assert!((squares.sqrt() - length(row)).abs() < 1e-3, "{line}");
    }
}

#[test]
fn tens_of_degrees_pass_through_north() {
    let line = |row: usize| format!("{row},{}", (29 + row / 8) % 36 + 1);
    let file = table("time,Wind Dir (10s deg)", 100, line);
    assert_eq!(open(&file).layout.unwrap().unit, Some(Unit::TensOfDegrees));
    for (row, line) in cleaned(&file, None).lines().skip(1).enumerate() {
        let off = line.split_once(',').unwrap().1.parse::<f64>().unwrap() - 29.56 - row as f64 / 8.0;
        assert!(((off + 18.0).rem_euclid(36.0) - 18.0).abs() < 0.6, "{line}");
    }
    assert_eq!(offered(&table("time,wind_dir", 100, line)).pop().unwrap().unit, Some(Unit::TensOfDegrees));
    let averages = table("time,wind_dir_10s_deg", 100, |row| format!("{row},{}", 100 + row));
    assert_eq!(open(averages).layout.unwrap().unit, Some(Unit::Degrees));
}

#[test]
fn flags_and_pixels_are_not_offered_and_the_angle_beside_them_is() {
    let flags = table("hour,DD,M,R,S,O", 90, |row| format!("{row},{},0,1,0,0", 200 + 10 * (row / 7 % 4)));
    assert_eq!(offered(&flags).iter().map(|layout| layout.columns[0]).collect::<Vec<_>>(), [1]);
    let pixels = table("frame,xHead,yHead,tHead", 200, |row| {
        let phase = row as f64 / 15.0;
        format!(
            "{row},{:.2},{:.2},{:.4}",
            500.0 + 300.0 * phase.cos(),
            450.0 + 200.0 * phase.sin(),
            phase % std::f64::consts::TAU
        )
    });
    let first = &offered(&pixels)[0];
    assert_eq!(
        (first.content, &first.columns[..], first.unit),
        (Content::Angle, &[3][..], Some(Unit::Radians))
    );
}

#[test]
fn a_body_at_rest_is_not_taken_for_flags() {
    let at_rest = table("t,a,b,c,d", 20, |row| format!("{row},1,0,0,0"));
    assert_eq!(offered(&at_rest)[0].content, Content::Quaternion);
}

#[test]
fn euler_angles_by_their_initials_come_after_the_readings_that_were_always_offered() {
    let file = table("time,euler_h,euler_r,euler_p,accel_x,accel_y,accel_z", 40, |row| {
        format!("{row},{},{},-9,0.4,-1.{row},9.6", 100 + row, row / 2)
    });
    let layouts = offered(&file);
    assert_eq!(layouts[0].columns, [4, 5, 6]);
    assert!(
        layouts.iter().any(|layout| layout.columns == [1, 3, 2] && layout.axes.as_deref() == Some("ZYX"))
    );
}

#[test]
fn a_row_of_units_is_not_taken_for_the_names() {
    let file = table("#YY MM WDIR WSPD MWD\n#yr mo degT m/s degT", 30, |row| {
        format!("2022 06 {} 5.0 280", 240 + row)
    });
    assert_eq!(
        read(file.as_bytes(), Some(&Layout::angle(2, Unit::Degrees))).unwrap().column_names[2],
        "WDIR"
    );
}

#[test]
fn lines_in_quotes_are_named_as_the_cause() {
    assert!(
        refusal(&table("\"Pitch,Yaw,Roll\"", 9, |row| format!("\"170.5,{row}.5,1.5\"")))
            .contains("one cell in quotes")
    );
}

#[test]
fn a_map_may_mix_its_line_ends_and_count_its_phases_from_zero() {
    let header = "# Phase 1\n# MaterialName Ni\n# Symmetry 43\n# Phase 2\n# MaterialName Ti\n# Symmetry 62\n";
    let map = |angle: &dyn Fn(usize) -> f64| {
        let row = |at: usize| {
            format!("{:.3} 1.2 0.3 {} {} 9 0.5 {}\r", angle(at), at % 6, at / 6, usize::from(at >= 12))
        };
        open(header.to_owned() + &(0..24).map(row).collect::<String>()).map.unwrap().phase_of
    };
    assert_eq!(map(&|_| 2.0), [[1; 12], [2; 12]].concat());
    // Where the pixels of phase 0 are noise, they are not indexed.
    assert_eq!(map(&|at| 2.0 + 2.0 * noise(at, 1)), [[0; 12], [1; 12]].concat());
}
