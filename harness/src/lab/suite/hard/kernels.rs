//! Made-up rules that look for cliffs in a propagator's speed.

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};
use wfclab_model::input::Entry;
use wfclab_model::{Axis, Error, Problem, Rules, RulesBuilder, bits};

/// Both sides of each count at which `tuned` changes its kernel on some processor.
const PATTERN_COUNTS: [usize; 11] = [250, 260, 500, 520, 1000, 1040, 2000, 2060, 3000, 3100, 5000];

/// Draws a number below the one that it is given.
type Dice<'a> = &'a mut dyn FnMut(usize) -> usize;
type Shape = fn(&mut RulesBuilder, Axis, usize, Dice);

const SHAPES: [(&str, Shape); 3] = [("edges", edges), ("border", border), ("irregular", irregular)];

/// Each shape of rules at each count of patterns.
pub(super) fn sweep() -> impl Iterator<Item = Entry> {
    SHAPES.into_iter().flat_map(|(name, shape)| {
        PATTERN_COUNTS.map(|patterns| {
            Entry::of_rules(&format!("{name}-{patterns}"), move || {
                let mut random = ChaCha8Rng::seed_from_u64(patterns as u64);
                let mut rules = Rules::builder(&vec![1.0; patterns]);
                for axis in [Axis::X, Axis::Y] {
                    shape(&mut rules, axis, patterns, &mut |it| random.next_u32() as usize % it);
                }
                rules.build()
            })
        })
    })
}

/// Tiles with coloured edges. There are few enough colours for every corner to have its tiles.
fn edges(rules: &mut RulesBuilder, axis: Axis, patterns: usize, below: Dice) {
    let mut colours = vec![[Vec::new(), Vec::new()]; patterns.isqrt() / 2];
    for (pattern, end) in (0..patterns).flat_map(|it| [(it, 0), (it, 1)]) {
        let colour = below(colours.len());
        colours[colour][end].push(pattern);
    }
    for [first, second] in &colours {
        rules.allow_all(axis, first, second);
    }
}

/// The same, and tile 0 also fits one tile in eight.
fn border(rules: &mut RulesBuilder, axis: Axis, patterns: usize, below: Dice) {
    edges(rules, axis, patterns, below);
    let some: Vec<usize> = (0..patterns).filter(|_| below(8) == 0).collect();
    rules.allow_all(axis, &[0], &some).allow_all(axis, &some, &[0]);
}

/// No two tiles have the same neighbours. There are enough pairs for a search to go smoothly.
fn irregular(rules: &mut RulesBuilder, axis: Axis, patterns: usize, below: Dice) {
    for first in 0..patterns {
        let seconds: Vec<usize> = (0..2 * patterns.isqrt()).map(|_| below(patterns)).collect();
        rules.allow_all(axis, &[first], &seconds);
    }
}

/// `problem` with one more pattern, which fits all others. Any cell may hold it, or else none.
pub(super) fn with_wildcard(problem: &Problem, is_used: bool) -> Result<Problem, Error> {
    let (rules, wildcard) = (problem.rules(), problem.rules().patterns());
    let mut weights: Vec<f64> = rules.weights().iter().map(|&it| it.into()).collect();
    weights.push(weights.iter().sum::<f64>() / wildcard as f64);
    let (mut wider, all) = (rules.to_builder(&weights), Vec::from_iter(0..=wildcard));
    for &axis in rules.axes() {
        wider.allow_all(axis, &[wildcard], &all).allow_all(axis, &all, &[wildcard]);
    }
    let mut widened = Problem::new(&wider.build()?, problem.grid())?;
    let cells = Vec::from_iter(0..problem.grid().cells());
    for run in cells.chunk_by(|&a, &b| problem.domain(a) == problem.domain(b)) {
        let kept = bits::ones(problem.domain(run[0])).chain(is_used.then_some(wildcard));
        widened.pin(run.iter().copied(), &Vec::from_iter(kept))?;
    }
    Ok(widened)
}
