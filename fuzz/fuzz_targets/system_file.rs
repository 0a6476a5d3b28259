//! Any bytes as a system file: they are refused, or what is printed reads back equal.

#![no_main]

use escalier::order::DegRevLex;
use escalier::text::{FieldVisitor, HeaderOptions, header};
use escalier::{Budget, Domain, DynamicRing, SystemFile};

struct Print<'a>(&'a SystemFile);

impl FieldVisitor for Print<'_> {
    type Output = escalier::Result<String>;

    fn visit<D: Domain>(self, field: D) -> Self::Output {
        let ring = DynamicRing::with(field, DegRevLex, self.0.variables())?;
        let polynomials: Vec<String> = self.0.polynomials(&ring, &Budget::new())?.iter().map(ToString::to_string).collect();
        Ok(header(&ring).expect("a field from a file has a line") + &polynomials.join(",\n"))
    }
}

fn print(bytes: &[u8], options: &HeaderOptions) -> escalier::Result<String> {
    let file = SystemFile::from_bytes_with(bytes, options)?;
    assert!(file.warnings().iter().all(|warning| !warning.is_empty()));
    file.visit(Print(&file))?
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let own = HeaderOptions::new();
    for options in [own.clone(), own.clone().field("GF(7)"), own.clone().variables("x y'")] {
        match print(bytes, &options) {
            Ok(text) => assert_eq!(print(text.as_bytes(), &own), Ok(text)),
            Err(error) => assert!(!error.to_string().is_empty()),
        }
    }
});
