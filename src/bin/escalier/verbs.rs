//! What each verb computes and prints.

use crate::arguments::Command;
use escalier::text::{FieldVisitor, header};
use escalier::{
    Algorithm, Budget, Domain, DynamicRing, Error, KernelChoice, Options, PolynomialRing, Result, SystemFile,
    observe::Round,
};
use std::io::Write;

pub fn run(command: &Command) -> Result<()> {
    let file =
        SystemFile::read(std::fs::read(&command.file).map_err(|error| Error::InvalidArgument(error.to_string()))?)?;
    file.visit(Job(command, &file))?
}

struct Job<'a>(&'a Command, &'a SystemFile);

impl FieldVisitor for Job<'_> {
    type Output = Result<()>;

    fn visit<D: Domain>(self, field: D) -> Result<()> {
        let Job(command, file) = self;
        let ring = DynamicRing::with(field.clone(), command.order.clone(), file.variables())?;
        let algorithm = match command.algorithm.as_deref() {
            Some("f4") => Algorithm::F4,
            Some("buchberger") => Algorithm::Buchberger,
            Some("signature") => Algorithm::Signature,
            Some("textbook-f4") => Algorithm::TextbookF4,
            Some("macaulay") => Algorithm::Macaulay,
            Some("walk") => Algorithm::Walk,
            _ => Algorithm::Auto,
        };
        let kernel = if command.kernel.is_some() { KernelChoice::Avx2 } else { KernelChoice::Auto };
        let mut options = Options::new()
            .exact(command.exact)
            .seed(command.seed)
            .threads(command.threads)
            .algorithm(algorithm)
            .kernel(kernel);
        if command.verbose {
            options = options.observer(|r: &Round| {
                eprintln!(
                    "{:3} {:7} {:7} {:7}x{:7} {:10} new {:5} zero {:5} {:?}",
                    r.degree,
                    r.waiting,
                    r.selected,
                    r.rows,
                    r.columns,
                    r.entries,
                    r.new_polynomials,
                    r.zero_reductions,
                    r.time
                );
                std::ops::ControlFlow::Continue(())
            });
        }
        let ideal = ring.ideal(file.polynomials(&ring, &Budget::new())?).options(options);
        match command.verb.as_str() {
            "gb" => {
                let basis = ideal.groebner_basis()?;
                let mut output = std::io::stdout().lock();
                let _ = output
                    .write_all(header(&ring).unwrap_or_default().as_bytes())
                    .and_then(|()| basis.write_to(output));
            }
            "solve" if command.real => ideal.real_solutions(10)?.iter().for_each(|found| {
                println!("{}", found.iter().map(ToString::to_string).collect::<Vec<String>>().join(","))
            }),
            "solve" => ideal.solve()?.iter().for_each(|point| {
                println!("{}", point.iter().map(|x| field.show(x)).collect::<Vec<String>>().join(","))
            }),
            "reduce" => {
                let targets = command.polynomials.iter().map(|text| ring.parse(text)).collect::<Result<Vec<_>>>()?;
                ideal.groebner_basis()?.normal_forms(&targets)?.iter().for_each(|f| println!("{f}"));
            }
            _ => {
                let series = ideal.hilbert_series()?;
                println!(
                    "dimension: {}\ndegree: {}",
                    series.dimension().map_or(-1, |dimension| dimension as i64),
                    series.degree()
                );
            }
        }
        if command.verbose {
            eprintln!("{:?}", ideal.statistics());
        }
        Ok(())
    }
}
