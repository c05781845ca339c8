//! The rig file's JSON Schema, for editors.

use serde_json::{Map, Value, json};

use crate::base::keys::{Fallback, Form, Key};
use crate::base::list::distinct;
use crate::rig::top_level::RIG_FILE;

pub fn schema() -> Value {
    let mut schema =
        json!({ "$schema": "http://json-schema.org/draft-07/schema#", "title": "hxrig rig file" });
    schema.as_object_mut().into_iter().for_each(|head| head.extend(table(&RIG_FILE.keys())));
    schema
}

/// No key is required, since a file may be laid over another. Types that share a name share its entry.
fn table(keys: &[Key]) -> Map<String, Value> {
    let property = |key: &Key| {
        let alike = keys.iter().filter(|other| other.name == key.name);
        let mut schema = any_of(alike.flat_map(|other| forms(other.form)).collect());
        schema["description"] = match key.fallback {
            Fallback::None => key.help.into(),
            Fallback::Value(text) | Fallback::Described(text) => {
                format!("{}. Default: {text}", key.help).into()
            }
        };
        (key.name, schema)
    };
    let properties: Value = keys.iter().map(property).collect();
    let parts = [
        ("type", "object".into()),
        ("properties", properties),
        ("additionalProperties", false.into()),
    ];
    parts.into_iter().map(|(key, value)| (key.to_owned(), value)).collect()
}

fn forms(form: Form) -> Vec<Value> {
    match form {
        Form::Text => vec![json!({ "type": "string" })],
        Form::Number => vec![json!({ "type": "number" })],
        Form::Truth => vec![json!({ "type": "boolean" })],
        // The first lets an editor offer the words, and the second accepts them as the reader does.
        Form::Word(words) => {
            let any: Vec<_> = words().into_iter().map(in_any_case).collect();
            let pattern = format!(r"^\s*({})\s*$", any.join("|"));
            vec![json!({ "enum": words() }), json!({ "type": "string", "pattern": pattern })]
        }
        Form::Table(keys) => vec![table(&keys()).into()],
        Form::Named(each) => {
            vec![json!({ "type": "object", "additionalProperties": any_of(forms(*each)) })]
        }
        Form::List(item) => {
            let list = json!({ "type": "array", "items": any_of(forms(*item)) });
            forms(*item).into_iter().chain([list]).collect()
        }
        Form::Either(all) => all.iter().copied().flat_map(forms).collect(),
    }
}

fn any_of(all: Vec<Value>) -> Value {
    match &distinct(all)[..] {
        [only] => only.clone(),
        several => json!({ "anyOf": several }),
    }
}

/// A schema's patterns have no flag for it.
fn in_any_case(word: &str) -> String {
    let either = |c: char| match c.is_ascii_alphabetic() {
        true => format!("[{}{}]", c.to_ascii_lowercase(), c.to_ascii_uppercase()),
        false => c.into(),
    };
    word.chars().map(either).collect()
}
