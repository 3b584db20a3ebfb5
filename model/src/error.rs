//! The one error type: its kind, the file, the place in it and the cause.

use std::fmt;
use std::path::{Path, PathBuf};

use crate::message::{Fault, Message};

/// Returns an error with a formatted cause. It is invalid input, unless a kind comes first.
macro_rules! bail {
    ($kind:ident, $($cause:tt)+) => {
        return Err($crate::ErrorKind::$kind.because(format_args!($($cause)+)))
    };
    ($($cause:tt)+) => { $crate::bail!(Invalid, $($cause)+) };
}

/// [`bail!`]s unless a condition holds.
macro_rules! ensure {
    ($condition:expr, $($error:tt)+) => {
        if !$condition {
            $crate::bail!($($error)+);
        }
    };
}

pub(crate) use {bail, ensure};

/// What sort of thing went wrong.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// An argument or a file's contents are wrong.
    #[default]
    Invalid,
    /// A file cannot be found, read or written.
    Io,
    /// Something is over a limit, or needs more memory than there is.
    TooLarge,
    /// It is proved that there is no solution.
    Unsatisfiable,
    /// The search ran out of its budget. Another seed may succeed.
    GaveUp,
    /// The cancel flag was raised.
    Cancelled,
    /// A fault in the solver or in a strategy, or the system refused it threads.
    Internal,
}

impl ErrorKind {
    /// An error of this kind.
    pub fn because(self, cause: impl fmt::Display) -> Error {
        self.saying(cause.to_string().into())
    }

    /// [`Self::because`] for a cause that refers to settings.
    #[doc(hidden)]
    pub fn saying(self, cause: Message) -> Error {
        Error { kind: self, file: None, place: None, cause: cause.into() }
    }
}

/// Why something could not be done. It prints on one line, as `file: place: cause`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    kind: ErrorKind,
    file: Option<PathBuf>,
    place: Option<Box<Message>>,
    cause: Box<Message>,
}

impl Error {
    /// An [invalid](ErrorKind::Invalid) input, with a cause, and no file or place yet.
    pub fn new(cause: impl fmt::Display) -> Self {
        ErrorKind::Invalid.because(cause)
    }

    /// [`Self::new`] for a cause that refers to settings.
    #[doc(hidden)]
    pub fn saying(cause: Message) -> Self {
        ErrorKind::Invalid.saying(cause)
    }

    /// What sort of thing went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// Names the file, unless the error already names one.
    #[must_use]
    pub fn in_file(mut self, file: impl AsRef<Path>) -> Self {
        self.file.get_or_insert_with(|| file.as_ref().to_owned());
        self
    }

    /// Names the place, such as `line 12`, unless the error already names one.
    #[must_use]
    pub fn at(self, place: impl fmt::Display) -> Self {
        self.under(place.to_string())
    }

    /// [`Self::at`] for a place that refers to settings.
    #[doc(hidden)]
    #[must_use]
    pub fn under(mut self, place: impl Into<Message>) -> Self {
        self.place.get_or_insert_with(|| place.into().into());
        self
    }

    /// Says what is at fault, where the text does not.
    #[doc(hidden)]
    #[must_use]
    pub fn blaming(self, fault: impl Into<Fault>) -> Self {
        Self { cause: self.cause.blaming(fault).into(), ..self }
    }

    /// The same, with `more` after its cause.
    #[cfg(feature = "io")]
    pub(crate) fn and(self, more: Message) -> Self {
        Self { cause: self.cause.and(more).into(), ..self }
    }

    #[cfg(feature = "io")]
    pub(crate) fn has_file(&self) -> bool {
        self.file.is_some()
    }
}

impl From<&Error> for Message {
    fn from(Error { file, place, cause, .. }: &Error) -> Self {
        let file =
            file.as_ref().map(|it| Self::from(it.display()).blaming(Fault::File(it.clone())));
        Self::join([file.as_ref(), place.as_deref(), Some(&**cause)].into_iter().flatten(), ": ")
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Message::from(self).fmt(f)
    }
}

impl std::error::Error for Error {}
