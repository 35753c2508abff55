//! Parses a preset. Every error message starts with the number of the line that caused it.

use super::format::{ROUTE_KEYS, VERSION, parse_amount};
use crate::extra::ExtraParam;
use crate::names::{match_key, quoted, suggestion};
use crate::param::{ParamId, ParamSet};
use crate::patch::{Assets, MAX_TAGS, Metadata, Patch};
use crate::table::{MACROS, SLOTS, Slot};
use crate::text::ParseError;
use crate::tuning::{Tuning, TuningFile};
use crate::waves::StoredWave;
use anyhow::{Error, Result, anyhow};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

/// Several times the tokens of the largest preset. The parser needs about 80 bytes a token, so they are counted first.
const MAX_TOKENS: usize = 50_000;

type Item<'a> = Spanned<DeValue<'a>>;

struct Reader<'a> {
    text: &'a str,
    patch: Patch,
    /// The parameters that the file has set so far, to detect duplicates.
    seen: ParamSet,
}

pub fn parse(text: &str) -> Result<Patch> {
    let mut reader = Reader { text, patch: Patch::default(), seen: ParamSet::default() };
    let mut tokens = toml_parser::Source::new(text).lex().take_while(|_| text.len() > MAX_TOKENS);
    if let Some(token) = tokens.nth(MAX_TOKENS) {
        let message = format!("it has over {MAX_TOKENS} words and signs, far more than any preset");
        return Err(reader.error(token.span().start(), message));
    }
    let root = DeTable::parse(text).map_err(|error| {
        let start = error.span().map_or(0, |span| span.start);
        let line = text.lines().nth(reader.line(start) - 1).unwrap_or("");
        let is_unquoted =
            line.split_once('=').is_some_and(|(_, value)| !value.trim_start().starts_with(['"', '\'', '[', '{']));
        let hint = if is_unquoted { "; put the value in straight quotes, as in \"0,5 s\"" } else { "" };
        reader.error(start, format!("{}{hint}", error.message().trim()))
    })?;
    reader.read(&Spanned::new(root.span(), DeValue::Table(root.into_inner())))?;
    reader.patch.metadata.sanitize();
    Ok(reader.patch)
}

impl Reader<'_> {
    fn line(&self, offset: usize) -> usize {
        1 + self.text.bytes().take(offset).filter(|&byte| byte == b'\n').count()
    }

    fn error(&self, offset: usize, message: impl std::fmt::Display) -> Error {
        anyhow!("line {}: {message}", self.line(offset))
    }

    fn error_at(&self, item: &Item, message: impl std::fmt::Display) -> Error {
        self.error(item.span().start, message)
    }

    fn table<'i, 'a>(&self, item: &'i Item<'a>) -> Result<&'i DeTable<'a>> {
        item.get_ref().as_table().ok_or_else(|| self.error_at(item, "expected a table"))
    }

    fn list<'i, 'a>(&self, item: &'i Item<'a>, max: usize) -> Result<&'i [Item<'a>]> {
        let list = item.get_ref().as_array().filter(|list| list.len() <= max);
        list.map(|list| &list[..])
            .ok_or_else(|| self.error_at(item, format!("expected a list of at most {max} entries")))
    }

    /// Returns a single value as text. Numbers and booleans need no quotes.
    fn text(&self, item: &Item) -> Result<String> {
        match item.get_ref() {
            DeValue::String(text) => Ok(text.to_string()),
            DeValue::Integer(number) => Ok(number.to_string()),
            DeValue::Float(number) => Ok(number.to_string()),
            DeValue::Boolean(on) => Ok(on.to_string()),
            other => Err(self.error_at(item, format!("expected a single value, found {}", other.type_str()))),
        }
    }

    /// Returns a table's entry for each of `names`, whatever its letter case. An unknown or repeated key is an error.
    fn fields<'i, 'a, const N: usize>(
        &self,
        item: &'i Item<'a>,
        names: [&str; N],
    ) -> Result<[Option<&'i Item<'a>>; N]> {
        let mut fields = [None; N];
        for (key, value) in self.table(item)? {
            let name = key.get_ref();
            let start = key.span().start;
            let by_match_key = || names.iter().position(|known| match_key(known) == match_key(name));
            let Some(index) = names.iter().position(|known| known == name).or_else(by_match_key) else {
                let hint = if ParamId::find(name).is_ok() {
                    "; a parameter belongs under [parameters]".into()
                } else {
                    suggestion(name, names)
                };
                return Err(self.error(start, format!("unknown key {}{hint}", quoted(name))));
            };
            if fields[index].replace(value).is_some() {
                return Err(self.error(start, format!("{} is given twice", quoted(name))));
            }
        }
        Ok(fields)
    }

    fn read(&mut self, root: &Item) -> Result<()> {
        // The version is checked first, because a later format may have keys that this one does not know.
        self.check_version(root)?;
        let keys = [
            "version",
            "name",
            "category",
            "description",
            "author",
            "tags",
            "macros",
            "routes",
            "parameters",
            "scale",
            "mapping",
            "osc_1_wavetable",
            "osc_2_wavetable",
            "osc_3_wavetable",
            "osc_1_sample",
            "osc_2_sample",
            "osc_3_sample",
        ];
        let [_, name, category, description, author, tags, macros, routes, parameters, scale, mapping, waves @ ..] =
            self.fields(root, keys)?;
        let optional = |item: Option<&Item>| item.map_or(Ok(String::new()), |item| self.text(item));
        self.patch.metadata = Metadata {
            name: optional(name)?,
            category: optional(category)?,
            description: optional(description)?,
            author: optional(author)?,
            tags: tags.map_or(Ok(Vec::new()), |tags| self.tags(tags))?,
            ..Metadata::default()
        };
        for (n, name) in macros.map_or(Ok(&[][..]), |list| self.list(list, MACROS))?.iter().enumerate() {
            self.patch.metadata.macros[n] = self.text(name)?;
        }
        if let Some(parameters) = parameters {
            self.parameters(parameters)?;
        }
        let mut next_slot = 0;
        for route in routes.map_or(Ok(&[][..]), |list| self.list(list, SLOTS))? {
            next_slot = self.route(route, next_slot)? + 1;
        }
        for ((_, source, n), item) in Assets::wave_slots().zip(waves) {
            if let Some(item) = item {
                let wave = self.stored_wave(item)?.prepare(source);
                self.patch.assets.waves_mut(source)[n] =
                    Some(wave.map_err(|error| self.error_at(item, format!("{error:#}")))?);
            }
        }
        if let Some(first) = scale.or(mapping) {
            let tuning = Tuning::new(self.tuning_file(scale)?, self.tuning_file(mapping)?);
            self.patch.assets.tuning =
                tuning.map_err(|error| self.error_at(first, format!("in the tuning, {error:#}")))?;
        }
        Ok(())
    }

    /// Reads the tags from an array, or from one comma-separated string.
    fn tags(&self, item: &Item) -> Result<Vec<String>> {
        let items = if item.get_ref().is_array() { self.list(item, MAX_TAGS)? } else { std::slice::from_ref(item) };
        items.iter().map(|tag| self.text(tag)).collect()
    }

    fn parameters(&mut self, table: &Item) -> Result<()> {
        // An Extra parameter overrides its list parameter, whichever of the two comes first in the file.
        let (mut extras, mut labelled) = (Vec::new(), Vec::new());
        for (key, value) in self.table(table)? {
            match ParamId::find(key.get_ref()).map_err(|_| ExtraParam::find(key.get_ref())) {
                Ok(id) => self.set(id, value)?,
                Err(Some(extra)) => extras.push((extra, value)),
                Err(None) => labelled.push((key, value)),
            }
        }
        extras.into_iter().try_for_each(|(extra, item)| self.set_extra(&extra, item))?;
        // A model's own labels, such as "Osc 1 Position", can be resolved only after the models are set.
        labelled.into_iter().try_for_each(|(key, value)| {
            let id = self.patch.values.find(key.get_ref()).map_err(|message| self.error(key.span().start, message))?;
            self.set(id, value)
        })
    }

    fn set_extra(&mut self, extra: &ExtraParam, item: &Item) -> Result<()> {
        let choice = extra.range().parse(&self.text(item)?);
        let choice = choice.map_err(|error| self.error_at(item, format!("{}: {}", extra.id(), error.reason)))?;
        extra.entry(choice).into_iter().for_each(|entry| self.patch.values.set(extra.list, entry));
        Ok(())
    }

    fn check_version(&self, root: &Item) -> Result<()> {
        let entry = self.table(root)?.iter().find(|(key, _)| match_key(key.get_ref()) == "version");
        let Some((_, item)) = entry else {
            return Err(self.error(0, format!("a preset starts with its version, as in \"version = {VERSION}\"")));
        };
        match self.text(item)?.trim().replace(',', ".").trim_end_matches(".0").parse::<i64>() {
            Ok(1..=VERSION) => Ok(()),
            Ok(version) if version > VERSION => Err(self.error_at(
                item,
                format!(
                    "this is a version {version} preset, from a newer Octavolt; this one reads up to version {VERSION}"
                ),
            )),
            _ => Err(self.error_at(item, format!("the version must be a whole number, such as {VERSION}"))),
        }
    }

    fn store(&mut self, id: ParamId, item: &Item, value: Result<i32, ParseError>) -> Result<()> {
        let name = &id.spec().name;
        if self.seen.contains(id) {
            return Err(self.error_at(item, format!("{name} is given twice")));
        }
        self.seen.insert(id);
        let value = value.map_err(|error| self.error_at(item, format!("{name}: {}", error.reason)))?;
        self.patch.set(id, value);
        Ok(())
    }

    fn set(&mut self, id: ParamId, item: &Item) -> Result<()> {
        self.store(id, item, id.spec().range.parse(&self.text(item)?))
    }

    /// Reads one route, and returns the index of its matrix slot.
    fn route(&mut self, item: &Item, next_slot: usize) -> Result<usize> {
        let keys: [&str; ROUTE_KEYS.len() + 1] =
            std::array::from_fn(|n| n.checked_sub(1).map_or("slot", |n| ROUTE_KEYS[n].0));
        let [slot, fields @ ..] = self.fields(item, keys)?;
        let number =
            slot.map_or(Ok(Some(next_slot + 1)), |slot| self.text(slot).map(|text| text.trim().parse().ok()))?;
        let Some(slot) = number.filter(|number| (1..=SLOTS).contains(number)).map(|number| number - 1) else {
            return Err(self.error_at(item, format!("a route's slot is from 1 to {SLOTS}")));
        };
        let mut amount = None;
        for ((_, control), item) in ROUTE_KEYS.into_iter().zip(fields) {
            match item {
                Some(_) if control == Slot::Amount => amount = item,
                Some(item) => self.set(control.of(slot), item)?,
                None => {}
            }
        }
        // The amount is read last, because its unit depends on the destination.
        if let Some(item) = amount {
            let value = parse_amount(self.patch.values.destination(slot), &self.text(item)?);
            self.store(Slot::Amount.of(slot), item, value)?;
        }
        Ok(slot)
    }

    fn stored_wave(&self, item: &Item) -> Result<StoredWave> {
        let fields = self.fields(item, ["name", "rate", "span", "data", "loop_data"])?;
        let [Some(name), Some(rate), Some(span), Some(data), loop_data] = fields else {
            return Err(self.error_at(item, "expected a name, a rate, a span and data"));
        };
        let integer =
            |item: &Item| self.text(item)?.parse::<u32>().map_err(|_| self.error_at(item, "expected a whole number"));
        let [start, end] = self.list(span, 2)? else {
            return Err(self.error_at(span, "expected a start and an end"));
        };
        Ok(StoredWave {
            name: self.text(name)?,
            rate: integer(rate)?,
            span: [integer(start)? as usize, integer(end)? as usize],
            data: self.text(data)?,
            loop_data: loop_data.map_or(Ok(String::new()), |item| self.text(item))?,
        })
    }

    fn tuning_file(&self, item: Option<&Item>) -> Result<Option<TuningFile>> {
        let Some(item) = item else { return Ok(None) };
        let [Some(name), Some(text)] = self.fields(item, ["name", "text"])? else {
            return Err(self.error_at(item, "expected a name and a text"));
        };
        Ok(Some(TuningFile { name: self.text(name)?, text: self.text(text)? }))
    }
}
