//! From outputs to pictures and files. Most of it is methods of [`Model`](crate::input::Model).

mod format;
mod heat_map;
pub(crate) mod page;
pub(crate) mod painter;
mod png;
mod render;
pub(crate) mod resize;
mod sheet;
pub(crate) mod voxels;
pub(crate) mod whole_file;

pub use format::Format;
pub use png::{Png, encode_png};
