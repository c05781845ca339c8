//! An exchanger's numbers by name, for formulas: those of `[exchanger]`, and those that follow from them.

use std::sync::{Arc, OnceLock};

use super::body::Body;
use crate::base::error::Result;
use crate::base::keys::{Field, ReadNumber};
use crate::base::units::Dimension;
use crate::results::{Detail, Line, Step, Worksheet};

/// Every name that a type's [`Body::describe`] may write. A model can so be checked before its exchanger is known.
pub const DERIVED: [&str; 34] = [
    "area",
    "area_inside",
    "area_per_hairpin",
    "baffle_spacing",
    "baffles",
    "channels_cold",
    "channels_hot",
    "coil_height",
    "compactness",
    "d_channel",
    "d_collar",
    "d_hydraulic",
    "d_shell",
    "d_tube",
    "depth",
    "enlargement",
    "face_area",
    "fin_area",
    "fin_height",
    "fin_pitch",
    "fin_share",
    "flow_area_air",
    "flow_area_cold",
    "flow_area_hot",
    "flow_area_shell",
    "flow_area_tube",
    "gamma",
    "inlet_spacing",
    "length",
    "outlet_spacing",
    "port_aspect",
    "r_wall",
    "sigma",
    "ua_given",
];

#[derive(Clone, Debug)]
pub struct Geometry {
    body: Arc<dyn Body>,
    given: Arc<[ReadNumber]>,
    /// The key that gives the size.
    pub size_key: &'static str,
    /// Few rigs name any, so they are worked out when one does.
    derived: OnceLock<Vec<Step>>,
}

impl Geometry {
    pub fn new(body: Arc<dyn Body>, given: Vec<ReadNumber>, size_key: &'static str) -> Self {
        Self { body, given: given.into(), size_key, derived: OnceLock::new() }
    }

    /// The same for a `body` of another size, of which the rig file's own size says nothing.
    pub fn resized(&self, body: Arc<dyn Body>) -> Self {
        let kept = self.given.iter().filter(|number| number.key != self.size_key);
        Self::new(body, kept.cloned().collect(), self.size_key)
    }

    /// Its value in SI, and that unit.
    pub fn get(&self, name: &str) -> Option<(f64, &'static str)> {
        let derived = self.derived().iter().find(|step| step.name == name);
        derived.map(|step| (step.value, step.unit)).or_else(|| {
            let given = self.given.iter().rfind(|number| number.key == name)?;
            Some((given.value, given.dimension.si_unit()))
        })
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.derived()
            .iter()
            .map(|step| &*step.name)
            .chain(self.given.iter().map(|number| &*number.key))
    }

    pub fn changes_with_size(&self, name: &str) -> bool {
        let [small, large] =
            [11.0, 23.0].map(|size| self.resized(self.body.resized(size)).get(name));
        name == self.size_key
            || small.zip(large).is_some_and(|(a, b)| (a.0 - b.0).abs() > 1e-9 * a.0.abs())
    }

    fn derived(&self) -> &[Step] {
        self.derived.get_or_init(|| {
            let mut sheet = Worksheet::new(Detail::Steps);
            self.body.describe(&mut sheet);
            let step = |line| if let Line::Step(step) = line { Some(step) } else { None };
            sheet.finish().lines.into_iter().filter_map(step).collect()
        })
    }
}

/// An angle, bare or with `deg` or `°` after it. The help for anything else shows a `usual` one.
pub fn read_degrees(field: &Field, usual: u32) -> Result<f64> {
    let text = field.as_text().map(str::trim);
    let number = text
        .and_then(|text| ["°", "degrees", "deg"].iter().find_map(|unit| text.strip_suffix(unit)));
    match number.and_then(|number| number.trim().parse().ok()) {
        Some(degrees) => Ok(field.read_as(degrees, Dimension::NONE)),
        None => field.value(Dimension::NONE).map_err(|error| {
            error.help(format!("give it in degrees, as in {} = {usual}", field.key()))
        }),
    }
}
