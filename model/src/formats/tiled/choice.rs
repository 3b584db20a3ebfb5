//! What a user says of a map's layers and holes.

/// Each field is the setting of its name.
#[derive(Clone, Copy)]
pub(crate) struct Choice<'a> {
    pub(crate) layers: Option<&'a str>,
    pub(crate) objects: Option<&'a str>,
    pub(crate) pin_layers: Option<&'a str>,
    pub(crate) holes: Option<&'a str>,
    pub(crate) fill: bool,
}
