/* A desktop GL context through EGL. */
#include <EGL/egl.h>
#include <EGL/eglext.h>

static EGLDisplay egl;
static EGLConfig config;
static EGLContext context;

static inline void start_egl(void *native_display) {
    const EGLint wanted[] = {EGL_RENDERABLE_TYPE, EGL_OPENGL_BIT, EGL_RED_SIZE, 8, EGL_NONE};
    EGLint count = 0;
    egl = eglGetDisplay(native_display);
    CHECK(eglInitialize(egl, NULL, NULL) && eglBindAPI(EGL_OPENGL_API));
    CHECK(eglChooseConfig(egl, wanted, &config, 1, &count) && count == 1);
    context = eglCreateContext(egl, config, EGL_NO_CONTEXT, NULL);
}
