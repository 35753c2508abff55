//! What is known about each parameter, and how one is found.

use super::scale::Kind;
use super::table::{self, PARAM_COUNT};
use super::text;
use std::sync::LazyLock;

/// A parameter's place in the table. Files and hosts use [`Spec::id`] instead.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ParamId(pub(super) u16);

/// Whether the matrix can modulate a parameter, and from where.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reach {
    None,
    /// Each voice has its own value.
    Voice,
    /// The same, for a control of an envelope, an LFO or the glide. It is read before they move.
    Modulator,
    /// One value for all voices, so only the shared sources apply.
    Effect,
}

pub struct Spec {
    /// The name in files and in plugin state.
    pub id: String,
    /// The name that hosts show.
    pub name: String,
    /// The name within its panel.
    pub label: &'static str,
    pub group: &'static str,
    pub kind: Kind,
    pub default: i32,
    pub tip: &'static str,
    pub reach: Reach,
    /// False for a list that may grow, because hosts store automation as 0 to 1.
    pub is_automatable: bool,
}

static SPECS: LazyLock<Vec<Spec>> = LazyLock::new(table::specs);

impl ParamId {
    pub fn all() -> impl Iterator<Item = Self> + Clone {
        (0..PARAM_COUNT as u16).map(Self)
    }

    pub fn from_index(index: usize) -> Option<Self> {
        (index < PARAM_COUNT).then_some(Self(index as u16))
    }

    #[inline(always)]
    pub const fn index(self) -> usize {
        self.0 as usize
    }

    pub fn spec(self) -> &'static Spec {
        &SPECS[self.index()]
    }

    /// Finds a parameter by name or id, whatever the letter case and punctuation.
    pub fn find(name: &str) -> Result<Self, String> {
        let wanted = text::squash(name);
        Self::all().find(|id| text::squash(&id.spec().name) == wanted).ok_or_else(|| {
            let names = Self::all().map(|id| id.spec().name.as_str());
            format!("there is no parameter \"{name}\"{}", text::suggestion(name, names))
        })
    }
}

impl Spec {
    pub fn is_per_voice(&self) -> bool {
        matches!(self.reach, Reach::Voice | Reach::Modulator)
    }
}

/// A set of parameters.
#[derive(Clone, Copy, Default)]
pub struct ParamSet([u64; PARAM_COUNT.div_ceil(64)]);

impl ParamSet {
    /// Returns whether it is new to the set.
    #[inline(always)]
    pub fn insert(&mut self, id: ParamId) -> bool {
        let is_new = !self.contains(id);
        self.0[id.index() / 64] |= 1 << (id.index() % 64);
        is_new
    }

    #[inline(always)]
    pub fn contains(&self, id: ParamId) -> bool {
        self.0[id.index() / 64] >> (id.index() % 64) & 1 != 0
    }
}
