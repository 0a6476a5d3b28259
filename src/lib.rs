//! x
mod control;
mod kernel;
pub mod field;
pub mod order;
pub mod monomial;
mod univariate;
pub use control::*;
pub mod text;
mod polynomial;
mod linear;
