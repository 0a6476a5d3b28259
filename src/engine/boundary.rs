//! Where the type of the field ends: polynomials are encoded for the engines, and their results are decoded.

use super::f4::{Finished, NormalForms, Recording};
use super::rewriter::{self, Values};
use crate::control::Result;
use crate::field::{Domain, Finite};
use crate::linear::elimination::{self, Eliminator};
use crate::linear::{Codec, Scalars};
use crate::order::ErasedOrder;
use crate::polynomial::{AnyPolynomials, Indexed, Supports};
use crate::run::{SHOWN, Session};
use std::hash::{Hash, Hasher};
use std::sync::{Arc, OnceLock};

/// Polynomials whose coefficients are in a kernel's form.
pub(crate) struct Encoded {
    pub supports: Supports,
    pub coefficients: Vec<Scalars>,
}

/// A field as the engines see it.
pub(crate) trait Coefficients: Sync {
    fn eliminator(&self) -> Box<dyn Eliminator>;

    fn values(&self) -> Box<dyn Values>;

    /// log₂ of the order, if the field is finite.
    fn field_bits(&self) -> Option<f64>;

    /// The polynomials, with as many of their coefficients as an observer is shown.
    fn show(&self, polynomials: &Encoded) -> Indexed<String>;

    fn decode(&self, polynomials: &Encoded) -> Arc<dyn AnyPolynomials>;
}

/// What an engine starts from.
pub(crate) struct Input<'a> {
    pub field: &'a dyn Coefficients,
    pub system: Encoded,
    pub order: &'a ErasedOrder,
    /// A hash of the system.
    pub fingerprint: u64,
}

/// Takes polynomial number i of a result. Several threads may call it.
pub(super) type Sink<'a> = &'a (dyn Fn(usize, Scalars) + Sync);

pub(crate) struct Boundary<D: Domain> {
    field: D,
    finite: Option<Finite<D::Element>>,
    codec: Codec<D>,
}

impl<D: Domain> Boundary<D> {
    pub fn new(field: &D, session: &Session) -> Self {
        Self { field: field.clone(), finite: field.as_finite(), codec: Codec::new(field, session.options.kernel) }
    }

    pub fn codec(&self) -> &Codec<D> {
        &self.codec
    }

    pub fn encode(&self, system: &Indexed<D::Element>) -> Encoded {
        let mut coefficients = Vec::with_capacity(system.len());
        for elements in &system.coefficients {
            coefficients.push(self.codec.encode(elements));
        }
        Encoded { supports: system.supports.clone(), coefficients }
    }

    pub fn input<'a>(&'a self, system: &Indexed<D::Element>, order: &'a ErasedOrder) -> Input<'a> {
        let mut hasher = system.supports.hasher();
        if let Some(finite) = &self.finite {
            for elements in &system.coefficients {
                finite.all_coordinates(elements).hash(&mut hasher);
            }
        }
        Input { field: self, system: self.encode(system), order, fingerprint: hasher.finish() }
    }

    /// Reduces the last matrix of a run, and decodes its rows.
    pub fn finish(&self, mut run: Finished, session: &Session) -> Result<Indexed<D::Element>> {
        self.collect(run.len(), &mut |sink| run.polynomials(self, session, sink))
    }

    /// The reduced basis, from any Gröbner basis.
    pub fn interreduce(&self, basis: Encoded, order: &ErasedOrder, session: &Session) -> Result<Indexed<D::Element>> {
        self.finish(Finished::of_basis(self, basis, order, session)?, session)
    }

    /// The remainders of `targets` modulo a basis that was loaded through this boundary.
    pub fn normal_forms(
        &self,
        basis: &mut NormalForms,
        targets: &Indexed<D::Element>,
        session: &Session,
    ) -> Result<Indexed<D::Element>> {
        let targets = self.encode(targets);
        self.collect(targets.supports.len(), &mut |sink| basis.reduce(&targets, session, sink))
    }

    /// Members of the ideal of `system` with the recorded leads, or `None` if it does not fit the recording.
    pub fn replay(
        &self,
        recording: &Recording,
        system: &Indexed<D::Element>,
        session: &Session,
    ) -> Result<Option<Indexed<D::Element>>> {
        let Some(positions) = recording.positions_of(&system.supports) else { return Ok(None) };
        let mut eliminator = self.eliminator();
        for ((elements, positions), length) in system.coefficients.iter().zip(positions).zip(recording.input_lengths())
        {
            let mut padded = vec![self.field.zero_element(); length];
            for (element, position) in elements.iter().zip(positions) {
                padded[position] = element.clone();
            }
            eliminator.push_row(&self.codec.encode(&padded));
        }
        if !recording.replay_rounds(&mut *eliminator, session)? {
            return Ok(None);
        }
        let ending = recording.ending();
        self.collect(ending.len(), &mut |sink| ending.polynomials(&mut *eliminator, session, sink)).map(Some)
    }

    /// Decodes each of `count` polynomials as soon as `produce` has it, so that the result is never held twice.
    fn collect(&self, count: usize, produce: &mut dyn FnMut(Sink) -> Result<Supports>) -> Result<Indexed<D::Element>> {
        let slots: Vec<OnceLock<Vec<D::Element>>> = vec![OnceLock::new(); count];
        let supports = produce(&|index, scalars| _ = slots[index].set(self.codec.decode(&scalars)))?;
        Ok(Indexed { supports, coefficients: slots.into_iter().filter_map(OnceLock::into_inner).collect() })
    }
}

impl<D: Domain> Coefficients for Boundary<D> {
    fn eliminator(&self) -> Box<dyn Eliminator> {
        let chance_of_zero = self.field_bits().map_or(0.0, |bits| (-bits).exp2());
        elimination::eliminator(&self.codec, 1.0 - chance_of_zero)
    }

    fn values(&self) -> Box<dyn Values> {
        rewriter::values(&self.codec)
    }

    fn field_bits(&self) -> Option<f64> {
        self.finite.as_ref().map(Finite::order_bits)
    }

    fn show(&self, polynomials: &Encoded) -> Indexed<String> {
        let mut coefficients = vec![Vec::new(); polynomials.supports.len()];
        for (texts, scalars) in coefficients.iter_mut().zip(&polynomials.coefficients) {
            for element in self.codec.decode(scalars).iter().take(SHOWN) {
                texts.push(self.field.show(element));
            }
        }
        Indexed { supports: polynomials.supports.clone(), coefficients }
    }

    fn decode(&self, polynomials: &Encoded) -> Arc<dyn AnyPolynomials> {
        let mut coefficients = Vec::with_capacity(polynomials.supports.len());
        for scalars in &polynomials.coefficients {
            coefficients.push(self.codec.decode(scalars));
        }
        Arc::new(Indexed { supports: polynomials.supports.clone(), coefficients })
    }
}
