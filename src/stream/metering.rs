//! How a stream's flow is known, and the mass flow that follows.

use std::f64::consts::PI;

use crate::base::error::Result;
use crate::base::keys::{Field, Table, keys};
use crate::base::units::Dimension;
use crate::physics::fluid::{Fluid, State, air};
use crate::physics::thermal::Side;
use crate::physics::thermal::nozzle::{Approach, Discharge, Jet, LARGEST_DROP};
use crate::physics::thermal::orifice::{OrificeFault, Taps};
use crate::results::{Note, StreamScope, Worksheet};

keys! { pub mod key in "nozzles":
    THROATS "throats": AMOUNTS => "the diameters, in the order in which they are opened";
    UPSTREAM_AREA "upstream_area": AMOUNT => "the cross-section of the duct before the nozzle plate";
    DISCHARGE "discharge": Either(&[Word(|| words(&DISCHARGES)), Form::AMOUNT]).key().or("ashrae") =>
        "the [discharge coefficient](methods.md#nozzles): `ashrae`, `iso-5167`, `asme-1971`, a number, or for one orifice plate `orifice-corner`, `orifice-flange` or `orifice-d-d2`";
}

/// Where a volume flow is measured, and so at which density.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MeteredAt {
    Inlet,
    Outlet,
    Mean,
}

#[derive(Clone, Debug, PartialEq)]
pub struct NozzlePlate {
    /// In the order in which they are opened.
    pub throats: Vec<f64>,
    pub upstream_area: f64,
    pub discharge: Discharge,
}

impl MeteredAt {
    /// The ending of that place's temperature on a worksheet, and its value.
    pub(super) fn place(self, t_in: f64, t_out: f64) -> (&'static str, f64) {
        match self {
            Self::Inlet => ("_in", t_in),
            Self::Outlet => ("_out", t_out),
            Self::Mean => ("", t_in.midpoint(t_out)),
        }
    }
}

impl NozzlePlate {
    pub(super) fn read(table: &Table) -> Result<Self> {
        let throats = table.require(key::THROATS)?;
        let plate = Self {
            throats: throats.items().iter().map(Field::length).collect::<Result<_>>()?,
            upstream_area: table.require(key::UPSTREAM_AREA)?.positive(Dimension::AREA)?,
            discharge: table.read(key::DISCHARGE, read_discharge)?,
        };
        if plate.throats.is_empty() {
            return Err(throats.must_be("a list of at least one diameter"));
        }
        if matches!(plate.discharge, Discharge::Orifice(_)) && plate.throats.len() > 1 {
            return Err(throats
                .error(format!("an ISO 5167 orifice plate has one bore, but `throats` lists {}", plate.throats.len()))
                .help("list the one that is fitted, and give each other plate a case of its own; for a plate with several holes, give `discharge` as a number"));
        }
        if plate.throats.iter().map(|throat| throat * throat).sum::<f64>() >= plate.duct().powi(2) {
            return Err(throats
                .error("the `throats` together are as large as `upstream_area`")
                .help("check both, and their units"));
        }
        if let Some(open) = table.get("open").filter(|open| open.as_text().is_none()) {
            open.whole(0..=plate.throats.len() as u32)?;
        }
        table.require("dp").map(|_| plate)
    }

    /// The diameter of a pipe with the area ahead of the plate.
    pub fn duct(&self) -> f64 {
        (4.0 * self.upstream_area / PI).sqrt()
    }
}

#[derive(Clone, Copy, Debug)]
pub enum Metering<'a> {
    Unmetered,
    /// A velocity through an unknown area, which gives no mass flow.
    Velocity(f64, MeteredAt),
    Mass(f64),
    /// A mass flow, from the other side's duty.
    Found(f64),
    Volume(f64, MeteredAt),
    Nozzles {
        plate: &'a NozzlePlate,
        open: f64,
        dp: f64,
        /// None for the outlet's.
        temperature: Option<f64>,
    },
}

impl Metering<'_> {
    pub fn gives_mass_flow(&self) -> bool {
        !matches!(self, Self::Unmetered | Self::Velocity(..))
    }
}

/// A stream as its meter meets it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Metered<'a> {
    pub side: Side,
    pub fluid: &'a Fluid,
    pub inlet: State,
}

impl Metered<'_> {
    fn state(&self, temperature: f64) -> State {
        State { temperature, ..self.inlet }
    }

    /// The mass flow when the stream leaves at `t_out`; NaN if it is not known.
    pub fn mass_flow(&self, metering: Metering, t_out: f64, sheet: &mut Worksheet) -> f64 {
        let side = self.side;
        let quantity = StreamScope::of(side).flow;
        match metering {
            Metering::Unmetered | Metering::Velocity(..) => f64::NAN,
            Metering::Found(flow) => {
                sheet.interim(quantity, "the flow that takes the other side's duty", flow)
            }
            Metering::Mass(flow) => sheet.interim(quantity, "as metered", flow),
            Metering::Volume(flow, at) => {
                let (place, t) = at.place(self.inlet.temperature, t_out);
                sheet.step(format_args!("volume_{side}"), "m3/s", "as metered", flow);
                let density = sheet.step(
                    format_args!("rho_meter_{side}"),
                    "kg/m3",
                    format_args!("at t_{side}{place}"),
                    self.fluid.density(self.state(t)),
                );
                let equation = format_args!("volume_{side} rho_meter_{side}");
                sheet.interim(quantity, equation, flow * density)
            }
            Metering::Nozzles { plate, open, dp, temperature } => {
                let flow =
                    self.through_nozzles(plate, open, dp, temperature.unwrap_or(t_out), sheet);
                let equation = match plate.discharge {
                    Discharge::Orifice(_) => "the flow through the orifice",
                    _ => "the sum over the open nozzles",
                };
                sheet.interim(quantity, equation, flow)
            }
        }
    }

    fn through_nozzles(
        &self,
        plate: &NozzlePlate,
        open: f64,
        dp: f64,
        temperature: f64,
        sheet: &mut Worksheet,
    ) -> f64 {
        let whole = (open - open.round()).abs() < 1e-6 && open >= 0.0;
        let Some(throats) = plate.throats.get(..open.round() as usize).filter(|_| whole) else {
            if !open.is_nan() {
                sheet.flag(Note::OddNozzleCount { open, most: plate.throats.len() });
            }
            return f64::NAN;
        };
        if sheet.step("dp_nozzle", "Pa", "as measured", dp) <= 0.0 || throats.is_empty() {
            return 0.0;
        }
        let state = self.state(sheet.step("t_nozzle", "degC", "as measured", temperature));
        let properties = self.fluid.properties(state);
        let approach = Approach {
            density: sheet.step("rho_nozzle", "kg/m3", "at t_nozzle", properties.density),
            viscosity: sheet.step("mu_nozzle", "Pa s", "at t_nozzle", properties.viscosity),
            pressure: self.inlet.pressure,
            isentropic_exponent: self.isentropic_exponent(plate.discharge, state, sheet),
        };
        let (discharge, duct) =
            (plate.discharge, sheet.step("D", "m", "√(4 upstream_area/π)", plate.duct()));
        let (mut total, mut slowest) = (0.0, f64::INFINITY);
        for (n, &throat) in (1..).zip(throats) {
            let jet = discharge.jet(throat, duct, dp, approach);
            if let Discharge::Orifice(taps) = discharge {
                record_orifice(taps, throat, duct, &jet, sheet);
            } else {
                let equation = format_args!("the throat of nozzle {n}; β = d/D = {:.5}", jet.beta);
                sheet.step(format_args!("d_{n}"), "m", equation, throat);
                let equation = format_args!("4 m_{n}/(π d_{n} mu_nozzle), by iteration");
                sheet.step(format_args!("re_{n}"), "", equation, jet.reynolds);
            }
            sheet.step(
                format_args!("c_{n}"),
                "",
                discharge.coefficient_equation(),
                jet.coefficient,
            );
            sheet.step(format_args!("y_{n}"), "", discharge.expansion_equation(), jet.expansion);
            let equation =
                format_args!("c_{n} y_{n} (π d_{n}²/4) √(2 rho_nozzle dp_nozzle/(1 − β⁴))");
            total += sheet.step(format_args!("m_{n}"), "kg/s", equation, jet.mass_flow);
            slowest = slowest.min(jet.reynolds);
        }
        if slowest < discharge.least_reynolds() {
            sheet.flag(Note::SlowNozzle { re: slowest, least: discharge.least_reynolds() });
        }
        let share = dp / self.inlet.pressure;
        if approach.isentropic_exponent.is_some() && share > LARGEST_DROP {
            sheet.flag(Note::LargeNozzleDrop { share, most: LARGEST_DROP });
        }
        total
    }

    /// None for a liquid. It is shown only for an orifice, whose equation names it.
    fn isentropic_exponent(
        &self,
        discharge: Discharge,
        state: State,
        sheet: &mut Worksheet,
    ) -> Option<f64> {
        let (source, kappa) = match (self.fluid, discharge) {
            (Fluid::Air, Discharge::Iso5167 | Discharge::Orifice(_)) => {
                ("cp/cv at t_nozzle", air::isentropic_exponent(state))
            }
            (fluid, _) if fluid.is_gas() => ("assumed, as for a diatomic gas", 1.4),
            _ => return None,
        };
        if matches!(discharge, Discharge::Orifice(_)) {
            sheet.step("kappa", "", source, kappa);
        }
        Some(kappa)
    }
}

/// What an orifice plate's coefficient rests on, and each of its limits that is passed.
fn record_orifice(taps: Taps, bore: f64, pipe: f64, jet: &Jet, sheet: &mut Worksheet) {
    sheet.step("d_1", "m", format_args!("the orifice's bore; β = d/D = {:.5}", jet.beta), bore);
    for (name, spacing) in ["L1", "L2"].into_iter().zip(taps.spacings(pipe)) {
        sheet.step(name, "", format_args!("for {}", taps.described()), spacing);
    }
    sheet.step("re_1", "", "4 m_1/(π D mu_nozzle), in the pipe, by iteration", jet.reynolds);
    for OrificeFault { what, value, range } in taps.faults(jet.reynolds, bore, pipe) {
        sheet.flag(Note::OddOrifice { what, range, value });
    }
}

pub const PLACES: [(&str, MeteredAt); 3] =
    [("inlet", MeteredAt::Inlet), ("outlet", MeteredAt::Outlet), ("mean", MeteredAt::Mean)];

pub const DISCHARGES: [(&str, Discharge); 6] = [
    ("ashrae", Discharge::Ashrae),
    ("iso-5167", Discharge::Iso5167),
    ("asme-1971", Discharge::Asme1971),
    ("orifice-corner", Discharge::Orifice(Taps::Corner)),
    ("orifice-flange", Discharge::Orifice(Taps::Flange)),
    ("orifice-d-d2", Discharge::Orifice(Taps::Radius)),
];

fn read_discharge(field: &Field) -> Result<Discharge> {
    if field.measure().is_err() {
        return field.choice(&DISCHARGES);
    }
    let coefficient = field.positive(Dimension::NONE)?;
    (coefficient <= 1.2)
        .then_some(Discharge::Fixed(coefficient))
        .ok_or_else(|| field.must_be("a coefficient such as 0.61, or a model's name"))
}
