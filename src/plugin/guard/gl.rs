//! Painting egui's output through a window's OpenGL context.

use std::sync::Arc;

use baseview::gl::GlContext;
use baseview::{HandlerError, WindowContext};
use egui::{ClippedPrimitive, TexturesDelta};
use egui_glow::{Painter, glow};

pub struct Screen {
    context: GlContext,
    painter: Painter,
}

impl Screen {
    pub fn new(window: &WindowContext) -> Result<Self, HandlerError> {
        let missing = || std::io::Error::other("there is no OpenGL");
        let context = window.gl_context().ok_or_else(missing)?;
        let painter = while_current(&context, || {
            // SAFETY: the functions are those of the context that is current.
            let functions = unsafe {
                glow::Context::from_loader_function_cstr(|name| context.get_proc_address(name))
            };
            Painter::new(Arc::new(functions), "", None, true)
        })??;
        Ok(Self { context, painter })
    }

    pub fn max_texture_side(&self) -> usize {
        self.painter.max_texture_side()
    }

    pub fn paint(
        &mut self,
        pixels: [u32; 2],
        scale: f32,
        shapes: &[ClippedPrimitive],
        textures: &mut TexturesDelta,
    ) -> Result<(), baseview::Error> {
        while_current(&self.context, || {
            self.painter.clear(pixels, [0.0, 0.0, 0.0, 1.0]);
            self.painter.paint_and_update_textures(pixels, scale, shapes, textures);
            self.context.swap_buffers()
        })?
    }
}

impl Drop for Screen {
    fn drop(&mut self) {
        // If the window is gone already, its textures go with the context.
        let destroy = || while_current(&self.context, || self.painter.destroy()).ok();
        super::succeeds(destroy);
    }
}

fn while_current<T>(context: &GlContext, work: impl FnOnce() -> T) -> Result<T, baseview::Error> {
    // SAFETY: a `GlContext` cannot leave its thread, so it is current on no other.
    unsafe { context.make_current() }?;
    let outcome = work();
    // SAFETY: it was made current above.
    unsafe { context.make_not_current() }?;
    Ok(outcome)
}
