//! ark-ff's types as fields. The roots that a tower adjoins are named `g1`, `g2`, … from the bottom.

use super::write::{write_dense, write_limbs};
use super::{Field, Finite};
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
    ([$($generics:tt)*] $type:ty) => {
        impl<$($generics)*> Field for $type {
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
        }
    };
}

prime_field!([P: FpConfig<N>, const N: usize] Fp<P, N>);
prime_field!([P: SmallFpConfig] SmallFp<P>);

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
        }
    };
}

tower!(QuadExtField, QuadExtConfig, 2, c0 0, c1 1);
tower!(CubicExtField, CubicExtConfig, 3, c0 0, c1 1, c2 2);
