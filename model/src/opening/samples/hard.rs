//! The built-in samples that are hard to solve.

use super::pictures::{Art, opaque};
use crate::files::picture::Picture;
use crate::formats::Loaded;
use crate::formats::pictures::overlapping;
use crate::looks::Looks;
use crate::opening::entry::{Entry, Read};
use crate::opening::settings::Kind;
use crate::{Axis, Learning, Rules};

/// Jeandel and Rao's tiles (arXiv 1506.06492), as colours east, north, west and south.
const WANG: [[usize; 4]; 11] = [
    [2, 4, 2, 1],
    [2, 2, 2, 0],
    [1, 1, 3, 1],
    [1, 2, 3, 2],
    [3, 1, 3, 3],
    [0, 1, 3, 1],
    [0, 0, 0, 1],
    [3, 1, 0, 2],
    [0, 2, 1, 2],
    [1, 2, 1, 4],
    [3, 3, 1, 2],
];
const WANG_COLOURS: [u32; 5] = [0xF4EBD9, 0xD9594C, 0x3B7EA1, 0x6BAA75, 0x22384F];
const WANG_SIDE: u32 = 16;

pub(super) fn jeandel_rao(name: &str) -> Entry {
    let mut entry = Entry::new(name, Kind::RuleFile, |_, _| {
        let mut rules = Rules::builder(&[1.0; WANG.len()]);
        rules.allow_meeting(Axis::X, WANG.iter().map(|&[east, _, west, _]| [east, west]));
        rules.allow_meeting(Axis::Y, WANG.iter().map(|&[_, north, _, south]| [south, north]));
        let names = WANG.iter().map(|tile| tile.map(|it| it.to_string()).concat()).collect();
        let (weights, pictures) = (vec![1.0; WANG.len()], WANG.map(wang_tile).into());
        Ok(Read::of(Looks::of_tiles(rules.build()?, weights, names, pictures)))
    });
    entry.settings.size = Some([32, 32, 1]);
    entry
}

/// A triangle of colour on each side.
fn wang_tile(colours: [usize; 4]) -> Picture {
    Picture::from_fn(WANG_SIDE, WANG_SIDE, |x, y| {
        let distances = [WANG_SIDE - 1 - x, y, x, WANG_SIDE - 1 - y];
        let nearest = (0..4).min_by_key(|&side| distances[side]).unwrap_or(0);
        opaque(WANG_COLOURS[colours[nearest]]).into()
    })
}

/// Made as the sets from games' art are: a tile for each square of one level, and a border.
pub(super) fn citadel(name: &str) -> Entry {
    let mut entry = Entry::new(name, Kind::RuleFile, |_, _| {
        let learning = Learning::default().n(4).symmetry(2);
        let example = overlapping::Pictures::read(CITADEL.draw())?;
        let Looks { rules: learned, weights, names, pictures, .. } =
            overlapping::build(example, learning, false, None)?.looks;
        // Open grass would crowd out the rest.
        let weights: Vec<f64> = weights.iter().map(|count| count.min(8.0)).collect();
        let rules = learned.to_builder(&weights).build()?;
        let tiles = pictures.iter().map(citadel_tile).collect();
        let mut loaded = Loaded::from(Looks::of_tiles(rules, weights, names, tiles));
        // The first pattern is open grass.
        loaded.rule_set.pins.border = [Some(0); 6];
        Ok(Read::of(loaded))
    });
    entry.settings.size = Some([128, 128, 1]);
    entry
}

/// The middle of a square, lit from the top left where its neighbours differ.
fn citadel_tile(square: &Picture) -> Picture {
    const SIDE: u32 = 6;
    let middle = square[(1, 1)];
    Picture::from_fn(SIDE, SIDE, |x, y| {
        let is_edge = |at: u32, rim: u32, next: (u32, u32)| at == rim && square[next] != middle;
        let light = if is_edge(x, SIDE - 1, (2, 1)) || is_edge(y, SIDE - 1, (1, 2)) {
            78
        } else if is_edge(x, 0, (0, 1)) || is_edge(y, 0, (1, 0)) {
            110
        } else {
            100
        };
        let [red, green, blue, _] = middle.0.map(|it| (u32::from(it) * light / 100).min(255) as u8);
        [red, green, blue, 255].into()
    })
}

const CITADEL: Art = Art {
    palette: &[
        (b'.', 0x86B567),
        (b'T', 0x35704A),
        (b'f', 0xD2B04C),
        (b'=', 0xB9A88C),
        (b'#', 0x6E7380),
        (b'O', 0x444A59),
        (b'r', 0xB8503E),
        (b'w', 0x5FA8D3),
        (b'b', 0x8A5A36),
    ],
    rows: "
        ..................................................
        ..................................................
        ..................................................
        ......TTT.........................ffff.ffff.......
        .....TTTTT...OO######OO...........ffff.ffff.......
        .....TTTT....OO######OO....TT.....ffff.ffff.......
        ......TT.....##......##...TTTT....................
        .............##.rrrr.##....TT...============......
        ...OO########OO.rrrr.OO####OO...=.....=....=......
        ...OO########OO..=...OO####OO...=.rr..=.ww.=......
        ...##............=.........##...=.rr..=.ww.=......
        ...##.rr.rrr..T..=..rr..ww.##...=..=..=....=......
        ...##.rr.rrr.....=..rr..ww.OO...=======....=......
        ...##..=..=......=...=.....OO...=..........=......
        ...##.===========================...TTT....=......
        ...##......=.......=.......OO...=..TTTTT...=......
        ...##.ff...=.rrr...=..TT...OO...=..TTTTT..rrr.....
        ...##.ff...=.rrr...=..TT...##...=...TTT...rrr.....
        ...##......=.......=.......##...=.................
        ...OO####OO=OO####OO######OOO...=....wwwww........
        ...OO####OO=OO####OO######OOO...=...wwwwwww.......
        ...........=....................=...wwwwwww.......
        .....wwwwwwbwwwwwwwwww...T..wwwwbwwwwwwwww........
        .....wwwwwwbwwwwwwwwww......wwwwbwwwwwww..........
        ...........=........ww......ww..=.................
        .....fff...=..rr....wwwwwwwwww..=..fffff..T.......
        .....fff...=..rr....wwwwwwwwww..=..fffff..........
        .....fff...=...=................=..fffff..........
        ...........======================.................
        .......T...........=.......TTT....................
        ..................................................
        ..................................................
        ..................................................",
};
