//! Query objects, conditional rendering and sync objects.

use std::ptr;

use common::*;

use crate::framebuffer::fill;

fn measure(gl: &Gl, target: u32, work: impl FnOnce()) -> u32 {
    let query = gl.name(Gl::gen_queries);
    gl.begin_query(target, query);
    work();
    gl.end_query(target);
    query
}

fn result(gl: &Gl, query: u32) -> u64 {
    let mut result = u32::MAX;
    gl.get_query_objectuiv(query, QUERY_RESULT, &mut result);
    result.into()
}

fn parameter(gl: &Gl, target: u32, pname: u32) -> i32 {
    let mut value = -1;
    gl.get_queryiv(target, pname, &mut value);
    value
}

#[test]
fn samples_are_counted_across_passes_and_clears_are_not() {
    let gl = Gl::new();
    let query = measure(&gl, SAMPLES_PASSED, || {
        gl.rectf(0.0, 0.0, 1.0, 1.0);
        fill(&gl, RED_PIXEL);
        gl.pixel(0, 0);
        gl.bitmap(8, 1, 0.0, 0.0, 0.0, 0.0, &0b1011);
    });
    // A device that cannot count says so, and still tells some from none.
    match parameter(&gl, SAMPLES_PASSED, QUERY_COUNTER_BITS) {
        0 => assert_ne!(result(&gl, query), 0),
        _ => assert_eq!(result(&gl, query), 32 * 32 + 3),
    }
    assert_eq!(result(&gl, measure(&gl, ANY_SAMPLES_PASSED, || gl.rectf(0.0, 0.0, 1.0, 1.0))), 1);
    assert_eq!(result(&gl, measure(&gl, ANY_SAMPLES_PASSED, || fill(&gl, RED_PIXEL))), 0);
}

#[test]
fn polling_alone_makes_a_result_available() {
    let gl = Gl::new();
    let query = measure(&gl, SAMPLES_PASSED, || gl.rectf(0.0, 0.0, 1.0, 1.0));
    let is_available = (0..10_000).any(|_| {
        let mut available = 0;
        std::thread::sleep(std::time::Duration::from_millis(1));
        gl.get_query_objectiv(query, QUERY_RESULT_AVAILABLE, &mut available);
        gl.expect_no_error();
        available == 1
    });
    assert!(is_available);
}

#[test]
fn an_active_query_cannot_be_read_or_begun_again() {
    let gl = Gl::new();
    gl.begin_query(SAMPLES_PASSED, 0);
    gl.expect_error(INVALID_OPERATION);
    gl.begin_query(SAMPLES_PASSED, 5);
    assert_eq!(parameter(&gl, SAMPLES_PASSED, CURRENT_QUERY), 5);
    gl.begin_query(ANY_SAMPLES_PASSED, 6);
    gl.expect_error(INVALID_OPERATION);
    result(&gl, 5);
    gl.expect_error(INVALID_OPERATION);
    gl.end_query(SAMPLES_PASSED);
    gl.begin_query(ANY_SAMPLES_PASSED, 5);
    gl.expect_error(INVALID_OPERATION);
}

#[test]
fn deleting_an_active_query_ends_it() {
    let gl = Gl::new();
    gl.begin_query(SAMPLES_PASSED, 5);
    gl.delete_queries(1, &5);
    assert_eq!((gl.is_query(5), parameter(&gl, SAMPLES_PASSED, CURRENT_QUERY)), (FALSE, 0));
    assert_eq!(result(&gl, measure(&gl, SAMPLES_PASSED, || ())), 0);
}

#[test]
fn a_failed_condition_drops_draws_clears_and_bitmaps() {
    let gl = Gl::new();
    let some = measure(&gl, SAMPLES_PASSED, || gl.rectf(0.0, 0.0, 1.0, 1.0));
    let none = measure(&gl, SAMPLES_PASSED, || ());
    gl.begin_conditional_render(some, QUERY_WAIT);
    fill(&gl, GREEN_PIXEL);
    gl.end_conditional_render();
    gl.begin_conditional_render(none, QUERY_WAIT);
    fill(&gl, RED_PIXEL);
    gl.rectf(0.0, 0.0, 1.0, 1.0);
    gl.bitmap(8, 1, 0.0, 0.0, 0.0, 0.0, &0xff);
    gl.end_conditional_render();
    gl.expect_all(GREEN_PIXEL);
    gl.end_conditional_render();
    gl.expect_error(INVALID_OPERATION);
}

#[test]
fn timestamps_come_in_order() {
    let gl = Gl::new();
    if gl.has_extension("GL_ARB_timer_query") {
        let queries = [(); 2].map(|()| gl.name(Gl::gen_queries));
        queries.iter().for_each(|query| gl.query_counter(*query, TIMESTAMP));
        let mut times = [0; 2];
        queries.iter().zip(&mut times).for_each(|(query, time)| gl.get_query_objectui_64v(*query, QUERY_RESULT, time));
        assert!(0 < times[0] && times[0] <= times[1]);
    }
}

#[test]
fn a_fence_is_shared_and_dies_with_its_name() {
    let first = Gl::new();
    fill(&first, GREEN_PIXEL);
    let sync = first.fence_sync(SYNC_GPU_COMMANDS_COMPLETE, 0);
    let gl = first.shared();
    assert!([ALREADY_SIGNALED, CONDITION_SATISFIED].contains(&gl.client_wait_sync(sync, 0, TIMEOUT_IGNORED)));
    let mut status = 0;
    gl.get_synciv(sync, SYNC_STATUS, 1, ptr::null_mut(), &mut status);
    assert_eq!(status as u32, SIGNALED);
    gl.delete_sync(sync);
    assert_eq!((gl.is_sync(sync), gl.client_wait_sync(sync, 0, 0)), (FALSE, WAIT_FAILED));
    gl.expect_error(INVALID_VALUE);
}

#[test]
fn the_query_of_a_condition_cannot_begin_again_meanwhile() {
    let gl = Gl::new();
    let query = measure(&gl, SAMPLES_PASSED, || ());
    gl.begin_conditional_render(query, QUERY_WAIT);
    gl.begin_query(SAMPLES_PASSED, query);
    gl.expect_error(INVALID_OPERATION);
    gl.end_conditional_render();
    gl.begin_query(SAMPLES_PASSED, query);
    gl.expect_no_error();
}
