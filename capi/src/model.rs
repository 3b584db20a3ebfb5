//! What the handles hold and do, in safe Rust.

use std::collections::HashMap;
use std::ffi::{CStr, CString};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use wfclab_generator::input::{Entry, Input};
use wfclab_generator::internal::Opened;
use wfclab_generator::{Axis, Error, Grid, Hooks, Map, Name, Recipe, Request, Ruleset, Set};
use wfclab_model::internal::InMemory;

use crate::handles::{WfclabPair, WfclabPin, WfclabShape, WfclabTile};
use crate::pointers::c_text;

/// An input that is ready for any number of solves.
pub(crate) struct Model {
    opened: Opened,
    files: Option<InMemory>,
    /// Per value, its number in each layer.
    numbers: Vec<Vec<u32>>,
    /// The place of each value among those.
    places: HashMap<Name, usize>,
    names: Vec<CString>,
    pub(crate) warnings: CString,
}

/// A map, which keeps its model alive.
pub(crate) struct Solved {
    model: Arc<Model>,
    map: Map<Name>,
}

/// What a solve shares with other threads.
#[derive(Default)]
pub(crate) struct Watch {
    pub(crate) cancel: AtomicBool,
    /// The bits of a share from 0 to 1.
    progress: AtomicU64,
}

impl Watch {
    pub(crate) fn progress(&self) -> f64 {
        f64::from_bits(self.progress.load(Relaxed))
    }

    fn note(&self, share: f64) {
        self.progress.store(share.min(1.0).to_bits(), Relaxed);
    }
}

fn within<T>(files: Option<&InMemory>, work: impl FnOnce() -> T) -> T {
    match files {
        Some(files) => files.within(work),
        None => work(),
    }
}

impl Model {
    pub(crate) fn open(
        path: &Path,
        files: Option<InMemory>,
        recipe: &Recipe,
    ) -> Result<Self, Error> {
        let input = files.as_ref().map_or_else(|| Input::open(path), |files| files.open(path))?;
        Self::new(&input, path, files, recipe)
    }

    /// `tiles` holds whole layers of a grid of this size.
    pub(crate) fn learn(
        [width, height, depth]: [usize; 3],
        tiles: &[u32],
        recipe: &Recipe,
    ) -> Result<Self, Error> {
        let grid = Grid::new_3d(width, height, depth)?;
        if tiles.is_empty() || !tiles.len().is_multiple_of(grid.cells()) {
            let (given, cells) = (tiles.len(), grid.cells());
            return Err(Error::new(format!(
                "{given} tiles are no whole layers of {cells} cells each"
            )));
        }
        Self::new(&Entry::of_numbers(grid, tiles).into(), Path::new(""), None, recipe)
    }

    pub(crate) fn state(
        tiles: &[WfclabTile],
        pairs: &[WfclabPair],
        recipe: &Recipe,
    ) -> Result<Self, Error> {
        let along = |(index, pair): (usize, &WfclabPair)| match Axis::ALL.get(pair.axis as usize) {
            Some(&axis) => Ok((pair.first, axis, pair.second)),
            None => Err(Error::new("its axis is not 0, 1 or 2").at(format!("pair {index}"))),
        };
        let pairs = pairs.iter().enumerate().map(along).collect::<Result<Vec<_>, _>>()?;
        let weighted = tiles.iter().map(|tile| (tile.number, tile.weight));
        let rules = Ruleset::from_pairs(weighted.clone(), pairs)?.rules().clone();
        let (numbers, weights) = weighted.unzip();
        let input = Entry::of_numbered_rules(numbers, weights, rules).into();
        Self::new(&input, Path::new(""), None, recipe)
    }

    fn new(
        input: &Input,
        path: &Path,
        files: Option<InMemory>,
        recipe: &Recipe,
    ) -> Result<Self, Error> {
        let opened = within(files.as_ref(), || Opened::new(recipe, input, path))?;
        let values = opened.generator.ruleset().values();
        Ok(Self {
            files,
            numbers: opened.generator.model()?.value_numbers(),
            places: values.iter().cloned().zip(0..).collect(),
            names: values.iter().map(|name| c_text(name)).collect(),
            warnings: c_text(&String::from_iter(
                opened.warnings.iter().map(|it| it.with_flags() + "\n"),
            )),
            opened,
        })
    }

    fn layers(&self) -> usize {
        self.numbers[0].len()
    }

    fn check_layer(&self, layer: usize) -> Result<(), Error> {
        match self.layers() {
            layers if layer < layers => Ok(()),
            layers => Err(Error::new(format!(
                "there is no layer {layer}: the model has {layers}, counted from 0"
            ))),
        }
    }

    /// The name of the first value with this number in its first layer.
    pub(crate) fn name(&self, number: u32) -> Option<&CStr> {
        Some(&self.names[self.numbers.iter().position(|stack| stack[0] == number)?])
    }

    pub(crate) fn solve(
        self: &Arc<Self>,
        recipe: &Recipe,
        seed: u64,
        from: Option<&Solved>,
        pins: &[WfclabPin],
        watch: &Watch,
    ) -> Result<Solved, Error> {
        if from.is_some_and(|from| !Arc::ptr_eq(&from.model, self)) {
            return Err(Error::new("the map to edit is of another model"));
        }
        watch.note(0.0);
        let solve = |request: Request<Name>| {
            let request = from.iter().fold(request.seed(seed), |it, from| it.editing(&from.map));
            let job = self.opened.generator.job(&self.pinned(request, pins)?)?;
            let cells = job.problem().grid().cells() as f64;
            let on_progress = |decided| watch.note(decided as f64 / cells);
            job.map(job.run(Hooks::default().cancel(&watch.cancel).on_progress(&on_progress))?)
        };
        let map = within(self.files.as_ref(), || self.opened.solve(recipe, solve))?;
        watch.note(1.0);
        Ok(Solved { model: Arc::clone(self), map })
    }

    fn pinned(
        &self,
        mut request: Request<Name>,
        pins: &[WfclabPin],
    ) -> Result<Request<Name>, Error> {
        let (values, mut sets) = (self.opened.generator.ruleset().values(), HashMap::new());
        for (index, &WfclabPin { x, y, z, layer, number }) in pins.iter().enumerate() {
            let place = |error: Error| error.at(format!("pin {index}"));
            self.check_layer(layer as usize).map_err(place)?;
            let set = sets.entry((layer, number)).or_insert_with(|| {
                let holders =
                    values.iter().zip(&self.numbers).filter(|(_, it)| it[layer as usize] == number);
                let names = Vec::from_iter(holders.map(|(name, _)| name.clone()));
                (!names.is_empty()).then(|| Set::of(names))
            });
            let unknown =
                || place(Error::new(format!("the model has no tile {number} in layer {layer}")));
            request =
                request.allow([x, y, z].map(|it| it as usize), set.clone().ok_or_else(unknown)?);
        }
        Ok(request)
    }
}

impl Solved {
    pub(crate) fn shape(&self) -> WfclabShape {
        let [width, height, depth] = self.map.size().map(|side| side as u32);
        let drawn = self.model.opened.generator.drawn(&self.map);
        let pixels = drawn.and_then(|(model, output)| model.picture_size(output.grid()));
        let ([picture_width, picture_height], layers) =
            (pixels.unwrap_or_default(), self.model.layers() as u32);
        WfclabShape { width, height, depth, layers, picture_width, picture_height }
    }

    pub(crate) fn tiles(&self, layer: usize) -> Result<Vec<u32>, Error> {
        let Model { numbers, places, .. } = &*self.model;
        self.model.check_layer(layer)?;
        Ok(self.map.as_slice().iter().map(|name| numbers[places[name]][layer]).collect())
    }

    pub(crate) fn pixels(&self) -> Result<Vec<u8>, Error> {
        Ok(self.model.opened.generator.picture(&self.map)?.into_raw())
    }

    pub(crate) fn save(&self, path: &Path) -> Result<(), Error> {
        within(self.model.files.as_ref(), || self.model.opened.generator.save(&self.map, path))
    }
}
