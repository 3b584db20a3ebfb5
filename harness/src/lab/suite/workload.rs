//! A sample at a size, and the problem that it poses.

use indicatif::HumanBytes;
use wfclab_generator::FLAT_CHUNK;
use wfclab_generator::{Generator, Name, Request, Ruleset};
use wfclab_model::input::{Model, Settings};
use wfclab_model::{Error, Grid, Heuristic, Problem};
use wfclab_par::{Plan, Regions};
use wfclab_seq::{LookAhead, Options, Recovery, Solver};

use super::playable::NamedRequest;
use super::{Sample, Suite};
use crate::lab::record::Group;
use crate::system::memory::Room;

/// The first-propagation workload pins one cell in this many along each axis.
const PIN_SPACING: usize = 6;
const BATCH: usize = 64;

#[derive(Clone, Debug)]
pub(crate) struct Workload {
    /// Unique in a suite.
    pub(crate) name: String,
    pub(crate) sample: Sample,
    pub(crate) group: Group,
    size: Option<[usize; 2]>,
    layers: Option<usize>,
    /// Whether cells may hold the wildcard that is added to the rules, if one is.
    wildcard: Option<bool>,
    constraints: Option<NamedRequest>,
    /// The length of a walk.
    pub(crate) chunks: usize,
    /// The outputs in one run of a batch.
    outputs: usize,
    /// The only count of threads that it runs on, besides one.
    pub(crate) threads: Option<usize>,
}

/// A workload that is ready to be solved.
pub(crate) struct BenchCase {
    /// The rules with the [model](Self::model) that they were read from, and with any wildcard.
    as_read: Ruleset<Name>,
    pub(crate) ruleset: Ruleset<Name>,
    /// What our search is asked. An outside solver gets the problem and the options that it poses.
    pub(crate) request: Request<Name>,
    /// The same with nothing said for the sake of a comparison.
    pub(crate) as_generated: Request<Name>,
    pub(crate) problem: Problem,
    pub(crate) options: Options,
    /// The request and the problem with the workload's constraints, if it has any.
    pub(crate) constrained: Option<(Request<Name>, Problem)>,
    /// For a world: the length of a walk, or 0 for one window.
    pub(crate) world: Option<usize>,
    /// The outputs in one run of a batch.
    pub(crate) outputs: usize,
}

impl BenchCase {
    pub(crate) fn model(&self) -> &Model {
        self.as_read.model().expect("the rules were read from a model")
    }

    /// How many regions `auto` cuts the grid into.
    pub(crate) fn regions(&self) -> usize {
        Plan::of(&self.problem, &self.options, Regions::Auto)
            .ok()
            .flatten()
            .map_or(1, |it| it.regions())
    }
}

impl Workload {
    /// Without a `size`, the sample's own. A 3D sample keeps its own number of layers.
    pub(super) fn new(sample: &Sample, group: Group, size: Option<[usize; 2]>) -> Self {
        Self::named(sample, group, size, None)
    }

    pub(super) fn cube(sample: &Sample, side: usize) -> Self {
        Self::named(sample, Group::Solve, Some([side; 2]), Some(side))
    }

    /// A hard set at `size`, or else at the suite's. A built-in one has its own.
    pub(super) fn hard(sample: &Sample, size: Option<[usize; 2]>) -> Self {
        let layers = sample.entry.is_layered().then(|| size.map_or(32, |it| it[0].min(32)));
        let usual = (!sample.built_in).then_some([layers.unwrap_or(128); 2]);
        Self::named(sample, Group::Hard, size.or(usual), layers)
    }

    pub(super) fn constrained(
        sample: &Sample,
        size: [usize; 2],
        constraints: NamedRequest,
    ) -> Self {
        let plain = Self::new(sample, Group::Constrained, Some(size));
        Self {
            name: format!("{} {}", plain.name, constraints.label),
            constraints: Some(constraints),
            ..plain
        }
    }

    pub(super) fn walk(sample: &Sample, chunks: usize) -> Self {
        let plain = Self::new(sample, Group::Walk, Some([FLAT_CHUNK; 2]));
        Self { name: format!("{} {chunks} chunks walk", sample.name), chunks, ..plain }
    }

    pub(super) fn batch(sample: &Sample, size: Option<[usize; 2]>, outputs: usize) -> Self {
        let plain = Self::new(sample, Group::Batch, size);
        Self { name: format!("{} of {outputs}", plain.name), outputs, ..plain }
    }

    pub(super) fn weak(sample: &Sample, size: [usize; 2], threads: usize) -> Self {
        Self { threads: Some(threads), ..Self::new(sample, Group::Weak, Some(size)) }
    }

    pub(super) fn with_wildcard(&self, is_used: bool) -> Self {
        let name = self.name.clone() + if is_used { " wildcard" } else { " wildcard banned" };
        Self { name, group: Group::Wildcard, wildcard: Some(is_used), ..self.clone() }
    }

    fn named(
        sample: &Sample,
        group: Group,
        size: Option<[usize; 2]>,
        layers: Option<usize>,
    ) -> Self {
        let mut workload = Self {
            name: sample.name.clone(),
            sample: sample.clone(),
            group,
            size,
            layers,
            wildcard: None,
            constraints: None,
            chunks: 0,
            outputs: BATCH,
            threads: None,
        };
        // A sample that cannot be read says why when its turn comes.
        let stated =
            size.map(|[width, height]| [width, height, 1]).or(sample.entry.settings().size);
        match workload.read().map(|it| workload.size(&it)).or_else(|error| stated.ok_or(error)) {
            Ok([width, height, 1]) => workload.name += &format!(" {width}x{height}"),
            Ok([width, height, layers]) => workload.name += &format!(" {width}x{height}x{layers}"),
            Err(_) => {}
        }
        workload.name += match group {
            Group::Solve
            | Group::Hard
            | Group::Wildcard
            | Group::Kernels
            | Group::Constrained
            | Group::Level
            | Group::Walk => "",
            Group::AdjacentLevel => " adjacent",
            Group::World | Group::LevelWorld => " world",
            Group::WideWorld => " wide world",
            Group::FirstPropagation => " pinned",
            Group::Unwrapped => " unwrapped",
            Group::Wrapped | Group::Hopeless => " wrapped",
            Group::Ordinary => " ordinary",
            Group::Scaling => " scaling",
            Group::Batch => " batch",
            Group::Growth => " growth",
            Group::Weak => " weak",
        };
        workload
    }

    /// The area of a size that was asked for, and 0 for the sample's own.
    pub(crate) fn area(&self) -> usize {
        self.size.map_or(0, |[width, height]| width * height)
    }

    pub(crate) fn read(&self) -> Result<Model, Error> {
        self.sample.entry.load(&self.settings())
    }

    fn settings(&self) -> Settings {
        let mut settings = Settings::default();
        settings.limit = (self.group == Group::FirstPropagation).then_some(0);
        settings.adjacent = (self.group == Group::AdjacentLevel).then_some(true);
        settings
    }

    fn size(&self, model: &Model) -> [usize; 3] {
        let layers = self.layers.unwrap_or(model.size()[2]);
        self.size.map_or(model.size(), |[width, height]| [width, height, layers])
    }

    pub(crate) fn load(&self, suite: Suite) -> Result<BenchCase, Error> {
        let as_read = Ruleset::from(self.read()?);
        let model = as_read.model()?;
        let periodic = match self.group {
            Group::Solve | Group::Batch | Group::Constrained => model.periodic(),
            group => matches!(group, Group::Wrapped | Group::Hopeless),
        };
        // Pins and outputs take some bytes a cell, whoever solves it.
        check_room(model.grid(self.size(model), periodic)?.cells() as u64 * 8, 1)?;
        let sized = |request: Request<Name>| request.size(self.size(model)).periodic(periodic);
        let mut request = sized(Request::seeded(0)).heuristic(model.heuristic());
        if !suite.follows_examples() {
            request = request.patch(0);
        }
        let own_search = request.clone();
        if suite == Suite::Peers {
            request = request.heuristic(Heuristic::Entropy).recovery(Recovery::Restart).attempts(1);
        }
        let (generator, mut ruleset) = (Generator::new(as_read.clone()), as_read.clone());
        let job = generator.job(&request.clone().look_ahead(LookAhead::Full))?;
        let (mut problem, options) = (job.problem().clone(), job.options().clone());
        if self.group == Group::FirstPropagation {
            pin_a_lattice(&mut problem)?;
            request = request.starting_from(problem.clone());
        }
        if let Some(is_used) = self.wildcard {
            problem = super::kernels::with_wildcard(&problem, is_used)?;
            let numbers = (0..problem.rules().patterns()).map(|number| number.to_string().into());
            ruleset = Ruleset::from_rules(numbers, problem.rules().clone())?;
            request = request.starting_from(problem.clone());
        }
        let constrained =
            self.constraints.as_ref().map(|constraints| sized(constraints.request.clone()));
        let pose = |request| generator.job(&request).map(|job| (request, job.problem().clone()));
        let constrained = constrained.map(pose).transpose()?;
        let is_world =
            matches!(self.group, Group::World | Group::WideWorld | Group::Walk | Group::LevelWorld);
        let world = is_world.then_some(self.chunks);
        if self.group == Group::Walk {
            problem = model.problem_on(Grid::new(FLAT_CHUNK, FLAT_CHUNK)?)?;
        }
        let as_generated = if suite == Suite::Peers { own_search } else { request.clone() };
        Ok(BenchCase {
            as_read,
            ruleset,
            request,
            as_generated,
            problem,
            options,
            constrained,
            world,
            outputs: self.outputs,
        })
    }
}

/// Refuses work that would take more memory than there is.
pub(crate) fn check_room(bytes: u64, threads: usize) -> Result<(), Error> {
    match Room::now(threads).filter(|room| room.bytes < bytes) {
        Some(room) => Err(Error::new(format!(
            "it needs about {}, and {room}; use smaller --sizes",
            HumanBytes(bytes)
        ))),
        None => Ok(()),
    }
}

/// Pins a sparse lattice of cells to what one solution has there, so that no pins clash.
fn pin_a_lattice(problem: &mut Problem) -> Result<(), Error> {
    let (solver, options) = (Solver::new(problem.rules()), Options::default());
    check_room(solver.memory_estimate(problem.grid(), &options), 1)?;
    let outcome = solver.solve(problem, &options)?;
    let no_pins =
        || Error::new(format!("there is no solution to take pins from: {}", outcome.status));
    let (solution, grid) = (outcome.output.as_ref().ok_or_else(no_pins)?, problem.grid());
    let on_lattice = |&cell: &usize| grid.position(cell).iter().all(|it| it % PIN_SPACING == 0);
    for cell in (0..grid.cells()).filter(on_lattice) {
        problem.pin([cell], solution.pattern(cell).as_slice())?;
    }
    Ok(())
}
