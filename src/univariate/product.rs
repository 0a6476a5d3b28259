//! Products: schoolbook, Karatsuba's, and by transforms.

use super::UnivariateRing;
use crate::field::Domain;
use crate::kernel::ntt::{Convolution, MAX_LENGTH, Spectrum};
use std::ops::Range;

/// From this length on, transforms or Karatsuba's method beat the schoolbook.
pub(super) const FAST_LENGTH: usize = 24;

impl<D: Domain> UnivariateRing<D> {
    /// a · b.
    pub fn multiply(&self, a: &[D::Element], b: &[D::Element]) -> Vec<D::Element> {
        let a = self.significant(a);
        let b = self.significant(b);
        let (short, long) = if a.len() <= b.len() { (a, b) } else { (b, a) };
        if short.is_empty() {
            return Vec::new();
        }
        let length = a.len() + b.len() - 1;
        if short.len() < FAST_LENGTH {
            let mut product = vec![self.field.zero_element(); length];
            for (offset, factor) in short.iter().enumerate() {
                self.field.add_multiple(&mut product[offset..], long, factor);
            }
            return product;
        }
        match self.spectrum(a, length.next_power_of_two()) {
            Some(left) if std::ptr::eq(a, b) => self.convolve(&left, &left, 0..length),
            Some(left) => self.convolve_with(&left, b, 0..length),
            None => self.karatsuba(short, long),
        }
    }

    fn karatsuba(&self, short: &[D::Element], long: &[D::Element]) -> Vec<D::Element> {
        let half = long.len() / 2;
        let (a_low, a_high) = short.split_at(half.min(short.len()));
        let (b_low, b_high) = long.split_at(half);
        let low = self.multiply(a_low, b_low);
        let high = self.multiply(a_high, b_high);
        let middle = if a_high.is_empty() {
            self.multiply(a_low, b_high)
        } else {
            self.subtract(&self.multiply(&self.add(a_low, a_high), &self.add(b_low, b_high)), &self.add(&low, &high))
        };
        let mut product = low;
        product.resize(short.len() + long.len() - 1, self.field.zero_element());
        for (offset, part) in [(half, middle), (2 * half, high)] {
            for (sum, term) in product.iter_mut().skip(offset).zip(&part) {
                *sum = self.field.sum(sum, term);
            }
        }
        product
    }

    fn convolution(&self) -> Option<&Convolution> {
        let finite = self.finite.as_ref()?;
        let prepare = || if finite.has_plain_residues(&self.field) { Convolution::new(&finite.prime) } else { None };
        self.convolution.get_or_init(prepare).as_ref()
    }

    /// The transform of `a`, if the field has transforms of that length.
    pub(super) fn spectrum(&self, a: &[D::Element], length: usize) -> Option<Spectrum> {
        if length > MAX_LENGTH {
            return None;
        }
        Some(self.convolution()?.forward(&self.finite.as_ref()?.all_coordinates(a), length))
    }

    /// The coefficients in `range` of the product modulo x^length − 1.
    fn convolve(&self, a: &Spectrum, b: &Spectrum, range: Range<usize>) -> Vec<D::Element> {
        let (convolution, finite) = self.convolution().zip(self.finite.as_ref()).expect("there are spectra");
        finite.all_elements(&convolution.product(a, b, range))
    }

    pub(super) fn convolve_with(&self, a: &Spectrum, b: &[D::Element], range: Range<usize>) -> Vec<D::Element> {
        self.convolve(a, &self.spectrum(b, a.length()).expect("there is a spectrum of this length"), range)
    }
}
