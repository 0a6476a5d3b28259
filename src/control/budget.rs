//! Bounds on time, memory and degree, and cancellation.

use super::{Error, Result, Stop};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

/// The bounds of a computation, polled inside every long loop. The default has none.
///
/// Clones share one clock and one [`CancelHandle`], so a budget can span several calls.
///
/// ```
/// use escalier::{Budget, Error, Options, Stop, prelude::*, systems};
///
/// let ring = Ring::<Fp<101>, DegRevLex, 5>::new(["a", "b", "c", "d", "e"]);
/// let options = Options::new().budget(Budget::new().max_degree(4));
/// let outcome = F4::new().options(options).run(&systems::cyclic(&ring));
/// assert_eq!(outcome.unwrap_err(), Error::Stopped(Stop::Degree(4)));
/// ```
#[derive(Clone, Debug, Default)]
pub struct Budget {
    time: Option<(Instant, Duration)>,
    memory: Option<(Instant, u64)>,
    degree: Option<u64>,
    shared: Arc<Shared>,
}

#[derive(Debug, Default)]
struct Shared {
    cancelled: AtomicBool,
    /// When memory was last measured, in milliseconds since its bound was set.
    measured_at: AtomicU64,
}

/// Stops the runs of a [`Budget`] from another thread.
#[derive(Clone, Debug)]
pub struct CancelHandle(Arc<Shared>);

impl CancelHandle {
    /// Makes every current and later run under the budget end with [`Stop::Cancelled`].
    pub fn cancel(&self) {
        self.0.cancelled.store(true, Relaxed);
    }
}

impl Budget {
    /// A budget without bounds.
    pub fn new() -> Self {
        Self::default()
    }

    /// Stops work once `limit` has passed, counted from this call.
    pub fn timeout(mut self, limit: Duration) -> Self {
        self.time = Some((Instant::now(), limit));
        self
    }

    /// Stops work when the process would hold more than `bytes`.
    ///
    /// Linux tells the resident size. Elsewhere only single large allocations are held against the bound.
    pub fn max_memory(mut self, bytes: u64) -> Self {
        self.memory = Some((Instant::now(), bytes));
        self
    }

    /// Stops a basis computation before a step of a higher degree.
    pub fn max_degree(mut self, degree: u64) -> Self {
        self.degree = Some(degree);
        self
    }

    /// A handle that cancels this budget and its clones.
    pub fn cancel_handle(&self) -> CancelHandle {
        CancelHandle(self.shared.clone())
    }

    /// Fails with [`Error::Stopped`] if time or memory has run out, or the budget was cancelled.
    pub fn check(&self) -> Result<()> {
        if self.shared.cancelled.load(Relaxed) {
            return Err(Error::Stopped(Stop::Cancelled));
        }
        if let Some((_, limit)) = self.time.filter(|(start, limit)| start.elapsed() >= *limit) {
            return Err(Error::Stopped(Stop::Time(limit)));
        }
        if let Some((start, _)) = self.memory {
            // Asking the system costs microseconds, so ask once a millisecond.
            let now = start.elapsed().as_millis() as u64 + 1;
            if self.shared.measured_at.swap(now, Relaxed) != now {
                return self.fits(0);
            }
        }
        Ok(())
    }

    /// Like [`check`](Self::check), before allocating `bytes` at once.
    pub(crate) fn reserve(&self, bytes: usize) -> Result<()> {
        if bytes > 1 << 18 { self.fits(bytes as u64) } else { Ok(()) }?;
        self.check()
    }

    pub(crate) fn check_degree(&self, degree: u64) -> Result<()> {
        match self.degree {
            Some(limit) if degree > limit => Err(Error::Stopped(Stop::Degree(limit))),
            _ => self.check(),
        }
    }

    fn fits(&self, bytes: u64) -> Result<()> {
        match self.memory {
            Some((_, limit)) if resident_bytes().unwrap_or(0).saturating_add(bytes) > limit => {
                Err(Error::Stopped(Stop::Memory(limit)))
            }
            _ => Ok(()),
        }
    }
}

fn resident_bytes() -> Option<u64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let kibibytes: u64 = status.split_once("VmRSS:")?.1.split_whitespace().next()?.parse().ok()?;
    Some(kibibytes * 1024)
}
