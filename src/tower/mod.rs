//! The infinite fields that are built on polynomials, and one type for every field. Users find them in
//! [`field`](crate::field).

mod any;
mod function_roots;
mod functions;
mod line;
mod number_field;
mod view;

pub use any::{AnyElement, AnyField};
pub(crate) use any::{Kind, Value};
pub use functions::{FunctionField, RationalFunction};
pub use line::field_line;
pub(crate) use view::{AnyView, Enlarged};
