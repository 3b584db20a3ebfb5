//! The flags that `generate`, `inspect`, `verify` and `view` share.

use std::any::TypeId;
use std::path::{Path, PathBuf};

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Arg, value_parser};
use wfclab_generator::input::{Entry, Input, Model, Settings};
use wfclab_generator::{
    Engine, Error, Heuristic, LookAhead, Name, Pool, Recovery, Regions, Request, Strategy,
};
use wfclab_model::internal::Setting;

use super::console;
use super::constraints::ConstraintFlags;

#[derive(clap::Args)]
pub(crate) struct InputFlags {
    /// A built-in sample's name, a picture, a level (.tmx, .tmj, .csv, .txt, .vox), a Wang set
    /// (.tsx), a tile-set file, a samples.xml, a folder of tiles, a socket set or a rule file
    pub(crate) input: PathBuf,
    /// Take one entry of a samples.xml, counted from 0
    #[arg(long, value_name = "I")]
    pub(crate) entry: Option<usize>,
}

impl InputFlags {
    /// Opens the input, and returns how many entries it has and those chosen, with their numbers.
    pub(crate) fn open(&self) -> anyhow::Result<(usize, Vec<(usize, Entry)>)> {
        let input = Input::open(&self.input)?;
        input.warnings().iter().for_each(console::warn);
        let chosen = match self.entry {
            Some(index) => {
                let entry = input.entry(index).map_err(|error| error.in_file(&self.input))?;
                vec![(index, entry.clone())]
            }
            None => input.entries().iter().cloned().enumerate().collect(),
        };
        anyhow::ensure!(!chosen.is_empty(), "{}: there are no entries", self.input.display());
        Ok((input.entries().len(), chosen))
    }
}

/// Refuses to write over a file that the command reads.
pub(crate) fn spare_input(output: &Path, input: &Path) -> anyhow::Result<()> {
    let same =
        output.canonicalize().is_ok_and(|it| input.canonicalize().is_ok_and(|other| it == other));
    anyhow::ensure!(
        !same,
        "{} is an input, and would be lost; write to another name",
        output.display()
    );
    Ok(())
}

/// Loads an entry and prints its warnings.
pub(crate) fn load(entry: &Entry, settings: &Settings) -> anyhow::Result<Model> {
    let model = entry.load(settings)?;
    model.warning_messages().iter().for_each(console::warn);
    Ok(model)
}

/// Makes all that the commands and the page know of the model's flags from one list.
macro_rules! model_flags {
    ($($(#[$attribute:meta])* $name:ident: $type:ty,)*) => {
        #[derive(clap::Args)]
        #[command(next_help_heading = "Model (these override the input's own settings)")]
        #[command(mut_args = switch)]
        pub(crate) struct ModelFlags {
            /// Output size: in pixels for a picture's patterns, otherwise in tiles or a level's cells
            #[arg(long, value_name = "W[xH[xD]]")]
            size: Option<Size>,
            $($(#[$attribute])* #[arg(long)] $name: Option<$type>,)*
            #[command(flatten)]
            pub(crate) constraints: ConstraintFlags,
        }

        impl ModelFlags {
            pub(crate) fn settings(&self, entry: &Entry) -> Settings {
                let mut settings = Settings::default();
                $(settings.$name.clone_from(&self.$name);)*
                settings.size = self.size.map(|size| size.of(entry.is_layered_with(&settings)));
                settings
            }

            /// The name of each listed setting, and its value as its flag would take it.
            pub(crate) fn texts(settings: &Settings) -> Vec<(&'static str, Option<String>)> {
                vec![$((stringify!($name), settings.$name.as_ref().map(FlagValue::text))),*]
            }

            /// The files that these flags have a command read.
            pub(crate) fn files(&self) -> impl Iterator<Item = &Path> {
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
pub(crate) fn size_text([width, height, layers]: [usize; 3]) -> String {
    match layers {
        1 => format!("{width}x{height}"),
        _ => format!("{width}x{height}x{layers}"),
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Search")]
pub(crate) struct SearchFlags {
    /// The seed of the first output; the next ones count up [default: random]
    #[arg(long, value_name = "S", allow_negative_numbers = true)]
    seed: Option<u64>,
    /// Which cell is decided next
    #[arg(long, ignore_case = true, value_parser = one_of(Heuristic::ALL.to_vec(), |it| it.name()))]
    heuristic: Option<Heuristic>,
    /// What happens after a contradiction
    #[arg(long, ignore_case = true, default_value = Recovery::default().name())]
    #[arg(value_parser = one_of(Recovery::ALL.to_vec(), |it| it.name()))]
    recovery: Recovery,
    /// How far a choice is propagated; auto is faster, and draws another output
    #[arg(long, ignore_case = true, default_value = LookAhead::Auto.name())]
    #[arg(value_parser = one_of(LookAhead::ALL.to_vec(), |it| it.name()))]
    look_ahead: LookAhead,
    /// Give up after this many attempts on the whole grid; a pass by regions before them is one more
    #[arg(long, value_name = "K", value_parser = value_parser!(u32).range(1..))]
    attempts: Option<u32>,
    /// Stop after this many choices, and draw each open cell as the mean of its patterns
    #[arg(long, value_name = "CHOICES")]
    limit: Option<u64>,
    /// Solve the grid as regions of this side, side by side
    #[arg(long, value_name = "auto|off|SIDE", default_value = "auto")]
    pub(crate) regions: Regions,
    /// How to propagate; it changes the time and never the output
    #[arg(long, value_name = "NAME", ignore_case = true, default_value = "frontier")]
    #[arg(value_parser = one_of(wfclab_generator::strategies(), Strategy::name))]
    pub(crate) strategy: Strategy,
    /// Threads for regions, batches and wide propagations [default: one per core]
    #[arg(long, value_name = "P", allow_negative_numbers = true)]
    threads: Option<usize>,
}

impl SearchFlags {
    /// The settings that an input can have a say in too.
    pub(crate) fn settings(&self) -> Settings {
        let mut settings = Settings::default();
        (settings.seed, settings.limit) = (self.seed, self.limit);
        settings.heuristic = self.heuristic;
        settings
    }

    pub(crate) fn pool(&self) -> Result<Pool, Error> {
        let pool = self.threads.map_or_else(|| Ok(Pool::per_core()), Pool::new);
        pool.map_err(|error| error.under(Setting::pool))
    }

    pub(crate) fn engine(&self, pool: &Pool) -> Engine {
        Engine::default().strategy(self.strategy.clone()).pool(pool.clone())
    }

    pub(crate) fn request(&self, seed: u64) -> Request<Name> {
        let request = Request::seeded(seed)
            .recovery(self.recovery)
            .regions(self.regions)
            .look_ahead(self.look_ahead);
        self.attempts.into_iter().fold(request, Request::attempts)
    }
}

/// Picks from `all` by name, and offers the names to `--help` and to completions.
fn one_of<T: Clone + Send + Sync + 'static>(
    all: Vec<T>,
    name: fn(&T) -> &'static str,
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(all.iter().map(name)).try_map(move |chosen| {
        all.iter().find(|it| name(it).eq_ignore_ascii_case(&chosen)).cloned().ok_or("unknown")
    })
}
