//! The fields that are built on other fields. Users find them in [`field`](crate::field).

mod any;
mod simple;

pub(crate) use any::Kind;
pub use any::{AnyElement, AnyField};
pub use simple::{Extension, ExtensionField, ExtensionModulus};
