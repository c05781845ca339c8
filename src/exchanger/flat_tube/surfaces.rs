//! The published models of a radiator's two surfaces: its rectangular ports, and its louvered fins.

use super::radiator::Radiator;
use crate::exchanger::air_passage::AirModel;
use crate::exchanger::surface::{
    DropLaw, Face, Groups, NONE_PUBLISHED, Surface, TwoPhaseSurface, Wetted, check_range,
};
use crate::exchanger::tube::{Bore, INSIDE, SMOOTH_TUBE};
use crate::physics::thermal::air_side::chang_wang::{FRICTION, LouverSymbols, MODEL};
use crate::physics::thermal::tube::{Correlated, rectangle_friction};
use crate::results::{Note, SurfaceScope, Worksheet};
use crate::stream::LocalState;

/// A smooth tube of their hydraulic diameter, except in laminar flow.
#[derive(Debug)]
pub struct FlatPorts {
    bore: Bore,
    aspect: f64,
}

impl FlatPorts {
    pub fn new(radiator: &Radiator) -> Self {
        let (area, diameter) = (radiator.inside_area(), radiator.port_diameter());
        let face = Face {
            fins: radiator.webs(),
            is_smooth_tube: true,
            has_transition: true,
            usual_reynolds: 6000.0,
            ..Face::plain(&SurfaceScope::TUBE, &INSIDE, area, diameter)
        };
        let bore = Bore {
            face,
            method: &SMOOTH_TUBE,
            flow_area: radiator.tube_flow_area(),
            straight: radiator.length(),
            length: radiator.length() * f64::from(radiator.passes),
            turning: 0.0,
            drop_equation: "2 f_tube (passes tube_length/d_tube) ρ v_tube²",
        };
        Self { bore, aspect: radiator.port_aspect() }
    }
}

impl Surface for FlatPorts {
    fn face(&self) -> Face {
        self.bore.face
    }

    fn groups(&self, at: &LocalState, sheet: &mut Worksheet) -> Groups {
        self.bore.groups(at, sheet)
    }

    fn film(&self, wet: &Wetted, sheet: &mut Worksheet) -> Correlated {
        self.bore.checked_duct(wet, sheet).rectangle(self.aspect)
    }

    fn two_phase(&self) -> Option<TwoPhaseSurface> {
        self.bore.two_phase()
    }

    fn drop_law(&self, wet: &Wetted, sheet: &mut Worksheet) -> DropLaw {
        self.bore.drop_law(wet, sheet)
    }

    fn friction(&self, wet: &Wetted, _: DropLaw, _: &mut Worksheet) -> Correlated {
        rectangle_friction(wet.groups.re, self.aspect)
    }
}

impl AirModel for LouverSymbols {
    fn colburn(&self, wet: &Wetted, sheet: &mut Worksheet) -> Correlated {
        check_range(&MODEL, &self.variables(wet.groups.third), sheet);
        self.j(wet.groups.third)
    }

    /// It was fitted to the same cores as j, so the range of their dimensions holds for it too.
    fn friction(&self, wet: &Wetted, sheet: &mut Worksheet) -> Correlated {
        let variables @ [_, dimensions @ ..] = &self.variables(wet.groups.third);
        match self.f(wet.groups.third) {
            Ok(friction) => {
                check_range(&MODEL, dimensions, sheet);
                check_range(&FRICTION, variables, sheet);
                friction
            }
            Err((range, value)) => {
                sheet.flag(Note::NoFriction { model: MODEL.name, range, value });
                NONE_PUBLISHED
            }
        }
    }
}
