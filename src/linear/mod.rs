//! Linear algebra on the kernels. Nothing here knows a monomial.
//!
//! A monic row is stored as a *rule*: its lead equals its stored tail, which is the true tail negated. Reducing
//! by a rule then only adds.
//!
//! The code is generic over the kernel, and is reached through trait objects that take [`Scalars`]. So it is compiled
//! once for all tuned kernels, and once more for each field's generic kernel.

mod bit_queue;
mod codec;
pub(crate) mod elimination;
mod gauss_jordan;
mod generic_kernel;
pub(crate) mod krylov;
mod matrix;
mod mill;
mod panel;

pub(crate) use bit_queue::BitQueue;
pub(crate) use codec::{Codec, Scalars};
pub use gauss_jordan::DenseMatrix;
pub(crate) use gauss_jordan::table;
pub(crate) use matrix::{Band, Block, BlockIndex, Chunk, Matrix, NO_LEAD, Row, RowIndex, Tail};
pub use mill::LinDepMill;
use panel::Panel;
