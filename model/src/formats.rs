//! A folder for each format, with its reader and any writer. A reader gives a [`Loaded`].

pub(crate) mod edges;
pub(crate) mod level;
pub(crate) mod pictures;
pub(crate) mod pooled;
pub(crate) mod read_back;
pub(crate) mod rule_file;
pub(crate) mod sockets;
pub(crate) mod text;
pub(crate) mod tile_sets;
pub(crate) mod tiled;
pub(crate) mod voxels;

use crate::looks::Looks;
use crate::rule_set::RuleSet;

/// A rule set and its looks.
pub(crate) struct Loaded {
    pub(crate) rule_set: RuleSet,
    pub(crate) looks: Looks,
}

/// Tiles that declare nothing.
impl From<Looks> for Loaded {
    fn from(looks: Looks) -> Self {
        Self { rule_set: RuleSet::plain(looks.rules.clone()), looks }
    }
}
