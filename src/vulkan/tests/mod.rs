//! Tests on a real device, under the validation layer. Each runs with all of the device's features, and with none.

mod failures;
mod images;
mod passes;
mod simulation;
mod speed;
mod storage;

use std::sync::{Arc, LazyLock};

use tachylite_format::Format;

use crate::pipeline::{Helper, Scalar};
use crate::*;

const SIZE: u32 = 8;
const RED: [u8; 4] = [255, 0, 0, 255];
const GREEN: [u8; 4] = [0, 255, 0, 255];
const BLUE: [u8; 4] = [0, 0, 255, 255];

struct PrintErrors;

impl log::Log for PrintErrors {
    fn enabled(&self, _: &log::Metadata) -> bool {
        true
    }

    fn log(&self, record: &log::Record) {
        eprintln!("{}", record.args());
    }

    fn flush(&self) {}
}

static DEVICES: LazyLock<[Arc<Device>; 2]> = LazyLock::new(|| {
    log::set_logger(&PrintErrors).unwrap();
    log::set_max_level(log::LevelFilter::Error);
    [Features::empty(), Features::named("all,clean_memory")].map(|disabled| Device::create(0, disabled).unwrap())
});

fn on_each_device(test: impl Fn(&mut Recorder)) {
    for device in &*DEVICES {
        let mut recorder = Recorder::new(device).unwrap();
        let messages = recorder.counters().validation_messages;
        test(&mut recorder);
        recorder.finish().unwrap();
        assert_eq!(recorder.counters().validation_messages, messages, "the validation layer complained");
    }
}

fn float_bits(color: [u8; 4]) -> [u32; 4] {
    color.map(|channel| (f32::from(channel) / 255.0).to_bits())
}

fn color_clear(color: [u8; 4], write_mask: u8) -> Clear {
    let mut clear = Clear::default();
    clear.colors[0] = Some(ColorClear { value: float_bits(color), write_mask });
    clear
}

impl Recorder {
    fn image(&self, format: Format) -> Image {
        Image::new(self.device(), &ImageDescription::flat(format, SIZE, SIZE)).unwrap()
    }

    fn depth_stencil_format(&self) -> Format {
        let is_renderable = |format: &Format| self.device().format_support(*format).contains(FormatSupport::RENDER);
        [Format::D24UnormS8Uint, Format::D32SfloatS8Uint].into_iter().find(is_renderable).unwrap()
    }

    /// A new colour image, as the only target.
    fn target(&mut self) -> Image {
        let image = self.image(Format::R8G8B8A8Unorm);
        self.render_to(&image);
        image
    }

    fn render_to(&mut self, image: &Image) {
        self.set_targets(&RenderTargets::only(&Attachment::new(image, 0, 0)));
        self.set_viewport(&Viewport { width: SIZE as f32, height: SIZE as f32, far: 1.0, ..Default::default() });
    }

    fn upload_color(&mut self, image: &Image, color: [u8; 4]) {
        let fill = |bytes: &mut [u8]| bytemuck::cast_slice_mut(bytes).fill(color);
        self.write_image_with(image, &image.whole_level(0), Aspects::COLOR, fill).unwrap();
    }

    fn draw_color_everywhere(&mut self, color: [u8; 4]) {
        self.set_program(&self.device().helper(Helper::ClearColor { scalar: Scalar::Float, location: 0 }).unwrap());
        self.set_push_uniforms(Stage::Fragment, bytemuck::bytes_of(&float_bits(color)));
        self.draw(&Draw::new(Topology::Triangles, 0, 3)).unwrap();
    }

    /// Draws `texture`, moved left by `shift` pixels.
    fn draw_texture(&mut self, texture: &Image, shift: f32) {
        let helper = Helper::BlitColor { scalar: Scalar::Float, multisampled: false };
        let sampler = Sampler::new(self.device(), &SamplerDescription::default()).unwrap();
        let texel = 1.0 / SIZE as f32;
        self.set_program(&self.device().helper(helper).unwrap());
        self.set_texture(0, 0, &texture.view(&texture.whole_view()).unwrap(), &sampler);
        self.set_push_uniforms(Stage::Fragment, bytemuck::bytes_of(&[texel, texel, shift * texel, 0.0]));
        self.draw(&Draw::new(Topology::Triangles, 0, 3)).unwrap();
    }

    fn texel(&mut self, image: &Image, aspect: Aspects, [x, y]: [u32; 2]) -> Vec<u8> {
        self.read_image(image, &Region { level: 0, offset: [x, y, 0], size: [1; 3] }, aspect).unwrap().to_vec()
    }

    fn pixel(&mut self, image: &Image, x: u32, y: u32) -> Vec<u8> {
        self.texel(image, Aspects::COLOR, [x, y])
    }
}
