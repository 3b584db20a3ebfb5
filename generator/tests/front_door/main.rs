//! What a game can rely on.

mod cancelling;
mod character;
mod checking;
mod constraints;
mod editing;
mod following;
mod guessing;
mod known_outputs;
mod maps;
mod names;
mod spy;
mod steps;
mod stored;
mod support;
mod worlds;
