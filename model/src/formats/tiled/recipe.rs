//! The recipe that an output records among its properties.

use std::path::Path;

use super::map::PREFIX;
use super::parse::parse;
use crate::Error;
use crate::files::json;

/// How a recorded recipe begins. The name of its input follows.
const HEADING: &str = "# wfclab generate ";

/// The first line of a recipe for the input of this `name`.
pub fn recipe_heading(name: &str) -> String {
    format!("{HEADING}{}", shell_word(name))
}

/// The name in the [`recipe_heading`] of `recipe`.
pub(crate) fn input_name(recipe: &str) -> Option<String> {
    let word = recipe.lines().next()?.strip_prefix(HEADING)?;
    let bare = word.strip_prefix('\'').and_then(|it| it.strip_suffix('\''));
    Some(bare.unwrap_or(word).replace(r"'\''", "'"))
}

/// A word as a POSIX shell must be given it.
pub fn shell_word(word: &str) -> String {
    match word.chars().all(|it| it.is_alphanumeric() || "-_./=".contains(it)) {
        true => word.to_owned(),
        false => format!("'{}'", word.replace('\'', r"'\''")),
    }
}

/// The recipe in a file, if it is a map that has one. Most others are not even parsed.
pub fn any_recipe(path: &Path, bytes: &[u8]) -> Option<String> {
    json::mentions(bytes, PREFIX).then(|| recorded_recipe(path, bytes).ok()?)?
}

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
