//! What the page and the server say to each other. The page's side is `page/protocol.d.ts`.
//!
//! A message either way is the length of a JSON head as four little-endian bytes, the head, and
//! then any bytes that go with it.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};
use wfclab_model::Error;

use crate::marks::Counters;
use crate::{Catalog, Flags, InputFacts, Pin};

pub(crate) const UPLOAD_BYTES: usize = 16 << 20;
pub(crate) const UPLOAD_FILES: usize = 1024;
/// An upload, and room for its head.
pub(crate) const MESSAGE_BYTES: usize = UPLOAD_BYTES + (1 << 20);

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum PageRequest {
    Open {
        source: InputHead,
        flags: Flags,
        pins: Vec<Pin>,
    },
    /// Make up to this many choices, and send what changed.
    Advance(u32),
    /// The picture of a world from this corner on. It is text, since JavaScript rounds large numbers.
    Window([String; 2]),
    /// The patterns left in a cell.
    Cell(usize),
    /// The edges and neighbours of a pattern.
    Sides(usize),
    /// The value at each site of the solved map, and its state.
    Values,
    /// The solver's own time. Ask again until there is one.
    Time,
    Edit(Edit),
    Save(Saved),
}

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Edit {
    Begin(Wish),
    /// Work on at what was begun. Any other edit gives that up.
    Continue,
    Undo,
    Redo,
}

#[derive(Deserialize)]
pub(crate) struct Wish {
    pub(crate) change: Change,
    /// Up to so many rings around the change may follow it. With `None`, as many as are needed.
    pub(crate) widen: Option<usize>,
    /// Whether earlier paint must stay.
    pub(crate) holds: bool,
}

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Change {
    /// The start and the end of a box, along x and along y.
    Roll([[usize; 2]; 2]),
    Paint {
        sites: BTreeSet<usize>,
        value: usize,
    },
    /// The whole map, as the page kept it while the server was away.
    Restore {
        values: Vec<usize>,
        held: BTreeSet<usize>,
    },
}

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum InputHead {
    Sample(usize),
    /// Names and lengths. The contents follow the head, end to end.
    Files(Vec<(String, usize)>),
}

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Saved {
    /// In the format that has this extension.
    Map(String),
    Pins,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Opened<'a> {
    pub(crate) name: &'a str,
    pub(crate) facts: InputFacts,
    pub(crate) pinned: &'a [usize],
    pub(crate) is_sudden: bool,
    pub(crate) command: &'a str,
    pub(crate) pins_file: Option<&'a str>,
    pub(crate) formats: Vec<&'static str>,
    pub(crate) own_format: &'static str,
    pub(crate) grid: [usize; 3],
    pub(crate) sites: [usize; 3],
    pub(crate) picture: [u32; 2],
    pub(crate) pitch: [u32; 2],
    /// The box around each site, unless they lie side by side.
    pub(crate) boxes: Vec<[u32; 4]>,
    pub(crate) outline: Vec<[f64; 2]>,
    /// For a world: whether it goes on along X and along Y.
    pub(crate) endless: Option<[bool; 2]>,
    pub(crate) thumbnail: u32,
    pub(crate) sample: Option<(u32, u32)>,
    pub(crate) names: &'a [String],
    pub(crate) weights: &'a [f64],
    pub(crate) palette: Palette,
}

#[derive(Serialize)]
pub(crate) struct Palette {
    pub(crate) names: Vec<String>,
    pub(crate) weights: Vec<f64>,
    pub(crate) thumbnail: u32,
}

#[derive(Serialize)]
pub(crate) struct Edited<'a> {
    pub(crate) progress: Progress,
    pub(crate) patches: Vec<[u32; 5]>,
    /// A site, and its new value.
    pub(crate) changed: Vec<[usize; 2]>,
    pub(crate) state: MapState<'a>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase", rename_all_fields = "camelCase")]
pub(crate) enum Progress {
    UnderWay,
    /// With the rings around its place that the edit took, and the held sites that it changed.
    Done {
        rings: usize,
        gave_way: usize,
    },
    /// The edit is not made, since it would change these held sites.
    Blocked(BTreeSet<usize>),
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct MapState<'a> {
    pub(crate) edits: usize,
    /// How many edits can be undone, and how many redone.
    pub(crate) history: [usize; 2],
    pub(crate) held: &'a BTreeSet<usize>,
    pub(crate) by_pairs: bool,
}

#[derive(Clone, Copy, Serialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Timing {
    pub(crate) seconds: f64,
    /// Whether `tuned` did some of the work in place of the strategy.
    pub(crate) stood_in: bool,
}

#[derive(Default, Serialize)]
pub(crate) struct Frame {
    pub(crate) steps: u32,
    /// A cell, and the left, top, width and height of its pixels.
    pub(crate) patches: Vec<[u32; 5]>,
    /// A cell, and its revisions, trouble, region and thread.
    pub(crate) marks: Vec<[u32; 5]>,
    pub(crate) touched: Vec<usize>,
    pub(crate) counters: Counters,
    pub(crate) end: Option<End>,
}

#[derive(Clone, Serialize)]
pub(crate) struct End {
    pub(crate) status: &'static str,
    pub(crate) message: Option<String>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct PatternEdge<'a> {
    pub(crate) name: String,
    pub(crate) edge_class: usize,
    pub(crate) neighbours: &'a [u32],
}

pub(crate) fn catalog(catalog: Catalog) -> String {
    let mut json = serde_json::json!(catalog);
    json["uploadBytes"] = UPLOAD_BYTES.into();
    json["uploadFiles"] = UPLOAD_FILES.into();
    json.to_string()
}

/// A reply.
pub(crate) fn pack(head: &impl Serialize, bytes: &[u8]) -> Vec<u8> {
    let head = serde_json::to_string(head).expect("a head's maps have text for keys");
    [&(head.len() as u32).to_le_bytes()[..], head.as_bytes(), bytes].concat()
}

pub(crate) fn unpack(message: &[u8]) -> Result<(PageRequest, &[u8]), Error> {
    let parts = message
        .split_first_chunk()
        .and_then(|(length, rest)| rest.split_at_checked(u32::from_le_bytes(*length) as usize));
    let (head, bytes) = parts.ok_or_else(|| Error::new("the request is cut short"))?;
    let request = serde_json::from_slice(head)
        .map_err(|cause| Error::new(format!("the request is not understood: {cause}")))?;
    Ok((request, bytes))
}
