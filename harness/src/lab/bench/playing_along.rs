//! `bench --opponent`: the other side of `--against`, as `measure/opponent.rs` describes it.

use std::io;
use std::path::Path;

use anyhow::Context;
use serde::de::DeserializeOwned;
use wfclab_par::internal::move_to_core;

use crate::lab::clock::SystemClock;
use crate::lab::measure::{Answer, CheckedOutputs, GREETING, Lineup, Player, Referee, Turn};
use crate::lab::record::{FORMAT, Machine, Manifest, row_to_text};
use crate::lab::registry::Registry;
use crate::lab::suite;
use crate::lab::workload::Scope;
use crate::system::console;
use crate::system::exit::Exit;

/// `None` at the end of the input.
fn hear<T: DeserializeOwned>() -> anyhow::Result<Option<T>> {
    let line = io::stdin().lines().next().transpose()?;
    Ok(line.map(|line| serde_json::from_str(&line)).transpose()?)
}

pub(super) fn run(registry: &Registry, samples: Option<&Path>) -> anyhow::Result<Exit> {
    console::say(GREETING)?;
    let mut asked: Manifest = hear()?.context("no manifest came")?;
    let (definition, machine) = (suite::of(asked.suite), Machine::this());
    let (method, (samples, _)) = (definition.method, definition.library.open(samples)?);
    asked.choices.strategies.retain(|name| registry.knows(name));
    let (choices, clock) = (&asked.choices, &SystemClock::new());
    let threads = &method.thread_counts(choices, machine.cores);
    let mut workloads =
        definition.plan(&Scope { samples: &samples, sizes: &choices.sizes, threads });
    workloads.retain(|it| asked.workloads.contains(&it.name));
    let lineup = Lineup::new(registry, method, choices, machine.cores)?;
    console::say(serde_json::to_string(&Manifest {
        format: FORMAT,
        machine,
        strategies: lineup.columns(&workloads),
        workloads: workloads.iter().map(|it| it.name.clone()).collect(),
        ..asked.clone()
    })?)?;

    let mut next: Option<Turn> = hear()?;
    while let Some(name) = next.as_ref().map(|turn| turn.workload.clone()) {
        let case =
            workloads.iter().find(|it| it.name == name).and_then(|it| it.load(method.search).ok());
        let referees = Vec::from_iter(case.iter().flat_map(|case| {
            let group = case.workload.group;
            lineup.players(group).into_iter().map(move |player: Player| {
                let time_limit = method.time_limit(group, player.kind, choices);
                Referee::new(player, case, clock, time_limit)
            })
        }));
        let mut checked = CheckedOutputs::default();
        while let Some(turn) = next.take_if(|turn| turn.workload == name) {
            let is_asked = |it: &&Referee| {
                (&it.player.name, it.player.threads()) == (&turn.strategy, turn.threads)
            };
            let mut answer: Answer = None;
            if let Some(referee) = referees.iter().find(is_asked) {
                turn.core.inspect(|&core| move_to_core(core));
                turn.warms_up.then(|| referee.warm_up());
                answer = Some(row_to_text(&referee.run(turn.seed, &mut checked)?.0));
            }
            console::say(serde_json::to_string(&answer)?)?;
            next = hear()?;
        }
    }
    Ok(Exit::Done)
}
