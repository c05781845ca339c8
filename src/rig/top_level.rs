//! The keys at the top of a rig file, and through them all the rest.

use super::{accept, simulation, test_record};
use crate::base::keys::{Form, Key, keys};
use crate::instrument::{config, output};
use crate::{channel, exchanger, log, plan, steady, stream};

/// A whole rig file.
pub const RIG_FILE: Form = Form::Table(|| [key::ALL, table::ALL].concat());

/// Those that a case may change, which are those of a setup.
pub const CHANGEABLE: Form = Form::Table(|| {
    use key::*;
    use table::*;
    vec![HOT, COLD, EXCHANGER, ACCEPT, PARTS, AMBIENT_PRESSURE, AMBIENT_TEMPERATURE]
});

/// Whether a rig file, or a table that is laid over one, describes an exchanger at its top level.
pub(super) fn has_top_level(root: &crate::base::keys::Table) -> bool {
    [table::HOT, table::COLD, table::EXCHANGER].iter().any(|key| root.has(key))
}

/// Those of one exchanger, at the top of the file or in `[parts.NAME]`.
pub fn part_keys() -> Vec<Key> {
    vec![table::HOT, table::COLD, table::EXCHANGER, table::ACCEPT]
}

keys! { pub mod key in "top":
    FORMAT "format": NUMBER.otherwise("1") => "the file format's version";
    NAME "name": TEXT.otherwise("the file's name") => "the title of results";
    EXTENDS "extends": TEXT =>
        "another rig file to start from; this file's keys replace its keys. The path is relative to this file";
    CALIBRATION "calibration": List(&Either(&[Text, Table(|| channel::calibration_file::key::ALL.into())])) =>
        "a file that [`hxrig calibrate`](calibration.md) has written, or a list of them, in which a later one wins. The path is relative to this file";
    AMBIENT_PRESSURE "ambient_pressure": AMOUNTS.otherwise("1 atm") =>
        "the room's pressure, as a constant or a channel. It is added to a `pressure` in a gauge unit, and never to a `dp`";
    AMBIENT_TEMPERATURE "ambient_temperature": AMOUNTS.otherwise("25 °C") =>
        "the room's temperature, as a constant or a channel. It is used for heat loss and for exergy";
}

keys! { pub mod table in "":
    CHANNELS "channels": Named(&Table(channel::channel_keys)) => "the sensors, each under its name";
    HOT "hot" COLD "cold": Table(stream::stream_keys) => "one side of the exchanger: a stream or a wall";
    EXCHANGER "exchanger": Table(exchanger::exchanger_keys) => "how the sides meet, and the geometry";
    PARTS "parts": Named(&Table(part_keys)) => "further exchangers, each under its name";
    MODELS "models": Named(&Table(exchanger::model_keys)) => "your own correlations, each under its name";
    RESULTS "results": Named(&Table(|| result_key::ALL.into())) => "your own results, each under its name";
    CASES "cases": Named(&CHANGEABLE) => "keys that apply only to the points with one label";
    RATED "rated": Named(&Table(rated_keys)) => "the conditions of a data sheet, each under its name";
    LIMITS "limits": List(&Table(|| limit_key::ALL.into())) => "what the results must be";
    TEST "test": Table(|| test_record::key::ALL.into()) => "who tested what, where and when";
    STEADY "steady": Table(|| steady::key::ALL.into()) => "when the rig counts as steady";
    ACCEPT "accept": Table(|| accept::key::ALL.into()) => "what a point must meet";
    LOG "log": Table(|| log::key::ALL.into()) => "how the logs are read";
    SERIAL "serial": List(&Table(config::instrument_keys)) => "the instruments";
    OUTPUTS "outputs": Named(&Table(output::output_keys)) => "what a plan may set, each under its name";
    PLAN "plan": Table(|| plan::key::ALL.into()) => "the steps of a test";
    SIMULATION "simulation": Table(|| simulation::key::ALL.into()) => "how the simulated rig behaves";
}

keys! { pub mod rated_key in "":
    GRID "grid": Named(&Either(&[Form::AMOUNTS, Named(&Form::AMOUNTS)])) =>
        "a list of values for each dotted key; every combination is a point, and the last key varies fastest";
}

/// Those of a `[rated.NAME]` table.
pub fn rated_keys() -> Vec<Key> {
    [&CHANGEABLE.keys(), rated_key::ALL].concat()
}

keys! { pub mod limit_key in "limits":
    RESULT "result": TEXT => "a [result](results.md), one of your own, a channel, or [another name](formulas.md#names)";
    MIN "min" MAX "max": AMOUNT => "one or both, with a unit";
    AT "at": TEXT.gives("points") => "the name of a rated point, or of a map";
    WHERE "where": TEXT.gives("points").otherwise("every accepted point") =>
        "in place of `at`: a [condition](formulas.md#conditions) that chooses measured points";
}

keys! { pub mod result_key in "":
    FORMULA "formula": TEXT => "in results, channels and [other names](formulas.md#names)";
    UNIT "unit": TEXT => "a label for the result";
}
