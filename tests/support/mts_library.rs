//! A stand-in for MTS-ESP's library, which the tests build. It starts with a master if the
//! environment names `STAND_IN_STEP`, and tunes each key this many cents above the one before.
#![allow(static_mut_refs)]

static mut TABLE: [f64; 128] = [0.0; 128];
static mut CLIENTS: i32 = 0;

/// No master for a step of 0.
#[unsafe(no_mangle)]
extern "C" fn stand_in_tune(cents: f64) -> i32 {
    let hz = |key: usize| if cents == 0.0 { 0.0 } else { 432.0 * ((key as f64 - 69.0) * cents / 1200.0).exp2() };
    unsafe {
        TABLE = std::array::from_fn(hz);
        CLIENTS
    }
}

#[unsafe(no_mangle)]
extern "C" fn MTS_RegisterClient() {
    unsafe { CLIENTS += 1 };
    std::env::var("STAND_IN_STEP").into_iter().for_each(|cents| _ = stand_in_tune(cents.parse().unwrap()));
}

#[unsafe(no_mangle)]
extern "C" fn MTS_DeregisterClient() {
    unsafe { CLIENTS -= 1 };
}

#[unsafe(no_mangle)]
extern "C" fn MTS_HasMaster() -> bool {
    unsafe { TABLE[0] > 0.0 }
}

#[unsafe(no_mangle)]
extern "C" fn MTS_ShouldFilterNote(key: i8, channel: i8) -> bool {
    // As in the real library, a key that is filtered on any channel is filtered on channel -1.
    key == 61 || key == 62 && matches!(channel, -1 | 5)
}

/// Channel 8 has a tuning of its own, in which every key but 69 is 500 Hz.
#[unsafe(no_mangle)]
extern "C" fn MTS_UseMultiChannelTuning(channel: i8) -> bool {
    channel == 7
}

#[unsafe(no_mangle)]
extern "C" fn MTS_ShouldFilterNoteMultiChannel(key: i8, _: i8) -> bool {
    key == 69
}

#[unsafe(no_mangle)]
extern "C" fn MTS_GetMultiChannelTuningTable(_: i8) -> *const f64 {
    static OWN: [f64; 128] = [500.0; 128];
    OWN.as_ptr()
}

#[unsafe(no_mangle)]
extern "C" fn MTS_GetTuningTable() -> *const f64 {
    unsafe { TABLE.as_ptr() }
}

#[unsafe(no_mangle)]
extern "C" fn MTS_GetScaleName() -> *const std::ffi::c_char {
    c"Equal steps".as_ptr()
}
