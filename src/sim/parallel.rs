//! Spreads numbered jobs over threads and hands their results back in order, so that nothing
//! downstream can depend on the thread count.

use std::collections::VecDeque;
use std::ops::{ControlFlow, Range};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::{Condvar, Mutex, PoisonError};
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
    in_order(threads, jobs, new_worker, |result| consume(result).map(ControlFlow::Continue))
}

struct Queue<'a, Job, R> {
    jobs: &'a mut (dyn Iterator<Item = Job> + Send),
    consume: &'a mut (dyn FnMut(R) -> Result<ControlFlow<()>> + Send),
    consumed: usize,
    /// A place for the result of each job that has started since.
    waiting: VecDeque<Option<R>>,
    /// Once it is there, no job starts and no result is consumed.
    outcome: Option<Result<()>>,
}

/// Runs `jobs` on up to `threads` threads, each with a worker from `new_worker`, and gives the
/// results to `consume` in the order of the jobs until it breaks or fails, or they run out.
pub(crate) fn in_order<Job, R: Send, Worker: FnMut(Job) -> R>(
    threads: usize,
    mut jobs: impl Iterator<Item = Job> + Send,
    new_worker: impl Fn() -> Worker + Sync,
    mut consume: impl FnMut(R) -> Result<ControlFlow<()>> + Send,
) -> Result<()> {
    let threads = threads.min(jobs.size_hint().1.unwrap_or(usize::MAX)).max(1);
    let queue = Queue { jobs: &mut jobs, consume: &mut consume, consumed: 0, waiting: VecDeque::new(), outcome: None };
    let (queue, advanced) = (Mutex::new(queue), Condvar::new());
    let lock = || queue.lock().unwrap_or_else(PoisonError::into_inner);
    let is_too_far_ahead =
        |queue: &mut Queue<Job, R>| queue.outcome.is_none() && queue.waiting.len() >= threads * LEAD_PER_THREAD;
    let work = || {
        let mut worker = new_worker();
        loop {
            let mut shared = advanced.wait_while(lock(), is_too_far_ahead).unwrap_or_else(PoisonError::into_inner);
            let Some(job) = shared.outcome.is_none().then(|| shared.jobs.next()).flatten() else { return };
            let number = shared.consumed + shared.waiting.len();
            shared.waiting.push_back(None);
            drop(shared);

            let result = worker(job);

            let Queue { consume, consumed, waiting, outcome, .. } = &mut *lock();
            waiting[number - *consumed] = Some(result);
            while outcome.is_none()
                && let Some(result) = waiting.front_mut().and_then(Option::take)
            {
                waiting.pop_front();
                *consumed += 1;
                *outcome = consume(result).map(ControlFlow::break_value).transpose();
            }
            advanced.notify_all();
        }
    };
    // The other threads would wait for ever for the result of one that has panicked.
    on_threads(threads, &work, &|| {
        lock().outcome = Some(Ok(()));
        advanced.notify_all();
    });
    lock().outcome.take().unwrap_or(Ok(()))
}

/// Runs `work` on this thread and on others. Where the system refuses one, the rest do its share.
fn on_threads(threads: usize, work: &(dyn Fn() + Sync), on_panic: &(dyn Fn() + Sync)) {
    let work = || {
        catch_unwind(AssertUnwindSafe(work)).inspect_err(|_| on_panic()).unwrap_or_else(|panic| resume_unwind(panic))
    };
    thread::scope(|scope| {
        let _ = (1..threads).try_for_each(|_| thread::Builder::new().spawn_scoped(scope, work).map(drop));
        work();
    });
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
            let consume = |job| {
                seen.push(job);
                Ok(if job == 999 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
            };
            in_order(threads, 0.., || uneven, consume).unwrap();
            assert_eq!(seen, Vec::from_iter(0..1000));
        }
    }

    #[test]
    #[should_panic]
    fn a_panicking_worker_does_not_hang_the_others() {
        let _ = try_in_order(3, 0u64.., || |job| assert_ne!(job, 10), Ok);
    }

    #[test]
    fn pieces_cover_the_range_once() {
        assert_eq!(Vec::from_iter(pieces(3..12, 4)), [3..7, 7..11, 11..12]);
    }
}
