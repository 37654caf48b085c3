// One run alone, on any processor.
#define LANES 1
#define NAME single
#include "simd.h"
