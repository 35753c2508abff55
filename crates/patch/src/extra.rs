//! Reads the two "Extra" parameters of format version 2.
//!
//! In that version, the host parameters Filter Model and Arp Mode had only the first entries of their lists. A second
//! parameter chose one of the later entries, or None. States and flat presets of version 2 hold both.

use super::names::match_key;
use super::param::ParamId;
use super::range::ParamRange;
use super::spec::Automation;
use super::table::{Arp, Filter};

pub struct ExtraParam {
    /// The list parameter that this one extended.
    pub list: ParamId,
}

impl ExtraParam {
    pub const ALL: [Self; 2] = [Self { list: Filter::Model.of(0) }, Self { list: Arp::Mode.of(0) }];

    /// Finds an Extra parameter by its id or name, whatever the letter case and punctuation.
    pub fn find(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|extra| match_key(&extra.id()) == match_key(name))
    }

    pub fn id(&self) -> String {
        format!("{}_extra", self.list.spec().id)
    }

    /// Returns the parameter's choices: None, and then the later entries of the list.
    pub fn range(&self) -> ParamRange {
        let list = &self.list.spec().range;
        let later = (self.first_entry()..=list.max_value()).map(|entry| list.display(entry));
        ParamRange::Choice(std::iter::once("None".to_owned()).chain(later).collect())
    }

    /// Converts one of this parameter's choices to an entry of the list, unless the choice is None.
    pub fn entry(&self, choice: i32) -> Option<i32> {
        (choice > 0).then_some(self.first_entry() + choice - 1)
    }

    /// Returns the list entry that the first choice after None selects: the first that the legacy parameter lacks.
    fn first_entry(&self) -> i32 {
        match self.list.spec().automation {
            Automation::List { legacy_entries: Some(count), .. } => count,
            _ => unreachable!("each list with an Extra parameter has a legacy parameter"),
        }
    }
}
