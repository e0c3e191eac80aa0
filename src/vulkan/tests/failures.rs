//! Losing the device, sharing it among threads, and forking.

use std::time::Duration;

use super::*;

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
