//! The one table of numerical results, which drives every output and the manual's list.

macro_rules! quantities {
    ($($variant:ident $name:literal $symbol:literal $unit:literal $meaning:literal;)*) => {
        /// A numerical result.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub enum Quantity {
            $(#[doc = $meaning] $variant,)*
        }

        impl Quantity {
            /// In the order of the output's columns.
            pub const ALL: &[Self] = &[$(Self::$variant,)*];

            /// Its name in results, and on the command line.
            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $name,)* }
            }

            /// Its heading for people.
            pub fn symbol(self) -> &'static str {
                match self { $(Self::$variant => $symbol,)* }
            }

            /// Empty for a plain number.
            pub fn unit(self) -> &'static str {
                match self { $(Self::$variant => $unit,)* }
            }

            pub fn meaning(self) -> &'static str {
                match self { $(Self::$variant => $meaning,)* }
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
    Imbalance "imbalance" "imbalance" "" "hot less cold duty, over their mean";
    CRatio "c_ratio" "Cr" "" "ratio of the capacity rates";
    Effectiveness "effectiveness" "ε" "" "effectiveness";
    Ntu "ntu" "NTU" "" "number of transfer units";
    Ua "ua" "UA" "W/K" "overall conductance";
    Lmtd "lmtd" "LMTD" "K" "logarithmic mean temperature difference";
    FLmtd "f_lmtd" "F" "" "correction factor of the LMTD";
    UaLmtd "ua_lmtd" "UA by LMTD" "W/K" "overall conductance by way of the LMTD";
    U "u" "U" "W/(m2 K)" "overall coefficient, on the outside area";

    VFace "v_face" "face velocity" "m/s" "air velocity at the coil's face";
    ReDh "re_dh" "Re Dh" "" "air Reynolds number on the hydraulic diameter";
    ReDc "re_dc" "Re Dc" "" "air Reynolds number on the fin collar";
    ReTube "re_tube" "Re tube" "" "Reynolds number in the tubes";
    ReShell "re_shell" "Re shell" "" "Reynolds number outside the tubes";
    PrTube "pr_tube" "Pr tube" "" "Prandtl number in the tubes";
    PrShell "pr_shell" "Pr shell" "" "Prandtl number outside the tubes";
    HTube "h_tube" "h tube" "W/(m2 K)" "film coefficient in the tubes, by correlation";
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

    Area "area" "area" "m2" "outside area";
    UClean "u_clean" "U clean" "W/(m2 K)" "overall coefficient without fouling";
    UFouled "u_fouled" "U fouled" "W/(m2 K)" "overall coefficient with fouling";
    Cleanliness "cleanliness" "cleanliness" "" "fouled over clean coefficient";
    PumpTube "pump_tube" "pump tube" "W" "pumping power for the tubes";
    PumpShell "pump_shell" "pump shell" "W" "pumping power outside the tubes";
    JCut "j_cut" "Jc" "" "Bell-Delaware factor for the baffle cut";
    JLeakage "j_leakage" "Jl" "" "Bell-Delaware factor for leakage";
    JBypass "j_bypass" "Jb" "" "Bell-Delaware factor for bypass";
    JSpacing "j_spacing" "Js" "" "Bell-Delaware factor for the end spacings";
    JLaminar "j_laminar" "Jr" "" "Bell-Delaware factor for laminar flow";

    UaRequired "ua_required" "UA required" "W/K" "conductance that meets the duty";
    AreaRequired "area_required" "area required" "m2" "area that meets the duty when fouled";
    AreaRequiredClean "area_required_clean" "area if clean" "m2" "area that meets the duty when clean";
    HairpinsRequired "hairpins_required" "hairpins required" "" "hairpins that meet the duty, as a fraction";
    Hairpins "hairpins" "hairpins" "" "hairpins to build";
    LengthRequired "length_required" "length required" "m" "tube length that meets the duty";
    Baffles "baffles" "baffles" "" "baffles in a shell of that length";
    ShellIdEstimate "shell_id_estimate" "shell estimate" "m" "Kakaç's first estimate of the shell's diameter";
    TubesEstimate "tubes_estimate" "tubes estimate" "" "Kakaç's first estimate of the tube count";
    Oversurface "oversurface" "oversurface" "" "area built over area required, less one";

    EffectivenessModel "effectiveness_model" "ε model" "" "effectiveness predicted from the inlets";
    EffectivenessModelLmtd "effectiveness_model_lmtd" "ε model LMTD" "" "the model's UA times the measured mean difference, over the largest duty";
    UaModel "ua_model" "UA model" "W/K" "predicted conductance";
    QModel "q_model" "q model" "W" "predicted duty";
    JModel "j_model" "j model" "" "predicted Colburn factor";
    FModel "f_model" "f model" "" "predicted friction factor";
    DpTubeModel "dp_tube_model" "Δp tube model" "Pa" "predicted pressure drop in the tubes";
    DpShellModel "dp_shell_model" "Δp shell model" "Pa" "predicted pressure drop outside the tubes";
    FoulingImplied "fouling_implied" "implied fouling" "m2 K/W" "resistance beyond the clean model's, on the outside area";
}
