//! Some of a ruleset's values.

use std::fmt;
use std::sync::Arc;

use crate::{Error, Ruleset};

/// Some values, for a pin or a constraint.
pub struct Set<T>(Members<T>);

enum Members<T> {
    Listed(Arc<[T]>),
    Matching(Arc<dyn Fn(&T) -> bool + Send + Sync>),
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

impl<T: PartialEq> Set<T> {
    /// Per value of `ruleset`, whether it is a member. A set with none is a slip, and so an error.
    pub(crate) fn members(&self, ruleset: &Ruleset<T>) -> Result<Vec<bool>, Error> {
        let members: Vec<bool> = match &self.0 {
            Members::Listed(listed) => {
                if let Some(stray) = listed.iter().position(|it| !ruleset.values.contains(it)) {
                    return Err(Error::new(format!("the set's value {stray} is not in the rules")));
                }
                ruleset.values.iter().map(|it| listed.contains(it)).collect()
            }
            Members::Matching(test) => ruleset.values.iter().map(&**test).collect(),
        };
        match members.contains(&true) {
            true => Ok(members),
            false => Err(Error::new("the set holds none of the rules' values")),
        }
    }
}

impl<T> Clone for Set<T> {
    fn clone(&self) -> Self {
        Self(match &self.0 {
            Members::Listed(listed) => Members::Listed(Arc::clone(listed)),
            Members::Matching(test) => Members::Matching(Arc::clone(test)),
        })
    }
}

impl<T: fmt::Debug> fmt::Debug for Set<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Members::Listed(listed) => f.debug_set().entries(listed.iter()).finish(),
            Members::Matching(_) => f.write_str("Set::matching(..)"),
        }
    }
}
