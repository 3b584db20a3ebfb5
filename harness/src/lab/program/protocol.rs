//! The lines that go to a program, and those that come back.

use std::fmt::Display;
use std::io::Write;
use std::time::Duration;

use rustc_hash::FxHashMap;
use wfclab_model::{Grid, Output, Problem, bits};
use wfclab_seq::Options;

use crate::lab::record::{Fault, Status};
use crate::system::console::one_line;

pub(super) const GREETING: &str = "wfclab-solver";
pub(super) const VERSION: &str = "1";
/// The most bytes of any line but a grid.
pub(super) const SHORT_LINE: usize = 4096;

/// How one attempt ended, and its time, as the program says.
pub(crate) struct Answer {
    pub(crate) status: Status,
    pub(crate) output: Option<Output>,
    pub(super) time: Duration,
}

fn unexpected(line: &str, wanted: &str) -> Fault {
    let shown: String = line.trim().chars().take(60).collect();
    Fault::error(format!("it wrote {shown:?} where {wanted} was due"))
}

/// What a program's first line declares.
pub(super) fn features(line: &str) -> Result<Vec<String>, Fault> {
    match &Vec::from_iter(line.split_whitespace())[..] {
        [GREETING, VERSION, features @ ..] => Ok(features.iter().map(|&it| it.into()).collect()),
        [GREETING, other, ..] => Err(Fault::error(format!(
            "it speaks version {other:.20} of the protocol, and this release speaks {VERSION}"
        ))),
        _ => Err(unexpected(line, &format!("`{GREETING} {VERSION}`"))),
    }
}

/// Refuses a problem that needs more than the protocol or the program's `features` cover.
pub(super) fn check_needs(
    problem: &Problem,
    options: &Options,
    features: &[String],
) -> Result<(), Fault> {
    let needs = [
        ("3d", problem.rules().axes().len() == 3),
        ("wrap", problem.grid().wrap().contains(&true)),
        ("pins", problem.pinned_cells().next().is_some()),
    ];
    let lacking =
        needs.into_iter().find(|&(name, needed)| needed && !features.iter().any(|it| it == name));
    let why = match lacking {
        _ if options.limit.is_some() => {
            format!("version {VERSION} of the protocol has no limit on choices")
        }
        Some((name, _)) => format!("it does not declare `{name}`"),
        None => return Ok(()),
    };
    Err(Fault(Status::Unsupported, why))
}

/// Appends a word and its numbers as a line.
pub(super) fn line(
    text: &mut Vec<u8>,
    word: &str,
    numbers: impl IntoIterator<Item = impl Display>,
) {
    text.extend(word.as_bytes());
    for number in numbers {
        write!(text, " {number}").expect("a vector takes any write");
    }
    text.push(b'\n');
}

pub(super) fn problem(problem: &Problem) -> Vec<u8> {
    let (rules, grid) = (problem.rules(), problem.grid());
    let (mut sets, mut number_of) = (Vec::new(), FxHashMap::default());
    let mut number = |domain| {
        *number_of.entry(domain).or_insert_with(|| {
            sets.push(domain);
            sets.len() - 1
        })
    };
    let cells: Vec<usize> = (0..grid.cells()).map(|cell| number(problem.domain(cell))).collect();

    let mut text = Vec::new();
    line(&mut text, "problem", [rules.patterns(), rules.axes().len(), sets.len()]);
    line(&mut text, "size", grid.size());
    line(&mut text, "wrap", grid.wrap().map(u8::from));
    line(&mut text, "weights", rules.weights());
    for axis in rules.axes() {
        for after in (0..rules.patterns()).map(|it| rules.neighbours(it, axis.forward())) {
            line(&mut text, "next", [after.len() as u32].iter().chain(after));
        }
    }
    for set in sets {
        line(&mut text, "set", [bits::count(set)].into_iter().chain(bits::ones(set)));
    }
    line(&mut text, "cells", cells);
    text
}

pub(super) fn readiness(line: &str) -> Result<(), Fault> {
    match line.trim().split_once(' ').unwrap_or((line.trim(), "it gave no reason")) {
        ("ready", _) => Ok(()),
        ("unsupported", why) => Err(Fault(Status::Unsupported, format!("{:.200}", one_line(why)))),
        _ => Err(unexpected(line, "`ready` or `unsupported`")),
    }
}

pub(super) fn solve(seed: u64) -> Vec<u8> {
    format!("solve {seed}\n").into_bytes()
}

pub(super) fn longest_answer(grid: Grid) -> usize {
    SHORT_LINE + 8 * grid.cells()
}

pub(super) fn answer(line: &str, seed: u64, grid: Grid) -> Result<Answer, Fault> {
    let mut words = line.split_whitespace();
    let due = || format!("`solved`, `failed` or `unsatisfiable`, the seed {seed} and a time");
    let wanted = || unexpected(line, &due());
    let word = words.next().ok_or_else(wanted)?;
    let mut number = || words.next().and_then(|it| it.parse::<u64>().ok());
    number().filter(|&it| it == seed).ok_or_else(wanted)?;
    let time = Duration::from_nanos(number().ok_or_else(wanted)?);
    let (status, output) = match word {
        "failed" => (Status::GaveUp, None),
        "unsatisfiable" => (Status::Unsatisfiable, None),
        "solved" => {
            let pattern = |it: &str| {
                it.parse().map_err(|_| {
                    format!("its grid holds {:?}, which is no pattern", format!("{it:.20}"))
                })
            };
            let patterns: Result<Vec<usize>, String> = words.map(pattern).collect();
            let output = patterns.and_then(|it| Output::new(grid, it).map_err(|it| it.to_string()));
            (Status::Solved, Some(output.map_err(|why| Fault(Status::Invalid, why))?))
        }
        _ => return Err(wanted()),
    };
    Ok(Answer { status, output, time })
}

#[cfg(test)]
mod tests {
    use rand_chacha::ChaCha8Rng;
    use rand_chacha::rand_core::{Rng, SeedableRng};
    use wfclab_model::{Axis, Rules};

    use super::*;

    #[test]
    fn version_1_is_the_example_in_the_docs() {
        let mut rules = Rules::builder(&[2.0, 1.0]);
        rules.allow(Axis::X, 0, 1).allow(Axis::X, 1, 0).allow_all(Axis::Y, &[0, 1], &[0, 1]);
        let mut posed = Problem::new(&rules.build().unwrap(), Grid::new(3, 2).unwrap()).unwrap();
        posed.pin([4], &[1]).unwrap();
        let text = String::from_utf8(problem(&posed)).unwrap();
        let expected = "problem 2 2 2\nsize 3 2 1\nwrap 0 0 0\nweights 134217728 67108864\n\
            next 1 1\nnext 1 0\nnext 2 0 1\nnext 2 0 1\nset 2 0 1\nset 1 1\ncells 0 0 0 0 1 0\n";
        assert_eq!(text, expected);
    }

    #[test]
    fn a_damaged_answer_is_a_fault_and_no_panic() {
        let (grid, mut refused) = (Grid::new(2, 2).unwrap(), 0);
        let splices = ["", " ", "-1", "65535", "99999999999999999999", "é", "\0", "failed", "1.5"];
        for seed in 0..2000 {
            let mut random = ChaCha8Rng::seed_from_u64(seed);
            let mut words = ["solved", "7", "1200", "0", "1", "1", "0"];
            words[random.next_u32() as usize % 7] =
                splices[random.next_u32() as usize % splices.len()];
            let line = words.join(" ");
            refused += usize::from(answer(&line, 7, grid).is_err());
            assert!(features(&line).is_err() && readiness(&line).is_err());
        }
        assert!((1000..2000).contains(&refused), "{refused}");
    }
}
