//! A field from nothing, GF(4), and a term order of one's own.

use escalier::laws;
use escalier::monomial::Exponents;
use escalier::prelude::*;
use num_traits::{One, Zero};
use std::cmp::Ordering;
use std::ops::{Add, Mul, Neg, Sub};

/// The bits are the coefficients of 1 and of w, where w² = w + 1.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Four(u8);

const PRODUCTS: [[u8; 4]; 4] = [[0, 0, 0, 0], [0, 1, 2, 3], [0, 2, 3, 1], [0, 3, 1, 2]];
const SUMS: [[u8; 4]; 4] = [[0, 1, 2, 3], [1, 0, 3, 2], [2, 3, 0, 1], [3, 2, 1, 0]];

#[rustfmt::skip]
mod arithmetic {
    use super::*;
    impl Add for Four { type Output = Self; fn add(self, b: Self) -> Self { Self(SUMS[self.0 as usize][b.0 as usize]) } }
    impl Sub for Four { type Output = Self; fn sub(self, b: Self) -> Self { self.add(-b) } }
    impl Mul for Four { type Output = Self; fn mul(self, b: Self) -> Self { Self(PRODUCTS[self.0 as usize][b.0 as usize]) } }
    impl Neg for Four { type Output = Self; fn neg(self) -> Self { self } }
    impl Zero for Four { fn zero() -> Self { Self(0) } fn is_zero(&self) -> bool { self.0 == 0 } }
    impl One for Four { fn one() -> Self { Self(1) } }
}

impl Field for Four {
    fn inverse(&self) -> Option<Self> {
        (!self.is_zero()).then(|| *self * *self)
    }

    // The rest is optional: it lets polynomials be printed and read.
    fn write(&self, text: &mut String) {
        text.push_str(["0", "1", "w", "w+1"][self.0 as usize]);
    }

    fn generators() -> Vec<(String, Self)> {
        vec![("w".into(), Self(2))]
    }
}

/// The degree in the last variable decides, and then degrevlex. It eliminates the last variable.
#[derive(Clone, Debug, Default, PartialEq)]
struct LastFirst;

impl TermOrder for LastFirst {
    fn compare<E: Exponents + ?Sized>(&self, a: &E, b: &E) -> Ordering {
        a.exponents().next_back().cmp(&b.exponents().next_back()).then_with(|| DegRevLex.compare(a, b))
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    laws::field::<Four>()?;
    laws::term_order(&LastFirst, 3)?;

    let ring = Ring::<Four, LastFirst, 3>::new(["x", "y", "t"]);
    let basis = F4::new().run(&ring.parse_system("x - t^2, y - w*t^3")?)?;
    println!("{basis}");
    assert_eq!(basis.polynomials()[0], ring.parse("x^3 + w*y^2")?);
    Ok(())
}
