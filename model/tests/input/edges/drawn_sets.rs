//! Random sets of road tiles with known edges and all kinds of flaws. The rules found must be the
//! true ones, pair for pair.

use std::ops::Range;

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

use super::load;
use wfclab_model::Direction;
use wfclab_model::input::{Picture, Settings};

/// A kind of edge: a road's width and place as shares of the side, and its colour.
type Road = (f64, f64, [f64; 3]);

const NONE: Road = (0.0, 0.5, [0.0; 3]);
const DARK: Road = (0.25, 0.5, [20.0, 20.0, 30.0]);
const WIDE: Road = (0.5, 0.5, DARK.2);
const ASIDE: Road = (0.25, 0.25, DARK.2);
const BLUE: Road = (0.25, 0.5, [40.0, 90.0, 250.0]);
const GROUND: [f64; 3] = [150.0, 160.0, 120.0];

#[derive(Clone, Copy, Debug)]
struct Style {
    sides: &'static [u32],
    roads: &'static [Road],
    antialiased: bool,
    /// How far a road may be out of place, in pixels.
    jitter: f64,
    /// How many levels the noise strays either way, and the side of its blots in pixels.
    noise: (f64, u32),
    /// How many levels a whole tile may be lighter or darker.
    tint: f64,
    transparent: bool,
}

const CLEAN: Style = Style {
    sides: &[24, 32, 50, 100],
    roads: &[NONE, DARK, WIDE, ASIDE, BLUE],
    antialiased: false,
    jitter: 0.0,
    noise: (0.0, 1),
    tint: 0.0,
    transparent: false,
};

/// From −1 to 1.
fn spread(random: &mut ChaCha8Rng) -> f64 {
    f64::from(random.next_u32()) / f64::from(u32::MAX) * 2.0 - 1.0
}

fn draw(style: &Style, side: u32, edges: [usize; 4], random: &mut ChaCha8Rng) -> Picture {
    let length = f64::from(side);
    let shifts = edges.map(|_| spread(random) * style.jitter);
    let tint = spread(random) * style.tint;
    let blots: Vec<f64> = (0..side * side * 3).map(|_| spread(random) * style.noise.0).collect();
    Picture::from_fn(side, side, |x, y| {
        let places = [(y, side - 1 - x), (y, x), (x, side - 1 - y), (x, y)];
        let (mut cover, mut paint) = (0.0, [0.0; 3]);
        for (((along, depth), kind), shift) in places.into_iter().zip(edges).zip(shifts) {
            let (width, middle, colour) = style.roads[kind];
            let (from, at) = ((middle - width / 2.0) * length + shift, f64::from(along));
            let share = ((from + width * length).min(at + 1.0) - from.max(at)).max(0.0);
            let share = if style.antialiased { share } else { share.round() };
            if depth < side / 2 && share > cover {
                (cover, paint) = (share, colour);
            }
        }
        let blot = ((y / style.noise.1 * side + x / style.noise.1) * 3) as usize;
        let level = |channel: usize| {
            let ground = GROUND[channel] + blots[blot + channel];
            let cover = if style.transparent && cover > 0.0 { 1.0 } else { cover };
            (paint[channel] * cover + ground * (1.0 - cover) + tint) as u8
        };
        let alpha = if style.transparent { (cover * 255.0) as u8 } else { 255 };
        [level(0), level(1), level(2), alpha].into()
    })
}

/// Tries each side of `style` on a set for each seed, with from all kinds of edge down to one.
fn assert_found(name: &str, style: Style, seeds: &Range<u64>) {
    let mut wrong = Vec::new();
    for (&side, seed) in
        style.sides.iter().flat_map(|side| seeds.clone().map(move |seed| (side, seed)))
    {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let kinds = style.roads.len() - seed as usize % style.roads.len();
        // A crossing of each kind gives every edge a partner.
        let mut edges: Vec<[usize; 4]> = (0..kinds).map(|kind| [kind; 4]).collect();
        edges.extend((0..3 + seed).map(|_| [0; 4].map(|_| random.next_u32() as usize % kinds)));
        let tiles: Vec<_> = edges.iter().map(|&it| draw(&style, side, it, &mut random)).collect();
        let model = load(&tiles, &Settings::default());
        let is_right = |tile: usize, side: Direction| {
            let fits = |&other: &u32| {
                edges[tile][side as usize] == edges[other as usize][side.opposite() as usize]
            };
            (0..tiles.len() as u32).filter(fits).eq(model.rules().neighbours(tile, side).to_vec())
        };
        if !(0..tiles.len())
            .all(|it| is_right(it, Direction::Right) && is_right(it, Direction::Down))
        {
            wrong.push((side, seed, model.settings().tolerance));
        }
    }
    assert_eq!(wrong, [], "{name}: side, seed and tolerance");
}

fn assert_each_style_found(seeds: Range<u64>) {
    const PIXEL: f64 = 1.0 / 16.0;
    const WIRES: &[Road] = &[
        NONE,
        (PIXEL, 7.5 * PIXEL, DARK.2),
        (PIXEL, 8.5 * PIXEL, DARK.2),
        (4.0 * PIXEL, 0.5, DARK.2),
        (6.0 * PIXEL, 0.5, DARK.2),
    ];
    const CLOSE: &[Road] = &[NONE, (0.25, 0.5, [150.0, 176.0, 120.0]), DARK];
    // Half a pixel from the middle, so that each end falls on one of two places.
    const ASTRIDE: &[Road] = &[NONE, (DARK.0, 0.53125, DARK.2), (WIDE.0, 0.53125, WIDE.2)];
    const THIN: &[Road] = &[NONE, (0.02, 0.5, DARK.2), (0.02, 0.3, DARK.2), DARK];
    let found = |name, style| assert_found(name, style, &seeds);
    let smooth = |jitter| Style { antialiased: true, jitter, ..CLEAN };

    found("exact art", Style { sides: &[8, 12, 16, 20, 32, 48], ..CLEAN });
    found("wires and widths one pixel apart", Style { sides: &[16, 64], roads: WIRES, ..CLEAN });
    found("close colours in clean art", Style { sides: &[8, 16, 40], roads: CLOSE, ..CLEAN });
    found("antialiased", Style { sides: &[16, 24, 32, 50, 100], ..smooth(0.5) });
    found("off by a pixel", Style { sides: &[16], roads: ASTRIDE, jitter: 0.4, ..CLEAN });
    found("off by a pixel each way", Style { jitter: 1.4, ..CLEAN });
    found("thin lines", Style { sides: &[64, 100, 200], roads: THIN, ..smooth(1.0) });
    for levels in [3.0, 12.0, 30.0] {
        found("fine noise", Style { sides: &[8, 16, 32, 64], noise: (levels, 1), ..CLEAN });
    }
    found("blotchy ground", Style { sides: &[48, 100], noise: (25.0, 5), ..CLEAN });
    found("uneven brightness", Style { tint: 6.0, ..CLEAN });
    found(
        "clear ground hides colours",
        Style { transparent: true, noise: (100.0, 1), ..smooth(0.5) },
    );
    found(
        "every flaw",
        Style { sides: &[32, 50, 100], noise: (15.0, 2), tint: 3.0, ..smooth(1.0) },
    );
}

#[test]
fn the_true_rules_are_found_in_each_style() {
    assert_each_style_found(0..1);
}

#[test]
#[ignore = "slow: CI runs it"]
fn the_true_rules_are_found_in_many_sets_of_each_style() {
    assert_each_style_found(1..12);
}

#[test]
fn exact_edges_on_a_busy_texture_need_no_tolerance() {
    // Each kind of edge is a strip of noise, which an automatic allowance for noise would merge.
    let mut random = ChaCha8Rng::seed_from_u64(1);
    let mut noise = |side| {
        Picture::from_fn(side, side, |_, _| [random.next_u32() as u8 / 4, 90, 40, 255].into())
    };
    let strips = noise(32);
    let tile = |kinds: u32| {
        let mut tile = noise(32);
        for at in 0..32 {
            for (bit, place) in [(0, at), (31, at), (at, 0), (at, 31)].into_iter().enumerate() {
                let is_corner = at == 0 || at == 31;
                tile[place] = strips[if is_corner { (0, 0) } else { (at, kinds >> bit & 1) }];
            }
        }
        tile
    };
    let model = load(&(0..16).map(tile).collect::<Vec<_>>(), &Settings::default());
    assert_eq!(super::counts(&model), [16, 128, 128]);
}
