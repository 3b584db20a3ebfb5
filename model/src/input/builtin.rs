//! The samples that need no files.

mod pictures;
mod tiles;

use super::{Entry, Kind, Settings};

/// A built-in sample. [`Input::open`](super::Input::open) takes its name.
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
    SAMPLES.iter()
}

const SAMPLES: &[Sample] = &[
    Sample {
        name: "circles",
        about: "Tiles: discs and arcs in two colours",
        entry: |name| Entry::new(name, Kind::Tiled, |settings, _| tiles::circles(settings)),
    },
    Sample {
        name: "rooms",
        about: "Tiles: rooms joined by doors and corridors",
        entry: |name| Entry::new(name, Kind::Tiled, |settings, _| tiles::rooms(settings)),
    },
    Sample {
        name: "maze",
        about: "Picture: winding walls",
        entry: |name| drawing(name, &pictures::MAZE, 2, 8),
    },
];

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
