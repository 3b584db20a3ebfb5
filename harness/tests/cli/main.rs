//! The binary, end to end.

mod against;
mod also;
mod bench;
mod cases;
mod constraints;
mod crossing;
mod editing;
mod faults;
mod formats;
mod games;
mod generate;
#[cfg(target_os = "linux")]
mod hard;
mod help;
mod levels;
mod likeness;
mod machine;
mod messages;
mod outputs;
mod programs;
mod propagation;
mod recipes;
mod records;
mod scaling;
mod scratch;
mod sets;
mod tiled;
mod tiled_objects;
mod view;
