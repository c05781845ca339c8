//! The outlets of a given exchanger, from its inlets.

use super::conductance::{Conductance, Modelling, Performance};
use super::contact::WallContact;
use super::performance::keep_ua;
use super::zones::ZonedRating;
use super::{Exchanger, profiles};
use crate::physics::solve::rising_root;
use crate::physics::thermal::{Arrangement, Side, Sides};
use crate::results::{Note, Quantity as Q, StreamScope, Worksheet};
use crate::stream::{Flows, Inlet, SideState, Supply, WaterTransfer};

/// An exchanger at one operating point, by its model.
#[derive(Clone, Copy, Debug)]
pub struct Rating<'a> {
    pub flows: Flows<'a>,
    pub duty: f64,
    pub performance: Performance,
    pub conductance: Conductance,
}

impl Exchanger {
    /// By the exchanger's model; none if that gives no value, or no heat can flow.
    pub fn rate<'a>(
        &self,
        supplies: &Sides<Supply<'a>>,
        sheet: &mut Worksheet,
    ) -> Option<Rating<'a>> {
        self.rate_times(supplies, 1.0, sheet)
    }

    /// The same with both films multiplied by `factor`.
    pub fn rate_times<'a>(
        &self,
        supplies: &Sides<Supply<'a>>,
        factor: f64,
        sheet: &mut Worksheet,
    ) -> Option<Rating<'a>> {
        let modelling = Modelling { factors: Sides::new(|_| factor), ..Modelling::AS_IT_IS };
        let is_on_t_sat = self.network.unit_model().is_some_and(|own| own.is_at_saturation);
        let supplies = match self.has_one_zone(supplies, modelling) {
            true => Sides::new(|side| Supply::Plain(supplies[side].inlet())),
            false => {
                Sides::new(
                    |side| if is_on_t_sat { supplies[side].levelled() } else { supplies[side] },
                )
            }
        };
        if [supplies.hot, supplies.cold].iter().any(
            |supply| matches!(supply, Supply::Plain(inlet) if inlet.state == SideState::Curved),
        ) {
            return None;
        }
        let rating = match self.contact {
            Some(contact) => self.rate_at_wall(contact, &supplies, modelling, sheet),
            None if supplies.hot.path().or(supplies.cold.path()).is_some() => {
                self.rate_by_zones(&supplies, modelling, sheet)
            }
            None => {
                self.rate_as_one_zone(&Sides::new(|side| supplies[side].inlet()), modelling, sheet)
            }
        }?;
        keep_ua(rating.performance.ua, sheet);
        let is_wet = rating.flows.hot.is_wet();
        sheet.result(
            Q::U,
            "u_fouled",
            if is_wet { f64::NAN } else { rating.conductance.fouled / rating.conductance.area },
        );
        Some(rating)
    }

    /// Whether one film and one capacity rate serve each side. A refrigerant must be tried, to see if it keeps its phase.
    fn has_one_zone(&self, supplies: &Sides<Supply>, modelling: Modelling) -> bool {
        let may_be_plain = |side: Side| match supplies[side] {
            Supply::Plain(_) => true,
            Supply::Followed(..) => supplies[side].inlet().has_capacity(),
            Supply::Held(_, path) => {
                path.is_flat
                    && (!self.network.correlates(side) || self.network.body.given_ua().is_some())
            }
        };
        let followed: Vec<_> =
            Side::BOTH.into_iter().filter(|&side| supplies[side].is_followed()).collect();
        if !Side::BOTH.into_iter().all(may_be_plain) || followed.is_empty() {
            return Side::BOTH.into_iter().all(may_be_plain);
        }
        let (plain, scratch) =
            (Sides::new(|side| Supply::Plain(supplies[side].inlet())), &mut Worksheet::scratch());
        let Some(rating) = self.rate_times(&plain, modelling.factors.hot, scratch) else {
            return false;
        };
        followed.into_iter().all(|side| {
            let flow = supplies[side].after(rating.duty, 0.0, scratch);
            flow.inlet.has_capacity() && (flow.bent_path().is_none() || !self.suits_cells())
        })
    }

    /// Whether the cells follow its arrangement. If not, that matters more than a heat capacity that varies.
    pub fn suits_cells(&self) -> bool {
        use Arrangement::*;
        matches!(
            self.arrangement,
            Counterflow | Parallel | Rows { passes: 1, .. } | SideBySide { .. }
        )
    }

    /// Whether water may condense on its fins, from this `air` and with a coolant at this temperature.
    pub fn may_be_wet(&self, air: &Inlet, coolant: f64) -> bool {
        self.transfer == WaterTransfer::Condenses && self.network.may_be_wet(air, coolant)
    }

    fn rate_at_wall<'a>(
        &self,
        contact: WallContact,
        supplies: &Sides<Supply<'a>>,
        modelling: Modelling,
        sheet: &mut Worksheet,
    ) -> Option<Rating<'a>> {
        let model = |flows: &Flows, duty, sheet: &mut Worksheet| {
            self.network.conductance(flows, duty, modelling.factors, sheet)
        };
        let (flows, duty) = contact.predict(supplies, |flows, duty| {
            model(flows, duty, &mut Worksheet::scratch()).fouled
        })?;
        let flows = contact.write(flows, duty, sheet);
        let performance = contact.conductance(&flows, duty, sheet);
        Some(Rating { flows, duty, performance, conductance: model(&flows, duty, sheet) })
    }

    fn rate_by_zones<'a>(
        &self,
        supplies: &Sides<Supply<'a>>,
        modelling: Modelling,
        sheet: &mut Worksheet,
    ) -> Option<Rating<'a>> {
        // A fall in pressure cools a refrigerant that boils, and its cells find for themselves whether they are wet.
        let may_be_wet = self.may_be_wet(&supplies.hot.inlet(), supplies.cold.temperature() - 10.0);
        // A whole UA is split into films only for a coil that proves to be wet.
        let is_wet = |zoned: &ZonedRating| zoned.is_wet() || !self.network.has_whole_ua(modelling);
        let zoned = match self.network.rate_zones(supplies, may_be_wet, modelling, sheet)? {
            zoned if !may_be_wet || is_wet(&zoned) => zoned,
            _ => self.network.rate_zones(supplies, false, modelling, sheet)?,
        };
        let duty = zoned.duty;
        sheet.heading("The duty, by iteration");
        sheet.step("q", "W", "the duty at which the zones' shares of the area add up to 1", duty);
        let (mut flows, resolved) = zoned.write(&self.network, modelling, sheet);
        let conductance = self.network.in_series(&flows, duty, modelling, &resolved, sheet);
        sheet.heading("Effectiveness and conductance");
        for side in Side::BOTH.into_iter().filter(|&side| supplies[side].is_level()) {
            flows[side].mass_flow =
                supplies[side].inlet().mass_flow(f64::NAN, &mut Worksheet::scratch());
        }
        write_duty(&mut flows, duty, sheet);
        let performance = match flows.hot.bent_path().or(flows.cold.bent_path()) {
            _ if flows.hot.is_wet() => write_wet(&flows, sheet),
            Some(_) => Performance {
                ua: sheet.interim(Q::Ua, "ua_fouled", conductance.fouled),
                ..profiles::on_saturation(&flows, duty, sheet)
            },
            None => Performance { ua: conductance.fouled, ..self.lumped(&flows, duty, sheet) },
        };
        Some(Rating { flows, duty, performance, conductance })
    }

    fn rate_as_one_zone<'a>(
        &self,
        inlets: &Sides<Inlet<'a>>,
        modelling: Modelling,
        sheet: &mut Worksheet,
    ) -> Option<Rating<'a>> {
        let dry = self
            .duty_given(inlets, |flows, duty| self.network.lumped(flows, duty, modelling).fouled);
        let wet = self
            .may_be_wet(&inlets.hot, inlets.cold.temperature)
            .then(|| self.network.rate_wet(inlets, dry, modelling))
            .flatten();
        let (inlets, duty) =
            wet.map_or((*inlets, dry), |(hot, duty)| (Sides { hot, ..*inlets }, duty));
        sheet.heading("The duty, by iteration");
        let equation = match wet {
            Some(_) => "the duty at which the wet surface below passes q_air",
            None => "the duty at which the ua below gives the effectiveness below",
        };
        sheet.step("q", "W", equation, duty);
        let mut flows = flows_at(&inlets, if duty.is_nan() { 0.0 } else { duty }, sheet);
        let conductance = Some(self.network.conductance(&flows, duty, modelling.factors, sheet))
            .filter(|found| duty > 0.0 && found.fouled > 0.0)?;
        sheet.heading("Effectiveness and conductance");
        write_duty(&mut flows, duty, sheet);
        let performance = match wet {
            Some(_) => write_wet(&flows, sheet),
            None => self.with_ua(&flows, duty, conductance.fouled, sheet),
        };
        Some(Rating { flows, duty, performance, conductance })
    }

    /// Writes all that follows from a `duty` that this `ua` gives.
    fn with_ua(&self, flows: &Flows, duty: f64, ua: f64, sheet: &mut Worksheet) -> Performance {
        let (arrangement, capacities) = (self.arrangement, flows.capacities());
        let effectiveness = self.effectiveness(flows, duty, sheet);
        sheet.interim(Q::Ua, "ua_fouled", ua);
        let ntu = sheet.result(Q::Ntu, "ua/c_min", ua / capacities.min());
        let equation =
            format_args!("by the relation of {arrangement}: {}", arrangement.equation(capacities));
        let by_relation = sheet.step(
            "effectiveness_check",
            "",
            equation,
            arrangement.effectiveness(ntu, capacities),
        );
        let share = (by_relation / effectiveness - 1.0).abs();
        if share > 2e-3 && effectiveness < 0.99 {
            sheet.flag(Note::OnAStep { share });
        }
        let found = self.mean_difference(flows, duty, [effectiveness, ntu], sheet);
        write_chart_position(flows, sheet);
        Performance { ua, ..found }
    }

    /// The duty at which `ua`, a function of the streams and the duty, passes just that duty.
    pub fn duty_given(&self, inlets: &Sides<Inlet>, ua: impl Fn(&Flows, f64) -> f64) -> f64 {
        let metered = Side::BOTH.into_iter().filter(|&side| inlets[side].has_capacity());
        let most = metered
            .map(|side| inlets[side].duty(inlets[side.other()].temperature))
            .fold(f64::INFINITY, f64::min);
        if !(most > 0.0 && most.is_finite()) {
            return f64::NAN;
        }
        let excess = |duty| {
            let flows = flows_at(inlets, duty, &mut Worksheet::scratch());
            let capacities = flows.capacities();
            let effectiveness =
                self.arrangement.effectiveness(ua(&flows, duty) / capacities.min(), capacities);
            duty - effectiveness * capacities.min() * flows.span()
        };
        rising_root(excess, 0.0, most)
    }
}

/// Both streams after they have exchanged `duty`.
fn flows_at<'a>(inlets: &Sides<Inlet<'a>>, duty: f64, sheet: &mut Worksheet) -> Flows<'a> {
    Sides::new(|side| {
        let t_out = inlets[side].outlet(duty, inlets[side.other()].temperature);
        sheet.heading(format_args!("The {side} stream"));
        let equation = "where its enthalpy has changed by q";
        sheet.step(format_args!("t_{side}_out"), "degC", equation, t_out);
        inlets[side].leaving_at(t_out, sheet)
    })
}

/// A wet coil has an effectiveness on its air's enthalpy alone.
pub(super) fn write_wet(flows: &Flows, sheet: &mut Worksheet) -> Performance {
    sheet.flag(Note::Wet {});
    profiles::wet_effectiveness(flows, sheet);
    Performance::UNKNOWN
}

/// Writes a duty that balances, and the steam that it condenses or raises.
pub(super) fn write_duty(flows: &mut Flows, duty: f64, sheet: &mut Worksheet) {
    for quantity in [Q::QHot, Q::QCold, Q::Q] {
        sheet.keep(quantity, duty);
    }
    sheet.keep(Q::Imbalance, 0.0);
    for flow in [&mut flows.hot, &mut flows.cold]
        .into_iter()
        .filter(|flow| !flow.inlet.has_capacity() && flow.bent_path().is_none())
    {
        let needed = sheet.interim(
            StreamScope::of(flow.side()).flow,
            "q over the latent heat",
            duty / flow.inlet.heat_per_mass(flow.t_out),
        );
        if needed > flow.mass_flow * 1.001 {
            sheet.flag(Note::ShortOfVapour {
                fluid: flow.inlet.fluid.to_string(),
                share: needed / flow.mass_flow - 1.0,
            });
        }
        flow.mass_flow = needed;
    }
}

/// Writes P and R, by which charts give the LMTD's factor.
pub(super) fn write_chart_position(flows: &Flows, sheet: &mut Worksheet) {
    let (fall, rise) = (
        flows.hot.inlet.temperature - flows.hot.t_out,
        flows.cold.t_out - flows.cold.inlet.temperature,
    );
    sheet.result(Q::PLmtd, "(t_cold_out − t_cold_in)/(t_hot_in − t_cold_in)", rise / flows.span());
    sheet.result(Q::RLmtd, "(t_hot_in − t_hot_out)/(t_cold_out − t_cold_in)", fall / rise);
}
