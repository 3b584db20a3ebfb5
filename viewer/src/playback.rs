//! A solve that makes its choices only when the page asks for them.

use std::sync::Arc;
use std::time::{Duration, Instant};

use parking_lot::Mutex;
use wfclab_generator::{Error, Name, Outcome, Output, Status, Stepper};

use crate::PageJob;
use crate::canvas::Canvas;
use crate::editor::{Editor, Version};
use crate::marks::Marks;
use crate::protocol::End;
use crate::stopwatch::Stopwatch;
use crate::words::worded;

/// How long a frame may take over its choices. What is done by then is sent.
pub(crate) const FRAME_TIME: Duration = Duration::from_millis(30);
/// Regions take turns of this many choices, so that they are seen to grow side by side.
const TURN: u32 = 8;

pub(crate) struct Playback {
    pub(crate) solve: PageJob,
    pub(crate) stepper: Stepper<Name>,
    pub(crate) marks: Arc<Mutex<Marks>>,
    pub(crate) end: Option<End>,
    pub(crate) canvas: Canvas,
    /// Once there is a whole map.
    pub(crate) editor: Option<Editor>,
    /// The window of a world that was shown last, and its corner.
    pub(crate) window: Option<(Output, [i64; 2])>,
    /// Once the time has been asked for.
    pub(crate) stopwatch: Option<Stopwatch>,
}

impl Playback {
    pub(crate) fn start(solve: PageJob) -> Result<Self, Error> {
        let marks = Arc::new(Mutex::new(Marks::new(solve.job.problem(), solve.job.plan()?)));
        let (mut stepper, theirs) = (solve.job.steps().in_lanes(solve.threads), Arc::clone(&marks));
        stepper.watch(move |step, lane| theirs.lock().apply(step, lane));
        let canvas = Canvas::new(solve.model(), solve.job.problem().grid());
        let (end, editor, window, stopwatch) = (None, None, None, None);
        Ok(Self { solve, stepper, marks, end, canvas, editor, window, stopwatch })
    }

    /// Makes up to `choices` choices, and says how many it made.
    pub(crate) fn advance(&mut self, choices: u32) -> u32 {
        let (began, mut made) = (Instant::now(), 0);
        loop {
            let turn = TURN.min(choices - made);
            made += turn;
            if self.stepper.advance(turn.into()) || made == choices || began.elapsed() > FRAME_TIME
            {
                break;
            }
        }
        self.end = self.end.take().or_else(|| self.conclude());
        self.marks.lock().counters.collapsed = match self.editor {
            Some(_) => self.solve.job.problem().grid().cells(),
            None => self.stepper.decided(),
        };
        made
    }

    /// The output, once it has passed the checker.
    pub(crate) fn output(&self) -> Option<&Output> {
        if let Some((window, _)) = &self.window {
            return Some(window);
        }
        if let Some(editor) = &self.editor {
            return Some(editor.version().map.output());
        }
        self.end.as_ref().filter(|end| end.status != "error")?;
        self.stepper.outcome()?.ok()?.output.as_ref()
    }

    fn conclude(&mut self) -> Option<End> {
        let (job, outcome) = (&self.solve.job, self.stepper.outcome()?.map_err(Error::clone));
        let checked = outcome.and_then(|outcome| {
            if outcome.status == Status::Solved {
                self.editor = Some(editor_of(&self.solve, outcome)?);
            } else {
                job.check(outcome, 1)?;
            }
            Ok(outcome)
        });
        Some(match checked {
            Ok(outcome) => {
                self.marks.lock().finish(outcome);
                End { status: outcome.status.name(), message: job.explanation(outcome).map(worded) }
            }
            Err(error) => End { status: "error", message: Some(worded(&error)) },
        })
    }
}

/// The editor of a solved outcome. Its pins hold as paint does.
fn editor_of(PageJob { job, pinned, .. }: &PageJob, outcome: &Outcome) -> Result<Editor, Error> {
    let (map, cells) = (job.map(outcome.clone())?, job.problem().grid());
    let held = pinned.iter().map(|&cell| map.grid().cell(cells.position(cell))).collect();
    Ok(Editor::new(Version { map, held, by_pairs: outcome.by_pairs }, job.options().seed))
}
