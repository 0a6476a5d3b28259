//! Gröbner bases as users see them, and the algorithms that they call by name.

mod buchberger;
mod f4;
mod groebner;
mod partial;
mod signature;
mod trace;

pub use buchberger::Buchberger;
pub use f4::F4;
pub use groebner::GroebnerBasis;
pub use partial::{Interrupted, TruncatedBasis};
pub use signature::SignatureBased;
pub use trace::Trace;
