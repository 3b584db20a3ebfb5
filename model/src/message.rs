//! Text that refers to settings, which each front end puts into its own words.

use std::fmt;
use std::ops::{Deref, Range};
use std::path::PathBuf;

use crate::setting::Setting;

/// Joins parts into a [`Message`]. A literal is a format string; any other part is a [`Setting`],
/// a message, an error or a string. The settings that it names are at fault.
///
/// ```
/// use wfclab_model::internal::Setting;
/// use wfclab_model::{advice, message};
///
/// let rings = 4;
/// let told = message![Setting::fill, " failed", advice!["; try ", Setting::widen, " {rings}"]];
/// assert_eq!(told.to_string(), "`Settings::fill` failed; try `Request::widen` 4");
/// assert_eq!(told.worded(|it| Some(it.name().to_uppercase())), "FILL failed; try WIDEN 4");
/// assert_eq!(told.worded(|_| None), "fill failed");
/// assert!(told.blames(Setting::fill) && !told.blames(Setting::widen));
/// ```
#[doc(hidden)]
#[macro_export]
macro_rules! message {
    (@part $text:literal) => { format!($text) };
    (@part $part:expr) => { $part };
    ($($part:expr),+ $(,)?) => {
        $crate::internal::Message::default()$(.and($crate::message!(@part $part)))+
    };
}

/// A [`message!`] whose settings are not at fault. A front end that lacks one leaves it all out.
#[doc(hidden)]
#[macro_export]
macro_rules! advice {
    ($($part:tt)+) => { $crate::message![$($part)+].into_advice() };
}

/// What is at fault, among the things that a user gave.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Fault {
    /// A setting, and which time that it was given, counted from 0.
    Setting(Setting, usize),
    /// A file.
    File(PathBuf),
}

/// Text for a user. As a string it names each setting by its Rust call, and no more is known of it:
/// pass it on with [`message!`], and not with `format!`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Message {
    text: String,
    /// By where they start in `text`, and the outer first.
    marks: Vec<(Range<usize>, Mark)>,
    faults: Vec<Fault>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Mark {
    Setting(Setting),
    /// Advice that is of no use without this setting.
    Advice(Setting),
}

impl Message {
    /// This, and then `more`.
    #[must_use]
    pub fn and(self, more: impl Into<Self>) -> Self {
        self.followed_by(more.into())
    }

    fn followed_by(mut self, Self { text, marks, faults }: Self) -> Self {
        let shift = self.text.len();
        self.text += &text;
        self.marks.extend(marks.into_iter().map(|(at, it)| (at.start + shift..at.end + shift, it)));
        self.faults.extend(faults);
        self
    }

    /// The `parts`, with `separator` between them.
    pub fn join(parts: impl IntoIterator<Item: Into<Self>>, separator: &str) -> Self {
        let parts = parts.into_iter().map(Into::into);
        parts.reduce(|all: Self, part| all.and(separator).and(part)).unwrap_or_default()
    }

    /// See [`advice!`].
    #[must_use]
    pub fn into_advice(mut self) -> Self {
        let needed = self.faults.drain(..).filter_map(|fault| match fault {
            Fault::Setting(setting, _) => Some((0..self.text.len(), Mark::Advice(setting))),
            Fault::File(_) => None,
        });
        self.marks.splice(..0, needed);
        self
    }

    /// Puts `fault` before all else that is at fault. The text stays as it is.
    #[must_use]
    pub fn blaming(mut self, fault: impl Into<Fault>) -> Self {
        self.faults.insert(0, fault.into());
        self
    }

    /// What is at fault, the likeliest first.
    pub fn faults(&self) -> &[Fault] {
        &self.faults
    }

    /// Whether `setting` is at fault.
    pub fn blames(&self, setting: Setting) -> bool {
        self.faults.iter().any(|fault| matches!(fault, Fault::Setting(it, _) if *it == setting))
    }

    /// The text, with each setting as its flag.
    pub fn with_flags(&self) -> String {
        self.worded(|setting| Some(format!("--{}", setting.name())))
    }

    /// The text, with a front end's `word` for each setting that it has.
    pub fn worded(&self, word: impl Fn(Setting) -> Option<String>) -> String {
        let (mut text, mut done) = (String::new(), 0);
        for (at, mark) in &self.marks {
            let instead = match *mark {
                _ if at.start < done => continue,
                Mark::Setting(setting) => word(setting).unwrap_or_else(|| setting.name()),
                Mark::Advice(setting) if word(setting).is_none() => String::new(),
                Mark::Advice(_) => continue,
            };
            text.extend([&self.text[done..at.start], &instead]);
            done = at.end;
        }
        text + &self.text[done..]
    }
}

impl From<Setting> for Fault {
    fn from(setting: Setting) -> Self {
        Self::Setting(setting, 0)
    }
}

impl From<Setting> for Message {
    fn from(setting: Setting) -> Self {
        let text = format!("`{}`", setting.call().join("::"));
        let marks = vec![(0..text.len(), Mark::Setting(setting))];
        Self { text, marks, faults: vec![setting.into()] }
    }
}

impl From<&Self> for Message {
    fn from(message: &Self) -> Self {
        message.clone()
    }
}

impl<T: Into<Self>> From<Option<T>> for Message {
    fn from(part: Option<T>) -> Self {
        part.map(Into::into).unwrap_or_default()
    }
}

macro_rules! plain {
    ($($type:ty),+) => {$(
        impl From<$type> for Message {
            fn from(text: $type) -> Self {
                Self { text: text.to_string(), ..Self::default() }
            }
        }
    )+};
}

plain!(String, &String, &str, fmt::Arguments<'_>, std::path::Display<'_>);

impl Deref for Message {
    type Target = str;

    fn deref(&self) -> &str {
        &self.text
    }
}

impl fmt::Display for Message {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}
