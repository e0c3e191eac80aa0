/* EGL on a Wayland surface that has no role, so that the compositor never shows it or asks for a frame. */
#include <wayland-client.h>
#include <wayland-egl.h>

#include "check.h"

#include "egl.h"

static void on_global(void *compositor, struct wl_registry *registry, uint32_t name, const char *kind, uint32_t version) {
    if (strcmp(kind, "wl_compositor") == 0) *(void **)compositor = wl_registry_bind(registry, name, &wl_compositor_interface, 1);
}

int main(void) {
    alarm(90);
    struct wl_display *display = wl_display_connect(NULL);
    struct wl_compositor *compositor = NULL;
    CHECK(display);
    wl_registry_add_listener(wl_display_get_registry(display), &(struct wl_registry_listener){on_global}, &compositor);
    wl_display_roundtrip(display);
    struct wl_egl_window *window = wl_egl_window_create(wl_compositor_create_surface(compositor), 10, 10);

    start_egl(display);
    EGLSurface surface = eglCreateWindowSurface(egl, config, (EGLNativeWindowType)window, NULL);
    CHECK(eglMakeCurrent(egl, surface, surface, context));
    for (int size = 20; size < 100; size += 10) {
        int width = 0, height = 0;
        wl_egl_window_resize(window, size, size / 2, 0, 0);
        glViewport(0, 0, size, size / 2);
        draw_picture();
        CHECK(read_pixel(0, size / 2 - 1) == RED && read_pixel(size - 1, 0) == BLUE);
        CHECK(eglSwapBuffers(egl, surface));
        wl_egl_window_get_attached_size(window, &width, &height);
        CHECK(width == size && height == size / 2);
    }
    for (int frame = 0; frame < 10; frame++) CHECK(eglSwapBuffers(egl, surface));

    wl_egl_window_destroy(window);
    CHECK(!eglSwapBuffers(egl, surface) && eglGetError() == EGL_BAD_NATIVE_WINDOW);
    CHECK(eglMakeCurrent(egl, NULL, NULL, NULL) && eglTerminate(egl) && wl_display_roundtrip(display) >= 0);
    wl_display_disconnect(display);
}
