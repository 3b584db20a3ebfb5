//! Finds what the page asks for, among the menu's samples or in dropped files.

use std::path::{Path, PathBuf};

use anyhow::Context;
use wfclab_generator::input::Entry;
use wfclab_generator::{Error, Heuristic, LookAhead, Recovery, Strategy};
use wfclab_model::internal::{Shortfall, Upload};
use wfclab_viewer::{Backend, Catalog, ChosenInput, Flags, InputFacts, MenuLine, Pin, Prepared};

use super::form::Form;
use super::loaded::Loaded;
use super::map::MapFile;
use super::source::Source;
use crate::system::console::message_of;

/// What tiles are called that were dropped without their folder.
const LOOSE_TILES: &str = "tiles";

/// A line of the menu of samples.
pub(super) struct MenuItem {
    sample: MenuLine,
    entry: Entry,
    source: Source,
    /// The map that it opens with. It is read each time, since it may have been saved over.
    pub(super) map: Option<PathBuf>,
}

impl MenuItem {
    /// Lines for some of the `in_input` entries of `input`.
    pub(super) fn all(
        group: &str,
        input: &Path,
        in_input: usize,
        entries: impl IntoIterator<Item = (usize, Entry)>,
    ) -> Vec<Self> {
        let is_like_a_flag = input.to_string_lossy().starts_with('-');
        let path = if is_like_a_flag { Path::new(".").join(input) } else { input.to_owned() };
        let line = |(index, entry): (usize, Entry)| {
            let index = (in_input > 1).then_some(index);
            let name =
                index.map_or(entry.name().to_owned(), |it| format!("{it}  {}", entry.name()));
            let source = Source { path: path.clone(), entry: index, upload: None };
            Self { sample: MenuLine { name, group: group.to_owned() }, entry, source, map: None }
        };
        entries.into_iter().map(line).collect()
    }
}

pub(super) struct Menu {
    pub(super) listed: Vec<MenuItem>,
    pub(super) flags: Flags,
}

impl Backend for Menu {
    fn catalog(&self) -> Catalog {
        let menus = [
            ("heuristic", Heuristic::ALL.iter().map(|it| it.name()).collect()),
            ("recovery", Recovery::ALL.iter().map(|it| it.name()).collect()),
            ("look-ahead", LookAhead::ALL.iter().map(|it| it.name()).collect()),
            ("strategy", wfclab_generator::strategies().iter().map(Strategy::name).collect()),
        ];
        let samples = self.listed.iter().map(|listed| listed.sample.clone()).collect();
        Catalog { samples, menus: menus.into(), flags: self.flags.clone() }
    }

    fn prepare(&self, source: ChosenInput<'_>, flags: &Flags, pins: &[Pin]) -> Prepared {
        let mut facts = InputFacts::default();
        let loaded = self.load(source, flags.clone(), &mut facts);
        let solve = loaded.and_then(|loaded| loaded.solve(pins, &mut facts));
        Prepared { solve: solve.map_err(|error| Error::saying(message_of(&error))), facts }
    }
}

impl Menu {
    fn load(
        &self,
        source: ChosenInput<'_>,
        mut flags: Flags,
        facts: &mut InputFacts,
    ) -> anyhow::Result<Loaded> {
        let asked = flags.remove("pins");
        self.check_files(&flags)?;
        let (listed, map) = match source {
            ChosenInput::Sample(index) => {
                let listed = self.listed.get(index).context("there is no such sample")?;
                (listed, listed.map.as_deref().map(MapFile::read).transpose()?)
            }
            ChosenInput::Files(files) => {
                let upload = Upload::new(files.iter().copied())?;
                let original = upload.saved_from(self.listed.iter().map(|it| it.entry.name()));
                let (Some(index), &[(name, bytes)]) = (original, &files[..]) else {
                    return load_upload(upload, asked, flags, facts);
                };
                let (path, bytes) = (Path::new(".").join(name), bytes.to_vec());
                (&self.listed[index], Some(MapFile { path, bytes, upload: Some(upload) }))
            }
        };
        let name = map.as_ref().and_then(|it| it.path.file_name()).map(Path::new);
        choose_map(asked, name.into_iter(), name, facts)?;
        let map = map.filter(|_| facts.map.is_some());
        Loaded::new(&listed.entry, listed.source.clone(), map, flags, facts)
    }

    /// The page may have no file read but those that `wfclab view` was given.
    fn check_files(&self, flags: &Flags) -> anyhow::Result<()> {
        let (asked, typed) = (Form::read(flags)?, Form::read(&self.flags)?);
        let is_typed = |file| typed.model.files().any(|it| it == file);
        anyhow::ensure!(
            asked.model.files().all(is_typed),
            "On the page a weight is a number. To use a picture, pass --weight to wfclab view."
        );
        Ok(())
    }
}

fn load_upload(
    mut upload: Upload,
    asked: Option<String>,
    mut flags: Flags,
    facts: &mut InputFacts,
) -> anyhow::Result<Loaded> {
    choose_map(asked, upload.maps(), upload.saved_map(), facts)?;
    let map = facts.map.as_ref().and_then(|name| upload.take_map(name.as_ref()));
    let map = map.map(|(path, bytes)| MapFile { path, bytes, upload: Some(upload.clone()) });
    let texts = Vec::from_iter(upload.texts().map(|path| path.to_string_lossy()));
    facts.reading = match &texts[..] {
        [] => None,
        [only] => Some(format!("{only} was read as a level, with a row of cells on each line.")),
        all => Some(format!("{} were read as levels.", all.join(" and "))),
    };
    let also = Vec::from_iter(upload.also().map(|path| path.to_string_lossy().into_owned()));
    flags.insert("also".into(), also.join("\n"));
    let path = upload.name().map_or(".".into(), |name| Path::new(".").join(name));
    let folder = upload.home().file_name().map_or(LOOSE_TILES.into(), |it| it.to_string_lossy());
    let (loaded, Shortfall { missing, warnings }) = upload.open(&folder, |input| {
        let entry = (input.entries().len() > 1).then_some(0);
        let source = Source { path, entry, upload: Some(upload.clone()) };
        Loaded::new(input.entry(0)?, source, map, flags, facts)
    });
    (facts.missing, facts.warnings) = (missing, warnings);
    loaded
}

/// Notes the maps that are `offered`, and the one that is `asked` for, or else the `usual` one.
fn choose_map<'a>(
    asked: Option<String>,
    offered: impl Iterator<Item = &'a Path>,
    usual: Option<&Path>,
    facts: &mut InputFacts,
) -> anyhow::Result<()> {
    let text = |path: &Path| path.to_string_lossy().into_owned();
    facts.maps = offered.map(text).collect();
    let map = asked.or(usual.map(text)).filter(|name| !name.is_empty());
    if let Some(name) = map.as_ref().filter(|&name| !facts.maps.contains(name)) {
        anyhow::bail!("{name} is not here. Drop it with its original, or pass it to wfclab view.");
    }
    facts.map = map;
    Ok(())
}
