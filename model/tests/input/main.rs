//! The readers and renderers, through the public API.

mod also;
mod builtin;
mod edges;
mod hard_sets;
mod levels;
mod limits;
mod mutation;
mod overlapping;
mod pictures;
mod pins;
mod png_bands;
mod rule_files;
mod samples_xml;
mod saved_text;
mod sets;
mod shapes;
mod side_views;
mod sockets;
mod standard;
mod support;
mod tile_sets;
mod tiled;
mod tiled_sets;
mod uploads;
mod verify;
