//! Bounds on time, memory and degree, and cancellation.

use super::memory::{Call, MemoryBound};
use super::{Error, Result, Stop};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

/// A smaller allocation is left to the next regular measurement.
const LARGE_ALLOCATION: usize = 1 << 18;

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
#[derive(Clone, Default)]
pub struct Budget {
    time: Option<(Instant, Duration)>,
    memory: Option<Arc<MemoryBound>>,
    degree: Option<u64>,
    cancelled: Arc<AtomicBool>,
    /// Stops only a side run.
    side: Option<CancelHandle>,
}

/// Stops the runs of a [`Budget`] from another thread.
///
/// ```
/// use escalier::Budget;
///
/// let budget = Budget::new();
/// budget.cancel_handle().cancel();
/// assert!(budget.check().is_err());
/// ```
#[derive(Clone)]
pub struct CancelHandle(Arc<AtomicBool>);

impl CancelHandle {
    /// Makes every current and later run under the budget end with [`Stop::Cancelled`].
    pub fn cancel(&self) {
        self.0.store(true, Relaxed);
    }
}

impl Budget {
    /// A budget without bounds.
    pub fn new() -> Self {
        Self::default()
    }

    /// Stops work once `limit` has passed, counted from this call.
    #[must_use]
    pub fn timeout(mut self, limit: Duration) -> Self {
        self.time = Some((Instant::now(), limit));
        self
    }

    /// Stops a call that would add more than `bytes` to what the process held when the call began.
    ///
    /// Linux tells the resident size of the whole process, so what other threads allocate meanwhile counts too.
    /// Elsewhere only single large allocations are held against the bound.
    #[must_use]
    pub fn max_memory(mut self, bytes: u64) -> Self {
        self.memory = Some(MemoryBound::new(bytes).into());
        self
    }

    /// Stops a basis computation before a step of a higher degree.
    #[must_use]
    pub fn max_degree(mut self, degree: u64) -> Self {
        self.degree = Some(degree);
        self
    }

    /// A handle that cancels this budget and its clones.
    pub fn cancel_handle(&self) -> CancelHandle {
        CancelHandle(self.cancelled.clone())
    }

    /// Fails with [`Error::Stopped`] if time or memory has run out, or the budget was cancelled.
    pub fn check(&self) -> Result<()> {
        if self.cancelled.load(Relaxed) || self.side.as_ref().is_some_and(|side| side.0.load(Relaxed)) {
            return Err(Error::Stopped(Stop::Cancelled));
        }
        if let Some((start, limit)) = self.time
            && start.elapsed() >= limit
        {
            return Err(Error::Stopped(Stop::Time(limit)));
        }
        if self.memory.as_ref().is_some_and(|bound| bound.is_due()) {
            self.check_room(0)?;
        }
        Ok(())
    }

    /// The budget for a side run, and a handle that stops that alone.
    pub(crate) fn for_side_run(&self) -> (Self, CancelHandle) {
        let handle = CancelHandle(Arc::default());
        (Self { side: Some(handle.clone()), ..self.clone() }, handle)
    }

    /// Starts a call of the library, which lasts until the value is dropped.
    pub(crate) fn enter(&self) -> Call {
        self.memory.as_ref().map_or(Call(None), MemoryBound::enter)
    }

    /// Like [`check`](Self::check), before allocating `bytes` at once.
    pub(crate) fn reserve(&self, bytes: usize) -> Result<()> {
        if bytes > LARGE_ALLOCATION {
            self.check_room(bytes as u64)?;
        }
        self.check()
    }

    /// The highest degree that a step may have.
    pub(crate) fn degree_limit(&self) -> u64 {
        self.degree.unwrap_or(u64::MAX)
    }

    pub(crate) fn check_degree(&self, degree: u64) -> Result<()> {
        match self.degree {
            Some(limit) if degree > limit => Err(Error::Stopped(Stop::Degree(limit))),
            _ => self.check(),
        }
    }

    fn check_room(&self, bytes: u64) -> Result<()> {
        match &self.memory {
            Some(bound) if !bound.has_room_for(bytes) => Err(Error::Stopped(Stop::Memory(bound.limit))),
            _ => Ok(()),
        }
    }
}

impl std::fmt::Debug for Budget {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Budget")
            .field("timeout", &self.time.map(|(_, limit)| limit))
            .field("max_memory", &self.memory.as_ref().map(|bound| bound.limit))
            .field("max_degree", &self.degree)
            .finish()
    }
}

impl std::fmt::Debug for CancelHandle {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("CancelHandle").field("is_cancelled", &self.0.load(Relaxed)).finish()
    }
}
