// With no arguments, a client lists its scenes, each with its kind and its operations a frame.
//
// `client SCENE OPERATIONS SECONDS STARTED` runs one. STARTED is when the process was started, on the monotonic clock.
// It prints the renderer; then the wall time, the process's CPU time and this thread's CPU time for one operation, in
// microseconds; and then the last frame, as a PPM file.

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "client.h"

enum { CLOCK_COUNT = 3, SETTLING_FRAMES = 3, FRAMES_BETWEEN_WAITS = 16 };
static const clockid_t CLOCKS[CLOCK_COUNT] = {CLOCK_MONOTONIC, CLOCK_PROCESS_CPUTIME_ID, CLOCK_THREAD_CPUTIME_ID};

static double seconds(clockid_t clock) {
    struct timespec now;
    clock_gettime(clock, &now);
    return now.tv_sec + now.tv_nsec / 1e9;
}

// It is not shown, so that presenting does not hide the cost of the draws.
static void draw_frame(const struct scene *scene, int operations) {
    glClear(GL_COLOR_BUFFER_BIT);
    for (int i = 0; i < operations; i++) scene->operation(i);
    if (scene->end_frame) scene->end_frame(operations);
    glFlush();
}

static void measure(const struct scene *scene, int operations, double duration, double started) {
    const bool repeats = scene->timing == STEADY || scene->timing == SCALING;
    double starts[CLOCK_COUNT] = {started};
    long frames = 0;
    scene->set_up();
    for (int frame = 0; repeats && frame < SETTLING_FRAMES; frame++, glFinish()) draw_frame(scene, operations);
    for (int i = 0; scene->timing != START && i < CLOCK_COUNT; i++) starts[i] = seconds(CLOCKS[i]);
    do {
        draw_frame(scene, operations);
        // ANGLE ignores glFlush inside a render pass, and lavapipe crashes once a pass has taken all of the process's mappings.
        if (++frames % FRAMES_BETWEEN_WAITS == 0) glFinish();
    } while (repeats && seconds(CLOCK_MONOTONIC) - starts[0] < duration);
    if (scene->timing == START) swap_buffers();
    glFinish();
    for (int i = 0; i < CLOCK_COUNT; i++) printf("%f ", (seconds(CLOCKS[i]) - starts[i]) * 1e6 / (frames * operations));
    puts("");
    if (scene->timing == START) draw_frame(scene, operations);
}

static void print_picture(void) {
    static GLubyte pixels[SIZE][SIZE][4];
    glReadPixels(0, 0, SIZE, SIZE, GL_RGBA, GL_UNSIGNED_BYTE, pixels);
    printf("P6\n%d %d\n255\n", SIZE, SIZE);
    for (int y = SIZE - 1; y >= 0; y--)
        for (int x = 0; x < SIZE; x++) fwrite(pixels[y][x], 1, 3, stdout);
}

int main(int count, char **arguments) {
    for (const struct scene *scene = SCENES; scene->name; scene++) {
        if (count != 5) {
            printf("%s %s %d\n", scene->name, scene->timing == SCALING ? "scaling" : "synthetic", scene->operations);
        } else if (strcmp(arguments[1], scene->name) == 0) {
            if (!open_context()) return fputs("no context\n", stderr), 1;
            puts((const char *)glGetString(GL_RENDERER));
            measure(scene, atoi(arguments[2]), atof(arguments[3]), atof(arguments[4]));
            print_picture();
            return glGetError() != GL_NO_ERROR;
        }
    }
    return count == 5;
}
