//! Simple extensions. Users find them in [`field`](crate::field).

mod simple;

pub(crate) use simple::MAX_DEGREE;
pub use simple::{Extension, ExtensionField, ExtensionModulus};
