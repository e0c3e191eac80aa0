//! Handing a context's work to the device: `glFlush`, `glFinish`, and what comes before a swap (GL 4.6 §2.3.3).

use crate::enums::INVALID_OPERATION;
use crate::{Context, Result};

impl Context {
    /// Records whatever still waits to be drawn, so that the window system can present.
    pub fn before_swap(&mut self) -> Result<()> {
        self.program.end_frame();
        self.flush_bitmaps()?;
        // Between glBegin and glEnd, what is unfinished goes to the next frame.
        self.leave_vertices().or_else(|error| if error.code() == INVALID_OPERATION { Ok(()) } else { Err(error) })
    }

    pub fn flush(&mut self) -> Result<()> {
        self.before_swap()?;
        self.show_front(false)?;
        Ok(self.recorder.flush()?)
    }

    pub fn finish(&mut self) -> Result<()> {
        self.before_swap()?;
        self.show_front(true)?;
        Ok(self.recorder.finish()?)
    }
}
