//! The one table of numerical results, which drives every output and the manual's list.

use std::collections::BTreeSet;
use std::sync::{Mutex, PoisonError};

/// A result that the rig file gives rise to: by `[results]`, or by `[parts]`.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct OwnResult {
    /// Its place among the rig file's results.
    pub index: usize,
    pub name: String,
    pub unit: String,
    pub formula: String,
    /// Whether the unit is hxrig's own, and no mere label.
    pub is_si: bool,
    /// The built-in result that it is, if it is one of another exchanger of the rig.
    pub of_part: Option<Quantity>,
}

/// A quantity is copied freely and outlives its rig, so each definition is kept, once, until the program ends.
impl From<OwnResult> for Quantity {
    fn from(own: OwnResult) -> Self {
        static KEPT: Mutex<BTreeSet<&OwnResult>> = Mutex::new(BTreeSet::new());
        let mut kept = KEPT.lock().unwrap_or_else(PoisonError::into_inner);
        let own = kept.get(&own).copied().unwrap_or_else(|| Box::leak(Box::new(own)));
        kept.insert(own);
        Self::Own(own)
    }
}

macro_rules! quantities {
    ($($variant:ident $name:literal $symbol:literal $unit:literal $meaning:literal;)*) => {
        /// A numerical result.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub enum Quantity {
            $(#[doc = $meaning] $variant,)*
            Own(&'static OwnResult),
        }

        /// The built-in quantities, numbered.
        enum Slot {
            $($variant,)*
        }

        impl Quantity {
            /// The built-in ones, in the order of the output's columns.
            pub const ALL: &[Self] = &[$(Self::$variant,)*];

            /// Its place in a set of values: the rig file's own follow the built-in ones.
            #[inline(always)]
            pub(super) const fn slot(self) -> usize {
                match self {
                    $(Self::$variant => Slot::$variant as usize,)*
                    Self::Own(own) => Self::ALL.len() + own.index,
                }
            }

            /// Its name in results, and on the command line.
            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $name,)* Self::Own(own) => &own.name }
            }

            /// Its heading for people.
            pub fn symbol(self) -> &'static str {
                match self { $(Self::$variant => $symbol,)* Self::Own(own) => &own.name }
            }

            /// Empty for a plain number.
            pub fn unit(self) -> &'static str {
                match self { $(Self::$variant => $unit,)* Self::Own(own) => &own.unit }
            }

            pub fn meaning(self) -> &'static str {
                match self { $(Self::$variant => $meaning,)* Self::Own(own) => &own.formula }
            }
        }
    };
}

quantities! {
    THotIn "t_hot_in" "T hot in" "degC" "hot inlet temperature";
    THotOut "t_hot_out" "T hot out" "degC" "hot outlet temperature";
    TColdIn "t_cold_in" "T cold in" "degC" "cold inlet temperature";
    TColdOut "t_cold_out" "T cold out" "degC" "cold outlet temperature";
    MHot "m_hot" "m hot" "kg/s" "hot mass flow";
    MCold "m_cold" "m cold" "kg/s" "cold mass flow";
    QHot "q_hot" "q hot" "W" "heat given up by the hot stream";
    QCold "q_cold" "q cold" "W" "heat taken up by the cold stream";
    Q "q" "q" "W" "duty";
    Imbalance "imbalance" "imbalance" "" "hot minus cold duty, divided by their mean";
    CRatio "c_ratio" "Cr" "" "ratio of the capacity rates";
    Effectiveness "effectiveness" "ε" "" "effectiveness";
    Ntu "ntu" "NTU" "" "number of transfer units";
    Ua "ua" "UA" "W/K" "overall conductance";
    Lmtd "lmtd" "LMTD" "K" "logarithmic mean temperature difference";
    FLmtd "f_lmtd" "F" "" "correction factor of the LMTD";
    UaLmtd "ua_lmtd" "UA by LMTD" "W/K" "overall conductance by way of the LMTD";
    U "u" "U" "W/(m2 K)" "overall coefficient, on the outside area";

    TWall "t_wall" "T wall" "degC" "temperature of the wall";
    ThermalResistance "thermal_resistance" "1/UA" "K/W" "thermal resistance";
    VHot "v_hot" "v hot" "m/s" "velocity of the hot stream";
    VCold "v_cold" "v cold" "m/s" "velocity of the cold stream";
    ReHot "re_hot" "Re hot" "" "Reynolds number of the hot stream";
    ReCold "re_cold" "Re cold" "" "Reynolds number of the cold stream";
    PrHot "pr_hot" "Pr hot" "" "Prandtl number of the hot stream";
    PrCold "pr_cold" "Pr cold" "" "Prandtl number of the cold stream";
    HHot "h_hot" "h hot" "W/(m2 K)" "film coefficient of the hot stream";
    HCold "h_cold" "h cold" "W/(m2 K)" "film coefficient of the cold stream";
    NuHot "nu_hot" "Nu hot" "" "Nusselt number of the hot stream";
    NuCold "nu_cold" "Nu cold" "" "Nusselt number of the cold stream";
    FHot "f_hot" "f hot" "" "Fanning friction factor of the hot stream";
    FCold "f_cold" "f cold" "" "Fanning friction factor of the cold stream";
    DpHot "dp_hot" "Δp hot" "Pa" "pressure drop of the hot stream";
    DpCold "dp_cold" "Δp cold" "Pa" "pressure drop of the cold stream";

    TSat "t_sat" "T sat" "degC" "saturation temperature, at the mean pressure";
    Superheat "superheat" "superheat" "K" "vapour's temperature above its dew point";
    Subcooling "subcooling" "subcooling" "K" "liquid's temperature below its bubble point";
    QualityIn "quality_in" "x in" "" "vapour's share of the mass at the inlet";
    QualityOut "quality_out" "x out" "" "vapour's share of the mass at the outlet";
    UaSat "ua_sat" "UA sat" "W/K" "conductance if the whole side were at `t_sat`";
    Pinch "pinch" "pinch" "K" "least temperature difference between the streams";
    WIn "w_in" "w in" "kg/kg" "humidity ratio at the air's inlet";
    WOut "w_out" "w out" "kg/kg" "humidity ratio at the air's outlet";
    MCondensate "m_condensate" "condensate" "kg/s" "water that condenses from the air";
    QSensible "q_sensible" "q sensible" "W" "part of the air's duty that changes its temperature";
    QLatent "q_latent" "q latent" "W" "part of the air's duty that condenses its water";
    Shr "shr" "SHR" "" "sensible heat ratio";
    EffectivenessWet "effectiveness_wet" "ε wet" "" "effectiveness on the air's enthalpy";

    VFace "v_face" "face velocity" "m/s" "air velocity at the coil's face";
    ReDh "re_dh" "Re Dh" "" "air Reynolds number on the hydraulic diameter";
    ReDc "re_dc" "Re Dc" "" "air Reynolds number on the fin collar, or a bank's tube";

    ReTube "re_tube" "Re tube" "" "Reynolds number in the tubes";
    ReShell "re_shell" "Re shell" "" "Reynolds number outside the tubes";
    PrTube "pr_tube" "Pr tube" "" "Prandtl number in the tubes";
    PrShell "pr_shell" "Pr shell" "" "Prandtl number outside the tubes";
    HTube "h_tube" "h tube" "W/(m2 K)" "film coefficient in the tubes";
    HShell "h_shell" "h shell" "W/(m2 K)" "film coefficient outside the tubes";
    NuShell "nu_shell" "Nu shell" "" "Nusselt number outside the tubes";
    HMod "h_mod" "h′" "W/(m2 K)" "air film coefficient times the surface efficiency";
    JMod "j_mod" "j′" "" "Colburn factor of h′";
    HAir "h_air" "h air" "W/(m2 K)" "air film coefficient";
    J "j" "j" "" "Colburn factor of the air";
    FinEfficiency "fin_efficiency" "η fin" "" "efficiency of the fins alone";
    SurfaceEfficiency "surface_efficiency" "η surface" "" "efficiency of the finned surface";
    F "f" "f" "" "Fanning friction factor of the coil's air side";
    FTube "f_tube" "f tube" "" "Fanning friction factor in the tubes";
    FShell "f_shell" "f shell" "" "friction factor outside the tubes";
    PumpingFlux "pumping_flux" "E/A" "W/m2" "air pumping power per outside area";
    KaysCrawford "kays_crawford" "exergy share" "" "share of the air's exergy gain spent on pumping";
    Compactness "compactness" "β" "m2/m3" "outside area per volume of the coil";
    DpTube "dp_tube" "Δp tube" "Pa" "pressure drop in the tubes";
    DpShell "dp_shell" "Δp shell" "Pa" "pressure drop outside the tubes; of the air, for a coil";
    NuTube "nu_tube" "Nu tube" "" "Nusselt number in the tubes";
    VTube "v_tube" "v tube" "m/s" "velocity in the tubes";
    VShell "v_shell" "v shell" "m/s" "velocity outside the tubes";
    Dean "dean" "De" "" "Dean number in a helical tube";
    UInside "u_inside" "U inside" "W/(m2 K)" "overall coefficient, on the inside area";
    PLmtd "p_lmtd" "P" "" "the F chart's P: the cold stream's rise, divided by the difference of the inlets";
    RLmtd "r_lmtd" "R" "" "the F chart's R: the hot stream's fall, divided by the cold stream's rise";

    Area "area" "area" "m2" "outside area";
    UClean "u_clean" "U clean" "W/(m2 K)" "overall coefficient without fouling";
    UFouled "u_fouled" "U fouled" "W/(m2 K)" "overall coefficient with fouling";
    Cleanliness "cleanliness" "cleanliness" "" "fouled coefficient divided by the clean one";
    PumpTube "pump_tube" "pump tube" "W" "pumping power for the tubes";
    PumpShell "pump_shell" "pump shell" "W" "pumping power outside the tubes";
    JCut "j_cut" "Jc" "" "Bell-Delaware factor for the baffle cut";
    JLeakage "j_leakage" "Jl" "" "Bell-Delaware factor for leakage";
    JBypass "j_bypass" "Jb" "" "Bell-Delaware factor for bypass";
    JSpacing "j_spacing" "Js" "" "Bell-Delaware factor for the end spacings";
    JLaminar "j_laminar" "Jr" "" "Bell-Delaware factor for laminar flow";
    JTotal "j_total" "J" "" "product of Bell-Delaware's five factors on the film";
    HIdeal "h_ideal" "h ideal" "W/(m2 K)" "film coefficient of an ideal bank of tubes";
    RLeakage "r_leakage" "Rl" "" "Bell-Delaware factor on the pressure drop, for leakage";
    RBypass "r_bypass" "Rb" "" "Bell-Delaware factor on the pressure drop, for bypass";
    RSpacing "r_spacing" "Rs" "" "Bell-Delaware factor on the pressure drop, for the end spacings";
    DpCrossflow "dp_crossflow" "Δp crossflow" "Pa" "part of `dp_shell` between the baffles' tips";
    DpWindow "dp_window" "Δp windows" "Pa" "part of `dp_shell` in the baffles' windows";
    DpEnds "dp_ends" "Δp ends" "Pa" "part of `dp_shell` in the two end spaces";

    UaRequired "ua_required" "UA required" "W/K" "conductance that meets the duty";
    AreaRequired "area_required" "area required" "m2" "area that meets the duty when fouled";
    AreaRequiredClean "area_required_clean" "area if clean" "m2" "area that meets the duty when clean";
    HairpinsRequired "hairpins_required" "hairpins required" "" "hairpins that meet the duty, as a fraction";
    Hairpins "hairpins" "hairpins" "" "hairpins to build";
    PlatesRequired "plates_required" "plates required" "" "plates that meet the duty, as a fraction";
    Plates "plates" "plates" "" "plates to build, with the two end plates";
    LengthRequired "length_required" "length required" "m" "tube length that meets the duty";
    Baffles "baffles" "baffles" "" "baffles in a shell of that length";
    ShellIdEstimate "shell_id_estimate" "shell estimate" "m" "Kakaç's first estimate of the shell's diameter";
    TubesEstimate "tubes_estimate" "tubes estimate" "" "Kakaç's first estimate of the tube count";
    Oversurface "oversurface" "oversurface" "" "area built divided by area required, minus one";

    EffectivenessModel "effectiveness_model" "ε model" "" "effectiveness predicted from the inlets";
    EffectivenessModelLmtd "effectiveness_model_lmtd" "ε model LMTD" "" "the model's UA times the measured mean difference, divided by the largest possible duty";
    UaModel "ua_model" "UA model" "W/K" "predicted conductance";
    QModel "q_model" "q model" "W" "predicted duty";
    JModel "j_model" "j model" "" "predicted Colburn factor";
    FModel "f_model" "f model" "" "predicted friction factor";
    DpTubeModel "dp_tube_model" "Δp tube model" "Pa" "predicted pressure drop in the tubes";
    DpShellModel "dp_shell_model" "Δp shell model" "Pa" "predicted pressure drop outside the tubes";
    DpHotModel "dp_hot_model" "Δp hot model" "Pa" "predicted pressure drop of the hot stream";
    DpColdModel "dp_cold_model" "Δp cold model" "Pa" "predicted pressure drop of the cold stream";
    FoulingImplied "fouling_implied" "implied fouling" "m2 K/W" "resistance beyond the clean model's, on the outside area";
    // Few rigs have those from here on: see `FIRST_RARE`.
    ReLp "re_lp" "Re Lp" "" "air Reynolds number on the louver pitch";
    EffectivenessLatent "effectiveness_latent" "ε latent" "" "effectiveness on the humidity ratio";
    EffectivenessTotal "effectiveness_total" "ε total" "" "effectiveness on the enthalpy, where moisture crosses";
    MWater "m_water" "water" "kg/s" "water that crosses or evaporates";
    Approach "approach" "approach" "K" "water's outlet above the air's wet bulb at its inlet";
    EffectivenessTower "effectiveness_tower" "ε tower" "" "water's fall in temperature, divided by the most that the wet bulb allows";
    Merkel "merkel" "Me" "" "Merkel number";
    Z "z" "z" "m" "distance of a station from the start of the heating";
    TBulk "t_bulk" "T bulk" "degC" "stream's temperature at a station";
    Quality "quality" "x" "" "equilibrium quality at a station, which may lie outside 0 to 1";
    HeatFlux "heat_flux" "q″" "W/m2" "heat flux through the wall; in an exchanger, that of the two-phase zone";
    MassFlux "mass_flux" "G" "kg/(m2 s)" "mass flow per flow area";
    HModel "h_model" "h model" "W/(m2 K)" "predicted film coefficient at a station";
    HTwoPhase "h_two_phase" "h 2-phase" "W/(m2 K)" "mean condensing or boiling film coefficient";
    HTwoPhaseModel "h_two_phase_model" "h 2-phase model" "W/(m2 K)" "predicted condensing or boiling film";
    ShareVapour "share_vapour" "vapour area" "" "share of the area that is in vapour";
    ShareTwoPhase "share_two_phase" "two-phase area" "" "share of the area that is in two phases";
    ShareLiquid "share_liquid" "liquid area" "" "share of the area that is in liquid";
    QualityMean "quality_mean" "x mean" "" "mean quality of the two-phase zone";
    DpAcceleration "dp_acceleration" "Δp acceleration" "Pa" "part of a two-phase side's drop that speeds it up";
    DpFriction "dp_friction" "Δp friction" "Pa" "the rest of that drop";
    UaDry "ua_dry" "UA dry" "W/K" "conductance of a wet coil's films, if they were dry";
    TWallHot "t_wall_hot" "T wall hot" "degC" "`t_wall` of the hot side";
    TWallCold "t_wall_cold" "T wall cold" "degC" "`t_wall` of the cold side";
    TSatHot "t_sat_hot" "T sat hot" "degC" "`t_sat` of the hot side";
    TSatCold "t_sat_cold" "T sat cold" "degC" "`t_sat` of the cold side";
    SuperheatHot "superheat_hot" "superheat hot" "K" "`superheat` of the hot side";
    SuperheatCold "superheat_cold" "superheat cold" "K" "`superheat` of the cold side";
    SubcoolingHot "subcooling_hot" "subcooling hot" "K" "`subcooling` of the hot side";
    SubcoolingCold "subcooling_cold" "subcooling cold" "K" "`subcooling` of the cold side";
    QualityInHot "quality_in_hot" "x in hot" "" "`quality_in` of the hot side";
    QualityInCold "quality_in_cold" "x in cold" "" "`quality_in` of the cold side";
    QualityOutHot "quality_out_hot" "x out hot" "" "`quality_out` of the hot side";
    QualityOutCold "quality_out_cold" "x out cold" "" "`quality_out` of the cold side";
    WInHot "w_in_hot" "w in hot" "kg/kg" "`w_in` of the hot side";
    WInCold "w_in_cold" "w in cold" "kg/kg" "`w_in` of the cold side";
    WOutHot "w_out_hot" "w out hot" "kg/kg" "`w_out` of the hot side";
    WOutCold "w_out_cold" "w out cold" "kg/kg" "`w_out` of the cold side";
    MCondensateHot "m_condensate_hot" "condensate hot" "kg/s" "`m_condensate` of the hot side";
    MCondensateCold "m_condensate_cold" "condensate cold" "kg/s" "`m_condensate` of the cold side";
    QSensibleHot "q_sensible_hot" "q sensible hot" "W" "`q_sensible` of the hot side";
    QSensibleCold "q_sensible_cold" "q sensible cold" "W" "`q_sensible` of the cold side";
    QLatentHot "q_latent_hot" "q latent hot" "W" "`q_latent` of the hot side";
    QLatentCold "q_latent_cold" "q latent cold" "W" "`q_latent` of the cold side";
    ShrHot "shr_hot" "SHR hot" "" "`shr` of the hot side";
    ShrCold "shr_cold" "SHR cold" "" "`shr` of the cold side";
}
