package memory

/*
#define _GNU_SOURCE
#include <malloc.h>
#include <pthread.h>
#include <sys/resource.h>

// What glibc gives a thread if ulimit -s is unlimited, as on most clusters. Only C code runs on it.
#define STACK_BYTES (2 << 20)

static int limited(int resource) {
	struct rlimit limit;
	return getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY;
}

// Go starts a thread or more for each core, and glibc maps for each a stack as large as ulimit -s, and an arena
// of 64 MB for malloc. Under a limit on addresses, this shrinks the stacks and shares one arena.
// It runs before Go does.
__attribute__((constructor)) static void shrink_threads(void) {
	if (!limited(RLIMIT_AS) && !limited(RLIMIT_DATA)) return;
#ifdef M_ARENA_MAX
	mallopt(M_ARENA_MAX, 1);
#endif
	pthread_attr_t defaults;
	pthread_attr_init(&defaults);
	pthread_attr_setstacksize(&defaults, STACK_BYTES);
	pthread_setattr_default_np(&defaults);
	pthread_attr_destroy(&defaults);
}
*/
import "C"

// stackBytes is the size of a thread's stack under ulimit -v or -d.
const stackBytes = C.STACK_BYTES
