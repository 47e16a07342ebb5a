//! No row and no time is lost.

use relaxed_denoise::frames::{DateOrder, Layout, read, write};

use super::logs::*;
use super::{open, refusal};
use crate::support::{largest_difference, test};

fn with_notes(note: impl Fn(usize) -> &'static str) -> String {
    table("t,qw,qx,qy,qz,note", &motion(0, 100), |at, q| format!("{at},{},{}", wxyz(q), note(at)))
}

#[test]
fn a_stray_quote_costs_no_row() {
    for later in ["ok", "5\"", "\"jolt", "\"fine, really\"", "ok\n# paused,\"see log"] {
        let file = with_notes(|at| {
            if at == 40 {
                "\"bump"
            } else if at == 41 || at == 70 {
                later
            } else {
                "ok"
            }
        });
        assert_reads(&file, &motion(0, 100));
    }
}

#[test]
fn a_few_broken_rows_are_missing_and_listed_and_many_are_refused() {
    let mut lines: Vec<String> = with_notes(|_| "ok").lines().map(str::to_owned).collect();
    for (at, line) in [
        (6, "5,0.91,-1.78,-0.32,0.13,ok"),
        (21, "20,0.9,O.1,0,0,ok"),
        (31, "30,0,9,0.1,0,0,ok"),
        (100, "99,0."),
    ] {
        lines[at] = line.to_owned();
    }
    lines.insert(50, "Calibrating...".to_owned());
    let (file, solution) = (lines.join("\n"), data(&motion(0, 100)));
    let frames = open(&file);
    let missing: Vec<usize> =
        (0..100).filter(|&node| frames.node_weights.as_ref().unwrap()[node] == 0.0).collect();
    assert_eq!((&missing[..], &frames.broken_lines[..]), (&[5, 20, 30, 99][..], &[7, 22, 32, 51, 102][..]));
    assert!(frames.description.contains("Lines 7, 22, 32, 51, 102 are broken"), "{}", frames.description);

    // Where the cells hold text or may have shifted, nothing is overwritten.
    let written = write(file.as_bytes(), None, &solution).unwrap();
    assert_eq!(open(&written).broken_lines, [22, 32, 51, 102]);
    assert!(largest_difference(&open(&written).data[..9 * 20], &solution[..9 * 20]) < 1e-8);

    let many = with_notes(|at| if at % 8 == 7 { "a,b" } else { "ok" });
    assert_eq!(
        refusal(&many),
        "line 9: this row has 7 cells, but the table has 6 columns; 12 rows are broken, too many to fill in"
    );
}

#[test]
fn a_broken_first_row_is_no_title_and_a_total_is_no_sample() {
    let rows = table("", &motion(0, 12), |at, q| format!("25/03/2024 10:00:{at:02},{}", wxyz(q)));
    for header in ["time,qw,qx,qy,qz", ""] {
        let layout = Layout::quaternion([1, 2, 3, 4]).time(Some(0));
        for first in ["25/03/2024 09:59:59,#VALUE!,0,0,0", "#VALUE!,1,0,0,0"] {
            let file = format!("{header}\n{first}{rows}Total,11.2,2,3,1\n");
            let frames = read(file.as_bytes(), Some(&layout)).unwrap();
            assert_eq!((frames.data.len(), frames.broken_lines), (9 * 13, vec![2, 15]));
            assert!(
                write(file.as_bytes(), Some(&layout), &frames.data)
                    .unwrap()
                    .ends_with(b"\nTotal,11.2,2,3,1\n")
            );
        }
    }
}

#[test]
fn a_column_that_cannot_be_read_is_named() {
    assert!(refusal("qw,qx,qy,qz\n0.6,(0.8),0,0\n0.6,(0.8),0,0\n").contains("line 2: qx is \"(0.8)\""));
    assert!(
        refusal("t,speed,wind_direction\n0,3,NNE\n1,4,NE\n").starts_with("line 2: wind_direction is \"NNE\"")
    );
    asked("yaw,pitch,roll\n20,(5),(3)\n21,(6),(4)\n");
}

#[test]
fn rows_that_mean_something_else_are_never_overwritten() {
    let rows =
        |from: usize| (from..from + 20).map(|at| format!("{at},{},3.2\n", 100 + at)).collect::<String>();
    let file = format!("n,heading,speed\n{}20120,3.2\n{}mean,120,3\nmax,140,3\n", rows(0), rows(21));
    let frames = open(&file);
    assert_eq!((frames.data.len(), &frames.broken_lines[..]), (2 * 41, &[22, 43, 44][..]));
    let written = String::from_utf8(write(file.as_bytes(), None, &[1.0, 0.0].repeat(41)).unwrap()).unwrap();
    assert!(written.contains("\n20120,3.2\n") && written.ends_with("\nmean,120,3\nmax,140,3\n"));

    let log = |header| table(header, &motion(0, 12), |_, q| wxyz(q));
    assert_eq!(open(log("qw,qx,qy,qz").repeat(2)).data.len(), 9 * 24);
    assert!(
        refusal(&(log("qw,qx,qy,qz") + &log("qx,qy,qz,qw")))
            .starts_with("line 14: a second table begins here")
    );
    assert!(refusal("t,heading\n0,5,350,5\n1,5,351,5\n").contains("decimal commas"));
}

fn timed(name: &str, times: &[&str]) -> String {
    table(&format!("{name},qw,qx,qy,qz"), &motion(0, times.len()), |at, q| {
        format!("{},{}", times[at], wxyz(q))
    })
}

#[test]
fn a_gap_is_found_in_every_spelling_of_time() {
    for (name, times) in [
        (
            "time",
            ["25/03/2024 23:59:58", "25/03/2024 23:59:59", "26/03/2024 00:00:03", "26/03/2024 00:00:04"],
        ),
        (
            "time",
            ["01/03/2024 23:59:58", "01/03/2024 23:59:59", "02/03/2024 00:00:03", "02/03/2024 00:00:04"],
        ),
        ("time", ["3/1/24 11:59:58 PM", "3/1/24 11:59:59 PM", "3/2/24 12:00:03 AM", "3/2/24 12:00:04 AM"]),
        (
            "when",
            [
                "2024-03-31T01:59:58+01:00",
                "2024-03-31T01:59:59+01:00",
                "2024-03-31T03:00:03+02:00",
                "2024-03-31T01:00:04Z",
            ],
        ),
        ("Datum", ["27.02.2024", "28.02.2024", "03.03.2024", "04.03.2024"]),
        ("Date,Time", ["2024-01-01,00:00", "2024-01-01,12:00", "2024-01-03,12:00", "2024-01-04,00:00"]),
        ("clock", ["23:59:58", "23:59:59", "00:00:03", "00:00:04"]),
        ("PacketCounter,SampleTimeFine", ["1,4294967096", "2,4294967196", "3,300", "4,400"]),
        ("PacketCounter,SampleTimeFine", ["65533,", "65534,", "2,", "3,"]),
        ("stamp.sec,stamp.nanosec", ["7,800000000", "7,900000000", "8,300000000", "8,400000000"]),
        ("time", ["202403252350", "202403260000", "202403260040", "202403260050"]),
        ("utc", ["130459.5", "130500.0", "130502.0", "130502.5"]),
        ("exposure_time,time", ["5,9", "5,8", "5,4", "5,3"]),
    ] {
        let weights = open(timed(name, &times)).edge_weights.unwrap_or_else(|| panic!("{times:?}"));
        assert!(largest_difference(&weights, &[1.0, 0.25, 1.0]) < 1e-6, "{times:?}: {weights:?}");
    }
}

#[test]
fn a_coarse_clock_shows_only_its_gaps() {
    let weights = open(timed("time", &["1", "1", "1", "2", "2", "2", "4", "4", "4"])).edge_weights;
    assert_eq!(weights.unwrap(), [1.0, 1.0, 1.0, 1.0, 1.0, 0.25, 1.0, 1.0]);
}

#[test]
fn dates_that_fit_two_orders_get_a_question() {
    let choices = asked(&timed("date", &["01/01/2024", "03/03/2024", "04/08/2024", "05/09/2024"]));
    let orders: Vec<_> = choices.iter().map(|(choice, _)| choice.layout.dates.unwrap()).collect();
    assert_eq!(orders, [DateOrder::DayFirst, DateOrder::MonthFirst]);
    let [day_first, month_first] = [0, 1].map(|at| choices[at].1.edge_weights.clone().unwrap());
    assert_eq!((day_first[1], month_first[0]), (62.0 / 154.0, 36.0 / 62.0));
}

#[test]
fn a_time_that_cannot_be_used_is_named() {
    for (times, reason) in [
        (["dawn", "noon", "dusk", "night", "dawn", "noon"], "time holds no numbers, dates or clock times"),
        (["1.40372E+18"; 6], "time never changes"),
        (["11", "9", "12", "10", "11", "9"], "time goes back and forth"),
    ] {
        let frames = open(timed("time", &times));
        assert!(
            frames.description.contains(reason) && frames.layout.unwrap().time.is_none(),
            "{}",
            frames.description
        );
    }
}

#[test]
fn a_late_label_or_a_comment_on_symmetry_changes_nothing() {
    let rows: String =
        (0..40).map(|row| format!("{},1,0,0,0\n", if row < 30 { "" } else { "walk" })).collect();
    for comment in ["", "# Symmetry 432\n", "# Symmetry: left-right\n"] {
        let frames = super::open(format!("{comment}label,qw,qx,qy,qz\n{rows}"));
        assert_eq!((frames.data.len(), frames.broken_lines, frames.map), (9 * 40, vec![], None));
    }
}

#[test]
fn a_given_order_of_dates_holds_for_dotted_ones_too() {
    use relaxed_denoise::frames::{DateOrder, Layout, Unit, read};
    let step = |dates: [&str; 3], order: Option<DateOrder>| {
        let mut layout = Layout::angle(1, Unit::Degrees).time(Some(0));
        layout.dates = order;
        let file = dates.map(|date| format!("{date};100\n")).concat();
        read(file.as_bytes(), Some(&layout)).unwrap().time_step.unwrap() / 86_400.0
    };
    let firsts = ["03.07.2024", "03.08.2024", "03.09.2024"];
    assert_eq!([step(firsts, None), step(firsts, Some(DateOrder::MonthFirst))], [31.0, 1.0]);
    assert_eq!(step(["24.03.26", "24.03.27", "24.03.28"], Some(DateOrder::YearFirst)), 1.0);
}
