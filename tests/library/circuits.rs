//! Verdicts and points of circuits, against trying every point.

use crate::structure::{modulo, random_circuit};
use crate::support::*;
use escalier::field::PrimeField;
use escalier::prelude::*;
use escalier::{Budget, Error, Rng, Rule, Search, System, SystemFile, Verdict};
use std::collections::HashMap;

fn every_point(prime: u64, system: &System<PrimeField>) -> Vec<Vec<u64>> {
    let ring = modular(prime, "degrevlex", &system.names().join(","));
    let equations = system.expand(&ring).unwrap();
    let count = system.names().len() as u32;
    let point = |number: u64| -> Vec<u64> { (0..count).map(|place| number / prime.pow(place) % prime).collect() };
    let holds = |point: &Vec<u64>| equations.iter().all(|equation| equation.evaluate(point) == Ok(0));
    (0..prime.pow(count)).map(point).filter(holds).collect()
}

fn is_determined<D: escalier::Domain>(system: &System<D>, inputs: &[usize], outputs: &[usize]) -> Option<bool> {
    match system.determined(inputs, outputs).unwrap() {
        Verdict::Determined { .. } => Some(true),
        Verdict::NotDetermined { .. } => Some(false),
        _ => None,
    }
}

/// The first variable is the input, and the last one the output.
fn agrees_with_every_point(prime: u64, text: &str) -> bool {
    let system = modulo(prime, text);
    let last = system.names().len() - 1;
    let points = every_point(prime, &system);
    let mut outputs = HashMap::new();
    let expected = points.iter().all(|point| *outputs.entry(point[0]).or_insert(point[last]) == point[last]);
    assert_eq!(is_determined(&system, &[0], &[last]), Some(expected), "{prime}: {text}");
    match system.find_point().unwrap() {
        Search::Found(point) => assert!(points.contains(&point), "{prime}: {text}"),
        other => assert!(points.is_empty() && other == Search::NoPoint, "{prime}: {text}"),
    }
    expected
}

#[test]
fn verdicts_equal_trying_every_point_and_fewer_constraints_determine_no_more() {
    for_seeds(400, |seed| {
        let rng = &mut Rng::new(seed);
        let prime = pick(rng, &[2, 3, 5, 7]);
        let variables = 2 + rng.below(3);
        let equations = 1 + rng.below(variables + 1);
        let text = random_circuit(rng, variables, equations);
        let with_all = agrees_with_every_point(prime, &text);
        let with_fewer = agrees_with_every_point(prime, text.rsplit_once(',').unwrap().0);
        assert!(with_all || !with_fewer);
    });
}

/// `a`, which is the first variable, is a sum of bits with these weights.
fn digits(weights: &[u64]) -> String {
    let sum: Vec<String> = weights.iter().zip(0..).map(|(weight, index)| format!("{weight}*b{index}")).collect();
    let bits: String = (0..weights.len()).map(|index| format!(", b{index}*(b{index} - 1)")).collect();
    format!("a = {}{bits}", sum.join("+"))
}

#[test]
fn sums_of_bits_that_wrap_are_judged_rightly() {
    for_seeds(300, |seed| {
        let rng = &mut Rng::new(seed);
        let prime = pick(rng, &[5, 13, 31, 61, 127, 131, 257]);
        let weights: Vec<u64> =
            (0..2 + rng.below(7)).map(|place| pick(rng, &[1, 1, 1, prime - 1, 3]) << place).collect();
        let sum = |bits: u64| weights.iter().zip(0..).map(|(w, place)| w * (bits >> place & 1)).sum::<u64>() % prime;
        let asked = rng.below(weights.len() as u64);
        let mut seen = HashMap::new();
        let expected = (0..1 << weights.len())
            .all(|bits| *seen.entry(sum(bits)).or_insert(bits >> asked & 1) == bits >> asked & 1);
        let text = digits(&weights);
        assert_eq!(
            is_determined(&modulo(prime, &text), &[0], &[1 + asked as usize]),
            Some(expected),
            "{prime}: {text}"
        );
    });
}

#[test]
fn the_digits_of_a_number_are_unique_until_they_pass_the_prime() {
    let verdict = |count: usize| {
        let weights: Vec<u64> = (0..count).map(|place| 1 << place).collect();
        modulo(2130706433, &digits(&weights)).determined(&[0], &[1, count]).unwrap()
    };
    assert!(matches!(verdict(30), Verdict::Determined { rules, .. } if rules == [Rule::Bits; 2]));
    assert!(matches!(verdict(31), Verdict::NotDetermined { .. }));
}

#[test]
fn a_vanishing_coefficient_frees_an_output() {
    let prime = u64::MAX - 58;
    let Verdict::NotDetermined { points, differing, .. } =
        modulo(prime, "(x - 77)*y = x^2 - 5929").determined(&[0], &[1]).unwrap()
    else {
        panic!("y is free where x is 77")
    };
    assert_eq!((points[0][0], differing), (77, vec![1]));
    assert_eq!(is_determined(&modulo(prime, "x*y + z = 1, x*z"), &[0], &[2]), Some(true));
    assert!(matches!(modulo(prime, "x").determined(&[], &[1]), Err(Error::InvalidArgument(_))));
}

#[test]
fn a_deep_circuit_needs_no_deep_stack() {
    let mut system = System::<Fp<2130706433>>::new();
    let mut state = system.variable("input");
    for round in 0..20_000 {
        let next = system.variable(format!("s{round}"));
        system.require_zero(&state * &state + round - &next);
        state = next;
    }
    assert_eq!(is_determined(&system, &[0], &[state.index().unwrap()]), Some(true));
    assert!(matches!(system.find_point(), Ok(Search::Found(point)) if point.len() == 20_001));
}

/// Modulo 101, with one output, one input, and the constraint w1·w1 = w2.
fn square_root_file() -> Vec<u8> {
    let words = |words: &[u32]| -> Vec<u8> { words.iter().flat_map(|word| word.to_le_bytes()).collect() };
    let section = |kind: u32, body: &[u32]| [words(&[kind, 4 * body.len() as u32, 0]), words(body)].concat();
    let constraints = section(2, &[1, 1, 1, 0, 1, 1, 1, 0, 1, 2, 1, 0]);
    let header = section(1, &[8, 101, 0, 3, 1, 0, 1, 3, 0, 1]);
    [b"r1cs".to_vec(), words(&[1, 3]), constraints, header, section(3, &[0, 0, 1, 0, 2, 0])].concat()
}

fn read(bytes: &[u8]) -> escalier::Result<System<escalier::field::AnyField>> {
    let file = SystemFile::from_bytes(bytes)?;
    System::from_file(&file, file.field()?, &Budget::new())
}

#[test]
fn an_r1cs_file_gives_its_signals_and_constraints() {
    let file =
        SystemFile::from_bytes(square_root_file()).unwrap().with_symbols("1,1,0,main.root\r\n3,-1,0,main.gone\n");
    let signals = file.signals().unwrap();
    assert_eq!((&signals.inputs[..], &signals.outputs[..]), (&[1][..], &[0][..]));
    assert_eq!(file.variables(), ["main.root", "w2"]);
    let system = read(&square_root_file()).unwrap();
    assert_eq!([is_determined(&system, &[1], &[0]), is_determined(&system, &[0], &[1])], [Some(false), Some(true)]);
}

#[test]
fn a_damaged_r1cs_file_is_refused() {
    let whole = square_root_file();
    for length in "r1cs".len() + 1..whole.len() {
        assert!(read(&whole[..length]).is_err(), "{length}");
    }
    // The sections, a count of terms, a wire, a coefficient, the wires and the constraints.
    for place in [8, 24, 28, 32, 96, 120] {
        let mut damaged = whole.clone();
        damaged[place..place + 4].fill(0xff);
        assert!(matches!(read(&damaged), Err(Error::InvalidArgument(_) | Error::Limit(_))), "{place}");
    }
}
