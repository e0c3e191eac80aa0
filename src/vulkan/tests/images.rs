//! Transfers and blits between images.

use super::*;

impl Recorder {
    /// An image whose red is x and whose green is y.
    fn gradient(&mut self) -> Image {
        let image = self.image(Format::R8G8B8A8Unorm);
        let texels: Vec<u8> =
            (0..SIZE * SIZE).flat_map(|index| [(index % SIZE) as u8, (index / SIZE) as u8, 0, 255]).collect();
        self.write_image(&image, &image.whole_level(0), Aspects::COLOR, &texels).unwrap();
        image
    }
}

fn first_layer(image: &Image) -> Attachment {
    Attachment::new(image, 0, 0)
}

#[test]
fn a_new_image_holds_zeros_even_in_used_memory() {
    on_each_device(|recorder| {
        recorder.gradient();
        recorder.finish().unwrap();
        let image = recorder.image(Format::R8G8B8A8Unorm);
        assert_eq!(recorder.pixel(&image, 5, 5), [0; 4]);
    });
}

#[test]
fn a_blit_flips_scales_and_converts() {
    on_each_device(|recorder| {
        let (source, destination) =
            (first_layer(&recorder.gradient()), first_layer(&recorder.image(Format::B8G8R8A8Unorm)));
        recorder.blit(&Blit { source_corners: [0, 4, 4, 0], ..Blit::whole(&source, &destination) }).unwrap();
        assert_eq!(recorder.pixel(&destination.image, 5, 1), [0, 3, 2, 255]);
    });
}

#[test]
fn a_blit_may_overlap_itself() {
    on_each_device(|recorder| {
        let image = first_layer(&recorder.gradient());
        recorder.blit(&Blit { destination_corners: [1, 0, 9, 8], ..Blit::whole(&image, &image) }).unwrap();
        recorder.blit(&Blit { destination_corners: [0, 8, 8, 0], ..Blit::whole(&image, &image) }).unwrap();
        assert_eq!(recorder.pixel(&image.image, 7, 1), [6, 6, 0, 255]);
    });
}

#[test]
fn multisampled_images_are_resolved_when_read() {
    on_each_device(|recorder| {
        let multisampled = |recorder: &Recorder, format| {
            Image::new(
                recorder.device(),
                &ImageDescription { samples: 4, ..ImageDescription::flat(format, SIZE, SIZE) },
            )
            .unwrap()
        };
        let color = multisampled(recorder, Format::R8G8B8A8Unorm);
        recorder.render_to(&color);
        recorder.set_multisample(&MultisampleState { sample_mask: 0b0011, ..Default::default() });
        recorder.draw_color_everywhere([200; 4]);
        assert_eq!(recorder.pixel(&color, 2, 2), [100; 4]);

        let depth_stencil = multisampled(recorder, recorder.depth_stencil_format());
        recorder.render_to(&depth_stencil);
        let stencil = Some(StencilClear { value: 0xa7, write_mask: 0xff });
        recorder.clear(&Clear { depth: Some(1.0), stencil, ..Default::default() }).unwrap();
        assert_eq!(recorder.texel(&depth_stencil, Aspects::STENCIL, [2, 2]), [0xa7]);
        let depth = recorder.texel(&depth_stencil, Aspects::DEPTH, [2, 2]);
        assert!(depth[..3] == [255; 3] || depth == 1f32.to_ne_bytes());
    });
}

#[test]
fn a_row_can_be_copied_into_any_kind_of_image() {
    on_each_device(|recorder| {
        let source = recorder.gradient();
        for (kind, height, depth) in [(ImageKind::D1Array, 1, 2), (ImageKind::D3, SIZE, 2), (ImageKind::Cube, SIZE, 6)]
        {
            let image =
                Image::new(recorder.device(), &ImageDescription { kind, height, depth, ..*source.description() })
                    .unwrap();
            let row = Region { level: 0, offset: [0, 3, 0], size: [SIZE, 1, 1] };
            recorder.copy_image(&source, &row, &image, 0, [0, 0, 1]).unwrap();
            let back = first_layer(&recorder.image(Format::R8G8B8A8Unorm));
            recorder
                .blit(&Blit { source_corners: [8, 0, 0, 1], ..Blit::whole(&Attachment::new(&image, 0, 1), &back) })
                .unwrap();
            assert_eq!(recorder.pixel(&back.image, 1, 4), [6, 3, 0, 255]);
        }
    });
}

#[test]
fn mipmaps_average_the_base_level() {
    on_each_device(|recorder| {
        let description = ImageDescription { levels: 4, ..ImageDescription::flat(Format::R8G8B8A8Unorm, SIZE, SIZE) };
        let image = Image::new(recorder.device(), &description).unwrap();
        let half = Region { level: 0, offset: [0; 3], size: [SIZE, SIZE / 2, 1] };
        recorder.write_image_with(&image, &half, Aspects::COLOR, |bytes| bytes.fill(200)).unwrap();
        recorder.generate_mipmaps(&image, 0, 3).unwrap();
        assert_eq!(*recorder.read_image(&image, &image.whole_level(3), Aspects::COLOR).unwrap(), [100; 4]);
    });
}

#[test]
fn a_frame_is_read_top_row_first_as_bgra() {
    on_each_device(|recorder| {
        let (rgba, bgra) = (recorder.gradient(), recorder.image(Format::B8G8R8A8Unorm));
        recorder.blit(&Blit::whole(&first_layer(&rgba), &first_layer(&bgra))).unwrap();
        for image in [rgba, bgra] {
            let buffer = Buffer::new(recorder.device(), (SIZE * SIZE * 4).into(), BufferKind::Persistent).unwrap();
            assert!(recorder.read_frame(&image, &buffer).unwrap().wait(std::time::Duration::MAX).unwrap());
            let mut second_pixel = [0; 4];
            recorder.read_buffer(&buffer, 4, &mut second_pixel).unwrap();
            assert_eq!(second_pixel, [0, 7, 1, 255]);
        }
    });
}

#[test]
fn a_frame_that_needs_no_conversion_can_be_read_bottom_row_first() {
    on_each_device(|recorder| {
        let (rgba, bgra) = (recorder.gradient(), recorder.image(Format::B8G8R8A8Unorm));
        recorder.blit(&Blit::whole(&first_layer(&rgba), &first_layer(&bgra))).unwrap();
        let buffer = Buffer::new(recorder.device(), (SIZE * SIZE * 4).into(), BufferKind::Persistent).unwrap();
        assert!(!recorder.leaves_flipping_to_host(&rgba));
        assert!(matches!(recorder.read_frame_as_stored(&rgba, &buffer), Err(Error::Invalid(_))));
        assert!(recorder.read_frame_as_stored(&bgra, &buffer).unwrap().wait(std::time::Duration::MAX).unwrap());
        let mut second_pixel = [0; 4];
        recorder.read_buffer(&buffer, 4, &mut second_pixel).unwrap();
        assert_eq!(second_pixel, [0, 0, 1, 255]);
    });
}

#[test]
fn what_is_outside_an_image_or_the_limits_is_refused() {
    on_each_device(|recorder| {
        let image = recorder.image(Format::R8Unorm);
        let outside = Region { level: 0, offset: [u32::MAX, 0, 0], size: [2, 1, 1] };
        assert!(matches!(recorder.write_image(&image, &outside, Aspects::COLOR, &[0; 2]), Err(Error::Invalid(_))));
        assert!(matches!(recorder.read_image(&image, &image.whole_level(1), Aspects::COLOR), Err(Error::Invalid(_))));
        let huge = ImageDescription::flat(Format::R8Unorm, u32::MAX, u32::MAX);
        assert_eq!(Image::new(recorder.device(), &huge), Err(Error::OutOfMemory));
    });
}

#[test]
fn a_drawn_blit_between_multisampled_images_keeps_each_sample() {
    on_each_device(|recorder| {
        let description = ImageDescription { samples: 4, ..ImageDescription::flat(Format::R8G8B8A8Unorm, SIZE, SIZE) };
        let [source, flipped] = [(); 2].map(|()| first_layer(&Image::new(recorder.device(), &description).unwrap()));
        recorder.render_to(&source.image);
        recorder.set_multisample(&MultisampleState { sample_mask: 0b0010, ..Default::default() });
        recorder.draw_color_everywhere([200; 4]);
        recorder.blit(&Blit { source_corners: [0, 8, 8, 0], ..Blit::whole(&source, &flipped) }).unwrap();
        assert_eq!(recorder.pixel(&flipped.image, 2, 2), [50; 4]);
        recorder.render_to(&flipped.image);
        recorder.draw_color_everywhere([0; 4]);
        assert_eq!(recorder.pixel(&flipped.image, 2, 2), [0; 4]);
    });
}
