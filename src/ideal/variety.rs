//! An ideal with its basis, whatever the type of its ring: what solving works on.

use crate::basis::{Session, lift, route, walk};
use crate::control::{Error, Result};
use crate::field::Domain;
use crate::order::{AnyOrder, ErasedOrder};
use crate::polynomial::Indexed;
use crate::quotient::Algebra;
use std::sync::Arc;

#[derive(Clone)]
pub(super) struct Variety<D: Domain> {
    pub field: D,
    pub generators: Arc<Indexed<D::Element>>,
    pub basis: Arc<Indexed<D::Element>>,
    pub order: ErasedOrder,
    pub session: Session,
}

impl<D: Domain> Variety<D> {
    pub fn new(field: &D, generators: Indexed<D::Element>, order: &ErasedOrder, session: &Session) -> Result<Self> {
        let basis = route::basis(field, &generators, order, session)?.into();
        Ok(Self {
            field: field.clone(),
            generators: generators.into(),
            basis,
            order: order.clone(),
            session: session.clone(),
        })
    }

    /// The part on which `more` vanish too.
    pub fn cut(&self, more: &Indexed<D::Element>) -> Result<Self> {
        let basis =
            route::basis(&self.field, &Indexed::joined(&self.order, &[&self.basis, more]), &self.order, &self.session)?
                .into();
        Ok(Self { generators: Indexed::joined(&self.order, &[&self.generators, more]).into(), basis, ..self.clone() })
    }

    pub fn algebra(&self) -> Result<Algebra<D>> {
        Algebra::new(&self.field, self.basis.clone(), &self.order, &self.session)
    }

    /// Converts the basis, which is in degrevlex.
    pub fn basis_in(&self, order: &ErasedOrder) -> Result<Indexed<D::Element>> {
        if self.basis.unbounded_variables().is_empty() {
            let convert = |algebra: Algebra<D>| {
                algebra.lifted(|algebra| algebra.change_order(order, Some(&self.generators)), &|image| {
                    image.change_order(order, None)
                })
            };
            match self.algebra().and_then(convert) {
                // A basis may be sparse although its staircase is huge.
                Err(Error::Limit(_)) => {}
                outcome => return outcome,
            }
        } else if self.generators.leads().count() == 2 && *order == ErasedOrder::Builtin(AnyOrder::Lex) {
            // With two equations the walk measures 1.4 to 4 times as fast as the Hilbert-driven run; with more, slower.
            return walk::walk(&self.field, &self.basis, &self.order, order, &self.session);
        }
        match lift::view(&self.field, &self.session) {
            Some(view) => lift::conversion(&view, &self.basis, &self.session, &|prime, image, worker| {
                route::hilbert_driven(prime, image, order, worker)
            }),
            None => route::hilbert_driven(&self.field, &self.basis, order, &self.session),
        }
    }
}
