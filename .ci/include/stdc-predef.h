// GCC reads a header of this name before any source, and the Makefile puts this one first on its path.
//
// To learn whether a C name is a type, cgo compiles "name *__cgo_undefined__2;". If it is none, GCC searches all other names for
// a likely spelling of that identifier, which takes minutes on OpenGL's thousands. With "const" the line fails in just the same
// cases, but as a syntax error. As a flag this would do the same, but would part make's build cache from plain go's.
#define __cgo_undefined__2 const __cgo_declared

#if __has_include_next(<stdc-predef.h>)
#include_next <stdc-predef.h>
#endif
