//! `wfclab_generate`: from checked arguments to pixels, in safe Rust.

use std::ffi::c_int;

use wfclab_generator::{
    Engine, Error, ErrorKind, Generator, Grid, Learning, Pool, Request, Ruleset,
};

use crate::failure::Failure;
use crate::{WFCLAB_GAVE_UP, WFCLAB_UNSATISFIABLE, WfclabOptions};

/// The most pixels of `src`: 4,096 squared.
const SRC_PIXELS: usize = 1 << 24;

/// A call's arguments, with both sizes within the limits.
pub(crate) struct Call {
    src: Grid,
    learning: Learning,
    engine: Engine,
    request: Request<u32>,
}

impl Call {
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
        let learning = Learning::default()
            .n(count("n", n)?)
            .symmetry(count("options.symmetry", options.symmetry)?);
        let engine = match count("options.threads", options.threads)? {
            0 => Engine::default(),
            threads => Engine::default().pool(Pool::new(threads)?),
        };
        let ([width, height], wraps) = (size("src", src, SRC_PIXELS)?, options.wrap_input != 0);
        let request = Request::seeded(options.seed)
            .size(size("dst", dst, Grid::MAX_CELLS)?)
            .patch(0)
            .periodic(options.wrap_output != 0);
        let src = Grid::new(width, height)?.wrapping([wraps, wraps, false]);
        Ok(Self { src, learning, engine, request })
    }

    pub(crate) fn src_len(&self) -> usize {
        self.src.cells()
    }

    /// Exactly as many pixels as `dst` holds.
    pub(crate) fn run(&self, src: &[u32]) -> Result<Vec<u32>, Failure> {
        let rules = Ruleset::from_grid(self.src, src.iter().copied(), self.learning)?;
        Ok(Generator::with(rules, &self.engine)?.solve(&self.request).map_err(plain)?.into_vec())
    }
}

/// A failure that advises no flag, since this call has no recipe.
fn plain(error: Error) -> Failure {
    match error.kind() {
        ErrorKind::Unsatisfiable => {
            Failure::new(WFCLAB_UNSATISFIABLE, "no output of this size exists")
        }
        ErrorKind::GaveUp => Failure::new(WFCLAB_GAVE_UP, "the search gave up; try another seed"),
        _ => error.into(),
    }
}

fn size(name: &str, [width, height]: [c_int; 2], most: usize) -> Result<[usize; 2], Failure> {
    let size = [width, height].map(|side| side.unsigned_abs() as usize);
    if width > 0 && height > 0 && size[0].saturating_mul(size[1]) <= most {
        return Ok(size);
    }
    Err(Failure::argument(format!("{name} is {width}x{height}, and must have 1 to {most} pixels")))
}
