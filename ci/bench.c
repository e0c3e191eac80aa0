// The client that ci/bench times: an ordinary GLX program whose draws are so small that the driver's cost shows.
//
// `bench` lists its scenes. `bench SCENE SECONDS` prints the renderer, then one line: the wall time, the process's
// CPU time and this thread's CPU time for one operation in microseconds, the peak memory in KiB, and the mean
// colour of each quarter of the picture.

#define GL_GLEXT_PROTOTYPES
#include <GL/gl.h>
#include <GL/glx.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <time.h>

enum { SIZE = 256, CELLS = 32, TEXTURES = 64 };

static const float CELL = 2.0f / CELLS;
static GLuint programs[2], textures[TEXTURES], list;
static GLint places[2];

// Operation `i` draws in cell `i` of a grid, in a shade of its own.
static float cell_x(int i) { return i % CELLS * CELL - 1; }
static float cell_y(int i) { return i / CELLS % CELLS * CELL - 1; }
static float shade(int i) { return i % 7 / 6.0f; }

static GLuint link_program(const char *color) {
    char fragment[256];
    snprintf(fragment, sizeof fragment, "uniform sampler2D image; varying float shade; void main() { gl_FragColor = %s; }", color);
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

static void set_up_shaders(void) {
    const float corners[] = {0, 0, CELL / 2, 0, 0, CELL / 2};
    GLuint buffer;
    glGenBuffers(1, &buffer);
    glBindBuffer(GL_ARRAY_BUFFER, buffer);
    glBufferData(GL_ARRAY_BUFFER, sizeof corners, corners, GL_DYNAMIC_DRAW);
    glVertexAttribPointer(0, 2, GL_FLOAT, GL_FALSE, 0, NULL);
    glEnableVertexAttribArray(0);
    glGenTextures(TEXTURES, textures);
    for (int i = 0; i < TEXTURES; i++) {
        const GLubyte texel[] = {i * 4, 255 - i * 4, 128, 255};
        glBindTexture(GL_TEXTURE_2D, textures[i]);
        glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 1, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, texel);
    }
    programs[0] = link_program("vec4(shade, 0.5, 1.0, 0.5)");
    programs[1] = link_program("texture2D(image, vec2(shade))");
    for (int i = 0; i < 2; i++) places[i] = glGetUniformLocation(programs[i], "place");
}

static void draw_cell(int program, int i) {
    glUseProgram(programs[program]);
    glUniform4f(places[program], cell_x(i), cell_y(i), shade(i), 0);
    glDrawArrays(GL_TRIANGLES, 0, 3);
}

static void quad(float x, float y, int i) {
    glBegin(GL_QUADS);
    glColor3f(shade(i), 1, 0.5f);
    glVertex2f(x, y);
    glVertex2f(x + CELL / 2, y);
    glVertex2f(x + CELL / 2, y + CELL / 2);
    glVertex2f(x, y + CELL / 2);
    glEnd();
}

static void set_up_list(void) {
    glNewList(list = glGenLists(1), GL_COMPILE);
    for (int i = 0; i < 16; i++) quad(0, 0, i);
    glEndList();
}

static void set_up_nothing(void) {}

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
    const float corner[] = {CELL * shade(i), 0};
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

static void begin_end(int i) { quad(cell_x(i), cell_y(i), i); }

static void matrix(int i) {
    glPushMatrix();
    glTranslatef(cell_x(i), cell_y(i), 0);
    quad(0, 0, i);
    glPopMatrix();
}

static void display_list(int i) {
    glPushMatrix();
    glTranslatef(cell_x(i), cell_y(i), 0);
    glCallList(list);
    glPopMatrix();
}

static void bitmap(int i) {
    GLubyte rows[8][4] = {{0}};
    for (int row = 0; row < 8; row++) rows[row][0] = i % 64 * 37 + row;
    if (i % CELLS == 0) glRasterPos2f(-1, cell_y(i));
    glBitmap(8, 8, 0, 0, SIZE / CELLS, 0, &rows[0][0]);
}

static const struct scene {
    const char *name;
    void (*set_up)(void);
    void (*operation)(int);
    int operations_per_frame;
} SCENES[] = {
    {"uniform", set_up_shaders, uniform, 2048},
    {"texture-bind", set_up_shaders, texture_bind, 1024},
    {"program-and-blend", set_up_shaders, program_and_blend, 1024},
    {"buffer-update", set_up_shaders, buffer_update, 1024},
    {"texture-update", set_up_shaders, texture_update, 128},
    {"read-pixels", set_up_shaders, read_pixels, 128},
    {"link-and-draw", set_up_shaders, link_and_draw, 4},
    {"begin-end", set_up_nothing, begin_end, 4096},
    {"matrix", set_up_nothing, matrix, 2048},
    {"display-list", set_up_list, display_list, 1024},
    {"bitmap", set_up_nothing, bitmap, 1024},
};

static void draw_frame(const struct scene *scene) {
    glClear(GL_COLOR_BUFFER_BIT);
    for (int i = 0; i < scene->operations_per_frame; i++) scene->operation(i);
    glFlush();
}

static double seconds(clockid_t clock) {
    struct timespec now;
    clock_gettime(clock, &now);
    return now.tv_sec + now.tv_nsec / 1e9;
}

static void print_picture(void) {
    static GLubyte pixels[SIZE][SIZE][4];
    double sums[4][3] = {{0}};
    glReadPixels(0, 0, SIZE, SIZE, GL_RGBA, GL_UNSIGNED_BYTE, pixels);
    for (int y = 0; y < SIZE; y++)
        for (int x = 0; x < SIZE; x++)
            for (int channel = 0; channel < 3; channel++) sums[2 * y / SIZE * 2 + 2 * x / SIZE][channel] += pixels[y][x][channel];
    for (int i = 0; i < 12; i++) printf(" %.3f", sums[i / 3][i % 3] * 4 / (SIZE * SIZE));
    puts("");
}

static void measure(const struct scene *scene, double duration) {
    const clockid_t clocks[] = {CLOCK_MONOTONIC, CLOCK_PROCESS_CPUTIME_ID, CLOCK_THREAD_CPUTIME_ID};
    double starts[3], operations = 0;
    scene->set_up();
    // Let the driver finish compiling.
    for (int frame = 0; frame < 3; frame++, glFinish()) draw_frame(scene);
    for (int i = 0; i < 3; i++) starts[i] = seconds(clocks[i]);
    for (; seconds(CLOCK_MONOTONIC) - starts[0] < duration; operations += scene->operations_per_frame) draw_frame(scene);
    glFinish();
    for (int i = 0; i < 3; i++) printf("%f ", (seconds(clocks[i]) - starts[i]) * 1e6 / operations);
    struct rusage usage;
    getrusage(RUSAGE_SELF, &usage);
    printf("%ld", usage.ru_maxrss);
    print_picture();
}

static int open_window(void) {
    Display *display = XOpenDisplay(NULL);
    int attributes[] = {GLX_RGBA, GLX_DOUBLEBUFFER, GLX_RED_SIZE, 8, None};
    XVisualInfo *visual = display ? glXChooseVisual(display, DefaultScreen(display), attributes) : NULL;
    if (!visual) return 0;
    Window root = DefaultRootWindow(display);
    XSetWindowAttributes settings = {.colormap = XCreateColormap(display, root, visual->visual, AllocNone)};
    Window window = XCreateWindow(display, root, 0, 0, SIZE, SIZE, 0, visual->depth, InputOutput, visual->visual,
                                  CWColormap | CWBorderPixel, &settings);
    XMapWindow(display, window);
    GLXContext context = glXCreateContext(display, visual, NULL, True);
    return context && glXMakeCurrent(display, window, context);
}

int main(int count, char **arguments) {
    for (size_t i = 0; i < sizeof SCENES / sizeof *SCENES; i++) {
        if (count != 3) {
            puts(SCENES[i].name);
        } else if (strcmp(arguments[1], SCENES[i].name) == 0) {
            if (!open_window()) return fputs("bench: no GLX window\n", stderr), 1;
            puts((const char *)glGetString(GL_RENDERER));
            measure(&SCENES[i], atof(arguments[2]));
            return glGetError() != GL_NO_ERROR;
        }
    }
    return count == 3;
}
