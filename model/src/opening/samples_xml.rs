//! The entries of a `samples.xml`.

use super::entry::{Entry, Read};
use super::settings::{Kind, Settings};
use crate::files::text::did_you_mean;
use crate::files::xml::{self, Element};
use crate::files::{paths, picture};
use crate::formats::tile_sets;
use crate::{Error, ErrorKind, Message};

const TAGS: [&str; 2] = ["overlapping", "simpletiled"];
const COMMON: &[&str] =
    &["name", "size", "width", "height", "periodic", "heuristic", "screenshots", "seed", "limit"];
const OVERLAPPING: &[&str] = &["N", "periodicInput", "symmetry", "ground"];
/// `black` is the older dialect's `blackBackground`.
const TILED: &[&str] = &["subset", "blackBackground", "black", "textOutput"];

/// An entry per child of `<samples>`. A bad child is an entry that fails to load.
pub(super) fn entries(root: Element, warnings: &mut Vec<Message>) -> Result<Vec<Entry>, Error> {
    root.expect_attributes(&[], warnings);
    let entries: Vec<Entry> = root.children().map(entry).collect();
    if entries.is_empty() {
        return Err(root.error("<samples> holds no <overlapping> or <simpletiled> entry"));
    }
    Ok(entries)
}

fn entry(element: Element) -> Entry {
    let kind = if element.is("simpletiled") { Kind::Tiled } else { Kind::Overlapping };
    let entry = read_entry(element, kind).unwrap_or_else(|error| {
        let name = element.text("name").unwrap_or_else(|| "unnamed".into());
        Entry::new(&name, kind, move |_, _| Err(error.clone()))
    });
    entry.in_file(element.file()).at(element.label())
}

fn read_entry(element: Element, kind: Kind) -> Result<Entry, Error> {
    if !TAGS.iter().any(|tag| element.is(tag)) {
        let (tag, hint) = (element.tag(), did_you_mean(element.tag(), TAGS));
        return Err(element.error(format!("<{tag}> is not <overlapping> or <simpletiled>{hint}")));
    }
    let name = element.required("name")?;
    let folder = paths::folder_of(element.file()).to_owned();
    let (mut entry, own) = if kind == Kind::Tiled {
        let places = [format!("tilesets/{name}.xml"), format!("samples/{name}/data.xml")];
        let entry = Entry::new(&name, kind, move |settings, warnings| {
            let [new, old] = &places;
            let path = places.iter().find_map(|path| paths::find(&folder, path));
            let path = path.ok_or_else(|| Error::new(format!("there is no {new} and no {old}")))?;
            let subset = settings.subset.as_deref();
            tile_sets::file::build(&xml::File::read(&path)?, subset, warnings).map(Read::of)
        });
        (entry, TILED)
    } else {
        let stem = format!("samples/{name}");
        let entry = Entry::of_picture(&name, move || match picture::find(&folder, &stem) {
            Some(path) => picture::read(&path),
            None => Err(ErrorKind::Io.because(format!("there is no picture {stem}.png"))),
        });
        (entry, OVERLAPPING)
    };
    entry.settings = settings(element, kind)?;
    element.expect_attributes(&[COMMON, own].concat(), &mut entry.warnings);
    element.children_among(&[], &mut entry.warnings);
    Ok(entry)
}

fn settings(element: Element, kind: Kind) -> Result<Settings, Error> {
    let [default_side, ..] = Settings::defaults(kind).size.unwrap_or_default();
    let side = element.whole_number("size")?.unwrap_or(default_side);
    let extent = |name| element.whole_number(name).map(|it| it.unwrap_or(side));
    // The original takes any 32-bit seed, with -1 for a random one. A negative limit is none, and in
    // its older form so is 0.
    let seed = |value: &str| value.parse().or_else(|_| value.parse().map(i64::cast_unsigned)).ok();
    let limit = element.parsed("limit", "a whole number", |value| value.parse::<i64>().ok())?;
    let mut settings = Settings {
        size: Some([extent("width")?, extent("height")?, 1]),
        periodic: element.flag("periodic")?,
        heuristic: element.parsed("heuristic", "Entropy, MRV or Scanline", |it| it.parse().ok())?,
        count: element.whole_number("screenshots")?.or(Some(2)),
        seed: element
            .parsed("seed", "a whole number", seed)?
            .filter(|_| element.text("seed").is_none_or(|it| it != "-1")),
        limit: limit.and_then(|limit| limit.try_into().ok()).filter(|&limit| limit > 0),
        ..Settings::default()
    };
    if kind == Kind::Tiled {
        settings.subset = element.text("subset");
        settings.black_background = element.flag("blackBackground")?.or(element.flag("black")?);
        settings.text_output = element.flag("textOutput")?;
    } else {
        settings.n = element.whole_number("N")?;
        settings.symmetry = element.whole_number("symmetry")?;
        settings.periodic_input = element.flag("periodicInput")?;
        (settings.ground, settings.ground_pattern) = element
            .parsed("ground", "true, false or a pattern's number", ground)?
            .unwrap_or_default();
    }
    Ok(settings)
}

/// The older dialect gives a pattern's number, or 0 for none. People write 1 for true.
fn ground(value: &str) -> Option<(Option<bool>, Option<i64>)> {
    match value.parse() {
        Ok(flag @ (0 | 1)) => Some((Some(flag == 1), None)),
        Ok(pattern) => Some((Some(true), Some(pattern))),
        Err(_) => xml::parse_flag(value).map(|ground| (Some(ground), None)),
    }
}
