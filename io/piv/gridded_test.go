package piv_test

import (
	"errors"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"rodas/io/piv"
)

// griddedFiles has h5py write one small record in many ways, right and wrong.
const griddedFiles = `
import os, sys, h5py, numpy as np
os.chdir(sys.argv[1])
u = np.arange(12.).reshape(2, 2, 3)
x, y, t = np.array([1., 2, 3]), np.array([5., 6]), np.array([0, .5])
base = dict(u=u, v=u + 20, x=x, y=y, t=t)
def save(name, then=lambda f: None, case=str, block=None, options={}, **changes):
    with h5py.File(name, "w", userblock_size=block) as f:
        for key, value in {**base, **changes}.items():
            if isinstance(value, np.ndarray): f.create_dataset(case(key), data=value, **options)
            elif value is not None: f[key] = value
        then(f)
save("plain")
save("upper", case=str.upper, block=512, options=dict(compression="gzip", shuffle=True))
save("types", u=u.astype(">i2"), v=(u + 20).astype("u1"), x=x.astype("f2"), y=y.astype("i8"), t=t.astype("g"))
save("meshgrid", **dict(zip("xy", np.meshgrid(x, y))), t=None, time=t[:, None])
save("falling", u=u[::-1, ::-1, ::-1], v=u[::-1, ::-1, ::-1] + 20, x=x[::-1], y=y[::-1], t=t[::-1])
save("units", lambda f: (f["x"].attrs.update(units="mm"), f["u"].attrs.update(scale_factor=.5, add_offset=1)),
     x=x * 1000, u=2 * (u - 1))
save("filled", lambda f: f["u"].attrs.update(_FillValue=1))
save("timeless", t=None)
save("no-v", v=None)
save("flat", u=u[0])
save("unequal", v=u[:1])
save("swapped", x=x[:1], y=np.arange(6.))
save("x-first", u=u.transpose(0, 2, 1), v=u.transpose(0, 2, 1) + 20)
save("long-t", t=x)
save("same-t", t=t * 0)
save("same-x", x=x * 0)
save("nan-x", x=x * np.nan)
save("infinite", u=u + np.inf)
save("empty", u=u * np.nan, v=u * np.nan)
save("text", u=u.astype("S4"))
save("pixels", lambda f: f["x"].attrs.update(units="px"))
save("link", u=h5py.ExternalLink("plain", "u"))
save("external", lambda f: f.create_dataset("u", data=u, external="raw"), u=None)
layout = h5py.VirtualLayout(u.shape, "f8")
layout[:] = h5py.VirtualSource("plain", "u", u.shape)
save("virtual", lambda f: f.create_virtual_dataset("u", layout), u=None)
save("hollow", lambda f: f.create_dataset("u", (10**6,) * 3, "f4", chunks=(1, 9, 9), compression="gzip"), u=None)
def huge(f):
    for key in "uv":
        d = f.create_dataset(key, (300, 1000, 1000), "u1", chunks=(1, 1000, 1000), compression="gzip")
        d[0] = np.random.default_rng(1).integers(0, 256, (1000, 1000))
save("huge", huge, u=None, v=None)
save("project", lambda f: f.attrs.update(format="rodas-project"))
open("cut", "wb").write(open("plain", "rb").read()[:1000])
`

func TestGriddedHDF5(t *testing.T) {
	const python = "/usr/bin/python3"
	if exec.Command(python, "-c", "import h5py").Run() != nil {
		t.Skip("skipped: /usr/bin/python3 with h5py is absent")
	}
	dir := t.TempDir()
	if out, err := exec.Command(python, "-c", griddedFiles, dir).CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	open := func(name string, interval float64) (*piv.Series, error) {
		return piv.ReadFile(t.Context(), filepath.Join(dir, name), piv.Settings{Interval: interval})
	}
	const good = "[{1 5} {2 5} {3 5} {1 6} {2 6} {3 6}] [0 0.5] " +
		"[[0 20 1 21 2 22 3 23 4 24 5 25] [6 26 7 27 8 28 9 29 10 30 11 31]]"
	for _, name := range []string{"plain", "upper", "types", "meshgrid", "falling", "units", "timeless", "x-first"} {
		if got := show(open(name, 0.5)); got != good {
			t.Errorf("%s: got %s", name, got)
		}
	}
	if got := show(open("filled", 0)); got != strings.Replace(good, "20 1 ", "20 NaN ", 1) {
		t.Errorf("with a fill value: got %s", got)
	}
	if _, err := open("timeless", 0); !errors.Is(err, piv.ErrNoInterval) {
		t.Errorf("without times: got %v", err)
	}
	for name, want := range map[string]string{
		"no-v": "no dataset v", "flat": "but v has [2 2 3]",
		"unequal": "but v has [1 2 3]", "swapped": "y has the shape [6]",
		"long-t": "t has the shape [3]", "same-t": "frames 1 and 2",
		"same-x": "only 2 distinct", "nan-x": "value 1 of x",
		"infinite": "infinite in frame 1", "empty": "every vector", "text": "neither integers", "pixels": `unit "px"`,
		"link": "is a link", "external": "another file", "virtual": "another file", "hollow": "does not hold that much",
		"huge": "at most 200000000", "project": "a RODAS project", "cut": "is truncated",
	} {
		if got := show(open(name, 0)); !strings.Contains(got, want) || !strings.Contains(got, name+": ") {
			t.Errorf("%s: got %s, want %q", name, got, want)
		}
	}
}
