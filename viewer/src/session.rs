//! Answers the requests of one socket, which plays one solve.

use std::sync::Arc;

use serde_json::json;
use wfclab_generator::Output;
use wfclab_generator::draw::Format;
use wfclab_model::Error;
use wfclab_model::input::Model;

use crate::editor::Editor;
use crate::playback::Playback;
use crate::protocol::{
    Edit, Edited, Frame, InputHead, PageRequest, PatternEdge, Saved, pack, unpack,
};
use crate::protocol::{UPLOAD_BYTES, UPLOAD_FILES};
use crate::words::worded;
use crate::{Backend, ChosenInput, PageJob, Prepared, opened, window};

pub(crate) struct Session {
    backend: Arc<dyn Backend>,
    playback: Option<Playback>,
}

impl Session {
    pub(crate) fn new(backend: Arc<dyn Backend>) -> Self {
        Self { backend, playback: None }
    }

    pub(crate) fn answer(&mut self, message: &[u8]) -> Vec<u8> {
        self.try_answer(message).unwrap_or_else(|error| refusal(&error, &[]))
    }

    fn try_answer(&mut self, message: &[u8]) -> Result<Vec<u8>, Error> {
        let (request, bytes) = unpack(message)?;
        match (request, &mut self.playback) {
            (PageRequest::Open { source, flags, pins }, _) => {
                self.playback = None;
                let Prepared { solve, missing } =
                    self.backend.prepare(source_of(&source, bytes)?, &flags, &pins);
                match solve.and_then(Playback::start) {
                    Ok(playback) => opened::answer(&self.playback.insert(playback).solve, &missing),
                    Err(error) => Ok(refusal(&error, &missing)),
                }
            }
            (_, None) => Err(Error::new("nothing is open")),
            (PageRequest::Advance(steps), Some(playback)) => frame(playback, steps),
            (PageRequest::Window(corner), Some(playback)) => window::answer(playback, &corner),
            (PageRequest::Cell(cell), Some(playback)) => patterns_left(playback, cell),
            (PageRequest::Sides(pattern), Some(playback)) => sides(playback.solve.model(), pattern),
            (PageRequest::Values, Some(Playback { solve, editor, .. })) => {
                Ok(pack(&values(solve.model(), solved(editor)?.map().output()), &[]))
            }
            (PageRequest::Edit(asked), Some(playback)) => edit(playback, asked),
            (PageRequest::Save(what), Some(playback)) => save(playback, what),
        }
    }
}

fn refusal(error: &Error, missing: &[String]) -> Vec<u8> {
    pack(&json!({ "error": worded(error), "missing": missing }), &[])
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
    let Playback { solve, stepper, marks, end, canvas, .. } = playback;
    let (changed, marks) = (stepper.take_changed_cells(), &mut *marks.lock());
    let patches =
        canvas.redraw(solve.model(), &changed, |it| stepper.patterns(it), || stepper.snapshot())?;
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
fn values(model: &Model, output: &Output) -> Vec<usize> {
    model.rule_set().legend.read(output.grid(), |cell| output.pattern(cell)).flatten().collect()
}

/// Works on an edit, and sends what it has changed.
fn edit(playback: &mut Playback, edit: Edit) -> Result<Vec<u8>, Error> {
    let Playback { solve, editor, canvas, .. } = playback;
    let (model, editor) = (solve.model(), solved(editor)?);
    let old = editor.map().output().clone();
    let rings = editor.apply(edit, solve)?;
    let new = editor.map().output();
    let cells = (0..new.grid().cells()).filter(|&cell| old.pattern(cell) != new.pattern(cell));
    let patches =
        canvas.redraw(model, &Vec::from_iter(cells), |cell| new.patterns(cell), || new.clone())?;
    let sites = values(model, &old).into_iter().zip(values(model, new)).enumerate();
    let changed = sites.filter_map(|(site, (old, new))| (old != new).then_some([site, new]));
    let (changed, history) = (changed.collect(), editor.history());
    Ok(pack(&Edited { rings, patches: patches.places, changed, history }, &patches.pixels))
}

fn patterns_left(playback: &Playback, cell: usize) -> Result<Vec<u8>, Error> {
    if cell >= playback.solve.job.problem().grid().cells() {
        return Err(Error::new(format!("there is no cell {cell}")));
    }
    let left: Vec<_> = match &playback.editor {
        Some(editor) => editor.map().output().patterns(cell).collect(),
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
    let PageJob { stem, writer, pins_file, .. } = &playback.solve;
    let (name, bytes) = match (what, playback.output(), pins_file) {
        (Saved::Map(extension), Some(output), _) => {
            let format = Format::ALL.iter().find(|it| it.extension() == extension);
            let format = *format.ok_or_else(|| Error::new("there is no such format"))?;
            let corner = playback.window.as_ref().map(|(_, corner)| *corner);
            let edits = playback.editor.as_ref().map_or(0, Editor::edits);
            // The command writes the map as it was, and must not write over this.
            let name = format!("{stem}{}.{extension}", if edits > 0 { "-edited" } else { "" });
            (name, writer.write(playback.solve.model(), output, format, corner, edits)?)
        }
        (Saved::Pins, _, Some((name, text))) => (name.clone(), text.clone().into_bytes()),
        _ => return Err(Error::new("there is nothing to save")),
    };
    Ok(pack(&json!({ "name": name }), &bytes))
}
