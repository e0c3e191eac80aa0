//! Uploads to a small image that the open pass has already sampled, without ending that pass.
//!
//! The upload goes ahead of the pass into a copy of the image, which stands in for it until the pass ends. Then the
//! image itself gets the upload. So nobody else sees the copy, and the next pass can use it again.

use rustc_hash::FxHashMap;

use super::Recorder;
use super::state::Dirty;
use crate::batch::{ImageRegion, Step, Transfer};
use crate::resource::BufferUse;
use crate::{BufferSlice, Image, ImageDescription, ImageView, Result};

/// Copying more than this costs more than a new pass.
const IMAGE_LIMIT: u64 = 128 << 10;
/// The size of all copies together, and what each costs beyond its contents, roughly.
const TOTAL_LIMIT: u64 = 4 << 20;
const OVERHEAD: u64 = 8 << 10;
/// Draws search these.
const ORIGINALS_LIMIT: usize = 32;

#[derive(Default)]
pub(super) struct StandIns {
    /// Each image, and what now stands in for it.
    current: Vec<(Image, Image)>,
    /// The uploads to the images themselves.
    deferred: Vec<(BufferSlice, ImageRegion)>,
    copies: FxHashMap<ImageDescription, Copies>,
    bytes: u64,
}

#[derive(Default)]
struct Copies {
    images: Vec<Image>,
    /// How many of them the open pass has taken.
    taken: usize,
}

impl StandIns {
    #[inline]
    pub fn of(&self, image: &Image) -> Option<&Image> {
        self.current.iter().find(|(original, _)| original == image).map(|(_, copy)| copy)
    }

    /// What a draw samples in place of `view`, if anything.
    #[inline]
    pub fn view(&self, view: &ImageView) -> Result<Option<ImageView>> {
        self.of(view.image()).map(|copy| copy.view(view.description())).transpose()
    }

    /// Adds the uploads that were waiting for the end of the pass.
    pub fn dismiss(&mut self, steps: &mut Vec<Step>) {
        if self.current.is_empty() {
            return;
        }
        self.current.clear();
        self.copies.values_mut().for_each(|copies| copies.taken = 0);
        steps.extend(self.deferred.drain(..).map(|(source, region)| Step::Transfer(Transfer::upload(&source, region))));
    }

    /// Tells whether another copy of this shape fits, if need be once those of unused shapes are gone.
    fn make_room(&mut self, description: &ImageDescription) -> bool {
        let cost = |description: &ImageDescription| size(description) + OVERHEAD;
        if self.bytes + cost(description) > TOTAL_LIMIT {
            self.copies.retain(|_, copies| copies.taken > 0);
            self.bytes = self.copies.iter().map(|(shape, copies)| cost(shape) * copies.images.len() as u64).sum();
        }
        let fits = self.bytes + cost(description) <= TOTAL_LIMIT;
        self.bytes += if fits { cost(description) } else { 0 };
        fits
    }
}

/// Of the first level, which is most of an image.
fn size(description: &ImageDescription) -> u64 {
    description.format.size_in_bytes(description.level_size(0)).map_or(u64::MAX, |size| size as u64)
}

impl Transfer {
    pub(super) fn upload(source: &BufferSlice, destination: ImageRegion) -> Self {
        Self::Upload { source: BufferUse::read(&source.buffer), offset: source.offset, destination }
    }
}

impl Recorder {
    /// Records the upload by way of a stand-in if that keeps the pass open, and tells whether it did.
    pub(super) fn upload_to_stand_in(&mut self, source: &BufferSlice, destination: &ImageRegion) -> bool {
        let ImageRegion { image, region, aspects } = destination;
        let copy = match self.stand_ins.of(image).cloned() {
            Some(copy) if !self.pass_samples(&copy, region.level) => Some(copy),
            Some(copy) => self.replace_stand_in(&copy, destination),
            None if self.can_have_stand_in(image, region.level) => self.replace_stand_in(image, destination),
            None => None,
        };
        let Some(copy) = copy else { return false };
        self.transfer(Transfer::upload(source, ImageRegion::new(&copy, *region, *aspects)));
        self.stand_ins.deferred.retain(|(_, earlier)| earlier != destination);
        self.stand_ins.deferred.push((source.clone(), destination.clone()));
        true
    }

    fn can_have_stand_in(&self, image: &Image, level: u32) -> bool {
        let Some(pass) = &self.pass else { return false };
        size(image.description()) <= IMAGE_LIMIT
            && self.stand_ins.current.len() < ORIGINALS_LIMIT
            && pass.recorded.targets.description.attachments().all(|attachment| attachment.image != *image)
            && self.pass_samples(image, level)
    }

    /// A new stand-in that has all of `sampled` but what `upload` is about to write.
    fn replace_stand_in(&mut self, sampled: &Image, upload: &ImageRegion) -> Option<Image> {
        let copy = self.take_copy(sampled.description())?;
        if sampled.description().levels > 1 || !upload.is_whole_level() {
            self.transfer(Transfer::Duplicate { source: sampled.clone(), destination: copy.clone() });
        }
        self.stand_ins.current.retain(|(original, _)| *original != upload.image);
        self.stand_ins.current.push((upload.image.clone(), copy.clone()));
        self.dirty |= Dirty::RESOURCES;
        Some(copy)
    }

    fn take_copy(&mut self, description: &ImageDescription) -> Option<Image> {
        let stand_ins = &mut self.stand_ins;
        if stand_ins.copies.get(description).is_none_or(|copies| copies.taken == copies.images.len()) {
            let image = stand_ins.make_room(description).then(|| Image::new(&self.device, description))?.ok()?;
            self.counters.allocations += 1;
            stand_ins.copies.entry(*description).or_default().images.push(image);
        }
        let copies = stand_ins.copies.get_mut(description)?;
        copies.taken += 1;
        copies.images.get(copies.taken - 1).cloned()
    }
}
