//! How long the names of shaders and programs live, and what deleting them leaves alone.

use std::thread;

use common::*;

use super::*;

/// A green program in use, and its two shaders.
fn green_program(gl: &Gl) -> (u32, [u32; 2]) {
    let program = gl.program(PASS_POSITION, GREEN_SHADER);
    (program, attached_shaders(gl, program).try_into().unwrap())
}

#[test]
fn shaders_and_programs_share_one_name_space() {
    let gl = Gl::new();
    let (shader, program) = (gl.create_shader(VERTEX_SHADER), gl.create_program());
    assert_ne!(shader, program);
    let names = [shader, program, 0, UNKNOWN];
    assert_eq!(names.map(|name| gl.is_shader(name)), [TRUE, FALSE, FALSE, FALSE]);
    assert_eq!(names.map(|name| gl.is_program(name)), [FALSE, TRUE, FALSE, FALSE]);
    gl.expect_no_error();
}

#[test]
fn a_deleted_current_program_is_only_flagged_and_still_draws() {
    let gl = Gl::new();
    let (program, _) = green_program(&gl);
    assert_eq!(program_integer(&gl, program, DELETE_STATUS), 0);
    gl.delete_program(program);
    gl.delete_program(program);
    assert_eq!(gl.is_program(program), TRUE);
    assert_eq!(program_integer(&gl, program, DELETE_STATUS), 1);
    assert_eq!(gl.integer(CURRENT_PROGRAM), program as i32);
    expect_draws(&gl, GREEN_PIXEL);

    gl.use_program(program);
    assert_eq!(gl.is_program(program), TRUE, "using it again is not letting go");
    gl.use_program(0);
    assert_eq!(gl.is_program(program), FALSE);
    gl.expect_no_error();
}

#[test]
fn a_program_lives_until_the_last_context_stops_using_it() {
    let first = Gl::new();
    let (program, _) = green_program(&first);
    let second = first.shared();
    second.use_program(program);
    second.delete_program(program);
    second.use_program(0);
    assert_eq!(second.is_program(program), TRUE);
    assert_eq!(program_integer(&second, program, DELETE_STATUS), 1);

    first.make_current();
    assert_eq!(first.integer(CURRENT_PROGRAM), program as i32);
    expect_draws(&first, GREEN_PIXEL);
    first.use_program(0);
    second.make_current();
    assert_eq!(second.is_program(program), FALSE);
}

#[test]
fn destroying_the_last_context_that_uses_a_program_deletes_it() {
    let user = Gl::new();
    let (program, _) = green_program(&user);
    user.draw_quad();
    let observer = user.shared();
    observer.delete_program(program);
    assert_eq!(observer.is_program(program), TRUE);
    drop(user);
    assert_eq!(observer.is_program(program), FALSE);
}

#[test]
fn a_dying_program_detaches_its_shaders_and_takes_the_flagged_ones_along() {
    let gl = Gl::new();
    let (program, [flagged, kept]) = green_program(&gl);
    gl.delete_shader(flagged);
    gl.delete_program(program);
    assert_eq!(attached_shaders(&gl, program), [flagged, kept]);
    gl.use_program(0);
    assert_eq!([gl.is_shader(flagged), gl.is_shader(kept)], [FALSE, TRUE]);
    gl.delete_shader(kept);
    assert_eq!(gl.is_shader(kept), FALSE, "it is no longer attached");
}

#[test]
fn a_deleted_shader_goes_at_its_last_detach() {
    let gl = Gl::new();
    let shader = gl.create_shader(FRAGMENT_SHADER);
    let programs = [gl.create_program(), gl.create_program()];
    programs.iter().for_each(|&program| gl.attach_shader(program, shader));
    for _ in 0..3 {
        gl.delete_shader(shader);
    }
    gl.detach_shader(programs[0], shader);
    assert_eq!((gl.is_shader(shader), shader_integer(&gl, shader, DELETE_STATUS)), (TRUE, 1));
    gl.detach_shader(programs[1], shader);
    assert_eq!(gl.is_shader(shader), FALSE);
    gl.expect_no_error();
}

#[test]
fn deleting_a_bad_name_gives_the_error_for_its_kind() {
    let gl = Gl::new();
    let (shader, program) = (gl.create_shader(VERTEX_SHADER), gl.create_program());
    let commands = [(Gl::delete_shader as fn(&Gl, u32), shader, program), (Gl::delete_program, program, shader)];
    for (delete, own, other) in commands {
        for (name, error) in [(0, NO_ERROR), (UNKNOWN, INVALID_VALUE), (other, INVALID_OPERATION)] {
            delete(&gl, name);
            gl.expect_error(error);
        }
        gl.begin(POINTS);
        delete(&gl, own);
        gl.end();
        gl.expect_error(INVALID_OPERATION);
    }
    assert_eq!([gl.is_shader(shader), gl.is_program(program)], [TRUE; 2]);
}

#[test]
fn detaching_and_deleting_shaders_leaves_drawing_as_it_was() {
    let gl = Gl::new();
    let (program, shaders) = green_program(&gl);
    recompile(&gl, shaders[1], RED_SHADER);
    for shader in shaders {
        gl.detach_shader(program, shader);
        gl.delete_shader(shader);
    }
    assert_eq!(program_integer(&gl, program, LINK_STATUS), 1);
    expect_draws(&gl, GREEN_PIXEL);
}

#[test]
fn a_failed_relink_leaves_the_current_program_drawing_until_it_is_replaced() {
    let gl = Gl::new();
    let program = gl.program(PASS_POSITION, UNIFORM_COLOR_SHADER);
    let color = gl.uniform(program, "color");
    gl.uniform_4f(color, 0.0, 1.0, 0.0, 1.0);
    recompile(&gl, attached_shaders(&gl, program)[1], "not GLSL");
    gl.link_program(program);
    assert_eq!([LINK_STATUS, ACTIVE_UNIFORMS].map(|pname| program_integer(&gl, program, pname)), [0, 0]);
    expect_draws(&gl, GREEN_PIXEL);

    gl.use_program(program);
    gl.expect_error(INVALID_OPERATION);
    gl.uniform_4f(color, 0.0, 0.0, 1.0, 1.0);
    expect_draws(&gl, BLUE_PIXEL);
}

#[test]
fn a_successful_relink_is_installed_wherever_the_program_is_current() {
    let first = Gl::new();
    let (program, [_, fragment]) = green_program(&first);
    expect_draws(&first, GREEN_PIXEL);
    let second = first.shared();
    for source in [RED_SHADER, "not GLSL"] {
        recompile(&second, fragment, source);
        second.link_program(program);
    }
    first.make_current();
    expect_draws(&first, RED_PIXEL);
}

#[test]
fn issued_draws_complete_whatever_is_deleted_and_nothing_waits() {
    let gl = Gl::new();
    let waits = gl.counted("waits", || {
        for (x, source) in [(0, GREEN_SHADER), (SIZE / 2, RED_SHADER)] {
            let program = gl.program(PASS_POSITION, source);
            gl.viewport(x, 0, SIZE / 2, SIZE);
            gl.draw_quad();
            attached_shaders(&gl, program).into_iter().for_each(|shader| gl.delete_shader(shader));
            gl.delete_program(program);
            gl.use_program(0);
        }
    });
    assert_eq!(waits, 0);
    gl.expect_pixel(1, 1, GREEN_PIXEL);
    gl.expect_pixel(SIZE - 2, 1, RED_PIXEL);
}

#[test]
fn threads_link_draw_and_delete_in_one_share_group() {
    let main = Gl::new();
    let vertex = main.shader(VERTEX_SHADER, PASS_POSITION);
    let contexts: Vec<Gl> = (0..4).map(|_| main.shared()).collect();
    main.make_current();
    thread::scope(|scope| {
        for gl in contexts {
            scope.spawn(move || {
                gl.make_current();
                for _ in 0..20 {
                    let fragment = gl.shader(FRAGMENT_SHADER, GREEN_SHADER);
                    let program = gl.try_link(&[vertex, fragment]).unwrap();
                    gl.use_program(program);
                    gl.delete_shader(fragment);
                    gl.delete_program(program);
                    expect_draws(&gl, GREEN_PIXEL);
                }
            });
        }
    });
    main.delete_shader(vertex);
    assert_eq!(main.is_shader(vertex), FALSE, "every program has let go of it");
}

#[test]
fn arb_handles_are_the_same_objects() {
    let gl = Gl::new();
    let (program, [vertex, _]) = green_program(&gl);
    let parameter = |object, pname| {
        let mut value = -1;
        gl.get_object_parameteriv_arb(object, pname, &mut value);
        value as u32
    };
    assert_eq!(gl.get_handle_arb(PROGRAM_OBJECT_ARB), program);
    assert_eq!(
        [program, vertex].map(|object| parameter(object, OBJECT_TYPE_ARB)),
        [PROGRAM_OBJECT_ARB, SHADER_OBJECT_ARB]
    );
    assert_eq!(parameter(vertex, OBJECT_SUBTYPE_ARB), VERTEX_SHADER);
    gl.expect_no_error();
    parameter(vertex, OBJECT_LINK_STATUS_ARB);
    gl.expect_error(INVALID_OPERATION);

    gl.delete_object_arb(vertex);
    gl.delete_object_arb(program);
    assert_eq!([program, vertex].map(|object| parameter(object, OBJECT_DELETE_STATUS_ARB)), [1, 1]);
    gl.use_program_object_arb(0);
    gl.delete_object_arb(vertex);
    gl.expect_error(INVALID_VALUE);
}
