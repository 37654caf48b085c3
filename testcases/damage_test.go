package testcases_test

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"
)

// capped runs rodas in 3 GB of address space and 20 s of processor time. Anything but
// success or a failure in plain words fails the test.
func capped(t *testing.T, args ...string) (stdout, stderr string, ok bool) {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	const limited = `ulimit -v 3000000 && ulimit -t 20 && exec "$0" "$@"`
	cmd := exec.CommandContext(ctx, "sh", append([]string{"-c", limited, program()}, args...)...)
	cmd.Env = append(os.Environ(), "OPENBLAS_NUM_THREADS=1", "GOMAXPROCS=2")
	var out, messages bytes.Buffer
	cmd.Stdout, cmd.Stderr = &out, &messages
	err := cmd.Run()
	if err != nil && (cmd.ProcessState.ExitCode() != 1 || !strings.Contains(messages.String(), "rodas: ")) {
		t.Fatalf("rodas %s: %v\n%.2000s", strings.Join(args, " "), err, &messages)
	}
	return out.String(), messages.String(), err == nil
}

func expectRefusal(t *testing.T, words string, args ...string) {
	t.Helper()
	if stdout, stderr, ok := capped(t, args...); ok || !strings.Contains(stdout+stderr, words) {
		t.Errorf("rodas %s: want a failure with %q; got\n%s%s", args[0], words, stdout, stderr)
	}
}

// expectFaults runs check, which must blame just these items, and returns what it says of them.
func expectFaults(t *testing.T, path string, items ...string) (messages string) {
	t.Helper()
	stdout, _, ok := capped(t, "check", path, "--json")
	var c checked
	must(t, json.Unmarshal([]byte(stdout), &c))
	var blamed []string
	for _, f := range c.Faults {
		blamed, messages = append(blamed, f.Item), messages+f.Message+"\n"
	}
	if !slices.Equal(slices.Compact(blamed), items) || ok != (items == nil) || c.OK != ok {
		t.Errorf("want faults in %q; got %s", items, stdout)
	}
	return messages
}

// tamper runs Python on a project, which is f. put replaces a dataset, and spoil changes the
// file's bytes once it is closed.
func tamper(t *testing.T, path, script string) {
	t.Helper()
	output(t, pythonCommand(`import h5py, numpy as np, os, sys, zlib
path = sys.argv[1]
folder = os.path.dirname(path)
f, later = h5py.File(path, "r+"), []
def put(name, data=None, **options):
    del f[name]
    return f.create_dataset(name, data=data, **options)
def poke(name, index, value):
    data = f[name][:]
    data[index] = value
    put(name, data)
def header(name): return h5py.h5o.get_info(f[name].id).addr
def chunk(name): return f[name].id.get_chunk_info(0)
def spoil(at, new): later.append((at, new))
`+script+`
f.close()
data = bytearray(open(path, "rb").read())
for where, new in later:
    first = where(data) if callable(where) else where
    data[first:first+len(new)] = new
open(path, "wb").write(data)`, path))
}

// mutate damages a copy of a file: a tenth are cut short, six tenths have bits flipped
// outside the chunks of data, and the rest inside them.
func mutate(seed int, original []byte, metadata, data []int) (mutant []byte, inData bool) {
	r := rand.New(rand.NewPCG(7, uint64(seed)))
	mutant = slices.Clone(original)
	share := r.IntN(10)
	if share == 0 {
		return mutant[:r.IntN(len(mutant))], true
	}
	places, inData := metadata, share > 6
	if inData {
		places = data
	} else if share == 1 {
		places = metadata[:2000] // the superblock, the root and the first items
	}
	for range 1 + r.IntN(3) {
		mutant[places[r.IntN(len(places))]] ^= 1 << r.IntN(8)
	}
	return mutant, inData
}

// readings runs a command and returns all that it gives: its output, and the files that it exports.
func readings(t *testing.T, path string, command []string) (all string, ok bool) {
	args, folder := slices.Insert(slices.Clone(command), 1, path), filepath.Join(filepath.Dir(path), "out")
	if command[0] != "export" {
		all, _, ok = capped(t, args...)
		return strings.ReplaceAll(all, path, ""), ok
	}
	_, _, ok = capped(t, append(args, "--out", folder)...)
	files, err := filepath.Glob(filepath.Join(folder, "*"))
	must(t, err)
	for _, file := range files {
		data, err := os.ReadFile(file)
		must(t, err)
		all += string(data)
	}
	must(t, os.RemoveAll(folder))
	return all, ok
}

func TestFiftyDamagedProjects(t *testing.T) {
	t.Parallel()
	damageProjects(t, 0, 50)
}

func TestValidationOfMoreDamagedProjects(t *testing.T) {
	validating(t)
	damageProjects(t, 50, 450)
}

// damageProjects damages a project in so many ways, and holds that no command gives a wrong value.
func damageProjects(t *testing.T, firstSeed, count int) {
	path := versionOne(t)
	original, err := os.ReadFile(path)
	must(t, err)
	var chunks [][2]int
	must(t, json.Unmarshal(output(t, pythonCommand(`import h5py, sys
chunks = []
def visit(_, o):
    if isinstance(o, h5py.Dataset) and o.chunks:
        chunks.extend([c.byte_offset, c.size] for c in map(o.id.get_chunk_info, range(o.id.get_num_chunks())))
h5py.File(sys.argv[1]).visititems(visit)
print(chunks)`, path)), &chunks))
	var metadata, data []int
	for at := range original {
		if slices.ContainsFunc(chunks, func(c [2]int) bool { return at >= c[0] && at < c[0]+c[1] }) {
			data = append(data, at)
		} else {
			metadata = append(metadata, at)
		}
	}
	commands := [][]string{
		{"check"}, {"info", "--json"},
		{"sample", "flow", "--at", versionOnePoints}, {"sample", "test-001", "--at", versionOnePoints},
		{"export", "imported"}, {"export", "basis"}, {"export", "measurements/piv"}, {"export", "dmd/piv"},
	}
	want := make([]string, len(commands))
	for i, command := range commands {
		var ok bool
		want[i], ok = readings(t, path, command)
		if !ok || want[i] == "" {
			t.Fatalf("%v fails on the original", command)
		}
	}
	folder, passed, refused := t.TempDir(), []string{path}, 0
	for seed := firstSeed; seed < firstSeed+count; seed++ {
		mutant, inData := mutate(seed, original, metadata, data)
		file := filepath.Join(folder, fmt.Sprintf("seed-%d.h5", seed))
		i := seed % 2 * (1 + seed/2%(len(commands)-1)) // every other one is checked
		must(t, os.WriteFile(file, mutant, 0o666))
		switch got, ok := readings(t, file, commands[i]); {
		case !ok:
			refused++
		case got != want[i] || i == 0 && inData:
			t.Errorf("seed %d: %v succeeds, with other values", seed, commands[i])
		case i == 0:
			passed = append(passed, file)
			continue
		}
		must(t, os.Remove(file))
	}
	// What passes the check was hit in unused bytes: h5py finds every value as it was.
	output(t, pythonCommand(`import h5py, numpy as np, sys
def values(path):
    found = {}
    def visit(name, o):
        attributes = {k: np.asarray(v).tobytes() for k, v in o.attrs.items()}
        found[name] = attributes, isinstance(o, h5py.Dataset) and o[()].tobytes()
    with h5py.File(path) as f:
        visit("/", f)
        f.visititems(visit)
    return found
want = values(sys.argv[1])
for path in sys.argv[2:]: assert values(path) == want, path`, passed...))
	t.Logf("%d of %d were refused; %d passed the check unharmed", refused, count, len(passed)-1)
}

func TestForeignFilesAreNamed(t *testing.T) {
	t.Parallel()
	for words, script := range map[string]string{
		"update RODAS":              `f.attrs["format_version"] = 3`,
		"HDF5 file of another kind": `del f.attrs["format"]`,
		"not an HDF5 file":          `spoil(0, b"t,x,y,u,v")`,
		"truncated":                 `f.close(); os.truncate(path, 100000)`,
		"checksum":                  `spoil(header("/") + 30, b"??")`,
	} {
		path := versionOne(t)
		tamper(t, path, script)
		expectRefusal(t, words, "info", path)
		expectRefusal(t, words, "check", path, "--json")
	}
}

// reshape is Python for tamper. It gives the imported run's velocity another shape and limit, in a
// header whose checksum (Jenkins's lookup3) is valid. libhdf5 finds a chunk's place in the index from these.
const reshape = `
import struct
def lookup3(data):
    M = 0xFFFFFFFF
    def turn(x, k): return (x << k | x >> 32 - k) & M
    h = [0xDEADBEEF + len(data) & M] * 3
    for at in range(0, len(data), 12):
        h = [x + y & M for x, y in zip(h, struct.unpack("<3I", data[at:at+12].ljust(12, b"\0")))]
        for i, k in enumerate((4, 6, 8, 16, 19, 4) if at + 12 < len(data) else ()):
            a, b, c = i % 3, (i + 1) % 3, (i + 2) % 3
            h[a] = (h[a] - h[c] & M) ^ turn(h[c], k)
            h[c] = h[c] + h[b] & M
    for i, k in enumerate((14, 11, 25, 16, 4, 14, 24)):
        a, b = (i + 2) % 3, (i + 1) % 3
        h[a] = (h[a] ^ h[b]) - turn(h[b], k) & M
    return struct.pack("<I", h[2])
f.close()
f, v = h5py.File(path, "r+", libver="latest"), "runs/imported/velocity"
shape = f[v].shape
put(v, f[v][:], chunks=(1, shape[1]), fletcher32=True)
def reshape(new, limit):
    f.flush()
    data = open(path, "rb").read()[header(v):]
    at, width = 6 + (data[5] & 32) // 2 + (data[5] & 16) // 4, 1 << (data[5] & 3)
    end = at + width + int.from_bytes(data[at:at+width], "little")
    assert lookup3(data[:end]) == data[end:end+4]
    changed = data[:end].replace(struct.pack("<4Q", *shape, *shape), struct.pack("<4Q", *new, *limit))
    assert changed != data[:end]
    spoil(header(v), changed + lookup3(changed))
`

func TestOneBadItemLeavesTheRest(t *testing.T) {
	t.Parallel()
	spoilItems(t, func(number int) bool { return number%3 == 0 })
}

func TestValidationOfMoreBadItems(t *testing.T) {
	validating(t)
	spoilItems(t, func(number int) bool { return number%3 != 0 })
}

// Each of these spoils one item, which check must name, no command may trip over, and delete must remove.
func spoilItems(t *testing.T, chosen func(number int) bool) {
	const run, velocity = "runs/imported", `v = "runs/imported/velocity"; shape = f[v].shape; `
	// The heap, where h5py puts text, has no checksum.
	const heap = `f["runs/imported"].attrs["note"] = "a colleague's note"; ` +
		`at = lambda data: data.index(b"a colleague's note"); `
	for number, c := range []struct{ name, item, words, script string }{
		{"zeroed chunk", run, "checksum", velocity + `spoil(chunk(v).byte_offset, bytes(chunk(v).size))`},
		{"0xFFFF for 0", "dmd/piv", "checksum",
			`v = "dmd/piv/exponents"; words = np.frombuffer(f[v][:].tobytes(), "u2"); ` +
				`spoil(chunk(v).byte_offset + 2*list(words).index(0), b"\xff\xff")`},
		{"item's header", run, "checksum", `spoil(header("runs/imported") + 40, b"??")`},
		{"dataset's header", run, "checksum", velocity + `spoil(header(v) + 20, b"??")`},
		{"kind's header", "studies/(all)", "checksum", `spoil(header("studies") + 20, b"??")`},
		{"library spins", run, "never finishes", heap + `spoil(lambda data: at(data) + 24, bytes(16))`},
		{"library crashes", run, "crashes", heap + `spoil(lambda data: at(data) - 8, (1 << 30).to_bytes(8, "little"))`},
		{"missing chunk", run, "lacks some of its chunks",
			velocity + `put(v, shape=shape, dtype="f4", chunks=(1, shape[1]), compression="gzip")[:7] = 1`},
		{
			"shape beyond its limit", run, "does not fit its chunks",
			reshape + `reshape(shape, (shape[0], shape[1] // 2))`,
		},
		{"limit beyond the index", run, "crashes", reshape + `reshape(shape, (shape[0], shape[1] << 32))`},
		{"short chunk", run, "wrong size",
			velocity + `d = put(v, f[v][:], chunks=(1, shape[1]), fletcher32=True); ` +
				`d.id.write_direct_chunk((1, 0), b"x"); d.id.write_direct_chunk((2, 0), bytes(9000))`},
		{"huge shape", run, "does not hold", velocity + `put(v, shape=(10**6, 10**6), dtype="f4", chunks=(1, 100))`},
		{"gzip bomb", run, "too large",
			velocity + `put(v, np.zeros((8, 4 << 20), "f4"), chunks=(1, 1 << 20), compression="gzip")`},
		{"bomb in a chunk", run, "inflate",
			velocity + `put(v, shape=shape, dtype="f4", chunks=shape, compression="gzip")` +
				`.id.write_direct_chunk((0, 0), zlib.compress(bytes(1 << 25)))`},
		{"list of itself", "studies/study", "too large", `g = f["studies/study/sections"]
for below in "0/tables", "0/columns", ".":
    for i in range(1, 1000):
        g.pop(str(i), None); g[str(i)] = g["0"]
    g.attrs["length"] = 1000; g = g[below]`},
		{"NaN velocity", run, "NaN", velocity + `poke(v, (3, 5), np.nan)`},
		{"narrow velocity", run, "must be 8 × 506", velocity + `put(v, f[v][:, :10])`},
		{"endless cycles", run, "cycles", `f["runs/imported"].attrs["cycles"] = 2**62`},
		{"no ID", run, "item_id", `f["runs/imported"].attrs["item_id"] = ""`},
		{"own source", "dmd/piv", "own sources",
			`g = f["dmd/piv"]; g.attrs["sources"] = np.array([[b"dmd", b"piv", g.attrs["item_id"]]])`},
		{"NaN sensor", "measurements/piv", "NaN", `poke("measurements/piv/points", (0, 0), np.nan)`},
		{"short modes", "dmd/piv", "sensors", `put("dmd/piv/modes", f["dmd/piv/modes"][:, :3])`},
		{"infinite mode", "bases/basis", "Inf", `poke("bases/basis/modes", (0, 0), np.inf)`},
		{"wide coefficients", "reconstructions/flow", "basis",
			`v = "reconstructions/flow/coefficients"; put(v, np.tile(f[v][:], 2))`},
		{
			"ragged table", "studies/study", "columns",
			`f["studies/study/sections/0/tables/0/columns"].attrs["length"] = 1`,
		},
	} {
		if !chosen(number) {
			continue
		}
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			path := versionOne(t)
			tamper(t, path, c.script)
			if says := expectFaults(t, path, c.item); !strings.Contains(says, c.words) {
				t.Errorf("want %q in %s", c.words, says)
			}
			if c.name != "library spins" { // each opening takes seconds
				if listed, _, _ := capped(t, "info", path); !strings.Contains(listed, "test-001") {
					t.Errorf("info lists %s", listed)
				}
				capped(t, "export", path, c.item, "--out", t.TempDir())
				rodas(t, "sample", path, "test-001", "--at", versionOnePoints)
			}
			rodas(t, "delete", path, c.item)
			expectFaults(t, path)
		})
	}
}

func TestBadCaseOrMesh(t *testing.T) {
	t.Parallel()
	const hugeCase = `g = f["case/tiny"]; ` +
		`g.attrs["toml"] = g.attrs["toml"].decode().replace("runs = 3", "runs = 9999999999")`
	for script, item := range map[string]string{
		`poke("meshes/coarse/nodes", (7, 1), np.nan)`:                              "meshes/coarse",
		`poke("meshes/coarse/triangles", (7, 1), 10**9)`:                           "meshes/coarse",
		`poke("meshes/coarse/boundaries/0/edges", (0, 0), -1)`:                     "meshes/coarse",
		`put("meshes/coarse/triangles", np.tile(np.int32([0, 1, 2]), (10**5, 1)))`: "meshes/coarse",
		hugeCase: "case/tiny",
	} {
		path := versionOne(t)
		tamper(t, path, script)
		expectFaults(t, path, item)
		expectRefusal(t, "damaged: "+item, "sample", path, "flow", "--at", versionOnePoints)
		expectRefusal(t, "12 pixels", "info", path)
	}
}

// The library keeps a large attribute outside its checksums.
func TestLongCaseIsGuarded(t *testing.T) {
	t.Parallel()
	path := versionOne(t)
	definition := filepath.Join(t.TempDir(), "long.toml")
	must(t, os.WriteFile(definition, append(rodas(t, "case", path), strings.Repeat("\n# a remark", 7000)...), 0o666))
	rodas(t, "case", path, definition)
	expectFaults(t, path)
	tamper(t, path, `spoil(lambda data: data.rindex(b"density = 1000"), b"density = 1001")`)
	expectFaults(t, path, "case/tiny")
}

func TestTwoDamagedItems(t *testing.T) {
	t.Parallel()
	path := versionOne(t)
	tamper(t, path, `for item in "runs/imported", "dmd/piv": spoil(header(item) + 40, b"??")`)
	rodas(t, "delete", path, "study")
	rodas(t, "measure", path, "test-001", "--name", "more")
	expectFaults(t, path, "dmd/piv", "runs/imported")
	expectRefusal(t, "/dmd/piv", "delete", path, "imported")
	rodas(t, "delete", path, "dmd/piv")
	expectFaults(t, path)
}

// The other file is a pipe, so that a program which opens it waits for ever.
func TestOtherFilesAreNeverOpened(t *testing.T) {
	t.Parallel()
	const forms = `pipe = folder + "/pipe"
def external(name): f[name] = h5py.ExternalLink(pipe, "/v")
def soft(name):
    external(name + " target"); f[name] = h5py.SoftLink("/" + name + " target")
def storage(name): f.create_dataset(name, (8, 506), "f4", external=[(pipe, 0, 8*506*4)])
def virtual(name):
    space, plist = h5py.h5s.create_simple((8, 506), (h5py.h5s.UNLIMITED, 506)), h5py.h5p.create(h5py.h5p.DATASET_CREATE)
    space.select_hyperslab((0, 0), (h5py.h5s.UNLIMITED, 1), block=(1, 506))
    plist.set_virtual(space, pipe.encode(), b"v", space)
    h5py.h5d.create(f.id, name.encode(), h5py.h5t.NATIVE_FLOAT, space, plist)
`
	for _, form := range []string{"external", "soft", "storage", "virtual"} {
		path := versionOne(t)
		tamper(t, path, forms+fmt.Sprintf(`v = "runs/imported/velocity"; del f[v]; f.create_group("notes")
for name in v, "notes/theirs", "runs/theirs", "theirs": %s(name)`, form))
		must(t, syscall.Mkfifo(filepath.Join(filepath.Dir(path), "pipe"), 0o600))
		expectFaults(t, path, "runs/imported")
		expectRefusal(t, "velocity", "sample", path, "imported", "--at", versionOnePoints)
		expectRefusal(t, "velocity", "basis", path)
		if _, stderr, ok := capped(t, "delete", path, "imported"); !ok {
			t.Errorf("%s: %s", form, stderr)
		}
		expectFaults(t, path)
		output(t, pythonCommand(`import h5py, sys
f = h5py.File(sys.argv[1])
assert all("theirs" in list(f[g]) for g in ("notes", "runs", "/"))`, path))
	}
}

// The plug-in is a pipe too.
func TestNoPlugInIsLoaded(t *testing.T) {
	path, plugins := versionOne(t), t.TempDir()
	tamper(t, path, `v = "runs/imported/velocity"; f["theirs"] = put(v, np.ones(f[v].shape, "f4"), compression="lzf")`)
	must(t, syscall.Mkfifo(filepath.Join(plugins, "liblzf.so"), 0o600))
	t.Setenv("HDF5_PLUGIN_PATH", plugins)
	expectRefusal(t, "plug-in", "sample", path, "imported", "--at", versionOnePoints)
	if _, stderr, ok := capped(t, "delete", path, "imported"); !ok {
		t.Error(stderr)
	}
	expectFaults(t, path)
}

func TestDamagedStagedFileIsSetAside(t *testing.T) {
	t.Parallel()
	path := versionOne(t)
	staged := path + ".staging/incoming-1-x.h5"
	must(t, os.Mkdir(filepath.Dir(staged), 0o777))
	must(t, os.Rename(versionOne(t), staged))
	tamper(t, staged, `f.attrs.update(format="rodas-change", action="put", kind="runs", name="imported")
spoil(header("runs/imported/velocity") + 20, b"??")`)
	if _, stderr, ok := capped(t, "rename", path, "flow", "other"); !ok || !strings.Contains(stderr, "left out") {
		t.Errorf("got %s", stderr)
	}
	expectFaults(t, path)
}
