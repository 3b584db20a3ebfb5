//! Seeded random problems.

use std::fmt;

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};
use wfclab_model::{Axis, Grid, Heuristic, Problem, Rules, Stagger};
use wfclab_seq::{LookAhead, Options, Recovery};

/// Both sides of every boundary at which a bitset or a kernel is likely to change shape, between
/// small counts. The length is prime, so that each count meets every recovery and heuristic.
const PATTERN_COUNTS: [usize; 31] = [
    3, 65, 5, 8, 513, 9, 16, 128, 17, 4, 64, 2, 33, 257, 6, 12, 129, 1, 32, 600, 7, 63, 24, 256,
    10, 193, 14, 512, 20, 1100, 320,
];

#[derive(Clone)]
pub(super) struct Random(ChaCha8Rng);

impl Random {
    pub(super) fn new(seed: u64, stream: u64) -> Self {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        random.set_stream(stream);
        Self(random)
    }

    pub(super) fn below(&mut self, bound: usize) -> usize {
        (self.0.next_u64() % bound as u64) as usize
    }

    pub(super) fn one_in(&mut self, odds: usize) -> bool {
        self.below(odds) == 0
    }

    pub(super) fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())]
    }
}

pub(super) struct Case {
    pub(super) problem: Problem,
    pub(super) options: Options,
    /// For whatever else a test draws.
    pub(super) random: Random,
    name: String,
}

impl Case {
    /// A case of up to about 150 cells.
    pub(super) fn new(seed: u64, number: u64) -> Self {
        let patterns = PATTERN_COUNTS[number as usize % PATTERN_COUNTS.len()];
        let (flat, layered): (&[usize], &[usize]) = match patterns {
            ..=64 => (&[1, 2, 3, 6, 8, 9, 11, 12], &[1, 2, 3, 4, 5]),
            _ => (&[1, 2, 3, 4, 5, 6], &[1, 2, 3]),
        };
        Self::draw("case", seed, number, patterns, flat, layered)
    }

    /// A case that brute force can settle: up to 5 patterns on up to 16 cells.
    pub(super) fn tiny(seed: u64, number: u64) -> Self {
        Self::draw("tiny case", seed, number, 1 + number as usize % 5, &[1, 2, 3, 4], &[1, 2])
    }

    fn draw(
        kind: &str,
        seed: u64,
        number: u64,
        patterns: usize,
        flat_sides: &[usize],
        layered_sides: &[usize],
    ) -> Self {
        let mut random = Random::new(seed, number);
        let layered = random.one_in(3);
        let rules = draw_rules(&mut random, patterns, layered);
        let [width, height, layers] = match layered {
            true => [(); 3].map(|()| random.pick(layered_sides)),
            false => [random.pick(flat_sides), random.pick(flat_sides), 1],
        };
        let wrap = [random.one_in(2), random.one_in(2), layered && random.one_in(2)];
        let mut grid =
            Grid::new_3d(width, height, layers).expect("the sides are small").wrapping(wrap);
        if layered && random.one_in(2) {
            let stagger = random.pick(&Stagger::ALL);
            let mut size = [(); 2].map(|()| random.pick(flat_sides));
            let line = stagger.axis() as usize;
            size[line] = size[line].next_multiple_of(1 + usize::from(wrap[line]));
            let flat = Grid::new(size[0], size[1]).expect("the sides are small");
            grid = flat.wrapping([wrap[0], wrap[1], false]).staggered(Some(stagger));
        }
        let mut problem = Problem::new(&rules, grid).expect("only 3D rules get layers");
        for _ in 0..random.pick(&[0, 0, 1, 3]) {
            let cell = [random.below(grid.cells())];
            let some: Vec<usize> =
                (0..patterns.div_ceil(3)).map(|_| random.below(patterns)).collect();
            let done = match random.one_in(2) {
                true => problem.pin(cell, &some),
                false => problem.ban(cell, &some),
            };
            done.expect("the cell and the patterns exist");
        }

        let mut options = Options::seeded(random.0.next_u64());
        let (turn, recoveries) = (number as usize, Recovery::ALL.len());
        options.recovery = Recovery::ALL[turn % recoveries];
        options.heuristic = Heuristic::ALL[turn / recoveries % Heuristic::ALL.len()];
        options.look_ahead = random.pick(LookAhead::ALL);
        let name = format!("{kind} {number} of seed {seed}");
        Self { problem, options, random, name }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Shape {
    /// Tiles with coloured edges, as real models are, and then a few pairs that fit no colouring.
    Edges,
    /// The same, and one tile fits half of the others.
    Border,
    /// The same, and one tile fits all.
    Wildcard,
    /// Pairs drawn at random.
    Irregular,
}

fn draw_rules(random: &mut Random, patterns: usize, layered: bool) -> Rules {
    let weights: Vec<f64> =
        (0..patterns).map(|_| random.pick(&[0.0, 0.01, 1.0, 1.0, 1.0, 2.0, 3.0, 7.0])).collect();
    let mut rules = if layered { Rules::builder_3d(&weights) } else { Rules::builder(&weights) };
    let axes = &Axis::ALL[..if layered { 3 } else { 2 }];
    // Solutions run out at about `colours ^ axes = patterns`, and searches struggle just before.
    let hardest = (1..).find(|it: &usize| (it + 1).pow(axes.len() as u32) > patterns).unwrap_or(1);
    let colours = (hardest * random.pick(&[2, 3, 3, 4])).div_ceil(4).max(2);
    // Real sets with many tiles have hardly fewer kinds of edge.
    let is_fine = patterns > 192 && random.one_in(3);
    let colours = if is_fine { patterns / 4 } else { colours };
    let shape = random.pick(&[
        Shape::Edges,
        Shape::Edges,
        Shape::Edges,
        Shape::Border,
        Shape::Wildcard,
        Shape::Irregular,
    ]);
    let (special, degree) = (random.below(patterns), random.pick(&[2, 4, 2 * patterns.isqrt()]));
    for &axis in axes {
        if shape == Shape::Irregular {
            for first in 0..patterns {
                let seconds: Vec<usize> = (0..degree).map(|_| random.below(patterns)).collect();
                rules.allow_all(axis, &[first], &seconds);
            }
            continue;
        }
        let fits =
            |_: &usize| shape == Shape::Wildcard || shape == Shape::Border && random.one_in(2);
        let many: Vec<usize> = (0..patterns).filter(fits).collect();
        rules.allow_all(axis, &[special], &many).allow_all(axis, &many, &[special]);
        let mut edges = vec![[Vec::new(), Vec::new()]; colours];
        for pattern in 0..patterns {
            for end in [0, 1] {
                // Now and then a pattern gets no edge, and fits only at the border.
                if !random.one_in(16 * patterns) {
                    edges[random.below(colours)][end].push(pattern);
                }
            }
        }
        for [first, second] in &edges {
            rules.allow_all(axis, first, second);
        }
        for _ in 0..random.pick(&[0, 0, 2, patterns / 2]) {
            rules.allow(axis, random.below(patterns), random.below(patterns));
        }
    }
    rules.build().expect("the weights and the pairs are valid")
}

impl fmt::Display for Case {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (rules, grid) = (self.problem.rules(), self.problem.grid());
        let wrap = &grid.wrap()[..rules.axes().len()];
        let hexagons = grid.stagger().map(|it| format!(", hexagons in {it:?}")).unwrap_or_default();
        let (name, patterns) = (&self.name, rules.patterns());
        write!(f, "{name} ({patterns} patterns on {grid}{hexagons}, wrapping {wrap:?})")
    }
}
