//! 3D tiles whose neighbours follow from a socket on each face.

mod faces;
mod file;
mod net;
pub(crate) mod octants;
mod socket;
mod table;
pub(crate) mod tile;

pub(crate) use file::{SocketSet, read};
