/* Frames through a Vulkan swapchain, while the window changes and while the calls that show them fail. */
#include <dlfcn.h>
#include <stdint.h>

#include "x11.h"

#include "egl.h"

static Window window;
static EGLSurface surface;

/* Starts a plan, and returns how many faults the last one caused. */
static uint64_t plan(const char *format, int first, int last) {
    char text[64];
    snprintf(text, sizeof text, format, first, last);
    uint64_t (*plan_faults)(const char *) = dlsym(RTLD_DEFAULT, "tachylitePlanFaults");
    uint64_t injected = plan_faults(text);
    CHECK(injected != UINT64_MAX);
    return injected;
}

static void open_window(void) {
    EGLint id = 0, count = 0;
    start_egl(display);
    eglGetConfigAttrib(egl, config, EGL_NATIVE_VISUAL_ID, &id);
    window = create_window(XGetVisualInfo(display, VisualIDMask, &(XVisualInfo){.visualid = id}, &count));
    XSync(display, False);
    surface = eglCreateWindowSurface(egl, config, window, NULL);
    CHECK(eglMakeCurrent(egl, surface, surface, context));
    check_renderer();
}

static void close_window(void) {
    CHECK(eglMakeCurrent(egl, NULL, NULL, NULL) && eglTerminate(egl));
    XDestroyWindow(display, window);
}

/* Returns EGL's error. */
static EGLint frame(int color) {
    fill(color);
    EGLBoolean is_shown = eglSwapBuffers(egl, surface);
    EGLint error = eglGetError();
    CHECK(is_shown == (error == EGL_SUCCESS));
    return error;
}

static void expect_shown(int color, int side) {
    for (int index = 0; index < 2; index++) CHECK(frame(color) == EGL_SUCCESS);
    CHECK(turns(window, side - 1, side - 1, color) && turns(window, 0, 0, color));
}

static void changing_window(void) {
    open_window();
    for (int round = 0; round < 6; round++) {
        int side = 30 + 70 * (round % 3);
        CHECK(eglSwapInterval(egl, round % 2));
        XResizeWindow(display, window, side, side);
        XSync(display, False);
        expect_shown(round % 2 ? RED : GREEN, side);
        XUnmapWindow(display, window);
        XSync(display, False);
        for (int index = 0; index < 5; index++) CHECK(frame(RED) == EGL_SUCCESS);
        XMapWindow(display, window);
        XSync(display, False);
        expect_shown(BLUE, side);
    }
    XDestroyWindow(display, window);
    XSync(display, False);
    EGLint error = EGL_SUCCESS;
    for (int index = 0; index < 20 && error == EGL_SUCCESS; index++) error = frame(RED);
    CHECK(error == EGL_BAD_NATIVE_WINDOW || error == EGL_BAD_SURFACE);
    CHECK(glGetError() == GL_NO_ERROR);
}

/* Fails each call in turn that a new window's first frames make, and returns how many frames gave the one error. */
static int sweep(const char *format, int step, EGLint allowed) {
    int errors = 0;
    for (int index = 0, injected = 1; injected; index += step) {
        open_window();
        plan(format, index, index + 5);
        for (int count = 0; count < 3; count++) {
            EGLint error = frame(RED);
            if (error != EGL_SUCCESS && error != allowed) fprintf(stderr, "%s from %d gives %#x\n", format, index, error);
            CHECK(error == EGL_SUCCESS || error == allowed);
            errors += error != EGL_SUCCESS;
        }
        glFinish();
        injected = plan("none", 0, 0);
        CHECK(injected || index > 0);
        /* A frame may be presented on another thread, and its error come with the next. Anything but a loss passes. */
        frame(RED);
        if (allowed == EGL_SUCCESS || allowed == EGL_BAD_ALLOC) expect_shown(GREEN, SIZE);
        close_window();
    }
    return errors;
}

int main(int count, char **arguments) {
    display = XOpenDisplay(NULL);
    CHECK(count == 3 && display);
    alarm(600);
    int step = atoi(arguments[2]);
    if (strcmp(arguments[1], "changes") == 0) {
        changing_window();
    } else if (strcmp(arguments[1], "passing") == 0) {
        sweep("out_of_date:%d-%d", step, EGL_SUCCESS);
        sweep("hidden:%d-%d", step, EGL_SUCCESS);
        sweep("minimised:%d-%d", step, EGL_SUCCESS);
        CHECK(sweep("memory:%d-%d", step, EGL_BAD_ALLOC) > 0);
    } else {
        CHECK(sweep("surface_lost:%d-", step, EGL_BAD_NATIVE_WINDOW) > 0);
        CHECK(sweep("lost:%d-", step, EGL_CONTEXT_LOST) > 0);
    }
}
