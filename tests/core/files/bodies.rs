//! Tables that hold several bodies.

use relaxed_denoise::frames::{Choice, Copies, Layout, Unit, read, update};
use relaxed_denoise::{CleanOptions, Error, clean};

use super::open;
use crate::harm::noise;
use crate::support::test;

/// The bodies differ in their speed and in their noise.
fn heading(body: usize, row: usize) -> String {
    let motion = 15.0 * (row as f64 / (4.0 + 9.0 * (body % 4) as f64)).sin();
    format!("{:.3}", (30.0 + 67.0 * body as f64 + motion + (body % 3) as f64 * noise(row, body)) % 360.0)
}

fn stacked(bodies: usize, rows: usize, header: &str, line: impl Fn(usize, usize) -> String) -> String {
    let lines = (0..bodies * rows)
        .map(|at| format!("{},{}\n", line(at / rows, at % rows), heading(at / rows, at % rows)));
    format!("{header},heading\n") + &lines.collect::<String>()
}

fn choices(file: &str, layout: Option<&Layout>) -> Vec<Choice> {
    match read(file.as_bytes(), layout) {
        Err(Error::Ambiguous { question, choices }) if question.contains("several bodies") => choices,
        other => panic!("{:?}", other.map(|frames| frames.description)),
    }
}

fn cleaned(file: &str, layout: &Layout) -> String {
    let solve = |frames| Ok(clean(&frames, &CleanOptions::default())?.answer.solution);
    String::from_utf8(update(file.as_bytes(), Some(layout), Copies::Rewrite, solve).unwrap()).unwrap()
}

#[test]
fn bodies_that_take_turns_are_each_cleaned_as_if_they_were_alone() {
    let lines = (0..240).map(|at| format!("{},{},{}\n", at / 3, at % 3 + 5, heading(at % 3, at / 3)));
    let file = "time,c7,heading\n".to_owned() + &lines.collect::<String>();
    for given in [None, Some(Layout::angle(2, Unit::Degrees))] {
        let offered = choices(&file, given.as_ref());
        let [ones @ .., together, apart] = &offered[..] else { panic!() };
        assert_eq!((ones.len(), &together.layout.by, &apart.layout.by), (3, &Some(vec![]), &Some(vec![1])));
        let one_by_one = ones.iter().fold(file.clone(), |file, one| cleaned(&file, &one.layout));
        for (ours, theirs) in cleaned(&file, &apart.layout).lines().zip(one_by_one.lines()).skip(1) {
            let [ours, theirs] = [ours, theirs].map(|line| line.rsplit_once(',').unwrap());
            let difference = ours.1.parse::<f64>().unwrap() - theirs.1.parse::<f64>().unwrap();
            assert!(ours.0 == theirs.0 && difference.abs() < 0.01, "{ours:?} {theirs:?}");
        }
        assert!(read(file.as_bytes(), Some(&together.layout)).unwrap().edge_weights.is_none());
    }
}

#[test]
fn bodies_that_follow_each_other_are_found_by_their_time_or_their_jumps() {
    let airports = stacked(3, 24, "origin,when", |body, row| format!("A{body},2020-02-01T{row:02}:00:00Z"));
    let boreholes = stacked(120, 12, "hole,depth", |body, row| format!("DH-{body},{}.5", 30 * row));
    let joined_logs = stacked(2, 40, "time", |_, row| row.to_string());
    for (file, bodies, rows) in [(airports, 3, 24), (boreholes, 120, 12), (joined_logs, 2, 40)] {
        let apart = choices(&file, None).pop().unwrap().layout;
        let weights = read(file.as_bytes(), Some(&apart)).unwrap().edge_weights.unwrap();
        let starts: Vec<usize> = (1..bodies * rows).filter(|start| weights[start - 1] == 0.0).collect();
        assert_eq!((apart.by, starts), (Some(vec![0]), (1..bodies).map(|body| body * rows).collect()));
    }
}

#[test]
fn counters_and_sectors_are_no_bodies() {
    let of_one_body = |header: &str, line: &dyn Fn(usize, f64) -> String| {
        let row = |row: usize| {
            let wind = 200.0 + 90.0 * (row as f64 / 70.0).sin() + 12.0 * noise(row, 1);
            format!("{},{wind:.1}\n", line(row, wind))
        };
        open(format!("{header},heading\n") + &(0..2400).map(row).collect::<String>());
    };
    of_one_body("time,counter", &|row, _| format!("{},{}", row / 50, row % 256));
    of_one_body("time", &|row, _| (row % 200).to_string());
    of_one_body("day,year,time", &|row, _| format!("{},2020,{:02}:00:00", row / 24, row % 24));
    of_one_body("day,hour", &|row, _| format!("{},{}", row / 24, row % 24));
    of_one_body("time,sector,rounded", &|row, wind| format!("{row},S{},{wind:.0}", (wind / 22.5).round()));
}

#[test]
fn a_column_in_which_no_two_rows_agree_tells_no_bodies_apart() {
    let file = stacked(1, 20, "number", |_, row| row.to_string());
    let layout = Layout::angle(1, Unit::Degrees).with(|layout| layout.by = Some(vec![0]));
    assert!(read(file.as_bytes(), Some(&layout)).unwrap_err().to_string().contains("a body of its own"));
}
