//! Puts the question that an ambiguous table raises, and answers it from the flags.

use std::collections::HashMap;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use anyhow::Result;
use relaxed_denoise::frames::{Choice, Layout};
use relaxed_denoise::{Error, limits};

use crate::columns::{Columns, numbers_of};
use crate::input;

#[derive(clap::Args)]
pub struct Reading {
    /// Which of the first ambiguous file's readings to take, from 1. It holds for the other files that offer it
    #[arg(long)]
    reading: Option<NonZeroUsize>,
    /// The columns that tell several bodies apart, by name or by number from 1. Each body is then cleaned by itself
    #[arg(long, value_delimiter = ',', value_name = "COLUMN")]
    by: Vec<String>,
    #[command(flatten)]
    pub columns: Columns,
}

/// What the pipes gave that had to be read ahead, since they cannot be read again.
pub type ReadAhead<'a> = HashMap<&'a Path, Result<Vec<u8>>>;

/// The outcome of some work, or the lines of the question that stands in its way.
type Answered<T> = std::result::Result<T, Vec<String>>;

impl Reading {
    /// The layout that `--reading` stands for. Each file lists its likeliest reading first, so one number could mean
    /// another reading in each.
    pub fn chosen<'a>(
        &self,
        files: &'a [PathBuf],
        force: bool,
        read_ahead: &mut ReadAhead<'a>,
    ) -> Option<Layout> {
        let at = self.reading?.get() - 1;
        let choices = files.iter().find_map(|file| {
            let bytes = input::read(file, limits::FILE_BYTES);
            let outcome = bytes.as_ref().ok().and_then(|bytes| self.layout(bytes, force).ok());
            if !input::is_regular(file) {
                read_ahead.insert(file, bytes);
            }
            match outcome {
                Some(Err(Error::Ambiguous { choices, .. })) => Some(choices),
                _ => None,
            }
        });
        Some(choices?.get(at)?.layout.clone())
    }

    /// Does the `work` under the layout that the file and the flags settle.
    pub fn under_layout<T>(
        &self,
        bytes: &[u8],
        force: bool,
        chosen: Option<&Layout>,
        work: &dyn Fn(Option<&Layout>) -> Result<T, Error>,
    ) -> Result<Answered<T>> {
        // Most files raise no question, and are then parsed only once.
        if chosen.is_none() && self.by.is_empty() && !force {
            match work(self.columns.layout(bytes)?.as_ref()) {
                Err(Error::Ambiguous { .. }) => {}
                outcome => return Ok(Ok(outcome?)),
            }
        }
        let layout = match self.layout(bytes, force)? {
            Err(Error::Ambiguous { question, choices }) => {
                match choices.iter().find(|choice| Some(&choice.layout) == chosen) {
                    Some(choice) => Some(choice.layout.clone()),
                    None => return Ok(Err(ask(bytes, question, &choices, true))),
                }
            }
            settled => settled?,
        };
        match work(layout.as_ref()) {
            // Only the likeliest reading was searched for bodies, and the one that was chosen may show some.
            Err(Error::Ambiguous { question, choices }) => Ok(Err(ask(bytes, question, &choices, false))),
            outcome => Ok(Ok(outcome?)),
        }
    }

    /// The outer error is the flags', and the inner one the file's.
    fn layout(&self, bytes: &[u8], force: bool) -> Result<Result<Option<Layout>, Error>> {
        let by = if self.by.is_empty() { force.then(Vec::new) } else { Some(numbers_of(&self.by, bytes)?) };
        Ok(files::layout_of(bytes, self.columns.layout(bytes)?.as_ref(), by.as_deref()))
    }
}

/// `--reading` answers only the first question, so the choices of a second are not `listed`.
fn ask(bytes: &[u8], question: String, choices: &[Choice], listed: bool) -> Vec<String> {
    let offers = (1..).zip(choices).filter(|(_, choice)| listed && choice.is_offered);
    let flags = offers.map(|(number, choice)| format!("--reading {number}  {}", choice.label));
    let bodies = choices.iter().find_map(|choice| choice.layout.by.as_ref()?.first().copied()).map(|column| {
        let names = files::column_names(bytes).unwrap_or_default();
        let is_plain = |name: &&String| {
            name.chars().all(|letter| letter.is_alphanumeric() || letter == '_')
                && names.iter().filter(|other| other == name).count() == 1
        };
        let name = names.get(column).filter(is_plain).cloned().unwrap_or_else(|| (column + 1).to_string());
        format!("Or give --by {name} to clean each body apart and write them all back, or --force to take them for one.")
    });
    [question].into_iter().chain(flags).chain(bodies).collect()
}
