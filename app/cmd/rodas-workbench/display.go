package main

import (
	"errors"
	"fmt"
	"image"
	"io"
	"log"
	"os"

	"github.com/go-gl/glfw/v3.3/glfw"
)

// checkDisplay opens a hidden window, since Fyne panics where it cannot have one. It returns the screen's size.
func checkDisplay() (screen image.Point, err error) {
	name := os.Getenv("DISPLAY")
	unreachable := fmt.Errorf("DISPLAY is %q, and no X server there lets us in", name)
	if name == "" {
		unreachable = errors.New("DISPLAY is not set")
	}
	log.SetOutput(io.Discard) // GLFW logs that it could not start, and panics at the next call
	defer func() {
		log.SetOutput(os.Stderr)
		if recover() != nil {
			err = unreachable
		}
	}()
	if glfw.Init() != nil {
		return screen, unreachable
	}
	glfw.WindowHint(glfw.Visible, glfw.False)
	glfw.WindowHint(glfw.ContextVersionMajor, 2)
	defer glfw.Terminate()
	if _, err := glfw.CreateWindow(16, 16, "", nil, nil); err != nil {
		return screen, fmt.Errorf("the one at %q has no OpenGL 2 (%w)", name, err)
	}
	if monitor := glfw.GetPrimaryMonitor(); monitor != nil && monitor.GetVideoMode() != nil {
		screen = image.Pt(monitor.GetVideoMode().Width, monitor.GetVideoMode().Height)
	}
	return screen, nil
}
