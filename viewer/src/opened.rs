//! What the page is told of a solve before its first step.

use image::imageops;
use wfclab_generator::Error;
use wfclab_generator::draw::Format;
use wfclab_generator::input::Picture;

use crate::backend::layer_size;
use crate::canvas::trimmed;
use crate::protocol::{Opened, Palette, pack};
use crate::words::worded;
use crate::{InputFacts, PageJob};

/// Limits on the side of a pattern's thumbnail and of a value's, and on the pixels of all of either.
const THUMBNAIL_SIDE: u32 = 96;
const SWATCH_SIDE: u32 = 64;
const THUMBNAIL_PIXELS: u32 = 1 << 22;
/// A sample larger than this is shown shrunk.
const SAMPLE_SIDE: u32 = 256;

pub(crate) fn answer(solve: &PageJob, mut facts: InputFacts) -> Result<Vec<u8>, Error> {
    let (model, grid) = (solve.model(), solve.job.problem().grid());
    let legend = &model.rule_set().legend;
    let (patterns, sites) = (model.pattern_pictures(), legend.sites(grid)?);
    let side = thumbnail_side(&patterns[0], patterns.len(), THUMBNAIL_SIDE);
    let mut pixels = Vec::from_iter(patterns.iter().flat_map(|it| thumbnail(it, side)));

    let mut values = model.value_pictures().peekable();
    let swatch = values.peek().map_or(1, |it| thumbnail_side(it, legend.values(), SWATCH_SIDE));
    // A value's picture has room for the map's tallest tile.
    pixels.extend(values.flat_map(|it| match model.is_drawn_by_cells() || model.is_layered() {
        true => thumbnail(&it, swatch),
        false => thumbnail(&trimmed(&it), swatch),
    }));
    let mut weights = vec![0.0; legend.values()];
    for (pattern, weight) in model.weights().iter().enumerate() {
        weights[legend.value(pattern, 0)] += weight;
    }

    let sample = model.example().ok().map(|sample| {
        let shrink = sample.width().max(sample.height()).div_ceil(SAMPLE_SIDE);
        let [width, height] = [sample.width(), sample.height()].map(|side| side.div_ceil(shrink));
        imageops::thumbnail(&sample, width, height)
    });
    pixels.extend(sample.iter().flat_map(|it| it.as_raw()));
    // A grid that wraps has a cell for each site.
    let boxes = (0..sites.cells()).map_while(|it| model.painted_box(sites.wrapping([true; 3]), it));
    let formats = Format::ALL.iter().filter(|&&it| model.check_format(it, grid).is_ok());
    let on_saving = match solve.own_format {
        Format::Tmx => model.tmx_warning(grid).map(worded),
        Format::Vox => model.vox_message(grid).map(worded),
        _ => None,
    };
    let of_model = model.warning_messages().iter().cloned().chain(model.finding_messages());
    facts.warnings.extend(of_model.map(worded).chain(on_saving));
    let head = Opened {
        name: model.name(),
        facts,
        pinned: &solve.pinned,
        is_sudden: solve.is_sudden,
        command: &solve.command,
        pins_file: solve.pins_file.as_ref().map(|(name, _)| &name[..]),
        formats: formats.map(|it| it.extension()).collect(),
        own_format: solve.own_format.extension(),
        grid: grid.size(),
        sites: sites.size(),
        picture: layer_size(model, grid),
        pitch: model.step(),
        boxes: boxes.collect(),
        outline: model.painted_outline(grid),
        endless: solve.world.as_ref().map(|_| [true, model.endless_axes()[1..].contains(&true)]),
        thumbnail: side,
        sample: sample.as_ref().map(Picture::dimensions),
        names: model.pattern_names(),
        weights: model.weights(),
        palette: Palette { names: model.value_names(), weights, thumbnail: swatch },
    };
    Ok(pack(&head, &pixels))
}

/// For `count` pictures of the size of `first`.
fn thumbnail_side(first: &Picture, count: usize, most: u32) -> u32 {
    first.width().max(first.height()).min(most).min((THUMBNAIL_PIXELS / count as u32).isqrt())
}

fn thumbnail(picture: &Picture, side: u32) -> Vec<u8> {
    if picture.dimensions() == (side, side) {
        return picture.to_vec();
    }
    match picture.width().max(picture.height()) > side {
        true => imageops::thumbnail(picture, side, side).into_raw(),
        false => imageops::resize(picture, side, side, imageops::Nearest).into_raw(),
    }
}
