//! How the solutions of an ideal that has finitely many are found.

use super::basis::Graded;
use super::conversion::WORTH_A_SEQUENCE;
use super::thresholds::{FINITE_FIELD_FORMS, FORMS, KRYLOV_DEGREE, MAX_FORM_BITS};
use super::way::Described;
use super::{Conversion, Planner, Solved, Variety};
use crate::control::{Error, Result, Rng};
use crate::convert::{Algebra, ReducedBasis, Shape};
use crate::field::{Domain, Finite, characteristic};
use crate::order::ErasedOrder;
use crate::polynomial::Indexed;
use crate::run::observe::Route;
use crate::solve::radical::{cut, radical};
use crate::solve::{Point, Representation, points};

/// A radical ideal, and its shape in the last variable if that was found on the way.
pub(super) struct Radical<D: Domain> {
    pub basis: ReducedBasis<D>,
    pub shape: Option<Shape<D::Element>>,
}

/// The coefficients of a linear form, and the shape in it.
type Separation<E> = (Vec<i64>, Shape<E>);

type Represented<E> = (Vec<i64>, bool, Indexed<E>);

pub(crate) fn infinitely_many(dimension: usize) -> Error {
    Error::PositiveDimension { dimension, is_lower_bound: false }
}

fn no_form() -> Error {
    Error::CheckFailed("no linear form separates the solutions".into())
}

impl<D: Domain> Planner<'_, D> {
    /// Whether solutions go through a parametrisation over the derivative. That needs the characteristic 0.
    pub(super) fn is_parametrized(&self) -> bool {
        characteristic(self.field).is_some_and(|prime| prime.is_zero())
    }

    /// Whether radicals commute with taking images. In characteristic p, a point of degree p or more may be
    /// inseparable: its images are multiple, though it is not.
    pub(super) fn is_separable(&self, variety: &Variety<D>) -> Result<bool> {
        let degree = Algebra::new(&variety.basis, self.session)?.degree();
        Ok(characteristic(self.field).is_some_and(|prime| prime.is_zero() || prime > degree.into()))
    }

    /// The solutions with coordinates in the field, in any order.
    pub fn points(&self, variety: &Variety<D>) -> Result<Vec<Point<D>>> {
        if variety.basis.supports().is_unit() {
            return Ok(Vec::new());
        }
        if self.is_parametrized() {
            return match self.solve_by_parametrization(&variety.generators, &|| Ok(variety.share().into()))? {
                Solved::Finite { points, .. } => Ok(points),
                Solved::Infinite(dimension) => Err(infinitely_many(dimension)),
            };
        }
        let algebra = Algebra::new(&variety.basis, self.session)?;
        if self.is_worth_a_sequence(&algebra) {
            self.session.decide(Route::Krylov, WORTH_A_SEQUENCE);
            let last = algebra.variable(algebra.variables() - 1);
            if let Some(shape) = algebra.shape_by_krylov(&last, Some(&variety.generators))? {
                return points::of_shape(&algebra, &shape);
            }
        }
        self.session.decide(Route::Fglm, "a lex basis is triangular");
        let lex = match self.field.as_tower() {
            Some(_) => self.way.convert(self, variety, &ErasedOrder::LEX, Conversion::Fglm)?,
            None => algebra.fglm(&ErasedOrder::LEX)?,
        };
        self.session.decide(Route::BackSubstitution, "it finds the points of any lex basis");
        points::of_lex_basis(&algebra, &lex)
    }

    /// The basis of the radical.
    pub fn radical(&self, variety: &Variety<D>) -> Result<Indexed<D::Element>> {
        Algebra::new(&variety.basis, self.session)?;
        self.way.radical(self, variety)
    }

    /// The number of distinct solutions over the algebraic closure.
    pub fn count_solutions(&self, variety: &Variety<D>) -> Result<usize> {
        Algebra::new(&variety.basis, self.session)?;
        self.way.count_solutions(self, variety)
    }

    /// One prime shows the dimension, and only a parametrisation is lifted.
    pub(super) fn solve_by_parametrization(
        &self,
        system: &Indexed<D::Element>,
        graded: Graded<D>,
    ) -> Result<Solved<D::Element>> {
        self.session.decide(Route::Parametrization, "its fractions are far shorter than those of a lex basis");
        Ok(match self.way.representation_over_derivative(self, system, graded)? {
            Described::Empty => Solved::INCONSISTENT,
            Described::Finite(representation) => {
                Solved::among(representation.points(self.field, self.session)?, representation.minimal.len() - 1)
            }
            Described::Infinite(dimension) => Solved::Infinite(dimension),
        })
    }

    /// In the field itself: a linear form, whether the ideal is radical, and the list of its representation in that
    /// form. `None` if there are no solutions, or infinitely many.
    pub(super) fn learn_representation(&self, variety: &Variety<D>) -> Result<Option<Represented<D::Element>>> {
        let supports = variety.basis.supports();
        if supports.is_unit() || !supports.unbounded_variables().is_empty() {
            return Ok(None);
        }
        let degree = Algebra::new(&variety.basis, self.session)?.degree();
        let radical = self.without_multiplicities(&variety.basis, Some(&variety.generators))?;
        let algebra = Algebra::new(&radical.basis, self.session)?;
        let (form, shape) =
            self.separate(&algebra, radical.shape, FORMS, Some(&radical.basis.polynomials))?.ok_or_else(no_form)?;
        Ok(Some((form, algebra.degree() == degree, Representation::list_over_derivative(&algebra, &shape))))
    }

    /// The list of a representation in `form`, with no radical. It may be wrong, unless it was right on another image.
    pub(super) fn guess_representation(
        &self,
        basis: &ReducedBasis<D>,
        form: &[i64],
    ) -> Result<Option<Indexed<D::Element>>> {
        let algebra = Algebra::new(basis, self.session)?;
        if !self.is_worth_a_sequence(&algebra) {
            return Ok(None);
        }
        let shape = algebra.guess_radical_shape(&algebra.linear_form(form))?;
        Ok(shape.map(|shape| Representation::list_over_derivative(&algebra, &shape)))
    }

    /// Representations that together have each solution of `system` over the algebraic closure once.
    pub fn representations(
        &self,
        system: &Indexed<D::Element>,
        graded: Graded<D>,
    ) -> Result<Vec<Representation<D::Element>>> {
        self.session.decide(Route::Parametrization, "it describes the solutions outside the field too");
        if self.is_parametrized() || (self.field.as_tower().is_some() && self.is_separable(&*graded()?)?) {
            return match self.way.representation_over_derivative(self, system, graded)? {
                Described::Empty => Ok(Vec::new()),
                Described::Finite(representation) => Ok(vec![representation]),
                Described::Infinite(dimension) => Err(infinitely_many(dimension)),
            };
        }
        let variety = graded()?;
        if Algebra::new(&variety.basis, self.session)?.degree() == 0 {
            return Ok(Vec::new());
        }
        let finite = self.field.as_finite();
        let attempts = if finite.is_some() { FINITE_FIELD_FORMS } else { FORMS };
        let radical = self.without_multiplicities(&variety.basis, Some(&variety.generators))?;
        let algebra = Algebra::new(&radical.basis, self.session)?;
        match self.separate(&algebra, radical.shape, attempts, Some(&radical.basis.polynomials))? {
            Some((form, shape)) => Ok(vec![Representation::of_shape(&algebra, algebra.linear_form(&form), shape)]),
            None => self.split_by_random_elements(radical.basis, &finite.ok_or_else(no_form)?),
        }
    }

    /// In a small field no linear form need separate the points. An element that does not may still split them.
    fn split_by_random_elements(
        &self,
        radical: ReducedBasis<D>,
        finite: &Finite<D::Element>,
    ) -> Result<Vec<Representation<D::Element>>> {
        let mut pending = vec![radical];
        let mut found = Vec::new();
        // The elements do not depend on the seed, so neither does the output.
        let mut rng = Rng::new(0);
        while let Some(part) = pending.pop() {
            let algebra = Algebra::new(&part, self.session)?;
            let element = algebra.element((0..algebra.degree()).map(|_| finite.random(&mut rng)).collect());
            if let Some(shape) = self.shape(&algebra, &element, Some(&part.polynomials))? {
                found.push(Representation::of_shape(&algebra, element, shape));
                continue;
            }
            let ring = algebra.univariate();
            let minimal = algebra.minimal_polynomial(&element)?;
            let is_constant = minimal.len() <= 2;
            match ring.roots(&minimal)?.first() {
                Some(root) if !is_constant => {
                    let at_root = vec![self.field.negative(root), self.field.one_element()];
                    for factor in [ring.quotient(&minimal, &at_root), at_root] {
                        pending.push(cut(&algebra, &element, &factor, &|system, order, session| {
                            self.find_basis(system, order, session)
                        })?);
                    }
                }
                _ => pending.push(part),
            }
        }
        Ok(found)
    }

    pub(super) fn radical_in_field(&self, basis: &ReducedBasis<D>) -> Result<ReducedBasis<D>> {
        radical(basis, &|system, order, session| self.find_basis(system, order, session), self.session)
    }

    /// The radical, in the field itself. A square-free shape shows cheaply that the ideal is its own.
    pub(super) fn without_multiplicities(
        &self,
        basis: &ReducedBasis<D>,
        generators: Option<&Indexed<D::Element>>,
    ) -> Result<Radical<D>> {
        let algebra = Algebra::new(basis, self.session)?;
        if algebra.degree() > 0
            && let Some(last) = algebra.variables().checked_sub(1)
            && let Some(shape) = self.shape(&algebra, &algebra.variable(last), generators)?
            && algebra.univariate().square_free_part(&shape.minimal)?.len() == shape.minimal.len()
        {
            return Ok(Radical { basis: basis.share(), shape: Some(shape) });
        }
        Ok(Radical { basis: self.radical_in_field(basis)?, shape: None })
    }

    /// The first of `attempts` linear forms that tells the points of a radical ideal apart. The shape in the last
    /// variable may be `known`.
    pub(super) fn separate(
        &self,
        algebra: &Algebra<D>,
        mut known: Option<Shape<D::Element>>,
        attempts: usize,
        generators: Option<&Indexed<D::Element>>,
    ) -> Result<Option<Separation<D::Element>>> {
        // The forms do not depend on the seed, so neither does the output.
        let mut rng = Rng::new(0);
        for attempt in 0..attempts {
            let form = linear_form(algebra.variables(), attempt, &mut rng);
            if known.is_none() {
                known = self.shape(algebra, &algebra.linear_form(&form), generators)?;
            }
            if let Some(shape) = known {
                return Ok(Some((form, shape)));
            }
        }
        Ok(None)
    }

    /// The ring as polynomials in `element`, or `None` if its powers do not span the ring.
    pub(super) fn shape(
        &self,
        algebra: &Algebra<D>,
        element: &Indexed<D::Element>,
        generators: Option<&Indexed<D::Element>>,
    ) -> Result<Option<Shape<D::Element>>> {
        if self.is_worth_a_sequence(algebra) {
            self.session.decide(Route::Krylov, WORTH_A_SEQUENCE);
            if let Some(shape) = algebra.shape_by_krylov(element, generators)? {
                return Ok(Some(shape));
            }
        }
        algebra.shape_by_mill(element)
    }

    fn is_worth_a_sequence(&self, algebra: &Algebra<D>) -> bool {
        algebra.degree() >= KRYLOV_DEGREE && self.field.as_finite().is_some()
    }
}

/// The last variable, plus random multiples of the others. Those are 0 at first, and grow with each attempt.
fn linear_form(variables: usize, attempt: usize, rng: &mut Rng) -> Vec<i64> {
    let bound = (1i64 << attempt.min(MAX_FORM_BITS)) - 1;
    let mut coefficients: Vec<i64> = (1..variables).map(|_| rng.below(2 * bound as u64 + 1) as i64 - bound).collect();
    coefficients.resize(variables, 1);
    coefficients
}
