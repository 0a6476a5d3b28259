//! Systems as people type them, and paste them from other programs.

use crate::support::*;
use escalier::order::DegRevLex;
use escalier::text::{FieldVisitor, HeaderOptions, header};
use escalier::{Budget, Domain, DynamicRing, PolynomialRing, SystemFile};

struct Print<'a>(&'a SystemFile);

impl FieldVisitor for Print<'_> {
    type Output = escalier::Result<String>;

    fn visit<D: Domain>(self, field: D) -> Self::Output {
        let ring = DynamicRing::with(field, DegRevLex, self.0.variables())?;
        let read: Vec<_> = self.0.polynomials(&ring, &Budget::new())?.iter().map(ToString::to_string).collect();
        Ok(header(&ring).unwrap() + &read.join(", "))
    }
}

fn read_with(bytes: impl Into<Vec<u8>>, options: &HeaderOptions) -> Result<String, String> {
    let file = SystemFile::from_bytes_with(bytes, options);
    file.and_then(|file| file.visit(Print(&file))?).map_err(|error| error.to_string())
}

fn read(bytes: impl Into<Vec<u8>>) -> Result<String, String> {
    read_with(bytes, &HeaderOptions::new())
}

#[track_caller]
fn assert_refused(text: &str, word: &str) {
    let message = read(text).unwrap_err();
    assert!(message.contains(word), "{text}: {message}");
}

#[test]
fn every_layout_of_a_list_means_the_same() {
    let lists = [
        "x^2 = 4, x*y == 1",
        "x^2-4; x*y-1;",
        "[x^2-4, x*y-1];",
        "{x^2 - 4 == 0, x y == 1}",
        "(x^2-4, x*y-1):",
        "x^2-4\nx*y-1\n",
        "x^2 -\n4\nx\n*y-1",
        "(x\n+2)(x-2)\nx*y-1",
        "-4 = -x^2\n-1 = -x*y",
        "x^2-4, x*\\\ny-1",
        "x^2 - 0x4, x*y - 3//3",
    ];
    let ring = rational("degrevlex", "x,y");
    for list in lists {
        assert_eq!(read(format!("x y;\nQQ;\n{list}")).as_deref(), Ok("x,y\n0\nx^2-4, x*y-1"), "{list}");
        assert_eq!(ring.parse_system(list), ring.parse_system("x^2-4, x*y-1"), "{list}");
    }
}

#[test]
fn brackets_multiply_where_nothing_stands_between() {
    let ring = rational("lex", "x,y");
    for (typed, meant) in [("2(x+y)", "2x+2y"), ("(x+1)y", "x*y+y"), ("(x+1)^2(y-1)", "(x+1)^2*(y-1)")] {
        assert_eq!(ring.parse(typed).unwrap(), ring.parse(meant).unwrap());
    }
    assert!(["x(y)", "x y", "(x) (y)"].iter().all(|text| ring.parse(text).is_err()));
}

#[test]
fn what_is_ambiguous_is_refused() {
    assert_refused("x,y\n0\nx = y = 1", "column 7");
    assert_refused("x,y\n0\nx <= y", "column 3");
    assert_refused("x,y\n0\nx^2\ny^2\n-x", "comma");
    assert_refused("x,y\n0\nx, y\nx", "comma");
    assert_refused("x\nGF(256)\nx", "2[a]/(");
    assert_refused("x,y\nx+y", "field");
    assert_refused("x^2-1\n101", "constant");
}

#[test]
fn a_line_that_may_be_a_polynomial_of_its_own_gets_a_warning() {
    let text = "x,y\n0\nx^2-4\n-y+1";
    assert_eq!(read(text).unwrap(), "x,y\n0\nx^2-y-3");
    assert!(SystemFile::from_bytes(text).unwrap().warnings()[0].contains("comma"));
    assert!(SystemFile::from_bytes("x,y\n0\nx^2-4\n-y+1, y").unwrap().warnings().is_empty());
}

#[test]
fn names_and_numbers_do_not_clash() {
    assert_eq!(read("x',main.in[0]\n0\nx' - 0x19*main.in[0]").unwrap(), "x',main.in[0]\n0\nx'-25*main.in[0]");
    assert_eq!(read("x19\n0\n0x19 + 1").unwrap(), "x19\n0\n1");
}

#[test]
fn a_file_needs_no_header() {
    assert_eq!(read("x10 + x2 = y").unwrap(), "x2,x10,y\n0\nx2+x10-y");
    assert!(SystemFile::from_bytes("f1 = x^2 - 1").unwrap().warnings()[1].contains("label"));
    let given = HeaderOptions::new().variables("y,x").field("GF(7)");
    for text in ["x - y", "x,y\n0\nx - y"] {
        assert_eq!(read_with(text, &given).unwrap(), "y,x\n7\n6*y+x");
    }
}

#[test]
fn field_lines_are_printed_plainly() {
    for (line, plain) in [("Q", "0"), ("GF(101)", "101"), ("0x65", "101"), ("GF(2^31-1)", "2147483647")] {
        assert_eq!(read(format!("x\n{line}\nx")).unwrap(), format!("x\n{plain}\nx"));
    }
    let large = read("x\n2^1279-1\nx/3 * 3 - 2^1279").unwrap();
    assert_eq!(read(large.clone()), read("x\n2^1279-1\nx - 1"));
    assert_eq!(read(large.clone()), Ok(large));
    assert_refused("x\n2^4253-1\nx", "4096");
}

#[test]
fn comments_hold_any_bytes_and_windows_signs_are_read() {
    assert_eq!(read(&b"# Gr\xf6bner\nx,y\n0\nx\xb2\xa0\x96 2\xb7x\xd7y\xb3"[..]), read("x,y\n0\nx^2-2*x*y^3"));
    assert_eq!(read(&b"x\n0\nx\xc2\xb2 # caf\xe9"[..]), read("x\n0\nx^2"));
}
