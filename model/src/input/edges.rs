//! Models whose neighbours are found by matching the edges of pictures.

pub(crate) mod atlas;
mod edge;
pub(crate) mod folder;
pub(crate) mod hybrid;
mod matching;
#[cfg(test)]
mod tests;
mod tolerance;
mod variants;

use super::{Settings, limits};
use crate::{Error, ErrorKind};

/// The tolerance that was asked for, in whole levels.
fn asked_tolerance(settings: &Settings) -> Result<Option<u8>, Error> {
    match settings.tolerance {
        Some(levels) if !(0.0..=255.0).contains(&levels) => {
            Err(Error::new(format!("the tolerance is {levels}, and must be from 0 to 255")))
        }
        levels => Ok(levels.map(|it| it as u8)),
    }
}

/// Refuses a model once it has come to `count` tiles of `size` pixels, if that is over a limit.
fn check_tiles(count: usize, [width, height]: [u32; 2]) -> Result<(), Error> {
    let most = limits::PATTERN_PIXELS / (u64::from(width) * u64::from(height));
    let most = limits::MATCHED_TILES.min(most as usize);
    if count <= most {
        return Ok(());
    }
    Err(ErrorKind::TooLarge.because(format!(
        "too many tiles: up to {most} of {width}x{height} would fit, turns and flips included"
    )))
}
