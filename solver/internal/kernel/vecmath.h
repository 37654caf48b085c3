// Elementary functions on vectors, good to a few units of float32's last place.

#if LANES == 1
INLINE ivec to_bits(vec x) { return ((union { vec x; ivec bits; }){.x = x}).bits; }
INLINE vec from_bits(ivec bits) { return ((union { vec x; ivec bits; }){.bits = bits}).x; }
INLINE vec to_float(ivec n) { return (vec)n; }
INLINE ivec above(vec x, float limit) { return -(x > limit); }
#else
INLINE ivec to_bits(vec x) { return (ivec)x; }
INLINE vec from_bits(ivec bits) { return (vec)bits; }
INLINE vec to_float(ivec n) { return __builtin_convertvector(n, vec); }
INLINE ivec above(vec x, float limit) { return x > limit; } // all ones where it holds
#endif

// vrsqrt is 1/√x for x > 0: a guess from the exponent's bits, then Newton's method.
INLINE vec vrsqrt(vec x) {
	vec y = from_bits(0x5f3759df - (to_bits(x) >> 1)), half = 0.5f * x;
	for (int i = 0; i < 3; i++) y *= 1.5f - half * y * y;
	return y;
}

// vlog2 is log₂ x for a normal x > 0. With x = 2ᵉm and m near one, it sums the
// series of ln m = 2 artanh((m − 1)/(m + 1)).
INLINE vec vlog2(vec x) {
	ivec e = (to_bits(x) - 0x3f3504f3) >> 23; // the bits of √½
	vec m = from_bits(to_bits(x) - (e << 23)), s = (m - 1) / (m + 1), z = s * s;
	const float c = 2.88539008f; // 2/ln 2
	return to_float(e) + s * (c + z * (c / 3 + z * (c / 5 + z * (c / 7))));
}

// vexp2 is 2ˣ, and zero below 2⁻¹²⁶. It sums the series of 2ᶠ for |f| ≤ ½.
INLINE vec vexp2(vec x) {
	const float shift = 12582912.f, c = 0.693147181f; // adding 1.5·2²³ rounds to an integer; ln 2
	vec whole = x + shift, f = (x - (whole - shift)) * c;
	vec y = 1 + f * (1 + f * (1.f / 2 + f * (1.f / 6 + f * (1.f / 24 + f * (1.f / 120 + f * (1.f / 720))))));
	return from_bits((to_bits(y) + (to_bits(whole) << 23)) & above(x, -126));
}
