//! Writing that can do no harm, to a terminal or to a file.

use std::io::Write;
use std::path::Path;
use std::sync::RwLock;

use anyhow::{Context, Result};
use files::save;
use serde_json::Value;

use crate::input::is_standard;

/// Whether a character could steer a terminal, or turn the text around it.
pub fn is_control(letter: char) -> bool {
    letter.is_control() || matches!(letter, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// Writes control characters out, as in `\n` and `\u{1b}`.
pub fn harmless(text: &str) -> String {
    text.chars()
        .map(
            |letter| {
                if is_control(letter) { letter.escape_default().to_string() } else { letter.to_string() }
            },
        )
        .collect()
}

/// Writes a line to standard error. If that is closed, there is nobody left to tell.
pub fn say(text: &str) {
    let _ = writeln!(std::io::stderr(), "{}", harmless(text));
}

/// JSON itself escapes only the first 32 control characters.
pub fn json_line(value: &Value) -> String {
    let escaped = |letter: char| {
        if is_control(letter) { format!("\\u{:04x}", u32::from(letter)) } else { letter.to_string() }
    };
    value.to_string().chars().map(escaped).collect::<String>() + "\n"
}

/// Writes a file whole, or to standard output for `-`.
pub fn write_whole(path: &Path, content: &[u8]) -> Result<()> {
    if is_standard(path) {
        return Ok(std::io::stdout().write_all(content)?);
    }
    saving(path, || save::write_whole(path, content))
}

/// As [`save::write_result`].
pub fn write_result(source: &Path, read: &[u8], target: &Path, result: &[u8]) -> Result<()> {
    saving(target, || save::write_result(source, read, target, result))
}

/// Each thread that has a draft on the disk holds this for reading. An interrupt waits until it can have it alone.
static DRAFTS: RwLock<()> = RwLock::new(());

fn saving(path: &Path, write: impl FnOnce() -> std::io::Result<()>) -> Result<()> {
    // A stream has no draft, and may wait for its reader for ever.
    let _draft = (!save::is_stream(path)).then(|| {
        #[cfg(unix)]
        hold_interrupts_while_saving();
        DRAFTS.read()
    });
    write().with_context(|| format!("{} could not be written", path.display()))
}

/// Ctrl-C ends the command as it always would, but only once no draft would be left behind.
#[cfg(unix)]
fn hold_interrupts_while_saving() {
    use signal_hook::consts::{SIGINT, SIGTERM};
    static ONCE: std::sync::Once = std::sync::Once::new();
    ONCE.call_once(|| {
        let Ok(mut signals) = signal_hook::iterator::Signals::new([SIGINT, SIGTERM]) else { return };
        std::thread::spawn(move || {
            for signal in signals.forever() {
                let _no_drafts = DRAFTS.write();
                let _ = signal_hook::low_level::emulate_default_handler(signal);
            }
        });
    });
}
