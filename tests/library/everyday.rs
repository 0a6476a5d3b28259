//! Operators, names and styles.

use crate::support::*;
use escalier::prelude::*;
use escalier::{Error, Polynomial, Rng, Style};

#[test]
fn elements_are_operands_on_both_sides() {
    fn affine<K: Field>(x: &Polynomial<Ring<K, Lex, 1>>, c: K) -> Polynomial<Ring<K, Lex, 1>> {
        (x * &c + c.clone() - 1) / c
    }
    let ring = Ring::<Rational, Lex, 1>::new(["x"]);
    let [x] = ring.variables();
    let c = Rational::new(2, 3).unwrap();
    assert_eq!(affine(&x, c.clone()), ring.parse("x - 1/2").unwrap());
    assert_eq!(&c - (c.clone() * &x + &c) / 2, ring.parse("1/3 - x/3").unwrap());
    let [y] = Ring::<ark_bn254::Fr, Lex, 1>::new(["y"]).variables();
    let five = ark_bn254::Fr::from(5);
    let mut f = five * &y + five;
    f /= five;
    f -= five;
    assert_eq!(f, y - 4);
    assert_eq!([&x, &x].into_iter().product::<Polynomial<_>>(), x.pow(2));
    assert_eq!((1..4).map(|k| k * &x).sum::<Polynomial<_>>(), 6 * &x);
    assert!(ring.sum(&[]).is_zero() && ring.product(&[]) == ring.one());
}

#[test]
fn an_accumulated_sum_is_the_plain_one_whenever_it_is_read() {
    for_seeds(30, |seed| {
        let rng = &mut Rng::new(seed);
        let ring = random_ring(rng);
        let mut accumulated = ring.zero();
        let mut plain = ring.zero();
        for _ in 0..300 {
            let addend = random_polynomial(&ring, rng, 3, 9);
            plain = plain.checked_sub(&addend).unwrap();
            accumulated -= addend;
            if rng.below(40) == 0 {
                assert_eq!(accumulated.clone() * 1, plain);
                assert_eq!(accumulated.terms(), plain.terms());
            }
        }
        assert!((accumulated - plain).is_zero());
    });
}

#[test]
fn residues_are_read_and_built() {
    assert_eq!("-3/4".parse::<Fp<101>>().unwrap() * Fp::new(4), Fp::from(-3));
    assert_eq!(u128::MAX.to_string().parse(), Ok(Fp::<101>::from_unsigned(u128::MAX)));
    assert_eq!(Fp::<101>::from_signed(-102), Fp::new(100));
    assert!(matches!("1/202".parse::<Fp<101>>(), Err(Error::Parse(_))));
    assert_eq!(Fp::<101>::from(5_000_000_000), Fp::new(5_000_000_000));
    #[cfg(feature = "serde")]
    {
        let pair = (Fp::<101>::new(7), Rational::new(-1, 3).unwrap());
        assert_eq!(serde_json::to_string(&pair).unwrap(), r#"["7","-1/3"]"#);
        assert_eq!(serde_json::from_str::<(Fp<101>, Rational)>(r#"["7","-1/3"]"#).unwrap(), pair);
    }
}

#[test]
fn a_missing_name_is_an_error() {
    let ring = rational("lex", "t,x");
    let ideal = ring.ideal(system(&ring, "t - x"));
    assert!(matches!(ideal.eliminate_named(&["y"]), Err(Error::InvalidArgument(_))));
    assert!(matches!(ideal.move_to(&rational("lex", "x,y")), Err(Error::InvalidArgument(_))));
    assert_eq!(ideal.eliminate_named(&["t", "x"]).unwrap().dimension(), Ok(Some(0)));
}

#[test]
fn styles_read_back() {
    for_seeds(100, |seed| {
        let rng = &mut Rng::new(seed);
        let line = pick(rng, &["0", "2", "7", "bn254", "5[a]/(a^2+2)", "0[a]/(a^3-2)"]);
        let ring = in_field(line, "lex", "x6,y");
        let f = random_polynomial(&ring, rng, 6, 7) - ring.variable(0);
        assert_eq!(ring.parse(&f.styled(Style::new().signed(true).spaced(true))), Ok(f));
    });
}

#[test]
fn latex_keeps_names_as_text() {
    let ring = rational("lex", "main.in_a[0],x_1',é");
    let f = ring.parse("-3/7*main.in_a[0]^12 + x_1'*é - 1/2").unwrap();
    let expected = r"-\frac{3}{7} \mathit{main.in\_a[0]}^{12} + x_{1}' \text{é} - \frac{1}{2}";
    assert_eq!(f.styled(Style::new().latex(true)), expected);
    assert_eq!(Style::new().latex(true).apply(ring.field(), r"$\{%"), r"\$\backslash{}\{\%");
    assert_eq!(Style::new().apply(ring.field(), &"(".repeat(1000)), "(".repeat(1000));
}
