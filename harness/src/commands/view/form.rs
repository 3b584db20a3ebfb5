//! The page's form is `generate`'s flags by name, so that what it shows is what they would make.

use std::error::Error as _;
use std::num::{IntErrorKind, ParseFloatError, ParseIntError};

use clap::Parser;
use clap::error::ContextKind;
use wfclab_generator::input::{Kind, Settings};
use wfclab_generator::internal::{ModelFlags, SearchFlags, on_one_line, size_text};
use wfclab_generator::{Error, Options};
use wfclab_model::internal::{Message, Setting};
use wfclab_model::message;
use wfclab_viewer::Flags;

use crate::commands::recipe;

#[derive(Parser)]
#[command(no_binary_name = true, disable_help_flag = true)]
pub(super) struct Form {
    #[command(flatten)]
    pub(super) model: ModelFlags,
    #[command(flatten)]
    pub(super) search: SearchFlags,
}

impl Form {
    /// Reads all but `widen`, which is no flag of the model or of the search.
    pub(super) fn read(flags: &Flags) -> anyhow::Result<Self> {
        let words = words(flags).filter(|word| !word.starts_with("--widen="));
        Self::try_parse_from(words).map_err(|error| match complaint(&error) {
            Some(complaint) => Error::saying(complaint).into(),
            None => on_one_line(&error).into(),
        })
    }

    /// The flags that every model of a `kind` takes, with their values in `settings` or else blank.
    pub(super) fn offered(&self, kind: Kind, settings: &Settings) -> Flags {
        let is_offered = |name| match name {
            // These turn a picture into a model of another kind.
            "cut" | "grid" | "atlas" => kind == Kind::Overlapping,
            // Few levels are pictures.
            "margin" | "spacing" => kind == Kind::Atlas,
            // These need a Tiled map, or holes.
            "layers" | "objects" | "pin_layers" | "holes" => false,
            _ => Settings::applies(name, kind),
        };
        let of_model = ModelFlags::texts(settings)
            .into_iter()
            .filter(|(name, value)| value.is_some() || is_offered(name))
            .map(|(name, value)| (name, value.unwrap_or_default()));
        let constraints = self.model.constraints.given().into_iter();
        let constraints = constraints.map(|(it, values, _)| (it.call()[1], values.join("\n")));
        let size = ("size", settings.size.map(size_text).unwrap_or_default());
        let all = of_model.chain(constraints).chain([size]);
        all.map(|(name, value)| (name.replace('_', "-"), value)).collect()
    }

    /// The value in force of each flag of the search.
    pub(super) fn searching(&self, options: &Options, threads: usize) -> Flags {
        let all = [
            ("seed", options.seed.to_string()),
            ("heuristic", options.heuristic.to_string()),
            ("recovery", options.recovery.to_string()),
            ("look-ahead", options.look_ahead.name().to_owned()),
            ("attempts", options.attempts.map(|it| it.to_string()).unwrap_or_default()),
            ("strategy", self.search.strategy.name().to_owned()),
            ("threads", threads.to_string()),
            ("regions", self.search.regions.to_string()),
        ];
        all.into_iter().map(|(name, value)| (name.to_owned(), value)).collect()
    }
}

/// What the parser has against a field, with settings in place of flags.
fn complaint(error: &clap::Error) -> Option<Message> {
    let setting = |kind| {
        let flag = error.get(kind)?.to_string();
        let name = flag.strip_prefix("--")?.split([' ', '=', '[']).next()?;
        Setting::ALL.iter().copied().find(|it| it.name() == name)
    };
    let own = setting(ContextKind::InvalidArg)?;
    if let Some(other) = setting(ContextKind::PriorArg) {
        return Some(message![own, " and ", other, " do not go together; clear one of them"]);
    }
    let (value, cause) = (error.get(ContextKind::InvalidValue)?, error.source());
    let cause =
        match cause.map(|it| (it, it.downcast_ref::<ParseIntError>().map(ParseIntError::kind))) {
            None => "it is none of the choices".to_owned(),
            Some((_, Some(IntErrorKind::PosOverflow))) => "the number is too large".to_owned(),
            Some((_, Some(_))) => "write a whole number of 0 or more".to_owned(),
            Some((cause, _)) if cause.is::<ParseFloatError>() => "write a number".to_owned(),
            // An example may start with the flag.
            Some((cause, _)) => cause.to_string().replace(&format!("--{}=", own.name()), ""),
        };
    Some(message![own, " {value}: {cause}"])
}

/// The flags as the words of a command line.
pub(super) fn words(flags: &Flags) -> impl Iterator<Item = String> {
    // A flag that is given several times has a line for each.
    flags.iter().flat_map(|(name, values)| {
        values.split('\n').filter(|it| !it.is_empty()).map(move |it| format!("--{name}={it}"))
    })
}

/// The model's and the search's flags that `wfclab view` was given.
pub(super) fn typed(matches: &clap::ArgMatches) -> Flags {
    let form = <Form as clap::CommandFactory>::command();
    let typed = recipe::typed_flags(&form, matches).filter_map(|flag| {
        let values = matches.get_raw(flag.get_id().as_str())?.map(|it| it.to_string_lossy());
        Some((flag.get_long()?.to_owned(), Vec::from_iter(values).join("\n")))
    });
    typed.collect()
}
