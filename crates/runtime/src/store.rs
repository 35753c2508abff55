//! The store, which holds the only authoritative copy of the patch.
//!
//! Each value is an atomic that any thread can set. A whole patch is written under a sequence lock: the sequence number
//! is odd during the write, and a reader that sees it change tries again. So no reader gets a mixture of two patches.
//! The audio thread never waits for that lock. It continues with the patch that it has, and tries again later.
//!
//! Names, tunings and waves are not atomics. They are behind a mutex that the audio thread never takes, and that thread
//! gets its copy through a triple buffer.

use crate::snapshot::{PatchSnapshot, PatchState, SetupState};
use crate::sync::{Flags, lock};
use atomic_float::AtomicF32;
use octavolt_files::library::Program;
use octavolt_patch::{Assets, KeyPitches, PARAM_COUNT, ParamId, Params, Setup, UserWave};
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicI32, AtomicU8, AtomicU64, fence};
use std::sync::{Arc, Mutex};

pub struct Store {
    sequence: AtomicU64,
    values: Box<[AtomicI32]>,
    /// The host's global modulation, as a fraction of each parameter's range.
    modulation: Box<[AtomicF32]>,
    /// The parameters that the engine has yet to read again.
    changed: Flags,
    /// The two fields of a [`SetupState`]: the player's setup, and the loaded one.
    setup: [[AtomicI32; ParamId::SETUP.len()]; 2],
    /// How many program changes there have been, and the number of the latest.
    program_changes: AtomicU64,
    program: AtomicU8,
    locked: Mutex<Locked>,
}

/// What the audio thread needs of a patch besides its values.
#[derive(Clone, Default)]
pub struct PreparedData {
    pub assets: Assets,
    /// The player's tuning, for programs that do not override it. `None` is equal temperament.
    pub players_pitches: Option<KeyPitches>,
    pub programs: Arc<[Program]>,
    /// How many times the whole patch has been replaced, and how many of those loads were a host's state.
    pub replacements: u64,
    pub states: u64,
}

struct Locked {
    patch: Arc<PatchState>,
    /// The number of program changes that `patch` already reflects.
    program_changes: u64,
    prepared: PreparedData,
    to_audio_thread: triple_buffer::Input<PreparedData>,
    /// Each wave that the engine may still hold, so that the audio thread is never the one to free it.
    waves: Vec<Arc<UserWave>>,
}

/// Holds the sequence lock until it is dropped.
pub struct WriteGuard<'a> {
    store: &'a Store,
    /// The sequence number to store on unlocking.
    next: u64,
}

impl Drop for WriteGuard<'_> {
    fn drop(&mut self) {
        self.store.sequence.store(self.next, Release);
    }
}

impl WriteGuard<'_> {
    /// Loads a program of the latest [`PreparedData`], without allocating. Returns the new sequence number.
    pub fn change_program(mut self, program: &Program, mut report_change: impl FnMut(ParamId)) -> u64 {
        let (store, before) = (self.store, self.store.setup());
        let mut setup = before;
        let values = setup.apply_preset(&program.patch, Setup(ParamId::SETUP.map(|id| store.get(id))));
        store.write_setup(before, setup);
        for id in ParamId::all().filter(|&id| store.get(id) != values.get(id)) {
            store.values[id.index()].store(values.get(id), Relaxed);
            report_change(id);
        }
        store.program.store(program.number, Relaxed);
        store.program_changes.fetch_add(1, Relaxed);
        self.next += 2;
        self.next
    }
}

impl Store {
    pub fn new() -> (Self, triple_buffer::Output<PreparedData>) {
        let (to_audio_thread, output) = triple_buffer::triple_buffer(&PreparedData::default());
        let params = || (0..).map_while(ParamId::from_index);
        let store = Self {
            sequence: 0.into(),
            values: params().map(|id| id.spec().default.into()).collect(),
            modulation: params().map(|_| 0.0.into()).collect(),
            changed: Flags::new(PARAM_COUNT),
            setup: [Setup::default(); 2].map(|setup| setup.0.map(AtomicI32::new)),
            program_changes: 0.into(),
            program: 0.into(),
            locked: Mutex::new(Locked {
                patch: Arc::default(),
                program_changes: 0,
                prepared: PreparedData::default(),
                to_audio_thread,
                waves: Vec::new(),
            }),
        };
        (store, output)
    }

    pub fn get(&self, id: ParamId) -> i32 {
        self.values[id.index()].load(Relaxed)
    }

    pub fn set(&self, id: ParamId, value: i32) {
        self.values[id.index()].store(id.clamp_value(value), Relaxed);
        self.changed.set(id.index());
    }

    pub fn modulate(&self, id: ParamId, amount: f32) {
        self.modulation[id.index()].store(amount, Relaxed);
        self.changed.set(id.index());
    }

    /// Returns a base value with the host's modulation of that parameter applied.
    pub fn modulated(&self, id: ParamId, value: i32) -> i32 {
        let (range, amount) = (&id.spec().range, self.modulation[id.index()].load(Relaxed));
        if amount == 0.0 { value } else { range.denormalize(range.normalize(value) + amount) }
    }

    /// Reports each parameter that has been set or modulated since the last call.
    pub fn take_changed(&self, mut report: impl FnMut(ParamId)) {
        self.changed.take(|index| ParamId::from_index(index).into_iter().for_each(&mut report));
    }

    pub fn values(&self) -> Params {
        Params::from_fn(|id| self.get(id))
    }

    fn setup(&self) -> SetupState {
        let [player, loaded] =
            self.setup.each_ref().map(|cells| Setup(cells.each_ref().map(|cell| cell.load(Relaxed))));
        SetupState { player, loaded }
    }

    /// Writes only the parameters that differ, so that a concurrent [`Self::adopt`] is not overwritten.
    fn write_setup(&self, before: SetupState, after: SetupState) {
        let pair = |state: SetupState, n: usize| [state.player.0[n], state.loaded.0[n]];
        for n in (0..ParamId::SETUP.len()).filter(|&n| pair(after, n) != pair(before, n)) {
            self.setup.iter().zip(pair(after, n)).for_each(|(cells, value)| cells[n].store(value, Relaxed));
        }
    }

    /// Makes a setup value the player's own, so that it outlasts the current preset even if that preset set it.
    pub fn adopt(&self, id: ParamId, value: i32) {
        self.setup.iter().filter_map(|cells| cells.get(id.setup_index()?)).for_each(|cell| cell.store(value, Relaxed));
    }

    pub fn program_changes(&self) -> u64 {
        self.program_changes.load(Relaxed)
    }

    /// Returns the sequence number, which changes whenever a whole patch is written.
    pub fn sequence(&self) -> u64 {
        self.sequence.load(Acquire)
    }

    /// Returns the result of `read` and the sequence number, or `None` if a whole patch was being written meanwhile.
    pub fn try_read<T>(&self, read: impl FnOnce() -> T) -> Option<(T, u64)> {
        let sequence = Some(self.sequence()).filter(|sequence| sequence % 2 == 0)?;
        let result = read();
        fence(Acquire);
        (self.sequence.load(Relaxed) == sequence).then_some((result, sequence))
    }

    /// Takes the sequence lock, if it is free and the sequence number is still this one.
    pub fn try_lock(&self, sequence: u64) -> Option<WriteGuard<'_>> {
        self.sequence.compare_exchange(sequence & !1, sequence | 1, Acquire, Relaxed).ok()?;
        fence(Release);
        Some(WriteGuard { store: self, next: sequence & !1 })
    }

    /// Builds a snapshot. A program change writes only the atomics, so its metadata and assets are filled in here.
    fn assemble(locked: &mut Locked, (values, setup, changes, number): (Params, SetupState, u64, u8)) -> PatchSnapshot {
        if std::mem::replace(&mut locked.program_changes, changes) != changes
            && let Some(Program { patch, .. }) =
                locked.prepared.programs.iter().find(|program| program.number == number)
        {
            let values = Params { patch: patch.values.clone(), setup: setup.loaded };
            locked.patch = Arc::new(locked.patch.with_preset(patch, &values));
        }
        PatchSnapshot { values, setup, patch: locked.patch.clone() }
    }

    fn read_atomics(&self) -> (Params, SetupState, u64, u8) {
        (self.values(), self.setup(), self.program_changes(), self.program.load(Relaxed))
    }

    /// Returns a consistent snapshot of the whole patch. Not for the audio thread.
    pub fn snapshot(&self) -> PatchSnapshot {
        let mut locked = lock(&self.locked);
        Self::assemble(&mut locked, retry(|| self.try_read(|| self.read_atomics())).0)
    }

    pub fn programs(&self) -> Arc<[Program]> {
        lock(&self.locked).prepared.programs.clone()
    }

    /// Changes the whole patch atomically. Returns whether any value has changed. Not for the audio thread.
    pub fn write(&self, change: impl FnOnce(&mut PatchSnapshot, &mut PreparedData)) -> bool {
        let locked = &mut *lock(&self.locked);
        let mut guard = retry(|| self.try_lock(self.sequence()));
        guard.next += 2;
        let before = Self::assemble(locked, self.read_atomics());
        let mut snapshot = before.clone();
        change(&mut snapshot, &mut locked.prepared);

        // Only the differences are written, so automation that has arrived meanwhile for other parameters stays.
        for id in ParamId::all().filter(|&id| snapshot.values.get(id) != before.values.get(id)) {
            self.values[id.index()].store(snapshot.values.get(id), Relaxed);
        }
        self.write_setup(before.setup, snapshot.setup);
        locked.patch = snapshot.patch;
        locked.publish();
        snapshot.values != before.values
    }
}

impl Locked {
    fn publish(&mut self) {
        let tuning = self.patch.players_tuning();
        self.prepared.players_pitches = (!tuning.is_default()).then(|| *tuning.pitches());
        self.prepared.assets.clone_from(&self.patch.assets);
        self.waves.retain(|wave| Arc::strong_count(wave) > 1);
        let of_programs = self.prepared.programs.iter().map(|program| &program.patch.assets);
        for wave in of_programs.chain([&self.patch.assets]).flat_map(Assets::all_waves) {
            if !self.waves.iter().any(|kept| Arc::ptr_eq(kept, wave)) {
                self.waves.push(wave.clone());
            }
        }
        self.to_audio_thread.write(self.prepared.clone());
    }
}

/// Spins until `attempt` succeeds. The caller holds the mutex, so the only other writer is the audio thread, which
/// keeps the sequence lock for microseconds.
fn retry<T>(attempt: impl Fn() -> Option<T>) -> T {
    loop {
        match attempt() {
            Some(result) => return result,
            None => std::thread::yield_now(),
        }
    }
}
