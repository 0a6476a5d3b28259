//! The header of a system file, as text.

use crate::polynomial::PolynomialRing;
use crate::tower::field_line;

/// The first two lines of a system file in this ring, if it has a [`field_line`].
pub fn header<R: PolynomialRing>(ring: &R) -> Option<String> {
    Some(format!("{}\n{}\n", ring.names().join(","), field_line(ring.field())?))
}
