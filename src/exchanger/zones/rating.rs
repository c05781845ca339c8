//! The duty that the zones pass, with the pressures and the condensate that go with it.

use super::CellTask;
use super::cells::Ladders;
use super::duty::{DutySearch, FoundDuty};
use super::solution::Zones;
use crate::exchanger::conductance::{Modelling, Resolved};
use crate::exchanger::network::Network;
use crate::exchanger::wet_coil::TRACE;
use crate::exchanger::wet_surface::WetSurface;
use crate::physics::thermal::Sides;
use crate::physics::thermal::wet_fins::saturated_enthalpy;
use crate::results::{Note, Worksheet};
use crate::stream::{Flows, Ladder, Supply};

/// An exchanger that is rated by its zones, before that is written down.
pub struct ZonedRating<'a> {
    supplies: Sides<Supply<'a>>,
    pub duty: f64,
    zones: Zones,
    ladders: Ladders,
    step: f64,
}

impl Network {
    /// None, with any reason flagged, if no duty fits.
    pub(in crate::exchanger) fn rate_zones<'a>(
        &self,
        supplies: &Sides<Supply<'a>>,
        may_be_wet: bool,
        modelling: Modelling,
        sheet: &mut Worksheet,
    ) -> Option<ZonedRating<'a>> {
        let (task, scratch) =
            (CellTask { modelling, may_be_wet, sought: None }, &mut Worksheet::scratch());
        let paths = Sides::new(|side| supplies[side].path().copied());
        let mut most =
            Sides::new(|side| supplies[side].duty_to(supplies[side.other()].temperature()));
        if may_be_wet {
            let air = WetSurface::new(self.faces.hot, &supplies.hot.after(0.0, 0.0, scratch));
            most.hot = most.hot.max(
                air.dry_flow
                    * (air.enthalpy
                        - saturated_enthalpy(supplies.cold.temperature(), air.air.pressure)),
            );
        }
        let mut search = DutySearch::new(Some(most.min()).filter(|&most| most > 0.0)?);
        let (mut supplied, mut condensed, mut found, mut is_void) =
            (*supplies, 0.0, [f64::NAN; 2], false);
        let round = |ladders: &Ladders| {
            supplied.hot = supplies.hot.condensing(condensed);
            let zones_at = |duty| {
                self.zones(
                    &after(&supplied, duty, ladders, scratch),
                    duty,
                    task,
                    ladders,
                    &mut Worksheet::scratch(),
                )
            };
            let FoundDuty { duty, zones, step } = search.find(zones_at).map_err(|note| {
                is_void = note.is_none();
                note.unwrap_or(Note::ZonesCross {})
            })?;
            found = [duty, step];
            let before = std::mem::replace(
                &mut condensed,
                if zones.is_wet() { zones.condensed().max(TRACE) } else { 0.0 },
            );
            Ok((zones, (condensed - before).abs() > 1e-5 * condensed))
        };
        match self.routes(&paths).follow(round) {
            Ok((zones, ladders)) => {
                let [duty, step] = found;
                self.flag_films(
                    &after(&supplied, duty, &ladders, scratch),
                    duty,
                    task,
                    &ladders,
                    sheet,
                );
                Some(ZonedRating { supplies: supplied, duty, zones, ladders, step })
            }
            // The films' own flags say why they have no value.
            Err(_) if is_void => {
                let duty = 1e-3 * most.min().min(1e6);
                let flows = Sides::new(|side| supplies[side].after(duty, 0.0, scratch));
                sheet.aside(|sheet| self.conductance(&flows, duty, modelling.factors, sheet));
                None
            }
            Err(note) => {
                sheet.flag(note);
                None
            }
        }
    }
}

fn after<'a>(
    supplies: &Sides<Supply<'a>>,
    duty: f64,
    ladders: &Ladders,
    sheet: &mut Worksheet,
) -> Flows<'a> {
    Sides::new(|side| {
        sheet.heading(format_args!("The {side} stream"));
        supplies[side].after(duty, ladders[side].as_ref().map_or(0.0, Ladder::fall), sheet)
    })
}

impl<'a> ZonedRating<'a> {
    pub fn is_wet(&self) -> bool {
        self.zones.is_wet()
    }

    /// Writes both streams and the zones.
    pub fn write(
        &self,
        network: &Network,
        modelling: Modelling,
        sheet: &mut Worksheet,
    ) -> (Flows<'a>, Resolved) {
        let flows = after(&self.supplies, self.duty, &self.ladders, sheet);
        if self.step > 2e-3 {
            sheet.flag(Note::OnAStep { share: self.step });
        }
        (flows, network.resolved(&self.zones, &self.ladders, &flows, modelling, sheet))
    }
}
