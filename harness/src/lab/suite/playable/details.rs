//! What the playable suite keeps of an output besides its time.

use wfclab_model::Output;
use wfclab_model::internal::{self as mix, Demand};

use crate::lab::measure::probes::Success;
use crate::lab::record::{Detail, Way};
use crate::lab::stats::mean;
use crate::lab::workload::BenchCase;

pub(super) fn shares(run: &Success) -> Vec<Detail> {
    if run.row.threads > 1 {
        return Vec::new();
    }
    let (seed, is_constrained) = (run.row.seed, run.way == Way::Constrained);
    let (share, distance) = (share(run.case, run.output()), distance(run.case, run.output()));
    let share = share.map(|share| Detail::Share { seed, is_constrained, share });
    let distance = distance.map(|distance| Detail::Distance { seed, is_constrained, distance });
    share.into_iter().chain(distance).collect()
}

/// The share of an output that the workload's connected set has: of its pixels, if it is drawn.
fn share(case: &BenchCase, output: &Output) -> Option<f64> {
    let (_, problem) = case.constrained.as_ref()?;
    let shares = problem.constraints.iter().find_map(|it| match &it.demand {
        Demand::Connected(Some(drawing)) => Some(Vec::from_iter(
            drawing.masks.iter().filter_map(|it| mean(it.iter().map(|&it| it.into()))),
        )),
        Demand::Connected(None) => Some(it.members.iter().map(|&it| it.into()).collect()),
        _ => None,
    })?;
    let values = problem.legend.read(output.grid(), |cell| output.pattern(cell));
    mean(values.flatten().map(|value| shares[value]))
}

/// How far the output of a workload with constraints is from its example, if it has one.
fn distance(case: &BenchCase, output: &Output) -> Option<f64> {
    let (_, problem) = case.constrained.as_ref()?;
    let example = case.model().rule_set().example_mix()?;
    let mut counts = vec![0.0; example.len()];
    problem
        .legend
        .read(output.grid(), |cell| output.pattern(cell))
        .flatten()
        .for_each(|value| counts[value] += 1.0);
    Some(mix::distance(&mix::shares(counts), &example))
}
