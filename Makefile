LINT_VERSION := v2.15.0
LINT := build/tools/$(LINT_VERSION)/golangci-lint
APIDIFF_VERSION := v0.0.0-20261121134650-e1094eeca1b5
APIDIFF := build/tools/$(APIDIFF_VERSION)/apidiff
GOTESTSUM_VERSION := v1.13.0
GOTESTSUM := build/tools/gotestsum-$(GOTESTSUM_VERSION)/gotestsum

VERSION_PACKAGE := rodas/app/internal/version
STAMP = -X $(VERSION_PACKAGE).number=$$(.ci/version number) -X $(VERSION_PACKAGE).commit=$$(.ci/version commit)

# Go's usual place, which sudo takes off the PATH.
export PATH := $(PATH):/usr/local/go/bin

# Both only make the build quicker: see the header in that folder. A larger GOGC spares the compiler's garbage collector.
export CPATH := $(CURDIR)/.ci/include$(if $(CPATH),:$(CPATH))
BUILD := GOGC=400 go build

# Only pkgconf falls back from hdf5-serial to hdf5 by itself. The older pkg-config is told by a build tag.
ifeq ($(shell { ! pkg-config --exists io/internal/h5/pkgconfig/either.pc && pkg-config --exists hdf5; } 2>/dev/null && echo plain),plain)
export GOFLAGS += -tags=hdf5
endif

.PHONY: install uninstall package portable test-install test-arm64 run test validate
.PHONY: build command-line workbench bench lint compat meshes icon screenshots clean

# Two targets must not call apt at once.
.NOTPARALLEL:

# The command line comes first, as it is the quicker to build. The workbench exits with 1 only if the display cannot
# be used, which is no failure here.
run: command-line
	bin/rodas demo
	@$(MAKE) --no-print-directory workbench
	@if [ -n "$$DISPLAY" ]; then bin/rodas-workbench demo/demo.h5 || [ $$? = 1 ]; \
	else echo "There is no display. On one, open the result with: bin/rodas-workbench demo/demo.h5"; fi

# Both end with the tests that were skipped, and why. Set RAPID_SEED to try the property tests on other draws.
# Vetting is left to make lint. A larger GOGC spares both the compiler and the tests.
export RAPID_SEED ?= 1
RUN_TESTS = $(GOTESTSUM) --format pkgname-and-test-fails --format-hide-empty-pkg -- -vet=off

test: $(GOTESTSUM)
	@.ci/deps build test
	GOGC=400 $(RUN_TESTS) -timeout 30m ./...

# The slow tests. Most hold the figures of docs/validation.md.
validate: $(GOTESTSUM)
	@.ci/deps build test validate
	RODAS_VALIDATE=1 $(RUN_TESTS) -timeout 60m -run '^TestValidation' ./testcases

$(GOTESTSUM):
	GOBIN="$(CURDIR)/$(@D)" go install gotest.tools/gotestsum@$(GOTESTSUM_VERSION)

build: command-line workbench

command-line:
	@.ci/deps command-line
	@echo "Building the command line, bin/rodas. The first time, this fetches and compiles Go's libraries: a minute or two."
	@$(BUILD) -ldflags "$(STAMP)" -o bin/ ./app/cmd/rodas

workbench:
	@.ci/deps build
	@echo "Building the desktop app, bin/rodas-workbench. The first time, this compiles its toolkit: about a minute."
	@$(BUILD) -ldflags "$(STAMP)" -o bin/ ./app/cmd/rodas-workbench

# Both take PREFIX (default /usr/local) and DESTDIR.
install: build
	@.ci/deps install
	@.ci/install

uninstall:
	@.ci/install --remove

package: build
	@.ci/deps install package
	@.ci/package

portable:
	@.ci/deps build portable
	@.ci/portable "$(STAMP)"

test-arm64:
	@.ci/deps build
	.ci/arm64

test-install:
	@.ci/deps build install package portable
	RODAS_TEST_INSTALL=1 go test -count 1 -timeout 20m -run '^TestInstall' ./testcases

bench:
	@.ci/deps build bench
	go test -p 1 -run '^$$' -bench '$(or $(BENCH),.)' -timeout 2h ./...

lint: $(LINT)
	@.ci/deps build
	go vet ./...
	$(LINT) run ./...

$(LINT):
	GOBIN="$(CURDIR)/$(@D)" go install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(LINT_VERSION)

compat: build $(APIDIFF)
	@.ci/compat $(APIDIFF)

$(APIDIFF):
	GOBIN="$(CURDIR)/$(@D)" go install golang.org/x/exp/cmd/apidiff@$(APIDIFF_VERSION)

# Remakes the built-in meshes. Gmsh's version moves their nodes, so they are kept in git.
meshes:
	@.ci/deps test
	@mkdir -p build
	for mesh in coarse:1.6 standard:1 fine:0.5; do \
		gmsh -2 -v 2 -format msh41 -bin -setnumber scale $${mesh#*:} assets/meshes/cylinder.geo -o build/mesh.msh && \
		gzip -9n <build/mesh.msh >assets/meshes/$${mesh%:*}.msh.gz || exit 1; \
	done

icon:
	@.ci/deps pictures
	rsvg-convert assets/icon.svg -o assets/icon.png

# Retakes the manual's pictures.
screenshots: build
	@.ci/deps test pictures
	.ci/screenshots

clean:
	rm -rf bin build
