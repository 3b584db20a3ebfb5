//! Wave Function Collapse for games: give it an example or some rules, and get a map like it.
//! A seed names one map, on any machine and any number of threads. The place of one value of a map
//! is a *site*.
//!
//! By default this crate is the solver alone. The feature `io` adds pictures, tile sets and Tiled
//! maps, `recipe` adds `Recipe`, which runs the command line's flags, and `serde` adds storing.
//!
//! # More of a level
//!
//! The values can be of any type that hashes, and the map comes back as those values.
//!
//! ```
//! use wfclab_generator::{Generator, Learning, Ruleset};
//!
//! let level = ["~~~~~~", "~....~", "~.TT.~", "~.TT.~", "~....~", "~~~~~~", "~~~~~~"];
//! let rules = Ruleset::from_rows(level.map(str::chars), Learning::default())?;
//! let map = Generator::new(rules).generate([40, 12], 7)?; // the size, and the seed
//! for row in map.rows() {
//!     println!("{}", String::from_iter(row));
//! }
//! assert!("~.T".contains(map[[3, 4]]));
//! # Ok::<(), wfclab_generator::Error>(())
//! ```
//!
//! # From a picture to a PNG
//!
//! This draws what `wfclab generate meadow --size 96x48 --seed 7` does. It needs `io`.
//!
//! ```
//! # let folder = tempfile::tempdir().unwrap();
//! # let path = folder.path().join("meadow.png");
//! let generator = wfclab_generator::Generator::open("meadow")?; // a built-in sample, or a path
//! generator.save(&generator.generate([96, 48], 7)?, path)?;
//! # Ok::<(), wfclab_generator::Error>(())
//! ```
//!
//! # Rules of your own, and pins
//!
//! ```
//! use wfclab_generator::{ErrorKind, Generator, Request, Ruleset};
//!
//! let heights = (0..5).map(|height: u8| (height, 1.0)); // each value, and its weight
//! let generator = Generator::new(Ruleset::from_fn(heights, |a, _axis, b| a.abs_diff(*b) <= 1)?);
//! let hill = Request::seeded(7).size([32, 32]).pin([16, 16], 4);
//! assert_eq!(generator.solve(&hill)?[[16, 16]], 4);
//!
//! let cliff = hill.pin([17, 16], 0);
//! assert_eq!(generator.solve(&cliff).unwrap_err().kind(), ErrorKind::Unsatisfiable);
//! # Ok::<(), wfclab_generator::Error>(())
//! ```
//!
//! # A level that can be played
//!
//! ```
//! use wfclab_generator::{Generator, Request, Set};
//!
//! let request = Request::seeded(7)
//!     .size([48, 48])
//!     .border(&[], Set::named("#")) // or `Set::of(values)`, or `Set::matching(test)`
//!     .connected(Set::named("!#"))
//!     .amount(Set::named(">"), 1..=1);
//! let map = Generator::open("crypt")?.solve(&request)?;
//! assert_eq!(map.iter().filter(|(_, value)| &***value == ">").count(), 1);
//! # Ok::<(), wfclab_generator::Error>(())
//! ```
//!
//! # An endless world
//!
//! ```
//! # use wfclab_generator::{Generator, Request, Ruleset};
//! # let heights = (0..5).map(|height: u8| (height, 1.0));
//! # let generator = Generator::new(Ruleset::from_fn(heights, |a, _, b| a.abs_diff(*b) <= 1)?);
//! let world = generator.world(&Request::seeded(7))?;
//! let chunk = world.chunk([-1_000_000, 3])?; // from any thread, in any order
//! let side = world.chunk_side() as i64;
//! assert_eq!(world.window([-1_000_000 * side + 5, 3 * side], [1, 1])?[[0, 0]], chunk[[5, 0]]);
//! # Ok::<(), wfclab_generator::Error>(())
//! ```
//!
//! # A little in each frame
//!
//! ```
//! # use wfclab_generator::{Generator, Request, Ruleset};
//! # let heights = (0..5).map(|height: u8| (height, 1.0));
//! # let generator = Generator::new(Ruleset::from_fn(heights, |a, _, b| a.abs_diff(*b) <= 1)?);
//! let request = Request::seeded(7).size([80, 80]);
//! let mut stepper = generator.job(&request)?.steps();
//! while !stepper.advance(500) {
//!     for position in stepper.take_changes() {
//!         let _draw: Option<&u8> = stepper.get(position); // `None` while it is open
//!     }
//! }
//! assert_eq!(stepper.finish()?, generator.solve(&request)?);
//! # Ok::<(), wfclab_generator::Error>(())
//! ```
//!
//! # In the background, on the game's own threads
//!
//! ```
//! # use std::sync::Arc;
//! # use wfclab_generator::{Engine, Generator, Request, Ruleset, rayon};
//! # let heights = (0..5).map(|height: u8| (height, 1.0));
//! # let rules = Ruleset::from_fn(heights, |a, _, b| a.abs_diff(*b) <= 1)?;
//! let threads = Arc::new(rayon::ThreadPoolBuilder::new().build()?);
//! let generator = Generator::with(rules, &Engine::default().pool(threads.into()))?;
//! let solving = generator.job(&Request::seeded(7).size([200, 200]))?.start();
//! while !solving.is_finished() {
//!     let _bar = solving.progress(); // draw a frame; `cancel` or dropping it stops the solve
//! #   std::thread::yield_now();
//! }
//! assert_eq!(solving.wait()?.size(), [200, 200, 1]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # One area anew
//!
//! ```
//! # use wfclab_generator::{Generator, Request, Ruleset};
//! # let heights = (0..5).map(|height: u8| (height, 1.0));
//! # let generator = Generator::new(Ruleset::from_fn(heights, |a, _, b| a.abs_diff(*b) <= 1)?);
//! let map = generator.generate([200, 200], 7)?;
//! let rolled = generator.solve(&Request::seeded(8).editing(&map).redo([10..30, 50..60]))?;
//! assert!(rolled != map && rolled[[9, 50]] == map[[9, 50]]);
//!
//! // Paint a peak, and let its surroundings follow.
//! let painted = generator.solve(&Request::seeded(8).editing(&map).pin([5, 5], 4).widen(4))?;
//! assert!(painted[[5, 5]] == 4 && painted[[10, 5]] == map[[10, 5]]);
//! # Ok::<(), wfclab_generator::Error>(())
//! ```
//!
//! # Storing rules and maps
//!
//! This needs `serde`.
//!
//! ```
//! # use wfclab_generator::{Generator, Learning, Map, Ruleset};
//! let rules = Ruleset::from_rows([[1, 2], [2, 1]], Learning::default().adjacent(true))?;
//! let rules: Ruleset<i32> = serde_json::from_str(&serde_json::to_string(&rules)?)?;
//! let map = Generator::new(rules).generate([8, 8], 7)?;
//! assert_eq!(map, serde_json::from_str::<Map<i32>>(&serde_json::to_string(&map)?)?);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! To write a propagation strategy, start from [`Strategy`].

mod constraints;
mod copying;
mod drafts;
mod edit;
mod explain;
mod generator;
#[cfg(feature = "io")]
mod io;
mod job;
mod likeness;
mod make;
mod map;
mod mend;
mod pairs;
#[cfg(feature = "recipe")]
mod recipe;
mod request;
mod ruleset;
mod set;
mod solving;
mod stepper;
#[cfg(feature = "serde")]
mod stored;
mod world;

pub use generator::{Engine, Generator};
#[cfg(feature = "io")]
pub use io::Name;
pub use job::Job;
pub use likeness::Likeness;
pub use map::Map;
#[cfg(feature = "recipe")]
pub use recipe::Recipe;
#[cfg(feature = "recipe")]
#[doc(hidden)]
pub use recipe::internal;
pub use request::Request;
pub use ruleset::Ruleset;
pub use set::Set;
pub use solving::Solving;
pub use stepper::Stepper;
pub use wfclab_model::{
    Axis, Contradiction, Direction, Error, ErrorKind, Grid, Heuristic, Learning, Output, Prepared,
    Problem, Propagator, RawWave, Rules, RulesBuilder, Stagger, Strategy, Violation, Wave, Work,
    WorkLog, bits,
};
#[cfg(feature = "io")]
pub use wfclab_model::{draw, input, samples};
pub use wfclab_par::{Plan, Pool, Regions, rayon, strategies, strategy};
pub use wfclab_seq::{
    Change, Conflict, Event, Hooks, LookAhead, Options, Outcome, Recovery, RegionEvent,
    RegionReport, Status, Step, Tally, Trouble, WorldReport,
};
#[doc(hidden)]
pub use world::FLAT_CHUNK;
pub use world::World;

/// Two or three coordinates as three.
fn padded<const D: usize, N: Clone>(coordinates: [N; D], third: N) -> [N; 3] {
    const { assert!(D == 2 || D == 3, "give x and y, or x, y and z") };
    std::array::from_fn(|axis| coordinates.get(axis).unwrap_or(&third).clone())
}
