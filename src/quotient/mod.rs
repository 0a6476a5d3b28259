//! Quotient rings of zero-dimensional ideals: staircases, multiplication, and changes of order.

mod algebra;
mod fglm;
mod generator;
mod matrices;
mod points;
mod ring;
mod shape;

pub(crate) use algebra::Algebra;
pub use generator::QBGenerator;
pub use points::PointIdeal;
pub use ring::QuotientRing;
pub(crate) use shape::Shape;
