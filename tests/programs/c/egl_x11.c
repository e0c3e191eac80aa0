/* EGL on an X window and an X pixmap. */
#include "x11.h"

#include "egl.h"

int main(void) {
    display = XOpenDisplay(NULL);
    start_egl(display);
    EGLint id = 0, count = 0;
    eglGetConfigAttrib(egl, config, EGL_NATIVE_VISUAL_ID, &id);
    XVisualInfo *visual = XGetVisualInfo(display, VisualIDMask, &(XVisualInfo){.visualid = id}, &count);
    Window window = create_window(visual);
    EGLSurface surface = eglCreatePlatformWindowSurface(egl, config, &window, NULL);
    CHECK(!eglCreateWindowSurface(egl, config, window, NULL) && eglGetError() == EGL_BAD_ALLOC);
    CHECK(!eglCreateWindowSurface(egl, config, 0x123456, NULL) && eglGetError() == EGL_BAD_NATIVE_WINDOW);
    CHECK(!eglSwapBuffers(egl, surface) && eglGetError() == EGL_BAD_SURFACE);

    CHECK(eglMakeCurrent(egl, surface, surface, context));
    draw_picture();
    Pixmap pixmap = create_pixmap();
    CHECK(eglCopyBuffers(egl, surface, pixmap) && server_pixel(pixmap, 0, 0) == RED);
    PFNEGLSWAPBUFFERSWITHDAMAGEKHRPROC swap = (void *)eglGetProcAddress("eglSwapBuffersWithDamageKHR");
    CHECK(swap(egl, surface, NULL, 0) && turns(window, 0, 0, RED) && turns(window, 0, SIZE - 1, BLUE));
    EGLint age = 0;
    CHECK(eglSurfaceAttrib(egl, surface, EGL_SWAP_BEHAVIOR, EGL_BUFFER_PRESERVED));
    CHECK(eglQuerySurface(egl, surface, EGL_BUFFER_AGE_EXT, &age) && age == 1 && read_pixel(0, 0) == BLUE);

    surface = eglCreatePixmapSurface(egl, config, pixmap, NULL);
    CHECK(eglMakeCurrent(egl, surface, surface, context) && read_pixel(0, SIZE - 1) == RED);
    /* What is current outlives its display. */
    CHECK(eglTerminate(egl));
    fill(GREEN);
    CHECK(eglWaitClient() && server_pixel(pixmap, 0, 0) == GREEN);
    CHECK(!eglDestroyContext(egl, context) && eglGetError() == EGL_NOT_INITIALIZED);
    CHECK(eglMakeCurrent(egl, NULL, NULL, NULL) && !eglGetCurrentContext());

    /* A display that is closed under a current surface gives an error. */
    start_egl(display);
    surface = eglCreateWindowSurface(egl, config, create_window(visual), NULL);
    CHECK(eglMakeCurrent(egl, surface, surface, context));
    draw_picture();
    XCloseDisplay(display);
    CHECK(!eglSwapBuffers(egl, surface) && eglGetError() == EGL_NOT_INITIALIZED);
}
