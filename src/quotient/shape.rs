//! The shape lemma: a quotient ring as the polynomials in one of its elements, modulo a minimal polynomial.
//!
//! For a linear form ℓ on the ring, the series Σ ℓ(tⁱv)/xⁱ⁺¹ is a fraction whose denominator is the minimal
//! polynomial f of t. If v = g(t), its numerator is g times that for v = 1, modulo f.

use super::Algebra;
use crate::basis::observe::Phase;
use crate::control::Result;
use crate::field::Domain;
use crate::field::codec::{Codec, with_codec};
use crate::linear::Krylov;
use crate::order::{AnyOrder, ErasedOrder};
use crate::polynomial::Indexed;
use crate::univariate::{Modulus, UnivariateRing};
use std::collections::HashMap;
use std::rc::Rc;

/// Below this degree a mill is faster than a Krylov sequence.
const KRYLOV_DEGREE: usize = 48;

/// The ring is K\[t\]/(`minimal`), and each variable is a polynomial in t.
pub(crate) struct Shape<E> {
    pub minimal: Vec<E>,
    pub coordinates: Vec<Vec<E>>,
}

impl<D: Domain> Algebra<D> {
    pub fn univariate(&self) -> UnivariateRing<D> {
        UnivariateRing::new(self.field.clone()).budget(self.session.budget().clone())
    }

    /// The reduced basis in another order: from the shape where that is the lex basis, else by FGLM.
    pub fn change_order(
        &self,
        order: &ErasedOrder,
        generators: Option<&Indexed<D::Element>>,
    ) -> Result<Indexed<D::Element>> {
        let last = self.variables().saturating_sub(1);
        let is_lex = *order == ErasedOrder::Builtin(AnyOrder::Lex) && self.degree() >= KRYLOV_DEGREE;
        let Some(shape) = (if is_lex { self.shape_by_krylov(&self.variable(last), generators)? } else { None }) else {
            return self.fglm(order);
        };
        let power = |variable: usize, exponent: usize| {
            (0..=last).map(|v| if v == variable { exponent as u32 } else { 0 }).collect()
        };
        let leads = (0..last).rev().map(|variable| power(variable, 1));
        let monomials: Vec<Vec<u32>> = (0..=self.degree()).map(|exponent| power(last, exponent)).chain(leads).collect();
        let mut rows: Vec<Vec<(u32, D::Element)>> = vec![(0..).zip(shape.minimal).collect()];
        for (lead, coordinate) in (self.degree() as u32 + 1..).zip(shape.coordinates[..last].iter().rev()) {
            rows.push(
                (0..)
                    .zip(coordinate.iter().map(|c| self.field.negative(c)))
                    .chain([(lead, self.field.one_element())])
                    .collect(),
            );
        }
        rows.iter_mut().for_each(|terms| terms.retain(|term| !self.field.vanishes(&term.1)));
        Ok(Indexed::sorted(self.variables(), order, &monomials, rows))
    }

    /// The ring as polynomials in `element`, or `None` if its powers do not span the ring.
    pub fn shape(
        &self,
        element: &Indexed<D::Element>,
        generators: Option<&Indexed<D::Element>>,
    ) -> Result<Option<Shape<D::Element>>> {
        self.shape_by_krylov(element, generators)?.map_or_else(|| self.shape_by_mill(element), |shape| Ok(Some(shape)))
    }

    /// The shape, unless there is none, the ring is small, or the random forms were unlucky.
    ///
    /// It is proved right by substitution into `generators`. Only a lift, which confirms its result, gives none.
    pub fn shape_by_krylov(
        &self,
        element: &Indexed<D::Element>,
        generators: Option<&Indexed<D::Element>>,
    ) -> Result<Option<Shape<D::Element>>> {
        let Some((minimal, numerators)) = self.series_numerators(element)? else { return Ok(None) };
        let ring = self.univariate();
        let Some(inverse) = ring.inverse_modulo(&numerators[0], &minimal)? else { return Ok(None) };
        let modulus = Modulus::new(&ring, &minimal);
        let coordinates: Vec<Vec<D::Element>> =
            numerators[1..].iter().map(|numerator| modulus.multiply(numerator, &inverse)).collect();
        if let Some(generators) = generators {
            // The substitution then maps the ring onto K[t]/(f), which has the same dimension.
            let mut values =
                Substitution { ring: &ring, modulus: &modulus, coordinates: &coordinates, known: HashMap::new() };
            let vanish = self.evaluate(&mut values, generators)?.iter().all(Vec::is_empty);
            if !vanish || self.evaluate(&mut values, element)? != [ring.monomial(1)] {
                return Ok(None);
            }
        }
        Ok(Some(Shape { minimal, coordinates }))
    }

    /// A minimal polynomial of full degree, and the numerators of the series of 1 and of each variable.
    #[allow(clippy::type_complexity, reason = "a polynomial, and a list of them")]
    fn series_numerators(
        &self,
        element: &Indexed<D::Element>,
    ) -> Result<Option<(Vec<D::Element>, Vec<Vec<D::Element>>)>> {
        let (size, ring, session) = (self.degree(), self.univariate(), &self.session);
        if size < KRYLOV_DEGREE || self.field.as_finite().is_none() {
            return Ok(None);
        }
        let (matrix, vectors) = (self.multiplication(element)?, self.one_and_variables()?);
        let step = |done: usize, total: usize| session.step(Phase::ChangeOfOrder, done, total);
        let krylov = Krylov {
            size,
            column: &|index| matrix.get(index),
            vectors: &vectors,
            budget: session.budget(),
            threads: session.threads(),
            step: &step,
        };
        with_codec!(&self.field, session.options.kernel, |codec| {
            let Some(sequences) = krylov.sequences(&self.field, &codec, &mut session.rng(0))? else { return Ok(None) };
            for form in 0..sequences.side {
                let terms = sequences.entry(form, 2 * size, &|| session.budget().check())?;
                let minimal = ring.recurrence(&codec.decode_all(&terms[0]))?;
                if minimal.len() == size + 1 {
                    let numerator = |vector: usize| {
                        let mut reversed = codec.decode_all(&terms[vector][..terms[vector].len() / 2]);
                        reversed.reverse();
                        session
                            .budget()
                            .check()
                            .map(|()| ring.multiply(&minimal, &reversed).get(size..).unwrap_or_default().to_vec())
                    };
                    let numerators = (0..vectors.len()).map(numerator).collect::<Result<_>>()?;
                    return Ok(Some((minimal, numerators)));
                }
            }
            Ok(None)
        })
    }

    fn evaluate(
        &self,
        values: &mut Substitution<D>,
        polynomials: &Indexed<D::Element>,
    ) -> Result<Vec<Vec<D::Element>>> {
        let mut sums = Vec::new();
        for row in &polynomials.rows {
            let mut sum = vec![self.field.zero_element(); self.degree()];
            for (index, coefficient) in row.terms() {
                self.session.budget().check()?;
                let value = values.of(polynomials.monomial(index));
                self.field.add_multiple(&mut sum[..value.len()], &value, coefficient);
            }
            sums.push(values.ring.trim(sum));
        }
        Ok(sums)
    }
}

/// The values of monomials at the coordinates of a shape.
struct Substitution<'a, D: Domain> {
    ring: &'a UnivariateRing<D>,
    modulus: &'a Modulus<'a, D>,
    coordinates: &'a [Vec<D::Element>],
    known: HashMap<Vec<u32>, Rc<[D::Element]>>,
}

impl<D: Domain> Substitution<'_, D> {
    fn of(&mut self, monomial: &[u32]) -> Rc<[D::Element]> {
        if let Some(value) = self.known.get(monomial) {
            return value.clone();
        }
        let used: Vec<usize> = (0..monomial.len()).filter(|&variable| monomial[variable] > 0).collect();
        // Split into two halves: of the variables, or else of the one exponent.
        let half: Vec<u32> = match used[..] {
            [] => return self.ring.one().into(),
            [variable] if monomial[variable] == 1 => return self.coordinates[variable][..].into(),
            [_] => monomial.iter().map(|exponent| exponent / 2).collect(),
            _ => (0..monomial.len())
                .map(|variable| if variable < used[used.len() / 2] { monomial[variable] } else { 0 })
                .collect(),
        };
        let rest: Vec<u32> = monomial.iter().zip(&half).map(|(whole, half)| whole - half).collect();
        let value: Rc<[D::Element]> = self.modulus.multiply(&self.of(&half), &self.of(&rest)).into();
        self.known.insert(monomial.to_vec(), value.clone());
        value
    }
}
