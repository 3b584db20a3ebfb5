//! A solve that makes its choices only when the page asks for them.

use std::sync::Arc;
use std::time::{Duration, Instant};

use parking_lot::Mutex;
use wfclab_generator::{Error, Name, Output, Stepper};

use crate::PageJob;
use crate::marks::Marks;
use crate::protocol::End;

/// How long a frame may take over its choices. What is done by then is sent.
const FRAME_TIME: Duration = Duration::from_millis(30);
/// Regions take turns of this many choices, so that they are seen to grow side by side.
const TURN: u32 = 8;

pub(crate) struct Playback {
    pub(crate) solve: PageJob,
    pub(crate) stepper: Stepper<Name>,
    pub(crate) marks: Arc<Mutex<Marks>>,
    pub(crate) end: Option<End>,
    /// The window of a world that was shown last.
    pub(crate) window: Option<Output>,
}

impl Playback {
    pub(crate) fn start(solve: PageJob) -> Result<Self, Error> {
        let marks = Arc::new(Mutex::new(Marks::new(solve.job.problem(), solve.job.plan()?)));
        let (mut stepper, theirs) = (solve.job.steps().in_lanes(solve.threads), Arc::clone(&marks));
        stepper.watch(move |step, lane| theirs.lock().apply(step, lane));
        Ok(Self { solve, stepper, marks, end: None, window: None })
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
        self.marks.lock().counters.collapsed = self.stepper.decided();
        made
    }

    /// The output, once it has passed the checker.
    pub(crate) fn output(&self) -> Option<&Output> {
        if self.window.is_some() {
            return self.window.as_ref();
        }
        self.end.as_ref().filter(|end| end.status != "error")?;
        self.stepper.outcome()?.ok()?.output.as_ref()
    }

    fn conclude(&self) -> Option<End> {
        let (job, outcome) = (&self.solve.job, self.stepper.outcome()?.map_err(Error::clone));
        Some(match outcome.and_then(|it| job.check(it, 1).map(|()| it)) {
            Ok(outcome) => {
                self.marks.lock().finish(outcome);
                End { status: outcome.status.name(), message: job.explain(outcome) }
            }
            Err(error) => End { status: "error", message: Some(error.to_string()) },
        })
    }
}
