//! What a rule file asks of cells by where they lie: its border and its constraints.

use rustc_hash::FxHashMap;
use serde::Deserialize;

use super::list::List;
use crate::declared::{self, Action, Declared, RangeRule};
use crate::files::text::quote;
use crate::order::sort_by_key;
use crate::{Error, Setting, advice, ensure, message};

/// In the order of [`Direction::ALL`](crate::Direction::ALL).
const FACES: [&str; 6] = ["x+", "x-", "y+", "y-", "z+", "z-"];

/// What stands outside a face.
#[derive(Deserialize)]
pub(super) struct Outside {
    #[serde(rename = "type")]
    kind: Option<String>,
    value: usize,
}

#[derive(Deserialize)]
pub(super) struct Constraint {
    #[serde(rename = "type")]
    action: Type,
    range: Ranges,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(try_from = "String")]
struct Type(Action);

impl TryFrom<String> for Type {
    type Error = String;

    /// A prefix tells POMS at which of its stages to act, and there is only one here.
    fn try_from(name: String) -> Result<Self, Self::Error> {
        let verb = ["quilt", "start"].iter().find_map(|prefix| name.strip_prefix(prefix));
        Ok(Self(match &verb.unwrap_or(&name).to_lowercase()[..] {
            "remove" | "rem" | "del" | "delete" => Action::Ban,
            "force" | "fix" => Action::Pin,
            "add" => Action::Add,
            "pin" => Action::Exempt,
            _ => return Err(format!("{} is none of remove, add, force and pin", quote(&name))),
        }))
    }
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Ranges {
    tile: Span,
    x: Span,
    y: Span,
    z: Span,
}

#[derive(Clone, Copy, Default, Deserialize)]
#[serde(try_from = "List<i64, 3>")]
struct Span(i64, Option<i64>);

impl TryFrom<List<i64, 3>> for Span {
    type Error = &'static str;

    fn try_from(ends: List<i64, 3>) -> Result<Self, Self::Error> {
        match ends[..] {
            [] => Ok(Self(0, None)),
            [start] => Ok(Self(start, None)),
            [start, end] => Ok(Self(start, Some(end))),
            _ => Err("a range is [], [start] or [start, end]"),
        }
    }
}

pub(super) fn declared(
    faces: &FxHashMap<String, Outside>,
    constraints: &[Constraint],
    tiles: usize,
) -> Result<Declared, Error> {
    let (mut border, mut faces) = ([None; 6], Vec::from_iter(faces));
    sort_by_key(&mut faces, |&(face, _)| face);
    for (face, Outside { kind, value }) in faces {
        let place = format!("boundaryCondition {}", quote(face));
        let Some(side) = FACES.iter().position(|it| it == face) else {
            return Err(Error::new(format!("the faces are {}", FACES.join(", "))).at(place));
        };
        if kind.as_ref().is_some_and(|kind| kind != "tile") {
            let wraps = advice!["; ", Setting::periodic, " wraps"];
            return Err(Error::saying(message!["the only type is \"tile\"", wraps]).at(place));
        }
        border[side] = Some(check_tile(*value, tiles).map_err(|error| error.at(place))?);
    }
    let range = |(index, constraint): (usize, &Constraint)| {
        let Constraint { action: Type(action), range: Ranges { tile, x, y, z } } = *constraint;
        let [patterns, x, y, z] =
            [tile, x, y, z].map(|Span(start, end)| declared::Span { start, end });
        if action != Action::Exempt && patterns.within(tiles).is_empty() {
            let cause = format!(
                "its range holds none of the {tiles} tiles; the end is left out, so [3, 4] is tile 3"
            );
            return Err(Error::new(cause).at(format!("constraint[{index}]")));
        }
        Ok(RangeRule { action, patterns, cells: [x, y, z] })
    };
    let ranges = constraints.iter().enumerate().map(range).collect::<Result<_, _>>()?;
    Ok(Declared { border, ranges, ..Declared::default() })
}

pub(super) fn check_tile(tile: usize, tiles: usize) -> Result<usize, Error> {
    ensure!(tile < tiles, "there is no tile {tile}: \"name\" lists {tiles}, counted from 0");
    Ok(tile)
}
