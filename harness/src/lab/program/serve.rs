//! The program's side of the protocol, so that a contestant can be built apart from the harness.

use std::io::{self, Write};
use std::time::Duration;

use anyhow::{Context, ensure};
use wfclab_model::{Axis, Grid, Problem, Rules};
use wfclab_seq::Options;

use super::protocol::{GREETING, VERSION, line};
use crate::lab::clock::{Stopwatch, SystemClock};
use crate::lab::contestant::Contestant;

/// Answers `wfclab bench --solver` on the standard input and output, until the input ends.
pub fn serve(contestant: &dyn Contestant) -> anyhow::Result<()> {
    let say = |text: &[u8]| io::stdout().write_all(text).and_then(|()| io::stdout().flush());
    say(format!("{GREETING} {VERSION} 3d wrap pins\n").as_bytes())?;
    let (mut request, clock) = (read()?, SystemClock::new());
    while let Some((word, counts)) = request {
        ensure!(word == "problem", "`{word}` came where a problem was due");
        let problem = read_problem(&counts)?;
        let attempt = contestant.prepare(&problem, &Options::default());
        match &attempt {
            Ok(_) => say(b"ready\n")?,
            Err(why) => say(format!("unsupported {why}\n").as_bytes())?,
        }
        request = read()?;
        while let (Some(("solve", &[seed])), Ok(attempt)) =
            (request.as_ref().map(|it| (&it.0[..], &it.1[..])), &attempt)
        {
            // The harness keeps the time limit.
            let (output, time) = Stopwatch::with_time_limit(&clock, Duration::MAX, |it| {
                (attempt(seed as u64, it), it.wall)
            })?
            .result;
            let cells = output
                .iter()
                .flat_map(|it| (0..it.grid().cells()).filter_map(|cell| it.pattern(cell)));
            let mut text = Vec::new();
            let word = if output.is_some() { "solved" } else { "failed" };
            line(&mut text, word, [seed, time.as_nanos() as usize].into_iter().chain(cells));
            say(&text)?;
            request = read()?;
        }
    }
    Ok(())
}

/// The next line's word and numbers.
fn read() -> anyhow::Result<Option<(String, Vec<usize>)>> {
    let mut text = String::new();
    io::stdin().read_line(&mut text)?;
    let mut words = text.split_whitespace();
    let Some(word) = words.next() else { return Ok(None) };
    Ok(Some((word.into(), words.map(str::parse).collect::<Result<_, _>>()?)))
}

fn read_problem(counts: &[usize]) -> anyhow::Result<Problem> {
    let numbers = |wanted: &str| {
        let line = read()?.filter(|(word, _)| word == wanted);
        line.map(|(_, numbers)| numbers).with_context(|| format!("`{wanted}` was due"))
    };
    let three =
        |numbers: &[usize]| <[usize; 3]>::try_from(numbers).context("three numbers were due");
    let list = |wanted| anyhow::Ok(Vec::from_iter(numbers(wanted)?.into_iter().skip(1)));
    let [patterns, axes, sets] = three(counts)?;
    let ([width, height, layers], wrap) = (three(&numbers("size")?)?, three(&numbers("wrap")?)?);
    let weights: Vec<f64> = numbers("weights")?.into_iter().map(|it| it as f64).collect();
    let mut rules = if axes == 3 { Rules::builder_3d } else { Rules::builder }(&weights);
    for axis in Axis::ALL.into_iter().take(axes) {
        for first in 0..patterns {
            rules.allow_all(axis, &[first], &list("next")?);
        }
    }
    let grid = Grid::new_3d(width, height, layers)?.wrapping(wrap.map(|it| it != 0));
    let mut problem = Problem::new(&rules.build()?, grid)?;
    let sets: Vec<_> = (0..sets).map(|_| list("set")).collect::<Result<_, _>>()?;
    let cells = numbers("cells")?;
    for (number, set) in sets.iter().enumerate().filter(|it| it.1.len() < patterns) {
        problem.pin((0..cells.len()).filter(|&cell| cells[cell] == number), set)?;
    }
    Ok(problem)
}
