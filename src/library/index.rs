//! The files in the user's folder, and what each says about itself. A file is read again only when it
//! has changed, whichever instance in this process asks.

use super::Profile;
use octavolt_engine::patch::{About, preset};
use std::collections::{HashMap, HashSet, VecDeque};
use std::path::{Path, PathBuf};
use std::sync::{LazyLock, Mutex, PoisonError};
use std::time::SystemTime;

/// When a file was last changed, and its length. `None` if it is not there.
pub type Stamp = Option<(SystemTime, u64)>;
type Files = HashMap<PathBuf, (Stamp, Heading)>;

const MOST_THREADS: usize = 4;
/// Fewer files than this are not worth a thread.
const SMALLEST_SHARE: usize = 64;

/// By the folder at the top.
static INDEX: LazyLock<Mutex<HashMap<PathBuf, Files>>> = LazyLock::new(Mutex::default);

/// What is kept of a file.
#[derive(Clone)]
pub struct Heading {
    pub about: About,
    pub profile: Profile,
    pub mistake: Option<String>,
    pub warning: Option<String>,
}

pub struct Listing {
    pub folders: Vec<PathBuf>,
    pub files: Vec<(PathBuf, Heading)>,
}

pub fn stamp(path: &Path) -> Stamp {
    let metadata = path.metadata().ok()?;
    Some((metadata.modified().ok()?, metadata.len()))
}

fn read_heading(path: &Path) -> Heading {
    let preset::Heading { about, values, mistake, warning } = preset::read_heading(path);
    Heading { about, profile: Profile::of(&values), mistake, warning }
}

pub fn is_preset(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("toml"))
}

/// The folders and the presets under `top`. What several links lead to is there once.
/// It stops once it has found more than `most_folders`.
pub fn walk(top: &Path, most_folders: usize) -> (Vec<PathBuf>, Vec<PathBuf>) {
    let (mut folders, mut files, mut seen) = (Vec::new(), Vec::new(), HashSet::new());
    // Links wait for the end, so that a thing is known by its own path where it has one here.
    let mut waiting = VecDeque::from([top.to_owned()]);
    while let Some(path) = waiting.pop_front().filter(|_| folders.len() <= most_folders) {
        let Some(real) = path.canonicalize().ok().filter(|real| seen.insert(real.clone())) else { continue };
        if real.is_file() && is_preset(&path) {
            files.push(path);
        } else if let Ok(entries) = path.read_dir() {
            for entry in entries.flatten().filter(|entry| !entry.file_name().as_encoded_bytes().starts_with(b".")) {
                match entry.file_type() {
                    Ok(kind) if kind.is_dir() => waiting.push_front(entry.path()),
                    Ok(kind) if kind.is_symlink() => waiting.push_back(entry.path()),
                    Ok(kind)
                        if kind.is_file() && is_preset(&entry.path()) && seen.insert(real.join(entry.file_name())) =>
                    {
                        files.push(entry.path());
                    }
                    _ => {}
                }
            }
            folders.push(path);
        }
    }
    files.sort();
    (folders, files)
}

/// Shares the files out among a few threads. Work that gets no thread is done here.
fn on_several_threads<T: Send>(paths: &[PathBuf], work: impl Fn(&PathBuf) -> T + Sync) -> Vec<T> {
    let threads = std::thread::available_parallelism().map_or(1, |count| count.get().min(MOST_THREADS));
    let work_through = |share: &[PathBuf]| Vec::from_iter(share.iter().map(&work));
    std::thread::scope(|scope| {
        let mut shares = paths.chunks(paths.len().div_ceil(threads).max(SMALLEST_SHARE));
        let own = shares.next().unwrap_or_default();
        let start = |share| (share, std::thread::Builder::new().spawn_scoped(scope, move || work_through(share)));
        let others = Vec::from_iter(shares.map(start));
        let mut results = work_through(own);
        for (share, thread) in others {
            results.extend(thread.ok().and_then(|thread| thread.join().ok()).unwrap_or_else(|| work_through(share)));
        }
        results
    })
}

pub fn list(top: &Path) -> Listing {
    let index = || INDEX.lock().unwrap_or_else(PoisonError::into_inner);
    // No lock is held while the disk is read. An instance that comes meanwhile reads for itself.
    let known = index().remove(top).unwrap_or_default();
    let (folders, paths) = walk(top, usize::MAX);
    let records = on_several_threads(&paths, |path| {
        let stamp = stamp(path);
        let old = known.get(path).filter(|old| old.0 == stamp && old.1.mistake.is_none());
        old.cloned().unwrap_or_else(|| (stamp, read_heading(path)))
    });
    let files = paths.iter().cloned().zip(records.iter().map(|record| record.1.clone())).collect();
    index().insert(top.to_owned(), paths.into_iter().zip(records).collect());
    Listing { folders, files }
}
