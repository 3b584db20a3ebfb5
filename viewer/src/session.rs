//! Answers the requests of one socket, which plays one solve.

use std::sync::Arc;

use image::imageops;
use serde_json::json;
use wfclab_model::Error;
use wfclab_model::input::{Model, Picture};

use crate::backend::layer_size;
use crate::playback::Playback;
use crate::protocol::{Frame, InputHead, Opened, PageRequest, Saved, Side, pack, unpack};
use crate::protocol::{UPLOAD_BYTES, UPLOAD_FILES};
use crate::{Backend, ChosenInput, PageJob, window};

/// Limits on a thumbnail's side, and on the pixels of all of them.
const THUMBNAIL_SIDE: u32 = 96;
const THUMBNAIL_PIXELS: u32 = 1 << 22;
/// A sample larger than this is shown shrunk.
const SAMPLE_SIDE: u32 = 256;

pub(crate) struct Session {
    backend: Arc<dyn Backend>,
    playback: Option<Playback>,
    /// One layer, for cells to be drawn on and copied from.
    canvas: Picture,
}

impl Session {
    pub(crate) fn new(backend: Arc<dyn Backend>) -> Self {
        Self { backend, playback: None, canvas: Picture::default() }
    }

    pub(crate) fn answer(&mut self, message: &[u8]) -> Vec<u8> {
        self.try_answer(message)
            .unwrap_or_else(|error| pack(&json!({ "error": error.to_string() }), &[]))
    }

    fn try_answer(&mut self, message: &[u8]) -> Result<Vec<u8>, Error> {
        let (request, bytes) = unpack(message)?;
        match (request, &mut self.playback) {
            (PageRequest::Open { source, flags, pins }, _) => {
                self.playback = None;
                let solve = self.backend.prepare(source_of(&source, bytes)?, &flags, &pins)?;
                let [width, height] = layer_size(solve.model(), solve.job.problem().grid());
                self.canvas = Picture::new(width, height);
                Ok(opened(&self.playback.insert(Playback::start(solve)?).solve))
            }
            (_, None) => Err(Error::new("nothing is open")),
            (PageRequest::Advance(steps), Some(playback)) => {
                frame(playback, steps, &mut self.canvas)
            }
            (PageRequest::Window(corner), Some(playback)) => {
                let (reply, output) = window::answer(&playback.solve, &corner)?;
                playback.window = Some(output);
                Ok(reply)
            }
            (PageRequest::Cell(cell), Some(playback)) => patterns_left(playback, cell),
            (PageRequest::Sides(pattern), Some(playback)) => sides(playback.solve.model(), pattern),
            (PageRequest::Save(what), Some(playback)) => save(playback, what),
        }
    }
}

fn source_of<'a>(head: &'a InputHead, mut bytes: &'a [u8]) -> Result<ChosenInput<'a>, Error> {
    let files = match head {
        InputHead::Sample(index) => return Ok(ChosenInput::Sample(*index)),
        InputHead::Files(files) => files,
    };
    if files.len() > UPLOAD_FILES || bytes.len() > UPLOAD_BYTES {
        let most = UPLOAD_BYTES >> 20;
        return Err(Error::new(format!(
            "The page takes up to {most} MiB in {UPLOAD_FILES} files."
        )));
    }
    let files = files.iter().map(|(name, length)| Some((&name[..], bytes.split_off(..*length)?)));
    let files: Option<_> = files.collect();
    files.map(ChosenInput::Files).ok_or_else(|| Error::new("the upload is cut short"))
}

fn opened(solve: &PageJob) -> Vec<u8> {
    let (model, grid) = (solve.model(), solve.job.problem().grid());
    let pictures = model.pattern_pictures();
    let longest = pictures[0].width().max(pictures[0].height());
    let side = longest.min(THUMBNAIL_SIDE).min((THUMBNAIL_PIXELS / pictures.len() as u32).isqrt());
    let thumbnail = |picture: &Picture| match picture.dimensions() == (side, side) {
        true => picture.to_vec(),
        false => imageops::thumbnail(picture, side, side).into_raw(),
    };
    let sample = model.example().ok().map(|sample| {
        let shrink = sample.width().max(sample.height()).div_ceil(SAMPLE_SIDE);
        let [width, height] = [sample.width(), sample.height()].map(|side| side.div_ceil(shrink));
        imageops::thumbnail(&sample, width, height)
    });
    let head = Opened {
        name: model.name(),
        warnings: [model.warnings(), &model.findings()].concat(),
        settings: &solve.settings,
        command: &solve.command,
        pins_file: solve.pins_file.as_ref().map(|(name, _)| &name[..]),
        grid: grid.size(),
        picture: layer_size(model, grid),
        pitch: model.step(),
        boxes: (0..grid.cells()).map_while(|cell| model.painted_box(grid, cell)).collect(),
        endless: solve.world.as_ref().map(|_| [true, model.endless_axes()[1..].contains(&true)]),
        thumbnail: side,
        sample: sample.as_ref().map(Picture::dimensions),
        names: model.pattern_names(),
        weights: model.weights(),
    };
    let pixels = pictures.iter().map(thumbnail).chain(sample.map(Picture::into_raw));
    pack(&head, &pixels.collect::<Vec<_>>().concat())
}

/// Makes some choices, and sends each cell that they changed, once.
fn frame(playback: &mut Playback, steps: u32, canvas: &mut Picture) -> Result<Vec<u8>, Error> {
    let mut frame = Frame { steps: playback.advance(steps), ..Frame::default() };
    let Playback { solve, stepper, marks, end, .. } = playback;
    let (model, grid, marks) = (solve.model(), solve.job.problem().grid(), &mut *marks.lock());
    frame.end = end.clone();
    let mut pixels = Vec::new();
    let mut changed = stepper.take_changed_cells();
    if !changed.is_empty() && model.painted_box(grid, 0).is_some() {
        // Tiles overlap, so the whole picture is painted anew.
        frame.patches.push([0, 0, 0, canvas.width(), canvas.height()]);
        frame.patches.extend(changed.drain(..).map(|cell| [cell as u32, 0, 0, 0, 0]));
        pixels = model.render(&stepper.snapshot())?.into_raw();
    }
    for cell in changed {
        model.draw_cell(canvas, grid, cell, stepper.patterns(cell));
        let [left, top, width, height] = model.cell_box(grid, cell);
        frame.patches.push([cell as u32, left, top, width, height]);
        for y in top..top + height {
            let start = 4 * (y as usize * canvas.width() as usize + left as usize);
            pixels.extend_from_slice(&canvas.as_raw()[start..][..4 * width as usize]);
        }
    }
    for cell in std::mem::take(&mut marks.unsent) {
        let mark = marks.marks[cell];
        frame.marks.push([cell as u32, mark.revisions, mark.trouble, mark.region, mark.thread]);
    }
    (frame.touched, frame.counters) = (marks.touched.clone(), marks.counters);
    Ok(pack(&frame, &pixels))
}

fn patterns_left(playback: &Playback, cell: usize) -> Result<Vec<u8>, Error> {
    if cell >= playback.solve.job.problem().grid().cells() {
        return Err(Error::new(format!("there is no cell {cell}")));
    }
    Ok(pack(&playback.stepper.patterns(cell).collect::<Vec<_>>(), &[]))
}

fn sides(model: &Model, pattern: usize) -> Result<Vec<u8>, Error> {
    let rules = model.rules();
    if pattern >= rules.patterns() {
        return Err(Error::new(format!("there is no pattern {pattern}")));
    }
    let sides = rules.directions().iter().map(|&direction| Side {
        name: match model.stagger() {
            Some(_) => model.side_name(direction).into(),
            None => format!("{direction:?}"),
        },
        edge_class: rules.edge_class(pattern, direction),
        neighbours: rules.neighbours(pattern, direction),
    });
    Ok(pack(&sides.collect::<Vec<_>>(), &[]))
}

fn save(playback: &Playback, what: Saved) -> Result<Vec<u8>, Error> {
    let (PageJob { picture_file, pins_file, .. }, model) =
        (&playback.solve, playback.solve.model());
    let (name, bytes) = match (what, playback.output(), pins_file) {
        (Saved::Picture, Some(output), _) => {
            let mut bytes = Vec::new();
            let written = model.png(output)?.write(1, &mut bytes);
            written.map_err(|error| Error::new(error.to_string()))?;
            (picture_file, bytes)
        }
        (Saved::Pins, _, Some((name, text))) => (name, text.clone().into_bytes()),
        _ => return Err(Error::new("there is nothing to save")),
    };
    Ok(pack(&json!({ "name": name }), &bytes))
}
