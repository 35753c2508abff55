//! Background jobs, for work that would block a frame, such as reading files and preparing waves.

use anyhow::{Context, Result, anyhow};
use std::collections::VecDeque;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, mpsc};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

/// The label and the elapsed time of a running job.
pub struct Progress<'a> {
    pub label: &'a str,
    pub elapsed: Duration,
}

struct BackgroundJob<T> {
    /// The text of the progress popup. It is empty for a job that the user is not waiting for.
    label: String,
    start: Instant,
    is_cancelled: Arc<AtomicBool>,
    thread: std::io::Result<JoinHandle<Result<T>>>,
}

/// A queue of jobs that run in order, each on its own thread.
pub struct JobQueue<T> {
    queue: VecDeque<BackgroundJob<T>>,
    /// The channel disconnects when the newest job finishes, which lets the next job start.
    last: Option<mpsc::Receiver<()>>,
}

impl<T> Default for JobQueue<T> {
    fn default() -> Self {
        Self { queue: VecDeque::new(), last: None }
    }
}

impl<T: Send + 'static> JobQueue<T> {
    pub fn add(&mut self, label: impl Into<String>, work: impl FnOnce() -> Result<T> + Send + 'static) {
        let (running, done) = mpsc::channel();
        let (previous, is_cancelled) = (self.last.replace(done), Arc::new(AtomicBool::new(false)));
        let cancel_flag = is_cancelled.clone();
        let thread = std::thread::Builder::new().name("Octavolt job".into()).spawn(move || {
            let _running = running;
            let _ = previous.map(|previous| previous.recv());
            if cancel_flag.load(Relaxed) { Err(anyhow!("the job was cancelled")) } else { work() }
        });
        self.queue.push_back(BackgroundJob { label: label.into(), start: Instant::now(), is_cancelled, thread });
    }

    /// Cancels every job. Jobs that have not started are skipped, and the results of the others are discarded.
    pub fn cancel(&mut self) {
        self.queue.iter().for_each(|job| job.is_cancelled.store(true, Relaxed));
    }

    /// Returns the result of the oldest job if it has finished, skipping cancelled jobs.
    pub fn take(&mut self) -> Option<Result<T>> {
        loop {
            let job = self.queue.pop_front_if(|job| job.thread.as_ref().map_or(true, JoinHandle::is_finished))?;
            let result = job.thread.context("cannot start a thread").and_then(|thread| {
                thread.join().unwrap_or_else(|_| Err(anyhow!("the operation failed because of a bug in Octavolt")))
            });
            if !job.is_cancelled.load(Relaxed) {
                return Some(result);
            }
        }
    }

    /// Returns the progress of the first labelled job, else of the oldest job, or `None` if the queue is empty.
    pub fn progress(&self) -> Option<Progress<'_>> {
        let labelled = self.queue.iter().find(|job| !job.is_cancelled.load(Relaxed) && !job.label.is_empty());
        let elapsed = labelled.or(self.queue.front())?.start.elapsed();
        Some(Progress { label: labelled.map_or("", |job| &job.label), elapsed })
    }
}

/// Joins every thread, because the host may unload the plugin's library next.
impl<T> Drop for JobQueue<T> {
    fn drop(&mut self) {
        self.queue.drain(..).flat_map(|job| job.thread).for_each(|thread| _ = thread.join());
    }
}
