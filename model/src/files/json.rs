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
    /// A list of one or more whole numbers of 32 bits, such as a layer's tiles, in an eighth of the room.
    Numbers(Vec<u32>),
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
                let mut numbers = Vec::new();
                while let Some(item) = items.next_element()? {
                    match item {
                        Json::Number(it) if f64::from(it as u32) == it => numbers.push(it as u32),
                        _ => {
                            let first = numbers.into_iter().map(|it| Json::Number(it.into()));
                            let rest = std::iter::from_fn(|| items.next_element().transpose());
                            let all = first.chain([item]).map(Ok).chain(rest);
                            return all.collect::<Result<_, _>>().map(Json::List);
                        }
                    }
                }
                Ok(if numbers.is_empty() { Json::List(Vec::new()) } else { Json::Numbers(numbers) })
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

/// Whether a file starts as a JSON object does, after any comments, in any encoding that is read.
pub(crate) fn is_object(bytes: &[u8]) -> bool {
    let mut text = bytes.iter().filter(|it| !b"\0\xBB\xBF\xEF\xFE\xFF".contains(it)).copied();
    let mut next_mark = || loop {
        match text.find(|it| !it.is_ascii_whitespace())? {
            b'/' => match text.next()? {
                b'/' => _ = text.find(|it| b"\n\r".contains(it)),
                b'*' => {
                    let mut last = 0;
                    text.find(|&it| (std::mem::replace(&mut last, it), it) == (b'*', b'/'));
                }
                _ => return None,
            },
            mark => return Some(mark),
        }
    };
    // A text grid may start with a brace too, but then with no quote after it.
    next_mark() == Some(b'{') && matches!(next_mark(), Some(b'"' | b'}' | b'\''))
}

/// What a file is made of, found with no memory and whatever its faults.
#[derive(Default)]
pub(crate) struct Outline {
    /// For each key that was asked about, whether the outermost object has it.
    pub(crate) has: Vec<bool>,
    /// The lists and the objects.
    pub(crate) brackets: u64,
    /// The strings and the keys.
    pub(crate) texts: u64,
    /// All other values, but for those of lists that become [`Json::Numbers`].
    pub(crate) others: u64,
    pub(crate) numbers: u64,
}

impl Outline {
    pub(crate) fn of(bytes: &[u8], keys: &[&str]) -> Result<Self, Error> {
        Self::of_text(&decode_text(bytes)?.text, keys)
    }

    /// It refuses deep nesting, since the parser takes a stack frame for each open bracket.
    fn of_text(text: &str, keys: &[&str]) -> Result<Self, Error> {
        let mut outline = Self { has: vec![false; keys.len()], ..Self::default() };
        // Per open bracket, how many values it has held, so long as all were small numbers.
        let (mut open, mut last) = (Vec::<Option<u64>>::new(), "");
        for (at, token) in tokens(text) {
            match token.as_bytes()[0] {
                b',' => continue,
                b']' | b'}' => {
                    outline.numbers += open.pop().flatten().unwrap_or(0);
                    continue;
                }
                b':' => {
                    let key = last.trim_matches(['"', '\'']);
                    let place = keys.iter().position(|&it| open.len() == 1 && it == key);
                    place.into_iter().for_each(|place| outline.has[place] = true);
                    outline.texts += u64::from(key == last);
                }
                b'[' | b'{' => outline.brackets += 1,
                b'"' | b'\'' => outline.texts += 1,
                _ => match open.last_mut() {
                    Some(Some(run)) if token.parse::<u32>().is_ok() => {
                        *run += 1;
                        continue;
                    }
                    _ => outline.others += 1,
                },
            }
            outline.others += open.last_mut().and_then(Option::take).unwrap_or(0);
            open.extend(["[", "{"].contains(&token).then_some(Some(0)));
            last = token;
            if open.len() > limits::JSON_DEPTH {
                let cause =
                    format!("brackets nest deeper than the limit of {}", limits::JSON_DEPTH);
                return Err(
                    Error::new(cause).at(format!("line {}", text[..at].split('\n').count()))
                );
            }
        }
        outline.numbers += open.into_iter().flatten().sum::<u64>();
        Ok(outline)
    }
}

/// Each mark, string and bare word, with its offset.
fn tokens(text: &str) -> impl Iterator<Item = (usize, &str)> {
    const MARKS: [char; 6] = ['[', ']', '{', '}', ',', ':'];
    let mut rest = text;
    std::iter::from_fn(move || {
        loop {
            rest = rest.trim_start();
            let (first, mut is_escaped) = (rest.chars().next()?, false);
            let after_first = &rest[first.len_utf8()..];
            let length = match (first, after_first.bytes().next()) {
                ('/', Some(b'/')) => rest.find(['\n', '\u{2028}', '\u{2029}']),
                ('/', Some(b'*')) => rest[2..].find("*/").map(|end| end + 4),
                ('"' | '\'', _) => {
                    let closes = |byte| {
                        let closes = !is_escaped && byte == first as u8;
                        is_escaped = !is_escaped && byte == b'\\';
                        closes
                    };
                    after_first.bytes().position(closes).map(|end| end + 2)
                }
                _ if MARKS.contains(&first) => Some(1),
                _ => {
                    let ends =
                        |it: char| MARKS.contains(&it) || it.is_whitespace() || "/\"'".contains(it);
                    after_first.find(ends).map(|end| end + first.len_utf8())
                }
            };
            let (at, token) = (text.len() - rest.len(), &rest[..length.unwrap_or(rest.len())]);
            rest = &rest[token.len()..];
            if !token.starts_with("//") && !token.starts_with("/*") {
                return Some((at, token));
            }
        }
    })
}

/// The file's contents, and a warning if its encoding had to be guessed. Comments and trailing
/// commas are allowed, since people write these files by hand.
pub(crate) fn parse<T: DeserializeOwned>(bytes: &[u8]) -> Result<(T, Option<String>), Error> {
    let decoded = decode_text(bytes)?;
    Outline::of_text(&decoded.text, &[])?;
    Ok((json5::from_str(&decoded.text).map_err(malformed)?, decoded.warning))
}

fn malformed(fault: json5::Error) -> Error {
    let text = fault.to_string();
    let place = fault.position().map(|it| format!(" at {it}")).unwrap_or_default();
    let cause: String = tidy(text.trim_end_matches(&place)).chars().take(200).collect();
    let error = Error::new(cause.replace("EOF parsing", "the file ends inside this"));
    match fault.position() {
        Some(at) => error.at(format!("line {}, column {}", at.line + 1, at.column + 1)),
        None => error,
    }
}
