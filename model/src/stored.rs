//! Serde for rules, rule sets, grids and outputs. What is read goes through the checks of the constructors.

use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::declared::Declared;
use crate::guess::Guesses;
use crate::learn::{Example, Examples, HOLE, MAX_N};
use crate::legend::Legend;
use crate::rule_set::{Defaults, RuleSet};
use crate::{Axis, Error, Grid, Learning, Output, Rules, Stagger, bail, ensure};

/// The version of the forms below.
const FORMAT: u32 = 1;

/// Implements both traits for a type, through the form in which it is stored.
macro_rules! stored_as {
    ($type:ty, $form:ty) => {
        impl Serialize for $type {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                <$form>::of(self).serialize(serializer)
            }
        }

        impl<'de> Deserialize<'de> for $type {
            fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                <$form>::deserialize(deserializer)?.restore().map_err(D::Error::custom)
            }
        }
    };
}

stored_as!(Grid, GridForm);
stored_as!(Rules, RulesForm);
stored_as!(Output, OutputForm);

fn check_format(format: u32) -> Result<(), Error> {
    match format {
        FORMAT => Ok(()),
        _ => Err(Error::new(format!("this has format {format}, and only {FORMAT} is read"))),
    }
}

#[derive(Serialize, Deserialize)]
struct GridForm {
    size: [usize; 3],
    wrap: [bool; 3],
    stagger: Option<Stagger>,
}

impl GridForm {
    fn of(grid: &Grid) -> Self {
        Self { size: grid.size(), wrap: grid.wrap(), stagger: grid.stagger() }
    }

    fn restore(self) -> Result<Grid, Error> {
        let [x, y, z] = self.size;
        Ok(Grid::new_3d(x, y, z)?.wrapping(self.wrap).staggered(self.stagger))
    }
}

#[derive(Serialize, Deserialize)]
struct RulesForm {
    format: u32,
    weights: Vec<u32>,
    /// Per axis: some patterns, and those that may follow any of them.
    axes: Vec<Vec<[Vec<usize>; 2]>>,
}

impl RulesForm {
    fn of(rules: &Rules) -> Self {
        let axes = rules.axes().iter().map(|&axis| rules.groups(axis)).collect();
        Self { format: FORMAT, weights: rules.weights().to_vec(), axes }
    }

    fn restore(self) -> Result<Rules, Error> {
        check_format(self.format)?;
        let weights = Vec::from_iter(self.weights.into_iter().map(f64::from));
        let mut rules = match self.axes.len() {
            2 => Rules::builder(&weights),
            3 => Rules::builder_3d(&weights),
            axes => bail!("rules have 2 or 3 axes, not {axes}"),
        };
        for (axis, groups) in Axis::ALL.into_iter().zip(&self.axes) {
            groups.iter().for_each(|[first, second]| _ = rules.allow_all(axis, first, second));
        }
        rules.build()
    }
}

#[derive(Serialize, Deserialize)]
struct OutputForm {
    format: u32,
    grid: Grid,
    /// A pattern per cell, or else nothing.
    patterns: Vec<usize>,
    /// For a partial output: the patterns left in each cell.
    open: Vec<Vec<usize>>,
}

impl OutputForm {
    fn of(output: &Output) -> Self {
        let cells = (0..output.grid().cells()).map(|cell| output.patterns(cell));
        let (patterns, open) = match output.is_complete() {
            true => (cells.flatten().collect(), Vec::new()),
            false => (Vec::new(), cells.map(Vec::from_iter).collect()),
        };
        Self { format: FORMAT, grid: output.grid(), patterns, open }
    }

    fn restore(self) -> Result<Output, Error> {
        check_format(self.format)?;
        match self.open.is_empty() {
            true => Output::new(self.grid, self.patterns),
            false => Output::of_lists(self.grid, &self.open),
        }
    }
}

/// A rule set as it is stored, with the values that it speaks of.
#[derive(Debug, Serialize, Deserialize)]
pub struct RuleSetForm<V> {
    /// The user's own.
    pub values: V,
    rules: Rules,
    legend: LegendForm,
    #[serde(alias = "stagger")]
    rest: Option<Rest>,
}

#[derive(Debug, Serialize, Deserialize)]
struct LegendForm {
    #[serde(rename = "window")]
    pattern_size: [usize; 3],
    overhang: [usize; 3],
    shown: Option<Vec<u32>>,
}

/// Format 1 ended in a stagger. A positional format cannot tell that a field is missing, so each
/// later one is a further variant in that place.
#[derive(Debug, Serialize, Deserialize)]
enum Rest {
    OddRows,
    EvenRows,
    OddColumns,
    EvenColumns,
    /// It leaves the guesses to be [made again](guessed).
    Format2(Box<Format2>),
    /// The same with other guesses, as when one was turned off.
    Format3(Box<Format2>, Guesses),
}

#[derive(Debug, Serialize, Deserialize)]
struct Format2 {
    stagger: Option<Stagger>,
    has_diamonds: bool,
    up: Axis,
    is_side_view: bool,
    pins: Declared,
    defaults: Defaults,
    examples: Option<ExamplesForm>,
}

#[derive(Debug, Serialize, Deserialize)]
struct ExamplesForm {
    all: Vec<(Grid, Vec<u32>)>,
    n: usize,
    symmetry: usize,
    adjacent: bool,
}

impl<V> RuleSetForm<V> {
    /// The form of `rule_set`.
    pub fn of(values: V, rule_set: &RuleSet) -> Self {
        let RuleSet {
            rules,
            legend,
            stagger,
            has_diamonds,
            up,
            is_side_view,
            guesses,
            pins,
            defaults,
            examples,
        } = rule_set.clone();
        let Legend { pattern_size, overhang, shown, .. } = legend;
        let legend = LegendForm { pattern_size, overhang, shown: shown.as_deref().map(Vec::from) };
        let examples = examples.map(|Examples { all, learning }| {
            let Learning { n, symmetry, adjacent } = learning;
            let all = all.iter().map(|example| (example.grid, example.cells.to_vec())).collect();
            ExamplesForm { all, n, symmetry, adjacent }
        });
        let rest = Format2 { stagger, has_diamonds, up, is_side_view, pins, defaults, examples };
        let rest = match guesses == guessed(rule_set) {
            true => Rest::Format2(rest.into()),
            false => Rest::Format3(rest.into(), guesses),
        };
        Self { values, rules, legend, rest: Some(rest) }
    }
}

/// What is guessed for `rule_set` if nothing is turned off.
fn guessed(rule_set: &RuleSet) -> Guesses {
    let guesses = rule_set.examples.as_ref().map(|it| Guesses::of(it, rule_set.legend.values()));
    rule_set.sized(guesses.unwrap_or_default())
}

impl<T> RuleSetForm<Vec<T>> {
    /// The values and the rule set, if its parts fit each other.
    pub fn restore(self) -> Result<(Vec<T>, RuleSet), Error> {
        let legend = self.legend.restore(self.rules.patterns(), self.values.len())?;
        let plain = RuleSet { legend, ..RuleSet::plain(self.rules) };
        let stagger = match self.rest {
            Some(Rest::Format2(rest)) => {
                let rule_set = rest.restore(plain)?;
                return Ok((self.values, RuleSet { guesses: guessed(&rule_set), ..rule_set }));
            }
            Some(Rest::Format3(rest, guesses)) => {
                return Ok((self.values, RuleSet { guesses, ..rest.restore(plain)? }));
            }
            Some(Rest::OddRows) => Some(Stagger::OddRows),
            Some(Rest::EvenRows) => Some(Stagger::EvenRows),
            Some(Rest::OddColumns) => Some(Stagger::OddColumns),
            Some(Rest::EvenColumns) => Some(Stagger::EvenColumns),
            None => None,
        };
        Ok((self.values, RuleSet { stagger, ..plain }))
    }
}

impl Format2 {
    fn restore(self, plain: RuleSet) -> Result<RuleSet, Error> {
        let Self { stagger, has_diamonds, up, is_side_view, pins, defaults, examples } = self;
        // A problem checks the other pins as they are laid.
        if pins.border.iter().flatten().any(|&pattern| pattern >= plain.rules.patterns()) {
            bail!("the border does not fit the rules");
        }
        ensure!(up != Axis::X, "y or z is up, and never x");
        let restore = |ExamplesForm { all, n, symmetry, adjacent }| {
            let is_known = |&value: &u32| value == HOLE || (value as usize) < plain.legend.values();
            let fits = |(grid, cells): &(Grid, Vec<u32>)| {
                cells.len() == grid.cells() && cells.iter().all(is_known)
            };
            if all.is_empty() || !all.iter().all(fits) {
                bail!("the examples do not fit their grids and the values");
            }
            let all = all.into_iter().map(|(grid, cells)| Example { grid, cells: cells.into() });
            Ok(Examples { all: all.collect(), learning: Learning { n, symmetry, adjacent } })
        };
        let examples = examples.map(restore).transpose()?;
        Ok(RuleSet { stagger, has_diamonds, up, is_side_view, pins, defaults, examples, ..plain })
    }
}

impl LegendForm {
    /// The legend, if it is one of so many `patterns` and `values`.
    fn restore(self, patterns: usize, values: usize) -> Result<Legend, Error> {
        let Self { pattern_size, overhang, shown } = self;
        let is_side =
            |axis: usize| (overhang[axis]..MAX_N).contains(&pattern_size[axis].wrapping_sub(1));
        let fits = (0..3).all(is_side)
            && shown.as_ref().map_or(pattern_size == [1; 3] && patterns == values, |shown| {
                shown.len() == patterns * pattern_size.iter().product::<usize>()
                    && shown.iter().all(|&value| (value as usize) < values)
            });
        ensure!(fits, "the patterns do not fit the rules and the values");
        Ok(Legend { pattern_size, overhang, values, shown: shown.map(Into::into) })
    }
}
