//! The way to a basis: over the rationals through primes, and in orders that swell through a graded basis.

use super::f4::{self, Task};
use super::observe::Observer;
use super::{Session, lift, signature};
use crate::control::{Error, Result, Stop};
use crate::field::Domain;
use crate::monomial::{Exponents, MAX_EXPONENT};
use crate::order::{ErasedOrder, TermOrder};
use crate::polynomial::Indexed;

/// The matrix entries that a direct run may use in an order that is not graded: a few milliseconds of work.
const DIRECT_SIZE: usize = 1 << 18;

/// The reduced basis by F4, in any field and order.
pub(crate) fn basis<D: Domain>(
    field: &D,
    system: &Indexed<D::Element>,
    order: &ErasedOrder,
    session: &Session,
) -> Result<Indexed<D::Element>> {
    if order.is_graded(system.variables) {
        return graded(field, system, order, session);
    }
    if let Some(basis) = direct(field, system, order, session)? {
        return Ok(basis);
    }
    let start = graded(field, &system.reordered(&ErasedOrder::DEGREVLEX), &ErasedOrder::DEGREVLEX, session)?;
    session.offer_partial(|| start.clone());
    match lift::view(field, session) {
        Some(view) => lift::conversion(&view, &start, session, &|prime, image, worker| {
            hilbert_driven(prime, image, order, worker)
        }),
        None => hilbert_driven(field, &start, order, session),
    }
}

/// The reduced basis in an order in which F4 runs well.
pub(crate) fn graded<D: Domain>(
    field: &D,
    system: &Indexed<D::Element>,
    order: &ErasedOrder,
    session: &Session,
) -> Result<Indexed<D::Element>> {
    match lift::view(field, session) {
        Some(view) => lift::basis(&view, system, order, session),
        None => in_field(field, system, order, session),
    }
}

/// A task that may be handed to the signature algorithm, which is at its best with no more inputs than variables.
pub(super) fn open_task<'a, E>(system: &Indexed<E>, order: &'a ErasedOrder, session: &Session) -> Task<'a> {
    let hands_over = system.rows.len() <= system.variables
        && order.is_graded(system.variables)
        && session.options.strategy.is_none();
    Task { hands_over: hands_over && !session.observer().is_some_and(Observer::wants_pattern), ..Task::new(order) }
}

/// The reduced basis without primes: by F4, unless its first matrices speak for signatures and those stay sparse.
pub(super) fn in_field<D: Domain>(
    field: &D,
    system: &Indexed<D::Element>,
    order: &ErasedOrder,
    session: &Session,
) -> Result<Indexed<D::Element>> {
    let mut outcome = f4::run(field, system, open_task(system, order, session), session);
    if let Err(Error::Limit(_)) = outcome {
        outcome = signature::while_sparse(field, system, order, session);
        if let Err(Error::Limit(_) | Error::Stopped(Stop::Degree(_))) = outcome {
            outcome = f4::run(field, system, Task::new(order), session);
        }
    }
    outcome
}

/// The reduced basis by a run in the order itself, unless that swells.
pub(crate) fn direct<D: Domain>(
    field: &D,
    system: &Indexed<D::Element>,
    order: &ErasedOrder,
    session: &Session,
) -> Result<Option<Indexed<D::Element>>> {
    if has_coprime_leads(system) {
        return f4::interreduce(field, system, order, session).map(Some);
    }
    let limited = |size_limit: usize| Task { size_limit, ..Task::new(order) };
    let outcome = match lift::view(field, session) {
        Some(view) => {
            let (prime, image) = lift::some_image(&view, system, session);
            f4::run(&prime, &image, limited(DIRECT_SIZE), &session.worker())
                .and_then(|_| lift::basis(&view, system, order, session))
        }
        // Outside finite fields the coefficients swell too.
        None => f4::run(
            field,
            system,
            limited(if field.as_finite().is_some() { DIRECT_SIZE } else { DIRECT_SIZE >> 6 }),
            session,
        ),
    };
    match outcome {
        Err(Error::Limit(_) | Error::ExponentOverflow) => Ok(None),
        outcome => outcome.map(Some),
    }
}

/// Whether the leads share no variable, which makes the system a Gröbner basis.
fn has_coprime_leads<E>(system: &Indexed<E>) -> bool {
    (0..system.variables).all(|variable| system.leads().filter(|lead| lead[variable] > 0).count() <= 1)
}

/// Converts a degrevlex basis. Homogenised, it is still a basis, and its Hilbert series is that of the same
/// ideal in every order. So each matrix's rank is known, and the run stops as soon as the series is reached.
pub(crate) fn hilbert_driven<D: Domain>(
    field: &D,
    start: &Indexed<D::Element>,
    order: &ErasedOrder,
    session: &Session,
) -> Result<Indexed<D::Element>> {
    let (variables, inner) = (start.variables, order.clone());
    let lifted_order = ErasedOrder::custom(move |a, b| {
        a.degree().cmp(&b.degree()).then_with(|| inner.compare(&a[..variables], &b[..variables]))
    });
    let (mut monomials, mut rows) = (Vec::<Vec<u32>>::new(), Vec::new());
    for (row, lead) in start.rows.iter().zip(start.leads()) {
        let mut terms = Vec::new();
        for (index, coefficient) in row.terms() {
            let gap =
                u32::try_from(lead.degree() - start.monomial(index).degree()).ok().filter(|&gap| gap <= MAX_EXPONENT);
            terms.push((monomials.len() as u32, coefficient.clone()));
            monomials.push([start.monomial(index), &[gap.ok_or(Error::ExponentOverflow)?]].concat());
        }
        rows.push(terms);
        session.budget().check()?;
    }
    let leads: Vec<&[u32]> = rows.iter().map(|terms| &monomials[terms[0].0 as usize][..]).collect();
    let series = crate::monomial::HilbertSeries::new(variables + 1, leads, session.budget())?;
    let homogeneous = Indexed::sorted(variables + 1, &lifted_order, &monomials, rows);
    let found = f4::run(field, &homogeneous, Task { series: Some(&series), ..Task::new(&lifted_order) }, session)?;
    f4::interreduce(
        field,
        &found.map_monomials(variables, order, |monomial| monomial[..variables].to_vec()),
        order,
        session,
    )
}
