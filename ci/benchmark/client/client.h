// The clients that ci/bench times: ordinary GL programs whose draws are so small that the driver's cost shows.
//
// main.c is linked twice: with egl.c and shaders.c as an OpenGL ES 2.0 program, and with glx.c and fixed.c as a
// desktop one.

#include <stdbool.h>

#ifdef ES
#include <GLES2/gl2.h>
#else
#include <GL/gl.h>
#endif

enum { SIZE = 256, CELLS = 32 };
static const float CELL = 2.0f / CELLS;

// Operation `i` of a frame draws in cell `i` of a grid, in a shade of its own.
static inline float cell_x(int i) { return i % CELLS * CELL - 1; }
static inline float cell_y(int i) { return i / CELLS % CELLS * CELL - 1; }
static inline float shade(int i) { return i % 7 / 6.0f; }

enum timing {
    // Frames repeat for as long as asked, once the driver has settled.
    STEADY,
    // Like that, but to be compared with itself at ten times the operations.
    SCALING,
    // One frame, in which everything is new to the driver.
    ONCE,
    // From the start of the process until the first frame is shown.
    START,
};

struct scene {
    const char *name;
    enum timing timing;
    int operations;
    void (*set_up)(void);
    void (*operation)(int i);
    // If not null, it follows the operations of each frame.
    void (*end_frame)(int operations);
};

// Ends with one that has no name.
extern const struct scene SCENES[];

// Makes a context current on a new surface.
bool open_context(void);
void swap_buffers(void);
