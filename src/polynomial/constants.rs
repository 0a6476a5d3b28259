//! The constants of an expression as elements of a field, and the limit on the work that a text may cause.

use super::fractions::{denominator_bits, gcd_work, sum_work};
use crate::control::{Error, Result};
use crate::field::{Domain, Finite, Rational, RationalView};
use crate::syntax::{Factor, Number, Source};
use dashu_int::UBig;
use std::collections::{HashMap, VecDeque};
use std::hash::Hash;

/// The most work that expanding the brackets, powers and decimals of one text may take, besides [`WORK_PER_BYTE`].
///
/// A unit is one product of two terms in a few variables with small coefficients. Larger terms count for more.
pub(crate) const MAX_EXPANSION: u64 = 1 << 24;
/// A long text may take more, so that whatever is written out in full can be read.
const WORK_PER_BYTE: f64 = 10.0;
/// The most bits of a rational constant that a power makes.
const MAX_CONSTANT_BITS: f64 = (1 << 22) as f64;

// What a unit of work buys, in bits of a rational or in digits. They were fitted to the time that each takes.
const BITS_PER_POWER_UNIT: f64 = 16.0;
pub(super) const BITS_PER_PRODUCT_UNIT: f64 = 256.0;
const DIGITS_PER_UNIT: f64 = 4.0;

/// Digits are read in groups that fit an `i64`.
const DECIMAL_GROUP: usize = 18;
const HEXADECIMAL_GROUP: usize = 15;

pub(crate) struct Constants<'a, D: Domain> {
    field: &'a D,
    source: &'a Source<'a>,
    pub rationals: Option<RationalView<D::Element>>,
    /// For a prime field.
    residues: Option<Finite<D::Element>>,
    work_left: f64,
}

impl<'a, D: Domain> Constants<'a, D> {
    pub fn new(field: &'a D, source: &'a Source) -> Self {
        let residues = match field.as_finite() {
            Some(finite) if finite.has_plain_residues(field) => Some(finite),
            _ => None,
        };
        Self {
            field,
            source,
            rationals: field.as_rationals(),
            residues,
            work_left: expansion_limit(source.text().len()),
        }
    }

    /// Counts work before it is done.
    pub fn spend(&mut self, start: usize, work: f64) -> Result<()> {
        self.work_left -= work;
        if self.work_left >= 0.0 {
            return Ok(());
        }
        Err(self.source.fault(start, format!("the expansion is past the limit of {MAX_EXPANSION} products of terms")))
    }

    /// Counts the work of collecting like terms. Where that cannot be foreseen, it collects them as it counts.
    pub fn spend_on_sum<M: Hash + Eq + Clone>(&mut self, start: usize, terms: &mut Vec<(M, D::Element)>) -> Result<()> {
        if self.field.as_tower().is_none() {
            return self.spend(start, sum_work(self.rationals.as_ref(), terms));
        }
        let mut places: HashMap<M, usize> = HashMap::new();
        let mut alike: Vec<(M, VecDeque<D::Element>)> = Vec::new();
        for (monomial, value) in terms.drain(..) {
            let place = *places.entry(monomial.clone()).or_insert(alike.len());
            if place == alike.len() {
                alike.push((monomial, VecDeque::new()));
            }
            alike[place].1.push_back(value);
        }
        for (monomial, mut values) in alike {
            // Sums of about equal length are added, so a long one does not take quadratic time.
            while let Some(mut sum) = values.pop_front() {
                let Some(next) = values.pop_front() else {
                    terms.push((monomial, sum));
                    break;
                };
                self.add(start, &mut sum, &next)?;
                values.push_back(sum);
            }
        }
        Ok(())
    }

    pub fn add(&mut self, start: usize, sum: &mut D::Element, term: &D::Element) -> Result<()> {
        if let Some(tower) = self.field.as_tower() {
            let [[a, b], [c, d]] = [&*sum, term].map(|value| tower.bits_of_power(value, 1.0));
            if b + d > 0.0 {
                self.spend(start, tower_product_work(a + b, d) + tower_product_work(b, c))?;
            }
        }
        let below = denominator_bits(self.rationals.as_ref(), [term].into_iter());
        self.spend(start, gcd_work(self.height(sum), below))?;
        *sum = self.field.sum(sum, term);
        Ok(())
    }

    /// `error`, as a fault of the text at `start`.
    pub fn located(&self, start: usize, error: &Error) -> Error {
        self.source.fault(start, error.to_string())
    }

    pub fn not_constant(&self, divisor: &Factor) -> Error {
        self.source.fault(
            divisor.start,
            "division is only by a nonzero constant; multiply by the denominator, or make its variables parameters",
        )
    }

    /// Multiplies or divides `coefficient` by a `factor` whose base has the value `base`.
    pub fn apply(&mut self, coefficient: &mut D::Element, factor: &Factor, base: &D::Element) -> Result<()> {
        if self.rationals.is_some() {
            let exponent = f64::from(factor.exponent);
            let bits = self.height(base) * exponent;
            if factor.exponent > 1 {
                if bits > MAX_CONSTANT_BITS {
                    let cause = "this exponent makes a number past the limit of 2^22 bits";
                    return Err(self.source.fault(factor.start, cause));
                }
                let below = denominator_bits(self.rationals.as_ref(), [base].into_iter()) * exponent;
                self.spend(factor.start, bits / BITS_PER_POWER_UNIT + gcd_work(bits, below) / 2.0)?;
            }
            let known = self.height(coefficient);
            self.spend(factor.start, known / BITS_PER_PRODUCT_UNIT + gcd_work(known, bits))?;
        }
        if let Some(tower) = self.field.as_tower() {
            let mut bits = tower.bits_of_power(base, factor.exponent.into());
            let squarings: f64 =
                if factor.exponent > 1 { bits.map(|own| tower_product_work(own, own)).iter().sum() } else { 0.0 };
            if factor.is_divisor {
                bits.reverse();
            }
            let known = tower.bits_of_power(coefficient, 1.0);
            self.spend(
                factor.start,
                squarings + tower_product_work(bits[0], known[0]) + tower_product_work(bits[1], known[1]),
            )?;
        }
        let mut value = self.field.power(base, factor.exponent.into());
        if factor.is_divisor {
            let inverse = self.field.reciprocal(&value);
            value = inverse.ok_or_else(|| self.source.fault(factor.start, "division by zero in this field"))?;
        }
        *coefficient =
            if *coefficient == self.field.one_element() { value } else { self.field.product(coefficient, &value) };
        Ok(())
    }

    pub fn number(&mut self, start: usize, number: &Number) -> Result<D::Element> {
        match number {
            Number::Whole(digits) => Ok(self.integer(digits, 10, DECIMAL_GROUP)),
            Number::Hexadecimal(digits) => Ok(self.integer(digits, 16, HEXADECIMAL_GROUP)),
            Number::Decimal { digits, power } => self.decimal(start, digits, *power),
        }
    }

    fn decimal(&mut self, start: usize, digits: &str, power: i32) -> Result<D::Element> {
        self.spend(start, f64::from(power.abs()) / DIGITS_PER_UNIT)?;
        let scale = Rational::whole(UBig::from(10u8).pow(power.unsigned_abs() as usize));
        // Lowest terms come first: 0.5 is 1/2 also where 5 is zero.
        let value = if power < 0 { natural(digits, 10) / scale } else { natural(digits, 10) * scale };
        let numerator = self.integer(&value.numerator().to_string(), 10, DECIMAL_GROUP);
        let denominator = self.integer(&value.denominator().to_string(), 10, DECIMAL_GROUP);
        match self.field.reciprocal(&denominator) {
            Some(inverse) => Ok(self.field.product(&numerator, &inverse)),
            None => Err(self.source.fault(start, "division by zero: this decimal's denominator is zero in the field")),
        }
    }

    fn integer(&self, digits: &str, radix: u32, group: usize) -> D::Element {
        let field = self.field;
        let short = |digits: &str| field.integer(i64::from_str_radix(digits, radix).expect("a group fits a word"));
        if digits.len() <= group {
            return short(digits);
        }
        if let Some(view) = &self.rationals {
            return (view.from)(natural(digits, radix));
        }
        // A number that is as short as a residue takes one division at most, and no arithmetic in the field.
        if let Some(finite) = &self.residues
            && digits.len() <= (finite.limbs() + 1) * group + group
        {
            return finite.residue(&natural(digits, radix).numerator.into_parts().1);
        }
        let weight = field.integer(i64::from(radix).pow(group as u32));
        let first = (digits.len() - 1) % group + 1;
        let mut value = short(&digits[..first]);
        for start in (first..digits.len()).step_by(group) {
            value = field.sum(&field.product(&value, &weight), &short(&digits[start..start + group]));
        }
        value
    }

    fn height(&self, value: &D::Element) -> f64 {
        height(self.rationals.as_ref(), value)
    }
}

/// The bits of a rational beyond those of ±1; 0 in other fields.
pub(super) fn height<E>(rationals: Option<&RationalView<E>>, value: &E) -> f64 {
    rationals.map_or(0.0, |view| (view.to)(value).height().saturating_sub(2) as f64)
}

/// Of a product in a number field or of rational functions, whose factors have so many bits.
pub(super) fn tower_product_work(a: f64, b: f64) -> f64 {
    (a / BITS_PER_PRODUCT_UNIT + 1.0) * (b / BITS_PER_PRODUCT_UNIT + 1.0) - 1.0
}

/// The most work that expanding a text of this many bytes may take.
pub(crate) fn expansion_limit(bytes: usize) -> f64 {
    MAX_EXPANSION as f64 + WORK_PER_BYTE * bytes as f64
}

fn natural(digits: &str, radix: u32) -> Rational {
    Rational::whole(UBig::from_str_radix(digits, radix).expect("the lexer saw only digits"))
}
