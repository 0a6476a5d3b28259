//! What each verb that reads a system computes.

use crate::answer::{Answer, certainty};
use crate::arguments::{Command, Picture, Question, split_names};
use crate::failure::Failure;
use crate::monitor::Monitor;
use escalier::field::AnyField;
use escalier::order::AnyOrder;
use escalier::{DynamicRing, Error, F4, Ideal, Polynomial, PolynomialRing, System, SystemFile, TermOrder, svg};
use serde_json::json;
use std::sync::Arc;

pub fn ask(question: &Question, command: &Command, monitor: &Arc<Monitor>) -> Result<Answer, Failure> {
    let file = crate::input::system_file(question.input())?;
    monitor.warn(file.warnings());
    let inquiry = Inquiry { question, command, monitor, file: &file };
    inquiry.run().map_err(|failure| match question {
        Question::Solve(_) => crate::solve::with_advice(failure, || inquiry.system()),
        _ => failure,
    })
}

struct Inquiry<'a> {
    question: &'a Question,
    command: &'a Command,
    monitor: &'a Arc<Monitor>,
    file: &'a SystemFile,
}

impl Inquiry<'_> {
    fn run(&self) -> Result<Answer, Failure> {
        match self.question {
            Question::Solve(how) if how.is_plain() && self.command.algorithm.is_none() => {
                self.as_written(|system| crate::solve::by_structure(system, how))
            }
            Question::Determined(asked) => self.as_written(|system| {
                crate::determined::answer(system, self.file.signals(), asked, self.command.verbose > 0)
            }),
            Question::Info { plan: true, .. } => self.as_written(forecast),
            _ => self.in_one_ring(),
        }
    }

    /// For the questions that need no expansion, and take any number of variables.
    fn as_written(&self, ask: impl FnOnce(&System<AnyField>) -> Result<Answer, Failure>) -> Result<Answer, Failure> {
        let system = self.system()?;
        let answer = ask(&system)?.over(system.field(), system.names()).for_general_values(system.field());
        Ok(answer.with("order", self.command.order.to_string().into()).after(&system.statistics()))
    }

    fn system(&self) -> Result<System<AnyField>, Failure> {
        let field = self.file.field()?;
        self.command.order.validate(self.file.variables().len())?;
        let mut system = System::from_file(self.file, field, &self.monitor.budget)?.options(self.options());
        if self.question.input().field_equations {
            system.add_field_equations()?;
        }
        Ok(system)
    }

    fn in_one_ring(&self) -> Result<Answer, Failure> {
        let ring = DynamicRing::with(self.file.field()?, self.command.order.clone(), self.file.variables())?;
        let mut ideal = ring.ideal(self.file.polynomials(&ring, &self.monitor.budget)?).options(self.options());
        if self.question.input().field_equations {
            ideal = ideal.with_field_equations()?;
        }
        let answer = match self.question {
            Question::Gb { truncate: None, .. } => Answer::basis(ideal.groebner_basis()?),
            Question::Gb { truncate: Some(degree), .. } => {
                let found = F4::new()
                    .options(self.options())
                    .truncated(&[ideal.generators(), &[ring.zero()]].concat(), *degree)?;
                let note = format!("truncated at degree {degree}: this need not be a Gröbner basis");
                Answer::system(&ring, found.polynomials()).after(found.statistics()).noting(Some(note))
            }
            Question::Solve(how) => crate::solve::solve(&ideal, how)?,
            Question::Determined(_) => unreachable!("it needs no ring"),
            Question::Reduce { polynomials, .. } => {
                let targets = parse(&ring, polynomials)?;
                Answer::list("normal_forms", &ideal.groebner_basis()?.normal_forms(&targets)?)
            }
            Question::Info { .. } => info(&ideal)?,
            Question::Eliminate { variables, .. } => self.eliminate(&ideal, variables)?,
            Question::Saturate { polynomials, .. } => {
                let saturated = ideal.saturation(&ring.ideal(parse(&ring, polynomials)?))?;
                Answer::basis(saturated.groebner_basis()?).after(&saturated.statistics())
            }
            Question::Certificate { member, .. } => certificate(&ideal, member.as_slice())?,
            Question::Draw { picture, round, axes, .. } => {
                Answer::document("svg", self.draw(&ideal, *picture, *round, axes.as_deref())?)
            }
        };
        let inputs = ideal.generators().iter().flat_map(Polynomial::terms).map(|term| &term.1);
        let answer = answer.assuming(ring.field(), inputs).for_general_values(ring.field());
        Ok(answer.in_ring(&ring).with("order", self.command.order.to_string().into()).after(&ideal.statistics()))
    }

    fn options(&self) -> escalier::Options {
        self.command.options().budget(self.monitor.budget.clone()).observer(self.monitor.clone())
    }

    /// The basis is printed in the ring of the variables that are left, unless none is.
    fn eliminate(&self, ideal: &Ideal<DynamicRing<AnyField>>, gone: &[String]) -> Result<Answer, Failure> {
        let gone = gone.join(",");
        let gone = split_names(&gone);
        gone.iter().try_for_each(|name| ideal.ring().index_of(name).map(drop))?;
        if ideal.ring().names().iter().all(|name| gone.contains(&&name[..])) {
            return Err(Failure::Usage("at least one variable must be left".into()));
        }
        if !matches!(self.command.order, AnyOrder::DegRevLex | AnyOrder::DegLex | AnyOrder::Lex) {
            return Err(Failure::Usage("eliminate takes the orders degrevlex, deglex and lex".into()));
        }
        let found = ideal.eliminate_named(&gone)?;
        Ok(Answer::basis(found.groebner_basis()?).after(&found.statistics()))
    }

    fn draw<R: PolynomialRing>(
        &self,
        ideal: &Ideal<R>,
        picture: Picture,
        round: Option<usize>,
        axes: Option<&str>,
    ) -> Result<String, Failure> {
        if round.is_some() && picture != Picture::Matrix {
            return Err(Failure::Usage("only the matrix takes --round".into()));
        }
        match (picture, axes.map(split_names).as_deref()) {
            (Picture::Solutions, None) => return Ok(svg::solutions(ideal, [0, 1])?),
            (Picture::Solutions, Some([x, y])) => {
                return Ok(svg::solutions(ideal, [ideal.ring().index_of(x)?, ideal.ring().index_of(y)?])?);
            }
            (_, Some(_)) => return Err(Failure::Usage("only solutions take --axes, with two variables".into())),
            (_, None) => {}
        }
        if picture == Picture::Staircase && !(2..=3).contains(&ideal.ring().variable_count()) {
            return Err(Failure::Usage("a staircase is drawn in two or three variables".into()));
        }
        let basis = ideal.groebner_basis()?;
        let rounds = self.monitor.rounds();
        let chosen = match round {
            Some(number) => rounds.get(number.wrapping_sub(1)),
            None => rounds.iter().filter(|round| round.pattern.is_some()).max_by_key(|round| round.entries),
        };
        let missing =
            || Failure::Usage(format!("there is no such matrix of the tuned F4 among the {} rounds", rounds.len()));
        match picture {
            Picture::Staircase => Ok(svg::staircase(&basis)?),
            Picture::Solutions => unreachable!("they need no basis"),
            Picture::Rounds => Ok(svg::rounds(&rounds)),
            Picture::Matrix => chosen.and_then(|round| round.pattern.as_ref()).map(svg::matrix).ok_or_else(missing),
        }
    }
}

fn parse<R: PolynomialRing>(ring: &R, texts: &[String]) -> Result<Vec<Polynomial<R>>, Error> {
    texts.iter().map(|text| ring.parse(text)).collect()
}

fn info<R: PolynomialRing>(ideal: &Ideal<R>) -> Result<Answer, Failure> {
    let basis = ideal.groebner_basis()?;
    let series = ideal.hilbert_series()?;
    let dimension = series.dimension().map_or(-1, |dimension| dimension as i64);
    let statistics = ideal.statistics();
    let (kind, bound) = certainty(&statistics);
    let lines = [
        format!("variables: {}", ideal.ring().variable_count()),
        format!("polynomials: {}", ideal.generators().len()),
        format!("dimension: {dimension}"),
        format!("degree: {}", series.degree()),
        format!("hilbert series: {series}"),
        format!("basis size: {}", basis.len()),
        format!("basis terms: {}", basis.term_count()),
        format!("highest step degree: {}", statistics.highest_degree),
        format!("certainty: {kind}"),
        format!("error bound: {bound}"),
    ];
    let fields = json!({
        "dimension": dimension, "degree": series.degree().to_string(), "hilbert_series": series.to_string(),
        "basis_size": basis.len(), "basis_terms": basis.term_count(),
    });
    Ok(Answer::lines(lines, fields))
}

fn forecast(system: &System<AnyField>) -> Result<Answer, Failure> {
    let forecast = system.forecast()?;
    let fields = json!({
        "route": forecast.route.to_string(), "free_variables": forecast.free_variables,
        "expected_degree": forecast.degree, "operations": forecast.operations, "bytes": forecast.bytes,
    });
    Ok(Answer::lines([forecast.to_string()], fields))
}

fn certificate<R: PolynomialRing>(ideal: &Ideal<R>, member: &[String]) -> Result<Answer, Failure> {
    let cofactors = match parse(ideal.ring(), member)?.first() {
        Some(member) => {
            ideal.cofactors(member)?.ok_or(Failure::NoAnswer("the polynomial is not in the ideal".into()))?
        }
        None => {
            let consistent = Failure::NoAnswer(
                "the system has solutions over the algebraic closure, so 1 is not in the ideal".into(),
            );
            ideal.certificate()?.ok_or(consistent)?.cofactors().to_vec()
        }
    };
    let core: Vec<usize> = (1..=cofactors.len()).filter(|number| !cofactors[number - 1].is_zero()).collect();
    let note = format!("inputs used: {}", core.iter().map(usize::to_string).collect::<Vec<String>>().join(","));
    Ok(Answer::list("cofactors", &cofactors).with("core", json!(core)).noting(Some(note)))
}
