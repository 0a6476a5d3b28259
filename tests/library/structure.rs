//! Systems as they were written, against bases of their expansions.

use crate::plans::routes;
use crate::support::*;
use escalier::field::PrimeField;
use escalier::observe::Route;
use escalier::prelude::*;
use escalier::{Algorithm, Domain, Error, Options, Rng, System, UnivariateRing};

pub fn written<D: Domain>(field: D, text: &str) -> System<D> {
    let mut system = System::over(field);
    system.parse(text).unwrap();
    system
}

pub fn modulo(prime: u64, text: &str) -> System<PrimeField> {
    written(PrimeField::new(prime).unwrap(), text)
}

/// Definitions, roots, bits, zero products and linear equations, in any mixture.
pub fn random_circuit(rng: &mut Rng, variables: u64, equations: u64) -> String {
    let form = |rng: &mut Rng| {
        let terms = (0..1 + rng.below(2) * rng.below(4))
            .map(|_| format!("{}*x{}+", pick(rng, &[1, 1, 2, 4, -1]), rng.below(variables)));
        let terms: String = terms.collect();
        format!("({terms}{})", pick(rng, &[0, 0, 1, -1, 3]))
    };
    let equation = |_| {
        let [a, b, c] = [(); 3].map(|()| form(rng));
        let x = format!("x{}", rng.below(variables));
        match rng.below(8) {
            0 => format!("{a}+{b}"),
            1 => format!("{x}^2 = {x}"),
            2 => format!("{a}*({a}-1)"),
            3 => format!("{a}*{b}"),
            4 => format!("{x}^{} = {a}", 2 + rng.below(2)),
            5 => format!("{x} = {a}^3"),
            _ => format!("{a}*{b} = {c}"),
        }
    };
    let all: String = (0..variables).map(|index| format!("0*x{index},")).collect();
    all + &(0..equations).map(equation).collect::<Vec<_>>().join(",")
}

fn agrees_with_a_basis<D: Domain>(field: D, text: &str) {
    let system = written(field.clone(), text);
    let ring = ring_over(field, "degrevlex", &system.names().join(","));
    let expanded = system.expand(&ring).unwrap();
    assert_eq!(expanded, ring.parse_system(text).unwrap());
    let by_basis = ring.ideal(expanded.clone()).options(Options::new().algorithm(Algorithm::F4));
    assert_eq!(system.solve(), by_basis.solve(), "{text}");
    assert_eq!(ring.ideal(expanded).solve(), by_basis.solve(), "{text}");
    if let Ok(solutions) = system.solutions() {
        assert_eq!(solutions.is_consistent, Some(!by_basis.groebner_basis().unwrap().is_unit()), "{text}");
    }
}

#[test]
fn structure_gives_what_a_basis_gives() {
    for_seeds(1500, |seed| {
        let rng = &mut Rng::new(seed);
        let variables = 1 + rng.below(5);
        let equations = variables + rng.below(4) / 3;
        let text = random_circuit(rng, variables, equations);
        match pick(rng, &[0, 2, 3, 5, 7, 13, 101, 65537, u64::MAX - 58]) {
            0 => agrees_with_a_basis(Rational::from(0), &text),
            prime => agrees_with_a_basis(PrimeField::new(prime).unwrap(), &text),
        }
    });
}

#[test]
fn a_tower_is_found_over_an_extension() {
    let text = "y = (x + a)^3, z^3 = x + y + 1, t^3 = z + a*y, (t + z + x)^3 + t = a^5";
    let field = escalier::field::BinaryField::new("a", 17, 0b1001).unwrap();
    agrees_with_a_basis(field.clone(), text);
    assert_eq!(written(field, text).forecast().unwrap().route, Route::Norms);
}

#[test]
fn each_shape_has_its_route() {
    let taken = |text: &str| {
        let system = modulo(2130706433, text);
        system.solve().unwrap();
        routes(&system.statistics())
    };
    assert_eq!(taken("y = x^5 + 1, z^3 = x + y, (x + y + z)^5 = z"), [Route::Norms]);
    assert_eq!(taken("s = (x + y)^3, t = (x - y)^3, (s + x)^3 = t + y + 1, (t + y)^3 = s + x"), [Route::Resultants]);
    assert_eq!(taken("x^5 = 32, y^3 = 8"), [Route::Parts, Route::BackSubstitution]);
    assert_eq!(taken("x = 2, y = x^2, z = x*y"), [Route::Propagation]);
    // The inverse of a linear layer gives no variable by one equation alone.
    assert_eq!(taken("s = x^3, a + b + s = x, a - b = 2s + x, t = a^3, u = b^3, t + 2u + s = 5"), [Route::Norms]);
}

#[test]
fn huge_powers_stay_sparse() {
    let points = |text| modulo(2147483647, text).solve();
    assert_eq!(points("x^2 - 1, x^2147483647 - x").unwrap().len(), 2);
    assert_eq!(points("x^2147483647 + x^2 - 6").unwrap(), [[2], [2147483644]]);
    assert_eq!(points("(x + 5)^1000000007 = 1").unwrap(), [[2147483643]]);
    assert_eq!(points("x^4389 = 1").unwrap().len(), 231);
    assert_eq!(points("x*y = 6, x + y^2 = 11, y^2147483647 = y").unwrap(), points("x*y = 6, x + y^2 = 11").unwrap());
    assert!(matches!(points("x^2147483647 - x"), Err(Error::Limit(_))));
    let rational = written(Rational::from(0), "x^1000000 = 1, y^3 = -8/27*x^2").solve().unwrap();
    assert_eq!(rational, [-1, 1].map(|x| [Rational::from(x), Rational::new(-2, 3).unwrap()]));
    assert!(matches!(written(Rational::from(0), "x = 3, y = x^2000000000").solve(), Err(Error::Limit(_))));
}

#[test]
fn a_degree_past_the_memory_is_foreseen_and_refused() {
    let mut system = System::<ark_bn254::Fr>::new();
    let key = system.variable("key");
    let mut state = key.clone();
    for round in 0..25 {
        state = system.define((state + &key + round).pow(3));
    }
    system.require_zero(state + key);
    let forecast = system.forecast().unwrap();
    assert_eq!((forecast.free_variables, forecast.degree), (vec!["key".to_owned()], 3f64.powi(25)));
    assert!(matches!(system.solve(), Err(Error::Limit(cause)) if cause.contains("847288609443")));
}

#[test]
fn expressions_take_elements_on_either_side() {
    type K = Fp<101>;
    let mut system = System::<K>::new();
    let [x, y] = ["x", "y"].map(|name| system.variable(name));
    let value = K::new(3) * &x * &y - (2 - &y).pow(2) + K::new(5) - -x;
    assert_eq!(value.evaluate(&[K::new(2), K::new(7)]), Ok(K::new(24)));
    assert!(system.parse("z + (").is_err() && system.names().len() == 2);
}

#[test]
fn long_polynomials_have_their_planted_roots() {
    // With and without Graeffe steps, in a field that is smaller than the degree, and with roots that the steps merge.
    for prime in [2130706433, 0xffff_ffff_0000_0001, 1073741827, 257, 2] {
        let field = PrimeField::new(prime).unwrap();
        let ring = UnivariateRing::new(field).threads(2);
        let rng = &mut Rng::new(prime);
        for merges in [false, true] {
            let mut f: Vec<u64> = (0..700).map(|_| rng.below(prime)).chain([1]).collect();
            let mut planted: Vec<u64> = (0..5).map(|_| rng.below(prime)).collect();
            planted.extend(merges.then(|| field.negative(&planted[0])));
            let mut expected = ring.roots(&f).unwrap();
            assert!(expected.iter().all(|root| ring.evaluate(&f, root) == 0));
            for root in planted {
                f = ring.multiply(&f, &[field.negative(&root), 1]);
                expected.push(root);
            }
            expected.sort();
            expected.dedup();
            assert_eq!(ring.roots(&f).unwrap(), expected);
        }
    }
}
