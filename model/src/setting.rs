//! What a user can set, as a value that messages refer to.

macro_rules! declare {
    ($($owner:ident: $($name:ident)+;)+) => {
        /// Something that a user can set. Each is named after the call that sets it in Rust.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[expect(non_camel_case_types, missing_docs, reason = "they are the calls' own names")]
        pub enum Setting {
            $($($name,)+)+
        }

        impl Setting {
            /// Every setting.
            pub const ALL: &[Self] = &[$($(Self::$name,)+)+];

            /// The type that has the call, and the call.
            pub fn call(self) -> [&'static str; 2] {
                match self {
                    $($(Self::$name => [stringify!($owner), stringify!($name)],)+)+
                }
            }
        }
    };
}

declare! {
    Settings: periodic heuristic count limit black_background text_output n symmetry also
        periodic_input ground ground_pattern subset tolerance rotations flips tile_size cut overlap
        grid atlas margin spacing adjacent layers objects pin_layers keep_edges keep_blank fill
        holes at;
    Request: size seed patch recovery attempts regions pin redo widen connected amount share border
        floor ceiling apart weight weight_map;
    Engine: pool;
}

impl Setting {
    /// Its name outside Rust, such as `keep-edges`. Calls that are forms of one thing share it.
    pub fn name(self) -> String {
        match self {
            Self::share => "amount".into(),
            Self::weight_map => "weight".into(),
            Self::floor | Self::ceiling => "border".into(),
            Self::pin => "pins".into(),
            Self::pool => "threads".into(),
            _ => self.call()[1].replace('_', "-"),
        }
    }
}
