//! What users can rely on, through the public API. No test here pins a particular picture.

mod batches;
mod conformance;
mod few_patterns;
mod hooks;
mod known_cases;
mod recovery;
mod regions;
mod statistics;
mod support;
mod threads;
