//! What every layer shares: errors, budgets, randomness and threads.

mod budget;
mod error;
pub(crate) mod parallel;
mod random;
pub(crate) mod sorting;

pub use budget::{Budget, CancelHandle};
pub use error::{Error, ParseError, Result, Stop};
pub use random::Rng;
