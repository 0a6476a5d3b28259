//! From a reduced basis with finitely many solutions to those solutions. The planner chooses among the methods.

pub(crate) mod points;
pub(crate) mod radical;
mod representation;

pub(crate) use representation::Representation;

/// A value for each variable.
pub(crate) type Point<D> = Vec<<D as crate::field::Domain>::Element>;
