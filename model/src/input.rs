//! From files to rules.
//!
//! An [`Input`] holds one or more entries. Loading an [`Entry`] gives a [`Model`], which poses
//! problems for a solver and draws what comes back.
//!
//! ```
//! use wfclab_model::input::{Input, Picture, Settings};
//!
//! let stripes = Picture::from_fn(4, 4, |x, _| [(x % 2 * 255) as u8, 0, 0, 255].into());
//! let mut settings = Settings::default();
//! settings.n = Some(2);
//! let model = Input::from_picture("stripes", stripes).entry(0)?.load(&settings)?;
//! let problem = model.problem([32, 32, 1], true)?;
//! assert_eq!(problem.rules().patterns(), 4);
//! # Ok::<(), wfclab_model::Error>(())
//! ```

pub use crate::files::limits;
pub use crate::files::picture::{Picture, decode_picture};
pub use crate::formats::pictures::png::{Png, encode_png};
pub use crate::formats::read_back::Reading;
pub use crate::formats::text::grid::TextFormat;
pub use crate::opening::entry::Entry;
pub use crate::opening::input::Input;
pub use crate::opening::model::Model;
pub use crate::opening::samples::{Sample, samples};
pub use crate::opening::settings::{Kind, Settings};
