//! A verb's result, as text or as JSON.

use crate::arguments::Command;
use crate::monitor::{Monitor, say};
use escalier::field::{AnyField, denominators};
use escalier::observe::{Decision, Route};
use escalier::text::field_line;
use escalier::{Certainty, Domain, GroebnerBasis, Polynomial, PolynomialRing, Statistics, Style};
use serde_json::{Map, Value, json};
use std::io::{self, Write};

type Writer = Box<dyn FnOnce(&mut dyn Write) -> io::Result<()>>;

type Restyle = Box<dyn Fn(Style, &str) -> String>;

enum Body {
    /// Text, and the fields that say the same.
    Plain(String, Value),
    /// The same for polynomials and field elements, which a style applies to.
    Formulas(String, Value),
    /// A system file. A basis can be huge, so its polynomials are written as they are turned into text.
    System { header: String, key: &'static str, polynomials: Writer },
}

pub struct Answer {
    body: Body,
    /// The fields of the JSON document that describe the ring and the work.
    context: Map<String, Value>,
    note: Option<String>,
    /// With parameters: what must not vanish, and the remark that says so.
    denominators: Vec<String>,
    caveat: Option<String>,
    restyle: Option<Restyle>,
}

pub fn certainty(statistics: &Statistics) -> (String, &'static str) {
    let bound = match statistics.certainty {
        Certainty::Exact => "0",
        Certainty::Randomized => "2^-64",
        _ if statistics.plan.iter().any(|decision| decision.route == Route::Interpolation) => {
            "2^-64, 2^-25 for each bad prime of 31 bits, and 2^-29 for each degree of the bad points, at each comparison"
        }
        _ => "2^-64, and 2^-25 for each bad prime of 31 bits and each comparison",
    };
    (statistics.certainty.to_string(), bound)
}

impl Answer {
    pub fn lines(lines: impl IntoIterator<Item = String>, fields: Value) -> Self {
        Self {
            body: Body::Plain(lines.into_iter().map(|line| line + "\n").collect(), fields),
            context: Map::new(),
            note: None,
            denominators: Vec::new(),
            caveat: None,
            restyle: None,
        }
    }

    /// Lines of polynomials or field elements.
    pub fn formulas(lines: impl IntoIterator<Item = String>, fields: Value) -> Self {
        let text = lines.into_iter().map(|line| line + "\n").collect();
        Self { body: Body::Formulas(text, fields), ..Self::lines([], Value::Null) }
    }

    pub fn document(key: &str, text: String) -> Self {
        Self::lines([text.trim_end().to_owned()], json!({ key: text }))
    }

    /// One polynomial a line.
    pub fn list<R: PolynomialRing>(key: &str, polynomials: &[Polynomial<R>]) -> Self {
        let lines: Vec<String> = polynomials.iter().map(Polynomial::to_string).collect();
        let answer = Self::formulas(lines.clone(), json!({ key: lines }));
        let Some(first) = polynomials.first() else { return answer };
        answer.assuming(first.ring().field(), polynomials.iter().flat_map(Polynomial::terms).map(|term| &term.1))
    }

    pub fn basis<R: PolynomialRing>(basis: GroebnerBasis<R>) -> Self {
        let ring = basis.ring().clone();
        let denominators = basis.denominators().iter().map(|own| ring.field().show(own)).collect();
        Self {
            denominators,
            ..Self::file(ring.field(), ring.names(), "basis", Box::new(move |sink| basis.write_to(sink)))
        }
    }

    pub fn system<R: PolynomialRing>(ring: &R, polynomials: &[Polynomial<R>]) -> Self {
        Self::equations(ring.field(), ring.names(), &Vec::from_iter(polynomials.iter().map(Polynomial::to_string)))
    }

    pub fn equations<D: Domain>(field: &D, names: &[String], equations: &[String]) -> Self {
        let text = if equations.is_empty() { "0".into() } else { equations.join(",\n") };
        Self::file(field, names, "polynomials", Box::new(move |sink| writeln!(sink, "{text}")))
    }

    fn file<D: Domain>(field: &D, names: &[String], key: &'static str, polynomials: Writer) -> Self {
        let header = format!("{}\n{}\n", names.join(","), field_line(field).unwrap_or_default());
        Self { body: Body::System { header, key, polynomials }, ..Self::lines([], Value::Null) }.over(field, names)
    }

    /// Names the ring, unless the answer has one of its own.
    pub fn in_ring<R: PolynomialRing>(self, ring: &R) -> Self {
        self.over(ring.field(), ring.names())
    }

    pub fn over<D: Domain>(mut self, field: &D, names: &[String]) -> Self {
        self.context.entry("variables").or_insert(json!(names));
        self.context.entry("field").or_insert(json!(field_line(field)));
        let field = field.clone();
        self.restyle = Some(Box::new(move |style, text| style.apply(&field, text)));
        self
    }

    /// Tells the work behind the answer, unless that is known already.
    pub fn after(mut self, statistics: &Statistics) -> Self {
        let (kind, bound) = certainty(statistics);
        self.context.entry("certainty").or_insert(json!({ "kind": kind, "error_bound": bound }));
        self.context.entry("highest_step_degree").or_insert(statistics.highest_degree.to_string().into());
        self.context.entry("primes").or_insert(statistics.primes.into());
        let step = |decision: &Decision| json!({ "route": decision.route.to_string(), "reason": decision.reason });
        self.context.entry("plan").or_insert(statistics.plan.iter().map(step).collect());
        self
    }

    pub fn with(mut self, key: &str, value: Value) -> Self {
        self.context.insert(key.into(), value);
        self
    }

    /// Notes the denominators of some elements that the answer rests on.
    pub fn assuming<'a, D: Domain>(mut self, field: &D, elements: impl Iterator<Item = &'a D::Element>) -> Self {
        for denominator in denominators(field, elements).iter().map(|own| field.show(own)) {
            if !self.denominators.contains(&denominator) {
                self.denominators.push(denominator);
            }
        }
        self
    }

    /// If the field has parameters, says that the answer holds for general values only.
    pub fn for_general_values(mut self, field: &AnyField) -> Self {
        /// Longer ones are listed only in JSON.
        const SHOWN_BYTES: usize = 200;
        if field.parameters().is_empty() {
            return self;
        }
        let mut listed: Vec<String> =
            self.denominators.iter().filter(|own| own.len() <= SHOWN_BYTES).cloned().collect();
        let hidden = self.denominators.len() - listed.len();
        listed.extend((hidden > 0).then(|| format!("{hidden} long ones that `--json` lists")));
        let poles =
            if listed.is_empty() { String::new() } else { format!("; these must not vanish: {}", listed.join(", ")) };
        self.caveat = Some(format!(
            "this holds for general values of {}{poles}; other values may be special too",
            field.parameters().join(",")
        ));
        let denominators = json!(self.denominators);
        self.with("parameters", json!(field.parameters())).with("denominators", denominators)
    }

    /// Adds a remark for standard error.
    pub fn noting(self, note: Option<impl Into<String>>) -> Self {
        Self { note: note.map(Into::into), ..self }
    }

    pub fn write(self, command: &Command, monitor: &Monitor, sink: &mut dyn Write) -> io::Result<()> {
        if !command.json {
            self.note.iter().chain(&self.caveat).for_each(|remark| say(remark));
            return match (self.body, command.style().zip(self.restyle)) {
                (Body::Plain(text, _), _) | (Body::Formulas(text, _), None) => sink.write_all(text.as_bytes()),
                (Body::Formulas(text, _), Some((style, restyle))) => sink.write_all(restyle(style, &text).as_bytes()),
                (Body::System { header, polynomials, .. }, Some((style, restyle))) => {
                    let mut text = Vec::new();
                    polynomials(&mut text)?;
                    let header = if style == style.latex(true) { "" } else { &header };
                    write!(sink, "{header}{}", restyle(style, &String::from_utf8_lossy(&text)))
                }
                (Body::System { header, polynomials, .. }, None) => {
                    sink.write_all(header.as_bytes()).and_then(|()| polynomials(sink))
                }
            };
        }
        let mut document = self.context;
        match self.body {
            Body::Plain(_, fields) | Body::Formulas(_, fields) => {
                document.extend(fields.as_object().cloned().unwrap_or_default())
            }
            Body::System { key, polynomials, .. } => {
                let mut text = Vec::new();
                polynomials(&mut text)?;
                let text = String::from_utf8_lossy(&text);
                let listed = if text == "0\n" { "" } else { &text };
                document.insert(key.into(), listed.lines().map(|line| line.trim_end_matches(',')).collect());
            }
        }
        document.extend(self.note.map(|note| ("note".into(), note.into())));
        monitor.add_warnings(&mut document);
        document.insert("rounds".into(), monitor.rounds_as_json());
        serde_json::to_writer(&mut *sink, &document)?;
        writeln!(sink)
    }
}
