/* What the C clients share. A failed check ends the program with status 1. */
#include <GL/gl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define CHECK(condition)                                                      \
    do {                                                                      \
        if (!(condition)) {                                                   \
            fprintf(stderr, "%s:%d: %s\n", __FILE__, __LINE__, #condition);   \
            exit(1);                                                          \
        }                                                                     \
    } while (0)

enum { RED = 0xff0000, GREEN = 0x00ff00, BLUE = 0x0000ff };

static inline void check_renderer(void) {
    const char *renderer = (const char *)glGetString(GL_RENDERER);
    CHECK(renderer && strncmp(renderer, "tachylite (", 11) == 0);
}

static inline void fill(int color) {
    glClearColor((color >> 16) / 255.0f, (color >> 8 & 255) / 255.0f, (color & 255) / 255.0f, 1);
    glClear(GL_COLOR_BUFFER_BIT);
}

/* Red at the top left, on blue. */
static inline void draw_picture(void) {
    check_renderer();
    fill(BLUE);
    glColor3f(1, 0, 0);
    glRectf(-1, 0, 0, 1);
}

/* From the read buffer, where y counts up. */
static inline int read_pixel(int x, int y) {
    unsigned char pixel[4] = {0};
    glReadPixels(x, y, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, pixel);
    return pixel[0] << 16 | pixel[1] << 8 | pixel[2];
}

/* For a client with several cases, of which its caller names one. A table of them ends with {0}. */
struct test_case {
    const char *name;
    void (*run)(void);
};

#define CASE(name) {#name, name}

static inline void run_case(const struct test_case *cases, const char *name) {
    while (cases->name && strcmp(cases->name, name) != 0) cases++;
    CHECK(cases->name);
    cases->run();
}
