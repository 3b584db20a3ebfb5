//! Connected, counted and bordered outputs, against the same without constraints.

mod tables;

use std::time::Duration;

use wfclab_generator::input::Kind;
use wfclab_generator::{Name, Request, Set};
use wfclab_model::Output;
use wfclab_model::internal::{self as mix, Demand};

use super::definition::{Definition, Outline};
use crate::lab::measure::{Event, Lane, Method, Pace, Player, probes};
use crate::lab::record::{DEFAULT, Detail, Group, Way};
use crate::lab::registry::Regulars;
use crate::lab::stats::mean;
use crate::lab::workload::{BenchCase, Library, Sample, Scope, Search, Workload};

/// Standard pictures of two colours. The last has a built-in namesake, so one is always there.
const PLANS: [&str; 4] = ["Rooms", "LessRooms", "Office", "Dungeon"];
/// The colour down the middle of each kind of line.
const KNOT: &str = "#b5e61d";
const PIPES: [(&str, &str); 2] = [("copper", "#ffc896"), ("steel", "#d5f3f2")];

/// Up to this size, the default strategy runs all of its seeds however long they take.
const RATED_CELLS: usize = 256 * 256;

const LANES: &[Lane] = &[Lane::alone(Way::Auto), Lane::threaded(Way::Constrained)];

pub(super) const SUITE: Definition = Definition {
    workloads,
    library: Library::List,
    method: Method {
        regulars: Regulars::of(&[DEFAULT], &[]),
        search: Search::Following,
        events: &[Event::new(
            Group::Constrained,
            Pace::new(20, 60).sparing(3, Duration::from_secs(8)),
            LANES,
        )
        .keeping(&[probes::widths, shares, probes::thumbnail])
        .rating(is_rated)],
        ..Method::USUAL
    },
    outline: Outline {
        answer: &[tables::sentence],
        lead: tables::lead,
        tables: &[(Group::Constrained, |results, group| {
            vec![tables::table(&results.group(group))]
        })],
        ..Outline::USUAL
    },
};

fn is_rated(player: &Player, case: &BenchCase) -> bool {
    player.chosen.name == DEFAULT
        && player.threads() == 1
        && case.problem.grid().cells() <= RATED_CELLS
}

/// The `label` says what is asked, for the name.
fn constrained(sample: &Sample, size: [usize; 2], label: &str, request: Request<Name>) -> Workload {
    let plain = Workload::new(sample, Group::Constrained, Some(size));
    Workload { name: format!("{} {label}", plain.name), constraints: Some(request), ..plain }
}

fn connected(sample: &Sample, size: [usize; 2], label: &str, set: &str) -> Workload {
    let request = Request::seeded(0).connected(Set::named(set));
    constrained(sample, size, &format!("{label} connected"), request)
}

fn workloads(scope: &Scope) -> Vec<Workload> {
    let samples = scope.samples;
    let plans = Vec::from_iter(PLANS.iter().filter_map(|it| samples.named(it, Kind::Overlapping)));
    let mut workloads = Vec::new();
    for size in scope.sizes_or(&[[256; 2], [1024; 2]]) {
        for &sample in &plans {
            let colours = sample.entry.load(&Default::default()).map(|it| it.value_names());
            let colours = colours.unwrap_or_else(|_| vec![String::new()]);
            let of_colour = |colour: &String| connected(sample, size, colour, colour);
            workloads.extend(colours.iter().take(2).map(of_colour));
        }
    }
    for size in scope.sizes_or(&[[64; 2]]) {
        let knots = samples.all().into_iter().filter(|it| it.entry.name() == "Knots");
        // One subset with crossings and no forks, which must become a single loop, and one with forks.
        let wanted = knots
            .filter(|it| matches!(it.entry.settings().subset.as_deref(), Some("Standard" | "TE")));
        workloads.extend(wanted.take(2).map(|it| connected(it, size, "lines", KNOT)));
        let pipework = samples.named("pipework", Kind::Tiled).into_iter();
        workloads.extend(
            pipework.flat_map(|it| PIPES.map(|(metal, set)| connected(it, size, metal, set))),
        );
    }
    let Some(crypt) = samples.named("crypt", Kind::Level) else {
        return workloads;
    };
    for size in scope.sizes_or(&[[128; 2]]) {
        let (free, one) =
            (|| Request::seeded(0), |it: Request<_>, set| it.amount(Set::named(set), 1..=1));
        let walled = free().border(&[], Set::named("#")).connected(Set::named("!#"));
        // 60 steps at the suite's own size.
        let playable = one(one(walled.clone(), "<"), ">")
            .apart(Set::named("<,>"), (size[0] + size[1]) * 15 / 64);
        workloads.extend([
            constrained(crypt, size, "playable", playable),
            constrained(crypt, size, "walled and connected", walled),
            constrained(crypt, size, "chests apart", free().apart(Set::named("$"), 16)),
            constrained(crypt, size, "one chest", one(free(), "$")),
            connected(crypt, size, "water", "~"),
        ]);
    }
    workloads
}

/// What is kept of an output besides its time.
fn shares(run: &probes::Success) -> Vec<Detail> {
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
    let values = problem.legend.read(output.grid(), |cell| output.pattern(cell));
    values.flatten().for_each(|value| counts[value] += 1.0);
    Some(mix::distance(&mix::shares(counts), &example))
}
