//! Where an `<image>` has its picture: in a file, or inside the element itself.

use std::borrow::Cow;
use std::path::Path;

use base64::prelude::{BASE64_STANDARD, Engine};

use super::node::Node;
use crate::files::{limits, paths};
use crate::{Error, ErrorKind};

/// A path, or a `data:` address that holds the picture.
pub(super) fn address(image: &Node) -> Option<Cow<'_, str>> {
    let inside = || {
        let data = String::from_iter(image.child("data")?.text.split_whitespace());
        let format = image.get("format").unwrap_or("png");
        Some(Cow::from(format!("data:image/{format};base64,{data}")))
    };
    image.get("source").filter(|it| !it.is_empty()).map(Cow::from).or_else(inside)
}

/// The file that an [`address`] names, unless it holds its picture.
pub(super) fn file(address: &str) -> Option<&Path> {
    (!address.starts_with("data:")).then(|| Path::new(address))
}

/// The encoded picture at an [`address`].
pub(super) fn bytes(address: &str) -> Result<Vec<u8>, Error> {
    if let Some(file) = file(address) {
        return paths::read(plain_file(file)?, limits::INPUT_FILE_BYTES);
    }
    let data = address.split_once(";base64,").and_then(|it| BASE64_STANDARD.decode(it.1).ok());
    data.ok_or_else(|| Error::new("the picture inside it is damaged, or is not in base64"))
}

/// A map may name any path, and a pipe there would never end.
pub(super) fn plain_file(path: &Path) -> Result<&Path, Error> {
    match paths::is_file(path) {
        true => Ok(path),
        false => Err(ErrorKind::Io
            .because("there is no such file; put it there, or correct the path")
            .in_file(path)),
    }
}
