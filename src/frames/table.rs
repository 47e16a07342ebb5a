//! Cuts text into rows and cells. Cells are kept as spans, so that writing can replace them in place.

use std::ops::Range;

use csv_core::{ReadFieldResult, ReaderBuilder};

use super::{cell, unreadable};
use crate::error::Result;
use crate::rank::best_first;

/// Rows that are enough to tell how a file is laid out.
pub const SAMPLE_ROWS: usize = 300;
/// Bounds the memory that a file of nothing but separators can take.
const MOST_CELLS: usize = 48_000_000;

pub struct Row {
    pub line: usize,
    cells: Range<usize>,
}

pub struct Table<'a> {
    pub text: &'a str,
    /// A space stands for any run of white space.
    pub separator: u8,
    /// From the first row of numbers on, without comments.
    pub rows: Vec<Row>,
    /// Empty without a header.
    pub names: Vec<&'a str>,
    /// The usual number of cells, not counting empty ones at the end.
    pub width: usize,
    spans: Vec<Range<u32>>,
}

impl<'a> Table<'a> {
    pub fn split(text: &'a str) -> Result<Self> {
        let mut table = Self::cut(text, choose_separator(text), usize::MAX);
        if table.spans.len() > MOST_CELLS {
            return Err(unreadable(None, format!("the table has more than {MOST_CELLS} cells")));
        }
        let widths = best_first(table.numeric_rows().map(|row| table.filled(row)), |&width| -(width as f64));
        let no_numbers = || unreadable(None, "the file has no rows of two or more numbers");
        table.width = widths.chunk_by(usize::eq).max_by_key(|same| same.len()).ok_or_else(no_numbers)?[0];
        let first = table.first_data_row().ok_or_else(no_numbers)?;

        // A row of units may stand between the names and the numbers, so the more telling row is the header.
        let candidates = (0..first).rev().map(|at| (at + 1, table.names_in(&table.rows[at])));
        let candidates: Vec<_> =
            candidates.filter(|(_, names)| table.could_be_header(names)).take(2).collect();
        let (below_header, names) = candidates
            .into_iter()
            .rev()
            .max_by_key(|(_, names)| super::names::recognised(names))
            .unwrap_or_default();
        table.names = names;
        // A broken first row must be reported, and not passed over as a title.
        let starts_with_number =
            |at: &usize| table.cell(&table.rows[*at], 0).and_then(cell::number).is_some_and(f64::is_finite);
        let first = (below_header..first).find(starts_with_number).unwrap_or(first);
        table.width = table.width.max(table.names.len());
        let rows = std::mem::take(&mut table.rows).into_iter().skip(first);
        table.rows = rows.filter(|row| !table.is_comment(row) && !table.repeats_header(row)).collect();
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

    pub fn numeric_rows(&self) -> impl Iterator<Item = &Row> {
        self.rows.iter().filter(|row| !self.is_comment(row) && self.numbers_in(row) >= 2).take(SAMPLE_ROWS)
    }

    fn numbers_in(&self, row: &Row) -> usize {
        self.cells(row).filter(|cell| cell::number(cell).is_some_and(f64::is_finite)).count()
    }

    /// A title may hold numbers too. But it has words in it and is narrower than the table.
    fn first_data_row(&self) -> Option<usize> {
        let all_values =
            |row: &Row| self.filled(row) > 0 && self.cells(row).all(|cell| cell::time(cell).is_some());
        let is_wide = |row: &Row| {
            self.numbers_in(row) >= 2
                && 2 * self.numbers_in(row)
                    > self.numeric_rows().take(9).map(|row| self.numbers_in(row)).max().unwrap_or(0)
        };
        let is_data = |row: &Row| is_wide(row) || (all_values(row) && row.cells.len() >= self.width);
        self.rows.iter().position(|row| !self.is_comment(row) && is_data(row))
    }

    fn is_comment(&self, row: &Row) -> bool {
        let first = self.cell(row, 0).unwrap_or_default();
        let is_spreadsheet_error = first.ends_with(['!', '?'])
            && !first.contains(|letter: char| letter == ' ' || letter.is_ascii_lowercase());
        let is_marked = ["#", "%", "//", "```"].iter().any(|mark| first.starts_with(mark));
        is_marked && !is_spreadsheet_error && cell::number(first).is_none()
    }

    fn names_in(&self, row: &Row) -> Vec<&'a str> {
        let mut names: Vec<&str> = self.cells(row).take(self.filled(row)).collect();
        if let Some(first) = names.first_mut().filter(|first| first.len() > 1 || self.separator == b' ') {
            *first = first.trim_start_matches(['#', '%', '/', ' ']);
        }
        if self.separator == b' ' {
            names.retain(|name| !name.is_empty() && !name.starts_with(['[', '(']));
        }
        names
    }

    fn could_be_header(&self, names: &[&str]) -> bool {
        let fits = if self.separator == b' ' { names.len() == self.width } else { names.len() >= self.width };
        fits && names.iter().filter(|name| cell::number(name).is_none()).count() * 2 > names.len()
    }

    /// Logs that were joined end to end have their header again in the middle.
    fn repeats_header(&self, row: &Row) -> bool {
        !self.names.is_empty() && self.cells(row).take(self.filled(row)).eq(self.names.iter().copied())
    }

    fn cut(text: &'a str, separator: u8, most_rows: usize) -> Self {
        let mut table =
            Self { text, separator, rows: Vec::new(), names: Vec::new(), width: 0, spans: Vec::new() };
        let (mut line, mut counted, mut row_start) = (1, 0, 0);
        let mut add_cell = |cell: &str, ends_row: bool| {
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
        };
        if separator == b' ' {
            cut_at_spaces(text, &mut add_cell)
        } else {
            cut_at(separator, text, &mut add_cell)
        }
        table
    }
}

/// Calls `add_cell(cell, ends_row)` until that returns false.
fn cut_at_spaces(text: &str, add_cell: &mut impl FnMut(&str, bool) -> bool) {
    for line in text.trim_end_matches('\x1a').split(['\n', '\r']) {
        let mut cells = line.split_whitespace().peekable();
        while let Some(cell) = cells.next() {
            if !add_cell(bare(cell), cells.peek().is_none()) {
                return;
            }
        }
    }
}

fn cut_at(separator: u8, text: &str, add_cell: &mut impl FnMut(&str, bool) -> bool) {
    let text = text.trim_end_matches('\x1a');
    let mut reader = ReaderBuilder::new().delimiter(separator).build();
    let (mut start, mut end, mut unused) = (0, 0, [0; 256]);
    loop {
        let (outcome, consumed, _) = reader.read_field(&text.as_bytes()[end..], &mut unused);
        end += consumed;
        match outcome {
            ReadFieldResult::InputEmpty | ReadFieldResult::OutputFull => {}
            ReadFieldResult::End => return,
            ReadFieldResult::Field { record_end } => {
                let raw = &text[std::mem::replace(&mut start, end)..end];
                let cell = raw
                    .trim_end_matches([char::from(separator), '\r', '\n'])
                    .trim_start_matches(['\r', '\n']);
                // An empty cell's place is before its separator, but after any line ends that lead up to it.
                let cell = if cell.is_empty() && !record_end { &raw[raw.len() - 1..][..0] } else { cell };
                if !add_cell(bare(cell), record_end) {
                    return;
                }
            }
        }
    }
}

fn bare(cell: &str) -> &str {
    let cell = cell.trim();
    cell.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).map_or(cell, str::trim)
}

/// The separator that yields the most numbers and the fewest scraps.
fn choose_separator(text: &str) -> u8 {
    let score = |separator: u8| {
        let table = Table::cut(text, separator, SAMPLE_ROWS);
        let cells = table.numeric_rows().flat_map(|row| table.cells(row));
        let score: f64 =
            cells.map(|cell| cell::number(cell).map_or(-0.25, |value| f64::from(value.is_finite()))).sum();
        // Tabs are white space too, but only they keep empty cells and cells with spaces in them.
        if separator == b'\t' { 1.4 * score } else { score }
    };
    let scored = [b' ', b'|', b',', b';', b'\t'].map(|separator| (score(separator), separator));
    scored.into_iter().max_by(|a, b| a.0.total_cmp(&b.0)).map_or(b',', |(_, separator)| separator)
}
