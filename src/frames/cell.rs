//! Numbers and times as people and spreadsheets write them.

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

/// A number, or in seconds a clock time (`12:30:05.25`) with an optional ISO date before it.
pub fn time(cell: &str) -> Option<f64> {
    number(cell).or_else(|| {
        let (days, clock) = match cell.split_once(['T', ' ']) {
            Some((date, clock)) => (day_number(date)?, clock),
            None => (0, cell),
        };
        let clock = clock.split(['Z', '+', '-', ' ']).next().filter(|clock| clock.contains(':'))?;
        let seconds = clock.split(':').try_fold(0.0, |sum, part| Some(60.0 * sum + number(part)?))?;
        Some(86_400.0 * days as f64 + seconds)
    })
}

fn day_number(date: &str) -> Option<i64> {
    let parts: Vec<i64> =
        date.split(['-', '/']).map(|part| part.parse::<u16>().ok().map(i64::from)).collect::<Option<_>>()?;
    let &[year @ 1000..=9999, month, day] = &parts[..] else { return None };
    // Counting from March puts the leap day last.
    let (year, month) = if month < 3 { (year - 1, month + 9) } else { (year, month - 3) };
    Some(365 * year + year / 4 - year / 100 + year / 400 + (153 * month + 2) / 5 + day)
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

    #[test]
    fn clock_times_run_on_over_a_leap_day() {
        let [before, after] =
            ["2024-02-28T23:59:59.5Z", "2024-03-01 00:00:01"].map(|cell| time(cell).unwrap());
        assert_eq!(after - before, 86_401.5);
    }
}
