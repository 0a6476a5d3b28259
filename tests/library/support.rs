//! Rings, random systems and seeded properties.

use escalier::field::PrimeField;
use escalier::order::AnyOrder;
use escalier::prelude::*;
use escalier::{Domain, DynamicRing, MonomialRepr, Polynomial, Rng};
use quickcheck::{Gen, QuickCheck};

pub type Modular = DynamicRing<PrimeField>;

pub fn ring_over<D: Domain>(field: D, order: &str, names: &str) -> DynamicRing<D> {
    DynamicRing::with(field, order.parse::<AnyOrder>().unwrap(), names.split(',')).unwrap()
}

pub fn modular(prime: u64, order: &str, names: &str) -> Modular {
    ring_over(PrimeField::new(prime).unwrap(), order, names)
}

pub fn rational(order: &str, names: &str) -> DynamicRing<Rational> {
    ring_over(Rational::from(0), order, names)
}

/// The ring over the field of a field line.
pub fn in_field(line: &str, order: &str, names: &str) -> DynamicRing<escalier::field::AnyField> {
    let file = escalier::SystemFile::from_bytes(format!("{names}\n{line}\n0")).unwrap();
    ring_over(file.field().unwrap(), order, names)
}

pub fn numbered(count: usize) -> String {
    (1..=count).map(|number| format!("x{number}")).collect::<Vec<_>>().join(",")
}

pub fn system<R: PolynomialRing>(ring: &R, text: &str) -> Vec<Polynomial<R>> {
    ring.parse_system(text).unwrap()
}

pub fn shown<R: PolynomialRing>(ring: &R, monomials: &[R::Monomial]) -> String {
    monomials.iter().map(|monomial| ring.show_monomial(monomial)).collect::<Vec<_>>().join(" ")
}

/// Runs a property on `cases` seeds, which are the same in every run.
pub fn for_seeds(cases: u64, property: fn(u64)) {
    QuickCheck::new().rng(Gen::from_size_and_seed(100, 7)).tests(cases).quickcheck(property);
}

pub fn pick<T: Copy>(rng: &mut Rng, items: &[T]) -> T {
    items[rng.below(items.len() as u64) as usize]
}

/// Every kind of order, in three variables.
pub const ORDERS: [&str; 6] = ["degrevlex", "deglex", "lex", "block:1", "weights:3,1,2", "matrix:1,0,1;0,1,0;2,0,-1"];

pub fn random_ring(rng: &mut Rng) -> Modular {
    modular(pick(rng, &[2, 2, 3, 3, 5, 7, 101, 65521, 2147483647, u64::MAX - 58]), pick(rng, &ORDERS), "x,y,z")
}

pub fn random_polynomial<R: PolynomialRing>(ring: &R, rng: &mut Rng, terms: u64, degree: u64) -> Polynomial<R> {
    let count = 1 + rng.below(terms);
    let term = |_| {
        let mut exponents = vec![0; ring.variable_count()];
        (0..rng.below(degree + 1).max(rng.below(degree + 1)))
            .for_each(|_| exponents[rng.below(ring.variable_count() as u64) as usize] += 1);
        (R::Monomial::from_exponents(&exponents[..]), ring.field().sample_element(rng))
    };
    ring.polynomial((0..count).map(term))
}

pub fn random_system<R: PolynomialRing>(ring: &R, rng: &mut Rng, terms: u64, degree: u64) -> Vec<Polynomial<R>> {
    (0..ring.variable_count() as u64 - 1 + rng.below(2)).map(|_| random_polynomial(ring, rng, terms, degree)).collect()
}

/// Each polynomial is a power of one variable and lower terms, so there are finitely many solutions.
pub fn finite_system<R: PolynomialRing>(ring: &R, rng: &mut Rng, degree: u64) -> Vec<Polynomial<R>> {
    let polynomial = |variable| {
        let own = 1 + rng.below(degree).max(rng.below(degree));
        ring.variable(variable).pow(own as u32) + random_polynomial(ring, rng, 5, own - 1)
    };
    (0..ring.variable_count()).map(polynomial).collect()
}

pub fn combination<R: PolynomialRing>(cofactors: &[Polynomial<R>], generators: &[Polynomial<R>]) -> Polynomial<R> {
    assert_eq!(cofactors.len(), generators.len());
    cofactors.iter().zip(generators).fold(generators[0].ring().zero(), |sum, (a, b)| sum + a * b)
}
