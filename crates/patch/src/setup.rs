//! Holds the player's setup: the parameters that describe the player's controller and tuning, and so outlive a preset
//! change.

use crate::param::ParamId;
use crate::values::Values;
use octavolt_dsp::fixed::Unit;
use octavolt_dsp::index::within;

/// A value in range for each parameter of [`ParamId::SETUP`], in that order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Setup(pub [i32; ParamId::SETUP.len()]);

/// The setup values that a preset states. They replace the player's for as long as the preset is loaded.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct SetupOverrides {
    /// In the order of [`ParamId::SETUP`].
    pub values: [Option<i32>; ParamId::SETUP.len()],
    /// Whether the values apply only where the player's setup is at its default. Factory presets set this.
    pub is_suggestion: bool,
}

/// A value for every parameter: those of a patch and those of the setup. Hosts and the editor address both by
/// [`ParamId`]. The other methods of [`Values`] are available through `Deref`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Params {
    pub patch: Values,
    pub setup: Setup,
}

impl Default for Setup {
    fn default() -> Self {
        Self(ParamId::SETUP.map(|id| id.spec().default))
    }
}

impl Setup {
    #[inline(always)]
    pub fn get(&self, id: impl Into<ParamId>) -> i32 {
        self.0[within(id.into().setup_index().unwrap_or(usize::MAX), self.0.len())]
    }

    #[inline(always)]
    pub fn is_on(&self, id: impl Into<ParamId>) -> bool {
        self.get(id) != 0
    }
}

impl SetupOverrides {
    /// Returns an override for each value of `setup` that differs from its default.
    pub fn of(setup: Setup) -> Self {
        let changed = |n: usize| Some(setup.0[n]).filter(|&value| value != ParamId::SETUP[n].spec().default);
        Self { values: std::array::from_fn(changed), is_suggestion: false }
    }

    /// Returns the player's setup with these overrides applied.
    pub fn applied_to(&self, player: Setup) -> Setup {
        let applies = |n: usize| !self.is_suggestion || player.0[n] == ParamId::SETUP[n].spec().default;
        Setup(std::array::from_fn(|n| self.values[n].filter(|_| applies(n)).unwrap_or(player.0[n])))
    }
}

impl Params {
    pub fn from_fn(value: impl Fn(ParamId) -> i32) -> Self {
        let setup = Setup(ParamId::SETUP.map(|id| id.clamp_value(value(id))));
        Self { patch: Values::from_fn(value), setup }
    }

    #[inline(always)]
    pub fn get(&self, id: impl Into<ParamId>) -> i32 {
        let id = id.into();
        id.setup_index().map_or_else(|| self.patch.get(id), |n| self.setup.0[n])
    }

    #[inline]
    pub fn set(&mut self, id: impl Into<ParamId>, value: i32) {
        let id = id.into();
        match id.setup_index() {
            Some(n) => self.setup.0[n] = id.clamp_value(value),
            None => self.patch.set(id, value),
        }
    }

    pub fn set_text(&mut self, name: &str, text: &str) -> Result<(), String> {
        self.parse_setting(name, text).map(|(id, value)| self.set(id, value))
    }

    #[inline(always)]
    pub fn is_on(&self, id: impl Into<ParamId>) -> bool {
        self.get(id) != 0
    }

    /// Returns a parameter's normalized value, from 0 to 1.
    #[inline]
    pub fn normalized(&self, id: impl Into<ParamId>) -> Unit {
        let id = id.into();
        id.spec().range.normalize_fixed(self.get(id))
    }

    /// Returns a parameter's value in its display unit, such as hertz.
    pub fn plain(&self, id: impl Into<ParamId>) -> f64 {
        let id = id.into();
        id.spec().range.to_plain(self.get(id))
    }
}

impl std::ops::Deref for Params {
    type Target = Values;

    #[inline(always)]
    fn deref(&self) -> &Values {
        &self.patch
    }
}
