//! MagicaVoxel's `.vox` format, version 150.
//!
//! A file is `VOX `, the version and one `MAIN` chunk. A chunk is a name, the lengths of its
//! content and of its children, and then both. The format's y axis points away from the viewer
//! and ours towards them, so y is reversed on the way in and out, and nothing is mirrored.

pub(crate) mod level;
pub(crate) mod read;
pub(crate) mod write;
