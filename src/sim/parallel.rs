//! Spreads numbered jobs over threads and hands their results back in order, so that nothing
//! downstream can depend on the thread count.

use std::collections::BTreeMap;
use std::ops::{ControlFlow, Range};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;

use crate::error::Result;
use crate::monitor::Monitor;

/// How many jobs a thread may run ahead of the oldest unfinished one. It bounds memory.
const LEAD_PER_THREAD: usize = 64;

/// One thread for each core that this process may use.
pub(crate) fn all_cores() -> usize {
    thread::available_parallelism().map_or(1, usize::from)
}

/// Cuts `frames` into consecutive pieces of at most `length`.
pub(crate) fn pieces(frames: Range<u64>, length: u64) -> impl Iterator<Item = Range<u64>> + Send {
    let end = frames.end;
    frames.step_by(length as usize).map(move |start| start..end.min(start.saturating_add(length)))
}

/// [`in_order`] over the [`pieces`] of `range`, with progress under `label`. Fails if the job is cancelled.
pub(crate) fn in_order_watched<R: Send, Worker: FnMut(Range<u64>) -> R>(
    threads: usize,
    range: Range<u64>,
    piece: u64,
    new_worker: impl Fn() -> Worker + Sync,
    monitor: Monitor,
    label: &str,
    mut consume: impl FnMut(R) + Send,
) -> Result<()> {
    let (mut done, total) = (0, range.end - range.start);
    try_in_order(threads, pieces(range, piece), new_worker, |result| {
        consume(result);
        done = total.min(done + piece);
        monitor.progress(label, done, total)
    })
}

/// [`in_order`], until `consume` fails.
pub(crate) fn try_in_order<Job, R: Send, Worker: FnMut(Job) -> R>(
    threads: usize,
    jobs: impl Iterator<Item = Job> + Send,
    new_worker: impl Fn() -> Worker + Sync,
    mut consume: impl FnMut(R) -> Result<()> + Send,
) -> Result<()> {
    let mut outcome = Ok(());
    in_order(threads, jobs, new_worker, |result| {
        outcome = consume(result);
        if outcome.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    });
    outcome
}

struct Queue<Jobs, R, Consume> {
    jobs: Jobs,
    consume: Consume,
    started: usize,
    consumed: usize,
    waiting: BTreeMap<usize, R>,
    stopped: bool,
}

/// Stops the other threads if this one panics, since they would wait for its result for ever.
struct StopOnPanic<F: Fn()>(F);

impl<F: Fn()> Drop for StopOnPanic<F> {
    fn drop(&mut self) {
        if thread::panicking() {
            self.0();
        }
    }
}

/// Runs `jobs` on up to `threads` threads, each with a worker from `new_worker`, and gives the
/// results to `consume` in the order of the jobs until it breaks or they run out.
pub(crate) fn in_order<Job, R: Send, Worker: FnMut(Job) -> R>(
    threads: usize,
    jobs: impl Iterator<Item = Job> + Send,
    new_worker: impl Fn() -> Worker + Sync,
    consume: impl FnMut(R) -> ControlFlow<()> + Send,
) {
    let threads = threads.min(jobs.size_hint().1.unwrap_or(usize::MAX)).max(1);
    let queue = Mutex::new(Queue { jobs, consume, started: 0, consumed: 0, waiting: BTreeMap::new(), stopped: false });
    let advanced = Condvar::new();
    let work = || {
        let _guard = StopOnPanic(|| {
            lock(&queue).stopped = true;
            advanced.notify_all();
        });
        let mut worker = new_worker();
        loop {
            let too_far_ahead = |queue: &mut Queue<_, _, _>| {
                !queue.stopped && queue.started - queue.consumed >= threads * LEAD_PER_THREAD
            };
            let mut shared = advanced.wait_while(lock(&queue), too_far_ahead).unwrap_or_else(PoisonError::into_inner);
            if shared.stopped {
                return;
            }
            let Some(job) = shared.jobs.next() else { return };
            let number = shared.started;
            shared.started += 1;
            drop(shared);

            let result = worker(job);

            let shared = &mut *lock(&queue);
            shared.waiting.insert(number, result);
            while !shared.stopped
                && let Some(result) = shared.waiting.remove(&shared.consumed)
            {
                shared.consumed += 1;
                shared.stopped = (shared.consume)(result).is_break();
            }
            advanced.notify_all();
        }
    };
    thread::scope(|scope| {
        for _ in 1..threads {
            // Where the system refuses a thread, the others do its share.
            if thread::Builder::new().spawn_scoped(scope, work).is_err() {
                break;
            }
        }
        work();
    });
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn results_arrive_in_order_until_the_consumer_breaks() {
        for threads in [1, 2, 7] {
            let mut seen = Vec::new();
            let uneven = |job: u64| {
                if job.is_multiple_of(5) {
                    thread::yield_now();
                }
                job
            };
            in_order(
                threads,
                0..,
                || uneven,
                |job| {
                    seen.push(job);
                    if job == 999 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
                },
            );
            assert_eq!(seen, Vec::from_iter(0..1000));
        }
    }

    #[test]
    #[should_panic]
    fn a_panicking_worker_does_not_hang_the_others() {
        in_order(3, 0u64.., || |job| assert_ne!(job, 10), |()| ControlFlow::Continue(()));
    }

    #[test]
    fn pieces_cover_the_range_once() {
        assert_eq!(Vec::from_iter(pieces(3..12, 4)), [3..7, 7..11, 11..12]);
    }
}
