//! The flags of the search.

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::value_parser;
use wfclab_model::internal::Setting;

use crate::input::Settings;
use crate::{
    Engine, Error, Heuristic, LookAhead, Name, Pool, Recovery, Regions, Request, Strategy,
};

#[derive(clap::Args)]
pub struct SearchFlags {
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
    pub regions: Regions,
    /// How to propagate; it changes the time and never the output
    #[arg(long, value_name = "NAME", ignore_case = true, default_value = "frontier")]
    #[arg(value_parser = one_of(crate::strategies(), Strategy::name))]
    pub strategy: Strategy,
    /// Threads for regions, batches and wide propagations [default: one per core]
    #[arg(long, value_name = "P", allow_negative_numbers = true)]
    threads: Option<usize>,
}

impl SearchFlags {
    /// The settings that an input can have a say in too.
    pub fn settings(&self) -> Settings {
        let mut settings = Settings::default();
        (settings.seed, settings.limit) = (self.seed, self.limit);
        settings.heuristic = self.heuristic;
        settings
    }

    pub fn pool(&self) -> Result<Pool, Error> {
        let pool = self.threads.map_or_else(|| Ok(Pool::per_core()), Pool::new);
        pool.map_err(|error| error.under(Setting::pool))
    }

    pub fn engine(&self, pool: &Pool) -> Engine {
        Engine::default().strategy(self.strategy.clone()).pool(pool.clone())
    }

    pub fn request(&self, seed: u64) -> Request<Name> {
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
