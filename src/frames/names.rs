//! What the names in a header say about their columns.

use super::layout::Layout;

/// Wider tables are searched only this far.
const MOST_COLUMNS: usize = 5000;

/// Columns whose names differ only in a label, such as the x of `quat_x` or the 12 of `r12`.
type Family = Vec<(String, usize)>;

pub struct Header {
    words: Vec<Vec<String>>,
    families: Vec<Family>,
}

/// How many columns of a row belong to a family. That tells a row of names from a row of units.
pub fn recognised(names: &[&str]) -> usize {
    let header = Header::new(names);
    [header.quaternions(), header.matrices(), header.vectors()]
        .iter()
        .flatten()
        .map(|layout| layout.columns.len())
        .sum()
}

impl Header {
    pub fn new(names: &[&str]) -> Self {
        let words: Vec<Vec<String>> = names.iter().take(MOST_COLUMNS).map(|name| words(name)).collect();
        let mut families: Vec<((bool, String), Family)> = Vec::new();
        for (column, words) in words.iter().enumerate() {
            for (leading, parts) in [(false, trailing_label(words)), (true, leading_label(words))] {
                let Some((stem, label)) = parts else { continue };
                let key = (leading, stem);
                match families.iter_mut().find(|(known, _)| *known == key) {
                    Some((_, family)) => family.push((label, column)),
                    None => families.push((key, vec![(label, column)])),
                }
            }
        }
        let families = families.into_iter().map(|(_, family)| family).collect();
        Self { words, families }
    }

    pub fn time(&self) -> Option<usize> {
        let named = |wanted: &dyn Fn(&str) -> bool| {
            self.words.iter().position(|words| words.iter().any(|word| wanted(word)))
        };
        let alone = |names: &[&str]| {
            self.words.iter().position(|words| {
                words.first().is_some_and(|word| names.contains(&&word[..]))
                    && words.last().is_some_and(|word| !"xyz".contains(&word[..]))
            })
        };
        named(&|word| word.starts_with("time") || word.ends_with("time") || word.ends_with("stamp"))
            .or_else(|| alone(&["t", "ts", "sec", "secs", "seconds", "ms", "millis", "zeit", "temps"]))
    }

    pub fn has_euler_angles(&self) -> bool {
        const ANGLES: [&str; 12] = [
            "roll", "pitch", "yaw", "heading", "azimuth", "euler", "phi", "theta", "psi", "alpha", "beta",
            "gamma",
        ];
        self.words
            .iter()
            .filter(|words| words.iter().any(|word| ANGLES.iter().any(|angle| word.starts_with(angle))))
            .count()
            >= 2
    }

    pub fn quaternions(&self) -> Vec<Layout> {
        let spellings = [["w", "x", "y", "z"], ["r", "i", "j", "k"], ["w", "i", "j", "k"]];
        let found = self
            .families
            .iter()
            .filter_map(|family| spellings.iter().find_map(|labels| pick(family, labels)));
        found.filter_map(|columns| Some(Layout::quaternion(columns.try_into().ok()?))).collect()
    }

    pub fn vectors(&self) -> Vec<Layout> {
        let found = self
            .families
            .iter()
            .filter_map(|family| pick(family, &["x", "y", "z"]).or_else(|| pick(family, &["x", "y"])));
        found.map(Layout::direction).collect()
    }

    /// Families numbered by one index, in order: `q0` to `q3`, or `v1` to `v6`.
    pub fn numbered(&self) -> Vec<Vec<usize>> {
        let in_order = |family: &Family| {
            let labels = |first: usize| {
                (first..first + family.len()).map(|index| index.to_string()).collect::<Vec<_>>()
            };
            pick(family, &labels(0)).or_else(|| pick(family, &labels(1)))
        };
        self.families.iter().filter(|family| family.len() > 1).filter_map(in_order).collect()
    }

    /// Families numbered by row and column. Of a pose, the rotation is taken.
    pub fn matrices(&self) -> Vec<Layout> {
        let matrix = |family: &Family| {
            let indices = |label: &str| {
                let (row, column) = label
                    .split_once('_')
                    .or_else(|| label.split_at_checked(1).filter(|_| label.len() == 2))?;
                row.parse::<u8>().ok().zip(column.parse::<u8>().ok())
            };
            let entries: Vec<((u8, u8), usize)> =
                family.iter().filter_map(|(label, column)| Some((indices(label)?, *column))).collect();
            let (first, last) = (entries.iter().min()?.0, entries.iter().max()?.0);
            let (d, k) = (usize::from(last.0 - first.0) + 1, usize::from(last.1.checked_sub(first.1)?) + 1);
            let (d, k) =
                if (d, k) == (3, 4) || ((d, k) == (4, 4) && self.is_pose(family)) { (3, 3) } else { (d, k) };
            let cell = |at: usize| {
                let wanted = (first.0 + (at / k) as u8, first.1 + (at % k) as u8);
                entries.iter().find(|(indices, _)| *indices == wanted).map(|&(_, column)| column)
            };
            let columns = (0..d * k).map(cell).collect::<Option<Vec<_>>>().filter(|_| k <= d && d > 1)?;
            Some(Layout::matrix(columns, k))
        };
        self.families.iter().filter_map(matrix).collect()
    }

    fn is_pose(&self, family: &Family) -> bool {
        self.words[family[0].1].iter().any(|word| ["t", "pose", "transform"].contains(&&word[..]))
    }
}

/// The columns with these labels. Where a label repeats, the one nearest to the first label's is meant.
fn pick(family: &Family, labels: &[impl AsRef<str>]) -> Option<Vec<usize>> {
    let nearest = |label: &str, to: usize| {
        let columns = family.iter().filter(|(own, _)| own == label).map(|&(_, column)| column);
        columns.min_by_key(|column| column.abs_diff(to))
    };
    let anchor = nearest(labels[0].as_ref(), 0)?;
    let has_all = |start: usize| {
        (labels.iter().enumerate()).all(|(at, label)| nearest(label.as_ref(), start + at) == Some(start + at))
    };
    if has_all(anchor) {
        return Some((anchor..anchor + labels.len()).collect());
    }
    labels.iter().map(|label| nearest(label.as_ref(), anchor)).collect()
}

/// The name in lower case, cut at punctuation and around digits, without units in brackets.
fn words(name: &str) -> Vec<String> {
    let mut words = Vec::new();
    for (at, part) in name.split(['[', ']', '(', ')']).enumerate() {
        let is_label = part.chars().all(|letter| letter.is_ascii_digit() || letter == ',')
            || ["w", "x", "y", "z"].contains(&&part.to_ascii_lowercase()[..]);
        if at % 2 == 0 || is_label {
            let letters = part.to_ascii_lowercase().into_bytes();
            let runs = letters.chunk_by(|a, b| {
                a.is_ascii_alphabetic() == b.is_ascii_alphabetic() && a.is_ascii_digit() == b.is_ascii_digit()
            });
            words.extend(
                runs.filter(|run| run[0].is_ascii_alphanumeric())
                    .map(|run| String::from_utf8_lossy(run).into_owned()),
            );
        }
    }
    words
}

fn trailing_label(words: &[String]) -> Option<(String, String)> {
    let digits = words
        .iter()
        .rev()
        .take(2)
        .take_while(|word| word.starts_with(|letter: char| letter.is_ascii_digit()))
        .count();
    if digits > 0 {
        let (stem, indices) = words.split_at(words.len() - digits);
        return Some((stem.concat(), indices.join("_")));
    }
    let mut stem = words.concat();
    if let Some(rest) = stem.strip_suffix("real").or_else(|| stem.strip_suffix("scalar")) {
        return Some((rest.to_owned(), "w".to_owned()));
    }
    let label = stem.pop()?.to_string();
    Some((stem, label))
}

/// As in `x_quat` or `w2`.
fn leading_label(words: &[String]) -> Option<(String, String)> {
    let (label, stem) = words.split_first().filter(|(label, stem)| label.len() == 1 && !stem.is_empty())?;
    Some((stem.concat(), label.clone()))
}
