//! Work that a worker thread may do ahead, and that whoever needs its result does otherwise.
//!
//! So nobody ever waits for work that has not begun, and the workers are only an acceleration: they start on demand,
//! end when idle, and may fail to start at all.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock};
use std::thread;
use std::time::Duration;

use parking_lot::{Condvar, Mutex, MutexGuard};
use tachylite_vulkan::spawn_worker;

const MAX_WORKERS: usize = 8;
const WORKER_STACK_BYTES: usize = 8 << 20;
const IDLE_TIME: Duration = Duration::from_secs(1);

type Work<T> = Box<dyn FnOnce() -> T + Send>;
type Jobs = VecDeque<Work<()>>;

pub(super) struct Task<T> {
    result: LazyLock<T, Work<T>>,
    finished: AtomicBool,
}

impl<T: Send + Sync + 'static> Task<T> {
    /// Offers the work to at most `threads` workers. With none, it is done before this returns.
    pub fn start(threads: u32, work: impl FnOnce() -> T + Send + 'static) -> Arc<Self> {
        let task = Self::put_off(work);
        if threads == 0 || !WORKERS.offer(threads as usize, Self::job(&task), |queue| &mut queue.jobs) {
            task.wait();
        }
        task
    }

    /// For a result that is cheaper to get than a worker is to wake.
    pub fn done(result: T) -> Arc<Self> {
        Self::start(0, || result)
    }

    /// Leaves the work to whoever first waits for it.
    pub fn put_off(work: impl FnOnce() -> T + Send + 'static) -> Arc<Self> {
        Arc::new(Self { result: LazyLock::new(Box::new(work)), finished: AtomicBool::new(false) })
    }

    pub fn wait(&self) -> &T {
        let result = LazyLock::force(&self.result);
        self.finished.store(true, Ordering::Release);
        result
    }

    pub fn is_finished(&self) -> bool {
        self.finished.load(Ordering::Acquire)
    }

    /// The job does nothing if the task's owner has lost interest.
    fn job(task: &Arc<Self>) -> Work<()> {
        let task = Arc::downgrade(task);
        Box::new(move || {
            if let Some(task) = task.upgrade() {
                task.wait();
            }
        })
    }
}

/// Offers work that nobody waits for, and that may as well never be done. All other work comes first, and it starts no
/// worker on the processor that the application needs.
pub(super) fn when_idle(threads: u32, work: impl FnOnce() + Send + 'static) {
    WORKERS.offer((threads as usize).min(*PROCESSORS - 1).max(1), Box::new(work), |queue| &mut queue.spare_jobs);
}

static PROCESSORS: LazyLock<usize> = LazyLock::new(|| thread::available_parallelism().map_or(1, usize::from));

static WORKERS: Workers = Workers {
    queue: Mutex::new(Queue { jobs: Jobs::new(), spare_jobs: Jobs::new(), running: 0, idle: 0 }),
    has_jobs: Condvar::new(),
};

struct Workers {
    queue: Mutex<Queue>,
    has_jobs: Condvar,
}

struct Queue {
    jobs: Jobs,
    spare_jobs: Jobs,
    running: usize,
    idle: usize,
}

impl Workers {
    /// Returns whether there is a worker to take the job.
    fn offer(&'static self, threads: usize, job: Work<()>, line: fn(&mut Queue) -> &mut Jobs) -> bool {
        let mut queue = self.queue.lock();
        if queue.jobs.len() + queue.spare_jobs.len() >= queue.idle
            && queue.running < threads.min(*PROCESSORS).min(MAX_WORKERS)
        {
            let builder = thread::Builder::new().name("tachylite-glsl".into()).stack_size(WORKER_STACK_BYTES);
            queue.running += usize::from(spawn_worker(builder, || self.work()).is_ok());
        }
        if queue.running > 0 {
            line(&mut queue).push_back(job);
            self.has_jobs.notify_one();
        }
        queue.running > 0
    }

    fn work(&self) {
        let mut queue = self.queue.lock();
        loop {
            while let Some(job) = queue.jobs.pop_front().or_else(|| queue.spare_jobs.pop_front()) {
                MutexGuard::unlocked(&mut queue, job);
            }
            queue.idle += 1;
            let timed_out = self.has_jobs.wait_for(&mut queue, IDLE_TIME).timed_out();
            queue.idle -= 1;
            if timed_out && queue.jobs.is_empty() && queue.spare_jobs.is_empty() {
                queue.running -= 1;
                return;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use std::sync::mpsc;

    use super::*;

    #[test]
    fn with_no_threads_the_caller_does_the_work_at_once() {
        let task = Task::start(0, || thread::current().id());
        assert!(task.is_finished());
        assert_eq!(*task.wait(), thread::current().id());
    }

    #[test]
    fn a_worker_does_the_work_that_nobody_waits_for() {
        let (sender, receiver) = mpsc::channel();
        let task = Task::start(1, move || sender.send(thread::current().id()).is_ok());
        assert_ne!(receiver.recv().unwrap(), thread::current().id());
        assert!(*task.wait());
    }
}
