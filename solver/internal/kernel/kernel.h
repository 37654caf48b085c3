// What the tuned kernels and Go share. A state holds, for each node, u, v and p,
// and for each of those one float a lane.
#pragma once
#include <stddef.h>
#include <stdint.h>

enum { MOST_LANES = 16, MOST_SLOTS = 8 };

// A slot has room for more unknowns than the state, and for a multiple of this many. Kernels may run over into that room.
enum { SIZE_MULTIPLE = 32 };

typedef struct {
	int32_t node[3];
	int32_t ahead; // a node that later elements will be the first to need
	float dx[2], dy[2]; // the gradients of shape functions 1 and 2
	float area, per_h2; // 1/h², with h² = 2·area
} element;

// What an element adds when it is the section of a ring, from its corners' radii r and their sum Σr.
typedef struct {
	float mean, per_sum; // Σr/3 and 1/Σr
	float tested[3]; // (r + Σr)/12
	float own[3], shared[3]; // (2r + Σr)/60 and r/60
} ring;

// The coefficients of each lane's equations.
typedef struct {
	float lead[MOST_LANES];
	float unsteady[MOST_LANES]; // (C_A/Δt)²
	float limit[MOST_LANES], span[MOST_LANES]; // ν∞ and ν₀ − ν∞
	float lambda2[MOST_LANES], half_yasuda[MOST_LANES], exponent[MOST_LANES]; // λ², a/2, (n−1)/a
	float advective2, inverse; // C_A² and C_I
	int32_t newtonian; // whether every exponent is zero
} terms;

// Slots of one slab of states, with a number for each slot and lane.
typedef struct {
	size_t offset[MOST_SLOTS];
	float value[MOST_SLOTS][MOST_LANES];
	int32_t count;
} operands;

// The tuned kernels take the elements in batches. A bubble's height is the sum of parts, of which most have one.
enum { ELEMENT_BATCH = 32, PART_TERMS = 10 };

// Some nodes' share in an edge's bubbles. Their heights wait in a small pool, until the last batch that needs them.
typedef struct {
	int32_t at[PART_TERMS]; // the nodes' places in a forecast
	float weight[PART_TERMS];
	int32_t place, adds; // in the pool; whether that holds an earlier part
} bubble_part;

// What an element needs beside itself.
typedef struct {
	int32_t place[3]; // in the pool, of the edge opposite each corner
	int32_t parts; // how many to take from the list before its batch; only a batch's first has any
	float xx[3], xy[3], yy[3]; // the second derivatives of those edges' bubbles
} element_edges;

typedef struct {
	void (*residual)(float *r, const element *e, const ring *g, int count, const float *x, const float *history, const terms *t);
	void (*sweep)(float *x, int rows, const int32_t *index, const float *blocks);
	void (*combine)(float *dst, int size, const float *slab, const operands *o);
	void (*update)(float *x, int nodes, const float *slab, operands *o);
	void (*forecast)(float *dst, int nodes, const float *slab, const operands *value, const operands *rate);
	void (*correct)(float *r, float *pool, const element *e, const element_edges *edges, const bubble_part *list, int count,
		const float *x, const terms *t);
} routines;

// Denormal numbers are slow on x86, so they count as zero for the length of a call.
#ifdef __x86_64__
#define FLUSHED(call) unsigned saved = __builtin_ia32_stmxcsr(); __builtin_ia32_ldmxcsr(saved | 0x8040); call; __builtin_ia32_ldmxcsr(saved)
#else
#define FLUSHED(call) call
#endif

extern const routines single, simd128, avx2_single, avx2, avx512;
