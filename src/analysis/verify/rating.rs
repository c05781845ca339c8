//! A unit's own model at a rated point, with all that is uncertain of it.

use super::check::{Check, CheckedAt, Contributor, Reservation};
use super::observation::{Feature, SideFeature};
use super::unit_model::{ModelError, UnitModel};
use crate::analysis::design::work;
use crate::analysis::tested_unit::is_same_size;
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::keys::Task;
use crate::base::list::distinct;
use crate::base::stats::quadrature;
use crate::base::text::quoted;
use crate::physics::thermal::Side;
use crate::physics::thermal::tube::TRANSITION_END;
use crate::reduce::Cause;
use crate::results::{Detail, Finding, Flag, Note, Quantity, Values, Working};
use crate::rig::{RatedPoint, Rig, Setup};

/// The share of its uncertainty by which each error is moved.
const NUDGE: f64 = 1e-3;
const NAME: &str = "the unit's own model";

pub struct RatedResult {
    /// Its place among the rig's rated points.
    pub place: usize,
    pub values: Values,
    pub findings: Vec<Finding>,
    /// Each side's Reynolds number over the nearest that was tested, and so 1 within their range.
    pub reach: Vec<(Side, f64)>,
    /// Whether a side's Prandtl number lies well outside the tested ones.
    pub has_other_fluid: bool,
    reservations: Vec<Reservation>,
    /// The results with each error moved by a [`NUDGE`].
    moved: Vec<(Contributor, Values)>,
}

impl RatedResult {
    /// `means` are the channels of one of the unit's points, which may give its dimensions.
    pub fn new(rig: &Rig, model: &UnitModel, place: usize, means: &[f64]) -> Result<Self> {
        let point = &rig.rated[place];
        let setup_with = |shifts| point.case.setup_at(&rig.channels, means, shifts);
        let setup = setup_with(Vec::new())?;
        let rate = |setup: &Setup, error: Option<(&ModelError, f64)>, detail| {
            let exchanger = setup.exchanger.with_formulas(
                NAME,
                &model.formulas(error, 17),
                model.is_at_saturation(),
            )?;
            work(rig, &Setup { exchanger, ..setup.clone() }, Task::Rate, detail)
        };
        check_unit(point, &setup, model)?;
        let Working { values, findings, .. } =
            rate(&setup, None, Detail::Findings).map_err(|error| failure(point, error))?;
        let mut rated = Self {
            place,
            values,
            findings,
            reach: Vec::new(),
            has_other_fluid: false,
            reservations: model.reservations(),
            moved: Vec::new(),
        };
        rated.compare_with_test(rig, &setup, model)?;
        // A constant of the test is the same one here, unless the rated point gives its own.
        let constants = point.case.tolerances.iter().map(|tolerance| {
            let key = &tolerance.key;
            // An estimated property is that of whichever fluid the point gives.
            let has_own_fluid = key.rsplit_once('.').is_some_and(|(table, _)| {
                table.ends_with(".fluid") && point.gives(&format!("{table}.viscosity_40"))
            });
            Contributor::Error(Cause::Constant(if point.gives(key) || has_own_fluid {
                format!("rated.{}.{key}", point.name)
            } else {
                key.clone()
            }))
        });
        let constants: Vec<_> = constants.collect();
        let is_new = |constant: &&Contributor| {
            model.errors.iter().all(|error| error.contributor != **constant)
        };
        let pace = |side| Some(rated.values.or_nan(model.sides[side].as_ref()?.pace.result(rig)));
        let bendings: Vec<_> =
            Side::BOTH.into_iter().filter_map(|side| model.bending(side, pace(side)?)).collect();
        let of_model =
            model.errors.iter().chain(&bendings).map(|error| (&error.contributor, Some(error)));
        for (contributor, error) in
            of_model.chain(constants.iter().filter(is_new).map(|constant| (constant, None)))
        {
            let shifts: Vec<_> = constants
                .iter()
                .map(|constant| if constant == contributor { NUDGE } else { 0.0 })
                .collect();
            let moved = shifts.contains(&NUDGE).then(|| setup_with(shifts)).transpose()?;
            let found = rate(
                moved.as_ref().unwrap_or(&setup),
                error.map(|error| (error, NUDGE)),
                Detail::Values,
            );
            rated
                .moved
                .push((contributor.clone(), found.map_err(|error| failure(point, error))?.values));
        }
        Ok(rated)
    }

    /// Notes how far it lies from what was tested.
    fn compare_with_test(&mut self, rig: &Rig, setup: &Setup, model: &UnitModel) -> Result<()> {
        const FAR: f64 = 2.0;
        const SLOWER: f64 = 0.8;
        /// K.
        const OTHER_ZONES: f64 = 5.0;
        let value = |feature: Feature| self.values.or_nan(feature.result(rig));
        let beyond = |value: f64, [low, high]: [f64; 2]| value / value.clamp(low, high);
        for (side, tested) in
            Side::BOTH.into_iter().filter_map(|side| Some((side, model.sides[side].as_ref()?)))
        {
            let is_saturated = setup.streams[side].may_change_phase()
                && value(Feature::Of(side, SideFeature::Density)).is_nan();
            if is_saturated != tested.changes_phase {
                let [did, would] = [tested.changes_phase, is_saturated]
                    .map(|changes| if changes { "changes" } else { "keeps" });
                return Err(rig.rated[self.place].error(Error::input(format!("the {side} side {did} its phase in the test, and {would} it at this rated point"))
                    .help("check the rated `pressure` and `t_in`, or test the unit as it will be run")));
            }
            let ratio = beyond(value(tested.pace), tested.range);
            let may_be_laminar = match tested.has_published_film {
                _ if tested.changes_phase => false,
                true => {
                    setup.exchanger.network.faces[side].has_transition
                        && value(tested.pace) < TRANSITION_END
                }
                false => true,
            };
            if !(FAR.recip()..=FAR).contains(&ratio) {
                let what = match tested.pace {
                    Feature::Duty => "duty",
                    Feature::Of(_, SideFeature::Flow) => "flow",
                    _ => "Reynolds number",
                };
                Finding::add(&mut self.findings, Note::Untested { side, what, ratio });
            } else if ratio < SLOWER && may_be_laminar {
                self.reservations.push(Reservation::MayBeLaminar(side, ratio));
            }
            self.reach.push((side, ratio));
            // Without a geometry, every zone has the one U, which is right only for zones like the tested ones.
            let margins = [Quantity::Superheat, Quantity::Subcooling]
                .map(|margin| self.values.get(margin).unwrap_or(0.0));
            let is_unlike = margins
                .iter()
                .zip(tested.margins)
                .any(|(own, [low, high])| (own - own.clamp(low, high)).abs() > OTHER_ZONES);
            if tested.changes_phase
                && !tested.has_published_film
                && is_unlike
                && !model.is_at_saturation()
            {
                self.reservations.push(Reservation::OtherZones(side));
            }
            let prandtl = tested
                .prandtl
                .map(|range| beyond(value(Feature::Of(side, SideFeature::Prandtl)), range));
            self.has_other_fluid |=
                prandtl.is_some_and(|ratio| !(SLOWER..=SLOWER.recip()).contains(&ratio));
        }
        let is_wet = self.findings.iter().any(|finding| finding.flag == Flag::WetSurface);
        self.reservations.extend(
            (!model.surfaces[usize::from(is_wet)]).then_some(Reservation::OtherSurface { is_wet }),
        );
        // A published model's range matters little, since the test has corrected that model.
        let matters = |note: &&Note| {
            use Note::*;
            matches!(
                note,
                Untested { .. }
                    | MayCondense { .. }
                    | Boils { .. }
                    | BeyondProperties { .. }
                    | ShortOfVapour { .. }
                    | VariedCapacity { .. }
                    | OnAStep { .. }
                    | Frosts { .. }
            )
        };
        let notes = self.findings.iter().flat_map(|finding| &finding.notes);
        self.reservations.extend(notes.filter(matters).cloned().map(Reservation::Flagged));
        Ok(())
    }

    fn effects(&self, result: Quantity) -> impl Iterator<Item = (&Contributor, f64)> {
        self.changes(result)
            .filter(|(contributor, _)| !matches!(contributor, Contributor::Laminar(_)))
    }

    fn changes(&self, result: Quantity) -> impl Iterator<Item = (&Contributor, f64)> {
        self.moved.iter().map(move |(contributor, moved)| {
            (contributor, (moved.or_nan(result) - self.values.or_nan(result)) / NUDGE)
        })
    }

    pub fn u95(&self, result: Quantity) -> f64 {
        quadrature(self.effects(result).map(|(_, effect)| effect))
    }

    /// Against the rig's limit at this place.
    pub fn check(&self, rig: &Rig, limit: usize) -> Check {
        let result = rig.limits[limit].result;
        let (value, u95) = (self.values.or_nan(result), self.u95(result));
        let share = |contributor: &Contributor| {
            let own = self.effects(result).filter(|(own, _)| *own == contributor);
            (quadrature(own.map(|(_, effect)| effect)) / u95).powi(2)
        };
        let bears = |reservation: &&Reservation| match **reservation {
            Reservation::Scattered(side @ Some(_), _) => share(&Contributor::Scatter(side)) > 1e-9,
            _ => true,
        };
        let check = Check::new(rig, limit, CheckedAt::Rated(self.place), value, u95);
        let is_narrow = (u95..quadrature(self.changes(result).map(|(_, change)| change)))
            .contains(&check.margin);
        let laminar = self.reach.iter().filter(|(side, _)| {
            is_narrow
                && self
                    .changes(result)
                    .any(|(own, change)| *own == Contributor::Laminar(*side) && change != 0.0)
        });
        let mut reservations: Vec<_> = self.reservations.iter().filter(bears).cloned().collect();
        if reservations.is_empty() {
            reservations
                .extend(laminar.map(|&(side, ratio)| Reservation::MayBeLaminar(side, ratio)));
        }
        let mut check = check.reserved(reservations);
        if check.verdict.is_conditional() {
            check.budget = distinct(self.moved.iter().map(|(contributor, _)| contributor))
                .into_iter()
                .map(|own| (own.clone(), share(own)))
                .collect();
            check.budget.sort_by(|a, b| b.1.total_cmp(&a.1));
        }
        check
    }

    pub fn is_in_doubt(&self) -> bool {
        !self.reservations.is_empty()
    }

    /// Its reservations, and the notes of its other flags.
    pub fn remarks(&self) -> Vec<Reservation> {
        let notes = self
            .findings
            .iter()
            .flat_map(|finding| &finding.notes)
            .cloned()
            .map(Reservation::Flagged);
        distinct(self.reservations.iter().cloned().chain(notes))
    }
}

/// Refuses a rated point that the model cannot be carried to.
fn check_unit(point: &RatedPoint, setup: &Setup, model: &UnitModel) -> Result<()> {
    let refuse = |fault: String, help: &str| {
        Err(point.error(
            Error::input(format!("the rated point {} {fault}", quoted(&point.name))).help(help),
        ))
    };
    if !is_same_size(setup, &model.setup) {
        return refuse(
            "is of another exchanger than the one that was tested".into(),
            "a unit's own model holds for that unit alone. To design another, use `hxrig fit --as-model`, and then `hxrig rate`",
        );
    }
    for side in Side::BOTH {
        let (stream, only) = (
            &setup.streams[side],
            model.sides[side].as_ref().map(|tested| tested.only_fluid.as_ref()),
        );
        match only {
            _ if stream.has_fluid() != only.is_some() => {
                return refuse(
                    format!("has another kind of {side} side than the test"),
                    "rate a wall as a wall, and a stream as a stream",
                );
            }
            Some(Some(fluid)) if fluid != stream.fluid() => {
                return refuse(
                    format!(
                        "changes the {side} fluid, and the tested one has no viscosity or conductivity to go by"
                    ),
                    "rate the unit with the fluid that it was tested with, or give that fluid's `viscosity` and `conductivity`",
                );
            }
            Some(None) if !stream.may_change_phase() => {
                stream.require_transport("a rating with another fluid")?
            }
            _ => {}
        }
    }
    Ok(())
}

fn failure(point: &RatedPoint, error: Error) -> Error {
    match error.kind() {
        ErrorKind::Nothing => point.error(
            Error::nothing(format!(
                "the unit's own model gives no value at the rated point {}",
                point.title()
            ))
            .help("test the unit nearer those flows, and with that fluid"),
        ),
        _ => point.error(error),
    }
}
