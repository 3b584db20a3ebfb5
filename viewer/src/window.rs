//! One window of a world, as the page pans across it.

use serde_json::json;
use wfclab_generator::{Error, Hooks};
use wfclab_model::{check, message};

use crate::playback::Playback;
use crate::protocol::pack;
use crate::words::worded;

/// The reply that shows the window at `corner`. Its checked output is kept, to be saved.
pub(crate) fn answer(playback: &mut Playback, corner: &[String; 2]) -> Result<Vec<u8>, Error> {
    let solve = &playback.solve;
    let world = solve.world.as_ref().ok_or_else(|| Error::new("no world is open"))?;
    let [Ok(x), Ok(y)] = corner.each_ref().map(|it| it.parse()) else {
        return Err(Error::new("a position is two whole numbers of up to 64 bits"));
    };
    let mut outcome = world.run([x, y], solve.job.problem().grid(), Hooks::default())?;
    let message = solve.job.explanation(&outcome).map(worded);
    let output = outcome.output.take().ok_or_else(|| Error::new("the window was not solved"))?;
    let checked = check(&solve.model().problem_on(output.grid())?, &output);
    checked.map_err(|fault| Error::saying(message!["the output failed the check: ", fault]))?;
    let picture = solve.model().render(&output)?;
    playback.window = Some((output, [x, y]));
    Ok(pack(&json!({ "width": picture.width(), "message": message }), &picture))
}
