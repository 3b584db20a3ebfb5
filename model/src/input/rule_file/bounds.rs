//! What a rule file asks of cells by where they lie: its border and its constraints.

use std::collections::BTreeMap;
use std::ops::Range;

use serde::Deserialize;

use super::check_tile;
use crate::input::limits;
use crate::input::text::quote;
use crate::{Direction, Error, Grid, Problem};

/// In the order of [`Direction::ALL`].
const FACES: [&str; 6] = ["x+", "x-", "y+", "y-", "z+", "z-"];

/// What stands outside a face.
#[derive(Deserialize)]
pub(super) struct Outside {
    #[serde(rename = "type")]
    kind: Option<String>,
    value: usize,
}

#[derive(Clone, Deserialize)]
pub(super) struct Constraint {
    #[serde(rename = "type")]
    action: Action,
    range: Ranges,
}

#[derive(Clone, Copy, PartialEq, Deserialize)]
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

#[derive(Clone, Default, Deserialize)]
#[serde(default)]
struct Ranges {
    tile: Span,
    x: Span,
    y: Span,
    z: Span,
}

/// A start, and an end that is left out. A negative number counts from the end.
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

impl Span {
    fn within(self, length: usize) -> Range<usize> {
        let length = length as i64;
        let place = |at: i64| (if at < 0 { at + length } else { at }).clamp(0, length) as usize;
        place(self.0)..place(self.1.unwrap_or(length))
    }
}

/// A box of cells.
pub(crate) type Extent = [Range<usize>; 3];

pub(crate) struct Bounds {
    /// The tile outside each face, if the file names one.
    outside: [Option<usize>; 6],
    constraints: Vec<Constraint>,
}

impl Bounds {
    pub(super) fn new(
        faces: &BTreeMap<String, Outside>,
        constraints: &[Constraint],
        tiles: usize,
    ) -> Result<Self, Error> {
        let mut outside = [None; 6];
        for (face, Outside { kind, value }) in faces {
            let place = format!("boundaryCondition {}", quote(face));
            let Some(side) = FACES.iter().position(|it| it == face) else {
                return Err(Error::new(format!("the faces are {}", FACES.join(", "))).at(place));
            };
            if kind.as_ref().is_some_and(|kind| kind != "tile") {
                return Err(Error::new("the only type is \"tile\"; --periodic wraps").at(place));
            }
            outside[side] = Some(check_tile(*value, tiles).map_err(|error| error.at(place))?);
        }
        if constraints.len() > limits::CONSTRAINTS {
            let (count, most) = (constraints.len(), limits::CONSTRAINTS);
            let cause =
                format!("{count} are over the limit of {most}; use --pins for single cells");
            return Err(Error::new(cause).at("constraint"));
        }
        let is_void =
            |it: &Constraint| it.action != Action::Pin && it.range.tile.within(tiles).is_empty();
        if let Some(index) = constraints.iter().position(is_void) {
            let cause = format!(
                "its range holds none of the {tiles} tiles; the end is left out, so [3, 4] is tile 3"
            );
            return Err(Error::new(cause).at(format!("constraint[{index}]")));
        }
        Ok(Self { outside, constraints: constraints.to_vec() })
    }

    /// No constraints, and `tile` outside every face.
    pub(crate) fn within(tile: usize) -> Self {
        Self { outside: [Some(tile); 6], constraints: Vec::new() }
    }

    /// The tile that a 3D picture leaves out: the one that stands above the grid.
    pub(super) fn air(&self) -> Option<usize> {
        self.outside[Direction::Down as usize]
    }

    /// Pins and bans the cells of `problem`, which has no border on the `edgeless` axes.
    pub(crate) fn lay(&self, problem: &mut Problem, edgeless: [bool; 3]) -> Result<(), Error> {
        let size = problem.grid().size();
        let outside =
            std::array::from_fn(|side| self.outside[side].filter(|_| !edgeless[side / 2]));
        Self { outside, constraints: self.constraints.clone() }.lay_part(
            problem,
            size,
            &size.map(|side| 0..side),
        )
    }

    /// The same for a problem that is only the `part` of a grid of `size`.
    pub(super) fn lay_part(
        &self,
        problem: &mut Problem,
        size: [usize; 3],
        part: &Extent,
    ) -> Result<(), Error> {
        let (grid, rules) = (problem.grid(), problem.rules().clone());
        let cells = |extent: Extent| {
            let shift = |axis: usize, at: usize| {
                at.clamp(part[axis].start, part[axis].end) - part[axis].start
            };
            cells_of(
                grid,
                [0, 1, 2].map(|it| shift(it, extent[it].start)..shift(it, extent[it].end)),
            )
        };
        for constraint in &self.constraints {
            let tiles = Vec::from_iter(constraint.range.tile.within(rules.patterns()));
            match constraint.action {
                Action::Remove => problem.ban(cells(constraint.extent(size)), &tiles)?,
                Action::Force => problem.pin(cells(constraint.extent(size)), &tiles)?,
                Action::Pin => {}
            }
        }
        let pinned: Vec<Extent> = self.pinned(size).collect();
        let is_bound = |&cell: &usize| {
            let position = grid.position(cell);
            let at = |axis: usize| position[axis] + part[axis].start;
            !pinned.iter().any(|extent| (0..3).all(|axis| extent[axis].contains(&at(axis))))
        };
        for (&side, outside) in rules.directions().iter().zip(self.outside) {
            let Some(outside) = outside.filter(|_| !grid.wrap()[side.axis() as usize]) else {
                continue;
            };
            let accepting = rules.neighbours(outside, side.opposite()).iter();
            let accepting: Vec<usize> = accepting.map(|&it| it as usize).collect();
            problem.pin(cells(face(size, side)).filter(is_bound), &accepting)?;
        }
        Ok(())
    }

    /// Whether one `pin` covers the whole face of a grid of `size`.
    pub(super) fn frees(&self, size: [usize; 3], side: Direction) -> bool {
        let face = face(size, side);
        let covers = |a: &Range<usize>, b: &Range<usize>| a.start <= b.start && b.end <= a.end;
        self.pinned(size).any(|extent| (0..3).all(|axis| covers(&extent[axis], &face[axis])))
    }

    fn pinned(&self, size: [usize; 3]) -> impl Iterator<Item = Extent> {
        let pins = self.constraints.iter().filter(|it| it.action == Action::Pin);
        pins.map(move |it| it.extent(size))
    }
}

impl Constraint {
    fn extent(&self, [width, height, layers]: [usize; 3]) -> Extent {
        let Ranges { x, y, z, .. } = self.range;
        [x.within(width), y.within(height), z.within(layers)]
    }
}

/// The outermost cells on one side of a grid of `size`.
pub(crate) fn face(size: [usize; 3], side: Direction) -> Extent {
    let (mut extent, axis) = (size.map(|side| 0..side), side.axis() as usize);
    extent[axis] = if side == side.axis().forward() { size[axis] - 1..size[axis] } else { 0..1 };
    extent
}

pub(crate) fn cells_of(grid: Grid, [xs, ys, zs]: Extent) -> impl Iterator<Item = usize> {
    let rows = zs.flat_map(move |z| ys.clone().map(move |y| grid.cell([0, y, z])));
    rows.flat_map(move |row| row + xs.start..row + xs.end)
}
