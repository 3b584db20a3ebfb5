//! What a report opens with: its answer, its one main table and its one best chart.

use super::chart::{Chart, Ranked, Scale};
use super::results::{BASELINE, Base, Results, Set};
use super::table::Table;
use super::{findings, hard, levels, peers, playable, speed, threads};
use crate::lab::record::{Group, Suite};

pub(crate) struct Lead {
    pub(crate) sentences: Vec<String>,
    pub(crate) table: Table,
    pub(crate) chart: Option<Chart>,
}

pub(super) fn of(results: &Results) -> Lead {
    let of_group = |group| results.set(|it| it.about.group == group);
    let (table, chart) = match results.manifest().suite {
        Suite::Peers if !peers::summary(results).rows.is_empty() => {
            (peers::summary(results), peers::chart(results))
        }
        Suite::Hard => hard::lead(&of_group(Group::Hard)),
        Suite::Playable => {
            let set = of_group(Group::Constrained);
            (playable::table(&set), playable::chart(&set))
        }
        Suite::Levels => (levels::summary(results), levels::chart(results)),
        Suite::Large | Suite::Scaling => {
            let curves = threads::curves(results);
            (threads::summary(&curves), threads::best_chart(&curves))
        }
        _ => {
            let mut set = results.group(Group::Solve);
            set.columns = set.widest_columns();
            (speed::overall(&set, Group::Solve), strategies(&set))
        }
    };
    Lead { sentences: findings::leading(results), table, chart }
}

fn strategies(set: &Set) -> Option<Chart> {
    let (base, title) = match set.column(BASELINE, 1) {
        Some(_) => (Base::Baseline, "Speedup over sweep"),
        None => (Base::BestSequential, "Speedup over the best sequential"),
    };
    let row = |column| Some(Ranked::speedup(set.label(column), set.mean_speedup(column, base)?));
    let mut rows = Vec::from_iter(set.columns.iter().copied().filter_map(row));
    rows.sort_by(|a, b| b.value.total_cmp(&a.value));
    Chart::ranking(title, Scale::SPEEDUP, Some(1.0), &rows)
}
