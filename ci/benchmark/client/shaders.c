// The scenes that draw with shaders, in OpenGL ES 2.0.

#include <stddef.h>
#include <stdio.h>

#include "client.h"

enum { TEXTURES = 64, MOST_OBJECTS = 1 << 16 };

static GLuint programs[2], textures[TEXTURES];
static GLint places[2];

static GLuint link_program(const char *color) {
    char fragment[256];
    snprintf(fragment, sizeof fragment,
             "precision mediump float; uniform sampler2D image; varying float shade; void main() { gl_FragColor = %s; }", color);
    const char *sources[] = {
        "uniform vec4 place; attribute vec2 corner; varying float shade;"
        "void main() { gl_Position = vec4(corner + place.xy, 0.0, 1.0); shade = place.z; }",
        fragment,
    };
    GLuint program = glCreateProgram();
    for (int stage = 0; stage < 2; stage++) {
        GLuint shader = glCreateShader(stage ? GL_FRAGMENT_SHADER : GL_VERTEX_SHADER);
        glShaderSource(shader, 1, &sources[stage], NULL);
        glCompileShader(shader);
        glAttachShader(program, shader);
        glDeleteShader(shader);
    }
    glBindAttribLocation(program, 0, "corner");
    glLinkProgram(program);
    return program;
}

static GLuint create_triangle(void) {
    // No edge passes through the centre of a pixel, where drivers may disagree.
    const float corners[] = {0, 0, CELL * 0.55f, 0, 0, CELL * 0.55f};
    GLuint buffer;
    glGenBuffers(1, &buffer);
    glBindBuffer(GL_ARRAY_BUFFER, buffer);
    glBufferData(GL_ARRAY_BUFFER, sizeof corners, corners, GL_DYNAMIC_DRAW);
    glVertexAttribPointer(0, 2, GL_FLOAT, GL_FALSE, 0, NULL);
    return buffer;
}

static GLuint create_texture(int i) {
    const GLubyte texel[] = {i * 4, 255 - i * 4, 128, 255};
    GLuint texture;
    glGenTextures(1, &texture);
    glBindTexture(GL_TEXTURE_2D, texture);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, 1, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, texel);
    return texture;
}

static void set_up(void) {
    create_triangle();
    glEnableVertexAttribArray(0);
    for (int i = 0; i < TEXTURES; i++) textures[i] = create_texture(i);
    programs[0] = link_program("vec4(shade, 0.5, 1.0, 0.5)");
    programs[1] = link_program("texture2D(image, vec2(shade))");
    for (int i = 0; i < 2; i++) places[i] = glGetUniformLocation(programs[i], "place");
}

static void draw_cell(int program, int i) {
    glUseProgram(programs[program]);
    glUniform4f(places[program], cell_x(i), cell_y(i), shade(i), 0);
    glDrawArrays(GL_TRIANGLES, 0, 3);
}

static void uniform(int i) { draw_cell(0, i); }

static void texture_bind(int i) {
    glBindTexture(GL_TEXTURE_2D, textures[i % TEXTURES]);
    draw_cell(1, i);
}

static void program_and_blend(int i) {
    (i & 2 ? glEnable : glDisable)(GL_BLEND);
    glBlendFunc(GL_SRC_ALPHA, i & 4 ? GL_ONE : GL_ONE_MINUS_SRC_ALPHA);
    draw_cell(i & 1, i);
}

static void buffer_update(int i) {
    const float corner[] = {CELL * (0.55f + 0.4f * (i % 2)), 0};
    glBufferSubData(GL_ARRAY_BUFFER, sizeof corner, sizeof corner, corner);
    draw_cell(0, i);
}

static void texture_update(int i) {
    const GLubyte texel[] = {i, 255, 0, 255};
    glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, texel);
    draw_cell(1, i);
}

static void read_pixels(int i) {
    GLubyte pixel[4];
    draw_cell(0, i);
    glReadPixels(i % SIZE, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, pixel);
}

static void link_and_draw(int i) {
    // No two are alike, so no cache can help.
    static int serial;
    char color[64];
    snprintf(color, sizeof color, "vec4(shade, 0.5 + %d.0 / 1e6, 1.0, 1.0)", serial++);
    glDeleteProgram(programs[0]);
    programs[0] = link_program(color);
    places[0] = glGetUniformLocation(programs[0], "place");
    draw_cell(0, i);
}

static GLuint new_buffers[MOST_OBJECTS], new_textures[MOST_OBJECTS];

static void create_objects(int i) {
    new_buffers[i] = create_triangle();
    new_textures[i] = create_texture(i);
    draw_cell(1, i);
}

static void delete_objects(int count) {
    glDeleteBuffers(count, new_buffers);
    glDeleteTextures(count, new_textures);
}

const struct scene SCENES[] = {
    {"uniform", STEADY, 2048, set_up, uniform},
    {"texture-bind", STEADY, 1024, set_up, texture_bind},
    {"program-and-blend", STEADY, 1024, set_up, program_and_blend},
    {"buffer-update", STEADY, 1024, set_up, buffer_update},
    {"texture-update", STEADY, 128, set_up, texture_update},
    {"read-pixels", STEADY, 128, set_up, read_pixels},
    {"link-and-draw", STEADY, 2, set_up, link_and_draw},
    {"many-draws", SCALING, 5000, set_up, uniform},
    {"many-objects", SCALING, 400, set_up, create_objects, delete_objects},
    {NULL},
};
