//! JSON files, which are known by what they hold and never by their names.

use std::fmt;

use serde::de::{Deserialize, DeserializeOwned, Deserializer, MapAccess, SeqAccess, Visitor};

use super::limits;
use super::text::{decode_text, tidy};
use crate::Error;

/// Any JSON value.
#[derive(Clone, Debug)]
pub(crate) enum Json {
    Null,
    Flag(bool),
    Number(f64),
    Text(String),
    List(Vec<Json>),
    Object(Vec<(String, Json)>),
}

impl Json {
    /// An object's members. Any other value has none.
    pub(crate) fn entries(&self) -> &[(String, Self)] {
        if let Self::Object(members) = self { members } else { &[] }
    }

    pub(crate) fn get(&self, key: &str) -> Option<&Self> {
        self.entries().iter().find(|it| it.0 == key).map(|it| &it.1)
    }
}

/// A plain value with no quotes, and nothing for the others.
impl fmt::Display for Json {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Flag(flag) => flag.fmt(f),
            Self::Number(number) => number.fmt(f),
            Self::Text(text) => text.fmt(f),
            _ => Ok(()),
        }
    }
}

impl<'de> Deserialize<'de> for Json {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Any;
        macro_rules! plain {
            ($($method:ident($value:ident: $type:ty) => $json:expr;)*) => {
                $(fn $method<E>(self, $value: $type) -> Result<Json, E> { Ok($json) })*
            };
        }
        impl<'de> Visitor<'de> for Any {
            type Value = Json;

            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str("a value of at most 64 bits")
            }

            plain! {
                visit_bool(it: bool) => Json::Flag(it);
                visit_i64(it: i64) => Json::Number(it as f64);
                visit_u64(it: u64) => Json::Number(it as f64);
                visit_f64(it: f64) => Json::Number(it);
                visit_str(it: &str) => Json::Text(it.into());
            }

            fn visit_unit<E>(self) -> Result<Json, E> {
                Ok(Json::Null)
            }

            fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<Json, A::Error> {
                std::iter::from_fn(|| items.next_element().transpose())
                    .collect::<Result<_, _>>()
                    .map(Json::List)
            }

            fn visit_map<A: MapAccess<'de>>(self, mut members: A) -> Result<Json, A::Error> {
                std::iter::from_fn(|| members.next_entry().transpose())
                    .collect::<Result<_, _>>()
                    .map(Json::Object)
            }
        }
        deserializer.deserialize_any(Any)
    }
}

/// Whether `word` is in a file, in any encoding that is read. It is far quicker than parsing.
pub(crate) fn mentions(bytes: &[u8], word: &str) -> bool {
    match std::str::from_utf8(bytes) {
        Ok(text) if !text.contains('\0') => text.contains(word),
        _ => decode_text(bytes).is_ok_and(|it| it.text.contains(word)),
    }
}

/// Whether a file starts as a JSON object does, in any encoding that is read.
pub(crate) fn is_object(bytes: &[u8]) -> bool {
    let is_filler = |byte: &&u8| b"\0\t\n\r \xBB\xBF\xEF\xFE\xFF".contains(byte);
    let mut start = bytes.iter().filter(|it| !is_filler(it));
    // A text grid may start with a brace too, but then with no quote after it.
    start.next() == Some(&b'{') && matches!(start.next(), Some(b'"' | b'}' | b'/' | b'\''))
}

/// The file's contents, and a warning if its encoding had to be guessed. Comments and trailing
/// commas are allowed, since people write these files by hand.
pub(crate) fn parse<T: DeserializeOwned>(bytes: &[u8]) -> Result<(T, Option<String>), Error> {
    let decoded = decode_text(bytes)?;
    check_depth(&decoded.text)?;
    let value = json5::from_str(&decoded.text).map_err(|fault| {
        let text = fault.to_string();
        let place = fault.position().map(|it| format!(" at {it}")).unwrap_or_default();
        let cause: String = tidy(text.trim_end_matches(&place)).chars().take(200).collect();
        let error = Error::new(cause.replace("EOF parsing", "the file ends inside this"));
        match fault.position() {
            Some(at) => error.at(format!("line {}, column {}", at.line + 1, at.column + 1)),
            None => error,
        }
    })?;
    Ok((value, decoded.warning))
}

/// The parser takes a stack frame for each open bracket.
fn check_depth(text: &str) -> Result<(), Error> {
    let (bytes, mut at, mut depth) = (text.as_bytes(), 0, 0usize);
    let after = |from: usize, end: &[&str]| {
        let is_end = |&it: &usize| end.iter().any(|end| bytes[it..].starts_with(end.as_bytes()));
        (from..bytes.len()).find(is_end).unwrap_or(bytes.len())
    };
    while at < bytes.len() {
        match bytes[at..] {
            [b'[' | b'{', ..] => depth += 1,
            [b']' | b'}', ..] => depth = depth.saturating_sub(1),
            [b'/', b'/', ..] => at = after(at, &["\n", "\u{2028}", "\u{2029}"]),
            [b'/', b'*', ..] => at = after(at + 2, &["*/"]) + 1,
            [quote @ (b'"' | b'\''), ..] => {
                at += 1;
                while at < bytes.len() && bytes[at] != quote {
                    at += 1 + usize::from(bytes[at] == b'\\');
                }
            }
            _ => {}
        }
        if depth > limits::JSON_DEPTH {
            let cause = format!("brackets nest deeper than the limit of {}", limits::JSON_DEPTH);
            return Err(Error::new(cause).at(format!("line {}", text[..at].split('\n').count())));
        }
        at += 1;
    }
    Ok(())
}
