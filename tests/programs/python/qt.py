"""Shows the test picture in a Qt widget, drawn with PyOpenGL."""

from OpenGL import GL
from PyQt5.QtWidgets import QApplication, QOpenGLWidget


class Picture(QOpenGLWidget):  # type: ignore[misc]
    def paintGL(self) -> None:
        assert GL.glGetString(GL.GL_RENDERER).startswith(b"tachylite")
        GL.glClearColor(0, 0, 1, 1)
        GL.glClear(GL.GL_COLOR_BUFFER_BIT)
        GL.glColor3f(1, 0, 0)
        GL.glRectf(-1, 0, 0, 1)


application = QApplication([])
picture = Picture()
picture.setGeometry(0, 0, 100, 100)
picture.show()
application.exec()
