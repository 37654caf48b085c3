// What the tuned kernels and Go share. A state holds, for each node, u, v and p,
// and for each of those one float a lane.
#pragma once
#include <stddef.h>
#include <stdint.h>

enum { MOST_LANES = 16, MOST_SLOTS = 8 };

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

// bubble.Recovery: the rows of its Heights, and each element's three edges.
typedef struct {
	const int32_t *start, *node, *edges;
	const float *weight;
} recovery;

typedef struct {
	void (*residual)(float *r, const element *e, const ring *g, int count, const float *x, const float *history, const terms *t);
	void (*sweep)(float *x, int rows, const int32_t *index, const float *blocks);
	void (*combine)(float *dst, int size, const float *slab, const operands *o);
	void (*update)(float *x, int nodes, const float *slab, operands *o);
	void (*forecast)(float *dst, int nodes, const float *slab, const operands *value, const operands *rate);
	void (*correct)(float *r, float *scratch, const recovery *b, const element *e, int count, const float *x, const terms *t);
} routines;

extern const routines simd128, avx2, avx512;
