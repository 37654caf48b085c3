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

// recover puts one part of an edge's bubbles into the pool.
INLINE void recover(vec *pool, const bubble_part *part, const vec *x) {
	vec sum[4] = {0};
	for (int k = 0; k < PART_TERMS; k++)
		for (int c = 0; c < 4; c++) sum[c] += part->weight[k] * x[part->at[k] + c];
	if (part->adds)
		for (int c = 0; c < 4; c++) sum[c] += pool[part->place + c];
	for (int c = 0; c < 4; c++) pool[part->place + c] = sum[c];
}

// weak_bubbles adds one element's share of the correction: ns.Freeze and ns.WeakBubbles in one.
INLINE void weak_bubbles(vec *r, const element *e, const element_edges *edges, const vec *x, const vec *pool, vec nu,
		const terms *t) {
	const float dx[3] = {-e->dx[0] - e->dx[1], e->dx[0], e->dx[1]}, dy[3] = {-e->dy[0] - e->dy[1], e->dy[0], e->dy[1]};
	const vec *u[3], *b[3];
	for (int k = 0; k < 3; k++) u[k] = x + 4 * e->node[k], b[k] = pool + edges->place[k];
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
		laplacian[0] += edges->yy[k] * b[k][0] - edges->xy[k] * b[k][1];
		laplacian[1] += edges->xx[k] * b[k][1] - edges->xy[k] * b[k][0];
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

// correct adds the elements' shares of the correction to r.
static void correct(float *restrict load, float *restrict scratch, const element *e, const element_edges *edges,
		const bubble_part *list, int count, const float *state, const terms *t) {
	const vec *x = (const vec *)state;
	vec nu[ELEMENT_BATCH], *pool = (vec *)scratch, *r = (vec *)load;
	for (int i = 0; i < ELEMENT_BATCH; i++) nu[i] = LANE(t->limit) + LANE(t->span);
	for (; count > 0; count -= ELEMENT_BATCH) {
		int n = count < ELEMENT_BATCH ? count : ELEMENT_BATCH;
		if (!t->newtonian) viscosities(nu, e, NULL, n, x, 4, t);
		for (int k = 0; k < edges->parts; k++) recover(pool, list++, x);
		for (int i = 0; i < n; i++, e++, edges++) {
			for (int k = 0; k < LINES(4); k++) __builtin_prefetch(x + 4 * e->ahead + k, 0, 2);
			for (int k = 0; k < LINES(3); k++) __builtin_prefetch(r + 3 * e->ahead + k, 1, 2);
			weak_bubbles(r, e, edges, x, pool, nu[i], t);
		}
	}
}
