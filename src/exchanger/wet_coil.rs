//! A wet coil whose coolant is one zone: the duty that its films pass, or the film that passes its duty.

use super::conductance::{Load, Modelling, Resolved};
use super::film::Crossing;
use super::network::Network;
use super::sources::{FilmKeys, GivenFilm};
use super::wet_surface::{WetConductance, WetSurface};
use crate::physics::fluid::{Fluid, air};
use crate::physics::solve::{film_that, rising_root};
use crate::physics::thermal::wet_fins::{chord_slope, saturated_enthalpy};
use crate::physics::thermal::{Arrangement, Side, Sides};
use crate::results::{Note, Quantity as Q, Worksheet};
use crate::stream::{Flows, Inlet, Supply};

/// The least fall in the humidity ratio, which keeps a coil wet that passes more heat so but drains nothing.
pub const TRACE: f64 = 1e-12;

/// Two streams that exchange a duty.
struct WetCoil<'a> {
    network: &'a Network,
    flows: &'a Flows<'a>,
    surface: WetSurface,
    /// The air's fall in enthalpy, W.
    duty: f64,
}

/// What two films would pass from the same inlets.
struct Passing {
    wet: f64,
    dry: f64,
    ua_dry: f64,
    inside: f64,
    conductance: WetConductance,
}

impl Passing {
    fn duty(&self) -> f64 {
        if self.dry.is_nan() { self.dry } else { self.wet.max(self.dry) }
    }

    fn wetness(&self) -> f64 {
        if self.wet >= self.dry { self.conductance.wetness } else { 1.0 }
    }
}

impl<'a> WetCoil<'a> {
    fn new(network: &'a Network, flows: &'a Flows, duty: f64) -> Self {
        let surface = WetSurface::new(network.faces.hot, &flows.hot);
        Self { network, flows, surface, duty: duty * surface.gross }
    }

    fn passing(&self, films: Sides<f64>, is_fouled: bool) -> Passing {
        let (Self { network, flows, .. }, coolant) = (self, &self.flows.cold);
        let surface = if is_fouled { self.surface } else { self.surface.cleaned() };
        let resistance = |side: Side| {
            network.faces[side]
                .resistance(films[side], if is_fouled { flows[side].inlet.fouling } else { 0.0 })
        };
        let (inside, arrangement) = (
            resistance(Side::Cold) + network.wall,
            network.arrangement.unwrap_or(Arrangement::Counterflow),
        );
        let passed = |conductance: f64, capacities: Sides<f64>| {
            arrangement.effectiveness(conductance / capacities.min(), capacities) * capacities.min()
        };
        let (ends, pressure) = ([coolant.inlet.temperature, coolant.t_out], surface.air.pressure);
        let conductance =
            surface.conductance(films.hot, inside, coolant.mean_temperature(), self.duty);
        // Beyond the dew point, a slope of saturated air says nothing of this air.
        let slope = chord_slope(ends.map(|t| t.min(surface.dew_point + 10.0)), pressure);
        let capacities = Sides { hot: surface.dry_flow, cold: coolant.capacity() / slope };
        let ua_dry = (inside + resistance(Side::Hot)).recip();
        Passing {
            wet: passed(conductance.value, capacities)
                * (surface.enthalpy - saturated_enthalpy(ends[0], pressure)),
            dry: passed(ua_dry, flows.capacities()) * flows.span(),
            ua_dry,
            inside,
            conductance,
        }
    }

    /// The fall in the humidity ratio under this film.
    fn condensed(&self, h: f64) -> f64 {
        let surface = &self.surface;
        surface.air.humidity_ratio
            - surface.leaving(surface.air, self.duty / surface.dry_flow, h, 1.0).humidity_ratio
    }

    fn write(&self, h: f64, passing: &Passing, sheet: &mut Worksheet) {
        let WetConductance { value, t_base, .. } = passing.conductance;
        sheet.heading("The wet surface");
        sheet.step(
            "q_air",
            "W",
            "m_dry (i_in − i_out): q, and the condensate's enthalpy",
            self.duty,
        );
        sheet.step("r_coolant", "K/W", "the tube's film, its fouling and the wall", passing.inside);
        sheet.step("t_base", "degC", "t_cold + q_air r_coolant", t_base);
        let equation = "1/(m_dry (c r_coolant + cp/(surface_efficiency h_air area))), c the slope of saturated air's enthalpy from t_cold to t_base";
        sheet.step("ntu_wet", "", equation, value / self.surface.dry_flow);
        sheet.step(
            "q_if_wet",
            "W",
            "ε(ntu_wet) m_dry (i_in − i_saturated(t_cold_in))",
            passing.wet,
        );
        sheet.step(
            "q_if_dry",
            "W",
            "by the dry relations; the greater of the two holds",
            passing.dry,
        );
        self.surface.check(
            self.flows,
            self.network.arrangement,
            [h, passing.inside, t_base],
            sheet,
        );
    }
}

impl Network {
    fn cools_air(&self, air: &Inlet) -> bool {
        self.films.keys == FilmKeys::TubesInAir
            && self.films.first == Side::Cold
            && *air.fluid == Fluid::Air
    }

    /// Whether it is a coil on which water condenses from these streams' air.
    #[inline]
    pub(super) fn is_wet(&self, flows: &Flows) -> bool {
        flows.hot.is_wet() && self.cools_air(&flows.hot.inlet)
    }

    /// Whether it is a coil whose coolant, at this temperature, could condense water from this `air`.
    pub(super) fn may_be_wet(&self, air: &Inlet, coolant: f64) -> bool {
        self.cools_air(air)
            && air::dew_point(air.humidity_ratio, air.pressure)
                .is_some_and(|dew_point| coolant < dew_point)
    }

    /// By the model. With one UA for the whole, the air's is what that leaves after the tube's published film.
    fn films_at_mean(&self, flows: &Flows, duty: f64, modelling: Modelling) -> Sides<f64> {
        let lumped = self.lumped(flows, duty, modelling);
        if !self.has_whole_ua(modelling) {
            return Sides::new(|side| lumped.sides[side].h);
        }
        let cold = self.lumped(flows, duty, Modelling { has_own: false, ..modelling }).sides.cold.h;
        let rest = lumped.fouled.recip()
            - self.wall
            - self.faces.cold.resistance(cold, flows.cold.inlet.fouling);
        Sides {
            hot: self.faces.hot.film_of(rest, flows.hot.inlet.fouling).unwrap_or(f64::NAN),
            cold,
        }
    }

    /// Flags an air-side correlation that is used on wet fins.
    pub(super) fn check_dry_correlation(&self, modelling: Modelling, sheet: &mut Worksheet) {
        let is_own = modelling.has_own && self.films.has_own_film(self.faces.hot.scope);
        if self.films.given.hot.is_none() && !is_own && !self.has_whole_ua(modelling) {
            sheet.flag(Note::DryCorrelation {});
        }
    }

    pub(super) fn resolve_wet(
        &self,
        flows: &Flows,
        duty: f64,
        modelling: Modelling,
        sheet: &mut Worksheet,
    ) -> Resolved {
        let (coil, films) =
            (WetCoil::new(self, flows, duty), self.films_at_mean(flows, duty, modelling));
        let (fouled, clean) = (coil.passing(films, true), coil.passing(films, false));
        coil.write(films.hot, &fouled, sheet);
        self.check_dry_correlation(modelling, sheet);
        let condensed = if fouled.wet >= fouled.dry { coil.condensed(films.hot) } else { 0.0 };
        let load = Load {
            fouled: coil.duty / fouled.duty(),
            clean: coil.duty / clean.duty(),
            condensed,
            ..Load::UNKNOWN
        };
        Resolved { load: Some(load), wetness: Some(fouled.wetness()), ..Resolved::default() }
    }

    /// The air with the water that it loses, and the duty; none unless the coil passes more heat wet than this `dry` duty.
    pub(super) fn rate_wet<'a>(
        &self,
        inlets: &Sides<Inlet<'a>>,
        dry: f64,
        modelling: Modelling,
    ) -> Option<(Inlet<'a>, f64)> {
        let (mut air, mut found) = (Inlet { condensing: TRACE, ..inlets.hot }, [f64::NAN; 2]);
        let flows_at = |air: Inlet<'a>, duty: f64| {
            Sides::new(|side| {
                Supply::Plain(side.pick(air, inlets.cold)).after(
                    duty,
                    0.0,
                    &mut Worksheet::scratch(),
                )
            })
        };
        let unused = WetSurface::new(self.faces.hot, &flows_at(air, 0.0).hot);
        let most = 1.2
            * unused.dry_flow
            * (unused.enthalpy - saturated_enthalpy(inlets.cold.temperature, air.pressure));
        // The condensate takes little heat, so it may lag a round behind.
        for _ in 0..30 {
            let excess = |duty: f64| {
                let flows = flows_at(air, duty);
                let coil = WetCoil::new(self, &flows, duty);
                coil.duty - coil.passing(self.films_at_mean(&flows, duty, modelling), true).wet
            };
            let duty = Some(rising_root(excess, 0.0, most)).filter(|&duty| duty > 0.0)?;
            let flows = flows_at(air, duty);
            let coil = WetCoil::new(self, &flows, duty);
            let condensed =
                coil.condensed(self.films_at_mean(&flows, duty, modelling).hot).max(TRACE);
            found = [duty, coil.duty];
            if (condensed - std::mem::replace(&mut air.condensing, condensed)).abs() < 1e-12 {
                break;
            }
        }
        (found[1] > dry).then_some((air, found[0]))
    }

    /// Finds the `sought` film, by the rule that rating follows.
    pub(super) fn wet_by_difference(
        &self,
        flows: &Flows,
        duty: f64,
        sought: Side,
        modelling: Modelling,
        sheet: &mut Worksheet,
    ) -> Resolved {
        let (coil, known, lookup) =
            (WetCoil::new(self, flows, duty), sought.other(), self.lookup(flows, duty));
        let scratch = &mut Worksheet::scratch();
        let mut film = self.film(known, flows, self.own(flows, &lookup), scratch);
        film.predict(
            self.films.given[known],
            modelling.factors[known],
            Crossing::of(flows, known, duty),
            scratch,
        );
        let with = |h: f64| Sides::new(|side| if side == sought { h } else { film.h });
        let found = film_that(|h| coil.duty / coil.passing(with(h), true).duty());
        if found.is_none() && film.h.is_finite() && flows.capacities().min().is_finite() {
            sheet.flag(Note::NoFilmPasses { sought: self.faces[sought].scope.name });
        }
        let h = found.unwrap_or(f64::NAN) * modelling.factors[sought];
        let passing = coil.passing(with(h), true);
        coil.write(with(h).hot, &passing, sheet);
        let mut resolved = Resolved { wetness: Some(passing.wetness()), ..Resolved::default() };
        if sought == Side::Hot {
            sheet.result(
                Q::UaDry,
                "1/(r_coolant + the resistance of h_air on dry fins)",
                passing.ua_dry,
            );
        } else {
            self.check_dry_correlation(modelling, sheet);
        }
        resolved.films[sought] =
            Some(GivenFilm::found("the film with which the coil passes q_air", h));
        resolved
    }
}
