//! What a game can rely on.

mod constraints;
mod known_outputs;
mod maps;
mod steps;
mod stored;
mod support;
mod worlds;
