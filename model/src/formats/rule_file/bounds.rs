//! What a rule file asks of cells by where they lie: its border and its constraints.

use std::collections::BTreeMap;

use serde::Deserialize;

use crate::Error;
use crate::declared::{self, Declared, RangeRule};
use crate::files::limits;
use crate::files::text::quote;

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
    action: Action,
    range: Ranges,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
enum Action {
    #[serde(alias = "quiltRemove")]
    Remove,
    #[serde(alias = "quiltForce")]
    Force,
    /// The cells need not accept what stands outside.
    #[serde(alias = "quiltPin")]
    Pin,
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
#[serde(try_from = "Vec<i64>")]
struct Span(i64, Option<i64>);

impl TryFrom<Vec<i64>> for Span {
    type Error = &'static str;

    fn try_from(ends: Vec<i64>) -> Result<Self, Self::Error> {
        match ends[..] {
            [] => Ok(Self(0, None)),
            [start] => Ok(Self(start, None)),
            [start, end] => Ok(Self(start, Some(end))),
            _ => Err("a range is [], [start] or [start, end]"),
        }
    }
}

pub(super) fn declared(
    faces: &BTreeMap<String, Outside>,
    constraints: &[Constraint],
    tiles: usize,
) -> Result<Declared, Error> {
    let mut border = [None; 6];
    for (face, Outside { kind, value }) in faces {
        let place = format!("boundaryCondition {}", quote(face));
        let Some(side) = FACES.iter().position(|it| it == face) else {
            return Err(Error::new(format!("the faces are {}", FACES.join(", "))).at(place));
        };
        if kind.as_ref().is_some_and(|kind| kind != "tile") {
            let cause = "the only type is \"tile\"; `Settings::periodic` wraps";
            return Err(Error::new(cause).at(place));
        }
        border[side] = Some(check_tile(*value, tiles).map_err(|error| error.at(place))?);
    }
    if constraints.len() > limits::CONSTRAINTS {
        let (count, most) = (constraints.len(), limits::CONSTRAINTS);
        let cause =
            format!("{count} are over the limit of {most}; use `Request::pin` for single cells");
        return Err(Error::new(cause).at("constraint"));
    }
    let range = |(index, Constraint { action, range }): (usize, &Constraint)| {
        let Ranges { tile, x, y, z } = *range;
        let [patterns, x, y, z] =
            [tile, x, y, z].map(|Span(start, end)| declared::Span { start, end });
        let action = match action {
            Action::Pin => declared::Action::Exempt,
            _ if patterns.within(tiles).is_empty() => {
                let cause = format!(
                    "its range holds none of the {tiles} tiles; the end is left out, so [3, 4] is tile 3"
                );
                return Err(Error::new(cause).at(format!("constraint[{index}]")));
            }
            Action::Remove => declared::Action::Ban,
            Action::Force => declared::Action::Pin,
        };
        Ok(RangeRule { action, patterns, cells: [x, y, z] })
    };
    let ranges = constraints.iter().enumerate().map(range).collect::<Result<_, _>>()?;
    Ok(Declared { border, ranges, ..Declared::default() })
}

pub(super) fn check_tile(tile: usize, tiles: usize) -> Result<usize, Error> {
    match tile < tiles {
        true => Ok(tile),
        false => Err(Error::new(format!(
            "there is no tile {tile}: \"name\" lists {tiles}, counted from 0"
        ))),
    }
}
