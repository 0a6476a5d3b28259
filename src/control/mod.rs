//! What every layer shares: errors, budgets, randomness and threads.

mod budget;
mod error;
mod helpers;
mod memory;
pub(crate) mod parallel;
mod random;
pub(crate) mod sorting;

pub use budget::{Budget, CancelHandle};
pub(crate) use error::MAX_EXPONENT;
pub use error::{Error, ParseError, Result, Stop};
pub(crate) use memory::Call;
pub use random::Rng;
