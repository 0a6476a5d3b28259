//! Real and rational roots of polynomials over the rationals.

use super::UnivariateRing;
use super::integers::{clear_denominators, square_free_image};
use crate::control::{Budget, Result};
use crate::field::Rational;
use crate::kernel::integer;
use crate::kernel::taylor::shift_by_one;
use dashu_int::ops::{BitTest, RemEuclid, UnsignedAbs};
use dashu_int::{IBig, UBig};
use num_traits::Zero;
use std::cmp::Ordering;

/// The distinct rational roots, ascending: roots modulo a prime, lifted by Newton's iteration and then checked.
pub(crate) fn rational_roots(polynomial: &[Rational], budget: &Budget) -> Result<Vec<Rational>> {
    let square_free = UnivariateRing::new(Rational::zero()).budget(budget.clone()).square_free_part(polynomial)?;
    let f = clear_denominators(&square_free).0;
    let lead = &f[f.len() - 1];
    let (ring, image) = square_free_image(&f, 0, budget)?;
    let prime = ring.field.prime();
    let mut roots = Vec::new();
    for root in ring.roots(&image)? {
        // The leading coefficient times a rational root is an integer.
        let needed = lead.bit_len() + root_bound(&f) + 2;
        let mut root = IBig::from(root);
        let mut modulus = IBig::from(prime);
        while modulus.bit_len() <= needed {
            modulus = modulus.sqr().into();
            let (value, slope) = f.iter().try_rfold((IBig::ZERO, IBig::ZERO), |(value, slope), c| {
                budget.check().map(|()| ((&value * &root + c) % &modulus, (slope * &root + value) % &modulus))
            })?;
            let inverse = integer::invert(&slope.rem_euclid(&modulus), &(&modulus).unsigned_abs());
            root = (root - value * inverse.expect("the root is simple")) % &modulus;
        }
        let half = &modulus >> 1;
        let scaled = IBig::from((root * lead + &half).rem_euclid(&modulus)) - half;
        let candidate = Rational::whole(scaled) / Rational::whole(lead.clone());
        if candidate.numerator.bit_len() <= candidate.denominator.bit_len() + root_bound(&f) + 1
            && sign_at(&f, &candidate).is_eq()
        {
            roots.push(candidate);
        }
    }
    roots.sort();
    Ok(roots)
}

fn sign_at(f: &[IBig], point: &Rational) -> Ordering {
    let mut scale = UBig::ONE;
    let value = f.iter().rfold(IBig::ZERO, |high, c| {
        let value = high * &point.numerator + c * &scale;
        scale *= &point.denominator;
        value
    });
    value.cmp(&IBig::ZERO)
}

/// A b such that every root is smaller than 2^b in size (Fujiwara's bound).
fn root_bound(f: &[IBig]) -> usize {
    let lead = (&f[f.len() - 1]).unsigned_abs().bit_len();
    let ratios =
        f.iter().rev().enumerate().skip(1).map(|(gap, c)| (c.bit_len() + 2).saturating_sub(lead).div_ceil(gap));
    ratios.max().unwrap_or(0) + 1
}

/// The interval from `low`/2^`scale` to `high`/2^`scale`.
#[derive(Clone, Debug)]
pub(crate) struct Dyadic {
    pub low: IBig,
    pub high: IBig,
    pub scale: usize,
}

impl Dyadic {
    fn point(value: IBig, scale: usize) -> Self {
        Self { low: value.clone(), high: value, scale }
    }

    /// Encloses the values of f on the interval, by Horner's rule on about `precision` bits of the largest term.
    pub fn image(&self, f: &[IBig], precision: usize) -> Self {
        // Upper bounds, as powers of two: of |x|, of the terms, and of the derivative's terms.
        let far = (&self.low).unsigned_abs().max((&self.high).unsigned_abs()) + 1u8;
        let cut = far.bit_len().saturating_sub(50);
        let size = (((far >> cut) + 1u8).to_f64().value().log2() + cut as f64 - self.scale as f64) + 1e-6;
        let largest = |lowered: usize| {
            let terms = f.iter().skip(lowered).enumerate().filter(|term| !term.1.is_zero());
            terms.map(|(power, c)| (c.bit_len() as f64 + power as f64 * size).ceil() as isize + 1).max().unwrap_or(0)
        };
        let count_bits = f.len().max(1).ilog2() as isize + 1;
        let growth = (f.len() as f64 * size.max(0.0)).ceil() as isize + 1;
        let places = precision as isize + growth - largest(0);
        let scaled = |value: &IBig, places: isize| {
            if places < 0 { value >> places.unsigned_abs() } else { value << places as usize }
        };
        let mut value = IBig::ZERO;
        for coefficient in f.iter().rev() {
            value *= &self.low;
            value >>= self.scale;
            value += scaled(coefficient, places);
        }
        // Each step rounds twice, and later steps multiply that by x. Across the interval the mean value theorem holds.
        let rounding = IBig::ONE << (count_bits + 1 + growth) as usize;
        let radius = rounding
            + scaled(&(&self.high - &self.low), largest(1) + 2 * count_bits + places - self.scale as isize)
            + 1u8;
        let [low, high] = [&value - &radius, value + radius].map(|end| end << (-places).max(0) as usize);
        Self { low, high, scale: places.max(0) as usize }
    }

    pub fn holds_zero(&self) -> bool {
        self.low <= IBig::ZERO && IBig::ZERO <= self.high
    }
}

/// f at `point`/2^`scale`, with the right sign and about `scale` right bits, as a mantissa and its binary places.
fn value_at(f: &[IBig], point: &IBig, scale: usize) -> (IBig, usize) {
    let exact = scale * f.len();
    let mut precision = 2 * scale + 2 * f.len() + 64;
    while precision < exact + f.iter().map(IBig::bit_len).max().unwrap_or(0) {
        let value = Dyadic::point(point.clone(), scale).image(f, precision);
        if value.low.bit_len() > (&value.high - &value.low).bit_len() + scale + 2 {
            return (value.low, value.scale);
        }
        precision *= 2;
    }
    (f.iter().rfold(IBig::ZERO, |high, c| ((high * point) >> scale) + (c << exact)), exact)
}

/// How often the nonzero coefficients change their sign.
fn sign_changes(f: &[IBig]) -> usize {
    let signs: Vec<dashu_int::Sign> = f.iter().filter(|c| !c.is_zero()).map(IBig::sign).collect();
    signs.windows(2).filter(|pair| pair[0] != pair[1]).count()
}

/// One interval for each real root of a square-free polynomial, by bisection and Descartes' rule of signs.
///
/// Each is a point, or has exactly one root inside and none at its ends.
pub(crate) fn isolate(f: &[IBig], budget: &Budget) -> Result<Vec<Dyadic>> {
    let bound = root_bound(f);
    let degree = f.len() - 1;
    let mut roots: Vec<Dyadic> = f[0].is_zero().then(|| Dyadic::point(IBig::ZERO, 0)).into_iter().collect();
    for side in [1i8, -1] {
        let interval = |low: IBig, high: IBig, scale: usize| {
            let a = (low * side) << bound;
            let b = (high * side) << bound;
            Dyadic { low: a.clone().min(b.clone()), high: a.max(b), scale }
        };
        // Each entry is f on the interval from `start` to `start + 1` at `depth`, stretched to the unit interval.
        let stretched =
            f.iter().enumerate().map(|(power, c)| (c * if power % 2 == 1 { side } else { 1 }) << (bound * power));
        let mut pending = vec![(stretched.collect::<Vec<IBig>>(), IBig::ZERO, 0)];
        while let Some((g, start, depth)) = pending.pop() {
            let reversed = shift_by_one(g.iter().rev(), budget)?;
            match sign_changes(&reversed) {
                0 => continue,
                1 if !g[0].is_zero() && !reversed[0].is_zero() => {
                    roots.push(interval(start.clone(), start + 1u8, depth));
                    continue;
                }
                _ => {}
            }
            let halved = g.into_iter().enumerate().map(|(power, c)| c << (degree - power));
            let mut left: Vec<IBig> = halved.collect();
            let twos = left.iter().filter_map(IBig::trailing_zeros).min().unwrap_or(0);
            for c in left.iter_mut() {
                *c >>= twos;
            }
            let right = shift_by_one(left.iter(), budget)?;
            let middle = &start * 2u8 + 1u8;
            if right[0].is_zero() {
                roots.push(interval(middle.clone(), middle.clone(), depth + 1));
            }
            pending.extend([(right, middle, depth + 1), (left, start * 2u8, depth + 1)]);
        }
    }
    Ok(roots)
}

/// Shrinks an isolating interval to a width of at most 2^−`bits`, by Abbott's quadratic refinement.
pub(crate) fn refine(f: &[IBig], root: &mut Dyadic, bits: usize, budget: &Budget) -> Result<()> {
    let mut gain = root.scale.max(4) / 2;
    let mut known = None;
    while root.low != root.high && (&root.high - &root.low).bit_len() + bits > root.scale + 1 {
        budget.check()?;
        // Cut the interval into 2^gain parts, and try the one that the secant points at.
        let values = known.get_or_insert_with(|| [&root.low, &root.high].map(|end| value_at(f, end, root.scale)));
        let width = &root.high - &root.low;
        let common = values[0].1.max(values[1].1);
        let [low, high] = values.each_ref().map(|(value, places)| value << (common - places));
        gain = gain.min(width.bit_len() + bits - root.scale);
        let part = ((&low << gain) / (&low - high)).min((IBig::ONE << gain) - 1u8);
        let start = (&root.low << gain) + part * &width;
        let scale = root.scale + gain;
        let end = &start + width;
        let tried = [&start, &end].map(|point| value_at(f, point, scale));
        let signs = tried.each_ref().map(|value| value.0.signum());
        if let Some(hit) = signs.iter().position(IBig::is_zero) {
            *root = Dyadic::point([start, end][hit].clone(), scale);
        } else if signs[0] != signs[1] {
            *root = Dyadic { low: start, high: end, scale };
            gain *= 2;
            known = Some(tried);
        } else if gain > 1 {
            gain /= 2;
        } else {
            let (low, high) = if signs[0] == low.signum() { (end, &root.high << 1) } else { (&root.low << 1, start) };
            *root = Dyadic { low, high, scale };
            known = None;
        }
    }
    Ok(())
}
