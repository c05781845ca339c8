//! The `[exchanger]` table.

use std::sync::Arc;

use super::body::{ModelChoice, TypeEntry, shell_count};
use super::own_model::OwnModel;
use super::{Exchanger, double_pipe, fin_tube, generic, helical_coil, plate, shell_and_tube};
use crate::base::error::Result;
use crate::base::keys::Table;
use crate::base::text::quoted;
use crate::physics::thermal::{Arrangement, Side, Sides};
use crate::stream::Stream;

pub(super) const TYPES: &[TypeEntry] = &[
    generic::TYPE,
    fin_tube::TYPE,
    double_pipe::TYPE,
    shell_and_tube::TYPE,
    helical_coil::TYPE,
    plate::TYPE,
];

impl Exchanger {
    /// `models` is the rig file's table of the user's own correlations.
    pub fn read(table: &Table, models: &Table, streams: &Sides<Stream>) -> Result<Self> {
        let named = table.require("type")?;
        let entry =
            named.choice(&TYPES.iter().map(|entry| (entry.name, entry)).collect::<Vec<_>>())?;
        let own_models = OwnModel::read_all(models)?;
        let choice = read_choice(table, entry, models, &own_models)?;
        let body = (entry.read)(table, streams, &choice)?;
        let check = |own: &OwnModel| own.check_applies(entry.name, &body.modelled_results());
        choice.own.as_deref().map(check).transpose()?;
        let own_models =
            own_models.iter().filter(|own| check(own).is_ok()).map(|own| own.model).collect();
        // Against a stream at one temperature, every arrangement is the same.
        let immaterial = Side::BOTH
            .iter()
            .any(|&side| streams[side].is_isothermal())
            .then_some(Arrangement::Counterflow);
        let arrangement =
            read_arrangement(table)?.or(body.arrangement()).or(immaterial).ok_or_else(|| {
                table
                    .lacks(&["arrangement"])
                    .help("say how the streams meet, as in arrangement = \"counterflow\"")
            })?;
        for side in Side::BOTH.into_iter().filter(|_| body.needs_transport()) {
            streams[side].require_transport(&format!("a {} exchanger", entry.name))?;
        }
        Ok(Self {
            kind: entry.name,
            arrangement,
            body,
            own_models,
            is_provisional: table.is_provisional(),
            place: named.place().clone(),
        })
    }
}

fn read_choice<'a>(
    table: &Table<'a>,
    entry: &TypeEntry,
    models: &Table<'a>,
    own_models: &[Arc<OwnModel>],
) -> Result<ModelChoice<'a>> {
    let mut choices: Vec<_> = (entry.models)().iter().map(|model| (model.name, None)).collect();
    for own in own_models {
        let name = own.model.name;
        if choices.iter().any(|(taken, _)| taken.eq_ignore_ascii_case(name)) {
            return Err(models
                .error_at(name, format!("there is already a model named {}", quoted(name)))
                .help("give your own model another name"));
        }
        choices.push((name, Some(own.clone())));
    }
    Ok(match table.optional("model", |field| field.choice(&choices))?.flatten() {
        Some(own) => {
            ModelChoice { published: models.table(own.model.name)?.get("base"), own: Some(own) }
        }
        None => ModelChoice { published: table.get("model"), own: None },
    })
}

fn read_arrangement(table: &Table) -> Result<Option<Arrangement>> {
    let choices = [
        ("counterflow", Arrangement::Counterflow),
        ("parallel", Arrangement::Parallel),
        ("shell-and-tube", Arrangement::Shells(shell_count(table)?)),
        ("crossflow", Arrangement::Crossflow),
        ("crossflow-hot-mixed", Arrangement::CrossflowOneMixed(Side::Hot)),
        ("crossflow-cold-mixed", Arrangement::CrossflowOneMixed(Side::Cold)),
        ("crossflow-mixed", Arrangement::CrossflowBothMixed),
    ];
    table.optional("arrangement", |field| field.choice(&choices))
}
