//! With a geometry, the same plot in dimensionless groups, so that the properties may vary.

use super::constants::MovedSetups;
use super::{Options, Wilson, data, exponent, fit_sum, flow};
use crate::analysis::fit::{Fit, Guess, Variable};
use crate::analysis::shifts::Shifts;
use crate::base::error::{Error, Result};
use crate::base::stats::mean;
use crate::exchanger::Network;
use crate::physics::thermal::{Side, Sides};
use crate::reduce::Point;
use crate::results::Worksheet;
use crate::rig::{Rig, Setup};

/// Colburn's.
const PRANDTL_EXPONENT: f64 = 1.0 / 3.0;

#[derive(Clone, Debug)]
pub struct Films {
    /// 1/UA = r + Σ 1/(c·g·Re^n·Pr^p) over the varied sides, with g = k A/D.
    pub fit: Fit,
    pub walls: Network,
    /// Each point's number, and what is known of its films.
    pub points: Vec<(usize, Sides<Option<WilsonFilm>>)>,
}

/// One side at one point. On a finned side, h includes the surface efficiency.
#[derive(Clone, Copy, Debug)]
pub struct WilsonFilm {
    /// NaN for steam, as are `pr` and `nu`.
    pub re: f64,
    pub pr: f64,
    pub nu: f64,
    pub h: f64,
    pub h_u95: f64,
}

/// Nu = c·Re^n·Pr^p.
#[derive(Clone, Copy, Debug)]
pub struct Nusselt {
    pub c: f64,
    pub n: f64,
    pub p: f64,
}

/// One side over all the points.
struct SideGroups {
    area: f64,
    area_shifts: Shifts,
    re: Variable,
    pr: Variable,
    /// The film's conductance at Nu = 1.
    g: Variable,
}

impl Films {
    pub(super) fn new(
        rig: &Rig,
        points: &[&Point],
        wilson: &Wilson,
        options: &Options,
    ) -> Result<Option<Self>> {
        let Some((first, walls)) =
            points.first().and_then(|first| Some((first, first.setup.exchanger.walls()?)))
        else {
            return Ok(None);
        };
        let setups = MovedSetups::new(rig, first);
        let (_, wall) =
            setups.of(|setup| setup.exchanger.walls().map_or(f64::NAN, |walls| walls.wall));
        let passages = Sides::new(|side| SideGroups::new(&setups, points, side, walls));
        let (mut terms, mut x) = (Vec::new(), Vec::new());
        let mut guesses = vec![options.or(Guess::free("r", wilson.fit.value("r")))];
        for &side in &wilson.varied {
            let SideGroups { re, pr, g, .. } = &passages[side];
            terms
                .push(format!("1/(c_{side} * g_{side} * re_{side}^n_{side} * pr_{side}^p_{side})"));
            guesses.extend(passages[side].guesses(
                side,
                &flow(rig, points, side),
                wilson,
                options,
            )?);
            x.extend([g, re, pr].map(Variable::clone));
        }
        let fit = fit_sum(&terms, guesses, data(rig, points, x))?;
        let mut films = Self { fit, walls: walls.clone(), points: Vec::new() };
        let film = |row, side| films.film(side, &passages[side], &wall, row);
        let found = points
            .iter()
            .enumerate()
            .map(|(row, point)| (point.number, Sides::new(|side| film(row, side))));
        films.points = found.collect();
        Ok(Some(films))
    }

    /// None for a side that was not varied.
    pub fn nusselt(&self, side: Side) -> Option<Nusselt> {
        let [c, n, p] = names(side).map(|name| self.fit.value(name));
        c.is_finite().then_some(Nusselt { c, n, p })
    }

    /// From its correlation if the side was varied; else from what the wall leaves of r.
    ///
    /// A source of error moves the point's own groups as well as the fit, and the two often cancel.
    fn film(
        &self,
        side: Side,
        passage: &SideGroups,
        wall: &Shifts,
        row: usize,
    ) -> Option<WilsonFilm> {
        let (re, pr, g) = (passage.re.values[row], passage.pr.values[row], passage.g.values[row]);
        let (conductance, (scatter, by_fit), directly) = match self.nusselt(side) {
            Some(Nusselt { c, n, p }) => {
                let [by_c, by_n, _] = names(side);
                let groups = [(1.0 / g, &passage.g), (n / re, &passage.re), (p / pr, &passage.pr)];
                let groups = groups
                    .into_iter()
                    .filter_map(|(slope, group)| Some((slope, group.shifts[row].as_ref()?)));
                let errors = self.fit.errors_of(&[(by_c, 1.0 / c), (by_n, re.ln())]);
                (c * g * re.powf(n) * pr.powf(p), errors, Shifts::sum(groups))
            }
            None => {
                let conductance = 1.0 / (self.fit.value("r") - self.walls.wall);
                (conductance, self.fit.errors_of(&[("r", -conductance)]), wall.times(conductance))
            }
        };
        let shifts = Shifts::sum([
            (1.0, &by_fit),
            (1.0, &directly),
            (-1.0 / passage.area, &passage.area_shifts),
        ]);
        let h = conductance / passage.area;
        let h_u95 = h * scatter.hypot(shifts.shared_limit());
        (h > 0.0 && h.is_finite()).then_some(WilsonFilm { re, pr, nu: conductance / g, h, h_u95 })
    }
}

fn names(side: Side) -> [&'static str; 3] {
    [side.pick("c_hot", "c_cold"), exponent(side), side.pick("p_hot", "p_cold")]
}

impl SideGroups {
    fn new(setups: &MovedSetups, points: &[&Point], side: Side, walls: &Network) -> Self {
        let surface = |setup: &Setup| Some(setup.exchanger.walls()?.faces[side]);
        let g_at = |point: &&Point| {
            let means = point.means();
            let g = |setup: &Setup| {
                let flows = setup.flows(point.readings(&means), &mut Worksheet::scratch());
                let shape =
                    surface(setup).map_or(f64::NAN, |surface| surface.area / surface.diameter);
                flows[side].properties.conductivity * shape
            };
            // Its own case may give the point another fluid.
            let (own, (of_first, shifts)) = (g(&point.setup), setups.of(g));
            (own, shifts.times(own / of_first))
        };
        let (g, shifts): (Vec<_>, Vec<_>) =
            points.iter().map(g_at).map(|(g, shifts)| (g, Some(shifts))).unzip();
        let group = |name: &str, variable| Variable { name: format!("{name}_{side}"), ..variable };
        let (area, area_shifts) =
            setups.of(|setup| surface(setup).map_or(f64::NAN, |surface| surface.area));
        Self {
            area,
            area_shifts,
            re: group(
                "re",
                Variable::of_points(setups.rig, points, walls.faces[side].scope.reynolds),
            ),
            pr: group(
                "pr",
                Variable::of_points(setups.rig, points, walls.faces[side].scope.prandtl),
            ),
            g: group("g", Variable { shifts, ..Variable::new("", g).in_unit("W/K") }),
        }
    }

    /// The constants that match the plot against the flows, as a start.
    fn guesses(
        &self,
        side: Side,
        flow: &Variable,
        wilson: &Wilson,
        options: &Options,
    ) -> Result<[Guess; 3]> {
        let ([c, n, p], term) = (names(side), wilson.term(side));
        let p = options.or(Guess::fixed(p, PRANDTL_EXPONENT));
        let start = mean((0..flow.values.len()).map(|row| {
            let groups =
                self.re.values[row].powf(term.exponent) * self.pr.values[row].powf(p.value);
            1.0 / (term.resistance(flow.values[row]) * self.g.values[row] * groups)
        }));
        if !(start > 0.0 && start.is_finite()) {
            return Err(Error::nothing(format!(
                "the {side} side has no positive resistance, or no Reynolds number"
            )));
        }
        let n = Guess { fixed: !options.free.contains(&side), ..Guess::free(n, term.exponent) };
        Ok([Guess::free(c, start), n, p])
    }
}
