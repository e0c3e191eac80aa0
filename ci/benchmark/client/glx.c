// A desktop context on a window, as old programs make it.

#include <GL/glx.h>

#include "client.h"

static Window create_window(Display *display, XVisualInfo *visual) {
    Window root = DefaultRootWindow(display);
    XSetWindowAttributes settings = {.colormap = XCreateColormap(display, root, visual->visual, AllocNone)};
    Window window = XCreateWindow(display, root, 0, 0, SIZE, SIZE, 0, visual->depth, InputOutput, visual->visual,
                                  CWColormap | CWBorderPixel, &settings);
    XMapWindow(display, window);
    XSync(display, False);
    return window;
}

bool open_context(void) {
    Display *display = XOpenDisplay(NULL);
    int attributes[] = {GLX_RGBA, GLX_DOUBLEBUFFER, GLX_RED_SIZE, 8, None};
    XVisualInfo *visual = display ? glXChooseVisual(display, DefaultScreen(display), attributes) : NULL;
    GLXContext context = visual ? glXCreateContext(display, visual, NULL, True) : NULL;
    return context && glXMakeCurrent(display, create_window(display, visual), context);
}

void swap_buffers(void) { glXSwapBuffers(glXGetCurrentDisplay(), glXGetCurrentDrawable()); }
