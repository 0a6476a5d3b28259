//! Checks that an implementation of [`Field`], [`TermOrder`] or [`MonomialRepr`] keeps its trait's laws.
//!
//! Each suite runs quickcheck properties from a fixed seed, and names the first law that fails.
//!
//! ```
//! use escalier::{laws, monomial::ExponentVec, prelude::*};
//!
//! laws::field::<Fp<101>>()?;
//! laws::term_order(&DegRevLex, 4)?;
//! laws::monomial_repr::<ExponentVec>(4)?;
//! # Ok::<(), laws::Violation>(())
//! ```

use crate::control::Rng;
use crate::field::{Domain, Field};
use crate::monomial::{Exponents, MAX_EXPONENT, MonomialRepr};
use crate::order::TermOrder;
use quickcheck::{Arbitrary, Gen};
use std::fmt::Debug;
use std::hash::{BuildHasher, RandomState};

const CASES: usize = 200;

/// A law that does not hold, with values that show it.
///
/// ```
/// use escalier::{laws, prelude::*};
///
/// if let Err(violation) = laws::field::<Fp<7>>() {
///     panic!("{} is broken: {violation}", violation.law());
/// }
/// ```
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("this law fails: {law}, for {witness}")]
pub struct Violation {
    law: &'static str,
    witness: String,
}

impl Violation {
    /// The law, in words or as a formula.
    pub fn law(&self) -> &str {
        self.law
    }
}

/// The first of `laws` that does not hold.
fn broken<const N: usize>(laws: [(&'static str, bool); N]) -> Option<&'static str> {
    laws.into_iter().find(|law| !law.1).map(|law| law.0)
}

/// Tries random inputs, and shrinks the first that breaks a law. `build` makes the values from an input.
fn check<T: Arbitrary, V: Debug>(
    build: impl Fn(&T) -> V,
    laws: impl Fn(&V) -> Option<&'static str>,
) -> Result<(), Violation> {
    let mut source = Gen::from_size_and_seed(64, 0);
    let fails = |input: T| laws(&build(&input)).map(|law| (input, law));
    let Some(mut failure) = (0..CASES).find_map(|_| fails(T::arbitrary(&mut source))) else { return Ok(()) };
    while let Some(smaller) = failure.0.shrink().find_map(fails) {
        failure = smaller;
    }
    Err(Violation { law: failure.1, witness: format!("{:?}", build(&failure.0)) })
}

/// Checks the laws of a [`Field`].
pub fn field<K: Field>() -> Result<(), Violation> {
    domain(&K::zero())
}

/// Checks the laws of a field that is a value.
pub fn domain<D: Domain>(field: &D) -> Result<(), Violation> {
    if let Err(error) = field.check_parameters() {
        return Err(Violation { law: "the parameters give a field", witness: error.to_string() });
    }
    let element = |seed: u64| match seed % 8 {
        0 => field.integer((seed / 8 % 3) as i64 - 1),
        _ => field.sample_element(&mut Rng::new(seed)),
    };
    let build = |&(a, b, c, m, n): &(u64, u64, u64, i32, i32)| ([a, b, c].map(element), i64::from(m), i64::from(n));
    check(build, |(elements, m, n)| arithmetic(field, elements, *m, *n).or_else(|| structure(field, elements)))
}

fn arithmetic<D: Domain>(field: &D, [a, b, c]: &[D::Element; 3], m: i64, n: i64) -> Option<&'static str> {
    let (add, times) =
        (|x: &D::Element, y: &D::Element| field.sum(x, y), |x: &D::Element, y: &D::Element| field.product(x, y));
    let zero = field.zero_element();
    let one = field.one_element();
    let mut scaled = [a.clone(), b.clone()];
    let mut inverses = [a.clone(), zero.clone(), b.clone()];
    field.add_multiple(&mut scaled, &[b.clone(), c.clone()], c);
    field.invert_all(&mut inverses);
    let inverse = |x: &D::Element| field.reciprocal(x).unwrap_or(zero.clone());
    broken([
        ("an element is in normal form", crate::field::normalized(field, std::slice::from_ref(a))[0] == *a),
        ("0 ≠ 1", zero != one),
        ("a + b = b + a", add(a, b) == add(b, a)),
        ("a·b = b·a", times(a, b) == times(b, a)),
        ("(a + b) + c = a + (b + c)", add(&add(a, b), c) == add(a, &add(b, c))),
        ("(a·b)·c = a·(b·c)", times(&times(a, b), c) == times(a, &times(b, c))),
        ("a·(b + c) = a·b + a·c", times(a, &add(b, c)) == add(&times(a, b), &times(a, c))),
        ("a + 0 = a·1 = a", add(a, &zero) == *a && times(a, &one) == *a),
        ("(a − b) + b = a", add(&field.difference(a, b), b) == *a),
        ("a + (−a) = 0", add(a, &field.negative(a)) == zero),
        ("only 0 is zero", field.vanishes(a) == (*a == zero)),
        (
            "a has an inverse unless it is 0",
            field.reciprocal(a).map_or(*a == zero, |inverse| times(a, &inverse) == one),
        ),
        ("integers keep their units", field.integer(0) == zero && field.integer(1) == one),
        ("integers keep their sums", field.integer(m + n) == add(&field.integer(m), &field.integer(n))),
        ("integers keep their products", field.integer(m * n) == times(&field.integer(m), &field.integer(n))),
        ("a³ = a·a·a", field.power(a, 3) == times(a, &times(a, a))),
        ("adding a multiple works entry by entry", scaled == [add(a, &times(b, c)), add(b, &times(c, c))]),
        ("inverting all works entry by entry", inverses == [inverse(a), zero.clone(), inverse(b)]),
        (
            "the dot product adds up products",
            field.inner_product(&scaled, &[b.clone(), c.clone()]) == add(&times(&scaled[0], b), &times(&scaled[1], c)),
        ),
        ("only equal elements are written alike", (field.show(a) == field.show(b)) == (a == b)),
    ])
}

/// The laws of what a field tells about itself.
fn structure<D: Domain>(field: &D, [a, b, _]: &[D::Element; 3]) -> Option<&'static str> {
    if let Some(view) = field.as_rationals() {
        let x = (view.to)(a);
        let y = (view.to)(b);
        return broken([
            ("the conversions undo each other", (view.from)(x.clone()) == *a),
            (
                "the conversions keep sums and products",
                (view.from)(&x + &y) == field.sum(a, b) && (view.from)(x * y) == field.product(a, b),
            ),
        ]);
    }
    let finite = field.as_finite()?;
    let integers = |element: &D::Element| -> Vec<dashu_int::UBig> {
        finite.coordinates(element).chunks_exact(finite.limbs()).map(crate::kernel::integer::from_limbs).collect()
    };
    let sums: Vec<dashu_int::UBig> =
        integers(a).into_iter().zip(integers(b)).map(|(x, y)| (x + y) % &finite.prime).collect();
    broken([
        ("the characteristic is a prime", crate::field::primality::is_prime(&finite.prime)),
        ("coordinates are reduced", integers(a).iter().all(|coordinate| *coordinate < finite.prime)),
        ("the conversions undo each other", finite.element(&finite.coordinates(a)) == *a),
        ("coordinates are linear", integers(&field.sum(a, b)) == sums),
    ])
}

/// Exponents from random numbers: mostly tiny, so that monomials tie and divide, and some up to `most`.
fn exponents(numbers: &[u32], variables: usize, most: u32) -> Vec<u32> {
    let scale = [3, 3, 130, 1 << 16, most][numbers.len() % 5];
    let exponent = |number: u32| if number % 7 == 6 { scale - number / 7 % 3 } else { number % scale };
    (0..variables).map(|variable| numbers.get(variable).map_or(0, |&number| exponent(number))).collect()
}

/// Checks the laws of a [`TermOrder`] on monomials in this many variables.
pub fn term_order<O: TermOrder>(order: &O, variables: usize) -> Result<(), Violation> {
    order
        .validate(variables)
        .map_err(|error| Violation { law: "the order fits the variables", witness: error.to_string() })?;
    let build = |(a, b, c): &(Vec<u32>, Vec<u32>, Vec<u32>)| {
        [a, b, c].map(|numbers| exponents(numbers, variables, MAX_EXPONENT / 2))
    };
    check(build, |[a, b, c]| {
        let compare = |x: &[u32], y: &[u32]| order.compare(x, y);
        let times_c = |x: &[u32]| x.iter().zip(c).map(|(x, c)| x + c).collect::<Vec<u32>>();
        let shuffled: Vec<u32> = a.iter().rev().copied().collect();
        broken([
            (
                "only equal monomials compare equal",
                [a, b, &shuffled].iter().all(|other| compare(a, other).is_eq() == (a == *other)),
            ),
            ("swapping the sides reverses the order", compare(a, b) == compare(b, a).reverse()),
            ("the order is transitive", compare(a, b) != compare(b, c) || compare(a, c) == compare(a, b)),
            ("1 is the smallest monomial", compare(&vec![0; variables], a).is_le()),
            (
                "multiplying keeps the order",
                [b, &shuffled].iter().all(|other| compare(&times_c(a), &times_c(other)) == compare(a, other)),
            ),
            (
                "the built-in order that it names agrees",
                order.as_builtin().is_none_or(|builtin| builtin.compare(&a[..], b) == compare(a, b)),
            ),
        ])
    })
}

/// Checks the laws of a [`MonomialRepr`] on monomials in this many variables.
pub fn monomial_repr<M: MonomialRepr>(variables: usize) -> Result<(), Violation> {
    if !M::supports(variables) {
        return Err(Violation { law: "the representation fits the variables", witness: variables.to_string() });
    }
    let hasher = RandomState::new();
    let build = |(a, b): &(Vec<u32>, Vec<u32>)| [a, b].map(|numbers| exponents(numbers, variables, MAX_EXPONENT));
    check(build, |[x, y]| {
        let a = M::from_fn(variables, |v| x[v]);
        let b = M::from_exponents(&y[..]);
        let each = |combine: fn(u32, u32) -> u32| x.iter().zip(y).map(|(&x, &y)| combine(x, y)).collect::<Vec<u32>>();
        // Equal to the monomial that is built from the exponents, however it came about.
        let is = |found: &M, expected: &[u32]| {
            let built = M::from_exponents(expected);
            found.to_exponents() == expected && *found == built && hasher.hash_one(found) == hasher.hash_one(built)
        };
        let sums = each(|x, y| x + y);
        let fits = sums.iter().all(|&sum| sum <= MAX_EXPONENT);
        broken([
            (
                "exponents read back",
                is(&a, x) && a.variable_count() == variables && (0..variables).all(|v| a.exponent(v) == x[v]),
            ),
            ("only equal exponents make equal monomials", (a == b) == (x == y)),
            ("the degree is the sum of the exponents", a.degree() == x[..].degree()),
            (
                "a product adds exponents, or overflows",
                a.product(&b).map_or(!fits, |product| fits && is(&product, &sums)),
            ),
            ("division compares exponents", a.divides(&b) == (each(u32::min) == *x) && a.divides(&a.lcm(&b))),
            ("a quotient subtracts exponents", is(&a.without(&b), &each(u32::saturating_sub))),
            ("the lcm has the larger exponents", is(&a.lcm(&b), &each(u32::max))),
            ("coprime monomials share no variable", a.is_coprime(&b) == (each(u32::min)[..].degree() == 0)),
        ])
    })
}
