//! Work that reads the disk or prepares a wave, and so must not be done in a frame.

use anyhow::{Context, Result, anyhow};
use std::collections::VecDeque;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, mpsc};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

/// What an errand that the user is waiting for is doing, and for how long it has been.
pub struct Progress<'a> {
    pub label: &'a str,
    pub time: Duration,
}

struct Errand<T> {
    /// It is empty for what nobody is waiting for.
    label: String,
    start: Instant,
    is_wanted: Arc<AtomicBool>,
    thread: std::io::Result<JoinHandle<Result<T>>>,
}

/// They run one after another, each in a thread of its own.
pub struct Errands<T> {
    queue: VecDeque<Errand<T>>,
    /// It is cut off when the newest is done.
    last: Option<mpsc::Receiver<()>>,
}

impl<T> Default for Errands<T> {
    fn default() -> Self {
        Self { queue: VecDeque::new(), last: None }
    }
}

impl<T: Send + 'static> Errands<T> {
    pub fn add(&mut self, label: impl Into<String>, work: impl FnOnce() -> Result<T> + Send + 'static) {
        let (running, done) = mpsc::channel();
        let (earlier, is_wanted) = (self.last.replace(done), Arc::new(AtomicBool::new(true)));
        let is_still_wanted = is_wanted.clone();
        let thread = std::thread::Builder::new().name("Octavolt errand".into()).spawn(move || {
            let _running = running;
            let _ = earlier.map(|earlier| earlier.recv());
            if is_still_wanted.load(Relaxed) { work() } else { Err(anyhow!("it was cancelled")) }
        });
        self.queue.push_back(Errand { label: label.into(), start: Instant::now(), is_wanted, thread });
    }

    /// What has not begun is not done, and what has gives no result.
    pub fn cancel(&mut self) {
        self.queue.iter().for_each(|errand| errand.is_wanted.store(false, Relaxed));
    }

    /// The result of the next one that is done.
    pub fn take(&mut self) -> Option<Result<T>> {
        loop {
            let errand =
                self.queue.pop_front_if(|errand| errand.thread.as_ref().map_or(true, JoinHandle::is_finished))?;
            let result = errand.thread.context("cannot start a thread").and_then(|thread| {
                thread.join().unwrap_or_else(|_| Err(anyhow!("that has failed through a fault in Octavolt")))
            });
            if errand.is_wanted.load(Relaxed) {
                return Some(result);
            }
        }
    }

    /// `None` if all are done and taken.
    pub fn progress(&self) -> Option<Progress<'_>> {
        let awaited = self.queue.iter().find(|errand| errand.is_wanted.load(Relaxed) && !errand.label.is_empty());
        let time = awaited.or(self.queue.front())?.start.elapsed();
        Some(Progress { label: awaited.map_or("", |errand| &errand.label), time })
    }
}

/// The host may unload the library next.
impl<T> Drop for Errands<T> {
    fn drop(&mut self) {
        self.queue.drain(..).flat_map(|errand| errand.thread).for_each(|thread| _ = thread.join());
    }
}
