//! Finds the rows and cells of a table. Cells are kept as spans, so that writing can replace them in place.

mod cut;
mod heading;

use std::ops::Range;

use super::{cell, unreadable};
use base::error::{Result, invalid};
use base::limits;
use base::order::best_first;

/// Rows that are enough to tell how a file is laid out.
pub const SAMPLE_ROWS: usize = 300;
/// Bounds the memory that a file of nothing but separators can take.
const MOST_CELLS: usize = 48_000_000;
/// The first row of numbers is sought among this many lines.
const MOST_LINES_ABOVE: usize = 100_000;

pub struct Row {
    pub line: usize,
    cells: Range<usize>,
}

#[derive(Default)]
pub struct Table<'a> {
    pub text: &'a str,
    /// A space stands for any run of white space.
    pub separator: u8,
    /// The rows run from the first row of numbers on, and leave out comments.
    pub rows: Vec<Row>,
    /// Empty without a header.
    pub names: Vec<String>,
    /// Empty without a row of units.
    pub units: Vec<&'a str>,
    /// The usual number of cells, not counting empty ones at the end.
    pub width: usize,
    /// A row with fewer cells has lost one, since nearly all others have a number there.
    pub least_cells: usize,
    /// OpenSim's `.sto`, with tabs between quaternions and commas within them.
    holds_packed_quaternions: bool,
    spans: Vec<Range<u32>>,
}

impl<'a> Table<'a> {
    pub fn split(text: &'a str) -> Result<Self> {
        refuse_too_many_lines(text)?;
        let is_opensim =
            text.lines().take(20).any(|line| line.trim().eq_ignore_ascii_case("DataType=Quaternion"));
        let separators = if is_opensim { b"\t," } else { choose_separator(text) };
        let mut table =
            Self { holds_packed_quaternions: is_opensim, ..Self::cut(text, separators, usize::MAX) };
        if table.spans.len() > MOST_CELLS {
            return Err(unreadable(None, format!("the table has more than {MOST_CELLS} cells")));
        }
        let numeric = table.numeric_rows();
        let widths = best_first(numeric.iter().map(|row| table.filled(row)), |&width| -(width as f64));
        let no_numbers = || unreadable(None, why_no_numbers(text));
        let width = widths.chunk_by(usize::eq).max_by_key(|same| same.len()).ok_or_else(no_numbers)?[0];
        let first = table.first_data_row(&numeric, width).ok_or_else(no_numbers)?;
        table.width = width;

        let heading = table.heading(first)?;
        // A broken first row must be reported, and not passed over as a title.
        let is_data = |at: &usize| {
            let row = &table.rows[*at];
            let starts_with_value = table
                .cell(row, 0)
                .is_some_and(|text| cell::is_value(text) && text.contains(char::is_numeric));
            let is_mostly_numbers = table.filled(row) == width && 2 * table.numbers_in(row) >= width;
            (starts_with_value || is_mostly_numbers) && !table.numbers_the_columns(row)
        };
        let first = (heading.end..first).find(is_data).unwrap_or(first);
        table.width = width.max(heading.names.len());
        table.names = heading.names;
        table.units = heading.units;
        let mut rows = std::mem::take(&mut table.rows);
        let body = rows.split_off(first);
        // Logs that were joined end to end have their header again in the middle.
        let is_repeated = |row: &Row| {
            let is_same = |earlier: &Row| {
                table.cells(row).take(table.filled(row)).eq(table.cells(earlier).take(table.filled(earlier)))
            };
            table.filled(row) > 0 && rows.iter().rev().take(20).any(is_same)
        };
        table.rows = body.into_iter().filter(|row| !table.is_comment(row) && !is_repeated(row)).collect();
        table.refuse_second_header()?;
        table.least_cells = table.count_least_cells();
        Ok(table)
    }

    pub fn span(&self, row: &Row, column: usize) -> Option<Range<usize>> {
        self.spans[row.cells.clone()].get(column).map(|span| span.start as usize..span.end as usize)
    }

    pub fn cell(&self, row: &Row, column: usize) -> Option<&'a str> {
        self.span(row, column).map(|span| &self.text[span])
    }

    pub fn cells(&self, row: &Row) -> impl Iterator<Item = &'a str> {
        (0..row.cells.len()).filter_map(|column| self.cell(row, column))
    }

    /// The number of cells up to the last that is not empty.
    pub fn filled(&self, row: &Row) -> usize {
        self.spans[row.cells.clone()].iter().rposition(|span| !span.is_empty()).map_or(0, |last| last + 1)
    }

    pub fn column_name(&self, column: usize) -> String {
        let name = self.names.get(column).filter(|name| !name.is_empty());
        name.map_or_else(|| format!("column {}", column + 1), |name| name.chars().take(60).collect())
    }

    /// The first few names, for a sentence.
    pub fn column_list(&self, columns: &[usize]) -> String {
        let names: Vec<String> = columns.iter().take(12).map(|&column| self.column_name(column)).collect();
        let numbers: Option<Vec<&str>> = names.iter().map(|name| name.strip_prefix("column ")).collect();
        let numbers = numbers.filter(|numbers| numbers.len() > 1);
        let list =
            numbers.map_or_else(|| names.join(", "), |numbers| format!("columns {}", numbers.join(", ")));
        list + if columns.len() > 12 { ", …" } else { "" }
    }

    /// The rows that have something in them, and this text in this column.
    pub fn rows_with(&self, only: Option<&(usize, String)>) -> Vec<&Row> {
        let is_wanted = |row: &&Row| only.is_none_or(|(column, text)| self.cell(row, *column) == Some(text));
        self.rows.iter().filter(|row| self.filled(row) > 0).filter(is_wanted).collect()
    }

    pub fn numbers_in(&self, row: &Row) -> usize {
        self.cells(row).filter_map(cell::finite).count()
    }

    fn count_least_cells(&self) -> usize {
        let rows = self.rows_with(None);
        let is_always_there = |&column: &usize| {
            let has_number =
                rows.iter().take(9).any(|row| self.cell(row, column).and_then(cell::finite).is_some());
            has_number && 10 * rows.iter().filter(|row| row.cells.len() <= column).count() <= rows.len()
        };
        if self.separator == b' ' {
            self.width
        } else {
            (0..self.width).rfind(is_always_there).map_or(0, |last| last + 1)
        }
    }

    /// The first rows with several numbers, unless nearly all have a single one, as beside a date.
    fn numeric_rows(&self) -> Vec<&Row> {
        let rows = self.rows.iter().filter(|row| !self.is_comment(row));
        let with_one: Vec<&Row> =
            rows.clone().filter(|row| self.numbers_in(row) > 0).take(SAMPLE_ROWS).collect();
        let with_more: Vec<&Row> = rows.filter(|row| self.numbers_in(row) > 1).take(SAMPLE_ROWS).collect();
        if 10 * with_more.len() < with_one.len() { with_one } else { with_more }
    }

    /// A title or a row of serial numbers holds numbers too. But it is narrow, or has words where the table has
    /// numbers.
    fn first_data_row(&self, numeric: &[&Row], width: usize) -> Option<usize> {
        let typical: Vec<&Row> = numeric.iter().copied().filter(|row| self.filled(row) == width).collect();
        let is_word = |row: &Row, column| self.cell(row, column).is_some_and(|text| !cell::is_value(text));
        let holds_words =
            |column| 2 * typical.iter().filter(|row| is_word(row, column)).count() > typical.len();
        let usual = typical.iter().take(9).map(|row| self.numbers_in(row)).max()?;
        let is_wide = |row: &Row| 2 * self.numbers_in(row) > usual;
        let is_data = |row: &Row| {
            let has_width = is_wide(row) || (self.filled(row) > 0 && row.cells.len() >= width);
            let is_title = || (0..width).any(|column| is_word(row, column) && !holds_words(column));
            let is_header = || self.numbers_in(row) == 0 && (0..width).any(|column| is_word(row, column));
            has_width && !is_header() && !is_title() && !self.numbers_the_columns(row)
        };
        let rows = || self.rows.iter().map(|row| Some(row).filter(|row| !self.is_comment(row)));
        rows()
            .take(MOST_LINES_ABOVE)
            .position(|row| row.is_some_and(is_data))
            .or_else(|| rows().position(|row| row.is_some_and(is_wide)))
    }

    /// The header `0,1,2,…` of a data frame without names.
    fn numbers_the_columns(&self, row: &Row) -> bool {
        let labels = || self.cells(row).skip_while(|text| text.is_empty());
        labels().zip(0..).all(|(text, index)| text.parse() == Ok(index))
            && (labels().count() > 3 || (labels().count() == 3 && self.text.contains('.')))
    }

    fn is_comment(&self, row: &Row) -> bool {
        let first = self.cell(row, 0).unwrap_or_default();
        let is_spreadsheet_error = first.ends_with(['!', '?'])
            && !first.contains(|letter: char| letter == ' ' || letter.is_ascii_lowercase());
        let is_marked = ["#", "%", "//", "```"].iter().any(|mark| first.starts_with(mark));
        is_marked && !is_spreadsheet_error && cell::number(first).is_none()
    }

    fn cut(text: &'a str, separators: &[u8], most_rows: usize) -> Self {
        let mut table = Self { text, separator: separators[0], ..Self::default() };
        let mut line = 1;
        let mut counted = 0;
        let mut row_start = 0;
        cut::cut(text, separators, &mut |cell, ends_row| {
            let start = cell.as_ptr().addr() - text.as_ptr().addr();
            if table.spans.len() == row_start {
                let passed = &text[std::mem::replace(&mut counted, start)..start];
                line += passed.matches('\n').count() + passed.matches('\r').count()
                    - passed.matches("\r\n").count();
            }
            table.spans.push(start as u32..(start + cell.len()) as u32);
            if ends_row {
                table.rows.push(Row {
                    line,
                    cells: std::mem::replace(&mut row_start, table.spans.len())..table.spans.len(),
                });
            }
            table.rows.len() < most_rows && table.spans.len() <= MOST_CELLS
        });
        table
    }
}

/// A spreadsheet that expects another separator takes each line for one cell, and saves it in quotes.
fn why_no_numbers(text: &str) -> &'static str {
    let is_one_cell = |line: &str| {
        let inside = line.trim().strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
        inside.is_some_and(|inside| inside.split([',', ';', '\t', ' ']).filter_map(cell::finite).count() > 1)
    };
    if text.split(['\n', '\r']).take(SAMPLE_ROWS).any(is_one_cell) {
        "each line is one cell in quotes; remove the quotes around the lines, or save the table again with its columns apart"
    } else {
        "the file has no rows of numbers"
    }
}

/// Each row takes dozens of bytes, however short its text is. So the lines are counted before any is stored.
fn refuse_too_many_lines(text: &str) -> Result<()> {
    let most = limits::NODES + MOST_LINES_ABOVE;
    if text.len() < 2 * most {
        return Ok(());
    }
    match text.as_bytes().split(|byte| b"\n\r".contains(byte)).filter(|line| !line.is_empty()).count() {
        lines if lines > most => {
            Err(invalid("the number of rows", lines, format_args!("at most {}", limits::NODES)))
        }
        _ => Ok(()),
    }
}

/// The separator that yields the most numbers and the fewest scraps.
fn choose_separator(text: &str) -> &'static [u8] {
    let score = |separator: &[u8]| {
        let table = Table::cut(text, separator, SAMPLE_ROWS);
        let worth = |text: &str| match cell::number(text) {
            Some(value) => f64::from(value.is_finite()),
            None if cell::is_value(text) => 0.0,
            None => -0.25,
        };
        let row_worth = |row: &&Row| table.cells(row).map(worth).sum::<f64>().max(0.01);
        let score: f64 = table.numeric_rows().iter().map(row_worth).sum();
        // Tabs are white space too, but only they keep empty cells and cells with spaces in them.
        if separator == b"\t" { 1.4 * score } else { score }
    };
    let scored = [b" ", b"|", b",", b";", b"\t"].map(|separator| (score(separator), separator));
    scored.into_iter().max_by(|a, b| a.0.total_cmp(&b.0)).map_or(b",", |(_, separator)| separator)
}
