// Links 200 different programs of a typical size, and prints the milliseconds that it took. See ci/bench-link.
//
// `bench-link sources` compiles and links them. `bench-link binaries` does so untimed, and then loads their binaries.
#define GL_GLEXT_PROTOTYPES
#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <GL/gl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { PROGRAMS = 200, LARGEST_BINARY = 1 << 16 };

static const char VERTEX[] =
    "attribute vec4 position, weights, bones; attribute vec3 normal, tangent; attribute vec2 coordinates;\n"
    "uniform mat4 skeleton[32], view, projection;\n"
    "varying vec3 eye; varying mat3 frame; varying vec2 place;\n"
    "void main() {\n"
    "    mat4 skin = mat4(0.0);\n"
    "    for (int i = 0; i < 4; i++) skin += weights[i] * skeleton[int(bones[i])];\n"
    "    mat4 to_eye = view * skin;\n"
    "    vec3 up = normalize(mat3(to_eye) * normal), along = normalize(mat3(to_eye) * tangent);\n"
    "    frame = mat3(along, cross(up, along), up);\n"
    "    eye = (to_eye * position).xyz;\n"
    "    place = coordinates * SCALE;\n"
    "    gl_Position = projection * vec4(eye, 1.0);\n"
    "}\n";

static const char FRAGMENT[] =
    "struct Light { vec3 position, color; float range; };\n"
    "uniform Light lights[4]; uniform sampler2D albedo, bumps; uniform vec4 fog; uniform float roughness;\n"
    "varying vec3 eye; varying mat3 frame; varying vec2 place;\n"
    "float highlight(vec3 normal, vec3 halfway) {\n"
    "    float spread = pow(roughness, 4.0), facing = max(dot(normal, halfway), 0.0);\n"
    "    float divisor = facing * facing * (spread - 1.0) + 1.0;\n"
    "    return spread / (3.14159 * divisor * divisor);\n"
    "}\n"
    "vec3 shade(Light light, vec3 normal, vec3 color) {\n"
    "    vec3 ray = light.position - eye, direction = normalize(ray);\n"
    "    float strength = smoothstep(0.0, 1.0, 1.0 - length(ray) / light.range) * max(dot(normal, direction), 0.0);\n"
    "    return strength * light.color * (color + highlight(normal, normalize(direction - normalize(eye))));\n"
    "}\n"
    "void main() {\n"
    "    vec4 color = texture2D(albedo, place);\n"
    "    if (color.a < 0.1) discard;\n"
    "    vec3 normal = normalize(frame * (texture2D(bumps, place * SCALE).xyz * 2.0 - 1.0)), sum = vec3(0.0);\n"
    "    for (int i = 0; i < 4; i++) sum += shade(lights[i], normal, color.rgb);\n"
    "    gl_FragColor = vec4(mix(fog.rgb, sum, exp(-fog.a * length(eye))), color.a);\n"
    "}\n";

static void require(int condition, const char *failure) {
    if (!condition) {
        fprintf(stderr, "bench-link: %s\n", failure);
        exit(1);
    }
}

static void require_linked(GLuint program) {
    GLint linked = 0;
    glGetProgramiv(program, GL_LINK_STATUS, &linked);
    require(linked, "a program does not link");
}

static void attach(GLuint program, GLenum type, const char *body, int number) {
    char header[64];
    snprintf(header, sizeof header, "#version 120\n#define SCALE %d.0\n", number + 1);
    GLuint shader = glCreateShader(type);
    glShaderSource(shader, 2, (const char *[]){header, body}, NULL);
    glCompileShader(shader);
    glAttachShader(program, shader);
    glDeleteShader(shader);
}

static double milliseconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return now.tv_sec * 1e3 + now.tv_nsec / 1e6;
}

static double link_sources(GLuint *programs) {
    double start = milliseconds();
    for (int i = 0; i < PROGRAMS; i++) {
        programs[i] = glCreateProgram();
        attach(programs[i], GL_VERTEX_SHADER, VERTEX, i);
        attach(programs[i], GL_FRAGMENT_SHADER, FRAGMENT, i);
        glLinkProgram(programs[i]);
        require_linked(programs[i]);
    }
    return milliseconds() - start;
}

static double load_binaries(const GLuint *programs) {
    static char binaries[PROGRAMS][LARGEST_BINARY];
    GLsizei lengths[PROGRAMS] = {0};
    GLenum format = 0;
    for (int i = 0; i < PROGRAMS; i++) glGetProgramBinary(programs[i], LARGEST_BINARY, &lengths[i], &format, binaries[i]);
    double start = milliseconds();
    for (int i = 0; i < PROGRAMS; i++) {
        GLuint program = glCreateProgram();
        glProgramBinary(program, format, binaries[i], lengths[i]);
        require_linked(program);
    }
    return milliseconds() - start;
}

int main(int count, char **arguments) {
    require(count == 2, "the argument is `sources` or `binaries`");
    EGLDisplay display = eglGetPlatformDisplay(EGL_PLATFORM_SURFACELESS_MESA, NULL, NULL);
    require(eglInitialize(display, NULL, NULL) && eglBindAPI(EGL_OPENGL_API), "EGL does not start");
    EGLContext context = eglCreateContext(display, EGL_NO_CONFIG_KHR, EGL_NO_CONTEXT, NULL);
    require(context && eglMakeCurrent(display, EGL_NO_SURFACE, EGL_NO_SURFACE, context), "there is no context");

    GLuint programs[PROGRAMS];
    double time = link_sources(programs);
    printf("%.1f\n", strcmp(arguments[1], "binaries") == 0 ? load_binaries(programs) : time);
}
