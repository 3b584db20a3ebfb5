//! The levels suite: how alike the outputs and their examples are, in figures and in pictures.

use wfclab_model::internal::sort_by_key;

use crate::lab::page::{Cell, Chart, Figure, Gallery, Ranked, Scale, Section, Table, Tone};
use crate::lab::record::{DEFAULT, Detail, Group, Likeness, Way};
use crate::lab::results::{Column, Results, Runs, Set, Workload, matching};
use crate::lab::stats::{geometric_mean, mean, median};
use crate::lab::text::{count, distinct, percent, times};

const FAR: f64 = wfclab_generator::Likeness::FAR;

/// One column's runs of one workload.
#[derive(Clone, Copy)]
struct Solves<'a> {
    workload: &'a Workload<'a>,
    runs: &'a Runs<'a>,
}

impl<'a> Solves<'a> {
    fn all(set: &Set<'a>) -> Vec<Self> {
        set.all_runs().map(|(workload, runs)| Self { workload, runs }).collect()
    }

    /// As in `64x64 adjacent, plain`.
    fn label(self) -> String {
        let (Workload { name, about, .. }, Column { solver, way, .. }) =
            (self.workload, self.runs.column);
        let way = match way {
            Way::Plain => "plain",
            Way::World => "world",
            _ => "default",
        };
        let way = if solver == DEFAULT { way.into() } else { format!("{solver}+{way}") };
        let asked = name.strip_prefix(&about.sample).unwrap_or(name).trim();
        if asked.ends_with(&way) { asked.into() } else { format!("{asked}, {way}") }
    }

    fn likenesses(self) -> impl Iterator<Item = &'a Likeness> {
        let own = self.runs.column.strategy;
        matching!(self.workload.details, Detail::Likeness(it) if it.strategy == own => it)
    }

    /// The share of all its outputs' large blocks that are not in the example.
    fn new_blocks(self) -> Option<f64> {
        let blocks: usize = self.likenesses().map(|it| it.large_blocks).sum();
        let new: usize = self.likenesses().map(|it| it.new_blocks).sum();
        (blocks > 0).then(|| new as f64 / blocks as f64)
    }

    /// Its speed over that of the plain search, if it follows the example.
    fn speedup(self) -> Option<f64> {
        let Column { solver, way: Way::Auto, .. } = self.runs.column else { return None };
        Some(self.runs.over(self.workload.alone(solver, Way::Plain)?)?.value())
    }

    fn picture(self) -> Option<Figure> {
        let own = self.runs.column.strategy;
        let mut pictures = matching!(self.workload.details,
            Detail::Picture { strategy, seed, png_base64 }
            if strategy == own => (*seed, png_base64));
        let (seed, png) = pictures.next()?;
        let distance = self.likenesses().find(|it| it.seed == seed)?.distance;
        let caption = format!("{}, seed {seed}: distance {distance:.2}", self.label());
        Some(Figure { caption, png_base64: png.clone() })
    }
}

/// A name, and the solves whose figures are taken together.
type Line<'a> = (String, Vec<Solves<'a>>);

/// The median over all the outputs.
fn middle(maps: &[Solves], figure: fn(&Likeness) -> f64) -> Option<f64> {
    median(maps.iter().flat_map(|it| it.likenesses()).map(figure).collect())
}

/// The columns of the names and of the new blocks are called `first` and `new`.
fn table(title: &str, first: &str, new: &str, lines: &[Line]) -> Table {
    Table::of(title, lines)
        .column(first, |(name, _)| name.as_str())
        .column("solved", |(_, maps)| {
            let runs = || maps.iter().map(|it| it.runs);
            Cell::solved(runs().map(Runs::successes).sum(), runs().map(|it| it.rows.len()).sum())
        })
        .column("distance", |(_, maps)| {
            let usual = middle(maps, |it| it.distance)?;
            Some(Cell::toned(hundredths(usual), if usual > FAR { Tone::Bad } else { Tone::Plain }))
        })
        .column("2×2 blocks", |(_, maps)| middle(maps, |it| it.block_distance).map(hundredths))
        .column(&format!("over {FAR}"), |(_, maps)| {
            let outputs = maps.iter().flat_map(|it| it.likenesses());
            mean(outputs.map(|it| (it.distance > FAR).into())).map(percent)
        })
        .column("shown", |(_, maps)| middle(maps, |it| it.values_shown).map(percent))
        .column(new, |(_, maps)| {
            let new = maps.iter().filter_map(|it| Some((it.new_blocks()?, it.workload)));
            let (share, map) = new.min_by(|a, b| a.0.total_cmp(&b.0))?;
            let aside = if maps.len() > 1 { map.about.sample.clone() } else { String::new() };
            Some(Cell { aside, ..percent(share).into() })
        })
        .column("time", |(_, maps)| {
            Cell::time(geometric_mean(maps.iter().filter_map(|it| it.runs.time())))
        })
        .column("speedup", |(_, maps)| {
            geometric_mean(maps.iter().filter_map(|it| it.speedup())).map(times)
        })
        .done()
}

fn hundredths(distance: f64) -> String {
    format!("{distance:.2}")
}

fn all<'a>(results: &'a Results) -> Vec<Solves<'a>> {
    Solves::all(&results.set(|it| it.about.cells > 0))
}

/// A line for each size and way of solving, over all the maps.
fn by_label<'a>(results: &'a Results) -> Vec<Line<'a>> {
    let all = all(results);
    let line = |label: String| {
        let maps = all.iter().copied().filter(|it| it.label() == label).collect();
        (label, maps)
    };
    distinct(all.iter().map(|it| it.label())).into_iter().map(line).collect()
}

pub(super) fn summary(results: &Results) -> Table {
    table("All the maps", "output", "least new", &by_label(results))
}

pub(super) fn chart(results: &Results) -> Option<Chart> {
    let rows = by_label(results).into_iter().filter_map(|(name, maps)| {
        Some(Ranked { name, value: middle(&maps, |it| it.distance)?, interval: None })
    });
    let scale = Scale::Linear("distance: less is more alike", hundredths);
    Chart::ranking("Median distance from the example", scale, None, &Vec::from_iter(rows))
}

pub(super) fn sentence(results: &Results) -> Option<String> {
    let lines = by_label(results);
    let first = |way| {
        let mut own = lines.iter().filter(|(_, maps)| maps[0].runs.column.way == way);
        own.find_map(|(label, maps)| Some((label, maps.len(), middle(maps, |it| it.distance)?)))
    };
    let ((label, maps, default), (_, _, plain)) = (first(Way::Auto)?, first(Way::Plain)?);
    Some(format!(
        "Over {}, the median output ({label}) has a distance of {default:.2} from its example, \
         against {plain:.2} for a plain solve.",
        count(maps, "map"),
    ))
}

pub(super) fn by_map(results: &Results, group: Group) -> Vec<Table> {
    let lines = Solves::all(&results.group(group)).into_iter();
    let lines = lines.map(|it| (format!("{} {}", it.workload.about.sample, it.label()), vec![it]));
    vec![table(group.traits().heading, "map and output", "new windows", &Vec::from_iter(lines))]
}

/// What the figures mean.
pub(super) fn key(results: &Results) -> Section {
    let figures = "A default solve follows the example, as generate does, and a plain one has \
        --patch 0. The distance is the share of an output that would have to change for its mix of \
        values to be the example's; the next column is the same for the mix of 2×2 blocks. These, \
        and the share of the example's values that are shown, are medians over the runs. A window \
        is a 12×12 square of three or more values, and is new if the example does not hold it: a \
        copy would have none. Least new is the share of new windows on the worst map. \
        Times are geometric means, on one thread, and a speedup is over the plain solve.";
    let findings = Vec::from_iter(all(results).first().map(|_| figures.into()));
    Section { heading: "How to read the figures".into(), findings, ..Section::default() }
}

/// Each example beside its outputs.
pub(super) fn galleries(results: &Results) -> Section {
    let text = "The figures count values, and do not see whether a house is whole. The picture \
        of a world's window shows one corner.";
    let all = all(results);
    let maps = distinct(all.iter().map(|it| &it.workload.about.sample));
    let galleries = maps.into_iter().filter_map(|map| gallery(map, &all)).collect();
    Section { galleries, ..Section::new("Examples and outputs", text) }
}

fn gallery(map: &str, all: &[Solves]) -> Option<Gallery> {
    let mut own = Vec::from_iter(all.iter().filter(|it| it.workload.about.sample == map));
    sort_by_key(&mut own, |it| {
        (it.workload.about.group == Group::LevelWorld, it.runs.column.way == Way::Plain)
    });
    let example = own.iter().find_map(|it| {
        let png =
            matching!(it.workload.details, Detail::Example { png_base64 } => png_base64).next()?;
        Some(Figure { caption: "the example".into(), png_base64: png.clone() })
    });
    let figures =
        Vec::from_iter(example.into_iter().chain(own.iter().filter_map(|it| it.picture())));
    (!figures.is_empty()).then(|| Gallery { title: map.into(), figures })
}

/// A sentence for each map that did not run.
pub(super) fn left_out(results: &Results) -> Vec<String> {
    let sentences = results.workloads.iter().flat_map(|workload| {
        let reasons = matching!(workload.details, Detail::LeftOut { why } => why);
        reasons.map(|why| format!("{} is left out: {why}.", workload.name))
    });
    sentences.collect()
}
