"""Draws the test picture off screen with moderngl, through the back end that the argument names: egl or x11."""

import struct
import sys

import moderngl

options = {"backend": "egl"} if sys.argv[1] == "egl" else {}
context = moderngl.create_context(standalone=True, require=330, **options)
assert context.info["GL_RENDERER"].startswith("tachylite")
program = context.program(
    vertex_shader="#version 330\nin vec2 corner; void main() { gl_Position = vec4(corner, 0, 1); }",
    fragment_shader="#version 330\nuniform vec4 tint; out vec4 color; void main() { color = tint; }",
)
program["tint"] = (1, 0, 0, 1)
corners = context.buffer(struct.pack("8f", -1, 0, 0, 0, -1, 1, 0, 1))
target = context.simple_framebuffer((2, 2))
target.use()
target.clear(0, 0, 1, 1)
context.vertex_array(program, corners, "corner").render(moderngl.TRIANGLE_STRIP)
blue, red = bytes([0, 0, 255]), bytes([255, 0, 0])
assert target.read() == blue + blue + red + blue
assert context.error == "GL_NO_ERROR"
context.release()
