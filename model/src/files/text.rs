//! Text as people save and spell it. Every reader of text decodes it here.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use unicode_normalization::UnicodeNormalization;

use crate::{Error, bail, ensure};

/// A text file's contents.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Decoded {
    /// With no byte-order mark, `\n` ending each line, and accents composed.
    pub text: String,
    /// Says so, if the encoding had to be guessed.
    pub warning: Option<String>,
}

/// Decodes UTF-8, UTF-16, or the code page that an XML declaration names. Anything else is taken
/// for Windows-1252, with a warning.
pub fn decode_text(bytes: &[u8]) -> Result<Decoded, Error> {
    if bytes.starts_with(b"\xFF\xFE\0\0") || bytes.starts_with(b"\0\0\xFE\xFF") {
        bail!("UTF-32 is not read; save the file as UTF-8");
    }
    let mut warning = None;
    let encoding = match (marked_encoding(bytes), std::str::from_utf8(bytes)) {
        (Some(encoding), _) => encoding,
        // Editors re-save as UTF-8 and leave the declaration; other text is never valid by chance.
        (None, Ok(_)) => UTF_8,
        (None, Err(fault)) => declared_encoding(bytes)?.unwrap_or_else(|| {
            let line = bytes[..fault.valid_up_to()].split(|&byte| byte == b'\n').count();
            warning = Some(format!(
                "line {line}: not UTF-8, so read as Windows-1252; \
                 save the file as UTF-8 if its accents come out wrong"
            ));
            WINDOWS_1252
        }),
    };
    let (text, malformed) = encoding.decode_with_bom_removal(bytes);
    ensure!(!text.contains('\0'), "not a text file, nor a PNG, BMP or GIF picture");
    // 0x1A is the end-of-file mark of DOS tools.
    let mut text = text.trim_start_matches('\u{FEFF}').trim_end_matches('\u{1A}').to_owned();
    if text.contains('\r') {
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n");
    }
    if malformed {
        let line = text.split('\u{FFFD}').next().unwrap_or_default().split('\n').count();
        let cause = format!("not valid {}; save the file as UTF-8", encoding.name());
        return Err(Error::new(cause).at(format!("line {line}")));
    }
    if !text.is_ascii() {
        text = text.nfc().collect();
    }
    Ok(Decoded { text, warning })
}

/// The encoding that a byte-order mark names, or UTF-16 by the zero half of its first letter.
fn marked_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    match (Encoding::for_bom(bytes), bytes) {
        (Some((encoding, _)), _) => Some(encoding),
        (None, [1..=255, 0, ..]) => Some(UTF_16LE),
        (None, [0, 1..=255, ..]) => Some(UTF_16BE),
        _ => None,
    }
}

/// The code page in `<?xml … encoding="…"?>`.
fn declared_encoding(bytes: &[u8]) -> Result<Option<&'static Encoding>, Error> {
    let head = String::from_utf8_lossy(&bytes[..bytes.len().min(200)]);
    let declaration = head.trim_start().strip_prefix("<?xml").and_then(|it| it.split("?>").next());
    let label = declaration.and_then(|it| it.split_once("encoding")?.1.split(['"', '\'']).nth(1));
    let Some(label) = label else { return Ok(None) };
    match Encoding::for_label_no_replacement(label.as_bytes()) {
        Some(encoding) => Ok(Some(encoding).filter(|it| it.output_encoding() != UTF_8)),
        None => {
            let cause = format!("the encoding {label:?} is not known; save the file as UTF-8");
            Err(Error::new(cause).at("line 1"))
        }
    }
}

/// `; did you mean "x"?` for the closest of `known`, or nothing if none is close to `word`.
pub fn did_you_mean<'a>(word: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    closest(word, &mut known.into_iter())
}

fn closest(word: &str, known: &mut dyn Iterator<Item = &str>) -> String {
    let word = word.to_lowercase();
    let slips = word.len().div_ceil(3).min(3);
    let alike = known.filter(|it| it.len() < 100 && it.len().abs_diff(word.len()) <= slips);
    let scored = alike.map(|it| (strsim::osa_distance(&word, &it.to_lowercase()), it));
    match scored.min() {
        Some((distance, closest)) if distance <= slips => format!("; did you mean {closest:?}?"),
        _ => String::new(),
    }
}

/// A name without stray spaces: none around it, and one plain space between its words.
pub fn tidy(name: &str) -> String {
    name.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// A user's text in quotes for a message: on one line, and cut short if it is long.
pub(crate) fn quote(text: &str) -> String {
    let mut shown: String = text.chars().take(80).collect();
    if shown.len() < text.len() {
        shown.push('…');
    }
    let escape = |c: char| if c.is_control() { c.escape_debug().collect() } else { c.to_string() };
    format!("\"{}\"", shown.chars().map(escape).collect::<String>())
}
