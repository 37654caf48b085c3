// The correction of a quadratic mesh: ns.AddCorrection. A node of a forecast, and an edge, hold u, v, ∂u/∂t and ∂v/∂t.

// forecast combines the same states twice, into a velocity and its rate.
static void forecast(float *dst, int nodes, const float *slab, const operands *value, const operands *rate) {
	vec *out = (vec *)dst;
	for (int n = 0; n < nodes; n++, out += 4) {
		vec sum[4] = {0};
		for (int k = 0; k < value->count; k++) {
			const vec *x = (const vec *)(slab + value->offset[k]) + 3 * n;
			for (int c = 0; c < 2; c++) sum[c] += LANE(value->value[k]) * x[c], sum[2 + c] += LANE(rate->value[k]) * x[c];
		}
		for (int c = 0; c < 4; c++) out[c] = sum[c];
	}
}

// recover sets the heights of one edge's bubbles.
INLINE void recover(vec *heights, const recovery *b, int edge, const vec *x) {
	vec sum[4] = {0};
	for (int k = b->start[edge]; k < b->start[edge + 1]; k++)
		for (int c = 0; c < 4; c++) sum[c] += b->weight[k] * x[4 * b->node[k] + c];
	for (int c = 0; c < 4; c++) heights[4 * edge + c] = sum[c];
}

// weak_bubbles adds one element's share of the correction: ns.Freeze and ns.WeakBubbles in one.
INLINE void weak_bubbles(vec *r, const element *e, const int32_t *edge, const vec *x, const vec *heights, vec nu, const terms *t) {
	const float dx[3] = {-e->dx[0] - e->dx[1], e->dx[0], e->dx[1]}, dy[3] = {-e->dy[0] - e->dy[1], e->dy[0], e->dy[1]};
	const vec *u[3], *b[3];
	for (int k = 0; k < 3; k++) u[k] = x + 4 * e->node[k], b[k] = heights + 4 * edge[k];
	vec wx = (u[0][0] + u[1][0] + u[2][0]) * (1.f / 3), wy = (u[0][1] + u[1][1] + u[2][1]) * (1.f / 3);
	vec tau = stabilisation(wx, wy, nu, e->per_h2, t);

	vec gx[2], gy[2], bx[2], by[2], laplacian[2] = {0};
	for (int c = 0; c < 2; c++) {
		vec d1 = u[1][c] - u[0][c], d2 = u[2][c] - u[0][c];
		gx[c] = dx[1] * d1 + dx[2] * d2, gy[c] = dy[1] * d1 + dy[2] * d2;
		d1 = (b[0][c] - b[1][c]) * (4.f / 3), d2 = (b[0][c] - b[2][c]) * (4.f / 3);
		bx[c] = dx[1] * d1 + dx[2] * d2, by[c] = dy[1] * d1 + dy[2] * d2;
	}
	for (int k = 0; k < 3; k++) {
		int i = (k + 1) % 3, j = (k + 2) % 3;
		float xx = 8 * dx[i] * dx[j], xy = 4 * (dx[i] * dy[j] + dx[j] * dy[i]), yy = 8 * dy[i] * dy[j];
		laplacian[0] += yy * b[k][0] - xy * b[k][1];
		laplacian[1] += xx * b[k][1] - xy * b[k][0];
	}
	vec divergence = gx[0] + gy[1], shear = nu * (by[0] + bx[1]), mass_flux[2];
	vec stress_x[2] = {(nu + nu) * bx[0], shear}, stress_y[2] = {shear, (nu + nu) * by[1]};
	for (int c = 0; c < 2; c++) {
		vec sum = b[0][c] + b[1][c] + b[2][c], fx = stress_x[c], fy = stress_y[c], inertia[3];
		for (int k = 0; k < 3; k++) {
			inertia[k] = b[k][2 + c] + b[k][0] * gx[c] + b[k][1] * gy[c] - b[k][c] * divergence;
			vec moment = sum * (2.f / 15) - b[k][c] * (1.f / 15);
			fx -= moment * u[k][0], fy -= moment * u[k][1];
		}
		vec total = inertia[0] + inertia[1] + inertia[2];
		vec stabilising = tau * (total * (1.f / 3) + wx * bx[c] + wy * by[c] - nu * laplacian[c]);
		fx += stabilising * wx, fy += stabilising * wy;
		mass_flux[c] = stabilising - sum * (1.f / 3);
		for (int k = 0; k < 3; k++)
			r[3 * e->node[k] + c] += e->area * (total * (2.f / 15) - inertia[k] * (1.f / 15) + dx[k] * fx + dy[k] * fy);
	}
	for (int k = 0; k < 3; k++) r[3 * e->node[k] + 2] += e->area * (dx[k] * mass_flux[0] + dy[k] * mass_flux[1]);
}

// correct adds the elements' shares of the correction to r. Edges are numbered as the elements first need them,
// so each batch recovers its new ones, and finds them still in the cache.
static void correct(float *restrict r, float *restrict scratch, const recovery *b, const element *e, int count,
		const float *state, const terms *t) {
	const vec *x = (const vec *)state;
	const int32_t *edges = b->edges;
	vec nu[ELEMENT_BATCH], *heights = (vec *)scratch;
	for (int i = 0; i < ELEMENT_BATCH; i++) nu[i] = LANE(t->limit) + LANE(t->span);
	for (int recovered = 0; count > 0; count -= ELEMENT_BATCH, e += ELEMENT_BATCH, edges += 3 * ELEMENT_BATCH) {
		int n = count < ELEMENT_BATCH ? count : ELEMENT_BATCH, last = 0;
		for (int i = 0; i < 3 * n; i++) last = edges[i] > last ? edges[i] : last;
		for (; recovered <= last; recovered++) recover(heights, b, recovered, x);
		if (!t->newtonian) viscosities(nu, e, NULL, n, x, 4, t);
		for (int i = 0; i < n; i++) weak_bubbles((vec *)r, e + i, edges + 3 * i, x, heights, nu[i], t);
	}
}
