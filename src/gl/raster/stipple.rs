//! The polygon stipple's pattern, which travels as a bitmap does (GL 2.1 §3.5.2).

use crate::pixel::PixelSource;
use crate::{ClientMut, ClientPtr, Command, Context, Dirty, Result};

impl Context {
    pub fn polygon_stipple(&mut self, mask: ClientPtr) -> Result<()> {
        let capture = |context: &mut Self| context.capture_bits(mask, [32, 32]);
        self.run_or_record(Command::PolygonStipple, mask, capture, Self::set_polygon_stipple)
    }

    /// `capacity` is the `bufSize` of `glGetnPolygonStipple`.
    pub fn get_polygon_stipple(&mut self, capacity: Option<i32>, destination: ClientMut) -> Result<()> {
        let pattern = self.pipeline.polygon.stipple_pattern;
        self.pack_stipple(&pattern, destination, capacity)
    }

    fn set_polygon_stipple(&mut self, source: &PixelSource) -> Result<()> {
        if let Some(pattern) = self.unpack_stipple(source)? {
            self.dirty.assign(Dirty::POLYGON_STIPPLE, &mut self.pipeline.polygon.stipple_pattern, pattern);
        }
        Ok(())
    }
}
