//! Gcds, resultants, factors and prime components.

use crate::support::*;
use escalier::field::AnyField;
use escalier::prelude::*;
use escalier::{Domain, DynamicRing, Error, Polynomial, Rng, UnivariateRing};

type Any = Polynomial<DynamicRing<AnyField>>;

const FIELDS: [&str; 9] = ["0", "0", "2", "3", "101", "2^31-1", "bn254", "2[a]/(a^2+a+1)", "0[a]/(a^2+1)"];

fn nonzero(ring: &DynamicRing<AnyField>, rng: &mut Rng, terms: u64, degree: u64) -> Any {
    std::iter::repeat_with(|| random_polynomial(ring, rng, terms, degree)).find(|f| !f.is_zero()).unwrap()
}

#[test]
fn a_planted_gcd_is_found() {
    for_seeds(200, |seed| {
        let rng = &mut Rng::new(seed);
        let ring = in_field(pick(rng, &FIELDS), pick(rng, &ORDERS), "x,y,z");
        let common = nonzero(&ring, rng, 5, 4) * nonzero(&ring, rng, 2, 2);
        // These two are coprime.
        let a = nonzero(&ring, rng, 5, 3);
        let b = &a * nonzero(&ring, rng, 3, 2) + 1;
        assert_eq!((&common * &a).gcd(&(&common * b)), Ok(common.monic()));
        assert_eq!((&common * &a).exact_quotient(&common), Ok(Some(a.clone())));
        assert!(a.is_constant() || (&common * &a + 1).exact_quotient(&a) == Ok(None));
    });
}

#[test]
fn unlucky_primes_and_huge_degrees_do_no_harm() {
    let ring = rational("lex", "x,y");
    let gcd = |a: &str, b: &str| ring.parse(a).unwrap().gcd(&ring.parse(b).unwrap());
    // These are the first primes that are tried.
    assert_eq!(gcd("(x+y)*(x+1)", "(x+y)*(x+1+2^62-57)"), ring.parse("x+y"));
    assert_eq!(gcd("(x+(2^62-57)*y+1)*(x-y)", "(x+(2^62-57)*y+1)*(x+3^99)"), ring.parse("x+(2^62-57)*y+1"));
    assert!(matches!(gcd("x^2000000000-y", "x-y"), Err(Error::Limit(_))));
}

#[test]
fn square_free_parts_have_each_factor_once() {
    for line in ["0", "2", "3", "2[a]/(a^2+a+1)"] {
        let ring = in_field(line, "lex", "x,y");
        let f = ring.parse("y^3*(x+y)^2*(x*y+1)^3*(x^2+y)^6*(y+1)").unwrap();
        assert_eq!(f.square_free_part(), ring.parse("y*(x+y)*(x*y+1)*(x^2+y)*(y+1)"));
    }
}

/// By expansion along the first row.
fn determinant(ring: &DynamicRing<AnyField>, rows: &[Vec<Any>]) -> Any {
    let Some((first, others)) = rows.split_first() else { return ring.one() };
    let minor = |column: usize| Vec::from_iter(others.iter().map(|row| [&row[..column], &row[column + 1..]].concat()));
    let entries = first.iter().enumerate().filter(|entry| !entry.1.is_zero());
    ring.sum(entries.map(|(column, entry)| entry * determinant(ring, &minor(column)) * (1 - 2 * (column as i64 % 2))))
}

#[test]
fn the_resultant_is_sylvesters_determinant() {
    for_seeds(150, |seed| {
        let rng = &mut Rng::new(seed);
        let ring = in_field(pick(rng, &FIELDS), "degrevlex", "x,y,z");
        let variable = rng.below(3) as usize;
        let pair = [nonzero(&ring, rng, 7, 4), nonzero(&ring, rng, 7, 3)];
        let [a, b] = pair.each_ref().map(|f| f.coefficients_in(variable).unwrap());
        let mut rows = Vec::new();
        for (own, count) in [(&a, b.len() - 1), (&b, a.len() - 1)] {
            let zeros = |count: usize| vec![ring.zero(); count];
            let descending: Vec<Any> = own.iter().rev().cloned().collect();
            rows.extend((0..count).map(|shift| [zeros(shift), descending.clone(), zeros(count - 1 - shift)].concat()));
        }
        assert_eq!(pair[0].resultant(&pair[1], variable), Ok(determinant(&ring, &rows)));
    });
}

#[test]
fn the_cubics_discriminant_holds_in_every_characteristic() {
    for line in ["0", "2", "3", "101"] {
        let ring = in_field(line, "lex", "x,a,b,c,d");
        let found = ring.parse("a*x^3+b*x^2+c*x+d").unwrap().discriminant(0);
        assert_eq!(found, ring.parse("b^2*c^2-4a*c^3-4b^3*d-27a^2*d^2+18a*b*c*d"));
    }
}

#[test]
fn factors_are_irreducible_and_multiply_back() {
    for_seeds(150, |seed| {
        let rng = &mut Rng::new(seed);
        let ring = in_field(pick(rng, &FIELDS), "lex", "x");
        let planted: Vec<Any> = (0..3).map(|_| nonzero(&ring, rng, 5, 4).pow(pick(rng, &[1, 1, 2, 3]))).collect();
        let f = ring.product(&planted);
        let factors = f.factor().unwrap();
        assert_eq!(ring.product(factors.iter().map(|(factor, count)| factor.pow(*count as u32))), f.monic());
        for (factor, _) in &factors {
            // Over a finite field this is Rabin's test. Anywhere, a reducible factor would straddle planted ones.
            assert!(UnivariateRing::new(ring.field().clone()).is_irreducible(&factor.to_dense(0).unwrap()).unwrap());
            assert!(planted.iter().map(|own| own.gcd(factor).unwrap()).all(|gcd| gcd.is_constant() || gcd == *factor));
        }
    });
}

#[test]
fn polynomials_that_split_modulo_every_prime_are_recombined() {
    let ring = rational("lex", "x,t");
    let [x, t] = [ring.variable(0), ring.variable(1)];
    let conjugates = |f: Polynomial<_>, prime: &i64| {
        f.substitute(0, &(&x - &t)).unwrap().resultant(&(t.pow(2) - *prime), 1).unwrap()
    };
    let [a, b, c] = [&[2, 3, 5, 7, 11, 13][..], &[2, 3, 5, 7], &[2, 3, 5, 11]]
        .map(|primes| primes.iter().fold(x.clone(), conjugates));
    assert_eq!(a.factor(), Ok(vec![(a.clone(), 1)]));
    assert_eq!((&b * &c).factor().unwrap().len(), 2);
    // One cyclotomic polynomial for each divisor.
    assert_eq!((x.pow(120) - 1).factor().unwrap().len(), 16);
    assert!(matches!((x * t).factor(), Err(Error::InvalidArgument(_))));
}

#[test]
fn prime_components_have_the_degree_and_the_radical() {
    for_seeds(60, |seed| {
        let rng = &mut Rng::new(seed);
        let ring = in_field(pick(rng, &FIELDS), "degrevlex", "x,y");
        let mut system = finite_system(&ring, rng, 3);
        system[0] = system[0].pow(pick(rng, &[1, 2]));
        let ideal = ring.ideal(system);
        let components = ideal.prime_components().unwrap();
        let degree: usize = components.iter().map(|own| own.degree() * own.multiplicity()).sum();
        assert_eq!(Rational::from(degree), ideal.hilbert_series().unwrap().degree());
        let mut all = ring.ideal([ring.one()]);
        for component in &components {
            assert_eq!(component.ideal().hilbert_series().unwrap().degree(), component.degree().into());
            all = all.intersection(component.ideal()).unwrap();
        }
        assert!(all.equals(&ideal.radical().unwrap()).unwrap());
        let points = components.iter().filter(|component| component.degree() == 1).count();
        assert!(ring.field().as_finite().is_none() || points == ideal.solve().unwrap().len());
    });
}
