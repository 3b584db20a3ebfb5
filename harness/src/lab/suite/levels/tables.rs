//! The levels suite: how alike the outputs and their examples are, in figures and in pictures.

use crate::lab::page::{Cell, Chart, Figure, Gallery, Ranked, Scale, Section, Table, Tone};
use crate::lab::record::{DEFAULT, Detail, Group, Likeness, Way};
use crate::lab::results::{Column, Results, Runs, Set, Workload};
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
        let of = |workload: &'a Workload<'a>| {
            set.columns
                .iter()
                .filter_map(move |&it| Some(Self { workload, runs: workload.of(it)? }))
        };
        set.workloads.iter().flat_map(|it| of(it)).collect()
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

    fn is_plain(self) -> bool {
        self.runs.column.way == Way::Plain
    }

    fn likenesses(self) -> impl Iterator<Item = &'a Likeness> {
        self.workload.details.iter().filter_map(move |it| match it {
            Detail::Likeness(it) if it.strategy == self.runs.column.strategy => Some(it),
            _ => None,
        })
    }

    /// The share of all its outputs' large blocks that are not in the example.
    fn new_blocks(self) -> Option<f64> {
        let blocks: usize = self.likenesses().map(|it| it.windows).sum();
        let new: usize = self.likenesses().map(|it| it.new_windows).sum();
        (blocks > 0).then(|| new as f64 / blocks as f64)
    }

    /// Its speed over that of the plain search, if it follows the example.
    fn speedup(self) -> Option<f64> {
        let Column { solver, way: Way::Auto, .. } = self.runs.column else { return None };
        Some(self.runs.over(self.workload.alone(solver, Way::Plain)?)?.value())
    }

    fn picture(self) -> Option<Figure> {
        self.workload.details.iter().find_map(|it| match it {
            Detail::Picture { strategy, seed, png_base64 }
                if strategy == self.runs.column.strategy =>
            {
                let distance = self.likenesses().find(|it| it.seed == *seed)?.distance;
                let caption = format!("{}, seed {seed}: distance {distance:.2}", self.label());
                Some(Figure { caption, png_base64: png_base64.clone() })
            }
            _ => None,
        })
    }
}

fn table(title: &str, first: &str, new: &str, rows: impl Iterator<Item = Vec<Cell>>) -> Table {
    let far = format!("over {FAR}");
    let header = [first, "solved", "distance", "2×2 blocks", &far, "shown", new, "time", "speedup"];
    Table { rows: rows.collect(), ..Table::new(title, header) }
}

/// The figures of some maps together.
fn row(name: String, maps: &[Solves]) -> Vec<Cell> {
    let runs = || maps.iter().flat_map(|it| &it.runs.rows);
    let outputs = || maps.iter().flat_map(|it| it.likenesses());
    let middle = |figure: fn(&Likeness) -> f64| median(outputs().map(figure).collect());
    let distance = |distance: Option<f64>| Cell::or_dash(distance.map(|it| format!("{it:.2}")));
    let toned = |cell: Cell, is_bad| if is_bad { Cell { tone: Tone::Bad, ..cell } } else { cell };
    let (solved, all) = (runs().filter(|it| it.status.is_success()).count(), runs().count());
    let usual = middle(|it| it.distance);
    let new = maps.iter().filter_map(|it| Some((it.new_blocks()?, &it.workload.about.sample)));
    let least_new = new.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(share, map)| Cell {
        aside: if maps.len() > 1 { map.clone() } else { String::new() },
        ..percent(share).into()
    });
    vec![
        name.into(),
        toned(format!("{solved} of {all}").into(), solved < all),
        toned(distance(usual), usual.is_some_and(|it| it > FAR)),
        distance(middle(|it| it.block_distance)),
        Cell::or_dash(mean(outputs().map(|it| (it.distance > FAR).into())).map(percent)),
        Cell::or_dash(middle(|it| it.values_shown).map(percent)),
        least_new.unwrap_or(Cell::or_dash(None)),
        Cell::time(geometric_mean(maps.iter().filter_map(|it| it.runs.time()))),
        Cell::or_dash(geometric_mean(maps.iter().filter_map(|it| it.speedup())).map(times)),
    ]
}

fn all<'a>(results: &'a Results) -> Vec<Solves<'a>> {
    Solves::all(&results.set(|it| it.about.cells > 0))
}

/// A row for each size and way of solving, over all the maps.
pub(super) fn summary(results: &Results) -> Table {
    let all = all(results);
    let rows = distinct(all.iter().map(|it| it.label())).into_iter().map(|label| {
        let maps = Vec::from_iter(all.iter().copied().filter(|it| it.label() == label));
        row(label, &maps)
    });
    table("All the maps", "output", "least new", rows)
}

/// The median distance of each size and way of solving, and the number of its maps.
fn medians<'a>(all: &[Solves<'a>]) -> Vec<(Solves<'a>, f64, usize)> {
    let of_label = |label: String| {
        let maps = Vec::from_iter(all.iter().filter(|it| it.label() == label));
        let distances = maps.iter().flat_map(|it| it.likenesses()).map(|it| it.distance);
        Some((*maps[0], median(distances.collect())?, maps.len()))
    };
    distinct(all.iter().map(|it| it.label())).into_iter().filter_map(of_label).collect()
}

pub(super) fn chart(results: &Results) -> Option<Chart> {
    let row = |(solves, value, _): (Solves, f64, usize)| Ranked {
        name: solves.label(),
        value,
        interval: None,
    };
    let rows = Vec::from_iter(medians(&all(results)).into_iter().map(row));
    let scale = Scale::Linear("distance: less is more alike", |it| format!("{it:.2}"));
    Chart::ranking("Median distance from the example", scale, None, &rows)
}

pub(super) fn sentence(results: &Results) -> Option<String> {
    let medians = medians(&all(results));
    let first = |way| medians.iter().find(|it| it.0.runs.column.way == way);
    let (&(solves, default, maps), &(_, plain, _)) = (first(Way::Auto)?, first(Way::Plain)?);
    Some(format!(
        "Over {}, the median output ({}) has a distance of {default:.2} from its example, against \
         {plain:.2} for a plain solve.",
        count(maps, "map"),
        solves.label(),
    ))
}

pub(super) fn by_map(results: &Results, group: Group) -> Vec<Table> {
    let named = |it: Solves| row(format!("{} {}", it.workload.about.sample, it.label()), &[it]);
    let rows = Solves::all(&results.group(group)).into_iter().map(named);
    vec![table(group.traits().heading, "map and output", "new windows", rows)]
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
    own.sort_by_key(|it| (it.workload.about.group == Group::LevelWorld, it.is_plain()));
    let example = own.iter().flat_map(|it| &it.workload.details).find_map(|it| match it {
        Detail::Example { png_base64 } => {
            Some(Figure { caption: "the example".into(), png_base64: png_base64.clone() })
        }
        _ => None,
    });
    let figures =
        Vec::from_iter(example.into_iter().chain(own.iter().filter_map(|it| it.picture())));
    (!figures.is_empty()).then(|| Gallery { title: map.into(), figures })
}

/// A sentence for each map that did not run.
pub(super) fn left_out(results: &Results) -> Vec<String> {
    let sentences = results.workloads.iter().flat_map(|workload| {
        workload.details.iter().filter_map(|it| match it {
            Detail::LeftOut { why } => Some(format!("{} is left out: {why}.", workload.name)),
            _ => None,
        })
    });
    sentences.collect()
}
