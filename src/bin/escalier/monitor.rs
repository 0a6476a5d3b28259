//! Watches a run: the table of rounds, the progress line, Ctrl-C, and bounds that a phase fails to notice.

use crate::arguments::{Command, Picture, Question, Verb};
use crate::failure::Failure;
use escalier::observe::{Decision, Observer, Phase, Progress, Round};
use escalier::{Budget, Error, Stop};
use indicatif::{ProgressBar, ProgressStyle};
use serde_json::{Map, Value, json};
use std::io::{IsTerminal, Write};
use std::ops::ControlFlow;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

const HEADING: &str = "degree  waiting selected      new     rows  columns  density     rank    zeros  seconds";
/// How often the watch looks. Memory can grow by a gigabyte in a second, so it is looked at more often.
const PROGRESS_INTERVAL: Duration = Duration::from_millis(50);
const MEMORY_INTERVAL: Duration = Duration::from_millis(2);
/// The library gets this much slack to notice a bound itself, as it can then say more.
const TIME_SLACK: Duration = Duration::from_millis(500);
const MEMORY_SLACK_FRACTION: u64 = 8;
/// Shorter work shows no progress.
const QUIET_START: Duration = Duration::from_secs(1);
/// What another thread needs to end the process.
const ENDING_TIME: Duration = Duration::from_millis(200);

/// Prints a line on standard error. A closed stream is no reason to fail.
pub fn say(line: &str) {
    let _ = writeln!(std::io::stderr(), "{line}");
}

pub struct Monitor {
    pub budget: Budget,
    verbosity: u8,
    wants_pattern: bool,
    as_json: bool,
    state: Mutex<State>,
}

#[derive(Default)]
struct State {
    rounds: Vec<Round>,
    progress: Option<Progress>,
    bar: Option<ProgressBar>,
    finished: bool,
    warnings: Vec<String>,
}

impl Monitor {
    pub fn start(command: &Command) -> Arc<Self> {
        let mut budget = Budget::new();
        budget = command.timeout.into_iter().fold(budget, Budget::timeout);
        budget = command.max_memory.into_iter().fold(budget, Budget::max_memory);
        budget = command.max_degree.into_iter().fold(budget, Budget::max_degree);
        let wants_pattern = matches!(command.verb, Verb::Ask(Question::Draw { picture: Picture::Matrix, .. }));
        let monitor = Arc::new(Self {
            budget,
            verbosity: command.verbose,
            wants_pattern,
            as_json: command.json,
            state: Mutex::default(),
        });

        let terminal = std::io::stderr().is_terminal();
        if terminal || command.output.is_some() {
            let interrupted = monitor.clone();
            crate::signals::on_ending(move || _ = interrupted.close());
        }
        if terminal || command.timeout.is_some() || command.max_memory.is_some() {
            let watched = monitor.clone();
            let bounds = (command.timeout, command.max_memory);
            let as_json = command.json;
            let _ = std::thread::Builder::new().spawn(move || watched.watch(terminal, bounds, as_json));
        }
        monitor
    }

    /// Shows progress, and ends the process if it is well past a bound: reading a stream, for one, polls no budget.
    fn watch(&self, terminal: bool, (timeout, memory): (Option<Duration>, Option<u64>), as_json: bool) {
        let start = Instant::now();
        let slack = memory.map(|limit| Budget::new().max_memory(limit.saturating_add(limit / MEMORY_SLACK_FRACTION)));
        loop {
            std::thread::sleep(if memory.is_some() { MEMORY_INTERVAL } else { PROGRESS_INTERVAL });
            let is_too_large = slack.as_ref().is_some_and(|slack| slack.check().is_err());
            let stop = match (timeout, memory) {
                (Some(limit), _) if start.elapsed() > limit.saturating_add(TIME_SLACK) => Some(Stop::Time(limit)),
                (_, Some(limit)) if is_too_large => Some(Stop::Memory(limit)),
                _ => None,
            };
            if let Some(stop) = stop {
                if self.close() {
                    std::process::exit(Failure::from(Error::Stopped(stop)).report(as_json, Some(self)).into());
                }
                return;
            }
            let mut state = self.state();
            if state.finished {
                return;
            }
            if terminal && start.elapsed() > QUIET_START {
                let message = state.describe();
                let style = ProgressStyle::with_template("{spinner} {elapsed} {wide_msg}");
                let spinner = || {
                    ProgressBar::new_spinner()
                        .with_elapsed(start.elapsed())
                        .with_style(style.unwrap_or(ProgressStyle::default_spinner()))
                };
                let bar = state.bar.get_or_insert_with(spinner);
                bar.set_message(message);
                bar.tick();
            }
        }
    }

    /// Ends the watch before the outcome is written. If another thread is ending the process, it gets time to.
    pub fn finish(&self) {
        if !self.close() {
            std::thread::sleep(ENDING_TIME);
        }
    }

    /// Clears the progress line, and returns whether this was the first call.
    fn close(&self) -> bool {
        let mut state = self.state();
        state.bar.take().inspect(ProgressBar::finish_and_clear);
        !std::mem::replace(&mut state.finished, true)
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Prints warnings at once, unless they are to go into the JSON document.
    pub fn warn(&self, warnings: Vec<String>) {
        if !self.as_json {
            for warning in warnings.iter() {
                say(&format!("escalier: warning: {warning}"));
            }
        }
        self.state().warnings.extend(warnings);
    }

    /// Adds the warnings, if there are any, to a JSON document.
    pub fn add_warnings(&self, document: &mut Map<String, Value>) {
        let warnings = &self.state().warnings;
        if !warnings.is_empty() {
            document.insert("warnings".into(), json!(warnings));
        }
    }

    pub fn rounds(&self) -> Vec<Round> {
        self.state().rounds.clone()
    }

    /// How far the run came.
    pub fn reach(&self) -> String {
        let state = self.state();
        let highest = state
            .rounds
            .iter()
            .map(|round| round.degree)
            .max()
            .map_or(String::new(), |degree| format!(" up to degree {degree}"));
        let found: usize = state.rounds.iter().map(|round| round.new_polynomials).sum();
        let counted = |count: usize, noun: &str| format!("{count} {noun}{}", if count == 1 { "" } else { "s" });
        let rounds = counted(state.rounds.len(), "round");
        let found = counted(found, "polynomial");
        format!("after {rounds}{highest} with {found}; last at: {}", state.describe())
    }

    pub fn rounds_as_json(&self) -> Value {
        let round = |round: &Round| {
            json!({
                "degree": round.degree.to_string(), "waiting": round.waiting, "selected": round.selected,
                "new_pairs": round.new_pairs, "rows": round.rows, "columns": round.columns, "density": round.density(),
                "rank": round.rank, "new_polynomials": round.new_polynomials, "zero_reductions": round.zero_reductions,
                "seconds": round.time.as_secs_f64(),
            })
        };
        self.state().rounds.iter().map(round).collect()
    }
}

impl State {
    /// Prints above the progress line.
    fn say(&self, text: &str) {
        match &self.bar {
            Some(bar) => bar.suspend(|| say(text)),
            None => say(text),
        }
    }

    fn describe(&self) -> String {
        let Some(Progress { phase, degree, matrix, done, total, .. }) = self.progress else {
            return "reading the system".into();
        };
        let mut parts: Vec<String> = vec![match phase {
            Phase::Preprocessing => "building a matrix".into(),
            Phase::Elimination => "elimination".into(),
            Phase::Interreduction => "interreduction".into(),
            Phase::Lifting => format!("lifting, {done} primes so far"),
            Phase::ChangeOfOrder => "change of order".into(),
            Phase::Eliminant => "computing an eliminant".into(),
            Phase::Roots => "finding roots".into(),
            _ => "solving".into(),
        }];
        parts.extend(degree.map(|degree| format!("degree {degree}")));
        parts.extend(matrix.map(|(rows, columns)| format!("matrix {rows} × {columns}")));
        parts.extend((total > 0).then(|| format!("{done} of at most {total} done")));
        parts.join(", ")
    }
}

impl Observer for Monitor {
    fn round(&self, round: &Round) -> ControlFlow<()> {
        let mut state = self.state();
        if self.verbosity > 0 {
            let Round { degree, waiting, selected, new_pairs, rows, columns, rank, zero_reductions, .. } = round;
            let density = 100.0 * round.density();
            let seconds = round.time.as_secs_f64();
            let mut lines: Vec<String> = Vec::new();
            if state.rounds.is_empty() || self.verbosity > 1 {
                lines.push(HEADING.into());
            }
            lines.push(format!(
                "{degree:6} {waiting:8} {selected:8} {new_pairs:8} {rows:8} {columns:8} {density:7.2}% {rank:8} {zero_reductions:8} {seconds:8.3}"
            ));
            lines.extend(round.matrix.iter().flat_map(|table| table.lines()).map(|line| format!("    {line}")));
            lines.extend(round.polynomials.iter().map(|polynomial| format!("    new: {polynomial}")));
            state.say(&lines.join("\n"));
        }
        state.rounds.push(round.clone());
        ControlFlow::Continue(())
    }

    fn decided(&self, decision: &Decision) {
        if self.verbosity > 0 {
            self.state().say(&format!("plan: {decision}"));
        }
    }

    fn progress(&self, progress: &Progress) {
        self.state().progress = Some(*progress);
    }

    fn wants_text(&self) -> bool {
        self.verbosity > 1
    }

    fn wants_pattern(&self) -> bool {
        self.wants_pattern
    }
}
