//! Jobs that threads work on side by side, and that are finished one at a time, in the order of their issue.
//!
//! One job is finished while the next ones are still worked on, so no thread waits for a whole batch. What is issued
//! depends only on the jobs finished so far, and not on the threads' speed: runs repeat.

use super::{Result, lock, parallel};
use std::collections::VecDeque;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

/// The serial half of some work.
pub(crate) trait Ledger: Send {
    type Job: Send;

    /// Further jobs, if any. It is asked at the start, and after each job. The work ends when no job is open.
    fn issue(&mut self) -> Vec<Self::Job>;

    fn finish(&mut self, job: Self::Job);
}

struct State<'a, L: Ledger> {
    ledger: &'a mut L,
    waiting: VecDeque<L::Job>,
    started: usize,
    finished: usize,
    /// An error or a panic has ended the work.
    is_broken: bool,
}

struct Pipeline<'a, L: Ledger> {
    state: Mutex<State<'a, L>>,
    has_changed: Condvar,
}

/// Does all jobs of `ledger`. After each that the calling thread has finished, it calls `report`.
pub(crate) fn run<L: Ledger>(
    threads: usize,
    ledger: &mut L,
    work: &(dyn Fn(&mut L::Job) -> Result<()> + Sync),
    report: &dyn Fn(&L),
) -> Result<()> {
    let waiting = ledger.issue().into();
    let state = Mutex::new(State { ledger, waiting, started: 0, finished: 0, is_broken: false });
    let pipeline = Pipeline { state, has_changed: Condvar::new() };
    let mut own = Ok(());
    let mut serve_here = || own = pipeline.serve(work, report);
    // This thread is busy until all is done, so there is one item more than there are helpers.
    let helped = parallel::map_beside(threads, 0..threads, |_| pipeline.serve(work, &|_| ()), &mut serve_here);
    helped.into_iter().chain([own]).collect()
}

impl<'a, L: Ledger> Pipeline<'a, L> {
    fn serve(&self, work: &dyn Fn(&mut L::Job) -> Result<()>, report: &dyn Fn(&L)) -> Result<()> {
        let mut departure = Departure { pipeline: self, is_early: true };
        while let Some(mut state) = self.when(|state| !state.waiting.is_empty() || state.started == state.finished) {
            let Some(mut job) = state.waiting.pop_front() else { break };
            let number = state.started;
            state.started += 1;
            drop(state);
            work(&mut job)?;

            let Some(mut state) = self.when(|state| state.finished == number) else { break };
            state.ledger.finish(job);
            state.finished += 1;
            let jobs = state.ledger.issue();
            state.waiting.extend(jobs);
            report(state.ledger);
            drop(state);
            self.has_changed.notify_all();
        }
        departure.is_early = false;
        Ok(())
    }

    /// Waits for a condition, unless the work is broken off.
    fn when(&self, holds: impl Fn(&State<L>) -> bool) -> Option<MutexGuard<'_, State<'a, L>>> {
        let mut state = lock(&self.state);
        while !state.is_broken && !holds(&state) {
            state = self.has_changed.wait(state).unwrap_or_else(PoisonError::into_inner);
        }
        (!state.is_broken).then_some(state)
    }
}

/// A thread that leaves with an error or a panic frees those that wait for its job.
struct Departure<'a, 'b, L: Ledger> {
    pipeline: &'a Pipeline<'b, L>,
    is_early: bool,
}

impl<L: Ledger> Drop for Departure<'_, '_, L> {
    fn drop(&mut self) {
        if self.is_early {
            lock(&self.pipeline.state).is_broken = true;
            self.pipeline.has_changed.notify_all();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::control::Error;

    #[derive(Default)]
    struct Counting {
        issued: usize,
        finished: Vec<usize>,
    }

    impl Ledger for Counting {
        type Job = usize;

        fn issue(&mut self) -> Vec<usize> {
            let first = std::mem::replace(&mut self.issued, (self.finished.len() + 3).min(200));
            (first..self.issued).collect()
        }

        fn finish(&mut self, job: usize) {
            self.finished.push(job);
        }
    }

    #[test]
    fn jobs_finish_in_order_however_long_they_take() {
        for threads in [1, 2, 5] {
            let mut ledger = Counting::default();
            let work = |job: &mut usize| {
                std::thread::sleep(std::time::Duration::from_micros(*job as u64 * 37 % 100));
                Ok(())
            };
            run(threads, &mut ledger, &work, &|_| ()).unwrap();
            assert!(ledger.finished.into_iter().eq(0..200));
        }
    }

    #[test]
    fn an_error_or_a_panic_leaves_no_thread_waiting() {
        for last in [0, 1, 50, 51] {
            let failing = |job: &mut usize| if *job == last { Err(Error::ExponentOverflow) } else { Ok(()) };
            assert!(matches!(run(2, &mut Counting::default(), &failing, &|_| ()), Err(Error::ExponentOverflow)));
            let panicking = |job: &mut usize| if *job == last { panic!("a user's field may") } else { Ok(()) };
            assert!(std::panic::catch_unwind(|| run(2, &mut Counting::default(), &panicking, &|_| ())).is_err());
        }
    }
}
