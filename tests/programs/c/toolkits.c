/* Shows the test picture through the toolkit that a macro names, and then sleeps. The few declarations that it needs
 * are here, with their constants as numbers. */
#include "x11.h"

#include "egl.h"

unsigned glewInit(void);
extern void (*__glewGenBuffers)(GLsizei, GLuint *);

static inline void check_glew_loaded_functions(void) {
    GLuint buffer = 0;
    CHECK(__glewGenBuffers);
    __glewGenBuffers(1, &buffer);
    CHECK(buffer != 0);
}

#if defined SDL
int SDL_Init(unsigned systems);
void *SDL_CreateWindow(const char *title, int x, int y, int width, int height, unsigned flags);
void *SDL_GL_CreateContext(void *window), SDL_GL_SwapWindow(void *window);
int SDL_SetHint(const char *name, const char *value);

static void show(void) {
    enum { VIDEO = 0x20, OPENGL = 2 };
    SDL_SetHint("SDL_NO_SIGNAL_HANDLERS", "1");
    CHECK(SDL_Init(VIDEO) == 0);
    void *window = SDL_CreateWindow("", 0, 0, SIZE, SIZE, OPENGL);
    CHECK(window && SDL_GL_CreateContext(window));
    draw_picture();
    SDL_GL_SwapWindow(window);
}
#elif defined GLFW
int glfwInit(void);
void *glfwCreateWindow(int width, int height, const char *title, void *monitor, void *share);
void glfwMakeContextCurrent(void *window), glfwSwapBuffers(void *window);

static void show(void) {
    CHECK(glfwInit());
    void *window = glfwCreateWindow(SIZE, SIZE, "", NULL, NULL);
    CHECK(window);
    glfwMakeContextCurrent(window);
    draw_picture();
    glfwSwapBuffers(window);
}
#elif defined GLUT
void glutInit(int *count, char **arguments), glutInitWindowSize(int width, int height);
void glutDisplayFunc(void (*draw)(void)), glutMainLoop(void);
int glutCreateWindow(const char *title);

/* GLUT's default window is single-buffered. */
static void draw(void) {
    draw_picture();
    glFlush();
}

static void show(void) {
    glutInit(&(int){1}, (char *[]){"glut", NULL});
    glutInitWindowSize(SIZE, SIZE);
    glutCreateWindow("");
    CHECK(glewInit() == 0);
    check_glew_loaded_functions();
    glutDisplayFunc(draw);
    glutMainLoop();
}
#elif defined EPOXY
int epoxy_gl_version(void);
extern void (*epoxy_glGenBuffers)(GLsizei, GLuint *);

static void show(void) {
    display = XOpenDisplay(NULL);
    start_egl(display);
    XVisualInfo visual = {.visual = DefaultVisual(display, 0), .depth = DefaultDepth(display, 0)};
    EGLSurface surface = eglCreateWindowSurface(egl, config, create_window(&visual), NULL);
    CHECK(eglMakeCurrent(egl, surface, surface, context));
    GLuint buffer = 0;
    epoxy_glGenBuffers(1, &buffer);
    CHECK(epoxy_gl_version() >= 21 && buffer != 0);
    /* GLEW loads GL's functions, and only then fails to find a GLX display. */
    glewInit();
    check_glew_loaded_functions();
    draw_picture();
    eglSwapBuffers(egl, surface);
}
#endif

int main(void) {
    show();
    pause();
}
