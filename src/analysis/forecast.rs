//! A plan, run on the model: what each step should give, and how well the instruments will measure it.

use std::sync::Arc;

use crate::base::error::Result;
use crate::channel::{ChannelId, Conversion, Sample};
use crate::plan::{Itinerary, Trips};
use crate::reduce::{Origin, Point, Reducer};
use crate::results::Quantity;
use crate::rig::Rig;
use crate::simulator::{ExpectedReadings, header_units};
use crate::steady::Plateau;

pub struct StepForecast {
    /// As perfect instruments would read it, with the uncertainties of the rig's own.
    pub point: Point,
    /// The trips that its readings are beyond.
    pub trips: Vec<String>,
}

impl StepForecast {
    /// Whether the instruments alone could put its imbalance over the balance limit.
    pub fn is_unresolved(&self) -> bool {
        self.balances().any(|(imbalance, limit)| self.point.u95.or_nan(imbalance) > limit)
    }

    /// Each imbalance that it has, and the limit on that.
    pub fn balances(&self) -> impl Iterator<Item = (Quantity, f64)> {
        let Point { setup, effects, .. } = &self.point;
        let imbalances =
            effects.quantities().filter(|result| result.plain() == Quantity::Imbalance);
        imbalances.map(|result| {
            (
                result,
                setup
                    .member(result.part().and_then(|part| setup.place_of(part)).unwrap_or(0))
                    .accept
                    .balance,
            )
        })
    }

    /// The source of error with the largest share in this result's uncertainty, and that share.
    pub fn dominant(&self, quantity: Quantity) -> Option<(&str, f64)> {
        self.point.effects.budget(quantity).first().map(|line| (line.cause.name(), line.share))
    }
}

pub struct Forecast {
    pub itinerary: Itinerary,
    pub conversion: Conversion,
    pub steps: Vec<StepForecast>,
    /// The channels whose values are made up, each with that value in SI.
    pub assumed: Vec<(ChannelId, f64)>,
    pub is_ua_assumed: bool,
    /// A sentence on the channels that have no `uncertainty`.
    pub unstated_uncertainties: Option<String>,
}

impl Forecast {
    pub fn new(rig: &Rig) -> Result<Self> {
        let conversion = rig.conversion(&header_units(&rig.channels))?;
        let (itinerary, reducer) = (rig.itinerary(&conversion)?, Reducer::new(rig)?);
        let expected = ExpectedReadings::new(rig, &conversion, &itinerary)?;
        let trips = Trips::new(&rig.channels, &conversion);
        let origin = Arc::new(Origin {
            name: "the model".into(),
            log: None,
            conversion: conversion.clone(),
        });
        let forecast = |(step, readings): (u32, &Vec<f64>)| {
            let sample = Sample {
                time: f64::NAN,
                origin: None,
                segment: 0,
                step: Some(step),
                is_waiting: false,
                is_hold_done: None,
                line: step.into(),
                label: None,
                readings,
                held: &[],
            };
            let point = reducer.point(step as usize, origin.clone(), Plateau::of_sample(&sample));
            StepForecast { point, trips: trips.alarms_at(readings) }
        };
        Ok(Self {
            steps: (1..).zip(&expected.steps).map(forecast).collect(),
            assumed: expected.assumed.iter().map(|&id| (id, expected.steps[0][id.0])).collect(),
            is_ua_assumed: expected.is_ua_assumed,
            unstated_uncertainties: reducer.unstated_uncertainties(),
            itinerary,
            conversion,
        })
    }
}
