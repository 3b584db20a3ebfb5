//! What users can rely on, through the public API. No test here pins a particular picture.

mod conformance;
