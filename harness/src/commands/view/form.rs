//! The page's form is `generate`'s flags by name, so that what it shows is what they would make.

use anyhow::bail;
use clap::Parser;
use wfclab_generator::input::{Kind, Model, Settings};
use wfclab_generator::internal::on_one_line;
use wfclab_generator::{Error, Options};
use wfclab_model::internal::Setting;
use wfclab_model::message;
use wfclab_viewer::Flags;

use crate::commands::flags::{ModelFlags, SearchFlags, size_text};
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
    pub(super) fn read(flags: &Flags) -> anyhow::Result<Self> {
        // Each field is tried alone first, so that a bad value is laid to its own.
        for (name, value) in flags {
            let alone = Self::try_parse_from(words(&[(name.clone(), value.clone())].into())).err();
            if let Some(cause) = alone.as_ref().and_then(std::error::Error::source)
                && let Some(&setting) = Setting::ALL.iter().find(|it| it.name() == *name)
            {
                bail!(Error::new(cause).under(message![setting, " {value}"]));
            }
        }
        Self::try_parse_from(words(flags)).map_err(|error| on_one_line(&error).into())
    }

    /// The value in force of each flag that applies to `model`; blank where it has none.
    pub(super) fn in_force(&self, model: &Model, options: &Options, threads: usize) -> Flags {
        let is_offered = |name| match name {
            // These turn a picture into a model of another kind.
            "cut" | "grid" | "atlas" => model.kind() == Kind::Overlapping,
            // Few levels are pictures.
            "margin" | "spacing" => model.kind() == Kind::Atlas,
            _ => Settings::applies(name, model.kind()),
        };
        let of_model = ModelFlags::texts(model.settings())
            .into_iter()
            .filter(|(name, value)| value.is_some() || is_offered(name))
            .map(|(name, value)| (name, value.unwrap_or_default()));
        let constraints = self.model.constraints.given().into_iter();
        let constraints = constraints.map(|(it, values, _)| (it.call()[1], values.join("\n")));
        let others = [
            ("size", size_text(model.size())),
            ("seed", options.seed.to_string()),
            ("heuristic", options.heuristic.to_string()),
            ("recovery", options.recovery.to_string()),
            ("look_ahead", options.look_ahead.name().to_owned()),
            ("strategy", self.search.strategy.name().to_owned()),
            ("threads", threads.to_string()),
            ("regions", self.search.regions.to_string()),
        ];
        let all = of_model.chain(constraints).chain(others);
        all.map(|(name, value)| (name.replace('_', "-"), value)).collect()
    }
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
