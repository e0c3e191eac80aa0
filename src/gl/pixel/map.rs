//! The pixel maps: tables that replace indices and colour components (GL 3.3 compatibility §3.7.3).

use std::sync::Arc;

use tachylite_format::Pixel;

use super::PixelSource;
use crate::enums::*;
use crate::{ClientMut, ClientPtr, Command, Context, Enum, GlError, Result};

const MAP_COUNT: usize = (PIXEL_MAP_A_TO_A - PIXEL_MAP_I_TO_I + 1) as usize;

/// In the order of their enums. None is empty, and those that take an index have a power of two of entries.
#[derive(Clone, Debug)]
pub(crate) struct PixelMaps([Vec<f32>; MAP_COUNT]);

impl Default for PixelMaps {
    fn default() -> Self {
        Self(std::array::from_fn(|_| vec![0.0]))
    }
}

impl PixelMaps {
    /// `GL_MAX_PIXEL_MAP_TABLE`.
    pub const MAX_ENTRIES: u32 = 65536;

    pub fn table(&self, map: Enum) -> &[f32] {
        &self.0[(map - PIXEL_MAP_I_TO_I) as usize]
    }

    fn by_index(&self, map: Enum, index: i64) -> f64 {
        let table = self.table(map);
        table[index as usize & (table.len() - 1)].into()
    }

    pub(super) fn stencil(&self, index: i64) -> f64 {
        self.by_index(PIXEL_MAP_S_TO_S, index).round()
    }

    pub(super) fn index_color(&self, index: i64) -> Pixel {
        [PIXEL_MAP_I_TO_R, PIXEL_MAP_I_TO_G, PIXEL_MAP_I_TO_B, PIXEL_MAP_I_TO_A].map(|map| self.by_index(map, index))
    }

    pub(super) fn color(&self, component: usize, value: f64) -> f64 {
        let table = self.table(PIXEL_MAP_R_TO_R + component as Enum);
        table[(value.clamp(0.0, 1.0) * (table.len() - 1) as f64).round() as usize].into()
    }
}

fn check_map(map: Enum) -> Result<()> {
    if (PIXEL_MAP_I_TO_I..=PIXEL_MAP_A_TO_A).contains(&map) { Ok(()) } else { Err(GlError::invalid_enum("map", map)) }
}

fn check_size(map: Enum, size: i32) -> Result<u32> {
    check_map(map)?;
    match u32::try_from(size) {
        Ok(size @ 1..=PixelMaps::MAX_ENTRIES) if size.is_power_of_two() || map >= PIXEL_MAP_R_TO_R => Ok(size),
        _ => Err(GlError::invalid_value("mapsize", format_args!("cannot be {size} for {}", Named(map)))),
    }
}

impl Context {
    /// A map's entries travel as a row of pixels would, but without the storage modes.
    fn map_entry_layout(&self, map: Enum, kind: Enum) -> Result<tachylite_format::Layout> {
        let mut layout = self.pixel_format(RED, kind)?.layout;
        layout.integer = map <= PIXEL_MAP_S_TO_S;
        Ok(layout)
    }

    /// `kind` is the type of the entries.
    pub fn pixel_map(&mut self, map: Enum, size: i32, kind: Enum, values: ClientPtr) -> Result<()> {
        let length = check_size(map, size).unwrap_or(0) as usize * self.map_entry_layout(map, kind)?.pixel_bytes();
        let command = match kind {
            FLOAT => Command::PixelMapfv,
            UNSIGNED_INT => Command::PixelMapuiv,
            _ => Command::PixelMapusv,
        };
        self.run_or_record(
            command,
            values,
            |context| context.capture_bytes(values, length),
            move |context, source| context.load_pixel_map(map, size, kind, source),
        )
    }

    fn load_pixel_map(&mut self, map: Enum, size: i32, kind: Enum, source: &PixelSource) -> Result<()> {
        let size = check_size(map, size)? as usize;
        let layout = self.map_entry_layout(map, kind)?;
        let entry_bytes = layout.pixel_bytes();
        let Some(bytes) = self.source_bytes(source, 0, size * entry_bytes, entry_bytes)? else { return Ok(()) };
        let mut pixels = vec![Pixel::default(); size];
        layout.decode(&bytes, &mut pixels);
        let entry = |pixel: &Pixel| (if layout.integer { pixel[0] } else { pixel[0].clamp(0.0, 1.0) }) as f32;
        Arc::make_mut(&mut self.pixel.maps).0[(map - PIXEL_MAP_I_TO_I) as usize] = pixels.iter().map(entry).collect();
        Ok(())
    }

    pub fn get_pixel_map(&mut self, map: Enum, kind: Enum, capacity: Option<i32>, values: ClientMut) -> Result<()> {
        check_map(map)?;
        let layout = self.map_entry_layout(map, kind)?;
        let pixels: Vec<Pixel> = self.pixel.maps.table(map).iter().map(|&entry| [entry.into(); 4]).collect();
        let entry_bytes = layout.pixel_bytes();
        let destination = self.destination(values, capacity, 0, pixels.len() * entry_bytes, entry_bytes)?;
        self.write_destination(destination, |bytes| layout.encode(&pixels, bytes))
    }
}
