//! The real window on Windows, in a frame of the test's own.
#![allow(unsafe_code, reason = "the test is a Win32 program")]
#![allow(clippy::undocumented_unsafe_blocks, reason = "each is a call as Win32 specifies it")]

#[allow(dead_code, reason = "the rest is for X11")]
#[path = "window/formats.rs"]
mod formats;

use std::cell::RefCell;
use std::ptr::{null, null_mut};
use std::time::{Duration, Instant};

use formats::{Clap, Format, Vst};
use windows_sys::Win32::Foundation::HWND;
use windows_sys::Win32::Graphics::Gdi::{GetDC, GetPixel, ReleaseDC};
use windows_sys::Win32::UI::Input::KeyboardAndMouse::{MAPVK_VK_TO_VSC, MapVirtualKeyW};
use windows_sys::Win32::UI::WindowsAndMessaging::*;

use crate::measure::level;

/// The corners of the buttons for Sine and Saw.
const SINE: (i32, i32) = (82, 302);
const SAW: (i32, i32) = (154, 302);

thread_local! {
    /// The keys that have come through the host's message loop.
    static KEYS: RefCell<Vec<(HWND, u32, usize)>> = RefCell::default();
}

/// Turns the message loop.
#[track_caller]
fn until(what: &str, mut done: impl FnMut() -> bool) {
    let start = Instant::now();
    while !done() {
        assert!(start.elapsed().as_secs() < 30, "gave up waiting for {what}");
        unsafe {
            let mut message = std::mem::zeroed();
            for _ in (0..20).take_while(|_| start.elapsed().as_secs() < 30) {
                if PeekMessageW(&mut message, null_mut(), 0, 0, PM_REMOVE) != 0 {
                    if matches!(message.message, WM_KEYDOWN | WM_KEYUP) {
                        KEYS.with_borrow_mut(|keys| {
                            keys.push((message.hwnd, message.message, message.wParam))
                        });
                    }
                    DispatchMessageW(&message);
                }
            }
        }
        std::thread::sleep(Duration::from_millis(5));
    }
}

/// Whether the screen shows the accent colour there.
fn is_lit((x, y): (i32, i32)) -> bool {
    unsafe {
        let screen = GetDC(null_mut());
        let [red, _, blue, _] = GetPixel(screen, x, y).to_le_bytes();
        ReleaseDC(null_mut(), screen);
        red > 250 && blue < 80
    }
}

fn frame((width, height): (u32, u32)) -> HWND {
    let (style, class) = (WS_POPUP | WS_VISIBLE | WS_CLIPCHILDREN, windows_sys::w!("STATIC"));
    let (width, height) = (width as i32, height as i32);
    unsafe {
        CreateWindowExW(
            WS_EX_TOPMOST,
            class,
            null(),
            style,
            0,
            0,
            width,
            height,
            null_mut(),
            null_mut(),
            null_mut(),
            null(),
        )
    }
}

/// Tab is the editor's. Space, R, F5 and the number pad's star are the host's.
fn check_keys(frame: HWND, window: HWND) {
    let strokes = |keys: &[usize]| {
        let both = |&key: &usize| [WM_KEYDOWN, WM_KEYUP].map(|message| (frame, message, key));
        keys.iter().flat_map(both).collect::<Vec<_>>()
    };
    for (_, message, key) in strokes(&[0x20, 0x52, 0x09, 0x74, 0x6a]) {
        let scan_code = unsafe { MapVirtualKeyW(key as u32, MAPVK_VK_TO_VSC) } as isize;
        unsafe { PostMessageW(window, message, key, scan_code << 16 | 1) };
    }
    until("the host's keys", || KEYS.with_borrow(Vec::len) >= 8);
    assert_eq!(KEYS.take(), strokes(&[0x20, 0x52, 0x74, 0x6a]));
}

fn it_draws_takes_a_click_and_passes_keys_on<F: Format>() {
    for _ in 0..3 {
        let (mut plugin, mut play) = F::start(&[("Mode", "drone"), ("Level", "0")]);
        let frame = frame(plugin.create(None).unwrap());
        assert!(plugin.embed(frame.addr() as u32));
        let window = unsafe { GetWindow(frame, GW_CHILD) };
        check_keys(frame, window);

        // Debian's Wine 8 shows no program's OpenGL in a child window, so it is lifted out.
        unsafe {
            SetParent(window, null_mut());
            ShowWindow(frame, SW_HIDE);
            SetWindowPos(window, HWND_TOPMOST, 0, 0, 0, 0, SWP_NOSIZE | SWP_SHOWWINDOW);
        }
        until("the first frame", || is_lit(SINE));
        // With the real pointer elsewhere, the window would be told at once that it had left.
        unsafe { SetCursorPos(SAW.0, SAW.1) };
        for message in [WM_MOUSEMOVE, WM_LBUTTONDOWN, WM_LBUTTONUP] {
            unsafe { PostMessageW(window, message, 0, (SAW.1 << 16 | SAW.0) as isize) };
        }
        until("the click to show", || is_lit(SAW));
        let played: Vec<f32> = (0..40).flat_map(|_| play(None)).collect();
        assert!((level(&played[4800..], 880.0) - std::f64::consts::FRAC_1_PI).abs() < 1e-5);
        until("the gesture", || {
            plugin.idle();
            plugin.gestures() == ["begin", "set", "end"]
        });
        plugin.destroy();
        unsafe { DestroyWindow(frame) };
    }
}

#[test]
#[ignore = "needs a display"]
fn clap() {
    it_draws_takes_a_click_and_passes_keys_on::<Clap>();
}

#[test]
#[ignore = "needs a display"]
fn vst3() {
    it_draws_takes_a_click_and_passes_keys_on::<Vst>();
}
