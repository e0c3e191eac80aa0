//! Names, bindings, parameters and their attribute group.

use super::*;

#[test]
fn a_name_becomes_a_texture_of_one_target_when_first_bound() {
    let gl = Gl::new();
    let texture = gl.name(Gl::gen_textures);
    assert_eq!(gl.is_texture(texture), FALSE);
    gl.bind_texture(TEXTURE_CUBE_MAP, texture);
    assert_eq!(gl.is_texture(texture), TRUE);
    gl.bind_texture(TEXTURE_2D, texture);
    gl.expect_error(INVALID_OPERATION);
    gl.bind_texture(TEXTURE_CUBE_MAP_POSITIVE_X, texture);
    gl.expect_error(INVALID_ENUM);
    assert_eq!([gl.integer(TEXTURE_BINDING_2D), gl.integer(TEXTURE_BINDING_CUBE_MAP)], [0, texture as i32]);
}

#[test]
fn deleting_unbinds_from_every_unit_of_this_context_only() {
    let first = Gl::new();
    let texture = new_texture(&first, TEXTURE_2D);
    fill(&first, TEXTURE_2D, 0, 1, GREEN_PIXEL);
    first.finish();
    let second = first.shared();
    for unit in [TEXTURE5, TEXTURE0] {
        second.active_texture(unit);
        second.bind_texture(TEXTURE_2D, texture);
    }
    second.delete_textures(1, &texture);
    second.active_texture(TEXTURE5);
    assert_eq!(second.integer(TEXTURE_BINDING_2D), 0);

    first.make_current();
    assert_eq!(first.is_texture(texture), FALSE);
    expect_sampled(&first, GREEN_PIXEL);
    first.bind_texture(TEXTURE_2D, texture);
    expect_sampled(&first, BLACK_PIXEL);
}

#[test]
fn an_image_redefined_in_another_context_is_seen() {
    let first = Gl::new();
    let texture = new_texture(&first, TEXTURE_2D);
    fill(&first, TEXTURE_2D, 0, 1, RED_PIXEL);
    expect_sampled(&first, RED_PIXEL);
    let second = first.shared();
    second.bind_texture(TEXTURE_2D, texture);
    fill(&second, TEXTURE_2D, 0, 4, GREEN_PIXEL);
    second.finish();
    first.make_current();
    expect_drawn(&first, GREEN_PIXEL);
}

#[test]
fn binding_the_same_texture_does_not_end_a_batch() {
    let gl = Gl::new();
    let mut texture = 0;
    gl.gen_textures_ext(1, &mut texture);
    let draws = gl.counted("draws", || {
        for _ in 0..5 {
            gl.bind_texture(TEXTURE_2D, texture);
            gl.rectf(0.0, 0.0, 1.0, 1.0);
        }
        gl.finish();
    });
    assert_eq!(draws, 1);
    gl.begin(POINTS);
    gl.bind_texture(TEXTURE_2D, texture);
    gl.end();
    gl.expect_error(INVALID_OPERATION);
}

#[test]
fn a_bad_parameter_changes_nothing() {
    let gl = Gl::new();
    for (target, name, value, error) in [
        (TEXTURE_2D, TEXTURE_MAG_FILTER, LINEAR_MIPMAP_LINEAR as i32, INVALID_ENUM),
        (TEXTURE_2D, TEXTURE_WRAP_R, LINEAR as i32, INVALID_ENUM),
        (TEXTURE_2D, TEXTURE_MAX_LEVEL, -1, INVALID_VALUE),
        (TEXTURE_2D, TEXTURE_RESIDENT, 0, INVALID_ENUM),
        (TEXTURE_RECTANGLE, TEXTURE_WRAP_S, REPEAT as i32, INVALID_ENUM),
        (TEXTURE_RECTANGLE, TEXTURE_MIN_FILTER, NEAREST_MIPMAP_NEAREST as i32, INVALID_ENUM),
        (TEXTURE_RECTANGLE, TEXTURE_BASE_LEVEL, 1, INVALID_OPERATION),
    ] {
        let before = parameter(&gl, target, name);
        gl.tex_parameteri(target, name, value);
        gl.expect_error(error);
        assert_eq!(parameter(&gl, target, name), before);
    }
    gl.tex_parameterf(TEXTURE_2D, TEXTURE_BORDER_COLOR, 1.0);
    gl.expect_error(INVALID_ENUM);
}

#[test]
fn priorities_are_clamped_and_textures_are_resident() {
    let gl = Gl::new();
    let textures = [new_texture(&gl, TEXTURE_2D), 999];
    gl.prioritize_textures(2, textures.as_ptr(), [-3.0, 0.5].as_ptr());
    assert_eq!(parameter(&gl, TEXTURE_2D, TEXTURE_PRIORITY), 0);
    let mut residences = [7; 2];
    assert_eq!(gl.are_textures_resident(1, textures.as_ptr(), residences.as_mut_ptr()), TRUE);
    assert_eq!(gl.are_textures_resident(2, textures.as_ptr(), residences.as_mut_ptr()), FALSE);
    gl.expect_error(INVALID_VALUE);
    assert_eq!(residences, [7; 2]);
}

#[test]
fn the_texture_bit_restores_bindings_and_parameters_but_no_deleted_texture() {
    let gl = Gl::new();
    let (kept, deleted) = (new_texture(&gl, TEXTURE_2D), new_texture(&gl, TEXTURE_1D));
    gl.push_attrib(TEXTURE_BIT);
    set(&gl, TEXTURE_2D, TEXTURE_WRAP_S, CLAMP);
    gl.delete_textures(1, &deleted);
    gl.bind_texture(TEXTURE_2D, 0);
    gl.active_texture(TEXTURE3);
    gl.bind_texture(TEXTURE_2D, kept);
    gl.pop_attrib();
    assert_eq!(
        [ACTIVE_TEXTURE, TEXTURE_BINDING_2D, TEXTURE_BINDING_1D].map(|name| gl.integer(name) as u32),
        [TEXTURE0, kept, 0]
    );
    assert_eq!(parameter(&gl, TEXTURE_2D, TEXTURE_WRAP_S), REPEAT as i32);
    gl.active_texture(TEXTURE3);
    assert_eq!(gl.integer(TEXTURE_BINDING_2D), 0);
}
