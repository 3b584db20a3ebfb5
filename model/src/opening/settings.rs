//! What a file or a flag can say about a model and its outputs.

use std::fmt;
use std::path::PathBuf;

use crate::files::sheet::Sheet;
use crate::formats::edges::Matching;
use crate::{Heuristic, Learning, Setting};

/// How an input becomes rules.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Kind {
    /// The N×N squares of a picture. Sizes are in pixels.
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
    /// A grid of the user's own values: a Tiled map, a text, a voxel model, or a picture of tiles.
    Level,
    /// Tiles cut from a sheet, whose neighbours are found by matching edges.
    Atlas,
    /// Tiles with coloured edges and corners, from a tile set of Tiled's.
    WangSet,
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
            Self::Level => "level",
            Self::Atlas => "sprite-sheet",
            Self::WangSet => "Wang-set",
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

            /// Whether the setting of this name, such as `keep_edges`, applies to `kind`.
            #[doc(hidden)]
            pub fn applies(name: &str, kind: Kind) -> bool {
                use Kind::*;
                $(name == stringify!($field) && matches!(kind, $kinds))||*
            }

            /// Clears what does not apply to `kind`, and returns what was cleared.
            pub(crate) fn keep_for(&mut self, kind: Kind) -> Vec<Setting> {
                use Kind::*;
                let mut cleared = Vec::new();
                $(if !matches!(kind, $kinds) && self.$field.take().is_some() {
                    cleared.push(Setting::$field);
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
    /// The side of a picture's or a level's patterns.
    n: usize, for Overlapping | Level,
    /// How many of its eight turns and mirrors each square adds.
    symmetry: usize, for Overlapping | Level,
    /// Outputs follow patches of the example about this many cells wide, or with 0 none. Pictures
    /// have 0 by default, and levels a side that suits their size.
    patch: usize, for Overlapping | Level,
    /// More examples of the input's kind to learn from: files, or the names of built-in samples.
    also: Vec<PathBuf>, for Overlapping | Level,
    /// Whether the sample wraps around its edges.
    periodic_input: bool, for Overlapping | Hybrid | Level,
    /// Whether the sample's bottom edge is the output's, and is found nowhere else. For a
    /// socket set: whether the bottom layer is its floor. For a level: whether it is seen from the
    /// side, so that patches keep their height above the bottom row.
    ground: bool, for Overlapping | Sockets | Level,
    /// The pattern that is the ground, counted from the end when negative.
    ground_pattern: i64, for Overlapping,
    /// Use only the tiles of this subset, or of this Wang set.
    subset: String, for Tiled | WangSet,
    /// How far two edges may differ and still match, in levels from 0 to 255. Unless it is said,
    /// it is found from the tiles, and [`Model::settings`](crate::input::Model::settings) tells it.
    tolerance: f64, for TileFolder | Hybrid | Atlas,
    /// Whether each tile's turns are added.
    rotations: bool, for TileFolder | Hybrid | Atlas,
    /// Whether each tile's mirror images are added.
    flips: bool, for TileFolder | Hybrid | Atlas,
    /// The width at which a tile is drawn, in pixels.
    tile_size: u32, for TileFolder | Atlas,
    /// Cut a picture into tiles of this side, which makes the model hybrid.
    cut: u32, for Hybrid,
    /// The pixels that neighbouring cuts share.
    overlap: u32, for Hybrid,
    /// Read a picture as a level whose tiles have this width and height.
    grid: [u32; 2], for Level,
    /// Read a picture as a sheet of tiles of this width and height.
    atlas: [u32; 2], for Atlas,
    /// The pixels before a picture's first tile.
    margin: u32, for Atlas | Level,
    /// The pixels between a picture's tiles.
    spacing: u32, for Atlas | Level,
    /// Whether a level's rules are the pairs seen side by side, and not its N×N squares.
    adjacent: bool, for Level,
    /// The names of the layers or groups of a Tiled map that are learned, with commas between.
    /// For a tile set: the layer of a map of pins that its tiles lie in.
    layers: String, for Level | WangSet | Atlas,
    /// The object layers of a Tiled map, with commas between, whose rectangles are learned as cells
    /// and written back as rectangles.
    objects: String, for Level,
    /// The layers of a map of pins that bind, with commas between. Their empty cells bind too, and
    /// the other layers are drawn to suit.
    pin_layers: String, for Level,
    /// Whether the output's edges hold only what the level's do.
    keep_edges: bool, for Level,
    /// Whether a text level's rows and columns of empty fields or spaces are cells, and not padding.
    keep_blank: bool, for Level,
    /// Whether the level is half drawn, and the output is that level with its holes filled.
    fill: bool, for Level,
    /// What marks a hole in pins or in a level that is filled: a value, or a colour as `#rrggbb`.
    holes: String, for _,
    /// Outputs are the window of an endless world whose top left corner is here.
    at: [i64; 2], for _,
}

impl Settings {
    pub(super) fn learning(&self) -> Learning {
        let (n, symmetry) = (self.n.unwrap_or_default(), self.symmetry.unwrap_or_default());
        Learning { n, symmetry, adjacent: self.adjacent == Some(true) }
    }

    /// Where the tiles of a picture lie.
    pub(super) fn sheet(&self) -> Sheet {
        let tile = self.grid.or(self.atlas).unwrap_or_default();
        Sheet { tile, margin: self.margin.unwrap_or(0), spacing: self.spacing.unwrap_or(0) }
    }

    /// Lends a reader how to match edges, and keeps the tolerance that it finds.
    pub(super) fn matched<R>(&mut self, read: impl FnOnce(&mut Matching) -> R) -> R {
        let Self { tolerance, tile_size, .. } = *self;
        let [rotations, flips] = [self.rotations, self.flips].map(|it| it == Some(true));
        let mut matching = Matching { tolerance, rotations, flips, tile_size };
        let result = read(&mut matching);
        self.tolerance = matching.tolerance;
        result
    }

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
                patch: Some(0),
                ..common
            },
            Kind::Level => Self {
                size: None,
                n: Some(2),
                symmetry: Some(1),
                periodic_input: Some(false),
                ..common
            },
            Kind::Sockets => Self { size: Some([16, 16, 8]), ground: Some(true), ..common },
            _ => common,
        }
    }
}
