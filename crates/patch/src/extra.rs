//! Reads the two "Extra" parameters of format version 2.
//!
//! In that version, a host's Filter Model and Arp Mode had only the first entries of their lists. A second parameter
//! chose the later entries, or was None. States and flat presets of version 2 hold both.

use super::names::match_key;
use super::param::ParamId;
use super::range::ParamRange;
use super::table::{Arp, Filter};

pub struct ExtraParam {
    /// The list that it extended.
    pub list: ParamId,
    /// The entry of that list that its first choice after None stands for.
    first_entry: usize,
}

impl ExtraParam {
    pub const ALL: [Self; 2] =
        [Self { list: Filter::Model.of(0), first_entry: 3 }, Self { list: Arp::Mode.of(0), first_entry: 5 }];

    /// Finds one by its id or name, whatever the letter case and punctuation.
    pub fn find(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|extra| match_key(&extra.id()) == match_key(name))
    }

    pub fn id(&self) -> String {
        format!("{}_extra", self.list.spec().id)
    }

    /// Its choices: None, and then the later entries of the list.
    pub fn kind(&self) -> ParamRange {
        let list = &self.list.spec().range;
        let later = (self.first_entry as i32..=list.max_value()).map(|entry| list.display(entry));
        ParamRange::Choice(std::iter::once("None".to_owned()).chain(later).collect())
    }

    /// The list's entry for one of those choices, unless the choice is None.
    pub fn entry(&self, choice: i32) -> Option<i32> {
        (choice > 0).then_some(self.first_entry as i32 + choice - 1)
    }
}
