//! The `ghx_proc_gen` crate.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;
use std::sync::atomic::Ordering;

use ghx_proc_gen::generator::builder::GeneratorBuilder;
use ghx_proc_gen::generator::model::ModelCollection;
use ghx_proc_gen::generator::node_heuristic::NodeSelectionHeuristic;
use ghx_proc_gen::generator::rules::{Rules as GhxRules, RulesBuilder};
use ghx_proc_gen::generator::socket::{
    Socket, SocketCollection, SocketsCartesian2D, SocketsCartesian3D,
};
use ghx_proc_gen::generator::{GenerationStatus, RngMode};
use ghx_proc_gen::ghx_grid::cartesian::coordinates::CartesianCoordinates;
use ghx_proc_gen::ghx_grid::cartesian::grid::CartesianGrid;
use wfclab::{Attempt, Contestant};
use wfclab_model::{Error, Output, Problem, Rules, bits};
use wfclab_seq::Options;

/// The `ghx_proc_gen` crate, with shared rules and no observers.
#[derive(Clone, Copy, Debug)]
pub struct GhxProcGen;

impl Contestant for GhxProcGen {
    fn name(&self) -> &str {
        "ghx_proc_gen"
    }

    fn prepare<'a>(
        &'a self,
        problem: &'a Problem,
        options: &Options,
    ) -> Result<Attempt<'a>, Error> {
        crate::accept(options)?;
        let (rules, [x, y, z], wrap) =
            (problem.rules(), problem.grid().size().map(|it| it as u32), problem.grid().wrap());
        let (sockets, sides) = sockets(rules);
        let weights = rules.weights().iter().map(|&it| it as f32 / Rules::MAX_WEIGHT as f32);
        // Its cells are numbered as ours are, so each of our axes is its axis of the same name.
        if rules.axes().len() == 2 {
            let mut models = ModelCollection::new();
            for (side, weight) in sides.iter().zip(weights) {
                let (x_pos, x_neg, y_pos, y_neg) = (side[0], side[1], side[2], side[3]);
                models
                    .create(SocketsCartesian2D::Simple { x_pos, x_neg, y_pos, y_neg })
                    .with_weight(weight);
            }
            let rules =
                RulesBuilder::new_cartesian_2d(models, sockets).build().map_err(Error::new)?;
            attempt(problem, rules, CartesianGrid::new_cartesian_2d(x, y, wrap[0], wrap[1]))
        } else {
            let mut models = ModelCollection::new();
            for (side, weight) in sides.iter().zip(weights) {
                let [x_pos, x_neg, y_pos, y_neg, z_pos, z_neg] = std::array::from_fn(|it| side[it]);
                models
                    .create(SocketsCartesian3D::Simple { x_pos, x_neg, y_pos, y_neg, z_pos, z_neg })
                    .with_weight(weight);
            }
            let rules =
                RulesBuilder::new_cartesian_3d(models, sockets).build().map_err(Error::new)?;
            attempt(
                problem,
                rules,
                CartesianGrid::new_cartesian_3d(x, y, z, wrap[0], wrap[1], wrap[2]),
            )
        }
    }
}

/// A socket per edge class, and each pattern's sockets in the order of our directions.
fn sockets(rules: &Rules) -> (SocketCollection, Vec<Vec<Socket>>) {
    let (mut collection, mut sockets) = (SocketCollection::new(), BTreeMap::new());
    let mut sides = vec![Vec::new(); rules.patterns()];
    for (pattern, sides) in sides.iter_mut().enumerate() {
        for &direction in rules.directions() {
            let class = (direction as usize, rules.edge_class(pattern, direction));
            sides.push(*sockets.entry(class).or_insert_with(|| collection.create()));
        }
    }
    for direction in rules.axes().iter().map(|axis| axis.forward()) {
        let mut connected = BTreeSet::new();
        for pattern in
            (0..rules.patterns()).filter(|&it| connected.insert(rules.edge_class(it, direction)))
        {
            let neighbours = rules.neighbours(pattern, direction).iter();
            let facing = neighbours.map(|&it| sides[it as usize][direction.opposite() as usize]);
            collection.add_connection(sides[pattern][direction as usize], facing);
        }
    }
    (collection, sides)
}

fn attempt<C: CartesianCoordinates>(
    problem: &Problem,
    rules: GhxRules<C>,
    grid: CartesianGrid<C>,
) -> Result<Attempt<'_>, Error> {
    let pin = |cell| match bits::ones(problem.domain(cell)).collect::<Vec<_>>()[..] {
        [only] => Ok((cell, only)),
        _ => {
            Err(Error::new("it can pin a cell to one pattern, but cannot ban one, as ground does"))
        }
    };
    let pins: Vec<_> = problem.pinned_cells().map(pin).collect::<Result<_, _>>()?;
    let rules = Arc::new(rules);
    Ok(Box::new(move |seed, stopwatch| {
        let builder = GeneratorBuilder::new()
            .with_shared_rules(rules.clone())
            .with_grid(grid.clone())
            .with_node_heuristic(NodeSelectionHeuristic::MinimumEntropy)
            .with_rng(RngMode::Seeded(seed))
            .with_initial_nodes_raw(pins.clone());
        let generator = stopwatch.time(|cancel| {
            // The crate's own `generate` loop with no retries, and a look at the flag.
            let mut generator = builder.build().ok()?;
            while !cancel.load(Ordering::Relaxed)
                && generator.select_and_propagate().ok()? == GenerationStatus::Ongoing
            {}
            Some(generator)
        })?;
        Output::new(problem.grid(), generator.to_grid_data()?.iter().map(|it| it.model_index)).ok()
    }))
}
