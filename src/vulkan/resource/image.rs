//! Images and their views. An image owns its views, so they are made once and die with it.

use std::any::Any;
use std::ops::Range;
use std::sync::Arc;

use ash::vk;
use parking_lot::Mutex;
use tachylite_format::{Component, Swizzle};

use super::{Mark, unique_id};
use crate::batch::AccessState;
use crate::device::{Memory, Owned, image_format};
use crate::error::require;
use crate::{
    Aspects, Attachment, Device, Error, Features, FormatSupport, ImageDescription, ImageKind, Region, Result,
    ViewDescription,
};

/// An image with every use that its format allows. Its contents start as zeros, unless it is compressed.
#[derive(Clone)]
pub struct Image(pub(crate) Arc<ImageInner>);
compare_by_identity!(Image);

pub(crate) struct ImageInner {
    views: Mutex<Vec<Arc<ViewInner>>>,
    handle: vk::Image,
    /// What keeps the handle alive.
    _owner: Box<dyn Any + Send + Sync>,
    device: Arc<Device>,
    description: ImageDescription,
    usage: vk::ImageUsageFlags,
    /// One for each level, covering all of its layers.
    pub states: Mutex<Vec<AccessState>>,
}

/// How shaders or a render pass see an image.
#[derive(Clone)]
pub struct ImageView(pub(crate) Arc<ViewInner>, Image);
compare_by_identity!(ImageView);

pub(crate) struct ViewInner {
    pub handle: Owned<vk::ImageView>,
    description: ViewDescription,
    pub id: u64,
    pub mark: Mark,
    pub filterable: bool,
}

impl Image {
    /// Fails with `OutOfMemory` also if the image is larger than the device allows.
    pub fn new(device: &Arc<Device>, description: &ImageDescription) -> Result<Self> {
        let Some(mut info) = device.image_info(description)? else {
            let depth = if matches!(description.kind, ImageKind::Cube | ImageKind::CubeArray) { 6 } else { 1 };
            let smallest = ImageDescription { width: 1, height: 1, depth, levels: 1, ..*description };
            let too_large = device.supports_image(&smallest) && description.level_size(0).iter().all(|&size| size > 0);
            return Err(if too_large { Error::OutOfMemory } else { Error::Unsupported("this kind of image") });
        };
        // Naming the two formats lets drivers keep the image compressed.
        let formats = [description.format, description.format.to_linear()].map(image_format);
        let mut format_list = vk::ImageFormatListCreateInfo::default().view_formats(&formats);
        if description.format.is_srgb() && device.traits.format_lists {
            info = info.push_next(&mut format_list);
        }
        // SAFETY: `image_info` checked the description against the device.
        let handle = unsafe { Owned::<vk::Image>::new(device, &info) }?;
        // SAFETY: the image is new, and dies with its memory.
        let memory = unsafe { Memory::for_image(device, *handle) }?;
        Ok(Self::wrap(device, *handle, Box::new((handle, memory)), description, info.usage))
    }

    /// An image whose handle stays valid while `owner` lives.
    pub(crate) fn wrap(
        device: &Arc<Device>,
        handle: vk::Image,
        owner: Box<dyn Any + Send + Sync>,
        description: &ImageDescription,
        usage: vk::ImageUsageFlags,
    ) -> Self {
        Self(Arc::new(ImageInner {
            views: Mutex::default(),
            handle,
            _owner: owner,
            device: device.clone(),
            description: *description,
            usage,
            states: Mutex::new(vec![AccessState::default(); description.levels as usize]),
        }))
    }

    #[inline]
    pub fn description(&self) -> &ImageDescription {
        &self.0.description
    }

    pub fn aspects(&self) -> Aspects {
        let format = self.description().format;
        let mut aspects = Aspects::empty();
        aspects.set(Aspects::COLOR, format.is_color());
        aspects.set(Aspects::DEPTH, format.has_depth());
        aspects.set(Aspects::STENCIL, format.has_stencil());
        aspects
    }

    /// Whether it can be an attachment. Some devices cannot render to every kind of image of a renderable format.
    pub fn is_renderable(&self) -> bool {
        self.0.usage.intersects(vk::ImageUsageFlags::COLOR_ATTACHMENT | vk::ImageUsageFlags::DEPTH_STENCIL_ATTACHMENT)
    }

    /// All levels and layers, with no swizzle; of depth and stencil, the depth.
    pub fn whole_view(&self) -> ViewDescription {
        let description = self.description();
        ViewDescription {
            kind: description.kind,
            format: description.format,
            aspect: self.aspects().iter().next().unwrap_or(Aspects::COLOR),
            swizzle: Swizzle::IDENTITY,
            first_level: 0,
            levels: description.levels,
            first_layer: 0,
            layers: description.layers(),
        }
    }

    pub fn whole_level(&self, level: u32) -> Region {
        Region { level, offset: [0; 3], size: self.description().level_size(level) }
    }

    /// A view for sampling. Views are cached, behind a lock.
    pub fn view(&self, view: &ViewDescription) -> Result<ImageView> {
        use ImageKind::*;
        let image = self.description();
        let kind_fits = match view.kind {
            D1 => matches!(image.kind, D1 | D1Array) && view.layers == 1,
            D1Array => matches!(image.kind, D1 | D1Array),
            D2 => matches!(image.kind, D2 | D2Array | Cube | CubeArray) && view.layers == 1,
            D2Array => matches!(image.kind, D2 | D2Array | Cube | CubeArray),
            Cube => matches!(image.kind, Cube | CubeArray) && view.layers == 6,
            CubeArray => {
                matches!(image.kind, Cube | CubeArray)
                    && view.layers.is_multiple_of(6)
                    && self.0.device.has(Features::CUBE_ARRAYS)
            }
            D3 => image.kind == D3,
        };
        require(kind_fits, "a view's kind does not suit its image")?;
        require(self.has_one_aspect(view.aspect), "a view needs exactly one of its image's aspects")?;
        self.cached_view(view, image.layers())
    }

    fn cached_view(&self, view: &ViewDescription, layers: u32) -> Result<ImageView> {
        let mut views = self.0.views.lock();
        if let Some(found) = views.iter().find(|cached| cached.description == *view) {
            return Ok(ImageView(found.clone(), self.clone()));
        }
        let image = self.description();
        require(view.format == image.format || view.format == image.format.to_linear(), "a view has another format")?;
        require(
            is_inside(view.first_level, view.levels, image.levels) && is_inside(view.first_layer, view.layers, layers),
            "a view is outside its image",
        )?;
        let [r, g, b, a] = view.swizzle.0.map(component_swizzle);
        let info = vk::ImageViewCreateInfo::default()
            .image(self.handle())
            .view_type(vk::ImageViewType::from_raw(view.kind as i32))
            .format(image_format(view.format))
            .components(if view.swizzle == Swizzle::IDENTITY {
                Default::default()
            } else {
                vk::ComponentMapping { r, g, b, a }
            })
            .subresource_range(vk::ImageSubresourceRange {
                aspect_mask: view.aspect.into(),
                base_mip_level: view.first_level,
                level_count: view.levels,
                base_array_layer: view.first_layer,
                layer_count: view.layers,
            });
        let device = &self.0.device;
        let created = Arc::new(ViewInner {
            // SAFETY: the kind, the format and the range were checked against the image.
            handle: unsafe { Owned::new(device, &info) }?,
            description: *view,
            id: unique_id(),
            mark: Mark::default(),
            filterable: view.aspect != Aspects::STENCIL
                && device.format_support(view.format).contains(FormatSupport::FILTER),
        });
        views.push(created.clone());
        Ok(ImageView(created, self.clone()))
    }

    #[inline]
    pub(crate) fn handle(&self) -> vk::Image {
        self.0.handle
    }

    pub(crate) fn has_one_aspect(&self, aspect: Aspects) -> bool {
        aspect.bits().is_power_of_two() && self.aspects().contains(aspect)
    }

    /// Checks that a region is inside the image and, for a compressed one, made of whole blocks.
    pub(crate) fn check_region(&self, region: &Region) -> Result<()> {
        let description = self.description();
        let (Region { level, offset, size }, limit) = (*region, description.level_size(region.level));
        let inside = level < description.levels && (0..3).all(|axis| is_inside(offset[axis], size[axis], limit[axis]));
        require(inside, "a region is outside its image")?;
        let block = description.format.info().block_extent;
        let in_blocks = |axis: usize| {
            offset[axis].is_multiple_of(block)
                && (size[axis].is_multiple_of(block) || offset[axis] + size[axis] == limit[axis])
        };
        require(in_blocks(0) && in_blocks(1), "a region cuts through compressed blocks")
    }

    /// A region in Vulkan's terms, where layers and slices are named differently.
    pub(crate) fn locate(
        &self,
        region: &Region,
        aspects: Aspects,
    ) -> (vk::ImageSubresourceLayers, vk::Offset3D, vk::Extent3D) {
        let ([x, y, z], [width, height, depth]) = (region.offset, region.size);
        let ((z, depth), (base_array_layer, layer_count)) =
            if self.description().kind == ImageKind::D3 { ((z, depth), (0, 1)) } else { ((0, 1), (z, depth)) };
        (
            vk::ImageSubresourceLayers {
                aspect_mask: aspects.into(),
                mip_level: region.level,
                base_array_layer,
                layer_count,
            },
            vk::Offset3D { x: x as i32, y: y as i32, z: z as i32 },
            vk::Extent3D { width, height, depth },
        )
    }

    pub(crate) fn is_one_dimensional(&self) -> bool {
        matches!(self.description().kind, ImageKind::D1 | ImageKind::D1Array)
    }
}

impl ImageView {
    pub fn image(&self) -> &Image {
        &self.1
    }

    pub fn description(&self) -> &ViewDescription {
        &self.0.description
    }

    pub(crate) fn levels(&self) -> Range<u32> {
        let description = self.description();
        description.first_level..description.first_level + description.levels
    }
}

impl Attachment {
    /// The view that a framebuffer holds.
    pub(crate) fn view(&self) -> Result<ImageView> {
        let image = &self.image;
        if !image.is_renderable() {
            return Err(Error::Unsupported("rendering to this image"));
        }
        let view = ViewDescription {
            kind: if image.is_one_dimensional() { ImageKind::D1Array } else { ImageKind::D2Array },
            format: self.format,
            aspect: image.aspects(),
            swizzle: Swizzle::IDENTITY,
            first_level: self.level,
            levels: 1,
            first_layer: self.first_layer,
            layers: self.layers,
        };
        image.cached_view(&view, image.description().level_size(self.level)[2])
    }
}

impl From<Aspects> for vk::ImageAspectFlags {
    fn from(aspects: Aspects) -> Self {
        Self::from_raw(aspects.bits().into())
    }
}

fn component_swizzle(component: Component) -> vk::ComponentSwizzle {
    match component {
        Component::Red => vk::ComponentSwizzle::R,
        Component::Green => vk::ComponentSwizzle::G,
        Component::Blue => vk::ComponentSwizzle::B,
        Component::Alpha => vk::ComponentSwizzle::A,
        Component::Zero => vk::ComponentSwizzle::ZERO,
        Component::One => vk::ComponentSwizzle::ONE,
    }
}

/// Whether `count` items from `first` are some, and all below `limit`.
fn is_inside(first: u32, count: u32, limit: u32) -> bool {
    count > 0 && first.checked_add(count).is_some_and(|end| end <= limit)
}
