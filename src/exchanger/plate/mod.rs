//! A gasketed or brazed exchanger of chevron plates.

mod channels;
mod pack;

use std::sync::Arc;

use channels::{METHODS, PlateChannels, PlateMethod};
use pack::PlatePack;

use super::body::{
    Body, COMMON_KEYS, Conductance, FilmFactors, KnownFilm, Measurement, ModelChoice, Surface,
    TypeEntry, Walls, keys_if,
};
use super::film::{GivenFilm, USUAL_FILM_LIMIT, flag_negative_resistance, write_fouling};
use super::headlines::{Correlation, Headlines, OF_ANY};
use super::model::{Model, choose};
use super::own_model::OwnModel;
use crate::base::error::{Error, Result};
use crate::base::keys::Table;
use crate::physics::thermal::solve::least_size;
use crate::physics::thermal::{Arrangement, Side, Sides};
use crate::results::{Quantity as Q, Task, Values, Worksheet};
use crate::stream::{Flows, Stream};

const KEYS: &[&str] = &[
    "plates",
    "plate_length",
    "plate_width",
    "plate_gap",
    "plate_thickness",
    "plate_conductivity",
    "chevron_angle",
    "enlargement",
    "h_hot",
    "h_cold",
];

pub(super) const TYPE: TypeEntry = TypeEntry { name: "plate", read, models };

const FILMS: Sides<Q> = Sides { hot: Q::HHot, cold: Q::HCold };

const HEADLINES: Headlines = Headlines {
    table: &[Q::U, Q::ReHot, Q::ReCold, Q::HHot, Q::HCold, Q::FHot, Q::FCold],
    report: &[Q::U, Q::ReHot, Q::ReCold, Q::FHot, Q::FCold],
    predictions: &[Q::EffectivenessModel, Q::UaModel, Q::DpHotModel, Q::DpColdModel],
    correlations: &[
        Correlation { y: Q::FHot, x: Q::ReHot },
        Correlation { y: Q::FCold, x: Q::ReCold },
    ],
    live: &[Q::Effectiveness, Q::Ntu, Q::Ua, Q::U, Q::ReHot, Q::ReCold],
    ..OF_ANY
};

/// Where the film of that side is found by difference.
const HEADLINES_FINDING: Sides<Headlines> = Sides {
    hot: Headlines {
        report: &[Q::U, Q::ReHot, Q::HHot, Q::NuHot, Q::FHot],
        budget: &[Q::HHot],
        correlations: &[
            Correlation { y: Q::NuHot, x: Q::ReHot },
            Correlation { y: Q::FHot, x: Q::ReHot },
        ],
        ..HEADLINES
    },
    cold: Headlines {
        report: &[Q::U, Q::ReCold, Q::HCold, Q::NuCold, Q::FCold],
        budget: &[Q::HCold],
        correlations: &[
            Correlation { y: Q::NuCold, x: Q::ReCold },
            Correlation { y: Q::FCold, x: Q::ReCold },
        ],
        ..HEADLINES
    },
};

fn models() -> Vec<&'static Model> {
    METHODS.iter().map(|method| &method.model).collect()
}

#[derive(Clone, Debug)]
struct PlateExchanger {
    pack: PlatePack,
    method: &'static PlateMethod,
    own: Option<Arc<OwnModel>>,
    given: Sides<Option<GivenFilm>>,
    /// The error for a side that condenses or boils with no coefficient given for it.
    unknown_film: Option<Error>,
}

fn read(table: &Table, streams: &Sides<Stream>, choice: &ModelChoice) -> Result<Arc<dyn Body>> {
    table.only(&[COMMON_KEYS, KEYS].concat())?;
    let given = Sides::try_new(|side| GivenFilm::read(table, FILMS[side]))?;
    Ok(Arc::new(PlateExchanger {
        pack: PlatePack::read(table)?,
        method: choose(choice.published.as_ref(), &METHODS, |method| &method.model)?,
        own: choice.own.clone(),
        given,
        unknown_film: Side::BOTH
            .into_iter()
            .find_map(|side| GivenFilm::lacking(given[side], FILMS[side], &streams[side])),
    }))
}

impl PlateExchanger {
    fn channels(&self, side: Side) -> PlateChannels<'_> {
        PlateChannels { pack: &self.pack, method: self.method, own: self.own.as_deref(), side }
    }

    /// The side whose film alone is given, so that a test finds the other's.
    fn known_side(&self) -> Option<(Side, GivenFilm)> {
        Side::BOTH.into_iter().find_map(|side| {
            Some((side, self.given[side].filter(|_| self.given[side.other()].is_none())?))
        })
    }

    fn with(&self, pack: PlatePack) -> Self {
        Self { pack, ..self.clone() }
    }
}

impl Body for PlateExchanger {
    fn arrangement(&self) -> Option<Arrangement> {
        Some(Arrangement::Counterflow)
    }

    fn area(&self) -> Option<f64> {
        Some(self.pack.area())
    }

    fn walls(&self) -> Option<Walls> {
        let surface = |side| {
            let groups = self.channels(side).groups();
            Surface {
                area: self.pack.area(),
                diameter: (self.method.diameter)(&self.pack),
                place: "between the plates",
                is_finned: false,
                reynolds: groups.reynolds,
                prandtl: groups.prandtl,
                usual: (groups.reynolds, 1500.0),
            }
        };
        Some(Walls { surfaces: Sides::new(surface), resistance: self.pack.wall_resistance() })
    }

    /// A given film takes the factor of a tube's, and one by the model that of a shell's.
    fn known_film(&self, _values: &Values) -> Option<KnownFilm> {
        let (side, _) = self.known_side().filter(|(_, film)| !film.has_limit)?;
        Some(KnownFilm {
            quantity: FILMS[side],
            limits: FilmFactors { tube: USUAL_FILM_LIMIT, shell: 0.0 },
        })
    }

    fn has_films(&self, task: Task) -> bool {
        task.predicts() || self.known_side().is_some()
    }

    fn unused_keys(&self, task: Task) -> Vec<&'static str> {
        keys_if(&[
            (
                !self.has_films(task) && task != Task::Wilson,
                &["plate_thickness", "plate_conductivity"],
            ),
            (!task.predicts(), &["chevron_angle"]),
            (!self.has_films(task), &["h_hot", "h_cold"]),
            (task == Task::Size, &["plates"]),
        ])
    }

    fn model(&self) -> Result<&'static Model> {
        if self.pack.angle.is_none() && self.own.is_none() {
            return Err(Error::input("the published models need `chevron_angle`")
                .help("give it in degrees from the direction of flow, as in chevron_angle = 60"));
        }
        let model = self.own.as_ref().map_or(&self.method.model, |own| own.model);
        self.unknown_film.clone().map_or(Ok(model), Err)
    }

    fn models(&self) -> Vec<&'static Model> {
        self.pack.angle.map_or(Vec::new(), |_| models())
    }

    fn missing_size(&self) -> Option<Error> {
        let error = || {
            Error::input("[exchanger] needs `plates`")
                .help("count them with the two end plates, or let `hxrig size` find them")
        };
        self.pack.plates.is_none().then(error)
    }

    fn results(&self) -> &'static [Q] {
        use crate::results::Quantity::*;
        &[
            VHot, VCold, ReHot, ReCold, PrHot, PrCold, HHot, HCold, NuHot, NuCold, FHot, FCold,
            DpHot, DpCold,
        ]
    }

    fn headlines(&self) -> &'static Headlines {
        self.known_side().map_or(&HEADLINES, |(known, _)| {
            known.pick(&HEADLINES_FINDING.cold, &HEADLINES_FINDING.hot)
        })
    }

    fn describe(&self, sheet: &mut Worksheet) {
        let pack = &self.pack;
        sheet.step("enlargement", "", "the corrugated area over the flat area", pack.enlargement);
        sheet.step("d_channel", "m", self.method.diameter_equation, (self.method.diameter)(pack));
        if pack.plates.is_none() {
            return;
        }
        for side in Side::BOTH {
            let equation = side.pick("(plates − 1)/2, rounded down", "(plates − 1)/2, rounded up");
            sheet.step(format_args!("channels_{side}"), "", equation, pack.channels[side]);
            sheet.step(
                format_args!("flow_area_{side}"),
                "m2",
                format_args!("channels_{side} plate_gap plate_width"),
                pack.flow_area(side),
            );
        }
        sheet.step("area", "m2", "(plates − 2) enlargement plate_length plate_width", pack.area());
        sheet.step(
            "r_wall",
            "K/W",
            "plate_thickness/(plate_conductivity area)",
            pack.wall_resistance(),
        );
    }

    fn conductance(
        &self,
        flows: &Flows,
        duty: f64,
        factors: FilmFactors,
        sheet: &mut Worksheet,
    ) -> Conductance {
        let (mut films, area) = (0.0, self.pack.area());
        let dp = Sides::new(|side| {
            let (channels, flow) = (self.channels(side), &flows[side]);
            sheet.heading(format_args!("The {side} channels"));
            channels.write_flow(flow, sheet);
            films += 1.0
                / match self.given[side] {
                    Some(given) => channels.write_film(
                        flow,
                        "from the rig file",
                        given.h * factors.tube,
                        sheet,
                    ),
                    None => channels.predict_film(flows, duty, factors.shell, sheet),
                };
            channels.predict_drop(flow, sheet)
        });
        sheet.heading("The resistances in series");
        let fouling = write_fouling(&flows.hot, sheet) + write_fouling(&flows.cold, sheet);
        let clean = sheet.step(
            "ua_clean",
            "W/K",
            "1/((1/h_hot + 1/h_cold)/area + r_wall)",
            1.0 / (films / area + self.pack.wall_resistance()),
        );
        let fouled = sheet.step(
            "ua_fouled",
            "W/K",
            "1/(1/ua_clean + (fouling_hot + fouling_cold)/area)",
            1.0 / (1.0 / clean + fouling / area),
        );
        Conductance { clean, fouled, dp }
    }

    fn reduce(&self, measured: &Measurement, factors: FilmFactors, sheet: &mut Worksheet) {
        let (flows, ua, area) = (&measured.flows, measured.ua, self.pack.area());
        for side in Side::BOTH {
            sheet.heading(format_args!("The {side} channels"));
            self.channels(side).write_flow(&flows[side], sheet);
            self.channels(side).measure_drop(&flows[side], sheet);
        }
        let Some((known, given)) = self.known_side() else {
            return;
        };
        let sought = known.other();
        sheet.heading(format_args!("The {sought} film, by difference"));
        let h = self.channels(known).write_film(
            &flows[known],
            "from the rig file",
            given.h * factors.tube,
            sheet,
        );
        let equation = format_args!("1/ua − 1/(h_{known} area) − r_wall");
        let rest = sheet.step(
            "r_rest",
            "K/W",
            equation,
            1.0 / ua - 1.0 / (h * area) - self.pack.wall_resistance(),
        );
        let fouling = write_fouling(&flows.hot, sheet) + write_fouling(&flows.cold, sheet);
        match rest * area - fouling {
            film if film > 0.0 => {
                let equation = "1/(r_rest area − fouling_hot − fouling_cold)";
                self.channels(sought).write_film(&flows[sought], equation, 1.0 / film, sheet);
            }
            _ => flag_negative_resistance(
                [known.pick("hot side", "cold side"), sought.name()],
                ua,
                rest,
                sheet,
            ),
        }
    }

    fn sized(
        &self,
        flows: &Flows,
        duty: f64,
        needed: f64,
        sheet: &mut Worksheet,
    ) -> Option<Arc<dyn Body>> {
        let conductance = |pack| {
            self.with(pack).conductance(
                flows,
                duty,
                FilmFactors::default(),
                &mut Worksheet::scratch(),
            )
        };
        let least_pack = |ua: fn(Conductance) -> f64| {
            let pack = |heated: f64| self.pack.stretched_to(heated + 2.0);
            least_size(|heated| ua(conductance(pack(heated))) / needed - 1.0).map(pack)
        };
        let required = least_pack(|conductance| conductance.fouled)?;
        let area =
            sheet.result(Q::AreaRequired, "ua_required/u_fouled, by iteration", required.area());
        let clean = least_pack(|conductance| conductance.clean);
        sheet.result(
            Q::AreaRequiredClean,
            "ua_required/u_clean, likewise",
            clean.map_or(f64::NAN, |pack| pack.area()),
        );
        let plates = sheet.result(
            Q::PlatesRequired,
            "2 + area_required/(enlargement plate_length plate_width)",
            required.plates?,
        );
        // An odd channel, or a step in the model, may leave the next whole number short.
        let whole = (plates * (1.0 - 1e-9)).ceil().max(PlatePack::FEWEST);
        let mut packs = (0..10_000).map(|more| self.pack.built_of(whole + f64::from(more)));
        let built = packs.find(|&pack| conductance(pack).fouled >= needed * (1.0 - 1e-9))?;
        sheet.result(Q::Plates, "the next whole number that meets the duty", built.plates?);
        sheet.result(Q::Oversurface, "area/area_required − 1", built.area() / area - 1.0);
        Some(Arc::new(self.with(built)))
    }
}
