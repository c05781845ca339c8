//! A simulated rig, served for another program to monitor.

use std::path::Path;
use std::sync::Arc;

use super::{feed, signals};
use crate::base::error::Result;
use crate::base::text::join_and;
use crate::instrument::device::Device;
use crate::instrument::live::{Controls, Speed};
use crate::output::{console, write_whole};
use crate::rig::Rig;
use crate::simulator::{Simulator, header_units, serve};

/// Serves the rig of the file at `path`, for `duration` seconds of its own time or until a signal.
pub fn serve_rig(rig: &Rig, path: &Path, speed: Speed, duration: Option<f64>) -> Result<()> {
    let conversion = rig.conversion(&header_units(&rig.channels))?;
    // A served rig cannot know which step the operator is asked for, so only outputs move it.
    let has_outputs = rig.plan.is_some() && !rig.outputs.is_empty();
    let plan = has_outputs.then(|| rig.itinerary(&conversion)).transpose()?;
    let simulator = Simulator::new(rig, &conversion, plan.as_ref())?;
    let instruments = feed::instruments(rig);
    let controls = Arc::new(Controls::new(speed));
    signals::stop_on_signal(controls.clone())?;
    serve(
        simulator,
        Device::all(&instruments, &rig.channels, &rig.log, &rig.outputs),
        duration,
        &controls,
        |paths| {
            write_whole(None, format!("{}\n", paths.join("\n")).as_bytes())?;
            let protocols =
                join_and(instruments.iter().map(|instrument| instrument.protocol.name()));
            console::note(&format!(
                "Serving the simulated rig by {protocols} until Ctrl-C. In another terminal:"
            ));
            console::note(&format!(
                "  hxrig monitor {}{} --port {}",
                path.display(),
                if has_outputs { " --plan" } else { "" },
                paths.join(" --port ")
            ));
            Ok(())
        },
    )
}
