//! The workloads that have constraints.

use wfclab_generator::input::Kind;
use wfclab_generator::{Name, Request, Set};

use super::{Samples, Workload};

/// Standard pictures of two colours. The last has a built-in namesake, so one is always there.
const PLANS: [&str; 4] = ["Rooms", "LessRooms", "Office", "Dungeon"];
/// The colour down the middle of each kind of line.
const KNOT: &str = "#b5e61d";
const PIPES: [(&str, &str); 2] = [("copper", "#ffc896"), ("steel", "#d5f3f2")];

/// What a workload asks of its output.
#[derive(Clone, Debug)]
pub(super) struct NamedRequest {
    pub(super) request: Request<Name>,
    /// The same, for a name.
    pub(super) label: String,
}

fn connected(label: &str, set: &str) -> NamedRequest {
    let request = Request::seeded(0).connected(Set::named(set));
    NamedRequest { request, label: format!("{label} connected") }
}

pub(super) fn workloads(samples: &Samples, sizes: &[[usize; 2]]) -> Vec<Workload> {
    let sizes_or =
        |own: &[[usize; 2]]| if sizes.is_empty() { own.to_vec() } else { sizes.to_vec() };
    let plans = Vec::from_iter(PLANS.iter().filter_map(|it| samples.named(it, Kind::Overlapping)));
    let mut workloads = Vec::new();
    for size in sizes_or(&[[256; 2], [1024; 2]]) {
        for &sample in &plans {
            let colours = sample.entry.load(&Default::default()).map(|it| it.value_names());
            let colours = colours.unwrap_or_else(|_| vec![String::new()]);
            let of_colour =
                |colour: &String| Workload::constrained(sample, size, connected(colour, colour));
            workloads.extend(colours.iter().take(2).map(of_colour));
        }
    }
    for size in sizes_or(&[[64; 2]]) {
        let knots = samples.all().filter(|it| it.entry.name() == "Knots");
        // One subset with crossings and no forks, which must become a single loop, and one with forks.
        let wanted = knots
            .filter(|it| matches!(it.entry.settings().subset.as_deref(), Some("Standard" | "TE")));
        workloads.extend(
            wanted.take(2).map(|it| Workload::constrained(it, size, connected("lines", KNOT))),
        );
        let pipework = samples.named("pipework", Kind::Tiled).into_iter();
        workloads.extend(pipework.flat_map(|it| {
            PIPES.map(|(metal, set)| Workload::constrained(it, size, connected(metal, set)))
        }));
    }
    let Some(crypt) = samples.named("crypt", Kind::Level) else { return workloads };
    for size in sizes_or(&[[128; 2]]) {
        let named = |label: &str, request| NamedRequest { request, label: label.into() };
        let (free, one) =
            (|| Request::seeded(0), |it: Request<_>, set| it.amount(Set::named(set), 1..=1));
        let walled = free().border(&[], Set::named("#")).connected(Set::named("!#"));
        // 60 steps at the suite's own size.
        let playable = one(one(walled.clone(), "<"), ">")
            .apart(Set::named("<,>"), (size[0] + size[1]) * 15 / 64);
        let requests = [
            named("playable", playable),
            named("walled and connected", walled),
            named("chests apart", free().apart(Set::named("$"), 16)),
            named("one chest", one(free(), "$")),
            connected("water", "~"),
        ];
        workloads.extend(requests.map(|request| Workload::constrained(crypt, size, request)));
    }
    workloads
}
