//! What surrounds one call of the library: its options, its observer, and its statistics.

mod decision;
pub mod observe;
mod options;
mod session;
mod statistics;
pub mod strategy;

pub use options::{Algorithm, Options};
pub(crate) use session::{SHOWN, Session};
pub use statistics::{Certainty, Statistics};
