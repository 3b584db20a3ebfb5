//! How alike a level and its example are: by the blocks of values that each holds, and in pictures.

use std::collections::BTreeMap;
use std::hash::{DefaultHasher, Hasher};

use wfclab_model::Output;
use wfclab_model::internal::{Example, distance, shares};

use crate::lab::measure::pictures;
use crate::lab::measure::probes::Success;
use crate::lab::record::{Detail, Group, Likeness, Way};
use crate::lab::workload::BenchCase;

/// The sides of a small block, and of one that is too large to be repeated by chance.
const SMALL: usize = 2;
const LARGE: usize = 12;

/// A large block of fewer values is open ground or a plain border, which any map may repeat.
const LEAST_VALUES: usize = 3;

/// The output's figures and any pictures, unless the record has them.
pub(super) fn details(run: &Success) -> Vec<Detail> {
    let Success { record, case, row, .. } = run;
    let (strategy, seed, output, mut details) = (&row.strategy, row.seed, run.output(), Vec::new());
    if run.lacks(
        |it| matches!(it, Detail::Likeness(it) if (&it.strategy, it.seed) == (strategy, seed)),
    ) {
        details.extend(of(case, output, strategy, seed).map(Detail::Likeness));
    }
    let is_shown = case.workload.group == Group::Level || run.way != Way::Plain;
    if !is_shown || !run.may_be_shown() {
        return details;
    }
    if run.lacks(|it| matches!(it, Detail::Picture { strategy: other, .. } if other == strategy)) {
        let picture = |png_base64| Detail::Picture { strategy: strategy.clone(), seed, png_base64 };
        details.extend(pictures::level(case, output).map(picture));
    }
    let is_of_this_map =
        |it: &Detail| matches!(it, Detail::About(it) if it.sample == case.workload.sample.name);
    let is_example = |(name, it): &(String, Detail)| {
        matches!(it, Detail::Example { .. }) && record.details_of(name).any(is_of_this_map)
    };
    if !record.details.iter().any(is_example) {
        details.extend(pictures::example(case).map(|png_base64| Detail::Example { png_base64 }));
    }
    details
}

fn of(case: &BenchCase, output: &Output, strategy: &str, seed: u64) -> Option<Likeness> {
    let rule_set = case.model().rule_set();
    let values = rule_set.legend.read(output.grid(), |cell| output.pattern(cell));
    let cells = values.map(|value| Some(value? as u32)).collect::<Option<_>>()?;
    let made = Example { grid: rule_set.legend.sites(output.grid()).ok()?, cells };
    Some(Likeness {
        strategy: strategy.into(),
        seed,
        ..compare(&rule_set.examples.as_ref()?.all, &made)
    })
}

fn compare(examples: &[Example], output: &Example) -> Likeness {
    let apart = |census: &[Tally]| {
        let example = shares(census.iter().map(|it| it.example as f64).collect());
        distance(&example, &shares(census.iter().map(|it| it.output as f64).collect()))
    };
    let values = census(examples, output, 1, 1);
    let large = census(examples, output, LARGE, LEAST_VALUES);
    let shown = values.iter().filter(|it| it.output > 0).count();
    Likeness {
        distance: apart(&values),
        block_distance: apart(&census(examples, output, SMALL, 1)),
        values_shown: shown as f64 / values.len() as f64,
        large_blocks: large.iter().map(|it| it.output).sum(),
        new_blocks: large.iter().filter(|it| it.example == 0).map(|it| it.output).sum(),
        ..Likeness::default()
    }
}

/// How often one block is found.
#[derive(Default)]
struct Tally {
    example: usize,
    output: usize,
}

/// A tally for each distinct block of `side` that holds at least `least_values` values.
fn census(examples: &[Example], output: &Example, side: usize, least_values: usize) -> Vec<Tally> {
    let mut tallies = BTreeMap::<u64, Tally>::new();
    for block in examples.iter().flat_map(|it| blocks(it, side, least_values)) {
        tallies.entry(block).or_default().example += 1;
    }
    for block in blocks(output, side, least_values) {
        tallies.entry(block).or_default().output += 1;
    }
    tallies.into_values().collect()
}

/// The hash of each such block, in every layer.
fn blocks(level: &Example, side: usize, least_values: usize) -> impl Iterator<Item = u64> {
    let [width, height, _] = level.grid.size();
    (0..level.cells.len()).filter_map(move |corner| {
        if corner % width + side > width || corner / width % height + side > height {
            return None;
        }
        let (mut hasher, mut distinct) = (DefaultHasher::new(), Vec::new());
        for &value in (0..side).flat_map(|row| &level.cells[corner + row * width..][..side]) {
            hasher.write_u32(value);
            if distinct.len() < least_values && !distinct.contains(&value) {
                distinct.push(value);
            }
        }
        (distinct.len() == least_values).then(|| hasher.finish())
    })
}

#[cfg(test)]
mod tests {
    use wfclab_model::Grid;

    use super::*;

    /// Twelve rows of these values.
    fn stripes(row: &[u32]) -> Example {
        Example { grid: Grid::new(row.len(), LARGE).unwrap(), cells: row.repeat(LARGE).into() }
    }

    #[test]
    fn a_copy_has_no_distance_and_nothing_new() {
        let example = stripes(&[0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 2]);
        let copy = Likeness { values_shown: 1.0, large_blocks: 1, ..Likeness::default() };
        assert_eq!(compare(std::slice::from_ref(&example), &example), copy);
    }

    #[test]
    fn the_same_mix_in_another_order_differs_in_small_blocks_and_large() {
        let found = compare(&[stripes(&[0, 1, 2].repeat(4))], &stripes(&[2, 1, 0].repeat(4)));
        assert_eq!((found.distance, found.large_blocks, found.new_blocks), (0.0, 1, 1));
        assert!((found.block_distance - 1.0).abs() < 1e-9);
    }

    #[test]
    fn a_flat_output_shows_one_value() {
        let found = compare(&[stripes(&[0, 1, 2, 3])], &stripes(&[0; 12]));
        assert_eq!((found.distance, found.values_shown, found.large_blocks), (0.75, 0.25, 0));
    }
}
