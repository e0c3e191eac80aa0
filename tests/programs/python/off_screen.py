"""Draws into an array with PyOpenGL's OSMesa platform, as pyrender and MuJoCo do."""

from OpenGL import GL, arrays, osmesa

context = osmesa.OSMesaCreateContextExt(osmesa.OSMESA_RGBA, 24, 0, 0, None)
pixels = arrays.GLubyteArray.zeros((2, 2, 4))
assert osmesa.OSMesaMakeCurrent(context, pixels, GL.GL_UNSIGNED_BYTE, 2, 2)
assert GL.glGetString(GL.GL_RENDERER).startswith(b"tachylite")
GL.glClearColor(0, 0, 1, 1)
GL.glClear(GL.GL_COLOR_BUFFER_BIT)
GL.glColor3f(1, 0, 0)
GL.glRectf(-1, 0, 0, 1)
GL.glFinish()
blue, red = bytes([0, 0, 255, 255]), bytes([255, 0, 0, 255])
assert bytes(pixels) == blue + blue + red + blue
osmesa.OSMesaDestroyContext(context)
