//! Any text as a polynomial, a list, a number and an order: it is refused, or what is printed reads back equal.

#![no_main]

use escalier::field::Gf256;
use escalier::order::AnyOrder;
use escalier::prelude::*;

fn polynomial<K: Field>(text: &str) {
    let ring = Ring::<K, Lex, 4>::new(["x", "y", "u[1]", "α.b'"]);
    for read in ring.parse(text).into_iter().chain(ring.parse_system(text).unwrap_or_default()) {
        assert_eq!(ring.parse(&read.to_string()), Ok(read));
    }
}

libfuzzer_sys::fuzz_target!(|text: &str| {
    polynomial::<Rational>(text);
    polynomial::<Gf256>(text);
    if let Ok(number) = text.parse::<Rational>() {
        assert_eq!(number.to_string().parse(), Ok(number));
    }
    if let Ok(order) = text.parse::<AnyOrder>() {
        assert_eq!(order.to_string().parse(), Ok(order));
    }
});
