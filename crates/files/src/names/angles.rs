//! Which columns are named like angles, and in which orders their users apply them.

use super::words::all_words;
use super::{Family, Header};
use base::layout::Unit;

/// One way to apply three angles: which of them in turn, about which axes, and who does so.
pub type Order = ([usize; 3], &'static str, &'static str);

/// Three columns that may be Euler angles, with the customary orders first.
pub struct Triple {
    pub columns: [usize; 3],
    pub orders: Vec<Order>,
    /// Each belongs to an axis, so they may be a rotation vector too.
    pub is_vector: bool,
}

/// The names that a field gives to its three angles, and its orders.
type Custom = ([&'static [&'static str]; 3], &'static [Order]);

/// Each has the angles about x, y and z as first, second and third, where that applies.
const CUSTOMS: [Custom; 5] = [
    (
        [&["roll", "bank"], &["pitch", "elevation", "tilt"], &["yaw", "heading", "azimuth", "pan", "hdg"]],
        &[
            ([2, 1, 0], "ZYX", "aircraft: yaw, then pitch, then roll"),
            ([2, 1, 0], "YXZ", "cameras and games, with y up: yaw, then pitch, then roll"),
            ([2, 1, 0], "ZXY", "phones, with y forward: yaw, then pitch, then roll"),
        ],
    ),
    (
        [&["phi"], &["theta"], &["psi"]],
        &[
            ([2, 1, 0], "ZYX", "aircraft: ψ, then θ, then φ"),
            ([0, 1, 2], "ZXZ", "classical mechanics: φ, then θ, then ψ"),
            ([0, 1, 2], "ZYZ", "robots and microscopes: φ, then θ, then ψ"),
        ],
    ),
    (
        [&["beta"], &["gamma"], &["alpha"]],
        &[
            ([2, 0, 1], "ZXY", "phones' browsers: α, then β, then γ"),
            ([2, 0, 1], "ZYX", "aircraft: α, then β, then γ"),
            ([2, 0, 1], "XYZ", "α, then β, then γ"),
            ([2, 0, 1], "ZYZ", "physics: α, then β, then γ"),
            ([2, 0, 1], "ZXZ", "classical mechanics: α, then β, then γ"),
        ],
    ),
    ([&["omega"], &["phi"], &["kappa"]], &[([0, 1, 2], "XYZ", "photogrammetry: ω, then φ, then κ")]),
    ([&["phi1"], &["phi"], &["phi2"]], &[([0, 1, 2], "ZXZ", "crystals (Bunge): φ₁, then Φ, then φ₂")]),
];

/// This is for angles about x, y and z.
const BY_AXIS: [Order; 6] = [
    ([2, 1, 0], "ZYX", "aircraft and robots: about z, then the new y, then the new x"),
    ([0, 1, 2], "XYZ", "motion capture and OpenFace: about x, then the new y, then the new z"),
    ([1, 0, 2], "YXZ", "games: about y, then the new x, then the new z"),
    ([2, 0, 1], "ZXY", "phones and animation: about z, then the new x, then the new y"),
    ([1, 2, 0], "YZX", ""),
    ([0, 2, 1], "XZY", ""),
];
const BEARINGS: [&str; 12] = [
    "heading",
    "hdg",
    "azimuth",
    "bearing",
    "course",
    "cog",
    "compass",
    "wd",
    "wdir",
    "twd",
    "winddir",
    "winddirection",
];
const ANGLES: [&str; 4] = ["yaw", "angle", "twa", "awa"];
/// Words that may follow an angle's name and leave it one. After others, as in `bearing_load`, it may be anything.
const QUALIFIERS: [&str; 12] = [
    "true",
    "mag",
    "magnetic",
    "avg",
    "mean",
    "raw",
    "filtered",
    "over",
    "ground",
    "dir",
    "direction",
    "from",
];
const OTHER_UNITS: [&str; 9] = ["gon", "mrad", "mil", "mils", "arcmin", "arcsec", "cdeg", "mdeg", "revs"];
const PERHAPS_ANGLES: [&str; 11] = [
    "direction",
    "dir",
    "phase",
    "theta",
    "phi",
    "psi",
    "roll",
    "pitch",
    "orientation",
    "rotation",
    "windrichtung",
];

/// Whether the name is of an angle that by custom runs from 0 to a full turn.
pub fn is_bearing(name: &str) -> bool {
    let words = all_words(name);
    let has = |names: &[&str]| words.iter().any(|word| names.contains(&&word[..]));
    has(&BEARINGS) || (has(&["wind", "wave", "current"]) && has(&["dir", "direction", "deg"]))
}

/// The unit of angle that a name states, and whether it is of a rate, an error, another unit or the like.
pub(super) fn quantity(name: &str) -> (Option<Unit>, bool) {
    const DERIVED: [&str; 22] = [
        "rate",
        "speed",
        "vel",
        "velocity",
        "dot",
        "acc",
        "accuracy",
        "gyr",
        "gyro",
        "std",
        "stddev",
        "sd",
        "var",
        "cov",
        "error",
        "err",
        "sigma",
        "dps",
        "lat",
        "latitude",
        "lon",
        "longitude",
    ];
    let words = all_words(name);
    let lower = name.to_ascii_lowercase();
    let has = |names: &[&str]| words.iter().any(|word| names.contains(&&word[..]));
    let is_temperature = words.iter().any(|word| word.starts_with("temp"))
        || words.windows(2).any(|pair| pair[0] == "deg" && "cfk".contains(&pair[1][..]))
        || has(&["degc", "degf"])
        || lower.contains("°c")
        || lower.contains("°f");
    let is_derived = has(&DERIVED)
        || has(&OTHER_UNITS)
        || is_temperature
        || ["/s", "s^-", "/h", "[m]", "(m)"].iter().any(|per| lower.contains(per));
    let is_in_tens =
        has(&["tens"]) || words.windows(3).any(|run| run[..2] == ["10", "s"] && run[2].starts_with("deg"));
    let degrees = (has(&["deg", "degs", "degree", "degrees"]) || name.contains('°'))
        .then_some(if is_in_tens { Unit::TensOfDegrees } else { Unit::Degrees });
    (degrees.or(has(&["rad", "rads", "radian", "radians"]).then_some(Unit::Radians)), is_derived)
}

impl Triple {
    pub fn by_axis(columns: [usize; 3]) -> Self {
        Self { columns, orders: BY_AXIS.to_vec(), is_vector: true }
    }

    /// Angles whose names say nothing: about x, y and z, or applied from left to right.
    pub fn unnamed(columns: [usize; 3]) -> Self {
        let mut orders = vec![
            ([2, 1, 0], "ZYX", "aircraft, in the columns roll, pitch, yaw"),
            ([0, 1, 2], "ZYX", "aircraft, in the columns yaw, pitch, roll"),
        ];
        orders.extend(&BY_AXIS[1..]);
        orders.extend(base::euler::SEQUENCES[2..].iter().map(|&axes| ([0, 1, 2], axes, "")));
        Self { columns, orders, is_vector: true }
    }
}

impl Header {
    pub fn triples(&self) -> Vec<Triple> {
        let mut triples = Vec::new();
        for (names, customary) in CUSTOMS {
            let [first, second, third] = names.map(|names| self.called(names));
            for (stem, column) in first {
                let beside = |others: &[(String, usize)]| {
                    let alike = others.iter().filter(|(own, _)| *own == stem).map(|&(_, other)| other);
                    alike.min_by_key(|other| other.abs_diff(column))
                };
                // A heading is often qualified, as magnetic or true, where its pitch and roll are not.
                let lone = third
                    .iter()
                    .filter(|(own, _)| names[2].len() > 1 && !second.iter().any(|(other, _)| other == own));
                let lone = lone.map(|&(_, other)| other).min_by_key(|other| other.abs_diff(column));
                let (Some(second), Some(third)) = (beside(&second), beside(&third).or(lone)) else {
                    continue;
                };
                let mut orders = customary.to_vec();
                let others = BY_AXIS
                    .iter()
                    .filter(|(turns, axes, _)| !customary.iter().any(|own| (own.0, own.1) == (*turns, axes)));
                orders.extend(others.map(|&(turns, axes, _)| (turns, axes, "")));
                triples.push(Triple { columns: [column, second, third], orders, is_vector: false });
            }
        }
        for family in self.families.iter().filter(|family| self.is_of_angles(family)) {
            let vectors = family.vectors().into_iter().filter_map(|vector| vector.columns.try_into().ok());
            triples.extend(vectors.map(Triple::by_axis));
            triples
                .extend(family.numbered().and_then(|columns| columns.try_into().ok()).map(Triple::unnamed));
        }
        // A name such as `roll_yaw` fits two places.
        triples.retain(|&Triple { columns: [a, b, c], .. }| a != b && b != c && a != c);
        triples
    }

    /// Roll, pitch and yaw or heading by their first letters, as in `euler_h`.
    pub fn triples_by_initials(&self) -> impl Iterator<Item = Triple> {
        self.families.iter().filter_map(|family| {
            let picks = ["h", "y"].into_iter().flat_map(|yaw| family.picks(&["r", "p", yaw]));
            let columns = picks.filter_map(|columns| columns.try_into().ok()).next()?;
            Some(Triple { columns, orders: CUSTOMS[0].1.to_vec(), is_vector: false })
        })
    }

    /// Whether a column's name leaves open that it is an angle by itself.
    pub fn may_be_angle(&self, column: usize) -> bool {
        self.is_derived.get(column) != Some(&true) && !self.is_coordinate(column)
    }

    /// Each column that may be an angle, and whether its name leaves no doubt.
    pub fn named_angles(&self) -> impl Iterator<Item = (usize, bool)> {
        self.words.iter().enumerate().filter(|&(column, _)| !self.is_derived[column]).filter_map(
            |(column, words)| {
                let has = |names: &[&str]| words.iter().any(|word| names.contains(&&word[..]));
                let is_named = is_bearing(&words.join(" ")) || has(&ANGLES);
                let has_unit = self.units[column].is_some();
                let leaves_an_angle = |word: &String| {
                    let lists = [&BEARINGS[..], &ANGLES, &QUALIFIERS];
                    word.len() == 1
                        || word.parse::<u32>().is_ok()
                        || lists.iter().any(|list| list.contains(&&word[..]))
                };
                let ends_so = words.last().is_some_and(leaves_an_angle);
                let is_sure = (is_named && (has_unit || ends_so))
                    || (has_unit && (has(&PERHAPS_ANGLES) || words == &["wind"]));
                (is_named || has(&PERHAPS_ANGLES) || (has_unit && !words.is_empty()))
                    .then_some((column, is_sure))
            },
        )
    }

    /// The columns with one of these names in theirs, each with what is left of its name.
    fn called(&self, names: &[&str]) -> Vec<(String, usize)> {
        let rest = |column: usize| {
            let words = &self.words[column];
            // Inside a word it would be chance, as the pan of "span".
            let stands_alone =
                |name: &&&str| name.len() > 3 || **name == "yaw" || words.iter().any(|word| word == **name);
            let whole = words.concat();
            names
                .iter()
                .filter(stands_alone)
                .find_map(|name| whole.split_once(name).map(|(before, after)| [before, after].concat()))
        };
        (0..self.words.len())
            .filter(|&column| !self.is_derived[column])
            .filter_map(|column| Some((rest(column)?, column)))
            .collect()
    }

    fn is_of_angles(&self, family: &Family) -> bool {
        const STEMS: [&str; 9] = ["euler", "ang", "rot", "orient", "att", "rpy", "ypr", "rvec", "theta"];
        let first = family.members[0].1;
        let is_rotation = family.stem == "r"
            || self.words[first].last().is_some_and(|word| word.len() == 2 && word.starts_with('r'));
        let is_called_so =
            is_rotation || STEMS.iter().any(|stem| family.stem.contains(stem)) || self.units[first].is_some();
        is_called_so
            && !self.is_derived[first]
            && !family.stem.contains("angular")
            && family.quaternions().is_empty()
    }
}
