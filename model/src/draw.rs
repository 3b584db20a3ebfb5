//! From outputs to pictures and files. Most of it is methods of [`Model`](crate::input::Model).

pub use crate::formats::pictures::png::{Png, encode_png};
pub use crate::opening::model::outputs::Format;
