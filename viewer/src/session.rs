//! Answers the requests of one socket, which plays one solve.

use std::sync::Arc;

use serde_json::json;
use wfclab_generator::Output;
use wfclab_generator::draw::Format;
use wfclab_model::Error;
use wfclab_model::input::Model;
use wfclab_model::internal::Sketch;

use crate::editor::Editor;
use crate::playback::Playback;
use crate::protocol::{
    Edit, Edited, Frame, InputHead, PageRequest, PatternEdge, Saved, pack, unpack,
};
use crate::protocol::{UPLOAD_BYTES, UPLOAD_FILES};
use crate::stopwatch::Stopwatch;
use crate::words::worded;
use crate::{Backend, ChosenInput, InputFacts, PageJob, Prepared, opened, window};

pub(crate) struct Session {
    backend: Arc<dyn Backend>,
    playback: Option<Playback>,
}

impl Session {
    pub(crate) fn new(backend: Arc<dyn Backend>) -> Self {
        Self { backend, playback: None }
    }

    pub(crate) fn answer(&mut self, message: &[u8]) -> Vec<u8> {
        self.try_answer(message).unwrap_or_else(|error| refusal(&error, None))
    }

    fn try_answer(&mut self, message: &[u8]) -> Result<Vec<u8>, Error> {
        let (request, bytes) = unpack(message)?;
        match (request, &mut self.playback) {
            (PageRequest::Open { source, flags, pins }, _) => {
                self.playback = None;
                let Prepared { solve, facts } =
                    self.backend.prepare(source_of(&source, bytes)?, &flags, &pins);
                match solve.and_then(Playback::start) {
                    Ok(playback) => opened::answer(&self.playback.insert(playback).solve, facts),
                    Err(error) => Ok(refusal(&error, Some(facts))),
                }
            }
            (_, None) => Err(Error::new("nothing is open")),
            (PageRequest::Advance(steps), Some(playback)) => frame(playback, steps),
            (PageRequest::Window(corner), Some(playback)) => window::answer(playback, &corner),
            (PageRequest::Cell(cell), Some(playback)) => patterns_left(playback, cell),
            (PageRequest::Sides(pattern), Some(playback)) => sides(playback.solve.model(), pattern),
            (PageRequest::Values, Some(Playback { solve, editor, .. })) => {
                let editor = solved(editor)?;
                let values = values(solve, editor.version().map.output())?;
                Ok(pack(&json!({ "values": values, "state": editor.state() }), &[]))
            }
            (PageRequest::Time, Some(Playback { solve, stopwatch, .. })) => {
                let stopwatch =
                    stopwatch.get_or_insert_with(|| Stopwatch::start(solve.job.clone()));
                Ok(pack(&json!({ "timing": stopwatch.read()? }), &[]))
            }
            (PageRequest::Edit(asked), Some(playback)) => edit(playback, asked),
            (PageRequest::Save(what), Some(playback)) => save(playback, what),
        }
    }
}

fn refusal(error: &Error, facts: Option<InputFacts>) -> Vec<u8> {
    pack(&json!({ "error": worded(error), "facts": facts }), &[])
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

/// Makes some choices, and sends each cell that they changed, once.
fn frame(playback: &mut Playback, steps: u32) -> Result<Vec<u8>, Error> {
    let steps = playback.advance(steps);
    let Playback { solve, stepper, marks, end, canvas, editor, .. } = playback;
    // The stepper knows nothing of pairs.
    let patches = match editor.as_ref().map(Editor::version).filter(|it| it.by_pairs) {
        Some(version) => {
            let (model, output) = solve.job.generator().shown(version.map.output())?;
            canvas.show(model, &output, &Vec::from_iter(0..output.grid().cells()))?
        }
        None => canvas.follow(solve.model(), stepper)?,
    };
    let marks = &mut *marks.lock();
    let mut frame = Frame { steps, patches: patches.places, end: end.clone(), ..Frame::default() };
    for cell in std::mem::take(&mut marks.unsent) {
        let mark = marks.marks[cell];
        frame.marks.push([cell as u32, mark.revisions, mark.trouble, mark.region, mark.thread]);
    }
    (frame.touched, frame.counters) = (marks.touched.clone(), marks.counters);
    Ok(pack(&frame, &patches.pixels))
}

fn solved(editor: &mut Option<Editor>) -> Result<&mut Editor, Error> {
    editor.as_mut().ok_or_else(|| Error::new("there is no solved map to edit"))
}

/// The number of the value at each site of a complete output.
fn values(solve: &PageJob, output: &Output) -> Result<Vec<usize>, Error> {
    let (model, output) = solve.job.generator().shown(output)?;
    Ok(model.rule_set().legend.read(output.grid(), |cell| output.pattern(cell)).flatten().collect())
}

/// Works on an edit, and sends what it has changed.
fn edit(playback: &mut Playback, edit: Edit) -> Result<Vec<u8>, Error> {
    let Playback { solve, editor, canvas, .. } = playback;
    let editor = solved(editor)?;
    let old = editor.version().map.output().clone();
    let progress = editor.apply(edit, solve)?;
    let new = editor.version().map.output();
    let differs =
        |&cell: &usize| old.grid() != new.grid() || old.pattern(cell) != new.pattern(cell);
    let cells = Vec::from_iter((0..new.grid().cells()).filter(differs));
    let (model, shown) = solve.job.generator().shown(new)?;
    let patches = canvas.show(model, &shown, &cells)?;
    let sites = values(solve, &old)?.into_iter().zip(values(solve, new)?).enumerate();
    let changed = sites.filter_map(|(site, (old, new))| (old != new).then_some([site, new]));
    let (changed, state) = (changed.collect(), editor.state());
    Ok(pack(&Edited { progress, patches: patches.places, changed, state }, &patches.pixels))
}

fn patterns_left(playback: &Playback, cell: usize) -> Result<Vec<u8>, Error> {
    let (solve, grid) = (&playback.solve, playback.solve.job.problem().grid());
    if cell >= grid.cells() {
        return Err(Error::new(format!("there is no cell {cell}")));
    }
    let left: Vec<_> = match playback.editor.as_ref().map(Editor::version) {
        // Such a map has a pattern of the rules in most places, and none where it was loosened.
        Some(version) if version.by_pairs => {
            let (values, sites) = (values(solve, version.map.output())?, version.map.grid());
            let rule_set = solve.model().rule_set();
            let sketch =
                Sketch::of_values(&rule_set.legend, sites, |at| Some(values[sites.cell(at)]));
            let fit = sketch.fits(rule_set.rules.patterns(), grid).nth(cell).flatten();
            Vec::from_iter(fit.map(|it| usize::from(it.pattern)))
        }
        Some(version) => version.map.output().patterns(cell).collect(),
        None => playback.stepper.patterns(cell).collect(),
    };
    Ok(pack(&left, &[]))
}

fn sides(model: &Model, pattern: usize) -> Result<Vec<u8>, Error> {
    let rules = model.rules();
    if pattern >= rules.patterns() {
        return Err(Error::new(format!("there is no pattern {pattern}")));
    }
    let sides = rules.directions().iter().map(|&direction| PatternEdge {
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
    let PageJob { job, stem, edited_stem, writer, pins_file, .. } = &playback.solve;
    let (name, bytes) = match (what, playback.output(), pins_file) {
        (Saved::Map(extension), Some(output), _) => {
            let format = Format::ALL.iter().find(|it| it.extension() == extension);
            let format = *format.ok_or_else(|| Error::new("there is no such format"))?;
            let corner = playback.window.as_ref().map(|(_, corner)| *corner);
            let edits = playback.editor.as_ref().map_or(0, Editor::edits);
            let name = format!("{}.{extension}", if edits > 0 { edited_stem } else { stem });
            let (model, output) = job.generator().shown(output)?;
            (name, writer.write(model, &output, format, corner, edits)?)
        }
        (Saved::Pins, _, Some((name, text))) => (name.clone(), text.clone().into_bytes()),
        _ => return Err(Error::new("there is nothing to save")),
    };
    Ok(pack(&json!({ "name": name }), &bytes))
}
