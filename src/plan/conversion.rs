//! Which change of order.

use super::thresholds::{KRYLOV_DEGREE, WALK_EQUATIONS};
use super::{ASKED_FOR, Planner, Variety};
use crate::control::Result;
use crate::convert::fglm::MAX_MILLED;
use crate::convert::{self, Algebra, ReducedBasis};
use crate::field::{Domain, Rational};
use crate::order::ErasedOrder;
use crate::polynomial::Indexed;
use crate::run::observe::Route;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Conversion {
    /// To lex, over a finite field. It alone may give nothing: the ideal need not be in shape position.
    Krylov,
    Fglm,
    Walk,
    /// From degrevlex.
    HilbertDriven,
}

pub(super) const WORTH_A_SEQUENCE: &str = "the degree is high, and the ideal is probably in shape position";
const TOO_HIGH: &str = "the degree is too high for dense linear algebra";

impl<D: Domain> Planner<'_, D> {
    /// The basis in the order `target`, by a conversion that the user has named.
    pub fn convert(
        &self,
        start: &Variety<D>,
        target: &ErasedOrder,
        conversion: Conversion,
    ) -> Result<Indexed<D::Element>> {
        self.way.convert(self, start, target, self.chosen(conversion, ASKED_FOR))
    }

    pub(super) fn chosen(&self, conversion: Conversion, reason: &str) -> Conversion {
        let route = match conversion {
            Conversion::Krylov => Route::Krylov,
            Conversion::Fglm => Route::Fglm,
            Conversion::Walk => Route::Walk,
            Conversion::HilbertDriven => Route::HilbertDriven,
        };
        self.session.decide(route, reason);
        conversion
    }

    /// For a basis in degrevlex.
    pub(super) fn fastest_conversion(&self, start: &Variety<D>, target: &ErasedOrder) -> Result<Conversion> {
        let supports = start.basis.supports();
        let is_lex = *target == ErasedOrder::LEX;
        if !supports.unbounded_variables().is_empty() {
            return Ok(if is_lex && start.generators.supports.leads().count() == WALK_EQUATIONS {
                self.chosen(Conversion::Walk, "there are infinitely many solutions, and two equations")
            } else {
                self.chosen(Conversion::HilbertDriven, "there are infinitely many solutions")
            });
        }
        let degree = start.basis.outline.hilbert_series(self.session.budget())?.degree();
        let has_staircase = degree <= Rational::from(convert::max_degree(supports.variables));
        let is_high = degree >= Rational::from(KRYLOV_DEGREE);
        Ok(if is_lex && has_staircase && is_high && self.field.as_finite().is_some() {
            self.chosen(Conversion::Krylov, WORTH_A_SEQUENCE)
        } else if has_staircase && degree <= Rational::from(MAX_MILLED) {
            self.chosen(Conversion::Fglm, "there are finitely many solutions")
        } else {
            // A basis may be sparse although its staircase is huge.
            self.chosen(Conversion::HilbertDriven, TOO_HIGH)
        })
    }

    /// Converts in the field itself, by the `first` choice or else by the next best. Tells which it was.
    pub(super) fn convert_somehow(
        &self,
        start: &ReducedBasis<D>,
        generators: Option<&Indexed<D::Element>>,
        target: &ErasedOrder,
        first: Conversion,
    ) -> Result<(Conversion, Indexed<D::Element>)> {
        let mut conversion = first;
        loop {
            if let Some(basis) = self.convert_by(start, generators, target, conversion)? {
                return Ok((conversion, basis));
            }
            conversion = if Algebra::new(start, self.session)?.degree() <= MAX_MILLED {
                self.chosen(Conversion::Fglm, "the Krylov sequence found no shape")
            } else {
                self.chosen(Conversion::HilbertDriven, TOO_HIGH)
            };
        }
    }

    /// Converts in the field itself, by one method alone.
    pub(super) fn convert_by(
        &self,
        start: &ReducedBasis<D>,
        generators: Option<&Indexed<D::Element>>,
        target: &ErasedOrder,
        conversion: Conversion,
    ) -> Result<Option<Indexed<D::Element>>> {
        let session = self.session;
        Ok(match conversion {
            Conversion::Krylov => {
                let algebra = Algebra::new(start, session)?;
                let shape = algebra.shape_by_krylov(&algebra.variable(algebra.variables() - 1), generators)?;
                shape.map(|shape| shape.into_lex_basis(self.field))
            }
            Conversion::Fglm => Some(Algebra::new(start, session)?.fglm(target)?),
            Conversion::Walk => Some(convert::walk(
                start,
                target,
                &|system, order, session| self.find_basis(system, order, session),
                session,
            )?),
            Conversion::HilbertDriven => Some(convert::hilbert_driven(start, target, session)?),
        })
    }
}
