//! Draws a level as Tiled does: layer by layer, from the back to the front.

use super::transform::resized;
use crate::files::limits;
use crate::files::picture::{Picture, check_size, pixels, room_for};
use crate::memory::check_memory;
use crate::{Error, Grid};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Shape {
    /// Whether columns are drawn from the right, and rows from the bottom.
    Square([bool; 2]),
    /// The same, but each row lies so many pixels further right, and each column further down.
    Oblique([bool; 2], [i16; 2]),
    /// Isometric: x runs down to the right, and y down to the left.
    Diamond,
    /// With the length of the sides that lie along the lines. Staggered diamonds have none.
    Hexagon(Option<u32>),
}

#[derive(Clone, Copy)]
pub(crate) struct Layout {
    pub(crate) shape: Shape,
    /// The box around a cell.
    pub(crate) tile: [u32; 2],
}

/// A tile. Its bottom left corner lies at `offset` from that of its cell's box.
#[derive(Clone)]
pub(crate) struct Sprite {
    pub(crate) picture: Picture,
    pub(crate) offset: [i32; 2],
}

#[derive(Clone)]
pub(crate) struct Painter {
    pub(crate) layout: Layout,
    sprites: Vec<Sprite>,
    /// Per value and layer, its place in `sprites`.
    stacks: Vec<Vec<Option<u32>>>,
    /// A box that holds any tile.
    frame: [u32; 2],
    /// Per axis, the room that moved layers take before the map and after it.
    margins: [[u32; 2]; 2],
}

impl Painter {
    pub(crate) fn new(
        layout: Layout,
        sprites: Vec<Sprite>,
        stacks: Vec<Vec<Option<u32>>>,
        layer_offsets: impl Iterator<Item = [i32; 2]> + Clone,
    ) -> Self {
        let furthest = |axis: usize, sign: i32| {
            layer_offsets.clone().fold(0, |most, it| most.max(sign * it[axis]))
        };
        let margins = [0, 1].map(|axis| [-1, 1].map(|sign| furthest(axis, sign) as u32));
        let frame = around(layout.tile, sprites.iter().map(|it| &it.picture));
        Self { layout, sprites, stacks, frame, margins }
    }

    /// One layer, with a sprite for each value.
    pub(crate) fn of_tiles(layout: Layout, sprites: Vec<Sprite>) -> Self {
        let stacks = (0..sprites.len() as u32).map(|it| vec![Some(it)]).collect();
        Self::new(layout, sprites, stacks, std::iter::empty())
    }

    /// One layer of `looks`, which are of one size.
    pub(crate) fn side_by_side(looks: &[Picture]) -> Self {
        let layout =
            Layout { shape: Shape::Square([false; 2]), tile: looks[0].dimensions().into() };
        let sprite = |it: &Picture| Sprite { picture: it.clone(), offset: [0; 2] };
        Self::of_tiles(layout, looks.iter().map(sprite).collect())
    }

    /// The same, but for the layers that are `left_out`.
    pub(crate) fn without(mut self, left_out: &[bool]) -> Self {
        for stack in &mut self.stacks {
            stack.iter_mut().zip(left_out).filter(|it| *it.1).for_each(|it| *it.0 = None);
        }
        self
    }

    /// Whether the cells are staggered diamonds.
    pub(crate) fn has_diamonds(&self) -> bool {
        self.layout.shape == Shape::Hexagon(None)
    }

    /// Whether every tile fills a square cell exactly, and [`Self::looks`] shows it at that size.
    pub(crate) fn is_side_by_side(&self) -> bool {
        let fits =
            |it: &Sprite| it.offset == [0; 2] && it.picture.dimensions() == self.layout.tile.into();
        matches!(self.layout.shape, Shape::Square(_))
            && self.margins == [[0; 2]; 2]
            && self.sprites.iter().all(fits)
            && self.shrinking() == 1
    }

    /// Each value's [look](Self::look); a smaller one, if they would be over the limit of pixels.
    pub(crate) fn looks(&self) -> Result<Vec<Picture>, Error> {
        check_size("a tile", self.frame.map(u64::from), limits::PATTERN_PIXELS)?;
        let shrinking = self.shrinking();
        let small = |size: [u32; 2]| size.map(|side| side.div_ceil(shrinking));
        check_memory(room_for(self.sprites.len() + self.stacks.len(), small(self.frame)))?;
        let shrunk =
            |Sprite { picture, .. }: &Sprite| resized(picture, small(picture.dimensions().into()));
        let pictures = Vec::from_iter(self.sprites.iter().map(shrunk));
        let look = |stack: &Vec<Option<u32>>| {
            stacked(small(self.frame), stack.iter().flatten().map(|&it| &pictures[it as usize]))
        };
        Ok(self.stacks.iter().map(look).collect())
    }

    /// A value's layers on top of each other, in a box that holds any tile.
    pub(crate) fn look(&self, value: usize) -> Picture {
        stacked(self.frame, self.pictures(&self.stacks[value]))
    }

    /// The same, in a box that holds only its own tiles.
    pub(super) fn portrait(&self, value: usize) -> Picture {
        let pictures = || self.pictures(&self.stacks[value]);
        stacked(around(self.layout.tile, pictures()), pictures())
    }

    fn pictures(&self, stack: &[Option<u32>]) -> impl Iterator<Item = &Picture> {
        stack.iter().flatten().map(|&it| &self.sprites[it as usize].picture)
    }

    /// By how much [`Self::looks`] divides each side.
    fn shrinking(&self) -> u32 {
        let laid = self.stacks.iter().flat_map(|it| self.pictures(it));
        let laid: u64 = laid.map(|it| pixels(it).len() as u64).sum();
        let area = u64::from(self.frame[0]) * u64::from(self.frame[1]);
        match laid.max(area.saturating_mul(self.stacks.len() as u64)) {
            all if all <= limits::PATTERN_PIXELS => 1,
            // They serve only as thumbnails then, and need not take all the room.
            all => (all / (limits::PATTERN_PIXELS / 16)).isqrt() as u32,
        }
    }

    /// For hexagons, the box of a cell, whose tips are equally long, and how far each line is from the
    /// last. Tiled has measured them so since 1.10.1.
    fn hexagon(&self, side: Option<u32>, line: usize) -> ([u64; 2], u64) {
        let (side, length) = (u64::from(side.unwrap_or(0)), u64::from(self.layout.tile[line]));
        let (mut tile, tip) =
            (self.layout.tile.map(|it| u64::from(it & !1)), length.saturating_sub(side) / 2);
        tile[line] = length.min(2 * tip + side);
        (tile, tip + side)
    }

    pub(crate) fn size(&self, grid: Grid) -> [u64; 2] {
        let (cells, tile) = (grid.size().map(|it| it as u64), self.layout.tile.map(u64::from));
        let size = match (self.layout.shape, grid.stagger().map(|it| it.axis() as usize)) {
            (Shape::Diamond, _) => tile.map(|side| (cells[0] + cells[1]) * side / 2),
            (Shape::Oblique(_, skew), _) => [0, 1].map(|axis| {
                cells[axis] * tile[axis] + cells[1 - axis] * u64::from(skew[axis].unsigned_abs())
            }),
            (Shape::Hexagon(side), Some(line)) => {
                let ((tile, pitch), mut size) = (self.hexagon(side, line), [0; 2]);
                size[line] = cells[line] * pitch + pitch - u64::from(side.unwrap_or(0));
                size[1 - line] = cells[1 - line] * tile[1 - line]
                    + u64::from(cells[line] > 1) * tile[1 - line] / 2;
                size
            }
            _ => [cells[0] * tile[0], cells[1] * tile[1]],
        };
        [0, 1].map(|axis| size[axis] + u64::from(self.margins[axis][0] + self.margins[axis][1]))
    }

    /// The top left corner of the box around a cell.
    pub(crate) fn corner(&self, grid: Grid, cell: usize) -> [i64; 2] {
        let (at, tile) = (grid.position(cell).map(|it| it as u64), self.layout.tile.map(u64::from));
        let corner = match (self.layout.shape, grid.stagger()) {
            (Shape::Diamond, _) => [
                (at[0] + grid.size()[1] as u64 - 1 - at[1]) * tile[0] / 2,
                (at[0] + at[1]) * tile[1] / 2,
            ],
            // A tile is not skewed itself, and stands on the bottom left corner of its cell.
            (Shape::Oblique(_, skew), _) => [(0, at[1] + 1), (1, at[0])].map(|(axis, lines)| {
                let lines =
                    if skew[axis] < 0 { grid.size()[1 - axis] as u64 - lines } else { lines };
                at[axis] * tile[axis] + lines * u64::from(skew[axis].unsigned_abs())
            }),
            (Shape::Hexagon(side), Some(stagger)) => {
                let line = stagger.axis() as usize;
                let ((tile, pitch), mut corner) = (self.hexagon(side, line), [0; 2]);
                corner[line] = at[line] * pitch;
                corner[1 - line] = (2 * at[1 - line]
                    + u64::from(stagger.shifts(at[line] as usize)))
                    * tile[1 - line]
                    / 2;
                corner
            }
            _ => [at[0] * tile[0], at[1] * tile[1]],
        };
        [0, 1].map(|axis| corner[axis] as i64 + i64::from(self.margins[axis][0]))
    }

    /// The corners of a cell within its box, clockwise.
    pub(crate) fn outline(&self, grid: Grid) -> Vec<[f64; 2]> {
        let line = grid.stagger().map_or(1, |it| it.axis() as usize);
        let (tile, side) = match self.layout.shape {
            Shape::Square(_) | Shape::Oblique(..) => {
                let [width, height] = self.layout.tile.map(f64::from);
                return vec![[0.0, 0.0], [width, 0.0], [width, height], [0.0, height]];
            }
            Shape::Diamond => (self.layout.tile, 0),
            Shape::Hexagon(side) => {
                (self.hexagon(side, line).0.map(|it| it as u32), side.unwrap_or(0))
            }
        };
        let [wide, long] = [tile[1 - line], tile[line]].map(f64::from);
        let tip = f64::from(tile[line].saturating_sub(side) / 2);
        let (middle, foot) = (wide / 2.0, tip + f64::from(side));
        let mut corners =
            vec![[middle, 0.0], [wide, tip], [wide, foot], [middle, long], [0.0, foot], [0.0, tip]];
        corners.dedup();
        if line == 0 {
            corners = corners.into_iter().rev().map(|[x, y]| [y, x]).collect();
        }
        corners
    }

    /// Paints the `values` of `grid` on a canvas of its [size](Self::size). Open cells stay clear.
    pub(crate) fn paint(&self, canvas: &mut Picture, grid: Grid, values: &[Option<usize>]) {
        let mut order =
            Vec::from_iter((0..grid.cells()).filter_map(|cell| Some((cell, values[cell]?))));
        order.sort_by_key(|&(cell, _)| {
            let [x, y, _] = grid.position(cell).map(|it| it as i64);
            match self.layout.shape {
                Shape::Square(backward) | Shape::Oblique(backward, _) => {
                    [[y, -y][usize::from(backward[1])], [x, -x][usize::from(backward[0])]]
                }
                _ => [self.corner(grid, cell)[1], x],
            }
        });
        let height = match (self.layout.shape, grid.stagger()) {
            (Shape::Hexagon(side), Some(it)) => self.hexagon(side, it.axis() as usize).0[1] as i64,
            _ => self.layout.tile[1].into(),
        };
        for layer in 0..self.stacks[0].len() {
            for &(cell, value) in &order {
                let Some(sprite) = self.stacks[value][layer] else { continue };
                let Sprite { picture, offset } = &self.sprites[sprite as usize];
                let ([left, top], [right, down]) = (self.corner(grid, cell), offset.map(i64::from));
                let bottom = top + down + height;
                lay(canvas, picture, [left + right, bottom - i64::from(picture.height())]);
            }
        }
    }
}

/// A box that holds a cell's, and each of `pictures`.
fn around<'a>(cell: [u32; 2], pictures: impl Iterator<Item = &'a Picture>) -> [u32; 2] {
    pictures.fold(cell, |[width, height], it| [width.max(it.width()), height.max(it.height())])
}

/// `pictures` on top of each other, in the bottom left corner of a box.
fn stacked<'a>([width, height]: [u32; 2], pictures: impl Iterator<Item = &'a Picture>) -> Picture {
    let mut look = Picture::new(width, height);
    pictures.for_each(|picture| lay(&mut look, picture, [0, (height - picture.height()).into()]));
    look
}

/// Lays `picture` over `canvas`, as far as it is opaque.
fn lay(canvas: &mut Picture, picture: &Picture, [left, top]: [i64; 2]) {
    for (x, y, over) in picture.enumerate_pixels().filter(|it| it.2[3] > 0) {
        let place = [left + i64::from(x), top + i64::from(y)]
            .map(|it| u32::try_from(it).unwrap_or(u32::MAX));
        let Some(under) = canvas.get_pixel_mut_checked(place[0], place[1]) else { continue };
        if over[3] == 255 || under[3] == 0 {
            *under = *over;
            continue;
        }
        let (front, back) =
            (255 * u32::from(over[3]), u32::from(under[3]) * u32::from(255 - over[3]));
        let mix = |it: usize| {
            (u32::from(over[it]) * front + u32::from(under[it]) * back + (front + back) / 2)
                / (front + back)
        };
        *under = [mix(0), mix(1), mix(2), (front + back + 127) / 255].map(|it| it as u8).into();
    }
}
