/* Stands in for NVIDIA's driver: one library that is an EGL vendor, and a Vulkan driver that starts itself through the
 * system's libEGL. As either it has no device to offer. */
#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <dlfcn.h>

#include "check.h"

static int is_loaded_as_vendor;

unsigned __egl_Main(unsigned version, const void *exports, void *vendor, void *imports) {
    is_loaded_as_vendor = 1;
    return EGL_FALSE;
}

void *vk_icdGetInstanceProcAddr(void *instance, const char *name) {
    return NULL;
}

int vk_icdNegotiateLoaderICDInterfaceVersion(unsigned *version) {
    enum { INCOMPATIBLE_DRIVER = -9 };
    void *egl = dlopen("libEGL.so.1", RTLD_NOW);
    PFNEGLGETPLATFORMDISPLAYPROC get_display = dlsym(egl, "eglGetPlatformDisplay");
    PFNEGLINITIALIZEPROC initialize = dlsym(egl, "eglInitialize");
    /* This reaches Tachylite while it is starting Vulkan, and must neither hang nor succeed. */
    CHECK(!initialize(get_display(EGL_PLATFORM_SURFACELESS_MESA, NULL, NULL), NULL, NULL));
    CHECK(is_loaded_as_vendor);
    fputs("the driver has started through libEGL\n", stderr);
    return INCOMPATIBLE_DRIVER;
}
