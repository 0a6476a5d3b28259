//! The infinite fields that are built on polynomials, and one type for every field. Users find them in
//! [`field`](crate::field).

mod any;
mod number_field;
mod view;

pub use any::{AnyElement, AnyField};
pub(crate) use any::{Kind, Value};
pub(crate) use view::AnyView;
