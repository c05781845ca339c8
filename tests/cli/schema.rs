//! The rig file's JSON Schema.

use serde_json::Value;

use crate::support::*;

/// Whether `value` suits `schema`, of which only the words that hxrig writes are known.
fn suits(value: &Value, schema: &Value) -> bool {
    let entry = |(key, value): (&String, &Value)| {
        suits(value, schema["properties"].get(key).unwrap_or(&schema["additionalProperties"]))
    };
    let has_type = match schema["type"].as_str() {
        None => *schema != false,
        Some("string") => value.is_string(),
        Some("number") => value.is_number(),
        Some("boolean") => value.is_boolean(),
        Some("array") => value
            .as_array()
            .is_some_and(|items| items.iter().all(|item| suits(item, &schema["items"]))),
        Some(_) => value.as_object().is_some_and(|table| table.iter().all(entry)),
    };
    has_type
        && schema["pattern"].as_str().is_none_or(|pattern| {
            regex_lite::Regex::new(pattern).unwrap().is_match(value.as_str().unwrap())
        })
        && schema["enum"].as_array().is_none_or(|words| words.contains(value))
        && schema["anyOf"]
            .as_array()
            .is_none_or(|forms| forms.iter().any(|form| suits(value, form)))
}

#[test]
fn the_schema_accepts_every_example_and_refuses_a_slip() {
    let schema = hxrig(&["schema"]).json();
    let accepts = |text: &str| {
        suits(&serde_json::to_value(text.parse::<toml::Table>().unwrap()).unwrap(), &schema)
    };
    let mut stored = files(&project("tests/fixtures"), "toml");
    stored.retain(|path| !["campaign.toml", "cal.toml"].iter().any(|name| path.ends_with(name)));
    for path in files(&project("rig-configs"), "toml").into_iter().chain(stored) {
        assert!(accepts(&read(&path)), "{}", path.display());
    }
    let pages = files(&project("docs"), "md").into_iter().map(read).collect::<String>();
    for example in pages.split("```toml\n").skip(1).filter_map(|block| block.split("```").next()) {
        let is_of_a_rig = example.trim_start().starts_with('[') && !example.starts_with("[[note]]");
        assert!(!is_of_a_rig || accepts(example), "{example}");
    }
    for sound in [
        "hot.fluid.table = 'oil.csv'",
        "exchanger.tubes = 'N'",
        "exchanger.model = 'mine'",
        "channels.a.steady = false",
        "serial = [{ baud = 9600 }]",
        "hot.t_in = ['a', 'b']",
        "exchanger.arrangement = 'Counterflow'",
        "outputs.a.read_back = true",
    ] {
        assert!(accepts(sound), "{sound}");
    }
    for slip in [
        "hott = {}",
        "hot.flwo = 'm'",
        "channels.a.unti = 'K'",
        "exchanger.type = 'plates'",
        "exchanger.arrangement = 'counterflows'",
        "exchanger.tube_dia = '1 mm'",
        "cold.nozzles.throat = '1 mm'",
        "cold.passage.lenght = '1 m'",
        "results.a.formual = 'q'",
        "cases.a.exchanger.arangement = 'parallel'",
        "serial = [{ buad = 9600 }]",
        "steady.cycles = 'yes'",
        "models.a.nusselt = '1'",
        "simulation.faults = [{ knid = 'open' }]",
    ] {
        assert!(!accepts(slip), "{slip}");
    }
    assert_says(
        schema
            .pointer("/properties/accept/properties/balance/description")
            .unwrap()
            .as_str()
            .unwrap(),
        &["imbalance"],
    );
}
