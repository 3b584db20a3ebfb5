//! The flags that make a model of an input.

use std::any::TypeId;
use std::path::{Path, PathBuf};

use clap::Arg;

use super::constraints::ConstraintFlags;
use crate::input::{Entry, Settings};

/// Makes all that the commands and the page know of the model's flags from one list.
macro_rules! model_flags {
    ($($(#[$attribute:meta])* $name:ident: $type:ty,)*) => {
        #[derive(clap::Args)]
        #[command(mut_args = switch)]
        pub struct ModelFlags {
            /// Output size: in pixels for a picture's patterns, otherwise in tiles or a level's cells
            #[arg(long, value_name = "W[xH[xD]]")]
            size: Option<Size>,
            $($(#[$attribute])* #[arg(long)] $name: Option<$type>,)*
            #[command(flatten)]
            pub constraints: ConstraintFlags,
        }

        impl ModelFlags {
            pub fn settings(&self, entry: &Entry) -> Settings {
                self.settings_for(|settings| entry.is_layered_with(settings))
            }

            pub(super) fn settings_for(&self, is_layered: impl Fn(&Settings) -> bool) -> Settings {
                let mut settings = Settings::default();
                $(settings.$name.clone_from(&self.$name);)*
                settings.size = self.size.map(|size| size.of(is_layered(&settings)));
                settings
            }

            /// The name of each listed setting, and its value as its flag would take it.
            pub fn texts(settings: &Settings) -> Vec<(&'static str, Option<String>)> {
                vec![$((stringify!($name), settings.$name.as_ref().map(FlagValue::text))),*]
            }

            /// The files that these flags have a command read.
            pub fn files(&self) -> impl Iterator<Item = &Path> {
                self.constraints.files()$(.chain(self.$name.iter().flat_map(FlagValue::files)))*
            }
        }
    };
}

// Each has the name and the type of its field in `Settings`. A `Vec` may be repeated.
model_flags! {
    /// Wrap the output, so that it tiles
    periodic: bool,
    /// Picture or level: the side of a pattern [default: 3; 2 for a level]
    #[arg(value_name = "N")]
    n: usize,
    /// Picture or level: how many of a pattern's 8 turns and mirrors to add [default: 8; 1 for a level]
    #[arg(value_name = "K")]
    symmetry: usize,
    /// Picture or level: follow patches of it about this wide; 0 is plain WFC [default: 0; for a level, up to 14]
    #[arg(value_name = "N")]
    patch: usize,
    /// Picture or level: learn from this one too, which is of the same kind; may be repeated
    #[arg(value_name = "FILE")]
    also: Vec<PathBuf>,
    /// Picture or level: let patterns wrap around its edges
    periodic_input: bool,
    /// Picture or 3D set: keep the ground along the bottom, and nowhere else. Level: it is seen from the side
    ground: bool,
    /// Picture: cut it into tiles of this side instead (the hybrid model)
    #[arg(value_name = "PIXELS")]
    cut: u32,
    /// With --cut: the pixels that neighbouring tiles share
    #[arg(value_name = "PIXELS")]
    overlap: u32,
    /// Tile set: use only this subset, or this Wang set
    #[arg(value_name = "NAME")]
    subset: String,
    /// Folder, --atlas or --cut: how far two edges may differ and still match [default: found from the tiles]
    #[arg(value_name = "LEVELS", allow_negative_numbers = true)]
    tolerance: f64,
    /// Folder, --atlas or --cut: add each tile's quarter turns
    rotations: bool,
    /// Folder, --atlas or --cut: add each tile's mirror images
    flips: bool,
    /// Folder or --atlas: draw each tile this wide
    #[arg(value_name = "PIXELS")]
    tile_size: u32,
    /// Picture: it is a level, made of tiles of this many pixels
    #[arg(value_name = "W[xH]", value_parser = tile, conflicts_with_all = ["atlas", "cut"])]
    grid: [u32; 2],
    /// Picture: it is a sheet of tiles of this many pixels, to be matched by their edges
    #[arg(value_name = "W[xH]", value_parser = tile, conflicts_with = "cut")]
    atlas: [u32; 2],
    /// With --atlas or --grid: the pixels before the first tile
    #[arg(value_name = "PIXELS")]
    margin: u32,
    /// With --atlas or --grid: the pixels between tiles
    #[arg(value_name = "PIXELS")]
    spacing: u32,
    /// Level: learn the pairs seen side by side, not its N×N patterns
    adjacent: bool,
    /// Tiled map: learn only these layers or groups
    #[arg(value_name = "A,B")]
    layers: String,
    /// Tiled map: learn these object layers' rectangles too, and write them back as rectangles
    #[arg(value_name = "A,B")]
    objects: String,
    /// Tiled map: only these layers of --pins bind, empty cells included; the others are drawn to suit
    #[arg(value_name = "A,B")]
    pin_layers: String,
    /// Level: keep its edges at the output's edges
    keep_edges: bool,
    /// Text level: its rows and columns of empty fields or spaces are cells, and not padding
    keep_blank: bool,
    /// Level: keep what is drawn, and fill its empty cells
    fill: bool,
    /// What marks a hole for --pins or --fill: a value, or a colour [default: ?, or empty]
    #[arg(value_name = "MARK", allow_hyphen_values = true)]
    holes: String,
    /// The output is the window of an endless world whose top left corner is here
    #[arg(value_name = "X,Y", allow_hyphen_values = true, value_parser = position)]
    at: [i64; 2],
}

/// Lets each yes-or-no flag that takes a value stand alone, or take `=false`.
fn switch(arg: Arg) -> Arg {
    if arg.get_value_parser().type_id() != TypeId::of::<bool>() || !arg.get_action().takes_values()
    {
        return arg;
    }
    arg.value_parser(clap::builder::BoolishValueParser::new())
        .value_name("BOOL")
        .hide_possible_values(true)
        .num_args(0..=1)
        .require_equals(true)
        .default_missing_value("true")
}

/// The type of a model flag.
trait FlagValue {
    /// As it is typed, with a line for each time that the flag is given.
    fn text(&self) -> String;

    fn files(&self) -> Vec<&Path> {
        Vec::new()
    }
}

macro_rules! typed_as {
    ($($($type:ty),+: $value:pat => $format:literal;)*) => {$($(
        impl FlagValue for $type {
            fn text(&self) -> String {
                let $value = self;
                format!($format)
            }
        }
    )+)*};
}

typed_as! {
    bool, u32, usize, String: value => "{value}";
    f64: levels => "{levels:.1}";
    [u32; 2]: [width, height] => "{width}x{height}";
    [i64; 2]: [x, y] => "{x},{y}";
}

impl FlagValue for Vec<PathBuf> {
    fn text(&self) -> String {
        Vec::from_iter(self.iter().map(|path| path.to_string_lossy())).join("\n")
    }

    fn files(&self) -> Vec<&Path> {
        self.iter().map(PathBuf::as_path).collect()
    }
}

/// A size as it was typed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Size {
    /// A square, or a cube for a 3D set.
    Side(usize),
    Exact([usize; 3]),
}

impl Size {
    fn of(self, is_layered: bool) -> [usize; 3] {
        match self {
            Self::Side(side) if is_layered => [side; 3],
            Self::Side(side) => [side, side, 1],
            Self::Exact(size) => size,
        }
    }
}

impl std::str::FromStr for Size {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let side = |text: &str| text.trim().parse().ok().filter(|&side: &usize| side > 0);
        match text.split(['x', 'X', '×']).map(side).collect::<Vec<_>>()[..] {
            [Some(side)] => Ok(Self::Side(side)),
            [Some(width), Some(height)] => Ok(Self::Exact([width, height, 1])),
            [Some(width), Some(height), Some(layers)] => Ok(Self::Exact([width, height, layers])),
            _ => Err("write sides of 1 or more, as in 48, 64x32 or 16x16x8"),
        }
    }
}

fn position(text: &str) -> Result<[i64; 2], &'static str> {
    let numbers = text
        .split_once(',')
        .and_then(|(x, y)| Some([x.trim().parse().ok()?, y.trim().parse().ok()?]));
    numbers.ok_or("write two whole numbers of up to 64 bits, as in --at=-512,0")
}

fn tile(text: &str) -> Result<[u32; 2], &'static str> {
    let sides = match text.parse() {
        Ok(Size::Side(side)) => Some([side; 2]),
        Ok(Size::Exact([width, height, 1])) => Some([width, height]),
        _ => None,
    };
    let sides = sides.filter(|it| it.iter().all(|&side| side <= u16::MAX.into()));
    sides.map(|it| it.map(|side| side as u32)).ok_or("write a tile's pixels, as in 16 or 16x24")
}

/// A size as `--size` takes it.
pub fn size_text([width, height, layers]: [usize; 3]) -> String {
    match layers {
        1 => format!("{width}x{height}"),
        _ => format!("{width}x{height}x{layers}"),
    }
}
