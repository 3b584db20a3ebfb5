//! The looser rules that an edit may fall back on: only the pairs that an example shows.
//!
//! Their outputs number their patterns on from the last of the rules' own. So a map says which rules
//! it is of, even when it was stored, and no painter takes one kind for the other.

use std::borrow::Cow;
use std::sync::Arc;

use crate::{Error, Output, Rules, Ruleset};

impl<T> Ruleset<T> {
    /// Those rules, if there are any that are looser than these.
    pub(crate) fn pairs(&self) -> Option<&Arc<Ruleset<()>>> {
        let fit = |pairs: &Ruleset<()>| {
            self.rules().patterns() + pairs.rules().patterns() <= Rules::MAX_PATTERNS
        };
        self.pairs.get_or_init(|| self.learn_pairs().filter(fit).map(Arc::new)).as_ref()
    }

    fn learn_pairs(&self) -> Option<Ruleset<()>> {
        let values = vec![(); self.values.len()];
        #[cfg(feature = "io")]
        if let Some(model) = &self.model {
            return Some(Ruleset::from(model.by_pairs()?).over(values));
        }
        Some(Ruleset::of(values, self.data.by_pairs()?.0))
    }

    /// An output of the pairs, with its patterns numbered on from these rules' own.
    pub(crate) fn numbered_on(&self, output: &Output) -> Result<Output, Error> {
        let patterns = (0..output.grid().cells()).filter_map(|cell| output.pattern(cell));
        Output::new(output.grid(), patterns.map(|it| it + self.rules().patterns()))
    }

    /// The pairs, if `output` is of them, and `output` in the numbers of the rules that it is of.
    pub(crate) fn behind<'a>(&self, output: &'a Output) -> (Option<&Ruleset<()>>, Cow<'a, Output>) {
        let own = |cell| output.pattern(cell)?.checked_sub(self.rules().patterns());
        let of_pairs = || {
            let pairs = own(0).and_then(|_| self.pairs())?;
            let patterns = (0..output.grid().cells()).map_while(own);
            Some((Some(&**pairs), Cow::Owned(Output::new(output.grid(), patterns).ok()?)))
        };
        of_pairs().unwrap_or((None, Cow::Borrowed(output)))
    }
}
