// METIS handles its own errors by signals: it sets handlers for SIGTERM and SIGABRT, raises one, and jumps back from
// the handler. But a handler serves the whole process, so a SIGTERM from outside would jump on the wrong thread and crash.
// The linker prefers a program's own functions to the C library's. With these, METIS's handlers are only noted and
// called, and Go keeps the real signals. For all other callers they do what the C library's do.

#define _GNU_SOURCE
#include <errno.h>
#include <metis.h>
#include <pthread.h>
#include <signal.h>
#include <stdbool.h>

static __thread bool in_metis;
static sighandler_t metis_handlers[NSIG]; // Order lets one thread in at a time.

static sighandler_t set_handler(int number, sighandler_t handler, int flags) {
	if (in_metis) {
		sighandler_t previous = metis_handlers[number];
		metis_handlers[number] = handler;
		return previous;
	}
	struct sigaction action = {.sa_handler = handler, .sa_flags = flags}, previous;
	return sigaction(number, &action, &previous) == 0 ? previous.sa_handler : SIG_ERR;
}

sighandler_t signal(int number, sighandler_t handler) { return set_handler(number, handler, SA_RESTART); }

// This is glibc's name for signal in code compiled as strict C, as METIS usually is.
sighandler_t __sysv_signal(int number, sighandler_t handler) { return set_handler(number, handler, SA_RESETHAND | SA_NODEFER); }

int raise(int number) {
	if (in_metis && metis_handlers[number] != SIG_DFL) {
		metis_handlers[number](number);
		return 0;
	}
	int failure = pthread_kill(pthread_self(), number);
	if (failure != 0) {
		errno = failure;
		return -1;
	}
	return 0;
}

int dissect(idx_t *n, idx_t *start, idx_t *neighbours, idx_t *options, idx_t *from, idx_t *to) {
	in_metis = true;
	int status = METIS_NodeND(n, start, neighbours, NULL, options, from, to);
	in_metis = false;
	return status;
}
