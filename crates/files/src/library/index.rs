//! Lists the presets in the user's folder, and caches their headers. All instances in a process share the cache, and a
//! file is read again only when it has changed.

use super::timbre::TimbreFeatures;
use crate::preset_file;
use octavolt_patch::Metadata;
use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::{LazyLock, Mutex, PoisonError};
use std::time::SystemTime;
use walkdir::{DirEntry, WalkDir};

/// A file's modification time and length, or `None` if it does not exist.
pub type Stamp = Option<(SystemTime, u64)>;
type Files = HashMap<PathBuf, (Stamp, FileInfo)>;

const MAX_THREADS: usize = 4;
/// Fewer files than this are not worth a thread.
const MIN_BATCH_FILES: usize = 64;

/// The cached files of each library, by its root folder.
static INDEX: LazyLock<Mutex<HashMap<PathBuf, Files>>> = LazyLock::new(Mutex::default);

/// The cached part of a preset's header.
#[derive(Clone)]
pub struct FileInfo {
    pub metadata: Metadata,
    pub features: TimbreFeatures,
    pub error: Option<String>,
    pub warning: Option<String>,
}

pub struct Listing {
    pub folders: Vec<PathBuf>,
    pub files: Vec<(PathBuf, FileInfo)>,
}

pub fn stamp(path: &Path) -> Stamp {
    let metadata = path.metadata().ok()?;
    Some((metadata.modified().ok()?, metadata.len()))
}

fn read_info(path: &Path) -> FileInfo {
    let preset_file::Header { metadata, values, error, warning } = preset_file::read_header(path);
    FileInfo { metadata, features: TimbreFeatures::of(&values), error, warning }
}

pub fn is_preset(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("toml"))
}

/// Returns the folders and the presets under `root`, without hidden ones. It follows links, and lists a folder or a
/// file once however many links lead to it. It stops once it has found more than `max_folders`.
pub fn walk(root: &Path, max_folders: usize) -> (Vec<PathBuf>, Vec<PathBuf>) {
    let (mut folders, mut files, mut real_paths) = (Vec::new(), Vec::new(), HashSet::new());
    let is_hidden = |entry: &DirEntry| entry.depth() > 0 && entry.file_name().as_encoded_bytes().starts_with(b".");
    // Resolving a path takes several system calls, so it is skipped for the many plain files.
    let mut is_new = |entry: &DirEntry| {
        (entry.file_type().is_file() && !entry.path_is_symlink())
            || entry.path().canonicalize().is_ok_and(|real| real_paths.insert(real))
    };
    let entries = WalkDir::new(root).follow_links(true).sort_by_key(DirEntry::path_is_symlink).into_iter();
    for entry in entries.filter_entry(|entry| !is_hidden(entry) && is_new(entry)).flatten() {
        if folders.len() > max_folders {
            break;
        } else if entry.file_type().is_dir() {
            folders.push(entry.into_path());
        } else if entry.file_type().is_file() && is_preset(entry.path()) {
            files.push(entry);
        }
    }
    let is_listed = |real: PathBuf| is_preset(&real) && real.parent().is_some_and(|folder| real_paths.contains(folder));
    files.retain(|file| !(file.path_is_symlink() && file.path().canonicalize().is_ok_and(is_listed)));
    files.sort_by(|a, b| a.path().cmp(b.path()));
    (folders, files.into_iter().map(DirEntry::into_path).collect())
}

/// Applies `work` to each path on a few threads. A batch whose thread fails runs on the calling thread.
fn map_in_parallel<T: Send>(paths: &[PathBuf], work: impl Fn(&PathBuf) -> T + Sync) -> Vec<T> {
    let threads = std::thread::available_parallelism().map_or(1, |count| count.get().min(MAX_THREADS));
    let run_batch = |batch: &[PathBuf]| Vec::from_iter(batch.iter().map(&work));
    std::thread::scope(|scope| {
        let mut batches = paths.chunks(paths.len().div_ceil(threads).max(MIN_BATCH_FILES));
        let own = batches.next().unwrap_or_default();
        let start = |batch| (batch, std::thread::Builder::new().spawn_scoped(scope, move || run_batch(batch)));
        let others = Vec::from_iter(batches.map(start));
        let mut results = run_batch(own);
        for (batch, thread) in others {
            results.extend(thread.ok().and_then(|thread| thread.join().ok()).unwrap_or_else(|| run_batch(batch)));
        }
        results
    })
}

pub fn list(root: &Path) -> Listing {
    let index = || INDEX.lock().unwrap_or_else(PoisonError::into_inner);
    // No lock is held while the disk is read. An instance that scans meanwhile finds no cache, and reads every file.
    let cached = index().remove(root).unwrap_or_default();
    let (folders, paths) = walk(root, usize::MAX);
    let records = map_in_parallel(&paths, |path| {
        let stamp = stamp(path);
        let old = cached.get(path).filter(|old| old.0 == stamp && old.1.error.is_none());
        old.cloned().unwrap_or_else(|| (stamp, read_info(path)))
    });
    let files = paths.iter().cloned().zip(records.iter().map(|record| record.1.clone())).collect();
    index().insert(root.to_owned(), paths.into_iter().zip(records).collect());
    Listing { folders, files }
}
