//! From checked arguments to pixels, in safe Rust.

use std::ffi::c_int;
use std::fmt::Display;

use rustc_hash::FxHashMap;
use wfclab_model::input::{Input, Picture, Settings, limits};
use wfclab_model::internal::check_memory;
use wfclab_model::{Error, check};
use wfclab_par::{Pool, Regions, Solver};
use wfclab_seq::{Hooks, Options, Status, strategy};

use crate::{
    WFCLAB_BAD_ARGUMENT, WFCLAB_GAVE_UP, WFCLAB_INTERNAL_ERROR, WFCLAB_UNSATISFIABLE, WfclabOptions,
};

/// What a call returns, and what `wfclab_last_error` then says.
pub(crate) struct Failure {
    pub(crate) code: c_int,
    pub(crate) message: String,
}

impl Failure {
    fn new(code: c_int, message: impl Display) -> Self {
        Self { code, message: message.to_string() }
    }

    pub(crate) fn argument(message: impl Display) -> Self {
        Self::new(WFCLAB_BAD_ARGUMENT, message)
    }

    pub(crate) fn internal(message: impl Display) -> Self {
        Self::new(WFCLAB_INTERNAL_ERROR, message)
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::argument(error)
    }
}

/// A call's arguments, with both sizes within the limits.
pub(crate) struct Request {
    src: [u32; 2],
    dst: [u32; 2],
    settings: Settings,
    pool: Pool,
}

impl Request {
    pub(crate) fn new(
        n: c_int,
        src: [c_int; 2],
        dst: [c_int; 2],
        options: WfclabOptions,
    ) -> Result<Self, Failure> {
        let count = |name: &str, value: c_int| {
            usize::try_from(value).map_err(|_| Failure::argument(format!("{name} is negative")))
        };
        if options.reserved != 0 {
            return Err(Failure::argument("options.reserved must be 0"));
        }
        let mut settings = Settings::default();
        settings.n = Some(count("n", n)?);
        settings.symmetry = Some(count("options.symmetry", options.symmetry)?);
        settings.periodic_input = Some(options.wrap_input != 0);
        settings.periodic = Some(options.wrap_output != 0);
        settings.seed = Some(options.seed);
        let pool = Pool::new(match count("options.threads", options.threads)? {
            0 => std::thread::available_parallelism().map_or(1, usize::from).min(Pool::MAX_THREADS),
            threads => threads,
        })?;
        let src = size("src", src, limits::SAMPLE_PIXELS)?;
        Ok(Self { src, dst: size("dst", dst, limits::OUTPUT_PIXELS)?, settings, pool })
    }

    pub(crate) fn src_len(&self) -> usize {
        self.src[0] as usize * self.src[1] as usize
    }

    /// Exactly as many pixels as `dst` holds.
    pub(crate) fn run(&self, src: &[u32]) -> Result<Vec<u32>, Failure> {
        let (sample, values) = numbered(src, self.src);
        let model = Input::from_picture("src", sample).entry(0)?.load(&self.settings)?;
        let size = [self.dst[0] as usize, self.dst[1] as usize, 1];
        let grid = model.grid(size, model.periodic())?;
        let options = Options::seeded(self.settings.seed.unwrap_or_default());
        let solver = Solver::new(model.rules(), &strategy::tuned(), &self.pool)?;
        check_memory(solver.memory_estimate(grid, &options, Regions::Auto, 1))?;

        let problem = model.problem(size, model.periodic())?;
        let outcome = solver.solve(&problem, &options, Regions::Auto, Hooks::default());
        let outcome = outcome.map_err(Failure::internal)?;
        let Some(output) = outcome.output else {
            return Err(match outcome.status {
                Status::Unsatisfiable => {
                    Failure::new(WFCLAB_UNSATISFIABLE, "no output of this size exists")
                }
                _ => Failure::new(WFCLAB_GAVE_UP, "the search gave up; try another seed"),
            });
        };
        check(&problem, &output).map_err(Failure::internal)?;
        let picture = model.render(&output)?;
        assert_eq!(picture.dimensions(), self.dst.into(), "the caller's buffer has this size");
        check_memory(picture.len() as u64)?;
        let value = |&[a, b, c, _]: &[u8; 4]| values[u32::from_le_bytes([a, b, c, 0]) as usize];
        Ok(picture.as_raw().as_chunks().0.iter().map(value).collect())
    }
}

fn size(name: &str, [width, height]: [c_int; 2], most: u64) -> Result<[u32; 2], Failure> {
    let size = [width, height].map(c_int::unsigned_abs);
    if width > 0 && height > 0 && u64::from(size[0]) * u64::from(size[1]) <= most {
        return Ok(size);
    }
    Err(Failure::argument(format!("{name} is {width}x{height}, and must have 1 to {most} pixels")))
}

/// The caller's pixels may be in any format, or be tile numbers, so no byte is taken for alpha:
/// each distinct value becomes an opaque colour that holds its place in the returned list.
fn numbered(src: &[u32], [width, height]: [u32; 2]) -> (Picture, Vec<u32>) {
    const { assert!(limits::SAMPLE_PIXELS <= 1 << 24, "a place must fit three bytes") };
    let (mut values, mut place_of) = (Vec::new(), FxHashMap::default());
    let picture = Picture::from_fn(width, height, |x, y| {
        let place = place_of.entry(src[(y * width + x) as usize]).or_insert_with_key(|&value| {
            values.push(value);
            values.len() as u32 - 1
        });
        (*place | 0xff << 24).to_le_bytes().into()
    });
    (picture, values)
}
