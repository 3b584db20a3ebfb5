//! The page's form is `generate`'s flags by name, so that what it shows is what they would make.

use clap::Parser;
use wfclab_generator::Options;
use wfclab_generator::input::{Kind, Model};
use wfclab_viewer::Flags;

use crate::commands::exit;
use crate::commands::flags::{ModelFlags, SearchFlags, size_text};

/// Only `--weight` names a file, which a request may do only as the command line did.
#[derive(Parser)]
#[command(no_binary_name = true, disable_help_flag = true)]
pub(super) struct Form {
    #[command(flatten)]
    pub(super) model: ModelFlags,
    #[command(flatten)]
    pub(super) search: SearchFlags,
}

impl Form {
    pub(super) fn read(flags: &Flags) -> anyhow::Result<Self> {
        Self::try_parse_from(words(flags)).map_err(|error| exit::on_one_line(&error))
    }

    /// The value in force of each flag that applies to `model`; blank where it has none.
    pub(super) fn in_force(&self, model: &Model, options: &Options, threads: usize) -> Flags {
        let (settings, search) = (model.settings(), &self.search);
        let blanks: &[&str] = match model.kind() {
            Kind::Overlapping => &["cut", "grid", "atlas"],
            Kind::Level => &["adjacent", "keep-edges", "fill"],
            Kind::Atlas => &["margin", "spacing", "tolerance", "rotations", "flips", "tile-size"],
            Kind::Tiled | Kind::WangSet => &["subset"],
            Kind::TileFolder => &["tolerance", "rotations", "flips", "tile-size"],
            Kind::Hybrid => &["overlap", "periodic-input", "tolerance", "rotations", "flips"],
            _ => &[],
        };
        let mut flags: Flags = blanks.iter().map(|&name| (name.into(), String::new())).collect();
        flags.extend(named([
            ("size", Some(size_text(model.size()))),
            ("periodic", text(settings.periodic)),
            ("n", text(settings.n)),
            ("symmetry", text(settings.symmetry)),
            ("periodic-input", text(settings.periodic_input)),
            ("ground", text(settings.ground)),
            ("cut", text(settings.cut)),
            ("overlap", text(settings.overlap)),
            ("subset", settings.subset.clone()),
            ("tolerance", settings.tolerance.map(|levels| format!("{levels:.1}"))),
            ("rotations", text(settings.rotations)),
            ("flips", text(settings.flips)),
            ("tile-size", text(settings.tile_size)),
            ("grid", settings.grid.map(|[width, height]| format!("{width}x{height}"))),
            ("atlas", settings.atlas.map(|[width, height]| format!("{width}x{height}"))),
            ("margin", text(settings.margin)),
            ("spacing", text(settings.spacing)),
            ("adjacent", text(settings.adjacent)),
            ("keep-edges", text(settings.keep_edges)),
            ("fill", text(settings.fill)),
            ("seed", Some(options.seed.to_string())),
            ("heuristic", Some(options.heuristic.to_string())),
            ("recovery", Some(options.recovery.to_string())),
            ("strategy", Some(search.strategy.name().to_owned())),
            ("threads", Some(threads.to_string())),
            ("regions", Some(search.regions.to_string())),
        ]));
        flags.insert("at".into(), settings.at.map(|[x, y]| format!("{x},{y}")).unwrap_or_default());
        flags.extend(
            self.model.constraints.given().map(|(name, values)| (name.into(), values.join("\n"))),
        );
        flags
    }
}

/// The flags as the words of a command line.
pub(super) fn words(flags: &Flags) -> impl Iterator<Item = String> {
    // A flag that is given several times has a line for each.
    flags.iter().flat_map(|(name, values)| {
        values.split('\n').filter(|it| !it.is_empty()).map(move |it| format!("--{name}={it}"))
    })
}

/// The model's and the search's flags that were typed after `wfclab view`.
pub(super) fn typed() -> Flags {
    let matches = <crate::commands::Cli as clap::CommandFactory>::command().get_matches();
    let Some((_, matches)) = matches.subcommand() else { return Flags::new() };
    let form = <Form as clap::CommandFactory>::command();
    let typed = form.get_arguments().filter_map(|arg| {
        let id = arg.get_id().as_str();
        matches.value_source(id).filter(|&it| it == clap::parser::ValueSource::CommandLine)?;
        let value = Vec::from_iter(matches.get_raw(id)?.map(|it| it.to_string_lossy())).join("\n");
        Some((arg.get_long()?.to_owned(), value))
    });
    typed.collect()
}

fn text(value: Option<impl ToString>) -> Option<String> {
    value.map(|value| value.to_string())
}

fn named<const N: usize>(
    values: [(&str, Option<String>); N],
) -> impl Iterator<Item = (String, String)> {
    values.into_iter().filter_map(|(name, value)| Some((name.to_owned(), value?)))
}
