/* The HUD is on the screen with the right figures, and nowhere in what GL reads back. The argument is the number of
 * samples. */
#include <GL/glx.h>

#include "x11.h"

/* Where the panel has the last digit of its third and fourth rows. */
enum { DIGIT_LEFT = 160, DRAWS_TOP = 32, COMPILES_TOP = 46, WHITE = 0xffffff, GREY = 0x202020 };

static const char *const ZERO = ".###.#...##...##...#.###.", *const THREE = "####.....#.###.....#####.";

static int shows_digit(Window window, int top, const char *dots) {
    for (int dot = 0; dot < 25; dot++) {
        int color = server_pixel(window, DIGIT_LEFT + dot % 5 * 2, top + dot / 5 * 2);
        if (color != (dots[dot] == '#' ? WHITE : GREY)) return 0;
    }
    return 1;
}

/* The frame's colour tells when it has arrived. Draws with different scissors cannot become one. */
static void show_frame(Window window, int color, int draws) {
    fill(color);
    glEnable(GL_SCISSOR_TEST);
    for (int draw = 0; draw < draws; draw++) {
        glScissor(draw, 0, 1, 1);
        glRectf(-1, -1, 1, 1);
    }
    glDisable(GL_SCISSOR_TEST);
    glXSwapBuffers(display, window);
    CHECK(turns(window, 199, 149, color) && turns(window, 0, 0, GREY));
}

int main(int count, char **arguments) {
    display = XOpenDisplay(NULL);
    XVisualInfo *visual = glXChooseVisual(display, 0, (int[]){GLX_RGBA, GLX_DOUBLEBUFFER, GLX_SAMPLES, atoi(arguments[1]), None});
    Window window = create_window(visual);
    XResizeWindow(display, window, 200, 150);
    CHECK(glXMakeCurrent(display, window, glXCreateContext(display, visual, NULL, True)));
    check_renderer();

    show_frame(window, RED, 0);
    CHECK(shows_digit(window, DRAWS_TOP, ZERO) && shows_digit(window, COMPILES_TOP, ZERO));
    show_frame(window, BLUE, 3);
    CHECK(shows_digit(window, DRAWS_TOP, THREE) && !shows_digit(window, COMPILES_TOP, ZERO));
    CHECK(server_pixel(window, 2, 149) == WHITE && read_pixel(0, 149) == BLUE);
    glReadBuffer(GL_FRONT);
    CHECK(read_pixel(0, 149) == BLUE);

    /* A window that is smaller than the panel. */
    XResizeWindow(display, window, 3, 3);
    glViewport(0, 0, 3, 3);
    fill(GREEN);
    glXSwapBuffers(display, window);
    CHECK(turns(window, 2, 2, GREY) && read_pixel(2, 2) == GREEN && glGetError() == GL_NO_ERROR);
}
