//! What every layer shares: errors, budgets, randomness and threads.

mod budget;
mod error;
mod helpers;
mod indices;
mod memory;
pub(crate) mod parallel;
pub(crate) mod pipeline;
mod random;
pub(crate) mod sorting;

pub use budget::{Budget, CancelHandle};
pub use error::{Error, ParseError, Result, Stop};
pub(crate) use error::{MAX_EXPONENT, expect_count};
pub(crate) use helpers::lock;
pub(crate) use indices::index_type;
pub(crate) use memory::{Call, check_degree_fits, machine_bytes, show_count};
pub use random::Rng;
