//! Storage modes, transfer operations, maps and pixel buffers, seen through textures.

use std::ptr::{null, null_mut, without_provenance, without_provenance_mut};

use crate::texture::{read_back, texels, upload};
use common::*;

#[test]
fn unpacking_finds_a_box_inside_a_larger_volume() {
    let gl = Gl::new();
    let source: Vec<u8> = (0..=255).collect();
    for (name, value) in [
        (UNPACK_ROW_LENGTH, 5),
        (UNPACK_ALIGNMENT, 8),
        (UNPACK_IMAGE_HEIGHT, 4),
        (UNPACK_SKIP_PIXELS, 1),
        (UNPACK_SKIP_ROWS, 2),
        (UNPACK_SKIP_IMAGES, 3),
        (PACK_ALIGNMENT, 1),
    ] {
        gl.pixel_storei(name, value);
    }
    gl.tex_image_3d(TEXTURE_3D, 0, ALPHA as i32, 2, 2, 2, 0, ALPHA, UNSIGNED_BYTE, source.as_ptr().cast());
    assert_eq!(read_back::<u8>(&gl, TEXTURE_3D, 0, ALPHA, UNSIGNED_BYTE, 8), [113, 114, 121, 122, 145, 146, 153, 154]);
}

#[test]
fn packing_leaves_the_gaps_alone() {
    let gl = Gl::new();
    upload(&gl, LUMINANCE, [1, 2], LUMINANCE, UNSIGNED_BYTE, &[7u8, 0, 0, 0, 9]);
    gl.pixel_storei(PACK_SKIP_PIXELS, 1);
    let mut bytes = [0xeeu8; 7];
    gl.get_tex_image(TEXTURE_2D, 0, LUMINANCE, UNSIGNED_BYTE, bytes.as_mut_ptr().cast());
    assert_eq!(bytes, [0xee, 7, 0xee, 0xee, 0xee, 9, 0xee]);
}

#[test]
fn bytes_are_swapped_within_each_element() {
    let gl = Gl::new();
    gl.pixel_storei(UNPACK_SWAP_BYTES, 1);
    upload(&gl, RG16, [1, 1], RG, UNSIGNED_SHORT, &[0x1234u16, 0x5678]);
    assert_eq!(read_back::<u16>(&gl, TEXTURE_2D, 0, RG, UNSIGNED_SHORT, 2), [0x3412, 0x7856]);
    gl.pixel_storei(PACK_SWAP_BYTES, 1);
    assert_eq!(read_back::<u16>(&gl, TEXTURE_2D, 0, RG, UNSIGNED_SHORT, 2), [0x1234, 0x5678]);
}

#[test]
fn bad_storage_modes_change_nothing() {
    let gl = Gl::new();
    for (name, value) in [(PACK_ALIGNMENT, 3), (UNPACK_ALIGNMENT, 16), (UNPACK_ROW_LENGTH, -1)] {
        let before = gl.integer(name);
        gl.pixel_storei(name, value);
        gl.expect_error(INVALID_VALUE);
        assert_eq!(gl.integer(name), before);
    }
}

#[test]
fn colours_are_scaled_then_mapped_on_the_way_in_only() {
    let gl = Gl::new();
    gl.pixel_transferf(RED_SCALE, 0.5);
    gl.pixel_transferf(GREEN_BIAS, 1.0);
    upload(&gl, RGBA, [1, 1], RGB, UNSIGNED_BYTE, &[[200u8, 100, 50]]);
    assert_eq!(texels(&gl, TEXTURE_2D, 0, 1), [[100, 255, 50, 255]]);
    gl.pixel_mapusv(PIXEL_MAP_R_TO_R, 3, [0, 0x3333, 0xffff].as_ptr());
    gl.pixel_transferi(MAP_COLOR, 1);
    upload(&gl, RGBA, [1, 1], RGB, UNSIGNED_BYTE, &[[255u8; 3]]);
    assert_eq!(texels(&gl, TEXTURE_2D, 0, 1), [[0x33, 0, 0, 0]]);
}

#[test]
fn a_bitmap_of_indices_becomes_colours() {
    let gl = Gl::new();
    gl.pixel_mapfv(PIXEL_MAP_I_TO_G, 4, [0.0, 0.2, 0.0, 9.0].as_ptr());
    gl.pixel_transferi(INDEX_SHIFT, 1);
    gl.pixel_transferi(INDEX_OFFSET, 5);
    gl.pixel_storei(UNPACK_LSB_FIRST, 1);
    gl.pixel_storei(UNPACK_SKIP_PIXELS, 7);
    upload(&gl, RGB, [2, 1], COLOR_INDEX, BITMAP, &[0x80u8, 0xfe]);
    assert_eq!(texels(&gl, TEXTURE_2D, 0, 2), [GREEN_PIXEL, [0, 51, 0, 255]]);
}

#[test]
fn index_maps_hold_whole_numbers_and_a_power_of_two_of_them() {
    let gl = Gl::new();
    gl.pixel_mapuiv(PIXEL_MAP_S_TO_S, 2, [5, 300].as_ptr());
    for size in [0, 3, gl.integer(MAX_PIXEL_MAP_TABLE) * 2] {
        gl.pixel_mapuiv(PIXEL_MAP_S_TO_S, size, [0; 3].as_ptr());
        gl.expect_error(INVALID_VALUE);
    }
    let mut entries = [0.0; 2];
    gl.get_pixel_mapfv(PIXEL_MAP_S_TO_S, entries.as_mut_ptr());
    assert_eq!((gl.integer(PIXEL_MAP_S_TO_S_SIZE), entries), (2, [5.0, 300.0]));
}

#[test]
fn attribute_stacks_restore_the_modes() {
    let gl = Gl::new();
    gl.push_attrib(PIXEL_MODE_BIT);
    gl.push_client_attrib(CLIENT_PIXEL_STORE_BIT);
    gl.pixel_transferf(DEPTH_SCALE, 3.0);
    gl.pixel_storei(PACK_SKIP_ROWS, 3);
    gl.pop_attrib();
    assert_eq!((gl.float(DEPTH_SCALE), gl.integer(PACK_SKIP_ROWS)), (1.0, 3));
    gl.pop_client_attrib();
    assert_eq!(gl.integer(PACK_SKIP_ROWS), 0);
}

#[test]
fn pixels_travel_through_buffers_and_an_upload_does_not_wait() {
    let gl = Gl::new();
    gl.buffer(PIXEL_UNPACK_BUFFER, &[RED_PIXEL, GREEN_PIXEL]);
    let define = || gl.tex_image_2d(TEXTURE_2D, 0, RGBA as i32, 1, 1, 0, RGBA, UNSIGNED_BYTE, without_provenance(4));
    assert_eq!(gl.counted("waits", define), 0);
    gl.buffer(PIXEL_PACK_BUFFER, &[BLUE_PIXEL; 3]);
    gl.get_tex_image(TEXTURE_2D, 0, RGBA, UNSIGNED_BYTE, without_provenance_mut(4));
    let mut packed = [CLEAR_PIXEL; 3];
    gl.get_buffer_sub_data(PIXEL_PACK_BUFFER, 0, 12, packed.as_mut_ptr().cast());
    assert_eq!(packed, [BLUE_PIXEL, GREEN_PIXEL, BLUE_PIXEL]);
}

#[test]
fn a_pixel_buffer_must_hold_the_range_aligned_and_be_unmapped() {
    let gl = Gl::new();
    let buffer = gl.buffer(PIXEL_UNPACK_BUFFER, &[0u8; 20]);
    for offset in [2, 8, usize::MAX - 3] {
        gl.tex_image_2d(TEXTURE_2D, 0, RGBA as i32, 1, 1, 0, RGBA, FLOAT, without_provenance(offset));
        gl.expect_error(INVALID_OPERATION);
    }
    gl.tex_image_2d(TEXTURE_2D, 0, RGBA as i32, 2, 1, 0, RGBA, UNSIGNED_BYTE, null());
    gl.expect_no_error();
    gl.bind_buffer(PIXEL_PACK_BUFFER, buffer);
    gl.get_tex_image(TEXTURE_2D, 0, RGBA, FLOAT, null_mut());
    gl.expect_error(INVALID_OPERATION);
    gl.map_buffer(PIXEL_UNPACK_BUFFER, WRITE_ONLY);
    gl.tex_sub_image_2d(TEXTURE_2D, 0, 0, 0, 1, 1, RGBA, UNSIGNED_BYTE, null());
    gl.expect_error(INVALID_OPERATION);
}
