//! How values are named and drawn, and the painters. Nothing here knows a file's format.

pub(crate) mod census;
pub(crate) mod colours;
mod contact_sheet;
pub(crate) mod groups;
mod heat_map;
mod names;
pub(crate) mod page;
pub(crate) mod painter;
mod render;
pub(crate) mod sets;
pub(crate) mod transform;
mod value_sheet;
pub(crate) mod voxels;

use std::borrow::Cow;
use std::fmt;
use std::sync::OnceLock;

use crate::Rules;
use crate::files::picture::{Picture, Pixel, colour_name};
use crate::legend::Legend;
use groups::Groups;
use painter::Painter;
use voxels::VoxelLooks;

/// What a rule set's patterns and values look like, and what they are called.
pub(crate) struct Looks {
    /// What messages and captions call the input.
    pub(crate) title: String,
    pub(crate) rules: Rules,
    pub(crate) legend: Legend,
    /// Per pattern, as the input gives it.
    pub(crate) weights: Vec<f64>,
    /// Per pattern, and distinct.
    pub(crate) names: Vec<String>,
    /// Per pattern, and all of one size.
    pub(crate) pictures: Vec<Picture>,
    /// The pixels from one cell to the next. Pictures overlap by what is left of them.
    pub(crate) step: [u32; 2],
    pub(crate) values: Values,
    /// The other names that pick values for a set.
    pub(crate) groups: Groups,
    pub(crate) painting: Painting,
    /// The picture that the patterns were taken from.
    pub(crate) sample: Option<Picture>,
    /// How a cell looks while it holds every pattern. Unless it is set, that is their mean.
    pub(crate) untouched: OnceLock<Picture>,
}

/// What an output is made of.
pub(crate) enum Values {
    /// The patterns themselves. If they are variants of tiles, named `TILE K`, they have aliases:
    /// other names that a text may use. A real name wins over these.
    Tiles { aliases: Vec<(String, usize)> },
    /// The colours of a picture.
    Colours(Vec<Pixel>),
    /// A level's own.
    Level { names: Vec<String>, pictures: Vec<Picture> },
}

/// How an output becomes a picture.
#[derive(Clone)]
pub(crate) enum Painting {
    /// Each cell shows its pattern's picture.
    SideBySide,
    /// Tiles overlap, or are not square to the grid.
    Sprites(Painter),
    Voxels(VoxelLooks),
}

impl Looks {
    /// Tiles that lie side by side.
    pub(crate) fn of_tiles(
        rules: Rules,
        weights: Vec<f64>,
        names: Vec<String>,
        pictures: Vec<Picture>,
    ) -> Self {
        Self {
            title: String::new(),
            legend: Legend::plain(rules.patterns()),
            rules,
            weights,
            names,
            step: pictures[0].dimensions().into(),
            pictures,
            values: Values::Tiles { aliases: Vec::new() },
            groups: Groups::default(),
            painting: Painting::SideBySide,
            sample: None,
            untouched: OnceLock::new(),
        }
    }

    pub(crate) fn value_names(&self) -> Cow<'_, [String]> {
        match &self.values {
            Values::Tiles { .. } => Cow::from(&self.names),
            Values::Colours(colours) => colours.iter().copied().map(colour_name).collect(),
            Values::Level { names, .. } => Cow::from(names),
        }
    }

    pub(crate) fn value_picture(&self, value: usize) -> Cow<'_, Picture> {
        match &self.values {
            Values::Tiles { .. } => Cow::Borrowed(&self.pictures[value]),
            Values::Colours(colours) => {
                Cow::Owned(Picture::from_pixel(1, 1, colours[value].into()))
            }
            Values::Level { pictures, .. } => Cow::Borrowed(&pictures[value]),
        }
    }

    pub(crate) fn aliases(&self) -> &[(String, usize)] {
        if let Values::Tiles { aliases } = &self.values { aliases } else { &[] }
    }

    pub(crate) fn is_level(&self) -> bool {
        matches!(self.values, Values::Level { .. })
    }

    pub(crate) fn is_side_by_side(&self) -> bool {
        matches!(self.painting, Painting::SideBySide)
    }

    pub(crate) fn voxels(&self) -> Option<&VoxelLooks> {
        if let Painting::Voxels(voxels) = &self.painting { Some(voxels) } else { None }
    }
}

impl fmt::Debug for Looks {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Looks").field(&self.title).finish()
    }
}
