//! What a file or a flag can say about a model and its outputs.

use std::fmt;

use crate::Heuristic;

/// How an input becomes rules.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Kind {
    /// The N×N windows of a picture. Sizes are in pixels.
    Overlapping,
    /// Tiles with listed neighbours.
    Tiled,
    /// Tile pictures whose neighbours are found by matching edges.
    TileFolder,
    /// Tiles cut from one picture.
    Hybrid,
    /// 3D tiles with a socket on each face.
    Sockets,
    /// A list of allowed pairs, in 2D or 3D.
    RuleFile,
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Overlapping => "overlapping",
            Self::Tiled => "tiled",
            Self::TileFolder => "tile-folder",
            Self::Hybrid => "hybrid",
            Self::Sockets => "3D socket",
            Self::RuleFile => "rule-file",
        })
    }
}

/// Declares each setting once: its type, and the kinds of model that it applies to.
macro_rules! settings {
    ($($(#[$doc:meta])* $field:ident: $type:ty, for $kinds:pat,)*) => {
        /// Settings that are `None` unless said, so that flags can be laid over a file's.
        #[derive(Clone, Debug, Default, PartialEq)]
        #[non_exhaustive]
        pub struct Settings {
            $($(#[$doc])* pub $field: Option<$type>,)*
        }

        crate::setters!(Settings { $($field: $type),* });

        impl Settings {
            /// These settings, and those of `fallback` where these say nothing.
            #[must_use]
            pub fn or(&self, fallback: &Self) -> Self {
                Self { $($field: self.$field.as_ref().or(fallback.$field.as_ref()).cloned(),)* }
            }

            /// Clears what does not apply to `kind`, and returns the names of what was cleared.
            pub(crate) fn keep_for(&mut self, kind: Kind) -> Vec<&'static str> {
                use Kind::*;
                let mut cleared = Vec::new();
                $(if !matches!(kind, $kinds) && self.$field.take().is_some() {
                    cleared.push(stringify!($field));
                })*
                cleared
            }
        }
    };
}

settings! {
    /// Width, height and layers: in pixels for an overlapping model, else in tiles.
    size: [usize; 3], for _,
    /// Whether the output wraps on x and y; in a 3D rule file, whose y is up, on x and z.
    periodic: bool, for _,
    /// Which cell is decided next.
    heuristic: Heuristic, for _,
    /// The number of outputs.
    count: usize, for _,
    /// The seed of the first output.
    seed: u64, for _,
    /// Stop after this many choices.
    limit: u64, for _,
    /// Whether cells that nothing has touched are drawn black.
    black_background: bool, for _,
    /// Whether a text grid is wanted beside each picture.
    text_output: bool, for _,
    /// The side of an overlapping model's patterns.
    n: usize, for Overlapping,
    /// How many of its eight turns and mirrors each window adds.
    symmetry: usize, for Overlapping,
    /// Whether the sample wraps around its edges.
    periodic_input: bool, for Overlapping | Hybrid,
    /// Whether the sample's bottom edge is the output's, and is found nowhere else. For a
    /// socket set: whether the bottom layer is its floor.
    ground: bool, for Overlapping | Sockets,
    /// The pattern that is the ground, counted from the end when negative.
    ground_pattern: i64, for Overlapping,
    /// Use only the tiles of this subset.
    subset: String, for Tiled,
    /// How far two edges may differ and still match, in levels from 0 to 255. Unless it is said,
    /// it is found from the tiles, and [`Model::settings`](super::Model::settings) tells it.
    tolerance: f64, for TileFolder | Hybrid,
    /// Whether each tile's turns are added.
    rotations: bool, for TileFolder | Hybrid,
    /// Whether each tile's mirror images are added.
    flips: bool, for TileFolder | Hybrid,
    /// The width at which a tile is drawn, in pixels.
    tile_size: u32, for TileFolder,
    /// Cut a picture into tiles of this side, which makes the model hybrid.
    cut: u32, for Hybrid,
    /// The pixels that neighbouring cuts share.
    overlap: u32, for Hybrid,
}

impl Settings {
    /// What holds for `kind` when neither a file nor a flag says otherwise.
    pub(crate) fn defaults(kind: Kind) -> Self {
        let common = Self {
            size: Some([24, 24, 1]),
            periodic: Some(false),
            heuristic: Some(Heuristic::default()),
            count: Some(1),
            ..Self::default()
        };
        match kind {
            Kind::Overlapping => Self {
                size: Some([48, 48, 1]),
                n: Some(3),
                symmetry: Some(8),
                periodic_input: Some(true),
                ground: Some(false),
                ..common
            },
            Kind::Sockets => Self { size: Some([16, 16, 8]), ground: Some(true), ..common },
            _ => common,
        }
    }
}
