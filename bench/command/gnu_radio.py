"""GNU Radio on like work, from a file of int16 I/Q, on every core. Prints JSON.

    gnu_radio.py FILE rms|envelopes          tries each shape of flowgraph, and names the fastest
    gnu_radio.py FILE rms|envelopes SHAPE    times that one

Only the flowgraph's run is timed, not Python's start or FFTW's planning.
"""

import json
import sys
import time
from typing import Callable

import numpy as np
from gnuradio import blocks, fft, filter, gr

BUFFER_ITEMS = 1 << 17

# Returns the sink, and how many items it must get for each sample.
Build = Callable[[gr.top_block, gr.basic_block], tuple[gr.basic_block, float]]


def spectra(window: np.ndarray, hop: int, detector: Callable[[int], gr.basic_block]) -> Build:
    """Overlapped frames, one branch for each offset, detected and summed. Nothing is judged."""
    length, summed = len(window), 32

    def build(top: gr.top_block, source: gr.basic_block) -> tuple[gr.basic_block, float]:
        for offset in range(0, length, hop):
            # With blocks.delay in its place, the flowgraph runs at half the speed.
            skip = blocks.skiphead(gr.sizeof_gr_complex, offset)
            skip.set_min_output_buffer(BUFFER_ITEMS)
            frames = [
                blocks.stream_to_vector(gr.sizeof_gr_complex, length),
                fft.fft_vcc(length, True, window.tolist()),
                detector(length),
            ]
            for block in frames:
                block.set_min_output_buffer(BUFFER_ITEMS // length)
            sink = blocks.null_sink(gr.sizeof_float * length)
            top.connect(source, skip, *frames, blocks.integrate_ff(summed, length), sink)
        return sink, 1 / (summed * length)

    return build


def rms(length: int) -> Build:
    """Half-overlapped power spectra, with no smoothing or sliding."""
    window = np.sin(np.pi * (np.arange(length) + 0.5) / length)
    return spectra(window, length // 2, blocks.complex_to_mag_squared)


def gaussian(length: int, step_hz: float) -> np.ndarray:
    """A 120 kHz filter for `length` channels that are `step_hz` apart."""
    sigma = np.sqrt(2 * np.log(2)) / (np.pi * 120e3) * step_hz * length
    return np.exp(-0.5 * ((np.arange(length) - length / 2) / sigma) ** 2)


def envelopes_by_fft(length: int) -> Build:
    """Channels 30 kHz apart at 300 kS/s, as ours are, but with no meter."""
    return spectra(gaussian(length, 30e3), -(-length // 10), blocks.complex_to_mag)


def envelopes_by_bank(channels: int) -> Build:
    """Channels 60 kHz apart at 240 kS/s: half of ours, and no meter."""

    def build(top: gr.top_block, source: gr.basic_block) -> tuple[gr.basic_block, float]:
        split = blocks.stream_to_streams(gr.sizeof_gr_complex, channels)
        bank = filter.pfb_channelizer_ccf(channels, gaussian(channels, 60e3).tolist(), 4)
        sink = blocks.null_sink(gr.sizeof_float * channels)
        join = blocks.streams_to_vector(gr.sizeof_gr_complex, channels)
        top.connect(source, split)
        for channel in range(channels):
            top.connect((split, channel), (bank, channel))
            top.connect((bank, channel), (join, channel))
        top.connect(join, blocks.complex_to_mag(channels), sink)
        return sink, 4 / channels

    return build


def rate(build: Build, samples: int) -> float:
    top = gr.top_block()
    source = blocks.file_source(2 * gr.sizeof_short, sys.argv[1], False, 0, samples)
    convert = blocks.interleaved_short_to_complex(True)
    for block in (source, convert):
        block.set_min_output_buffer(BUFFER_ITEMS)
    top.connect(source, convert)
    sink, items_per_sample = build(top, convert)
    start = time.perf_counter()
    top.run()
    seconds = time.perf_counter() - start
    # A flowgraph that fails stops early, and would seem fast.
    if sink.nitems_read(0) < 0.95 * items_per_sample * samples:
        raise RuntimeError("the flowgraph did not take all its samples")
    return samples / seconds


SAMPLES, SHAPES = {
    "rms": (200_000_000, [rms(length) for length in (512, 1024, 2048)]),
    "envelopes": (
        40_000_000,
        [envelopes_by_fft(1024), envelopes_by_fft(2048), envelopes_by_bank(64)],
    ),
}[sys.argv[2]]

tried = [int(sys.argv[3])] if len(sys.argv) > 3 else range(len(SHAPES))
rate_hz, shape = max((rate(SHAPES[shape], SAMPLES), shape) for shape in tried)
print(json.dumps({"version": gr.version(), "shape": shape, "rateHz": rate_hz}))
