//! How much memory a call has added to the process.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Instant;

#[derive(Debug)]
pub(super) struct MemoryBound {
    pub limit: u64,
    usage: Mutex<Usage>,
    created: Instant,
    /// The millisecond since `created` in which memory was last measured, counted from 1.
    measured_at: AtomicU64,
}

#[derive(Debug)]
struct Usage {
    /// The calls that are under way. They may be nested, or on several threads.
    calls: usize,
    /// What the process held when the first of them began.
    baseline: u64,
}

/// A call of the library that is under way. Its memory counts from the start of the outermost one.
#[must_use]
pub(crate) struct Call(pub(super) Option<Arc<MemoryBound>>);

impl Drop for Call {
    fn drop(&mut self) {
        if let Some(bound) = &self.0 {
            bound.usage().calls -= 1;
        }
    }
}

impl MemoryBound {
    pub fn new(limit: u64) -> Self {
        let usage = Mutex::new(Usage { calls: 0, baseline: resident_bytes() });
        Self { limit, usage, created: Instant::now(), measured_at: AtomicU64::new(0) }
    }

    pub fn enter(self: &Arc<Self>) -> Call {
        let mut usage = self.usage();
        if usage.calls == 0 {
            usage.baseline = resident_bytes();
        }
        usage.calls += 1;
        Call(Some(self.clone()))
    }

    /// Asking the system costs microseconds, so it is due once a millisecond.
    pub fn is_due(&self) -> bool {
        let now = self.created.elapsed().as_millis() as u64 + 1;
        self.measured_at.swap(now, Relaxed) != now
    }

    pub fn has_room_for(&self, bytes: u64) -> bool {
        let added = resident_bytes().saturating_sub(self.usage().baseline);
        added.saturating_add(bytes) <= self.limit
    }

    fn usage(&self) -> MutexGuard<'_, Usage> {
        self.usage.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// What the process holds, or 0 where the system does not tell.
fn resident_bytes() -> u64 {
    std::fs::read("/proc/self/status").ok().and_then(|status| resident_in(&status)).unwrap_or(0)
}

/// The status starts with the name of the process, which may be any bytes.
fn resident_in(status: &[u8]) -> Option<u64> {
    let line = status.split(|&byte| byte == b'\n').find_map(|line| line.strip_prefix(b"VmRSS:"))?;
    let kibibytes: u64 = std::str::from_utf8(line).ok()?.split_whitespace().next()?.parse().ok()?;
    Some(kibibytes * 1024)
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_name_of_the_process_does_not_matter() {
        assert_eq!(super::resident_in(b"Name:\tVmRSS: 1 \xe5\x8f\nVmRSS:\t   12 kB\n"), Some(12 * 1024));
    }
}
