//! What the names in a header propose. Only the numbers can confirm it.

mod angles;
mod words;

pub use self::angles::{Triple, is_bearing};
pub use self::words::all_words;
use self::words::{leading_label, trailing_label, words};
use base::layout::{Layout, Unit};

/// Wider tables are searched only this far.
const MOST_COLUMNS: usize = 5000;
const QUATERNION_LABELS: [[&str; 4]; 3] = [["w", "x", "y", "z"], ["r", "i", "j", "k"], ["w", "i", "j", "k"]];

/// Columns whose names differ only in a label, such as the x of `quat_x` or the 12 of `r12`.
pub struct Family {
    pub stem: String,
    members: Vec<(String, usize)>,
}

pub struct Header {
    words: Vec<Vec<String>>,
    /// What each column's name or the row below it says.
    units: Vec<Option<Unit>>,
    /// The columns that are angles per time, or otherwise no angles themselves.
    is_derived: Vec<bool>,
    pub families: Vec<Family>,
}

/// How many columns of a row mean something to us. That tells a row of names from a row of units.
pub fn recognised(names: &[&str]) -> usize {
    let header = Header::new(names, &[]);
    let labelled = header.families.iter().map(|family| {
        family.vectors().len() + family.quaternions().len() + usize::from(family.grid().is_some())
    });
    3 * labelled.sum::<usize>()
        + 2 * header.named_angles().filter(|angle| angle.1).count()
        + header.times().len()
}

pub fn name_a_rotation(names: &[&str]) -> bool {
    Header::new(names, &[])
        .families
        .iter()
        .any(|family| !family.quaternions().is_empty() || family.grid().is_some())
}

impl Header {
    pub fn new(names: &[impl AsRef<str>], units: &[&str]) -> Self {
        let mut header =
            Self { words: Vec::new(), units: Vec::new(), is_derived: Vec::new(), families: Vec::new() };
        let mut is_leading = Vec::new();
        for (column, name) in names.iter().take(MOST_COLUMNS).enumerate() {
            let name = name.as_ref();
            let below = units.get(column).unwrap_or(&"");
            let words = words(name);
            let (unit, is_derived) = angles::quantity(&format!("{name} {below}"));
            for (leading, parts) in [(false, trailing_label(&words)), (true, leading_label(&words))] {
                let Some((stem, label)) = parts else { continue };
                let mut known = header.families.iter_mut().zip(&is_leading);
                match known.find(|(family, kind)| family.stem == stem && **kind == leading) {
                    Some((family, _)) => family.members.push((label, column)),
                    None => {
                        header.families.push(Family { stem, members: vec![(label, column)] });
                        is_leading.push(leading);
                    }
                }
            }
            header.words.push(words);
            header.units.push(unit);
            header.is_derived.push(is_derived);
        }
        header.families.retain(|family| family.members.len() > 1);
        header
    }

    /// The likeliest first.
    pub fn times(&self) -> Vec<usize> {
        const ALONE: [&str; 17] = [
            "t",
            "ts",
            "sec",
            "secs",
            "seconds",
            "ms",
            "millis",
            "micros",
            "milliseconds",
            "zeit",
            "temps",
            "date",
            "datum",
            "epoch",
            "utc",
            "elapsed",
            "tiempo",
        ];
        let is_time =
            |words: &[String]| words.iter().any(|word| word.contains("time") || word.ends_with("stamp"));
        let is_alone = |words: &[String]| {
            words.first().is_some_and(|word| ALONE.contains(&&word[..]))
                && words.last().is_some_and(|word| !"xyz".contains(&word[..]) && word.parse::<u8>().is_err())
        };
        let columns = self.columns_with(&is_time).chain(self.columns_with(&is_alone));
        // The T of "degT" stands for true north.
        columns.filter(|&column| !self.holds_nanoseconds(column) && self.units[column].is_none()).collect()
    }

    /// Xsens counts its samples, and may leave its clock empty.
    pub fn packet_counter(&self) -> Option<usize> {
        self.columns_with(&|words| words.concat() == "packetcounter").next()
    }

    /// The second half of a ROS time.
    pub fn holds_nanoseconds(&self, column: usize) -> bool {
        let ends_in = |column: usize, ends: &[&str]| {
            self.words
                .get(column)
                .and_then(|words| words.last())
                .is_some_and(|word| ends.contains(&&word[..]))
        };
        ends_in(column, &["nsec", "nsecs", "nanosec"]) && ends_in(column.wrapping_sub(1), &["sec", "secs"])
    }

    pub fn splits_the_time(&self) -> bool {
        let parts = ["year", "yy", "month", "day", "dd", "hour", "hh", "minute"];
        self.columns_with(&|words| parts.contains(&&words.concat()[..])).count() > 1
    }

    /// Whether a column may say which of several bodies a row belongs to.
    pub fn may_identify(&self, column: usize) -> bool {
        const NAMES: [&str; 17] = [
            "id", "sensor", "device", "body", "name", "imu", "marker", "segment", "joint", "tag", "node",
            "address", "subject", "object", "tracker", "station", "mac",
        ];
        self.words.get(column).is_some_and(|words| {
            words.iter().any(|word| NAMES.iter().any(|name| word.starts_with(name) || word.ends_with("id")))
        })
    }

    /// A gravity vector is the orientation's view of the vertical.
    pub fn gravity(&self) -> impl Iterator<Item = usize> {
        self.columns_with(&|words| words.iter().any(|word| word.starts_with("grav")))
    }

    /// Gives those that these columns state.
    pub fn units(&self, columns: &[usize]) -> Vec<Unit> {
        Unit::ALL
            .into_iter()
            .filter(|&unit| columns.iter().any(|&column| self.units.get(column) == Some(&Some(unit))))
            .collect()
    }

    /// Whether the name is one of x, y and z, and so stands for a vector unless it says otherwise.
    pub fn is_coordinate(&self, column: usize) -> bool {
        self.families.iter().flat_map(Family::vectors).any(|vector| vector.columns.contains(&column))
    }

    fn columns_with(&self, test: &dyn Fn(&[String]) -> bool) -> impl Iterator<Item = usize> {
        (0..self.words.len()).filter(move |&column| test(&self.words[column]))
    }
}

impl Family {
    pub fn quaternions(&self) -> Vec<Layout> {
        let mut found = QUATERNION_LABELS.iter().map(|labels| self.picks(labels));
        let picks = found.find(|picks| !picks.is_empty()).unwrap_or_default();
        picks.into_iter().filter_map(|columns| Some(Layout::quaternion(columns.try_into().ok()?))).collect()
    }

    pub fn is_called_a_quaternion(&self) -> bool {
        self.stem.ends_with('q')
            || ["quat", "orient", "rot", "att"].iter().any(|word| self.stem.contains(word))
    }

    pub fn is_an_increment(&self) -> bool {
        self.stem == "dq"
            || self.stem.ends_with("inc")
            || self.stem.ends_with("incq")
            || self.stem.contains("delta")
    }

    /// A quaternion's three columns and the label of the fourth, if that is all there is.
    pub fn lacking_part(&self) -> Option<(Vec<usize>, &'static str)> {
        let has = |label: &str| self.members.iter().any(|(own, _)| own == label);
        let mut absent = QUATERNION_LABELS[0].into_iter().filter(|label| !has(label));
        let lacking = absent.next().filter(|_| absent.next().is_none() && self.members.len() == 3)?;
        (self.stem.ends_with('q') || self.stem.contains("quat")).then(|| (self.columns(), lacking))
    }

    pub fn vectors(&self) -> Vec<Layout> {
        let found = Some(self.picks(&["x", "y", "z"])).filter(|picks| !picks.is_empty());
        found.unwrap_or_else(|| self.picks(&["x", "y"])).into_iter().map(Layout::direction).collect()
    }

    /// Positions and raw readings are often near unit length by chance.
    pub fn is_measured(&self) -> bool {
        ["p", "t", "a", "g", "m"].contains(&&self.stem[..])
            || ["pos", "trans", "loc", "acc", "vel", "mag", "gyr"].iter().any(|word| self.stem.contains(word))
    }

    /// The columns in order, if one index numbers them: `q0` to `q3`, or `v1` to `v6`.
    pub fn numbered(&self) -> Option<Vec<usize>> {
        let from = |first: usize| {
            let column = |index: usize| {
                self.members.iter().find(|(label, _)| label.parse() == Ok(index)).map(|&(_, column)| column)
            };
            (first..first + self.members.len()).map(column).collect::<Option<_>>()
        };
        from(0).or_else(|| from(1))
    }

    /// The columns row by row and the width, if a row and a column number them all.
    pub fn grid(&self) -> Option<(Vec<usize>, usize)> {
        let indices = |label: &str| {
            let (row, column) =
                label.split_once('_').or_else(|| label.split_at_checked(1).filter(|_| label.len() == 2))?;
            row.parse::<u8>().ok().zip(column.parse::<u8>().ok())
        };
        let numbered =
            self.members.iter().filter(|(label, _)| label.starts_with(|first: char| first.is_ascii_digit()));
        let entries: Vec<((u8, u8), usize)> =
            numbered.map(|(label, column)| Some((indices(label)?, *column))).collect::<Option<_>>()?;
        let (first, last) = (entries.iter().min()?.0, entries.iter().max()?.0);
        let (d, k) = (usize::from(last.0 - first.0) + 1, usize::from(last.1.checked_sub(first.1)?) + 1);
        let cell = |at: usize| {
            let wanted = (first.0 + (at / k) as u8, first.1 + (at % k) as u8);
            entries.iter().find(|(indices, _)| *indices == wanted).map(|&(_, column)| column)
        };
        (d > 1 && d * k == entries.len())
            .then(|| (0..d * k).map(cell).collect::<Option<Vec<_>>>())?
            .map(|columns| (columns, k))
    }

    fn columns(&self) -> Vec<usize> {
        self.members.iter().map(|&(_, column)| column).collect()
    }

    /// Every run of members that has each of these labels. Where labels repeat, as in `X Y Z W X Y Z`, those in
    /// order are meant, with the scalar part at either end. In `X X Y Y Z Z` the first of each belong together.
    fn picks(&self, labels: &[&str]) -> Vec<Vec<usize>> {
        let members: Vec<_> = self.members.iter().filter(|(label, _)| labels.contains(&&label[..])).collect();
        let pick = |run: &[&(String, usize)]| {
            labels
                .iter()
                .map(|label| run.iter().find(|(own, _)| own == label).map(|(_, column)| *column))
                .collect::<Option<Vec<usize>>>()
        };
        let mut picks: Vec<Vec<usize>> = members.windows(labels.len()).filter_map(pick).collect();
        let is_in_order = |pick: &Vec<usize>| {
            pick.is_sorted() || (pick.len() == 4 && pick[1..].is_sorted() && pick[0] > pick[3])
        };
        if picks.iter().any(is_in_order) {
            picks.retain(is_in_order);
        }
        if picks.is_empty() {
            let nth = |count: usize| {
                let of_label = |label: &&str| members.iter().filter(|(own, _)| own == label).nth(count);
                labels.iter().map(|label| Some(of_label(label)?.1)).collect::<Option<Vec<usize>>>()
            };
            picks.extend((0..).map_while(nth));
        }
        picks
    }
}
