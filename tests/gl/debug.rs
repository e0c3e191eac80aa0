//! Debug output and object labels.

use std::cell::RefCell;
use std::ffi::{CStr, c_char, c_void};
use std::ptr;

use common::*;

#[derive(Debug, PartialEq)]
struct Message {
    source: u32,
    kind: u32,
    id: u32,
    text: String,
}

fn debug_context() -> Gl {
    Gl::with(Options { debug: true, ..Options::default() })
}

fn insert(gl: &Gl, id: u32, text: &CStr) {
    gl.debug_message_insert(DEBUG_SOURCE_APPLICATION, DEBUG_TYPE_MARKER, id, DEBUG_SEVERITY_HIGH, -1, text.as_ptr());
}

fn drain_log(gl: &Gl) -> Vec<Message> {
    let next = || {
        let (mut source, mut kind, mut id, mut buffer) = (0, 0, 0, [0; 4096]);
        let (severity, length) = (ptr::null_mut(), ptr::null_mut());
        let count =
            gl.get_debug_message_log(1, 4096, &mut source, &mut kind, &mut id, severity, length, buffer.as_mut_ptr());
        (count == 1).then(|| Message { source, kind, id, text: text(buffer.as_ptr()) })
    };
    std::iter::from_fn(next).collect()
}

struct Listener<'a>(RefCell<Box<dyn FnMut(Message) + 'a>>, &'a dyn Fn());

/// Gives each message of `work` to `hear`, and then calls `afterwards`, all inside the callback.
fn listen<'a>(gl: &Gl, hear: impl FnMut(Message) + 'a, afterwards: &'a dyn Fn(), work: impl FnOnce()) {
    #[allow(unsafe_code)]
    extern "C" fn callback(
        source: u32,
        kind: u32,
        id: u32,
        _: u32,
        length: i32,
        message: *const c_char,
        user: *const c_void,
    ) {
        // SAFETY: the parameter is the listener, which outlives its time as the callback's.
        let Listener(hear, afterwards) = unsafe { &*user.cast() };
        assert_eq!(text(message).len(), length as usize);
        hear.borrow_mut()(Message { source, kind, id, text: text(message) });
        afterwards();
    }
    let listener = Listener(RefCell::new(Box::new(hear)), afterwards);
    gl.debug_message_callback(callback as *const () as usize, ptr::from_ref(&listener).cast());
    work();
    gl.debug_message_callback(0, ptr::null());
}

#[test]
fn an_error_is_logged_with_its_call_and_reason_in_a_debug_context_only() {
    let gl = debug_context();
    gl.create_shader(TEXTURE_2D);
    let text = "glCreateShader: GL_INVALID_ENUM: type cannot be GL_TEXTURE_2D".to_owned();
    assert_eq!(gl.integer(DEBUG_NEXT_LOGGED_MESSAGE_LENGTH), text.len() as i32 + 1);
    assert_eq!(drain_log(&gl), [Message { source: DEBUG_SOURCE_API, kind: DEBUG_TYPE_ERROR, id: INVALID_ENUM, text }]);

    let gl = Gl::new();
    gl.create_shader(TEXTURE_2D);
    assert_eq!((gl.is_enabled(DEBUG_OUTPUT), gl.integer(DEBUG_LOGGED_MESSAGES)), (FALSE, 0));
}

#[test]
fn a_compile_error_is_a_message() {
    let gl = debug_context();
    let log = gl.try_shader(VERTEX_SHADER, "not GLSL").unwrap_err();
    let messages = drain_log(&gl);
    assert_eq!((messages[0].source, messages[0].kind), (DEBUG_SOURCE_SHADER_COMPILER, DEBUG_TYPE_ERROR));
    assert_eq!(messages[0].text, log.trim_end());
}

#[test]
fn a_callback_comes_before_the_command_returns_and_may_call_gl() {
    let gl = debug_context();
    let (heard, errors) = (RefCell::new(Vec::new()), RefCell::new(Vec::new()));
    listen(
        &gl,
        |message| heard.borrow_mut().push(message.id),
        &|| errors.borrow_mut().push(gl.get_error()),
        || {
            gl.line_width(-1.0);
            assert_eq!((heard.take(), errors.take()), (vec![INVALID_VALUE], vec![INVALID_VALUE]));
        },
    );
    assert_eq!(gl.integer(DEBUG_LOGGED_MESSAGES), 0);
}

#[test]
fn a_callback_that_always_errs_does_not_recurse_for_ever() {
    let gl = debug_context();
    let mut calls = 0;
    listen(&gl, |_| calls += 1, &|| gl.line_width(-1.0), || insert(&gl, 1, c"start"));
    assert!((2..10).contains(&calls), "{calls} calls");
}

#[test]
fn a_group_has_its_own_filter_and_announces_itself() {
    let gl = debug_context();
    gl.push_debug_group(DEBUG_SOURCE_APPLICATION, 9, 5, c"frame and more".as_ptr());
    gl.debug_message_control(DONT_CARE, DONT_CARE, DONT_CARE, 0, ptr::null(), FALSE);
    gl.debug_message_control(DEBUG_SOURCE_APPLICATION, DEBUG_TYPE_MARKER, DONT_CARE, 1, &2, TRUE);
    insert(&gl, 1, c"muted");
    insert(&gl, 2, c"chosen");
    assert_eq!(gl.integer(DEBUG_GROUP_STACK_DEPTH), 2);
    gl.pop_debug_group();
    insert(&gl, 1, c"outside");
    let seen: Vec<_> = drain_log(&gl).into_iter().map(|message| (message.kind, message.text)).collect();
    let expected = [
        (DEBUG_TYPE_PUSH_GROUP, "frame"),
        (DEBUG_TYPE_MARKER, "chosen"),
        (DEBUG_TYPE_POP_GROUP, "frame"),
        (DEBUG_TYPE_MARKER, "outside"),
    ];
    assert_eq!(seen, expected.map(|(kind, text)| (kind, text.to_owned())));
}

#[test]
fn the_group_stack_has_two_ends() {
    let gl = Gl::es2();
    gl.pop_debug_group_khr();
    gl.expect_error(STACK_UNDERFLOW);
    let depth = gl.integer(MAX_DEBUG_GROUP_STACK_DEPTH);
    (1..depth).for_each(|_| gl.push_debug_group_khr(DEBUG_SOURCE_APPLICATION, 0, -1, c"".as_ptr()));
    gl.expect_no_error();
    gl.push_debug_group_khr(DEBUG_SOURCE_APPLICATION, 0, -1, c"".as_ptr());
    gl.expect_error(STACK_OVERFLOW);
    assert_eq!(gl.integer(DEBUG_GROUP_STACK_DEPTH), depth);
}

#[test]
fn the_log_is_bounded_and_gives_only_whole_messages() {
    let gl = debug_context();
    let limit = gl.integer(MAX_DEBUG_LOGGED_MESSAGES);
    (0..limit as u32 + 5).for_each(|id| insert(&gl, id, c"abc"));
    let (mut texts, mut lengths, none) = ([b'x'; 11], [0; 3], ptr::null_mut());
    assert_eq!(
        gl.get_debug_message_log(3, 11, none, none, none, none, lengths.as_mut_ptr(), texts.as_mut_ptr().cast()),
        2
    );
    assert_eq!((&texts, lengths), (b"abc\0abc\0xxx", [4, 4, 0]));
    assert!(drain_log(&gl).iter().map(|message| message.id).eq(2..limit as u32));
}

#[test]
fn a_label_lives_and_dies_with_its_object() {
    let gl = Gl::new();
    let label = |identifier, name| {
        let mut label = [0; 64];
        gl.get_object_label(identifier, name, 64, ptr::null_mut(), label.as_mut_ptr());
        text(label.as_ptr())
    };
    let texture = gl.name(Gl::gen_textures);
    gl.object_label(TEXTURE, texture, -1, c"unbound".as_ptr());
    gl.expect_error(INVALID_VALUE);
    gl.bind_texture(TEXTURE_2D, texture);
    let program = gl.create_program();
    for (identifier, name) in [
        (TEXTURE, texture),
        (PROGRAM, program),
        (BUFFER, gl.buffer(ARRAY_BUFFER, &[0])),
        (DISPLAY_LIST, gl.gen_lists(1)),
    ] {
        gl.object_label(identifier, name, 4, c"bricks".as_ptr());
        assert_eq!(label(identifier, name), "bric");
    }
    gl.expect_no_error();
    gl.object_label(SHADER, program, -1, c"wrong kind".as_ptr());
    gl.expect_error(INVALID_VALUE);
    gl.object_label(PROGRAM, program, gl.integer(MAX_LABEL_LENGTH), c"too long".as_ptr());
    gl.expect_error(INVALID_VALUE);

    gl.delete_textures(1, &texture);
    gl.bind_texture(TEXTURE_2D, texture);
    assert_eq!(label(TEXTURE, texture), "");
}

#[test]
fn slow_uploads_and_reads_are_reported_and_fast_ones_are_not() {
    let gl = debug_context();
    gl.debug_message_control(DONT_CARE, DEBUG_TYPE_PERFORMANCE, DONT_CARE, 0, ptr::null(), TRUE);
    let ids = || drain_log(&gl).iter().map(|message| message.id).collect::<Vec<_>>();
    for (format, kind, expected) in [(BGR, UNSIGNED_BYTE, &[][..]), (RGBA, FLOAT, &[4])] {
        crate::texture::upload(&gl, RGBA8, [1, 1], format, kind, &[0f32; 4]);
        assert_eq!(ids(), expected);
    }
    gl.pixel(0, 0);
    assert_eq!(ids(), [3]);
}

#[test]
fn a_draw_that_compiles_says_so_once() {
    let gl = debug_context();
    gl.debug_message_control(DONT_CARE, DEBUG_TYPE_PERFORMANCE, DONT_CARE, 0, ptr::null(), TRUE);
    gl.draw_quad();
    drain_log(&gl);
    gl.enable(ALPHA_TEST);
    gl.alpha_func(GREATER, 0.5);
    for expected in [&[1, 5][..], &[]] {
        gl.draw_quad();
        assert_eq!(drain_log(&gl).iter().map(|message| message.id).collect::<Vec<_>>(), expected);
    }
}
