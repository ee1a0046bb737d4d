// The kernels' one entry point. This file is compiled once for each instruction set.
#include "channelizer.h"
#include "moments.h"
#include "peak-bank.h"
#include "scan.h"
#include "spectrum.h"
#include "zoom.h"

// The same order, and the same fields in each job, as src/engines/simd/jobs.ts.
enum { SCAN, TRANSFORM, CHANNELS, PEAKS, SPECTRUM, SLIDE, ZOOM, MOMENTS };

typedef struct {
  int32_t kind;
  union {
    ScanJob scan;
    TransformJob transform;
    ChannelJob channels;
    PeakJob peaks;
    SpectrumJob spectrum;
    SlideJob slide;
    ZoomJob zoom;
    MomentsJob moments;
  };
} Job;

// Runs one task of the job at `job_at`. Returns 0, or 1 if the job was refused.
#ifdef __wasm__
__attribute__((export_name("runTask")))
#endif
int RUN_TASK(uint8_t *base, uint32_t bytes, uint32_t job_at, uint32_t task, uint32_t scratch_at, uint32_t scratch_end) {
  Heap *heap = &(Heap){base, bytes, scratch_at, scratch_end, 0};
  require(heap, task < MAX_COUNT && scratch_end <= bytes);
  const Job *shared = CLAIM(Job, job_at, 1);
  if (heap->refused) return 1;
  // A copy, so that another thread cannot change a field after it is checked.
  Job job = *shared;
  switch (job.kind) {
    case SCAN: scan_task(heap, &job.scan, task); break;
    case TRANSFORM: transform_task(heap, &job.transform, task); break;
    case CHANNELS: channel_task(heap, &job.channels, task); break;
    case PEAKS: peak_task(heap, &job.peaks, task); break;
    case SPECTRUM: spectrum_task(heap, &job.spectrum, task); break;
    case SLIDE: slide_task(heap, &job.slide, task); break;
    case ZOOM: zoom_task(heap, &job.zoom, task); break;
    case MOMENTS: moments_task(heap, &job.moments, task); break;
    default: return 1;
  }
  return heap->refused;
}
