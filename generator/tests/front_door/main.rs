//! What a game can rely on.

mod known_outputs;
mod maps;
mod steps;
mod stored;
mod support;
