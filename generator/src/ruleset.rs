//! Rules over a user's own values.

use std::hash::Hash;
use std::sync::{Arc, OnceLock};

use wfclab_model::internal::{Example, Examples, Guesses, Legend, RuleSet, Sources, numbered};

use crate::{Axis, Error, Grid, Learning, Rules, Stagger};

/// What a map may be made of, and what may stand next to what.
#[derive(Clone, Debug)]
pub struct Ruleset<T> {
    pub(crate) values: Vec<T>,
    /// All that a map depends on.
    pub(crate) data: RuleSet,
    /// Its examples as patterns, once a map has followed them.
    sources: OnceLock<Option<Arc<Sources>>>,
    /// The looser rules of [`Self::pairs`], once they are asked for.
    pub(crate) pairs: OnceLock<Option<Arc<Ruleset<()>>>>,
    /// The input that these rules were read from, for its pictures and names.
    #[cfg(feature = "io")]
    pub(crate) model: Option<Arc<crate::input::Model>>,
}

impl<T: Clone + Eq + Hash> Ruleset<T> {
    /// Learns from a flat example, given as rows of one length.
    pub fn from_rows<R: IntoIterator<Item = T>>(
        rows: impl IntoIterator<Item = R>,
        learning: Learning,
    ) -> Result<Self, Error> {
        let rows = Vec::from_iter(rows.into_iter().map(Vec::from_iter));
        let width = rows.first().map_or(0, Vec::len);
        if let Some(row) = rows.iter().position(|row| row.len() != width) {
            let cause = format!("it has {} values, and the first row {width}", rows[row].len());
            return Err(Error::new(cause).at(format!("row {row}")));
        }
        Self::from_grid(Grid::new(width, rows.len())?, rows.into_iter().flatten(), learning)
    }

    /// Learns from an example with a value for each cell of `grid`, in reading order. The grid may
    /// have layers, wrap, or be of hexagons.
    pub fn from_grid(
        grid: Grid,
        values: impl IntoIterator<Item = T>,
        learning: Learning,
    ) -> Result<Self, Error> {
        Self::from_grids([(grid, values)], learning)
    }

    /// Learns from several examples together, which gives looser rules than any one of them.
    pub fn from_grids<V: IntoIterator<Item = T>>(
        examples: impl IntoIterator<Item = (Grid, V)>,
        learning: Learning,
    ) -> Result<Self, Error> {
        let (mut grids, mut cells) = (Vec::new(), Vec::new());
        for (grid, values) in examples {
            let before = cells.len();
            cells.extend(values);
            if let given = cells.len() - before
                && given != grid.cells()
            {
                return Err(Error::new(format!("{given} values do not fill a grid of {grid}")));
            }
            grids.push((grid, before..cells.len()));
        }
        let (values, cells) = numbered(cells);
        let all = grids.into_iter().map(|(grid, span)| Example { grid, cells: cells[span].into() });
        let data = RuleSet::learn(Examples { all: all.collect(), learning }, values.len())?;
        Ok(Self::of(values, data))
    }

    /// Each value with its weight, and the pairs that may stand one step apart: the second right
    /// of the first, below it or over it. A pair along [`Axis::Z`] makes the rules 3D.
    pub fn from_pairs(
        weighted: impl IntoIterator<Item = (T, f64)>,
        pairs: impl IntoIterator<Item = (T, Axis, T)>,
    ) -> Result<Self, Error> {
        let (values, weights): (Vec<T>, Vec<f64>) = weighted.into_iter().unzip();
        let number_of = std::collections::HashMap::<&T, usize>::from_iter(values.iter().zip(0..));
        let pairs = Vec::from_iter(pairs);
        let is_flat = pairs.iter().all(|pair| pair.1 != Axis::Z);
        let mut rules = if is_flat { Rules::builder } else { Rules::builder_3d }(&weights);
        for (index, (first, axis, second)) in pairs.iter().enumerate() {
            let (Some(&first), Some(&second)) = (number_of.get(first), number_of.get(second))
            else {
                return Err(Error::new("it has a value with no weight").at(format!("pair {index}")));
            };
            rules.allow(*axis, first, second);
        }
        Self::from_rules(values, rules.build()?)
    }

    /// Flat rules: `fits` says whether its last value may follow its first along an axis.
    pub fn from_fn(
        weighted: impl IntoIterator<Item = (T, f64)>,
        fits: impl Fn(&T, Axis, &T) -> bool,
    ) -> Result<Self, Error> {
        Self::on_axes(&Axis::ALL[..2], weighted, fits)
    }

    /// [`from_fn`](Self::from_fn) on three axes: for layers, or for hexagons.
    pub fn from_fn_3d(
        weighted: impl IntoIterator<Item = (T, f64)>,
        fits: impl Fn(&T, Axis, &T) -> bool,
    ) -> Result<Self, Error> {
        Self::on_axes(&Axis::ALL, weighted, fits)
    }

    fn on_axes(
        axes: &[Axis],
        weighted: impl IntoIterator<Item = (T, f64)>,
        fits: impl Fn(&T, Axis, &T) -> bool,
    ) -> Result<Self, Error> {
        let (values, weights): (Vec<T>, Vec<f64>) = weighted.into_iter().unzip();
        let mut rules = if axes.len() == 2 { Rules::builder } else { Rules::builder_3d }(&weights);
        // Weights are refused before every pair is asked about.
        rules.build()?;
        for &axis in axes {
            for (number, first) in values.iter().enumerate() {
                let seconds = (0..values.len()).filter(|&it| fits(first, axis, &values[it]));
                rules.allow_all(axis, &[number], &Vec::from_iter(seconds));
            }
        }
        Self::from_rules(values, rules.build()?)
    }

    /// Rules over numbered patterns, and a distinct value for each.
    pub fn from_rules(values: impl IntoIterator<Item = T>, rules: Rules) -> Result<Self, Error> {
        let ((values, numbers), patterns) = (numbered(values), rules.patterns());
        if let Some(repeat) = (0..numbers.len()).find(|&it| numbers[it] as usize != it) {
            return Err(Error::new(format!("value {repeat} repeats value {}", numbers[repeat])));
        }
        if values.len() != patterns {
            return Err(Error::new(format!("{} values are for {patterns} patterns", values.len())));
        }
        Ok(Self::of(values, RuleSet::plain(rules)))
    }
}

impl<T> Ruleset<T> {
    pub(crate) fn of(values: Vec<T>, data: RuleSet) -> Self {
        Self {
            values,
            data,
            sources: OnceLock::new(),
            pairs: OnceLock::new(),
            #[cfg(feature = "io")]
            model: None,
        }
    }

    /// The same rules over other values, one for each of these.
    pub(crate) fn over<U>(&self, values: Vec<U>) -> Ruleset<U> {
        Ruleset {
            values,
            data: self.data.clone(),
            sources: self.sources.clone(),
            pairs: self.pairs.clone(),
            #[cfg(feature = "io")]
            model: self.model.clone(),
        }
    }

    /// The same rules with no values, for what only solves.
    pub(crate) fn bare(&self) -> Ruleset<()> {
        self.over(vec![(); self.values.len()])
    }

    /// Says that rules on three axes are for hexagons that lie this way, and not for layers.
    #[must_use]
    pub fn hexagonal(mut self, stagger: Stagger) -> Self {
        self.data.stagger = Some(stagger);
        self
    }

    /// Says that the examples are seen from the side. Patches then keep their height above the
    /// bottom row or layer, and a flat world runs only sideways.
    #[must_use]
    pub fn with_ground(mut self) -> Self {
        self.data.is_side_view = self.data.examples.is_some();
        Self { sources: OnceLock::new(), pairs: OnceLock::new(), ..self }
    }

    /// Guesses nothing from the examples. Otherwise one with a rim all round gives closed maps, and
    /// one that seems to be seen from the side keeps its ground below.
    #[must_use]
    pub fn without_guesses(mut self) -> Self {
        self.data.guesses = Guesses::default();
        Self { pairs: OnceLock::new(), ..self }
    }

    /// The rules alone, which are smaller to store. Their maps follow no example.
    ///
    /// Rules that fill their example's holes keep it.
    #[must_use]
    pub fn without_example(mut self) -> Self {
        self.data.forget_examples();
        Self { sources: OnceLock::new(), pairs: OnceLock::new(), ..self }
    }

    /// The distinct values.
    pub fn values(&self) -> &[T] {
        &self.values
    }

    /// The rules over numbered patterns, which the solver works with.
    pub fn rules(&self) -> &Rules {
        &self.data.rules
    }

    pub(crate) fn sources(&self) -> Option<Arc<Sources>> {
        self.sources.get_or_init(|| self.data.sources().map(Arc::new)).clone()
    }

    /// About the bytes that [`Self::sources`] would still take.
    pub(crate) fn sources_bytes(&self) -> u64 {
        let examples = self.data.examples.as_ref().filter(|_| self.sources.get().is_none());
        examples.map_or(0, |Examples { all, learning }| {
            // The upright tracing is made first, and then each variant of it.
            Sources::bytes(all.iter().map(|it| it.cells.len() * (1 + learning.symmetry)).sum())
        })
    }

    pub(crate) fn legend(&self) -> &Legend {
        &self.data.legend
    }
}
