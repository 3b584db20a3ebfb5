//! What wfclab's other crates build on. It may change in any release.

pub use crate::checker::{Spread, check_around, check_spread};
pub use crate::constraint::{Constraint, Demand, Drawing, Scope, Weight};
pub use crate::declared::pin_edges;
pub use crate::drawn::pin_sites;
#[cfg(feature = "io")]
pub use crate::files::{
    paths::read as read_file,
    read_log::{log_reads, was_read},
    text::{Decoded, decode_text, did_you_mean, tidy},
    whole_file::{Contents, holds, write_whole, write_whole_with},
};
#[cfg(feature = "io")]
pub use crate::formats::tiled::recipe::{any_recipe, recipe_heading, recorded_recipe, shell_word};
pub use crate::guess::Guesses;
pub use crate::guide::{Guide, Place, Sources};
pub use crate::learn::{Example, Examples, HOLE, Tracing, numbered};
pub use crate::legend::Legend;
#[cfg(feature = "io")]
pub use crate::looks::{
    census::{Census, CountedName, CountedValue, percentage},
    sets::Selection,
};
pub use crate::memory::{Aligned, check_memory};
pub use crate::message::{Fault, Message};
#[cfg(feature = "io")]
pub use crate::opening::{
    in_memory::InMemory,
    upload::{Shortfall, Upload},
};
pub use crate::order::{sort_by_key, sort_by_number};
pub use crate::rule_set::RuleSet;
pub use crate::setting::Setting;
pub use crate::shares::{distance, shares};
pub use crate::sketch::Sketch;
#[cfg(feature = "serde")]
pub use crate::stored::RuleSetForm;
pub use crate::wave::{Journal, OpenLog, add_count};

/// Gives a type of options a builder: a method per field, of the same name.
#[doc(hidden)]
#[macro_export]
macro_rules! setters {
    ($type:ty { $($field:ident: $value:ty),* $(,)? }) => {
        impl $type {$(
            #[doc = concat!("Sets `", stringify!($field), "`.")]
            #[must_use]
            pub fn $field(mut self, $field: $value) -> Self {
                self.$field = $field.into();
                self
            }
        )*}
    };
}
