//! The built-in tile sets. Tiles may touch where their edges carry the same labels.

use image::Rgba;

use super::pictures::{draw_letters, opaque};
use crate::files::picture::{Picture, pixels};
use crate::formats::tile_sets::symmetry::{Symmetry, TileSet};
use crate::looks::Looks;
use crate::looks::transform::transformed;
use crate::opening::settings::Settings;
use crate::{Error, bail};

pub(super) struct Tile {
    name: &'static str,
    symmetry: Symmetry,
    weight: f64,
    picture: Picture,
    /// A small picture that turns with the tile. Two tiles may touch where its edges are equal.
    labels: Picture,
}

pub(super) fn build(tiles: Vec<Tile>, settings: &Settings) -> Result<Looks, Error> {
    if let Some(subset) = &settings.subset {
        bail!("there is no subset {subset:?}: the set has none");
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

/// Letters as a picture that can be turned, each with its code in the red channel.
fn letters(rows: &str) -> Picture {
    draw_letters(rows, |letter| u32::from(letter) << 16)
}

/// Paints a tile by the colour at each point of the unit square, with smooth edges.
fn paint(colour_at: impl Fn(f32, f32) -> u32) -> Picture {
    const SIDE: u32 = 24;
    const GRAIN: u32 = 3;
    Picture::from_fn(SIDE, SIDE, |x, y| {
        let along = |pixel, part| ((pixel * GRAIN + part) as f32 + 0.5) / (SIDE * GRAIN) as f32;
        let mut sum = [0; 4];
        for part in 0..GRAIN * GRAIN {
            let colour = opaque(colour_at(along(x, part % GRAIN), along(y, part / GRAIN)));
            (0..4).for_each(|channel| sum[channel] += u32::from(colour[channel]));
        }
        Rgba(sum.map(|it| (it / (GRAIN * GRAIN)) as u8))
    })
}

/// The length of a step. Unlike `hypot`, this rounds alike on every machine.
fn length(x: f32, y: f32) -> f32 {
    (x * x + y * y).sqrt()
}

pub(super) fn circles() -> Vec<Tile> {
    const DARK: u32 = 0x1D3557;
    const LIGHT: u32 = 0xF6E7CB;
    type Shape = fn(f32, f32) -> bool;
    let half: Shape = |x, y| length(x - 0.5, y) < 0.5;
    let waist: Shape = |x, y| length(x - 0.5, y.min(1.0 - y)) < 0.5;
    let quarter: Shape = |x, y| length(1.0 - x, y) < 1.0;
    let solid: Shape = |_, _| true;
    let tile = |name, symmetry, weight, inside: Shape, dark: bool, edges| Tile {
        name,
        symmetry,
        weight,
        picture: paint(|x, y| if inside(x, y) == dark { DARK } else { LIGHT }),
        labels: letters(edges),
    };
    vec![
        tile("dark half", Symmetry::T, 1.0, half, true, "-#- .-. -.-"),
        tile("dark waist", Symmetry::I, 0.5, waist, true, "-#- .-. -#-"),
        tile("dark quarter", Symmetry::L, 2.0, quarter, true, "-#- .-# -.-"),
        tile("dark", Symmetry::X, 1.0, solid, true, "-#- #-# -#-"),
        tile("light half", Symmetry::T, 1.0, half, false, "-.- #-# -#-"),
        tile("light waist", Symmetry::I, 0.5, waist, false, "-.- #-# -.-"),
        tile("light quarter", Symmetry::L, 2.0, quarter, false, "-.- #-. -#-"),
        tile("light", Symmetry::X, 1.0, solid, false, "-.- .-. -.-"),
    ]
}

pub(super) fn rooms() -> Vec<Tile> {
    let tile = |name, symmetry, weight, plan| {
        let labels = letters(plan);
        Tile { name, symmetry, weight, picture: furnish(&labels), labels }
    };
    vec![
        tile("rock", Symmetry::X, 2.0, "##### ##### ##### ##### #####"),
        tile("floor", Symmetry::X, 1.6, "..... ..... ..... ..... ....."),
        tile("pool", Symmetry::X, 0.1, "..... .~~~. .~~~. .~~~. ....."),
        tile("pillar", Symmetry::X, 0.2, "..... ..... ..#.. ..... ....."),
        tile("wall", Symmetry::T, 1.5, "##### ##### ..... ..... ....."),
        tile("corner", Symmetry::L, 1.0, "##### ##### ...## ...## ...##"),
        tile("buttress", Symmetry::L, 0.1, "...## ...## ..... ..... ....."),
        tile("door", Symmetry::T, 0.6, "##=## ##+## ..... ..... ....."),
        tile("corridor", Symmetry::I, 1.0, "##=## ##=## ##=## ##=## ##=##"),
        tile("turn", Symmetry::L, 0.2, "##=## ##=## ##=== ##### #####"),
        tile("fork", Symmetry::T, 0.1, "##### ##### ===== ##=## ##=##"),
    ]
}

/// Draws a floor plan larger, with masonry wherever rock meets open space.
fn furnish(plan: &Picture) -> Picture {
    const SCALE: u32 = 4;
    let side = plan.width() * SCALE;
    let letter = |x: u32, y: u32| plan[(x.min(side - 1) / SCALE, y.min(side - 1) / SCALE)][0];
    Picture::from_fn(side, side, |x, y| {
        let open_within = |reach: u32| {
            let around = |at: u32| [at.saturating_sub(reach), at + reach];
            around(x).iter().any(|&x| around(y).iter().any(|&y| letter(x, y) != b'#'))
        };
        let on_joint = [x, y].iter().any(|at| (at + 1) % (side / 2) < 2);
        opaque(match letter(x, y) {
            b'#' if open_within(2) => 0x7D8BA6,
            b'#' if open_within(3) => 0x141B2B,
            b'#' => 0x232D45,
            b'.' if on_joint => 0xE8D9B8,
            b'.' => 0xF2E6CB,
            b'=' => 0xD3B98C,
            b'+' => 0xC8552B,
            _ => 0x58AED1,
        })
        .into()
    })
}

pub(super) fn pipework() -> Vec<Tile> {
    /// From a pipe's highlight out to its outline.
    type Metal = [u32; 4];
    const COPPER: Metal = [0xFFC896, 0xE88D4F, 0xB55E2E, 0x0E161D];
    const STEEL: Metal = [0xD5F3F2, 0x7CC4C9, 0x44858F, 0x0E161D];
    const BRASS: Metal = [0xFFF0B0, 0xF2C94C, 0xBE922B, 0x0E161D];
    /// How far a point is from the middle of a part, where the tile is 1 wide.
    type Part = fn(f32, f32) -> f32;
    let upright: Part = |x, _| (x - 0.5).abs();
    let level: Part = |_, y| (y - 0.5).abs();
    let elbow: Part = |x, y| (length(1.0 - x, y) - 0.5).abs();
    let tee: Part = |x, y| (y - 0.5).abs().min(length(x - 0.5, (0.5 - y).max(0.0)));
    let stub: Part = |x, y| length(x - 0.5, (0.5 - y).max(0.0));
    let valve: Part = |x, y| length(x - 0.5, y - 0.5) * 0.62;
    let collar: Part = |x, y| ((x - 0.5).abs() * 0.7).max((y - 0.5).abs() * 1.2);
    // The first part lies on top.
    let tile = |name, symmetry, weight, parts: &[(Part, Metal)], edges| Tile {
        name,
        symmetry,
        weight,
        picture: paint(|x, y| {
            let shade =
                |(part, metal): &(Part, Metal)| metal.get((part(x, y) * 18.0) as usize).copied();
            parts.iter().find_map(shade).unwrap_or(0x1F2E3A)
        }),
        labels: letters(edges),
    };
    vec![
        tile("blank", Symmetry::X, 1.5, &[], "-.- .-. -.-"),
        tile("copper", Symmetry::I, 2.0, &[(upright, COPPER)], "-c- .-. -c-"),
        tile("copper elbow", Symmetry::L, 1.0, &[(elbow, COPPER)], "-c- .-c -.-"),
        tile("copper tee", Symmetry::T, 0.15, &[(tee, COPPER)], "-.- c-c -c-"),
        tile("copper valve", Symmetry::T, 0.03, &[(valve, BRASS), (stub, COPPER)], "-.- .-. -c-"),
        tile("steel", Symmetry::I, 2.0, &[(upright, STEEL)], "-s- .-. -s-"),
        tile("steel elbow", Symmetry::L, 1.0, &[(elbow, STEEL)], "-s- .-s -.-"),
        tile("steel tee", Symmetry::T, 0.15, &[(tee, STEEL)], "-.- s-s -s-"),
        tile("steel valve", Symmetry::T, 0.03, &[(valve, BRASS), (stub, STEEL)], "-.- .-. -s-"),
        tile("copper over", Symmetry::I, 1.0, &[(upright, COPPER), (level, STEEL)], "-c- s-s -c-"),
        tile("steel over", Symmetry::I, 1.0, &[(upright, STEEL), (level, COPPER)], "-s- c-c -s-"),
        tile(
            "coupling",
            Symmetry::T,
            0.03,
            &[(collar, BRASS), (stub, COPPER), (upright, STEEL)],
            "-s- .-. -c-",
        ),
    ]
}
