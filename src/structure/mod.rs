//! Methods that treat equations as a program. The planner chooses among them.
//!
//! | File | Job |
//! |---|---|
//! | `simplify/` | propagates values, merges equal definitions, substitutes linear equations, solves sums of bits |
//! | `reduction.rs` | cuts away what only defines a variable, and splits the rest into independent parts |
//! | `chain.rs` | finds a sequence in which each equation gives one more variable |
//! | `weights.rs` | foresees the degrees along a chain |
//! | `tower.rs`, `norms.rs` | one polynomial for one free variable |
//! | `two_free.rs` | the same for two, by a resultant |
//! | `spread.rs`, `twins.rs` | which variables the inputs determine: cheap rules, and two copies of a neighbourhood |
//! | `back_substitution.rs`, `one_variable.rs` | from values of the free variables to points |

mod back_substitution;
mod chain;
pub(crate) mod norms;
mod one_variable;
mod reduction;
mod simplify;
mod spread;
mod tower;
mod twins;
pub(crate) mod two_free;
mod weights;

pub(crate) use back_substitution::{BackSubstitution, check_point_count};
pub(crate) use chain::{Chain, ChainFinder, Program};
pub(crate) use one_variable::formal_degree;
pub(crate) use reduction::{Core, Reduction};
pub(crate) use simplify::{Case, Simplified, Simplifier};
pub use spread::Rule;
pub(crate) use spread::Spread;
pub(crate) use twins::{Neighbourhoods, Reach, key_of};
pub(crate) use weights::{Weights, total_degree};
