//! Storing polynomials and bases with serde.

use crate::support::*;
use escalier::prelude::*;
use escalier::{GroebnerBasis, InRing, Polynomial};
use serde::de::DeserializeSeed;
use serde_json::{from_value, json, to_value};

type Plane = Ring<Fp<101>, DegRevLex, 2>;

#[test]
fn the_stored_form_is_fixed_and_reads_back() {
    let stored =
        json!({ "variables": ["x", "y"], "field": "101", "order": "degrevlex", "polynomials": ["y+100", "x^2+x+1"] });
    let basis = F4::new().run(&system(&Plane::new(["x", "y"]), "x^2 + x + 1, x*y - x")).unwrap();
    assert_eq!(to_value(&basis).unwrap(), stored);
    assert_eq!(from_value::<GroebnerBasis<Plane>>(stored.clone()).unwrap(), basis);
    assert_eq!(
        from_value::<Polynomial<Plane>>(to_value(&basis.polynomials()[1]).unwrap()).unwrap(),
        basis.polynomials()[1]
    );
    assert_eq!(
        InRing::<_, GroebnerBasis<_>>::new(&modular(101, "degrevlex", "x,y")).deserialize(stored).unwrap().len(),
        2
    );
}

#[test]
fn what_is_read_is_validated() {
    let good = json!({ "variables": ["x", "y"], "field": "101", "order": "degrevlex", "polynomials": ["x"] });
    assert!(from_value::<GroebnerBasis<Plane>>(good.clone()).is_ok());
    let faults = [
        ("field", json!("103")),
        ("order", json!("lex")),
        ("variables", json!(["x", "x"])),
        ("polynomials", json!(["w"])),
        ("polynomials", json!(["2*x"])),
        ("polynomials", json!(["x*y-x", "x^2+x+1"])),
    ];
    for (key, value) in faults {
        let mut stored = good.clone();
        stored[key] = value;
        assert!(from_value::<GroebnerBasis<Plane>>(stored.clone()).is_err(), "{stored}");
    }
}

#[test]
fn a_field_without_text_is_stored_by_its_coordinates_or_not_at_all() {
    use crate::custom::{DESCRIBED, Residue};
    let f = Ring::<Residue<DESCRIBED>, Lex, 1>::new(["x"]).parse("5x^2 - 3").unwrap();
    let stored = to_value(&f).unwrap();
    assert_eq!(stored["polynomials"], json!(["5*x^2+238"]));
    assert_eq!(from_value::<Polynomial<Ring<Residue<DESCRIBED>, Lex, 1>>>(stored).unwrap(), f);
    let opaque = Ring::<Residue<251>, Lex, 1>::new(["x"]).parse("5x^2 - 3").unwrap();
    assert!(to_value(&opaque).unwrap_err().to_string().contains("Field::write"));
}
