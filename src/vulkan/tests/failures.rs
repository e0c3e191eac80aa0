//! Running out of memory at each allocation in turn, losing the device, and sharing it among threads.

use std::time::Duration;

use super::*;
use crate::device::faults::FAILING;

/// Repeats a call until it works, as a program would after freeing something.
fn retry<T>(mut call: impl FnMut() -> Result<T>) -> T {
    loop {
        match call() {
            Err(Error::OutOfMemory) => {}
            outcome => return outcome.unwrap(),
        }
    }
}

/// Uploads red, adds green by a masked clear, blits that, and reads it back.
fn draw_yellow(recorder: &mut Recorder) -> Vec<u8> {
    let description = ImageDescription::flat(Format::R8G8B8A8Unorm, SIZE, SIZE);
    let [first, second] =
        [(); 2].map(|()| Attachment::new(&retry(|| Image::new(recorder.device(), &description)), 0, 0));
    let region = first.image.whole_level(0);
    retry(|| recorder.write_image(&first.image, &region, Aspects::COLOR, &RED.repeat((SIZE * SIZE) as usize)));
    retry(|| recorder.begin_query(QueryKind::AnySamplesPassed));
    recorder.render_to(&first.image);
    retry(|| recorder.clear(&color_clear(GREEN, 0b0010)));
    retry(|| recorder.flush());
    retry(|| {
        recorder.blit(&Blit {
            source_corners: [0, 3, 3, 0],
            scissor: Some(Rect::sized(5, 5)),
            ..Blit::whole(&first, &second)
        })
    });
    retry(|| recorder.read_image(&second.image, &region, Aspects::COLOR))[..4].to_vec()
}

#[test]
fn no_work_is_lost_when_memory_runs_out() {
    on_each_device(|outer| {
        for first_failure in 0.. {
            let mut recorder = Recorder::new(outer.device()).unwrap();
            // Four in a row outlast the back end's own second tries.
            FAILING.set((first_failure, first_failure + 4));
            assert_eq!(draw_yellow(&mut recorder), [255, 255, 0, 255], "failing from allocation {first_failure}");
            if FAILING.take().0 > 0 {
                assert!(first_failure > 10);
                break;
            }
        }
    });
}

#[test]
fn a_lost_device_fails_every_wait_and_hangs_none() {
    let device = Device::create(0, Features::empty()).unwrap();
    let mut recorder = Recorder::new(&device).unwrap();
    let target = recorder.target();
    recorder.draw_color_everywhere(RED);
    recorder.finish().unwrap();
    let fence = recorder.fence().unwrap();
    device.lose(ash::vk::Result::ERROR_DEVICE_LOST);
    recorder.draw_color_everywhere(GREEN);
    assert_eq!(recorder.read_image(&target, &target.whole_level(0), Aspects::COLOR).err(), Some(Error::DeviceLost));
    assert_eq!((recorder.finish(), fence.wait(Duration::MAX)), (Err(Error::DeviceLost), Err(Error::DeviceLost)));
}

#[test]
fn eight_threads_draw_one_texture() {
    on_each_device(|owner| {
        let texture = owner.image(Format::R8G8B8A8Unorm);
        owner.upload_color(&texture, GREEN);
        owner.flush().unwrap();
        let draw = || {
            let mut recorder = Recorder::new(owner.device()).unwrap();
            for _ in 0..10 {
                let target = recorder.target();
                recorder.draw_texture(&texture, 0.0);
                assert_eq!(recorder.pixel(&target, 1, 1), GREEN);
            }
        };
        std::thread::scope(|scope| (0..8).for_each(|_| drop(scope.spawn(draw))));
    });
}

#[test]
fn a_forked_child_finds_the_device_lost_and_the_parent_goes_on() {
    unsafe extern "C" {
        fn fork() -> i32;
        safe fn waitpid(child: i32, status: &mut i32, options: i32) -> i32;
        safe fn _exit(status: i32) -> !;
    }
    on_each_device(|recorder| {
        let target = recorder.target();
        recorder.draw_color_everywhere(GREEN);
        // SAFETY: the child takes none of the locks that other tests may hold, and ends without unwinding.
        let child = unsafe { fork() };
        if child == 0 {
            _exit((recorder.finish() != Err(Error::DeviceLost)).into());
        }
        let mut status = -1;
        assert_eq!((waitpid(child, &mut status, 0), status), (child, 0));
        assert_eq!(recorder.pixel(&target, 0, 0), GREEN);
    });
}
