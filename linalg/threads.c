// OpenBLAS starts a thread for each core, with a buffer of 128 MB, as it is loaded: before any code of the program runs,
// and so before openblas_set_num_threads or setenv could be called. But the linker prefers a program's own functions
// to a library's, even then. These two hold every build of OpenBLAS to one thread. The environment itself stays as
// it is, for Go and for the programs that it starts.

#include <stddef.h>
#include <string.h>

extern char **environ;

char *getenv(const char *name) {
	if (strcmp(name, "OPENBLAS_NUM_THREADS") == 0 || strcmp(name, "OMP_NUM_THREADS") == 0) {
		return "1";
	}
	size_t length = strlen(name);
	for (char **entry = environ; entry != NULL && *entry != NULL; entry++) {
		if (strncmp(*entry, name, length) == 0 && (*entry)[length] == '=') {
			return *entry + length + 1;
		}
	}
	return NULL;
}

// A build for OpenMP asks this before each product, and within a parallel region, as goroutines are, starts no team.
// It is needed since GCC 13, whose OpenMP reads the environment without getenv.
int omp_in_parallel(void) { return 1; }
