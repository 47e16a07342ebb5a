//! Numbers as people and spreadsheets write them.

use super::time::stamp::Stamp;

const NO_VALUE: [&str; 8] = ["", "nan", "-nan", "na", "n/a", "#n/a", "null", "none"];

/// A cell's finite number, or NaN if it says that there is none.
pub fn number(cell: &str) -> Option<f64> {
    if let Ok(value) = cell.parse::<f64>() {
        return (!value.is_infinite()).then_some(value);
    }
    if NO_VALUE.iter().any(|word| cell.eq_ignore_ascii_case(word)) {
        return Some(f64::NAN);
    }
    // A comma at either end is a separator that the split missed.
    if cell.starts_with(',') || cell.ends_with(',') {
        return None;
    }
    let plain = cell.replace('−', "-").replace(['\u{a0}', '\u{202f}'], "");
    let last_mark = plain.chars().rfind(|mark| ",.".contains(*mark));
    let decimal = last_mark.filter(|&mark| plain.matches(mark).count() == 1);
    let (whole, fraction) = decimal.and_then(|mark| plain.split_once(mark)).unwrap_or((&plain, ""));
    if whole.split([',', '.']).skip(1).any(|thousands| thousands.len() != 3) {
        return None;
    }
    let point = if fraction.is_empty() { "" } else { "." };
    format!("{}{point}{fraction}", whole.replace([',', '.'], ""))
        .parse()
        .ok()
        .filter(|value: &f64| value.is_finite())
}

pub fn finite(cell: &str) -> Option<f64> {
    number(cell).filter(|value| value.is_finite())
}

/// Whether a cell is a number, a time or empty, and so no word.
pub fn is_value(cell: &str) -> bool {
    number(cell).is_some() || Stamp::parse(cell).is_some()
}

/// Short enough for a message.
pub fn brief(cell: &str) -> String {
    cell.chars().take(40).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_numbers_in_local_spellings() {
        for (cell, value) in
            [("0,25", 0.25), ("−1,5E-2", -0.015), ("1.305.031,5", 1305031.5), ("1,305,031", 1305031.0)]
        {
            assert_eq!(number(cell), Some(value), "{cell}");
        }
        for cell in ["1,", "1,2,3", "inf", "1e999", "0.5;0.5", "12.03.2024"] {
            assert_eq!(number(cell), None, "{cell}");
        }
    }
}
