//! One stream on one surface: its film and its pressure drop, whether given, modelled or measured.

use super::expression::PublishedTerm;
use super::own_model::ModelInUse;
use super::sources::GivenFilm;
use super::surface::{DropLaw, Face, FoundDrop, Surface, Wetted};
use crate::physics::fluid::State;
use crate::physics::solve::settle;
use crate::physics::thermal::Side;
use crate::physics::thermal::fin::FinShape;
use crate::physics::thermal::tube::Correlated;
use crate::results::{Note, Quantity as Q, StreamScope, Worksheet};
use crate::stream::{Flow, Flows};

/// Whatever is not known yet, or cannot be, is NaN.
pub struct SideFilm<'a> {
    surface: &'a dyn Surface,
    own: Option<ModelInUse<'a>>,
    pub face: Face,
    pub flow: &'a Flow<'a>,
    /// None unless the stream is in one phase, which is all that the correlations cover.
    pub wet: Option<Wetted<'a>>,
    pub h: f64,
    /// The whole heat that its fins carry, over the sensible heat.
    pub wetness: f64,
}

/// The duty that crosses a film, and the temperature of the stream beyond the wall.
#[derive(Clone, Copy, Debug)]
pub struct Crossing {
    pub duty: f64,
    pub far: f64,
}

impl Crossing {
    pub fn of(flows: &Flows, side: Side, duty: f64) -> Self {
        Self { duty, far: flows[side.other()].mean_temperature() }
    }
}

impl<'a> SideFilm<'a> {
    /// Writes the stream's groups. The whole exchanger is one zone, at the streams' mean states.
    pub fn new(
        surface: &'a dyn Surface,
        own: Option<ModelInUse<'a>>,
        flow: &'a Flow<'a>,
        sheet: &mut Worksheet,
    ) -> Self {
        let face = surface.face();
        sheet.heading(format_args!("The {} stream, {}", flow.side(), face.words.place));
        let wet = flow.inlet.has_capacity().then(|| {
            let at = flow.at(0.5);
            let groups = surface.groups(&at, sheet);
            sheet.keep(face.scope.prandtl, groups.pr);
            Wetted {
                flow,
                at,
                groups,
                viscosity_ratio: 1.0,
                prandtl_ratio: 1.0,
                has_published_film: false,
            }
        });
        Self { surface, own, face, flow, wet, h: f64::NAN, wetness: 1.0 }
    }

    /// Takes the film that is `given`, or else the model's, times `factor`.
    pub fn predict(
        &mut self,
        given: Option<GivenFilm>,
        factor: f64,
        crossing: Crossing,
        sheet: &mut Worksheet,
    ) {
        let (origin, given) = (given.map_or("", |given| given.origin), given.map(|given| given.h));
        if self.face.feels_wall_viscosity {
            let scratch = &mut Worksheet::scratch();
            let film = |film: &Self, wet: &Wetted| {
                given.map_or_else(
                    || wet.groups.film(factor * film.modelled(wet, scratch)),
                    |h| factor * h,
                )
            };
            self.settle_wall(crossing, film, sheet);
        }
        if self.face.feels_wall_prandtl && given.is_none() {
            self.settle_wall_prandtl(crossing, factor, sheet);
        }
        match (given, self.wet) {
            (Some(h), _) => self.write(format_args!("{origin}"), factor * h, sheet),
            (None, Some(wet)) => {
                let (scope, side) = (self.face.scope, wet.at.side);
                let modelled = factor * self.modelled(&wet, sheet);
                if wet.groups.pr.is_nan()
                    && wet.at.properties.heat_capacity > 0.0
                    && self.flow.inlet.phase.is_none()
                {
                    sheet.flag(Note::NoTransport { side });
                }
                let has_published_film = !self.own.is_some_and(|own| own.model.gives_film(scope));
                self.wet = Some(Wetted { has_published_film, ..wet });
                let (nu, diameter) = (scope.factor.name(), self.face.words.diameter);
                let equation = match scope.factor {
                    Q::J => format_args!("j g cp_{side}/pr_{side}^(2/3)"),
                    _ => format_args!("{nu} k_{side}/{diameter}"),
                };
                self.h = sheet.result(scope.film, equation, wet.groups.film(modelled));
                sheet.keep(scope.factor, modelled);
                self.write_rest(sheet);
            }
            (None, None) => {}
        }
    }

    /// The model's film at one place, with the corrections for the wall that the `mean` state has.
    pub fn local_film(&self, mean: Option<&Wetted>, sheet: &mut Worksheet) -> f64 {
        self.wet.map_or(f64::NAN, |wet| {
            let wet = mean.map_or(wet, |mean| Wetted {
                at: wet.at,
                groups: wet.groups,
                flow: wet.flow,
                ..*mean
            });
            wet.groups.film(self.modelled(&wet, sheet))
        })
    }

    /// Takes that film, but writes only its flags, and those only if it `matters`.
    pub fn predict_unseen(
        &mut self,
        given: Option<GivenFilm>,
        crossing: Crossing,
        matters: bool,
        sheet: &mut Worksheet,
    ) {
        match matters {
            true => sheet.aside(|sheet| self.predict(given, 1.0, crossing, sheet)),
            false => self.predict(given, 1.0, crossing, &mut Worksheet::scratch()),
        }
        self.wet = self.wet.map(|wet| Wetted { has_published_film: false, ..wet });
    }

    /// Nu or j, by the user's own formula or else by the published one.
    fn modelled(&self, wet: &Wetted, sheet: &mut Worksheet) -> f64 {
        let (scope, groups) = (self.face.scope, wet.groups);
        let own =
            |result, sheet: &mut Worksheet| self.own?.value(result, Some((scope, &groups)), sheet);
        if let Some(finned) = scope.finned_factor.and_then(|result| own(result, sheet)) {
            let h = self.face.film_of(1.0 / (groups.film(finned) * self.face.area), 0.0);
            let j = groups.factor(h.unwrap_or(f64::NAN));
            return sheet.interim(scope.factor, "solves surface_efficiency j = j_mod", j);
        }
        own(scope.factor, sheet).unwrap_or_else(|| {
            let Correlated { value, equation } = self.surface.film(wet, sheet);
            sheet.interim(scope.factor, equation, value)
        })
    }

    /// Takes a film that was given or measured.
    pub fn write(&mut self, equation: std::fmt::Arguments, h: f64, sheet: &mut Worksheet) {
        let (scope, side) = (self.face.scope, self.flow.side());
        self.h = sheet.result(scope.film, equation, h);
        let factor = self.wet.map_or(f64::NAN, |wet| wet.groups.factor(h));
        let (name, diameter) = (scope.name, self.face.words.diameter);
        let equation = match scope.factor {
            Q::J => format_args!("h_shell pr_{side}^(2/3)/(g cp_{side})"),
            _ => format_args!("h_{name} {diameter}/k_{side}"),
        };
        sheet.result(scope.factor, equation, factor);
        self.write_rest(sheet);
    }

    fn write_rest(&self, sheet: &mut Worksheet) {
        let face = self.face.when_wet(self.wetness);
        if self.wetness != 1.0 {
            sheet.step("wetness", "", "the slope of saturated air's enthalpy at the fins' base, over cp; it multiplies h_shell in fin_efficiency", self.wetness);
        }
        match face.fins {
            Some(webs) if self.face.scope.film == Q::HTube => {
                let equation = "the efficiency of the inside area, with the walls between ports as straight fins";
                sheet.step("port_efficiency", "", equation, webs.surface_efficiency(self.h));
            }
            Some(fins) => {
                let equation = match fins.shape {
                    FinShape::Straight => {
                        "tanh x/x, x = fin_height √(2 h_shell/(fin_conductivity fin_thickness))"
                    }
                    FinShape::Circular { .. } => {
                        "2 r/(m (R² − r²)) (K₁(mr) I₁(mR) − I₁(mr) K₁(mR))/(K₀(mr) I₁(mR) + I₀(mr) K₁(mR)), r = tube_od/2, R = (fin_diameter + fin_thickness)/2, m = √(2 h_shell/(fin_conductivity fin_thickness))"
                    }
                };
                let efficiency = sheet.result(Q::FinEfficiency, equation, fins.efficiency(self.h));
                let equation = "1 − fin_share (1 − fin_efficiency)";
                sheet.result(
                    Q::SurfaceEfficiency,
                    equation,
                    1.0 - fins.area_share * (1.0 - efficiency),
                );
            }
            None => {}
        }
        if let Some(wet) = self.wet.as_ref().filter(|_| face.scope.finned_factor.is_some()) {
            self.surface.write_film(wet, self.h, face.efficiency(self.h), sheet);
        }
    }

    /// The stream's state at the wall, where the duty crosses a film of `h`; none if no heat does.
    fn wall_state(&self, wet: &Wetted, h: f64, Crossing { duty, far }: Crossing) -> Option<State> {
        let (bulk, across) = (wet.at.state.temperature, duty / (h * self.face.effective_area(h)));
        let wall = bulk + wet.at.side.sign() * across.min((far - bulk).abs());
        (across > 0.0).then(|| self.flow.inlet.state(wall))
    }

    /// Finds the viscosity at the wall, whose temperature the duty across the `film` settles.
    pub fn settle_wall(
        &mut self,
        crossing: Crossing,
        mut film: impl FnMut(&Self, &Wetted) -> f64,
        sheet: &mut Worksheet,
    ) {
        let Some(wet) = self.wet else { return };
        let (fluid, side) = (&self.flow.inlet.fluid, wet.at.side);
        let next = |viscosity_ratio| {
            let h = film(self, &Wetted { viscosity_ratio, ..wet });
            let wall = self.wall_state(&wet, h, crossing);
            wall.and_then(|wall| fluid.wall_viscosity(wall))
                .map_or(1.0, |wall| wet.at.properties.viscosity / wall)
        };
        let equation = format_args!(
            "μ/μw, at the wall temperature that q and h_{} give, by iteration",
            self.face.scope.name
        );
        let viscosity_ratio =
            sheet.step(format_args!("mu_ratio_{side}"), "", equation, settle(1.0, next));
        self.wet = Some(Wetted { viscosity_ratio, ..wet });
    }

    /// The same for a liquid's Prandtl number, under the published film times `factor`.
    fn settle_wall_prandtl(&mut self, crossing: Crossing, factor: f64, sheet: &mut Worksheet) {
        let (fluid, phase) = (self.flow.inlet.fluid, self.flow.inlet.phase);
        let is_liquid = phase.map_or_else(|| !fluid.is_gas(), |phase| phase.is_liquid);
        let is_published = !self.own.is_some_and(|own| own.model.gives_film(self.face.scope));
        let Some(wet) = self.wet.filter(|_| is_liquid && is_published) else { return };
        // A refrigerant's properties are the liquid's only as far as its saturation.
        let warmest = phase.map_or(f64::INFINITY, |phase| phase.range[1]);
        let scratch = &mut Worksheet::scratch();
        let next = |prandtl_ratio| {
            let published = self.surface.film(&Wetted { prandtl_ratio, ..wet }, scratch).value;
            let wall = self.wall_state(&wet, wet.groups.film(factor * published), crossing);
            let prandtl = wall.and_then(|wall| {
                let wall = self.flow.inlet.state(wall.temperature.min(warmest));
                let there = fluid.properties(wall);
                Some(fluid.wall_viscosity(wall)? * there.heat_capacity / there.conductivity)
            });
            prandtl.map_or(1.0, |wall| wet.groups.pr / wall)
        };
        let (name, equation) = (
            format_args!("pr_ratio_{}", wet.at.side),
            "Pr/Prw, at the wall temperature that q and h_shell give, by iteration",
        );
        let prandtl_ratio = sheet.step(name, "", equation, settle(1.0, next));
        self.wet = Some(Wetted { prandtl_ratio, ..wet });
    }

    /// Writes the model's friction factor and pressure drop, and returns them. The drop may be `summed` over zones.
    pub fn predict_drop(&self, summed: Option<f64>, sheet: &mut Worksheet) -> [f64; 2] {
        let (scope, of_side) = (self.face.scope, StreamScope::of(self.flow.side()).drop);
        let whole = self.own.and_then(|own| own.value(of_side, None, sheet));
        self.flag_published_drop(sheet);
        let summed = summed.filter(|_| whole.is_none()).map(|dp| {
            sheet.interim(scope.drop, "friction and acceleration, summed along the way", dp)
        });
        let [friction, dp] = match whole.or(summed) {
            Some(dp) => {
                [self.friction_of(dp, sheet).map_or(f64::NAN, |(friction, _)| friction), dp]
            }
            None if self.own.is_some_and(|own| !own.model.has_base) => [f64::NAN; 2],
            None => self.drop_by_friction(sheet),
        };
        sheet.keep(scope.drop, dp);
        if scope.drop != of_side {
            sheet.keep(of_side, dp);
        }
        [friction, dp]
    }

    /// A formula that is built on the published drop rests on its range, and has no value where that has none.
    fn flag_published_drop(&self, sheet: &mut Worksheet) {
        let term = PublishedTerm::Drop(self.flow.side());
        let is_named = |own: ModelInUse| sheet.keeps_findings() && own.model.names_published(term);
        if let (true, Some(wet)) = (self.own.is_some_and(is_named), &self.wet) {
            sheet.aside(|sheet| {
                self.surface.friction(wet, self.surface.drop_law(wet, sheet), sheet)
            });
        }
    }

    pub fn drop_by_friction(&self, sheet: &mut Worksheet) -> [f64; 2] {
        let (scope, Some(wet)) = (self.face.scope, &self.wet) else { return [f64::NAN; 2] };
        let law = self.surface.drop_law(wet, sheet);
        let own =
            self.own.and_then(|own| own.value(scope.friction, Some((scope, &wet.groups)), sheet));
        let friction = own.unwrap_or_else(|| {
            let published = |sheet: &mut Worksheet| self.surface.friction(wet, law, sheet);
            // The range of the base says nothing against the user's own film.
            let of_base = |note| match note {
                Note::OutsideModel { model, .. } | Note::Inline { model } => {
                    Note::BaseFriction { model, friction: scope.friction }
                }
                note => note,
            };
            let Correlated { value, equation } =
                match self.own.is_some_and(|own| own.model.gives_film(scope))
                    && sheet.keeps_findings()
                {
                    true => sheet.aside_as(of_base, published),
                    false => published(sheet),
                };
            sheet.interim(scope.friction, equation, value)
        });
        sheet.keep(scope.friction, friction);
        let dp = sheet.interim(scope.drop, law.equation, friction * law.per_friction + law.other);
        self.surface.write_drop(
            wet,
            &FoundDrop { h: self.h, friction, dp, room: f64::NAN, lmtd: f64::NAN },
            sheet,
        );
        [friction, dp]
    }

    /// Writes the friction factor that the measured pressure drop implies.
    pub fn measure_drop(&self, room: f64, lmtd: f64, sheet: &mut Worksheet) {
        let (drop, dp) = (self.face.scope.drop, self.flow.dp);
        // Under its side's name, it is already on the sheet.
        if drop != StreamScope::of(self.flow.side()).drop {
            sheet.result(drop, "as measured", dp);
        }
        if let Some((friction, wet)) = self.friction_of(dp, sheet) {
            self.surface.write_drop(wet, &FoundDrop { h: self.h, friction, dp, room, lmtd }, sheet);
        }
    }

    fn friction_of(&self, dp: f64, sheet: &mut Worksheet) -> Option<(f64, &Wetted<'a>)> {
        let wet = self.wet.as_ref().filter(|_| dp > 0.0)?;
        let DropLaw { per_friction, other, equation } = self.surface.drop_law(wet, sheet);
        let equation = format_args!("solves Δp = {equation}");
        Some((sheet.result(self.face.scope.friction, equation, (dp - other) / per_friction), wet))
    }

    /// Writes the stream's fouling, m² K/W, and returns it.
    pub fn fouling(&self, sheet: &mut Worksheet) -> f64 {
        sheet.step(
            format_args!("fouling_{}", self.flow.side()),
            "m2 K/W",
            "from the rig file",
            self.flow.inlet.fouling,
        )
    }
}
