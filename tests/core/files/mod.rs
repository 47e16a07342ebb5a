mod angles;
mod bodies;
mod columns;
mod copies;
mod decoys;
mod logs;
mod marks;
mod rows;
mod vendors;

use nalgebra::{Quaternion, UnitQuaternion};
use proptest::prelude::*;
use relaxed_denoise::frames::{Frames, Layout, read, to_json, write};
use relaxed_denoise::{Error, Graph, Model};

use crate::support::{cases, largest_difference, seeded, test};

/// No turn, a quarter turn about z, and a third of a turn about (1, 1, 1); column by column.
const TURNS: [f64; 27] = [
    1., 0., 0., 0., 1., 0., 0., 0., 1., 0., 1., 0., -1., 0., 0., 0., 0., 1., 0., 1., 0., 0., 0., 1., 1., 0.,
    0.,
];
const CLEAN: &str =
    "time,qw,qx,qy,qz,note\n0.5,1.0,0,0,0,ok\n1.5,0.7071068,0,0,0.7071068,ok\n2.5,0.5,0.5,0.5,0.5,ok\n";

fn open(file: impl AsRef<[u8]>) -> Frames {
    read(file.as_ref(), None)
        .unwrap_or_else(|error| panic!("{error}\n{}", String::from_utf8_lossy(file.as_ref())))
}

#[track_caller]
fn assert_turns(file: impl AsRef<[u8]>) {
    let frames = open(&file);
    assert!(largest_difference(&frames.data, &TURNS) < 1e-6, "{}", String::from_utf8_lossy(file.as_ref()));
    assert_eq!(
        (frames.graph, frames.d, frames.k, frames.node_weights, frames.edge_weights),
        (Graph::Path { length: 3 }, 3, 3, None, None)
    );
}

fn refusal(file: &str) -> String {
    read(file.as_bytes(), None).unwrap_err().to_string()
}

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

/// [`CLEAN`] as people and programs really save it.
fn spellings() -> Vec<Vec<u8>> {
    let texts = [
        CLEAN.to_owned(),
        format!("\u{feff}{CLEAN}"),
        CLEAN.replace('\n', "\r\n"),
        CLEAN.replace('\n', "\r"),
        CLEAN.trim_end().to_uppercase(),
        CLEAN.replace(',', ";").replace('.', ","),
        CLEAN.replace(',', "\t").replace("ok", "run 2"),
        CLEAN.replace(',', "   "),
        CLEAN.replace(',', ", "),
        CLEAN.replace('\n', ",,\n"),
        CLEAN.replace('\n', "\n\n,,,,,\n"),
        CLEAN.replace(",ok", ",\"two\nlines, and \"\"quotes\"\"\""),
        format!("\"{}\"", CLEAN.trim_end().replace(',', "\",\"").replace('\n', "\"\n\"").replace('.', ",")),
        format!("sep=,\nRun 12, sensor 3, 2024\n\n{CLEAN}# the end\n"),
        CLEAN.replacen('\n', "\ns,-,-,-,-,text\n", 1),
        CLEAN.replacen('\n', "\n-,-,-,-,-,\n", 1),
        format!("```csv\n{CLEAN}```\n"),
        CLEAN
            .replace("\n0.5", "\n2024-05-01 23:59:59.5")
            .replace("\n1.5", "\n2024-05-02 00:00:00.5")
            .replace("\n2.5", "\n2024-05-02 00:00:01.5"),
    ];
    let legacy = CLEAN.replace("note", "Gr\u{fc}\u{df}e").chars().map(|letter| letter as u8).collect();
    let wide = [utf16(&format!("\u{feff}{CLEAN}"), u16::to_le_bytes), utf16(CLEAN, u16::to_be_bytes), legacy];
    texts.into_iter().map(String::into_bytes).chain(wide).collect()
}

#[test]
fn a_file_as_people_save_it_reads_like_a_clean_one() {
    spellings().into_iter().for_each(assert_turns);
}

#[test]
fn the_three_trajectory_formats() {
    assert_turns("# run 1\n1 9 9 9 0 0 0 1\n2 9 9 9 0 0 0.7071068 0.7071068\n3 9 9 9 0.5 0.5 0.5 0.5\n");
    assert_turns("1 0 0 9 0 1 0 9 0 0 1 9\n0 -1 0 9 1 0 0 9 0 0 1 9\n0 0 1 9 1 0 0 9 0 1 0 9\n");
    let row = |at: u64, q: &str| {
        format!("{},9,9,9,{q}{}\n", 1_403_715_524_907_143_168 + 5_000_000 * at, ",0.1".repeat(9))
    };
    let rows = [row(0, "1,0,0,0"), row(1, "0.7071068,0,0,0.7071068"), row(2, "0.5,0.5,0.5,0.5")].concat();
    let axes = |stem: &str| ["x", "y", "z"].map(|axis| format!(", {stem}_{axis} [m s^-1]")).concat();
    assert_turns(format!(
        "#timestamp{}, q_RS_w []{}{}{}{}\n{rows}",
        axes("p_RS_R"),
        axes("q_RS"),
        axes("v_RS_R"),
        axes("b_w_RS_S"),
        axes("b_a_RS_S")
    ));
    assert_turns(rows);
}

#[test]
fn columns_are_matched_by_name_and_signs_and_norms_change_nothing() {
    assert_turns("Z,yaw,X,W,pitch,Y\n0,5,0,-1.002,5,0\n-0.708,5,0,-0.708,5,0\n0.499,5,0.499,0.499,5,0.499\n");
    assert_turns("x,y,z,pose.orientation.x,pose.orientation.y,pose.orientation.z,pose.orientation.w\n1,2,3,0,0,0,1\n1,2,3,0,0,1,1e0\n1,2,3,.6,.6,.6,.6\n".replace("0,0,1,1e0", "0,0,0.8,8e-1"));
    assert_turns("x,y,z,w,x,y,z\n5,5,5,1,0,0,0\n5,5,5,.7,0,0,.7\n5,5,5,.5,.5,.5,.5\n");
    assert_turns(
        "r11,r21,r31,r12,r22,r32,r13,r23,r33\n1,0,0,0,1,0,0,0,1\n0,1,0,-1,0,0,0,0,1\n0,1,0,0,0,1,1,0,0\n",
    );
}

#[test]
fn directions_and_general_matrices() {
    let shape_and_data =
        |file: &str| Some(open(file)).map(|frames| (frames.d, frames.k, frames.data)).unwrap();
    assert_eq!(shape_and_data("t,dx,dy,dz\n0,0,0,1\n1,0,1.02,0\n"), (3, 1, vec![0., 0., 1., 0., 1., 0.]));
    assert_eq!(shape_and_data("ux,uy,uz,vx,vy,vz\n0,0,1,1,0,0\n"), (3, 2, vec![0., 0., 1., 1., 0., 0.]));
    assert_eq!(
        shape_and_data("x_1_1,x_1_2,x_2_1,x_2_2,x_3_1,x_3_2\n1.1,0.2,0.1,0.8,0.3,-0.1\n"),
        (3, 2, vec![1.1, 0.1, 0.3, 0.2, 0.8, -0.1])
    );
    assert_eq!(shape_and_data("0.6 0.8 0 0.8 -0.6 0\n"), (3, 2, vec![0.6, 0.8, 0., 0.8, -0.6, 0.]));
}

#[test]
fn a_matrix_of_one_column_is_a_direction() {
    assert_eq!(open("m00,m10\n0.6,0.8\n").data, [0.6, 0.8]);
}

#[test]
fn empty_rows_are_missing_and_uneven_times_weight_the_edges() {
    let frames = open(
        "t,qw,qx,qy,qz\n0,1,0,0,0\n1,,,,\n2,NaN,nan,NAN,NaN\n2,1,0,0,0\n6,0,0,0,0\n5,1,0,0,0\n5.000001,1,0,0,0\n",
    );
    assert_eq!(frames.node_weights.unwrap(), [1., 0., 0., 1., 0., 1., 1.]);
    assert_eq!(frames.edge_weights.unwrap(), [1., 1., 1., 0.25, 1., 10.]);
    assert_eq!(open("w,x,y,z\n1,0,0,0\n,,,\n\n1,0,0,0\n,,,\n").node_weights.unwrap(), [1., 0., 1.]);
}

#[test]
fn what_is_ambiguous_is_asked() {
    let file = b"0,0,0,1\n0,0,0.7071068,0.7071068\n0.5,0.5,0.5,0.5\n";
    let Err(Error::Ambiguous { question, choices }) = read(file, None) else { panic!("it guessed") };
    assert!(question.contains("scalar part comes first or last"));
    assert_eq!(choices[1].layout, Layout::quaternion([3, 0, 1, 2]));
    assert!(largest_difference(&read(file, Some(&choices[1].layout)).unwrap().data, &TURNS) < 1e-6);

    assert!(refusal("q0,q1,q2,q3\n1,0,0,0\n").contains("first or last"));
    assert!(
        refusal("aw,ax,ay,az,bw,bx,by,bz\n1,0,0,0,1,0,0,0\n")
            .contains("Several sets of columns hold quaternions")
    );
    assert!(refusal("t,x,y,z,Roll,Pitch,Yaw\n0,4,5,6,10,20,30\n").contains("in which order"));
    assert!(refusal("10,20,30\n11,21,31\n").contains("could be Euler angles"));
}

#[test]
fn a_broken_row_is_reported_with_its_line() {
    let broken =
        |row: &str| refusal(&format!("A title\r\n\r\n{}{row}\r\n9,1,0,0,0,ok", CLEAN.replace('\n', "\r\n")));
    assert_eq!(
        broken("3.5,1,0,O,0,ok"),
        "line 7: qy is \"O\", but must be a number below 1e30, NaN or empty"
    );
    assert_eq!(broken("3.5,1,0"), "line 7: this row has 3 cells, but the table has 6 columns");
    assert_eq!(broken("3,5,1,0,0,0,ok"), "line 7: this row has 7 cells, but the table has 6 columns");
    assert_eq!(
        broken("3.5,10,0,0,0,ok"),
        "line 7: this quaternion has length 10.000, but the others have 1.000"
    );
    assert_eq!(broken("noon,1,0,0,0,ok"), "line 7: time is \"noon\", but must be a number or a clock time");
    assert_eq!(
        broken("#DIV/0!,1,0,0,0,ok"),
        "line 7: time is \"#DIV/0!\", but must be a number or a clock time"
    );
    assert!(refusal(&CLEAN.replace("0.5,1.0,0,0,0", "0.5,x")).starts_with("line 2:"));
    assert_eq!(refusal(""), "the file has no rows of numbers");
    assert!(refusal("PK\x03\x04").contains("save the table in it as CSV"));
}

#[test]
fn writing_changes_the_orientation_cells_and_nothing_else() {
    let file = "Lauf 1\r\nZeit;qx;qy;qz;qw;Notiz\r\n1403715524907143168;0;0;0;-1,0;=A1\r\n\r\n1403715524907143169;;;;;\"a;b\"\r\n1403715524907143170; 0,5 ;0,5;0,5;0,5;";
    let expected = "Lauf 1\r\nZeit;qx;qy;qz;qw;Notiz\r\n1403715524907143168;0,000000000;0,000000000;0,000000000;-1,000000000;=A1\r\n\r\n\
        1403715524907143169;0,000000000;0,000000000;-0,707106781;-0,707106781;\"a;b\"\r\n1403715524907143170; 0,500000000 ;0,500000000;0,500000000;0,500000000;";
    assert_eq!(String::from_utf8(write(file.as_bytes(), None, &TURNS).unwrap()).unwrap(), expected);
}

#[test]
fn version_1_of_the_json_format_opens_whole() {
    let file = include_str!("../../fixtures/frames-v1.json");
    let frames = open(file);
    assert_eq!(frames.graph, Graph::Edges { nodes: 3, edges: vec![[0, 1], [2, 1]] });
    assert_eq!((frames.d, frames.k, &frames.data[..]), (2, 1, &[1.0, 0.0, 0.0, 0.0, 0.6, -0.8][..]));
    assert_eq!(
        (frames.node_weights.as_deref(), frames.edge_weights.as_deref()),
        (Some(&[1.0, 0.0, 2.0][..]), Some(&[0.5, 1.0][..]))
    );
    assert_eq!(to_json(&frames.problem(Model::StiefelTv, 1.0).unwrap()), file);
    assert_eq!(
        refusal(&file.replace("\"version\":1", "\"version\":2")),
        "the JSON file's version is 2, but must be 1"
    );
    assert_eq!(
        refusal(&file.replace("[2,1]", "[3,1]")),
        "graph.edges[1] is [3, 1], but must be two nodes from 0 to 2"
    );
}

#[test]
fn whole_numbers_in_json_may_have_a_decimal_point() {
    let file = include_str!("../../fixtures/frames-v1.json");
    let floats = file
        .replace(":1,", ":1.0,")
        .replace(":2,", ":2e0,")
        .replace(":3,", ":3.0,")
        .replace("[2,1]", "[2.0,1.0]");
    assert!(floats.contains("\"version\":1.0"));
    assert_eq!(open(floats), open(file));
    assert!(refusal(&file.replace("\"d\":2", "\"d\":2.5")).contains("2.5 is no whole number"));
    assert!(refusal(&file.replace("\"version\":1", "\"version\":1.5")).contains("version is 1.5"));
}

#[test]
fn other_formats_are_refused_by_name_with_what_to_export() {
    let colmap = "1 1 0 0 0 2 3 4 1 a.png\n5.5 6.5 -1 7.5 8.5 2\n2 1 0 0 0 2 3 4 1 b.png\n5.5 6.5 -1\n";
    for (file, name) in [
        (colmap.as_bytes(), "COLMAP"),
        (b"# Image list with two lines of data per image:\n1 1 0 0 0 2 3 4 1 a.png\n\n", "COLMAP"),
        (b"VERTEX_SE3:QUAT 0 1 2 3 0 0 0 1\n", "g2o"),
        (b"HIERARCHY\nROOT Hips\n{\n}\nMOTION\n1 0 0 0\n", "BVH"),
        (b"\x93NUMPY\x01\x00", ".npy"),
        (br#"{"frames": [{"transform_matrix": [[1, 0, 0, 0]]}]}"#, "NeRF"),
    ] {
        let message = read(file, None).unwrap_err().to_string();
        assert!(message.contains(name) && message.contains("; export"), "{message}");
    }
}

/// Edits that keep most of a file intact reach far more of the reader than random bytes do.
fn mutated_files() -> impl Strategy<Value = Vec<u8>> {
    let mut files = spellings();
    files.extend(
        [
            &include_bytes!("../../fixtures/frames-v1.json")[..],
            b"m00 m01 m10 m11 x_1 x_2\n1 0 0 1 1 0\n",
            b"0 0 0 1 0 0 0 1\n1 0 0 1 0 0 0 1",
        ]
        .map(Vec::from),
    );
    let byte = prop_oneof![any::<u8>(), prop::sample::select(&b",;\t \n\r\"#-.e0919[]wxyz"[..])];
    (
        prop::sample::select(files),
        prop::collection::vec((any::<prop::sample::Index>(), 0..4usize, prop::option::of(byte)), 1..6),
    )
        .prop_map(|(mut file, edits)| {
            for (place, removed, inserted) in edits {
                let start = place.index(file.len() + 1);
                file.splice(start..(start + removed).min(file.len()), inserted);
            }
            file
        })
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn what_is_written_to_a_table_is_read_back(
        file in prop::sample::select(spellings()),
        turns in prop::collection::vec([-1.0..1.0, -1.0..1.0, -1.0..1.0, 0.1..1.0f64], 3),
    ) {
        let matrix = |&q: &[f64; 4]| UnitQuaternion::from_quaternion(Quaternion::from(q)).to_rotation_matrix().matrix().as_slice().to_vec();
        let solution: Vec<f64> = turns.iter().flat_map(matrix).collect();
        let written = write(&file, None, &solution).unwrap();
        prop_assert!(largest_difference(&open(&written).data, &solution) < 1e-8);
        prop_assert_eq!(&written[..12], &file[..12]);
    }

    #[test]
    fn what_is_written_as_json_is_read_back(case in cases(Model::StiefelTv, &[(2, 1), (4, 3)])) {
        let frames = open(to_json(&case.problem()));
        prop_assert_eq!((frames.graph, frames.data, frames.node_weights, frames.edge_weights), (case.graph, case.data, case.node_weights, case.edge_weights));
    }
}

proptest! {
    #![proptest_config(seeded(5000))]

    #[test]
    fn a_damaged_file_is_refused_or_gives_a_problem_that_can_be_written_back(file in mutated_files()) {
        if let Ok(frames) = read(&file, None) {
            prop_assert!(frames.problem(Model::StiefelTv, 1.0).is_ok());
            prop_assert!(write(&file, None, &frames.data).is_ok());
        }
    }
}
