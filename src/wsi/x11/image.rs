//! Moves pixels to and from a window or pixmap. Ours are rows of BGRA bytes, top row first.

use std::sync::Arc;

use x11rb::connection::{Connection, RequestConnection};
use x11rb::protocol::shm::ConnectionExt as _;
use x11rb::protocol::xproto::{ConnectionExt as _, CreateGCAux, ImageFormat};
use x11rb::xcb_ffi::XCBConnection;

use super::segment::Segment;
use super::{Display, Visual};
use crate::{Error, Result};

/// Room for the header of a PutImage request.
const HEADER_BYTES: usize = 32;

/// A window or pixmap, as the presenting connection draws to it.
pub(crate) struct Canvas {
    pub(super) connection: Arc<XCBConnection>,
    drawable: u32,
    pen: u32,
    pub(super) visual: Visual,
}

impl Canvas {
    pub fn new(display: &Display, drawable: u32, visual: Visual) -> Result<Self> {
        let connection = display.presenting_connection()?;
        let pen = connection.generate_id()?;
        connection.create_gc(pen, drawable, &CreateGCAux::new().graphics_exposures(0))?.ignore_error();
        Ok(Self { connection, drawable, pen, visual })
    }

    /// Shows the pixels at the start of `segment`, and waits until the server has read them.
    pub(super) fn put_shared(&self, segment: &Segment, [width, height]: [u16; 2]) -> Result<()> {
        let Self { connection, drawable, pen, visual } = self;
        let format = ImageFormat::Z_PIXMAP.into();
        let request = connection.shm_put_image(
            *drawable,
            *pen,
            width,
            height,
            0,
            0,
            width,
            height,
            0,
            0,
            visual.depth,
            format,
            false,
            segment.id,
            0,
        )?;
        Ok(request.check()?)
    }

    /// Sends pixels over the socket, in as many requests as it takes, and waits until the server has drawn them.
    pub(super) fn put(&self, pixels: &[u8], [width, _]: [u16; 2]) -> Result<()> {
        let Self { connection, drawable, pen, visual } = self;
        let source_row_bytes = usize::from(width) * 4;
        let row_bytes = visual.layout.row_bytes(width.into());
        let band_rows = ((connection.maximum_request_bytes() - HEADER_BYTES) / row_bytes).clamp(1, 256);
        let mut converted = Vec::new();
        for (index, mut band) in pixels.chunks(band_rows * source_row_bytes).enumerate() {
            let rows = band.len() / source_row_bytes;
            if !visual.layout.is_bgra() {
                converted.resize(rows * row_bytes, 0);
                for (source, row) in band.chunks(source_row_bytes).zip(converted.chunks_mut(row_bytes)) {
                    visual.layout.encode_row(source, row);
                }
                band = &converted;
            }
            let top = (index * band_rows) as i16;
            connection
                .put_image(ImageFormat::Z_PIXMAP, *drawable, *pen, width, rows as u16, 0, top, 0, visual.depth, band)?
                .ignore_error();
        }
        connection.get_input_focus()?.reply()?;
        Ok(())
    }
}

impl Drop for Canvas {
    fn drop(&mut self) {
        if let Ok(request) = self.connection.free_gc(self.pen) {
            request.ignore_error();
        }
        _ = self.connection.flush();
    }
}

impl Display {
    /// What X has drawn to `drawable`, once the program's requests are done.
    pub(crate) fn get_pixels(&self, drawable: u32, visual: Visual, size: [u32; 2]) -> Result<Vec<u8>> {
        let [width, height] = size.map(|length| length as u16);
        let image = self.ask(|connection| {
            Ok(connection.get_image(ImageFormat::Z_PIXMAP, drawable, 0, 0, width, height, u32::MAX)?.reply()?)
        })?;
        let (target_row_bytes, mut pixels) = (usize::from(width) * 4, Vec::new());
        let length = target_row_bytes * usize::from(height);
        pixels.try_reserve_exact(length).map_err(|_| Error::Device(tachylite_vulkan::Error::OutOfMemory))?;
        pixels.resize(length, 0);
        let rows = image.data.chunks(visual.layout.row_bytes(width.into()));
        for (row, target) in rows.zip(pixels.chunks_mut(target_row_bytes)) {
            visual.layout.decode_row(row, target);
        }
        Ok(pixels)
    }
}
