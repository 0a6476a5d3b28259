//! ark-ff's types as fields. The roots that a tower adjoins are named `g1`, `g2`, … from the bottom.

use super::write::{write_dense, write_limbs};
use super::{Field, Finite, StandIn};
use crate::control::{Error, Result, Rng};
use ark_ff::{
    CubicExtConfig, CubicExtField, Fp, FpConfig, PrimeField, QuadExtConfig, QuadExtField, SmallFp, SmallFpConfig,
};
use num_traits::{One, Zero};

fn prime_structure<F: PrimeField>() -> Finite<F> {
    let to = |element: &F, limbs: &mut [u64]| limbs.copy_from_slice(&element.into_bigint().as_ref()[..limbs.len()]);
    let from = |limbs: &[u64]| {
        let mut integer = F::BigInt::default();
        integer.as_mut()[..limbs.len()].copy_from_slice(limbs);
        F::from_bigint(integer).expect("coordinates are reduced")
    };
    Finite::new(F::MODULUS.as_ref(), 1, to, from)
}

macro_rules! prime_field {
    ([$($generics:tt)*] $type:ty, $limbs:expr, $validate:expr) => {
        impl<$($generics)*> Field for $type {
            const FIELD_STAND_IN: StandIn = StandIn::for_prime_field($limbs);

            fn inverse(&self) -> Option<Self> {
                ark_ff::Field::inverse(self)
            }

            fn from_integer(value: i64) -> Self {
                let size = Self::from(value.unsigned_abs());
                if value < 0 { -size } else { size }
            }

            fn write(&self, text: &mut String) {
                write_limbs(self.into_bigint().as_mut(), text);
            }

            fn finite() -> Option<Finite<Self>> {
                Some(prime_structure())
            }

            fn validate() -> Result<()> {
                $validate
            }
        }
    };
}

prime_field!([P: FpConfig<N>, const N: usize] Fp<P, N>, N, Ok(()));
prime_field!([P: SmallFpConfig] SmallFp<P>, 1, validate_small::<P>());

/// Where ark-ff 0.6.0 errs on a prime below 2^16, it does so in more than one product in fifty.
const TRIED_PRODUCTS: usize = 1024;

/// Refuses the primes for which ark-ff 0.6.0 multiplies wrongly. Its conversions multiply too, so the caller's own
/// coefficients are already wrong, and no arithmetic of ours could mend the answer.
fn validate_small<P: SmallFpConfig>() -> Result<()> {
    let prime = P::MODULUS_U128;
    // A value stands for itself over that of 1, in Montgomery's form and in the plain one alike.
    let one: u128 = P::ONE.value.into();
    // Montgomery's sum a·b + m·p is held in 64 bits. Its overflow panics in a debug build, so it cannot be tried.
    let is_montgomery_32 = size_of::<P::T>() == 4 && prime >> 31 == 1 && one == (1 << 32) % prime;
    let overflows = is_montgomery_32 && (prime - 1).pow(2) + u128::from(u32::MAX) * prime > u64::MAX.into();
    let mut rng = Rng::new(0);
    let mut multiplies_rightly = || {
        let [a, b] = [(); 2].map(|()| u128::from(rng.below(prime as u64)));
        let raw = |value: u128| SmallFp::<P>::from_raw(P::T::try_from(value).unwrap_or_default());
        let product: u128 = (raw(a) * raw(b)).value.into();
        product < prime && product * one % prime == a * b % prime
    };
    if !overflows && (0..TRIED_PRODUCTS).all(|_| multiplies_rightly()) {
        return Ok(());
    }
    Err(Error::UnsupportedField(format!(
        "ark-ff's SmallFp multiplies wrongly modulo {prime}: use escalier::Fp<{prime}>, or ark-ff's Fp64"
    )))
}

macro_rules! tower {
    ($type:ident, $config:ident, $degree:literal, $($part:ident $index:literal),*) => {
        impl<P: $config> Field for $type<P>
        where
            P::BaseField: Field,
        {
            fn inverse(&self) -> Option<Self> {
                ark_ff::Field::inverse(self)
            }

            fn from_integer(value: i64) -> Self {
                Self { c0: Field::from_integer(value), ..Self::zero() }
            }

            fn write(&self, text: &mut String) {
                let name = format!("g{}", P::BaseField::generators().len() + 1);
                write_dense(&P::BaseField::zero(), &[$(self.$part),*], &name, text);
            }

            fn generators() -> Vec<(String, Self)> {
                let below = P::BaseField::generators();
                let root = (format!("g{}", below.len() + 1), Self { c1: One::one(), ..Self::zero() });
                below.into_iter().map(|(name, c0)| (name, Self { c0, ..Self::zero() })).chain([root]).collect()
            }

            fn finite() -> Option<Finite<Self>> {
                let split = |element: &Self| vec![$(element.$part),*];
                Some(P::BaseField::finite()?.extend($degree, split, |parts| Self::new($(parts[$index]),*)))
            }

            fn validate() -> Result<()> {
                P::BaseField::validate()
            }
        }
    };
}

tower!(QuadExtField, QuadExtConfig, 2, c0 0, c1 1);
tower!(CubicExtField, CubicExtConfig, 3, c0 0, c1 1, c2 2);
