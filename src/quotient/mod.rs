//! Quotient rings of zero-dimensional ideals, as users see them.

mod matrices;
mod points;
mod ring;

pub use points::PointIdeal;
pub use ring::QuotientRing;
