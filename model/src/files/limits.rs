//! What the readers and renderers refuse, before they allocate for it.
//!
//! See also [`Rules::MAX_PATTERNS`](crate::Rules::MAX_PATTERNS) and
//! [`Grid::MAX_CELLS`](crate::Grid::MAX_CELLS).

/// The size of a rule file, or of a sample's or a tile's picture file.
pub const INPUT_FILE_BYTES: u64 = 64 << 20;

/// The size of a `samples.xml` or a tile-set file.
pub const XML_FILE_BYTES: u64 = 16 << 20;

/// The size of a pins file, or of an output that is read back.
pub const OUTPUT_FILE_BYTES: u64 = 512 << 20;

/// The pixels of a sample or a tile: 4,096 squared.
pub const SAMPLE_PIXELS: u64 = 1 << 24;

/// The pixels of all the patterns of a model together.
pub const PATTERN_PIXELS: u64 = 1 << 26;

/// The pixels of a flat output that is written as a PNG file: 131,072 squared.
pub const PNG_PIXELS: u64 = 1 << 34;

/// The pixels of an output that is held in memory, drawn or read back: 16,384 squared.
pub const OUTPUT_PIXELS: u64 = 1 << 28;

/// The side of an overlapping model's patterns.
pub const N: usize = crate::learn::MAX_N;

/// The pixels of all the N×N squares of a sample together: its area times N squared.
pub const WINDOW_PIXELS: u64 = crate::learn::SQUARE_VALUES;

/// How deep XML elements nest.
pub const XML_DEPTH: usize = 32;

/// The attributes of one XML element.
pub const XML_ATTRIBUTES: usize = 256;

/// The elements, comments and runs of text in one XML file.
pub const XML_NODES: u32 = 1 << 20;

/// The tiles of a folder or of a hybrid model, variants included. Their edges are compared in pairs.
pub const MATCHED_TILES: usize = 4096;

/// The size of a socket set's file, or of a tile's `.vox` file.
pub const SOCKET_FILE_BYTES: u64 = 16 << 20;

/// The side of a 3D tile, in voxels.
pub const TILE_VOXELS: usize = 32;

/// The voxels of all the patterns of a socket set together, filled or not.
pub const PATTERN_VOXELS: usize = 1 << 26;

/// The voxels of a `.vox` output, filled or not: about 645 cubed.
pub const OUTPUT_VOXELS: usize = 1 << 28;

/// How deep the brackets of a JSON file nest.
pub const JSON_DEPTH: usize = 64;

/// The constraints of a rule file.
pub const CONSTRAINTS: usize = 10_000;

/// The side of a heat map's patterns.
pub const HEAT_MAP_N: usize = 8;

/// The pixels of a sample that a heat map is drawn for: 2,048 squared.
pub const HEAT_MAP_PIXELS: u64 = 1 << 22;

/// The size of a level's file, of a Tiled tile set or of a map that is read back.
pub const LEVEL_FILE_BYTES: u64 = XML_FILE_BYTES;

/// The tiles of all the layers of a Tiled map together, or the voxels of a `.vox` example.
pub const LEVEL_CELLS: usize = 1 << 24;
