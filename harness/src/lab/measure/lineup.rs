//! The players of each group of workloads.

use wfclab_generator::{Engine, LookAhead};
use wfclab_model::Error;
use wfclab_model::internal::sort_by_key;
use wfclab_par::Pool;

use super::lanes::Threads;
use super::method::Method;
use super::player::Player;
use crate::lab::record::{Choices, Group, Kind, Way};
use crate::lab::registry::{Chosen, Registry};
use crate::lab::text::distinct;
use crate::lab::workload::{Search, Workload};

/// The chosen solvers, and one pool per thread count for the whole run.
pub(crate) struct Lineup<'a> {
    solvers: Vec<Chosen<'a>>,
    /// From one thread up.
    pools: Vec<Pool>,
    pub(crate) method: Method,
}

impl<'a> Lineup<'a> {
    pub(crate) fn new(
        registry: &'a Registry,
        method: Method,
        choices: &Choices,
        cores: usize,
    ) -> Result<Self, Error> {
        let solvers = registry.choose(method.regulars, &choices.strategies)?;
        let threads = method.thread_counts(choices, cores);
        let start =
            |threads| Pool::new(threads).and_then(|pool| pool.install(|| ()).map(|()| pool));
        let pools = threads.into_iter().map(start).collect::<Result<_, _>>()?;
        Ok(Self { solvers, pools, method })
    }

    /// The names of the columns, in a report's order.
    pub(crate) fn columns(&self, workloads: &[Workload]) -> Vec<String> {
        let players = workloads.iter().flat_map(|it| self.players(it.group));
        let mut names = distinct(players.map(|it| it.name));
        sort_by_key(&mut names, |it| Way::of(it).1 != Way::Whole);
        names
    }

    pub(crate) fn players(&self, group: Group) -> Vec<Player<'a>> {
        let (mut players, lanes) = (Vec::new(), self.method.event(group).lanes);
        for chosen in &self.solvers {
            for lane in lanes.iter().filter(|it| it.admits(chosen)) {
                let pools = match lane.threads {
                    Threads::Each => &self.pools[..],
                    Threads::AsItCan if chosen.is_parallel() => &self.pools[..],
                    Threads::One | Threads::AsItCan => &self.pools[..1],
                    Threads::Most => &self.pools[self.pools.len() - 1..],
                };
                players.extend(pools.iter().map(|pool| self.player(chosen, group, lane.way, pool)));
            }
        }
        players
    }

    fn player(&self, chosen: &Chosen<'a>, group: Group, way: Way, pool: &Pool) -> Player<'a> {
        // Columns that are to draw the same output must all look as far ahead.
        let mut strategies = self.solvers.iter().filter_map(Chosen::strategy);
        let is_as_generated = chosen.way == Way::Auto
            || (way == Way::Auto || self.method.search == Search::Following)
                && strategies.all(|it| it.keeps_to_the_limit());
        Player {
            name: way.column(&chosen.name),
            kind: match chosen.strategy() {
                None => Kind::Outside,
                _ if chosen.is_parallel() || pool.threads() > 1 => Kind::Parallel,
                _ => Kind::Sequential,
            },
            way,
            chosen: chosen.clone(),
            engine: Engine::default().pool(pool.clone()),
            look_ahead: if is_as_generated { LookAhead::Auto } else { LookAhead::Full },
            must_cut: way == Way::Regions && !group.traits().compares_propagators,
            may_sprint: !group.traits().compares_propagators
                || way == Way::Auto
                || self.method.search == Search::ByAttempt,
            by_attempt: self.method.search == Search::ByAttempt && way != Way::Auto,
        }
    }
}
