//! What a listener hears from the engine, measured against maths worked out apart from it.

#[path = "../../../tests/support/measure.rs"]
mod measure;
mod rig;

mod analysis;
mod automation;
mod bound;
mod clicks;
mod controllers;
mod custom;
mod dead_notes;
mod drive;
mod drone;
mod effects;
mod endurance;
mod expression;
mod filter;
mod fm;
mod free_routes;
mod hard_sync;
mod instruction_sets;
mod lfo;
mod movement;
mod noise;
mod notes;
mod osc2;
mod partials;
mod playing;
mod purity;
mod random;
mod repeats;
mod restrike;
mod resynth;
mod rich_waves;
mod routes;
mod steadiness;
mod sync;
mod takes;
mod unison;
mod voice_lfos;
