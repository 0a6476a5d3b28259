//! Whether the inputs of a [`System`] determine its outputs.

use super::System;
use crate::control::{Error, Result};
use crate::field::Domain;
use crate::solver::Backend;
use crate::structure::Rule;

/// The answer of [`System::determined`]. It is never a guess. Variables are given by their indices.
///
/// ```
/// use escalier::{System, Verdict, prelude::*};
///
/// let mut system = System::<Fp<101>>::new();
/// system.parse("y^2 = x")?;
/// assert!(matches!(system.determined(&[0], &[1])?, Verdict::NotDetermined { .. }));
/// # Ok::<(), escalier::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict<E> {
    /// Any two points in the field that agree on the inputs agree on the outputs.
    #[non_exhaustive]
    Determined {
        /// For each output, what has shown that.
        rules: Vec<Rule>,
    },
    /// Two points show otherwise. Both were checked in every equation.
    #[non_exhaustive]
    NotDetermined {
        /// They agree on the inputs, and not on the outputs.
        points: [Vec<E>; 2],
        /// The variables in which they differ. The first is where the freedom seems to begin.
        differing: Vec<usize>,
    },
    /// Neither was shown.
    #[non_exhaustive]
    Undecided {
        /// The outputs that may not be determined.
        outputs: Vec<usize>,
        /// All such variables.
        variables: Vec<usize>,
    },
}

impl<D: Domain> System<D> {
    /// Whether any two points in the field that agree on the `inputs` agree on the `outputs`.
    ///
    /// # Errors
    ///
    /// [`Error::UnsupportedField`] unless the field is finite, [`Error::InvalidArgument`] if there is no such variable,
    /// and [`Error::Stopped`].
    ///
    /// ```
    /// use escalier::{System, Verdict, prelude::*};
    ///
    /// let mut system = System::<Fp<101>>::new();
    /// system.parse("x = y^2")?;
    /// assert!(matches!(system.determined(&[1], &[0])?, Verdict::Determined { .. }));
    /// assert!(matches!(system.determined(&[0], &[1])?, Verdict::NotDetermined { .. }));
    /// # Ok::<(), escalier::Error>(())
    /// ```
    pub fn determined(&self, inputs: &[usize], outputs: &[usize]) -> Result<Verdict<D::Element>> {
        let count = self.names.len();
        if let Some(missing) = inputs.iter().chain(outputs).find(|&&variable| variable >= count) {
            return Err(Error::InvalidArgument(format!("there is no variable number {missing}")));
        }
        let narrow = |list: &[usize]| -> Vec<u32> { list.iter().map(|&variable| variable as u32).collect() };
        self.ask(|session| {
            let backend = Backend::new(self.field());
            let circuit = backend.import_circuit(&self.circuit());
            let (finding, points) = backend.solver.determined(circuit, &narrow(inputs), &narrow(outputs), session)?;
            if let Ok(points) = <[Vec<D::Element>; 2]>::try_from(backend.export_vectors(&points)) {
                self.check(&points[0], session)?;
                self.check(&points[1], session)?;
                let differs = |&variable: &usize| points[0][variable] != points[1][variable];
                if inputs.iter().any(differs) || !outputs.iter().any(differs) {
                    return Err(Error::CheckFailed("two points prove nothing".into()));
                }
                let mut differing: Vec<usize> = (0..count).filter(differs).collect();
                differing.sort_by_key(|&variable| finding.ranks[variable]);
                return Ok(Verdict::NotDetermined { points, differing });
            }
            let is_open = |&variable: &usize| finding.rules[variable].is_none();
            Ok(match outputs.iter().map(|&output| finding.rules[output]).collect() {
                Some(rules) => Verdict::Determined { rules },
                None => Verdict::Undecided {
                    outputs: outputs.iter().copied().filter(is_open).collect(),
                    variables: (0..count).filter(is_open).collect(),
                },
            })
        })
    }
}
