//! The control: what some cores are worth just now, to solves that share nothing.
//!
//! A speedup from threads is the code's doing only as far as the machine had cores to give. A virtual
//! core may be lent to someone else, and two logical ones may be halves of one.

use std::sync::LazyLock;
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed};
use std::time::{Duration, Instant};

use parking_lot::Mutex;
use wfclab_model::input::{Input, Settings};
use wfclab_model::{Error, Problem};
use wfclab_par::Pool;
use wfclab_seq::{Options, Solver};

/// This sample is solved so many times for each thread. That takes long enough to dwarf waking a thread,
/// and is small enough to ask the system for no memory.
const SAMPLE: &str = "maze";
const SIZE: [usize; 3] = [48, 48, 1];
const SOLVES: u64 = 24;
const WARM_UPS: u64 = 8;

static POSED: LazyLock<Result<(Solver, Problem), Error>> = LazyLock::new(|| {
    let model = Input::open(SAMPLE)?.entries()[0].load(&Settings::default())?;
    Ok((Solver::new(model.rules()), model.problem(SIZE, false)?))
});

/// How many times the work of one thread the pool's threads do at once.
pub(super) fn worth(pool: &Pool) -> Result<f64, Error> {
    let (solver, problem) = POSED.as_ref().map_err(Error::clone)?;
    let solve = |seed| drop(std::hint::black_box(solver.solve(problem, &Options::seeded(seed))));
    let timed = |threads: usize| {
        let (arrived, taken, spans) =
            (AtomicUsize::new(0), AtomicU64::new(0), Mutex::new(Vec::new()));
        // These are the threads that regions use, and they all start awake, as those do.
        pool.share(threads, &|_| {
            (0..WARM_UPS).for_each(solve);
            arrived.fetch_add(1, Relaxed);
            while arrived.load(Relaxed) < threads {
                std::thread::yield_now();
            }
            let began = Instant::now();
            // A fast core takes more of them, as it does of regions.
            let turns = std::iter::repeat_with(|| taken.fetch_add(1, Relaxed));
            turns
                .take_while(|&turn| turn < SOLVES * threads as u64)
                .for_each(|turn| solve(turn % SOLVES));
            let span = began..Instant::now();
            spans.lock().push(span);
        });
        let all =
            spans.into_inner().into_iter().reduce(|a, b| a.start.min(b.start)..a.end.max(b.end));
        all.map_or(Duration::ZERO, |it| it.end - it.start)
    };
    Ok(pool.threads() as f64 * timed(1).div_duration_f64(timed(pool.threads())))
}
