//! The top floor: telling an input's kind, its settings, the built-in samples, and the model that
//! comes of them.

mod draft;
pub(crate) mod entry;
pub(crate) mod in_memory;
pub(crate) mod input;
mod load;
pub(crate) mod model;
mod numbers;
mod readers;
pub mod samples;
mod samples_xml;
pub(crate) mod settings;
pub(crate) mod upload;
