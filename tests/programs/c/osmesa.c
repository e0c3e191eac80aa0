/* OSMesa's formats, row order and depth buffer. Its header has left Mesa, so the declarations are here. */
#include "check.h"

enum { OSMESA_ARGB = 2, OSMESA_RGB_565 = 5, OSMESA_ROW_LENGTH = 0x10, OSMESA_Y_UP = 0x11 };

void *OSMesaCreateContext(GLenum format, void *share);
void OSMesaDestroyContext(void *context);
GLboolean OSMesaMakeCurrent(void *context, void *buffer, GLenum type, GLsizei width, GLsizei height);
void OSMesaPixelStore(GLint name, GLint value);
GLboolean OSMesaGetDepthBuffer(void *context, GLint *width, GLint *height, GLint *bytes, unsigned **buffer);

int main(void) {
    CHECK(!OSMesaCreateContext(GL_COLOR_INDEX, NULL));
    void *context = OSMesaCreateContext(OSMESA_ARGB, NULL);
    unsigned char bytes[2][3][4] = {0};
    CHECK(!OSMesaMakeCurrent(context, bytes, GL_UNSIGNED_BYTE, 0, 2) && !OSMesaMakeCurrent(context, bytes, GL_INT, 2, 2));
    CHECK(OSMesaMakeCurrent(context, bytes, GL_UNSIGNED_BYTE, 2, 2));
    OSMesaPixelStore(OSMESA_ROW_LENGTH, 3);
    OSMesaPixelStore(OSMESA_Y_UP, 0);
    glClear(GL_DEPTH_BUFFER_BIT);
    draw_picture();
    glFinish();
    const unsigned char expected[2][3][4] = {{{255, 255, 0, 0}, {255, 0, 0, 255}}, {{255, 0, 0, 255}, {255, 0, 0, 255}}};
    CHECK(memcmp(bytes, expected, sizeof bytes) == 0);
    GLint width = 0, height = 0, size = 0;
    unsigned *depths = NULL;
    CHECK(OSMesaGetDepthBuffer(context, &width, &height, &size, &depths) && width == 2 && size == 4 && depths[3] == 0xffffff);

    float floats[4] = {0};
    CHECK(OSMesaMakeCurrent(context, floats, GL_FLOAT, 1, 1));
    fill(GREEN);
    glFlush();
    CHECK(floats[0] == 1 && floats[1] == 0 && floats[2] == 1);
    OSMesaDestroyContext(context);

    unsigned short packed = 0;
    CHECK(OSMesaMakeCurrent(OSMesaCreateContext(OSMESA_RGB_565, NULL), &packed, GL_UNSIGNED_SHORT_5_6_5, 1, 1));
    fill(RED);
    glFinish();
    CHECK(packed == 0xf800);
}
