// Reads every sample type as floats whose full scale is 32768.
#pragma once
#include "heap.h"

enum { INT8, UINT8, INT16, FLOAT32 };

typedef struct {
  offset at;
  int32_t type, complex, count;
} SamplesRef;
typedef struct {
  const uint8_t *bytes;
  int type, complex;
} Samples;

typedef uint32_t uvec __attribute__((vector_size(4 * LANES), aligned(1), may_alias));

// LANES narrow integers, widened. Compilers turn the generic conversion into scalar code.
#if LANES == 16
INLINE ivec widen_bytes(const uint8_t *p) {
  return (ivec)_mm512_cvtepu8_epi32(_mm_loadu_si128((const void *)p));
}
INLINE ivec widen_words(const uint8_t *p) {
  return (ivec)_mm512_cvtepu16_epi32(_mm256_loadu_si256((const void *)p));
}
#elif LANES == 8
INLINE ivec widen_bytes(const uint8_t *p) {
  return (ivec)_mm256_cvtepu8_epi32(_mm_loadl_epi64((const void *)p));
}
INLINE ivec widen_words(const uint8_t *p) {
  return (ivec)_mm256_cvtepu16_epi32(_mm_loadu_si128((const void *)p));
}
#else
typedef uint8_t byte_vec __attribute__((vector_size(LANES), aligned(1), may_alias));
typedef uint16_t word_vec __attribute__((vector_size(2 * LANES), aligned(1), may_alias));
INLINE ivec widen_bytes(const uint8_t *p) {
  return __builtin_convertvector(*(const byte_vec *)p, ivec);
}
INLINE ivec widen_words(const uint8_t *p) {
  return __builtin_convertvector(*(const word_vec *)p, ivec);
}
#endif

INLINE size_t value_bytes(int type) { return type == FLOAT32 ? 4 : type == INT16 ? 2 : 1; }

// The first `needed` samples of `ref`, which must hold that many.
INLINE Samples claim_samples(Heap *heap, SamplesRef ref, int64_t needed) {
  require(heap,
          within(ref.type, INT8, FLOAT32) && within(ref.complex, 0, 1) && needed <= ref.count);
  size_t size = value_bytes(ref.type);
  return (Samples){claim_bytes(heap, ref.at, (int64_t)ref.count * (ref.complex ? 2 : 1), size),
                   ref.type, ref.complex};
}

// The integer in each lane that starts at bit `from`, as a float in the type's own numbers.
INLINE vec code_at(ivec packed, int type, int from) {
  int bits = 8 * value_bytes(type);
  ivec code = (ivec)((uvec)packed << (32 - bits - from)) >> (32 - bits);
  if (type == UINT8) code &= 255;
  return __builtin_convertvector(code, vec);
}

// LANES integer samples, one in each lane.
INLINE ivec read_packed(const uint8_t *p, int type, int complex) {
  size_t size = value_bytes(type) << complex;
  return size == 4 ? *(const ivec *)p : size == 2 ? widen_words(p) : widen_bytes(p);
}

INLINE cvec unpack(ivec packed, int type, int complex) {
  return (cvec){code_at(packed, type, 0),
                complex ? code_at(packed, type, 8 * value_bytes(type)) : (vec){0}};
}

INLINE cvec read_codes(const uint8_t *p, int type, int complex) {
  if (type == FLOAT32) {
    const vec *floats = (const vec *)p;
    return complex ? (cvec){evens(floats[0], floats[1]), odds(floats[0], floats[1])}
                   : (cvec){floats[0], {0}};
  }
  return unpack(read_packed(p, type, complex), type, complex);
}

INLINE vec to_full_scale(vec code, int type) {
  if (type == INT8) return code * 256.0f;
  if (type == UINT8) return (code - 127.5f) * (32768.0f / 127.5f);
  if (type == INT16) return code;
  // Rounds away what is below −277 dBFS, whose squares would be denormal and slow.
  return (code * 32768.0f + 0x1p-8f) - 0x1p-8f;
}

// Runs `call(type, complex)` with both as constants, so that each gets its own loop.
#define FOR_TYPE(samples, call, type) \
  case type:                          \
    if ((samples).complex)            \
      call(type, 1);                  \
    else                              \
      call(type, 0);                  \
    break;
#define WITH_FORMAT(samples, call)                                                                 \
  switch ((samples).type) {                                                                        \
    FOR_TYPE(samples, call, INT8)                                                                  \
    FOR_TYPE(samples, call, UINT8) FOR_TYPE(samples, call, INT16) FOR_TYPE(samples, call, FLOAT32) \
  }

// LANES samples from `at`, under `window` unless that is null.
INLINE cvec read_row(const uint8_t *bytes, size_t at, const float *window, int type, int complex) {
  cvec x = read_codes(bytes + at * (value_bytes(type) << complex), type, complex);
  x = (cvec){to_full_scale(x.re, type), complex ? to_full_scale(x.im, type) : x.im};
  if (!window) return x;
  vec weight = *(const vec *)(window + at);
  x.re *= weight;
  if (complex) x.im *= weight;
  return x;
}

INLINE vec read_columns_as(const uint8_t *const starts[LANES], int count, cvec *to, int type,
                           int complex) {
  size_t size = value_bytes(type) << complex;
  int words = size == 8 ? 2 : 1;
  vec loudest = {0};
  for (int n = 0; n < count; n += LANES / words) {
    vec rows[LANES];
    UNROLL for (int lane = 0; lane < LANES; lane++) rows[lane] =
        (vec)read_packed(starts[lane] + n * size, type, type == FLOAT32 ? 0 : complex);
    transpose(rows);
    vec block = {0};
    UNROLL for (int i = 0; i < LANES / words; i++) {
      cvec x = type == FLOAT32 ? (cvec){rows[words * i], rows[words * i + words - 1]}
                               : unpack((ivec)rows[i], type, complex);
      x = (cvec){to_full_scale(x.re, type), complex ? to_full_scale(x.im, type) : (vec){0}};
      to[n + i] = x;
      block = vmax(block, power_of(x));
    }
    loudest = vmax(loudest, block);
  }
  return loudest;
}

// Lane l of to[n] is sample firsts[l] + n. Returns each lane's highest power. The samples are
// transposed as they are stored, which for integers is half the shuffles.
OUTLINE vec read_columns(Samples samples, const int64_t firsts[LANES], int count, cvec *to) {
  const uint8_t *starts[LANES];
  for (int lane = 0; lane < LANES; lane++)
    starts[lane] = samples.bytes + firsts[lane] * (value_bytes(samples.type) << samples.complex);
#define READ(type, complex) return read_columns_as(starts, count, to, type, complex)
  WITH_FORMAT(samples, READ)
#undef READ
  return splat(0);
}

// Asks for memory that is needed soon. It never faults, even past the end of the heap.
INLINE void prefetch(uintptr_t at, size_t bytes) {
#ifndef __wasm__
  for (uintptr_t end = at + bytes; at < end; at += 64) __builtin_prefetch((const void *)at, 0, 2);
#endif
  (void)at, (void)bytes;
}

// For a reader that is about to take `count` samples from `first`, and then those after them.
// It asks so far ahead that they may come from main memory.
INLINE void prefetch_samples(Samples samples, int64_t first, int count) {
  size_t size = value_bytes(samples.type) << samples.complex;
  prefetch((uintptr_t)samples.bytes + first * size + 8192, count * size);
}

// Reads memory in order, so that the CPU fetches ahead. It cannot for the strided reads that
// follow, which would then wait for every line that another core holds.
INLINE void fetch(const void *memory, size_t bytes) {
  if (bytes > 1 << 19) return;
  for (size_t at = 0; at < bytes; at += 64) (void)((const volatile uint8_t *)memory)[at];
}

INLINE void fetch_samples(Samples samples, size_t first, size_t count) {
  size_t size = value_bytes(samples.type) << samples.complex;
  fetch(samples.bytes + first * size, count * size);
}
