//! Long work runs on a thread of its own. The caller's thread waits without the GIL, and meanwhile looks after signals,
//! the clock and progress. So those are served even where the library polls no budget.

use crate::errors::{Raise, exception, input_error};
use crate::failure::passed_limit;
use escalier::observe::{Observer, Progress};
use escalier::{Algorithm, Budget, CancelHandle, Error, Options, Stop};
use pyo3::prelude::*;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

const SIGNAL_INTERVAL: Duration = Duration::from_millis(20);
const PROGRESS_INTERVAL: Duration = Duration::from_millis(250);
/// Cancelled work mostly ends at once. After this long it is left to end by itself.
const CANCEL_PATIENCE: Duration = Duration::from_millis(300);
/// As much as a main thread has.
const STACK_BYTES: usize = 1 << 23;

pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Runs `work`. A panic that stands for a passed limit becomes that error, and any other goes on.
fn catching_limits<T>(work: impl FnOnce() -> Result<T, Error>) -> Result<T, Error> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| match passed_limit(&*panic) {
        Some(limit) => Err(limit),
        None => resume_unwind(panic),
    })
}

/// The attributes of an `escalier._options.Settings`.
#[derive(Default, FromPyObject)]
pub struct Settings {
    pub timeout: Option<f64>,
    max_memory: Option<u64>,
    exact: bool,
    seed: u64,
    threads: Option<usize>,
    algorithm: Option<String>,
    report: Option<Py<PyAny>>,
}

#[derive(Default)]
struct Latest(Mutex<Option<Progress>>);

impl Observer for Latest {
    fn progress(&self, progress: &Progress) {
        *lock(&self.0) = Some(*progress);
    }
}

/// The options of some work, and the way to watch and stop it. It is spent once it was cancelled.
pub struct Control {
    pub options: Options,
    cancel: CancelHandle,
    latest: Arc<Latest>,
}

impl Settings {
    pub fn control(&self) -> PyResult<Control> {
        let algorithm = match self.algorithm.as_deref() {
            None => Algorithm::Auto,
            Some("f4") => Algorithm::F4,
            Some("buchberger") => Algorithm::Buchberger,
            Some("signature") => Algorithm::Signature,
            Some("textbook-f4") => Algorithm::TextbookF4,
            Some("macaulay") => Algorithm::Macaulay,
            Some("walk") => Algorithm::Walk,
            Some(_) => {
                return Err(input_error(
                    "the algorithms are f4, buchberger, signature, textbook-f4, macaulay and walk",
                ));
            }
        };
        let budget = self.max_memory.into_iter().fold(Budget::new(), Budget::max_memory);
        let cancel = budget.cancel_handle();
        let latest = Arc::new(Latest::default());
        let options = Options::new().budget(budget).exact(self.exact).seed(self.seed).algorithm(algorithm);
        let options = options.threads(self.threads.unwrap_or(0));
        let options = if self.report.is_some() { options.observer(latest.clone()) } else { options };
        Ok(Control { options, cancel, latest })
    }

    /// The result of `work`, which has the options of `control`.
    pub fn wait<T: Send + 'static>(
        &self,
        py: Python<'_>,
        control: &Control,
        timeout: Option<f64>,
        work: impl FnOnce() -> Result<T, Error> + Send + 'static,
    ) -> PyResult<T> {
        let start = Instant::now();
        let (sender, receiver) = channel();
        let thread =
            std::thread::Builder::new().stack_size(STACK_BYTES).spawn(move || _ = sender.send(catching_limits(work)));
        thread.map_err(|error| exception("Error", &format!("no thread can be started: {error}"), &[]))?;
        let receiver = Mutex::new(receiver);
        let mut last_report = start;
        loop {
            match py.detach(|| lock(&receiver).recv_timeout(SIGNAL_INTERVAL)) {
                Ok(outcome) => return outcome.raise(),
                Err(RecvTimeoutError::Disconnected) => return Err(exception("Error", "the library has panicked", &[])),
                Err(RecvTimeoutError::Timeout) => {}
            }
            if let Err(reason) = self.attend(py, control, timeout, start, &mut last_report) {
                control.cancel.cancel();
                py.detach(|| drop(lock(&receiver).recv_timeout(CANCEL_PATIENCE)));
                return Err(reason);
            }
        }
    }

    /// Fails if the work is to stop.
    fn attend(
        &self,
        py: Python<'_>,
        control: &Control,
        timeout: Option<f64>,
        start: Instant,
        last_report: &mut Instant,
    ) -> PyResult<()> {
        py.check_signals()?;
        let limit = timeout.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
        if let Some(limit) = limit.filter(|&limit| start.elapsed() >= limit) {
            return Err(Error::Stopped(Stop::Time(limit))).raise();
        }
        let latest = *lock(&control.latest.0);
        if let Some((report, Progress { phase, degree, done, total, .. })) = self.report.as_ref().zip(latest)
            && last_report.elapsed() >= PROGRESS_INTERVAL
        {
            *last_report = Instant::now();
            report.call1(py, (format!("{phase:?}"), degree, done, total))?;
        }
        Ok(())
    }
}

/// For work that takes no options. If it is `small`, a thread would cost more than it does.
pub fn interruptible<T: Send + 'static>(
    py: Python<'_>,
    is_small: bool,
    work: impl FnOnce() -> Result<T, Error> + Send + 'static,
) -> PyResult<T> {
    if is_small {
        return work().raise();
    }
    let settings = Settings::default();
    settings.wait(py, &settings.control()?, None, work)
}
