//! Models whose neighbours are found by matching the edges of pictures.

pub(crate) mod atlas;
mod edge;
pub(crate) mod folder;
pub(crate) mod hybrid;
mod likeness;
mod matching;
mod tolerance;

use crate::files::limits;
use crate::{Error, ensure};

/// How tiles are varied and matched.
#[derive(Clone, Copy)]
pub(crate) struct Matching {
    /// In levels. A reader that is given none puts here the one that it finds.
    pub(crate) tolerance: Option<f64>,
    pub(crate) rotations: bool,
    pub(crate) flips: bool,
    /// The width at which a tile of a folder or of a sheet is drawn.
    pub(crate) tile_size: Option<u32>,
}

impl Matching {
    /// The tolerance that was asked for, in whole levels.
    fn asked_tolerance(self) -> Result<Option<u8>, Error> {
        match self.tolerance {
            Some(levels) if !(0.0..=255.0).contains(&levels) => {
                Err(Error::new(format!("the tolerance is {levels}, and must be from 0 to 255")))
            }
            levels => Ok(levels.map(|it| it as u8)),
        }
    }

    /// The variants to add: K quarter turns anticlockwise, and from 4 on the mirror of K − 4. Flips
    /// alone are the left-right and the top-bottom mirror, and both at once.
    fn variants(self) -> &'static [usize] {
        match (self.rotations, self.flips) {
            (false, false) => &[],
            (true, false) => &[1, 2, 3],
            (false, true) => &[2, 4, 6],
            (true, true) => &[1, 2, 3, 4, 5, 6, 7],
        }
    }
}

/// Refuses a model once it has come to `count` tiles of `size` pixels, if that is over a limit.
fn check_tiles(count: usize, [width, height]: [u32; 2]) -> Result<(), Error> {
    let most = limits::PATTERN_PIXELS / (u64::from(width) * u64::from(height));
    let most = limits::MATCHED_TILES.min(most as usize);
    ensure!(
        count <= most,
        TooLarge,
        "too many tiles: up to {most} of {width}x{height} would fit, turns and flips included"
    );
    Ok(())
}
