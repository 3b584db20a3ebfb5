//! The values that a picture shows.

use std::borrow::Cow;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::files::picture::{CLEAR, Picture, Pixel, colour_name, parse_colour, pixels, read_box};
use crate::files::table::READING_BYTES_PER_CELL;
use crate::formats::read_back::Leeway;
use crate::looks::{Looks, Painting};
use crate::memory::check_memory;
use crate::order::ascending;
use crate::sketch::Sketch;
use crate::{Error, Grid, Setting, ensure};

/// Refuses looks whose pictures cannot be read back.
pub(crate) fn check_flat(looks: &Looks) -> Result<(), Error> {
    Err(Error::new(match looks.painting {
        Painting::SideBySide => return Ok(()),
        Painting::Sprites(_) => {
            "this level's tiles overlap in a picture, or are too many to tell apart; give a map or a CSV"
        }
        Painting::Voxels(_) => "a picture hides cells of a 3D model; give a text grid",
    }))
}

/// The sites of a picture of an output.
pub(crate) fn sites(looks: &Looks, picture: &Picture, wraps: bool) -> Result<Grid, Error> {
    let (size, overhang) = (<[u32; 2]>::from(picture.dimensions()), looks.overhang([wraps; 3]));
    let [columns, rows] = [0, 1].map(|axis| {
        ((size[axis] as usize).saturating_sub(overhang[axis]) / looks.step[axis] as usize).max(1)
    });
    let grid = Grid::new(columns, rows)?.wrapping([wraps, wraps, false]);
    let [width, height] = looks.layer_size(grid);
    ensure!(
        [width, height] == size.map(u64::from),
        "a picture of {}x{} is no whole number of cells; {width}x{height} would be",
        size[0],
        size[1]
    );
    looks.legend.sites(grid)
}

/// The colour of a hole in pins. It refuses one that no pattern has, which is a slip of the brush
/// and no clash of pins.
pub(crate) fn hole(
    looks: &Looks,
    overlaid: &[Picture],
    pins: &Picture,
    mark: Option<&str>,
    leeway: &Leeway,
) -> Result<Pixel, Error> {
    let wrong =
        |mark| Error::new(format!("a picture's holes are a colour, as in #ff00ff, not {mark:?}"));
    let hole = mark.map_or(Ok(CLEAR), |mark| {
        parse_colour(mark).ok_or_else(|| wrong(mark).blaming(Setting::holes))
    })?;
    let known: FxHashSet<&Pixel> = looks.pictures.iter().chain(overlaid).flat_map(pixels).collect();
    let site = |x: u32, y: u32| [x / looks.step[0], y / looks.step[1], 0].map(|it| it as usize);
    let mut foreign =
        pins.enumerate_pixels().filter(|it| it.2.0 != hole && !known.contains(&it.2.0));
    let Some((x, y, pixel)) = foreign.find(|&(x, y, _)| !leeway.redoes(site(x, y))) else {
        return Ok(hole);
    };
    let colour = colour_name(pixel.0);
    let cause = format!(
        "{} has no colour {colour}; use its own colours, and {} for holes",
        looks.title,
        if hole == CLEAR { "full transparency".into() } else { colour_name(hole) }
    );
    Err(Error::new(cause).at(format!("pixel ({x}, {y})")))
}

/// The values that agree with `picture` at each of its `sites`. Any pixel may fill a `hole`.
/// `overlaid` is empty, or has a second look for each value.
pub(crate) fn shown(
    looks: &Looks,
    overlaid: &[Picture],
    picture: &Picture,
    sites: Grid,
    hole: Option<Pixel>,
    leeway: &Leeway,
) -> Result<Sketch, Error> {
    check_memory(sites.cells() as u64 * READING_BYTES_PER_CELL)?;
    let count = looks.legend.values();
    let own = (0..count).map(|it| looks.value_picture(it));
    let values = Vec::from_iter(own.chain(overlaid.iter().map(Cow::Borrowed)));
    let (step, whole) =
        (looks.step.map(|it| it as usize), <[u32; 2]>::from(values[0].dimensions()));
    let (mut by_look, mut look) = (FxHashMap::<Vec<Pixel>, Vec<usize>>::default(), Vec::new());
    for (value, picture) in values.iter().enumerate() {
        read_box(picture, [0; 2], step, &mut look);
        by_look.entry(look.clone()).or_default().push(value);
    }
    // The first two are a hole, and what no value looks like.
    let (mut sets, mut held) = (vec![None, Some(Vec::new())], Vec::with_capacity(sites.cells()));
    // By width, since boxes of two shapes can hold the same pixels.
    let mut seen = FxHashMap::<usize, FxHashMap<Vec<Pixel>, u32>>::default();
    for position in (0..sites.cells()).map(|site| sites.position(site)) {
        // Where tiles overlap, only the last of a row or a column is seen whole.
        let is_last = |axis: usize| !sites.wrap()[axis] && position[axis] + 1 == sites.size()[axis];
        let size = [0, 1].map(|axis| if is_last(axis) { whole[axis] as usize } else { step[axis] });
        read_box(picture, [0, 1].map(|axis| position[axis] * step[axis]), size, &mut look);
        let seen = seen.entry(size[0]).or_default();
        if let Some(&set) = seen.get(&look) {
            held.push(set);
            continue;
        }
        let agrees = |&value: &usize| {
            let rows = look.chunks(size[0]).zip(pixels(&values[value]).chunks(whole[0] as usize));
            rows.flat_map(|(a, b)| a.iter().zip(b)).all(|(a, b)| a == b || Some(*a) == hole)
        };
        let set: Vec<usize> = match size == step && hole.is_none_or(|hole| !look.contains(&hole)) {
            true => by_look.get(&look).cloned().unwrap_or_default(),
            false => (0..values.len()).filter(agrees).collect(),
        };
        if set.is_empty() {
            // It is not remembered, since noise would fill `seen`. Among pins it settles the matter.
            held.push(1);
            if hole.is_some() && leeway.redone.is_none() {
                break;
            }
            continue;
        }
        let is_hole = look.iter().all(|&pixel| Some(pixel) == hole);
        held.push(if is_hole { 0 } else { sets.len() as u32 });
        seen.insert(look.clone(), held[held.len() - 1]);
        sets.push(Some(ascending(set.into_iter().map(|it| it % count).collect())));
    }
    held.resize(sites.cells(), 0);
    Ok(Sketch { legend: looks.legend.clone(), sites: sites.wrapping([false; 3]), held, sets })
}
