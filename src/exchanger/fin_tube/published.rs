//! The published correlations for the outside of round tubes: which apply, and each on a given coil.

use std::f64::consts::PI;
use std::sync::Arc;

use super::coil::{Coil, FinType};
use crate::base::error::Result;
use crate::base::keys::Field;
use crate::base::text::{join_or, quoted};
use crate::exchanger::air_passage::{AirCore, AirModel, AirPassage};
use crate::exchanger::surface::{Surface, Wetted, check_range};
use crate::physics::thermal::air_side::banks::{BANKS, BankCorrelation, BankFlow, BankSymbols};
use crate::physics::thermal::air_side::{
    ALL, AirCorrelation, CoilSymbols, ColburnFanning, FinFamily,
};
use crate::physics::thermal::model::Model;
use crate::physics::thermal::tube::{Correlated, by};
use crate::results::{Note, Worksheet};

#[derive(Clone, Copy, Debug)]
pub enum CoilCorrelation {
    Plates(&'static AirCorrelation),
    Bank(&'static BankCorrelation),
}

impl CoilCorrelation {
    pub fn all() -> impl Iterator<Item = Self> {
        ALL.into_iter().map(Self::Plates).chain(BANKS.into_iter().map(Self::Bank))
    }

    pub fn model(self) -> &'static Model {
        match self {
            Self::Plates(correlation) => &correlation.model,
            Self::Bank(correlation) => &correlation.model,
        }
    }

    fn fins(self) -> FinFamily {
        match self {
            Self::Plates(correlation) => correlation.fins,
            Self::Bank(correlation) => correlation.fins,
        }
    }

    pub fn applying_to(fin_type: FinType) -> impl Iterator<Item = Self> {
        Self::all().filter(move |correlation| Some(correlation.fins()) == fin_type.family())
    }

    /// The one that the `model` key names, or else the default for these fins.
    pub fn choose(model: Option<&Field>, fin_type: FinType) -> Result<Option<Self>> {
        let Some(field) = model else {
            return Ok(Self::applying_to(fin_type).next());
        };
        let named: Vec<_> = Self::all().map(|each| (each.model().name, each)).collect();
        let chosen = field.choice(&named)?;
        if Some(chosen.fins()) == fin_type.family() {
            return Ok(Some(chosen));
        }
        let needs = match chosen.fins() {
            FinFamily::Plain => "plain fins",
            FinFamily::Wavy => "wavy fins",
            FinFamily::Louvered => "louvered fins with a `louver_height` and a `louver_pitch`",
            FinFamily::Circular => "circular fins",
            FinFamily::Bare => "bare tubes",
        };
        let fitting = Self::applying_to(fin_type).map(|each| quoted(each.model().name));
        let help = match fin_type.family() {
            None => "give the louvers' size".into(),
            Some(_) => format!("use {}, or change `fin_type`", join_or(fitting)),
        };
        Err(field.error(format!("{} is for {needs}", quoted(chosen.model().name))).help(help))
    }
}

/// The outside of `coil`, with its published `correlation` if it has one.
pub fn air_passage(coil: &Coil, correlation: Option<CoilCorrelation>) -> Arc<dyn Surface> {
    let core = coil.air_core();
    match correlation {
        Some(CoilCorrelation::Plates(correlation)) => {
            Arc::new(AirPassage::new(core, Some(PlateFinModel::new(coil, &core, correlation))))
        }
        Some(CoilCorrelation::Bank(correlation)) => {
            Arc::new(AirPassage::new(core, Some(BankModel::new(coil, &core, correlation))))
        }
        None => Arc::new(AirPassage::<PlateFinModel>::new(core, None)),
    }
}

/// The outside area over that of the bare tubes.
fn finning(coil: &Coil, core: &AirCore) -> f64 {
    core.area / (PI * coil.tube.outer * coil.total_length())
}

/// The fins' pitch and thickness; NaN if there are none.
fn pitch_and_thickness(coil: &Coil) -> [f64; 2] {
    coil.fins.map_or([f64::NAN; 2], |fins| [fins.pitch, fins.thickness])
}

#[derive(Debug)]
struct PlateFinModel {
    correlation: &'static AirCorrelation,
    symbols: CoilSymbols,
    is_inline: bool,
}

impl PlateFinModel {
    fn new(coil: &Coil, core: &AirCore, correlation: &'static AirCorrelation) -> Self {
        let [pd, xf, lh, lp] = match coil.fin_type {
            FinType::Wavy(wave) => [wave.depth, wave.half_length, f64::NAN, f64::NAN],
            FinType::Louvered(Some(louver)) => [f64::NAN, f64::NAN, louver.height, louver.pitch],
            _ => [f64::NAN; 4],
        };
        let [fp, thickness] = pitch_and_thickness(coil);
        let symbols = CoilSymbols {
            n: coil.rows.into(),
            d_o: coil.tube.outer,
            dc: coil.collar(),
            dh: core.hydraulic_diameter(),
            pt: coil.transverse_pitch,
            pl: coil.longitudinal_pitch,
            fp,
            gap: fp - thickness,
            pd,
            xf,
            lh,
            lp,
            sigma: core.sigma(),
            finning: finning(coil, core),
            fin_share: coil.fin_area() / core.area,
        };
        Self { correlation, symbols, is_inline: !coil.staggered && coil.rows > 1 }
    }

    fn factors(&self, wet: &Wetted, sheet: &mut Worksheet) -> ColburnFanning {
        let (model, re) = (self.correlation.model.name, wet.groups.third);
        if self.is_inline {
            sheet.flag(Note::Inline { model });
        }
        check_range(&self.correlation.model, &self.symbols.variables(re), sheet);
        let factors = self.correlation.at(&self.symbols, re);
        if factors.j.is_nan() && re > 0.0 {
            sheet.flag(Note::NoAirValue { model, re });
        }
        factors
    }
}

impl AirModel for PlateFinModel {
    fn colburn(&self, wet: &Wetted, sheet: &mut Worksheet) -> Correlated {
        by(self.correlation.model.name, self.factors(wet, sheet).j)
    }

    fn friction(&self, wet: &Wetted, sheet: &mut Worksheet) -> Correlated {
        by(self.correlation.model.name, self.factors(wet, sheet).f)
    }
}

#[derive(Debug)]
struct BankModel {
    correlation: &'static BankCorrelation,
    symbols: BankSymbols,
    /// The least flow area over the outside area, which turns a loss into a friction factor.
    friction_per_loss: f64,
}

impl BankModel {
    fn new(coil: &Coil, core: &AirCore, correlation: &'static BankCorrelation) -> Self {
        let [fp, thickness] = pitch_and_thickness(coil);
        let symbols = BankSymbols {
            rows: coil.rows,
            staggered: coil.staggered,
            d: coil.tube.outer,
            pt: coil.transverse_pitch,
            pl: coil.longitudinal_pitch,
            fp,
            height: coil.fins.map_or(f64::NAN, |_| coil.fin_height()),
            thickness,
            sigma: core.sigma(),
            finning: finning(coil, core),
        };
        Self { correlation, symbols, friction_per_loss: core.flow_area / core.area }
    }

    /// Flags what lies outside `model`, which is the film's or the drop's.
    fn check(&self, model: &Model, wet: &Wetted, sheet: &mut Worksheet) {
        if !self.symbols.staggered && !self.correlation.covers_inline {
            sheet.flag(Note::Inline { model: self.correlation.model.name });
        }
        check_range(model, &self.symbols.variables(wet.groups.third, wet.groups.pr), sheet);
    }
}

impl AirModel for BankModel {
    fn colburn(&self, wet: &Wetted, sheet: &mut Worksheet) -> Correlated {
        self.check(&self.correlation.model, wet, sheet);
        let (re, pr, prandtl_ratio) = (wet.groups.third, wet.groups.pr, wet.prandtl_ratio);
        let nusselt = (self.correlation.nusselt)(&self.symbols, BankFlow { re, pr, prandtl_ratio });
        sheet.step("nu_bank", "", nusselt.equation, nusselt.value);
        by("nu_bank/(re_dc Pr^(1/3))", nusselt.value / (re * pr.cbrt()))
    }

    fn friction(&self, wet: &Wetted, sheet: &mut Worksheet) -> Correlated {
        self.check(&self.correlation.drop_model, wet, sheet);
        let loss = (self.correlation.loss)(&self.symbols, wet.groups.third);
        sheet.step("bank_loss", "", loss.equation, loss.value);
        by("bank_loss flow_area_air/area", loss.value * self.friction_per_loss)
    }

    fn feels_wall_prandtl(&self) -> bool {
        self.correlation.feels_wall_prandtl
    }
}
