//! The way from a field to its kernel: a tuned one if the field shows its structure, else the generic one.

use super::generic_kernel::GenericKernel;
use crate::field::{Domain, Finite};
use crate::kernel::carryless::BinaryModulus;
use crate::kernel::{self, ExtensionKernel, Isa, KernelChoice, TunedKernel};
use std::any::Any;
use std::sync::Arc;

/// Above this degree an extension's k² sums a lane take more memory than they save time.
const MAX_TUNED_DEGREE: usize = 16;

/// Field elements in a kernel's own words. Only that kernel's code knows their type; all else just passes them on.
pub(crate) struct Scalars(Box<dyn Any + Send + Sync>);

impl Scalars {
    pub fn new<W: Send + Sync + 'static>(words: Vec<W>) -> Self {
        Self(Box::new(words))
    }

    pub fn words<W: 'static>(&self) -> &[W] {
        self.0.downcast_ref::<Vec<W>>().expect("scalars stay with their kernel")
    }

    pub fn into_words<W: 'static>(self) -> Vec<W> {
        *self.0.downcast().expect("scalars stay with their kernel")
    }
}

/// A field's kernel, and the conversions between its scalars and the field's elements.
pub(crate) enum Codec<D: Domain> {
    Tuned(Arc<dyn TunedKernel>, Finite<D::Element>),
    Generic(Arc<GenericKernel<D>>),
}

impl<D: Domain> Codec<D> {
    pub fn new(field: &D, choice: KernelChoice) -> Self {
        if choice != KernelChoice::Generic
            && let Some(finite) = field.as_finite()
            && let Some(kernel) = tuned_kernel(field, &finite, Isa::best(choice))
        {
            return Self::Tuned(kernel.into(), finite);
        }
        Self::Generic(GenericKernel::new(field).into())
    }

    pub fn encode(&self, elements: &[D::Element]) -> Scalars {
        let Self::Tuned(kernel, finite) = self else { return Scalars::new(elements.to_vec()) };
        let mut words: Vec<u32> = vec![0; elements.len() * kernel.sizes().width];
        kernel.encode_all(&finite.all_coordinates(elements), &mut words, finite.length());
        Scalars::new(words)
    }

    pub fn decode(&self, scalars: &Scalars) -> Vec<D::Element> {
        let Self::Tuned(kernel, finite) = self else { return scalars.words().to_vec() };
        let words: &[u32] = scalars.words();
        let mut coordinates = vec![0; words.len() / kernel.sizes().width * finite.length()];
        kernel.decode_all(words, &mut coordinates, finite.length());
        finite.all_elements(&coordinates)
    }
}

fn tuned_kernel<D: Domain>(field: &D, finite: &Finite<D::Element>, isa: Isa) -> Option<Box<dyn TunedKernel>> {
    if let Some(modulus) = binary_modulus(field, finite) {
        return Some(modulus.kernel(isa));
    }
    if finite.degree() > MAX_TUNED_DEGREE {
        return None;
    }
    let base = kernel::for_prime(&finite.prime, isa)?;
    if finite.has_plain_residues(field) {
        return Some(base);
    }
    let product = |left: usize, right: usize| {
        finite.coordinates(&field.product(&finite.basis_element(left), &finite.basis_element(right))).to_vec()
    };
    let one = finite.coordinates(&field.one_element());
    Some(Box::new(ExtensionKernel::new(base, finite.degree(), &one, &product, inverter(field.clone(), finite.clone()))))
}

fn inverter<D: Domain>(field: D, finite: Finite<D::Element>) -> kernel::Inverter {
    Box::new(move |coordinates: &mut [u64]| {
        let inverse = field.reciprocal(&finite.element(coordinates)).expect("pivots are not zero");
        finite.write_coordinates(&inverse, coordinates);
    })
}

/// The modulus of a field of characteristic 2 whose basis is the powers of one element.
fn binary_modulus<D: Domain>(field: &D, finite: &Finite<D::Element>) -> Option<BinaryModulus> {
    if finite.prime != 2u8.into() || !(2..=u128::BITS as usize).contains(&finite.degree()) {
        return None;
    }
    let tail = finite.modulus_tail(field, &finite.basis_element(1))?;
    let tail = tail.iter().rfold(0, |bits, &bit| bits << 1 | u128::from(bit));
    Some(BinaryModulus::new(finite.degree() as u32, tail))
}

#[cfg(test)]
#[path = "codec_tests.rs"]
mod tests;
