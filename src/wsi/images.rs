//! The images of one drawable, each made when it is first needed.

use tachylite_format::{Format, Swizzle};
use tachylite_vulkan::{Aspects, Attachment, Blit, Filter, Image, ImageDescription, Recorder, Region};

use crate::{Config, Error, Result};

/// What an image is to its drawable.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Front,
    Back,
    DepthStencil,
    Accumulation,
}

#[derive(Default)]
pub(crate) struct Images {
    /// An empty drawable still has images of one pixel.
    size: [u32; 2],
    by_role: [Option<Image>; 4],
}

impl Images {
    pub fn new(size: [u32; 2]) -> Self {
        Self { size, ..Self::default() }
    }

    pub fn size(&self) -> [u32; 2] {
        self.size
    }

    pub fn existing(&self, role: Role) -> Option<&Image> {
        self.by_role[role as usize].as_ref()
    }

    pub fn get(&mut self, role: Role, config: &Config, recorder: &Recorder) -> Result<Image> {
        if let Some(image) = self.existing(role) {
            return Ok(image.clone());
        }
        let samples = u32::from(config.samples.max(1));
        let (format, samples) = match role {
            Role::Front | Role::Back => (config.color_format, samples),
            Role::DepthStencil => {
                (config.depth_stencil_format.ok_or(Error::Mismatch("the config has no depth buffer"))?, samples)
            }
            Role::Accumulation => (Format::R32G32B32A32Sfloat, 1),
        };
        let [width, height] = self.size.map(|length| length.max(1));
        let description = ImageDescription { samples, ..ImageDescription::flat(format, width, height) };
        Ok(self.by_role[role as usize].insert(Image::new(recorder.device(), &description)?).clone())
    }

    /// Keeps the colours that fit, since a new size may be noticed halfway through a frame.
    pub fn resize(&mut self, size: [u32; 2], config: &Config, recorder: &mut Recorder) -> Result<()> {
        let mut resized = Self::new(size);
        let kept = [size[0].min(self.size[0]).max(1), size[1].min(self.size[1]).max(1), 1];
        for role in [Role::Front, Role::Back] {
            if let Some(old) = self.existing(role) {
                let new = resized.get(role, config, recorder)?;
                recorder.copy_image(old, &Region { level: 0, offset: [0; 3], size: kept }, &new, 0, [0; 3])?;
            }
        }
        *self = resized;
        Ok(())
    }
}

/// The other levels of a pbuffer that is to be a texture with mipmaps.
#[derive(Default)]
pub(crate) struct Mipmaps {
    /// Empty for any other drawable. The level that is drawn to is lent out, and only its size is here.
    levels: Vec<Images>,
    drawn_to: usize,
}

impl Mipmaps {
    pub fn new(size: [u32; 2]) -> Self {
        let count = size[0].max(size[1]).max(1).ilog2() + 1;
        let minified = |level: u32| if level == 0 { size } else { size.map(|length| (length >> level).max(1)) };
        Self { levels: (0..count).map(|level| Images::new(minified(level))).collect(), drawn_to: 0 }
    }

    pub fn base_size(&self) -> Option<[u32; 2]> {
        self.levels.first().map(Images::size)
    }

    /// Exchanges `lent` for the images of the nearest level that there is.
    pub fn lend(&mut self, level: usize, lent: &mut Images) {
        let Some(last) = self.levels.len().checked_sub(1) else { return };
        self.levels[self.drawn_to] = std::mem::take(lent);
        self.drawn_to = level.min(last);
        let place = &mut self.levels[self.drawn_to];
        *lent = std::mem::replace(place, Images::new(place.size));
    }

    /// Every level, the largest first.
    pub fn all<'a>(&'a mut self, lent: &'a mut Images) -> impl Iterator<Item = &'a mut Images> {
        let (larger, rest) = self.levels.split_at_mut(self.drawn_to);
        larger.iter_mut().chain([lent]).chain(rest.iter_mut().skip(1))
    }
}

pub(crate) fn copy(recorder: &mut Recorder, source: &Image, destination: &Image) -> Result<()> {
    Ok(recorder.copy_image(source, &source.whole_level(0), destination, 0, [0; 3])?)
}

/// Fills a colour image from BGRA rows, top row first.
pub(crate) fn load(recorder: &mut Recorder, pixels: &[u8], destination: &Image) -> Result<()> {
    let &ImageDescription { width, height, format, .. } = destination.description();
    let staged = Image::new(recorder.device(), &ImageDescription::flat(Format::B8G8R8A8Unorm, width, height))?;
    recorder.write_image(&staged, &staged.whole_level(0), Aspects::COLOR, pixels)?;
    let [width, height] = [width as i32, height as i32];
    Ok(recorder.blit(&Blit {
        source: &Attachment::new(&staged, 0, 0),
        source_corners: [0, height, width, 0],
        swizzle: Swizzle::IDENTITY,
        destination: &Attachment { format: format.to_linear(), ..Attachment::new(destination, 0, 0) },
        destination_corners: [0, 0, width, height],
        scissor: None,
        aspects: Aspects::COLOR,
        filter: Filter::Nearest,
    })?)
}
