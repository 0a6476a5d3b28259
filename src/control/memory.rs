//! How much memory a call has added to the process, and how much there is.

use super::{Budget, Error, Result};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};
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

fn resident_in(status: &[u8]) -> Option<u64> {
    Some(number_after(status, b"VmRSS:")? * 1024)
}

/// A process's status starts with its name, which may be any bytes.
fn number_after(text: &[u8], label: &[u8]) -> Option<u64> {
    let line = text.split(|&byte| byte == b'\n').find_map(|line| line.strip_prefix(label))?;
    std::str::from_utf8(line).ok()?.split_whitespace().next()?.parse().ok()
}

/// The most memory that the process can have.
pub(crate) fn machine_bytes() -> f64 {
    /// Where the system does not tell.
    const ASSUMED: u64 = 1 << 36;
    static BYTES: OnceLock<u64> = OnceLock::new();
    let read = |path: &str, label: &[u8]| number_after(&std::fs::read(path).ok()?, label);
    *BYTES.get_or_init(|| {
        let installed = read("/proc/meminfo", b"MemTotal:").map_or(ASSUMED, |kibibytes| kibibytes * 1024);
        let limits = [read("/proc/self/limits", b"Max address space"), read("/sys/fs/cgroup/memory.max", b"")];
        limits.into_iter().flatten().fold(installed.min(isize::MAX as u64), u64::min)
    }) as f64
}

/// Refuses a polynomial in one variable, if work on it would take more `bytes` than there are.
pub(crate) fn check_degree_fits(degree: f64, bytes: f64, budget: &Budget) -> Result<()> {
    const MEBIBYTE: f64 = (1 << 20) as f64;
    if bytes > MEBIBYTE && bytes > machine_bytes() {
        return Err(Error::Limit(format!(
            "solving needs a polynomial of degree {}, and so about {} MiB of memory; there are {:.0} MiB",
            show_count(degree),
            show_count((bytes / MEBIBYTE).ceil()),
            machine_bytes() / MEBIBYTE
        )));
    }
    budget.reserve(bytes as usize)
}

/// In full while a double holds it exactly, and else as a power of two.
pub(crate) fn show_count(count: f64) -> String {
    match count.log2() {
        ..50.0 => format!("{count:.0}"),
        bits if bits.is_finite() => format!("2^{bits:.1}"),
        _ => "over 2^1000".into(),
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_name_of_the_process_does_not_matter() {
        assert_eq!(super::resident_in(b"Name:\tVmRSS: 1 \xe5\x8f\nVmRSS:\t   12 kB\n"), Some(12 * 1024));
    }
}
