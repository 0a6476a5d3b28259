//! The algorithms as textbooks state them: short, slow, and the oracles of the tuned ones.
//!
//! They work on [`Polynomial`](crate::Polynomial)s in the ring's own field, order and monomials, and are exact.
//! All fail with [`Error::RingMismatch`](crate::Error::RingMismatch) on polynomials of different rings, and with
//! [`Error::ExponentOverflow`](crate::Error::ExponentOverflow). Those that take options fail as
//! [`F4::run`](crate::F4::run) does, and with [`Error::Limit`](crate::Error::Limit) on a matrix of more than 2^28
//! entries. The single steps take no options, and no budget bounds them.
//!
//! ```
//! use escalier::{prelude::*, textbook};
//!
//! let ring = Ring::<Fp<101>, DegRevLex, 2>::new(["x", "y"]);
//! let system = ring.parse_system("x^2 + x + 1, x*y - x")?;
//! let s = textbook::s_polynomial(&system[0], &system[1])?;
//! assert_eq!(textbook::divide(&s, &system)?.remainder, ring.parse("y - 1")?);
//! assert_eq!(textbook::failing_pair(&system)?, Some((0, 1)));
//! # Ok::<(), escalier::Error>(())
//! ```

mod completion;
mod division;
mod lazard;
mod matrix;

pub(crate) use completion::f4_in;
pub use completion::{buchberger, f4, reduction, symbolic_preprocessing};
pub(crate) use division::divide_within;
pub use division::{Division, divide, failing_pair, interreduce, s_half, s_polynomial, top_reduce};
pub use lazard::lazard;
pub(crate) use lazard::lazard_in;
pub use matrix::PolynomialMatrix;
