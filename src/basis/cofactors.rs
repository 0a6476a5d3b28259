//! Members of an ideal as combinations of its generators.
//!
//! Buchberger's algorithm logs its steps. The log is then read backwards, so only the elements that a member
//! really uses are ever multiplied out.

use super::Session;
use super::buchberger::Run;
use super::reducer::Subtraction;
use crate::control::{Error, Result};
use crate::field::Domain;
use crate::field::codec::{Codec, Word, with_codec};
use crate::monomial::MonomialRepr;
use crate::monomial::table::Layout;
use crate::order::ErasedOrder;
use crate::polynomial::{Indexed, Polynomial, PolynomialRing, Term};
use std::collections::BTreeMap;

type Cofactors<R> = Option<Vec<Polynomial<R>>>;

/// For each target in the ideal, one cofactor for each generator. They are checked by multiplying out.
pub(crate) fn cofactors<R: PolynomialRing>(
    ring: &R,
    generators: &[Polynomial<R>],
    targets: &[Polynomial<R>],
    session: &Session,
) -> Result<Vec<Cofactors<R>>> {
    let found: Vec<Cofactors<R>> = with_codec!(ring.field(), session.options.kernel, |codec| {
        let mut run =
            Run::new(&codec, Layout::new(ring.variable_count(), ErasedOrder::new(ring.order())), true, session);
        run.reducer.log = Some(Vec::new());
        run.complete(ring.field(), &Indexed::new(ring, generators))?;
        let mut found = Vec::new();
        for target in run.reducer.intern(&codec, &Indexed::new(ring, targets))? {
            run.reducer.add(&target);
            let (is_member, log) =
                (run.remainder()?.0.is_empty(), run.reducer.log.replace(Vec::new()).unwrap_or_default());
            found.push(is_member.then(|| unwind(ring, &codec, &run, &log, generators.len(), session)).transpose()?);
        }
        found
    });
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

/// Writes the sum of the multiples in `log` in terms of the inputs.
fn unwind<R: PolynomialRing, C: Codec<Element = <R::Field as Domain>::Element>>(
    ring: &R,
    codec: &C,
    run: &Run<C>,
    log: &[Subtraction<Word<C>>],
    inputs: usize,
    session: &Session,
) -> Result<Vec<Polynomial<R>>> {
    let table = &run.reducer.table;
    let distribute = |weights: &mut [Polynomial<R>], weight: &Polynomial<R>, log: &[Subtraction<Word<C>>]| {
        let mut quotients: BTreeMap<usize, Vec<Term<R>>> = BTreeMap::new();
        for step in log {
            let multiplier =
                table.layout.exponents(&table.layout.without(table.get(step.monomial), run.reducer.lead(step.element)));
            quotients
                .entry(step.element)
                .or_default()
                .push((R::Monomial::from_exponents(&multiplier[..]), codec.decode(&step.factor)));
        }
        quotients.into_iter().try_for_each(|(element, terms)| {
            add_product(&mut weights[element], weight, &ring.polynomial(terms), session)
        })
    };
    let (mut weights, mut cofactors) = (vec![ring.zero(); run.derivations.len()], vec![ring.zero(); inputs]);
    distribute(&mut weights, &ring.one(), log)?;
    for derivation in run.derivations.iter().rev() {
        let Some(weight) = weights.pop().filter(|weight| !weight.is_zero()) else { continue };
        let scale = ring.field().reciprocal(&codec.decode(&derivation.leading_coefficient));
        let weight = weight.scale(&scale.ok_or_else(|| Error::CheckFailed("a nonzero element has no inverse".into()))?);
        distribute(&mut weights, &-&weight, &derivation.subtractions)?;
        if let Some(input) = derivation.input {
            cofactors[input] = weight;
        }
    }
    Ok(cofactors)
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
