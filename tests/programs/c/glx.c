/* GLX cases; the argument names one. */
#define GLX_GLXEXT_PROTOTYPES
#include <GL/glx.h>

#include "x11.h"

enum { BAD_CONTEXT = 0, BAD_DRAWABLE = 2, BAD_PIXMAP = 3, BAD_CONFIG = 9, BAD_PBUFFER = 10, BAD_PROFILE = 13 };

static int last_error, first_glx_error;
static Window window;
static GLXContext context;

static int keep_error(Display *unused, XErrorEvent *event) {
    last_error = event->error_code;
    return 0;
}

static int take_error(void) {
    XSync(display, False);
    int error = last_error;
    last_error = 0;
    return error;
}

static GLXFBConfig choose(const int *wanted) {
    int count = 0;
    GLXFBConfig *configs = glXChooseFBConfig(display, 0, wanted, &count);
    CHECK(count > 0);
    GLXFBConfig best = configs[0];
    XFree(configs);
    return best;
}

static int attribute(GLXFBConfig config, int name) {
    int value = -1;
    CHECK(glXGetFBConfigAttrib(display, config, name, &value) == Success);
    return value;
}

static unsigned drawable_attribute(GLXDrawable drawable, int name) {
    unsigned value = -1;
    glXQueryDrawable(display, drawable, name, &value);
    return value;
}

static void open_window(int *wanted) {
    XVisualInfo *visual = glXChooseVisual(display, 0, wanted);
    CHECK(visual);
    window = create_window(visual);
    context = glXCreateContext(display, visual, NULL, True);
    CHECK(glXMakeCurrent(display, window, context));
    check_renderer();
}

static void open_usual_window(void) {
    open_window((int[]){GLX_RGBA, GLX_DOUBLEBUFFER, None});
}

static void configs_are_unique_and_sorted(void) {
    int count = 0;
    GLXFBConfig *configs = glXGetFBConfigs(display, 0, &count);
    for (int index = 0; index < count; index++) {
        CHECK(choose((int[]){GLX_FBCONFIG_ID, attribute(configs[index], GLX_FBCONFIG_ID), None}) == configs[index]);
    }
    GLXFBConfig plain = choose(NULL), deep = choose((int[]){GLX_DEPTH_SIZE, 1, GLX_ALPHA_SIZE, 1, None});
    CHECK(attribute(plain, GLX_DEPTH_SIZE) == 0 && attribute(plain, GLX_SAMPLES) == 0);
    CHECK(attribute(deep, GLX_DEPTH_SIZE) == 24 && attribute(deep, GLX_STENCIL_SIZE) == 0);
    CHECK(glXGetVisualFromFBConfig(display, deep)->depth == 24);
    CHECK(!glXChooseFBConfig(display, 0, (int[]){GLX_STEREO, True, None}, &count) && count == 0);

    CHECK(strstr(glXQueryExtensionsString(display, 0), "GLX_EXT_buffer_age "));
    setenv("TACHYLITE_HIDE", "GLX_EXT_buffer_age", 1);
    CHECK(!strstr(glXQueryExtensionsString(display, 0), "GLX_EXT_buffer_age"));

    int value = -1;
    XVisualInfo *single = glXChooseVisual(display, 0, (int[]){GLX_RGBA, GLX_STENCIL_SIZE, 1, None});
    CHECK(glXGetConfig(display, single, GLX_DOUBLEBUFFER, &value) == Success && value == False);
    CHECK(glXGetConfig(display, single, GLX_STENCIL_SIZE, &value) == Success && value == 8);
}

static void errors_reach_the_handler(void) {
    const struct {
        int wanted[5], error;
    } cases[] = {
        {{GLX_CONTEXT_MAJOR_VERSION_ARB, 2, GLX_CONTEXT_MINOR_VERSION_ARB, 2}, BadMatch},
        {{GLX_CONTEXT_MAJOR_VERSION_ARB, 4, GLX_CONTEXT_MINOR_VERSION_ARB, 6}, first_glx_error + BAD_CONFIG},
        {{GLX_CONTEXT_PROFILE_MASK_ARB, 3}, first_glx_error + BAD_PROFILE},
        {{GLX_RED_SIZE, 8}, BadValue},
    };
    for (size_t index = 0; index < sizeof cases / sizeof *cases; index++) {
        CHECK(!glXCreateContextAttribsARB(display, choose(NULL), NULL, True, cases[index].wanted));
        CHECK(take_error() == cases[index].error);
    }
    const int no_screen[] = {None}, with_render_type[] = {GLX_SCREEN, 0, GLX_RENDER_TYPE, GLX_RGBA_TYPE, None};
    // With no screen glvnd cannot choose a vendor, and gives an error of its own.
    int no_screen_error = getenv("__GLX_VENDOR_LIBRARY_NAME") ? first_glx_error + BAD_CONFIG : BadValue;
    CHECK(!glXCreateContextAttribsARB(display, NULL, NULL, True, no_screen) && take_error() == no_screen_error);
    CHECK(!glXCreateContextAttribsARB(display, NULL, NULL, True, with_render_type) && take_error() == BadValue);
    open_usual_window();
    CHECK(!glXMakeCurrent(display, 0x123456, context) && take_error() == first_glx_error + BAD_DRAWABLE);
    CHECK(!glXMakeCurrent(display, window, (GLXContext)&window) && take_error() == first_glx_error + BAD_CONTEXT);
    glXDestroyPbuffer(display, window);
    CHECK(take_error() == first_glx_error + BAD_PBUFFER);
    CHECK(glXGetCurrentContext() == context && glXGetCurrentDrawable() == window);
}

static void a_frame_arrives_upright_with_no_further_call(void) {
    open_usual_window();
    for (int frame = 0; frame < 6; frame++) {
        fill(GREEN);
        glXSwapBuffers(display, window);
    }
    draw_picture();
    glXSwapBuffers(display, window);
    CHECK(turns(window, 0, 0, RED) && turns(window, 0, SIZE - 1, BLUE) && turns(window, SIZE - 1, 0, BLUE));
}

static void a_resize_is_followed(void) {
    open_usual_window();
    const int sizes[][2] = {{201, 150}, {3, 7}, {320, 240}}, colors[] = {RED, GREEN, BLUE};
    for (int index = 0; index < 3; index++) {
        int width = sizes[index][0], height = sizes[index][1];
        glXSwapIntervalEXT(display, window, index - 1);
        XResizeWindow(display, window, width, height);
        glViewport(0, 0, width, height);
        fill(colors[index]);
        CHECK(read_pixel(width - 1, height - 1) == colors[index]);
        glXSwapBuffers(display, window);
        CHECK(turns(window, width - 1, height - 1, colors[index]) && turns(window, 0, 0, colors[index]));
        CHECK(drawable_attribute(window, GLX_WIDTH) == width && drawable_attribute(window, GLX_BACK_BUFFER_AGE_EXT) == 0);
        for (int frame = 0; frame < 2; frame++) glXSwapBuffers(display, window);
        CHECK(drawable_attribute(window, GLX_BACK_BUFFER_AGE_EXT) == 1);
        CHECK(drawable_attribute(window, GLX_SWAP_INTERVAL_EXT) == abs(index - 1));
    }
}

static void the_front_buffer_is_drawn_and_read(void) {
    open_usual_window();
    draw_picture();
    glXSwapBuffers(display, window);
    fill(GREEN);
    glReadBuffer(GL_FRONT);
    CHECK(read_pixel(0, SIZE - 1) == RED && read_pixel(0, 0) == BLUE);
    glDrawBuffer(GL_FRONT);
    fill(GREEN);
    glFinish();
    CHECK(server_pixel(window, 0, 0) == GREEN);

    open_window((int[]){GLX_RGBA, None});
    draw_picture();
    glFlush();
    CHECK(turns(window, 0, 0, RED));
}

static void pixmaps_mix_x_and_gl(void) {
    GLXFBConfig config = choose((int[]){GLX_DRAWABLE_TYPE, GLX_PIXMAP_BIT, GLX_DOUBLEBUFFER, False, None});
    Pixmap pixmap = create_pixmap();
    GLXPixmap drawable = glXCreatePixmap(display, config, pixmap, NULL);
    CHECK(glXMakeCurrent(display, drawable, glXCreateNewContext(display, config, GLX_RGBA_TYPE, NULL, True)));
    draw_picture();
    glXWaitGL();
    CHECK(server_pixel(pixmap, 0, 0) == RED && server_pixel(pixmap, 0, SIZE - 1) == BLUE);

    GC pen = XCreateGC(display, pixmap, GCForeground, &(XGCValues){.foreground = DefaultVisual(display, 0)->green_mask});
    XFillRectangle(display, pixmap, pen, 0, 0, 1, 1);
    glXWaitX();
    CHECK(read_pixel(0, SIZE - 1) == GREEN && read_pixel(1, SIZE - 1) == RED);
}

static void pixmaps_become_textures(void) {
    GLXFBConfig config = choose((int[]){GLX_DRAWABLE_TYPE, GLX_PIXMAP_BIT, GLX_BIND_TO_TEXTURE_RGB_EXT, True, None});
    Pixmap pixmap = create_pixmap();
    GC pen = XCreateGC(display, pixmap, 0, NULL);
    open_usual_window();
    CHECK(attribute(config, GLX_Y_INVERTED_EXT) == True);
    const int targets[][3] = {{GLX_TEXTURE_2D_EXT, GL_TEXTURE_2D, 1}, {GLX_TEXTURE_RECTANGLE_EXT, GL_TEXTURE_RECTANGLE, SIZE}};
    for (int index = 0; index < 2; index++) {
        int target = targets[index][1], extent = targets[index][2], top = index ? GREEN : RED, width = -1;
        int wanted[] = {GLX_TEXTURE_FORMAT_EXT, GLX_TEXTURE_FORMAT_RGB_EXT, GLX_TEXTURE_TARGET_EXT, targets[index][0], None};
        GLXPixmap drawable = glXCreatePixmap(display, config, pixmap, wanted);
        CHECK(drawable_attribute(drawable, GLX_TEXTURE_TARGET_EXT) == targets[index][0]);
        glEnable(target);
        glTexParameteri(target, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
        glXBindTexImageEXT(display, drawable, GLX_FRONT_EXT, NULL);
        XSetForeground(display, pen, BLUE);
        XFillRectangle(display, pixmap, pen, 0, 0, SIZE, SIZE);
        XSetForeground(display, pen, top);
        XFillRectangle(display, pixmap, pen, 0, 0, SIZE, SIZE / 2);
        glXBindTexImageEXT(display, drawable, GLX_FRONT_EXT, NULL);
        glTexCoord2f(0.5 * extent, 0.25 * extent), glRectf(-1, -1, 0, 1);
        glTexCoord2f(0.5 * extent, 0.75 * extent), glRectf(0, -1, 1, 1);
        glXReleaseTexImageEXT(display, drawable, GLX_FRONT_EXT);
        glGetTexLevelParameteriv(target, 0, GL_TEXTURE_WIDTH, &width);
        CHECK(read_pixel(0, 0) == top && read_pixel(SIZE - 1, 0) == BLUE && width == 0 && take_error() == 0);
        glXBindTexImageEXT(display, drawable, GLX_AUX0_EXT, NULL);
        CHECK(take_error() == BadValue);
    }
    glXBindTexImageEXT(display, glXCreatePixmap(display, config, pixmap, NULL), GLX_FRONT_EXT, NULL);
    CHECK(take_error() == BadMatch);
    glXBindTexImageEXT(display, window, GLX_FRONT_EXT, NULL);
    CHECK(take_error() == first_glx_error + BAD_PIXMAP);
}

static void pbuffers_and_shared_contexts(void) {
    GLXFBConfig config = choose((int[]){GLX_DRAWABLE_TYPE, GLX_PBUFFER_BIT, GLX_RED_SIZE, 8, None});
    GLXPbuffer first = glXCreatePbuffer(display, config, (int[]){GLX_PBUFFER_WIDTH, 8, GLX_PBUFFER_HEIGHT, 4, None});
    GLXPbuffer second = glXCreateGLXPbufferSGIX(display, config, 8, 4, NULL);
    CHECK(drawable_attribute(second, GLX_WIDTH) == 8 && drawable_attribute(first, GLX_HEIGHT) == 4);
    context = glXCreateNewContext(display, config, GLX_RGBA_TYPE, NULL, True);
    GLXContext sharing = glXCreateContextWithConfigSGIX(display, config, GLX_RGBA_TYPE, context, True);

    CHECK(glXMakeCurrent(display, first, context));
    fill(GREEN);
    glNewList(1, GL_COMPILE);
    fill(RED);
    glEndList();
    glXDestroyContext(display, context);
    CHECK(glXMakeCurrentReadSGI(display, second, first, sharing));
    glCallList(1);
    CHECK(read_pixel(7, 3) == GREEN && glXGetCurrentReadDrawable() == first);
    CHECK(glXMakeCurrent(display, second, sharing) && read_pixel(7, 3) == RED);
}

static void fonts_become_lists(void) {
    const char text[] = "Tachy g!";
    XFontStruct *font = XLoadQueryFont(display, "fixed");
    Pixmap expected = create_pixmap();
    GC pen = XCreateGC(display, expected, GCFont, &(XGCValues){.font = font->fid});
    XFillRectangle(display, expected, pen, 0, 0, SIZE, SIZE);
    XSetForeground(display, pen, WhitePixel(display, 0));
    XDrawString(display, expected, pen, 0, SIZE / 2, text, strlen(text));

    open_usual_window();
    glPixelStorei(GL_UNPACK_ROW_LENGTH, 77);
    glXUseXFont(font->fid, ' ', 96, 1000 + ' ');
    int row_length = 0;
    glGetIntegerv(GL_UNPACK_ROW_LENGTH, &row_length);
    CHECK(row_length == 77);
    fill(0);
    glRasterPos2f(-1, 0);
    glListBase(1000);
    glCallLists(strlen(text), GL_UNSIGNED_BYTE, text);
    static unsigned pixels[SIZE][SIZE];
    glReadPixels(0, 0, SIZE, SIZE, GL_BGRA, GL_UNSIGNED_BYTE, pixels);
    XImage *image = XGetImage(display, expected, 0, 0, SIZE, SIZE, AllPlanes, ZPixmap);
    int lit = 0;
    for (int y = 0; y < SIZE; y++) {
        for (int x = 0; x < SIZE; x++) {
            CHECK((pixels[SIZE - 1 - y][x] & 0xffffff) == XGetPixel(image, x, y));
            lit += XGetPixel(image, x, y) != 0;
        }
    }
    CHECK(lit > 50);
    glXUseXFont(window, 0, 1, 1);
    CHECK(take_error() == BadFont);
}

static void a_destroyed_window_does_no_harm(void) {
    open_usual_window();
    Window gone = window;
    for (int frame = 0; frame < 6; frame++) {
        if (frame == 2) XDestroyWindow(display, gone);
        fill(RED);
        glXSwapBuffers(display, gone);
    }
    take_error();
    a_frame_arrives_upright_with_no_further_call();
}

static void displays_are_closed_and_reopened(void) {
    for (int round = 0; round < 4; round++) {
        a_frame_arrives_upright_with_no_further_call();
        /* Careless programs close a display whose context is still current. */
        if (round % 2) glXMakeCurrent(display, None, NULL);
        XCloseDisplay(display);
        display = XOpenDisplay(NULL);
    }
}

static void state_is_copied_between_contexts(void) {
    open_usual_window();
    GLXContext copy = glXCreateNewContext(display, choose(NULL), GLX_RGBA_TYPE, NULL, True);
    glDepthFunc(GL_GEQUAL);
    glEnable(GL_FOG);
    glXCopyContext(display, context, copy, GL_DEPTH_BUFFER_BIT);
    glXCopyContext(display, copy, context, GL_DEPTH_BUFFER_BIT);
    CHECK(take_error() == BadAccess && glXMakeCurrent(display, window, copy));
    int function = 0;
    glGetIntegerv(GL_DEPTH_FUNC, &function);
    CHECK(function == GL_GEQUAL && !glIsEnabled(GL_FOG));
}

static void multisampled_and_srgb_windows_show_their_colours(void) {
    const int extras[][2] = {{GLX_SAMPLES, 4}, {GLX_FRAMEBUFFER_SRGB_CAPABLE_ARB, True}};
    for (int index = 0; index < 2; index++) {
        open_window((int[]){GLX_RGBA, GLX_DOUBLEBUFFER, extras[index][0], extras[index][1], None});
        fill(0x4080c0);
        glRectf(-1, 0, 0, 1);
        glXSwapBuffers(display, window);
        CHECK(turns(window, 0, 0, 0xffffff) && turns(window, 0, SIZE - 1, 0x4080c0));
    }
}

int main(int count, char **arguments) {
    const struct test_case cases[] = {
        CASE(configs_are_unique_and_sorted),
        CASE(errors_reach_the_handler),
        CASE(a_frame_arrives_upright_with_no_further_call),
        CASE(a_resize_is_followed),
        CASE(the_front_buffer_is_drawn_and_read),
        CASE(pixmaps_mix_x_and_gl),
        CASE(pixmaps_become_textures),
        CASE(pbuffers_and_shared_contexts),
        CASE(fonts_become_lists),
        CASE(a_destroyed_window_does_no_harm),
        CASE(displays_are_closed_and_reopened),
        CASE(state_is_copied_between_contexts),
        CASE(multisampled_and_srgb_windows_show_their_colours),
        {0},
    };
    display = XOpenDisplay(NULL);
    CHECK(count == 2 && display && glXQueryExtension(display, &first_glx_error, NULL));
    XSetErrorHandler(keep_error);
    run_case(cases, arguments[1]);
    CHECK(take_error() == 0 && glGetError() == GL_NO_ERROR);
}
