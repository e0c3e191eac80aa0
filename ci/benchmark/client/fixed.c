// The scenes that draw with fixed function.

#include <stddef.h>

#include "client.h"

static GLuint list;

static void quad(float x, float y, int i) {
    glBegin(GL_QUADS);
    glColor3f(shade(i), 1, 0.5f);
    glVertex2f(x, y);
    glVertex2f(x + CELL / 2, y);
    glVertex2f(x + CELL / 2, y + CELL / 2);
    glVertex2f(x, y + CELL / 2);
    glEnd();
}

static void set_up_list(void) {
    glNewList(list = glGenLists(1), GL_COMPILE);
    for (int i = 0; i < 16; i++) quad(0, 0, i);
    glEndList();
}

static void set_up_nothing(void) {}

static void begin_end(int i) { quad(cell_x(i), cell_y(i), i); }

static void matrix(int i) {
    glPushMatrix();
    glTranslatef(cell_x(i), cell_y(i), 0);
    quad(0, 0, i);
    glPopMatrix();
}

static void display_list(int i) {
    glPushMatrix();
    glTranslatef(cell_x(i), cell_y(i), 0);
    glCallList(list);
    glPopMatrix();
}

static void bitmap(int i) {
    GLubyte rows[8][4] = {{0}};
    for (int row = 0; row < 8; row++) rows[row][0] = i % 64 * 37 + row;
    if (i % CELLS == 0) glRasterPos2f(-1, cell_y(i));
    glBitmap(8, 8, 0, 0, SIZE / CELLS, 0, &rows[0][0]);
}

static void set_up_texture(void) {
    const GLubyte texel[] = {255, 160, 64, 200};
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, 1, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, texel);
}

// Takes the next of the choices that a number stands for.
static int choose(unsigned *choices, int count) {
    int chosen = *choices % count;
    *choices /= count;
    return chosen;
}

static void switch_by(unsigned *choices, GLenum capability) { (choose(choices, 2) ? glEnable : glDisable)(capability); }

// The multiplier is prime, so no two operations have the same choices.
static void fixed_state(int i) {
    unsigned choices = i * 7919;
    switch_by(&choices, GL_LIGHTING);
    switch_by(&choices, GL_TEXTURE_2D);
    switch_by(&choices, GL_FOG);
    switch_by(&choices, GL_ALPHA_TEST);
    switch_by(&choices, GL_COLOR_MATERIAL);
    switch_by(&choices, GL_NORMALIZE);
    for (int light = 0; light < 3; light++) switch_by(&choices, GL_LIGHT0 + light);
    glFogi(GL_FOG_MODE, (GLenum[]){GL_LINEAR, GL_EXP, GL_EXP2}[choose(&choices, 3)]);
    glTexEnvi(GL_TEXTURE_ENV, GL_TEXTURE_ENV_MODE, (GLenum[]){GL_MODULATE, GL_REPLACE, GL_DECAL, GL_ADD}[choose(&choices, 4)]);
    glAlphaFunc((GLenum[]){GL_GREATER, GL_GEQUAL, GL_NOTEQUAL}[choose(&choices, 3)], 0.25f);
    begin_end(i);
}

// A list with a change of matrix after each quad, compiled and called in every frame.
static void add_to_list(int i) {
    if (i == 0) glNewList(list, GL_COMPILE);
    matrix(i);
}

static void call_new_list(int operations) {
    glEndList();
    glCallList(list);
}

const struct scene SCENES[] = {
    {"first-pixel", START, 1, set_up_nothing, begin_end},
    {"begin-end", STEADY, 4096, set_up_nothing, begin_end},
    {"matrix", STEADY, 2048, set_up_nothing, matrix},
    {"display-list", STEADY, 1024, set_up_list, display_list},
    {"bitmap", STEADY, 1024, set_up_nothing, bitmap},
    {"fixed-states", ONCE, 24, set_up_texture, fixed_state},
    {"long-list", SCALING, 5000, set_up_list, add_to_list, call_new_list},
    {NULL},
};
