//! One JSON record to a document. Only the wanted fields are decoded; the others are just checked.

use std::fmt;

use serde::de::{Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

use super::fields::{Fields, ID, Parsed, Value, is_same_name};
use super::json_syntax::{list_items, scalar, unquote, without_nan};
use crate::{Error, Result};

/// With no more wanted fields than this, a record is parsed without allocating for them.
const USUAL_FIELDS: usize = 8;

pub fn parse(fields: &Fields, record: &str, number: u64) -> Result<Option<Parsed>> {
    // Lines that were cut out of an array keep their commas.
    let record = record.trim_ascii().trim_end_matches(',');
    if !record.starts_with('{') {
        return parse_bare(fields, record, number).map(Some);
    }
    parse_object(fields, record, number)
        .or_else(|error| {
            without_nan(record).map_or(Err(error), |mended| parse_object(fields, &mended, number))
        })
        .map(Some)
}

fn parse_bare(fields: &Fields, record: &str, number: u64) -> Result<Parsed> {
    let is_text = record.starts_with('"') || (record.starts_with('[') && fields.lists_are_sets());
    if !is_text {
        return Err(Error::unreadable("this is no JSON object")
            .cure("Write each record as {\"id\": …, \"text\": …}, or name the file's format with --format"));
    }
    let raw: &RawValue = serde_json::from_str(record).map_err(not_json)?;
    fields.bare(value_of(raw.get(), fields)?, number)
}

fn parse_object(fields: &Fields, record: &str, number: u64) -> Result<Parsed> {
    let names = &fields.wanted.names;
    let (mut usual, mut many) = ([None; USUAL_FIELDS], Vec::new());
    let found = usual.get_mut(..names.len()).unwrap_or_else(|| {
        many.resize(names.len(), None);
        &mut many
    });
    let mut has_other_names = false;
    members(record, |key, value| {
        let mut is_wanted = false;
        for (slot, _) in found.iter_mut().zip(names).filter(|(_, name)| *name == key) {
            (*slot, is_wanted) = (Some(value), true);
        }
        if !is_wanted {
            has_other_names = true;
            for (slot, _) in found.iter_mut().zip(names).filter(|(_, name)| is_same_name(key, name)) {
                slot.get_or_insert(value);
            }
        }
    })?;
    fields.document(number, |field| {
        let name = &names[field];
        match found[field].or_else(|| has_other_names.then(|| nested(record, name))?) {
            Some(raw) if raw.starts_with('{') => Err(holds_object(name, raw, field)),
            Some(raw) => value_of(raw, fields),
            None if fields.wanted.is_needed(field) => Err(missing(fields, field, record)),
            None => Ok(Value::Null),
        }
    })
}

fn value_of<'a>(raw: &'a str, fields: &Fields) -> Result<Value<'a>> {
    if raw.starts_with('[') {
        return list_items(raw, fields.lists_are_sets()).map(Value::List);
    }
    Ok(scalar(raw).map_or(Value::Null, Value::Text))
}

/// The value at a path with dots, such as `meta.id`.
fn nested<'a>(record: &'a str, path: &str) -> Option<&'a str> {
    path.contains('.').then(|| path.split('.').try_fold(record, member))?
}

fn member<'a>(object: &'a str, name: &str) -> Option<&'a str> {
    let mut found = None;
    members(object, |key, value| found = is_same_name(key, name).then_some(value).or(found)).ok()?;
    found
}

pub fn has_field(record: &str, name: &str) -> bool {
    member(record, name).is_some()
}

/// Enough names for a message, and the first field that holds a list of objects.
fn outline(object: &str) -> (Vec<String>, Option<String>) {
    let (mut names, mut list) = (Vec::new(), None);
    let _ = members(object, |key, value| {
        if names.len() <= super::fields::MOST_LISTED_FIELDS {
            names.push(key.to_owned());
        }
        if value.strip_prefix('[').is_some_and(|items| items.trim_ascii_start().starts_with('{')) {
            list.get_or_insert_with(|| key.to_owned());
        }
    });
    (names, list)
}

fn missing(fields: &Fields, field: usize, record: &str) -> Error {
    let (names, list) = outline(record);
    let error = fields.wanted.missing(field, names.iter());
    match list.filter(|name| field != ID && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')) {
        Some(list) => error.cure(format!(
            "Name the right one with --text-field, or if \"{list}\" holds the records, pipe in jq -c '.{list}[]'"
        )),
        None => error,
    }
}

fn holds_object(name: &str, object: &str, field: usize) -> Error {
    let flag = if field == ID { "--id-field" } else { "--text-field" };
    let inner = outline(object).0.into_iter().next().unwrap_or("NAME".into());
    Error::unreadable(format!("the field \"{name}\" holds an object"))
        .cure(format!("Name a field inside it, as in {flag} {name}.{inner}"))
}

fn not_json(error: serde_json::Error) -> Error {
    if error.is_eof() {
        return Error::unreadable("the record is cut off").cure("Mend or remove it");
    }
    let message = error.to_string();
    let cause = message.rsplit_once(" at line ").map_or(message.as_str(), |(cause, _)| cause);
    let place = match error.line() {
        1 => format!("byte {}", error.column()),
        line => format!("line {line}"),
    };
    Error::unreadable(format!("invalid JSON at {place} of the record: {cause}")).cure("Mend or remove it")
}

/// Checks an object, and calls `visit` with each name and the value as written. `serde_json` skips
/// raw values without recursion, so their depth costs no stack.
fn members<'a>(object: &'a str, visit: impl FnMut(&str, &'a str)) -> Result<()> {
    struct Members<F>(F);

    impl<'a, F: FnMut(&str, &'a str)> Visitor<'a> for Members<F> {
        type Value = ();

        fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            f.write_str("an object")
        }

        fn visit_map<A: MapAccess<'a>>(mut self, mut map: A) -> Result<(), A::Error> {
            while let Some((key, value)) = map.next_entry::<&RawValue, &RawValue>()? {
                self.0(&unquote(key.get()), value.get());
            }
            Ok(())
        }
    }

    let mut parser = serde_json::Deserializer::from_str(object);
    parser.deserialize_map(Members(visit)).and_then(|()| parser.end()).map_err(not_json)
}
