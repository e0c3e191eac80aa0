//! The valid objects that a round starts with, under the small names that random calls use, and draws that use them.

use std::ffi::CStr;
use std::ptr;

use common::*;

use crate::random::Random;

const VERTEX: &CStr = c"attribute vec4 position; attribute vec4 extra; varying vec4 color; uniform mat4 matrix;
    void main() { color = extra + matrix[1]; gl_Position = position; gl_PointSize = 3.0; }";
const FRAGMENT: &CStr = c"#ifdef GL_ES\nprecision mediump float;\n#endif
    varying vec4 color; uniform sampler2D image; uniform samplerCube cube; uniform vec4 tint[3]; uniform int index;
    void main() { gl_FragColor = color + texture2D(image, color.xy) + textureCube(cube, tint[1].xyz) * float(index); }";
const VERTEX_3: &CStr = c"in vec4 position; in ivec2 extra; out vec4 color; uniform Block { mat4 matrix; };
    void main() { color = matrix[extra.x]; gl_Position = position; }";
const FRAGMENT_3: &CStr = c"precision highp float; in vec4 color; uniform highp sampler2DArray image;
    uniform highp usampler3D cube; layout(location = 0) out vec4 first; layout(location = 1) out uvec4 second;
    void main() { first = texture(image, color.xyz); second = texelFetch(cube, ivec3(color), 1); }";
const GEOMETRY: &CStr = c"#version 150\nlayout(triangles) in; layout(points, max_vertices = 2) out; out vec4 color;
    void main() { color = gl_Position = gl_in[1].gl_Position; gl_Layer = 1; EmitVertex(); }";

pub const SOURCES: [&CStr; 4] = [VERTEX, FRAGMENT, GEOMETRY, c"void main() {}"];
pub const NAMES: [&CStr; 4] = [c"color", c"gl_Position", c"matrix", c"gl_NextBuffer"];
pub const WORDS: [&str; 10] =
    ["position", "extra", "color", "matrix", "image", "tint[1]", "tint[99999999999]", "Block", "first", "gl_Vertex"];

/// Enums that reach the scene's objects, and that the registry's groups lack.
#[rustfmt::skip]
pub const ENUMS: [u32; 22] = [
    TEXTURE_2D, TEXTURE_2D, TEXTURE_3D, TEXTURE_2D_ARRAY, TEXTURE_CUBE_MAP, TEXTURE_CUBE_MAP_POSITIVE_X, ARRAY_BUFFER,
    ELEMENT_ARRAY_BUFFER, UNIFORM_BUFFER, TRANSFORM_FEEDBACK_BUFFER, FRAMEBUFFER, RENDERBUFFER, COLOR_ATTACHMENT0,
    DEPTH_ATTACHMENT, RGBA, RGBA8, DEPTH_COMPONENT, UNSIGNED_BYTE, FLOAT, TEXTURE1, VERTEX_PROGRAM_ARB,
    FRAGMENT_PROGRAM_ARB,
];

const CORNERS: [[f32; 4]; 4] = [[-1.0, -1.0, 0.0, 1.0], [1.0, -1.0, 0.5, 1.0], [-1.0, 1.0, 0.0, 1.0], [1.0; 4]];

fn is_programmable(gl: &Gl) -> bool {
    !matches!(gl.api(), Api::Es(1, _))
}

/// What an API lacks is an error, and is left out by that.
pub fn build(gl: &Gl) {
    gl.bind_vertex_array(gl.name(Gl::gen_vertex_arrays));
    gl.buffer(ARRAY_BUFFER, &[CORNERS; 16]);
    gl.buffer(ELEMENT_ARRAY_BUFFER, &[0u16, 1, 2, 3, 2, 1, 0xffff, 900]);
    for (index, target) in [UNIFORM_BUFFER, TRANSFORM_FEEDBACK_BUFFER, TEXTURE_BUFFER].into_iter().enumerate() {
        gl.bind_buffer_base(target, 0, gl.buffer(target, &vec![1u32; 64 << index]));
    }
    build_images(gl);
    for generate in [Gl::gen_queries, Gl::gen_samplers, Gl::gen_transform_feedbacks, Gl::gen_program_pipelines] {
        generate(gl, 3, [0; 3].as_mut_ptr());
    }
    gl.fence_sync(SYNC_GPU_COMMANDS_COMPLETE, 0);
    gl.vertex_pointer(4, FLOAT, 0, ptr::null());
    gl.enable_client_state(VERTEX_ARRAY);
    if is_programmable(gl) {
        build_programs(gl);
        gl.vertex_attrib_pointer(0, 4, FLOAT, FALSE, 0, ptr::null());
        gl.enable_vertex_attrib_array(0);
    }
}

fn build_images(gl: &Gl) {
    let texels = [[200u8, 100, 50, 255]; 256];
    let (data, format) = (texels.as_ptr().cast(), RGBA as i32);
    for target in [TEXTURE_2D, TEXTURE_2D, TEXTURE_CUBE_MAP, TEXTURE_3D, TEXTURE_2D_ARRAY, TEXTURE_1D] {
        gl.bind_texture(target, gl.name(Gl::gen_textures));
        let faces = if target == TEXTURE_CUBE_MAP {
            TEXTURE_CUBE_MAP_POSITIVE_X..TEXTURE_CUBE_MAP_POSITIVE_X + 6
        } else {
            target..target + 1
        };
        faces.for_each(|face| gl.tex_image_2d(face, 0, format, 8, 8, 0, RGBA, UNSIGNED_BYTE, data));
        gl.tex_image_3d(target, 0, format, 8, 8, 4, 0, RGBA, UNSIGNED_BYTE, data);
        gl.tex_image_1d(target, 0, format, 8, 0, RGBA, UNSIGNED_BYTE, data);
        gl.generate_mipmap(target);
    }
    gl.bind_renderbuffer(RENDERBUFFER, gl.name(Gl::gen_renderbuffers));
    gl.renderbuffer_storage(RENDERBUFFER, DEPTH24_STENCIL8, 8, 8);
    for texture in [1, 2] {
        gl.bind_framebuffer(FRAMEBUFFER, gl.name(Gl::gen_framebuffers));
        gl.framebuffer_texture_2d(FRAMEBUFFER, COLOR_ATTACHMENT0, TEXTURE_2D, texture, 0);
        gl.framebuffer_renderbuffer(FRAMEBUFFER, DEPTH_ATTACHMENT, RENDERBUFFER, 1);
    }
}

fn build_programs(gl: &Gl) {
    let version = if matches!(gl.api(), Api::Es(..)) { "#version 300 es\n" } else { "#version 330\n" };
    for (start, sources) in [("", [VERTEX, FRAGMENT]), (version, [VERTEX_3, FRAGMENT_3])] {
        let compile =
            |(kind, source): (u32, &CStr)| gl.try_shader(kind, &format!("{start}{}", source.to_string_lossy()));
        let shaders: Vec<_> = [VERTEX_SHADER, FRAGMENT_SHADER].into_iter().zip(sources).flat_map(compile).collect();
        let Ok(program) = gl.try_link(&shaders) else { continue };
        gl.transform_feedback_varyings(program, 1, &c"color".as_ptr(), INTERLEAVED_ATTRIBS);
        gl.link_program(program);
        gl.use_program(program);
        gl.uniform_1i(gl.uniform(program, "cube"), 1);
    }
    let assembly = [
        (VERTEX_PROGRAM_ARB, "!!ARBvp1.0 MAD result.position, vertex.position, program.env[1], program.local[0]; END"),
        (FRAGMENT_PROGRAM_ARB, "!!ARBfp1.0 TXP result.color, fragment.texcoord[0], texture[0], 2D; END"),
    ];
    for (target, text) in assembly {
        gl.program_string_arb(target, PROGRAM_FORMAT_ASCII_ARB, text.len() as i32, text.as_ptr().cast());
    }
}

/// Draws with one of the programs or none, and leaves that in use.
pub fn draw(gl: &Gl, random: &mut Random) {
    if random.one_in(2) {
        gl.use_program(random.pick(&[0, 3, 6]));
    }
    if random.one_in(3) {
        gl.bind_framebuffer(FRAMEBUFFER, random.pick(&[0, 0, 1, 2]));
    }
    let mode = random.pick(&[TRIANGLES, TRIANGLES, TRIANGLE_STRIP, POINTS, LINE_LOOP, QUADS]);
    gl.draw_arrays(mode, 0, 4);
    gl.draw_elements(mode, 6, UNSIGNED_SHORT, ptr::null());
    if random.one_in(2) {
        gl.flush();
    }
}
