//! What the zones put on the worksheet, and in place of the values at the mean states.

use super::cells::{Ladders, Meeting};
use super::shares::Sharing;
use super::solution::Zones;
use crate::base::stats::bounds;
use crate::exchanger::conductance::{Load, Modelling, Resolved};
use crate::exchanger::network::Network;
use crate::exchanger::sources::GivenFilm;
use crate::physics::thermal::{Arrangement, Side, Sides};
use crate::results::{Note, Quantity as Q, Worksheet};
use crate::stream::{Flows, Ladder, Zone};

const ZONES: [(Zone, &str, Q); 3] = [
    (Zone::Vapour, "vapour", Q::ShareVapour),
    (Zone::TwoPhase, "two_phase", Q::ShareTwoPhase),
    (Zone::Liquid, "liquid", Q::ShareLiquid),
];

pub const MEAN_FILM: &str = "the one film that stands for those of all the cells";

impl Network {
    /// The side that the results of the zones are of. Where both change phase, it is the one whose film a test finds.
    fn zoned_side(&self, zones: &Zones) -> Option<Side> {
        let first = self.films.known.map_or(Side::Hot, Side::other);
        let has = |zone| [first, first.other()].into_iter().find(|&side| zones.has(side, zone));
        has(Zone::TwoPhase).or_else(|| has(Zone::Vapour)).or_else(|| has(Zone::Liquid))
    }

    /// Writes each zone's share of the area, and flags what the cells assume.
    pub(super) fn write_zones(&self, zones: &Zones, flows: &Flows, sheet: &mut Worksheet) {
        sheet.heading("The zones");
        sheet.step(
            "cells",
            "",
            "the pieces that the duty is cut into, each with its own films",
            zones.cells.len() as f64,
        );
        let is_level = [&flows.hot, &flows.cold]
            .iter()
            .any(|flow| flow.path().is_some_and(|path| path.is_flat));
        match (zones.sharing.meeting, self.arrangement) {
            _ if is_level => {}
            (Meeting::Fresh(_), Some(Arrangement::Rows { passes: passes @ 2.., .. })) => {
                sheet.flag(Note::FreshAir { passes })
            }
            // A unit's own UA was fitted along the same counterflow.
            (Meeting::Counter, Some(arrangement))
                if arrangement != Arrangement::Counterflow && self.unit_model().is_none() =>
            {
                sheet.flag(Note::ZonesAsCounterflow { arrangement })
            }
            _ => {}
        }
        if zones.busy < 0.999 * zones.load {
            sheet.flag(Note::Pinched { share: 1.0 - zones.busy / zones.load });
        }
        if let Some(surface) =
            zones.sharing.wet.filter(|_| zones.is_wet() && sheet.keeps_findings())
        {
            let wet = || zones.each().filter_map(|(_, own)| Some((own, own.wet?)));
            let share: f64 = wet().map(|(own, _)| own.share).sum();
            let inside =
                wet().map(|(own, _)| own.share * zones.sharing.inside(own.films.cold)).sum::<f64>()
                    / share;
            let t_base = wet().map(|(own, cell)| own.share * cell.t_base).sum::<f64>() / share;
            sheet.step("share_wet", "", "the cells that need less area wet than dry", share);
            surface.check(flows, self.arrangement, [zones.film(Side::Hot), inside, t_base], sheet);
        }
        let Some(side) = self.zoned_side(zones) else { return };
        for (zone, name, result) in ZONES {
            let cells = zones.in_zone(side, zone);
            let [duty, share] = cells
                .clone()
                .fold([0.0; 2], |[duty, share], (cell, own)| [duty + cell.duty, share + own.share]);
            sheet.step(
                format_args!("q_{name}"),
                "W",
                format_args!("the duty of the {side} side's zone"),
                duty,
            );
            sheet.result(result, "the sum of its cells' shares: the UA that each needs, over the whole exchanger's with its films", share);
            let film =
                cells.clone().map(|(_, own)| own.share * own.films[side]).sum::<f64>() / share;
            sheet.step(format_args!("h_{name}_zone"), "W/(m2 K)", "the mean over its area", film);
            if zone == Zone::TwoPhase {
                let [least, most] = bounds(cells.flat_map(|(cell, _)| cell.sides[side].qualities));
                sheet.result(
                    Q::QualityMean,
                    "the mean of the qualities at its two ends",
                    if least <= most { least.midpoint(most) } else { f64::NAN },
                );
                sheet.result(
                    Q::HeatFlux,
                    format_args!("q_two_phase over the {side} side's area in that zone"),
                    duty / (share * self.faces[side].area),
                );
            }
        }
    }

    /// Writes all that a prediction finds in its zones.
    pub(super) fn resolved(
        &self,
        zones: &Zones,
        ladders: &Ladders,
        flows: &Flows,
        modelling: Modelling,
        sheet: &mut Worksheet,
    ) -> Resolved {
        self.write_zones(zones, flows, sheet);
        sheet.result(
            Q::Pinch,
            "the least temperature difference in any cell",
            zones.pinch().max(0.0),
        );
        let has_films = zones.sharing.whole_ua.is_none();
        let side =
            self.zoned_side(zones).filter(|&side| has_films && zones.has(side, Zone::TwoPhase));
        let two_phase_film =
            side.map_or(f64::NAN, |side| self.write_two_phase(zones, flows, side, sheet));
        let is_fouled = zones.sharing.fouling.hot + zones.sharing.fouling.cold > 0.0;
        let clean = match is_fouled {
            true => {
                let whole_ua = zones.sharing.whole_ua.map(|_| {
                    self.lumped(flows, zones.cells.iter().map(|cell| cell.duty).sum(), modelling)
                        .clean
                });
                let cleaned = Sharing {
                    fouling: Sides::default(),
                    wet: zones.sharing.wet.map(|wet| wet.cleaned()),
                    whole_ua,
                    ..zones.sharing
                };
                cleaned.total(&zones.cells) * zones.load / zones.busy
            }
            false => zones.load,
        };
        let is_zoned = |side: Side| has_films && ladders[side].is_some();
        if self.is_wet(flows) {
            self.check_dry_correlation(modelling, sheet);
        }
        let falls = Sides::new(|side| ladders[side].as_ref().map_or(0.0, Ladder::fall));
        Resolved {
            films: Sides::new(|side| {
                (is_zoned(side) && self.films.given[side].is_none())
                    .then(|| GivenFilm::found(MEAN_FILM, zones.film(side)))
            }),
            drops: Sides::new(|side| is_zoned(side).then(|| zones.whole_drops(side).iter().sum())),
            ua: has_films.then(|| [zones.ua() * zones.load / clean, zones.ua()]),
            load: Some(Load {
                fouled: zones.load,
                clean,
                falls,
                condensed: zones.condensed(),
                two_phase_film,
            }),
            wetness: self.is_wet(flows).then(|| zones.wetness()),
        }
    }

    /// Returns its two-phase film.
    fn write_two_phase(
        &self,
        zones: &Zones,
        flows: &Flows,
        side: Side,
        sheet: &mut Worksheet,
    ) -> f64 {
        let ([friction, acceleration], surface) =
            (zones.whole_drops(side), self.surfaces[side].two_phase());
        let models = &self.films.two_phase;
        let flux = surface.map_or(f64::NAN, |surface| flows[side].mass_flow / surface.flow_area);
        sheet.result(Q::MassFlux, format_args!("m_{side} over its flow area"), flux);
        sheet.result(
            Q::DpFriction,
            format_args!("summed over the cells, in two phases by {}", models.friction.model.name),
            friction,
        );
        let equation =
            "mass_flux² Δ(x²/(ρv α) + (1 − x)²/(ρl (1 − α))), with Zivi's void fraction α";
        sheet.result(Q::DpAcceleration, equation, if flux.is_nan() { flux } else { acceleration });
        let source = models.films[side].map_or("the rig file", |film| film.model.name);
        sheet.result(
            Q::HTwoPhase,
            format_args!("the one film that does what the cells' do, by {source}"),
            zones.two_phase_film(side),
        )
    }
}
