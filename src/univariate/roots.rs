//! The roots of a dense polynomial. Over GF(q) they are those of its gcd with x^(q−1) − 1, and perhaps zero.

use super::{Modulus, UnivariateRing};
use crate::control::sorting::sort_by_key;
use crate::control::{Error, Result, Rng};
use crate::field::{Domain, Finite, may_be_finite, require_finite};
use dashu_int::UBig;

/// If there are at most this many candidates for each coefficient, evaluating at all of them beats a gcd.
pub(super) const CANDIDATES_PER_COEFFICIENT: usize = 4;

impl<D: Domain> UnivariateRing<D> {
    /// The distinct roots in the field: ascending, or by their text if the field has no order. Randomness only affects
    /// the time, never the result.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidArgument`] for the zero polynomial, and [`Error::UnsupportedField`] unless the field is
    /// finite or built in.
    pub fn roots(&self, a: &[D::Element]) -> Result<Vec<D::Element>> {
        let _call = self.enter()?;
        let a = self.monic(a);
        let Some(lowest) = a.iter().position(|coefficient| !self.field.vanishes(coefficient)) else {
            return Err(Error::InvalidArgument("every element is a root of the zero polynomial".into()));
        };
        if let Some(view) = self.field.as_rationals() {
            let roots = super::real::rational_roots(&a.iter().map(view.to).collect::<Vec<_>>(), &self.budget)?;
            return Ok(roots.into_iter().map(view.from).collect());
        }
        if let Some(tower) = self.field.as_tower() {
            let linear = tower.factors(&a, true, &self.budget)?;
            let mut roots: Vec<D::Element> = linear.iter().map(|factor| self.field.negative(&factor[0])).collect();
            sort_by_key(&mut roots, |root| self.field.show(root));
            return Ok(roots);
        }
        let finite = self.require_finite()?;
        let mut roots =
            if const { may_be_finite::<D>() } { self.nonzero_roots(&a[lowest..], finite)? } else { Vec::new() };
        if lowest > 0 {
            roots.push(self.field.zero_element());
        }
        self.free_buffers();
        sort_by_key(&mut roots, |root| finite.sort_key(root));
        Ok(roots)
    }

    pub(super) fn require_finite(&self) -> Result<&Finite<D::Element>> {
        if self.finite.is_none() {
            require_finite(&self.field, "finding roots outside the rationals")?;
        }
        Ok(self.finite.as_ref().expect("the field is finite"))
    }

    fn nonzero_roots(&self, a: &[D::Element], finite: &Finite<D::Element>) -> Result<Vec<D::Element>> {
        if a.len() <= 2 {
            return self.split(a.to_vec(), finite, usize::MAX);
        }
        match self.roots_by_graeffe_steps(a, finite)? {
            Some(roots) => Ok(roots),
            None => self.roots_of_order(a, &(finite.size() - 1u8), finite),
        }
    }

    /// The roots of a monic polynomial whose order divides `order`, which divides q − 1.
    pub(super) fn roots_of_order(
        &self,
        a: &[D::Element],
        order: &UBig,
        finite: &Finite<D::Element>,
    ) -> Result<Vec<D::Element>> {
        if let Ok(order) = usize::try_from(order)
            && order <= CANDIDATES_PER_COEFFICIENT * a.len()
        {
            return Ok(self.zeros_in_subgroup(a, order, finite));
        }
        let power = Modulus::new(self, a).power(&self.monomial(1), order)?;
        self.free_buffers();
        self.split(self.gcd(a, &self.subtract(&power, &self.one()))?, finite, usize::MAX)
    }

    /// Up to `wanted` roots of a monic product of distinct linear factors (Cantor and Zassenhaus, 1981).
    pub(super) fn split(
        &self,
        product: Vec<D::Element>,
        finite: &Finite<D::Element>,
        wanted: usize,
    ) -> Result<Vec<D::Element>> {
        let mut pending = vec![product];
        let mut roots = Vec::new();
        let mut rng = Rng::new(0);
        while roots.len() < wanted
            && let Some(factor) = pending.pop()
        {
            match factor.len() {
                ..=1 => {}
                2 => roots.push(self.field.negative(&factor[0])),
                _ => {
                    let part = self.gcd(&factor, &self.half_of_the_field(&factor, finite, &mut rng)?)?;
                    pending.extend([self.quotient(&factor, &part), part]);
                }
            }
        }
        Ok(roots)
    }

    /// Modulo `factor`, a random polynomial that vanishes on about half of the field.
    fn half_of_the_field(
        &self,
        factor: &[D::Element],
        finite: &Finite<D::Element>,
        rng: &mut Rng,
    ) -> Result<Vec<D::Element>> {
        // In characteristic 2 a shift tells no two roots apart, and elsewhere a scale may not.
        let linear = match finite.prime == UBig::from(2u8) {
            true => [self.field.zero_element(), finite.random(rng)],
            false => [finite.random(rng), self.field.one_element()],
        };
        self.vanishing_on_half(&Modulus::new(self, factor), &linear, finite)
    }
}
