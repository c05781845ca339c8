//! The rig file's JSON Schema, for editors.

mod explore;

use explore::{ANY, KeyShape, explore};
use serde_json::{Map, Value, json};

use super::template;
use crate::base::keys::Asked;

/// The page that describes each top-level table's keys; the first has all the rest.
const MANUAL: [(&str, &str); 7] = [
    ("", include_str!("../../../docs/rig-file.md")),
    ("steady", include_str!("../../../docs/steadiness.md")),
    ("log", include_str!("../../../docs/logs.md")),
    ("serial", include_str!("../../../docs/serial.md")),
    ("outputs", include_str!("../../../docs/plans.md")),
    ("plan", include_str!("../../../docs/plans.md")),
    ("simulation", include_str!("../../../docs/simulator.md")),
];

/// Tables that no example has, and whose readers stop at a stand-in before they have asked for every key.
const MORE_TABLES: &str = "
log.label = 'mode'
cases.one = {}
[channels]
t = { unit = 'degC' }
[hot]
fluid = { table = [{ temperature = '0 degC', heat_capacity = '1 J/(kg K)' }, { temperature = '9 degC', heat_capacity = '1 J/(kg K)' }] }
[cold]
fluid = { base = 'water', particles = 'CuO', fraction = '1 %' }
[exchanger]
type = 'generic'
arrangement = 'parallel'
[simulation]
faults = [{ kind = 'offset', channel = 't', size = '1 K' }]
sensors.t = {}
";

pub fn schema() -> Value {
    let examples = template::names().into_iter().filter_map(|name| template::template(name).ok());
    let root = explore(examples.chain([MORE_TABLES.into()]).filter_map(|text| text.parse().ok()));
    let mut schema = Map::from_iter([
        ("$schema".into(), "http://json-schema.org/draft-07/schema#".into()),
        ("title".into(), "hxrig rig file".into()),
    ]);
    schema.extend(table(&root, &[]));
    schema.into()
}

/// No key is required, since a file may be laid over another.
fn table(shape: &KeyShape, path: &[&str]) -> Map<String, Value> {
    let below = |key: &str| match (path, shape.below.get(key)) {
        (["cases", _], _) => json!({ "$ref": format!("#/properties/{key}") }),
        (_, Some(below)) => value(below, &[path, &[key]].concat()),
        (_, None) => value(&KeyShape::default(), &[path, &[key]].concat()),
    };
    let properties: Map<_, _> = shape.keys.iter().map(|key| (key.clone(), below(key))).collect();
    let others = if shape.keys.is_empty() { below(ANY) } else { false.into() };
    let parts = [
        ("type", "object".into()),
        ("properties", properties.into()),
        ("additionalProperties", others),
    ];
    parts.into_iter().map(|(key, value)| (key.to_owned(), value)).collect()
}

fn value(shape: &KeyShape, path: &[&str]) -> Value {
    let choices: Vec<_> = shape
        .asked
        .iter()
        .filter_map(|asked| if let Asked::Choice(words) = asked { Some(words) } else { None })
        .collect();
    let mut words: Vec<_> = choices.iter().copied().flatten().collect();
    words.sort();
    words.dedup();
    // Where the choices depend on other keys, the file may add its own, as it does to the models.
    let is_text = shape.was_asked(&Asked::Text) || choices.len() > 1;
    let mut forms: Vec<_> = [
        (!words.is_empty()).then(|| json!({ "enum": words })),
        is_text.then(|| json!({ "type": "string" })),
        shape.was_asked(&Asked::Number).then(|| json!({ "type": "number" })),
        shape.was_asked(&Asked::Boolean).then(|| json!({ "type": "boolean" })),
        shape.was_asked(&Asked::Table).then(|| table(shape, path).into()),
    ]
    .into_iter()
    .flatten()
    .collect();
    if shape.was_asked(&Asked::List) && !forms.is_empty() {
        forms.push(json!({ "type": "array", "items": { "anyOf": forms } }));
    }
    let mut schema = match forms.len() {
        0 => json!({}),
        1 => forms.remove(0),
        _ => json!({ "anyOf": forms }),
    };
    if let Some(meaning) = meaning(path) {
        schema["description"] = meaning.into();
    }
    schema
}

/// What the manual's table says of a key: in the section on its own table, or else anywhere on the page.
fn meaning(path: &[&str]) -> Option<String> {
    let (key, tables) = path.split_last()?;
    let (_, page) =
        MANUAL.iter().find(|(table, _)| tables.first() == Some(table)).unwrap_or(&MANUAL[0]);
    let table = tables.iter().rev().find(|&&table| table != ANY).unwrap_or(&"Top level");
    let row = |line: &str| {
        let mut cells = line.strip_prefix("| ")?.split(" |");
        let is_its = cells.next()?.contains(&format!("`{key}`"));
        Some(cells.next()?.trim().to_owned()).filter(|meaning| is_its && !meaning.is_empty())
    };
    let own = page
        .split("\n#")
        .filter(|section| section.lines().next().is_some_and(|heading| heading.contains(table)));
    own.chain([*page]).flat_map(str::lines).find_map(row)
}
