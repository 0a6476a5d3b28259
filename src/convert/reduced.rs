//! A reduced basis, with what was derived from it once and serves many questions.

use super::Staircase;
use crate::control::{Budget, Result, lock};
use crate::engine::Boundary;
use crate::engine::f4::NormalForms;
use crate::field::Domain;
use crate::kernel::KernelChoice;
use crate::monomial::HilbertSeries;
use crate::order::ErasedOrder;
use crate::polynomial::{Indexed, Supports};
use crate::run::Session;
use std::sync::{Arc, Mutex, OnceLock};

/// All that depends only on the monomials of a basis, and so is shared among its images modulo primes.
pub(crate) struct Outline {
    pub supports: Supports,
    pub order: ErasedOrder,
    series: OnceLock<HilbertSeries>,
    staircase: OnceLock<Staircase>,
}

impl Outline {
    fn new(supports: &Supports, order: &ErasedOrder) -> Arc<Self> {
        Arc::new(Self {
            supports: supports.clone(),
            order: order.clone(),
            series: OnceLock::new(),
            staircase: OnceLock::new(),
        })
    }

    pub fn hilbert_series(&self, budget: &Budget) -> Result<&HilbertSeries> {
        if let Some(series) = self.series.get() {
            return Ok(series);
        }
        let series = self.supports.hilbert_series(budget)?;
        Ok(self.series.get_or_init(|| series))
    }

    /// It fails if the staircase is infinite, or past the limit.
    pub fn staircase(&self, budget: &Budget) -> Result<&Staircase> {
        if let Some(staircase) = self.staircase.get() {
            return Ok(staircase);
        }
        let staircase = Staircase::new(&self.supports, &self.order, self.hilbert_series(budget)?, budget)?;
        Ok(self.staircase.get_or_init(|| staircase))
    }
}

pub(crate) struct ReducedBasis<D: Domain> {
    pub field: D,
    pub polynomials: Arc<Indexed<D::Element>>,
    pub outline: Arc<Outline>,
    /// Empty until the first normal form, and while a thread uses it.
    loaded: Mutex<Option<Loaded<D>>>,
}

struct Loaded<D: Domain> {
    kernel: KernelChoice,
    boundary: Boundary<D>,
    basis: NormalForms,
}

impl<D: Domain> ReducedBasis<D> {
    pub fn new(field: &D, polynomials: Arc<Indexed<D::Element>>, order: &ErasedOrder) -> Self {
        Self::with_outline(field, &Outline::new(&polynomials.supports, order), polynomials)
    }

    /// For polynomials that have the very monomials of `outline`.
    pub fn with_outline(field: &D, outline: &Arc<Outline>, polynomials: Arc<Indexed<D::Element>>) -> Self {
        Self { field: field.clone(), polynomials, outline: outline.clone(), loaded: Mutex::new(None) }
    }

    /// Another handle on the same polynomials.
    pub fn share(&self) -> Self {
        Self::with_outline(&self.field, &self.outline, self.polynomials.clone())
    }

    pub fn order(&self) -> &ErasedOrder {
        &self.outline.order
    }

    pub fn supports(&self) -> &Supports {
        &self.outline.supports
    }

    /// The remainders of `targets`, which are sorted in the basis's order.
    pub fn normal_forms(&self, targets: &Indexed<D::Element>, session: &Session) -> Result<Indexed<D::Element>> {
        let kernel = session.options.kernel;
        let kept = lock(&self.loaded).take();
        let mut loaded = match kept {
            Some(loaded) if loaded.kernel == kernel => loaded,
            _ => {
                let boundary = Boundary::new(&self.field, session);
                let basis = NormalForms::new(&boundary, boundary.encode(&self.polynomials), self.order(), session)?;
                Loaded { kernel, boundary, basis }
            }
        };
        let remainders = loaded.boundary.normal_forms(&mut loaded.basis, targets, session)?;
        if loaded.basis.is_worth_keeping() {
            *lock(&self.loaded) = Some(loaded);
        }
        Ok(remainders)
    }
}
