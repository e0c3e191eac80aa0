//! Display lists.

use common::*;

use crate::draw::{COVER, SQUARE, positions, use_pixel_coordinates};
use crate::immediate::square_vertices;

fn compile(gl: &Gl, commands: impl FnOnce()) -> u32 {
    let list = gl.gen_lists(1);
    gl.new_list(list, COMPILE);
    commands();
    gl.end_list();
    list
}

#[test]
fn many_primitives_are_one_draw_that_inherits_the_callers_colour() {
    let gl = Gl::new();
    use_pixel_coordinates(&gl);
    let list = compile(&gl, || (0..SIZE).for_each(|column| gl.recti(column, 0, column + 1, SIZE)));
    gl.expect_all(CLEAR_PIXEL);
    for color in [RED_PIXEL, GREEN_PIXEL] {
        gl.color_4ubv(color.as_ptr());
        assert_eq!(gl.counted("draws", || gl.call_list(list)), 1);
        gl.expect_all(color);
    }
}

#[test]
fn vertices_before_a_colour_inherit_and_the_last_colour_stays() {
    let gl = Gl::new();
    let list = compile(&gl, || {
        gl.begin(QUADS);
        square_vertices(&gl);
        gl.color_3f(0.0, 1.0, 0.0);
        SQUARE.chunks(2).for_each(|corner| gl.vertex_2f(corner[0].max(0.0), corner[1]));
        gl.end();
        gl.color_3f(0.0, 0.0, 1.0);
    });
    assert_eq!(gl.floats(CURRENT_COLOR), [1.0; 4]);
    gl.color_3f(1.0, 0.0, 0.0);
    gl.call_list(list);
    assert_eq!([gl.pixel(8, 8), gl.pixel(56, 8)], [RED_PIXEL, GREEN_PIXEL]);
    assert_eq!(gl.floats(CURRENT_COLOR), [0.0, 0.0, 1.0, 1.0]);
}

#[test]
fn a_primitive_can_be_spread_over_lists() {
    let gl = Gl::new();
    let lists = [compile(&gl, || gl.begin(QUADS)), compile(&gl, || square_vertices(&gl)), compile(&gl, || gl.end())];
    gl.list_base(lists[0]);
    gl.call_lists(3, GL_2_BYTES, [0u8, 0, 0, 1, 0, 2].as_ptr().cast());
    gl.expect_no_error();
    gl.expect_all(WHITE_PIXEL);
}

#[test]
fn arrays_are_read_when_the_list_is_compiled() {
    let gl = Gl::new();
    let mut corners = COVER;
    positions(&gl, corners.as_ptr());
    let list = compile(&gl, || gl.draw_elements(TRIANGLES, 3, UNSIGNED_BYTE, [2u8, 0, 1].as_ptr().cast()));
    std::hint::black_box(&mut corners).fill(0.0);
    gl.call_list(list);
    gl.expect_all(WHITE_PIXEL);
}

#[test]
fn errors_come_when_the_list_is_called_and_do_not_stop_it() {
    let gl = Gl::new();
    let list = compile(&gl, || {
        gl.draw_arrays(TRIANGLES, 0, -1);
        gl.recti(-1, -1, 1, 1);
    });
    gl.expect_no_error();
    gl.call_list(list);
    gl.expect_error(INVALID_VALUE);
    gl.expect_all(WHITE_PIXEL);
}

#[test]
fn a_second_new_list_is_an_error_that_harms_nothing() {
    let gl = Gl::new();
    let list = compile(&gl, || {
        gl.new_list(99, COMPILE);
        gl.recti(-1, -1, 1, 1);
    });
    gl.expect_error(INVALID_OPERATION);
    assert_eq!(gl.is_list(99), FALSE);
    gl.call_list(list);
    gl.expect_all(WHITE_PIXEL);
}

#[test]
fn a_call_that_is_compiled_and_executed_records_only_itself() {
    let gl = Gl::new();
    let inner = compile(&gl, || gl.translatef(1.0, 0.0, 0.0));
    gl.new_list(50, COMPILE_AND_EXECUTE);
    gl.call_list(inner);
    gl.end_list();
    gl.call_list(50);
    assert_eq!(gl.floats::<16>(MODELVIEW_MATRIX)[12], 2.0);
}

#[test]
fn recursion_stops_at_the_nesting_limit() {
    let gl = Gl::new();
    gl.new_list(1, COMPILE);
    gl.translatef(1.0, 0.0, 0.0);
    gl.call_list(1);
    gl.end_list();
    gl.call_list(1);
    assert_eq!(gl.floats::<16>(MODELVIEW_MATRIX)[12], gl.float(MAX_LIST_NESTING));
}

#[test]
fn a_list_that_calls_itself_twice_ends() {
    let gl = Gl::new();
    gl.new_list(1, COMPILE);
    gl.call_list(1);
    gl.call_list(1);
    gl.end_list();
    gl.call_list(1);
    gl.call_list(compile(&gl, || gl.recti(-1, -1, 1, 1)));
    gl.expect_all(WHITE_PIXEL);
}

#[test]
fn a_shader_sees_the_material_that_tracks_each_colour() {
    let gl = Gl::new();
    gl.program(
        "void main() { gl_FrontColor = gl_FrontMaterial.diffuse; gl_Position = gl_Vertex; }",
        "void main() { gl_FragColor = gl_Color; }",
    );
    gl.enable(COLOR_MATERIAL);
    let paint = |color: Pixel, left| {
        gl.color_4ubv(color.as_ptr());
        gl.rectf(left, -1.0, 1.0, 1.0);
    };
    let list = compile(&gl, || paint(BLUE_PIXEL, 0.5));
    paint(RED_PIXEL, -1.0);
    paint(GREEN_PIXEL, 0.0);
    gl.call_list(list);
    assert_eq!([8, 40, 56].map(|x| gl.pixel(x, 8)), [RED_PIXEL, GREEN_PIXEL, BLUE_PIXEL]);
}

#[test]
fn lists_are_shared_and_deleted_by_range() {
    let gl = Gl::new();
    let list = compile(&gl, || (0..20).for_each(|_| gl.recti(-1, -1, 1, 1)));
    let other = gl.shared();
    other.call_list(list);
    other.delete_lists(1, i32::MAX);
    assert_eq!(other.is_list(list), FALSE);
    other.expect_all(WHITE_PIXEL);
}

#[test]
fn a_second_begin_fails_and_the_first_primitive_still_ends() {
    let gl = Gl::new();
    let interruptions: [&dyn Fn(); 2] = [&|| (), &|| gl.materialf(FRONT, SHININESS, 1.0)];
    for interruption in interruptions {
        let list = compile(&gl, || {
            gl.clear(COLOR_BUFFER_BIT);
            gl.begin(QUADS);
            square_vertices(&gl);
            interruption();
            gl.begin(POINTS);
            gl.end();
        });
        gl.call_list(list);
        gl.expect_error(INVALID_OPERATION);
        gl.expect_all(WHITE_PIXEL);
    }
}
