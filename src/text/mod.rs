//! Polynomials and system files as text.
//!
//! A system file has the variables, the field and the polynomials. [`SystemFile`] reads one, and [`header`]
//! writes its first two lines.

mod encoding;
mod field_line;
mod file;
mod header;
mod prime_power;
mod r1cs;
pub(crate) mod variables;

pub use crate::tower::field_line;
pub use field_line::FieldVisitor;
pub use file::{HeaderOptions, SystemFile};
pub use header::header;
pub use r1cs::Signals;
pub use variables::names_in;
