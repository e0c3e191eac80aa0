//! Appendix D: the names, lives and sharing of objects.

use super::*;

struct Kind {
    generate: fn(&Gl, i32, *mut u32),
    delete: fn(&Gl, i32, *const u32),
    exists: fn(&Gl, u32) -> u8,
    bind: fn(&Gl, u32),
    binding: u32,
    /// Whether a program can choose a name, and then other contexts see the object.
    is_chosen_and_shared: bool,
}

const KINDS: [Kind; 5] = [
    Kind {
        generate: Gl::gen_buffers,
        delete: Gl::delete_buffers,
        exists: Gl::is_buffer,
        bind: |gl, name| gl.bind_buffer(COPY_READ_BUFFER, name),
        binding: COPY_READ_BUFFER_BINDING,
        is_chosen_and_shared: true,
    },
    Kind {
        generate: Gl::gen_textures,
        delete: Gl::delete_textures,
        exists: Gl::is_texture,
        bind: |gl, name| gl.bind_texture(TEXTURE_3D, name),
        binding: TEXTURE_BINDING_3D,
        is_chosen_and_shared: true,
    },
    Kind {
        generate: Gl::gen_renderbuffers,
        delete: Gl::delete_renderbuffers,
        exists: Gl::is_renderbuffer,
        bind: |gl, name| gl.bind_renderbuffer(RENDERBUFFER, name),
        binding: RENDERBUFFER_BINDING,
        is_chosen_and_shared: true,
    },
    Kind {
        generate: Gl::gen_vertex_arrays,
        delete: Gl::delete_vertex_arrays,
        exists: Gl::is_vertex_array,
        bind: Gl::bind_vertex_array,
        binding: VERTEX_ARRAY_BINDING,
        is_chosen_and_shared: false,
    },
    Kind {
        generate: Gl::gen_transform_feedbacks,
        delete: Gl::delete_transform_feedbacks,
        exists: Gl::is_transform_feedback,
        bind: |gl, name| gl.bind_transform_feedback(TRANSFORM_FEEDBACK, name),
        binding: TRANSFORM_FEEDBACK_BINDING,
        is_chosen_and_shared: false,
    },
];

#[test]
fn a_binding_makes_an_object_and_deleting_unbinds_it_in_one_context() {
    let Some(gl) = es3() else { return };
    let other = gl.shared();
    for Kind { generate, delete, exists, bind, binding, is_chosen_and_shared } in KINDS {
        gl.make_current();
        let name = gl.name(generate);
        assert_eq!(exists(&gl, name), FALSE, "{binding:#x}");
        bind(&gl, name);
        other.make_current();
        assert_eq!(exists(&other, name) == TRUE, is_chosen_and_shared, "{binding:#x}");
        bind(&other, name);
        other.expect_error(if is_chosen_and_shared { NO_ERROR } else { INVALID_OPERATION });
        gl.make_current();
        delete(&gl, 1, &name);
        assert_eq!((exists(&gl, name), gl.integer(binding)), (FALSE, 0), "{binding:#x}");
        other.make_current();
        assert_eq!(other.integer(binding) == name as i32, is_chosen_and_shared, "{binding:#x}");
    }
}
