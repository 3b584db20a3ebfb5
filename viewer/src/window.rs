//! One window of a world, as the page pans across it.

use serde_json::json;
use wfclab_generator::{Error, Hooks, Output};
use wfclab_model::check;

use crate::PageJob;
use crate::protocol::pack;

/// The reply that shows the window at `corner`, and its checked output.
pub(crate) fn answer(solve: &PageJob, corner: &[String; 2]) -> Result<(Vec<u8>, Output), Error> {
    let world = solve.world.as_ref().ok_or_else(|| Error::new("no world is open"))?;
    let [Ok(x), Ok(y)] = corner.each_ref().map(|it| it.parse()) else {
        return Err(Error::new("a position is two whole numbers of up to 64 bits"));
    };
    let mut outcome = world.run([x, y], solve.job.problem().grid(), Hooks::default())?;
    let message = solve.job.explain(&outcome);
    let output = outcome.output.take().ok_or_else(|| Error::new("the window was not solved"))?;
    let checked = check(&solve.model().problem_on(output.grid())?, &output);
    checked.map_err(|fault| Error::new(format!("the output failed the check: {fault}")))?;
    let picture = solve.model().render(&output)?;
    Ok((pack(&json!({ "width": picture.width(), "message": message }), &picture), output))
}
