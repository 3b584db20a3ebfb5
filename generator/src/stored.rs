//! Serde for rulesets and maps. What is read is checked, so that it cannot make a solve panic.

use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use wfclab_model::internal::LegendForm;

use crate::{Grid, Map, Output, Rules, Ruleset, Stagger};

/// The rules and the output carry the format's version.
#[derive(Serialize, Deserialize)]
struct RulesetForm<V> {
    values: V,
    rules: Rules,
    legend: LegendForm,
    stagger: Option<Stagger>,
}

#[derive(Serialize, Deserialize)]
struct MapForm<V, O> {
    grid: Grid,
    values: V,
    output: O,
}

/// Rules from a file are stored without their pictures, their ground and their border.
impl<T: Serialize> Serialize for Ruleset<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (rules, legend) = (self.rules.clone(), LegendForm::of(&self.legend));
        RulesetForm { values: &self.values, rules, legend, stagger: self.stagger }
            .serialize(serializer)
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Ruleset<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let RulesetForm { values, rules, legend, stagger } =
            RulesetForm::<Vec<T>>::deserialize(deserializer)?;
        let legend = legend.restore(rules.patterns(), values.len()).map_err(D::Error::custom)?;
        Ok(Self::of(values, rules, legend, stagger))
    }
}

impl<T: Serialize> Serialize for Map<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        MapForm { grid: self.grid, values: &self.values, output: &self.output }
            .serialize(serializer)
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Map<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let MapForm { grid, values, output } =
            MapForm::<Vec<T>, Output>::deserialize(deserializer)?;
        match values.len() == grid.cells() && output.is_complete() {
            true => Ok(Self { grid, values, output }),
            false => Err(D::Error::custom(format!("the values do not fill a map of {grid}"))),
        }
    }
}
