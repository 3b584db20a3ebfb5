//! `wfclab inspect`

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use anyhow::ensure;
use serde::Serialize;
use serde_json::{Value, json};
use wfclab_generator::input::{Entry, Kind, Model, encode_png};
use wfclab_generator::internal::{Lines, ModelFlags, size_text};
use wfclab_generator::{Error, Generator, Name, Request};
use wfclab_model::internal::{Census, percentage, sort_by_number};

use super::console;
use super::exit::Exit;
use super::flags::{self, InputFlags};
use super::recipe;
use crate::system::interrupt::write_whole;

const EXAMPLES: &str = "\
Examples:
  wfclab inspect cave.png --n 2 --symmetry 1
  wfclab inspect crypt --example crypt.png
  wfclab inspect level.tmx --legend legend.png
  wfclab inspect tiles/ --rotations --sheet patterns.png
  wfclab inspect cave.png --n 4 --heat-map heat.png
  wfclab inspect samples.xml --json";

/// For a picture that is cut into tiles, and so has no N of its own.
const HEAT_MAP_N: usize = 3;

/// The letters in a line of names.
const LINE: usize = 100;
/// The lines of all the names together, headings included.
const SCREENFUL: usize = 22;

/// Show the patterns and rules that an input makes, and the names that a SET can use
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    #[command(flatten)]
    input: InputFlags,
    /// Print a line of JSON per model, with every name
    #[arg(long)]
    json: bool,
    /// Draw the picture or the level that the rules are learned from
    #[arg(long, value_name = "FILE.png")]
    example: Option<PathBuf>,
    /// Draw each value with its name, its share and its class
    #[arg(long, value_name = "FILE.png")]
    legend: Option<PathBuf>,
    /// Draw the patterns with their weights, edges and neighbours
    #[arg(long, value_name = "FILE.png")]
    sheet: Option<PathBuf>,
    /// Draw how frequent the pattern at each pixel of a picture is, for --n from 1 to 8
    #[arg(long, value_name = "FILE.png")]
    heat_map: Option<PathBuf>,
    #[command(flatten)]
    model: ModelFlags,
}

impl Args {
    fn pictures(&self) -> impl Iterator<Item = &Path> {
        [&self.example, &self.legend, &self.sheet, &self.heat_map]
            .into_iter()
            .filter_map(Option::as_deref)
    }
}

pub(crate) fn run(args: Args, recipe: &Lines) -> anyhow::Result<Exit> {
    let (in_input, entries) = args.input.open()?;
    for path in args.pictures() {
        let shown = path.display();
        ensure!(
            entries.len() == 1,
            "{shown} can show one entry of the {in_input}; pick it with --entry"
        );
        let is_png = path.extension().is_some_and(|it| it.eq_ignore_ascii_case("png"));
        ensure!(
            is_png,
            Error::new("this picture is a PNG, so its name must end in .png").in_file(path)
        );
    }
    let mut refused = Vec::new();
    for (index, entry) in &entries {
        match examine(&args, entry) {
            Ok(it) if args.json => console::say(json(it.model()?)?)?,
            Ok(it) if in_input > 1 => {
                console::say(format!("{index:>2} {}", describe(it.model()?)))?
            }
            Ok(it) => {
                console::say(describe(it.model()?))?;
                console::note(names(&it.model()?.census()));
            }
            Err(error) => {
                console::error(recipe::explain(recipe, &error));
                refused.push(index.to_string());
            }
        }
    }
    if refused.is_empty() {
        return Ok(Exit::Done);
    }
    if entries.len() > 1 {
        let noun = if refused.len() == 1 { "entry" } else { "entries" };
        console::note(format_args!("{in_input} entries; bad input: {noun} {}", refused.join(", ")));
    }
    Ok(Exit::BadInput)
}

/// Loads an entry, warns of what will disappoint, and draws what was asked for.
fn examine(args: &Args, entry: &Entry) -> anyhow::Result<Generator<Name>> {
    let generator = Generator::with(
        flags::load(entry, &args.model.settings(entry))?.into(),
        &Default::default(),
    )?;
    let model = generator.model()?;
    if args.model.constraints.given().iter().any(|(_, values, _)| !values.is_empty()) {
        generator.job(&args.model.constraints.add_to(Request::seeded(0))?)?;
    }
    args.pictures().try_for_each(flags::spare_inputs)?;
    model.finding_messages().iter().for_each(console::warn);
    if let Some(path) = &args.example {
        write_whole(path, encode_png(&model.example()?)?)?;
    }
    if let Some(path) = &args.legend {
        write_whole(path, encode_png(&model.value_sheet()?)?)?;
    }
    if let Some(path) = &args.heat_map {
        let heat_map = model.heat_map(model.settings().n.unwrap_or(HEAT_MAP_N))?;
        write_whole(path, encode_png(&heat_map)?)?;
    }
    if let Some(path) = &args.sheet {
        write_whole(path, encode_png(&model.contact_sheet()?)?)?;
    }
    Ok(generator)
}

/// The allowed pairs along each axis.
fn pairs(model: &Model) -> Vec<usize> {
    model.rules().axes().iter().map(|&axis| model.rules().pairs(axis)).collect()
}

fn json(model: &Model) -> serde_json::Result<String> {
    #[derive(Serialize)]
    struct Line<'a> {
        name: &'a str,
        patterns: usize,
        weight_sum: f64,
        pairs: Vec<usize>,
        shares_of: &'a str,
        values: Vec<Value>,
        names: Vec<Value>,
    }
    let census @ Census { values, names, .. } = &model.census();
    let values = values.iter().map(|value| {
        let classes = value.labels.iter().map(|&it| &names[it]).filter(|it| it.kind == "class");
        let classes = Vec::from_iter(classes.map(|it| &it.name));
        json!({ "name": value.name, "share": value.share, "classes": classes })
    });
    let names = (names.iter()).map(
        |it| json!({ "name": it.name, "kind": it.kind, "share": it.share, "values": it.values }),
    );
    serde_json::to_string(&Line {
        name: model.name(),
        patterns: model.rules().patterns(),
        weight_sum: model.weight_sum(),
        pairs: pairs(model),
        shares_of: census.whole,
        values: values.collect(),
        names: names.collect(),
    })
}

/// A screenful of the names that a set can use. The designer's own come first.
fn names(Census { whole, values, names }: &Census) -> String {
    let own = HashSet::<&String>::from_iter(values.iter().map(|it| &it.name));
    let mut lists = Vec::new();
    for kind in names.chunk_by(|a, b| a.kind == b.kind) {
        let (place, heading) = match kind[0].kind {
            // Each tile is a value, and so is listed already.
            "tile" if kind.iter().all(|it| it.values == 1 && own.contains(&it.name)) => continue,
            "layer" => (0, "layers".into()),
            "property" => (1, "properties".into()),
            "class" => (2, "classes".into()),
            "collides" => (2, "collision shapes".into()),
            "tile" => (3, "tiles".into()),
            other => (2, format!("{other}s")),
        };
        lists.push((
            place,
            heading,
            Vec::from_iter(kind.iter().map(|it| (&it.name[..], it.share))),
        ));
    }
    lists.sort_by_key(|(place, ..)| *place);
    let heading = format!("values, with their shares of the {whole}");
    let mut commonest = Vec::from_iter(values.iter().map(|it| (&it.name[..], it.share)));
    sort_by_number(&mut commonest, |&(_, share)| -share);
    lists.push((4, heading, commonest));

    let (mut lines, count) = (Vec::new(), lists.len());
    for (done, (_, heading, mut names)) in lists.into_iter().enumerate() {
        // The last lists are the longest, and the earlier ones may take all but three lines for each.
        let room = SCREENFUL.saturating_sub(lines.len() + 1 + 3 * (count - 1 - done)).max(1);
        let all = names.len();
        if columns(&names).len() > room {
            sort_by_number(&mut names, |&(_, share)| -share);
            let counts = 1..=all.min(room * LINE / 8);
            names.truncate(counts.take_while(|&it| columns(&names[..it]).len() <= room).count());
        }
        let cut = format!(" (the commonest {} of {all}; --json lists all)", names.len());
        lines.push(format!("{heading}{}:", if names.len() < all { &cut } else { "" }));
        lines.extend(columns(&names));
    }
    lines.join("\n")
}

/// Lines of names as a set spells them, each with its share.
fn columns(names: &[(&str, f64)]) -> Vec<String> {
    let spelled = |name: &str| {
        let is_plain = |it: char| !it.is_whitespace() && !",=!&\"".contains(it);
        console::one_line(match !name.is_empty() && name.chars().all(is_plain) {
            true => name.to_owned(),
            false => format!("\"{}\"", name.replace('"', "\"\"")),
        })
    };
    let names =
        Vec::from_iter(names.iter().map(|&(name, share)| (spelled(name), percentage(share))));
    let width = names.iter().map(|(name, _)| name.chars().count()).max().unwrap_or(0).min(LINE);
    let cell = |(name, share): &(String, String)| format!("  {share:>5} {name:width$}");
    let line = |row: &[_]| String::from_iter(row.iter().map(cell)).trim_end().to_owned();
    names.chunks((LINE / (width + 8)).max(1)).map(line).collect()
}

fn describe(model: &Model) -> String {
    let (name, settings, pairs) = (model.name(), model.settings(), pairs(model));
    let mut line = format!("{name}: {}", model.kind());
    line.extend(model.stagger().map(|_| " of hexagons"));
    line.extend(
        (model.kind() == Kind::Level).then(|| format!(", {} values", model.value_names().len())),
    );
    match settings.adjacent {
        Some(true) => line += ", adjacent",
        _ => line.extend(settings.n.map(|n| format!(", N {n}"))),
    }
    line.extend(settings.symmetry.map(|symmetry| format!(", symmetry {symmetry}")));
    line.extend(settings.subset.as_ref().map(|subset| format!(", subset {subset}")));
    line.extend(settings.cut.map(|cut| format!(", cut {cut}")));
    line.extend(settings.tolerance.map(|levels| format!(", tolerance {levels:.1}")));
    line += &format!(", size {}", size_text(model.size()));
    line.extend(model.periodic().then_some(", wrapped"));
    let ways = match (model.kind(), pairs.len()) {
        (Kind::RuleFile, 3) => ["across", "up", "deep"],
        _ if model.stagger().is_some() => ["along x", "along y", "along the other diagonal"],
        _ => ["across", "down", "up"],
    };
    let along = pairs.iter().zip(ways).map(|(pairs, way)| format!("{pairs} {way}"));
    let along = along.collect::<Vec<_>>().join(", ");
    let (patterns, weight_sum) = (model.rules().patterns(), model.weight_sum());
    console::one_line(format!(
        "{line}; patterns {patterns}, weight sum {weight_sum}; pairs {along}"
    ))
}
