package flows

import (
	"testing"

	"rodas/io/project/record"
)

func TestAMeshErrorTooSmallToResolveIsGivenAsABound(t *testing.T) {
	got := MeshErrorText(&record.MeshError{Velocity: 2.07e-3, Drag: 2e-7, Period: 1.5e-4})
	const want = "0.207 % in the velocity, under 0.01 % in the mean drag, 0.015 % in the frequency"
	if got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
