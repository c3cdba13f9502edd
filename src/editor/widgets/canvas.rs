//! Drawing and pointing in the design's own units, whatever size the window is.
//!
//! Egui's zoom is not used, since changing it makes the window resize itself.

use egui::emath::TSTransform;
use egui::text::{LayoutJob, TextWrapping};
use egui::{
    Align2, Color32, Context, CursorIcon, LayerId, Modal, Order, Painter, Pos2, Rangef, Rect,
    Response, Role, Sense, Stroke, StrokeKind, TextEdit, Ui, UiBuilder, Vec2, WidgetInfo, pos2,
    vec2,
};

use super::steps::describe;
use super::theme::*;

pub const DESIGN: Vec2 = vec2(1280.0, 720.0);

/// The smallest and largest windows, relative to the design.
pub const SCALES: Rangef = Rangef { min: 0.75, max: 4.0 };

const DIALOG_TOP: f32 = 226.0;

pub const fn area(x: f32, y: f32, width: f32, height: f32) -> Rect {
    Rect { min: pos2(x, y), max: pos2(x + width, y + height) }
}

/// One of `count` equal slices of a rectangle, from the left.
pub fn column(rect: Rect, index: usize, count: usize) -> Rect {
    let width = rect.width() / count as f32;
    area(rect.left() + width * index as f32, rect.top(), width, rect.height())
}

/// Of the part of the canvas that has this name.
pub fn id_of(name: &str) -> egui::Id {
    egui::Id::unique(name)
}

pub struct Canvas<'a> {
    pub ui: &'a mut Ui,
    painter: Painter,
    to_screen: TSTransform,
}

impl<'a> Canvas<'a> {
    /// As large as fits, and centred.
    pub fn new(ui: &'a mut Ui) -> Self {
        let window = ui.ctx().content_rect();
        let scale = (window.size() / DESIGN).min_elem().clamp(0.25, SCALES.max);
        let origin = (window.center() - DESIGN * scale / 2.0).round();
        let painter = ui.ctx().layer_painter(ui.layer_id());
        painter.rect_filled(window, 0.0, BACKGROUND);
        Self { ui, painter, to_screen: TSTransform::new(origin.to_vec2(), scale) }
    }

    pub fn scale(&self) -> f32 {
        self.to_screen.scaling
    }

    pub fn context(&self) -> &Context {
        self.painter.ctx()
    }

    /// What a screen reader presents as one part of the window.
    pub fn group(&mut self, name: &str, contents: impl FnOnce(&mut Canvas)) {
        let group = UiBuilder::new().id_salt(name).accessibility_role(Role::Group);
        let ui = &mut self.ui.new_child(group.accessibility_label(format!("{name} section")));
        contents(&mut Canvas { ui, painter: self.painter.clone(), to_screen: self.to_screen });
    }

    /// Dims whatever is drawn until the next call.
    pub fn dim(&mut self, dimmed: bool) {
        self.painter.set_opacity(if dimmed { DIMMED } else { 1.0 });
    }

    pub fn fill(&self, rect: Rect, radius: f32, colour: Color32) {
        self.painter.rect_filled(self.to_screen * rect, radius * self.scale(), colour);
    }

    pub fn disc(&self, centre: Pos2, radius: f32, colour: Color32) {
        self.painter.circle_filled(self.to_screen * centre, radius * self.scale(), colour);
    }

    pub fn line(&self, points: impl IntoIterator<Item = Pos2>, width: f32, colour: Color32) {
        let points = points.into_iter().map(|point| self.to_screen * point).collect();
        self.painter.line(points, Stroke::new(width * self.scale(), colour));
    }

    /// A crisp line of a display's grid.
    pub fn rule(&self, from: Pos2, to: Pos2) {
        self.painter.line_segment(
            [self.to_screen * from, self.to_screen * to],
            Stroke::new(self.scale().round().max(1.0), GRID),
        );
    }

    /// Values from -1 to 1, evenly across a rectangle.
    pub fn wave(&self, rect: Rect, values: &[f32], width: f32, colour: Color32) {
        let point = |(n, y): (usize, &f32)| {
            rect.lerp_inside([n as f32 / (values.len() - 1) as f32, 0.5 - y / 2.0])
        };
        self.line(values.iter().enumerate().map(point), width, colour);
    }

    /// Tints what lies between a curve, which runs from left to right, and a floor.
    pub fn shade(&self, curve: &[Pos2], floor: f32, colour: Color32) {
        let (mut mesh, tint) = (egui::Mesh::default(), colour.gamma_multiply(0.1));
        for (index, &point) in (0u32..).zip(curve) {
            mesh.colored_vertex(self.to_screen * point, tint);
            mesh.colored_vertex(self.to_screen * pos2(point.x, floor), tint);
            if let Some(before) = index.checked_sub(1) {
                mesh.add_triangle(2 * before, 2 * before + 1, 2 * index);
                mesh.add_triangle(2 * before + 1, 2 * index, 2 * index + 1);
            }
        }
        self.painter.add(mesh);
    }

    /// Many lines that run from left to right, whose colours change along them. They are one mesh,
    /// since thousands of separate strokes would be slow.
    pub fn ribbons(
        &self,
        lines: impl Iterator<Item = impl Iterator<Item = (Pos2, Color32)>>,
        width: f32,
    ) {
        let mut mesh = egui::Mesh::default();
        for line in lines {
            for (index, (point, colour)) in line.enumerate() {
                let first = mesh.vertices.len() as u32;
                // Transparent edges smooth it.
                for (side, colour) in
                    [(-1.0, Color32::TRANSPARENT), (0.0, colour), (1.0, Color32::TRANSPARENT)]
                {
                    mesh.colored_vertex(
                        self.to_screen * (point + Vec2::DOWN * side * width),
                        colour,
                    );
                }
                for corner in (first..first + 2).filter(|_| index > 0) {
                    mesh.add_triangle(corner - 3, corner - 2, corner);
                    mesh.add_triangle(corner - 2, corner, corner + 1);
                }
            }
        }
        self.painter.add(mesh);
    }

    /// Gives the focus back to the part of this name, unless something else has taken it.
    pub fn refocus(&self, name: &str) {
        self.context().memory_mut(|memory| {
            if memory.focused().is_none() {
                memory.request_focus(id_of(name))
            }
        });
    }

    /// Text in a rectangle, on as many lines as fit. What does not fit gives way to an ellipsis.
    pub fn text(&self, rect: Rect, align: Align2, text: &str, font: Font, colour: Color32) {
        let (rect, font) = (self.to_screen * rect, font.at(self.scale()));
        let max_rows = ((rect.height() / (1.25 * font.size)) as usize).max(1);
        let mut job =
            LayoutJob::simple_singleline(text.replace(char::is_control, " "), font, colour);
        job.wrap = TextWrapping {
            max_width: rect.width(),
            max_rows,
            break_anywhere: max_rows == 1,
            ..job.wrap
        };
        let galley = self.painter.layout_job(job);
        self.painter.galley(align.align_size_within_rect(galley.size(), rect).min, galley, colour);
    }

    /// An open arrowhead.
    pub fn chevron(&self, centre: Pos2, towards: Vec2, colour: Color32) {
        let (tip, wing) = (towards * 1.8, towards.rot90() * 3.6);
        self.line([centre - tip + wing, centre + tip, centre - tip - wing], 1.4, colour);
    }

    /// A part of the canvas that answers to the mouse. If it can be focused, it shows that.
    pub fn interact(&self, rect: Rect, name: &str, role: Role, sense: Sense) -> Response {
        let response = self.ui.interact(self.to_screen * rect, id_of(name), sense);
        response.widget_info(|| WidgetInfo::labeled(role, true, name));
        if response.has_focus() {
            let stroke = Stroke::new(1.3 * self.scale(), TEXT.gamma_multiply(0.8));
            // Over whatever is drawn there next, and never dimmed.
            let painter = self.context().layer_painter(LayerId::new(Order::Middle, id_of("focus")));
            painter.rect_stroke(
                response.rect.expand(self.scale()),
                5.0 * self.scale(),
                stroke,
                StrokeKind::Outside,
            );
        }
        response
    }

    /// Takes the next frame's clicks from all that has been drawn.
    pub fn shield(&self) {
        self.ui.interact(
            self.context().content_rect(),
            id_of("shield"),
            Sense::CLICK | Sense::DRAG,
        );
        self.context().request_repaint();
    }

    /// Where the mouse is, if it is over or is holding what gave this response.
    pub fn pointer(&self, response: &Response) -> Option<Pos2> {
        Some(self.to_screen.inverse() * response.interact_pointer_pos().or(response.hover_pos())?)
    }

    /// `name` tells it from others that have the same `text`.
    pub fn button(&self, rect: Rect, name: &str, text: &str, help: &str) -> bool {
        let response = self.interact(rect, name, Role::Button, Sense::click());
        self.fill(rect, 4.0, if response.hovered() { HOVERED } else { RAISED });
        self.text(rect.shrink2(vec2(4.0, 0.0)), Align2::CENTER_CENTER, text, LABEL, TEXT);
        describe(&response, |node| node.set_description(help));
        response.on_hover_text(help).clicked()
    }

    /// A button with an arrowhead on it.
    pub fn arrow(&self, rect: Rect, name: &str, towards: Vec2) -> bool {
        let clicked = self.button(rect, name, "", name);
        self.chevron(rect.center(), towards, TEXT);
        clicked
    }

    /// A point of a picture to drag. While it is held, this gives how far it has just been moved.
    /// It takes no focus, since the knobs do the same.
    pub fn handle(&self, centre: Pos2, name: &str, colour: Color32) -> Option<Vec2> {
        let reach = Rect::from_center_size(centre, Vec2::splat(16.0));
        let response = self.interact(reach, name, Role::Splitter, Sense::DRAG);
        let lit = response.hovered() || response.dragged();
        self.disc(centre, if lit { 6.5 } else { 5.0 }, colour);
        self.disc(centre, 3.0, if lit { TEXT } else { SCREEN });
        let pace = if self.ui.input(|input| input.modifiers.shift) { 0.1 } else { 1.0 };
        let response = response.on_hover_cursor(CursorIcon::PointingHand);
        response.dragged().then(|| response.drag_delta() * pace / self.scale())
    }

    pub fn field(&mut self, rect: Rect, edit: TextEdit) -> Response {
        let edit =
            edit.font(LABEL.at(self.scale())).align(Align2::CENTER_CENTER).margin(0).char_limit(32);
        self.ui.place(self.to_screen * rect, edit)
    }

    /// A dialog over everything else. Returns whether it should close: `contents` says so, or the
    /// user has pressed Escape or clicked outside it.
    pub fn dialog(
        &self,
        title: &str,
        width: f32,
        contents: impl FnOnce(&mut Ui, f32) -> bool,
    ) -> bool {
        let (scale, context) = (self.scale(), self.context());
        let frame = egui::Frame::popup(&context.global_style()).inner_margin(14.0 * scale);
        // Under the displays, which go on showing what is being tried.
        let place = Modal::default_area(id_of(title))
            .anchor(Align2::CENTER_TOP, vec2(0.0, (self.to_screen * pos2(0.0, DIALOG_TOP)).y))
            .role(Role::Dialog)
            .accessible_name(title);
        let modal =
            Modal::new(id_of(title)).area(place).backdrop_color(Color32::from_black_alpha(90));
        let shown = modal.frame(frame).show(context, |ui| {
            ui.set_width(width * scale);
            ui.heading(title);
            ui.add_space(4.0 * scale);
            contents(ui, scale)
        });
        shown.inner || shown.should_close()
    }
}
