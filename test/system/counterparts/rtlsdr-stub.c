/*
 * Stands in for a dongle under the real rtl_tcp, by LD_PRELOAD. Each sample tells the settings at
 * the moment that it was taken: I is the frequency in MHz modulo 200, and Q the gain in whole dB,
 * 255 while any automatic gain is on, or 200 plus the branch in direct sampling. The tuner is an
 * R820T, or the one whose number is in STUB_TUNER, and its modes change as in librtlsdr.c.
 */
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { BLOCK_BYTES = 262144, PIECE_BYTES = 4096, E4000 = 1 };

static const int R82XX_GAINS[] = {0,   9,   14,  27,  37,  77,  87,  125, 144, 157,
                                  166, 197, 207, 229, 254, 280, 297, 328, 338, 364,
                                  372, 386, 402, 421, 434, 439, 445, 480, 496};
static const int E4000_GAINS[] = {-10, 15, 40, 65, 90, 115, 140, 165, 190, 215, 240, 290, 340, 420};

static volatile uint32_t center_hz = 100000000, rate_hz = 2048000;
static volatile int manual_gain, digital_agc = 1, gain_tenths, direct, cancelled;

#define SETTER(name, variable) \
  int rtlsdr_##name(void *device, int value) { variable = value; return 0; }
#define IGNORED(name) \
  int rtlsdr_##name() { return 0; }

SETTER(set_center_freq, center_hz)
SETTER(set_sample_rate, rate_hz)
SETTER(set_agc_mode, digital_agc)
IGNORED(close)
IGNORED(reset_buffer)
IGNORED(set_freq_correction)
IGNORED(set_testmode)
IGNORED(set_bias_tee)

uint32_t rtlsdr_get_device_count(void) { return 1; }
const char *rtlsdr_get_device_name(uint32_t index) { return "Stub"; }
int rtlsdr_get_tuner_type(void *device) { return getenv("STUB_TUNER") ? atoi(getenv("STUB_TUNER")) : 5; }
int rtlsdr_cancel_async(void *device) { cancelled = 1; return 0; }
int rtlsdr_open(void **device, uint32_t index) { *device = (void *)&cancelled; return 0; }

int rtlsdr_get_tuner_gains(void *device, int *gains) {
  const int e4000 = rtlsdr_get_tuner_type(device) == E4000;
  const int bytes = e4000 ? sizeof E4000_GAINS : sizeof R82XX_GAINS;
  if (gains) memcpy(gains, e4000 ? E4000_GAINS : R82XX_GAINS, bytes);
  return bytes / sizeof(int);
}

/* An R820T has one call for mode and gain: a gain makes it manual, and a mode sets the gain to 0. */
int rtlsdr_set_tuner_gain(void *device, int tenths) {
  if (rtlsdr_get_tuner_type(device) != E4000) manual_gain = 1;
  gain_tenths = tenths;
  return 0;
}

int rtlsdr_set_tuner_gain_mode(void *device, int manual) {
  if (rtlsdr_get_tuner_type(device) != E4000) gain_tenths = 0;
  manual_gain = manual;
  return 0;
}

/* Switching it off starts the tuner anew, in automatic gain. */
int rtlsdr_set_direct_sampling(void *device, int branch) {
  if (!branch) manual_gain = 0;
  direct = branch;
  return 0;
}

int rtlsdr_get_device_usb_strings(uint32_t index, char *maker, char *product, char *serial) {
  strcpy(maker, "Stub");
  strcpy(product, "Stub");
  strcpy(serial, "1");
  return 0;
}

/* A block fills piece by piece in real time, so a retune lands inside one. */
int rtlsdr_read_async(void *device, void (*deliver)(uint8_t *, uint32_t, void *), void *context,
                      uint32_t buffers, uint32_t length) {
  static uint8_t block[BLOCK_BYTES];
  struct timespec due;
  clock_gettime(CLOCK_MONOTONIC, &due);
  for (cancelled = 0; !cancelled; deliver(block, BLOCK_BYTES, context)) {
    for (int at = 0; at < BLOCK_BYTES;) {
      for (int end = at + PIECE_BYTES; at < end; at += 2) {
        block[at] = center_hz / 1000000 % 200;
        block[at + 1] = digital_agc ? 255 : direct ? 200 + direct : manual_gain ? gain_tenths / 10 : 255;
      }
      due.tv_nsec += 500000000LL * PIECE_BYTES / rate_hz;
      due.tv_sec += due.tv_nsec / 1000000000;
      due.tv_nsec %= 1000000000;
      clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &due, NULL);
    }
  }
  return 0;
}
