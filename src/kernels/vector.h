// The one vector type that every kernel is written in, and all that differs between CPUs.
#pragma once
#include <stddef.h>
#include <stdint.h>

#if defined(__AVX512F__)
#define LANES 16
#elif defined(__AVX2__)
#define LANES 8
#else
#define LANES 4
#endif

#if defined(__SSE2__)
#include <immintrin.h>
#elif defined(__aarch64__)
#include <arm_neon.h>
#elif defined(__wasm_simd128__)
#include <wasm_simd128.h>
#else
#error "limitline's kernels need SSE2, NEON or WebAssembly SIMD"
#endif

#define INLINE static inline __attribute__((always_inline))
#define OUTLINE static __attribute__((noinline))
#define UNROLL _Pragma("GCC unroll 16")

// Aligned only as a float is, so that any address in the heap may be read as a vector.
typedef float vec __attribute__((vector_size(4 * LANES), aligned(4), may_alias));
typedef int32_t ivec __attribute__((vector_size(4 * LANES), aligned(1), may_alias));

// LANES complex numbers, and one.
typedef struct __attribute__((may_alias)) {
  vec re, im;
} cvec;
typedef struct __attribute__((may_alias)) {
  float re, im;
} cfloat;

INLINE vec splat(float x) { return x - (vec){0}; }
INLINE float fmax_of(float a, float b) { return a > b ? a : b; }
INLINE int imin(int a, int b) { return a < b ? a : b; }
INLINE int imax(int a, int b) { return a > b ? a : b; }

#if LANES == 16
INLINE vec vmax(vec a, vec b) { return _mm512_max_ps(a, b); }
INLINE vec vmin(vec a, vec b) { return _mm512_min_ps(a, b); }
INLINE uint32_t lanes_above(vec a, vec b) { return _mm512_cmp_ps_mask(a, b, _CMP_GT_OQ); }
#define ESTIMATE_RSQRT _mm512_rsqrt14_ps
#elif LANES == 8
INLINE vec vmax(vec a, vec b) { return _mm256_max_ps(a, b); }
INLINE vec vmin(vec a, vec b) { return _mm256_min_ps(a, b); }
INLINE uint32_t lanes_above(vec a, vec b) { return _mm256_movemask_ps((vec)(a > b)); }
#define ESTIMATE_RSQRT _mm256_rsqrt_ps
#elif defined(__SSE2__)
INLINE vec vmax(vec a, vec b) { return _mm_max_ps(a, b); }
INLINE vec vmin(vec a, vec b) { return _mm_min_ps(a, b); }
INLINE uint32_t lanes_above(vec a, vec b) { return _mm_movemask_ps((vec)(a > b)); }
#define ESTIMATE_RSQRT _mm_rsqrt_ps
#elif defined(__aarch64__)
INLINE vec vmax(vec a, vec b) { return (vec)vmaxq_f32((float32x4_t)a, (float32x4_t)b); }
INLINE vec vmin(vec a, vec b) { return (vec)vminq_f32((float32x4_t)a, (float32x4_t)b); }
INLINE uint32_t lanes_above(vec a, vec b) {
  return vaddvq_u32((uint32x4_t)((a > b) & (ivec){1, 2, 4, 8}));
}
INLINE vec vsqrt(vec x) { return (vec)vsqrtq_f32((float32x4_t)x); }
#else
// The plain max and min of WebAssembly take several instructions each, to order NaNs.
INLINE vec vmax(vec a, vec b) { return (vec)wasm_f32x4_pmax((v128_t)a, (v128_t)b); }
INLINE vec vmin(vec a, vec b) { return (vec)wasm_f32x4_pmin((v128_t)a, (v128_t)b); }
INLINE uint32_t lanes_above(vec a, vec b) { return wasm_i32x4_bitmask((v128_t)(a > b)); }
INLINE vec vsqrt(vec x) { return (vec)wasm_f32x4_sqrt((v128_t)x); }
#endif

// Bit l of a mask of lanes stands for lane l.
INLINE int any_above(vec a, vec b) { return lanes_above(a, b) != 0; }
INLINE int lane_count(uint32_t lanes) { return __builtin_popcount(lanes); }

// For x > 0. The estimates are good to 12 bits, which is 0.003 dB.
#ifdef ESTIMATE_RSQRT
INLINE vec vrsqrt(vec x) { return ESTIMATE_RSQRT(x); }
INLINE vec vsqrt(vec x) { return x * ESTIMATE_RSQRT(x); }
#else
INLINE vec vrsqrt(vec x) { return 1.0f / vsqrt(x); }
#endif

INLINE vec vabs(vec x) { return (vec)((ivec)x & 0x7fffffff); }
INLINE vec where(ivec mask, vec x) { return (vec)(mask & (ivec)x); }

#define EACH_4(f, i) f(i), f(i + 1), f(i + 2), f(i + 3)
#if LANES == 16
#define EACH_LANE(f) EACH_4(f, 0), EACH_4(f, 4), EACH_4(f, 8), EACH_4(f, 12)
#elif LANES == 8
#define EACH_LANE(f) EACH_4(f, 0), EACH_4(f, 4)
#else
#define EACH_LANE(f) EACH_4(f, 0)
#endif

#ifdef __clang__
#define SHUFFLE(a, b, f) __builtin_shufflevector(a, b, EACH_LANE(f))
#else
#define SHUFFLE(a, b, f) __builtin_shuffle(a, b, (ivec){EACH_LANE(f)})
#endif

#define ZIP_LOW(i) ((i) / 2 + (i) % 2 * LANES)
#define ZIP_HIGH(i) (ZIP_LOW(i) + LANES / 2)
#define EVEN(i) (2 * (i))
#define ODD(i) (2 * (i) + 1)
INLINE vec zip_low(vec a, vec b) { return SHUFFLE(a, b, ZIP_LOW); }
INLINE vec zip_high(vec a, vec b) { return SHUFFLE(a, b, ZIP_HIGH); }
INLINE vec evens(vec a, vec b) { return SHUFFLE(a, b, EVEN); }
INLINE vec odds(vec a, vec b) { return SHUFFLE(a, b, ODD); }

// Zips within each four lanes, and the even and odd fours: x86 does these fastest.
#define NEAR_LOW(i) ((i) / 4 * 4 + (i) % 4 / 2 + (i) % 2 * LANES)
#define NEAR_HIGH(i) (NEAR_LOW(i) + 2)
#if LANES == 16
INLINE vec even_fours(vec a, vec b) { return _mm512_shuffle_f32x4(a, b, 0x88); }
INLINE vec odd_fours(vec a, vec b) { return _mm512_shuffle_f32x4(a, b, 0xdd); }
#elif LANES == 8
INLINE vec even_fours(vec a, vec b) { return _mm256_permute2f128_ps(a, b, 0x20); }
INLINE vec odd_fours(vec a, vec b) { return _mm256_permute2f128_ps(a, b, 0x31); }
#endif

// First each square of four rows and four lanes, then the squares.
INLINE void transpose(vec rows[LANES]) {
  UNROLL for (int i = 0; i < LANES; i += 4) {
    vec *r = rows + i;
    vec a = SHUFFLE(r[0], r[2], NEAR_LOW), b = SHUFFLE(r[0], r[2], NEAR_HIGH);
    vec c = SHUFFLE(r[1], r[3], NEAR_LOW), d = SHUFFLE(r[1], r[3], NEAR_HIGH);
    r[0] = SHUFFLE(a, c, NEAR_LOW), r[1] = SHUFFLE(a, c, NEAR_HIGH);
    r[2] = SHUFFLE(b, d, NEAR_LOW), r[3] = SHUFFLE(b, d, NEAR_HIGH);
  }
#if LANES > 4
  UNROLL for (int i = 0; i < 4; i++) {
    vec *r = rows + i, a = even_fours(r[0], r[4]), b = odd_fours(r[0], r[4]);
#if LANES == 16
    vec c = even_fours(r[8], r[12]), d = odd_fours(r[8], r[12]);
    r[0] = even_fours(a, c), r[4] = even_fours(b, d);
    r[8] = odd_fours(a, c), r[12] = odd_fours(b, d);
#else
    r[0] = a, r[4] = b;
#endif
  }
#endif
}

// Lane l of from[i * from_stride] goes to lane i of to[l * to_stride].
INLINE void transpose_complex(const cvec *from, size_t from_stride, cvec *to, size_t to_stride) {
  vec rows[LANES];
  UNROLL for (int i = 0; i < LANES; i++) rows[i] = from[i * from_stride].re;
  transpose(rows);
  UNROLL for (int i = 0; i < LANES; i++) to[i * to_stride].re = rows[i];
  UNROLL for (int i = 0; i < LANES; i++) rows[i] = from[i * from_stride].im;
  transpose(rows);
  UNROLL for (int i = 0; i < LANES; i++) to[i * to_stride].im = rows[i];
}

// Lane i of the result is the sum of the lanes of rows[i].
INLINE vec sum_each(vec rows[LANES]) {
  UNROLL for (int left = LANES / 2; left > 0; left /= 2) {
    UNROLL for (int i = 0; i < left; i++) {
      rows[i] = evens(rows[2 * i], rows[2 * i + 1]) + odds(rows[2 * i], rows[2 * i + 1]);
    }
  }
  return rows[0];
}

// Every lane of the result is the highest lane of x.
INLINE vec highest_lane(vec x) {
  UNROLL for (int left = LANES; left > 1; left /= 2) x = vmax(evens(x, x), odds(x, x));
  return x;
}

// V8 puts off arithmetic until a store needs it, so all the loads of a butterfly come first and
// overflow its 16 registers. A store that nobody reads makes it compute `x` here.
INLINE cvec now(cvec x) {
#ifdef __wasm__
  volatile vec unread = x.re;
  unread = x.im;
  (void)sizeof unread;
#endif
  return x;
}

INLINE cvec add(cvec a, cvec b) { return (cvec){a.re + b.re, a.im + b.im}; }
INLINE cvec sub(cvec a, cvec b) { return (cvec){a.re - b.re, a.im - b.im}; }
INLINE cvec scale(cvec a, float k) { return (cvec){a.re * k, a.im * k}; }
INLINE cvec swap(cvec a) { return (cvec){a.im, a.re}; }
INLINE vec power_of(cvec a) { return a.re * a.re + a.im * a.im; }

INLINE cvec multiply(cvec a, cvec b) {
  return (cvec){a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
}

INLINE cvec rotate(cvec a, cfloat w) { return multiply(a, (cvec){splat(w.re), splat(w.im)}); }
