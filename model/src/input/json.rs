//! JSON files, which are known by what they hold and never by their names.

use serde::de::DeserializeOwned;

use super::decode_text;
use crate::Error;

/// Whether a file starts as a JSON object does, in any encoding that is read.
pub(super) fn is_object(bytes: &[u8]) -> bool {
    let is_filler = |byte: &&u8| b"\0\t\n\r \xBB\xBF\xEF\xFE\xFF".contains(byte);
    let mut start = bytes.iter().filter(|it| !is_filler(it));
    // A text grid may start with a brace too, but then with no quote after it.
    start.next() == Some(&b'{') && matches!(start.next(), Some(b'"' | b'}' | b'/' | b'\''))
}

/// The file's contents, and a warning if its encoding had to be guessed.
pub(super) fn parse<T: DeserializeOwned>(bytes: &[u8]) -> Result<(T, Option<String>), Error> {
    let decoded = decode_text(bytes)?;
    let value = serde_json::from_str(&decoded.text).map_err(|fault| {
        let (line, column, text) = (fault.line(), fault.column(), fault.to_string());
        let cause = text.trim_end_matches(&format!(" at line {line} column {column}"));
        let cause: String = cause.chars().take(200).collect();
        let kind = if fault.is_data() { "" } else { "not valid JSON: " };
        Error::new(format!("{kind}{cause}")).at(format!("line {line}, column {column}"))
    })?;
    Ok((value, decoded.warning))
}
