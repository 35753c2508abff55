//! The files in the user's folder, and what each says about itself. A file is read again only when it
//! has changed, whichever instance in this process asks.

use super::TimbreFeatures;
use crate::preset_file;
use octavolt_patch::Metadata;
use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::{LazyLock, Mutex, PoisonError};
use std::time::SystemTime;
use walkdir::{DirEntry, WalkDir};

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
    pub about: Metadata,
    pub profile: TimbreFeatures,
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
    let preset_file::Header { metadata: about, values, error: mistake, warning } = preset_file::read_header(path);
    Heading { about, profile: TimbreFeatures::of(&values), mistake, warning }
}

pub fn is_preset(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("toml"))
}

/// Returns the folders and the presets under `top`, without hidden ones. It follows links, and lists a folder or a file
/// once however many links lead to it. It stops once it has found more than `max_folders`.
pub fn walk(top: &Path, max_folders: usize) -> (Vec<PathBuf>, Vec<PathBuf>) {
    let (mut folders, mut files, mut real_paths) = (Vec::new(), Vec::new(), HashSet::new());
    let is_hidden = |entry: &DirEntry| entry.depth() > 0 && entry.file_name().as_encoded_bytes().starts_with(b".");
    // Resolving a path takes several system calls, so it is skipped for the many plain files.
    let mut is_new = |entry: &DirEntry| {
        (entry.file_type().is_file() && !entry.path_is_symlink())
            || entry.path().canonicalize().is_ok_and(|real| real_paths.insert(real))
    };
    let entries = WalkDir::new(top).follow_links(true).sort_by_key(DirEntry::path_is_symlink).into_iter();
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
