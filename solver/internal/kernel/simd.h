// The tuned kernels, in GCC's vector extensions. Each .c file beside this one sets
// LANES and NAME, picks an instruction set, and includes it.
#include "kernel.h"

#if LANES == 1
typedef float vec;
typedef int32_t ivec;
#else
typedef float vec __attribute__((vector_size(4 * LANES), aligned(4), may_alias));
typedef int32_t ivec __attribute__((vector_size(4 * LANES), aligned(4)));
#endif
#define LANE(array) (*(const vec *)(array))
#define INLINE static inline __attribute__((always_inline))

// LINES is how many of a node's n vectors to prefetch. A single run stays in the cache by itself.
#define LINES(n) (LANES == 1 ? 0 : n)

#include "vecmath.h"

// stabilisation returns τ, as ns.Freeze does.
INLINE vec stabilisation(vec wx, vec wy, vec nu, float per_h2, const terms *t) {
	vec diffusion = nu * (t->inverse * per_h2);
	return vrsqrt(LANE(t->unsteady) + (t->advective2 * per_h2) * (wx * wx + wy * wy) + diffusion * diffusion);
}

// viscosities evaluates the Carreau-Yasuda law on n elements. Each stage is a loop
// of its own, so that the long chains of neighbouring elements overlap.
INLINE void viscosities(vec *nu, const element *e, const ring *g, int n, const vec *x, int stride, const terms *t) {
	for (int i = 0; i < n; i++, e++) {
		const vec *a = x + stride * e->node[0], *b = x + stride * e->node[1], *c = x + stride * e->node[2];
		vec u1 = b[0] - a[0], u2 = c[0] - a[0], v1 = b[1] - a[1], v2 = c[1] - a[1];
		vec ux = e->dx[0] * u1 + e->dx[1] * u2, vy = e->dy[0] * v1 + e->dy[1] * v2;
		vec xy = e->dy[0] * u1 + e->dy[1] * u2 + e->dx[0] * v1 + e->dx[1] * v2;
		vec stretch = ux * ux + vy * vy;
		if (g) {
			vec hoop = (a[1] + b[1] + c[1]) * g[i].per_sum;
			stretch += hoop * hoop;
		}
		nu[i] = LANE(t->lambda2) * (2 * stretch + xy * xy) + 1e-30f;
	}
	for (int i = 0; i < n; i++) nu[i] = LANE(t->half_yasuda) * vlog2(nu[i]);
	for (int i = 0; i < n; i++) nu[i] = 1 + vexp2(nu[i]);
	for (int i = 0; i < n; i++) nu[i] = LANE(t->exponent) * vlog2(nu[i]);
	for (int i = 0; i < n; i++) nu[i] = LANE(t->limit) + LANE(t->span) * vexp2(nu[i]);
}

// weak adds one element's share of the residual: ns.Freeze and ns.Weak in one.
// It is inlined once with a ring and once with none, so that the plane pays nothing for the other.
INLINE void weak(vec *r, const element *e, const ring *g, const vec *x, const vec *history, vec nu, const terms *t) {
	const int at[3] = {3 * e->node[0], 3 * e->node[1], 3 * e->node[2]};
	const vec *a = x + at[0], *b = x + at[1], *c = x + at[2];
	const float dx[2] = {e->dx[0], e->dx[1]}, dy[2] = {e->dy[0], e->dy[1]}, area = e->area;

	for (int k = 0; k < LINES(3); k++) {
		__builtin_prefetch(x + 3 * e->ahead + k, 0, 2);
		__builtin_prefetch(history + 3 * e->ahead + k % 2, 0, 2);
		__builtin_prefetch(r + 3 * e->ahead + k, 1, 2);
	}
	vec wx = (a[0] + b[0] + c[0]) * (1.f / 3), wy = (a[1] + b[1] + c[1]) * (1.f / 3);
	vec tau = stabilisation(wx, wy, nu, e->per_h2, t);

	// Differences first: they are exact where neighbours are close.
	vec gx[3], gy[3];
	for (int k = 0; k < 3; k++) {
		vec d1 = b[k] - a[k], d2 = c[k] - a[k];
		gx[k] = dx[0] * d1 + dx[1] * d2, gy[k] = dy[0] * d1 + dy[1] * d2;
	}
	vec p = (a[2] + b[2] + c[2]) * (1.f / 3), hoop = {0};
	if (g) { // from here on ν, τ and p have the weight r
		hoop = nu * wy * (2 * g->per_sum) - p * 0.25f;
		p = g->tested[0] * a[2] + g->tested[1] * b[2] + g->tested[2] * c[2];
		nu *= g->mean, tau *= g->mean;
	}
	vec shear = nu * (gy[0] + gx[1]), flux[2];
	vec stress_x[2] = {(nu + nu) * gx[0] - p, shear}, stress_y[2] = {shear, (nu + nu) * gy[1] - p};
	for (int k = 0; k < 2; k++) {
		vec inertia[3], mass[3];
		for (int i = 0; i < 3; i++) {
			const vec *w = x + at[i];
			inertia[i] = LANE(t->lead) * w[k] + history[at[i] + k] + w[0] * gx[k] + w[1] * gy[k];
		}
		vec sum = inertia[0] + inertia[1] + inertia[2];
		if (g) {
			vec common = 0.2f * (g->tested[0] * inertia[0] + g->tested[1] * inertia[1] + g->tested[2] * inertia[2]);
			if (k) common += hoop;
			for (int i = 0; i < 3; i++) mass[i] = common + g->own[i] * inertia[i] + g->shared[i] * sum;
			for (int i = 0; k && i < 3; i++) mass[i] -= x[at[i] + 2] * (1.f / 12);
		} else {
			for (int i = 0; i < 3; i++) mass[i] = (inertia[i] + sum) * (1.f / 12);
		}
		flux[k] = tau * (sum * (1.f / 3) + (k ? gy[2] : gx[2]));
		vec fx = stress_x[k] + flux[k] * wx, fy = stress_y[k] + flux[k] * wy;
		vec r1 = dx[0] * fx + dy[0] * fy, r2 = dx[1] * fx + dy[1] * fy;
		r[at[0] + k] += area * (mass[0] - r1 - r2);
		r[at[1] + k] += area * (mass[1] + r1);
		r[at[2] + k] += area * (mass[2] + r2);
	}
	vec divergence = gx[0] + gy[1], source[3];
	for (int i = 0; i < 3; i++)
		source[i] = g ? g->tested[i] * divergence + 0.25f * wy + x[at[i] + 1] * (1.f / 12) : divergence * (1.f / 3);
	vec r1 = dx[0] * flux[0] + dy[0] * flux[1], r2 = dx[1] * flux[0] + dy[1] * flux[1];
	r[at[0] + 2] += area * (source[0] - r1 - r2);
	r[at[1] + 2] += area * (source[1] + r1);
	r[at[2] + 2] += area * (source[2] + r2);
}

// residual adds the elements' shares to r. In the plane, g is null.
static void residual(float *restrict r, const element *e, const ring *g, int count,
		const float *state, const float *past, const terms *t) {
	const vec *x = (const vec *)state, *history = (const vec *)past;
	vec nu[ELEMENT_BATCH];
	for (int i = 0; i < ELEMENT_BATCH; i++) nu[i] = LANE(t->limit) + LANE(t->span);
	for (; count > 0; count -= ELEMENT_BATCH, e += ELEMENT_BATCH) {
		int n = count < ELEMENT_BATCH ? count : ELEMENT_BATCH;
		if (!t->newtonian) viscosities(nu, e, g, n, x, 3, t);
		if (g) {
			for (int i = 0; i < n; i++) {
				const ring own = *g++;
				weak((vec *)r, e + i, &own, x, history, nu[i], t);
			}
		} else {
			for (int i = 0; i < n; i++) weak((vec *)r, e + i, NULL, x, history, nu[i], t);
		}
	}
}

// sweep solves with both triangular factors, in place; pack.go gives the format.
#if LANES == 1
// A row of a block and a node's unknowns are each loaded as four numbers, of which the last is not used.
static void sweep(float *x, int rows, const int32_t *index, const float *m) {
	typedef float four __attribute__((vector_size(16), aligned(4), may_alias));
	while (rows--) {
		float *own = x + *index++, b[3];
		four sum[3] = {0};
		for (int n = *index++; n > 0; n--, m += 9) {
			four other = *(const four *)(x + *index++);
			__builtin_prefetch(m + 1024);
			for (int i = 0; i < 3; i++) sum[i] += *(const four *)(m + 3 * i) * other;
		}
		for (int i = 0; i < 3; i++) b[i] = (own[i] - sum[i][0]) - (sum[i][1] + sum[i][2]);
		for (int i = 0; i < 3; i++, m += 3) own[i] = m[0] * b[0] + m[1] * b[1] + m[2] * b[2];
	}
}
#else
// Each entry is loaded once for all lanes, and nine sums keep the multipliers busy.
static void sweep(float *state, int rows, const int32_t *index, const float *m) {
	vec *x = (vec *)state;
	while (rows--) {
		vec *own = x + *index++, sum[9] = {0};
		for (int n = *index++; n > 0; n--, m += 9) {
			const vec *other = x + *index++;
			__builtin_prefetch(m + 512);
			for (int k = 0; k < 9; k++) sum[k] += m[k] * other[k % 3];
		}
		vec b[3];
		for (int i = 0; i < 3; i++) b[i] = own[i] - sum[3 * i] - (sum[3 * i + 1] + sum[3 * i + 2]);
		for (int i = 0; i < 3; i++, m += 3) own[i] = m[0] * b[0] + m[1] * b[1] + m[2] * b[2];
	}
}
#endif

// combine sets dst to the operands' weighted sum. It takes the unknowns in short runs, which fill vectors even in a single lane.
static void combine(float *dst, int size, const float *slab, const operands *o) {
	enum { RUN = LANES == 1 ? SIZE_MULTIPLE : 4 };
	for (int first = 0; first < size; first += RUN) {
		vec sum[RUN] = {0};
		for (int k = 0; k < o->count; k++) {
			const vec *x = (const vec *)(slab + o->offset[k]) + first;
			for (int i = 0; i < RUN; i++) sum[i] += LANE(o->value[k]) * x[i];
		}
		for (int i = 0; i < RUN; i++) ((vec *)dst)[first + i] = sum[i];
	}
}

// update subtracts the first operand from x, and sets each operand's value to its
// product with the first, over velocities only.
static void update(float *state, int nodes, const float *slab, operands *o) {
	enum { BATCH = 3 * 64 }; // short sums keep float32's rounding small
	vec *x = (vec *)state, total[MOST_SLOTS] = {0};
	const vec *f = (const vec *)(slab + o->offset[0]);
	for (int first = 0; first < 3 * nodes; first += BATCH) {
		int end = first + BATCH < 3 * nodes ? first + BATCH : 3 * nodes;
		for (int i = first; i < end; i++) x[i] -= f[i];
		for (int k = 0; k < o->count; k++) {
			const vec *g = (const vec *)(slab + o->offset[k]);
			vec sum = {0};
			for (int i = first; i < end; i += 3) sum += f[i] * g[i] + f[i + 1] * g[i + 1];
			total[k] += sum;
		}
	}
	for (int k = 0; k < o->count; k++) *(vec *)o->value[k] = total[k];
}

#include "bubbles.h"

const routines NAME = {residual, sweep, combine, update, forecast, correct};
