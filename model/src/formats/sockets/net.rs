//! A cube's net: a 28×21 drawing of its six faces from outside.
//!
//! ```text
//!        top
//! left   front   right   back
//!        bottom
//! ```

use super::faces::Faces;
use super::socket::{Face, SIDE};
use crate::files::picture::Picture;
use crate::{Direction, Error, bail, ensure};

const WIDTH: usize = 4 * SIDE;
const HEIGHT: usize = 3 * SIDE;

/// The column and row of each face, in the order of [`Direction::ALL`].
const PLACES: [(usize, usize); 6] = [(2, 1), (0, 1), (1, 1), (3, 1), (1, 0), (1, 2)];

/// A pixel is painted when it differs from the top left one, which belongs to no face.
pub(super) fn from_picture(picture: &Picture) -> Result<Faces, Error> {
    let (width, height) = picture.dimensions();
    ensure!(
        (width as usize, height as usize) == (WIDTH, HEIGHT),
        "a net is {WIDTH}x{HEIGHT} pixels, not {width}x{height}"
    );
    faces(|x, y| picture.get_pixel(x as u32, y as u32) != picture.get_pixel(0, 0))
}

/// A row a line, with `#` for a painted pixel and `.` for a blank one. White space does not
/// count, and the rows of the top and the bottom hold only those faces.
pub(super) fn from_text(text: &str) -> Result<Faces, Error> {
    let marks = |line: &str| line.chars().filter(|it| !it.is_whitespace()).collect::<Vec<_>>();
    let rows: Vec<_> = text.lines().map(marks).filter(|row| !row.is_empty()).collect();
    ensure!(rows.len() == HEIGHT, "a net has {HEIGHT} rows, not {}", rows.len());
    let span = |y: usize| if y / SIDE == 1 { 0..WIDTH } else { SIDE..2 * SIDE };
    for (y, row) in rows.iter().enumerate() {
        let fault = match row.iter().find(|it| !matches!(it, '#' | '.')) {
            Some(mark) => format!("holds {mark:?}; draw with # and ."),
            None if row.len() == span(y).len() => continue,
            None => format!("has {} pixels, not {}", row.len(), span(y).len()),
        };
        bail!("row {} of the net {fault}", y + 1);
    }
    faces(|x, y| span(y).contains(&x) && rows[y][x - span(y).start] == '#')
}

fn faces(painted: impl Fn(usize, usize) -> bool) -> Result<Faces, Error> {
    let mut pixels = (0..HEIGHT).flat_map(|y| (0..WIDTH).map(move |x| (x, y)));
    let outside = |x: usize, y: usize| !PLACES.contains(&(x / SIDE, y / SIDE));
    if let Some((x, y)) = pixels.find(|&(x, y)| outside(x, y) && painted(x, y)) {
        bail!(
            "pixel ({x}, {y}) is painted but on no face; the sides fill the middle row of the net, \
             and the top and the bottom its second column"
        );
    }
    Ok(Faces(Direction::ALL.map(|side| {
        let (left, top) = PLACES[side as usize];
        // The net shows the bottom from below, and `Faces` holds it as seen from above.
        let down = |row: usize| if side == Direction::Under { SIDE - 1 - row } else { row };
        Face::from_fn(|column, row| painted(left * SIDE + column, top * SIDE + down(row)))
    })))
}
