//! Who plays on each kind of workload, in which way, and on how many threads.

use wfclab_generator::{Engine, LookAhead};
use wfclab_model::Error;
use wfclab_par::Pool;

use super::Player;
use crate::lab::record::{Choices, DEFAULT, FRONTIER, Group, Kind, Suite, Way};
use crate::lab::registry::{Chosen, Entrant, Registry};

/// The chosen solvers, and one pool per thread count for the whole run.
pub(crate) struct Lineup<'a> {
    solvers: Vec<Chosen<'a>>,
    /// From one thread up.
    pools: Vec<Pool>,
    suite: Suite,
    /// Whether the user chose the solvers.
    is_named: bool,
}

impl<'a> Lineup<'a> {
    pub(crate) fn new(
        registry: &'a Registry,
        suite: Suite,
        choices: &Choices,
        cores: usize,
    ) -> Result<Self, Error> {
        let (solvers, threads) =
            (registry.choose(suite, &choices.strategies)?, suite.threads(choices, cores));
        let start =
            |threads| Pool::new(threads).and_then(|pool| pool.install(|| ()).map(|()| pool));
        let pools = threads.into_iter().map(start).collect::<Result<_, _>>()?;
        Ok(Self { solvers, pools, suite, is_named: !choices.strategies.is_empty() })
    }

    pub(crate) fn players(&self, group: Group) -> Vec<Player<'a>> {
        let mut players = Vec::new();
        for chosen in &self.solvers {
            for (way, pools) in self.ways(chosen, group) {
                players.extend(pools.iter().map(|pool| self.player(chosen, group, way, pool)));
            }
        }
        players
    }

    fn ways(&self, chosen: &Chosen, group: Group) -> Vec<(Way, &[Pool])> {
        let (one, all, most) =
            (&self.pools[..1], &self.pools[..], &self.pools[self.pools.len() - 1..]);
        let (is_ours, is_parallel) = (chosen.strategy().is_some(), chosen.is_parallel());
        let whole = (Way::Whole, if is_parallel { all } else { one });
        let is_wanted = chosen.is_wanted || chosen.name == DEFAULT;
        let is_picked = self.is_named || chosen.name == DEFAULT;
        let is_about_size = matches!(self.suite, Suite::Large | Suite::Scaling);
        match (chosen.way, group) {
            (Way::Regions, Group::Solve | Group::Hard) => return vec![(Way::Regions, all)],
            (Way::Regions, Group::Scaling) if !is_about_size => {
                return vec![(Way::Regions, all)];
            }
            (Way::Auto, Group::Solve | Group::Hard) => return vec![(Way::Auto, one)],
            (Way::Whole, _) => {}
            _ => return vec![],
        }
        let (is_scaling, is_frontier) = (self.suite == Suite::Scaling, chosen.name == FRONTIER);
        match group {
            // In the scaling suite, each strategy that was not asked for plays only where it shines.
            Group::Solve if is_scaling && (is_wanted || !is_frontier) => vec![whole],
            Group::Scaling if is_scaling && !is_ours => vec![whole],
            Group::FirstPropagation if is_scaling && is_ours && (is_wanted || is_frontier) => {
                vec![whole]
            }
            _ if is_scaling && !(is_ours && is_wanted) => vec![],
            Group::Scaling if is_scaling => vec![(Way::Regions, all)],
            _ if group.is_of_levels() && !is_ours => vec![],
            Group::Level | Group::AdjacentLevel => vec![(Way::Plain, one), (Way::Auto, one)],
            Group::Constrained | Group::World | Group::WideWorld | Group::Walk if !is_ours => {
                vec![]
            }
            Group::Constrained => vec![(Way::Auto, one), (Way::Constrained, all)],
            Group::World => vec![(Way::Regions, one), (Way::World, all)],
            Group::WideWorld => vec![(Way::World, all)],
            Group::Walk | Group::LevelWorld => vec![(Way::World, one)],
            Group::Batch | Group::FirstPropagation if !is_ours => vec![],
            // These ask about one thread's kernel, about the search, or about regions.
            Group::Kernels if is_parallel && !is_picked => vec![],
            Group::Wildcard | Group::Hopeless if !is_picked => vec![],
            // The quick suite's are too large for anyone who was only added.
            Group::Scaling if !is_about_size && !is_picked => vec![],
            _ if !is_ours || !is_about_size => vec![whole],
            Group::Unwrapped | Group::Wrapped => vec![(Way::Auto, most)],
            Group::Ordinary | Group::Scaling => vec![whole, (Way::Regions, all)],
            Group::Batch => vec![(Way::Batch, all)],
            _ => vec![(Way::Regions, all)],
        }
    }

    fn player(&self, chosen: &Chosen<'a>, group: Group, way: Way, pool: &Pool) -> Player<'a> {
        // Columns that are to draw the same output must all look as far ahead.
        let mut strategies = self.solvers.iter().filter_map(Chosen::strategy);
        let is_as_generated = chosen.way == Way::Auto
            || (way == Way::Auto || self.suite.follows_examples())
                && strategies.all(|it| it.keeps_to_the_limit());
        Player {
            name: way.column(&chosen.name),
            kind: match chosen.entrant {
                Entrant::Outside(_) | Entrant::Program(_) => Kind::Outside,
                _ if chosen.is_parallel() || pool.threads() > 1 => Kind::Parallel,
                _ => Kind::Sequential,
            },
            way,
            solver: chosen.entrant,
            engine: Engine::default().pool(pool.clone()),
            look_ahead: if is_as_generated { LookAhead::Auto } else { LookAhead::Full },
            must_cut: way == Way::Regions && !group.compares_propagators(),
            is_default: chosen.name == DEFAULT
                && (chosen.way == Way::Auto || self.is_named || group == Group::Constrained),
            by_attempt: self.suite == Suite::Peers && way != Way::Auto,
        }
    }
}
