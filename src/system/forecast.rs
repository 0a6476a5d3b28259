//! What solving a [`System`] would take.

use super::System;
use crate::control::{Result, show_count};
use crate::field::Domain;
use crate::run::observe::Route;
use crate::solver::Backend;
use std::fmt;

/// The route that [`System::solve`] would take on the hardest part of a system, and what it would cost.
///
/// The figures are doubles, as those of a full cipher fit no integer. They follow from the shape of the equations
/// alone, and later releases may estimate otherwise.
///
/// ```
/// use escalier::{System, prelude::*};
///
/// let mut system = System::<Fp<101>>::new();
/// system.parse("y = (x + 1)^3, y^3 = x")?;
/// assert_eq!(system.forecast()?.degree, 9.0);
/// # Ok::<(), escalier::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Forecast {
    /// The route.
    pub route: Route,
    /// The names of the variables from which all others follow. Empty also if no such few were found.
    pub free_variables: Vec<String>,
    /// The solutions over the algebraic closure. It is a bound, which general constants usually reach.
    pub degree: f64,
    /// The order of the time, in products in the field.
    pub operations: f64,
    /// The order of the memory.
    pub bytes: f64,
}

/// A line for each figure.
impl fmt::Display for Forecast {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let order = |count: f64| match count.max(1.0).log2() {
            bits if bits.is_finite() => format!("2^{bits:.0}"),
            _ => show_count(count),
        };
        let free = if self.free_variables.is_empty() { "none".into() } else { self.free_variables.join(",") };
        writeln!(f, "route: {}", self.route)?;
        writeln!(f, "free variables: {free}")?;
        writeln!(f, "expected degree: {}", show_count(self.degree))?;
        writeln!(f, "time: about {} field operations", order(self.operations))?;
        write!(f, "memory: about {} bytes", order(self.bytes))
    }
}

impl<D: Domain> System<D> {
    /// Plans without solving, so it is quick for any number of rounds.
    ///
    /// ```
    /// use escalier::{System, observe::Route, prelude::*};
    ///
    /// let mut system = System::<Fp<1_000_000_007>>::new();
    /// system.parse("y = (x + 1)^5, z = (x + y + 2)^5, (x + y + z)^5 + z = 3")?;
    /// let forecast = system.forecast()?;
    /// assert_eq!((forecast.route, forecast.degree), (Route::Norms, 125.0));
    /// # Ok::<(), escalier::Error>(())
    /// ```
    pub fn forecast(&self) -> Result<Forecast> {
        let backend = Backend::new(self.field());
        let circuit = backend.import_circuit(&self.circuit());
        let estimate = self.ask(|session| backend.solver.forecast(circuit, session))?;
        Ok(Forecast {
            route: estimate.route,
            free_variables: estimate.free.iter().map(|&variable| self.names[variable as usize].clone()).collect(),
            degree: estimate.degree.round(),
            operations: estimate.cost + estimate.cost_of_roots,
            bytes: estimate.bytes,
        })
    }
}
