//! A sample at a size, and the problem that it poses.

use indicatif::HumanBytes;
use wfclab_generator::{FLAT_CHUNK, Generator, Name, Request, Ruleset};
use wfclab_model::input::{Model, Settings};
use wfclab_model::{Error, Grid, Heuristic, Problem};
use wfclab_par::{Plan, Regions};
use wfclab_seq::{LookAhead, Options, Recovery, Solver};

use super::replay::{Recorder, Source};
use super::samples::Sample;
use crate::lab::record::{Group, Task, Traits};
use crate::system::memory::Room;

/// The first-propagation workload pins one cell in this many along each axis.
const PIN_SPACING: usize = 6;
const BATCH: usize = 64;
const SURELY_FITS: u64 = 1 << 24;

type Rewrite = fn(&Problem) -> Result<Problem, Error>;

/// How our search goes about a suite's workloads.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Search {
    /// Levels follow their examples, as in `generate`.
    Following,
    /// They do not, so that propagators, threads and outside solvers all do the same work.
    Plain,
    /// The peers' own: in entropy order with no recovery, and timed by the attempt that succeeds.
    ByAttempt,
}

#[derive(Clone, Debug)]
pub(crate) struct Workload {
    /// Unique in a suite.
    pub(crate) name: String,
    pub(crate) sample: Sample,
    pub(crate) group: Group,
    pub(crate) size: Option<[usize; 2]>,
    pub(crate) layers: Option<usize>,
    /// Makes the problem that is solved from the sample's. It may have other rules.
    pub(crate) rewrite: Option<Rewrite>,
    pub(crate) constraints: Option<Request<Name>>,
    /// The length of a walk.
    pub(crate) chunks: usize,
    /// The outputs in one run of a batch.
    pub(crate) outputs: usize,
    /// The only count of threads that it runs on, besides one.
    pub(crate) threads: Option<usize>,
    /// Present if recorded work is replayed, and nothing solved.
    pub(crate) replay: Option<Source>,
}

/// A workload that is ready to be solved.
pub(crate) struct BenchCase {
    pub(crate) workload: Workload,
    /// The rules with the [model](Self::model) that they were read from, and after any rewriting.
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
    /// Present for a replay, unless the problem has no known solution.
    pub(crate) recorder: Option<Recorder>,
}

impl BenchCase {
    pub(crate) fn model(&self) -> &Model {
        self.as_read.model().expect("the rules were read from a model")
    }

    pub(crate) fn task(&self) -> Task {
        self.workload.group.traits().task
    }

    /// How many regions `auto` cuts the grid into.
    pub(crate) fn regions(&self) -> usize {
        let plan = Plan::of(&self.problem, &self.options, Regions::Auto);
        plan.ok().flatten().map_or(1, |it| it.regions())
    }
}

impl Workload {
    /// Without a `size`, the sample's own. A 3D sample keeps its own number of layers.
    pub(crate) fn new(sample: &Sample, group: Group, size: Option<[usize; 2]>) -> Self {
        Self::with_layers(sample, group, size, None)
    }

    pub(crate) fn with_layers(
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
            rewrite: None,
            constraints: None,
            chunks: 0,
            outputs: BATCH,
            threads: None,
            replay: None,
        };
        let stated =
            size.map(|[width, height]| [width, height, 1]).or(sample.entry.settings().size);
        let known = match size {
            Some(_) if !sample.entry.is_layered() => stated,
            // A sample that cannot be read says why when its turn comes.
            _ => workload.read().ok().map(|it| workload.size(&it)).or(stated),
        };
        workload.name += &match known {
            Some([width, height, 1]) => format!(" {width}x{height}"),
            Some([width, height, layers]) => format!(" {width}x{height}x{layers}"),
            None => String::new(),
        };
        workload.name += group.traits().ending;
        workload
    }

    pub(crate) fn read(&self) -> Result<Model, Error> {
        let (mut settings, task) = (Settings::default(), self.group.traits().task);
        settings.limit = (task == Task::Propagate).then_some(0);
        settings.adjacent = (task == Task::SolveAdjacent).then_some(true);
        self.sample.entry.load(&settings)
    }

    fn size(&self, model: &Model) -> [usize; 3] {
        let layers = self.layers.unwrap_or(model.size()[2]);
        self.size.map_or(model.size(), |[width, height]| [width, height, layers])
    }

    pub(crate) fn load(&self, search: Search) -> Result<BenchCase, Error> {
        let as_read = Ruleset::from(self.read()?);
        let model = as_read.model()?;
        let Traits { task, wraps, .. } = self.group.traits();
        let periodic = wraps.unwrap_or(model.periodic());
        // Pins and outputs take some bytes a cell, whoever solves it.
        check_room(model.grid(self.size(model), periodic)?.cells() as u64 * 8, 1)?;
        let sized = |request: Request<Name>| request.size(self.size(model)).periodic(periodic);
        let mut request = sized(Request::seeded(0)).heuristic(model.heuristic());
        if search != Search::Following {
            request = request.patch(0);
        }
        let own_search = request.clone();
        if search == Search::ByAttempt {
            request = request.heuristic(Heuristic::Entropy).recovery(Recovery::Restart).attempts(1);
        }
        let (generator, mut ruleset) = (Generator::new(as_read.clone()), as_read.clone());
        let job = generator.job(&request.clone().look_ahead(LookAhead::Full))?;
        let (mut problem, options) = (job.problem().clone(), job.options().clone());
        if task == Task::Propagate {
            pin_a_lattice(&mut problem)?;
            request = request.starting_from(problem.clone());
        }
        if let Some(rewrite) = self.rewrite {
            problem = rewrite(&problem)?;
            let numbers = (0..problem.rules().patterns()).map(|number| number.to_string().into());
            ruleset = Ruleset::from_rules(numbers, problem.rules().clone())?;
            request = request.starting_from(problem.clone());
        }
        let constrained = self.constraints.clone().map(sized);
        let pose = |request| generator.job(&request).map(|job| (request, job.problem().clone()));
        let constrained = constrained.map(pose).transpose()?;
        if task == Task::Walk {
            problem = model.problem_on(Grid::new(FLAT_CHUNK, FLAT_CHUNK)?)?;
        }
        let as_generated = if search == Search::ByAttempt { own_search } else { request.clone() };
        let mut recorder = None;
        if let Some(source) = self.replay {
            check_room(generator.memory_estimate(&request.clone().regions(Regions::Off), 1)?, 1)?;
            recorder = Recorder::new(source, &problem, &options)?;
        }
        let workload = self.clone();
        Ok(BenchCase {
            workload,
            as_read,
            ruleset,
            request,
            as_generated,
            problem,
            options,
            constrained,
            recorder,
        })
    }
}

/// Refuses work that would take more memory than there is.
pub(crate) fn check_room(bytes: u64, threads: usize) -> Result<(), Error> {
    // Asking takes longer than building small tables, whose time it would be charged to.
    let room = (bytes > SURELY_FITS).then(|| Room::now(threads)).flatten();
    let Some(room) = room.filter(|room| room.bytes < bytes) else { return Ok(()) };
    let needed = HumanBytes(bytes);
    Err(Error::new(format!("it needs about {needed}, and {room}; use smaller --sizes")))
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
