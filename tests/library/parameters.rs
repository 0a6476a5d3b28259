//! Fields of rational functions, and results that are interpolated over them.

use crate::support::*;
use escalier::field::{AnyField, FunctionField, PrimeField};
use escalier::observe::Route;
use escalier::prelude::*;
use escalier::text::HeaderOptions;
use escalier::{Buchberger, Domain, DynamicRing, Error, Options, Polynomial, Rng, SystemFile, laws, textbook};

const FIELDS: [&str; 7] =
    ["0(a,b)", "0(a)", "2(a,b)", "1073741789(a,b)", "GF(2^61-1)(a,b,c)", "101(a)", "2[w]/(w^2+w+1)(a)"];

/// Two conics whose coefficients are small polynomials in the parameters.
fn conics<D: Domain>(ring: &DynamicRing<D>, rng: &mut Rng) -> Vec<Polynomial<DynamicRing<D>>> {
    let names: Vec<String> = ring.field().named_elements().into_iter().map(|named| named.0).collect();
    let mut term = |monomial: &str| {
        let name = &names[rng.below(names.len() as u64) as usize];
        pick(rng, &["0", "0", "1", "-1", "3", "@", "(@+1)", "1/@"]).replace('@', name) + "*" + monomial
    };
    let mut conic = || {
        ring.parse(&["x^2", "x*y", "y^2", "x", "y", "1"].map(&mut term).map(|own| format!("({own})")).join("+"))
            .unwrap()
    };
    vec![conic(), conic()]
}

#[test]
fn function_fields_keep_the_laws_and_read_back() {
    for line in FIELDS.into_iter().chain(["0[i]/(i^2+1)(t)"]) {
        let ring = in_field(line, "lex", "x,y");
        laws::domain(ring.field()).unwrap();
        let rng = &mut Rng::new(1);
        for _ in 0..10 {
            let [f, g] = conics(&ring, rng).try_into().unwrap();
            let product = f.monic() * g.monic();
            assert_eq!(ring.parse(&product.to_string()), Ok(product));
        }
        let header = escalier::text::header(&ring).unwrap();
        assert_eq!(SystemFile::from_bytes(header + "x").unwrap().field().as_ref(), Ok(ring.field()));
    }
    laws::domain(&FunctionField::new(Fp::<3>::new(0), ["t"]).unwrap()).unwrap();
}

#[cfg(feature = "serde")]
#[test]
fn a_basis_with_parameters_is_stored() {
    use serde::de::DeserializeSeed;
    let ring = in_field("0(a,b)", "lex", "x,y");
    let basis = ring.ideal(system(&ring, "a*x + y/2, (a+b)*y^2 - 3")).groebner_basis().unwrap();
    let seed = escalier::InRing::<_, escalier::GroebnerBasis<_>>::new(&ring);
    assert_eq!(seed.deserialize(serde_json::to_value(&basis).unwrap()).unwrap(), basis);
}

#[test]
fn the_interpolated_basis_is_buchbergers() {
    for_seeds(70, |seed| {
        let rng = &mut Rng::new(seed);
        let ring = in_field(pick(rng, &FIELDS), pick(rng, &["degrevlex", "lex"]), "x,y");
        let system = conics(&ring, rng);
        let interpolated = ring.ideal(system.clone()).groebner_basis().unwrap();
        assert_eq!(interpolated.statistics().plan[0].route, Route::Interpolation);
        assert_eq!(interpolated, Buchberger::new().run(&system).unwrap());
    });
}

#[test]
fn every_algorithm_runs_on_the_functions_themselves() {
    let ring = in_field("0(a,b)", "lex", "x,y");
    let system = system(&ring, "x^2 + a*y - 1, x*y - b");
    let interpolated = ring.ideal(system.clone());
    let exact = interpolated.clone().options(Options::new().exact(true));
    let basis = interpolated.groebner_basis().unwrap();
    assert_eq!(exact.groebner_basis().unwrap(), basis);
    assert_eq!(textbook::failing_pair(basis.polynomials()), Ok(None));
    assert_eq!(exact.parametrize(), interpolated.parametrize());
    assert_eq!(exact.eliminate(&[0]).unwrap().generators(), interpolated.eliminate(&[0]).unwrap().generators());
    let graded = ring.reordered(DegRevLex).unwrap();
    let start = exact.move_to(&graded).unwrap().groebner_basis().unwrap();
    assert_eq!(*start.quotient_ring().unwrap().fglm(&ring).unwrap().groebner_basis(), basis);
    assert!(interpolated.product(&interpolated).unwrap().radical().unwrap().equals(&exact).unwrap());
}

#[test]
fn substitution_commutes_with_the_basis() {
    fn check<B: Domain>(base: B, rng: &mut Rng) {
        let values = [(); 3].map(|()| base.integer(rng.below(1 << 40) as i64));
        let ring =
            ring_over(FunctionField::new(base, ["a", "b", "c"]).unwrap(), pick(rng, &["degrevlex", "lex"]), "x,y");
        let system = conics(&ring, rng);
        let there: Vec<_> = system.iter().map(|f| f.specialize(&values).unwrap()).collect();
        let basis = ring.ideal(system).groebner_basis().unwrap();
        assert_eq!(basis.specialize(&values).unwrap(), F4::new().run(&there).unwrap().polynomials());
    }
    for_seeds(20, |seed| {
        check(Rational::from(0), &mut Rng::new(seed));
        check(PrimeField::new((1 << 61) - 1).unwrap(), &mut Rng::new(seed));
    });
}

#[test]
fn poles_are_listed_and_refused() {
    let field = FunctionField::new(Rational::from(0), ["a", "b"]).unwrap();
    let ring = ring_over(field.clone(), "lex", "x,y");
    let basis = ring.ideal(system(&ring, "a^2*(2a - b)^2*x - 1, (2a - b)*y - 1")).groebner_basis().unwrap();
    assert_eq!(Vec::from_iter(basis.denominators().iter().map(|own| field.show(own))), ["2*a-b", "a"]);
    assert!(matches!(basis.specialize(&[1.into(), 2.into()]), Err(Error::Pole(_))));
    assert!(matches!(basis.specialize(&[1.into()]), Err(Error::InvalidArgument(_))));
}

#[test]
fn the_rational_solutions_are_found() {
    for line in ["0(a,b)", "2(a,b)", "3(a,b)", "bn254(a,b)"] {
        let ring: DynamicRing<AnyField> = in_field(line, "degrevlex", "x,y");
        let ideal = ring.ideal(system(&ring, "((a+b)*x - a^2)^2 * (x - a*b - 1) * (x^2 - a), y - x^2"));
        let mut found: Vec<String> = ideal.solve().unwrap().iter().map(|point| ring.field().show(&point[0])).collect();
        found.sort();
        assert_eq!(found, ["a*b+1", "a^2/(a+b)"]);
    }
}

#[test]
fn a_dozen_parameters_and_high_degrees_work() {
    let ring = in_field("0(a,b,c,d,e,f,g,h,i,j,k,l)", "degrevlex", "x,y,z");
    let linear = system(&ring, "a*x + b*y + c*z = d, e*x + f*y + g*z = h, i*x + j*y + k*z = l");
    assert_eq!(ring.ideal(linear.clone()).groebner_basis(), Buchberger::new().run(&linear));
    let ring = in_field("0(t)", "lex", "x,y");
    let high = ring.ideal(system(&ring, "x - t^9000, y - x^2")).groebner_basis().unwrap();
    assert_eq!(high.to_string(), "y-t^18000,\nx-t^9000");
    let raised = ring.ideal(system(&ring, "y - t^100, x - y^100")).groebner_basis().unwrap();
    assert_eq!(raised.to_string(), "y-t^100,\nx-t^10000");
}

#[test]
fn variables_become_parameters() {
    let read = |text: &str, options| SystemFile::from_bytes_with(text, &options).unwrap();
    let file = read("x,a,y\nGF(101)(t)\nx/a - t*y", HeaderOptions::new().parameters("a"));
    assert_eq!(
        (file.variables(), file.field().unwrap().parameters()),
        (&["x", "y"].map(String::from)[..], &["t", "a"].map(String::from)[..])
    );
    assert_eq!(read("a*x - 1", HeaderOptions::new().parameters("a")).variables(), ["x"]);
    // With a field from outside, this second line is still a product.
    let product = read("x\n2(x)", HeaderOptions::new().field("7"));
    assert_eq!(product.polynomials(&in_field("7", "lex", "x"), &escalier::Budget::new()).unwrap().len(), 2);
    assert!(SystemFile::from_bytes("x,a\n0(a)\nx").is_err());
}
