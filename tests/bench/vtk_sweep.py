"""The work of sweep.lua in one VTK process: vtk_sweep.py MODEL FOLDER"""
import sys

import vtkmodules.vtkRenderingOpenGL2  # noqa: F401 (registers the render window)
from vtkmodules import vtkIOGeometry, vtkIOImage, vtkRenderingCore as rendering

reader = vtkIOGeometry.vtkOBJReader()
reader.SetFileName(sys.argv[1])
mapper = rendering.vtkPolyDataMapper()
mapper.SetInputConnection(reader.GetOutputPort())
actor = rendering.vtkActor()
actor.SetMapper(mapper)
surface = actor.GetProperty()
surface.SetInterpolationToPhong()
surface.SetColor(0.9, 0.5, 0.3)
surface.SetAmbient(0.1)
surface.SetDiffuse(0.7)
surface.SetSpecular(0.6)

renderer = rendering.vtkRenderer()
renderer.AddActor(actor)
renderer.SetBackground(41 / 255, 41 / 255, 41 / 255)
renderer.GetActiveCamera().SetPosition(0, 0, 6)
renderer.GetActiveCamera().SetViewAngle(30)
window = rendering.vtkRenderWindow()
window.SetOffScreenRendering(1)
window.SetMultiSamples(0)
window.SetSize(1280, 720)
window.AddRenderer(renderer)

capture = rendering.vtkWindowToImageFilter()
capture.SetInput(window)
capture.ShouldRerenderOff()
capture.ReadFrontBufferOff()
writer = vtkIOImage.vtkPNGWriter()
writer.SetInputConnection(capture.GetOutputPort())
for i in range(1, 61):
    surface.SetSpecularPower(2 * i)
    window.Render()
    capture.Modified()
    writer.SetFileName(f"{sys.argv[2]}/{i:02d}.png")
    writer.Write()
