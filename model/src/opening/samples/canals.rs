//! The built-in tile folder: antialiased canals and paths on speckled grass, with no rules.

use crate::files::picture::Picture;
use crate::formats::edges::folder::{self, Tile};
use crate::opening::entry::{Entry, Read};
use crate::opening::settings::Kind;

const SIDE: u32 = 32;

type Colour = [i32; 3];

const GRASS: Colour = [122, 170, 92];
const LEAVES: Colour = [52, 112, 68];
const WATER: Colour = [58, 134, 200];
const QUAY: Colour = [206, 208, 200];
const SAND: Colour = [232, 204, 140];
const TIMBER: Colour = [140, 92, 58];

/// The middle line of a stroke. Lengths are in eighths of a pixel, from the tile's middle.
#[derive(Clone, Copy)]
enum Line {
    Across,
    Down,
    /// From the middle to the bottom edge.
    Stub,
    /// From the right edge to the bottom edge.
    Bend,
    /// From the left edge to the top edge.
    FarBend,
    Dot(i32, i32),
    /// A short stretch of `Down`.
    Span,
}

impl Line {
    fn distance(self, x: i32, y: i32) -> i32 {
        const HALF: i32 = SIDE as i32 * 4;
        let from = |to_x: i32, to_y: i32| ((x - to_x).pow(2) + (y - to_y).pow(2)).isqrt();
        match self {
            Self::Across => y.abs(),
            Self::Down => x.abs(),
            Self::Stub => from(0, y.max(0)),
            Self::Bend => (from(HALF, HALF) - HALF).abs(),
            Self::FarBend => (from(-HALF, -HALF) - HALF).abs(),
            Self::Dot(x, y) => from(x, y),
            Self::Span => x.abs().max(y.abs() - 44),
        }
    }
}

/// A line, half its width and its colour. Later strokes cover earlier ones.
type Stroke = (Line, i32, Colour);

pub(super) fn entry(name: &str) -> Entry {
    let mut entry = Entry::new(name, Kind::TileFolder, |settings, _| {
        settings.matched(|it| folder::build(&tiles(), it)).map(Read::of)
    });
    entry.settings.rotations = Some(true);
    entry
}

fn tiles() -> Vec<Tile> {
    use Line::{Across, Bend, Dot, Down, FarBend, Span, Stub};
    let canal = |lines: &[Line]| {
        let strokes = |width, colour| lines.iter().map(move |&line| (line, width, colour));
        strokes(60, QUAY).chain(strokes(48, WATER)).collect::<Vec<Stroke>>()
    };
    let path = |lines: &[Line]| lines.iter().map(|&line| (line, 20, SAND)).collect::<Vec<_>>();
    let pond = [(Dot(0, 0), 96, QUAY), (Stub, 60, QUAY), (Dot(0, 0), 84, WATER), (Stub, 48, WATER)];
    let trees = [(Dot(-44, -36), 46, LEAVES), (Dot(52, 4), 36, LEAVES), (Dot(-12, 62), 30, LEAVES)];
    let bridge = vec![(Span, 30, TIMBER), (Down, 20, SAND)];
    let plans = [
        ("grass", 3.0, vec![]),
        ("trees", 1.5, trees.to_vec()),
        ("canal", 1.5, canal(&[Across])),
        ("canal-bend", 1.0, canal(&[Bend])),
        ("canal-fork", 0.2, canal(&[Across, Stub])),
        ("pond", 0.1, pond.to_vec()),
        ("path", 1.0, path(&[Down])),
        ("path-bend", 0.6, path(&[Bend])),
        ("path-fork", 0.15, path(&[Across, Stub])),
        ("bridge", 0.8, [canal(&[Across]), bridge].concat()),
        ("towpath", 0.3, [canal(&[Bend]), path(&[FarBend])].concat()),
    ];
    let tile = |(seed, (name, weight, strokes)): (u32, (&str, f64, Vec<Stroke>))| {
        let picture = Picture::from_fn(SIDE, SIDE, |x, y| pixel(&strokes, seed, x, y).into());
        Tile { name: name.to_owned(), weight, picture }
    };
    (0..).zip(plans).map(tile).collect()
}

fn pixel(strokes: &[Stroke], seed: u32, x: u32, y: u32) -> [u8; 4] {
    let hash = ((seed * SIDE + y) * SIDE + x).wrapping_mul(0x9E37_79B1);
    let speckle = ((hash ^ hash >> 15).wrapping_mul(0x85EB_CA6B) >> 28) as i32 - 8;
    let [x, y] = [x, y].map(|it| it as i32 * 8 + 4 - SIDE as i32 * 4);
    let paint = |under: Colour, &(line, width, colour): &Stroke| {
        let cover = (width + 4 - line.distance(x, y)).clamp(0, 8);
        std::array::from_fn(|at| (colour[at] * cover + under[at] * (8 - cover)) / 8)
    };
    let [red, green, blue] = strokes.iter().fold(GRASS.map(|it| it + speckle), paint);
    [red as u8, green as u8, blue as u8, 255]
}
