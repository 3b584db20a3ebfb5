//! Some of a ruleset's values.

use std::fmt;
use std::sync::Arc;

use wfclab_model::internal::Drawing;

use crate::{Error, Ruleset};

/// Some values, for a pin or a constraint.
pub struct Set<T>(Members<T>);

enum Members<T> {
    Listed(Arc<[T]>),
    Matching(Arc<dyn Fn(&T) -> bool + Send + Sync>),
    #[cfg(feature = "io")]
    Named(String),
}

impl<T> Set<T> {
    /// These values.
    pub fn of(values: impl IntoIterator<Item = T>) -> Self {
        Self(Members::Listed(values.into_iter().collect()))
    }

    /// The values that pass a test.
    pub fn matching(test: impl Fn(&T) -> bool + Send + Sync + 'static) -> Self {
        Self(Members::Matching(Arc::new(test)))
    }
}

#[cfg(feature = "io")]
impl Set<crate::Name> {
    /// A set as the command line writes it, as in `corner,line 1`, `#00ff00`, `3..9` or
    /// `terrain:Water&!collides`. After a leading `!` it is all the others. `docs/constraints.md`
    /// lists the forms.
    pub fn named(text: &str) -> Self {
        Self(Members::Named(text.into()))
    }
}

/// A set, looked up in some rules.
pub(crate) struct Found {
    pub(crate) members: Vec<bool>,
    /// For a set of tiles' colours: which pixels are in it, or why that is not known.
    pub(crate) drawing: Option<Result<Drawing, Error>>,
}

impl<T: PartialEq> Set<T> {
    /// The text of a set that has one.
    pub(crate) fn text(&self) -> Option<&str> {
        match &self.0 {
            #[cfg(feature = "io")]
            Members::Named(text) => Some(text),
            _ => None,
        }
    }

    /// A set with no member is a slip, and so an error.
    pub(crate) fn find(&self, ruleset: &Ruleset<T>) -> Result<Found, Error> {
        let plain = |members| Found { members, drawing: None };
        let found = match &self.0 {
            #[cfg(feature = "io")]
            Members::Named(text) => {
                let selection = ruleset.model()?.select(text)?;
                Found { members: selection.members, drawing: selection.drawing }
            }
            Members::Listed(listed) => {
                if let Some(stray) = listed.iter().position(|it| !ruleset.values.contains(it)) {
                    return Err(Error::new(format!("the set's value {stray} is not in the rules")));
                }
                plain(ruleset.values.iter().map(|it| listed.contains(it)).collect())
            }
            Members::Matching(test) => plain(ruleset.values.iter().map(&**test).collect()),
        };
        let mut masks = found.drawing.iter().flatten().flat_map(|it| &it.masks);
        match found.members.contains(&true) || masks.any(|it| it.contains(&true)) {
            true => Ok(found),
            false => Err(Error::new("the set holds none of the rules' values")),
        }
    }
}

impl<T> Clone for Set<T> {
    fn clone(&self) -> Self {
        Self(match &self.0 {
            Members::Listed(listed) => Members::Listed(Arc::clone(listed)),
            Members::Matching(test) => Members::Matching(Arc::clone(test)),
            #[cfg(feature = "io")]
            Members::Named(text) => Members::Named(text.clone()),
        })
    }
}

impl<T: fmt::Debug> fmt::Debug for Set<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Members::Listed(listed) => f.debug_set().entries(listed.iter()).finish(),
            Members::Matching(_) => f.write_str("Set::matching(..)"),
            #[cfg(feature = "io")]
            Members::Named(text) => text.fmt(f),
        }
    }
}
