//! The built-in tile sets. Tiles may touch where their edges carry the same labels.

use image::Rgba;

use super::pictures::Art;
use crate::Error;
use crate::input::model::Patterns;
use crate::input::picture::pixels;
use crate::input::tiled::{Symmetry, TileSet, transformed};
use crate::input::{Picture, Settings};

struct Tile {
    name: &'static str,
    symmetry: Symmetry,
    weight: f64,
    picture: Picture,
    /// A small picture that turns with the tile. Two tiles may touch where its edges are equal.
    labels: Picture,
}

fn build(tiles: Vec<Tile>, settings: &Settings) -> Result<Patterns, Error> {
    if let Some(subset) = &settings.subset {
        return Err(Error::new(format!("there is no subset {subset:?}: the set has none")));
    }
    let mut set = TileSet::default();
    let mut edges = Vec::new();
    for Tile { name, symmetry, weight, picture, labels } in tiles {
        let variants = |picture| (0..symmetry.variants()).map(move |k| transformed(picture, k));
        set.add(name, symmetry, weight, variants(&picture).collect());
        edges.extend(variants(&labels).map(|labels| {
            let side = labels.width() as usize;
            [0, side - 1]
                .map(|x| pixels(&labels)[x..].iter().step_by(side).copied().collect::<Vec<_>>())
        }));
    }
    for (left, [_, right_edge]) in edges.iter().enumerate() {
        let fitting = (0..edges.len()).filter(|&right| edges[right][0] == *right_edge);
        fitting.for_each(|right| set.allow(left, right));
    }
    set.finish()
}

fn labels(rows: &'static str) -> Picture {
    Art { palette: &[(b'#', 1), (b'.', 2)], rows }.draw()
}

/// Paints a tile by the colour at each point of the unit square, with smooth edges.
fn paint(side: u32, colour_at: impl Fn(f32, f32) -> u32) -> Picture {
    const GRAIN: u32 = 3;
    Picture::from_fn(side, side, |x, y| {
        let along = |pixel, part| ((pixel * GRAIN + part) as f32 + 0.5) / (side * GRAIN) as f32;
        let mut sum = [0; 4];
        for part in 0..GRAIN * GRAIN {
            let rgba = (colour_at(along(x, part % GRAIN), along(y, part / GRAIN)) << 8 | 0xFF)
                .to_be_bytes();
            (0..4).for_each(|channel| sum[channel] += u32::from(rgba[channel]));
        }
        Rgba(sum.map(|it| (it / (GRAIN * GRAIN)) as u8))
    })
}

pub(super) fn circles(settings: &Settings) -> Result<Patterns, Error> {
    const DARK: u32 = 0x1D3557;
    const LIGHT: u32 = 0xF6E7CB;
    type Shape = fn(f32, f32) -> bool;
    let half: Shape = |x, y| (x - 0.5) * (x - 0.5) + y * y < 0.25;
    let waist: Shape = |x, y| (x - 0.5) * (x - 0.5) + y.min(1.0 - y) * y.min(1.0 - y) < 0.25;
    let quarter: Shape = |x, y| (1.0 - x) * (1.0 - x) + y * y < 1.0;
    let solid: Shape = |_, _| true;
    let tile = |name, symmetry, inside: Shape, dark: bool, edges| Tile {
        name,
        symmetry,
        weight: 1.0,
        picture: paint(24, |x, y| if inside(x, y) == dark { DARK } else { LIGHT }),
        labels: labels(edges),
    };
    let tiles = vec![
        tile("dark half", Symmetry::T, half, true, "-#- .-. -.-"),
        tile("dark waist", Symmetry::I, waist, true, "-#- .-. -#-"),
        tile("dark quarter", Symmetry::L, quarter, true, "-#- .-# -.-"),
        tile("light half", Symmetry::T, half, false, "-.- #-# -#-"),
        tile("light waist", Symmetry::I, waist, false, "-.- #-# -.-"),
        tile("light quarter", Symmetry::L, quarter, false, "-.- #-. -#-"),
        tile("dark", Symmetry::X, solid, true, "-#- #-# -#-"),
        tile("light", Symmetry::X, solid, false, "-.- .-. -.-"),
    ];
    build(tiles, settings)
}

pub(super) fn rooms(settings: &Settings) -> Result<Patterns, Error> {
    let tile = |name, symmetry, weight, rows| Tile {
        name,
        symmetry,
        weight,
        picture: Art { palette: &[(b'#', 0x22384F), (b'.', 0xF4EBD9)], rows }.draw(),
        labels: labels(rows),
    };
    let tiles = vec![
        tile("rock", Symmetry::X, 1.0, "### ### ###"),
        tile("floor", Symmetry::X, 1.0, "... ... ..."),
        tile("wall", Symmetry::T, 2.0, "### ... ..."),
        tile("corner", Symmetry::L, 0.5, "### ..# ..#"),
        tile("bend", Symmetry::L, 0.5, "..# ... ..."),
        tile("door", Symmetry::T, 0.5, "#.# ... ..."),
        tile("corridor", Symmetry::I, 1.0, "#.# #.# #.#"),
        tile("turn", Symmetry::L, 0.25, "#.# #.. ###"),
        tile("fork", Symmetry::T, 0.25, "### ... #.#"),
    ];
    build(tiles, settings)
}
