//! Searching, filtering and sorting the presets. This runs when the query changes, rather than in every frame.

use octavolt_files::library::{CATEGORIES, Entry, Library, Origin, TimbreFeatures};
use octavolt_patch::{Metadata, names::normalize_name};
use std::collections::{BTreeMap, BTreeSet};

/// A group of presets in the sidebar.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Collection {
    #[default]
    All,
    Favourites,
    User,
    Category(&'static str),
}

pub const COLLECTIONS: usize = 3 + CATEGORIES.len();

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
pub enum SortOrder {
    By {
        column: Column,
        is_reversed: bool,
    },
    /// By distance from the named patch. Its features are stored, so that the order holds while presets are tried.
    Distance(TimbreFeatures, String),
}

#[derive(Default)]
pub struct Query {
    pub collection: Collection,
    pub search: String,
    /// Normalized tags, all of which a preset must have.
    pub tags: BTreeSet<String>,
}

/// A library with the tables that make searching it fast.
pub struct PresetIndex {
    pub library: Library,
    /// Every tag, normalized and in its first spelling, sorted by the normalized form.
    pub tags: Vec<(String, String)>,
    /// This field and the next two hold each entry's searchable text, indices into `tags`, and program number.
    search_texts: Vec<String>,
    entry_tags: Vec<Vec<usize>>,
    pub programs: Vec<Option<u8>>,
    /// The entries' indices, in the current sort order.
    sorted: Vec<usize>,
}

#[derive(Default)]
pub struct SearchResults {
    /// The indices of the matching entries, in list order.
    pub listed: Vec<usize>,
    /// The number of presets in each collection that match the search and the tags.
    pub counts: [usize; COLLECTIONS],
    /// The number of listed presets that have each tag.
    pub tag_counts: Vec<usize>,
}

impl Default for SortOrder {
    fn default() -> Self {
        Self::By { column: Column::default(), is_reversed: false }
    }
}

impl Collection {
    pub fn all() -> impl Iterator<Item = (&'static str, Self)> {
        let fixed = [("All", Self::All), ("Favourites", Self::Favourites), ("User", Self::User)];
        fixed.into_iter().chain(CATEGORIES.map(|category| (category, Self::Category(category))))
    }

    fn contains(self, Entry { metadata, origin, .. }: &Entry, library: &Library) -> bool {
        match self {
            Self::All => true,
            Self::Favourites => library.favourites.contains(&metadata.name),
            Self::User => matches!(origin, Origin::User(_)),
            Self::Category(category) => metadata.category == category,
        }
    }
}

impl PresetIndex {
    pub fn new(library: Library) -> Self {
        let entries = &library.entries;
        let mut spellings = BTreeMap::new();
        for tag in entries.iter().flat_map(|entry| &entry.metadata.tags) {
            spellings.entry(normalize_name(tag)).or_insert_with(|| tag.clone());
        }
        let tags = Vec::from_iter(spellings);
        let entry_tags = entries
            .iter()
            .map(|entry| entry.metadata.tags.iter().flat_map(|tag| tag_index(&tags, &normalize_name(tag))).collect());
        let text = |entry: &Entry| {
            let Metadata { name, category, description, author, tags, .. } = &entry.metadata;
            normalize_name(&[name, category, description, author, &tags.join(" ")].map(String::as_str).join(" "))
        };
        Self {
            search_texts: entries.iter().map(text).collect(),
            entry_tags: entry_tags.collect(),
            programs: entries.iter().map(|entry| library.numbers_of(entry).next()).collect(),
            sorted: (0..entries.len()).collect(),
            tags,
            library,
        }
    }

    pub fn has_non_ascii_text(&self) -> bool {
        self.search_texts.iter().any(|text| !text.is_ascii())
    }

    /// Sorts the presets. Ties keep the library's order, and blank cells come last.
    pub fn sort(&mut self, order: &SortOrder) {
        let (Self { library, programs, sorted, .. }, blank_last) =
            (self, |text: &str| (text.is_empty(), normalize_name(text)));
        let metadata = |index: &usize| &library.entries[*index].metadata;
        sorted.sort_unstable();
        match order {
            SortOrder::Distance(features, _) => {
                // The bit patterns of non-negative floats sort in numeric order.
                sorted.sort_by_cached_key(|&index| library.entries[index].features.distance(features).to_bits());
            }
            SortOrder::By { column, is_reversed } => {
                match column {
                    Column::Star => {
                        sorted.sort_by_cached_key(|index| !library.favourites.contains(&metadata(index).name))
                    }
                    Column::Program => sorted.sort_by_key(|&index| programs[index].unwrap_or(u8::MAX)),
                    Column::Name => sorted.sort_by_cached_key(|index| blank_last(&metadata(index).name)),
                    Column::Category => {}
                    Column::Author => sorted.sort_by_cached_key(|index| blank_last(&metadata(index).author)),
                    Column::Tags => sorted.sort_by_cached_key(|index| blank_last(&metadata(index).tags.join(" "))),
                }
                is_reversed.then(|| sorted.reverse());
            }
        }
    }

    pub fn search(&self, query: &Query) -> SearchResults {
        let search = normalize_name(&query.search);
        let words = Vec::from_iter(search.split_whitespace());
        let required = Vec::from_iter(query.tags.iter().flat_map(|tag| tag_index(&self.tags, tag)));
        let matches = |&&index: &&usize| {
            required.iter().all(|tag| self.entry_tags[index].contains(tag))
                && words.iter().all(|word| self.search_texts[index].contains(word))
        };
        let mut results = SearchResults { tag_counts: vec![0; self.tags.len()], ..SearchResults::default() };
        let collections = Vec::from_iter(Collection::all().map(|(_, collection)| collection));
        for &index in self.sorted.iter().filter(matches) {
            for (count, &collection) in results.counts.iter_mut().zip(&collections) {
                if collection.contains(&self.library.entries[index], &self.library) {
                    *count += 1;
                    results.listed.extend((collection == query.collection).then_some(index));
                }
            }
        }
        results.listed.iter().flat_map(|&index| &self.entry_tags[index]).for_each(|&tag| results.tag_counts[tag] += 1);
        results
    }
}

fn tag_index(tags: &[(String, String)], tag: &str) -> Option<usize> {
    tags.binary_search_by(|known| known.0.as_str().cmp(tag)).ok()
}
