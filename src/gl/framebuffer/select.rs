//! Selecting the colour buffers to draw to and to read from (GL 4.6 §17.4.1, §18.2.1).

use super::attach::color_attachment_index;
use super::object::FramebufferState;
use super::{Role, SurfaceBuffer, Visual};
use crate::enums::*;
use crate::limits::DRAW_BUFFERS;
use crate::state::{Restore, Variable};
use crate::{Context, Dirty, Enum, Feature, GlError, Result, Value, Version};

/// Which of the front and back buffers a name includes, or `None` if it is no name of a window's buffers.
/// No surface has right or auxiliary buffers.
fn sides(buffer: Enum) -> Option<[bool; 2]> {
    match buffer {
        FRONT | FRONT_LEFT => Some([true, false]),
        BACK | BACK_LEFT => Some([false, true]),
        LEFT | FRONT_AND_BACK => Some([true, true]),
        RIGHT | FRONT_RIGHT | BACK_RIGHT | AUX0..=AUX3 => Some([false, false]),
        _ => None,
    }
}

/// The images of a surface that a binding uses, by fragment output.
pub(super) fn window_buffers(
    state: &FramebufferState,
    role: Role,
    visual: &Visual,
) -> [Option<SurfaceBuffer>; DRAW_BUFFERS] {
    let selected = state.selected(role);
    let mut buffers = selected.map(|buffer| match sides(buffer)? {
        [false, false] => None,
        [false, true] if visual.double_buffered => Some(SurfaceBuffer::Back),
        _ => Some(SurfaceBuffer::Front),
    });
    if role == Role::Draw && visual.double_buffered && state.draws_to_both_sides() {
        buffers[1] = Some(SurfaceBuffer::Back);
    }
    buffers
}

impl FramebufferState {
    pub(super) fn selected(&self, role: Role) -> [Enum; DRAW_BUFFERS] {
        match role {
            Role::Draw => self.draw_buffers,
            Role::Read => only(self.read_buffer),
        }
    }

    /// Whether the first fragment output goes to the front and the back buffer.
    pub(super) fn draws_to_both_sides(&self) -> bool {
        sides(self.draw_buffers[0]) == Some([true, true])
    }
}

fn only(buffer: Enum) -> [Enum; DRAW_BUFFERS] {
    std::array::from_fn(|index| if index == 0 { buffer } else { NONE })
}

impl Context {
    pub fn draw_buffer(&mut self, buffer: Enum) -> Result<()> {
        self.check_selection(Role::Draw, buffer)?;
        self.select_buffers(Role::Draw, only(buffer));
        Ok(())
    }

    pub fn draw_buffers(&mut self, buffers: &[Enum]) -> Result<()> {
        if buffers.len() > self.max_draw_buffers() {
            return Err(GlError::invalid_value("n", "is more than GL_MAX_DRAW_BUFFERS"));
        }
        let is_default = self.framebuffers.bound(Role::Draw).is_default();
        // GL 4.5 came to allow GL_BACK on its own, and programs for every 4.x count on it.
        let takes_back = self.is_es() || (is_default && self.version() >= Version::new(4, 0));
        for (index, &buffer) in buffers.iter().enumerate() {
            // These can name several buffers.
            if matches!(buffer, FRONT | LEFT | RIGHT | FRONT_AND_BACK) || (buffer == BACK && !takes_back) {
                return Err(GlError::invalid_enum("bufs", buffer));
            }
            self.check_selection(Role::Draw, buffer)?;
            if buffer != NONE && buffers[..index].contains(&buffer) {
                return Err(GlError::invalid_operation(format_args!("{} is listed twice", Named(buffer))));
            }
            if self.is_es() && color_attachment_index(buffer).is_some_and(|attachment| attachment != index) {
                return Err(GlError::invalid_operation(format_args!("{} is out of its place", Named(buffer))));
            }
        }
        if is_default && buffers.len() != 1 && (self.is_es() || buffers.contains(&BACK)) {
            return Err(GlError::invalid_operation("the default framebuffer takes one draw buffer here"));
        }
        self.select_buffers(Role::Draw, std::array::from_fn(|index| buffers.get(index).copied().unwrap_or(NONE)));
        Ok(())
    }

    pub fn read_buffer(&mut self, buffer: Enum) -> Result<()> {
        self.check_selection(Role::Read, buffer)?;
        self.select_buffers(Role::Read, only(buffer));
        Ok(())
    }

    fn check_selection(&self, role: Role, buffer: Enum) -> Result<()> {
        let is_default = self.framebuffers.bound(role).is_default();
        let is_offered = match buffer {
            AUX0..=AUX3 => self.has(Feature::Legacy),
            _ => !self.is_es(),
        };
        let exists = match (color_attachment_index(buffer), sides(buffer)) {
            _ if buffer == NONE => true,
            (Some(index), _) => !is_default && index < self.max_draw_buffers(),
            // ES has one name for a surface's buffer, and takes it even with no surface.
            _ if buffer == BACK && self.is_es() => is_default,
            (None, Some([front, back])) if is_offered => {
                let visual = self.framebuffers.visual(role).filter(|_| is_default);
                visual.is_some_and(|visual| front || (back && visual.double_buffered))
            }
            _ => return Err(GlError::invalid_enum("the buffer", buffer)),
        };
        if exists {
            Ok(())
        } else {
            Err(GlError::invalid_operation(format_args!("the bound framebuffer has no {}", Named(buffer))))
        }
    }

    fn select_buffers(&mut self, role: Role, buffers: [Enum; DRAW_BUFFERS]) {
        self.edit_framebuffer(&self.framebuffers.bound(role).clone(), |state| {
            let before = state.selected(role);
            match role {
                Role::Draw => state.draw_buffers = buffers,
                Role::Read => state.read_buffer = buffers[0],
            }
            before != buffers
        });
    }

    fn selected_buffers(&self, role: Role) -> [Enum; DRAW_BUFFERS] {
        self.framebuffers.bound(role).state.lock().selected(role)
    }
}

/// The selection goes back to whichever framebuffer is bound by then, unless it is of the other kind.
fn save_selection(context: &Context, role: Role) -> Restore {
    let buffers = context.selected_buffers(role);
    Box::new(move |context| {
        if buffers.iter().all(|buffer| context.check_selection(role, *buffer).is_ok()) {
            context.select_buffers(role, buffers);
        }
    })
}

fn draw_buffer_state<const INDEX: usize>(context: &mut Context) -> Result<Value> {
    if INDEX >= context.max_draw_buffers() {
        return Err(GlError::invalid_enum("pname", DRAW_BUFFER0 + INDEX as Enum));
    }
    Ok(context.selected_buffers(Role::Draw)[INDEX].into())
}

const fn draw_buffer_row<const INDEX: usize>() -> Variable {
    Variable::checked(DRAW_BUFFER0 + INDEX as Enum, draw_buffer_state::<INDEX>).needs(Feature::DrawBuffers)
}

pub(crate) static STATE: &[Variable] = &[
    Variable::checked(DRAW_BUFFER, draw_buffer_state::<0>)
        .saved_by(|context| save_selection(context, Role::Draw))
        .group(COLOR_BUFFER_BIT, Dirty::empty())
        .desktop(),
    Variable::computed(READ_BUFFER, |context| context.selected_buffers(Role::Read)[0].into())
        .saved_by(|context| save_selection(context, Role::Read))
        .group(PIXEL_MODE_BIT, Dirty::empty())
        .needs(Feature::ReadBuffer),
    draw_buffer_row::<0>(),
    draw_buffer_row::<1>(),
    draw_buffer_row::<2>(),
    draw_buffer_row::<3>(),
    draw_buffer_row::<4>(),
    draw_buffer_row::<5>(),
    draw_buffer_row::<6>(),
    draw_buffer_row::<7>(),
    Variable::computed(MAX_DRAW_BUFFERS, |context| context.max_draw_buffers().into()).needs(Feature::DrawBuffers),
    Variable::computed(MAX_COLOR_ATTACHMENTS, |context| context.max_draw_buffers().into()).needs(Feature::DrawBuffers),
];
