//! Bytes to text, markup, tables and pictures, and back. Nothing here knows of rules.

pub(crate) mod bundle;
pub(crate) mod json;
pub mod limits;
pub(crate) mod paths;
pub(crate) mod picture;
pub(crate) mod read_log;
pub(crate) mod sheet;
pub(crate) mod table;
pub(crate) mod text;
pub(crate) mod whole_file;
pub(crate) mod xml;
