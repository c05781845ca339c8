//! `hxrig simulate`.

use super::rig_args::RigArgs;
use crate::base::error::Result;
use crate::base::units::duration;
use crate::instrument::live::Speed;

#[derive(Debug, clap::Args)]
pub struct SimulateArgs {
    #[command(flatten)]
    rig: RigArgs,

    /// Run N times as fast as the clock, or as fast as it is read with `max`
    #[arg(long, value_name = "N|max", default_value = "1")]
    speed: Speed,

    /// Stop after this much simulated time, as in 90s or 2h
    #[arg(long, value_name = "T", value_parser = duration)]
    duration: Option<f64>,
}

#[cfg(unix)]
pub fn run(args: SimulateArgs) -> Result<()> {
    use crate::run::feed;
    use std::sync::Arc;

    use crate::instrument::live::Controls;
    use crate::output::console;
    use crate::output::write_whole;
    use crate::run::signals;
    use crate::simulator::{Device, Simulator, header_units, serve};

    let rig = args.rig.load()?;
    let simulator = Simulator::new(&rig, &feed::calibrate(&rig, &header_units(&rig.channels))?)?;
    let instruments = feed::instruments(&rig);
    let controls = Arc::new(Controls::new(args.speed));
    signals::stop_on_signal(controls.clone())?;
    serve(
        simulator,
        Device::all(&instruments, &rig.channels, &rig.log),
        args.duration,
        &controls,
        |paths| {
            write_whole(None, format!("{}\n", paths.join("\n")).as_bytes())?;
            let protocols = crate::base::text::join_and(
                instruments.iter().map(|instrument| instrument.protocol.name()),
            );
            console::note(&format!(
                "Serving the simulated rig by {protocols} until Ctrl-C. In another terminal:"
            ));
            console::note(&format!(
                "  hxrig monitor {} --port {}",
                args.rig.rig.display(),
                paths.join(" --port ")
            ));
            Ok(())
        },
    )
}

#[cfg(not(unix))]
pub fn run(_: SimulateArgs) -> Result<()> {
    Err(crate::base::error::Error::input("this system has no pseudo-terminals")
        .help("use `hxrig monitor RIG --simulate`"))
}
