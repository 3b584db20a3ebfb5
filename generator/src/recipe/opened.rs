//! An input that is loaded by one recipe, and solved by any number of others.

use std::path::{Path, PathBuf};

use wfclab_model::internal::Message;

use super::internal::{Lines, ModelFlags, PinsFile};
use super::{Flags, Recipe};
use crate::input::{Input, Model, Settings};
use crate::{Error, Generator, Name, Request};

/// The settings that a request can give another value, since the rules do not rest on them.
const PER_MAP: [&str; 3] = ["periodic", "patch", "at"];
/// Those that make another kind of model of a picture.
const KINDS: [&str; 3] = ["cut", "grid", "atlas"];

#[derive(Debug)]
pub struct Opened {
    pub generator: Generator<Name>,
    /// What the command line would warn of.
    pub warnings: Vec<Message>,
    lines: Lines,
    input: PathBuf,
}

impl Opened {
    /// Loads `input`, which lies at `path`.
    pub fn new(recipe: &Recipe, input: &Input, path: &Path) -> Result<Self, Error> {
        let lines = recipe.lines(Flags::command(), path)?;
        let loaded = Flags::of(&lines).and_then(|flags| load(&flags, input, path));
        let (generator, warnings) = loaded.map_err(|error| explained(&lines, &error))?;
        Ok(Self { generator, warnings, lines, input: path.to_owned() })
    }

    pub(super) fn into_parts(self) -> Result<(Generator<Name>, Request<Name>), Error> {
        let request = self.solve(&Recipe::default(), Ok)?;
        Ok((self.generator, request))
    }

    /// Gives `work` the request of `recipe`, laid over the one that the input was loaded by. An error
    /// names the line at fault.
    pub fn solve<R>(
        &self,
        recipe: &Recipe,
        work: impl FnOnce(Request<Name>) -> Result<R, Error>,
    ) -> Result<R, Error> {
        let command = Flags::command();
        let own = recipe.lines(command, &self.input)?;
        let model = self.generator.model()?;
        check_same_rules(&settings(&Flags::of(&own)?, model), model)?;
        let lines = own.over(&self.lines, command);
        let request = Flags::of(&lines).and_then(|flags| request(&flags, model));
        request.and_then(work).map_err(|error| explained(&lines, &error))
    }
}

fn explained(lines: &Lines, error: &Error) -> Error {
    error.kind().saying(lines.explain(error.into()))
}

fn load(
    flags: &Flags,
    input: &Input,
    path: &Path,
) -> Result<(Generator<Name>, Vec<Message>), Error> {
    let entry = match (flags.entry, input.entries().len()) {
        (None, count) if count != 1 => {
            Err(Error::new(format!("it has {count} entries; pick one with --entry")))
        }
        (index, _) => input.entry(index.unwrap_or(0)),
    };
    let entry = entry.map_err(|error| error.in_file(path))?;
    let mut model = entry.load(&flags.model.settings(entry).or(&flags.search.settings()))?;
    if let Some(PinsFile { path, bytes }) = flags.edit.read_pins()? {
        model.keep_from(path, &bytes)?;
    }
    let mut warnings = Vec::from_iter(input.warnings().iter().map(Message::from));
    warnings.extend(model.warning_messages().iter().cloned());
    warnings.extend(flags.model.constraints.warnings(&model));
    warnings.extend(flags.edit.warnings(&model));
    let engine = flags.search.engine(&flags.search.pool()?);
    Ok((Generator::with(model.into(), &engine)?, warnings))
}

fn settings(flags: &Flags, model: &Model) -> Settings {
    flags.model.settings_for(|_| model.is_layered()).or(&flags.search.settings())
}

/// Refuses settings that `model` was not loaded with, and that only loading can heed.
fn check_same_rules(asked: &Settings, model: &Model) -> Result<(), Error> {
    let with_limit = |settings: &Settings| {
        let limit = ("limit", settings.limit.map(|it| it.to_string()));
        ModelFlags::texts(settings).into_iter().chain([limit])
    };
    for ((name, asked), (_, held)) in with_limit(asked).zip(with_limit(model.settings())) {
        let applies = Settings::applies(name, model.kind()) || KINDS.contains(&name);
        let is_same = asked == held || held.is_none() && asked.as_deref() == Some("false");
        if asked.is_some() && !is_same && applies && !PER_MAP.contains(&name) {
            return Err(too_late(&name.replace('_', "-")));
        }
    }
    Ok(())
}

fn too_late(flag: &str) -> Error {
    Error::new(format!(
        "--{flag} changes how the input is read, so give it in the recipe that opens it"
    ))
}

fn request(flags: &Flags, model: &Model) -> Result<Request<Name>, Error> {
    let (asked, held) = (settings(flags, model), model.settings());
    let request = flags.search.request(asked.seed.or(held.seed).unwrap_or(0));
    let mut request = flags.model.constraints.add_to(request)?;
    // What the model was loaded with is the rules' default already.
    request.size = asked.size.filter(|&it| held.size != Some(it));
    request.periodic = asked.periodic.filter(|&it| held.periodic != Some(it));
    request.heuristic = asked.heuristic;
    request.patch = asked.patch.filter(|_| Settings::applies("patch", model.kind()));
    request.at = asked.at.or(held.at);
    let start = flags.edit.start(model, flags.edit.read_pins()?.as_ref())?;
    start.check_size(model, asked.size)?;
    if start.grid.is_some() && request.periodic.is_some() {
        return Err(too_late("periodic"));
    }
    Ok(start.add_to(request))
}
