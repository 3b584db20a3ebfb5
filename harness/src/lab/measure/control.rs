//! The control: what some cores are worth just now, to solves that share nothing.
//!
//! A speedup from threads is the code's doing only as far as the machine had cores to give. A virtual
//! core may be lent to someone else, and two logical ones may be halves of one.

use std::sync::{Barrier, LazyLock};
use std::time::Instant;

use wfclab_model::input::{Input, Settings};
use wfclab_model::{Error, Problem};
use wfclab_par::{Pool, rayon};
use wfclab_seq::{Options, Solver};

/// Each thread solves this sample so many times. That takes long enough to dwarf waking a thread,
/// and is small enough to ask the system for no memory.
const SAMPLE: &str = "maze";
const SIZE: [usize; 3] = [48, 48, 1];
const SOLVES: u64 = 24;

static POSED: LazyLock<Result<(Solver, Problem), Error>> = LazyLock::new(|| {
    let model = Input::open(SAMPLE)?.entries()[0].load(&Settings::default())?;
    Ok((Solver::new(model.rules()), model.problem(SIZE, false)?))
});

/// How many times the work of one thread the pool's threads do, when each does the same at once.
pub(super) fn worth(pool: &Pool) -> Result<f64, Error> {
    let (solver, problem) = POSED.as_ref().map_err(Error::clone)?;
    let solve = |seed| drop(std::hint::black_box(solver.solve(problem, &Options::seeded(seed))));
    let timed = |start: &Barrier| {
        solve(SOLVES);
        start.wait();
        let began = Instant::now();
        (0..SOLVES).for_each(solve);
        began..Instant::now()
    };
    let alone = timed(&Barrier::new(1));
    let start = Barrier::new(pool.threads());
    let spans = pool.install(|| rayon::broadcast(|_| timed(&start)))?;
    let all = spans.into_iter().reduce(|a, b| a.start.min(b.start)..a.end.max(b.end));
    let all = all.expect("a pool has a thread");
    Ok(pool.threads() as f64 * (alone.end - alone.start).div_duration_f64(all.end - all.start))
}
