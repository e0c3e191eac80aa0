//! What keeps a frame cheap: uploads between draws, early submission, and pipelines that are compiled ahead.

use std::time::Duration;

use super::*;

fn column(x: u32) -> Option<Rect> {
    Some(Rect { x: x as i32, y: 0, width: 1, height: SIZE })
}

impl Recorder {
    fn upload_row(&mut self, image: &Image, y: u32, color: [u8; 4]) {
        let region = Region { level: 0, offset: [0, y, 0], size: [SIZE, 1, 1] };
        self.write_image(image, &region, Aspects::COLOR, &color.repeat(SIZE as usize)).unwrap();
    }

    fn draw_column(&mut self, texture: &Image, x: u32) {
        self.set_scissor(column(x));
        self.draw_texture(texture, 0.0);
    }
}

#[test]
fn uploads_to_a_small_texture_between_draws_keep_the_pass() {
    on_each_device(|recorder| {
        let description = ImageDescription { levels: 2, ..ImageDescription::flat(Format::R8G8B8A8Unorm, SIZE, SIZE) };
        let (texture, target) = (Image::new(recorder.device(), &description).unwrap(), recorder.target());
        let mut allocations = Vec::new();
        for frame in 1..=2 {
            recorder.upload_color(&texture, RED);
            recorder.draw_column(&texture, 0);
            recorder.upload_row(&texture, 1, GREEN);
            recorder.draw_column(&texture, 1);
            recorder.upload_row(&texture, 2, GREEN);
            recorder.upload_row(&texture, 1, BLUE);
            recorder.draw_column(&texture, 2);
            assert_eq!(recorder.counters().render_passes, frame);
            let rows = |recorder: &mut Recorder, image, x| {
                let region = Region { level: 0, offset: [x, 0, 0], size: [1, 3, 1] };
                recorder.read_image(image, &region, Aspects::COLOR).unwrap().to_vec()
            };
            assert_eq!(rows(recorder, &texture, 0), [RED, BLUE, GREEN].concat());
            assert_eq!(rows(recorder, &target, 1), [RED, GREEN, RED].concat());
            assert_eq!(rows(recorder, &target, 2), [RED, BLUE, GREEN].concat());
            allocations.push(recorder.counters().allocations);
        }
        assert_eq!(allocations[0], allocations[1]);
        assert_eq!(recorder.pixel(&target, 0, 1), RED);
    });
}

#[test]
fn an_upload_to_a_large_texture_ends_only_a_pass_that_sampled_it() {
    on_each_device(|recorder| {
        let texture = Image::new(recorder.device(), &ImageDescription::flat(Format::R8G8B8A8Unorm, 256, 256)).unwrap();
        let target = recorder.target();
        recorder.draw_color_everywhere(BLUE);
        recorder.upload_color(&texture, RED);
        recorder.draw_texture(&texture, 0.0);
        assert_eq!(recorder.counters().render_passes, 1);
        recorder.upload_color(&texture, GREEN);
        recorder.draw_column(&texture, 0);
        let counters = recorder.counters();
        assert_eq!((counters.render_passes, counters.descriptor_sets, counters.waits), (2, 1, 0));
        assert_eq!([recorder.pixel(&target, 0, 0), recorder.pixel(&target, 7, 0)], [GREEN, RED]);
    });
}

#[test]
fn stand_ins_are_bounded_in_a_pass_that_never_ends() {
    on_each_device(|recorder| {
        let texture = Image::new(recorder.device(), &ImageDescription::flat(Format::R8G8B8A8Unorm, 128, 256)).unwrap();
        let target = recorder.target();
        for color in [RED, GREEN].repeat(40) {
            recorder.upload_color(&texture, color);
            recorder.draw_texture(&texture, 0.0);
        }
        // A software rasterizer's batches also end for their size.
        let most = if recorder.device().has(Features::SOFTWARE_TUNING) { 8 } else { 3 };
        assert!((3..=most).contains(&recorder.counters().render_passes), "{:?}", recorder.counters());
        assert_eq!(recorder.pixel(&target, 0, 0), GREEN);
    });
}

#[test]
fn a_software_rasterizer_stages_any_amount_through_a_few_chunks() {
    let device = Device::create(0, Features::empty()).unwrap();
    let mut recorder = Recorder::new(&device).unwrap();
    let image = Image::new(&device, &ImageDescription::flat(Format::R8G8B8A8Unorm, 256, 256)).unwrap();
    (0..1000).for_each(|_| recorder.upload_color(&image, RED));
    let most = if device.has(Features::SOFTWARE_TUNING) { 20 } else { 220 };
    assert!(recorder.counters().allocations <= most, "{:?}", recorder.counters());
}

#[test]
fn a_steady_draw_goes_on_while_the_queue_is_locked() {
    on_each_device(|recorder| {
        let (device, target) = (recorder.device().clone(), recorder.target());
        recorder.draw_color_everywhere(GREEN);
        let triangle = Draw::new(Topology::Triangles, 0, 3);
        device.with_queue(|_| (0..1000).for_each(|_| recorder.draw(&triangle).unwrap()));
        assert_eq!((recorder.counters().draws, recorder.counters().submissions), (1001, 0));
        assert_eq!(recorder.pixel(&target, 0, 0), GREEN);
    });
}

#[test]
fn a_software_rasterizer_gets_short_passes() {
    on_each_device(|recorder| {
        let target = recorder.target();
        [RED, GREEN].repeat(300).into_iter().for_each(|color| recorder.draw_color_everywhere(color));
        let passes = if recorder.device().has(Features::SOFTWARE_TUNING) { 3 } else { 1 };
        assert_eq!(recorder.counters().render_passes, passes);
        assert_eq!(recorder.pixel(&target, 0, 0), GREEN);
    });
}

#[test]
fn a_software_rasterizer_starts_on_new_pipelines_early() {
    on_each_device(|recorder| {
        let target = recorder.target();
        recorder.draw_color_everywhere(GREEN);
        let is_tuned = recorder.device().has(Features::SOFTWARE_TUNING);
        for round in 0..2 {
            let kinds = [(Topology::Lines, false), (Topology::Lines, true), (Topology::Triangles, true)];
            for (topology, depth_clamp) in kinds {
                recorder.set_raster(&RasterState { depth_clamp, ..Default::default() });
                recorder.draw(&Draw::new(topology, 0, 3)).unwrap();
            }
            assert_eq!(recorder.counters().submissions, u64::from(is_tuned), "in round {round}");
        }
        assert_eq!(recorder.pixel(&target, 3, 3), GREEN);
    });
}

#[test]
fn an_idle_device_gets_a_long_pass_as_soon_as_it_ends() {
    on_each_device(|recorder| {
        for (draws, submissions) in [(10, 0), (600, 1)] {
            recorder.target();
            (0..draws).for_each(|_| recorder.draw_color_everywhere(RED));
            recorder.target();
            recorder.draw_color_everywhere(RED);
            assert_eq!(recorder.counters().submissions, submissions);
        }
    });
}

#[test]
fn only_a_recorders_own_allocations_make_it_submit() {
    on_each_device(|recorder| {
        let device = recorder.device().clone();
        let allocate =
            || drop(Image::new(&device, &ImageDescription::flat(Format::R8G8B8A8Unorm, 4096, 2048)).unwrap());
        recorder.target();
        std::thread::scope(|scope| drop(scope.spawn(allocate)));
        recorder.draw_color_everywhere(RED);
        assert_eq!(recorder.counters().submissions, 0);
        allocate();
        recorder.draw_color_everywhere(RED);
        assert_eq!(recorder.counters().submissions, 1);
    });
}

#[test]
fn flushed_work_runs_although_nobody_waits_for_it() {
    on_each_device(|recorder| {
        recorder.target();
        recorder.draw_color_everywhere(RED);
        let fence = recorder.fence().unwrap();
        let is_reached = |_| {
            std::thread::sleep(Duration::from_millis(1));
            fence.wait(Duration::ZERO).unwrap()
        };
        assert!((0..60_000).any(is_reached));
    });
}

#[test]
fn a_prepared_program_draws_without_compiling() {
    // Its own device, whose guess no other test changes.
    let device = Device::create(0, Features::empty()).unwrap();
    let mut recorder = Recorder::new(&device).unwrap();
    let target = recorder.target();
    device.expect_targets(&RenderTargets::only(&Attachment::new(&target, 0, 0)));
    device.helper(Helper::ClearColor { scalar: Scalar::Float, location: 0 }).unwrap().prepare();
    recorder.set_raster(&RasterState { provoking_last: true, negative_one_to_one: true, ..Default::default() });
    recorder.draw_color_everywhere(GREEN);
    assert_eq!(recorder.pipelines_compiled(), u64::from(!device.compiles_ahead()));
    assert_eq!(recorder.pixel(&target, 0, 0), GREEN);
}

#[test]
fn a_software_rasterizer_keeps_few_pipelines_that_nothing_has_drawn_with() {
    let device = Device::create(0, Features::empty()).unwrap();
    let mut recorder = Recorder::new(&device).unwrap();
    let target = recorder.target();
    device.expect_targets(&RenderTargets::only(&Attachment::new(&target, 0, 0)));
    let helpers = (0..8).flat_map(|location| {
        [Scalar::Float, Scalar::Int, Scalar::Uint].map(|scalar| Helper::ClearColor { scalar, location })
    });
    let programs: Vec<_> = helpers.map(|helper| device.helper(helper).unwrap()).collect();
    let prepared = || {
        let before = device.pipelines_created();
        programs.iter().for_each(Program::prepare);
        device.pipelines_created() - before
    };
    let first = prepared();
    recorder.draw_color_everywhere(GREEN);
    let expected = match (device.compiles_ahead(), device.has(Features::SOFTWARE_TUNING)) {
        (false, _) => (0, 0),
        (true, false) => (24, 0),
        (true, true) => (16, 1),
    };
    assert_eq!((first, prepared()), expected);
}

#[test]
fn uploads_to_many_images_share_a_barrier() {
    on_each_device(|recorder| {
        let images = [(); 20].map(|()| recorder.image(Format::R8G8B8A8Unorm));
        for color in [RED, GREEN] {
            images.iter().for_each(|image| recorder.upload_color(image, color));
        }
        recorder.finish().unwrap();
        assert_eq!(recorder.counters().barriers, 2);
        assert!(images.iter().all(|image| recorder.pixel(image, 0, 0) == GREEN));
    });
}

#[test]
fn a_worker_takes_no_signal_but_its_own_faults() {
    let blocked = || {
        // SAFETY: an empty set is valid, and the calls only read this thread's mask.
        unsafe {
            let mut mask = std::mem::zeroed();
            libc::pthread_sigmask(libc::SIG_BLOCK, std::ptr::null(), &mut mask);
            [libc::SIGALRM, libc::SIGSEGV].map(|signal| libc::sigismember(&mask, signal) == 1)
        }
    };
    assert_eq!(spawn_worker(std::thread::Builder::new(), blocked).unwrap().join().unwrap(), [true, false]);
    assert_eq!(blocked(), [false, false]);
}
