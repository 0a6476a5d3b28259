//! Multiplication matrices from the border, and FGLM on a transition matrix, as textbooks state them.

use super::QuotientRing;
use crate::basis::GroebnerBasis;
use crate::control::{Budget, Error, Result};
use crate::convert::QBGenerator;
use crate::convert::fglm::MAX_MILLED;
use crate::field::Domain;
use crate::linear::DenseMatrix;
use crate::monomial::{Exponents, shifted};
use crate::polynomial::{Element, Polynomial, PolynomialRing};
use std::collections::HashMap;

type Vector<R> = Vec<Element<R>>;

impl<R: PolynomialRing> QuotientRing<R> {
    /// For each variable x, the matrix whose column j has the coordinates of x times monomial j of the staircase.
    ///
    /// It climbs the border with no division, in O(n·D³) steps.
    pub fn multiplication_matrices(&self) -> Result<Vec<DenseMatrix<R::Field>>> {
        let session = self.groebner_basis().session();
        let ring = self.groebner_basis().ring();
        let size = self.degree();
        let budget = session.budget();
        if size * size.min(MAX_MILLED + 1) * ring.variable_count() > MAX_MILLED * MAX_MILLED {
            return Err(Error::Limit("the multiplication matrices have at most 2^30 entries".into()));
        }
        let mut forms: HashMap<R::Monomial, Vector<R>> =
            self.staircase().iter().cloned().zip(self.identity(budget)?).collect();
        for g in self.groebner_basis() {
            let tail = self.staircase().iter().map(|monomial| ring.field().negative(&g.coefficient(monomial)));
            forms.insert(g.terms()[0].0.clone(), tail.collect());
        }
        // Any other monomial of the border is x times a smaller one, whose normal form has only smaller monomials.
        for monomial in self.border() {
            budget.check()?;
            let mut quotients = (0..ring.variable_count())
                .filter(|&v| monomial.exponent(v) > 0)
                .map(|v| (v, shifted(&monomial, v, -1)));
            let Some((variable, smaller)) = quotients.find(|quotient| self.position(&quotient.1).is_none()) else {
                continue;
            };
            let mut form = vec![ring.field().zero_element(); size];
            for (stair, factor) in
                self.staircase().iter().zip(&forms[&smaller]).filter(|term| !ring.field().vanishes(term.1))
            {
                ring.field().add_multiple(&mut form, &forms[&shifted(stair, variable, 1)], factor);
            }
            forms.insert(monomial, form);
        }
        let matrix = |variable: usize| {
            budget.reserve(2 * size * size * size_of::<Element<R>>())?;
            let columns = self.staircase().iter().map(|stair| forms[&shifted(stair, variable, 1)].clone()).collect();
            Ok(DenseMatrix::new(ring.field().clone(), size, columns)?.transposed())
        };
        (0..ring.variable_count()).map(matrix).collect()
    }

    /// FGLM on the multiplication matrices, in the ring's own field and O(n·D³) steps.
    ///
    /// Returns the quotient in the order of `target`, and the *transition matrix*, which turns coordinates in our
    /// staircase into coordinates in the new one. `watch` sees that matrix after each new monomial.
    pub fn matricial_fglm<S: PolynomialRing<Field = R::Field>>(
        &self,
        target: &S,
        mut watch: impl FnMut(&S::Monomial, &DenseMatrix<R::Field>),
    ) -> Result<(QuotientRing<S>, DenseMatrix<R::Field>)> {
        let session = self.groebner_basis().session();
        self.groebner_basis().ring().zero().to_ring(target)?;
        let field = target.field();
        let matrices = self.multiplication_matrices()?;
        let mut transition = DenseMatrix::new(field.clone(), self.degree(), self.identity(session.budget())?)?;
        let mut generator = QBGenerator::<S::Order, S::Monomial>::new(target.order().clone(), target.variable_count())?;
        let mut forms = HashMap::<S::Monomial, Vector<R>>::new();
        let mut basis = Vec::<Polynomial<S>>::new();
        while let Some(corner) = generator.smallest_corner() {
            session.budget().check()?;
            let form = match corner.exponents().position(|exponent| exponent > 0) {
                Some(variable) => matrices[variable].apply(&forms[&shifted(&corner, variable, -1)])?,
                None => self.coordinates(&self.groebner_basis().ring().one())?,
            };
            let mut image = transition.apply(&form)?;
            let found = generator.staircase().len();
            if let Some(pivot) = (found..image.len()).find(|&row| !field.vanishes(&image[row])) {
                image.swap(found, pivot);
                transition.pivot(found, pivot, &image);
                watch(&corner, &transition);
                generator.accept(&corner)?;
                forms.insert(corner, form);
            } else {
                let tail = generator.staircase().iter().cloned().zip(image.iter().map(|c| field.negative(c)));
                basis.push(target.polynomial(tail.chain([(corner.clone(), field.one_element())])));
                generator.avoid(&corner)?;
            }
        }
        Ok((GroebnerBasis::of_reduced(target, &basis, &session).quotient_ring()?, transition))
    }

    fn identity(&self, budget: &Budget) -> Result<Vec<Vector<R>>> {
        budget.reserve(self.degree().pow(2) * size_of::<Element<R>>())?;
        let field = self.groebner_basis().ring().field();
        let mut rows = vec![vec![field.zero_element(); self.degree()]; self.degree()];
        for (index, row) in rows.iter_mut().enumerate() {
            row[index] = field.one_element();
        }
        Ok(rows)
    }
}
