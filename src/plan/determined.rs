//! Whether the inputs of a circuit determine its outputs.
//!
//! ```text
//! spread "determined" by cheap rules, and by two copies of small neighbourhoods
//! if outputs are left, look for two points: at plain inputs, and at inputs where a divisor vanishes
//! go on with wider neighbourhoods, and lastly with two copies of everything
//! ```
//!
//! Every rule is sound, and no randomised step decides: chance only affects which points are found.

use super::thresholds::*;
use super::witness::{GUESSES, Guess, Searcher};
use super::{Planner, Search};
use crate::circuit::{Atom, Circuit, Form, Values};
use crate::control::Result;
use crate::field::{Domain, Finite, may_be_finite, require_finite};
use crate::run::observe::{Phase, Route};
use crate::structure::{Case, Neighbourhoods, Rule, Simplified, Simplifier, Spread, key_of};
use std::collections::{HashMap, HashSet, VecDeque};

/// Two points that agree on the inputs, and not on the outputs.
type Ambiguity<E> = [Vec<E>; 2];

pub(crate) struct Finding<E> {
    /// For each variable, what has shown it to be determined.
    pub rules: Vec<Option<Rule>>,
    pub ambiguity: Option<Ambiguity<E>>,
    /// For each variable, how late it comes if each division is taken to give its quotient.
    pub ranks: Vec<usize>,
}

impl<D: Domain> Planner<'_, D> {
    pub fn determined(
        &self,
        circuit: Circuit<D::Element>,
        inputs: &[u32],
        outputs: &[u32],
    ) -> Result<Finding<D::Element>> {
        let field = self.field;
        let finite = require_finite(field, "asking whether inputs determine outputs")?;
        // This keeps the rest from being compiled for fields that are never finite.
        if const { !may_be_finite::<D>() } {
            unreachable!("the field is finite");
        }
        self.session.decide(Route::Propagation, "cheap rules determine most variables of a circuit");
        let variables = circuit.variables;
        let tiny = ((variables as f64 * finite.order_bits()).exp2() <= TRIED_POINTS).then(|| circuit.clone());
        let simplifier = Simplifier::new(field, circuit, self.session.budget())?;
        // Only equations in two variables were substituted, so each variable is a constant or stands for one other.
        let stand_ins: Vec<Option<u32>> = (0..variables as u32)
            .map(|own| simplifier.resolved(Form::variable(field, own)).variables().next())
            .collect();
        let bits = simplifier.all_bits();
        let Some(simplified) = simplifier.finish() else {
            return Ok(Finding {
                rules: vec![Some(Rule::NoSolution); variables],
                ambiguity: None,
                ranks: vec![0; variables],
            });
        };
        let standing_for = |list: &[u32]| list.iter().filter_map(|&variable| stand_ins[variable as usize]).collect();
        let open_outputs: Vec<u32> = standing_for(outputs);

        let mut exact = self.session.worker();
        exact.options.exact = true;
        let planner = self.in_session(&exact);
        let mut inquiry = Inquiry {
            planner: self,
            finite: &finite,
            simplified: &simplified,
            inputs: standing_for(inputs),
            all_outputs: open_outputs.iter().copied().collect(),
            outputs: open_outputs,
            spread: Spread::new(field, &simplified.circuit, &bits),
            searcher: Searcher::new(&planner),
            answers: HashMap::new(),
            queues: Default::default(),
            queued: HashSet::new(),
            noticed: 0,
            tried_spots: HashSet::new(),
            ranks: Vec::new(),
        };
        let mut ambiguity = inquiry.run()?;
        for point in ambiguity.iter_mut().flatten() {
            point.truncate(simplified.circuit.variables);
            simplified.complete(&mut Values::new(field, &simplified.circuit), point)?;
            point.truncate(variables);
        }
        let rule = |stand_in: &Option<u32>| match stand_in {
            Some(variable) => inquiry.spread.reasons[*variable as usize].map(|reason| reason.0),
            None => Some(Rule::Constant),
        };
        let rank = |stand_in: &Option<u32>| {
            stand_in.and_then(|variable| inquiry.ranks.get(variable as usize).copied()).unwrap_or(0)
        };
        let mut finding = Finding {
            rules: stand_ins.iter().map(rule).collect(),
            ambiguity,
            ranks: stand_ins.iter().map(rank).collect(),
        };
        if let Some(tiny) = tiny
            && finding.ambiguity.is_none()
            && !inquiry.is_done()
        {
            self.session.decide(Route::EveryValue, "the system has few points");
            finding.ambiguity = self.by_every_point(&tiny, &finite, inputs, outputs)?;
            if finding.ambiguity.is_none() {
                for &output in outputs {
                    finding.rules[output as usize].get_or_insert(Rule::EveryPoint);
                }
            }
        }
        Ok(finding)
    }

    fn by_every_point(
        &self,
        circuit: &Circuit<D::Element>,
        finite: &Finite<D::Element>,
        inputs: &[u32],
        outputs: &[u32],
    ) -> Result<Option<Ambiguity<D::Element>>> {
        let size = finite.capped_size();
        let digits = |number: u64, variables: &[u32]| -> Vec<u64> {
            variables.iter().map(|&own| number / size.pow(own) % size).collect()
        };
        let all: Vec<u32> = (0..circuit.variables as u32).collect();
        let point = |number: u64| -> Vec<D::Element> {
            digits(number, &all).into_iter().map(|digit| finite.nth(digit)).collect()
        };
        let mut first_with: HashMap<Vec<u64>, u64> = HashMap::new();
        for number in 0..size.pow(circuit.variables as u32) {
            if circuit.holds_at(self.field, &point(number), self.session.budget())? {
                let first = *first_with.entry(digits(number, inputs)).or_insert(number);
                if digits(first, outputs) != digits(number, outputs) {
                    return Ok(Some([point(first), point(number)]));
                }
            }
        }
        Ok(None)
    }
}

struct Inquiry<'a, D: Domain> {
    planner: &'a Planner<'a, D>,
    finite: &'a Finite<D::Element>,
    simplified: &'a Simplified<D::Element>,
    inputs: Vec<u32>,
    all_outputs: HashSet<u32>,
    /// Those that may still be open.
    outputs: Vec<u32>,
    spread: Spread<'a, D>,
    searcher: Searcher<'a, D>,
    /// For each pair of twins so far, whether it has no point.
    answers: HashMap<Vec<u64>, bool>,
    /// For each reach, the variables that wait for it.
    queues: [VecDeque<u32>; REACHES.len()],
    queued: HashSet<(usize, u32)>,
    /// The learned variables whose neighbours were queued.
    noticed: usize,
    tried_spots: HashSet<usize>,
    ranks: Vec<usize>,
}

impl<D: Domain> Inquiry<'_, D> {
    fn is_known(&self, variable: u32) -> bool {
        self.spread.is_known(Atom::Variable(variable))
    }

    fn is_done(&mut self) -> bool {
        while self.outputs.last().is_some_and(|&last| self.is_known(last)) {
            self.outputs.pop();
        }
        self.outputs.is_empty()
    }

    fn learn(&mut self, variable: u32, rule: Rule) -> Result<()> {
        self.spread.learn(Atom::Variable(variable), rule, None);
        self.spread.spread(self.planner.session.budget())
    }

    fn stage_work(&self) -> f64 {
        STAGE_WORK + STAGE_READINGS * self.simplified.circuit.size() as f64
    }

    fn run(&mut self) -> Result<Option<Ambiguity<D::Element>>> {
        for &input in &self.inputs {
            self.spread.learn(Atom::Variable(input), Rule::Input, None);
        }
        self.spread.spread(self.planner.session.budget())?;
        if self.is_done() {
            return Ok(None);
        }
        self.planner.session.decide(Route::Cases, "where those stop, two copies of a neighbourhood are searched");
        let neighbourhoods = Neighbourhoods::new(self.planner.field, &self.simplified.circuit);
        for output in self.outputs.clone() {
            self.enqueue(0, output);
        }
        for reaches in [CHEAP_REACHES, REACHES.len()] {
            self.widen(&neighbourhoods, reaches)?;
            if self.is_done() {
                return Ok(None);
            }
            if let Some(ambiguity) = self.refute(reaches == CHEAP_REACHES)? {
                return Ok(Some(ambiguity));
            }
        }
        self.ask_whole_system(&neighbourhoods)
    }

    fn enqueue(&mut self, reach: usize, variable: u32) {
        if reach < REACHES.len() && !self.is_known(variable) && self.queued.insert((reach, variable)) {
            self.queues[reach].push_back(variable);
        }
    }

    /// Queues the unknown variables beside those that were learned. One in a single equation would help no other.
    fn notice(&mut self, neighbourhoods: &Neighbourhoods<D>) {
        let learned = &self.spread.learned[self.noticed..];
        let mut equations: Vec<usize> =
            learned.iter().flat_map(|&own| &neighbourhoods.occurrences[own as usize]).copied().collect();
        self.noticed = self.spread.learned.len();
        equations.sort_unstable();
        equations.dedup();
        for &variable in equations.into_iter().flat_map(|index| &neighbourhoods.cones[index].variables) {
            if neighbourhoods.occurrences[variable as usize].len() > 1 || self.all_outputs.contains(&variable) {
                self.enqueue(0, variable);
            }
        }
    }

    /// Always asks the smallest neighbourhood that waits, among the first `reaches`. Only failures use up the work.
    fn widen(&mut self, neighbourhoods: &Neighbourhoods<D>, reaches: usize) -> Result<()> {
        let mut work_left = self.stage_work();
        while !self.is_done() && work_left > 0.0 {
            self.notice(neighbourhoods);
            let next = (0..reaches).find(|&reach| !self.queues[reach].is_empty());
            if next.is_none_or(|reach| reach >= CHEAP_REACHES)
                && self.spread.eliminate(self.planner.session.budget())?
            {
                continue;
            }
            let Some(reach) = next else { break };
            let variable = self.queues[reach].pop_front().expect("it is not empty");
            self.queued.remove(&(reach, variable));
            if self.is_known(variable) {
                continue;
            }
            self.planner.session.step(Phase::Solving, self.spread.learned.len(), self.simplified.circuit.variables)?;
            let (extent, work) = REACHES[reach];
            let (twins, _) =
                neighbourhoods.twins(&neighbourhoods.around(variable, extent, &self.spread), variable, &self.spread);
            let key = key_of(&twins, self.finite);
            let is_determined = match self.answers.get(&key) {
                Some(&known) => known,
                None => {
                    self.searcher.guess = Guess::Random;
                    let is_determined = self.searcher.search(twins, work)? == Search::NoPoint;
                    work_left -= if is_determined { 0.0 } else { work - self.searcher.work_left };
                    *self.answers.entry(key).or_insert(is_determined)
                }
            };
            if is_determined {
                self.learn(variable, Rule::Neighbourhood)?;
            } else {
                self.enqueue(reach + 1, variable);
            }
        }
        Ok(())
    }

    /// For each division that was not tried yet, the case that it is 0/0. Each is then taken to give its quotient,
    /// so that later ones show.
    fn degenerate_cases(&mut self) -> Result<Vec<Case<D::Element>>> {
        let equations = &self.simplified.circuit.equations;
        let mut supposed = self.spread.clone();
        let mut cases = Vec::new();
        for _ in 0..DEGENERATE_SPOTS {
            let learned = supposed.learned.len();
            for (index, equation) in equations.iter().enumerate() {
                let Some((product, [divisor, quotient])) = supposed.as_division(index) else { continue };
                if cases.len() < DEGENERATE_SPOTS && self.tried_spots.insert(index) {
                    let mut dividend = equation.clone();
                    dividend.terms.retain(|term| term.0 != product);
                    cases.push(vec![divisor.clone(), dividend]);
                }
                for atom in quotient.atoms() {
                    supposed.learn(atom, Rule::Linear, None);
                }
            }
            supposed.spread(self.planner.session.budget())?;
            if supposed.learned.len() == learned {
                break;
            }
        }
        self.ranks = vec![usize::MAX; self.simplified.circuit.variables];
        for (rank, &variable) in supposed.learned.iter().enumerate() {
            self.ranks[variable as usize] = rank;
        }
        Ok(cases)
    }

    fn refute(&mut self, tries_plain_inputs: bool) -> Result<Option<Ambiguity<D::Element>>> {
        let mut attempts: Vec<(Case<D::Element>, Guess)> = Vec::new();
        if tries_plain_inputs {
            attempts.extend(GUESSES.map(|guess| (Vec::new(), guess)));
        }
        let cases = self.degenerate_cases()?;
        for guess in [Guess::Random, Guess::Zero] {
            attempts.extend(cases.iter().map(|case| (case.clone(), guess)));
        }
        let work = WITNESS_WORK + SEARCH_READINGS * self.simplified.circuit.size() as f64;
        let mut work_left = self.stage_work();
        for (case, guess) in attempts {
            let mut circuit = self.simplified.circuit.clone();
            circuit.equations.extend(case);
            self.searcher.guess = guess;
            let first = self.searcher.search(circuit, work)?;
            work_left -= work - self.searcher.work_left;
            if let Search::Found(first) = first {
                self.searcher.guess = Guess::Random;
                let rival = self.rival_of(&first);
                if let Search::Found(second) = self.searcher.search(rival, work)? {
                    return Ok(Some([first, second]));
                }
                work_left -= work - self.searcher.work_left;
            }
            if work_left < 0.0 {
                break;
            }
        }
        Ok(None)
    }

    /// The circuit at the inputs of `point`, with a random combination of the outputs different.
    fn rival_of(&mut self, point: &[D::Element]) -> Circuit<D::Element> {
        let field = self.planner.field;
        let fixing = |&variable: &u32| Form::fixing(field, variable, &point[variable as usize]);
        let mut circuit = self.simplified.circuit.clone();
        circuit.equations.extend(self.inputs.iter().map(fixing));
        let mut change = Form::constant(field.zero_element());
        for output in self.outputs.iter().filter(|&&output| !self.spread.is_known(Atom::Variable(output))) {
            change.add_multiple(field, &fixing(output), &self.finite.random(&mut self.searcher.rng));
        }
        circuit.add_inequality(field, change);
        circuit
    }

    fn ask_whole_system(&mut self, neighbourhoods: &Neighbourhoods<D>) -> Result<Option<Ambiguity<D::Element>>> {
        let circuit = &self.simplified.circuit;
        let all: Vec<usize> = (0..circuit.equations.len()).collect();
        let mut work_left = self.stage_work();
        for output in self.outputs.clone() {
            if self.is_known(output) || work_left < 0.0 {
                continue;
            }
            let (twins, numbers) = neighbourhoods.twins(&all, output, &self.spread);
            let work = work_left / 2.0;
            match self.searcher.search(twins, work)? {
                Search::NoPoint => self.learn(output, Rule::WholeSystem)?,
                Search::GaveUp => work_left -= STAGE_WORK.min(work_left) / 2.0 + WITNESS_WORK,
                Search::Found(point) => {
                    // A variable that is in no equation may have any value.
                    let value = |copy: &HashMap<u32, u32>, variable: u32| match copy.get(&variable) {
                        Some(&number) => point[number as usize].clone(),
                        None => self.planner.field.zero_element(),
                    };
                    return Ok(Some(
                        numbers.map(|copy| (0..circuit.variables as u32).map(|own| value(&copy, own)).collect()),
                    ));
                }
            }
        }
        Ok(None)
    }
}
