//! The samples that need no files.

mod canals;
mod crypt;
mod hard;
mod level_art;
mod pictures;
mod ridge;
mod tiles;

use super::entry::{Entry, Read};
use super::settings::{Kind, Settings};
use crate::formats::sockets::{octants, tile};

/// A built-in sample. [`Input::open`](crate::input::Input::open) takes its name.
#[derive(Debug)]
pub struct Sample {
    name: &'static str,
    about: &'static str,
    /// Makes the entry from its name. Nothing is drawn until the entry is loaded.
    entry: fn(&str) -> Entry,
}

impl Sample {
    /// The name.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// A line about it.
    pub fn about(&self) -> &'static str {
        self.about
    }

    /// The entry to load.
    pub fn entry(&self) -> Entry {
        (self.entry)(self.name)
    }
}

/// Every built-in sample.
pub fn samples() -> impl Iterator<Item = &'static Sample> + Clone {
    SAMPLES.iter().chain(MATCHED).chain(HARD)
}

/// The samples of the kinds that a `samples.xml` cannot hold.
const MATCHED: &[Sample] = &[
    Sample {
        name: "canals",
        about: "tile folder: canals, paths and bridges, matched by their edges",
        entry: canals::entry,
    },
    Sample {
        name: "octants",
        about: "3D sockets: a town of the 256 ways to fill a cube's octants",
        entry: |name| {
            Entry::new(name, Kind::Sockets, |settings, _| {
                let has_floor = settings.ground == Some(true);
                tile::build(&octants::tiles(), Some(octants::TRIM), has_floor).map(Read::of)
            })
        },
    },
    Sample {
        name: "crypt",
        about: "level: halls, doors, pools, chests and stairs, in a character a cell",
        entry: crypt::entry,
    },
    Sample {
        name: "ridge",
        about: "level from the side: hills, pits, ledges and coins, from a start to a flag",
        entry: ridge::entry,
    },
];

/// The samples that stand for the hard sets.
const HARD: &[Sample] = &[
    Sample {
        name: "jeandel-rao",
        about: "hard rules: the 11 Wang tiles that fill any rectangle and no torus",
        entry: hard::jeandel_rao,
    },
    Sample {
        name: "citadel",
        about: "hard rules: walled towns among fields, from over 1,300 tiles and a border",
        entry: hard::citadel,
    },
];

const SAMPLES: &[Sample] = &[
    Sample {
        name: "circles",
        about: "tiles: discs and arcs in two colours",
        entry: |name| tile_set(name, tiles::circles, 24),
    },
    Sample {
        name: "rooms",
        about: "tiles: halls joined by doors and corridors",
        entry: |name| tile_set(name, tiles::rooms, 30),
    },
    Sample {
        name: "pipework",
        about: "tiles: copper and steel pipes that cross, fork and end in valves",
        entry: |name| tile_set(name, tiles::pipework, 24),
    },
    Sample {
        name: "maze",
        about: "picture: winding walls, from a dozen patterns",
        entry: |name| drawing(name, &pictures::MAZE, 2, 8),
    },
    Sample {
        name: "traces",
        about: "picture: a circuit board's tracks and pads",
        entry: |name| drawing(name, &pictures::TRACES, 3, 8),
    },
    Sample {
        name: "weave",
        about: "picture: ribbons that pass over and under each other",
        entry: |name| drawing(name, &pictures::WEAVE, 3, 8),
    },
    Sample {
        name: "meadow",
        about: "picture with ground: flowers that branch as they climb",
        entry: |name| {
            let mut entry = drawing(name, &pictures::MEADOW, 3, 2);
            entry.settings.ground = Some(true);
            entry
        },
    },
    Sample {
        name: "dungeon",
        about: "picture: chambers, pools and passages",
        entry: |name| drawing(name, &pictures::DUNGEON, 3, 8),
    },
    Sample {
        name: "islands",
        about: "picture: sea, shallows, beaches and woods",
        entry: |name| drawing(name, &pictures::ISLANDS, 3, 8),
    },
    Sample {
        name: "town",
        about: "picture: houses, lanes, fields and trees, from over 400 patterns",
        entry: |name| drawing(name, &pictures::TOWN, 3, 2),
    },
];

/// A tile set whose outputs are `side` tiles square.
fn tile_set(name: &str, draw: fn() -> Vec<tiles::Tile>, side: usize) -> Entry {
    let mut entry = Entry::new(name, Kind::Tiled, move |settings, _| {
        tiles::build(draw(), settings).map(Read::of)
    });
    entry.settings.size = Some([side, side, 1]);
    entry
}

/// An overlapping sample whose outputs wrap.
fn drawing(name: &str, art: &'static pictures::Art, n: usize, symmetry: usize) -> Entry {
    let mut entry = Entry::of_picture(name, || Ok(art.draw()));
    entry.settings = Settings {
        n: Some(n),
        symmetry: Some(symmetry),
        periodic: Some(true),
        ..Settings::default()
    };
    entry
}
