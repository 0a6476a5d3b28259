//! Factors. Over GF(q), those of degree d are split off by a gcd with x^(q^d) − x, and then from each other at random
//! (Cantor and Zassenhaus, 1981).

use super::{Modulus, UnivariateRing, integers};
use crate::control::sorting::sort_by_key;
use crate::control::{Error, Result, Rng};
use crate::field::{Domain, Finite, Rational, may_be_finite};
use dashu_int::UBig;

/// The highest degree that is factored. The Frobenius map takes its square in memory.
const MAX_FACTORED_DEGREE: usize = 1 << 13;

type Factors<E> = Vec<Vec<E>>;
/// Polynomials, each with a count.
type Counted<E> = Vec<(Vec<E>, usize)>;

/// Raising to the power q modulo a polynomial. It is linear, so the images of the powers of x describe it.
struct Frobenius<'a, D: Domain> {
    ring: &'a UnivariateRing<D>,
    images: Vec<Vec<D::Element>>,
}

impl<'a, D: Domain> Frobenius<'a, D> {
    fn new(ring: &'a UnivariateRing<D>, polynomial: &[D::Element], finite: &Finite<D::Element>) -> Result<Self> {
        let modulus = Modulus::new(ring, polynomial);
        let image = modulus.power(&ring.monomial(1), &finite.size())?;
        let mut images = vec![ring.one()];
        while images.len() + 1 < polynomial.len() {
            ring.budget.check()?;
            images.push(modulus.multiply(&images[images.len() - 1], &image));
        }
        Ok(Self { ring, images })
    }

    fn apply(&self, a: &[D::Element]) -> Vec<D::Element> {
        let mut sum = vec![self.ring.field.zero_element(); self.images.len()];
        for (factor, image) in a.iter().zip(&self.images) {
            self.ring.field.add_multiple(&mut sum, image, factor);
        }
        self.ring.trim(sum)
    }
}

impl<D: Domain> UnivariateRing<D> {
    /// The monic irreducible factors with their multiplicities, by ascending degree. The leading coefficient is left
    /// over. Randomness only affects the time, never the result.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidArgument`] for zero, [`Error::Limit`] above degree 8,192, and [`Error::UnsupportedField`] unless
    /// the field is finite, the rationals or a number field.
    ///
    /// ```
    /// use escalier::{UnivariateRing, field::PrimeField};
    ///
    /// let ring = UnivariateRing::new(PrimeField::new(3)?);
    /// assert_eq!(ring.factor(&[0, 0, 2, 0, 2])?, [(vec![0, 1], 2), (vec![1, 0, 1], 1)]);
    /// # Ok::<(), escalier::Error>(())
    /// ```
    pub fn factor(&self, a: &[D::Element]) -> Result<Counted<D::Element>> {
        let _call = self.enter()?;
        let mut rest = self.monic(a);
        if rest.is_empty() {
            return Err(Error::InvalidArgument("the zero polynomial has no factorisation".into()));
        }
        let mut factors = self.distinct_factors(&rest, false)?;
        sort_by_key(&mut factors, |factor| (factor.len(), self.show(factor, "x")));
        let mut counted = Vec::with_capacity(factors.len());
        for factor in factors {
            let mut multiplicity = 0;
            while let Some((quotient, _)) = self.divide(&rest, &factor).filter(|division| division.1.is_empty()) {
                self.budget.check()?;
                rest = quotient;
                multiplicity += 1;
            }
            counted.push((factor, multiplicity));
        }
        Ok(counted)
    }

    /// Whether a polynomial is irreducible. Constants are not. It takes the fields that [`factor`](Self::factor) does.
    pub fn is_irreducible(&self, a: &[D::Element]) -> Result<bool> {
        let _call = self.enter()?;
        let a = self.monic(a);
        match &self.finite {
            Some(_) if a.len() <= 2 => Ok(a.len() == 2),
            Some(finite) => self.passes_rabins_test(&a, finite),
            None => Ok(!a.is_empty() && self.distinct_factors(&a, false)? == [a]),
        }
    }

    /// For a monic polynomial. If `only_linear`, the other factors may be left out.
    pub(crate) fn distinct_factors(&self, a: &[D::Element], only_linear: bool) -> Result<Factors<D::Element>> {
        if a.len() > MAX_FACTORED_DEGREE + 1 {
            return Err(Error::Limit(format!(
                "a polynomial that is factored has degree at most {MAX_FACTORED_DEGREE}"
            )));
        }
        if let Some(view) = self.field.as_rationals() {
            let square_free: Vec<Rational> = self.square_free_part(a)?.iter().map(view.to).collect();
            let factors = integers::factor(&square_free, &self.budget)?;
            return Ok(factors.into_iter().map(|factor| factor.into_iter().map(view.from).collect()).collect());
        }
        if let Some(tower) = self.field.as_tower() {
            return tower.factors(a, only_linear, &self.budget);
        }
        match &self.finite {
            Some(finite) if const { may_be_finite::<D>() } => self.finite_factors(&self.square_free_part(a)?, finite),
            _ => Err(Error::UnsupportedField("factoring needs a finite field, the rationals or a number field".into())),
        }
    }

    /// For a monic square-free polynomial.
    pub(super) fn finite_factors(&self, a: &[D::Element], finite: &Finite<D::Element>) -> Result<Factors<D::Element>> {
        if a.len() <= 1 {
            return Ok(Vec::new());
        }
        let frobenius = Frobenius::new(self, a, finite)?;
        let mut rng = Rng::new(0);
        let mut factors = Vec::new();
        let mut pending = self.products_by_degree(a, &frobenius)?;
        while let Some((product, degree)) = pending.pop() {
            if product.len() == degree + 1 {
                factors.push(product);
                continue;
            }
            let part =
                self.gcd(&product, &self.half_of_the_factors(&product, degree, &frobenius, finite, &mut rng)?)?;
            let parts = [self.quotient(&product, &part), part];
            pending.extend(parts.into_iter().filter(|part| part.len() > 1).map(|part| (part, degree)));
        }
        Ok(factors)
    }

    /// For each degree that occurs, the product of the factors that have it.
    fn products_by_degree(&self, a: &[D::Element], frobenius: &Frobenius<D>) -> Result<Counted<D::Element>> {
        let x = self.monomial(1);
        let mut conjugate = x.clone();
        let mut rest = a.to_vec();
        let mut products = Vec::new();
        let mut degree = 1;
        while rest.len() > 2 * degree {
            conjugate = frobenius.apply(&conjugate);
            let product = self.gcd(&rest, &self.subtract(&conjugate, &x))?;
            if product.len() > 1 {
                rest = self.quotient(&rest, &product);
                products.push((product, degree));
            }
            degree += 1;
        }
        if let Some(degree @ 1..) = rest.len().checked_sub(1) {
            products.push((rest, degree));
        }
        Ok(products)
    }

    /// A random polynomial that about half of the factors of `product` divide. They all have this `degree`.
    fn half_of_the_factors(
        &self,
        product: &[D::Element],
        degree: usize,
        frobenius: &Frobenius<D>,
        finite: &Finite<D::Element>,
        rng: &mut Rng,
    ) -> Result<Vec<D::Element>> {
        let modulus = Modulus::new(self, product);
        let random: Vec<D::Element> = (1..product.len()).map(|_| finite.random(rng)).collect();
        // Modulo each factor, the trace is a random element of the field.
        let mut trace = Vec::new();
        for _ in 0..degree {
            self.budget.check()?;
            trace = self.add(&modulus.reduce(&frobenius.apply(&trace)), &random);
        }
        self.vanishing_on_half(&modulus, &trace, finite)
    }

    /// A polynomial in `value` that vanishes on about half of the field.
    pub(super) fn vanishing_on_half(
        &self,
        modulus: &Modulus<D>,
        value: &[D::Element],
        finite: &Finite<D::Element>,
    ) -> Result<Vec<D::Element>> {
        if finite.prime != UBig::from(2u8) {
            return Ok(self.subtract(&modulus.power(value, &(finite.size() >> 1))?, &self.one()));
        }
        // The trace to GF(2).
        (0..finite.degree()).try_fold(Vec::new(), |trace, _| {
            self.budget.check()?;
            Ok(self.add(&modulus.multiply(&trace, &trace), value))
        })
    }

    /// An irreducible polynomial of degree n divides x^(q^n) − x, and is coprime to it for each other divisor of n.
    fn passes_rabins_test(&self, a: &[D::Element], finite: &Finite<D::Element>) -> Result<bool> {
        let frobenius = Frobenius::new(self, a, finite)?;
        let degree = a.len() - 1;
        let x = self.monomial(1);
        let mut conjugate = x.clone();
        for step in 1..=degree {
            self.budget.check()?;
            conjugate = frobenius.apply(&conjugate);
            if step < degree && degree.is_multiple_of(step) && self.gcd(a, &self.subtract(&conjugate, &x))?.len() > 1 {
                return Ok(false);
            }
        }
        Ok(conjugate == x)
    }
}
