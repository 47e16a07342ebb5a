//! Turns corrected data codewords into bytes and text.
//!
//! rxing decodes each segment. The loop over segments is ours, because telling a message from a fragment
//! takes the padding, and rxing's text conversion panics on encodings that it does not know.

use rxing::common::{BitSource, ECIStringBuilder};
use rxing::qrcode::common::{Mode, Version};
use rxing::qrcode::cpp_port::decoder::{
    DecodeAlphanumericSegment, DecodeByteSegment, DecodeHanziSegment, DecodeKanjiSegment,
    DecodeNumericSegment,
};

/// Decodes bytes in the encoding with this WHATWG label, unless they are not valid in it.
pub type TextDecoder = fn(&str, &[u8]) -> Option<String>;

pub struct Message {
    pub bytes: Vec<u8>,
    pub text: Option<String>,
    /// Nothing but padding follows the message.
    pub padded: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Charset {
    Undeclared,
    /// By its Extended Channel Interpretation number.
    Declared(u32),
    Implied(&'static str),
}

/// `None` unless the codewords hold at least one segment, and all are whole.
pub fn parse(codewords: &[u8], version: &Version, decoder: TextDecoder) -> Option<Message> {
    let mut bits = BitSource::new(codewords);
    let (mut declared, mut gs1) = (None, false);
    let mut runs: Vec<(Charset, Vec<u8>)> = Vec::new();
    while bits.available() >= 4 {
        let mode = Mode::forBits(bits.readBits(4).ok()? as u8).ok()?;
        match mode {
            Mode::TERMINATOR => break,
            Mode::ECI => declared = Some(Charset::Declared(read_eci(&mut bits)?)),
            Mode::STRUCTURED_APPEND => _ = bits.readBits(16).ok()?,
            Mode::FNC1_FIRST_POSITION => gs1 = true,
            Mode::FNC1_SECOND_POSITION => gs1 = bits.readBits(8).map(|_| true).ok()?,
            _ => {
                let mut bytes = read_segment(&mut bits, mode, version)?;
                if gs1 && mode == Mode::ALPHANUMERIC {
                    let parts: Vec<_> = str::from_utf8(&bytes)
                        .ok()?
                        .split("%%")
                        .map(|part| part.replace('%', "\x1d"))
                        .collect();
                    bytes = parts.join("%").into_bytes();
                }
                let charset = declared.unwrap_or(match mode {
                    Mode::KANJI => Charset::Implied("shift_jis"),
                    Mode::HANZI => Charset::Implied("gb18030"),
                    _ => Charset::Undeclared,
                });
                match runs.last_mut() {
                    Some((last, run)) if *last == charset => run.append(&mut bytes),
                    _ => runs.push((charset, bytes)),
                }
            }
        }
    }
    let padded = codewords[codewords.len() - bits.available() / 8..]
        .iter()
        .all(|byte| [0x00, 0xec, 0x11].contains(byte));
    let bytes: Vec<u8> = runs.iter().flat_map(|(_, run)| run).copied().collect();
    // Some encoders store stretches of UTF-8 as Kanji, where that is shorter.
    let unmarked_utf8 =
        str::from_utf8(&bytes).ok().filter(|text| declared.is_none() && runs.len() > 1 && is_readable(text));
    let text = unmarked_utf8
        .map(str::to_owned)
        .or_else(|| runs.iter().map(|(charset, run)| decode(*charset, run, decoder)).collect());
    (!runs.is_empty()).then_some(Message { bytes, text, padded })
}

fn read_eci(bits: &mut BitSource) -> Option<u32> {
    let first = bits.readBits(8).ok()?;
    match (first as u8).leading_ones() {
        0 => Some(first),
        extra @ (1 | 2) => {
            Some((first & 0x7f >> extra) << (8 * extra) | bits.readBits(8 * extra as usize).ok()?)
        }
        _ => None,
    }
}

fn read_segment(bits: &mut BitSource, mode: Mode, version: &Version) -> Option<Vec<u8>> {
    const GB2312_SUBSET: u32 = 1;
    let decode = match mode {
        Mode::NUMERIC => DecodeNumericSegment,
        Mode::ALPHANUMERIC => DecodeAlphanumericSegment,
        Mode::BYTE => DecodeByteSegment,
        Mode::KANJI => DecodeKanjiSegment,
        Mode::HANZI if bits.readBits(4).ok()? == GB2312_SUBSET => DecodeHanziSegment,
        _ => return None,
    };
    let count = bits.readBits(mode.getCharacterCountBits(version).into()).ok()?;
    let mut segment = ECIStringBuilder::default();
    decode(bits, count, &mut segment).ok()?;
    Some(segment.bytes().to_vec())
}

fn decode(charset: Charset, bytes: &[u8], decoder: TextDecoder) -> Option<String> {
    let utf8 = || str::from_utf8(bytes).ok().map(str::to_owned);
    let latin1 = || Some(bytes.iter().map(|&byte| char::from(byte)).collect::<String>());
    match charset {
        Charset::Implied(label) => decoder(label, bytes),
        Charset::Declared(0 | 2) => {
            Some(bytes.iter().map(|&byte| codepage_437::CP437_CONTROL.decode(byte)).collect())
        }
        Charset::Declared(1 | 3) => latin1(),
        Charset::Declared(26) => utf8(),
        Charset::Declared(eci @ 4..=18) => decoder(&format!("iso-8859-{}", eci - 2), bytes),
        Charset::Declared(eci) => decoder(label(eci)?, bytes),
        Charset::Undeclared => {
            // Accented Latin letters stand alone between ASCII ones, where Japanese comes in runs.
            let japanese = || decoder("shift_jis", bytes).filter(|text| has_japanese_run(text));
            let readable = |text: Option<String>| text.filter(|text| is_readable(text));
            readable(utf8()).or_else(|| readable(japanese())).or_else(|| readable(latin1()))
        }
    }
}

fn label(eci: u32) -> Option<&'static str> {
    Some(match eci {
        20 => "shift_jis",
        21 => "windows-1250",
        22 => "windows-1251",
        23 | 27 | 170 => "windows-1252",
        24 => "windows-1256",
        25 => "utf-16be",
        28 => "big5",
        29 | 31 | 32 => "gb18030",
        30 => "euc-kr",
        33 => "utf-16le",
        _ => return None,
    })
}

fn has_japanese_run(text: &str) -> bool {
    text.split(|letter: char| letter.is_ascii()).any(|run| run.chars().count() >= 2)
}

/// Control characters other than white space and the separators of GS1 mark binary data.
fn is_readable(text: &str) -> bool {
    text.chars().all(|letter| !letter.is_control() || "\t\n\r\x04\x1c\x1d\x1e".contains(letter))
}
