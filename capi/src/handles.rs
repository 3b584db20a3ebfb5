//! The calls that take handles.

use std::ffi::{c_char, c_int, c_void};
use std::path::{Path, PathBuf};
use std::ptr;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use wfclab_generator::Recipe;
use wfclab_model::internal::InMemory;

use crate::failure::Failure;
use crate::guarded;
use crate::model::{Model, Solved, Watch};
use crate::pointers::{array, fill, needed_text, text};

/// Rules, and what their tiles look like. Any number of threads may solve with one at once.
pub struct WfclabModel;

/// A finished map. It never changes, so threads may share it, and it may outlive its model.
pub struct WfclabMap;

/// Lets other threads follow one solve, and cancel it.
pub struct WfclabWatch;

/// A file in memory.
#[repr(C)]
pub struct WfclabFile {
    /// The path that the other files know it by.
    pub path: *const c_char,
    /// Its contents.
    pub bytes: *const u8,
    /// How many bytes those are.
    pub length: usize,
}

/// A tile for wfclab_state.
#[repr(C)]
pub struct WfclabTile {
    /// Any number that no other tile has.
    pub number: u32,
    /// How likely it is to be chosen, beside the others. It is above 0.
    pub weight: f64,
}

/// Two tiles that may be neighbours.
#[repr(C)]
pub struct WfclabPair {
    /// The number of one.
    pub first: u32,
    /// Where the other lies: 0 is to its right, 1 below it, and 2 over it, which makes the rules 3D.
    pub axis: u32,
    /// The number of the other.
    pub second: u32,
}

/// A tile that a map must hold. Places are counted from 0.
#[repr(C)]
pub struct WfclabPin {
    /// The column.
    pub x: u32,
    /// The row, from the top.
    pub y: u32,
    /// The height, which is 0 in a flat map.
    pub z: u32,
    /// The layer of tiles. The cell's other layers stay free.
    pub layer: u32,
    /// The tile, as wfclab_tiles gives it.
    pub number: u32,
}

/// The size of a map.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct WfclabShape {
    /// Its columns.
    pub width: u32,
    /// Its rows.
    pub height: u32,
    /// Its cells along z, which is 1 for a flat map.
    pub depth: u32,
    /// How many tiles lie in each cell, as the layers of a Tiled map do.
    pub layers: u32,
    /// The width of its picture in pixels, or 0 if that is too large to draw.
    pub picture_width: u32,
    /// The height of its picture.
    pub picture_height: u32,
}

/// What every handle points to, so that one call frees any, and one of the wrong kind is noticed.
enum Handle {
    Model(Arc<Model>),
    Map(Box<Solved>),
    Watch(Watch),
}

impl Handle {
    fn model(&self) -> Option<&Arc<Model>> {
        if let Self::Model(model) = self { Some(model) } else { None }
    }

    fn map(&self) -> Option<&Solved> {
        if let Self::Map(map) = self { Some(map) } else { None }
    }

    fn watch(&self) -> Option<&Watch> {
        if let Self::Watch(watch) = self { Some(watch) } else { None }
    }
}

/// What a handle holds, if it is of the `kind` that is asked for.
///
/// # Safety
///
/// `handle` is null, or came from this library and is not freed for `'a`.
unsafe fn held<'a, H, T>(
    name: &str,
    handle: *const H,
    kind: fn(&Handle) -> Option<&T>,
) -> Result<&'a T, Failure> {
    // SAFETY: every handle that the library gives out is a boxed `Handle`.
    let held = unsafe { array(name, handle.cast::<Handle>(), 1) }?;
    kind(&held[0]).ok_or_else(|| Failure::argument(format!("{name} is a handle of another kind")))
}

/// Runs `make`, and leaves its handle in `result`, or else null.
///
/// # Safety
///
/// `result` is null, or has room for a pointer.
unsafe fn give<H>(result: *mut *mut H, make: impl FnOnce() -> Result<Handle, Failure>) -> c_int {
    guarded(|| {
        // SAFETY: the caller's promise is the same.
        let leave =
            |handle: *mut H| unsafe { fill("the place for the result", result, 1, &[handle]) };
        leave(ptr::null_mut())?;
        leave(Box::into_raw(Box::new(make()?)).cast())
    })
}

/// # Safety
///
/// `recipe` is null, or a text that ends in a zero.
unsafe fn read_recipe(recipe: *const c_char) -> Result<Recipe, Failure> {
    // SAFETY: the caller's promise is the same.
    Ok(unsafe { text("recipe", recipe) }?.unwrap_or_default().parse()?)
}

/// Opens a built-in sample, or any file or folder that wfclab generate takes, and learns its rules.
///
/// If file_count is not 0, those files are copied and stand in for the disk. path then names one of
/// them, or a folder of tiles among them.
///
/// # Safety
///
/// files has file_count items.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wfclab_open(
    path: *const c_char,
    files: *const WfclabFile,
    file_count: usize,
    recipe: *const c_char,
    model: *mut *mut WfclabModel,
) -> c_int {
    // SAFETY: each pointer is null or as the header says, and nothing keeps it past this call.
    unsafe {
        give(model, || {
            let copy = |file: &WfclabFile| {
                let path = PathBuf::from(needed_text("a file's path", file.path)?);
                Ok((path, array("a file's bytes", file.bytes, file.length)?.to_vec()))
            };
            let files = array("files", files, file_count)?.iter().map(copy);
            let files = files.collect::<Result<Vec<_>, Failure>>()?;
            let files = (file_count > 0).then(|| InMemory::new(files));
            let path = Path::new(needed_text("path", path)?);
            Ok(Handle::Model(Model::open(path, files, &read_recipe(recipe)?)?.into()))
        })
    }
}

/// Learns rules from a level of the caller's own tile numbers. depth is 1 for a flat level.
///
/// tiles holds one or more layers, one after another. Each has width * height * depth numbers, row by
/// row and from the lowest z.
///
/// # Safety
///
/// tiles has length items.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wfclab_learn(
    width: u32,
    height: u32,
    depth: u32,
    tiles: *const u32,
    length: usize,
    recipe: *const c_char,
    model: *mut *mut WfclabModel,
) -> c_int {
    let size = [width, height, depth].map(|side| side as usize);
    // SAFETY: each pointer is null or as the header says, and nothing keeps it past this call.
    unsafe {
        give(model, || {
            let learned =
                Model::learn(size, array("tiles", tiles, length)?, &read_recipe(recipe)?)?;
            Ok(Handle::Model(learned.into()))
        })
    }
}

/// Makes rules of some tiles and the pairs of them that may be neighbours.
///
/// # Safety
///
/// tiles has tile_count items, and pairs has pair_count.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wfclab_state(
    tiles: *const WfclabTile,
    tile_count: usize,
    pairs: *const WfclabPair,
    pair_count: usize,
    recipe: *const c_char,
    model: *mut *mut WfclabModel,
) -> c_int {
    // SAFETY: each pointer is null or as the header says, and nothing keeps it past this call.
    unsafe {
        give(model, || {
            let (tiles, pairs) =
                (array("tiles", tiles, tile_count)?, array("pairs", pairs, pair_count)?);
            Ok(Handle::Model(Model::state(tiles, pairs, &read_recipe(recipe)?)?.into()))
        })
    }
}

/// What looked wrong in a model's input, a line each. It is empty if nothing did, or if model is null.
///
/// # Safety
///
/// The text is the model's, and lasts until that is freed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wfclab_warnings(model: *const WfclabModel) -> *const c_char {
    // SAFETY: `model` is null or a live handle.
    unsafe { held("model", model, Handle::model) }.map_or(c"", |it| &it.warnings).as_ptr()
}

/// The name of the tile that wfclab_tiles gives as number, or null if there is none. Use it to tell
/// the tiles of a tile set, which are numbered from 0.
///
/// # Safety
///
/// The text is the model's, and lasts until that is freed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wfclab_name(model: *const WfclabModel, number: u32) -> *const c_char {
    // SAFETY: `model` is null or a live handle.
    let model = unsafe { held("model", model, Handle::model) }.ok();
    model.and_then(|model| model.name(number)).map_or(ptr::null(), |name| name.as_ptr())
}

/// Makes the map that seed names, and waits for it.
///
/// recipe is laid over the one that the model was made with. It may not change how the input is read,
/// and --threads and --strategy stay as they were. With --at=X,Y the map is a window of an endless world.
///
/// from is null, or a map of this model to edit. All of it stays, but for the pins and for the box of
/// --redo=X,Y,WxH. --widen=auto lets the cells around those give way. watch may be null too.
///
/// # Safety
///
/// pins has pin_count items.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wfclab_solve(
    model: *const WfclabModel,
    recipe: *const c_char,
    seed: u64,
    from: *const WfclabMap,
    pins: *const WfclabPin,
    pin_count: usize,
    watch: *const WfclabWatch,
    map: *mut *mut WfclabMap,
) -> c_int {
    // SAFETY: each pointer is null or as the header says, and nothing keeps it past this call.
    unsafe {
        give(map, || {
            let (model, unwatched) = (held("model", model, Handle::model)?, Watch::default());
            let from = (!from.is_null()).then(|| held("from", from, Handle::map)).transpose()?;
            let watch =
                if watch.is_null() { &unwatched } else { held("watch", watch, Handle::watch)? };
            let pins = array("pins", pins, pin_count)?;
            Ok(Handle::Map(model.solve(&read_recipe(recipe)?, seed, from, pins, watch)?.into()))
        })
    }
}

/// Tells the size of a map.
///
/// # Safety
///
/// shape has room for one.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wfclab_shape(map: *const WfclabMap, shape: *mut WfclabShape) -> c_int {
    // SAFETY: each pointer is null or as the header says.
    guarded(|| unsafe { fill("shape", shape, 1, &[held("map", map, Handle::map)?.shape()]) })
}

/// Copies one layer of a map, row by row and from the lowest z. length is width * height * depth.
///
/// The numbers are the input's own: those given to wfclab_learn or wfclab_state, those in a CSV, a
/// Tiled map's gids, the codes of a text level's characters, or the four bytes of a picture's colour
/// in the order red, green, blue and alpha. Tiles that have only names are numbered from 0.
/// The layers of --objects follow the tile layers, and hold 1 where a rectangle covers the cell.
///
/// # Safety
///
/// tiles has room for length items.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wfclab_tiles(
    map: *const WfclabMap,
    layer: u32,
    tiles: *mut u32,
    length: usize,
) -> c_int {
    // SAFETY: each pointer is null or as the header says.
    guarded(|| unsafe {
        fill("tiles", tiles, length, &held("map", map, Handle::map)?.tiles(layer as usize)?)
    })
}

/// Draws a map, row by row, as red, green, blue and alpha. length is 4 * picture_width * picture_height.
///
/// # Safety
///
/// bytes has room for length items.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wfclab_pixels(
    map: *const WfclabMap,
    bytes: *mut u8,
    length: usize,
) -> c_int {
    // SAFETY: each pointer is null or as the header says.
    guarded(|| unsafe { fill("bytes", bytes, length, &held("map", map, Handle::map)?.pixels()?) })
}

/// Writes a map as the extension of path says: .png, .txt, .csv, .tmx, .tmj or .vox. It replaces a file
/// that is there, unless it fails.
///
/// # Safety
///
/// path ends in a zero.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wfclab_save(map: *const WfclabMap, path: *const c_char) -> c_int {
    // SAFETY: each pointer is null or as the header says.
    guarded(|| unsafe {
        Ok(held("map", map, Handle::map)?.save(needed_text("path", path)?.as_ref())?)
    })
}

/// A new watch, to pass to wfclab_solve.
#[unsafe(no_mangle)]
pub extern "C" fn wfclab_watch() -> *mut WfclabWatch {
    Box::into_raw(Box::new(Handle::Watch(Watch::default()))).cast()
}

/// About the share of the cells that are decided, from 0 to 1. It falls when the search starts again.
///
/// # Safety
///
/// watch is not yet freed. For null, the answer is 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wfclab_progress(watch: *const WfclabWatch) -> f64 {
    // SAFETY: `watch` is null or a live handle.
    unsafe { held("watch", watch, Handle::watch) }.map_or(0.0, Watch::progress)
}

/// Stops the solve that has this watch, and any later one that gets it, with WFCLAB_CANCELLED.
///
/// # Safety
///
/// watch is not yet freed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wfclab_cancel(watch: *const WfclabWatch) -> c_int {
    // SAFETY: `watch` is null or a live handle.
    let watch = unsafe { held("watch", watch, Handle::watch) };
    guarded(|| watch.map(|it| it.cancel.store(true, Relaxed)))
}

/// Frees a model, a map or a watch. It does nothing for null.
///
/// # Safety
///
/// The handle came from this library, is freed once, and is in use by no call on any thread.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wfclab_free(handle: *mut c_void) {
    if !handle.is_null() {
        // SAFETY: every handle is a boxed `Handle`, and nothing else has this one now.
        drop(unsafe { Box::from_raw(handle.cast::<Handle>()) });
    }
}
