//! Pictures, as SVG text: real solutions, a staircase, the pattern of an F4 matrix, and the rounds of a run.
//!
//! ```
//! use escalier::{prelude::*, svg};
//!
//! let ring = Ring::<Fp<101>, DegRevLex, 2>::new(["x", "y"]);
//! let basis = F4::new().run(&ring.parse_system("x*y^5 - x^2, x*y^2 - y")?)?;
//! assert!(svg::staircase(&basis)?.starts_with("<svg"));
//! # Ok::<(), escalier::Error>(())
//! ```

mod run;
mod solutions;
mod staircase;

pub use run::{matrix, rounds};
pub use solutions::solutions;
pub use staircase::staircase;

use std::fmt::{Arguments, Write};

const BLUE: &str = "#2f6db3";
const ORANGE: &str = "#e08a1e";
const RED: &str = "#c0392b";
const GREEN: &str = "#2e8b57";
const GREY: &str = "#9aa3ad";

type Point = (f64, f64);

struct Canvas(String);

impl Canvas {
    fn new(width: f64, height: f64, title: &str) -> Self {
        let mut canvas = Self(String::new());
        canvas.add(format_args!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width:.0}" height="{height:.0}" viewBox="0 0 {width:.0} {height:.0}" font-family="sans-serif" font-size="13">"#
        ));
        canvas.add(format_args!("<title>{}</title>", escape(title)));
        canvas.rectangle((0.0, 0.0), (width, height), "white", 1.0);
        canvas.text((width / 2.0, 24.0), "middle", title);
        canvas
    }

    fn add(&mut self, element: Arguments) {
        let _ = writeln!(self.0, "{element}");
    }

    fn rectangle(&mut self, (x, y): Point, (width, height): Point, colour: &str, opacity: f64) {
        self.add(format_args!(r#"<rect x="{x:.1}" y="{y:.1}" width="{width:.1}" height="{height:.1}" fill="{colour}" opacity="{opacity:.2}"/>"#));
    }

    fn line(&mut self, (x1, y1): Point, (x2, y2): Point, colour: &str) {
        self.add(format_args!(r#"<line x1="{x1:.1}" y1="{y1:.1}" x2="{x2:.1}" y2="{y2:.1}" stroke="{colour}"/>"#));
    }

    fn dot(&mut self, (x, y): Point, radius: f64, colour: &str) {
        self.add(format_args!(r#"<circle cx="{x:.1}" cy="{y:.1}" r="{radius:.1}" fill="{colour}" stroke="white"/>"#));
    }

    fn polygon(&mut self, corners: &[Point], colour: &str) {
        let points: Vec<String> = corners.iter().map(|(x, y)| format!("{x:.1},{y:.1}")).collect();
        self.add(format_args!(
            r#"<polygon points="{}" fill="{colour}" stroke="white" stroke-width="0.7"/>"#,
            points.join(" ")
        ));
    }

    fn text(&mut self, (x, y): Point, anchor: &str, text: &str) {
        self.add(format_args!(r#"<text x="{x:.1}" y="{y:.1}" text-anchor="{anchor}">{}</text>"#, escape(text)));
    }

    /// A row of coloured dots and their meanings.
    fn legend(&mut self, (mut x, y): Point, entries: &[(&str, &str)]) {
        for (colour, meaning) in entries {
            self.dot((x + 6.0, y - 4.5), 6.0, colour);
            self.text((x + 17.0, y), "start", meaning);
            x += 36.0 + 7.0 * meaning.chars().count() as f64;
        }
    }

    fn finish(self) -> String {
        self.0 + "</svg>\n"
    }
}

fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}
