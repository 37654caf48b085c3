// One run alone, with fused multiply-adds.
#pragma GCC target("avx2,fma")
#define LANES 1
#define NAME avx2_single
#include "simd.h"
