/* A spinning triangle in OpenGL 1.1 and GLX. Nothing in it knows of Tachylite.
 *
 *     cc examples/triangle.c -o triangle -lGL -lX11
 *     tachylite run -- ./triangle [FRAMES]
 */
#include <GL/glx.h>
#include <stdio.h>
#include <stdlib.h>

static void draw(float degrees) {
    glClear(GL_COLOR_BUFFER_BIT);
    glLoadIdentity();
    glRotatef(degrees, 0, 0, 1);
    glBegin(GL_TRIANGLES);
    glColor3f(1, 0, 0), glVertex2f(0, 0.8f);
    glColor3f(0, 1, 0), glVertex2f(-0.7f, -0.4f);
    glColor3f(0, 0, 1), glVertex2f(0.7f, -0.4f);
    glEnd();
}

int main(int count, char **arguments) {
    long frames = count > 1 ? atol(arguments[1]) : -1;
    Display *display = XOpenDisplay(NULL);
    int wanted[] = {GLX_RGBA, GLX_DOUBLEBUFFER, None};
    XVisualInfo *visual = display ? glXChooseVisual(display, DefaultScreen(display), wanted) : NULL;
    if (!visual) {
        fputs("no display with OpenGL\n", stderr);
        return 1;
    }

    Window root = DefaultRootWindow(display);
    XSetWindowAttributes attributes = {
        .colormap = XCreateColormap(display, root, visual->visual, AllocNone),
        .event_mask = KeyPressMask | StructureNotifyMask,
    };
    Window window = XCreateWindow(display, root, 0, 0, 400, 400, 0, visual->depth, InputOutput, visual->visual,
                                  CWColormap | CWEventMask, &attributes);
    XStoreName(display, window, "Press a key to quit");
    XMapWindow(display, window);
    glXMakeCurrent(display, window, glXCreateContext(display, visual, NULL, True));
    printf("%s\n", glGetString(GL_RENDERER));

    for (long frame = 0; frame != frames; frame++) {
        while (XPending(display)) {
            XEvent event;
            XNextEvent(display, &event);
            if (event.type == KeyPress) return 0;
            if (event.type == ConfigureNotify) glViewport(0, 0, event.xconfigure.width, event.xconfigure.height);
        }
        draw((float)(frame % 360));
        glXSwapBuffers(display, window);
    }
    return glGetError() != GL_NO_ERROR;
}
