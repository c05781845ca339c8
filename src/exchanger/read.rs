//! The `[exchanger]` table.

use std::borrow::Cow;
use std::sync::Arc;

use super::body::{Construction, TypeContext, TypeEntry};
use super::contact::{DIFFERENCES, WallContact};
use super::expression::Expression;
use super::geometry::{DERIVED, Geometry};
use super::headlines::OF_THE_TUBE;
use super::network::Network;
use super::own_model::{self, OwnModel};
use super::sources::{FilmKeys, FilmSources, side_key, tube_key};
use super::two_phase::{self, TwoPhaseModels, TwoPhaseSide};
use super::{
    Exchanger, NamedModel, double_pipe, fin_tube, flat_tube, generic, helical_coil, moisture,
    plate, shell_and_tube, tube,
};
use crate::base::error::{Error, Result};
use crate::base::formula::{Formula, Mistake};
use crate::base::keys::{Document, Field, Form, Key, KeyContext, Table, Task, keys};
use crate::base::text::quoted;
use crate::physics::thermal::model::Model;
use crate::physics::thermal::{Arrangement, Side, Sides};
use crate::results::Quantity;
use crate::stream::{SideKind, Stream, WaterTransfer};

pub const TYPES: &[TypeEntry] = &[
    generic::TYPE,
    fin_tube::TYPE,
    flat_tube::TYPE,
    double_pipe::TYPE,
    shell_and_tube::TYPE,
    helical_coil::TYPE,
    plate::TYPE,
];

const ARRANGEMENTS: [(&str, Arrangement); 7] = [
    ("counterflow", Arrangement::Counterflow),
    ("parallel", Arrangement::Parallel),
    ("shell-and-tube", Arrangement::Shells(1)),
    ("crossflow", Arrangement::Crossflow),
    ("crossflow-hot-mixed", Arrangement::CrossflowOneMixed(Side::Hot)),
    ("crossflow-cold-mixed", Arrangement::CrossflowOneMixed(Side::Cold)),
    ("crossflow-mixed", Arrangement::CrossflowBothMixed),
];

keys! { pub mod key in "exchanger":
    TYPE "type": Word(|| TYPES.iter().map(|entry| entry.name).collect()).key().or("generic") =>
        "`generic`, `fin-tube`, `flat-tube`, `double-pipe`, `shell-and-tube`, `helical-coil` or `plate`";
    ARRANGEMENT "arrangement": Word(|| words(&ARRANGEMENTS)) =>
        "`counterflow`, `parallel`, `shell-and-tube`, `crossflow` (both unmixed), `crossflow-hot-mixed`, `crossflow-cold-mixed` or `crossflow-mixed`";
    MOISTURE "moisture": Word(|| words(&crate::stream::WaterTransfer::ALL)).key().or("condenses") =>
        "what [the air's water](whole-rigs.md#moisture) does: it `condenses`, `crosses` (a membrane or a wheel) or `evaporates` (a tower or a pad)";
    SHELLS "shells": AMOUNT.or("1") => "the number of equal shells in series";
    DIFFERENCE "difference": Word(|| words(&DIFFERENCES)) =>
        "with a `wall`, the [temperature difference](methods.md#walls-and-passages) that UA is based on: `mean` (the default with `power`), `log-mean` (the default without) or `inlet` (the default if no outlet is measured or found)";
    MODEL "model": Either(&[Word(|| TYPES.iter().flat_map(|entry| (entry.models)()).map(|model| model.name).collect()), Text]) =>
        "one of this type's [models](models.md), of which the first is the default; or [your own](models.md#your-own-correlation) from `[models]`";
}

/// Those of every type.
pub fn exchanger_keys() -> Vec<Key> {
    TYPES.iter().flat_map(keys_of).collect()
}

/// Whether some type of exchanger has a number of this name.
pub fn is_dimension(name: &str) -> bool {
    let is_number = |key: &Key| !matches!(key.form, Form::Word(_)) && key.name != key::MODEL.name;
    let is_result = Quantity::named(name).is_some();
    DERIVED.contains(&name)
        || !is_result && exchanger_keys().iter().any(|key| key.name == name && is_number(key))
}

/// A formula in the names that a model may use.
pub fn in_model_names(text: &str) -> Result<Expression, Mistake> {
    own_model::model_expression(Formula::parse(text)?, is_dimension)
}

fn keys_of(entry: &TypeEntry) -> Vec<Key> {
    match entry.films.has_tubes() {
        true => [key::ALL, tube::key::ALL, tube_key::ALL, two_phase::key::ALL, entry.keys].concat(),
        false => [key::ALL, entry.keys, side_key::ALL, two_phase::key::ALL].concat(),
    }
}

impl Exchanger {
    /// Whether `task` works out a stream's groups in its own `passage`. A plate's channels have the same names.
    pub fn uses_passages(&self, task: Task) -> bool {
        let keys = self.network.films.keys;
        keys == FilmKeys::Passages || keys.has_tubes() && task.measures()
    }

    /// As the rig file would give it, if it can.
    pub fn arrangement_name(&self) -> Cow<'static, str> {
        let own = if let Arrangement::Shells(_) = self.arrangement {
            Arrangement::Shells(1)
        } else {
            self.arrangement
        };
        let named = ARRANGEMENTS.iter().find(|(_, arrangement)| *arrangement == own);
        named.map_or_else(|| own.to_string().into(), |(name, _)| (*name).into())
    }

    /// The same, predicted by these `formulas` of the whole unit alone.
    pub fn with_formulas(
        &self,
        name: &str,
        formulas: &[(Quantity, String)],
        is_at_saturation: bool,
    ) -> Result<Self> {
        let line =
            |(result, text): &(Quantity, String)| format!("own.{} = \"{text}\"\n", result.name());
        let (document, context) = (
            Document::parse(name, &formulas.iter().map(line).collect::<String>())?,
            KeyContext::default(),
        );
        let mut own = OwnModel::read(&document.root(&context).require("own")?, is_dimension)?;
        (own.name, own.has_base, own.is_at_saturation) = (name.into(), false, is_at_saturation);
        let mut changed = Self { model: Ok(NamedModel::own(&own)), ..self.clone() };
        changed.network.films.own = Some(Arc::new(own));
        Ok(changed)
    }

    /// `models` is the rig file's table of the user's own correlations.
    pub fn read(table: &Table, models: &Table, streams: &Sides<Stream>) -> Result<Self> {
        let entries: Vec<_> = TYPES.iter().map(|entry| (entry.name, entry)).collect();
        let (entry, place) =
            table.read(key::TYPE, |field| Ok((field.choice(&entries)?, field.place().clone())))?;
        let transfer = read_transfer(table)?;
        moisture::check(table, key::MOISTURE, transfer, streams)?;
        let own_models = OwnModel::read_all(models, is_dimension)?;
        let (published, own) = read_choice(table, entry, models, &own_models)?;
        table.only(&keys_of(entry))?;
        let shells = table.read(key::SHELLS, |field| field.whole(1..=100))?;
        let stated = table.optional(key::ARRANGEMENT, |field| field.choice(&ARRANGEMENTS))?;
        let stated = stated.map(|stated| {
            if stated == Arrangement::Shells(1) { Arrangement::Shells(shells) } else { stated }
        });
        let films = FilmSources::read(table, entry.films, streams, own)?;
        let is_arranged = stated.is_some();
        let context = TypeContext { streams, films: &films, published, is_arranged, shells };
        let construction = (entry.read)(table, &context)?;
        let finds_tube = entry.films.has_tubes() && films.known != Some(films.first);
        let geometry =
            Geometry::new(construction.body.clone(), table.numbers(), construction.size_key);
        let mut network = Network::new(construction.body.clone(), films, geometry);
        network.films.two_phase = read_two_phase(table, &network, streams)?;
        let modelled = modelled_results(&construction, &network, streams);
        let is_known = !table.is_provisional() && construction.missing_size.is_none();
        let check = |own: &OwnModel| {
            own.check_applies(entry.name, &modelled, |name| {
                !is_known || network.geometry.get(name).is_some()
            })
        };
        network.films.own.as_deref().map(check).transpose()?;
        let own_models = own_models
            .iter()
            .filter(|own| check(own).is_ok() && own.misfit(network.area()).is_none())
            .map(|own| NamedModel::own(own));
        let published = published_models(entry, &construction, models)?;
        let models = published.into_iter().map(Into::into).chain(own_models).collect();
        let arrangement =
            settled_arrangement(table, stated.or(construction.arrangement), transfer, streams)?;
        for side in Side::BOTH.into_iter().filter(|_| entry.films != FilmKeys::Passages) {
            streams[side].require_transport(&format!("a {} exchanger", entry.name))?;
        }
        let has_shells = construction.has_shells || matches!(arrangement, Arrangement::Shells(_));
        table.idle_if(|_| !has_shells, &[key::SHELLS]);
        // A comparison tries every model that applies.
        table.idle_if(|task| task == Task::Compare, &[key::MODEL]);
        let contact = WallContact::read(table, key::DIFFERENCE, streams)?;
        network.arrangement = contact.is_none().then_some(arrangement);
        let exchanger = Self {
            kind: entry.name,
            transfer,
            arrangement,
            model: model_in_use(&construction, &network, streams).map_err(|error| error.at(&place)),
            models,
            contact,
            network,
            missing_size: construction.missing_size.map(|error| error.at(&place)),
            has_geometry: construction.has_geometry,
            results: construction.results,
            headlines: if finds_tube { &OF_THE_TUBE } else { construction.headlines },
            is_provisional: table.is_provisional(),
            is_arranged: !table.awaits(&key::SHELLS)
                && (stated.is_some() || !entry.arranged_by.iter().any(|key| table.awaits(key))),
        };
        Ok(match exchanger.require_dry_relations() {
            Ok(()) => exchanger,
            Err(error) => Self { model: Err(error.at(&place)), models: Vec::new(), ..exchanger },
        })
    }
}

fn read_two_phase(
    table: &Table,
    network: &Network,
    streams: &Sides<Stream>,
) -> Result<TwoPhaseModels> {
    let films = &network.films;
    let sides = Sides::new(|side| TwoPhaseSide {
        stream: &streams[side],
        surface: network.surfaces[side].two_phase(),
        has_given_film: films.given[side].is_some(),
        is_known: films.known == Some(side),
        is_sought: films.known == Some(side.other()),
    });
    TwoPhaseModels::read(table, &sides)
}

/// From an `[exchanger]` table.
pub fn read_transfer(table: &Table) -> Result<WaterTransfer> {
    table.read(key::MOISTURE, |field| field.choice(&WaterTransfer::ALL))
}

/// The arrangement that is `known` from the rig file, or else counterflow where that will do.
fn settled_arrangement(
    table: &Table,
    known: Option<Arrangement>,
    transfer: WaterTransfer,
    streams: &Sides<Stream>,
) -> Result<Arrangement> {
    let is_level = |side, task: Task| {
        streams[side].outline.kind != SideKind::OnePhase
            && !(streams[side].has_ends()
                && (task != Task::Rate || streams[side].inputs.is_metered())
                || streams[side].has_phases_to_find())
    };
    table.idle_if(
        |task| is_level(Side::Hot, task) || is_level(Side::Cold, task),
        &[key::ARRANGEMENT],
    );
    table.caution_if(
        |task| task.measures() && known.is_none() && moisture::is_tower(streams),
        || {
            "`exchanger.arrangement` is not given, so the tower is taken to be in counterflow."
                .into()
        },
    );
    // Against a stream at one temperature, every arrangement is the same.
    let is_immaterial = transfer == WaterTransfer::Evaporates
        || Side::BOTH.iter().any(|&side| streams[side].outline.kind != SideKind::OnePhase);
    known.or(is_immaterial.then_some(Arrangement::Counterflow)).ok_or_else(|| {
        table
            .lacks(&[key::ARRANGEMENT])
            .help("say how the streams meet, as in arrangement = \"counterflow\"")
    })
}

/// The key that names a published model, and any model of the user's own that is laid over it.
fn read_choice<'a>(
    table: &Table<'a>,
    entry: &TypeEntry,
    models: &Table<'a>,
    own_models: &[Arc<OwnModel>],
) -> Result<(Option<Field<'a>>, Option<Arc<OwnModel>>)> {
    let mut choices: Vec<_> = (entry.models)().iter().map(|model| (model.name, None)).collect();
    for own in own_models {
        let name = own.name.as_str();
        // The name of a published model is refused later, and only if that model applies.
        choices.retain(|(taken, own)| Option::is_some(own) || !taken.eq_ignore_ascii_case(name));
        if choices.iter().any(|(taken, _)| taken.eq_ignore_ascii_case(name)) {
            return Err(name_is_taken(models, name));
        }
        choices.push((name, Some(own.clone())));
    }
    Ok(match table.optional(key::MODEL, |field| field.choice(&choices))?.flatten() {
        Some(own) => (models.table(&own.name)?.get(own_model::key::BASE), Some(own)),
        None => (table.get(key::MODEL), None),
    })
}

fn name_is_taken(models: &Table, name: &str) -> Error {
    models
        .error_at(name, format!("there is already a model named {}", quoted(name)))
        .help("give your own model another name")
}

/// The published models that apply. None of the user's own may have the name of one.
fn published_models(
    entry: &TypeEntry,
    construction: &Construction,
    models: &Table,
) -> Result<Vec<&'static Model>> {
    let published = construction.models.clone().unwrap_or_else(entry.models);
    let is_taken =
        |name: &&str| published.iter().any(|model| model.name.eq_ignore_ascii_case(name));
    match models.fields().map(|field| field.key()).find(is_taken) {
        Some(name) => Err(name_is_taken(models, name)),
        None => Ok(published),
    }
}

/// The results that the user's own model may give, or be written in.
fn modelled_results(
    construction: &Construction,
    network: &Network,
    streams: &Sides<Stream>,
) -> Vec<Quantity> {
    let has_passage = |side: &Side| {
        network.films.keys == FilmKeys::Passages
            && streams[*side].passage().is_some_and(|passage| passage.has_diameter)
    };
    let scopes = Side::BOTH.into_iter().filter(has_passage).map(|side| network.faces[side].scope);
    let of_passages =
        scopes.flat_map(|scope| scope.groups().chain(scope.correlated()).chain([scope.velocity]));
    construction.results.iter().copied().chain(of_passages).collect()
}

/// Or else what the rig file lacks for one.
fn model_in_use(
    construction: &Construction,
    network: &Network,
    streams: &Sides<Stream>,
) -> Result<NamedModel> {
    let (films, by_films) = (&network.films, network.body.given_ua().is_none());
    films.own.iter().try_for_each(|own| own.check_area(network.area()))?;
    if let Some(own) = network.unit_model() {
        return Ok(NamedModel::own(own));
    }
    for side in [films.first, films.first.other()].into_iter().filter(|_| by_films) {
        films.require_film(&streams[side], network.faces[side].scope)?;
    }
    match (&films.own, &construction.model) {
        (Some(own), published) if by_films || published.is_ok() => Ok(NamedModel::own(own)),
        (_, published) => published.clone().map(Into::into),
    }
}
