/* EGL on Wayland. With `shown`, a small window grows to fill the screen and shows the test picture until it is ended.
 * With `hidden`, the surface has no role, so the compositor never shows it or asks for a frame. */
#include <wayland-client.h>
#include <wayland-egl.h>
#include <xdg-shell.h>

#include "check.h"

#include "egl.h"

static struct wl_display *display;
static struct wl_compositor *compositor;
static struct xdg_wm_base *shell;
static struct wl_egl_window *window;
static EGLSurface surface;
static int screen_width, screen_height;

static void on_global(void *unused, struct wl_registry *registry, uint32_t name, const char *kind, uint32_t version) {
    if (strcmp(kind, "wl_compositor") == 0) compositor = wl_registry_bind(registry, name, &wl_compositor_interface, 1);
    if (strcmp(kind, "xdg_wm_base") == 0) shell = wl_registry_bind(registry, name, &xdg_wm_base_interface, 1);
}

static void on_configure(void *unused, struct xdg_surface *role, uint32_t serial) {
    xdg_surface_ack_configure(role, serial);
}

static void on_size(void *unused, struct xdg_toplevel *top, int32_t width, int32_t height, struct wl_array *states) {
    screen_width = width, screen_height = height;
}

static void show_picture(int width, int height) {
    int attached_width = 0, attached_height = 0;
    wl_egl_window_resize(window, width, height, 0, 0);
    glViewport(0, 0, width, height);
    draw_picture();
    CHECK(read_pixel(0, height - 1) == RED && read_pixel(width - 1, 0) == BLUE);
    CHECK(eglSwapBuffers(egl, surface));
    wl_egl_window_get_attached_size(window, &attached_width, &attached_height);
    CHECK(attached_width == width && attached_height == height);
}

static void shown(struct wl_surface *plain) {
    struct xdg_surface *role = xdg_wm_base_get_xdg_surface(shell, plain);
    xdg_surface_add_listener(role, &(struct xdg_surface_listener){on_configure}, NULL);
    struct xdg_toplevel *top = xdg_surface_get_toplevel(role);
    xdg_toplevel_add_listener(top, &(struct xdg_toplevel_listener){on_size}, NULL);
    xdg_toplevel_set_fullscreen(top, NULL);
    wl_surface_commit(plain);
    while (screen_width == 0) CHECK(wl_display_dispatch(display) >= 0);
    for (int frame = 0; frame < 8; frame++) {
        eglSwapInterval(egl, frame / 4);
        show_picture(20, 30);
    }
    /* One swap must be enough. */
    show_picture(screen_width, screen_height);
    while (wl_display_dispatch(display) >= 0) continue;
}

static void hidden(void) {
    for (int size = 20; size < 100; size += 20) show_picture(size, size / 2);
    for (int frame = 0; frame < 6; frame++) CHECK(eglSwapBuffers(egl, surface));

    wl_egl_window_destroy(window);
    CHECK(!eglSwapBuffers(egl, surface) && eglGetError() == EGL_BAD_NATIVE_WINDOW);
    CHECK(eglMakeCurrent(egl, NULL, NULL, NULL) && eglTerminate(egl) && wl_display_roundtrip(display) >= 0);
    wl_display_disconnect(display);
}

int main(int count, char **arguments) {
    alarm(90);
    display = wl_display_connect(NULL);
    CHECK(count == 2 && display);
    wl_registry_add_listener(wl_display_get_registry(display), &(struct wl_registry_listener){on_global}, NULL);
    wl_display_roundtrip(display);
    struct wl_surface *plain = wl_compositor_create_surface(compositor);
    window = wl_egl_window_create(plain, 10, 10);

    start_egl(display);
    surface = eglCreateWindowSurface(egl, config, (EGLNativeWindowType)window, NULL);
    CHECK(eglMakeCurrent(egl, surface, surface, context));
    strcmp(arguments[1], "shown") == 0 ? shown(plain) : hidden();
}
