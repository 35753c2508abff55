//! Which presets a query leaves, and in what order. That is worked out when the query changes, not in each frame.

use octavolt_files::library::{CATEGORIES, Entry, Library, Origin, TimbreFeatures};
use octavolt_patch::names::normalize_name;
use std::collections::{BTreeMap, BTreeSet};

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Shelf {
    #[default]
    All,
    Favourites,
    User,
    Category(&'static str),
}

pub const SHELVES: usize = 3 + CATEGORIES.len();

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Column {
    Star,
    Program,
    Name,
    #[default]
    Category,
    Author,
    Tags,
}

#[derive(Clone, PartialEq)]
pub enum Order {
    By {
        column: Column,
        is_reversed: bool,
    },
    /// From the sound that had this name. It stays put while the presets near it are tried.
    Distance(TimbreFeatures, String),
}

#[derive(Default)]
pub struct Query {
    pub shelf: Shelf,
    pub search: String,
    /// In their normal form. A preset must have all of them.
    pub tags: BTreeSet<String>,
}

/// A library that is ready to be searched.
pub struct Catalogue {
    pub library: Library,
    /// Every tag in its normal form, and as it is first spelled. They are sorted.
    pub tags: Vec<(String, String)>,
    /// These three are for each entry: all that a search looks through, its places among the tags, and its program.
    texts: Vec<String>,
    tags_of: Vec<Vec<usize>>,
    pub programs: Vec<Option<u8>>,
    /// The entries' places, in the order of the list.
    sequence: Vec<usize>,
}

#[derive(Default)]
pub struct Selection {
    /// Places among the library's entries.
    pub listed: Vec<usize>,
    /// What the search and the tags find on each shelf.
    pub counts: [usize; SHELVES],
    /// How many of the listed presets have each tag.
    pub tag_counts: Vec<usize>,
}

impl Default for Order {
    fn default() -> Self {
        Self::By { column: Column::default(), is_reversed: false }
    }
}

impl Shelf {
    pub fn all() -> impl Iterator<Item = (&'static str, Self)> {
        let fixed = [("All", Self::All), ("Favourites", Self::Favourites), ("User", Self::User)];
        fixed.into_iter().chain(CATEGORIES.map(|category| (category, Self::Category(category))))
    }

    fn holds(self, Entry { metadata: about, origin, .. }: &Entry, library: &Library) -> bool {
        match self {
            Self::All => true,
            Self::Favourites => library.favourites.contains(&about.name),
            Self::User => matches!(origin, Origin::User(_)),
            Self::Category(category) => about.category == category,
        }
    }
}

impl Catalogue {
    pub fn new(library: Library) -> Self {
        let entries = &library.entries;
        let mut spellings = BTreeMap::new();
        for tag in entries.iter().flat_map(|entry| &entry.metadata.tags) {
            spellings.entry(normalize_name(tag)).or_insert_with(|| tag.clone());
        }
        let tags = Vec::from_iter(spellings);
        let tags_of = entries
            .iter()
            .map(|entry| entry.metadata.tags.iter().flat_map(|tag| place_of(&tags, &normalize_name(tag))).collect());
        let text = |Entry { metadata: about, .. }: &Entry| {
            normalize_name(
                &[&about.name, &about.category, &about.description, &about.author, &about.tags.join(" ")]
                    .map(String::as_str)
                    .join(" "),
            )
        };
        Self {
            texts: entries.iter().map(text).collect(),
            tags_of: tags_of.collect(),
            programs: entries.iter().map(|entry| library.numbers_of(entry).next()).collect(),
            sequence: (0..entries.len()).collect(),
            tags,
            library,
        }
    }

    pub fn has_other_scripts(&self) -> bool {
        self.texts.iter().any(|text| !text.is_ascii())
    }

    /// Presets that are alike in this keep the library's order. Those with nothing in the column come last.
    pub fn sort(&mut self, order: &Order) {
        let (Self { library, programs, sequence, .. }, blank_last) =
            (self, |text: &str| (text.is_empty(), normalize_name(text)));
        let about = |place: &usize| &library.entries[*place].metadata;
        sequence.sort_unstable();
        match order {
            Order::Distance(profile, _) => {
                // The bits of numbers from zero up are in the numbers' own order.
                sequence.sort_by_cached_key(|&place| library.entries[place].features.distance(profile).to_bits());
            }
            Order::By { column, is_reversed } => {
                match column {
                    Column::Star => {
                        sequence.sort_by_cached_key(|place| !library.favourites.contains(&about(place).name))
                    }
                    Column::Program => sequence.sort_by_key(|&place| programs[place].unwrap_or(u8::MAX)),
                    Column::Name => sequence.sort_by_cached_key(|place| blank_last(&about(place).name)),
                    Column::Category => {}
                    Column::Author => sequence.sort_by_cached_key(|place| blank_last(&about(place).author)),
                    Column::Tags => sequence.sort_by_cached_key(|place| blank_last(&about(place).tags.join(" "))),
                }
                is_reversed.then(|| sequence.reverse());
            }
        }
    }

    pub fn select(&self, query: &Query) -> Selection {
        let search = normalize_name(&query.search);
        let words = Vec::from_iter(search.split_whitespace());
        let wanted = Vec::from_iter(query.tags.iter().flat_map(|tag| place_of(&self.tags, tag)));
        let is_found = |&&place: &&usize| {
            wanted.iter().all(|tag| self.tags_of[place].contains(tag))
                && words.iter().all(|word| self.texts[place].contains(word))
        };
        let mut selection = Selection { tag_counts: vec![0; self.tags.len()], ..Selection::default() };
        let shelves = Vec::from_iter(Shelf::all().map(|(_, shelf)| shelf));
        for &place in self.sequence.iter().filter(is_found) {
            for (count, &shelf) in selection.counts.iter_mut().zip(&shelves) {
                if shelf.holds(&self.library.entries[place], &self.library) {
                    *count += 1;
                    selection.listed.extend((shelf == query.shelf).then_some(place));
                }
            }
        }
        selection.listed.iter().flat_map(|&place| &self.tags_of[place]).for_each(|&tag| selection.tag_counts[tag] += 1);
        selection
    }
}

fn place_of(tags: &[(String, String)], tag: &str) -> Option<usize> {
    tags.binary_search_by(|known| known.0.as_str().cmp(tag)).ok()
}
