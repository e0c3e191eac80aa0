/* Windows, and their pixels as the X server has them. */
#include <X11/Xutil.h>

#include "check.h"

enum { SIZE = 100 };

static Display *display;

static inline Window create_window(const XVisualInfo *visual) {
    Window root = DefaultRootWindow(display);
    XSetWindowAttributes attributes = {.colormap = XCreateColormap(display, root, visual->visual, AllocNone)};
    Window window = XCreateWindow(display, root, 0, 0, SIZE, SIZE, 0, visual->depth, InputOutput, visual->visual,
                                  CWColormap | CWBorderPixel, &attributes);
    XMapWindow(display, window);
    return window;
}

static inline Pixmap create_pixmap(void) {
    return XCreatePixmap(display, DefaultRootWindow(display), SIZE, SIZE, DefaultDepth(display, 0));
}

/* As 0xRRGGBB, whatever the screen's depth. Here y counts down. */
static inline int server_pixel(Drawable drawable, int x, int y) {
    XImage *image = XGetImage(display, drawable, x, y, 1, 1, AllPlanes, ZPixmap);
    Visual *visual = DefaultVisual(display, 0);
    unsigned long pixel = XGetPixel(image, 0, 0), masks[] = {visual->red_mask, visual->green_mask, visual->blue_mask};
    XDestroyImage(image);
    int color = 0;
    for (int channel = 0; channel < 3; channel++) {
        color = color << 8 | (int)((pixel & masks[channel]) * 255ULL / masks[channel]);
    }
    return color;
}

/* Waits for a colour with no GL call. */
static inline int turns(Window window, int x, int y, int color) {
    for (int attempt = 0; attempt < 6000 && server_pixel(window, x, y) != color; attempt++) usleep(10000);
    return server_pixel(window, x, y) == color;
}
