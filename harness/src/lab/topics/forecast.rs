//! What more cores might give a propagation, from its work, its span and the cost of a round.

use super::replays::{Shape, threaded};
use crate::lab::page::{Cell, Chart, Look, Scale, Section, Series, Table};
use crate::lab::record::Schedule;
use crate::lab::results::{Base, Column, Results, Set, Workload};
use crate::lab::stats::median;
use crate::lab::text::{amount, duration, percent, times};

/// A workload tells of the cost of a round only if this share of it ran in parallel.
const LEAST_SHARED: f64 = 0.25;

/// What the model knows of one strategy on one workload.
#[derive(Clone, Copy)]
struct Case<'a> {
    workload: &'a Workload<'a>,
    shape: Shape,
    /// The time on one thread, and the share of the revisions that ran in parallel on the most.
    alone: f64,
    shared: f64,
}

impl Case<'_> {
    /// The time on `cores`, where a round costs `round` for each doubling of them.
    fn time(&self, cores: usize, round: f64) -> f64 {
        let (cores, Self { shape, alone, shared, .. }) = (cores as f64, *self);
        let in_parallel =
            alone / cores.min(shape.parallelism()) + shape.span * round * cores.log2();
        (1.0 - shared) * alone + shared * in_parallel
    }

    fn measured(&self, column: Column) -> Option<f64> {
        let speedup = self.workload.speedup(column, Base::Itself)?;
        (column.threads <= self.workload.machine.cores).then(|| speedup.value())
    }

    /// The cost of a round at which the model meets the measured time.
    fn implied_round(&self, column: Column) -> Option<f64> {
        let [free, costly] = [0.0, 1.0].map(|round| self.time(column.threads, round));
        (self.shared >= LEAST_SHARED)
            .then_some((self.alone / self.measured(column)? - free) / (costly - free))
    }
}

/// The model of one strategy.
struct Model<'a> {
    columns: &'a [Column<'a>],
    cases: Vec<Case<'a>>,
    round: f64,
}

impl<'a> Model<'a> {
    fn new(set: &Set<'a>, columns: &'a [Column<'a>]) -> Option<Self> {
        let case = |&workload: &&'a Workload<'a>| {
            let shared = columns.iter().rev().find_map(|&it| workload.of(it)?.parallel_share())?;
            let alone = workload.get(columns[0].strategy, 1)?.time()?;
            Some(Case { workload, shape: Shape::of(workload)?, alone, shared })
        };
        let cases = Vec::from_iter(set.workloads.iter().filter_map(case));
        let implied = columns
            .iter()
            .flat_map(|&it| cases.iter().filter_map(move |case| case.implied_round(it)));
        let rounds = Vec::from_iter(implied.map(|round| round.max(0.0)));
        let mut model = Self { columns, cases, round: 0.0 };
        let mut misfit = |round| {
            model.round = round;
            (
                model
                    .fit()
                    .map(|(measured, modelled)| (modelled / measured).ln().abs())
                    .sum::<f64>(),
                round,
            )
        };
        (_, model.round) =
            rounds.into_iter().map(&mut misfit).min_by(|a, b| a.0.total_cmp(&b.0))?;
        Some(model)
    }

    fn name(&self) -> &str {
        self.columns[0].strategy
    }

    fn speedup(&self, case: &Case, cores: usize) -> f64 {
        case.alone / case.time(cores, self.round)
    }

    /// The measured speedups, each with the modelled one.
    fn fit(&self) -> impl Iterator<Item = (f64, f64)> {
        let pairs =
            self.columns.iter().flat_map(|&it| self.cases.iter().map(move |case| (it, case)));
        pairs.filter_map(|(it, case)| Some((case.measured(it)?, self.speedup(case, it.threads))))
    }

    fn errors(&self) -> Vec<f64> {
        self.fit().map(|(measured, modelled)| (modelled / measured - 1.0).abs()).collect()
    }

    fn table(&self) -> Table {
        let mut table =
            Table::of(format!("{}: speedup over itself on one thread", self.name()), &self.cases)
                .column("workload", |case| case.workload.name)
                .column("parallelism", |case| amount(case.shape.parallelism()));
        let mut counts =
            Vec::from_iter(self.columns.iter().map(|it| it.threads).chain(Schedule::CORES));
        counts.sort_unstable();
        counts.dedup();
        for cores in counts {
            if let Some(&column) = self.columns.iter().find(|it| it.threads == cores) {
                table = table.column(&format!("measured on {cores}"), |case| {
                    case.measured(column).map(times)
                });
            }
            table = table
                .column(&format!("modelled on {cores}"), |case| times(self.speedup(case, cores)));
        }
        table.done()
    }
}

pub(crate) fn section(results: &Results) -> Section {
    let text = "These figures are modelled, not measured. A strategy that takes T on one thread, and \
        runs a share s of its revisions in parallel, takes (1 − s) T + s (T ÷ min(P, parallelism) + \
        span × c × log₂ P) on P cores. Its cost of a round, c, is measured: it is the value that \
        brings the formula nearest to its times on the cores here. So the errors are those of one \
        fitted number, on the runs that it was fitted to. The model knows nothing of memory \
        bandwidth or of contention, so on many cores read it as an upper bound.";
    let set = threaded(results);
    let strategies = set.columns.chunk_by(|a, b| a.strategy == b.strategy);
    let models = Vec::from_iter(strategies.filter_map(|columns| Model::new(&set, columns)));
    let on = |model: &Model, cores| {
        let mut speedups =
            Vec::from_iter(model.cases.iter().map(|case| model.speedup(case, cores)));
        speedups.sort_by(f64::total_cmp);
        let aside = format!("({} to {})", times(*speedups.first()?), times(*speedups.last()?));
        Some(Cell { aside, ..times(median(speedups)?).into() })
    };
    let mut summary =
        Table::of("The cost of a round, the fit, and the median workload with the range", &models)
            .column("strategy", |model| model.name())
            .column("a round", |model| duration(model.round))
            .column("median error", |model| median(model.errors()).map(percent))
            .column("worst error", |model| {
                model.errors().into_iter().reduce(f64::max).map(percent)
            });
    for cores in [4, 16, 64] {
        summary = summary.column(&format!("modelled on {cores}"), |model| on(model, cores));
    }
    let mut series =
        Vec::from_iter(models.iter().map(|it| Series::new(it.name(), Look::Dots, it.fit())));
    let measured = models.iter().flat_map(Model::fit).map(|(measured, _)| (measured, measured));
    series.push(Series::new("a perfect fit", Look::Guide, measured));
    let [x, y] = ["measured speedup", "modelled speedup"].map(Scale::ratio);
    Section::new("Propagation on more cores, modelled", text)
        .with_charts(Chart::xy("The model against the measured cores", x, y, series))
        .with_tables([summary.done()].into_iter().chain(models.iter().map(Model::table)))
}

#[cfg(test)]
mod tests {
    use crate::lab::record::{About, Detail, Machine, Replayed};

    use super::*;

    #[test]
    fn a_speedup_is_bound_by_the_serial_share_the_parallelism_and_the_rounds() {
        let replay = Detail::Replay(Replayed {
            seed: 1,
            propagations: 1,
            work: 800,
            span: 100,
            is_a_solve: false,
        });
        let (machine, about) = (&Machine::default(), About::default());
        let workload = &Workload { name: "", machine, about, details: vec![&replay], runs: vec![] };
        let case =
            |shared| Case { workload, shape: Shape::of(workload).unwrap(), alone: 1600.0, shared };
        assert_eq!([4, 64].map(|cores| case(1.0).time(cores, 0.0)), [400.0, 200.0]);
        assert_eq!([case(0.5).time(4, 0.0), case(1.0).time(4, 3.0)], [1000.0, 1000.0]);
    }
}
