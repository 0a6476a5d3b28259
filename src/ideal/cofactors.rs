//! Members of an ideal as combinations of its generators.
//!
//! Buchberger's algorithm logs its steps. The log is then read backwards, so only the elements that a member
//! really uses are ever multiplied out.

use crate::control::{Error, Result};
use crate::field::Domain;
use crate::monomial::MonomialRepr;
use crate::order::ErasedOrder;
use crate::polynomial::{Element, Polynomial, PolynomialRing, Term};
use crate::run::Session;
use crate::solver::{Backend, Derivation};

type Cofactors<R> = Option<Vec<Polynomial<R>>>;

/// For each target in the ideal, one cofactor for each generator. They are checked by multiplying out.
pub(super) fn cofactors<R: PolynomialRing>(
    ring: &R,
    backend: &Backend<Element<R>>,
    generators: &[Polynomial<R>],
    targets: &[Polynomial<R>],
    session: &Session,
) -> Result<Vec<Cofactors<R>>> {
    let order = ErasedOrder::new(ring.order());
    let [system, wanted] = [generators, targets].map(|polynomials| backend.import(ring, polynomials, &order));
    let derivations = backend.solver.derivations(system, wanted, &order, session)?;
    let log = Log { ring, backend, elements: &derivations.elements, session };
    let mut found: Vec<Cofactors<R>> = Vec::with_capacity(targets.len());
    for target in &derivations.targets {
        found.push(target.as_ref().map(|target| log.unwind(target, generators.len())).transpose()?);
    }
    for (cofactors, target) in found.iter().zip(targets) {
        let mut sum = ring.zero();
        for (cofactor, generator) in cofactors.iter().flatten().zip(generators) {
            add_product(&mut sum, cofactor, generator, session)?;
        }
        if cofactors.is_some() && sum != *target {
            return Err(Error::CheckFailed("the cofactors do not multiply out".into()));
        }
    }
    Ok(found)
}

struct Log<'a, R: PolynomialRing> {
    ring: &'a R,
    backend: &'a Backend<Element<R>>,
    elements: &'a [Derivation],
    session: &'a Session,
}

impl<R: PolynomialRing> Log<'_, R> {
    /// Writes the sum of the multiples that `target` subtracted in terms of the inputs.
    fn unwind(&self, target: &Derivation, inputs: usize) -> Result<Vec<Polynomial<R>>> {
        let ring = self.ring;
        // The target is the sum of the elements times their weights, and of the inputs times their cofactors.
        let mut weights = vec![ring.zero(); self.elements.len()];
        let mut cofactors = vec![ring.zero(); inputs];
        self.distribute(&mut weights, &ring.one(), target, self.factors(target))?;
        for derivation in self.elements.iter().rev() {
            let weight = weights.pop().expect("each element has a weight");
            if weight.is_zero() {
                continue;
            }
            let mut factors = self.factors(derivation);
            let Some(scale) = factors.pop().and_then(|leading| ring.field().reciprocal(&leading)) else {
                return Err(Error::CheckFailed("a nonzero element has no inverse".into()));
            };
            let weight = weight.scale(&scale);
            self.distribute(&mut weights, &-&weight, derivation, factors)?;
            if let Some(input) = derivation.input {
                cofactors[input] = weight;
            }
        }
        Ok(cofactors)
    }

    fn factors(&self, derivation: &Derivation) -> Vec<Element<R>> {
        self.backend.export_vectors(&derivation.factors).remove(0)
    }

    /// Adds `weight` times each element's quotient in a derivation to that element's weight.
    fn distribute(
        &self,
        weights: &mut [Polynomial<R>],
        weight: &Polynomial<R>,
        derivation: &Derivation,
        factors: Vec<Element<R>>,
    ) -> Result<()> {
        let mut quotients: Vec<Vec<Term<R>>> = vec![Vec::new(); weights.len()];
        for ((element, multiplier), factor) in derivation.multiples.iter().zip(factors) {
            quotients[*element].push((R::Monomial::from_exponents(&multiplier[..]), factor));
        }
        for (sum, quotient) in weights.iter_mut().zip(quotients) {
            if !quotient.is_empty() {
                add_product(sum, weight, &self.ring.polynomial(quotient), self.session)?;
            }
        }
        Ok(())
    }
}

fn add_product<R: PolynomialRing>(
    sum: &mut Polynomial<R>,
    a: &Polynomial<R>,
    b: &Polynomial<R>,
    session: &Session,
) -> Result<()> {
    *sum = sum.checked_add(&a.mul_within(b, session.budget())?)?;
    Ok(())
}
