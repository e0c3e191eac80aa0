"""Renders a lit sphere off screen with VTK, in the kind of window that VTK_DEFAULT_OPENGL_WINDOW names."""

import os

import vtkmodules.vtkRenderingOpenGL2  # noqa: F401 (importing it registers the windows)
from vtkmodules.vtkFiltersSources import vtkSphereSource
from vtkmodules.vtkRenderingCore import vtkActor, vtkPolyDataMapper, vtkRenderer, vtkRenderWindow
from vtkmodules.vtkRenderingCore import vtkWindowToImageFilter as Screenshot

sphere = vtkSphereSource(center=(-1, 1, 0), radius=0.9, theta_resolution=32, phi_resolution=32)
actor = vtkActor(mapper=vtkPolyDataMapper(input_connection=sphere.GetOutputPort()))
actor.GetProperty().SetColor(1, 0, 0)
renderer = vtkRenderer(background=(0, 0, 1))
renderer.AddActor(actor)
camera = renderer.GetActiveCamera()
camera.ParallelProjectionOn()
camera.SetParallelScale(2)
camera.SetPosition(0, 0, 10)
window = vtkRenderWindow(size=(100, 100), off_screen_rendering=True)
assert window.GetClassName() == os.environ["VTK_DEFAULT_OPENGL_WINDOW"]
window.AddRenderer(renderer)
window.Render()
assert "tachylite (" in window.ReportCapabilities()

screenshot = Screenshot(input=window)
screenshot.Update()


def pixel(x: int, y: int) -> list[float]:
    return [screenshot.GetOutput().GetScalarComponentAsFloat(x, y, 0, channel) for channel in range(3)]


middle, rim = pixel(25, 75), pixel(43, 75)
assert middle[0] > 245 and 100 < rim[0] < 200 and middle[1:] == rim[1:] == [0, 0], (middle, rim)
assert pixel(75, 75) == pixel(25, 25) == [0, 0, 255]
