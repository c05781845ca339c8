//! The local film at each station of a uniformly heated passage.

use super::network::{FilmFactors, Network, Performance};
use crate::base::stats::mean;
use crate::physics::thermal::Sides;
use crate::results::{Note, Quantity as Q, Worksheet};
use crate::stream::{Conditions, Course, Flow, Flows, Inlet, Stream};

/// A row of `--stations` begins with these.
pub const AT_A_STATION: [Q; 10] = [
    Q::Z,
    Q::TWall,
    Q::TBulk,
    Q::Quality,
    Q::HeatFlux,
    Q::MassFlux,
    Q::HCold,
    Q::NuCold,
    Q::ReCold,
    Q::PrCold,
];

/// Both sides at every station.
#[derive(Clone, Debug)]
pub struct AlongTheTube<'a> {
    /// The heater's, whichever duty the other results rest on.
    duty: f64,
    heat_flux: f64,
    pub stations: Vec<Flows<'a>>,
}

impl<'a> AlongTheTube<'a> {
    /// None unless the `wall`, of this `area`, has stations.
    pub fn new(wall: &Stream, flows: &Flows<'a>, area: f64, now: &Conditions) -> Option<Self> {
        let (stations, scratch) = (wall.inputs.stations.as_ref()?, &mut Worksheet::scratch());
        let duty = wall.duty(&wall.flow(now, scratch), now, scratch).filter(|&duty| duty > 0.0);
        let duty = duty.unwrap_or(f64::NAN);
        let heat_flux = duty / area;
        let fall = heat_flux * wall.inputs.tube_resistance.unwrap_or(0.0);
        let local = stations.all.iter().map(|station| Sides {
            hot: Inlet { temperature: station.wall.value(now.readings) - fall, ..flows.hot.inlet }
                .at_rest(),
            cold: flows.cold.at_station(
                station.at,
                station.at.max(0.0) / stations.heated_length,
                duty,
            ),
        });
        Some(Self { duty, heat_flux, stations: local.collect() })
    }

    /// Writes each station, and the conductance over their mean difference.
    pub fn performance(&self, sheet: &mut Worksheet) -> Performance {
        sheet.heading("The stations");
        sheet.result(Q::HeatFlux, "q_hot/area", self.heat_flux);
        for (n, local) in (1..).zip(&self.stations) {
            let (wall, bulk) = (local.hot.inlet.temperature, local.cold.inlet.temperature);
            if n == 1 {
                sheet.result(Q::MassFlux, "m_cold/flow_area", local.cold.mass_flux);
            }
            sheet.step(
                format_args!("t_wall_{n}"),
                "degC",
                "its thermometers, minus any fall through the tube",
                wall,
            );
            let equation =
                "at i_in + q_hot (z/heated_length)/m_cold, with the pressure linear in z";
            sheet.step(format_args!("t_bulk_{n}"), "degC", equation, bulk);
            let equation = "(i − i_liquid)/i_fg";
            sheet.step(format_args!("quality_{n}"), "", equation, place(&local.cold)[1]);
            let equation = format_args!("heat_flux/(t_wall_{n} − t_bulk_{n})");
            sheet.step(format_args!("h_{n}"), "W/(m2 K)", equation, self.film(local));
            if wall <= bulk {
                sheet.flag(Note::ColdStation { station: n, by: bulk - wall });
            } else if bulk.is_nan() && self.duty.is_finite() && sheet.rejection().is_none() {
                sheet.flag(Note::NoLocalState { fluid: local.cold.inlet.fluid.to_string() });
            }
        }
        let driving = mean(self.stations.iter().map(Flows::span));
        sheet.step("dt_wall", "K", "the stations' mean of t_wall − t_bulk", driving);
        let ua = if driving > 0.0 { self.duty / driving } else { f64::NAN };
        Performance { ua: sheet.interim(Q::Ua, "q_hot/dt_wall", ua), ..Performance::UNKNOWN }
    }

    fn film(&self, local: &Flows) -> f64 {
        if local.span() > 0.0 { self.heat_flux / local.span() } else { f64::NAN }
    }

    /// Puts the results at this `local` state in place of the whole point's.
    pub fn write_station(&self, local: &Flows, sheet: &mut Worksheet) {
        let (stream, h) = (&local.cold, self.film(local));
        let ([at, quality], fluid) = (place(stream), stream.properties);
        let diameter = stream.inlet.passage.map_or(f64::NAN, |passage| passage.diameter);
        for (quantity, value) in [
            (Q::Z, at),
            (Q::TWall, local.hot.inlet.temperature),
            (Q::TBulk, stream.inlet.temperature),
            (Q::Quality, quality),
            (Q::HCold, h),
            (Q::NuCold, h * diameter / fluid.conductivity),
            (Q::ReCold, stream.reynolds()),
            (Q::PrCold, fluid.prandtl()),
        ] {
            sheet.replace(quantity, value);
        }
        if sheet.keeps_findings() {
            stream.unchecked_transport().into_iter().for_each(|note| sheet.flag(note));
        }
        if stream.inlet.has_capacity() && stream.inlet.phase.is_none() {
            stream
                .inlet
                .beyond_properties(stream.t_out)
                .into_iter()
                .for_each(|note| sheet.flag(note));
        }
    }

    /// Writes the film that the model gives at this `local` state.
    pub fn predict(
        &self,
        network: &Network,
        local: &Flows,
        factors: FilmFactors,
        sheet: &mut Worksheet,
    ) {
        let found = sheet.aside(|sheet| network.conductance(local, self.duty, factors, sheet));
        sheet.keep(Q::HModel, found.fouled / found.area);
        if found.fouled.is_nan()
            && (local.cold.boils_at_station() || !local.cold.inlet.has_capacity())
        {
            sheet.flag(Note::BoilsAtStation {});
        }
    }
}

/// A station's distance, and the quality there.
pub(super) fn place(stream: &Flow) -> [f64; 2] {
    if let Course::Local { at, quality } = stream.course { [at, quality] } else { [f64::NAN; 2] }
}
