//! Serde for rulesets and maps. What is read is checked, so that it cannot make a solve panic.

use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use wfclab_model::internal::RuleSetForm;

use crate::{Grid, Map, Output, Ruleset};

/// The output carries the format's version.
#[derive(Serialize, Deserialize)]
struct MapForm<V, O> {
    grid: Grid,
    values: V,
    output: O,
}

/// Rules from a file are stored with all that their maps depend on, and without their pictures.
impl<T: Serialize> Serialize for Ruleset<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        RuleSetForm::of(&self.values, &self.data).serialize(serializer)
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Ruleset<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let form = RuleSetForm::<Vec<T>>::deserialize(deserializer)?;
        let (values, data) = form.restore().map_err(D::Error::custom)?;
        Ok(Self::of(values, data))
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
