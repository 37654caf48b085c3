package h5

// #include <hdf5.h>
import "C"

import (
	"encoding/json"
	"fmt"
	"os"
	"path"
	"sync/atomic"
	"syscall"
	"time"
)

const (
	// childVariable holds a file's path. It turns any program that links this
	// package into the child that screens that file.
	childVariable = "RODAS_SCREEN_HDF5"
	// spinning is the exit status of a child that has used up its time.
	spinning = 97

	// A child may use so much, and more for a large file. The times are the
	// processor's, so that a slow disk or a busy machine is not taken for damage.
	childMemory = 512 << 20
	objectTime  = 2 * time.Second
	fileTime    = 30 * time.Second

	maxNesting = 256
	// maxHeapReferences bounds the bytes of a dataset whose values lie in the heap.
	maxHeapReferences = 4 << 20
)

func init() {
	if file := os.Getenv(childVariable); file != "" {
		w := walker{out: json.NewEncoder(os.Stdout), seen: map[uint64]bool{}}
		w.run(file)
		syscall.Exit(0) // unlike os.Exit, it runs no hook of a test binary
	}
}

// walker has the library parse all the metadata of a file: every object header,
// link, attribute, heap and chunk index.
type walker struct {
	out     *json.Encoder
	seen    map[uint64]bool
	objects atomic.Int64
}

func (w *walker) run(file string) {
	var skip []finding
	info, err := os.Stat(file)
	if err != nil || json.NewDecoder(os.Stdin).Decode(&skip) != nil {
		return
	}
	for _, f := range skip {
		w.seen[f.Address] = true
	}
	limitMemory(childMemory + uint64(min(info.Size(), 2<<30)))
	go w.watch(time.Duration(info.Size()>>20) * time.Millisecond)

	var f *File
	var links []string
	opened := w.try(finding{Address: rootAddress}, func() (err error) {
		if f, err = open(file, readMode); err != nil {
			return err
		}
		return call(func(s *session) { links = s.inspect(f.id) })
	})
	if opened {
		w.members(f.id, "", links, 0)
	}
}

// limitMemory lets the address space grow by so many bytes, and forbids a core dump.
func limitMemory(bytes uint64) {
	_ = syscall.Setrlimit(syscall.RLIMIT_CORE, &syscall.Rlimit{})
	var pages uint64
	statm, _ := os.ReadFile("/proc/self/statm")
	if _, err := fmt.Sscan(string(statm), &pages); err == nil {
		limit := pages*uint64(os.Getpagesize()) + bytes
		// This fails if the limit is lower already.
		_ = syscall.Setrlimit(syscall.RLIMIT_AS, &syscall.Rlimit{Cur: limit, Max: limit})
	}
}

// watch ends the process when one object or the whole file has taken too long.
func (w *walker) watch(extra time.Duration) {
	var objects int64
	var since time.Duration
	for range time.Tick(100 * time.Millisecond) {
		var usage syscall.Rusage
		_ = syscall.Getrusage(syscall.RUSAGE_SELF, &usage)
		used := time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
		if now := w.objects.Load(); now != objects {
			objects, since = now, used
		}
		if used-since > objectTime+2*extra || used > fileTime+100*extra {
			syscall.Exit(spinning)
		}
	}
}

// try announces an object, so that the parent knows whom to blame, and reports its failure.
func (w *walker) try(f finding, inspect func() error) bool {
	w.objects.Add(1)
	_ = w.out.Encode(f) // without a reader, the write ends the process
	err := inspect()
	if err != nil {
		f.Why = err.Error()
		_ = w.out.Encode(f)
	}
	return err == nil
}

func (w *walker) members(group C.hid_t, at string, links []string, depth int) {
	// All the links are looked up first, while a failure is still the group's.
	addresses := make([]uint64, len(links))
	_ = call(func(s *session) { // inspect has done the same
		for i, name := range links {
			addresses[i], _ = s.address(group, name)
		}
	})
	for i, name := range links {
		if addresses[i] == rootAddress || w.seen[addresses[i]] {
			continue
		}
		w.seen[addresses[i]] = true
		var member object
		var below []string
		f := finding{Address: addresses[i], Path: path.Join(at, name)}
		sound := w.try(f, func() error {
			if depth >= maxNesting {
				return fmt.Errorf("it is nested more than %d deep", maxNesting)
			}
			return call(func(s *session) {
				if id := s.temp(C.H5Oopen(group, text(name), C.H5P_DEFAULT)); s.err == nil {
					below = s.inspect(id)
					member.id = s.keep(id)
				}
			})
		})
		if sound {
			w.members(member.id, f.Path, below, depth+1)
			member.Release()
		}
	}
}

// inspect reads all the metadata of an object, and returns the names of its links.
func (s *session) inspect(id C.hid_t) (links []string) {
	var info C.H5O_info_t
	if !s.ok(C.H5Oget_info2(id, &info, C.H5O_INFO_ALL)) {
		return nil
	}
	for _, name := range s.names(id, true) {
		a := s.temp(C.H5Aopen(id, text(name), C.H5P_DEFAULT))
		s.probe(&Array{object: object{a}, attribute: true},
			s.temp(C.H5Aget_type(a)), s.temp(C.H5Aget_space(a)), s.fileSize(id))
	}
	switch info._type {
	case C.H5O_TYPE_GROUP:
		links = s.names(id, false)
		for _, name := range links {
			if address, hard := s.address(id, name); hard && address == rootAddress {
				s.failf("the link %q leads nowhere", name)
			}
		}
	case C.H5O_TYPE_DATASET:
		creation := s.temp(C.H5Dget_create_plist(id))
		if s.err != nil || elsewhere(creation) {
			return nil
		}
		C.H5Dget_storage_size(id) // walks the chunk index, and has no status
		if C.H5Eget_num(C.H5E_DEFAULT) > 0 {
			s.ok(-1)
		}
		datatype, space := s.temp(C.H5Dget_type(id)), s.temp(C.H5Dget_space(id))
		s.inspectChunks(id, space, creation)
		if s.err == nil && !selfContained(datatype) && C.H5Pall_filters_avail(creation) > 0 {
			s.probe(&Array{object: object{id}}, datatype, space, maxHeapReferences)
		}
	}
	return links
}

// inspectChunks tests a dataset's shape against its chunk index, in which the
// library looks chunks up without a check of bounds.
func (s *session) inspectChunks(id, space, creation C.hid_t) {
	if s.err != nil || C.H5Pget_layout(creation) != C.H5D_CHUNKED {
		return
	}
	var dims, most, chunk [C.H5S_MAX_RANK]C.hsize_t
	rank := C.H5Sget_simple_extent_dims(space, &dims[0], &most[0])
	fits := rank > 0 && C.H5Pget_chunk(creation, rank, &chunk[0]) == rank
	for i := range rank {
		fits = fits && dims[i] <= most[i] && chunk[i] > 0
	}
	if !fits {
		s.failf("its shape does not fit its chunks")
		return
	}
	g, full := s.fullGrid(id, space, creation)
	origin := make([]C.hsize_t, rank)
	for more := full && C.H5Sget_simple_extent_npoints(space) > 0; more && s.err == nil; more = g.next(origin) {
		var size C.hsize_t
		s.ok(C.H5Dget_chunk_storage_size(id, &origin[0], &size))
	}
}

// probe reads the values of an array, unless they take more than limit bytes.
func (s *session) probe(a *Array, datatype, space C.hid_t, limit int64) {
	size := float64(C.H5Sget_simple_extent_npoints(space)) * float64(C.H5Tget_size(datatype))
	if s.err != nil || size <= 0 || size > float64(limit) {
		return
	}
	data := pointer(make([]byte, int(size)))
	if s.readAll(a, datatype, data) && !selfContained(datatype) {
		s.ok(C.H5Dvlen_reclaim(datatype, space, C.H5P_DEFAULT, data))
	}
}
