//! The coefficients of a result as functions of the parameters: for each point, the plan is followed there.

use super::{Compiled, Plan, Purpose, Work};
use crate::control::{Result, Rng, parallel};
use crate::field::{Domain, PrimeField};
use crate::kernel::program::{LANES, PRIME_BITS};
use crate::multivariate::{Sparse, SparseRing};
use crate::polynomial::{Indexed, Supports};
use crate::run::Session;
use crate::run::observe::Phase;
use crate::tower::AnyField;

/// Even a small result takes hundreds of points, so a long tape pays.
const MAX_OPERATIONS: usize = 1 << 22;
/// Each thread takes this many batches between two reports of progress.
const BATCHES_PER_THREAD: usize = 16;

/// A numerator and a denominator.
pub(super) type Fraction<E> = [Sparse<E>; 2];

/// The coefficients of all polynomials, one after another. `None` if the point is unlucky.
pub(super) type Values<E> = Option<Vec<E>>;

/// A finite field that points are taken from.
pub(super) trait PointField: Domain {
    /// The same field and elements, if a flat program can run on them.
    fn as_words<'a>(&'a self, _values: &[Self::Element]) -> Option<(&'a PrimeField, Vec<u64>)> {
        None
    }

    fn of_words(_words: Vec<u64>) -> Vec<Self::Element> {
        unreachable!("no program runs over this field")
    }
}

impl PointField for AnyField {}

impl PointField for PrimeField {
    fn as_words<'a>(&'a self, values: &[u64]) -> Option<(&'a Self, Vec<u64>)> {
        (self.prime() >> PRIME_BITS == 0).then(|| (self, values.to_vec()))
    }

    fn of_words(words: Vec<u64>) -> Vec<u64> {
        words
    }
}

/// The input, over one finite field.
pub(super) struct Input<'a, F: PointField> {
    pub field: &'a F,
    pub parameters: usize,
    pub supports: &'a Supports,
    pub coefficients: Vec<Fraction<F::Element>>,
    pub session: &'a Session,
}

/// What was learned at the first point. It holds for every prime.
pub(super) struct Learned<P> {
    plan: P,
    pub supports: Supports,
    compiled: Option<Compiled>,
}

impl<F: PointField> Input<'_, F> {
    pub fn ring(&self) -> SparseRing<'_, F> {
        SparseRing::new(self.field, self.session.budget())
    }

    /// `None` at a pole.
    pub fn fractions_at(&self, fractions: &[Fraction<F::Element>], point: &[F::Element]) -> Values<F::Element> {
        let ring = self.ring();
        let value = |[above, below]: &Fraction<F::Element>| {
            let above = if above.len() == 1 && above.is_constant() {
                above.coefficients[0].clone()
            } else {
                ring.evaluate(above, point)
            };
            if below.is_constant() {
                return Some(above);
            }
            Some(self.field.product(&above, &self.field.reciprocal(&ring.evaluate(below, point))?))
        };
        fractions.iter().map(value).collect()
    }

    /// `None` unless all coefficients have nonzero values.
    fn at(&self, point: &[F::Element]) -> Option<Indexed<F::Element>> {
        let values = self.fractions_at(&self.coefficients, point)?;
        values.iter().all(|value| !self.field.vanishes(value)).then(|| Indexed::on_supports(self.supports, values))
    }

    /// The input at a random point.
    pub fn random_image(&self, rng: &mut Rng) -> Result<Indexed<F::Element>> {
        loop {
            self.session.budget().check()?;
            if let Some(image) = self.at(&self.ring().random_point(self.parameters, rng)) {
                return Ok(image);
            }
        }
    }

    pub fn learn<W: Work>(&self, work: &W, rng: &mut Rng) -> Result<Learned<W::Plan>> {
        let (result, plan) = work.learn(self.field, self.random_image(rng)?, self.session)?;
        let mut learned = Learned { plan, supports: result.supports, compiled: None };
        if let Some((field, words)) = self.field.as_words(&self.random_image(rng)?.coefficients.concat()) {
            let image = Indexed::on_supports(self.supports, words);
            // A chance zero on the tape is found when the result is checked.
            let compiled = learned.plan.compile(field, &image, MAX_OPERATIONS, &self.session.worker())?;
            learned.compiled = compiled.filter(|compiled| *compiled.supports() == learned.supports);
        }
        Ok(learned)
    }

    /// The `wanted` coefficients of the result at each point.
    pub fn evaluate(
        &self,
        learned: &Learned<impl Plan>,
        points: &[Vec<F::Element>],
        wanted: Option<&[usize]>,
    ) -> Result<Vec<Values<F::Element>>> {
        let session = self.session;
        let worker = session.worker();
        let select = |all: Vec<F::Element>| match wanted {
            Some(wanted) => wanted.iter().map(|&index| all[index].clone()).collect(),
            None => all,
        };
        session.budget().reserve(
            points.len() * wanted.map_or(learned.supports.term_count(), <[usize]>::len) * size_of::<F::Element>(),
        )?;
        let mut values = Vec::with_capacity(points.len());
        for share in points.chunks(LANES * BATCHES_PER_THREAD * session.threads()) {
            session.step(Phase::Lifting, values.len(), points.len())?;
            let threads = parallel::threads_for(share.len(), LANES * BATCHES_PER_THREAD, session.threads());
            for batch in
                parallel::map(threads, share.chunks(LANES), |batch| self.evaluate_batch(learned, batch, &worker))
            {
                values.extend(batch?.into_iter().map(|all| all.map(select)));
            }
        }
        Ok(values)
    }

    fn evaluate_batch(
        &self,
        learned: &Learned<impl Plan>,
        points: &[Vec<F::Element>],
        session: &Session,
    ) -> Result<Vec<Values<F::Element>>> {
        if let Some(compiled) = &learned.compiled {
            let lists = points.iter().map(|point| self.field.as_words(&self.fractions_at(&self.coefficients, point)?));
            if let Some(lists) = lists.collect::<Option<Vec<(&PrimeField, Vec<u64>)>>>() {
                return Ok(compiled
                    .run_on_lists(&lists, session.options.kernel)
                    .into_iter()
                    .map(|own| own.map(F::of_words))
                    .collect());
            }
        }
        points.iter().map(|point| self.follow(learned, point, Purpose::Sample, session)).collect()
    }

    /// At one point, with no program. A coefficient may vanish there, but no lead.
    pub fn follow(
        &self,
        learned: &Learned<impl Plan>,
        point: &[F::Element],
        purpose: Purpose,
        session: &Session,
    ) -> Result<Values<F::Element>> {
        let Some(image) = self.at(point) else { return Ok(None) };
        let Some(result) = learned.plan.follow(self.field, image, purpose, session)? else { return Ok(None) };
        let expected = &learned.supports;
        if result.supports.len() != expected.len() || !result.supports.leads().eq(expected.leads()) {
            return Ok(None);
        }
        let mut values = Vec::with_capacity(expected.term_count());
        for (polynomial, indices) in expected.indices.iter().enumerate() {
            let mut terms = result.terms(polynomial).peekable();
            for &index in indices.iter() {
                let term = terms.next_if(|term| result.supports.monomial(term.0) == expected.monomial(index));
                values.push(term.map_or_else(|| self.field.zero_element(), |term| term.1.clone()));
            }
            if terms.peek().is_some() {
                return Ok(None);
            }
        }
        Ok(Some(values))
    }
}
