//! The local film at each station of a uniformly heated passage.

use super::conductance::{FilmFactors, Modelling, Performance, Resolved};
use super::network::Network;
use super::sources::GivenFilm;
use crate::base::stats::mean;
use crate::physics::thermal::Sides;
use crate::physics::thermal::tube::smooth_friction;
use crate::physics::thermal::two_phase::DRY_OUT;
use crate::results::{Note, Quantity as Q, Worksheet};
use crate::stream::{Conditions, Course, Flow, Flows, Inlet, Path, SideState, Stream};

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
        if found.fouled.is_nan() && !local.cold.inlet.has_capacity() {
            sheet.flag(Note::BoilsAtStation {});
        }
    }
}

impl Network {
    /// The film and the friction where the stream boils: at one station, or over the whole tube.
    pub(super) fn resolve_heated_tube(
        &self,
        flows: &Flows,
        duty: f64,
        modelling: Modelling,
        sheet: &mut Worksheet,
    ) -> Resolved {
        /// Enough places for the mean of the friction.
        const PLACES: u32 = 20;
        let (stream, mut resolved) = (&flows.cold, Resolved::default());
        let is_own = modelling.has_own && self.films.has_own_film(self.faces.cold.scope);
        if stream.boils_at_station() && !is_own {
            let h = self.boiling_film(stream, duty, sheet).map(|h| h * modelling.factors.cold);
            resolved.films.cold = h.map(|h| GivenFilm::found("by the boiling correlation", h));
        }
        let is_whole = matches!(stream.inlet.state, SideState::TwoPhase { .. })
            && !self.has_whole_ua(modelling);
        let Some(stations) =
            self.films.stations.as_ref().filter(|_| is_whole && stream.bent_path().is_some())
        else {
            return resolved;
        };
        let mut film = |&[at, share]: &[f64; 2]| {
            let local = Sides { hot: flows.hot, cold: stream.at_station(at, share, duty) };
            sheet.aside(|sheet| {
                let here = self.resolve_heated_tube(&local, duty, modelling, sheet);
                self.in_series(&local, duty, modelling, &here, sheet).sides.cold.h
            })
        };
        let h = mean(stations.iter().map(|station| film(station).recip())).recip();
        resolved.films.cold = Some(GivenFilm::found("the harmonic mean of the stations' films", h));
        let friction = (0..PLACES).map(|place| {
            self.local_friction(&stream.at_station(
                0.0,
                (f64::from(place) + 0.5) / f64::from(PLACES),
                duty,
            ))
        });
        let acceleration = stream.path().and_then(Path::acceleration).unwrap_or(f64::NAN)
            * stream.mass_flux.powi(2);
        resolved.drops.cold = Some(mean(friction) + acceleration);
        resolved
    }

    /// None if the film is given.
    fn boiling_film(&self, local: &Flow, duty: f64, sheet: &mut Worksheet) -> Option<f64> {
        let (film, surface) =
            self.films.two_phase.films.cold.zip(self.surfaces.cold.two_phase())?;
        let (phases, quality) = (local.both_phases()?, place(local)[1]);
        if quality > DRY_OUT {
            sheet.flag(Note::MayDryOut { quality, most: DRY_OUT });
        }
        Some(
            surface
                .film(film, &surface.flow(local.mass_flow, quality, [&phases; 2]), sheet)
                .at(duty / self.area()),
        )
    }

    /// If all of the passage were as this place is.
    fn local_friction(&self, local: &Flow) -> f64 {
        let both = local
            .boils_at_station()
            .then(|| self.surfaces.cold.two_phase().zip(local.both_phases()))
            .flatten();
        match both {
            Some((surface, phases)) => surface.drop(
                self.films.two_phase.friction,
                &surface.flow(local.mass_flow, place(local)[1], [&phases; 2]),
            ),
            None => smooth_friction(local.reynolds()).value * local.drop_per_friction(),
        }
    }
}

/// A station's distance, and the quality there.
pub(super) fn place(stream: &Flow) -> [f64; 2] {
    if let Course::Local { at, quality } = stream.course { [at, quality] } else { [f64::NAN; 2] }
}
