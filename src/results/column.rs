//! The columns that a point has beside its results.

macro_rules! columns {
    ($($variant:ident $name:literal $unit:literal;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum PointColumn {
            $($variant,)*
        }

        impl PointColumn {
            /// In the order of the output, where the results come just before the notes.
            pub const ALL: &[Self] = &[$(Self::$variant,)*];

            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $name,)* }
            }

            pub fn unit(self) -> &'static str {
                match self { $(Self::$variant => $unit,)* }
            }
        }
    };
}

columns! {
    Number "point" "";
    Station "station" "";
    Source "source" "";
    Label "label" "";
    Case "case" "";
    Arrangement "arrangement" "";
    Surface "surface" "";
    Step "step" "";
    Start "start" "s";
    End "end" "s";
    StartTime "start_time" "";
    Samples "samples" "";
    Missing "missing" "";
    Spikes "spikes" "";
    Verdict "verdict" "";
    Flags "flags" "";
    Notes "notes" "";
}

impl PointColumn {
    /// Whether it never holds a number. A label may.
    pub fn is_text(self) -> bool {
        matches!(
            self,
            Self::Source
                | Self::Case
                | Self::Arrangement
                | Self::Surface
                | Self::Verdict
                | Self::Flags
                | Self::Notes
        )
    }

    /// Whether only a rig with cases has it.
    pub fn is_of_cases(self) -> bool {
        matches!(self, Self::Case | Self::Arrangement)
    }

    /// Whether it gives way to a channel or a result of the user's that has its name.
    pub fn yields(self) -> bool {
        self.is_of_cases() || matches!(self, Self::Station | Self::Surface)
    }
}
