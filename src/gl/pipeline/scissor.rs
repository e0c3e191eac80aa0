//! The scissor test, which has a box and a switch for each viewport (GL 4.6 §14.9.2).

use tachylite_vulkan::Rect;

use crate::enums::*;
use crate::error::non_negative;
use crate::limits::VIEWPORTS;
use crate::state::{Variable, saved};
use crate::{Context, Dirty, Result};

#[derive(Clone, Default)]
pub(crate) struct Scissor {
    pub tests: [bool; VIEWPORTS],
    /// Each has x, y, width and height.
    pub rectangles: [[i32; 4]; VIEWPORTS],
}

impl Scissor {
    /// `None` if the test is off.
    pub fn of_viewport(&self, index: usize) -> Option<Rect> {
        let [x, y, width, height] = self.rectangles[index];
        self.tests[index].then_some(Rect { x, y, width: width as u32, height: height as u32 })
    }
}

fn check_size([_, _, width, height]: &[i32; 4]) -> Result<()> {
    non_negative::<u32>("width", *width).and(non_negative::<u32>("height", *height)).map(drop)
}

impl Context {
    pub fn scissor(&mut self, x: i32, y: i32, width: i32, height: i32) -> Result<()> {
        let rectangle = [x, y, width, height];
        check_size(&rectangle)?;
        self.dirty.assign(Dirty::SCISSOR, &mut self.pipeline.scissor.rectangles, [rectangle; VIEWPORTS]);
        Ok(())
    }

    pub fn scissor_array(&mut self, first: u32, numbers: &[i32]) -> Result<()> {
        let (rectangles, _) = numbers.as_chunks();
        let indices = self.viewport_indices(first, rectangles.len())?;
        rectangles.iter().try_for_each(check_size)?;
        for (old, new) in self.pipeline.scissor.rectangles[indices].iter_mut().zip(rectangles) {
            self.dirty.assign(Dirty::SCISSOR, old, *new);
        }
        Ok(())
    }
}

pub(crate) static STATE: &[Variable] = &[
    Variable::computed(SCISSOR_TEST, |context| context.pipeline.scissor.tests[0].into())
        .also_indexed(|context, index| Ok(context.pipeline.scissor.tests[context.viewport_index(index)?].into()))
        .saved_by(saved!(pipeline.scissor.tests))
        .switched_by(|context, enabled| {
            context.pipeline.scissor.tests.fill(enabled);
            Ok(())
        })
        .group(SCISSOR_BIT, Dirty::SCISSOR),
    Variable::computed(SCISSOR_BOX, |context| context.pipeline.scissor.rectangles[0].into())
        .also_indexed(|context, index| Ok(context.pipeline.scissor.rectangles[context.viewport_index(index)?].into()))
        .saved_by(saved!(pipeline.scissor.rectangles))
        .group(SCISSOR_BIT, Dirty::SCISSOR),
];
