/* The library inside a process that exits, forks, unloads it or is privileged. It is opened, not linked. */
#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <dlfcn.h>
#include <pthread.h>
#include <semaphore.h>
#include <sys/auxv.h>
#include <sys/wait.h>

#define GL_GLEXT_PROTOTYPES
#include "check.h"

#define CALL(function, ...) ((__typeof__(function) *)dlsym(library, #function))(__VA_ARGS__)

static const char *path;
static void *library;
static sem_t drawing;

static void start(void) {
    library = dlopen(path, RTLD_NOW);
    CHECK(library);
    EGLDisplay display = CALL(eglGetPlatformDisplay, EGL_PLATFORM_SURFACELESS_MESA, NULL, NULL);
    EGLConfig config;
    EGLint count = 0, wanted[] = {EGL_SURFACE_TYPE, EGL_PBUFFER_BIT, EGL_RENDERABLE_TYPE, EGL_OPENGL_BIT, EGL_RED_SIZE, 8, EGL_NONE};
    CHECK(CALL(eglInitialize, display, NULL, NULL) && CALL(eglBindAPI, EGL_OPENGL_API));
    CHECK(CALL(eglChooseConfig, display, wanted, &config, 1, &count) && count == 1);
    EGLSurface surface = CALL(eglCreatePbufferSurface, display, config, (EGLint[]){EGL_WIDTH, 64, EGL_HEIGHT, 64, EGL_NONE});
    CHECK(CALL(eglMakeCurrent, display, surface, surface, CALL(eglCreateContext, display, config, NULL, NULL)));
}

static void draw(int color) {
    CALL(glColor3ub, color >> 16, color >> 8, color);
    CALL(glRectf, -1, -1, 1, 1);
}

static int shown(void) {
    unsigned char pixel[4] = {0};
    CALL(glReadPixels, 1, 1, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, pixel);
    return pixel[0] << 16 | pixel[1] << 8 | pixel[2];
}

/* Each turn needs a new program, so that the driver's compiler is at work too. */
static void *draw_for_ever(void *unused) {
    start();
    CALL(glEnable, GL_LIGHTING);
    for (unsigned turn = 0;; turn++) {
        for (int light = 0; light < 8; light++) turn >> light & 1 ? CALL(glEnable, GL_LIGHT0 + light) : CALL(glDisable, GL_LIGHT0 + light);
        draw(RED);
        CALL(glFlush);
        if (turn == 1) sem_post(&drawing);
    }
    return unused;
}

static void start_threads(void) {
    pthread_t thread;
    CHECK(sem_init(&drawing, 0, 0) == 0);
    for (int index = 0; index < 3; index++) CHECK(pthread_create(&thread, NULL, draw_for_ever, NULL) == 0);
    for (int index = 0; index < 3; index++) sem_wait(&drawing);
}

static void exit_with_threads_drawing(void) {
    start();
    start_threads();
    draw(GREEN);
    CALL(glFlush);
}

static void exit_from_a_thread_without_gl(void) {
    start_threads();
}

/* A failure must not call exit again. */
static void use_gl_at_exit(void) {
    GLuint texture = 0;
    CALL(glGenTextures, 1, &texture);
    CALL(glDeleteTextures, 1, &texture);
    draw(BLUE);
    CALL(glFinish);
    int color = shown();
    GLenum error = CALL(glGetError);
    EGLDisplay display = CALL(eglGetCurrentDisplay);
    int is_released = CALL(eglMakeCurrent, display, NULL, NULL, NULL) && CALL(eglTerminate, display);
    if (!is_released || (color != BLUE && error != GL_CONTEXT_LOST)) _exit(3);
}

/* Handlers run last first, so this one runs after those of the driver. */
static void gl_from_an_early_atexit(void) {
    atexit(use_gl_at_exit);
    start();
    draw(GREEN);
    CHECK(shown() == GREEN);
}

static void terminate(void) {
    EGLDisplay display = CALL(eglGetCurrentDisplay);
    if (!CALL(eglMakeCurrent, display, NULL, NULL, NULL) || !CALL(eglTerminate, display)) _exit(3);
}

static void terminate_from_an_early_atexit(void) {
    atexit(terminate);
    start();
    draw(GREEN);
    CHECK(shown() == GREEN);
}

unsigned long long tachylitePlanFaults(const char *plan);

static void terminate_without_faults(void) {
    CALL(tachylitePlanFaults, "none");
    terminate();
}

/* The faults keep the work from finishing before the driver's handlers run, as a GPU's lateness would. */
static void terminate_with_work_unfinished(void) {
    atexit(terminate_without_faults);
    start();
    draw(GREEN);
    CHECK(shown() == GREEN);
    draw(RED);
    CALL(tachylitePlanFaults, "memory:0-");
    CALL(glFlush);
}

static pthread_t latecomer;
static sem_t exiting;

static void (*late_work)(void);

static void *work_when_told(void *unused) {
    start();
    draw(RED);
    CHECK(shown() == RED);
    sem_post(&drawing);
    sem_wait(&exiting);
    late_work();
    return unused;
}

/* Returns once the thread has drawn. It does `work` when `join_latecomer` is called. */
static void start_latecomer(void (*work)(void)) {
    late_work = work;
    CHECK(sem_init(&drawing, 0, 0) == 0 && sem_init(&exiting, 0, 0) == 0);
    CHECK(pthread_create(&latecomer, NULL, work_when_told, NULL) == 0);
    sem_wait(&drawing);
}

static void join_latecomer(void) {
    sem_post(&exiting);
    pthread_join(latecomer, NULL);
}

/* The library's own workers can be this late too, with the last hold on a program. */
static void another_thread_frees_during_exit(void) {
    atexit(join_latecomer);
    start_latecomer(terminate);
}

static void expect_to_be_shut_out(void) {
    draw(GREEN);
    if (shown() == GREEN) _exit(3);
}

static void *draw_once(void *unused) {
    start();
    draw(GREEN);
    CHECK(shown() == GREEN);
    return unused;
}

/* The handler stands for a destructor that a driver registers after the first draw. */
static void exit_is_noticed_before_newer_handlers(void) {
    pthread_t thread;
    start_latecomer(expect_to_be_shut_out);
    atexit(join_latecomer);
    CHECK(pthread_create(&thread, NULL, draw_once, NULL) == 0 && pthread_join(thread, NULL) == 0);
}

static void gl_from_a_late_atexit(void) {
    start();
    draw(GREEN);
    CHECK(shown() == GREEN);
    atexit(use_gl_at_exit);
}

static void *unload_while_current(void *unused) {
    start();
    draw(GREEN);
    CHECK(shown() == GREEN);
    draw(RED);
    CALL(glFlush);
    CHECK(dlclose(library) == 0);
    return unused;
}

static void dlclose_and_open_again(void) {
    pthread_t thread;
    CHECK(pthread_create(&thread, NULL, unload_while_current, NULL) == 0 && pthread_join(thread, NULL) == 0);
    unload_while_current(NULL);
    unload_while_current(NULL);
}

static void fork_then_exit_or_exec(void) {
    start();
    for (int way = 0; way < 3; way++) {
        draw(GREEN);
        CALL(glFlush);
        draw(BLUE);
        pid_t child = fork();
        if (child == 0) {
            alarm(60);
            if (way == 1) execlp("true", "true", NULL);
            if (way == 2) {
                CALL(glFinish);
                CHECK(CALL(glGetError) == GL_CONTEXT_LOST);
                CALL(eglMakeCurrent, CALL(eglGetCurrentDisplay), NULL, NULL, NULL);
            }
            exit(0);
        }
        int status = -1;
        CHECK(waitpid(child, &status, 0) == child && status == 0 && shown() == BLUE);
    }
}

/* Links a program, which the library dumps and caches if it trusts its variables. Prints whether it is privileged. */
static void link_a_program(void) {
    start();
    const char *source = "void main() { gl_FragColor = vec4(0.0, 1.0, 0.0, 1.0); }";
    CALL(glUseProgram, CALL(glCreateShaderProgramv, GL_FRAGMENT_SHADER, 1, &source));
    draw(RED);
    CHECK(shown() == GREEN);
    printf("%lu", getauxval(AT_SECURE));
}

int main(int count, char **arguments) {
    const struct test_case cases[] = {
        CASE(exit_with_threads_drawing), CASE(exit_from_a_thread_without_gl),
        CASE(gl_from_an_early_atexit), CASE(gl_from_a_late_atexit),
        CASE(terminate_from_an_early_atexit), CASE(terminate_with_work_unfinished),
        CASE(another_thread_frees_during_exit), CASE(dlclose_and_open_again),
        CASE(fork_then_exit_or_exec), CASE(link_a_program),
        CASE(exit_is_noticed_before_newer_handlers),
        {0},
    };
    CHECK(count == 3);
    path = arguments[1];
    /* A hang ends as a failure. */
    alarm(240);
    run_case(cases, arguments[2]);
}
