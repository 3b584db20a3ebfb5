//! Serde for rules, grids and outputs. What is read goes through the checks of the constructors.

use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::legend::Legend;
use crate::{Error, Grid, Output, Rules, Stagger};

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
            axes => return Err(Error::new(format!("rules have 2 or 3 axes, not {axes}"))),
        };
        for (axis, groups) in crate::Axis::ALL.into_iter().zip(&self.axes) {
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

/// A legend as it is stored, beside the rules and the values that it must fit.
#[derive(Debug, Serialize, Deserialize)]
pub struct LegendForm {
    window: [usize; 3],
    overhang: [usize; 3],
    shown: Option<Vec<u32>>,
}

impl LegendForm {
    /// The form of `legend`.
    pub fn of(legend: &Legend) -> Self {
        let shown = legend.shown.as_deref().map(Vec::from);
        Self { window: legend.window, overhang: legend.overhang, shown }
    }

    /// The legend, if it is one of so many `patterns` and `values`.
    pub fn restore(self, patterns: usize, values: usize) -> Result<Legend, Error> {
        let Self { window, overhang, shown } = self;
        let is_window = |axis: usize| {
            (overhang[axis]..crate::learn::MAX_N).contains(&window[axis].wrapping_sub(1))
        };
        let fits = (0..3).all(is_window)
            && shown.as_ref().map_or(window == [1; 3] && patterns == values, |shown| {
                shown.len() == patterns * window.iter().product::<usize>()
                    && shown.iter().all(|&value| (value as usize) < values)
            });
        match fits {
            true => Ok(Legend { window, overhang, values, shown: shown.map(Into::into) }),
            false => Err(Error::new("the patterns do not fit the rules and the values")),
        }
    }
}
