//! The recipe that an output records among its properties.

use std::path::Path;

use super::map::PREFIX;
use super::parse::parse;
use crate::Error;

/// The recipe in a map, or `None` if `bytes` are no map. A map without one is an error.
pub fn recorded_recipe(path: &Path, bytes: &[u8]) -> Result<Option<String>, Error> {
    let Some(map) = parse(path, bytes)?.filter(|it| it.tag == "map") else { return Ok(None) };
    let properties = map.inside("properties");
    let recipe = properties.iter().find(|it| it.name().strip_prefix(PREFIX) == Some("recipe"));
    let recipe = recipe.ok_or_else(|| {
        Error::new("this map holds no recipe; only one that wfclab generate wrote does")
    })?;
    // Tiled saves a value of several lines as the element's text.
    Ok(Some(recipe.get("value").unwrap_or(&recipe.text).to_owned()))
}
