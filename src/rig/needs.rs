//! What a reduction needs of a rig: enough measurements, and for some methods their uncertainties.

use super::accept::Duty;
use super::setup::{ADD_A_SIDE, Setup};
use crate::base::error::{Error, Result};
use crate::base::text::{join_and, join_or, quoted};
use crate::channel::{Channel, Role, has_stated_limit};
use crate::physics::thermal::Side;
use crate::stream::{Stream, StreamKey};

impl Setup {
    /// Refuses a rig that leaves too much unknown, and says what else must be measured.
    pub fn require_measurements(&self) -> Result<()> {
        self.members().try_for_each(|member| {
            member.require_duty().and_then(|()| member.exchanger.require_size())
        })
    }

    /// Refuses a wall that has no stations.
    pub(super) fn require_stations(&self) -> Result<()> {
        let has_stations = |setup: &&Self| setup.streams.hot.inputs.stations.is_some();
        let help = match self.members().find(has_stations).map(|member| &member.part) {
            _ if has_stations(&self) => return Ok(()),
            Some(Some(part)) => format!("add --part {part}"),
            Some(None) => "leave out --part".into(),
            None => "give its heater a list of them, as in [hot] stations = [{ at = \"0.25 m\", wall = \"w1\" }]".into(),
        };
        Err(Error::input("--stations needs a wall with `stations`, and this exchanger has none")
            .help(help))
    }

    /// Refuses a `tube` that has no area to find its heat flux by.
    pub(super) fn require_area_for_tube(&self) -> Result<()> {
        let has_area = self.exchanger.is_provisional || self.exchanger.network.area() > 0.0;
        let tube = Side::BOTH
            .into_iter()
            .find(|&side| self.streams[side].inputs.tube_resistance.is_some());
        tube.filter(|_| !has_area).map_or(Ok(()), |side| {
            Err(self.streams[side]
                .error("`tube` needs the heat flux, and the exchanger has no `area`")
                .help("add the tube's inside `area` to [exchanger]"))
        })
    }

    /// Refuses sides that give no duty, or that lack more than the duty can settle.
    pub fn require_duty(&self) -> Result<()> {
        let present = || {
            Side::BOTH
                .map(|side| &self.streams[side])
                .into_iter()
                .filter(|stream| stream.is_present())
        };
        let paths = |stream: &Stream, keys: &[StreamKey]| {
            keys.iter().map(|key| quoted(key.path(stream.side()))).collect::<Vec<_>>()
        };
        for stream in present() {
            let lacking = stream.outline.lacking.clone();
            let faces_wall = self.streams[stream.side().other()].inputs.has(StreamKey::Wall);
            let needed = match lacking[..] {
                _ if lacking
                    .iter()
                    .any(|key| !matches!(key, StreamKey::TOut | StreamKey::Flow)) =>
                {
                    join_and(paths(stream, &lacking))
                }
                [_, _] if !faces_wall && self.streams[stream.side().other()].has_duty() => {
                    join_or(paths(stream, &lacking))
                }
                _ => continue,
            };
            return Err(stream
                .error(format!("reducing readings needs {needed}"))
                .help(stream.outline.advice));
        }
        if let Some(last) = present().next_back().filter(|_| !present().any(Stream::has_duty)) {
            let ways =
                present().map(|stream| join_and(paths(stream, &stream.outline.unknowns.clone())));
            return Err(last
                .error(format!("reducing readings needs the duty of one side: give {}", ways.collect::<Vec<_>>().join(", or else ")))
                .help("name a channel or give a constant for each; to predict the outlets instead, use `hxrig rate`"));
        }
        Ok(())
    }

    /// Refuses to go on with `what` unless each inlet and flow is known.
    pub fn require_inlets(&self, what: &str, help: &str) -> Result<()> {
        let (streams, contact) = (&self.streams, self.exchanger.contact);
        require_constants(what, help, |side, key| {
            let has_velocity = contact.is_some() && streams[side].inputs.has(StreamKey::Velocity);
            streams[side].outline.lacking.contains(&key)
                && !(key == StreamKey::Flow && has_velocity)
        })?;
        let wall = contact.map(|contact| &streams[contact.wall]);
        match wall.filter(|wall| !wall.has_duty() && !wall.inputs.has(StreamKey::Wall)) {
            Some(wall) => Err(wall
                .error(format!(
                    "{what} needs a constant for the wall's `power` or its `wall` temperature"
                ))
                .help("give one, as in hot.power = \"200 W\"")),
            None => Ok(()),
        }
    }

    /// Refuses a `fouling` that there is no area to spread over.
    pub fn require_area_for_fouling(&self) -> Result<()> {
        let has_area = self.exchanger.is_provisional || self.exchanger.network.area() > 0.0;
        match Side::BOTH
            .into_iter()
            .find(|&side| self.streams[side].inputs.fouling > 0.0 && !has_area)
        {
            Some(side) => Err(self.streams[side]
                .error(format!(
                    "`{side}.fouling` is per unit of area, and the exchanger has no `area`"
                ))
                .help("add `area` to [exchanger]")),
            None => Ok(()),
        }
    }

    /// Refuses one side alone, since `what` needs the other too.
    pub fn require_both_sides(&self, what: &str) -> Result<()> {
        if self.has_no_side() && !self.others.is_empty() {
            let choices = self
                .members()
                .filter_map(|member| member.part.as_ref())
                .map(|part| format!("--part {part}"));
            return Err(Error::input(format!(
                "{what} needs one exchanger, and this rig is made of parts"
            ))
            .help(format!("add {}", join_or(choices))));
        }
        if self.has_no_side() {
            let message = format!("{what} needs `hot` and `cold`, and the rig file has neither");
            return Err(self.streams.hot.error(message).help(ADD_A_SIDE));
        }
        self.lone_side().map_or(Ok(()), |side| {
            Err(self.streams[side]
                .error(format!(
                    "{what} needs both sides, and the rig file describes only the {side} one"
                ))
                .help(format!("add a [{}] table", side.other())))
        })
    }

    /// The channels in either duty that have no stated uncertainty.
    pub fn bare_channels<'a>(
        &'a self,
        channels: &'a [Channel],
    ) -> impl Iterator<Item = &'a Channel> {
        let of_parts = self
            .others
            .iter()
            .filter(|_| self.part.is_none())
            .flat_map(|part| [&part.streams.hot, &part.streams.cold]);
        let inputs = Side::BOTH
            .into_iter()
            .flat_map(|side| self.way_to(side))
            .chain(of_parts)
            .flat_map(Stream::duty_inputs);
        let ids = inputs.flat_map(|(_, input)| input.channels());
        ids.filter(|&id| !has_stated_limit(channels, id)).map(|id| &channels[id.0])
    }

    /// Refuses to weight the duties if an input of either has no uncertainty: its side would take all the weight.
    pub fn check_weighting(&self, channels: &[Channel]) -> Result<()> {
        if self.accept.duty != Duty::Weighted || !self.has_balance() {
            return Ok(());
        }
        for side in Side::BOTH {
            for (key, input) in
                self.streams[side].duty_inputs().filter(|(key, _)| key.role() != Role::Pressure)
            {
                let bare = input.channels().find(|&id| !has_stated_limit(channels, id));
                let help = match bare {
                    Some(id) => {
                        format!("give channel {} an `uncertainty`", quoted(&channels[id.0].name))
                    }
                    None if input.has_bare_constant() => {
                        "give the constant an uncertainty, as in \"2 kg/s ± 1 %\"".into()
                    }
                    None => continue,
                };
                let message = format!(
                    "duty = \"weighted\" needs the uncertainty of {}",
                    quoted(key.path(side))
                );
                return Err(input.error(message).help(help + ", or use duty = \"mean\""));
            }
        }
        Ok(())
    }
}

/// Refuses to go on with `what` without any of the inlets' keys that `is_needed`.
pub fn require_constants(
    what: &str,
    help: &str,
    is_needed: impl Fn(Side, StreamKey) -> bool,
) -> Result<()> {
    let all = Side::BOTH.into_iter().flat_map(|side| {
        [StreamKey::TIn, StreamKey::Pressure, StreamKey::Flow].map(|key| (side, key))
    });
    match join_and(
        all.filter(|&(side, key)| is_needed(side, key)).map(|(side, key)| quoted(key.path(side))),
    ) {
        lacking if lacking.is_empty() => Ok(()),
        lacking => Err(Error::input(format!("{what} needs a constant for {lacking}")).help(help)),
    }
}
