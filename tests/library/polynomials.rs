//! Arithmetic and text.

use crate::support::*;
use escalier::prelude::*;
use escalier::{Budget, Error, Rng, SystemFile, UnivariateRing};

#[test]
fn arithmetic_keeps_the_ring_laws_and_commutes_with_evaluation() {
    for_seeds(60, |seed| {
        let rng = &mut Rng::new(seed);
        let ring = random_ring(rng);
        let [f, g, h] = [(); 3].map(|()| random_polynomial(&ring, rng, 6, 4));
        assert_eq!(&f * (&g + &h), &f * &g + &h * &f);
        assert_eq!((&f - &g).pow(2), f.pow(2) - 2 * &f * &g + g.pow(2));
        let mut point = [(); 3].map(|()| rng.below(ring.field().prime()));
        let substituted = f.substitute(1, &g).unwrap().evaluate(&point);
        point[1] = g.evaluate(&point).unwrap();
        assert_eq!(substituted, f.evaluate(&point));
        assert_eq!(ring.parse(&f.to_string()).unwrap(), f);
    });
}

#[test]
fn leading_terms_follow_the_order() {
    let f = modular(101, "lex", "x,y,z").parse("2x*z^2 + 3y^3 + 5x^2 + 7y*z^3").unwrap();
    let lead = |order| {
        let ring = modular(101, order, "x,y,z");
        ring.show_monomial(f.to_ring(&ring).unwrap().leading_monomial().unwrap())
    };
    assert_eq!(["lex", "deglex", "block:2", "weights:1,9,1"].map(lead), ["x^2", "y*z^3", "y^3", "y^3"]);
    assert_eq!((f.degree(), f.leading_coefficient(), f.monic().leading_coefficient()), (Some(4), Some(&5), Some(&1)));
}

#[test]
fn exponents_never_wrap() {
    let ring = modular(101, "lex", "x,y");
    let top = ring.parse("x^2147483647").unwrap();
    assert_eq!(top.checked_mul(&ring.variable(0)), Err(Error::ExponentOverflow));
    assert_eq!(top.checked_pow(2), Err(Error::ExponentOverflow));
    assert!(ring.parse("x^2147483648").unwrap_err().to_string().contains("exponent"));
    assert_eq!(F4::new().run(&system(&ring, "x - y^2147483647, x*y")).unwrap_err(), Error::ExponentOverflow);
}

#[test]
fn different_rings_of_one_type_do_not_mix() {
    let (a, b) = (modular(101, "lex", "x").variable(0), modular(103, "lex", "x").variable(0));
    assert_eq!(a.checked_add(&b), Err(Error::RingMismatch));
    assert_eq!(F4::new().run(&[a.clone(), b.clone()]).unwrap_err(), Error::RingMismatch);
    assert_eq!(a.ring().ideal([b]).solve(), Err(Error::RingMismatch));
    assert_eq!(F4::new().run(&[a][..0]).unwrap_err(), Error::EmptySystem);
}

#[test]
fn faults_have_a_place_and_a_cause() {
    let ring = modular(7, "lex", "x,e");
    let deep = "(".repeat(200) + "x" + &")".repeat(200);
    let cases =
        [("x +\n  w", 2, 3, "`w`"), ("x/7", 1, 3, "zero"), ("1 + (x", 1, 5, "bracket"), (&deep, 1, 101, "nesting")];
    for (text, line, column, cause) in cases {
        let Err(Error::Parse(fault)) = ring.parse(text) else { panic!("{text} was read") };
        assert_eq!((fault.line(), fault.column()), (line, column), "{fault}");
        assert!(fault.reason().contains(cause), "{fault}");
    }
    assert!(ring.parse("5e-2").is_err());
    assert!(ring.parse("(x+e+1)^1000000").unwrap_err().to_string().contains("limit"));
}

#[test]
fn files_read_alike_however_they_were_saved() {
    let ring = rational("degrevlex", "x,y");
    let read = |bytes: Vec<u8>| SystemFile::from_bytes(bytes).and_then(|file| file.polynomials(&ring, &Budget::new()));
    let clean = "x,y\n0\nx^2-1/4*y,\n3*x*y-1\n";
    let utf16 = |unit: fn(u16) -> [u8; 2]| format!("\u{feff}{clean}").encode_utf16().flat_map(unit).collect::<Vec<_>>();
    let typed = ["\u{feff}x, y\r\n0\r\nx²−0.25·y,\r\n3x×y–1", "# note\rx,y\r\r0\r[x**2\u{a0}- y/4, 3*x*y-1,]:"];
    for bytes in typed.map(Vec::from).into_iter().chain([utf16(u16::to_le_bytes), utf16(u16::to_be_bytes)]) {
        assert_eq!(read(bytes).unwrap(), read(clean.into()).unwrap());
    }
    assert!(read(b"x,y\n0\nx\xe9".into()).unwrap_err().to_string().contains("UTF-8"));
}

#[test]
fn long_univariate_polynomials_divide_and_factor() {
    for_seeds(12, |seed| {
        let rng = &mut Rng::new(seed);
        let prime = pick(rng, &[2, 3, 65521, 2147483647, u64::MAX - 58]);
        let ring = UnivariateRing::new(escalier::field::PrimeField::new(prime).unwrap());
        let [a, b, c] =
            [400, 250, 150].map(|length| (0..length).map(|_| rng.below(prime)).chain([1]).collect::<Vec<_>>());
        assert_eq!(ring.divide(&ring.add(&ring.multiply(&a, &b), &c), &b), Some((a.clone(), c.clone())));
        assert_eq!(ring.gcd(&ring.multiply(&a, &c), &ring.multiply(&ring.add(&a, &[1]), &c)).unwrap(), c);
        let mut roots: Vec<_> = (0..80).map(|_| rng.below(prime)).collect();
        let product = roots.iter().fold(vec![1], |product, root| ring.multiply(&product, &[(prime - root) % prime, 1]));
        roots.sort();
        roots.dedup();
        assert_eq!(ring.roots(&product).unwrap(), roots);
        assert_eq!(ring.square_free_part(&product).unwrap().len(), roots.len() + 1);
    });
}

#[test]
fn values_from_outside_are_brought_into_the_field() {
    use escalier::field::{BinaryField, ExtensionField, PrimeField, WidePrimeField};
    let ring = modular(101, "lex", "x");
    assert!(ring.constant(101).is_zero() && ring.variable(0).scale(&202).is_zero());
    assert_eq!(ring.variable(0).evaluate(&[u64::MAX]), Ok(u64::MAX % 101));
    assert_eq!(escalier::LinDepMill::new(*ring.field(), 1).append(&[101]), Ok(Some(vec![])));
    let nine = ring_over(ExtensionField::new(PrimeField::new(3).unwrap(), "i", &[4, 3, 1]).unwrap(), "lex", "x");
    assert_eq!(nine.constant(vec![5, 0, 1, 0]), nine.one());
    let four = ring_over(BinaryField::new("a", 2, 0b11).unwrap(), "lex", "x");
    assert_eq!(four.constant(0b101), four.one());
    assert!(ring_over(WidePrimeField::<4>::new(&101.into()).unwrap(), "lex", "x").constant([303, 0, 0, 0]).is_zero());
}

#[test]
fn foreign_monomials_and_clashing_names_are_refused() {
    use escalier::field::{BinaryField, ExtensionField};
    use escalier::{DynamicRing, Error, MonomialRepr, monomial::ExponentVec};
    let x = modular(101, "degrevlex", "x,y").variable(0);
    let [short, high] = [&[1][..], &[u32::MAX, 0]].map(ExponentVec::from_exponents);
    assert_eq!(
        (x.mul_term(&short, &1), x.mul_term(&high, &1)),
        (Err(Error::RingMismatch), Err(Error::ExponentOverflow))
    );
    assert_eq!(x.coefficient(&short), 0);
    let base = |name| BinaryField::new(name, 2, 0b11).unwrap();
    assert!(DynamicRing::with(ExtensionField::new(base("a"), "a", &[2, 1, 1]).unwrap(), Lex, ["x"]).is_err());
    assert!(DynamicRing::with(base("1+"), Lex, ["x"]).is_err());
}

#[test]
fn large_denominators_count_towards_the_expansion_limit() {
    let ring = Ring::<Rational, Lex, 1>::new(["x"]);
    let like_terms: Vec<_> = (1000..1200).map(|base| format!("1/{base}^5000")).collect();
    for text in
        ["(x/3^600000 + 1/7^400000)^3", "(x + 1/3^900000)*(x + 1/7^900000)*(x + 1/5^900000)", &like_terms.join("+")]
    {
        assert!(ring.parse(text).unwrap_err().to_string().contains("limit"));
    }
    assert_eq!(ring.parse(&"+0.25x".repeat(40_000)), ring.parse("10000x"));
    assert_eq!(ring.parse("(x/3 + 1/7)^200 * 21^200"), ring.parse("(7x + 3)^200"));
}
