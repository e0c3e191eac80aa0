/* Opens the EGL and GL libraries that its arguments name, makes one GL error, and prints the renderer and the files
 * that are mapped. */
#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <dlfcn.h>

#include "check.h"

#define CALL(library, name) ((__typeof__(&name))dlsym(library, #name))

int main(int count, char **arguments) {
    CHECK(count == 3);
    dlclose(dlopen(arguments[2], RTLD_NOW));
    void *egl = dlopen(arguments[1], RTLD_NOW), *gl = dlopen(arguments[2], RTLD_NOW);
    CHECK(egl && gl);
    EGLDisplay display = CALL(egl, eglGetPlatformDisplay)(EGL_PLATFORM_SURFACELESS_MESA, NULL, NULL);
    /* Programs try more than once. */
    CALL(egl, eglInitialize)(display, NULL, NULL);
    CHECK(CALL(egl, eglInitialize)(display, NULL, NULL));
    EGLContext context = CALL(egl, eglCreateContext)(display, NULL, NULL, (EGLint[]){EGL_CONTEXT_MAJOR_VERSION, 2, EGL_NONE});
    CHECK(CALL(egl, eglMakeCurrent)(display, NULL, NULL, context));
    CALL(gl, glViewport)(0, 0, -1, 1);
    CHECK(CALL(gl, glGetError)() == GL_INVALID_VALUE);

    puts((const char *)CALL(gl, glGetString)(GL_RENDERER));
    FILE *maps = fopen("/proc/self/maps", "r");
    for (int letter; (letter = getc(maps)) != EOF;) putchar(letter);
}
