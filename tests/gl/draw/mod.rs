//! Vertex arrays, the draw commands, and how primitives are rasterized.

mod indirect;
mod steady;
mod version4;

use std::ptr::{null, without_provenance};

use common::*;

/// A triangle over the whole viewport.
pub const COVER: [f32; 6] = [-1.0, -1.0, 3.0, -1.0, -1.0, 3.0];
/// The viewport's corners, counter-clockwise.
pub const SQUARE: [f32; 8] = [-1.0, -1.0, 1.0, -1.0, 1.0, 1.0, -1.0, 1.0];
/// In pixels: a square through the centres of pixels 8 and 40.
const OUTLINE: [f32; 8] = [8.5, 8.5, 40.5, 8.5, 40.5, 40.5, 8.5, 40.5];

pub fn positions(gl: &Gl, pointer: *const f32) {
    gl.vertex_pointer(2, FLOAT, 0, pointer.cast());
    gl.enable_client_state(VERTEX_ARRAY);
}

pub fn use_pixel_coordinates(gl: &Gl) {
    gl.ortho(0.0, SIZE.into(), 0.0, SIZE.into(), -1.0, 1.0);
}

fn colors(gl: &Gl, colors: &[Pixel]) {
    gl.color_pointer(4, UNSIGNED_BYTE, 0, colors.as_ptr().cast());
    gl.enable_client_state(COLOR_ARRAY);
}

#[test]
fn positions_of_every_type_work_at_any_alignment() {
    fn bytes<T: bytemuck::Pod>(convert: fn(f32) -> T) -> Vec<u8> {
        bytemuck::cast_slice(&COVER.map(convert)).to_vec()
    }
    let gl = Gl::new();
    gl.enable_client_state(VERTEX_ARRAY);
    let arrays =
        [(SHORT, bytes(|x| x as i16)), (INT, bytes(|x| x as i32)), (FLOAT, bytes(|x| x)), (DOUBLE, bytes(f64::from))];
    for (kind, data) in arrays {
        for (offset, in_buffer) in [(0, false), (1, false), (0, true), (1, true)] {
            let padded = [&vec![0; offset][..], &data].concat();
            gl.bind_buffer(ARRAY_BUFFER, if in_buffer { gl.buffer(ARRAY_BUFFER, &padded) } else { 0 });
            gl.vertex_pointer(
                2,
                kind,
                0,
                if in_buffer { without_provenance(offset) } else { padded[offset..].as_ptr().cast() },
            );
            gl.clear(COLOR_BUFFER_BIT);
            gl.draw_arrays(TRIANGLES, 0, 3);
            gl.expect_all(WHITE_PIXEL);
        }
    }
}

#[test]
fn arrays_that_nothing_reads_are_not_touched() {
    let gl = Gl::new();
    positions(&gl, COVER.as_ptr());
    gl.normal_pointer(FLOAT, 0, without_provenance(16));
    gl.tex_coord_pointer(2, FLOAT, 0, without_provenance(16));
    gl.enable_client_state(NORMAL_ARRAY);
    gl.enable_client_state(TEXTURE_COORD_ARRAY);
    gl.draw_arrays(TRIANGLES, 0, 3);
    gl.expect_all(WHITE_PIXEL);
}

#[test]
fn only_the_indexed_range_is_read_whatever_range_is_claimed() {
    const FIRST: u32 = 1 << 23;
    let gl = Gl::new();
    gl.buffer(ELEMENT_ARRAY_BUFFER, &[FIRST, FIRST + 1, FIRST + 2]);
    positions(&gl, COVER.as_ptr().wrapping_sub(2 * FIRST as usize));
    gl.draw_range_elements(TRIANGLES, 0, u32::MAX, 3, UNSIGNED_INT, null());
    gl.expect_all(WHITE_PIXEL);
}

#[test]
fn client_and_buffer_arrays_agree_on_the_vertex() {
    let gl = Gl::new();
    let all_colors = [[RED_PIXEL; 3], [GREEN_PIXEL; 3]].concat();
    colors(&gl, &all_colors);
    gl.buffer(ARRAY_BUFFER, &[[0.0; 6], COVER]);
    positions(&gl, null());
    gl.draw_elements_base_vertex(TRIANGLES, 3, UNSIGNED_BYTE, [1u8, 2, 3].as_ptr().cast(), 2);
    gl.expect_all(GREEN_PIXEL);
}

#[test]
fn indices_past_a_buffer_are_harmless() {
    let gl = Gl::new();
    gl.buffer(ARRAY_BUFFER, &[0f64; 6]);
    gl.enable_client_state(VERTEX_ARRAY);
    for kind in [FLOAT, DOUBLE] {
        gl.vertex_pointer(2, kind, 0, null());
        gl.draw_elements(QUADS, 4, UNSIGNED_INT, [0u32, 1, 5_000_000, 16_000_000].as_ptr().cast());
    }
    gl.expect_no_error();
    gl.expect_all(CLEAR_PIXEL);
}

#[test]
fn flat_colour_comes_from_the_provoking_vertex_of_each_mode() {
    let gl = Gl::new();
    gl.shade_model(FLAT);
    positions(&gl, SQUARE.as_ptr());
    colors(&gl, &[RED_PIXEL, GREEN_PIXEL, BLUE_PIXEL, WHITE_PIXEL]);
    let cases = [
        (QUADS, [0u8, 1, 2, 3], [WHITE_PIXEL; 2]),
        (POLYGON, [0, 1, 2, 3], [RED_PIXEL; 2]),
        (QUAD_STRIP, [0, 1, 3, 2], [BLUE_PIXEL; 2]),
        (TRIANGLE_FAN, [0, 1, 2, 3], [BLUE_PIXEL, WHITE_PIXEL]),
        (TRIANGLE_STRIP, [0, 1, 3, 2], [WHITE_PIXEL, BLUE_PIXEL]),
    ];
    for (mode, indices, expected) in cases {
        gl.draw_elements(mode, 4, UNSIGNED_BYTE, indices.as_ptr().cast());
        assert_eq!([gl.pixel(32, 2), gl.pixel(32, 61)], expected, "mode {mode}");
    }
}

#[test]
fn an_outlined_quad_shows_its_flagged_edges_and_no_diagonal() {
    let gl = Gl::new();
    use_pixel_coordinates(&gl);
    positions(&gl, OUTLINE.as_ptr());
    gl.edge_flag_pointer(0, [TRUE, FALSE, TRUE, TRUE].as_ptr().cast());
    gl.enable_client_state(EDGE_FLAG_ARRAY);
    gl.polygon_mode(FRONT_AND_BACK, LINE);
    gl.draw_arrays(QUADS, 0, 4);
    let is_lit = |[x, y]: [i32; 2]| gl.pixel(x, y) == WHITE_PIXEL;
    assert_eq!([[24, 8], [40, 24], [24, 40], [8, 24], [24, 24]].map(is_lit), [true, false, true, true, false]);
}

#[test]
fn each_face_has_its_own_polygon_mode_and_can_be_culled() {
    let gl = Gl::new();
    use_pixel_coordinates(&gl);
    positions(&gl, OUTLINE.as_ptr());
    gl.polygon_mode(BACK, POINT);
    let lit_pixels = |front_face| {
        gl.clear(COLOR_BUFFER_BIT);
        gl.front_face(front_face);
        gl.draw_arrays(POLYGON, 0, 4);
        gl.pixels(0, 0, SIZE, SIZE).iter().filter(|pixel| **pixel == WHITE_PIXEL).count()
    };
    assert_eq!([CCW, CW].map(lit_pixels), [32 * 32, 4]);
    gl.enable(CULL_FACE);
    assert_eq!([CCW, CW].map(lit_pixels), [32 * 32, 0]);
}

#[test]
fn large_points_and_wide_lines_cover_their_pixels() {
    let gl = Gl::new();
    use_pixel_coordinates(&gl);
    positions(&gl, OUTLINE.as_ptr());
    gl.point_size(5.0);
    gl.line_width(3.0);
    gl.enable(CULL_FACE);
    gl.draw_arrays(POINTS, 0, 1);
    gl.draw_arrays(LINES, 1, 2);
    let lit =
        |x, y, width, height| gl.pixels(x, y, width, height).iter().filter(|pixel| **pixel == WHITE_PIXEL).count();
    assert_eq!([lit(6, 6, 5, 5), lit(0, 0, 20, 20), lit(39, 24, 3, 1), lit(20, 24, 40, 1)], [25, 25, 3, 3]);
}

#[test]
fn a_stipple_pattern_goes_on_along_a_strip_and_restarts_with_each_line() {
    let gl = Gl::new();
    use_pixel_coordinates(&gl);
    let corners = [0.5f32, 0.5, 4.5, 0.5, 4.5, 0.5, 16.5, 0.5];
    positions(&gl, corners.as_ptr());
    gl.enable(LINE_STIPPLE);
    gl.line_stipple(1, 0x00ff);
    for (mode, indices, expected) in [(LINE_STRIP, &[0u8, 1, 3][..], CLEAR_PIXEL), (LINES, &[0, 1, 2, 3], WHITE_PIXEL)]
    {
        gl.draw_elements(mode, indices.len() as i32, UNSIGNED_BYTE, indices.as_ptr().cast());
        assert_eq!([gl.pixel(6, 0), gl.pixel(10, 0), gl.pixel(14, 0)], [WHITE_PIXEL, expected, CLEAR_PIXEL]);
    }
}

#[test]
fn a_stipple_pattern_starts_at_the_first_vertex_of_a_flat_line() {
    let gl = Gl::new();
    use_pixel_coordinates(&gl);
    let ends = [0.5f32, 0.5, 24.5, 0.5];
    positions(&gl, ends.as_ptr());
    gl.shade_model(FLAT);
    gl.enable(LINE_STIPPLE);
    gl.line_stipple(1, 0x000f);
    gl.draw_arrays(LINES, 0, 2);
    assert_eq!([1, 7, 17, 23].map(|x| gl.pixel(x, 0)), [WHITE_PIXEL, CLEAR_PIXEL, WHITE_PIXEL, CLEAR_PIXEL]);
}

#[test]
fn wide_lines_and_large_points_face_the_front() {
    let gl = Gl::new();
    gl.program("void main() { gl_Position = gl_Vertex; }", "void main() { gl_FragColor = vec4(gl_FrontFacing); }");
    positions(&gl, SQUARE.as_ptr());
    gl.front_face(CW);
    gl.line_width(4.0);
    gl.point_size(16.0);
    gl.draw_arrays(LINE_LOOP, 0, 4);
    gl.draw_arrays(POINTS, 0, 1);
    assert_eq!([[32, 0], [63, 32], [32, 63], [0, 32], [5, 5]].map(|[x, y]| gl.pixel(x, y)), [WHITE_PIXEL; 5]);
}

#[test]
fn a_long_draw_with_no_depth_buffer_has_every_quad() {
    let gl = Gl::new();
    let renderbuffer = gl.name(Gl::gen_renderbuffers);
    gl.bind_renderbuffer(RENDERBUFFER, renderbuffer);
    gl.renderbuffer_storage(RENDERBUFFER, RGBA8, SIZE, SIZE);
    gl.bind_framebuffer(FRAMEBUFFER, gl.name(Gl::gen_framebuffers));
    gl.framebuffer_renderbuffer(FRAMEBUFFER, COLOR_ATTACHMENT0, RENDERBUFFER, renderbuffer);
    gl.clear(COLOR_BUFFER_BIT);
    use_pixel_coordinates(&gl);
    let pixel =
        |at: i32| [[0, 0], [1, 0], [1, 1], [0, 1]].map(|[x, y]| [at % SIZE + x, at / SIZE + y].map(|it| it as f32));
    let corners: Vec<_> = (0..SIZE * SIZE).flat_map(pixel).collect();
    positions(&gl, corners.as_ptr().cast());
    gl.enable(BLEND);
    gl.blend_func(ONE, ONE);
    gl.color_4ub(100, 100, 100, 100);
    gl.draw_arrays(QUADS, 0, corners.len() as i32);
    gl.expect_all([100; 4]);
}

#[test]
fn the_triangles_of_a_quad_or_a_polygon_share_a_primitive_id() {
    let Some(gl) = Gl::if_offered(Api::Compatibility(3, 2)) else { return };
    gl.program(
        "#version 150 compatibility\nvoid main() { gl_Position = gl_Vertex; }",
        "#version 150 compatibility\nvoid main() { gl_FragColor = vec4(float(gl_PrimitiveID) / 4.0); }",
    );
    positions(&gl, SQUARE.as_ptr());
    gl.draw_elements(QUADS, 8, UNSIGNED_BYTE, [0u8, 1, 2, 3, 0, 1, 2, 3].as_ptr().cast());
    gl.expect_all([64; 4]);
    gl.draw_arrays(POLYGON, 0, 4);
    gl.expect_all(CLEAR_PIXEL);
}

#[test]
fn any_index_can_restart_any_mode() {
    let gl = Gl::new();
    use_pixel_coordinates(&gl);
    positions(&gl, OUTLINE.as_ptr());
    gl.enable_client_state(PRIMITIVE_RESTART_NV);
    for (mode, restart) in [(LINE_STRIP, u16::MAX), (LINE_STRIP, 7), (LINE_LOOP, u16::MAX), (LINES, 7)] {
        gl.clear(COLOR_BUFFER_BIT);
        gl.primitive_restart_index_nv(restart.into());
        gl.draw_elements(mode, 5, UNSIGNED_SHORT, [0, 1, restart, 2, 3].as_ptr().cast());
        assert_eq!([gl.pixel(24, 8), gl.pixel(40, 24), gl.pixel(24, 40)], [WHITE_PIXEL, CLEAR_PIXEL, WHITE_PIXEL]);
    }
}

#[test]
fn instanced_arrays_follow_their_divisor_and_the_base_instance() {
    let gl = Gl::new();
    let program = gl.program(
        "attribute vec2 position; attribute vec4 color; varying vec4 shade;
         void main() { shade = color; gl_Position = vec4(position, 0.0, 1.0); }",
        "varying vec4 shade; void main() { gl_FragColor = shade; }",
    );
    let color = gl.get_attrib_location(program, c"color".as_ptr()) as u32;
    let data = [RED_PIXEL, GREEN_PIXEL, BLUE_PIXEL];
    gl.vertex_attrib_pointer(0, 2, FLOAT, FALSE, 0, COVER.as_ptr().cast());
    gl.vertex_attrib_pointer(color, 4, UNSIGNED_BYTE, TRUE, 0, data.as_ptr().cast());
    gl.enable_vertex_attrib_array(0);
    gl.enable_vertex_attrib_array(color);
    gl.vertex_attrib_divisor(color, 3);
    for (instances, base, expected) in [(3, 0, RED_PIXEL), (4, 0, GREEN_PIXEL), (4, 1, BLUE_PIXEL)] {
        gl.draw_arrays_instanced_base_instance(TRIANGLES, 0, 3, instances, base);
        gl.expect_all(expected);
    }
}

#[test]
fn an_array_gives_way_to_the_current_value_and_comes_back_with_the_stack() {
    let gl = Gl::new();
    positions(&gl, COVER.as_ptr());
    colors(&gl, &[RED_PIXEL; 3]);
    gl.push_client_attrib(CLIENT_VERTEX_ARRAY_BIT);
    gl.interleaved_arrays(V2F, 0, COVER.as_ptr().cast());
    for color in [GREEN_PIXEL, BLUE_PIXEL] {
        gl.color_4ubv(color.as_ptr());
        gl.draw_arrays(TRIANGLES, 0, 3);
        gl.expect_all(color);
    }
    gl.pop_client_attrib();
    gl.draw_arrays(TRIANGLES, 0, 3);
    gl.expect_all(RED_PIXEL);
}

#[test]
fn a_vertex_array_object_keeps_a_deleted_buffer() {
    let gl = Gl::new();
    let object = gl.name(Gl::gen_vertex_arrays);
    gl.bind_vertex_array(object);
    let buffer = gl.buffer(ARRAY_BUFFER, &COVER);
    positions(&gl, null());
    gl.bind_vertex_array(0);
    gl.delete_buffers(1, &buffer);
    gl.draw_arrays(TRIANGLES, 0, 3);
    gl.expect_all(CLEAR_PIXEL);
    gl.bind_vertex_array(object);
    gl.draw_arrays(TRIANGLES, 0, 3);
    gl.expect_all(WHITE_PIXEL);
}

#[test]
fn steady_draws_share_a_pass_and_a_pipeline() {
    let gl = Gl::new();
    positions(&gl, SQUARE.as_ptr());
    gl.draw_arrays(QUADS, 0, 4);
    gl.finish();
    let counters = || ["draws", "render_passes", "pipelines", "allocations", "waits"].map(|name| gl.counter(name));
    let before = counters();
    (0..20).for_each(|_| gl.draw_arrays(QUADS, 0, 4));
    gl.flush();
    assert_eq!(std::array::from_fn(|index| counters()[index] - before[index]), [20, 1, 0, 0, 0]);
}

#[test]
fn es_refuses_what_only_desktop_gl_has() {
    let gl = Gl::es2();
    gl.draw_arrays(QUADS, 0, 4);
    gl.expect_error(INVALID_ENUM);
    gl.vertex_attrib_pointer(0, 2, DOUBLE, FALSE, 0, null());
    gl.expect_error(INVALID_ENUM);
    gl.vertex_attrib_pointer(0, BGRA as i32, UNSIGNED_BYTE, TRUE, 0, null());
    gl.expect_error(INVALID_VALUE);
}
