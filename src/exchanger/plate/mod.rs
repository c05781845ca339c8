//! A gasketed or brazed exchanger of chevron plates.

mod channels;
mod pack;

use std::sync::Arc;

use channels::{METHODS, PlateChannels, PlateMethod};
use pack::{PlatePack, key};

use super::body::{Body, Construction, RequiredSize, TypeContext, TypeEntry};
use super::headlines::{Correlation, Headlines, OF_ANY};
use super::sources::FilmKeys;
use super::surface::Surface;
use crate::base::error::{Error, Result};
use crate::base::keys::{Table, Task};
use crate::physics::thermal::{Arrangement, Side, Sides};
use crate::results::{Quantity as Q, Worksheet};

pub(super) const TYPE: TypeEntry = TypeEntry {
    name: "plate",
    keys: key::ALL,
    arranged_by: &[],
    films: FilmKeys::Channels,
    read,
    models: || METHODS.iter().map(|method| &method.model).collect(),
};

const RESULTS: &[Q] = {
    use crate::results::Quantity::*;
    &[
        VHot, VCold, ReHot, ReCold, PrHot, PrCold, HHot, HCold, NuHot, NuCold, FHot, FCold, DpHot,
        DpCold,
    ]
};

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
static HEADLINES_FINDING: Sides<Headlines> = Sides {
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

#[derive(Clone, Copy, Debug)]
struct PlateExchanger {
    pack: PlatePack,
    method: &'static PlateMethod,
}

fn read(table: &Table, context: &TypeContext) -> Result<Construction> {
    let (pack, films) = (PlatePack::read(table)?, context.films);
    let method = context.choose(&METHODS, |method| &method.model)?;
    let metal = [key::PLATE_THICKNESS, key::PLATE_CONDUCTIVITY];
    table.idle_if(|task| !films.serve(task) && task != Task::Wilson, &metal);
    table.idle_if(|task| !task.predicts() && !films.seeks_zones(), &[key::CHEVRON_ANGLE]);
    table.idle_if(|task| task == Task::Size, &[key::PLATES]);
    let model = pack.angle.map(|_| &method.model).ok_or_else(|| {
        Error::input("the published models need `chevron_angle`")
            .help("give it in degrees from the direction of flow, as in chevron_angle = 60")
    });

    let help = "count them with the two end plates, or let `hxrig size` find them";
    let construction = Construction::new(PlateExchanger { pack, method }, model);
    Ok(Construction {
        arrangement: Some(Arrangement::Counterflow),
        results: RESULTS,
        headlines: films.known.map_or(&HEADLINES, |known| &HEADLINES_FINDING[known.other()]),
        ..construction.sized_by(key::PLATES, table, help)
    })
}

impl Body for PlateExchanger {
    fn surfaces(&self) -> [Arc<dyn Surface>; 2] {
        Side::BOTH
            .map(|side| Arc::new(PlateChannels { pack: self.pack, method: self.method, side }) as _)
    }

    fn wall(&self) -> f64 {
        self.pack.wall_resistance()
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
            let equation = format_args!("channels_{side} plate_gap plate_width");
            sheet.step(format_args!("flow_area_{side}"), "m2", equation, pack.flow_area(side));
        }
        sheet.step("area", "m2", "(plates − 2) enlargement plate_length plate_width", pack.area());
        let equation = "plate_thickness/(plate_conductivity area)";
        sheet.step("r_wall", "K/W", equation, pack.wall_resistance());
    }

    /// Its size is the number of plates that pass heat.
    fn resized(&self, heated: f64) -> Arc<dyn Body> {
        Arc::new(Self { pack: self.pack.stretched_to(heated + 2.0), ..*self })
    }

    fn built(
        &self,
        required: RequiredSize,
        meets: &dyn Fn(&Arc<dyn Body>) -> bool,
        sheet: &mut Worksheet,
    ) -> Option<Arc<dyn Body>> {
        let equation = "2 + area_required/(enlargement plate_length plate_width)";
        let plates = sheet.result(Q::PlatesRequired, equation, required.size + 2.0);
        // An odd channel, or a step in the model, may leave the next whole number short.
        let whole = (plates * (1.0 - 1e-9)).ceil().max(PlatePack::FEWEST);
        let body = |pack| Arc::new(Self { pack, ..*self }) as Arc<dyn Body>;
        let mut packs = (0..10_000).map(|more| self.pack.built_of(whole + f64::from(more)));
        let built = packs.find(|&pack| meets(&body(pack)))?;
        sheet.result(Q::Plates, "the next whole number that meets the duty", built.plates?);
        sheet.result(Q::Oversurface, "area/area_required − 1", built.area() / required.area - 1.0);
        Some(body(built))
    }
}
